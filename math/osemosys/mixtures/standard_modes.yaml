# Fits muio/modes.yaml to the standard model. As in the model files that have these limits, idle modes do not exist.

parameters:
  TechnologyActivityByModeUpperLimit:
    description: The most activity in one mode in a year. Both 0 and -1 are no limit.
    default: 0

sets:
  MODEperTECHNOLOGY.where: any(WorkingMode, over=REGION)

constraints:
  LU1_TechnologyActivityByModeUL.where: >-
    AvailableMode AND TechnologyActivityByModeUpperLimit != 0 AND is_limit(TechnologyActivityByModeUpperLimit)
