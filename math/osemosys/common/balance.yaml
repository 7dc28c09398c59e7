# Demand, trade, and the balance of each fuel in each time slice and each year.

parameters:
  SpecifiedAnnualDemand:
    description: A year's demand that must be met slice by slice, along its profile.
    unit: fuel
    dims: [REGION, FUEL, YEAR]
    default: 0
  SpecifiedDemandProfile:
    description: The part of SpecifiedAnnualDemand that falls in a time slice.
    unit: share
    dims: [REGION, FUEL, TIMESLICE, YEAR]
    default: 0
  AccumulatedAnnualDemand:
    description: A year's demand that may be met at any time in it.
    unit: fuel
    dims: [REGION, FUEL, YEAR]
    default: 0
  TradeRoute:
    description: 1 if the balance of the first region counts its trade with the second.
    unit: switch
    dims: [REGION, _REGION, FUEL, YEAR]
    default: 0

variables:
  Trade:
    description: What the first region sends to the second in a time slice, at no cost or loss. Imports are negative.
    unit: fuel
    foreach: [REGION, _REGION, TIMESLICE, FUEL, YEAR]
    where: TradeRoute != 0 OR TradeRoute[REGION=_REGION, _REGION=REGION] != 0
    default: 0

global_expressions:
  Demand:
    description: The specified demand in a time slice.
    unit: fuel
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: SpecifiedAnnualDemand != 0
    default: 0
    equations:
      - expression: SpecifiedAnnualDemand * SpecifiedDemandProfile
  RateOfDemand:
    description: The pace of the specified demand.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: Demand AND YearSplit != 0
    default: 0
    equations:
      - expression: Demand / YearSplit
  TradeAnnual:
    description: What the first region sends to the second in a year, less what it gets back.
    unit: fuel
    foreach: [REGION, _REGION, FUEL, YEAR]
    where: any(Trade, over=TIMESLICE)
    default: 0
    equations:
      - expression: sum(Trade, over=TIMESLICE)

constraints:
  EBa10_EnergyBalanceEachTS4:
    description: One region's export is the other's import.
    foreach: [REGION, _REGION, TIMESLICE, FUEL, YEAR]
    where: TradeRoute != 0
    equations:
      - expression: Trade == -Trade[REGION=_REGION, _REGION=REGION]
  EBa11_EnergyBalanceEachTS5:
    description: In each time slice, production covers specified demand, use and net exports.
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: Production OR Use OR Demand OR any(TradeRoute != 0, over=_REGION)
    equations:
      - expression: Production >= Demand + Use + sum(Trade * TradeRoute, over=_REGION)
  EBb4_EnergyBalanceEachYear4:
    description: >-
      In each year, production covers accumulated demand, use and net exports. Specified demand is no part of it, so
      one output serves both kinds. Where there is no row, the balances of the time slices imply it.
    foreach: [REGION, FUEL, YEAR]
    where: AccumulatedAnnualDemand > 0 OR any(SpecifiedAnnualDemand * SpecifiedDemandProfile < 0, over=TIMESLICE)
    equations:
      - expression: >-
          ProductionAnnual >= UseAnnual + sum(TradeAnnual * TradeRoute, over=_REGION) + AccumulatedAnnualDemand

checks:
  one_way_trade_route:
    where: TradeRoute != 0 AND TradeRoute[REGION=_REGION, _REGION=REGION] == 0
    message: >-
      TradeRoute is given in one direction only. The first region then gets any amount for free, since the balance of
      the second never sees it. Give both directions.
    errors: warn
  demand_profile_is_not_whole:
    foreach: [REGION, FUEL, YEAR]
    where: SpecifiedAnnualDemand != 0 AND abs(sum(SpecifiedDemandProfile, over=TIMESLICE) - 1) > 0.01
    message: SpecifiedDemandProfile does not add up to 1, so the demand that is met is not SpecifiedAnnualDemand.
    show: ["sum(SpecifiedDemandProfile, over=TIMESLICE)"]
    errors: warn
