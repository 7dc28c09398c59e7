# Takes the math of 0.7.0.dev7, with `milp`, back to 0.7.0.dev5 and dev6, whose base math is the same.
#
# The reader also makes `mean` the `resample_method` of every parameter that states none, and renames `unmet_demand`
# to `unmet_demand_gross` and `unmet_sum` to `unmet_demand`.

parameters:
  bigM: {default: 1.0e+9}
  flow_cap_per_unit: {default: .nan}
  storage_cap_per_unit: {default: .nan}
  export_min: {active: false}
  export_max:
    description: Largest `flow_export` in a timestep. With `integer_dispatch`, it is for each running unit.

lookups:
  config_mode:
    description: The mode of the run. A condition reads it as `config.mode`.
    dtype: string
    default: plan

functions:
  generation:
    description: What a technology gives out in the modelled period.
    expression: sum(timestep_weights * flow_out, over=[nodes, timesteps])

variables:
  flow_export:
    bounds: {min: 0, max: .inf}

constraints:
  flow_export_max:
    description: Exports stay within their limit, which is for each running unit if there are any.
    foreach: [nodes, techs, carriers, timesteps]
    where: export_max AND flow_export
    equations:
      - expression: flow_export <= export_max * if(operating_units, operating_units, 1)

postprocessed:
  capacity_factor:
    description: Outflow in a timestep over the capacity, whatever the length of the timestep. 0 without either.
    unit: hour
    where: "True"
    equations:
      - expression: if(flow_cap > 0, flow_out / flow_cap)
