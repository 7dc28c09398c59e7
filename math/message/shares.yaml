# Shares of a technology's modes, and of groups of technologies in the flows of commodities.
functions:
  mode_share_applies:
    description: Whether a share of a mode has a row.
    arguments: [share]
    expression: share != 0 AND map_tec_act[node_loc=node_share] AND in_horizon(year_act)
  activity_over:
    description: The activity at the node of a share, added up over some dimensions.
    arguments: [summed]
    expression: sum(ACT[node_loc=node_share], over=summed)
  mapped_flows:
    description: >-
      The inputs and outputs that a mapping lists. A mode that is listed beside `all` counts once; a technology in two
      listed groups counts twice.
    arguments: [mapping]
    expression: >-
      handled(((mapping OR mapping[mode='all']) AND cat_tec),
      [node, type_tec, commodity, level, node_loc, technology, year_vtg, mode, time_act])[year=year_act]

parameters:
  share_mode_up:
    description: The greatest share of a mode in a technology's activity. 0 sets no limit.
    unit: 1
    dims: [shares, node_share, technology, mode, year_act, time]
    default: 0
  share_mode_lo:
    description: The least share of a mode in a technology's activity.
    unit: 1
    dims: [shares, node_share, technology, mode, year_act, time]
    default: 0
  share_commodity_up:
    description: The greatest ratio of two sums of flows. 0 sets no limit.
    unit: 1
    dims: [shares, node_share, year_act, time]
    default: 0
  share_commodity_lo:
    description: The least ratio of two sums of flows.
    unit: 1
    dims: [shares, node_share, year_act, time]
    default: 0

sets:
  map_shares_commodity_share:
    description: The flows above the line of a commodity share.
    dims: [shares, node_share, node, type_tec, mode, commodity, level]
  map_shares_commodity_total:
    description: The flows below the line of a commodity share.
    dims: [shares, node_share, node, type_tec, mode, commodity, level]

constraints:
  SHARE_CONSTRAINT_MODE_UP:
    description: A mode stays below its share.
    foreach: [shares, node_share, technology, mode, year_act, time]
    where: mode_share_applies(share_mode_up)
    equations:
      - expression: activity_over(year_vtg) <= share_mode_up * activity_over([year_vtg, mode])
  SHARE_CONSTRAINT_MODE_LO:
    description: A mode reaches its share.
    foreach: [shares, node_share, technology, mode, year_act, time]
    where: mode_share_applies(share_mode_lo)
    equations:
      - expression: activity_over(year_vtg) >= share_mode_lo * activity_over([year_vtg, mode])
  SHARE_CONSTRAINT_COMMODITY_UP:
    description: Some flows stay below a share of others.
    foreach: [shares, node_share, year_act, time]
    where: share_commodity_up != 0 AND in_horizon(year_act)
    equations:
      - expression: >-
          mapped_flows(map_shares_commodity_share) <= share_commodity_up * mapped_flows(map_shares_commodity_total)
  SHARE_CONSTRAINT_COMMODITY_LO:
    description: Some flows reach a share of others.
    foreach: [shares, node_share, year_act, time]
    where: share_commodity_lo != 0 AND in_horizon(year_act)
    equations:
      - expression: >-
          mapped_flows(map_shares_commodity_share) >= share_commodity_lo * mapped_flows(map_shares_commodity_total)

checks:
  upper_share_is_not_zero:
    message: An upper share of 0 sets no limit. Use a tiny share, or a bound on activity.
    errors: warn
    foreach: [shares, node_share, year_act]
    where: >-
      ((share_commodity_up AND share_commodity_up == 0) OR (share_mode_up AND share_mode_up == 0)) AND
      in_horizon(year_act)
