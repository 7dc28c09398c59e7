# One set of capacities for several futures, such as weather years or price paths. See docs/futures.md.
# Apply with `config.init.extra_math: [futures]`.

import:
  - report_futures.yaml

add_dimensions:
  futures:
    except: [flow_cap, storage_cap, source_cap, area_use, purchased_units, cost_at_risk]
    weights: future_probability

dimensions:
  futures:
    description: What may happen once the capacities are built. Each future has its own operation.
    dtype: auto
    iterator: future

parameters:
  future_probability:
    description: How likely a future is. Left out, all are equally likely.
    unit: fraction
    dims: [futures]
    default: 0
    fallback: true
    equations:
      - expression: 1 / (max(position(futures), over=futures) + 1)
  risk_aversion:
    description: The weight of the worst futures in the objective, from 0 to 1. The expected cost has the rest.
    unit: fraction
    dims: []
    default: 0
  risk_level:
    description: The confidence level of the conditional value at risk. At 0.9, the worst futures are the worst tenth.
    unit: fraction
    dims: []
    default: 0.9

functions:
  weighted_cost:
    description: What the base math minimises. That is the weighted cost classes, and the penalty on unmet demand.
    expression: >-
      sum(objective_cost_weights * cost, over=[nodes, techs, costs])
      + bigM * sum(timestep_weights * (unmet_demand - unused_supply), over=[nodes, carriers, timesteps])
  lacks_future:
    description: Whether an input is given for other futures, but not for this one.
    arguments: [input]
    expression: any(input, over=futures) AND NOT input

variables:
  cost_at_risk:
    title: Value at risk
    description: The cost at which the worst futures begin.
    unit: cost
    where: risk_aversion > 0
    default: 0
  cost_above_risk_level:
    title: Cost above the value at risk
    description: By how much a future costs more than `cost_at_risk`, if it does.
    unit: cost
    where: risk_aversion > 0
    bounds: {min: 0}
    default: 0

global_expressions:
  future_cost:
    title: Cost of a future
    description: The objective of the base math in one future, investment included.
    unit: cost
    equations:
      - expression: weighted_cost()

constraints:
  future_above_risk_level:
    description: The excess of a future is at least its cost less the value at risk.
    where: cost_above_risk_level
    equations:
      - expression: cost_above_risk_level >= future_cost - cost_at_risk

objectives:
  min_cost_optimisation:
    description: The expected cost, mixed with the mean cost of the worst futures as `risk_aversion` says.
    equations:
      - expression: >-
          (1 - risk_aversion) * weighted_cost()
          + risk_aversion * (cost_at_risk + cost_above_risk_level / (1 - risk_level))

checks:
  has_futures:
    where: NOT any(futures, over=futures)
    message: The model has no `futures`. List them under `data_definitions`, or give an input over them.
  probabilities_add_up:
    where: future_probability < 0 OR abs(sum(future_probability, over=futures) - 1) > 1e-6
    message: The values of `future_probability` must add up to 1, and none may be negative.
    show: [future_probability]
  future_is_impossible:
    where: future_probability == 0
    message: >-
      A future has no `future_probability`, or one of 0. The capacities must still serve it, but its cost does not
      count, so its operation is not optimised.
    errors: warn
  risk_settings_range:
    where: risk_aversion < 0 OR risk_aversion > 1 OR risk_level < 0 OR risk_level >= 1
    message: "`risk_aversion` must lie from 0 to 1, and `risk_level` from 0 to below 1."
    show: [risk_aversion, risk_level]
  input_lacks_future:
    foreach: [nodes, techs]
    where: >-
      lacks_future(any(sink_use_equals OR sink_use_min OR sink_use_max, over=timesteps))
      OR lacks_future(any(source_use_equals OR source_use_max, over=timesteps))
      OR lacks_future(cost_flow_out) OR lacks_future(cost_flow_in) OR lacks_future(cost_source_use)
    message: >-
      A demand, a source or a cost is given for some `futures`, but not for these. There the demand and the cost are 0,
      and the source has no limit.
    errors: warn
