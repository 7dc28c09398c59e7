# What a run prints, and what the report draws, for a model with `futures`.
#
# The overview shows the futures side by side. Every other chart of operation gets a menu of them.

report:
  output_by_future:
    section: Overview
    title: Output in each future
    parts:
      Technologies: if(base_tech != transmission, timestep_weights * flow_out)
      Unmet demand: timestep_weights * unmet_demand
    unit: energy
    by: [carriers, nodes, techs, futures]
    x: futures
    series: techs
    total: nodes
    colors: color
    palette: {Unmet demand: "#e0115f"}
  cost_by_future:
    section: Overview
    title: Cost in each future
    description: Without the penalty on unmet demand.
    parts:
      Technologies: if(base_tech != transmission, cost)
      Links: sum(cost, over=techs, where=base_tech == transmission)
    unit: cost
    where: NOT is_emission_class()
    by: [costs, nodes, techs, futures]
    x: futures
    series: techs
    total: nodes
    colors: color
    palette: {Links: "#aab1bc"}
  probability:
    section: Overview
    title: Probability
    result: future_probability
    by: [futures]
    summary: true
  total_cost_by_future:
    title: Cost of each future
    result: future_cost
    by: [futures]
    summary: true
    chart: none

  prices:
    description: What one more unit of demand would cost in this future. With risk aversion, the worst count more.
    result: dual(system_balance) / (timestep_weights * future_probability)

  generation.section: Dispatch
  capacity.section: Overview
  technology_costs.chart: none
