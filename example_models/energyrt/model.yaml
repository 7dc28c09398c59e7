# Scenarios on top of an energyRt data file, which stays as it is.
config.init:
  name: Coast and hills
  source: energyRt.dat
  extra_math: [emission_cap.yaml]

overrides:
  # A value counts only on its mapping, so a new tax needs both.
  carbon_tax:
    data_definitions:
      mTaxCost: [[CO2, COAST, 2030], [CO2, COAST, 2035]]
      pTaxCostOut: {data: [40, 120], index: [[CO2, 2030], [CO2, 2035]], dims: [comm, year]}

  dear_gas:
    data_definitions.pSupCost: {data: 45, index: GAS_TERMINAL, dims: sup}

  carbon_cap:
    data_definitions.emission_cap: {data: [150, 60], index: [[CO2, 2030], [CO2, 2035]]}

scenarios:
  squeeze: [carbon_tax, dear_gas]
