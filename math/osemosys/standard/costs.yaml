# Financing in the standard model.

parameters:
  DiscountRateIdv:
    equations:
      - expression: DiscountRate

functions:
  as_stored:
    description: The annuity factors keep all their digits.
    arguments: [factor]
    expression: factor
  financed_investment:
    description: A year's investment with the cost of financing it.
    expression: CapitalInvestment

global_expressions:
  CapitalInvestment:
    description: The cost of the capacity built in a year, scaled for financing at DiscountRateIdv.
    equations:
      - expression: CapitalCost * NewCapacity * CapitalRecoveryFactor * PvAnnuity
