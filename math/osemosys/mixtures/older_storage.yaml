# Storage in the model files that have limits by mode, the standard model's storages and no DiscountRateIdv.

functions:
  first_week_last_day:
    description: >-
      The level as a part of the day ends, on the last day of the kind before, in the first week. These files count
      back with the gains of this kind of day, as MUIO does.
    expression: StorageLevelDayTypeStart - gain_after()

checks:
  storage_cost_differs_by_model_file:
    foreach: [REGION, STORAGE]
    where: CapitalCostStorage != 0
    message: >-
      The cost of a storage counts once here. Several model files for data like this count it once for each technology,
      so their objective may differ.
    errors: warn
