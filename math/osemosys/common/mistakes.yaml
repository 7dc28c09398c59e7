# Warnings for data that is valid and almost surely not what was meant. None of them changes a number.

checks:
  rate_in_per_cent:
    where: DiscountRate >= 1 OR DiscountRateIdv >= 1
    message: This discount rate is 100 % or more, so it looks like a percentage. Write 5 % as 0.05.
    show: [DiscountRate, DiscountRateIdv]
    errors: warn
  capacity_factor_in_per_cent:
    where: CapacityFactor > 10
    message: This CapacityFactor is far above 1, so it looks like a percentage. Write 80 % as 0.8.
    show: [CapacityFactor]
    errors: warn
  share_in_per_cent:
    where: AvailabilityFactor >= 2
    message: This AvailabilityFactor is far above 1, so it looks like a percentage. Write 90 % as 0.9.
    show: [AvailabilityFactor]
    errors: warn
  efficiency_in_per_cent:
    where: >-
      OutputActivityRatio > 10 AND OutputActivityRatio <= 100 AND CapacityToActivityUnit > 1
      AND sum(OutputActivityRatio != 0, over=FUEL) == 1 AND sum(InputActivityRatio, over=FUEL) == 1
    message: >-
      This plant gives out over ten times what it takes in, so its OutputActivityRatio looks like an efficiency in per
      cent. Write 40 % as 0.4.
    show: [OutputActivityRatio]
    errors: warn
  demand_without_supply:
    where: >-
      (SpecifiedAnnualDemand > 0 AND NOT is_obtainable()) OR (AccumulatedAnnualDemand > 0 AND NOT is_obtainable())
    message: There is a demand for this, but no technology has an OutputActivityRatio for it in that year.
    show: [SpecifiedAnnualDemand, AccumulatedAnnualDemand]
    errors: warn
  input_without_supply:
    where: >-
      any(InputActivityRatio > 0, over=[MODE_OF_OPERATION, YEAR]) AND NOT any(is_obtainable(), over=YEAR)
      AND any(CapitalCost >= 1 OR ResidualCapacity > 0, over=YEAR)
    message: A technology has an InputActivityRatio for something that nothing produces, so it cannot run in that mode.
    errors: warn
  technology_without_flows:
    where: >-
      any(CapitalCost > 0, over=YEAR) AND NOT any(Produces OR Uses, over=[FUEL, YEAR])
      AND NOT any(EmissionActivityRatio != 0, over=[EMISSION, MODE_OF_OPERATION, YEAR])
      AND NOT any(TechnologyToStorage != 0 OR TechnologyFromStorage != 0, over=[STORAGE, MODE_OF_OPERATION])
    message: This technology has a CapitalCost, but no OutputActivityRatio or InputActivityRatio, so it does nothing.
    errors: warn
  one_sided_storage:
    where: >-
      any(TechnologyToStorage != 0, over=[TECHNOLOGY, MODE_OF_OPERATION])
      AND NOT any(TechnologyFromStorage != 0, over=[TECHNOLOGY, MODE_OF_OPERATION])
    message: This storage has a TechnologyToStorage but no TechnologyFromStorage, so nothing can be taken out of it.
    errors: warn
  storage_never_charged:
    where: >-
      any(TechnologyFromStorage != 0, over=[TECHNOLOGY, MODE_OF_OPERATION]) AND StorageLevelStart <= 1
      AND NOT any(TechnologyToStorage != 0, over=[TECHNOLOGY, MODE_OF_OPERATION])
    message: This storage has a TechnologyFromStorage but no TechnologyToStorage, so nothing can be put into it.
    errors: warn
  emission_never_emitted:
    where: >-
      any(EmissionsPenalty > 0, over=YEAR)
      AND NOT any(EmissionActivityRatio != 0, over=[TECHNOLOGY, MODE_OF_OPERATION, YEAR])
    message: This emission has an EmissionsPenalty, but no technology has an EmissionActivityRatio for it.
    errors: warn
  investment_without_lifetime:
    where: >-
      any(CapitalCost > 1 AND CapitalCost < 9999 AND FixedCost > 0, over=YEAR) AND NOT OperationalLife
      AND OperationalLife == 1 AND any(position(YEAR) > 0, over=YEAR)
    message: This technology has a CapitalCost but no OperationalLife, so it has to be built again every year.
    errors: warn
  investment_limit_of_zero:
    where: >-
      all(TotalAnnualMaxCapacityInvestment == 0, over=[TECHNOLOGY, YEAR])
      AND any(CapitalCost > 0, over=[TECHNOLOGY, YEAR])
    message: >-
      TotalAnnualMaxCapacityInvestment is 0 for every technology and year, so nothing can be built. For no limit, leave
      it out.
    errors: warn
  upper_limit_of_zero:
    where: >-
      all(TotalAnnualMaxCapacity == 0, over=[TECHNOLOGY, YEAR])
      OR all(TotalTechnologyAnnualActivityUpperLimit == 0, over=[TECHNOLOGY, YEAR])
      OR all(TotalTechnologyModelPeriodActivityUpperLimit == 0, over=TECHNOLOGY)
    message: This upper limit is 0 for every technology, so nothing can run. For no limit, leave it out.
    errors: warn

functions:
  is_obtainable:
    description: Whether a region produces something in a year, or can trade it.
    expression: any(Produces, over=TECHNOLOGY) OR any(TradeRoute != 0, over=_REGION)
