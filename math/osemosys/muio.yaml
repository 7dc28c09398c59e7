# OSeMOSYS as the MUIO interface runs it, model 5.4. The files in common/ leave open the keys in which the variants
# differ, and those in muio/ fill them in. The defaults below are MUIO's.

import:
  - common/dimensions.yaml
  - common/discounting.yaml
  - common/capacity.yaml
  - common/activity.yaml
  - common/flows.yaml
  - common/balance.yaml
  - common/emissions.yaml
  - common/costs.yaml
  - common/storage.yaml
  - common/storage_levels.yaml
  - muio/modes.yaml
  - muio/costs.yaml
  - muio/emissions.yaml
  - muio/activity_change.yaml
  - muio/capacity_inputs.yaml
  - muio/storage.yaml
  - muio/storage_cycles.yaml
  - muio/user_constraints.yaml
  - muio/signs.yaml
  - common/mistakes.yaml
  - muio/mistakes.yaml
  - common/report.yaml  # last, so that its charts keep their order

rename:
  FUEL: COMMODITY
  AnnualTechnologyEmissionsPenalty: TechnologyEmissionsPenalty
  TAC3_TotalModelHorizenTechnologyActivityLowerLimit: TAC3_TotalModelHorizonTechnologyActivityLowerLimit
  SC1_LowerLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInFirstWeekConstraint: SC1_LLBDFIFW
  SC1_UpperLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInFirstWeekConstraint: SC1_ULBDFIFW
  SC2_LowerLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInFirstWeekConstraint: SC2_LLEDLIFW
  SC2_UpperLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInFirstWeekConstraint: SC2_ULEDLIFW
  SC3_LowerLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInLastWeekConstraint: SC3_LLEDLILW
  SC3_UpperLimit_EndOfDailyTimeBracketOfLastInstanceOfDayTypeInLastWeekConstraint: SC3_ULEDLILW
  SC4_LowerLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInLastWeekConstraint: SC4_LLBDFILW
  SC4_UpperLimit_BeginningOfDailyTimeBracketOfFirstInstanceOfDayTypeInLastWeekConstraint: SC4_ULBDFILW

parameters:
  YearSplit.default: 1
  DaySplit.default: 1
  DaysInDayType.default: 1
  DiscountRateIdv.default: 0.05
  VariableCost.default: 0.0001
  TotalAnnualMaxCapacity.default: 999999
  TotalAnnualMaxCapacityInvestment.default: 999999
  TotalTechnologyAnnualActivityUpperLimit.default: 999999
  TotalTechnologyModelPeriodActivityUpperLimit.default: 999999
  AnnualEmissionLimit.default: 999999
  ModelPeriodEmissionLimit.default: 999999
  StorageLevelStart.default: 1
  OperationalLifeStorage.default: 1
  ResidualStorageCapacity.default: 0

functions:
  is_limit:
    description: True for every finite upper limit. Neither -1 nor 999999 switches one off.
    arguments: [limit]
    expression: limit < inf
