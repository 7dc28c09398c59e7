# Takes the `spores` math of 0.7.0 back to 0.7.0.dev6, the first release in which the mode worked.

parameters:
  spores_score_increment:
    description: What a run adds to the score of capacity that it has used.
    unit: 1 / power
    default: 1

lookups:
  config_mode: {dtype: string, default: spores}

constraints:
  total_system_cost_max:
    description: The monetary cost, with neither weight nor penalty, stays within the slack.
    foreach: [costs]
    where: "[monetary] in costs"
    equations:
      - expression: sum(cost, over=[nodes, techs]) <= (1 + spores_slack) * spores_baseline_cost

postprocessed:
  spores_baseline_measure:
    title: Monetary cost
    description: The cost whose value in the first run the slack is measured from.
    unit: cost
    equations:
      - expression: sum(cost, over=[nodes, techs, costs], where=[monetary] in costs)
    default: 0
