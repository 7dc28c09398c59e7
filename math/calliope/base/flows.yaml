# What technologies take in and give out in each timestep: losses, conversion, limits and ramping.

parameters:
  flow_in_eff:
    description: Share of `flow_in` that arrives inside the technology.
    unit: fraction
    default: 1
    resample_method: mean
  flow_out_eff:
    description: Outflow for each unit drawn from inside the technology. Above 1 for a heat pump.
    unit: fraction
    default: 1
    resample_method: mean
  flow_out_parasitic_eff:
    description: Share of the output left after the plant's own use. It also lowers the usable part of `flow_cap`.
    unit: fraction
    default: 1
    resample_method: mean
  flow_out_min_relative:
    description: Lowest outflow as a share of `flow_cap`. It holds in every timestep, so the plant cannot stop.
    unit: fraction
    default: 0
    resample_method: mean
  flow_ramping:
    description: Largest change of power from one timestep to the next, as a share of `flow_cap`.
    unit: fraction
    default: 1

functions:
  can_switch_off:
    description: Whether a technology escapes its minimum load by stopping. The `milp` math lets some do so.
    expression: "False"

variables:
  flow_out:
    title: Outflow
    description: Energy that a technology delivers to its node. A one-way link delivers none at its start.
    unit: energy
    foreach: [nodes, techs, carriers, timesteps]
    where: carrier_out AND NOT (one_way AND nodes == (link_from))
    bounds: {min: 0, max: .inf}
    default: 0
  flow_in:
    title: Inflow
    description: Energy that a technology takes from its node. A one-way link takes none at its end.
    unit: energy
    foreach: [nodes, techs, carriers, timesteps]
    where: carrier_in AND NOT (one_way AND nodes == (link_to))
    bounds: {min: 0, max: .inf}
    default: 0

global_expressions:
  flow_out_inc_eff:
    title: Outflow before losses
    description: Energy drawn from inside a technology to deliver its outflow.
    unit: energy
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_out
    equations:
      - where: NOT base_tech == transmission
        expression: flow_out / (flow_out_parasitic_eff * flow_out_eff)
      - where: base_tech == transmission
        expression: flow_out / (flow_out_parasitic_eff * flow_out_eff * flow_out_eff_per_distance ** distance)
    default: 0
  flow_in_inc_eff:
    title: Inflow after losses
    description: The part of the inflow that arrives inside a technology.
    unit: energy
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_in
    equations:
      - where: NOT base_tech == transmission
        expression: flow_in_eff * flow_in
      - where: base_tech == transmission
        expression: flow_in_eff * flow_in_eff_per_distance ** distance * flow_in
    default: 0

constraints:
  balance_conversion:
    description: A converter without a storage gives out what it takes in, after losses and over all carriers.
    foreach: [nodes, techs, timesteps]
    where: base_tech == conversion AND NOT include_storage
    equations:
      - expression: sum(flow_out_inc_eff, over=carriers) == sum(flow_in_inc_eff, over=carriers)
  flow_out_max:
    description: Outflow stays within the capacity that the plant's own use leaves.
    foreach: [nodes, techs, carriers, timesteps]
    where: carrier_out
    equations:
      - expression: flow_out <= timestep_resolution * flow_out_parasitic_eff * flow_cap
  flow_out_min:
    description: Outflow stays above the minimum load.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_out_min_relative AND flow_cap
    equations:
      - expression: flow_out >= timestep_resolution * flow_out_min_relative * flow_cap
  flow_in_max:
    description: Inflow stays within capacity.
    foreach: [nodes, techs, carriers, timesteps]
    where: carrier_in
    equations:
      - expression: flow_in <= timestep_resolution * flow_cap
  ramping_up:
    description: Power rises no faster than the ramping limit, whatever the length of the timesteps.
    foreach: [nodes, techs, carriers, timesteps]
    where: &ramps flow_ramping AND (carrier_out OR carrier_in) AND position(timesteps) > 0
    equations:
      - expression: $flow - roll($flow, timesteps=1) <= flow_ramping * flow_cap
    sub_expressions:
      flow: &power
        - where: carrier_out AND carrier_in
          expression: (flow_out - flow_in) / timestep_resolution
        - where: carrier_out AND NOT carrier_in
          expression: flow_out / timestep_resolution
        - where: NOT carrier_out AND carrier_in
          expression: flow_in / timestep_resolution
  ramping_down:
    description: Power falls no faster than the ramping limit, whatever the length of the timesteps.
    foreach: [nodes, techs, carriers, timesteps]
    where: *ramps
    equations:
      - expression: roll($flow, timesteps=1) - $flow <= flow_ramping * flow_cap
    sub_expressions:
      flow: *power

checks:
  minimum_load_without_outflow:
    foreach: [nodes, techs, carriers]
    where: >-
      flow_out_min_relative > 0 AND flow_cap AND carrier_in AND NOT any(flow_out, over=timesteps)
      AND NOT can_switch_off()
    message: >-
      `flow_out_min_relative` also covers a carrier that the technology only takes in here. That holds the capacity
      for this carrier at 0, so the technology cannot take any. Index it over the carriers given out.
    errors: warn
