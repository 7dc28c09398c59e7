# How large a technology's flows may be built.

parameters:
  flow_cap_min:
    description: Smallest `flow_cap` at a node. Any value above 0 forces the technology to be built.
    unit: power
    default: 0
  flow_cap_max:
    description: Largest `flow_cap` at a node.
    unit: power
    default: .inf
  flow_cap_min_systemwide:
    description: Smallest total of `flow_cap` over all nodes.
    unit: power
    default: 0
  flow_cap_max_systemwide:
    description: Largest total of `flow_cap` over all nodes.
    unit: power
    default: .inf

variables:
  flow_cap:
    title: Flow capacity
    description: Rated capacity. A technology has one for each carrier that it takes in or gives out.
    unit: power
    foreach: [nodes, techs, carriers]
    where: carrier_out OR carrier_in
    bounds: {min: flow_cap_min, max: flow_cap_max}
    default: 0

constraints:
  flow_capacity_systemwide_min:
    description: All nodes together build at least the system-wide minimum.
    foreach: [techs, carriers]
    where: flow_cap_min_systemwide AND any(flow_cap, over=nodes)
    equations:
      - expression: sum(flow_cap, over=nodes) >= flow_cap_min_systemwide
  flow_capacity_systemwide_max:
    description: All nodes together build at most the system-wide maximum.
    foreach: [techs, carriers]
    where: flow_cap_max_systemwide AND any(flow_cap, over=nodes)
    equations:
      - expression: sum(flow_cap, over=nodes) <= flow_cap_max_systemwide

checks:
  flow_cap_limits_clash:
    foreach: [nodes, techs, carriers]
    where: flow_cap AND flow_cap_min AND flow_cap_min > (flow_cap_max)
    message: No capacity fits, because `flow_cap_min` is above `flow_cap_max`.
    show: [flow_cap_min, flow_cap_max]
    errors: warn
