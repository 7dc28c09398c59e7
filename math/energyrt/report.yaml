# What a run prints, and what the report and `Model.plot` draw. See docs/report.md.

settings:
  unit_fallbacks: {capacity: power, commodity: energy, activity: energy, storage: energy, currency: cost}

postprocessed:
  commodity_shadow_price:
    description: The cost of using one more unit in a slice, not discounted. It is negative for a capped emission.
    unit: currency / commodity
    foreach: [comm, region, year, slice]
    where: (meqBalLo OR meqBalUp OR meqBalFx) AND pDiscountFactorMileStone != 0
    equations:
      - expression: (dual(eqBalLo) + dual(eqBalUp) + dual(eqBalFx)) / pDiscountFactorMileStone

functions:
  activity_on_offer:
    description: The most activity that the capacity and the weather allow in a slice.
    expression: full_activity() * pTechAfUp * weather_factor(mTechWeatherAfUp, pTechWeatherAfUp)

report:
  technology_capacity:
    statistic: capacity
    title: Capacity
    result: vTechCap
    by: [tech, year]
    summary: true
  output:
    statistic: energy
    title: Energy out
    description: What a technology gives out of this commodity, weighted up to a whole year.
    result: pSliceWeight * vTechOut
    unit: commodity
    by: [tech, comm, year]
    summary: true
  mean_capacity_factor:
    statistic: capacity_factor
    title: Capacity factor
    result: pSliceWeight * vTechAct
    per: pTechCap2act * vTechCap
    unit: fraction
    by: [tech, year]
    summary: true
  curtailed_share:
    statistic: curtailment
    title: Curtailment
    description: The share of the possible activity that goes unused, where that varies within the year.
    result: pSliceWeight * (activity_on_offer() - vTechAct)
    per: pSliceWeight * activity_on_offer()
    unit: fraction
    where: >-
      vTechAct AND (any(mTechWeatherAfUp, over=weather)
      OR max(pTechAfUp, over=slice, where=vTechAct) > min(pTechAfUp, over=slice, where=vTechAct))
    by: [tech, year]
    summary: true
  yearly_cost:
    statistic: cost
    title: Cost
    description: Annuities and the costs of operation in a year, not discounted.
    result: vTechEac + vTechOMCost
    unit: currency / year
    by: [tech, year]
    summary: true

  generation:
    section: Overview
    title: Production
    description: Weighted up to a whole year.
    unit: commodity
    parts:
      Output: pSliceWeight * vTechOut
      Supply: pSliceWeight * vSupOut
    by: [comm, region, tech, year]
    x: year
    series: tech
    total: region
  technology_costs:
    section: Overview
    title: Cost by technology
    description: Discounted, over all years. They add up to the objective.
    unit: currency
    parts:
      Annuities: pDiscountFactorMileStone * vTechEac
      Operation: pDiscountFactorMileStone * vTechOMCost
      Supply: pDiscountFactorMileStone * vSupCost
      Storage: pDiscountFactorMileStone * (vStorageEac + vStorageOMCost)
      Trade: pDiscountFactorMileStone * vTradeCost
      Other costs: >-
        pDiscountFactorMileStone * (vTotalCost - vTradeCost - sum(vTechEac + vTechOMCost, over=tech, where=True)
        - sum(vSupCost, over=sup, where=True) - sum(vStorageEac + vStorageOMCost, over=stg, where=True))
    by: [region, tech]
    x: tech
    total: region
    chart: ranking
    palette: &cost_palette
      {Annuities: "#3b74b8", Operation: "#e8923a", Supply: "#9a6b4f", Storage: "#8e6bbf", Trade: "#aab1bc"}
  capacity:
    section: Capacity
    title: Capacity of technologies
    description: &of_makers Of those that give out this commodity, since others may have other units.
    result: vTechCap
    where: mTechOutComm
    by: [comm, region, tech, year]
    x: year
    series: tech
    total: region
  new_capacity:
    section: Capacity
    title: Capacity built each year
    description: *of_makers
    result: vTechNewCap
    where: mTechOutComm
    by: [comm, region, tech, year]
    x: year
    series: tech
    total: region
  production:
    section: Activity
    title: Production and use
    description: Weighted up to a whole year. Supply is above the axis and use is below.
    unit: commodity
    parts: &balance
      Output: pSliceWeight * (vTechOut + vTechAOut)
      Input: -pSliceWeight * (vTechInp + vTechAInp)
      Supply: pSliceWeight * vSupOut
      Storage: pSliceWeight * (vStorageOut + vStorageAOut - vStorageInp - vStorageAInp)
      Net imports: vImportTot + vTradeIrAOutTot - vExportTot - vTradeIrAInpTot
      Demand: -pSliceWeight * vDemInp
      Dummy imports and exports: pSliceWeight * (vDummyImport - vDummyExport)
    palette: &palette {Demand: "#565c66", Net imports: "#c9b79c", Dummy imports and exports: "#e0115f"}
    by: [comm, region, tech, year]
    x: year
    series: tech
    total: region
  dispatch:
    section: Activity
    title: Production and use by slice
    description: Weighted amounts, so a longer slice has a taller bar.
    unit: commodity
    parts: *balance
    where: pSliceShare < 1
    palette: *palette
    by: [comm, region, year, tech, slice]
    x: slice
    series: tech
    total: region
    chart: area
  storage_capacity:
    section: Storage
    title: Capacity of storages
    result: vStorageCap
    unit: storage
    by: [stg, year]
    summary: true
  storage:
    section: Storage
    title: Level as a slice begins
    result: vStorageStore
    by: [comm, region, year, stg, slice]
    x: slice
    series: stg
    total: region
    chart: area
  costs:
    section: Costs and emissions
    title: Yearly costs
    description: Not discounted. “Other” has retirement, the penalties on dummy imports and exports, and your own costs.
    unit: currency / year
    parts:
      Annuities: vTechEac
      Operation: vTechOMCost
      Supply: vSupCost
      Storage: vStorageEac + vStorageOMCost
      Trade: vTradeCost
      Taxes less subsidies: vTaxCost - vSubsCost
      Other: >-
        vTotalCost - vTradeCost - sum(vTechEac + vTechOMCost, over=tech, where=True)
        - sum(vSupCost, over=sup, where=True) - sum(vStorageEac + vStorageOMCost, over=stg, where=True)
        - sum(vTaxCost - vSubsCost, over=comm, where=True)
    palette: *cost_palette
    by: [region, year]
    x: year
    total: region
  emissions:
    section: Costs and emissions
    title: Emissions from burning fuel
    result: vEmsFuelTot
    by: [comm, region, year]
    x: year
    series: region
  prices:
    section: Prices
    title: Marginal price
    description: The mean over a year's slices by their length, not discounted.
    result: sum(commodity_shadow_price * pSliceShare * pSliceWeight, over=slice)
    unit: currency / commodity
    by: [comm, region, year]
    x: year
    series: region
    chart: line
  trade_capacity:
    section: Network
    title: Capacity of links
    result: vTradeCap
    by: [trade, year]
    summary: true
  network:
    section: Network
    title: Production and trade
    description: A link adds up both directions.
    unit: commodity
    parts:
      Output: pSliceWeight * vTechOut
      Supply: pSliceWeight * vSupOut
    by: [comm, year, region, tech]
    x: region
    series: tech
    chart: network
    links: pSliceWeight * vTradeIr
    ends: [src, dst]
    coordinates: [longitude, latitude]
  total_cost:
    title: Yearly cost, not discounted
    result: vTotalCost
    by: [region, year]
    summary: true
    chart: none
