# The power system of an invented country: four regions, two weeks of April, hour by hour. All data is synthetic.
#
# Power is in MW, energy in MWh, distance in km, money in euros and CO2 in tonnes.

import:
  - techs.yaml
  - regions.yaml
  - scenarios.yaml

config:
  init:
    name: Power system
  solve:
    shadow_prices: [system_balance]

data_definitions:
  # Emissions are counted, but cost nothing until a scenario prices or caps them.
  objective_cost_weights: {data: [1, 0], index: [monetary, co2], dims: costs}
  cost_interest_rate: {data: 0.06, index: monetary, dims: costs}

data_tables:
  demand:
    table: data/demand.csv
    rows: timesteps
    columns: nodes
    add_dims: {techs: demand, inputs: sink_use_equals}
  # For wind and solar, the output of 1 MW. For hydro, the inflow to the reservoir.
  weather:
    table: data/weather.csv
    rows: timesteps
    columns: [nodes, techs]
    add_dims: {inputs: source_use_max}
  costs:
    table: data/costs.csv
    rows: techs
    columns: inputs
    add_dims: {costs: monetary}
