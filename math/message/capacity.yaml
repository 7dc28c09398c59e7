# Capacity by vintage: building it, keeping it, and the limits that it sets on activity.
functions:
  is_given:
    description: Whether a parameter without a default has a row, be it an infinite one.
    arguments: [bound]
    expression: bound >= -inf
  total_capacity:
    description: The capacity of all living vintages.
    expression: sum(CAP, over=year_vtg, where=map_tec_lifetime)

parameters:
  capacity_factor:
    description: The share of capacity that can be used in a slice.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act, time]
    default: 0
  operation_factor:
    description: The share of the year in which a plant can run. 0 counts as 1.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
  min_utilization_factor:
    description: The least yearly activity for each unit of capacity.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
  fixed_new_capacity:
    description: The value at which CAP_NEW is fixed.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
  fixed_capacity:
    description: The value at which CAP is fixed.
    unit: capacity
    dims: [node_loc, technology, year_vtg, year_act]
  mean_capacity_factor:
    description: The given capacity factors, weighted by the lengths of the technology's slices.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
    where: capacity_factor AND in_horizon(year_act)
    equations:
      - expression: sum(duration_time * capacity_factor, over=time, where=map_tec_time)
  effective_capacity_factor:
    description: >-
      The capacity factor in force. A slice without a row has 1 if the mean is 0, and else 0. `year` has the mean.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act, time]
    default: 0
    where: >-
      in_horizon(year_act)
      AND (capacity_factor OR (map_tec_lifetime AND map_tec_time) OR (mean_capacity_factor AND time == 'year'))
    equations:
      - expression: >-
          if(map_tec_lifetime AND map_tec_time AND NOT capacity_factor AND mean_capacity_factor == 0, 1,
          time == 'year', mean_capacity_factor, capacity_factor)
  remaining_capacity:
    description: The share of a period that a vintage lives through.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 1
    where: has_capacity AND technical_lifetime > duration_period_sum
    equations:
      - expression: min(1, (technical_lifetime - duration_period_sum) / duration_period[year=year_act])

sets:
  inv_tec:
    description: >-
      Technologies with capacity: those with an investment cost or a bound on capacity, at any node and in any period.
    dims: [technology]
    where: >-
      inv_cost OR is_given(bound_new_capacity_up) OR is_given(bound_new_capacity_lo)
      OR is_given(bound_total_capacity_up) OR is_given(bound_total_capacity_lo)
  is_buildable:
    description: Where and when capacity can be added.
    dims: [node_loc, technology, year_vtg]
    where: inv_tec AND map_tec[year_act=year_vtg] AND in_horizon(year_vtg)
  has_capacity:
    description: The living vintages of technologies with capacity, within the horizon.
    dims: [node_loc, technology, year_vtg, year_act]
    where: inv_tec AND map_tec_lifetime AND in_horizon(year_act)
  has_loose_capacity:
    description: >-
      Capacity that an equation reads although the vintage is not alive. As in MESSAGEix, it costs nothing and has no
      limit.
    dims: [node_loc, technology, year_vtg, year_act]
    where: >-
      in_horizon(year_act) AND NOT map_tec_lifetime
      AND (is_before_gap OR counts_for_renewables OR counts_as_firm_elsewhere)
  is_before_gap:
    description: Periods in which a technology does not exist although one of its vintages is alive in the next.
    dims: [node_loc, technology, year_vtg, year_act]
    where: is_vintage AND year_vtg < year_act AND inv_tec AND NOT map_tec AND shift(has_capacity, year_act=-1)

variables:
  CAP_NEW:
    description: >-
      Capacity built in each year of a period. Where the technology does not exist, it can still be fixed or bounded,
      but yields nothing and costs nothing.
    unit: capacity/year
    foreach: [node_loc, technology, year_vtg]
    default: 0
    where: >-
      is_buildable OR (inv_tec AND in_horizon(year_vtg) AND (fixed_new_capacity OR bound_new_capacity_lo > 0
      OR (bound_new_capacity_up AND shift(soft_new_capacity_up != 0 OR soft_new_capacity_lo != 0, year_vtg=-1))))
    bounds:
      min: if(fixed_new_capacity, fixed_new_capacity, 0)
      max: if(fixed_new_capacity, fixed_new_capacity, inf)
  CAP:
    description: Capacity of a vintage that is kept in a period.
    unit: capacity
    foreach: [node_loc, technology, year_vtg, year_act]
    default: 0
    where: has_capacity OR has_loose_capacity OR (fixed_capacity AND map_tec_lifetime AND in_horizon(year_act))
    bounds:
      min: if(fixed_capacity, fixed_capacity, 0)
      max: if(fixed_capacity, fixed_capacity, inf)

