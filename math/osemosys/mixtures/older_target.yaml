# The renewable target of the model files that have limits by mode and no DiscountRateIdv, such as those of CLEWs and
# MUIO 4. They add up the pace of each time slice without weighting it by the length of the slice.

parameters:
  RETargetOnEnergy:
    description: 1 if the renewable target is a share of a year's production, as in the standard model.
    unit: switch
    dims: []
    default: 0

global_expressions:
  RETotalProductionOfTargetFuelAnnual:
    description: The pace at which tagged fuels are made, summed over the time slices; or a year's production of them.
    equations:
      - where: RETargetOnEnergy == 0
        expression: sum(RateOfProduction * RETagFuel, over=[TIMESLICE, FUEL])
      - where: RETargetOnEnergy != 0
        expression: sum(ProductionAnnual * RETagFuel, over=FUEL)

checks:
  renewable_target_ignores_year_split:
    foreach: [REGION]
    where: NOT RETargetOnEnergy AND REMinProductionTarget != 0 AND RETagFuel != 0 AND YearSplit != 1
    message: >-
      Model files for data like this differ on REMinProductionTarget. As in most of them, the production of tagged
      fuels is not weighted by YearSplit, which makes the target much stricter than a share of energy. Set the
      parameter RETargetOnEnergy to 1 for a share of energy, or to 0 to keep this meaning without the warning.
    errors: warn
