# What the command line and the report show.

report:
  new_capacity:
    title: Capacity built
    result: NewCapacity
    by: [TECHNOLOGY]
    summary: true
  new_storage_capacity:
    title: Storage capacity built
    result: NewStorageCapacity
    by: [STORAGE]
    summary: true
  cost_by_technology:
    title: Discounted cost of technologies
    result: DiscountedCostByTechnology
    by: [TECHNOLOGY]
    summary: true
  cost_by_storage:
    title: Discounted cost of stores
    result: DiscountedCostByStorage
    by: [STORAGE]
    summary: true
  capacity:
    title: Capacity standing
    result: TotalCapacityAnnual
    by: [TECHNOLOGY, YEAR]
  investment:
    title: Investment
    result: CapitalInvestment
    by: [TECHNOLOGY, YEAR]
  production:
    title: Production
    result: ProductionByTechnologyAnnual
    by: [FUEL, TECHNOLOGY, YEAR]
  emissions:
    title: Emissions
    result: AnnualTechnologyEmission
    by: [EMISSION, TECHNOLOGY, YEAR]
  cost_by_year:
    title: Discounted cost by year
    result: TotalDiscountedCost
    by: [REGION, YEAR]
