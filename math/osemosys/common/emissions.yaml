# Emissions, their penalty and their limits.

parameters:
  EmissionActivityRatio:
    description: What a unit of activity emits. It is negative for removal.
    unit: emission/activity
    dims: [REGION, TECHNOLOGY, EMISSION, MODE_OF_OPERATION, YEAR]
    default: 0
  EmissionsPenalty:
    description: The price of emitting.
    unit: money/emission
    dims: [REGION, EMISSION, YEAR]
    default: 0
  AnnualEmissionLimit:
    description: The most that may be emitted in a year.
    unit: emission
    dims: [REGION, EMISSION, YEAR]
  ModelPeriodEmissionLimit:
    description: The most that may be emitted in all years together.
    unit: emission
    dims: [REGION, EMISSION]
  ModelPeriodExogenousEmission:
    unit: emission
    dims: [REGION, EMISSION]
    default: 0

global_expressions:
  AnnualTechnologyEmissionByMode:
    description: What the activity in one mode emits in a year.
    unit: emission
    foreach: [REGION, TECHNOLOGY, EMISSION, MODE_OF_OPERATION, YEAR]
    where: EmissionActivityRatio != 0
    default: 0
    equations:
      - expression: EmissionActivityRatio * TotalAnnualTechnologyActivityByMode
  AnnualTechnologyEmission:
    description: What a technology emits in a year.
    unit: emission
    foreach: [REGION, TECHNOLOGY, EMISSION, YEAR]
    default: 0
  AnnualEmissions:
    description: What all technologies emit in a year.
    unit: emission
    foreach: [REGION, EMISSION, YEAR]
    where: any(AnnualTechnologyEmission, over=TECHNOLOGY)
    default: 0
    equations:
      - expression: sum(AnnualTechnologyEmission, over=TECHNOLOGY)
  ModelPeriodEmissions:
    description: The emissions that count towards the limit on all years together.
    unit: emission
    foreach: [REGION, EMISSION]
    default: 0
  AnnualTechnologyEmissionPenaltyByEmission:
    description: What a technology pays in a year for one emission.
    unit: money
    foreach: [REGION, TECHNOLOGY, EMISSION, YEAR]
    where: AnnualTechnologyEmission AND EmissionsPenalty != 0
    default: 0
    equations:
      - expression: AnnualTechnologyEmission * EmissionsPenalty
  AnnualTechnologyEmissionsPenalty:
    description: What a technology pays in a year for all its emissions.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: any(AnnualTechnologyEmissionPenaltyByEmission, over=EMISSION)
    default: 0
    equations:
      - expression: sum(AnnualTechnologyEmissionPenaltyByEmission, over=EMISSION)
  DiscountedTechnologyEmissionsPenalty:
    description: The present value of a year's penalties, paid in the middle of it.
    unit: money
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: AnnualTechnologyEmissionsPenalty
    default: 0
    equations:
      - expression: AnnualTechnologyEmissionsPenalty / DiscountFactorMid

constraints:
  E8_AnnualEmissionsLimit:
    description: The limit on a year's emissions.
    foreach: [REGION, EMISSION, YEAR]
    where: is_limit(AnnualEmissionLimit)
  E9_ModelPeriodEmissionsLimit:
    description: The limit on the emissions of all years together.
    foreach: [REGION, EMISSION]
    where: is_limit(ModelPeriodEmissionLimit)
    equations:
      - expression: ModelPeriodEmissions <= ModelPeriodEmissionLimit
