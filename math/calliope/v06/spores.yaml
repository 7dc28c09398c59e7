# Which capacities SPORES scores.

parameters:
  spores_tracked:
    description: 1 for each capacity that is scored.
    unit: dimensionless
