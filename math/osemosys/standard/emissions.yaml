# Emissions from outside the model, and the floor under a technology's penalty.

parameters:
  AnnualExogenousEmission:
    description: Emissions from outside the model. They count towards a year's limit alone, and pay no penalty.
    unit: emission
    dims: [REGION, EMISSION, YEAR]
    default: 0
  ModelPeriodExogenousEmission:
    description: Emissions from outside the model that count towards the limit on all years together.

global_expressions:
  AnnualTechnologyEmission:
    where: any(AnnualTechnologyEmissionByMode, over=MODE_OF_OPERATION)
    equations:
      - expression: sum(AnnualTechnologyEmissionByMode, over=MODE_OF_OPERATION)
  ModelPeriodEmissions:
    equations:
      - expression: sum(AnnualEmissions, over=YEAR) + ModelPeriodExogenousEmission

constraints:
  E8_AnnualEmissionsLimit:
    equations:
      - expression: AnnualEmissions + AnnualExogenousEmission <= AnnualEmissionLimit
  E5_DiscountedEmissionsPenaltyByTechnology:
    description: A technology's penalties in a year are not negative, so it cannot run if they would be.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: any(EmissionActivityRatio * EmissionsPenalty < 0, over=[EMISSION, MODE_OF_OPERATION])
    equations:
      - expression: DiscountedTechnologyEmissionsPenalty >= 0

checks:
  penalty_cannot_be_earned:
    foreach: [REGION, TECHNOLOGY]
    where: any(sum(EmissionActivityRatio * EmissionsPenalty, over=EMISSION) < 0, over=[MODE_OF_OPERATION, YEAR])
    message: >-
      A mode would earn money from EmissionsPenalty. The standard model forbids that on balance, which can keep the
      technology from running at all. To allow it, set `active: false` on E5_DiscountedEmissionsPenaltyByTechnology.
    errors: warn
