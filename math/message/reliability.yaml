# Firm capacity and flexibility, with ratings that fall as a technology's market share grows.
functions:
  runs_in_slice:
    description: Whether a vintage at `node` can run in `year_act` and `time`.
    expression: (map_tec_lifetime AND map_tec_time)[node_loc=node] AND in_horizon(year_act)

parameters:
  peak_load_factor:
    description: The reliable supply that is needed for each unit of use.
    unit: 1
    dims: [node, commodity, level, year, time]
    default: 0
  rating_bin:
    description: The share of a commodity's use that fits into a rating.
    unit: 1
    dims: [node, technology, year_act, commodity, level, time, rating]
    default: 0
  reliability_factor:
    description: The part of capacity (rating `firm`) or of rated activity that counts as reliable.
    unit: 1
    dims: [node, technology, year_act, commodity, level, time, rating]
    default: 0
  flexibility_factor:
    description: The flexibility that a unit of flow offers, or needs if it is negative.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act, mode, commodity, level, time, rating]
    default: 0

sets:
  needs_flexibility:
    description: >-
      Where flexibility is balanced: the factors there do not add up to 0.
    dims: [node, commodity, level, year, time]
    where: >-
      model_horizon AND any(flexibility_factor, over=[technology, year_vtg, mode, rating])[node_loc=node, year_act=year]
      AND sum(flexibility_factor, over=[technology, year_vtg, mode, rating])[node_loc=node, year_act=year] != 0
  is_firm:
    description: The technologies whose capacity counts as reliable.
    dims: [node, technology, commodity, level, year, time]
    where: model_horizon AND inv_tec AND reliability_factor[year_act=year, rating=firm] != 0
  counts_as_firm_elsewhere:
    description: >-
      Vintages that deliver firm output from another node. Their capacity is read at the node that receives it.
    dims: [node_loc, technology, year_vtg, year_act]
    where: >-
      (is_firm[node=node_dest, year=year_act, time=time_dest] AND output != 0 AND node_loc != node_dest AND
      map_tec_lifetime
      AND effective_capacity_factor[node_loc=node_dest, time=time_dest] != 0)[node_loc=node_origin, node_dest=node_loc]

variables:
  COMMODITY_USE:
    description: What technologies take of a commodity. It has no slice, so it must be the same in all that define it.
    unit: commodity
    foreach: [node, commodity, level, year]
    default: 0
    where: model_horizon AND (peak_load_factor != 0 OR needs_flexibility OR rating_bin[year_act=year] != 0)
  ACT_RATING:
    description: The part of a vintage's flow that falls into a rating.
    unit: commodity
    foreach: [node, technology, year_vtg, year_act, commodity, level, time, rating]
    default: 0
    where: >-
      runs_in_slice() AND (rating_bin != 0 OR (reliability_factor != 0 AND rating != 'firm')
      OR (flexibility_factor[node_loc=node] != 0 AND rating != 'unrated'))
    bounds: {min: 0}
  CAP_FIRM:
    description: The output that a technology's capacity can be relied on to give.
    unit: commodity
    foreach: [node, technology, commodity, level, year]
    default: 0
    where: is_firm
    bounds: {min: 0}

constraints:
  COMMODITY_USE_LEVEL:
    description: Use is the input to all technologies. Demand is not part of it.
    foreach: [node, commodity, level, year, time]
    where: (model_horizon AND peak_load_factor != 0) OR needs_flexibility
    equations:
      - expression: COMMODITY_USE == sum(consumed(), over=[node_loc, technology, year_vtg, mode, time_act])
  ACTIVITY_BY_RATING:
    description: A rating holds no more than its share of the use.
    foreach: [node, technology, year_act, commodity, level, time, rating]
    where: in_horizon(year_act) AND rating_bin != 0
    equations:
      - expression: sum(ACT_RATING, over=year_vtg) <= rating_bin * COMMODITY_USE[year=year_act]
  ACTIVITY_RATING_TOTAL:
    description: The ratings share out the whole flow of a vintage.
    foreach: [node, technology, year_vtg, year_act, commodity, level, time]
    where: runs_in_slice() AND rating_bin != 0
    equations:
      - expression: >-
          sum(ACT_RATING, over=rating, where=rating_bin != 0) == handled(1, [node_loc, mode, time_act])[year=year_act]
  FIRM_CAPACITY_PROVISION:
    description: Firm capacity is the output at full load, counted once for each mode.
    foreach: [node, technology, commodity, level, year, time]
    where: is_firm
    equations:
      - expression: >-
          CAP_FIRM == duration_time * sum(
          sum(output, over=[node_loc, mode, time], where=map_tec_lifetime)[node_dest=node, time_dest=time]
          * (effective_capacity_factor * CAP)[node_loc=node], over=year_vtg)[year_act=year]
  SYSTEM_RELIABILITY_CONSTRAINT:
    description: Firm capacity and rated activity, the latter once for each mode, cover the peak.
    foreach: [node, commodity, level, year, time]
    where: model_horizon AND peak_load_factor != 0
    equations:
      - expression: >-
          sum(reliability_factor[year_act=year, rating=firm] * CAP_FIRM, over=technology)
          + sum(reliability_factor * ACT_RATING, over=[technology, year_vtg, mode, rating],
          where=rating != 'firm' AND map_tec_mode[node_loc=node])[year_act=year]
          >= peak_load_factor * COMMODITY_USE
  SYSTEM_FLEXIBILITY_CONSTRAINT:
    description: The flexibility on offer covers what is needed.
    foreach: [node, commodity, level, year, time]
    where: needs_flexibility
    equations:
      - expression: >-
          handled(flexibility_factor[node_loc=node, year_act=year, rating=unrated], [node_loc, technology, year_vtg,
          mode, time_act])
          + sum(flexibility_factor[node_loc=node] * ACT_RATING, over=[technology, year_vtg, mode, rating],
          where=rating != 'unrated' AND map_tec_mode[node_loc=node])[year_act=year]
          >= 0

checks:
  rating_bins_hold_everything:
    message: >-
      The rating_bin values of a technology with a rated reliability_factor or flexibility_factor must add up to 1 or
      more.
    foreach: [node, technology, year_act, commodity, level, time]
    where: >-
      ((reliability_factor != 0 AND rating != 'firm') OR (flexibility_factor[node_loc=node] != 0 AND rating !=
      'unrated'))
      AND sum(rating_bin, over=rating) < 1 - 1e-6
    show: ['sum(rating_bin, over=rating)']
