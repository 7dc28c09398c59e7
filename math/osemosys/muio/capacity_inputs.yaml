# Commodities that building or keeping capacity takes, such as steel or land.

parameters:
  InputToNewCapacityRatio:
    description: What building capacity takes of a commodity.
    unit: fuel/capacity
    dims: [REGION, TECHNOLOGY, COMMODITY, YEAR]
    default: 0
  InputToTotalCapacityRatio:
    description: What standing capacity takes of a commodity in a year.
    unit: fuel/(capacity·year)
    dims: [REGION, TECHNOLOGY, COMMODITY, YEAR]
    default: 0

global_expressions:
  InputToNewCapacity:
    description: What a year's building takes of a commodity.
    unit: fuel
    foreach: [REGION, TECHNOLOGY, COMMODITY, YEAR]
    where: InputToNewCapacityRatio != 0
    default: 0
    equations:
      - expression: InputToNewCapacityRatio * NewCapacity
  InputToTotalCapacity:
    description: What all standing capacity takes of a commodity in a year.
    unit: fuel
    foreach: [REGION, TECHNOLOGY, COMMODITY, YEAR]
    where: InputToTotalCapacityRatio != 0
    default: 0
    equations:
      - expression: InputToTotalCapacityRatio * TotalCapacityAnnual

constraints:
  EBb4_EnergyBalanceEachYear4_ICR:
    description: In each year, production also covers what capacity takes.
    foreach: [REGION, COMMODITY, YEAR]
    where: any(InputToNewCapacity OR InputToTotalCapacity, over=TECHNOLOGY)
    equations:
      - expression: >-
          ProductionAnnual >= UseAnnual + sum(TradeAnnual * TradeRoute, over=_REGION) + AccumulatedAnnualDemand
          + sum(InputToNewCapacity + InputToTotalCapacity, over=TECHNOLOGY)

report:
  production.parts.Taken by capacity: -InputToNewCapacity - InputToTotalCapacity
