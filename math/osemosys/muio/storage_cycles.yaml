# Storages that must balance over a day or a year.

sets:
  STORAGEINTRADAY:
    description: The storages that end each day as they began it.
    dims: [STORAGE]
  STORAGEINTRAYEAR:
    description: The storages that end each year as they began it.
    dims: [STORAGE]

constraints:
  S39_StorageIntraday:
    description: An intraday storage gives back each day what it took.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, YEAR]
    where: STORAGEINTRADAY
    equations:
      - expression: sum(NetChargeWithinDay, over=DAILYTIMEBRACKET, where=True) == 0
  S39_StorageIntrayear:
    description: An intrayear storage gives back each year what it took.
    foreach: [REGION, STORAGE, YEAR]
    where: STORAGEINTRAYEAR
    equations:
      - expression: sum(NetChargeWithinYear, over=[SEASON, DAYTYPE, DAILYTIMEBRACKET], where=True) == 0
