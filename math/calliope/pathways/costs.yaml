# A step invests in what it builds, and pays the annuity of every vintage that still stands.

parameters:
  emission_budget:
    description: >-
      The most that a cost class, such as CO2, may add up to over all years of the pathway. Index it over `costs`.
    unit: cost
    default: .inf

functions:
  annuity_rate:
    description: The share of an investment that is paid each year. As in the base math, it is 0 at negative interest.
    expression: >-
      if(cost_depreciation_rate, cost_depreciation_rate,
      cost_interest_rate == 0, 1 / lifetime,
      cost_interest_rate > 0, cost_interest_rate / (1 - (1 + cost_interest_rate) ** (-lifetime)))

global_expressions:
  cost_investment_flow_cap:
    equations:
      - expression: $cost_sum * flow_cap_new
  cost_investment_storage_cap:
    equations:
      - expression: cost_storage_cap * storage_cap_new
  cost_investment_source_cap:
    equations:
      - expression: cost_source_cap * source_cap_new
  cost_investment_area_use:
    equations:
      - expression: cost_area_use * area_use_new
  cost_investment_annualised:
    description: >-
      The yearly payments on the vintages that stand, each at its own price, interest and lifetime, times the length of
      the modelled period in years.
    where: any(cost_investment, over=investsteps)
    equations:
      - expression: $annualisation_weight * standing(annuity_rate() * cost_investment)
  cost_operation_fixed:
    where: (flow_cap AND cost_om_annual) OR (cost_investment_annualised AND cost_om_annual_investment_fraction)
    equations:
      - expression: >-
          $annualisation_weight * (
            cost_om_annual_investment_fraction * standing(cost_investment)
            + sum(cost_om_annual * flow_cap, over=carriers)
          )

constraints:
  emission_budget_max:
    description: A cost class stays within its budget over all steps. Each year counts in full, without discounting.
    foreach: [costs]
    where: emission_budget
    equations:
      - expression: sum(investstep_years * cost, over=[nodes, techs, investsteps]) <= emission_budget

checks:
  negative_interest_rate:
    where: cost_interest_rate < 0 AND cost_investment AND NOT cost_depreciation_rate
  price_lacks_step:
    foreach: [techs, costs]
    where: >-
      (flow_cap_new AND flow_cap_new_max > 0 AND lacks_step(cost_flow_cap))
      OR (storage_cap_new AND storage_cap_new_max > 0 AND lacks_step(cost_storage_cap))
      OR (source_cap_new AND source_cap_new_max > 0 AND lacks_step(cost_source_cap))
      OR (area_use_new AND area_use_new_max > 0 AND lacks_step(cost_area_use))
      OR lacks_step(cost_flow_out) OR lacks_step(cost_flow_in) OR lacks_step(cost_source_use)
    message: >-
      A cost is given for some `investsteps`, but not for these, where it is therefore 0. Nothing is carried over from
      an earlier step.
    errors: warn
  budget_on_every_cost_class:
    foreach: [costs]
    where: any(position(costs) > 0, over=costs) AND all(emission_budget, over=costs)
    message: >-
      `emission_budget` limits every cost class, money too. To limit one, index it, as in
      `{data: 1000, index: co2, dims: costs}`.
    errors: warn
