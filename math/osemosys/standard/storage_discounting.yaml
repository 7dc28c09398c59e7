# A discount rate for each store.

parameters:
  DiscountRateStorage:
    description: The rate at which the costs of a store are discounted. Where the data has none, the region's.
    unit: 1/year
    dims: [REGION, STORAGE]
    equations:
      - expression: DiscountRate

functions:
  storage_rate:
    description: The rate at which the costs of a store are discounted.
    expression: DiscountRateStorage
