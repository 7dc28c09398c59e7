# Charging and discharging. The level is that at the start of a slice, and the slices of one parent form a cycle.
sets:
  mStorageComm:
    description: The commodity that each storage holds.
    dims: [stg, comm]
  mvStorageStore:
    description: Where a storage can be used.
    dims: [stg, comm, region, year, slice]
  meqStorageStore:
    description: Steps from one slice, `slicep`, to the next, `slice`.
    dims: [stg, comm, region, year, slicep, slice]
  meqStorageAfLo:
    description: Where the level has a lower limit.
    dims: [stg, comm, region, year, slice]
  meqStorageAfUp:
    description: Where the level has an upper limit.
    dims: [stg, comm, region, year, slice]
  meqStorageInpLo:
    description: Where charging has a lower limit.
    dims: [stg, comm, region, year, slice]
  meqStorageInpUp:
    description: Where charging has an upper limit.
    dims: [stg, comm, region, year, slice]
  meqStorageOutLo:
    description: Where discharging has a lower limit.
    dims: [stg, comm, region, year, slice]
  meqStorageOutUp:
    description: Where discharging has an upper limit.
    dims: [stg, comm, region, year, slice]
  mStorageWeatherAfLo:
    description: Weather profiles that scale pStorageAfLo.
    dims: [weather, stg]
  mStorageWeatherAfUp:
    description: Weather profiles that scale pStorageAfUp.
    dims: [weather, stg]
  mStorageWeatherCinpLo:
    description: Weather profiles that scale pStorageCinpLo.
    dims: [weather, stg]
  mStorageWeatherCinpUp:
    description: Weather profiles that scale pStorageCinpUp.
    dims: [weather, stg]
  mStorageWeatherCoutLo:
    description: Weather profiles that scale pStorageCoutLo.
    dims: [weather, stg]
  mStorageWeatherCoutUp:
    description: Weather profiles that scale pStorageCoutUp.
    dims: [weather, stg]

parameters:
  pStorageInpEff:
    description: The part of what is charged that arrives in the storage.
    unit: fraction
    dims: [stg, comm, region, year, slice]
    default: 1
  pStorageOutEff:
    description: The part of what leaves the storage that is delivered.
    unit: fraction
    dims: [stg, comm, region, year, slice]
    default: 1
  pStorageStgEff:
    description: The part of the level that would be left after a whole year.
    unit: fraction
    dims: [stg, comm, region, year, slice]
    default: 1
  pStorageCharge:
    description: Amount added to the level from outside the model at the start of a slice.
    unit: commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageNCap2Stg:
    description: Amount that newly built capacity adds to the level at the start of a slice.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCap2stg:
    description: What one unit of capacity can hold.
    unit: commodity / capacity
    dims: [stg]
    default: 1
  pStorageAfLo:
    description: Least level, as a part of what the storage can hold.
    unit: fraction
    dims: [stg, region, year, slice]
    default: 0
  pStorageAfUp:
    description: Greatest level, as a part of what the storage can hold.
    unit: fraction
    dims: [stg, region, year, slice]
    default: 1
  pStorageCinpLo:
    description: Least charge in a slice, whatever its length.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCinpUp:
    description: Greatest charge in a slice, whatever its length.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCoutLo:
    description: Least discharge in a slice, whatever its length.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCoutUp:
    description: Greatest discharge in a slice, whatever its length.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageWeatherAfLo:
    description: Multiplier on a weather profile where it scales pStorageAfLo.
    unit: factor
    dims: [weather, stg]
    default: 1
  pStorageWeatherAfUp:
    description: Multiplier on a weather profile where it scales pStorageAfUp.
    unit: factor
    dims: [weather, stg]
    default: 1
  pStorageWeatherCinpLo:
    description: Multiplier on a weather profile where it scales pStorageCinpLo.
    unit: factor
    dims: [weather, stg]
    default: 1
  pStorageWeatherCinpUp:
    description: Multiplier on a weather profile where it scales pStorageCinpUp.
    unit: factor
    dims: [weather, stg]
    default: 1
  pStorageWeatherCoutLo:
    description: Multiplier on a weather profile where it scales pStorageCoutLo.
    unit: factor
    dims: [weather, stg]
    default: 1
  pStorageWeatherCoutUp:
    description: Multiplier on a weather profile where it scales pStorageCoutUp.
    unit: factor
    dims: [weather, stg]
    default: 1

