# A technology's emissions, and the floor under its penalty.

global_expressions:
  AnnualTechnologyEmission:
    where: any(AnnualTechnologyEmissionByMode, over=MODE_OF_OPERATION)
    equations:
      - expression: sum(AnnualTechnologyEmissionByMode, over=MODE_OF_OPERATION)

constraints:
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
