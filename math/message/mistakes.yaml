# Warnings for data that is valid and almost surely not what was meant. None of them changes a number.

functions:
  is_delivered:
    description: Whether a technology, land or a stock puts a commodity on a level at a node, in any year.
    expression: >-
      any(output > 0, over=[node_loc, technology, year_vtg, year_act, mode, time, time_dest])[node_dest=node]
      OR any(input < 0, over=[node_loc, technology, year_vtg, year_act, mode, time, time_origin])[node_origin=node]
      OR any(land_output > 0, over=[land_scenario, year, time]) OR any(demand < 0, over=[year, time]) OR level_stocks

checks:
  rate_in_per_cent:
    where: interestrate >= 1
    message: This `interestrate` is 100 % or more, so it looks like a percentage. Write 5 % as 0.05.
    show: [interestrate]
    errors: warn
  growth_in_per_cent:
    where: growth_activity_up >= 2 OR growth_activity_lo < -1
    message: This yearly rate of growth or decline looks like a percentage. Write 5 % as 0.05.
    show: [growth_activity_up, growth_activity_lo]
    errors: warn
  capacity_growth_in_per_cent:
    where: growth_new_capacity_up >= 2 OR growth_new_capacity_lo < -1
    message: This yearly rate of growth or decline looks like a percentage. Write 5 % as 0.05.
    show: [growth_new_capacity_up, growth_new_capacity_lo]
    errors: warn
  capacity_factor_in_per_cent:
    where: capacity_factor > 10 AND capacity_factor <= 100
    message: This `capacity_factor` is far above 1, so it looks like a percentage. Write 80 % as 0.8.
    show: [capacity_factor]
    errors: warn
  share_in_per_cent:
    where: operation_factor >= 2 OR min_utilization_factor >= 2
    message: This share is far above 1, so it looks like a percentage. Write 90 % as 0.9.
    show: [operation_factor, min_utilization_factor]
    errors: warn
  target_in_per_cent:
    where: share_commodity_lo >= 2 OR share_commodity_up >= 2
    message: This share of a commodity is far above 1, so it looks like a percentage. Write 30 % as 0.3.
    show: [share_commodity_lo, share_commodity_up]
    errors: warn
  efficiency_in_per_cent:
    where: >-
      output > 10 AND output <= 100
      AND sum(input, over=[node_origin, commodity, level, time_origin]) == 1
      AND sum(output != 0, over=[node_dest, commodity, level, time_dest]) == 1
    message: >-
      This technology gives out over ten times what it takes in, so its `output` looks like an efficiency in per cent.
      Write 40 % as 0.4.
    show: [output]
    errors: warn
  demand_without_supply:
    where: >-
      any(demand > 0 AND model_horizon, over=[year, time]) AND NOT is_delivered()
      AND NOT (level_resource OR level_renewable OR level_storage)
    message: >-
      There is a `demand` for a commodity that no technology has an `output` of, at this level and node. Check the
      spelling of all three.
    errors: warn
  input_without_supply:
    where: >-
      any(input > 0 AND in_horizon(year_act), over=[node_loc, year_vtg, year_act, mode, time, time_origin])
      AND inv_tec AND NOT (level_resource OR level_renewable OR level_storage) AND NOT is_delivered()[node=node_origin]
    message: A technology has an `input` that nothing has an `output` of, at this level and node, so it cannot run.
    errors: warn
  technology_without_flows:
    where: >-
      any(inv_cost > 0, over=[node_loc, year_vtg]) AND NOT any(map_tec, over=[node_loc, year_act])
    message: This technology has an `inv_cost`, but no `input` or `output`, so it is left out.
    errors: warn
  one_sided_storage:
    where: >-
      is_reservoir AND NOT (
        any(output != 0, over=[node_loc, technology, year_vtg, year_act, mode, node_dest, time, time_dest])
        AND any(input != 0, over=[node_loc, technology, year_vtg, year_act, mode, node_origin, time, time_origin])
      )
    message: Storage needs a technology with an `output` to its level, to charge it, and one with an `input` from there.
    errors: warn
  negative_input:
    where: >-
      input < 0 AND NOT any(input > 0, over=[node_origin, commodity, level, time_origin])
      AND any(output > 0, over=[node_dest, commodity, level, time_dest])
    message: This technology's only `input` is negative, so it produces its own fuel. An `input` is a positive number.
    show: [input]
    errors: warn
  no_first_model_year:
    where: >-
      (historical_new_capacity > 0 AND NOT any(named_first, over=year))
      OR (historical_activity > 0 AND NOT any(named_first, over=year))
    message: >-
      There is historical data, but `cat_year` names no `firstmodelyear`. So every year is optimised, and none is
      history.
    errors: warn
  limits_clash:
    where: >-
      (bound_activity_lo > 0 AND bound_activity_lo > 1.000001 * bound_activity_up AND in_horizon(year_act))
      OR (bound_new_capacity_lo > 0 AND bound_new_capacity_lo > 1.000001 * bound_new_capacity_up
        AND in_horizon(year_vtg))
      OR (bound_total_capacity_lo > 0 AND bound_total_capacity_lo > 1.000001 * bound_total_capacity_up
        AND in_horizon(year_act))
    message: The lower bound is above the upper bound, so both cannot hold.
    show:
      - bound_activity_lo
      - bound_activity_up
      - bound_new_capacity_lo
      - bound_new_capacity_up
      - bound_total_capacity_lo
      - bound_total_capacity_up
    errors: warn
