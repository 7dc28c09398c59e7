# The objective of a model with `sense: maximize`.

objectives:
  max_cost_optimisation:
    title: Greatest value
    description: The weighted sum of all cost classes, less the penalty on unmet demand and unused supply.
    sense: maximise
    equations:
      - expression: sum(objective_cost_weights * cost, over=[nodes, techs, costs]) - $penalty
    sub_expressions:
      penalty:
        - where: config.ensure_feasibility == True
          expression: bigM * sum(timestep_weights * (unmet_demand - unused_supply), over=[nodes, carriers, timesteps])
        - where: NOT config.ensure_feasibility == True
          expression: "0"
