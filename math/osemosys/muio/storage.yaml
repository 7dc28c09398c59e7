# In MUIO a storage begins each year empty. As in its model file, no equation defines StorageLevelYearFinish or
# StorageLevelDayTypeFinish, and no rate is limited.

parameters:
  StorageLevelStart:
    description: MUIO writes it, and no equation reads it.

sets:
  TIMESLICEofSDB:
    description: The time slices that lie wholly in a season, a kind of day and a part of the day.
    dims: [SEASON, DAYTYPE, DAILYTIMEBRACKET, TIMESLICE]
    where: Conversionls == 1 AND Conversionld == 1 AND Conversionlh == 1

functions:
  net_rate:
    description: The pace at which a storage gains in each time slice. Links of either sign count.
    expression: >-
      sum(RateOfActivity * (TechnologyToStorage - TechnologyFromStorage), over=[TECHNOLOGY, MODE_OF_OPERATION])
  day_gain:
    description: What moves the level in a part of one single day.
    expression: sum(net_rate(), over=TIMESLICE, where=TIMESLICEofSDB) * DaySplit
  year_gain:
    description: What moves the level in a part of the day, over all days of a kind in a season.
    expression: sum(net_rate() * YearSplit, over=TIMESLICE, where=TIMESLICEofSDB)
  first_week_last_day:
    description: >-
      The level as a part of the day ends, on the last day of the kind before, in the first week. MUIO counts back
      with the gains of this kind of day, where the standard model takes those of the kind before.
    expression: StorageLevelDayTypeStart - gain_after()

global_expressions:
  RateOfNetStorageActivity:
    description: The pace at which a storage gains in a part of the day.
    unit: storage/year
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    default: 0
    equations:
      - expression: RateOfStorageCharge - RateOfStorageDischarge

constraints:
  S30_StorageLevelYearStart2:
    description: A storage begins every year empty.
    foreach: [REGION, STORAGE, YEAR]
    equations:
      - expression: StorageLevelYearStart == 0

checks:
  minimum_charge_of_an_empty_store:
    foreach: [REGION, STORAGE]
    where: MinStorageCharge > 0
    message: In MUIO a storage begins each year empty, so a MinStorageCharge above 0 forces its capacity to 0.
    errors: warn
