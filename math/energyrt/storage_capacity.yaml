# The capacity of storages, and what they cost. Storage cannot be retired early.
sets:
  mStorageSpan:
    description: Where a storage can have capacity.
    dims: [stg, region, year]
  mStorageNew:
    description: Where a storage can be built.
    dims: [stg, region, year]
  mStorageOlifeInf:
    description: Storages that never wear out.
    dims: [stg, region]
  mStorageCapLo:
    description: Where capacity has a lower limit.
    dims: [stg, region, year]
  mStorageCapUp:
    description: Where capacity has an upper limit.
    dims: [stg, region, year]
  mStorageNewCapLo:
    description: Where building has a lower limit.
    dims: [stg, region, year]
  mStorageNewCapUp:
    description: Where building has an upper limit.
    dims: [stg, region, year]
  mStorageEac:
    description: Where annuities are paid.
    dims: [stg, region, year]
  mStorageOMCost:
    description: Where operation and maintenance are paid for.
    dims: [stg, region, year]
  storage_in_service:
    description: Where storage built in `yearp` is within its life in `year`.
    dims: [stg, region, year, yearp]
    where: in_service(mStorageNew, pStorageOlife, mStorageOlifeInf)

parameters:
  pStorageOlife:
    description: How long new capacity lasts.
    unit: year
    dims: [stg, region]
    default: 1
  pStorageStock:
    description: Inherited capacity that stands in a year.
    unit: capacity
    dims: [stg, region, year]
    default: 0
  pStorageCapLo:
    description: Least capacity.
    unit: capacity
    dims: [stg, region, year]
    default: 0
  pStorageCapUp:
    description: Greatest capacity.
    unit: capacity
    dims: [stg, region, year]
    default: 0
  pStorageNewCapLo:
    description: Least capacity built in each year of a period.
    unit: capacity / year
    dims: [stg, region, year]
    default: 0
  pStorageNewCapUp:
    description: Greatest capacity built in each year of a period.
    unit: capacity / year
    dims: [stg, region, year]
    default: 0
  pStorageInvcost:
    description: Overnight cost of building. The objective reads pStorageEac, but only where this is not 0.
    unit: currency / capacity
    dims: [stg, region, year]
    default: 0
  pStorageEac:
    description: The annuity, paid in each year of its life, on capacity built in this year.
    unit: currency / capacity / year
    dims: [stg, region, year]
    default: 0
  pStorageFixom:
    description: Yearly cost of keeping capacity.
    unit: currency / capacity / year
    dims: [stg, region, year]
    default: 0
  pStorageCostInp:
    description: Cost of charging.
    unit: currency / commodity
    dims: [stg, region, year, slice]
    default: 0
  pStorageCostOut:
    description: Cost of discharging.
    unit: currency / commodity
    dims: [stg, region, year, slice]
    default: 0
  pStorageCostStore:
    description: Cost of the level at the start of a slice, whatever the slice's length.
    unit: currency / commodity
    dims: [stg, region, year, slice]
    default: 0

variables:
  vStorageCap:
    description: Capacity of a storage.
    unit: capacity
    foreach: [stg, region, year]
    where: mStorageSpan
    bounds: {min: 0}
    default: 0
  vStorageNewCap:
    description: Storage capacity built in each year of a period.
    unit: capacity / year
    foreach: [stg, region, year]
    where: mStorageNew
    bounds: {min: 0}
    default: 0

global_expressions:
  vStorageInv:
    description: Overnight investment in each year of a period (eqStorageInv). For reports only.
    unit: currency / year
    foreach: [stg, region, year]
    where: mStorageNew
    default: 0
    equations:
      - expression: pStorageInvcost * vStorageNewCap
  vStorageEac:
    description: Annuities on all built capacity that still stands (eqStorageEac).
    unit: currency / year
    foreach: [stg, region, year]
    where: mStorageEac
    default: 0
    equations:
      - expression: >-
          sum(
            (pStorageEac * pPeriodLen * vStorageNewCap)[year=yearp],
            over=yearp, where=storage_in_service AND pStorageInvcost[year=yearp] != 0
          )
  vStorageOMCost:
    description: Fixed and variable costs of running a storage (eqStorageCost).
    unit: currency / year
    foreach: [stg, region, year]
    where: mStorageOMCost
    default: 0
    equations:
      - expression: >-
          pStorageFixom * vStorageCap
          + sum(
            pSliceWeight
            * (pStorageCostInp * vStorageInp + pStorageCostOut * vStorageOut + pStorageCostStore * vStorageStore),
            over=[comm, slice], where=mStorageComm AND mCommSlice
          )

constraints:
  eqStorageCap:
    description: Capacity is the stock and all that was built and is within its life.
    foreach: [stg, region, year]
    where: mStorageSpan
    equations:
      - expression: >-
          vStorageCap
          == pStorageStock + sum((pPeriodLen * vStorageNewCap)[year=yearp], over=yearp, where=storage_in_service)
  eqStorageCapLo:
    description: Capacity reaches its lower limit.
    foreach: [stg, region, year]
    where: mStorageCapLo AND vStorageCap
    equations:
      - expression: vStorageCap >= pStorageCapLo
  eqStorageCapUp:
    description: Capacity stays within its upper limit.
    foreach: [stg, region, year]
    where: mStorageCapUp
    equations:
      - expression: vStorageCap <= pStorageCapUp
  eqStorageNewCapLo:
    description: Building reaches its lower limit.
    foreach: [stg, region, year]
    where: mStorageNewCapLo AND vStorageNewCap
    equations:
      - expression: vStorageNewCap >= pStorageNewCapLo
  eqStorageNewCapUp:
    description: Building stays within its upper limit.
    foreach: [stg, region, year]
    where: mStorageNewCapUp
    equations:
      - expression: vStorageNewCap <= pStorageNewCapUp
