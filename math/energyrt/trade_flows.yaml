# Flows between regions, from `src` to `dst`, and the side flows that they cause at either end.
sets:
  mTradeComm:
    description: The commodity that each link carries.
    dims: [trade, comm]
  mTradeRoutes:
    description: The routes of a link, one for each direction.
    dims: [trade, src, dst]
  mTradeSlice:
    description: The slices in which a link runs.
    dims: [trade, slice]
  mvTradeIr:
    description: Where a commodity can flow between regions.
    dims: [trade, comm, src, dst, year, slice]
  meqTradeFlowLo:
    description: Where a flow has a lower limit.
    dims: [trade, comm, src, dst, year, slice]
  meqTradeFlowUp:
    description: Where a flow has an upper limit.
    dims: [trade, comm, src, dst, year, slice]
  mvTradeIrAInp:
    description: Where a link has an auxiliary input.
    dims: [trade, comm, region, year, slice]
  mTradeIrCsrc2Ainp:
    description: Auxiliary inputs taken at the start of a route.
    dims: [trade, comm, src, dst, year, slice]
  mTradeIrCdst2Ainp:
    description: Auxiliary inputs taken at the end of a route.
    dims: [trade, comm, src, dst, year, slice]
  mvTradeIrAOut:
    description: Where a link has an auxiliary output.
    dims: [trade, comm, region, year, slice]
  mTradeIrCsrc2Aout:
    description: Auxiliary outputs given at the start of a route.
    dims: [trade, comm, src, dst, year, slice]
  mTradeIrCdst2Aout:
    description: Auxiliary outputs given at the end of a route.
    dims: [trade, comm, src, dst, year, slice]

parameters:
  pTradeIrEff:
    description: The part of what is sent that arrives.
    unit: fraction
    dims: [trade, src, dst, year, slice]
    default: 1
  pTradeIrLo:
    description: Least amount sent.
    unit: commodity
    dims: [trade, src, dst, year, slice]
    default: 0
  pTradeIrUp:
    description: Greatest amount sent.
    unit: commodity
    dims: [trade, src, dst, year, slice]
    default: 0
  pTradeIrCsrc2Ainp:
    description: Auxiliary input in `src` for each unit sent.
    unit: commodity / commodity
    dims: [trade, comm, src, dst, year, slice]
    default: 0
  pTradeIrCdst2Ainp:
    description: Auxiliary input in `dst` for each unit sent.
    unit: commodity / commodity
    dims: [trade, comm, src, dst, year, slice]
    default: 0
  pTradeIrCsrc2Aout:
    description: Auxiliary output in `src` for each unit sent.
    unit: commodity / commodity
    dims: [trade, comm, src, dst, year, slice]
    default: 0
  pTradeIrCdst2Aout:
    description: Auxiliary output in `dst` for each unit sent.
    unit: commodity / commodity
    dims: [trade, comm, src, dst, year, slice]
    default: 0

variables:
  vTradeIr:
    description: Amount sent from one region to another, before losses.
    unit: commodity
    foreach: [trade, comm, src, dst, year, slice]
    where: mvTradeIr
    bounds: {min: 0}
    default: 0

functions:
  leaving:
    description: Sums `term` over the routes that leave `region` and are among `routes`.
    arguments: [term, routes]
    expression: sum(term[src=region], over=dst, where=routes[src=region])
  entering:
    description: Sums `term` over the routes that enter `region` and are among `routes`.
    arguments: [term, routes]
    expression: sum(term[dst=region], over=src, where=routes[dst=region])
  carried:
    description: All that a link sends along a route.
    expression: sum(vTradeIr, over=comm, where=mTradeComm)

global_expressions:
  vTradeIrAInp:
    description: An auxiliary input to a link in one region (eqTradeIrAInp).
    unit: commodity
    foreach: [trade, comm, region, year, slice]
    where: mvTradeIrAInp
    default: 0
    equations:
      - expression: >-
          leaving(pTradeIrCsrc2Ainp * carried(), mTradeIrCsrc2Ainp)
          + entering(pTradeIrCdst2Ainp * carried(), mTradeIrCdst2Ainp)
  vTradeIrAOut:
    description: An auxiliary output of a link in one region (eqTradeIrAOut).
    unit: commodity
    foreach: [trade, comm, region, year, slice]
    where: mvTradeIrAOut
    default: 0
    equations:
      - expression: >-
          leaving(pTradeIrCsrc2Aout * carried(), mTradeIrCsrc2Aout)
          + entering(pTradeIrCdst2Aout * carried(), mTradeIrCdst2Aout)

constraints:
  eqTradeFlowLo:
    description: A flow between regions reaches its lower limit.
    foreach: [trade, comm, src, dst, year, slice]
    where: meqTradeFlowLo AND vTradeIr
    equations:
      - expression: vTradeIr >= pTradeIrLo
  eqTradeFlowUp:
    description: A flow between regions stays within its upper limit.
    foreach: [trade, comm, src, dst, year, slice]
    where: meqTradeFlowUp
    equations:
      - expression: vTradeIr <= pTradeIrUp
