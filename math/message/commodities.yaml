# Supply and demand of each commodity, and stocks that carry it from one period to the next.
functions:
  commodity_surplus:
    description: What activities, stocks and land deliver to `node` in `year` and `time`, less use and demand.
    expression: >-
      sum(produced(), over=[node_loc, technology, year_vtg, mode, time_act])
      - sum(consumed(), over=[node_loc, technology, year_vtg, mode, time_act])
      + STOCK_CHG + sum((land_output - land_input) * LAND, over=land_scenario) - demand

parameters:
  demand:
    description: The yearly amount that has to be supplied in a slice.
    unit: commodity
    dims: [node, commodity, level, year, time]
    default: 0
  commodity_stock:
    description: An addition to a stock from outside the model.
    unit: commodity * year
    dims: [node, commodity, level, year]
    default: 0
  fixed_stock:
    description: The value at which STOCK is fixed.
    unit: commodity * year
    dims: [node, commodity, level, year]

sets:
  balance_equality:
    description: Commodities of which no surplus may be left.
    dims: [commodity, level]
  level_stocks:
    description: Levels at which commodities can be kept from one period to the next.
    dims: [level]
  map_commodity:
    description: Where and when a commodity is demanded, taken or delivered.
    dims: [node, commodity, level, year, time]
    where: >-
      demand OR any(input, over=[node_loc, technology, year_vtg, mode, time])[node_origin=node, year_act=year,
      time_origin=time]
      OR any(output, over=[node_loc, technology, year_vtg, mode, time])[node_dest=node, year_act=year, time_dest=time]
  map_stocks:
    description: Stocks. They are at the nodes of the technologies that fill or draw on them.
    dims: [node, commodity, level, year]
    where: model_horizon AND ((level_stocks AND input) OR (level_stocks AND output))[node_loc=node, year_act=year]

variables:
  STOCK:
    description: The stock at the start of a period. The horizon starts and ends without any.
    unit: commodity * year
    foreach: [node, commodity, level, year]
    default: 0
    where: model_horizon AND NOT first_period AND level_stocks AND (map_stocks OR shift(map_stocks, year=1))
    bounds:
      min: if(fixed_stock, fixed_stock, 0)
      max: if(fixed_stock, fixed_stock, inf)
  STOCK_CHG:
    description: The yearly withdrawal from a stock; negative when it is filled.
    unit: commodity
    foreach: [node, commodity, level, year, time]
    default: 0
    where: map_stocks AND map_commodity

global_expressions:
  COMMODITY_BALANCE:
    description: Supply less use and demand. Resource, renewable and storage levels have equations of their own.
    unit: commodity
    foreach: [node, commodity, level, year, time]
    default: 0
    where: map_commodity AND model_horizon AND NOT level_resource AND NOT level_renewable AND NOT level_storage
    equations:
      - expression: commodity_surplus()

constraints:
  COMMODITY_BALANCE_GT:
    description: Supply covers use and demand.
    foreach: [node, commodity, level, year, time]
    where: COMMODITY_BALANCE
    equations:
      - expression: COMMODITY_BALANCE >= 0
  COMMODITY_BALANCE_LT:
    description: Supply leaves no surplus.
    foreach: [node, commodity, level, year, time]
    where: COMMODITY_BALANCE AND balance_equality
    equations:
      - expression: COMMODITY_BALANCE <= 0
  STOCKS_BALANCE:
    description: What is not withdrawn from a stock is there in the next period.
    foreach: [node, commodity, level, year]
    where: map_stocks
    equations:
      - expression: STOCK + commodity_stock == duration_period * sum(STOCK_CHG, over=time) + shift(STOCK, year=-1)

checks:
  demand_has_balance:
    message: Resource, renewable and storage levels have no commodity balance, so this demand is ignored.
    errors: warn
    foreach: [node, commodity, level, year, time]
    where: demand != 0 AND model_horizon AND (level_resource OR level_renewable OR level_storage)
