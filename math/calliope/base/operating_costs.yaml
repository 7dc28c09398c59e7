# What it costs to keep a technology, and to run it.

parameters:
  cost_flow_out:
    description: Price of a unit of `flow_out`.
    unit: cost / energy
    default: 0
    resample_method: mean
  cost_flow_in:
    description: Price of a unit of `flow_in`. A supply technology has none, and pays `cost_source_use` instead.
    unit: cost / energy
    default: 0
    resample_method: mean
  cost_source_use:
    description: Price of a unit of `source_use`, such as fuel.
    unit: cost / energy
    default: 0
    resample_method: mean
  cost_export:
    description: Price of a unit of `flow_export`. Revenue is negative.
    unit: cost / energy
    default: 0
    resample_method: mean
  cost_om_annual:
    description: Yearly upkeep of a unit of `flow_cap`.
    unit: cost / (power * year)
    default: 0
  cost_om_annual_investment_fraction:
    description: Yearly upkeep as a share of the whole of `cost_investment`.
    unit: 1 / year
    default: 0

global_expressions:
  cost_operation_variable:
    title: Variable operating cost
    description: Cost of the flows of a timestep, times its weight.
    unit: cost
    foreach: [nodes, techs, costs, timesteps]
    where: cost_flow_out OR cost_flow_in OR cost_source_use OR cost_export
    equations:
      - expression: timestep_weights * ($cost_flow_in + $cost_flow_out + $cost_export)
    sub_expressions:
      cost_flow_in:
        - where: NOT base_tech == supply
          expression: sum(cost_flow_in * flow_in, over=carriers)
        - where: base_tech == supply
          expression: cost_source_use * source_use
      cost_flow_out:
        - expression: sum(cost_flow_out * flow_out, over=carriers)
      cost_export:
        - expression: sum(cost_export * flow_export, over=carriers)
    default: 0
  cost_operation_fixed:
    title: Fixed operating cost
    description: The yearly upkeep, times the length of the modelled period in years.
    unit: cost
    foreach: [nodes, techs, costs]
    where: (flow_cap AND cost_om_annual) OR (cost_investment AND cost_om_annual_investment_fraction)
    equations:
      - expression: >-
          $annualisation_weight
          * (cost_om_annual_investment_fraction * cost_investment + sum(cost_om_annual * flow_cap, over=carriers))
    sub_expressions:
      annualisation_weight:
        - expression: sum(timestep_weights * timestep_resolution, over=timesteps) / 8760
    default: 0

checks:
  flow_in_for_supply_tech:
    foreach: [techs]
    where: cost_flow_in AND base_tech == supply
    message: A supply technology has no inflow, so its `cost_flow_in` is ignored. Price fuel with `cost_source_use`.
    errors: warn
  flow_out_for_demand_tech:
    foreach: [techs]
    where: cost_flow_out AND base_tech == demand
    message: A demand technology has no outflow, so its `cost_flow_out` is ignored. Use `cost_flow_in`.
    errors: warn
