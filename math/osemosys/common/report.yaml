# What a run prints, and what the report and `Model.plot` draw. See docs/report.md.

settings:
  unit_fallbacks: {capacity: power, fuel: energy, activity: energy, storage: energy, money: cost}

postprocessed:
  ShadowPriceOfFuel:
    description: The cost of using one more unit in a time slice, not discounted. A model with whole units has none.
    unit: money/fuel
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: Production OR Use OR Demand
    equations:
      - expression: (dual(EBa11_EnergyBalanceEachTS5) + yearly_fuel_dual()) * DiscountFactorMid

functions:
  full_activity:
    description: The activity of all capacity running for the whole year.
    expression: TotalCapacityAnnual * CapacityToActivityUnit
  yearly_activity:
    description: TotalTechnologyAnnualActivity, which some model files declare but never tie to the activity.
    expression: sum(RateOfActivity * YearSplit, over=[TIMESLICE, MODE_OF_OPERATION])

report:
  standing_capacity:
    statistic: capacity
    title: Capacity
    result: TotalCapacityAnnual
    by: [TECHNOLOGY, YEAR]
    summary: true
  output:
    statistic: energy
    title: Energy out
    description: What a technology makes of this fuel.
    result: RateOfActivity * YearSplit * OutputActivityRatio
    unit: fuel
    where: &makes_fuel OutputActivityRatio != 0
    by: [TECHNOLOGY, FUEL, YEAR]
    summary: true
  mean_capacity_factor:
    statistic: capacity_factor
    title: Capacity factor
    result: yearly_activity()
    per: full_activity()
    unit: fraction
    by: [TECHNOLOGY, YEAR]
    summary: true
  curtailed_share:
    statistic: curtailment
    title: Curtailment
    description: The share of the possible activity that goes unused, where `CapacityFactor` varies within the year.
    result: >-
      full_activity() * AvailabilityFactor * sum(CapacityFactor * YearSplit, over=TIMESLICE)
      - yearly_activity()
    per: full_activity() * AvailabilityFactor * sum(CapacityFactor * YearSplit, over=TIMESLICE)
    unit: fraction
    where: max(CapacityFactor, over=TIMESLICE) > min(CapacityFactor, over=TIMESLICE)
    by: [TECHNOLOGY, YEAR]
    summary: true
  discounted_cost:
    statistic: cost
    title: Discounted cost
    description: Investment, less its salvage value, is booked in the year of building.
    result: TotalDiscountedCostByTechnology
    by: [TECHNOLOGY, YEAR]

  capacity_built:
    title: Capacity built
    result: NewCapacity
    by: [TECHNOLOGY]
    chart: none
  storage_capacity_built:
    title: Storage capacity built
    result: NewStorageCapacity
    by: [STORAGE]
    summary: true
    chart: none
  cost_by_technology:
    title: Discounted cost of technologies
    result: DiscountedCostByTechnology
    by: [TECHNOLOGY]
    summary: true
    chart: none
  cost_by_storage:
    title: Discounted cost of stores
    result: DiscountedCostByStorage
    by: [STORAGE]
    summary: true
    chart: none
  generation:
    section: Overview
    title: Production
    result: RateOfActivity * YearSplit * OutputActivityRatio
    unit: fuel
    by: [FUEL, REGION, TECHNOLOGY, YEAR]
    x: YEAR
    series: TECHNOLOGY
    total: REGION
  technology_costs:
    section: Overview
    title: Cost by technology
    description: Discounted, over all years.
    unit: money
    parts:
      Investment less salvage: DiscountedCapitalInvestment - DiscountedSalvageValue
      Operation: DiscountedOperatingCost
      Emission penalties: DiscountedTechnologyEmissionsPenalty
      Storage: TotalDiscountedStorageCost
    by: [REGION, TECHNOLOGY]
    x: TECHNOLOGY
    total: REGION
    chart: ranking
    palette: &cost_palette
      Investment less salvage: "#3b74b8"
      Investment: "#3b74b8"
      Salvage: "#9fc4e8"
      Operation: "#e8923a"
      Emission penalties: "#4aa564"
      Storage: "#8e6bbf"
  capacity:
    section: Capacity
    title: Capacity standing
    description: Of the technologies that can make this fuel, since others may have other units.
    result: TotalCapacityAnnual
    where: *makes_fuel
    by: [FUEL, REGION, TECHNOLOGY, YEAR]
    x: YEAR
    series: TECHNOLOGY
    total: REGION
  new_capacity:
    section: Capacity
    title: Capacity built
    description: Of the technologies that can make this fuel.
    result: NewCapacity
    where: *makes_fuel
    by: [FUEL, REGION, TECHNOLOGY, YEAR]
    x: YEAR
    series: TECHNOLOGY
    total: REGION
  technology_capacity:
    section: Capacity
    title: Capacity of one technology
    parts:
      Inherited: TotalCapacityAnnual - AccumulatedNewCapacity
      New: AccumulatedNewCapacity
    palette: {Inherited: "#aab1bc", New: "#3b74b8"}
    unit: capacity
    by: [TECHNOLOGY, REGION, YEAR]
    x: YEAR
    total: REGION
  production:
    section: Activity
    title: Production and use
    description: Supply is above the axis and use is below.
    unit: fuel
    parts:
      Production: ProductionByTechnologyAnnual
      Use: -UseByTechnologyAnnual
      Demand: -sum(Demand, over=TIMESLICE) - AccumulatedAnnualDemand
      Net imports: -TradeAnnual * TradeRoute
    palette: &palette {Demand: "#565c66", Net imports: "#c9b79c"}
    by: [FUEL, REGION, TECHNOLOGY, YEAR]
    x: YEAR
    series: TECHNOLOGY
    total: REGION
  dispatch:
    section: Activity
    title: Dispatch
    description: As rates, so that long and short time slices can be compared.
    unit: fuel/year
    parts:
      Production: RateOfProductionByTechnology
      Use: -RateOfUseByTechnology
      Demand: -RateOfDemand
      Net imports: -Trade * TradeRoute / YearSplit
    palette: *palette
    by: [FUEL, REGION, YEAR, TECHNOLOGY, TIMESLICE]
    x: TIMESLICE
    series: TECHNOLOGY
    total: REGION
    chart: area
  storage_capacity:
    section: Storage
    title: Storage capacity standing
    result: StorageUpperLimit
    by: [REGION, STORAGE, YEAR]
    x: YEAR
    series: STORAGE
    total: REGION
  storage:
    section: Storage
    title: Level as a season begins
    result: StorageLevelSeasonStart
    by: [STORAGE, REGION, SEASON, YEAR]
    x: YEAR
    series: SEASON
    chart: line
  costs:
    section: Costs and emissions
    title: Discounted costs
    description: They add up to the objective. Salvage is booked in the year of building.
    unit: money
    parts:
      Investment: DiscountedCapitalInvestment
      Operation: DiscountedOperatingCost
      Emission penalties: DiscountedTechnologyEmissionsPenalty
      Storage: TotalDiscountedStorageCost
      Salvage: -DiscountedSalvageValue
    palette: *cost_palette
    by: [REGION, YEAR]
    x: YEAR
    total: REGION
  emissions:
    section: Costs and emissions
    title: Emissions
    result: AnnualTechnologyEmission
    by: [EMISSION, REGION, TECHNOLOGY, YEAR]
    x: YEAR
    series: TECHNOLOGY
    total: REGION
  prices:
    section: Prices
    title: Marginal price
    description: The mean over a year's time slices by their length, not discounted.
    result: sum(ShadowPriceOfFuel * YearSplit, over=TIMESLICE)
    unit: money/fuel
    by: [FUEL, REGION, YEAR]
    x: YEAR
    series: REGION
    chart: line
  network:
    section: Network
    title: Production and net trade
    result: ProductionByTechnologyAnnual
    by: [FUEL, YEAR, REGION, TECHNOLOGY]
    x: REGION
    series: TECHNOLOGY
    chart: network
    links: max(TradeAnnual, 0)
    ends: [REGION, _REGION]
    coordinates: [longitude, latitude]
