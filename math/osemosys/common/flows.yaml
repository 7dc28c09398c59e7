# What technologies make and use, from one mode in one time slice up to a region's whole year.

parameters:
  OutputActivityRatio:
    description: What a unit of activity makes of a fuel.
    unit: fuel/activity
    dims: [REGION, TECHNOLOGY, FUEL, MODE_OF_OPERATION, YEAR]
    default: 0
  InputActivityRatio:
    description: What a unit of activity uses of a fuel.
    unit: fuel/activity
    dims: [REGION, TECHNOLOGY, FUEL, MODE_OF_OPERATION, YEAR]
    default: 0

sets:
  Produces:
    description: A technology makes a fuel in some mode.
    dims: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: any(OutputActivityRatio != 0, over=MODE_OF_OPERATION)
  Uses:
    description: A technology uses a fuel in some mode.
    dims: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: any(InputActivityRatio != 0, over=MODE_OF_OPERATION)

global_expressions:
  RateOfProductionByTechnologyByMode:
    description: The pace at which one mode makes a fuel.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, TECHNOLOGY, MODE_OF_OPERATION, FUEL, YEAR]
    where: OutputActivityRatio != 0
    default: 0
    equations:
      - expression: RateOfActivity * OutputActivityRatio
  RateOfProductionByTechnology:
    description: The pace at which a technology makes a fuel.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, TECHNOLOGY, FUEL, YEAR]
    where: Produces
    default: 0
    equations:
      - expression: sum(RateOfProductionByTechnologyByMode, over=MODE_OF_OPERATION)
  ProductionByTechnology:
    description: What a technology makes of a fuel in a time slice.
    unit: fuel
    foreach: [REGION, TIMESLICE, TECHNOLOGY, FUEL, YEAR]
    where: Produces
    default: 0
    equations:
      - expression: RateOfProductionByTechnology * YearSplit
  ProductionByTechnologyAnnual:
    description: What a technology makes of a fuel in a year.
    unit: fuel
    foreach: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: Produces
    default: 0
    equations:
      - expression: sum(ProductionByTechnology, over=TIMESLICE)
  RateOfProduction:
    description: The pace at which a fuel is made.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: any(Produces, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: sum(RateOfProductionByTechnology, over=TECHNOLOGY)
  Production:
    description: How much of a fuel is made in a time slice.
    unit: fuel
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: any(Produces, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: RateOfProduction * YearSplit
  ProductionAnnual:
    description: How much of a fuel is made in a year.
    unit: fuel
    foreach: [REGION, FUEL, YEAR]
    where: any(Produces, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: sum(Production, over=TIMESLICE)

  RateOfUseByTechnologyByMode:
    description: The pace at which one mode uses a fuel.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, TECHNOLOGY, MODE_OF_OPERATION, FUEL, YEAR]
    where: InputActivityRatio != 0
    default: 0
    equations:
      - expression: RateOfActivity * InputActivityRatio
  RateOfUseByTechnology:
    description: The pace at which a technology uses a fuel.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, TECHNOLOGY, FUEL, YEAR]
    where: Uses
    default: 0
    equations:
      - expression: sum(RateOfUseByTechnologyByMode, over=MODE_OF_OPERATION)
  UseByTechnology:
    description: What a technology uses of a fuel in a time slice.
    unit: fuel
    foreach: [REGION, TIMESLICE, TECHNOLOGY, FUEL, YEAR]
    where: Uses
    default: 0
    equations:
      - expression: RateOfUseByTechnology * YearSplit
  UseByTechnologyAnnual:
    description: What a technology uses of a fuel in a year.
    unit: fuel
    foreach: [REGION, TECHNOLOGY, FUEL, YEAR]
    where: Uses
    default: 0
    equations:
      - expression: sum(UseByTechnology, over=TIMESLICE)
  RateOfUse:
    description: The pace at which a fuel is used by technologies.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: any(Uses, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: sum(RateOfUseByTechnology, over=TECHNOLOGY)
  Use:
    description: How much of a fuel is used by technologies in a time slice.
    unit: fuel
    foreach: [REGION, TIMESLICE, FUEL, YEAR]
    where: any(Uses, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: RateOfUse * YearSplit
  UseAnnual:
    description: How much of a fuel is used by technologies in a year.
    unit: fuel
    foreach: [REGION, FUEL, YEAR]
    where: any(Uses, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: sum(Use, over=TIMESLICE)
