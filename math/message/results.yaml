# Prices and totals that are worked out from a solution.
functions:
  traded_value:
    description: The value, at the prices of other nodes, of a flow between them and the technologies at `node_loc`.
    arguments: [flow]
    expression: >-
      sum(flow * PRICE_COMMODITY, over=[node, technology, year_vtg, mode, commodity, level, time, time_act],
      where=node != node_loc AND COMMODITY_BALANCE)

postprocessed:
  PRICE_COMMODITY:
    description: The cost of one more unit of demand, not discounted.
    unit: cost/commodity
    foreach: [node, commodity, level, year, time]
    where: COMMODITY_BALANCE
    equations:
      - expression: (dual(COMMODITY_BALANCE_GT) + dual(COMMODITY_BALANCE_LT)) / df_period
  PRICE_EMISSION:
    description: >-
      The cost of one more unit of emission through bounds and taxes at the node, not discounted. It is absent where it
      is 0.
    unit: cost/emission
    foreach: [node, type_emission, type_tec, year]
    where: cat_emission AND EMISS AND sum(dual(EMISSION_EQUIVALENCE), over=emission, where=cat_emission) != 0
    equations:
      - expression: >-
          max(dual(EMISSION_EQUIVALENCE) / effective_emission_scaling, over=emission, where=cat_emission) / df_period
  emission_bound_marginal:
    description: >-
      The marginal of EMISSION_CONSTRAINT as MESSAGEix reports it: the dual for each year of the group of periods, at
      the value of money in the first of them. It is 0 or negative.
    unit: cost/emission
    foreach: [node, type_emission, type_tec, type_year]
    where: bound_emission
    equations:
      - expression: >-
          if(any(year_group AND model_horizon, over=year),
          dual(EMISSION_CONSTRAINT) / sum(duration_period, over=year, where=year_group AND model_horizon)
          * sum(duration_period * df_year / df_period, over=year,
          where=model_horizon AND year == min(year, over=year, where=year_group)), 0)
  DEMAND:
    description: The demand that was met.
    unit: commodity
    foreach: [node, commodity, level, year, time]
    default: 0
    where: model_horizon AND demand
    equations:
      - expression: demand
  COST_NODAL_NET:
    description: >-
      COST_NODAL with purchases from other nodes, less sales to them and the taxes on the node's own emissions.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: >-
          COST_NODAL + (traded_value(consumed()) - traded_value(produced()))[node_loc=node]
          - sum(effective_emission_scaling * tax_emission[node=node_parent] * EMISS,
          over=[node_parent, type_emission, emission, type_tec, type_year], where=map_node AND year_group)
  installed_capacity:
    description: The capacity of all living vintages.
    unit: capacity
    foreach: [node_loc, technology, year_act]
    default: 0
    where: has_capacity
    equations:
      - expression: total_capacity()
