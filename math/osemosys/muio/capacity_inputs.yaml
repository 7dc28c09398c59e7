# Commodities that building or keeping capacity takes, such as steel or land.

parameters:
  InputToNewCapacityRatio:
    description: What building capacity takes of a commodity.
    unit: fuel/capacity
    dims: [REGION, TECHNOLOGY, FUEL, YEAR]
    default: 0
  InputToTotalCapacityRatio:
    description: What standing capacity takes of a commodity in a year.
    unit: fuel/(capacity·year)
    dims: [REGION, TECHNOLOGY, FUEL, YEAR]
    default: 0

functions:
  yearly_fuel_dual:
    description: The duals of a commodity's balances over the year, without and with what capacity takes.
    expression: dual(EBb4_EnergyBalanceEachYear4) + dual(EBb4_EnergyBalanceEachYear4_ICR)

global_expressions:
  InputToNewCapacity:
    description: What a year's building takes of a commodity.
    unit: fuel
    foreach: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: InputToNewCapacityRatio != 0
    default: 0
    equations:
      - expression: InputToNewCapacityRatio * NewCapacity
  InputToTotalCapacity:
    description: What all standing capacity takes of a commodity in a year.
    unit: fuel
    foreach: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: InputToTotalCapacityRatio != 0
    default: 0
    equations:
      - expression: InputToTotalCapacityRatio * TotalCapacityAnnual

constraints:
  EBb4_EnergyBalanceEachYear4_ICR:
    description: In each year, production also covers what capacity takes.
    foreach: [REGION, FUEL, YEAR]
    where: any(InputToNewCapacity OR InputToTotalCapacity, over=TECHNOLOGY)
    equations:
      - expression: >-
          ProductionAnnual >= UseAnnual + sum(TradeAnnual * TradeRoute, over=_REGION) + AccumulatedAnnualDemand
          + sum(InputToNewCapacity + InputToTotalCapacity, over=TECHNOLOGY)
  InputToNewCapacityNotNegative:
    description: Building yields no commodity.
    foreach: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: InputToNewCapacityRatio < 0
    equations:
      - expression: InputToNewCapacity >= 0
  InputToTotalCapacityNotNegative:
    description: Standing capacity yields no commodity.
    foreach: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: InputToTotalCapacityRatio < 0
    equations:
      - expression: InputToTotalCapacity >= 0

report:
  production.parts.Taken by capacity: -InputToNewCapacity - InputToTotalCapacity
