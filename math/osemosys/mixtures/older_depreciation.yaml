# The model files that have limits by mode and no DiscountRateIdv read DepreciationMethod for storages at most.

checks:
  depreciation_differs_by_model_file:
    foreach: [REGION]
    where: DepreciationMethod == 2
    message: >-
      DepreciationMethod 2 applies to technologies here. Most model files for data like this write them off by a
      sinking fund whatever the method, so their objective may differ.
    errors: warn
