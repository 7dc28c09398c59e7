# The data that the standard model refuses. A sum is allowed 1e-12 of slack, since its last digit depends on the order
# of adding.

functions:
  is_no_switch:
    description: True where a value is neither 0 nor 1.
    arguments: [value]
    expression: value != 0 AND value != 1
  most_activity:
    description: The activity of the largest capacity allowed, running whenever it can.
    expression: >-
      sum(CapacityFactor * YearSplit, over=TIMESLICE)
      * TotalAnnualMaxCapacity * AvailabilityFactor * CapacityToActivityUnit

checks:
  investment_limits_clash:
    where: >-
      TotalAnnualMinCapacityInvestment != 0 AND is_limit(TotalAnnualMaxCapacityInvestment)
      AND TotalAnnualMaxCapacityInvestment < TotalAnnualMinCapacityInvestment
    message: More must be built than may be.
    show: [TotalAnnualMinCapacityInvestment, TotalAnnualMaxCapacityInvestment]
  activity_limits_clash:
    where: >-
      TotalTechnologyAnnualActivityLowerLimit != 0
      AND is_limit(TotalTechnologyAnnualActivityUpperLimit) AND TotalTechnologyAnnualActivityUpperLimit != 0
      AND TotalTechnologyAnnualActivityUpperLimit < TotalTechnologyAnnualActivityLowerLimit
    message: The lower limit on a year's activity is above the upper.
    show: [TotalTechnologyAnnualActivityLowerLimit, TotalTechnologyAnnualActivityUpperLimit]
  residual_capacity_too_large:
    where: ResidualCapacity != 0 AND is_limit(TotalAnnualMaxCapacity) AND TotalAnnualMaxCapacity < ResidualCapacity
    message: More capacity is inherited than may stand.
    show: [ResidualCapacity, TotalAnnualMaxCapacity]
  no_room_for_investment:
    where: >-
      ResidualCapacity != 0 AND TotalAnnualMinCapacityInvestment != 0 AND is_limit(TotalAnnualMaxCapacity)
      AND TotalAnnualMaxCapacity < ResidualCapacity + TotalAnnualMinCapacityInvestment
    message: What is inherited and what must be built are together more than may stand.
    show: [ResidualCapacity, TotalAnnualMinCapacityInvestment, TotalAnnualMaxCapacity]
  activity_needs_more_capacity:
    where: >-
      TotalTechnologyAnnualActivityLowerLimit != 0
      AND is_limit(TotalAnnualMaxCapacity) AND TotalAnnualMaxCapacity != 0
      AND AvailabilityFactor != 0 AND CapacityToActivityUnit != 0
      AND most_activity() * (1 + 1e-12) < TotalTechnologyAnnualActivityLowerLimit
    message: Even the largest capacity allowed cannot reach the lower limit on a year's activity.
    show: [TotalTechnologyAnnualActivityLowerLimit, most_activity(), TotalAnnualMaxCapacity]
  year_is_not_whole:
    foreach: [YEAR]
    where: abs(sum(YearSplit, over=TIMESLICE, where=True) - 1) > 0.0001 + 1e-12
    message: YearSplit must add up to 1 in each year, to within 0.0001.
    show: ["sum(YearSplit, over=TIMESLICE, where=True)"]
  period_limit_below_annual_limits:
    where: >-
      TotalTechnologyModelPeriodActivityLowerLimit != 0
      AND TotalTechnologyModelPeriodActivityLowerLimit * (1 + 1e-12)
      < sum(TotalTechnologyAnnualActivityLowerLimit, over=YEAR)
    message: The lower limit on the activity of all years is below the sum of the annual ones. Raise it, or make it 0.
    show: [TotalTechnologyModelPeriodActivityLowerLimit, "sum(TotalTechnologyAnnualActivityLowerLimit, over=YEAR)"]
  reserve_tag_out_of_range:
    where: ReserveMarginTagTechnology < 0 OR ReserveMarginTagTechnology > 1
    message: ReserveMarginTagTechnology must lie between 0 and 1.
    show: [ReserveMarginTagTechnology]
  Conversionls_is_no_switch:
    where: is_no_switch(Conversionls)
    message: Conversionls must be 0 or 1.
    show: [Conversionls]
  Conversionld_is_no_switch:
    where: is_no_switch(Conversionld)
    message: Conversionld must be 0 or 1.
    show: [Conversionld]
  Conversionlh_is_no_switch:
    where: is_no_switch(Conversionlh)
    message: Conversionlh must be 0 or 1.
    show: [Conversionlh]
  TradeRoute_is_no_switch:
    where: is_no_switch(TradeRoute)
    message: TradeRoute must be 0 or 1.
    show: [TradeRoute]
  ReserveMarginTagFuel_is_no_switch:
    where: is_no_switch(ReserveMarginTagFuel)
    message: ReserveMarginTagFuel must be 0 or 1.
    show: [ReserveMarginTagFuel]
  RETagTechnology_is_no_switch:
    where: is_no_switch(RETagTechnology)
    message: RETagTechnology must be 0 or 1.
    show: [RETagTechnology]
  RETagFuel_is_no_switch:
    where: is_no_switch(RETagFuel)
    message: RETagFuel must be 0 or 1.
    show: [RETagFuel]
