# Stores that must balance over a day or a year.

sets:
  STORAGEINTRADAY:
    description: The stores that end each day as they began it.
    dims: [STORAGE]
  STORAGEINTRAYEAR:
    description: The stores that end each year as they began it.
    dims: [STORAGE]

constraints:
  S39_StorageIntraday:
    description: An intraday store gives back each day what it took.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, YEAR]
    where: STORAGEINTRADAY
    equations:
      - expression: sum(NetChargeWithinDay, over=DAILYTIMEBRACKET, where=True) == 0
  S39_StorageIntrayear:
    description: An intrayear store gives back each year what it took.
    foreach: [REGION, STORAGE, YEAR]
    where: STORAGEINTRAYEAR
    equations:
      - expression: sum(NetChargeWithinYear, over=[SEASON, DAYTYPE, DAILYTIMEBRACKET], where=True) == 0
