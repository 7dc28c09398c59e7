# The costs of technologies, and the objective.

parameters:
  CapitalCost:
    description: The cost of building capacity.
    unit: money/capacity
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  FixedCost:
    description: The cost of keeping capacity for a year.
    unit: money/(capacity·year)
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  VariableCost:
    description: The cost of activity. It is negative for a revenue.
    unit: money/activity
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]

global_expressions:
  CapitalInvestment:
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: CapitalCost != 0
    default: 0
  DiscountedCapitalInvestment:
    description: The present value of a year's investment and its financing, paid at the start of the year.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: CapitalInvestment
    default: 0
    equations:
      - expression: financed_investment() / DiscountFactor
  SalvageValue:
    description: What a year's investment is still worth after the last year. It is booked in the year of building.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: CapitalInvestment AND SalvageShare != 0
    default: 0
    equations:
      - expression: financed_investment() * SalvageShare
  DiscountedSalvageValue:
    description: The present value of SalvageValue, at the region's rate.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: SalvageValue
    default: 0
    equations:
      - expression: from_horizon(SalvageValue, DiscountRate)
  AnnualFixedOperatingCost:
    description: A year's cost of keeping all capacity, inherited capacity included.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: FixedCost != 0
    default: 0
    equations:
      - expression: TotalCapacityAnnual * FixedCost
  AnnualVariableOperatingCost:
    description: The cost of a year's activity.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: any(AvailableMode AND VariableCost != 0, over=MODE_OF_OPERATION)
    default: 0
    equations:
      - expression: sum(TotalAnnualTechnologyActivityByMode * VariableCost, over=MODE_OF_OPERATION)
  OperatingCost:
    description: A year's fixed and variable costs.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: AnnualFixedOperatingCost OR AnnualVariableOperatingCost
    default: 0
    equations:
      - expression: AnnualFixedOperatingCost + AnnualVariableOperatingCost
  DiscountedOperatingCost:
    description: The present value of a year's operating costs, paid in the middle of it.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: OperatingCost
    default: 0
    equations:
      - expression: OperatingCost / DiscountFactorMid
  DiscountedOperationalCost:
    description: DiscountedOperatingCost, under otoole's name.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: DiscountedOperatingCost
    default: 0
    equations:
      - expression: DiscountedOperatingCost
  TotalDiscountedCostByTechnology:
    description: The present value of all that a technology costs in a year, less salvage.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: DiscountedOperatingCost OR DiscountedCapitalInvestment OR DiscountedTechnologyEmissionsPenalty
    default: 0
    equations:
      - expression: >-
          DiscountedOperatingCost + DiscountedCapitalInvestment + DiscountedTechnologyEmissionsPenalty
          - DiscountedSalvageValue
  DiscountedCostByTechnology:
    description: TotalDiscountedCostByTechnology, under otoole's name.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: TotalDiscountedCostByTechnology
    default: 0
    equations:
      - expression: TotalDiscountedCostByTechnology
  TotalDiscountedCost:
    description: The present value of a year's costs of technologies and storages.
    unit: money
    foreach: [REGION, YEAR]
    default: 0
    equations:
      - expression: >-
          sum(TotalDiscountedCostByTechnology, over=TECHNOLOGY, where=TotalDiscountedCostByTechnology)
          + sum(TotalDiscountedStorageCost, over=STORAGE, where=TotalDiscountedStorageCost)
  ModelPeriodCostByRegion:
    description: The present value of all of a region's costs.
    unit: money
    foreach: [REGION]
    default: 0
    equations:
      - expression: sum(TotalDiscountedCost, over=YEAR)

constraints:
  SalvageValueNotNegative:
    description: OSeMOSYS keeps salvage at or above 0, which rules out building at a negative cost near the horizon.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: SalvageValue AND CapitalCost < 0
    equations:
      - expression: SalvageValue >= 0

objectives:
  cost:
    description: The present value of all costs. The fixed cost of inherited capacity is its constant part.
    unit: money
    sense: minimise
    equations:
      - expression: sum(TotalDiscountedCost, over=[REGION, YEAR])
