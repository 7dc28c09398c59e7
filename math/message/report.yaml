# What a run prints, and what the report and `Model.plot` draw. See docs/report.md.

settings:
  unit_fallbacks: {capacity: power, commodity: energy, activity: energy}

functions:
  investment_by_technology:
    description: Yearly spending on new capacity, less the share that serves after the last period.
    expression: (inv_cost * construction_time_factor * end_of_horizon_factor * CAP_NEW)[year_vtg=year_act]

report:
  installed_capacity:
    statistic: capacity
    title: Capacity
    result: installed_capacity
    by: [technology, year_act]
    summary: true
  output:
    statistic: energy
    title: Energy
    description: What a technology delivers of this commodity in a year.
    result: output * ACT
    unit: commodity
    where: &in_horizon model_horizon[year=year_act]
    by: [technology, commodity, level, year_act]
    summary: true
  mean_capacity_factor:
    statistic: capacity_factor
    title: Capacity factor
    result: sum(ACT, over=[mode, time])
    per: CAP
    unit: fraction
    where: has_capacity
    by: [technology, year_act]
    summary: true
  curtailed_share:
    statistic: curtailment
    title: Curtailment
    description: The share of the possible activity that goes unused, where `capacity_factor` varies within the year.
    result: duration_time * effective_capacity_factor * CAP - sum(ACT, over=mode)
    per: duration_time * effective_capacity_factor * CAP
    unit: fraction
    where: >-
      has_capacity AND map_tec_time
      AND max(effective_capacity_factor, over=time, where=map_tec_time)
      > min(effective_capacity_factor, over=time, where=map_tec_time)
    by: [technology, year_act]
    summary: true
  yearly_cost:
    statistic: cost
    title: Cost
    description: Investment, fixed and variable costs in a year, not discounted.
    result: >-
      investment_by_technology() + sum(fix_cost * CAP, over=year_vtg, where=has_capacity)
      + sum(var_cost * ACT, over=[year_vtg, mode, time])
    unit: cost
    where: *in_horizon
    by: [technology, year_act]
    summary: true

  capacity:
    section: Capacity
    title: Installed capacity
    result: CAP
    by: [node_loc, technology, year_act]
    x: year_act
    series: technology
    total: node_loc
  new_capacity:
    section: Capacity
    title: New capacity a year
    result: CAP_NEW
    by: [node_loc, technology, year_vtg]
    x: year_vtg
    series: technology
    total: node_loc
  production:
    section: Activity
    title: Production and use
    description: Supply is above the axis and use is below.
    unit: commodity
    parts: &balance
      Output: (output * ACT)[node_dest=node, year_act=year, time=time_act, time_dest=time]
      Input: -(input * ACT)[node_origin=node, year_act=year, time=time_act, time_origin=time]
      Demand: -demand
    where: model_horizon
    palette: &palette {Demand: "#565c66"}
    by: [commodity, level, node, technology, year]
    x: year
    series: technology
    total: node
  activity:
    section: Activity
    title: Activity
    result: ACT
    where: model_horizon[year=year_act]
    by: [node_loc, technology, year_act]
    x: year_act
    series: technology
    total: node_loc
  dispatch:
    section: Activity
    title: Production and use by time slice
    unit: commodity
    parts: *balance
    where: model_horizon AND time != 'year'
    palette: *palette
    by: [commodity, level, node, year, technology, time]
    x: time
    series: technology
    total: node
    chart: area
  storage:
    section: Storage
    title: Content of reservoirs
    result: STORAGE
    by: [commodity, node, year, technology, time]
    x: time
    series: technology
    total: node
    chart: area
  stocks:
    section: Storage
    title: Stocks
    result: STOCK
    by: [commodity, node, year]
    x: year
    series: node
  nodal_costs:
    title: Yearly costs
    result: COST_NODAL
    by: [node, year]
    summary: true
    chart: none
  costs:
    section: Costs and emissions
    title: Yearly costs
    description: Not discounted.
    unit: cost
    parts:
      Investment: cost_investment
      Fixed: cost_fixed
      Variable: cost_variable
      Extraction: cost_extraction
      Emission taxes: cost_emission
      Relaxations: cost_relaxation
      Land: cost_land
      Relations: cost_relation
    by: [node, year]
    x: year
    total: node
  emissions:
    section: Costs and emissions
    title: Emissions
    description: Of technologies, without those of land use.
    result: emission_factor * ACT
    unit: emission
    where: model_horizon[year=year_act]
    by: [emission, node_loc, technology, year_act]
    x: year_act
    series: technology
    total: node_loc
  prices:
    section: Prices
    title: Commodity prices
    result: PRICE_COMMODITY
    by: [commodity, level, time, node, year]
    x: year
    series: node
    chart: line
  emission_prices:
    section: Prices
    title: Emission prices
    result: PRICE_EMISSION
    by: [type_emission, type_tec, node, year]
    x: year
    series: node
    chart: line
  network:
    section: Network
    title: Production and trade
    description: A link adds up both directions.
    result: (output * ACT)[node_dest=node, year_act=year] * (node == node_loc)
    unit: commodity
    by: [commodity, level, year, node, technology]
    x: node
    series: technology
    chart: network
    links: >-
      sum(output * ACT, over=[technology, year_vtg, mode, time, time_dest])[node_dest=node, year_act=year]
      + sum(input * ACT, over=[technology, year_vtg, mode, time, time_origin])[node_origin=node, year_act=year]
    ends: [node_loc, node]
    coordinates: [longitude, latitude]
