# Unit commitment: how many of the units bought are running in each timestep.

parameters:
  flow_out_min_relative:
    description: Lowest outflow as a share of `flow_cap`. With `integer_dispatch`, it holds for running units only.

lookups:
  integer_dispatch:
    description: Whether units are switched on and off. It needs an integer `cap_method`.
    dtype: bool
    default: false

functions:
  can_switch_off:
    description: Whether a technology escapes its minimum load by stopping.
    expression: operating_units

variables:
  operating_units:
    title: Units running
    description: Number of units that run in a timestep.
    unit: unit
    foreach: [nodes, techs, timesteps]
    where: cap_method == integer AND integer_dispatch
    domain: integer
    bounds: {min: 0, max: .inf}
    default: 0
  available_flow_cap:
    title: Running capacity
    description: >-
      For a technology of continuous size, its `flow_cap` while it runs and 0 while it does not. This is exact only
      if `purchased_units_max` is 1.
    unit: power
    foreach: [nodes, techs, carriers, timesteps]
    where: integer_dispatch AND flow_cap_max AND NOT flow_cap_per_unit AND flow_cap
    bounds: {min: 0, max: .inf}
    default: 0

constraints:
  unit_commitment_milp:
    description: Only units that were bought can run.
    foreach: [nodes, techs, timesteps]
    where: purchased_units AND operating_units
    equations:
      - expression: operating_units <= purchased_units
  flow_out_max_milp:
    description: Outflow stays within the capacity of the running units, less their own use.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_cap_per_unit AND operating_units AND flow_out
    equations:
      - expression: flow_out <= timestep_resolution * flow_out_parasitic_eff * flow_cap_per_unit * operating_units
  flow_in_max_milp:
    description: Inflow stays within the capacity of the running units.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_cap_per_unit AND operating_units AND flow_in
    equations:
      - expression: flow_in <= timestep_resolution * flow_cap_per_unit * operating_units
  flow_out_min_milp:
    description: Outflow stays above the minimum load of what is running.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_out_min_relative AND operating_units AND flow_out
    equations:
      - where: flow_cap_per_unit
        expression: flow_out >= timestep_resolution * flow_out_min_relative * flow_cap_per_unit * operating_units
      - where: available_flow_cap
        expression: flow_out >= timestep_resolution * flow_out_min_relative * available_flow_cap

  # Together, these three make `available_flow_cap` the product of `flow_cap` and `operating_units`.
  available_flow_cap_continuous:
    description: No more capacity runs than was built.
    foreach: [nodes, techs, carriers, timesteps]
    where: available_flow_cap
    equations:
      - expression: available_flow_cap <= flow_cap
  available_flow_cap_binary:
    description: No capacity runs while the technology is off.
    foreach: [nodes, techs, carriers, timesteps]
    where: available_flow_cap
    equations:
      - expression: available_flow_cap <= flow_cap_max * operating_units
  available_flow_cap_max_binary_continuous_switch:
    description: All capacity runs while the technology is on.
    foreach: [nodes, techs, carriers, timesteps]
    where: available_flow_cap
    equations:
      - expression: available_flow_cap >= flow_cap - flow_cap_max * (purchased_units - operating_units)

  # The limits of the base math give way to those above.
  flow_out_max:
    where: carrier_out AND NOT operating_units
  flow_in_max:
    where: carrier_in AND NOT operating_units
  flow_out_min:
    where: flow_out_min_relative AND flow_cap AND NOT operating_units

checks:
  unit_commitment_only_for_units:
    where: integer_dispatch AND NOT cap_method == integer
    message: "`integer_dispatch` switches whole units on and off, so it needs `cap_method: integer`."
  dispatch_without_unit_size:
    foreach: [techs]
    where: operating_units AND NOT any(flow_cap_per_unit, over=carriers)
    message: >-
      With `integer_dispatch` and no `flow_cap_per_unit`, the built-in math does not keep flows within capacity.
      Give a unit size, or add a constraint such as `flow_out <= timestep_resolution * available_flow_cap`.
    errors: warn
