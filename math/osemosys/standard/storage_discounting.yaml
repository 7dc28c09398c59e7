# A discount rate for each storage.

parameters:
  DiscountRateStorage:
    description: The rate at which the costs of a storage are discounted. Where the data has none, the region's.
    unit: 1/year
    dims: [REGION, STORAGE]
    equations:
      - expression: DiscountRate

functions:
  storage_rate:
    description: The rate at which the costs of a storage are discounted.
    expression: DiscountRateStorage
