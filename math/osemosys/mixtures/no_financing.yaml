# Model files from before DiscountRateIdv have no annuity factors. Here they are exact, and so cancel each other.

parameters:
  DiscountRateIdv:
    default: null
    equations:
      - expression: DiscountRate

functions:
  as_stored:
    description: The annuity factors keep all their digits.
    expression: factor
