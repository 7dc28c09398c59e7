# Financing and depreciation in MUIO.

parameters:
  SalvageShare:
    equations:
      - expression: if(DiscountRate > 0, sinking_fund(OperationalLife, DiscountRate), straight_line(OperationalLife))
  SalvageShareStorage:
    equations:
      - expression: straight_line(OperationalLifeStorage)

functions:
  as_stored:
    description: MUIO's pre-processing keeps four decimals of each annuity factor, which shows in the objective.
    arguments: [factor]
    expression: round(factor, 4)
  financed_investment:
    description: A year's investment with the cost of financing it.
    expression: CapitalInvestment * CapitalRecoveryFactor * PvAnnuity
  storage_rate:
    description: The rate at which the costs of a storage are discounted.
    expression: DiscountRate

global_expressions:
  CapitalInvestment:
    description: The cost of the capacity built in a year, before financing.
    equations:
      - expression: CapitalCost * NewCapacity

checks:
  annuity_factors_out_of_step:
    where: abs(CapitalRecoveryFactor - recovery_factor()) > 0.00011 OR abs(PvAnnuity - annuity_value()) > 0.00011
    message: >-
      The data's CapitalRecoveryFactor and PvAnnuity are used as given, but do not follow from the rates and the life.
      To change a rate or a life, start from the file before pre-processing.
    show: [CapitalRecoveryFactor, recovery_factor(), PvAnnuity, annuity_value()]
    errors: warn
