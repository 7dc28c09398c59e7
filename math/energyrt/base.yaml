# The linear programme of energyRt v0.50, under energyRt's names. See docs/energyrt.md.
#
# Prefixes: `p` a parameter, `m` a mapping (a set of indices), `v` a result, `eq` a constraint. Names in snake_case are
# additions. The `dims` of a mapping or parameter are in the order of its columns in the data file.
#
# Mappings decide where everything exists. A data file writes "no limit" as 0, so a limit holds only on its mapping.
# Every result has `default: 0`, which drops a term whose variable does not exist.
#
# Units are the modeller's: `commodity` is the unit of the commodity at hand, `capacity` and `activity` are those of
# the process. A flow is an amount in one slice of one year. "Weighted" means multiplied by pSliceWeight.
import:
  - dimensions.yaml
  - time.yaml
  - technology_conversion.yaml
  - technology_auxiliary.yaml
  - technology_availability.yaml
  - technology_capacity.yaml
  - technology_costs.yaml
  - supply.yaml
  - emissions.yaml
  - storage_operation.yaml
  - storage_auxiliary.yaml
  - storage_capacity.yaml
  - trade_flows.yaml
  - trade_capacity.yaml
  - rest_of_world.yaml
  - totals.yaml
  - balance.yaml
  - costs.yaml
  - signs.yaml
  - unread.yaml
  - checks_domains.yaml
  - checks_data.yaml
  - mistakes.yaml
  - report.yaml
