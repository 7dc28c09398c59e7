# Storages: what flows in and out, how large they are, and what they cost.

parameters:
  Conversionls:
    description: 1 if a time slice lies in a season.
    unit: switch
    dims: [TIMESLICE, SEASON]
    default: 0
  Conversionld:
    description: 1 if a time slice lies in a kind of day.
    unit: switch
    dims: [TIMESLICE, DAYTYPE]
    default: 0
  Conversionlh:
    description: 1 if a time slice lies in a part of the day.
    unit: switch
    dims: [TIMESLICE, DAILYTIMEBRACKET]
    default: 0
  Conversion:
    description: 1 if a time slice lies in a season, a kind of day and a part of the day.
    unit: switch
    dims: [TIMESLICE, SEASON, DAYTYPE, DAILYTIMEBRACKET]
    default: 0
    where: Conversionls != 0 AND Conversionld != 0 AND Conversionlh != 0
    equations:
      - expression: Conversionls * Conversionld * Conversionlh
  DaySplit:
    description: The length of a part of one single day.
    unit: share of a year
    dims: [DAILYTIMEBRACKET, YEAR]
  DaysInDayType:
    description: How many days of a kind follow each other in a week.
    unit: day
    dims: [SEASON, DAYTYPE, YEAR]
  TechnologyToStorage:
    description: What a unit of activity puts into a storage.
    unit: storage/activity
    dims: [REGION, TECHNOLOGY, STORAGE, MODE_OF_OPERATION]
    default: 0
  TechnologyFromStorage:
    description: What a unit of activity takes out of a storage.
    unit: storage/activity
    dims: [REGION, TECHNOLOGY, STORAGE, MODE_OF_OPERATION]
    default: 0
  StorageLevelStart:
    unit: storage
    dims: [REGION, STORAGE]
  MinStorageCharge:
    description: The share of a storage that must stay full.
    unit: share
    dims: [REGION, STORAGE, YEAR]
    default: 0
  OperationalLifeStorage:
    description: How long new storage capacity lasts, the year of building included.
    unit: year
    dims: [REGION, STORAGE]
  ResidualStorageCapacity:
    description: What is left of the storage capacity built before the first year.
    unit: storage
    dims: [REGION, STORAGE, YEAR]
  CapitalCostStorage:
    description: The cost of building storage capacity.
    unit: money/storage
    dims: [REGION, STORAGE, YEAR]
    default: 0
  DiscountFactorStorage:
    description: Divides a payment for a storage at the start of a year to give its value at the start of the first.
    unit: ratio
    dims: [REGION, STORAGE, YEAR]
    equations:
      - expression: (1 + storage_rate()) ** (YEAR - first_year())
  SalvageShareStorage:
    description: The share of an investment in a storage that is not yet written off at the end of the last year.
    unit: share
    dims: [REGION, STORAGE, YEAR]
    default: 0
    where: outlives_horizon(OperationalLifeStorage)

variables:
  NewStorageCapacity:
    description: Storage capacity built in a year.
    unit: storage
    foreach: [REGION, STORAGE, YEAR]
    bounds: {min: 0}
    default: 0

functions:
  linked_rate:
    description: The pace in each time slice at which the modes with a positive link fill or empty a storage.
    arguments: [link]
    expression: sum(RateOfActivity * link, over=[TECHNOLOGY, MODE_OF_OPERATION], where=link > 0)

global_expressions:
  RateOfStorageCharge:
    description: The pace at which a storage is filled in a part of the day.
    unit: storage/year
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    default: 0
    equations:
      - expression: sum(linked_rate(TechnologyToStorage) * Conversion, over=TIMESLICE)
  RateOfStorageDischarge:
    description: The pace at which a storage is emptied in a part of the day.
    unit: storage/year
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    default: 0
    equations:
      - expression: sum(linked_rate(TechnologyFromStorage) * Conversion, over=TIMESLICE)
  NetChargeWithinDay:
    description: What a storage gains in a part of one single day.
    unit: storage
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    default: 0
    equations:
      - expression: (RateOfStorageCharge - RateOfStorageDischarge) * DaySplit
  NetChargeWithinYear:
    description: >-
      What a storage gains in a part of the day, over all days of a kind in a season. As in OSeMOSYS, Conversion
      counts once in the pace and once in the length of the slice.
    unit: storage
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    default: 0
    equations:
      - expression: >-
          sum((linked_rate(TechnologyToStorage) - linked_rate(TechnologyFromStorage)) * YearSplit * Conversion ** 2,
          over=TIMESLICE, where=Conversion > 0)
  AccumulatedNewStorageCapacity:
    description: Storage capacity built within the horizon that still stands.
    unit: storage
    foreach: [REGION, STORAGE, YEAR]
    default: 0
    equations:
      - expression: still_standing(NewStorageCapacity, OperationalLifeStorage)
  StorageUpperLimit:
    description: All storage capacity that stands in a year, new and inherited.
    unit: storage
    foreach: [REGION, STORAGE, YEAR]
    default: 0
    equations:
      - expression: AccumulatedNewStorageCapacity + ResidualStorageCapacity
  StorageLowerLimit:
    description: The least that a storage must hold.
    unit: storage
    foreach: [REGION, STORAGE, YEAR]
    where: MinStorageCharge != 0
    default: 0
    equations:
      - expression: MinStorageCharge * StorageUpperLimit
  CapitalInvestmentStorage:
    description: The cost of the storage capacity built in a year.
    unit: money
    foreach: [REGION, STORAGE, YEAR]
    where: CapitalCostStorage != 0
    default: 0
    equations:
      - expression: CapitalCostStorage * NewStorageCapacity
  DiscountedCapitalInvestmentStorage:
    description: The present value of a year's investment in a storage, paid at the start of the year.
    unit: money
    foreach: [REGION, STORAGE, YEAR]
    where: CapitalInvestmentStorage
    default: 0
    equations:
      - expression: CapitalInvestmentStorage / DiscountFactorStorage
  SalvageValueStorage:
    description: What a year's investment in a storage is still worth after the last year.
    unit: money
    foreach: [REGION, STORAGE, YEAR]
    where: CapitalInvestmentStorage AND SalvageShareStorage != 0
    default: 0
    equations:
      - expression: CapitalInvestmentStorage * SalvageShareStorage
  DiscountedSalvageValueStorage:
    description: The present value of SalvageValueStorage.
    unit: money
    foreach: [REGION, STORAGE, YEAR]
    where: SalvageValueStorage
    default: 0
    equations:
      - expression: from_horizon(SalvageValueStorage, storage_rate())
  TotalDiscountedStorageCost:
    description: The present value of a year's investment in a storage, less salvage.
    unit: money
    foreach: [REGION, STORAGE, YEAR]
    where: DiscountedCapitalInvestmentStorage
    default: 0
    equations:
      - expression: DiscountedCapitalInvestmentStorage - DiscountedSalvageValueStorage
  DiscountedCostByStorage:
    description: TotalDiscountedStorageCost, under otoole's name.
    unit: money
    foreach: [REGION, STORAGE, YEAR]
    where: TotalDiscountedStorageCost
    default: 0
    equations:
      - expression: TotalDiscountedStorageCost

constraints:
  SalvageValueStorageNotNegative:
    description: OSeMOSYS keeps salvage at or above 0, which rules out building at a negative cost near the horizon.
    foreach: [REGION, STORAGE, YEAR]
    where: SalvageValueStorage AND CapitalCostStorage < 0
    equations:
      - expression: SalvageValueStorage >= 0
