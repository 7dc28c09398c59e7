# Supply technologies, which draw on a source outside the model: sun, wind, water or fuel.

parameters:
  source_use_min:
    description: Least that must be drawn from the source in a timestep.
    unit: energy, or as `source_unit` says
    default: 0
    resample_method: sum
  source_use_max:
    description: Most that can be drawn from the source in a timestep. The rest is curtailed.
    unit: energy, or as `source_unit` says
    default: .inf
    resample_method: sum
  source_use_equals:
    description: Exactly what is drawn from the source in a timestep. Where given, it replaces both limits.
    unit: energy, or as `source_unit` says
    resample_method: sum
  source_eff:
    description: Share of `source_use` that arrives inside the technology.
    unit: fraction
    default: 1
    resample_method: mean
  source_cap_min:
    description: Smallest `source_cap` at a node.
    unit: power
    default: 0
    resample_method: mean
  source_cap_max:
    description: Largest `source_cap` at a node.
    unit: power
    default: .inf
    resample_method: mean

lookups:
  source_unit:
    description: Whether the `source_use_*` inputs are totals, or are for each unit of `area_use` or of `flow_cap`.
    dtype: string
    default: absolute
    one_of: [absolute, per_area, per_cap]
  source_cap_equals_flow_cap:
    description: Whether the intake from the source is built as large as the outlet.
    dtype: bool
    default: false

variables:
  source_use:
    title: Source use
    description: Energy that a supply technology draws from its source.
    unit: energy
    foreach: [nodes, techs, timesteps]
    where: base_tech == supply
    bounds: {min: 0, max: .inf}
    default: 0
  source_cap:
    title: Source capacity
    description: Size of the intake from the source, such as the mirror field of a solar tower.
    unit: power
    foreach: [nodes, techs]
    where: base_tech == supply
    bounds: {min: source_cap_min, max: source_cap_max}
    default: 0

constraints:
  balance_supply_no_storage:
    description: Without a storage, what is drawn from the source is given out at once, after losses.
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech == supply AND carrier_out AND NOT include_storage
    equations:
      - expression: flow_out_inc_eff == source_eff * source_use
  source_availability_supply:
    description: A technology draws exactly, or at most, what its source offers.
    foreach: [nodes, techs, timesteps]
    where: (source_use_max OR source_use_equals) AND source_use
    equations:
      - where: source_use_equals
        expression: source_use == source_use_equals * $source_scaler
      - where: source_use_max AND NOT source_use_equals
        expression: source_use <= source_use_max * $source_scaler
    sub_expressions:
      source_scaler: &source_scaler
        - {where: source_unit == absolute, expression: "1"}
        - {where: source_unit == per_area, expression: area_use}
        - {where: source_unit == per_cap, expression: "sum(flow_cap, over=carriers, where=carrier_out)"}
  balance_supply_min_use:
    description: A technology draws at least its minimum from the source.
    foreach: [nodes, techs, timesteps]
    where: base_tech == supply AND source_use_min AND NOT source_use_equals
    equations:
      - expression: source_use >= source_use_min * $source_scaler
    sub_expressions:
      source_scaler: *source_scaler
  source_max:
    description: The draw on the source stays within the size of the intake.
    foreach: [nodes, techs, timesteps]
    where: source_cap
    equations:
      - expression: source_use <= timestep_resolution * source_cap
  source_capacity_equals_flow_capacity:
    description: The intake is as large as the outlet, where the technology asks for that.
    foreach: [nodes, techs, carriers]
    where: source_cap_equals_flow_cap AND source_cap AND flow_cap
    equations:
      - expression: source_cap == flow_cap

postprocessed:
  curtailment:
    title: Curtailment
    description: Share of the source on offer in a timestep that goes unused. Missing where none is on offer.
    unit: fraction
    foreach: [nodes, techs, timesteps]
    where: base_tech == supply AND source_use_max AND source_use_max > 0 AND source_cap > 0 AND flow_cap > 0
    equations:
      - expression: 1 - source_use / (source_use_max * $source_scaler)
    sub_expressions:
      source_scaler: *source_scaler
    default: 0
  total_curtailment:
    title: Total curtailment
    description: Share of the source on offer in all timesteps that goes unused. Missing where none is on offer.
    unit: fraction
    foreach: [nodes, techs]
    where: base_tech == supply AND source_use_max AND source_cap > 0
    equations:
      - expression: >-
          1 - sum(timestep_weights * source_use, over=timesteps)
          / sum(timestep_weights * source_use_max * $source_scaler, over=timesteps)
    sub_expressions:
      source_scaler: *source_scaler
    default: 0

checks:
  finite_source_use:
    foreach: [nodes, techs]
    where: source_use_equals == inf OR sink_use_equals == inf
    message: >-
      `source_use_equals` and `sink_use_equals` must be finite. For a source or sink without limit, leave them out.
