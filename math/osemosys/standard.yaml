# The standard OSeMOSYS model, version 1.0.1. The files in common/ leave open the keys in which the variants differ,
# and those in standard/ fill them in. The defaults below are otoole's.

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
  - common/report.yaml
  - standard/activity.yaml
  - standard/costs.yaml
  - standard/depreciation.yaml
  - standard/emissions.yaml
  - standard/exogenous_emissions.yaml
  - standard/storage.yaml
  - standard/storage_discounting.yaml
  - standard/charge_rates.yaml
  - standard/targets.yaml
  - standard/checks.yaml
  - common/mistakes.yaml
  - standard/mistakes.yaml

parameters:
  YearSplit.default: 0
  DaySplit.default: 0.00137
  DaysInDayType.default: 7
  VariableCost.default: 0
  TotalAnnualMaxCapacity.default: -1
  TotalAnnualMaxCapacityInvestment.default: -1
  TotalTechnologyAnnualActivityUpperLimit.default: -1
  TotalTechnologyModelPeriodActivityUpperLimit.default: -1
  AnnualEmissionLimit.default: -1
  ModelPeriodEmissionLimit.default: -1
  StorageLevelStart.default: 0
  OperationalLifeStorage.default: 0
  ResidualStorageCapacity.default: 999

functions:
  yearly_fuel_dual:
    description: The dual of a fuel's balance over the year.
    expression: dual(EBb4_EnergyBalanceEachYear4)
  is_limit:
    description: True unless an upper limit is switched off, which exactly -1 does.
    arguments: [limit]
    expression: limit != -1
