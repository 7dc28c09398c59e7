# What a run prints, and what the report and `Model.plot` draw. See docs/report.md.

report:
  flow_capacity:
    title: Flow capacity
    description: Summed over nodes, so a link counts at both its ends.
    result: flow_cap
    by: [techs, carriers]
    summary: true
    chart: none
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
  generation:
    section: Capacity
    title: Output
    description: Over all timesteps, each counted as often as its weight says.
    result: timestep_weights * flow_out
    unit: energy
    where: base_tech != transmission
    by: [carriers, nodes, techs]
    x: nodes
    series: techs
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
  cost:
    title: Cost
    result: cost
    by: [techs, costs]
    summary: true
    chart: none
  costs:
    section: Costs and emissions
    title: Costs
    description: For the modelled period, so investments count by their share of it.
    unit: cost
    parts:
      Investment: cost_investment_annualised
      Fixed: cost_operation_fixed
      Variable: cost_operation_variable
    where: NOT [co2, CO2, co2e, CO2e, co2eq, carbon, ghg, GHG, emission, emissions, ch4, CH4, nox, NOx] in costs
    by: [costs, nodes, techs]
    x: techs
    total: nodes
  emissions:
    section: Costs and emissions
    title: Emissions
    description: The cost classes that are named like one.
    result: cost
    unit: emission
    where: "[co2, CO2, co2e, CO2e, co2eq, carbon, ghg, GHG, emission, emissions, ch4, CH4, nox, NOx] in costs"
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
