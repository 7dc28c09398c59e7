# The reserve margin and the renewable target.

parameters:
  ReserveMargin:
    description: Tagged capacity as a multiple of the peak production of tagged fuels.
    unit: ratio
    dims: [REGION, YEAR]
    default: 1
  ReserveMarginTagTechnology:
    description: The share of a technology's capacity that counts towards the reserve margin.
    unit: share
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  ReserveMarginTagFuel:
    description: 1 if the production of a fuel needs a reserve margin.
    unit: switch
    dims: [REGION, FUEL, YEAR]
    default: 0
  REMinProductionTarget:
    description: The least renewable production, as a share of the production of tagged fuels.
    unit: share
    dims: [REGION, YEAR]
    default: 0
  RETagTechnology:
    description: 1 if all that a technology makes counts as renewable.
    unit: switch
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
  RETagFuel:
    description: 1 if the renewable target applies to a fuel.
    unit: switch
    dims: [REGION, FUEL, YEAR]
    default: 0

global_expressions:
  TotalCapacityInReserveMargin:
    description: The pace that tagged capacity could reach. Capacity factors play no part.
    unit: activity/year
    foreach: [REGION, YEAR]
    where: any(ReserveMarginTagTechnology != 0, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: sum(TotalCapacityAnnual * ReserveMarginTagTechnology * CapacityToActivityUnit, over=TECHNOLOGY)
  DemandNeedingReserveMargin:
    description: The pace at which tagged fuels are made.
    unit: fuel/year
    foreach: [REGION, TIMESLICE, YEAR]
    where: any(ReserveMarginTagFuel != 0, over=FUEL)
    default: 0
    equations:
      - expression: sum(RateOfProduction * ReserveMarginTagFuel, over=FUEL)
  TotalREProductionAnnual:
    description: A year's output of tagged technologies, in any fuel, tagged or not.
    unit: fuel
    foreach: [REGION, YEAR]
    where: any(Produces AND RETagTechnology != 0, over=[TECHNOLOGY, FUEL])
    default: 0
    equations:
      - expression: sum(ProductionByTechnologyAnnual * RETagTechnology, over=[TECHNOLOGY, FUEL])
  RETotalProductionOfTargetFuelAnnual:
    description: A year's production of tagged fuels.
    unit: fuel
    foreach: [REGION, YEAR]
    where: any(RETagFuel != 0, over=FUEL)
    default: 0
    equations:
      - expression: sum(ProductionAnnual * RETagFuel, over=FUEL)

constraints:
  RM3_ReserveMargin_Constraint:
    description: In each time slice, tagged capacity exceeds the production of tagged fuels by the margin.
    foreach: [REGION, TIMESLICE, YEAR]
    where: DemandNeedingReserveMargin AND ReserveMargin != 0
    equations:
      - expression: DemandNeedingReserveMargin * ReserveMargin <= TotalCapacityInReserveMargin
  RE4_EnergyConstraint:
    description: Renewable production reaches its target, and is not negative even without one.
    foreach: [REGION, YEAR]
    where: >-
      REMinProductionTarget != 0
      OR any(RETagTechnology != 0 AND OutputActivityRatio < 0, over=[TECHNOLOGY, FUEL, MODE_OF_OPERATION])
    equations:
      - expression: REMinProductionTarget * RETotalProductionOfTargetFuelAnnual <= TotalREProductionAnnual
