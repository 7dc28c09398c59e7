dimensions:
  quarries:
    description: Where gravel comes from.
  sites:
    description: Where gravel is needed.

parameters:
  output_max:
    description: Most that a quarry can sell.
    unit: tonne
    default: .inf
  gate_price:
    description: Price of gravel at a quarry.
    unit: euro / tonne
    default: 0
  order:
    description: What a site needs.
    unit: tonne
    default: 0
  road_length:
    description: Length of the road from a quarry to a site, where there is one.
    unit: km
    default: 0
  haulage_rate:
    description: Price of carrying gravel.
    unit: euro / (tonne * km)

variables:
  shipment:
    description: Gravel that goes from a quarry to a site.
    unit: tonne
    foreach: [quarries, sites]
    where: road_length
    bounds: {min: 0}
    default: 0

global_expressions:
  bill:
    description: What a site pays for its gravel, delivered.
    unit: euro
    foreach: [sites]
    equations:
      - expression: sum((gate_price + haulage_rate * road_length) * shipment, over=quarries)

constraints:
  limit_output:
    description: A quarry sells no more than it can dig.
    foreach: [quarries]
    equations:
      - expression: sum(shipment, over=sites) <= output_max
  deliver_orders:
    description: Each site gets its order. The dual is the price of one more tonne there.
    foreach: [sites]
    equations:
      - expression: sum(shipment, over=quarries) >= order

objectives:
  total_cost:
    description: The sum of all bills.
    unit: euro
    sense: minimise
    equations:
      - expression: sum(bill, over=sites)

checks:
  site_has_a_road:
    foreach: [sites]
    where: order > 0 AND NOT any(road_length, over=quarries)
    message: A site has an order, but no road leads to it.

report:
  shipments: {title: Shipments, result: shipment, by: [quarries, sites], summary: true}
  bills: {title: Bills, result: bill, by: [sites], summary: true}
