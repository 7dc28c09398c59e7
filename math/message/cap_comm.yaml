# Commodities that capacity takes and delivers as it is built, kept and retired, as `extra_math: [cap_comm]`.
# MESSAGEix has these flows in its development version after 3.11.1, where `solve(cap_comm=True)` switches them on.
functions:
  net_flow:
    description: What a unit of capacity delivers to `node`, less what it takes from there, times an amount of capacity.
    arguments: [delivered, taken, amount]
    expression: >-
      sum(delivered[node_dest=node] * amount, over=[node_loc, technology, year_vtg])
      - sum(taken[node_origin=node] * amount, over=[node_loc, technology, year_vtg])
  kept_capacity:
    description: CAP where the vintage is alive, and else 0.
    expression: if(has_capacity, CAP)

parameters:
  input_cap:
    description: What a unit of capacity takes in each year in which it is kept.
    unit: commodity/capacity
    dims: [node_loc, technology, year_vtg, year_act, node_origin, commodity, level, time]
    default: 0
  output_cap:
    description: What a unit of capacity delivers in each year in which it is kept.
    unit: commodity/capacity
    dims: [node_loc, technology, year_vtg, year_act, node_dest, commodity, level, time]
    default: 0
  input_cap_new:
    description: What it takes to build a unit of capacity.
    unit: commodity * year/capacity
    dims: [node_loc, technology, year_vtg, node_origin, commodity, level, time]
    default: 0
  output_cap_new:
    description: What building a unit of capacity delivers.
    unit: commodity * year/capacity
    dims: [node_loc, technology, year_vtg, node_dest, commodity, level, time]
    default: 0
  input_cap_ret:
    description: What it takes to retire a unit of capacity.
    unit: commodity * year/capacity
    dims: [node_loc, technology, year_vtg, node_origin, commodity, level, time]
    default: 0
  output_cap_ret:
    description: What retiring a unit of capacity delivers.
    unit: commodity * year/capacity
    dims: [node_loc, technology, year_vtg, node_dest, commodity, level, time]
    default: 0
  remaining_capacity_extended:
    description: >-
      The share of a period that a historical vintage lives through, in history too. It is 0 in a period for which the
      technology has no technical_lifetime.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
    where: >-
      historical[year=year_vtg] AND technical_lifetime > 0 AND technical_lifetime[year_vtg=year_act] > 0
      AND year_vtg <= year_act AND duration_period_sum < technical_lifetime
    equations:
      - expression: min(1, (technical_lifetime - duration_period_sum) / duration_period[year=year_act])
  historical_retirement:
    description: >-
      The share of a historical vintage that counts as retired in the first model period: the part of that period
      which it does not live through or, if it is gone by then, the part of the period before which it did.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
    where: inv_tec AND first_period[year=year_act] AND shift(remaining_capacity_extended, year_act=1) > 0
    equations:
      - expression: >-
          if(remaining_capacity_extended > 0, 1 - remaining_capacity_extended,
          shift(remaining_capacity_extended, year_act=1))

sets:
  has_capacity_flows:
    description: Where and when living or new capacity takes or delivers a commodity.
    dims: [node, commodity, level, year, time]
    where: >-
      (((input_cap != 0)[node_origin=node] OR (output_cap != 0)[node_dest=node]) AND has_capacity)[year_act=year]
      OR (((input_cap_new != 0)[node_origin=node] OR (output_cap_new != 0)[node_dest=node])
      AND is_buildable)[year_vtg=year]
      OR (((input_cap_ret != 0)[node_origin=node] OR (output_cap_ret != 0)[node_dest=node])
      AND (retired_capacity OR historical_retirement * historical_new_capacity != 0))[year_act=year]

global_expressions:
  retired_capacity:
    description: Capacity of a vintage that is retired in each year of a period after the first.
    unit: capacity/year
    foreach: [node_loc, technology, year_vtg, year_act]
    default: 0
    where: in_horizon(year_act) AND shift(has_capacity, year_act=1)
    equations:
      - expression: (shift(kept_capacity(), year_act=1) - kept_capacity()) / duration_period[year=year_act]
  capacity_flows:
    description: >-
      What capacity delivers, less what it takes. As in MESSAGEix, the historical capacity that is retired is read at
      the node of the flow, and not at that of the technology.
    unit: commodity
    foreach: [node, commodity, level, year, time]
    default: 0
    where: map_commodity AND model_horizon
    equations:
      - expression: >-
          (net_flow(output_cap, input_cap, kept_capacity())
          + net_flow(output_cap_new, input_cap_new, if(is_buildable AND year_vtg == year_act, CAP_NEW))
          + net_flow(output_cap_ret, input_cap_ret,
          retired_capacity + historical_retirement * historical_new_capacity[node_loc=node]))[year_act=year]
  COMMODITY_BALANCE:
    equations:
      - expression: commodity_surplus() + capacity_flows

constraints:
  END_OF_LIFETIME_CAPACITY:
    description: A vintage that is not alive has no capacity, even where an equation reads it.
    foreach: [node_loc, technology, year_vtg, year_act]
    where: >-
      has_loose_capacity AND inv_tec AND map_tec[year_act=year_vtg] AND year_vtg < year_act
      AND NOT first_period[year=year_act]
    equations:
      - expression: CAP <= 0

checks:
  capacity_flows_have_balance:
    message: >-
      Capacity takes or delivers these commodities, but they have no balance, so those flows are ignored. A commodity
      has one where it has a row of demand, input or output, unless it is on a resource, renewable or storage level.
    errors: warn
    foreach: [node, commodity, level]
    where: has_capacity_flows AND NOT COMMODITY_BALANCE
