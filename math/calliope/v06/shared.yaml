# Terms that the other files of this folder use. A model gets only those that its math mentions.

lookups:
  rated_carrier:
    description: Of several output carriers, the one whose `flow_cap` is the capacity of the technology.
    dtype: bool
    default: false
    pivot_values_to_dim: carriers

global_expressions:
  rated_flow_cap:
    title: Rated capacity
    description: The one capacity of a technology, which is that of its output.
    unit: power
    foreach: [nodes, techs]
    where: carrier_out
    equations:
      - where: any(rated_carrier, over=carriers)
        expression: sum(where(flow_cap, rated_carrier), over=carriers)
      - where: NOT any(rated_carrier, over=carriers)
        expression: sum(where(flow_cap, carrier_out), over=carriers)
    default: 0
    order: -2
  is_producer:
    description: 1 for a supply or conversion technology.
    unit: dimensionless
    foreach: [nodes, techs]
    where: base_tech == supply OR base_tech == conversion
    equations:
      - expression: "1"
    default: 0
  is_supply:
    description: 1 for a supply technology.
    unit: dimensionless
    foreach: [nodes, techs]
    where: base_tech == supply
    equations:
      - expression: "1"
    default: 0
  is_demand:
    description: 1 for a demand technology.
    unit: dimensionless
    foreach: [nodes, techs]
    where: base_tech == demand
    equations:
      - expression: "1"
    default: 0
  is_link:
    description: 1 at each end of a link.
    unit: dimensionless
    foreach: [nodes, techs]
    where: base_tech == transmission
    equations:
      - expression: "1"
    default: 0
  stated_demand:
    title: Stated demand
    description: What a demand technology asks for, whether or not it has to be met.
    unit: energy
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech == demand AND carrier_in AND (sink_use_equals OR sink_use_max)
    equations:
      - where: sink_use_equals
        expression: sink_use_equals
      - where: NOT sink_use_equals
        expression: sink_use_max
    default: 0
    order: -1
