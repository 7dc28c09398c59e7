# How fast a storage may be filled and emptied.

parameters:
  StorageMaxChargeRate:
    description: The fastest that a storage may be filled. Both 0 and -1 are real limits.
    unit: storage/year
    dims: [REGION, STORAGE]
    default: 0
  StorageMaxDischargeRate:
    description: The fastest that a storage may be emptied. Both 0 and -1 are real limits.
    unit: storage/year
    dims: [REGION, STORAGE]
    default: 0

constraints:
  SC5_MaxChargeConstraint:
    description: The limit on the pace of filling.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    equations:
      - expression: RateOfStorageCharge <= StorageMaxChargeRate
  SC6_MaxDischargeConstraint:
    description: The limit on the pace of emptying.
    foreach: [REGION, STORAGE, SEASON, DAYTYPE, DAILYTIMEBRACKET, YEAR]
    equations:
      - expression: RateOfStorageDischarge <= StorageMaxDischargeRate
