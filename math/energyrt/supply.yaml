# Domestic supply of commodities, and the reserves that it draws on.
sets:
  mSupComm:
    description: The commodity of each supply.
    dims: [sup, comm]
  mSupAva:
    description: Where a supply is on offer.
    dims: [sup, comm, region, year, slice]
  meqSupAvaLo:
    description: Where supply has a lower limit.
    dims: [sup, comm, region, year, slice]
  mSupAvaUp:
    description: Where supply has an upper limit.
    dims: [sup, comm, region, year, slice]
  mvSupReserve:
    description: Where supply is added up over the horizon.
    dims: [sup, comm, region]
  meqSupReserveLo:
    description: Where supply over the horizon has a lower limit.
    dims: [sup, comm, region]
  mSupReserveUp:
    description: Where the reserve is finite.
    dims: [sup, comm, region]
  mvSupCost:
    description: Where supply is paid for.
    dims: [sup, region, year]
  mSupWeatherLo:
    description: Weather profiles that scale pSupAvaLo.
    dims: [weather, sup]
  mSupWeatherUp:
    description: Weather profiles that scale pSupAvaUp.
    dims: [weather, sup]

parameters:
  pSupCost:
    description: Price of a supply.
    unit: currency / commodity
    dims: [sup, comm, region, year, slice]
    default: 0
  pSupAvaLo:
    description: Least amount supplied in a slice.
    unit: commodity
    dims: [sup, comm, region, year, slice]
    default: 0
  pSupAvaUp:
    description: Greatest amount supplied in a slice.
    unit: commodity
    dims: [sup, comm, region, year, slice]
    default: 0
  pSupReserveLo:
    description: Least amount supplied over the horizon.
    unit: commodity
    dims: [sup, comm, region]
    default: 0
  pSupReserveUp:
    description: The reserve, which is the most that can be supplied over the horizon.
    unit: commodity
    dims: [sup, comm, region]
    default: 0
  pSupWeatherLo:
    description: Multiplier on a weather profile where it scales pSupAvaLo.
    unit: factor
    dims: [weather, sup]
    default: 1
  pSupWeatherUp:
    description: Multiplier on a weather profile where it scales pSupAvaUp.
    unit: factor
    dims: [weather, sup]
    default: 1

variables:
  vSupOut:
    description: Amount drawn from a supply.
    unit: commodity
    foreach: [sup, comm, region, year, slice]
    where: mSupAva
    bounds: {min: 0}
    default: 0

global_expressions:
  vSupReserve:
    description: Amount drawn from a supply over all years of the horizon (eqSupReserve).
    unit: commodity
    foreach: [sup, comm, region]
    where: mvSupReserve
    default: 0
    equations:
      - expression: sum(pPeriodLen * pSliceWeight * vSupOut, over=[year, slice], where=mSupAva)
  vSupCost:
    description: Spending on a supply (eqSupCost).
    unit: currency / year
    foreach: [sup, region, year]
    where: mvSupCost
    default: 0
    equations:
      - expression: sum(pSliceWeight * pSupCost * vSupOut, over=[comm, slice], where=mSupAva)

constraints:
  eqSupAvaLo:
    description: Supply in a slice reaches its lower limit.
    foreach: [sup, comm, region, year, slice]
    where: meqSupAvaLo AND vSupOut
    equations:
      - expression: vSupOut >= pSupAvaLo * weather_factor(mSupWeatherLo, pSupWeatherLo)
  eqSupAvaUp:
    description: Supply in a slice stays within its upper limit.
    foreach: [sup, comm, region, year, slice]
    where: mSupAvaUp
    equations:
      - expression: vSupOut <= pSupAvaUp * weather_factor(mSupWeatherUp, pSupWeatherUp)
  eqSupReserveLo:
    description: Supply over the horizon reaches its lower limit.
    foreach: [sup, comm, region]
    where: meqSupReserveLo AND vSupReserve
    equations:
      - expression: vSupReserve >= pSupReserveLo
  eqSupReserveUp:
    description: Supply over the horizon stays within the reserve.
    foreach: [sup, comm, region]
    where: mSupReserveUp
    equations:
      - expression: vSupReserve <= pSupReserveUp
