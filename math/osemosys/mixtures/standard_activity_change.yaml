# Fits muio/activity_change.yaml to the standard model: a mode whose change emits is not idle.

sets:
  WorkingMode.where: >-
    any(OutputActivityRatio != 0, over=[FUEL, YEAR])
    OR any(InputActivityRatio != 0, over=[FUEL, YEAR])
    OR any(EmissionActivityRatio != 0, over=[EMISSION, YEAR])
    OR any(EmissionToActivityChangeRatio != 0, over=[EMISSION, YEAR])
    OR any(TechnologyToStorage != 0, over=STORAGE)
    OR any(TechnologyFromStorage != 0, over=STORAGE)
