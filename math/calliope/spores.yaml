# Designs that differ as much as they can while costing little more than the best one.
# Applied by `config.init.mode: spores`.

parameters:
  spores_slack:
    description: How far the cost may rise above the baseline, as a share of it.
    unit: fraction
    default: 0
  spores_baseline_cost:
    description: The cost that the slack is measured from. Left out, it is the optimum of the first run.
    unit: cost
    default: .inf
  spores_score:
    description: Penalty on capacity that earlier runs have used. It is updated before each run.
    unit: 1 / power
    default: 0

constraints:
  total_system_cost_max:
    description: The cost objective, with its penalty, stays within the slack.
    equations:
      - expression: >-
          sum(objective_cost_weights * cost, over=[nodes, techs, costs]) + $unmet_demand
          <= (1 + spores_slack) * spores_baseline_cost
    sub_expressions:
      unmet_demand: &penalty
        - expression: bigM * sum(timestep_weights * (unmet_demand - unused_supply), over=[nodes, carriers, timesteps])

objectives:
  min_spores:
    title: Least score
    description: The score of the capacity built, plus the penalty on unmet demand and unused supply.
    unit: dimensionless
    sense: minimise
    equations:
      - expression: sum(spores_score * flow_cap, over=[nodes, techs, carriers]) + $unmet_demand
    sub_expressions:
      unmet_demand: *penalty

postprocessed:
  spores_score_cumulative:
    title: Score
    description: The scores that a run was solved with.
    unit: 1 / power
    foreach: [nodes, techs, carriers]
    where: flow_cap
    equations:
      - expression: spores_score
    default: 0
  spores_baseline_cost_tracked:
    title: Baseline cost
    description: The baseline cost that a run was solved with.
    unit: cost
    equations:
      - expression: spores_baseline_cost
    default: .inf

report:
  objective:
    title: Cost objective
    result: min_cost_optimisation
    summary: true
    chart: none
  # Once the objective is the score, a dual is no price.
  prices: {active: false}
