# What a run prints, and what the report and `Model.plot` draw. See docs/report.md.

settings:
  stand_in_colors:
    ["#3b6fb6", "#e08a1e", "#2f9e6e", "#c8453b", "#8762b8", "#8a6650", "#d16ba5", "#6f7b85", "#a9a622", "#2aa5b8"]

functions:
  link_ends:
    description: The number of nodes at which a link stands.
    expression: sum(1, over=nodes, where=active)
  # `if(active, ...)` spreads an input that is given for a technology, as `flow_cap` is in operate mode, over its nodes.
  capacity_counted_once:
    description: The capacity at a node. A link has the same at both its ends, so each end counts for half.
    expression: if(active, flow_cap / if(base_tech == transmission, link_ends(), 1))
  source_on_offer:
    description: The most that a supply technology can draw from its source in a timestep.
    expression: >-
      if(active, source_use_max * if(source_unit == per_area, area_use,
      source_unit == per_cap, sum(flow_cap, over=carriers, where=carrier_out), 1))
  is_emission_class:
    description: Whether a cost class is named like an emission.
    expression: "[co2, CO2, co2e, CO2e, co2eq, carbon, ghg, GHG, emission, emissions, ch4, CH4, nox, NOx] in costs"

report:
  flow_capacity:
    statistic: capacity
    title: Capacity
    description: To deliver this carrier. A link counts once, and demands are left out.
    result: capacity_counted_once()
    unit: power
    where: &delivers active AND (carrier_out OR (carrier_in AND base_tech == transmission))
    by: [techs, carriers]
    summary: true
  output:
    statistic: energy
    title: Energy out
    description: Delivered in all timesteps, each counted as often as its weight says.
    result: timestep_weights * flow_out
    unit: energy
    where: *delivers
    by: [techs, carriers]
    summary: true
  mean_capacity_factor:
    statistic: capacity_factor
    title: Capacity factor
    result: >-
      timestep_weights * if(base_tech == transmission, sum(flow_out, over=nodes, where=active) / link_ends(), flow_out)
    per: timestep_weights * timestep_resolution * capacity_counted_once()
    unit: fraction
    where: *delivers
    by: [techs, carriers]
    summary: true
  curtailed_share:
    statistic: curtailment
    title: Curtailment
    description: The share of what `source_use_max` offers that goes unused.
    result: timestep_weights * (source_on_offer() - source_use)
    per: timestep_weights * source_on_offer()
    unit: fraction
    where: source_use AND source_use_max AND NOT source_use_equals
    by: [techs]
    summary: true
  cost:
    statistic: cost
    title: Cost
    description: &for_period For the modelled period, so investments count by their share of it.
    result: cost
    unit: cost
    where: &is_money NOT is_emission_class()
    by: [techs, costs]
    series: costs
    summary: true
  emitted:
    statistic: emissions
    title: Emissions
    result: cost
    unit: emission
    where: is_emission_class()
    by: [techs, costs]
    series: costs
    summary: true

  generation:
    section: Overview
    title: Output
    description: Over all timesteps, each counted as often as its weight says.
    result: timestep_weights * flow_out
    unit: energy
    where: base_tech != transmission
    by: [carriers, nodes, techs]
    x: nodes
    series: techs
    colors: color
  technology_costs:
    section: Overview
    title: Cost by technology
    description: *for_period
    unit: cost
    parts:
      Investment: if(base_tech != transmission, cost_investment_annualised)
      Fixed: if(base_tech != transmission, cost_operation_fixed)
      Variable: if(base_tech != transmission, cost_operation_variable)
      Links: sum(cost, over=techs, where=base_tech == transmission)
    where: *is_money
    by: [costs, nodes, techs]
    x: techs
    total: nodes
    chart: ranking
    colors: color
    palette: &cost_palette {Investment: "#3b74b8", Fixed: "#9fc4e8", Variable: "#e8923a", Links: "#aab1bc"}
  capacity:
    section: Capacity
    title: Capacity
    description: To deliver this carrier. Links are left out.
    result: flow_cap
    where: &is_plant carrier_out AND base_tech != transmission
    by: [carriers, nodes, techs]
    x: nodes
    series: techs
    colors: color
  link_capacity:
    section: Capacity
    title: Capacity of links
    result: capacity_counted_once()
    unit: power
    where: active AND base_tech == transmission AND (carrier_in OR carrier_out)
    by: [carriers, techs]
    x: techs
    chart: ranking
    colors: color
  dispatch:
    section: Dispatch
    title: Dispatch
    description: Supply is above the axis and use is below. Over all nodes, links show only their losses.
    unit: power
    parts:
      Technologies: if(base_tech != transmission, flow_out - flow_in) / timestep_resolution
      Links: sum(flow_out - flow_in, over=techs, where=base_tech == transmission) / timestep_resolution
      Export: -sum(flow_export, over=techs) / timestep_resolution
      Unmet demand: unmet_demand / timestep_resolution
      Unused supply: unused_supply / timestep_resolution
    by: [carriers, nodes, techs, timesteps]
    x: timesteps
    series: techs
    total: nodes
    colors: color
    palette: {Links: "#aab1bc", Export: "#c9b79c", Unmet demand: "#e0115f", Unused supply: "#f3a6c0"}
  storage:
    section: Storage
    title: Stored energy
    result: storage
    by: [nodes, techs, timesteps]
    x: timesteps
    series: techs
    total: nodes
    colors: color
  storage_capacity:
    section: Storage
    title: Storage capacity
    result: storage_cap
    by: [techs]
    colors: color
    summary: true
  costs:
    section: Costs and emissions
    title: Cost of each technology and link
    description: *for_period
    unit: cost
    parts:
      Investment: cost_investment_annualised
      Fixed: cost_operation_fixed
      Variable: cost_operation_variable
    where: *is_money
    by: [costs, nodes, techs]
    x: techs
    total: nodes
    palette: *cost_palette
  emissions:
    section: Costs and emissions
    title: Emissions
    description: The cost classes that are named like one.
    result: cost
    unit: emission
    where: is_emission_class()
    by: [costs, nodes, techs]
    x: nodes
    series: techs
    colors: color
  prices:
    section: Prices
    title: Marginal price
    description: What one more unit of demand would add to the objective.
    result: dual(system_balance) / timestep_weights
    unit: cost / energy
    by: [carriers, nodes, timesteps]
    x: timesteps
    series: nodes
    chart: line
  network:
    section: Network
    title: Capacity at nodes and on links
    result: flow_cap
    where: *is_plant
    by: [carriers, nodes, techs]
    x: nodes
    series: techs
    colors: color
    chart: network
    links: max(flow_cap, over=nodes, where=base_tech == transmission AND (carrier_in OR carrier_out))
    ends: [link_from, link_to]
    coordinates: [longitude, latitude]
