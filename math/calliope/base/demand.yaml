# Demand technologies, which pass a carrier to a sink outside the model.

parameters:
  sink_use_min:
    description: Least that the sink must receive in a timestep.
    unit: energy, or as `sink_unit` says
    default: 0
    resample_method: sum
  sink_use_max:
    description: Most that the sink can receive in a timestep.
    unit: energy, or as `sink_unit` says
    default: .inf
    resample_method: sum
  sink_use_equals:
    description: The demand of a timestep, as a positive number. Where given, it replaces both limits.
    unit: energy, or as `sink_unit` says
    resample_method: sum

lookups:
  sink_unit:
    description: Whether the `sink_use_*` inputs are totals, or are for each unit of `area_use` or of `flow_cap`.
    dtype: string
    default: absolute
    one_of: [absolute, per_area, per_cap]

constraints:
  balance_demand:
    description: The sink receives exactly, or at most, what it asks for, of each carrier that it takes.
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech == demand AND carrier_in
    equations:
      - where: sink_use_equals
        expression: flow_in_inc_eff == sink_use_equals * $sink_scaler
      - where: sink_use_max AND NOT sink_use_equals
        expression: flow_in_inc_eff <= sink_use_max * $sink_scaler
    sub_expressions:
      sink_scaler: &sink_scaler
        - {where: sink_unit == absolute, expression: "1"}
        - {where: sink_unit == per_area, expression: area_use}
        - {where: sink_unit == per_cap, expression: "sum(flow_cap, over=carriers, where=carrier_in)"}
  balance_demand_min_use:
    description: The sink receives at least its minimum, of each carrier that it takes.
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech == demand AND carrier_in AND sink_use_min AND NOT sink_use_equals
    equations:
      - expression: flow_in_inc_eff >= sink_use_min * $sink_scaler
    sub_expressions:
      sink_scaler: *sink_scaler
