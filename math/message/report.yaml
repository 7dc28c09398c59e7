# What a run prints, and what the report and `Model.plot` draw. See docs/report.md.

settings:
  unit_fallbacks: {capacity: power, commodity: energy, activity: energy}

functions:
  investment_by_technology:
    description: Yearly spending on new capacity, less the share that serves after the last period.
    expression: (inv_cost * construction_time_factor * end_of_horizon_factor * CAP_NEW)[year_vtg=year_act]
  is_main_output:
    description: Whether an output is no by-product. It is 1 or more for each unit of activity, or else the largest.
    expression: >-
      any(output > 0 AND output >= min(1, max(output, over=[commodity, level, year_vtg, year_act], where=output)),
      over=[year_vtg, year_act])

report:
  installed_capacity:
    statistic: capacity
    title: Capacity
    result: installed_capacity
    by: [technology, year_act]
    summary: true
  output:
    statistic: energy
    title: Energy out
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
    unit: cost/year
    where: *in_horizon
    by: [technology, year_act]
    summary: true

  generation:
    section: Overview
    title: Production
    result: output * ACT
    unit: commodity
    where: *in_horizon
    by: [commodity, level, node_loc, technology, year_act]
    x: year_act
    series: technology
    total: node_loc
  technology_costs:
    section: Overview
    title: Cost by technology
    description: Discounted, over all periods. They add up to the objective.
    unit: cost
    parts:
      Investment: df_period[year=year_act] * investment_by_technology()
      Fixed: df_period[year=year_act] * sum(fix_cost * CAP, over=year_vtg, where=has_capacity)
      Variable: df_period[year=year_act] * var_cost * ACT * model_horizon[year=year_act]
      Extraction: (df_period * cost_extraction)[node=node_loc]
      Emission taxes: (df_period * cost_emission)[node=node_loc]
      Other costs: (df_period * (cost_relaxation + cost_land + cost_relation))[node=node_loc]
    by: [node_loc, technology]
    x: technology
    total: node_loc
    chart: ranking
    palette: &cost_palette
      {Investment: "#3b74b8", Fixed: "#9fc4e8", Variable: "#e8923a", Extraction: "#9a6b4f", Emission taxes: "#4aa564"}
  capacity:
    section: Capacity
    title: Installed capacity
    description: &of_makers Of the technologies whose main product this is, since others may have other units.
    result: CAP
    where: is_main_output()
    by: [commodity, level, node_loc, technology, year_act]
    x: year_act
    series: technology
    total: node_loc
  new_capacity:
    section: Capacity
    title: New capacity a year
    description: *of_makers
    result: CAP_NEW
    where: is_main_output()
    by: [commodity, level, node_loc, technology, year_vtg]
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
    description: *of_makers
    result: ACT
    where: model_horizon[year=year_act] AND is_main_output()
    by: [commodity, level, node_loc, technology, year_act]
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
    unit: cost/year
    parts:
      Investment: cost_investment
      Fixed: cost_fixed
      Variable: cost_variable
      Extraction: cost_extraction
      Emission taxes: cost_emission
      Relaxations: cost_relaxation
      Land: cost_land
      Relations: cost_relation
    palette: *cost_palette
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
