# The linear planning problem of Calliope 0.7: what to build and how to run it, at least cost.
#
# Units are the modeller's choice, as long as energy = power * hour.

import:
  - base/dimensions.yaml
  - base/capacity.yaml
  - base/area.yaml
  - base/flows.yaml
  - base/balance.yaml
  - base/supply.yaml
  - base/demand.yaml
  - base/storage.yaml
  - base/transmission.yaml
  - base/investment_costs.yaml
  - base/operating_costs.yaml
  - base/objective.yaml
  - base/results.yaml
  - mistakes.yaml
  - report.yaml
