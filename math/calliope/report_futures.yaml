# What a run prints, and what the report draws, for a model with `futures`.

report:
  cost_by_future:
    section: Futures
    title: Cost in each future
    result: cost
    by: [costs, techs, futures]
    x: futures
    series: techs
    colors: color
    chart: bar
