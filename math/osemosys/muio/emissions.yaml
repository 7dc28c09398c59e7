# MUIO 5 limits only the emissions of the model's own technologies.

parameters:
  ModelPeriodExogenousEmission:
    description: MUIO declares it, and no equation reads it.

global_expressions:
  ModelPeriodEmissions:
    equations:
      - expression: sum(AnnualEmissions, over=YEAR)

constraints:
  E8_AnnualEmissionsLimit:
    equations:
      - expression: AnnualEmissions <= AnnualEmissionLimit

checks:
  exogenous_emission_is_not_counted:
    where: ModelPeriodExogenousEmission != 0
    message: >-
      MUIO 5 does not count ModelPeriodExogenousEmission towards the limit. To count it as MUIO 4 does, give
      AnnualExogenousEmission too, even if only as 0.
    show: [ModelPeriodExogenousEmission]
    errors: warn