constraints:
  CAPACITY_CONSTRAINT:
    description: In each slice, a vintage runs within its usable capacity.
    foreach: [node_loc, technology, year_vtg, year_act, time]
    where: has_capacity AND map_tec_time
    equations:
      - expression: sum(ACT, over=mode) <= duration_time * effective_capacity_factor * CAP
  CAPACITY_MAINTENANCE_HIST:
    description: The horizon starts with no more of an old vintage than is left of it.
    foreach: [node_loc, technology, year_vtg, year_act]
    where: has_capacity AND first_period[year=year_act] AND year_vtg < year_act
    equations:
      - expression: CAP <= remaining_capacity * duration_period[year=year_vtg] * historical_new_capacity
  CAPACITY_MAINTENANCE_NEW:
    description: All that is built in a period is kept in that period.
    foreach: [node_loc, technology, year_vtg, year_act]
    where: has_capacity AND year_vtg == year_act
    equations:
      - expression: CAP == remaining_capacity * duration_period[year=year_vtg] * CAP_NEW
  CAPACITY_MAINTENANCE:
    description: A vintage can be retired early, and does not come back.
    foreach: [node_loc, technology, year_vtg, year_act]
    where: has_capacity AND NOT first_period[year=year_act] AND year_vtg < year_act
    equations:
      - expression: CAP <= remaining_capacity * shift(CAP, year_act=1)
  OPERATION_CONSTRAINT:
    description: Yearly activity leaves time for the plant to be down.
    foreach: [node_loc, technology, year_vtg, year_act]
    where: has_capacity AND operation_factor != 0 AND operation_factor < 1
    equations:
      - expression: sum(ACT, over=[mode, time]) <= operation_factor * effective_capacity_factor[time='year'] * CAP
  MIN_UTILIZATION_CONSTRAINT:
    description: Capacity that is kept has to be used.
    foreach: [node_loc, technology, year_vtg, year_act]
    where: has_capacity AND min_utilization_factor != 0
    equations:
      - expression: sum(ACT, over=[mode, time]) >= min_utilization_factor * CAP

checks:
  capacity_has_lifetime:
    message: A technology with capacity needs a positive technical_lifetime in every model year in which it exists.
    foreach: [node_loc, technology, year_vtg]
    where: is_buildable AND technical_lifetime <= 0
  capacity_has_flows:
    message: >-
      These vintages can be built but have no row of input or output. If they are not meant to be, give them a
      bound_new_capacity_up of 0.
    errors: warn
    foreach: [node_loc, technology, year_vtg]
    where: is_buildable AND NOT any(has_flows, over=[year_act, mode, time]) AND NOT bound_new_capacity_up <= 0
  capacity_is_alive:
    message: >-
      An equation reads the capacity of these vintages although they are not alive, which makes it free. Look for a
      period in which the technology has no input or output, or for factors given past its lifetime.
    errors: warn
    foreach: [node_loc, technology, year_vtg, year_act]
    where: has_loose_capacity AND NOT fixed_capacity
  seasonal_operation_has_factors:
    message: >-
      These vintages run in slices and have an operation_factor below 1 but no capacity_factor, which forbids all their
      activity.
    errors: warn
    foreach: [node_loc, technology, year_vtg, year_act]
    where: >-
      has_capacity AND operation_factor > 0 AND operation_factor < 1 AND NOT any(capacity_factor, over=time)
      AND NOT map_tec_time[time='year']
  fixed_cost_has_capacity:
    message: >-
      These technologies have a fix_cost but no inv_cost or capacity bound anywhere, so they have no capacity and never
      pay it.
    errors: warn
    foreach: [technology]
    where: fix_cost != 0 AND NOT inv_tec
