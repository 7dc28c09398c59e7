# MUIO keeps these quantities at or above 0. That binds only where the data is negative, so only there is a row.

constraints:
  CapitalInvestmentNotNegative:
    description: Nothing is built at a negative cost.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: CapitalCost < 0
    equations:
      - expression: CapitalInvestment >= 0
  AnnualFixedOperatingCostNotNegative:
    description: No capacity stands at a negative fixed cost.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: FixedCost < 0
    equations:
      - expression: AnnualFixedOperatingCost >= 0
  TotalCapacityAnnualNotNegative:
    description: A negative inherited capacity is made up by building.
    foreach: [REGION, TECHNOLOGY, YEAR]
    where: ResidualCapacity < 0
    equations:
      - expression: TotalCapacityAnnual >= 0
  DemandNotNegative:
    description: A negative specified demand makes the model infeasible.
    foreach: [REGION, TIMESLICE, COMMODITY, YEAR]
    where: SpecifiedAnnualDemand * SpecifiedDemandProfile < 0
    equations:
      - expression: Demand >= 0
  CapitalInvestmentStorageNotNegative:
    description: No storage is built at a negative cost.
    foreach: [REGION, STORAGE, YEAR]
    where: CapitalCostStorage < 0
    equations:
      - expression: CapitalInvestmentStorage >= 0
  StorageLowerLimitNotNegative:
    description: No storage stands with a negative minimum charge.
    foreach: [REGION, STORAGE, YEAR]
    where: MinStorageCharge < 0
    equations:
      - expression: StorageLowerLimit >= 0

checks:
  minus_one_is_a_limit:
    foreach: [REGION, TECHNOLOGY]
    where: >-
      TotalAnnualMaxCapacity == -1 OR TotalAnnualMaxCapacityInvestment == -1
      OR TotalTechnologyAnnualActivityUpperLimit == -1 OR TotalTechnologyModelPeriodActivityUpperLimit == -1
    message: >-
      An upper limit on capacity or activity is -1. In MUIO that is a limit like any other, and cannot be met. If it
      means no limit, read the data with the format `osemosys`.
    errors: warn
  minus_one_is_an_emission_limit:
    foreach: [REGION, EMISSION]
    where: AnnualEmissionLimit == -1 OR ModelPeriodEmissionLimit == -1
    message: An emission limit is -1. In MUIO that does not switch it off, but asks for negative emissions.
    errors: warn