variables:
  vStorageStore:
    description: Level of a storage at the start of a slice.
    unit: commodity
    foreach: [stg, comm, region, year, slice]
    where: mvStorageStore
    bounds: {min: 0}
    default: 0
  vStorageInp:
    description: Amount charged, before losses.
    unit: commodity
    foreach: [stg, comm, region, year, slice]
    where: mvStorageStore
    bounds: {min: 0}
    default: 0
  vStorageOut:
    description: Amount discharged, after losses.
    unit: commodity
    foreach: [stg, comm, region, year, slice]
    where: mvStorageStore
    bounds: {min: 0}
    default: 0

constraints:
  eqStorageStore:
    description: >-
      The level follows from the level and flows of the slice before. Decay is worked out with the efficiency and the
      length of the slice that is beginning.
    foreach: [stg, comm, region, year, slicep, slice]
    where: meqStorageStore AND vStorageStore
    equations:
      - expression: >-
          vStorageStore
          == pStorageStgEff ** pSliceShare * vStorageStore[slice=slicep]
          + (pStorageInpEff * vStorageInp - vStorageOut / pStorageOutEff)[slice=slicep]
          + pStorageCharge + pStorageNCap2Stg * vStorageNewCap
  eqStorageClear:
    description: A slice can take out only what was there at its start.
    foreach: [stg, comm, region, year, slice]
    where: mvStorageStore
    equations:
      - expression: vStorageOut / pStorageOutEff <= vStorageStore

  eqStorageAfLo:
    description: The level stays above its lower limit.
    foreach: [stg, comm, region, year, slice]
    where: meqStorageAfLo AND vStorageStore
    equations:
      - expression: >-
          vStorageStore
          >= pStorageAfLo * weather_factor(mStorageWeatherAfLo, pStorageWeatherAfLo) * pStorageCap2stg * vStorageCap
  eqStorageAfUp:
    description: The level stays below its upper limit.
    foreach: [stg, comm, region, year, slice]
    where: meqStorageAfUp
    equations:
      - expression: >-
          vStorageStore
          <= pStorageAfUp * weather_factor(mStorageWeatherAfUp, pStorageWeatherAfUp) * pStorageCap2stg * vStorageCap

  eqStorageInpLo:
    description: Charging reaches its lower limit.
    foreach: [stg, comm, region, year, slice]
    where: meqStorageInpLo AND vStorageInp
    equations:
      - expression: >-
          vStorageInp >= pStorageCinpLo * weather_factor(mStorageWeatherCinpLo, pStorageWeatherCinpLo) * vStorageCap
  eqStorageInpUp:
    description: Charging stays within its upper limit.
    foreach: [stg, comm, region, year, slice]
    where: meqStorageInpUp
    equations:
      - expression: >-
          vStorageInp <= pStorageCinpUp * weather_factor(mStorageWeatherCinpUp, pStorageWeatherCinpUp) * vStorageCap
  eqStorageOutLo:
    description: Discharging reaches its lower limit.
    foreach: [stg, comm, region, year, slice]
    where: meqStorageOutLo AND vStorageOut
    equations:
      - expression: >-
          vStorageOut >= pStorageCoutLo * weather_factor(mStorageWeatherCoutLo, pStorageWeatherCoutLo) * vStorageCap
  eqStorageOutUp:
    description: Discharging stays within its upper limit.
    foreach: [stg, comm, region, year, slice]
    where: meqStorageOutUp
    equations:
      - expression: >-
          vStorageOut <= pStorageCoutUp * weather_factor(mStorageWeatherCoutUp, pStorageWeatherCoutUp) * vStorageCap
