# The standard model carries a storage's level from year to year.

parameters:
  StorageLevelStart:
    description: What a storage holds as the first year begins. Nothing asks for it back at the end.

functions:
  day_gain:
    description: What moves the level in a part of one single day.
    expression: NetChargeWithinDay
  year_gain:
    description: What moves the level in a part of the day, over all days of a kind in a season.
    expression: NetChargeWithinYear
  first_week_last_day:
    description: The level as a part of the day ends, on the last day of the kind before, in the first week.
    expression: StorageLevelDayTypeStart - shift(gain_after(), DAYTYPE=1)

constraints:
  S5_and_S6_StorageLevelYearStart:
    description: The first year begins at the given level, and each other as the one before it ends.
    foreach: [REGION, STORAGE, YEAR]
    equations:
      - where: is_first(YEAR)
        expression: StorageLevelYearStart == StorageLevelStart
      - where: NOT is_first(YEAR)
        expression: StorageLevelYearStart == shift(StorageLevelYearFinish, YEAR=1)
  S7_and_S8_StorageLevelYearFinish:
    description: A year ends with what it began with, and what it gained.
    foreach: [REGION, STORAGE, YEAR]
    equations:
      - expression: StorageLevelYearFinish == StorageLevelYearStart + sum(gain_of_season(), over=SEASON, where=True)
  S13_and_S14_and_S15_StorageLevelDayTypeFinish:
    description: The last kind of day ends as the season does, and each other as the one after it begins.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, YEAR]
    equations:
      - where: is_last(DAYTYPE) AND is_last(SEASON)
        expression: StorageLevelDayTypeFinish == StorageLevelYearFinish
      - where: is_last(DAYTYPE) AND NOT is_last(SEASON)
        expression: StorageLevelDayTypeFinish == shift(StorageLevelSeasonStart, SEASON=-1)
      - where: NOT is_last(DAYTYPE)
        expression: StorageLevelDayTypeFinish == shift(StorageLevelDayTypeFinish - gain_of_day_type(), DAYTYPE=-1)

checks:
  storage_across_a_gap:
    foreach: [YEAR]
    where: any(StorageLevelYearStart, over=[REGION, STORAGE]) AND NOT is_first(YEAR) AND NOT follows_a_year()
    message: >-
      A storage takes over the level of the calendar year before, which is not in YEAR. Model every year, or set
      `active: false` on this check to take over the level of the last modelled year.
