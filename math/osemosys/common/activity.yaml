# How much each technology runs, in which modes, and the limits on that.

parameters:
  TotalTechnologyAnnualActivityUpperLimit:
    description: The most activity in a year.
    unit: activity
    dims: [REGION, TECHNOLOGY, YEAR]
  TotalTechnologyAnnualActivityLowerLimit:
    description: The least activity in a year.
    unit: activity
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  TotalTechnologyModelPeriodActivityUpperLimit:
    description: The most activity in all years together.
    unit: activity
    dims: [REGION, TECHNOLOGY]
  TotalTechnologyModelPeriodActivityLowerLimit:
    description: The least activity in all years together.
    unit: activity
    dims: [REGION, TECHNOLOGY]
    default: 0

sets:
  WorkingMode:
    description: The modes that make, use, emit or store something in some year.
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION]
    where: >-
      any(OutputActivityRatio != 0, over=[FUEL, YEAR])
      OR any(InputActivityRatio != 0, over=[FUEL, YEAR])
      OR any(EmissionActivityRatio != 0, over=[EMISSION, YEAR])
      OR any(TechnologyToStorage != 0, over=STORAGE)
      OR any(TechnologyFromStorage != 0, over=STORAGE)
  AvailableMode:
    dims: [REGION, TECHNOLOGY, MODE_OF_OPERATION]

variables:
  RateOfActivity:
    description: The pace at which a technology runs in a mode during a time slice.
    unit: activity/year
    foreach: [REGION, TIMESLICE, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    where: AvailableMode
    bounds: {min: 0}
    default: 0

global_expressions:
  RateOfTotalActivity:
    description: The pace of all modes together.
    unit: activity/year
    foreach: [REGION, TECHNOLOGY, TIMESLICE, YEAR]
    where: any(AvailableMode, over=MODE_OF_OPERATION)
    default: 0
    equations:
      - expression: sum(RateOfActivity, over=MODE_OF_OPERATION)
  TotalAnnualTechnologyActivityByMode:
    description: A year's activity in one mode.
    unit: activity
    foreach: [REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR]
    where: AvailableMode
    default: 0
    equations:
      - expression: sum(RateOfActivity * YearSplit, over=TIMESLICE)
  TotalTechnologyAnnualActivity:
    description: A year's activity in all modes.
    unit: activity
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: any(AvailableMode, over=MODE_OF_OPERATION)
    default: 0
    equations:
      - expression: sum(TotalAnnualTechnologyActivityByMode, over=MODE_OF_OPERATION)
  TotalTechnologyModelPeriodActivity:
    description: The activity of all years together.
    unit: activity
    foreach: [REGION, TECHNOLOGY]
    where: any(AvailableMode, over=MODE_OF_OPERATION)
    default: 0
    equations:
      - expression: sum(TotalTechnologyAnnualActivity, over=YEAR)

constraints:
  AAC2_TotalAnnualTechnologyActivityUpperLimit:
    description: The upper limit on a year's activity.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: is_limit(TotalTechnologyAnnualActivityUpperLimit)
    equations:
      - expression: TotalTechnologyAnnualActivity <= TotalTechnologyAnnualActivityUpperLimit
  AAC3_TotalAnnualTechnologyActivityLowerLimit:
    description: The lower limit on a year's activity.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: TotalTechnologyAnnualActivityLowerLimit > 0
    equations:
      - expression: TotalTechnologyAnnualActivity >= TotalTechnologyAnnualActivityLowerLimit
  TAC2_TotalModelHorizonTechnologyActivityUpperLimit:
    description: The upper limit on the activity of all years.
    foreach: [REGION, TECHNOLOGY]
    where: is_limit(TotalTechnologyModelPeriodActivityUpperLimit)
    equations:
      - expression: TotalTechnologyModelPeriodActivity <= TotalTechnologyModelPeriodActivityUpperLimit
  TAC3_TotalModelHorizenTechnologyActivityLowerLimit:
    description: The lower limit on the activity of all years. The name is spelt as in the model file.
    foreach: [REGION, TECHNOLOGY]
    where: TotalTechnologyModelPeriodActivityLowerLimit > 0
    equations:
      - expression: TotalTechnologyModelPeriodActivity >= TotalTechnologyModelPeriodActivityLowerLimit
