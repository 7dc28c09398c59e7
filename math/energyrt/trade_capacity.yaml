# The capacity of links between regions, and what trade over them costs. A link has one capacity for all its routes.
sets:
  mTradeSpan:
    description: The years in which a link can have capacity.
    dims: [trade, year]
  mTradeNew:
    description: The years in which a link can be built.
    dims: [trade, year]
  mTradeOlifeInf:
    description: Links that never wear out.
    dims: [trade]
  mTradeCapacityVariable:
    description: Links whose capacity the model chooses.
    dims: [trade]
  meqTradeCapFlow:
    description: Where capacity limits the flows of a link.
    dims: [trade, comm, year, slice]
  mTradeCapLo:
    description: Where capacity has a lower limit.
    dims: [trade, year]
  mTradeCapUp:
    description: Where capacity has an upper limit.
    dims: [trade, year]
  mTradeNewCapLo:
    description: Where building has a lower limit.
    dims: [trade, year]
  mTradeNewCapUp:
    description: Where building has an upper limit.
    dims: [trade, year]
  mTradeInv:
    description: Where a region's investment in a link is reported.
    dims: [trade, region, year]
  mTradeEac:
    description: Where a region pays annuities on a link.
    dims: [trade, region, year]
  mvTradeIrCost:
    description: Where the costs of trade between regions are added up.
    dims: [region, year]
  trade_in_service:
    description: Where a link built in `yearp` is within its life in `year`.
    dims: [trade, year, yearp]
    where: in_service(mTradeNew, pTradeOlife, mTradeOlifeInf)

parameters:
  pTradeCap2Act:
    description: What one unit of capacity can send in a year.
    unit: commodity / capacity
    dims: [trade]
    default: 1
  pTradeOlife:
    description: How long new capacity lasts.
    unit: year
    dims: [trade]
    default: 1
  pTradeStock:
    description: Inherited capacity that stands in a year.
    unit: capacity
    dims: [trade, year]
    default: 0
  pTradeCapLo:
    description: Least capacity.
    unit: capacity
    dims: [trade, year]
    default: 0
  pTradeCapUp:
    description: Greatest capacity.
    unit: capacity
    dims: [trade, year]
    default: 0
  pTradeNewCapLo:
    description: Least capacity built in each year of a period.
    unit: capacity / year
    dims: [trade, year]
    default: 0
  pTradeNewCapUp:
    description: Greatest capacity built in each year of a period.
    unit: capacity / year
    dims: [trade, year]
    default: 0
  pTradeInvcost:
    description: A region's part of the overnight cost of building. It is only reported; the objective reads pTradeEac.
    unit: currency / capacity
    dims: [trade, region, year]
    default: 0
  pTradeEac:
    description: The annuity that a region pays, in each year of its life, on capacity built in this year.
    unit: currency / capacity / year
    dims: [trade, region, year]
    default: 0
  pTradeFixom:
    description: Yearly cost of keeping capacity. Every region of the model pays it in full.
    unit: currency / capacity / year
    dims: [trade, year]
    default: 0
  pTradeIrCost:
    description: Price of what is sent, which `dst` pays to `src`.
    unit: currency / commodity
    dims: [trade, src, dst, year, slice]
    default: 0
  pTradeIrMarkup:
    description: Markup on that price, which `dst` also pays to `src`.
    unit: currency / commodity
    dims: [trade, src, dst, year, slice]
    default: 0

variables:
  vTradeCap:
    description: Capacity of a link.
    unit: capacity
    foreach: [trade, year]
    where: mTradeSpan
    bounds: {min: 0}
    default: 0
  vTradeNewCap:
    description: Capacity of a link built in each year of a period.
    unit: capacity / year
    foreach: [trade, year]
    where: mTradeNew
    bounds: {min: 0}
    default: 0

functions:
  route_payment:
    description: What `dst` pays to `src` for a year's flow over a link.
    expression: >-
      sum(
        pSliceWeight * (pTradeIrCost + pTradeIrMarkup) * vTradeIr, over=[comm, slice], where=mTradeComm AND mTradeSlice
      )

global_expressions:
  vTradeInv:
    description: A region's overnight investment in a link in each year of a period (eqTradeInv). For reports only.
    unit: currency / year
    foreach: [trade, region, year]
    where: mTradeInv
    default: 0
    equations:
      - expression: pTradeInvcost * vTradeNewCap
  vTradeEac:
    description: A region's annuities on all built capacity of a link that still stands (eqTradeEac).
    unit: currency / year
    foreach: [trade, region, year]
    where: mTradeEac
    default: 0
    equations:
      - expression: sum((pTradeEac * pPeriodLen * vTradeNewCap)[year=yearp], over=yearp, where=trade_in_service)
  vTradeIrCost:
    description: >-
      What trade with other regions costs a region (eqCostIrTrade): the fixed costs of all links, whether they reach it
      or not, its annuities, and its payments less its receipts.
    unit: currency / year
    foreach: [region, year]
    where: mvTradeIrCost
    default: 0
    equations:
      - expression: >-
          sum(pTradeFixom * if(mTradeCapacityVariable, vTradeCap, pTradeStock), over=trade, where=mTradeSpan)
          + sum(vTradeEac, over=trade, where=mTradeEac)
          + sum(
            entering(route_payment(), mTradeRoutes) - leaving(route_payment(), mTradeRoutes),
            over=trade, where=any(mTradeRoutes, over=[src, dst])
          )

constraints:
  eqTradeCapFlow:
    description: All routes of a link, in both directions, share its capacity. Flows count before losses.
    foreach: [trade, comm, year, slice]
    where: meqTradeCapFlow
    equations:
      - expression: sum(vTradeIr, over=[src, dst], where=mvTradeIr) <= pTradeCap2Act * pSliceShare * vTradeCap
  eqTradeCap:
    description: Capacity is the stock and all that was built and is within its life.
    foreach: [trade, year]
    where: mTradeSpan
    equations:
      - expression: >-
          vTradeCap == pTradeStock + sum((pPeriodLen * vTradeNewCap)[year=yearp], over=yearp, where=trade_in_service)
  eqTradeCapLo:
    description: Capacity reaches its lower limit.
    foreach: [trade, year]
    where: mTradeCapLo AND vTradeCap
    equations:
      - expression: vTradeCap >= pTradeCapLo
  eqTradeCapUp:
    description: Capacity stays within its upper limit.
    foreach: [trade, year]
    where: mTradeCapUp
    equations:
      - expression: vTradeCap <= pTradeCapUp
  eqTradeNewCapLo:
    description: Building reaches its lower limit.
    foreach: [trade, year]
    where: mTradeNewCapLo AND vTradeNewCap
    equations:
      - expression: vTradeNewCap >= pTradeNewCapLo
  eqTradeNewCapUp:
    description: Building stays within its upper limit.
    foreach: [trade, year]
    where: mTradeNewCapUp
    equations:
      - expression: vTradeNewCap <= pTradeNewCapUp
