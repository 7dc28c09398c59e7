# Takes the base math of 0.7.0 back to 0.7.0.dev7. What is switched off here did not exist, and is left out altogether.
#
# Users override components, and single sub-expressions, by name. So some are restated only to give those names back.

parameters:
  cost_source_use: {active: false}
  cost_flow_in:
    description: Price of a unit of `flow_in` or, for a supply technology, of `source_use`.

functions:
  generation:
    description: What a technology gives out and exports in the modelled period.
    expression: sum(timestep_weights * (flow_out + flow_export), over=[nodes, timesteps])

variables:
  link_flow_cap:
    title: Link capacity
    description: The capacity of a link, summed over its carriers.
    unit: power
    foreach: [techs]
    where: base_tech == transmission
    bounds: {min: 0, max: .inf}
    default: 0
  # A one-way link lacks `carrier_out` at its start and `carrier_in` at its end.
  flow_out: {where: carrier_out}
  flow_in: {where: carrier_in}

global_expressions:
  cost_operation_variable:
    where: cost_flow_out OR cost_flow_in OR cost_export
    sub_expressions:
      cost_flow_in:
        - where: NOT base_tech == supply
          expression: sum(cost_flow_in * flow_in, over=carriers)
        - where: base_tech == supply
          expression: cost_flow_in * source_use
  cost_operation_fixed:
    where: (cost_om_annual_investment_fraction OR cost_om_annual) AND cost_investment
  cost:
    equations:
      - expression: cost_investment_annualised + cost_operation_fixed + $cost_operation_sum
    sub_expressions:
      cost_operation_sum:
        - expression: sum(cost_operation_variable, over=timesteps, where=cost_operation_variable)

constraints:
  system_balance:
    equations:
      - expression: >-
          sum(flow_out, over=techs) + $unmet_demand_and_unused_supply - sum(flow_in, over=techs) - $flow_export == 0
    sub_expressions:
      flow_export:
        - expression: sum(flow_export, over=techs)
      unmet_demand_and_unused_supply:
        - expression: unmet_demand + unused_supply
  symmetric_transmission:
    description: A link has the same capacity at both ends, summed over its carriers.
    foreach: [nodes, techs]
    where: link_flow_cap
    equations:
      - expression: link_flow_cap == sum(flow_cap, over=carriers)
  balance_demand:
    sub_expressions: &sink
      sink_scaler:
        - {where: sink_unit == absolute, expression: "1"}
        - {where: sink_unit == per_area, expression: area_use}
        - {where: sink_unit == per_cap, expression: "sum(flow_cap, over=carriers)"}
  balance_demand_min_use:
    sub_expressions: *sink
  source_availability_supply:
    sub_expressions: &source
      source_scaler:
        - {where: source_unit == absolute, expression: "1"}
        - {where: source_unit == per_area, expression: area_use}
        - {where: source_unit == per_cap, expression: "sum(flow_cap, over=carriers)"}
  balance_supply_min_use:
    sub_expressions: *source

postprocessed:
  systemwide_capacity_factor:
    description: Outflow over all nodes and timesteps, as a share of what the capacity could give. 0 without capacity.
    where: "True"
    equations:
      - expression: >-
          if(
            any(flow_cap > 0, over=nodes),
            sum(timestep_weights * flow_out, over=[nodes, timesteps])
            / (sum(timestep_weights * timestep_resolution, over=timesteps) * sum(flow_cap, over=nodes))
          )
  systemwide_levelised_cost:
    description: The whole cost of a technology for each unit of one carrier that it generates.
    where: any(cost, over=nodes) AND generation() > 0
    equations:
      - expression: sum(cost, over=nodes) / generation()
  total_levelised_cost:
    description: The cost of the whole system for each unit of one carrier that supply and conversion generate.
    equations:
      - where: sum(generation(), over=techs, where=base_tech == supply OR base_tech == conversion) > 0
        expression: >-
          sum(cost, over=[nodes, techs])
          / sum(generation(), over=techs, where=base_tech == supply OR base_tech == conversion)
    where: "True"
  total_generation: {active: false}
  curtailment: {active: false}
  total_curtailment: {active: false}

checks:
  flow_in_for_supply_tech: {active: false}
  cyclic_storage_needs_inter_cluster: {active: false}
  upkeep_without_investment:
    foreach: [techs, costs]
    where: cost_om_annual != 0 AND NOT cost_investment
    message: >-
      Before Calliope 0.7.0, `cost_om_annual` is charged only together with an investment cost. To have it charged,
      give a `cost_flow_cap`, even if it is 0.
    errors: warn

report:
  generation: {result: flow_out}
