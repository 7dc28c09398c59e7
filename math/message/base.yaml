# MESSAGEix 3.11.1: the stand-alone MESSAGE model. See docs/messageix.md.
#
# Upper-case names, and the names of all data, are MESSAGEix's. Units are the scenario's own and are never converted,
# so each `unit` here names a kind of quantity. A bare parameter in a condition means "has a row, even one of 0".
import:
  - dimensions.yaml
  - periods.yaml
  - time_slices.yaml
  - activity.yaml
  - capacity.yaml
  - commodities.yaml
  - resources.yaml
  - renewables.yaml
  - addons.yaml
  - reliability.yaml
  - bounds.yaml
  - shares.yaml
  - dynamic_capacity.yaml
  - dynamic_activity.yaml
  - emissions.yaml
  - land.yaml
  - relations.yaml
  - storage.yaml
  - costs.yaml
  - releases.yaml
  - results.yaml
  - records.yaml
  - mistakes.yaml
  - report.yaml
