# Scenarios on top of an OSeMOSYS data file, which stays as it is.

config.init:
  name: Island
  source: data.txt

overrides:
  carbon_price:
    data_definitions.EmissionsPenalty: 60
  dear_oil:
    data_tables.oil_price:
      table: oil_price.csv
      rows: YEAR
      add_dims: {inputs: VariableCost, TECHNOLOGY: TANKER, MODE_OF_OPERATION: 1}
  firm_supply:
    config.init.extra_math: [firm_supply.yaml]
    data_definitions:
      FirmShare: 0.8
      CapacityCredit: {data: [1, 0.25, 0.1, 0.5], index: [DIESEL, HYDRO, WIND, INVERTER], dims: TECHNOLOGY}

scenarios:
  green_and_firm: [carbon_price, firm_supply]
