# The modes that a technology has, and the limits on the activity in each and on its change from year to year.

parameters:
  TechnologyActivityByModeUpperLimit:
    description: The most activity in one mode in a year. 0 is no limit.
    unit: activity
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    default: 99999
  TechnologyActivityByModeLowerLimit:
    description: The least activity in one mode in a year.
    unit: activity
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    default: 0
  TechnologyActivityIncreaseByModeLimit:
    description: The most by which the activity in a mode may rise from this year to the next. 0 is no limit.
    unit: share
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    default: 0
  TechnologyActivityDecreaseByModeLimit:
    description: The most by which the activity in a mode may fall from this year to the next. 0 is no limit.
    unit: share
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    default: 0

sets:
  MODEperTECHNOLOGY:
    description: The modes in which a technology does something, in any region, and any more that the data lists.
    dims: [TECHNOLOGY, MODE_OF_OPERATION]
    where: any(WorkingMode, over=REGION) OR any(EmissionToActivityChangeRatio != 0, over=[REGION, EMISSION, YEAR])
  AvailableMode:
    description: The modes that a technology has in a region, which are the same in all.
    where: MODEperTECHNOLOGY

constraints:
  LU1_TechnologyActivityByModeUL:
    description: The upper limit on a year's activity in one mode.
    foreach: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    where: AvailableMode AND TechnologyActivityByModeUpperLimit != 0
    equations:
      - expression: TotalAnnualTechnologyActivityByMode <= TechnologyActivityByModeUpperLimit
  LU2_TechnologyActivityByModeLL:
    description: The lower limit on a year's activity in one mode.
    foreach: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    where: AvailableMode AND TechnologyActivityByModeLowerLimit > 0
    equations:
      - expression: TotalAnnualTechnologyActivityByMode >= TechnologyActivityByModeLowerLimit
  LU3_TechnologyActivityIncreaseByMode:
    description: The activity in a mode rises by no more than the year before allows.
    foreach: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    where: AvailableMode AND follows_a_year() AND year_before(TechnologyActivityIncreaseByModeLimit) != 0
    equations:
      - expression: >-
          TotalAnnualTechnologyActivityByMode
          <= (1 + year_before(TechnologyActivityIncreaseByModeLimit))
          * year_before(TotalAnnualTechnologyActivityByMode)
  LU4_TechnologyActivityDecreaseByMode:
    description: The activity in a mode falls by no more than the year before allows.
    foreach: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    where: AvailableMode AND follows_a_year() AND year_before(TechnologyActivityDecreaseByModeLimit) != 0
    equations:
      - expression: >-
          TotalAnnualTechnologyActivityByMode
          >= (1 - year_before(TechnologyActivityDecreaseByModeLimit))
          * year_before(TotalAnnualTechnologyActivityByMode)
