# The total cost, and the objective made from it.

parameters:
  objective_cost_weights:
    description: Weight of each cost class in the objective. A class that is left out has weight 1, not 0.
    unit: dimensionless
    default: 1
  bigM:
    description: >-
      A number above any flow, capacity or price in the model. It prices unmet demand and unused supply, and bounds
      some integer constraints. Far larger than needed, it harms the solver's accuracy.
    unit: as the quantity that it stands in for
    default: 1.0e+6

global_expressions:
  cost:
    title: Total cost
    description: All that a technology costs in the modelled period.
    unit: cost
    foreach: [nodes, techs, costs]
    where: cost_investment_annualised OR cost_operation_fixed OR cost_operation_variable
    equations:
      - expression: cost_investment_annualised + cost_operation_fixed + sum(cost_operation_variable, over=timesteps)
    default: 0

objectives:
  min_cost_optimisation:
    title: Least cost
    description: The weighted sum of all cost classes, plus the penalty on unmet demand and unused supply.
    unit: cost
    sense: minimise
    equations:
      - expression: sum(objective_cost_weights * cost, over=[nodes, techs, costs]) + $unmet_demand
    sub_expressions:
      unmet_demand:
        - expression: bigM * sum(timestep_weights * (unmet_demand - unused_supply), over=[nodes, carriers, timesteps])

checks:
  cost_class_without_weight:
    foreach: [costs]
    where: >-
      NOT config.objective != min_cost_optimisation AND any(position(costs) > 0, over=costs)
      AND NOT all(objective_cost_weights, over=costs)
    message: >-
      `objective_cost_weights` leaves out a cost class, which then counts in full. To keep a class out of the
      objective, give it weight 0. The weights in use are:
    show: [objective_cost_weights]
    errors: warn
