# What stands in a step is what was there from the start, plus what has been built since and is within its lifetime.
#
# `flow_cap` and its kin are the standing capacities, so their limits and operation carry over from the base math.

parameters:
  flow_cap_initial:
    description: The `flow_cap` that is there without investment. Give it over `investsteps` to let it retire.
    unit: power
    default: 0
  flow_cap_new_min:
    description: Smallest `flow_cap_new` at a node.
    unit: power
    default: 0
  flow_cap_new_max:
    description: Largest `flow_cap_new` at a node.
    unit: power
    default: .inf
  flow_cap_new_max_systemwide:
    description: Largest total of `flow_cap_new` over all nodes.
    unit: power
    default: .inf
  storage_cap_initial:
    description: The `storage_cap` that is there without investment. Give it over `investsteps` to let it retire.
    unit: energy
    default: 0
  storage_cap_new_min:
    description: Smallest `storage_cap_new` at a node.
    unit: energy
    default: 0
  storage_cap_new_max:
    description: Largest `storage_cap_new` at a node.
    unit: energy
    default: .inf
  source_cap_initial:
    description: The `source_cap` that is there without investment. Give it over `investsteps` to let it retire.
    unit: power
    default: 0
  source_cap_new_min:
    description: Smallest `source_cap_new` at a node.
    unit: power
    default: 0
  source_cap_new_max:
    description: Largest `source_cap_new` at a node.
    unit: power
    default: .inf
  area_use_initial:
    description: The `area_use` that is there without investment. Give it over `investsteps` to let it retire.
    unit: area
    default: 0
  area_use_new_min:
    description: Smallest `area_use_new` at a node.
    unit: area
    default: 0
  area_use_new_max:
    description: Largest `area_use_new` at a node.
    unit: area
    default: .inf

variables:
  flow_cap_new:
    title: New flow capacity
    description: The `flow_cap` that is built in a step.
    unit: power
    foreach: [nodes, techs, carriers]
    where: flow_cap
    bounds: {min: flow_cap_new_min, max: flow_cap_new_max}
    default: 0
  storage_cap_new:
    title: New storage capacity
    description: The `storage_cap` that is built in a step.
    unit: energy
    foreach: [nodes, techs]
    where: storage_cap
    bounds: {min: storage_cap_new_min, max: storage_cap_new_max}
    default: 0
  source_cap_new:
    title: New source capacity
    description: The `source_cap` that is built in a step.
    unit: power
    foreach: [nodes, techs]
    where: source_cap
    bounds: {min: source_cap_new_min, max: source_cap_new_max}
    default: 0
  area_use_new:
    title: New area
    description: The `area_use` that is built in a step.
    unit: area
    foreach: [nodes, techs]
    where: area_use
    bounds: {min: area_use_new_min, max: area_use_new_max}
    default: 0

constraints:
  flow_cap_standing:
    description: The standing flow capacity is the initial one, plus that of each vintage within its lifetime.
    foreach: [nodes, techs, carriers]
    where: flow_cap
    equations:
      - expression: flow_cap == flow_cap_initial + standing(flow_cap_new)
  storage_cap_standing:
    description: The standing storage capacity is the initial one, plus that of each vintage within its lifetime.
    foreach: [nodes, techs]
    where: storage_cap
    equations:
      - expression: storage_cap == storage_cap_initial + standing(storage_cap_new)
  source_cap_standing:
    description: The standing source capacity is the initial one, plus that of each vintage within its lifetime.
    foreach: [nodes, techs]
    where: source_cap
    equations:
      - expression: source_cap == source_cap_initial + standing(source_cap_new)
  area_use_standing:
    description: The standing area is the initial one, plus that of each vintage within its lifetime.
    foreach: [nodes, techs]
    where: area_use
    equations:
      - expression: area_use == area_use_initial + standing(area_use_new)
  flow_cap_new_systemwide_max:
    description: All nodes together build at most the system-wide maximum in a step.
    foreach: [techs, carriers]
    where: flow_cap_new_max_systemwide AND any(flow_cap, over=nodes)
    equations:
      - expression: sum(flow_cap_new, over=nodes) <= flow_cap_new_max_systemwide

checks:
  initial_capacity_above_limit:
    foreach: [nodes, techs]
    where: >-
      (flow_cap AND flow_cap_initial > (flow_cap_max)) OR (storage_cap AND storage_cap_initial > (storage_cap_max))
      OR (source_cap AND source_cap_initial > (source_cap_max)) OR (area_use AND area_use_initial > (area_use_max))
    message: >-
      No capacity fits, because the initial capacity is above its maximum. A limit such as `flow_cap_max` covers all
      that stands; to limit only what is built, use `flow_cap_new_max`.
    errors: warn
  later_limit_holds_back_building:
    foreach: [nodes, techs]
    where: >-
      flow_cap AND lifetime[investsteps=vintagesteps] == inf AND flow_cap_new_max[investsteps=vintagesteps] > 0
      AND vintagesteps < investsteps AND flow_cap_max < flow_cap_max[investsteps=vintagesteps]
    message: >-
      `flow_cap_max` is lower in this step than in an earlier one, and the technology has no `lifetime`. As what is
      built never retires, the lower limit holds in the earlier steps too. Give a `lifetime`, or limit the flow instead.
    errors: warn
