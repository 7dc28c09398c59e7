# Units that are bought step by step. It applies by itself to a model with both `pathways` and `milp`.

parameters:
  purchased_units_initial:
    description: The `purchased_units` that are there without investment.
    unit: unit
    default: 0
  purchased_units_new_min:
    description: Fewest `purchased_units_new` at a node.
    unit: unit
    default: 0
  purchased_units_new_max:
    description: Most `purchased_units_new` at a node.
    unit: unit
    default: .inf

variables:
  purchased_units_new:
    title: New units
    description: The units that are bought in a step.
    unit: unit
    foreach: [nodes, techs]
    where: purchased_units
    domain: integer
    bounds: {min: purchased_units_new_min, max: purchased_units_new_max}
    default: 0

functions:
  initial_size:
    description: An initial capacity as it is given, or else that of the initial units.
    arguments: [given, per_unit]
    expression: if(given, given, per_unit AND purchased_units, per_unit * purchased_units_initial)

global_expressions:
  cost_investment_purchase:
    equations:
      - where: NOT base_tech == transmission
        expression: cost_purchase * purchased_units_new
      - where: base_tech == transmission
        expression: (cost_purchase + distance * cost_purchase_per_distance) / 2 * purchased_units_new

constraints:
  purchased_units_standing:
    description: The standing units are the initial ones, plus those of each vintage within its lifetime.
    foreach: [nodes, techs]
    where: purchased_units
    equations:
      - expression: purchased_units == purchased_units_initial + standing(purchased_units_new)
  flow_cap_standing:
    equations:
      - expression: flow_cap == initial_size(flow_cap_initial, flow_cap_per_unit) + standing(flow_cap_new)
  storage_cap_standing:
    equations:
      - expression: storage_cap == initial_size(storage_cap_initial, storage_cap_per_unit) + standing(storage_cap_new)
