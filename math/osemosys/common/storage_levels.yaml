# How full a storage is. A season repeats one week, and a week repeats each kind of day, so the level can peak only on
# the first or last day of a kind in the first or last week. Those four days are kept within the storage's limits.

variables:
  StorageLevelYearStart:
    description: What a storage holds as a year begins.
    unit: storage
    foreach: [REGION, STORAGE, YEAR]
    bounds: {min: 0}
    default: 0
  StorageLevelYearFinish:
    description: What a storage holds as a year ends.
    unit: storage
    foreach: [REGION, STORAGE, YEAR]
    bounds: {min: 0}
    default: 0
  StorageLevelSeasonStart:
    description: What a storage holds as a season begins.
    unit: storage
    foreach: [REGION, STORAGE, SEASON, YEAR]
    bounds: {min: 0}
    default: 0
  StorageLevelDayTypeStart:
    description: What a storage holds as the days of a kind begin, in the first week of a season.
    unit: storage
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, YEAR]
    bounds: {min: 0}
    default: 0
  StorageLevelDayTypeFinish:
    description: What a storage holds as the days of a kind end, in the last week of a season.
    unit: storage
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, YEAR]
    bounds: {min: 0}
    default: 0

functions:
  gain_before:
    description: What a storage gains in a day before a part of it begins.
    expression: >-
      sum(day_gain()[DAILYTIMEBRACKET=OTHER_BRACKET], over=OTHER_BRACKET,
      where=position(OTHER_BRACKET) < position(DAILYTIMEBRACKET))
  gain_after:
    description: What a storage gains in a day after a part of it ends.
    expression: >-
      sum(day_gain()[DAILYTIMEBRACKET=OTHER_BRACKET], over=OTHER_BRACKET,
      where=position(OTHER_BRACKET) > position(DAILYTIMEBRACKET))
  gain_of_day_type:
    description: What a storage gains over one week's days of a kind.
    expression: sum(day_gain(), over=DAILYTIMEBRACKET, where=True) * DaysInDayType
  gain_of_season:
    description: What a storage gains over a season.
    expression: sum(year_gain(), over=[DAYTYPE, DAILYTIMEBRACKET], where=True)
  first_week_first_day:
    description: The level as a part of the day begins, on the first day of its kind in the first week.
    expression: StorageLevelDayTypeStart + gain_before()
  last_week_last_day:
    description: The level as a part of the day ends, on the last day of its kind in the last week.
    expression: StorageLevelDayTypeFinish - gain_after()
  last_week_first_day:
    description: The level as a part of the day begins, on the first day of its kind in the last week.
    expression: shift(StorageLevelDayTypeFinish, DAYTYPE=1) + gain_before()

constraints:
  S9_and_S10_StorageLevelSeasonStart:
    description: The first season begins as the year does, and each other as the one before it ends.
    foreach: [REGION, STORAGE, SEASON, YEAR]
    equations:
      - where: is_first(SEASON)
        expression: StorageLevelSeasonStart == StorageLevelYearStart
      - where: NOT is_first(SEASON)
        expression: StorageLevelSeasonStart == shift(StorageLevelSeasonStart + gain_of_season(), SEASON=1)
  S11_and_S12_StorageLevelDayTypeStart:
    description: The first kind of day begins as the season does, and each other as the one before it ends.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, YEAR]
    equations:
      - where: is_first(DAYTYPE)
        expression: StorageLevelDayTypeStart == StorageLevelSeasonStart
      - where: NOT is_first(DAYTYPE)
        expression: StorageLevelDayTypeStart == shift(StorageLevelDayTypeStart + gain_of_day_type(), DAYTYPE=1)
  SC1_LowerLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInFirstWeekConstraint:
    description: A storage holds its minimum on the first day of a kind in the first week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    equations:
      - expression: first_week_first_day() >= StorageLowerLimit
  SC1_UpperLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInFirstWeekConstraint:
    description: A storage does not overflow on the first day of a kind in the first week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    equations:
      - expression: first_week_first_day() <= StorageUpperLimit
  SC2_LowerLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInFirstWeekConstraint:
    description: A storage holds its minimum on the last day of a kind in the first week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    where: NOT is_first(DAYTYPE)
    equations:
      - expression: first_week_last_day() >= StorageLowerLimit
  SC2_UpperLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInFirstWeekConstraint:
    description: A storage does not overflow on the last day of a kind in the first week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    where: NOT is_first(DAYTYPE)
    equations:
      - expression: first_week_last_day() <= StorageUpperLimit
  SC3_LowerLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInLastWeekConstraint:
    description: A storage holds its minimum on the last day of a kind in the last week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    equations:
      - expression: last_week_last_day() >= StorageLowerLimit
  SC3_UpperLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInLastWeekConstraint:
    description: A storage does not overflow on the last day of a kind in the last week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    equations:
      - expression: last_week_last_day() <= StorageUpperLimit
  SC4_LowerLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInLastWeekConstraint:
    description: A storage holds its minimum on the first day of a kind in the last week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    where: NOT is_first(DAYTYPE)
    equations:
      - expression: last_week_first_day() >= StorageLowerLimit
  SC4_UpperLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInLastWeekConstraint:
    description: A storage does not overflow on the first day of a kind in the last week.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    where: NOT is_first(DAYTYPE)
    equations:
      - expression: last_week_first_day() <= StorageUpperLimit
