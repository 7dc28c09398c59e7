# Math of this model's own.
#
# A built-in converter may split its input between its outputs as it likes. An engine cannot: each kWh of gas gives
# electricity and heat together, in shares that `flow_out_eff` states for each carrier.

lookups:
  joint_outputs:
    description: Whether a converter makes all of its outputs at once, from the same input.
    dtype: bool
    default: false

constraints:
  balance_conversion:
    where: base_tech == conversion AND NOT include_storage AND NOT joint_outputs
  balance_joint_outputs:
    description: Each output is made from the whole of the input.
    foreach: [nodes, techs, carriers, timesteps]
    where: joint_outputs AND carrier_out
    equations:
      - expression: flow_out_inc_eff == reduce_carrier_dim(flow_in_inc_eff, in)

postprocessed:
  full_load_hours:
    description: How long a converter would have to run flat out to make what it made.
    unit: hour
    foreach: [nodes, techs, carriers]
    where: base_tech == conversion AND flow_out AND flow_cap > 0
    equations:
      - expression: sum(flow_out * timestep_weights, over=timesteps) / flow_cap
