# Capacity that is bought in whole units, or that has a price for being built at all.

parameters:
  flow_cap_per_unit:
    description: The `flow_cap` of one unit. Left out, capacity stays continuous within the limits of the units bought.
    unit: power / unit
    default: .inf
  storage_cap_per_unit:
    description: The `storage_cap` of one unit.
    unit: energy / unit
    default: .inf
  purchased_units_min:
    description: Fewest units at a node.
    unit: unit
    default: 0
  purchased_units_max:
    description: Most units at a node. With 1, the choice is whether to build at all.
    unit: unit
    default: .inf
  purchased_units_min_systemwide:
    description: Fewest units over all nodes. It applies only together with `purchased_units_max_systemwide`.
    unit: unit
    default: 0
  purchased_units_max_systemwide:
    description: Most units over all nodes.
    unit: unit
    default: .inf
  cost_purchase:
    description: Price of one unit, whatever its capacity.
    unit: cost / unit
    default: 0
  cost_purchase_per_distance:
    description: Price of one unit of a link, for each unit of its length. It applies only with `cost_purchase`.
    unit: cost / (unit * distance)
    default: 0
  flow_cap_min:
    description: Smallest `flow_cap` at a node. With an integer `cap_method`, it is for each unit bought.
  flow_cap_min_systemwide:
    description: Smallest total of `flow_cap` over all nodes. With an integer `cap_method`, it is for each unit bought.

lookups:
  cap_method:
    description: Whether a technology is bought in whole units.
    dtype: string
    default: continuous
    one_of: [continuous, integer]

functions:
  has_purchase_price:
    description: Whether buying a unit costs anything.
    expression: cost_purchase != 0 OR cost_purchase_per_distance != 0

variables:
  purchased_units:
    section: Capacity
    title: Units bought
    description: How many whole machines are installed, where capacity comes in steps.
    unit: unit
    foreach: [nodes, techs]
    where: cap_method == integer
    domain: integer
    bounds: {min: purchased_units_min, max: purchased_units_max}
    default: 0
  # A minimum size must give way when nothing is bought, so these four move from bounds to the `*_minimum` constraints.
  flow_cap:
    bounds: {min: 0}
  storage_cap:
    bounds: {min: 0}
  source_cap:
    bounds: {min: 0}
  area_use:
    bounds: {min: 0}

global_expressions:
  cost_investment_purchase:
    title: Investment in units
    description: Price of the units bought. Each end of a link bears half.
    unit: cost
    foreach: [nodes, techs, costs]
    where: purchased_units AND cost_purchase
    equations:
      - where: NOT base_tech == transmission
        expression: cost_purchase * purchased_units
      - where: base_tech == transmission
        expression: (cost_purchase + distance * cost_purchase_per_distance) / 2 * purchased_units
    default: 0
  cost_investment:
    where: >-
      cost_investment_purchase OR cost_investment_flow_cap
      OR cost_investment_source_cap OR cost_investment_storage_cap OR cost_investment_area_use
    equations:
      - expression: >-
          cost_investment_purchase + sum(cost_investment_flow_cap, over=carriers)
          + cost_investment_source_cap + cost_investment_storage_cap + cost_investment_area_use

