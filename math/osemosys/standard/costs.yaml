# Financing and depreciation in the standard model.

parameters:
  DiscountRateIdv:
    equations:
      - expression: DiscountRate
  DiscountRateStorage:
    description: The rate at which the costs of a store are discounted. Where the data has none, the region's.
    unit: 1/year
    dims: [REGION, STORAGE]
    equations:
      - expression: DiscountRate
  DepreciationMethod:
    description: 1 for a sinking fund, 2 for a straight line.
    unit: switch
    dims: [REGION]
    default: 1
  SalvageShare:
    equations:
      - expression: share_left(OperationalLife, DiscountRate)
  SalvageShareStorage:
    equations:
      - expression: share_left(OperationalLifeStorage, DiscountRateStorage)

functions:
  share_left:
    description: The share left after the last year, by the region's method.
    arguments: [life, rate]
    expression: if(DepreciationMethod == 1 AND rate > 0, sinking_fund(life, rate), straight_line(life))
  as_stored:
    description: The annuity factors keep all their digits.
    arguments: [factor]
    expression: factor
  financed_investment:
    description: A year's investment with the cost of financing it.
    expression: CapitalInvestment
  storage_rate:
    description: The rate at which the costs of a store are discounted.
    expression: DiscountRateStorage

global_expressions:
  CapitalInvestment:
    description: The cost of the capacity built in a year, scaled for financing at DiscountRateIdv.
    equations:
      - expression: CapitalCost * NewCapacity * CapitalRecoveryFactor * PvAnnuity
