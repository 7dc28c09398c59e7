# Limits on how fast activity can grow or shrink, and their relaxation at a cost.
functions:
  activity_years:
    description: The length of the period of operation.
    expression: duration_period[year=year_act]
  slice_activity:
    description: The optimised activity of all vintages and modes in a slice.
    expression: sum(ACT, over=[year_vtg, mode], where=in_horizon(year_act))
  grown_activity:
    description: The activity of the period before, optimised and historical together, grown at a rate.
    arguments: [rate]
    expression: >-
      shift(slice_activity() + sum(historical_activity, over=mode), year_act=1) * compounded(rate, activity_years())
  activity_relaxation:
    description: The room that a relaxation adds over a period.
    arguments: [rate, relaxation]
    expression: (compounded(rate, activity_years()) - 1) * relaxation[node=node_loc, year=year_act]
  relaxes_activity:
    description: >-
      Whether a dynamic limit on activity can be relaxed at `node` in `year`. It cannot where that would earn money.
    arguments: [rate]
    expression: >-
      model_horizon AND (rate != 0
      AND NOT (levelized_cost < 0 AND soft_activity_up + soft_activity_lo > 0))[node_loc=node, year_act=year]
  activity_base:
    description: The activity in the period before, which caps a relaxation.
    expression: >-
      shift(if(in_horizon(year_act), slice_activity(), sum(historical_activity, over=mode)), year_act=1)[node_loc=node,
      year_act=year]

parameters:
  initial_activity_up:
    description: By how much activity can rise in a year on top of its rate.
    unit: activity/year
    dims: [node_loc, technology, year_act, time]
    default: 0
  initial_activity_lo:
    description: By how much activity can fall in a year on top of its rate.
    unit: activity/year
    dims: [node_loc, technology, year_act, time]
    default: 0
  growth_activity_up:
    description: The greatest growth of activity.
    unit: 1/year
    dims: [node_loc, technology, year_act, time]
    default: 0
  growth_activity_lo:
    description: The least growth of activity; negative for a decline.
    unit: 1/year
    dims: [node_loc, technology, year_act, time]
    default: 0
  soft_activity_up:
    description: Further growth that can be bought.
    unit: 1/year
    dims: [node_loc, technology, year_act, time]
    default: 0
  soft_activity_lo:
    description: Further decline that can be bought.
    unit: 1/year
    dims: [node_loc, technology, year_act, time]
    default: 0
  abs_cost_activity_soft_up:
    description: The cost of relaxing the upper limit.
    unit: cost/activity
    dims: [node_loc, technology, year_act, time]
    default: 0
  abs_cost_activity_soft_lo:
    description: The cost of relaxing the lower limit.
    unit: cost/activity
    dims: [node_loc, technology, year_act, time]
    default: 0
  level_cost_activity_soft_up:
    description: A further cost of relaxing the upper limit, as a share of levelized_cost.
    unit: 1
    dims: [node_loc, technology, year_act, time]
    default: 0
  level_cost_activity_soft_lo:
    description: A further cost of relaxing the lower limit, as a share of levelized_cost.
    unit: 1
    dims: [node_loc, technology, year_act, time]
    default: 0

sets:
  has_dynamic_activity:
    description: The slices in which a technology runs and has a dynamic limit.
    dims: [node_loc, technology, year_act, time]
    where: >-
      map_tec_time AND in_horizon(year_act)
      AND (initial_activity_up OR growth_activity_up OR initial_activity_lo OR growth_activity_lo)
  is_new_slice:
    description: >-
      Those of them that the technology lacked in the period before, while it ran in others. MESSAGEix takes the earlier
      activity there to be free, so the limits do nothing.
    dims: [node_loc, technology, year_act, time]
    where: >-
      has_dynamic_activity AND shift(in_horizon(year_act) AND any(map_tec_mode, over=mode) AND NOT map_tec_time,
      year_act=1)

variables:
  ACT_UP:
    description: The activity to which the further growth is applied.
    unit: activity
    foreach: [node, technology, year, time]
    default: 0
    where: relaxes_activity(soft_activity_up)
    bounds: {min: 0}
  ACT_LO:
    description: The activity to which the further decline is applied.
    unit: activity
    foreach: [node, technology, year, time]
    default: 0
    where: relaxes_activity(soft_activity_lo)
    bounds: {min: 0}

constraints:
  ACTIVITY_CONSTRAINT_UP:
    description: Activity grows no faster than its rate.
    foreach: [node_loc, technology, year_act, time]
    where: has_dynamic_activity AND (initial_activity_up OR growth_activity_up) AND NOT is_new_slice
    equations:
      - expression: >-
          slice_activity() <= grown_activity(growth_activity_up)
          + initial_activity_up * accumulated(growth_activity_up, activity_years())
          + activity_relaxation(soft_activity_up, ACT_UP)
  ACTIVITY_CONSTRAINT_LO:
    description: Activity shrinks no faster than its rate.
    foreach: [node_loc, technology, year_act, time]
    where: has_dynamic_activity AND (initial_activity_lo OR growth_activity_lo) AND NOT is_new_slice
    equations:
      - expression: >-
          slice_activity() >= grown_activity(growth_activity_lo)
          - initial_activity_lo * accumulated(growth_activity_lo, activity_years())
          - activity_relaxation(soft_activity_lo, ACT_LO)
  ACTIVITY_SOFT_CONSTRAINT_UP:
    description: Further growth applies to no more than the activity before.
    foreach: [node, technology, year, time]
    where: ACT_UP
    equations:
      - expression: ACT_UP <= activity_base()
  ACTIVITY_SOFT_CONSTRAINT_LO:
    description: Further decline applies to no more than the activity before.
    foreach: [node, technology, year, time]
    where: ACT_LO
    equations:
      - expression: ACT_LO <= activity_base()

checks:
  dynamic_activity_has_base:
    message: >-
      These technologies ran in other slices in the period before, so their dynamic limits on activity do nothing here.
    errors: warn
    foreach: [node_loc, technology, year_act, time]
    where: is_new_slice
