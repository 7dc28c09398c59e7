# Discount factors, annuities and the share of an investment that outlives the horizon.

parameters:
  DiscountRate:
    description: The rate at which a region discounts its costs.
    unit: 1/year
    dims: [REGION]
    default: 0.05
  DiscountRateIdv:
    description: The rate at which the investment in a technology is financed.
    unit: 1/year
    dims: [REGION, TECHNOLOGY]
  DiscountFactor:
    description: Divides a payment at the start of a year to give its value at the start of the first.
    unit: ratio
    dims: [REGION, YEAR]
    equations:
      - expression: (1 + DiscountRate) ** (YEAR - first_year())
  DiscountFactorMid:
    description: Divides a payment in the middle of a year to give its value at the start of the first.
    unit: ratio
    dims: [REGION, YEAR]
    equations:
      - expression: (1 + DiscountRate) ** (YEAR - first_year() + 0.5)
  CapitalRecoveryFactor:
    description: The payment at the start of each year of a technology's life that repays 1 at DiscountRateIdv.
    unit: 1/year
    dims: [REGION, TECHNOLOGY]
    equations:
      - expression: recovery_factor()
  PvAnnuity:
    description: What 1 at the start of each year of a technology's life is worth at DiscountRate.
    unit: year
    dims: [REGION, TECHNOLOGY]
    equations:
      - expression: annuity_value()
  SalvageShare:
    description: The share of an investment that is not yet written off at the end of the last year.
    unit: share
    dims: [REGION, TECHNOLOGY, YEAR]
    default: 0
    where: outlives_horizon(OperationalLife)

functions:
  recovery_factor:
    description: CapitalRecoveryFactor as the rate and the life give it. At a rate of 0 it is the formula's limit.
    expression: >-
      if(OperationalLife <= 0, 1,
      DiscountRateIdv == 0, 1 / OperationalLife,
      as_stored((1 - (1 + DiscountRateIdv) ** -1) / (1 - (1 + DiscountRateIdv) ** -OperationalLife)))
  annuity_value:
    description: PvAnnuity as the rate and the life give it. At a rate of 0 it is the formula's limit.
    expression: >-
      if(OperationalLife <= 0, 1,
      DiscountRate == 0, OperationalLife,
      as_stored((1 - (1 + DiscountRate) ** -OperationalLife) * (1 + DiscountRate) / DiscountRate))
  outlives_horizon:
    description: True if what is built in a year still stands after the last year.
    arguments: [life]
    expression: YEAR + life - 1 > last_year()
  straight_line:
    description: The share left after the last year if the same amount is written off each year.
    arguments: [life]
    expression: 1 - (last_year() - YEAR + 1) / life
  sinking_fund:
    description: The share left after the last year if what is written off earns interest.
    arguments: [life, rate]
    expression: 1 - ((1 + rate) ** (last_year() - YEAR + 1) - 1) / ((1 + rate) ** life - 1)
  from_horizon:
    description: Discounts an amount from the end of the last year to the start of the first.
    arguments: [amount, rate]
    expression: amount / (1 + rate) ** (last_year() - first_year() + 1)

checks:
  no_operational_life:
    where: OperationalLife <= 0
    message: New capacity with an OperationalLife of 0 or less can never be used.
    show: [OperationalLife]
    errors: warn
