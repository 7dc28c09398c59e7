# What a run prints, and what the report draws, for a model with `investsteps`.
#
# The overview shows the steps side by side. Every other chart gets a menu of them.

report:
  capacity_by_step:
    section: Overview
    title: Capacity by step
    description: All that stands, to deliver this carrier. Links are left out.
    result: flow_cap
    where: &is_plant carrier_out AND base_tech != transmission
    by: [carriers, nodes, techs, investsteps]
    x: investsteps
    series: techs
    total: nodes
    colors: color
  cost_by_step:
    section: Overview
    title: Cost by step
    description: For the modelled period of one year of each step, without discounting.
    parts:
      Technologies: if(base_tech != transmission, cost)
      Links: sum(cost, over=techs, where=base_tech == transmission)
    unit: cost
    where: NOT is_emission_class()
    by: [costs, nodes, techs, investsteps]
    x: investsteps
    series: techs
    total: nodes
    colors: color
    palette: {Links: "#aab1bc"}
  output_by_step:
    section: Overview
    title: Output by step
    result: timestep_weights * flow_out
    unit: energy
    where: *is_plant
    by: [carriers, nodes, techs, investsteps]
    x: investsteps
    series: techs
    total: nodes
    colors: color
  new_capacity_by_step:
    section: Overview
    title: New capacity by step
    result: flow_cap_new
    where: *is_plant
    by: [carriers, nodes, techs, investsteps]
    x: investsteps
    series: techs
    total: nodes
    colors: color
  total_cost_by_step:
    title: Cost classes by step, not discounted
    result: cost
    unit: ""
    by: [costs, investsteps]
    summary: true
    chart: none

  prices:
    description: What one more unit of demand would cost, in the money of its step.
    result: dual(system_balance) / (timestep_weights * investstep_weights)

  generation.section: Capacity
  technology_costs.chart: none
  emissions: {x: investsteps, total: nodes}
