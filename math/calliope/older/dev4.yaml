# Takes the math of 0.7.0.dev5 back to 0.7.0.dev4. The reader also renames `cost_operation_variable` to `cost_var`.

# A minimum size holds even if no unit is bought.
variables:
  flow_cap:
    bounds: {min: flow_cap_min}
  storage_cap:
    bounds: {min: storage_cap_min}
  source_cap:
    bounds: {min: source_cap_min}
  area_use:
    bounds: {min: area_use_min}

constraints:
  flow_capacity_minimum: {active: false}
  storage_capacity_minimum: {active: false}
  source_capacity_minimum: {active: false}
  area_use_minimum: {active: false}
  flow_capacity_min_purchase_milp:
    description: Flow capacity reaches its minimum for each unit bought.
    foreach: [nodes, techs, carriers]
    where: flow_cap_min AND purchased_units
    equations:
      - expression: flow_cap >= purchased_units * flow_cap_min
  storage_capacity_min_purchase_milp:
    description: Storage capacity reaches its minimum for each unit bought.
    foreach: [nodes, techs]
    where: storage_cap_min AND purchased_units
    equations:
      - expression: storage_cap >= purchased_units * storage_cap_min
  flow_capacity_units_milp:
    description: Flow capacity comes in units of a fixed size, if these are switched on and off.
    where: flow_cap_per_unit AND operating_units

global_expressions:
  cost_investment_annualised: {active: false}
  cost_operation_fixed: {active: false}
  cost_investment:
    title: Investment and upkeep
    description: The yearly payment on an investment and its upkeep, times the length of the modelled period in years.
    equations:
      - expression: >-
          $annualisation_weight * (
            sum(cost_om_annual * flow_cap, over=carriers)
            + (cost_om_annual_investment_fraction + $depreciation_rate) * (
              cost_investment_purchase + sum(cost_investment_flow_cap, over=carriers)
              + cost_investment_source_cap + cost_investment_storage_cap + cost_investment_area_use
            )
          )
    sub_expressions:
      annualisation_weight:
        - expression: sum(timestep_weights * timestep_resolution, over=timesteps) / 8760
      depreciation_rate:
        - where: cost_depreciation_rate
          expression: cost_depreciation_rate
        - where: cost_interest_rate == 0 AND NOT cost_depreciation_rate
          expression: 1 / lifetime
        - where: cost_interest_rate > 0 AND NOT cost_depreciation_rate
          expression: cost_interest_rate / (1 - (1 + cost_interest_rate) ** (-lifetime))
  cost:
    where: cost_investment OR cost_var
    equations:
      - expression: $cost_var_sum + $cost_investment
    sub_expressions:
      cost_investment:
        - expression: cost_investment
      cost_var_sum:
        - expression: sum(cost_var, over=timesteps, where=cost_var)

checks:
  negative_interest_rate:
    where: cost_interest_rate < 0 AND NOT cost_depreciation_rate
  investment_without_lifetime:
    where: >-
      cost_investment AND lifetime == inf AND NOT cost_depreciation_rate
      AND (
        cost_flow_cap != 0 OR cost_flow_cap_per_distance != 0 OR cost_storage_cap != 0 OR cost_source_cap != 0
        OR cost_area_use != 0 OR has_purchase_price()
      )
