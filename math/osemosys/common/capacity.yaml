# Investment in technologies, the capacity that results, its limits, and the activity that it allows.

parameters:
  OperationalLife:
    description: How long new capacity lasts, the year of building included.
    unit: year
    dims: [REGION, TECHNOLOGY]
    default: 1
  ResidualCapacity:
    description: What is left of the capacity built before the first year.
    unit: capacity
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  CapacityToActivityUnit:
    description: The activity of one unit of capacity that runs all year.
    unit: activity/(capacity·year)
    dims: [REGION, TECHNOLOGY]
    default: 1
  CapacityFactor:
    description: The share of capacity that can run in a time slice.
    unit: share
    dims: [REGION, TECHNOLOGY, TIMESLICE, YEAR]
    default: 1
  AvailabilityFactor:
    description: The share of a year's possible activity that maintenance leaves.
    unit: share
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 1
  CapacityOfOneTechnologyUnit:
    description: If not 0, capacity is built in whole units of this size.
    unit: capacity
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  TotalAnnualMaxCapacity:
    description: The most capacity that may stand in a year.
    unit: capacity
    dims: [REGION, TECHNOLOGY, YEAR]
  TotalAnnualMinCapacity:
    description: The least capacity that must stand in a year.
    unit: capacity
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  TotalAnnualMaxCapacityInvestment:
    description: The most capacity that may be built in a year.
    unit: capacity
    dims: [REGION, TECHNOLOGY, YEAR]
  TotalAnnualMinCapacityInvestment:
    description: The least capacity that must be built in a year.
    unit: capacity
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0

variables:
  NewCapacity:
    description: Capacity built in a year.
    unit: capacity
    foreach: [REGION, TECHNOLOGY, YEAR]
    bounds: {min: 0}
    default: 0
  NumberOfNewTechnologyUnits:
    description: Whole units built in a year.
    unit: count
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: CapacityOfOneTechnologyUnit != 0
    domain: integer
    bounds: {min: 0}
    default: 0
  CapacityForTimeSlices:
    description: >-
      TotalCapacityAnnual as a variable, in a model with more than 12 time slices. The row of each slice then has one
      term for capacity, instead of one for each year of the technology's life.
    unit: capacity
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: any(position(TIMESLICE) >= 12, over=TIMESLICE)
    default: 0

global_expressions:
  AccumulatedNewCapacity:
    description: Capacity built within the horizon that still stands.
    unit: capacity
    foreach: [REGION, TECHNOLOGY, YEAR]
    default: 0
    equations:
      - expression: still_standing(NewCapacity, OperationalLife)
  TotalCapacityAnnual:
    description: All capacity that stands in a year, new and inherited.
    unit: capacity
    foreach: [REGION, TECHNOLOGY, YEAR]
    default: 0
    equations:
      - expression: AccumulatedNewCapacity + ResidualCapacity

constraints:
  CAa2_TotalAnnualCapacity:
    description: The variable for capacity is all capacity that stands.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: CapacityForTimeSlices
    equations:
      - expression: CapacityForTimeSlices == TotalCapacityAnnual
  CAa4_Constraint_Capacity:
    description: In each time slice, all modes together stay within the capacity that can run.
    foreach: [REGION, TIMESLICE, TECHNOLOGY, YEAR]
    where: any(AvailableMode, over=MODE_OF_OPERATION) OR ResidualCapacity < 0
    equations:
      - where: NOT CapacityForTimeSlices
        expression: RateOfTotalActivity <= TotalCapacityAnnual * CapacityFactor * CapacityToActivityUnit
      - where: CapacityForTimeSlices
        expression: RateOfTotalActivity <= CapacityForTimeSlices * CapacityFactor * CapacityToActivityUnit
  CAa5_TotalNewCapacity:
    description: New capacity is a whole number of units.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: NumberOfNewTechnologyUnits
    equations:
      - expression: CapacityOfOneTechnologyUnit * NumberOfNewTechnologyUnits == NewCapacity
  CAb1_PlannedMaintenance:
    description: A year's activity leaves time for maintenance. At full availability the time slices imply it.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: AvailabilityFactor < 1
    equations:
      - expression: >-
          TotalTechnologyAnnualActivity
          <= TotalCapacityAnnual * sum(CapacityFactor * YearSplit, over=TIMESLICE)
          * AvailabilityFactor * CapacityToActivityUnit
  TCC1_TotalAnnualMaxCapacityConstraint:
    description: The upper limit on standing capacity.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: is_limit(TotalAnnualMaxCapacity)
    equations:
      - expression: TotalCapacityAnnual <= TotalAnnualMaxCapacity
  TCC2_TotalAnnualMinCapacityConstraint:
    description: The lower limit on standing capacity.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: TotalAnnualMinCapacity > 0
    equations:
      - expression: TotalCapacityAnnual >= TotalAnnualMinCapacity
  NCC1_TotalAnnualMaxNewCapacityConstraint:
    description: The upper limit on a year's building.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: is_limit(TotalAnnualMaxCapacityInvestment)
    equations:
      - expression: NewCapacity <= TotalAnnualMaxCapacityInvestment
  NCC2_TotalAnnualMinNewCapacityConstraint:
    description: The lower limit on a year's building.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: TotalAnnualMinCapacityInvestment > 0
    equations:
      - expression: NewCapacity >= TotalAnnualMinCapacityInvestment
