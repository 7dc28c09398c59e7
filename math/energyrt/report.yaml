# The results that the command line and the report show.
report:
  technology_capacity:
    title: Capacity of technologies
    result: vTechCap
    by: [tech, year]
    summary: true
  storage_capacity:
    title: Capacity of storages
    result: vStorageCap
    by: [stg, year]
    summary: true
  trade_capacity:
    title: Capacity of links
    result: vTradeCap
    by: [trade, year]
    summary: true
  total_cost:
    title: Yearly cost, not discounted
    result: vTotalCost
    by: [region, year]
    summary: true
  new_capacity:
    title: Capacity built each year
    result: vTechNewCap
    by: [tech, year]
  investment:
    title: Investment in technologies
    result: vTechInv
    by: [tech, year]
  technology_output:
    title: Output of technologies
    result: vTechOutTot
    by: [comm, year]
  supply:
    title: Domestic supply
    result: vSupOutTot
    by: [comm, year]
  emissions:
    title: Emissions from burning fuel
    result: vEmsFuelTot
    by: [comm, year]
  shortfall:
    title: Shortfall covered by dummy imports
    result: vDummyImport
    by: [comm, year]
