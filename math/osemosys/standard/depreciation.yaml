# Each region chooses how its investments are written off.

parameters:
  DepreciationMethod:
    description: 1 for a sinking fund, 2 for a straight line.
    unit: switch
    dims: [REGION]
    default: 1
  SalvageShare:
    equations:
      - expression: share_left(OperationalLife, DiscountRate)
  SalvageShareStorage:
    equations:
      - expression: share_left(OperationalLifeStorage, storage_rate())

functions:
  share_left:
    description: The share left after the last year, by the region's method.
    arguments: [life, rate]
    expression: if(DepreciationMethod == 1 AND rate > 0, sinking_fund(life, rate), straight_line(life))

checks:
  unknown_depreciation_method:
    foreach: [REGION]
    where: >-
      DepreciationMethod != 1 AND DepreciationMethod != 2
      AND (any(SalvageShare, over=[TECHNOLOGY, YEAR]) OR any(SalvageShareStorage, over=[STORAGE, YEAR]))
    message: DepreciationMethod must be 1 (a sinking fund) or 2 (a straight line).
    show: [DepreciationMethod]
