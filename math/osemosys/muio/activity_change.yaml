# Emissions that come from a change in activity, such as clearing land.

parameters:
  EmissionToActivityChangeRatio:
    description: What is emitted for each unit by which a mode's activity exceeds that of the year before.
    unit: emission/activity
    dims: [REGION, TECHNOLOGY, EMISSION, MODE_OF_OPERATION, YEAR]
    default: 0

variables:
  EmissionByActivityChange:
    description: What the change in a mode's activity emits in a year. It is negative if the activity falls.
    unit: emission
    foreach: [REGION, TECHNOLOGY, EMISSION, MODE_OF_OPERATION, YEAR]
    where: any(EmissionToActivityChangeRatio != 0, over=[REGION, YEAR])
    default: 0

global_expressions:
  AnnualTechnologyEmission:
    where: any(AnnualTechnologyEmissionByMode OR EmissionByActivityChange, over=MODE_OF_OPERATION)
    equations:
      - expression: sum(AnnualTechnologyEmissionByMode + EmissionByActivityChange, over=MODE_OF_OPERATION)

constraints:
  E10_InterYearActivityEmissionChange:
    description: The emission follows the change from the calendar year before.
    foreach: [REGION, TECHNOLOGY, EMISSION, MODE_OF_OPERATION, YEAR]
    where: EmissionByActivityChange AND follows_a_year()
    equations:
      - expression: >-
          EmissionByActivityChange == EmissionToActivityChangeRatio
          * (TotalAnnualTechnologyActivityByMode - year_before(TotalAnnualTechnologyActivityByMode))
  E11_InterYearActivityEmissionChange:
    description: There is no change in the first year.
    foreach: [REGION, TECHNOLOGY, EMISSION, MODE_OF_OPERATION, YEAR]
    where: EmissionByActivityChange AND is_first(YEAR)
    equations:
      - expression: EmissionByActivityChange == 0

checks:
  activity_change_across_a_gap:
    foreach: [EMISSION, YEAR]
    where: EmissionByActivityChange AND NOT is_first(YEAR) AND NOT follows_a_year()
    message: >-
      After a gap in YEAR no equation fixes EmissionByActivityChange. It can then offset any emission, which lifts the
      limits and, with a penalty, leaves the model unbounded.
    errors: warn