constraints:
  flow_capacity_units_milp:
    description: Flow capacity comes in units of a fixed size.
    foreach: [nodes, techs, carriers]
    where: flow_cap_per_unit AND purchased_units AND flow_cap
    equations:
      - expression: flow_cap == flow_cap_per_unit * purchased_units
  storage_capacity_units_milp:
    description: Storage capacity comes in units of a fixed size.
    foreach: [nodes, techs]
    where: storage_cap_per_unit AND purchased_units AND storage
    equations:
      - expression: storage_cap == storage_cap_per_unit * purchased_units
  flow_capacity_max_purchase_milp:
    description: There is no flow capacity without a purchase. Each unit allows `flow_cap_max`, or else `bigM`.
    foreach: [nodes, techs, carriers]
    where: purchased_units AND flow_cap
    equations:
      - expression: flow_cap <= if(flow_cap_max, flow_cap_max, bigM) * purchased_units
  storage_capacity_max_purchase_milp:
    description: There is no storage capacity without a purchase, if `storage_cap_max` is given.
    foreach: [nodes, techs]
    where: storage_cap_max AND purchased_units
    equations:
      - expression: storage_cap <= storage_cap_max * purchased_units
  flow_capacity_minimum:
    description: Flow capacity reaches its minimum, for each unit bought if there are units.
    foreach: [nodes, techs, carriers]
    where: flow_cap_min AND flow_cap
    equations:
      - expression: flow_cap >= flow_cap_min * if(purchased_units, purchased_units, 1)
  storage_capacity_minimum:
    description: Storage capacity reaches its minimum, for each unit bought if there are units.
    foreach: [nodes, techs]
    where: storage_cap_min
    equations:
      - expression: storage_cap >= storage_cap_min * if(purchased_units, purchased_units, 1)
  source_capacity_minimum:
    description: Source capacity reaches its minimum, for each unit bought if there are units.
    foreach: [nodes, techs]
    where: source_cap_min AND base_tech == supply
    equations:
      - expression: source_cap >= source_cap_min * if(purchased_units, purchased_units, 1)
  area_use_minimum:
    description: Area reaches its minimum, for each unit bought if there are units.
    foreach: [nodes, techs]
    where: area_use_min
    equations:
      - expression: area_use >= area_use_min * if(purchased_units, purchased_units, 1)
  flow_capacity_systemwide_min:
    description: All nodes together build at least the system-wide minimum, for each unit bought if there are units.
    foreach: [techs, carriers]
    where: flow_cap_min_systemwide AND any(flow_cap, over=nodes)
    equations:
      - expression: >-
          sum(flow_cap, over=nodes)
          >= flow_cap_min_systemwide * if(any(purchased_units, over=nodes), sum(purchased_units, over=nodes), 1)
  unit_capacity_max_systemwide_milp:
    description: All nodes together buy at most the system-wide number of units.
    foreach: [techs]
    where: purchased_units_max_systemwide AND purchased_units
    equations:
      - expression: sum(purchased_units, over=nodes) <= purchased_units_max_systemwide
  unit_capacity_min_systemwide_milp:
    description: All nodes together buy at least the system-wide number of units, if a maximum is given too.
    foreach: [techs]
    # The maximum, not the minimum: Calliope 0.7.0 does so, and `systemwide_units_min_without_max` warns of it.
    where: purchased_units_max_systemwide AND purchased_units
    equations:
      - expression: sum(purchased_units, over=nodes) >= purchased_units_min_systemwide

checks:
  conflicting_flow_caps:
    where: flow_cap_per_unit AND (flow_cap_min OR flow_cap_max)
    message: >-
      `flow_cap_per_unit` cannot go with `flow_cap_min` or `flow_cap_max`. Limit the number of units instead, with
      `purchased_units_min` and `purchased_units_max`.
    show: [flow_cap_per_unit, flow_cap_min, flow_cap_max]
  conflicting_storage_caps:
    where: storage_cap_per_unit AND (storage_cap_min OR storage_cap_max)
    message: >-
      `storage_cap_per_unit` cannot go with `storage_cap_min` or `storage_cap_max`. Limit the number of units
      instead, with `purchased_units_min` and `purchased_units_max`.
    show: [storage_cap_per_unit, storage_cap_min, storage_cap_max]
  distance_only_for_transmission_milp:
    foreach: [techs]
    where: cost_purchase_per_distance AND NOT base_tech == transmission
    message: "`cost_purchase_per_distance` belongs to transmission technologies only."
  systemwide_units_min_without_max:
    foreach: [techs]
    where: purchased_units_min_systemwide > 0 AND purchased_units AND NOT purchased_units_max_systemwide
    message: >-
      `purchased_units_min_systemwide` is ignored unless `purchased_units_max_systemwide` is given too. Add a finite
      maximum, however large.
    errors: warn
  distance_price_without_purchase_price:
    foreach: [techs, costs]
    where: cost_purchase_per_distance != 0 AND purchased_units AND NOT cost_purchase
    message: "`cost_purchase_per_distance` is ignored unless `cost_purchase` is given too. Add one, even if it is 0."
    errors: warn
  capacity_at_big_m:
    when: solved
    foreach: [nodes, techs, carriers]
    where: >-
      purchased_units AND flow_cap AND NOT flow_cap_max AND NOT flow_cap_per_unit
      AND purchased_units > 0.5 AND flow_cap >= 0.999999 * bigM * purchased_units
    message: >-
      A capacity sits at `bigM` for each unit bought, which is its limit where no `flow_cap_max` is given. Give one,
      or raise `bigM`.
    show: [flow_cap, purchased_units, bigM]
  capacity_without_purchase:
    when: solved
    foreach: [nodes, techs, carriers]
    where: purchased_units AND flow_cap AND purchased_units < 0.5 AND flow_cap > 1e-4
    message: >-
      A technology has capacity though no unit is bought: the solver took a tiny fraction of a unit for none. Give a
      tight `flow_cap_max`, or lower `bigM`.
    show: [flow_cap, purchased_units]

report:
  units:
    title: Units bought
    result: purchased_units
    by: [techs]
    summary: true
