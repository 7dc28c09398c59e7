# Every technology has every mode. One that does nothing gets variables only where running it could pay.

sets:
  AvailableMode:
    description: The modes that do something, and idle ones that earn a revenue or can meet a lower limit on activity.
    where: >-
      WorkingMode
      OR any(VariableCost < 0, over=YEAR)
      OR any(TotalTechnologyAnnualActivityLowerLimit > 0, over=YEAR)
      OR TotalTechnologyModelPeriodActivityLowerLimit > 0

checks:
  idle_mode_runs:
    when: solved
    foreach: [REGION, TECHNOLOGY, MODE_OF_OPERATION]
    where: >-
      AvailableMode AND NOT WorkingMode AND any(WorkingMode, over=MODE_OF_OPERATION)
      AND sum(TotalAnnualTechnologyActivityByMode, over=YEAR) > 1e-6
    message: >-
      A technology runs in a mode that makes, uses and emits nothing, to meet a lower limit on its activity or to
      earn a negative VariableCost.
    show: ["sum(TotalAnnualTechnologyActivityByMode, over=YEAR)"]
