# Bounds on new capacity, total capacity and activity.
functions:
  bounds_all_modes:
    description: >-
      Whether a bound for mode `all` has a row. In a slice in which a running technology has no activity, it limits
      nothing.
    expression: in_horizon(year_act) AND (map_tec_time OR NOT any(map_tec_mode, over=mode))

parameters:
  bound_new_capacity_up:
    description: The most that can be built in a year.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
  bound_new_capacity_lo:
    description: The least that must be built in a year.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
  bound_total_capacity_up:
    description: The greatest capacity of all vintages together.
    unit: capacity
    dims: [node_loc, technology, year_act]
  bound_total_capacity_lo:
    description: The least capacity of all vintages together.
    unit: capacity
    dims: [node_loc, technology, year_act]
  bound_activity_up:
    description: The greatest activity of all vintages together.
    unit: activity
    dims: [node_loc, technology, year_act, mode, time]
  bound_activity_lo:
    description: The least activity of all vintages together.
    unit: activity
    dims: [node_loc, technology, year_act, mode, time]
    default: 0

constraints:
  NEW_CAPACITY_BOUND_UP:
    description: New capacity stays below its bound.
    foreach: [node_loc, technology, year_vtg]
    where: bound_new_capacity_up AND in_horizon(year_vtg)
    equations:
      - expression: CAP_NEW <= bound_new_capacity_up
  NEW_CAPACITY_BOUND_LO:
    description: New capacity reaches its bound.
    foreach: [node_loc, technology, year_vtg]
    where: bound_new_capacity_lo AND in_horizon(year_vtg)
    equations:
      - expression: CAP_NEW >= bound_new_capacity_lo
  TOTAL_CAPACITY_BOUND_UP:
    description: Total capacity stays below its bound.
    foreach: [node_loc, technology, year_act]
    where: bound_total_capacity_up AND in_horizon(year_act)
    equations:
      - expression: total_capacity() <= bound_total_capacity_up
  TOTAL_CAPACITY_BOUND_LO:
    description: Total capacity reaches its bound.
    foreach: [node_loc, technology, year_act]
    where: bound_total_capacity_lo AND in_horizon(year_act)
    equations:
      - expression: total_capacity() >= bound_total_capacity_lo
  ACTIVITY_BOUND_UP:
    description: The activity in a mode stays below its bound.
    foreach: [node_loc, technology, year_act, mode, time]
    where: bound_activity_up AND map_tec_act AND in_horizon(year_act)
    equations:
      - expression: sum(ACT, over=year_vtg) <= bound_activity_up
  ACTIVITY_BOUND_LO:
    description: The activity in a mode reaches its bound. A bound of 0 needs a row only if a vintage is fixed below 0.
    foreach: [node_loc, technology, year_act, mode, time]
    where: (bound_activity_lo != 0 OR fixed_activity < 0) AND map_tec_act AND in_horizon(year_act)
    equations:
      - expression: sum(ACT, over=year_vtg) >= bound_activity_lo
  ACTIVITY_BOUND_ALL_MODES_UP:
    description: The activity in all modes together stays below the bound for mode `all`.
    foreach: [node_loc, technology, year_act, time]
    where: bound_activity_up[mode='all'] AND bounds_all_modes()
    equations:
      - expression: sum(ACT, over=[year_vtg, mode]) <= bound_activity_up[mode='all']
  ACTIVITY_BOUND_ALL_MODES_LO:
    description: The activity in all modes together reaches the bound for mode `all`, unless that is 0.
    foreach: [node_loc, technology, year_act, time]
    where: bound_activity_lo[mode='all'] != 0 AND bounds_all_modes()
    equations:
      - expression: sum(ACT, over=[year_vtg, mode]) >= bound_activity_lo[mode='all']

checks:
  activity_bound_has_activity:
    message: >-
      These bounds on activity name a mode or a slice in which the technology does not run, so they limit nothing.
      Slices do not add up to `year`.
    errors: warn
    foreach: [node_loc, technology, year_act, mode, time]
    where: >-
      (bound_activity_up OR bound_activity_lo > 0) AND in_horizon(year_act) AND any(map_tec_mode, over=mode)
      AND NOT (map_tec_time AND (map_tec_mode OR mode == 'all'))
  new_capacity_bound_has_technology:
    message: >-
      These technologies have no input or output in the period, so the new capacity that is asked of them is neither
      paid for nor usable.
    errors: warn
    foreach: [node_loc, technology, year_vtg]
    where: (bound_new_capacity_lo > 0 OR fixed_new_capacity > 0) AND in_horizon(year_vtg) AND NOT is_buildable
