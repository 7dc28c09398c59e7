# Takes the math of 0.7.0.dev4 back to dev3, where the upkeep is a share of the yearly payment, not of the investment.

global_expressions:
  cost_investment:
    equations:
      - expression: >-
          $annualisation_weight * (
            sum(cost_om_annual * flow_cap, over=carriers)
            + (1 + cost_om_annual_investment_fraction) * $depreciation_rate * (
              cost_investment_purchase + sum(cost_investment_flow_cap, over=carriers)
              + cost_investment_source_cap + cost_investment_storage_cap + cost_investment_area_use
            )
          )
