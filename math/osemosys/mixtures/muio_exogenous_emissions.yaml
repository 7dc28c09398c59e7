# Fits standard/exogenous_emissions.yaml to MUIO, which then counts both kinds.

checks:
  exogenous_emission_is_not_counted.active: false
