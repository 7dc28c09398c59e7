# Emissions from outside the model, which count towards the limits.

parameters:
  AnnualExogenousEmission:
    description: Emissions from outside the model. They count towards a year's limit alone, and pay no penalty.
    unit: emission
    dims: [REGION, EMISSION, YEAR]
    default: 0
  ModelPeriodExogenousEmission:
    description: Emissions from outside the model that count towards the limit on all years together.

global_expressions:
  ModelPeriodEmissions:
    equations:
      - expression: sum(AnnualEmissions, over=YEAR) + ModelPeriodExogenousEmission

constraints:
  E8_AnnualEmissionsLimit:
    equations:
      - expression: AnnualEmissions + AnnualExogenousEmission <= AnnualEmissionLimit
