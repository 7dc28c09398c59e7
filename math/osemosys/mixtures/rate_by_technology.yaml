# DiscountRate over REGION and TECHNOLOGY, as some model files from before version 1.0 have it. All of a technology's
# costs, and its salvage, are discounted at its own rate.

parameters:
  DiscountRate:
    description: The rate at which the costs of a technology are discounted.
    dims: [REGION, TECHNOLOGY]
  DiscountFactor.dims: [REGION, TECHNOLOGY, YEAR]
  DiscountFactorMid.dims: [REGION, TECHNOLOGY, YEAR]
  DiscountRateStorage:
    description: The rate at which the costs of a storage are discounted. Where the data has none, the region's highest.
    equations:
      - expression: highest(DiscountRate)

functions:
  highest:
    description: The highest value that any technology has.
    arguments: [value]
    expression: max(value, over=TECHNOLOGY, where=True)
  has_one_rate:
    description: True in a region whose technologies all have the same rate.
    expression: NOT any(DiscountRate < highest(DiscountRate), over=TECHNOLOGY)

postprocessed:
  ShadowPriceOfFuel:
    description: >-
      The cost of using one more unit in a time slice, not discounted. A model with whole units has none, nor has a
      region with several discount rates.
    where: (Production OR Use OR Demand) AND has_one_rate()
    equations:
      - expression: (dual(EBa11_EnergyBalanceEachTS5) + yearly_fuel_dual()) * highest(DiscountFactorMid)
