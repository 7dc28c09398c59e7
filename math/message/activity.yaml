# Technologies: where, when and how they can run, and what flows when they do.
functions:
  produced:
    description: What an activity in `node_loc` and `time_act` delivers to `node` in `year` and `time`.
    expression: (output * ACT)[node_dest=node, year_act=year, time=time_act, time_dest=time] * duration_time_rel
  consumed:
    description: What an activity in `node_loc` and `time_act` takes from `node` in `year` and `time`.
    expression: (input * ACT)[node_origin=node, year_act=year, time=time_act, time_origin=time] * duration_time_rel
  handled:
    description: Outputs and inputs together, weighted and added up over some dimensions.
    arguments: [weight, summed]
    expression: sum(weight * produced(), over=summed) + sum(weight * consumed(), over=summed)
  in_horizon:
    description: Whether the label of a dimension of periods is one that is optimised.
    arguments: [period]
    expression: model_horizon[year=period]
  has_historical_capacity:
    description: Whether a vintage was built before the horizon.
    expression: historical[year=year_vtg] AND historical_new_capacity != 0

parameters:
  input:
    description: What a unit of activity takes.
    unit: commodity/activity
    dims: [node_loc, technology, year_vtg, year_act, mode, node_origin, commodity, level, time, time_origin]
    default: 0
  output:
    description: What a unit of activity delivers.
    unit: commodity/activity
    dims: [node_loc, technology, year_vtg, year_act, mode, node_dest, commodity, level, time, time_dest]
    default: 0
  technical_lifetime:
    description: How long a vintage lasts, from the start of its period.
    unit: year
    dims: [node_loc, technology, year_vtg]
    default: 0
  historical_new_capacity:
    description: Capacity built in each year of a past period.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  historical_activity:
    description: Yearly activity in a past period.
    unit: activity
    dims: [node_loc, technology, year_act, mode, time]
    default: 0
  fixed_activity:
    description: The value at which ACT is fixed.
    unit: activity
    dims: [node_loc, technology, year_vtg, year_act, mode, time]

sets:
  has_flows:
    description: The activities that have a row of input or output.
    dims: [node_loc, technology, year_vtg, year_act, mode, time]
    where: input OR output
  map_tec_mode:
    description: The modes of a technology.
    dims: [node_loc, technology, year_act, mode]
    where: has_flows OR relation_activity
  map_tec_time:
    description: The slices in which a technology runs. A relation adds `year`, even beside seasons.
    dims: [node_loc, technology, year_act, time]
    where: has_flows OR (relation_activity AND time == 'year')
  map_tec:
    description: Where and when a technology exists.
    dims: [node_loc, technology, year_act]
    where: map_tec_mode OR (relation_new_capacity OR relation_total_capacity)[node_rel=node_loc, year_rel=year_act]
  map_tec_act:
    description: Every pair of a technology's modes and slices.
    dims: [node_loc, technology, year_act, mode, time]
    where: map_tec_mode AND map_tec_time
  is_vintage:
    description: The periods in which a technology can be built, or was.
    dims: [node_loc, technology, year_vtg]
    where: map_tec[year_act=year_vtg] OR has_historical_capacity()
  map_tec_lifetime:
    description: The vintages that are alive in a period.
    dims: [node_loc, technology, year_vtg, year_act]
    where: >-
      map_tec AND is_vintage AND year_vtg <= year_act
      AND (year_vtg == year_act OR duration_period_sum < technical_lifetime)
  is_flexible:
    description: Activities with a flexibility factor. MESSAGEix sets their lower bound to 0 whatever it was.
    dims: [node_loc, technology, year_vtg, year_act, mode, time]
    where: >-
      any(flexibility_factor, over=[commodity, level, rating])
      AND sum(flexibility_factor, over=[commodity, level, rating]) != 0

variables:
  ACT:
    description: >-
      Yearly activity. It can be negative only for a technology without capacity whose bound_activity_lo is negative.
    unit: activity
    foreach: [node_loc, technology, year_vtg, year_act, mode, time]
    default: 0
    where: map_tec_lifetime AND map_tec_act AND (in_horizon(year_act) OR is_related)
    bounds:
      min: if(is_flexible, 0, fixed_activity, fixed_activity, bound_activity_lo < 0 AND NOT inv_tec, -inf, 0)
      max: if(fixed_activity, fixed_activity, inf)

checks:
  historical_capacity_has_lifetime:
    message: >-
      These vintages have historical_new_capacity but no technical_lifetime of their own, so their capacity is never
      available.
    errors: warn
    foreach: [node_loc, technology, year_vtg]
    where: >-
      historical_new_capacity > 0 AND historical[year=year_vtg] AND technical_lifetime <= 0
      AND any(map_tec AND in_horizon(year_act), over=year_act)
    show: [historical_new_capacity]
  fixed_activity_is_fixed:
    message: These activities have a flexibility_factor, so their fixed_activity is only an upper bound.
    errors: warn
    foreach: [node_loc, technology, year_vtg, year_act, mode, time]
    where: fixed_activity != 0 AND is_flexible AND ACT
  fixed_activity_exists:
    message: >-
      The vintage is not alive or does not run in this mode and slice, so there is no ACT, and its fixed_activity is
      ignored.
    errors: warn
    foreach: [node_loc, technology, year_vtg, year_act, mode, time]
    where: fixed_activity AND fixed_activity != 0 AND in_horizon(year_act) AND NOT ACT
    show: [fixed_activity]
  activity_has_flows:
    message: >-
      The solution runs these activities although they have no row of input or output, while others of the same
      technology do. They can meet bounds and relations for nothing.
    when: solved
    foreach: [node_loc, technology, year_vtg, year_act, mode, time]
    where: ACT > 1e-6 AND NOT has_flows AND any(has_flows, over=[year_vtg, year_act, mode, time])
    show: [ACT]
