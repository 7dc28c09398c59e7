# Heat and power for an invented district: an energy centre, an old town and a campus, in a cold week of February.
# All data is synthetic.
#
# Power is in kW, energy in kWh, area in square metres, distance in km and money in euros.

import:
  - techs.yaml
  - district.yaml
  - scenarios.yaml

config:
  init:
    name: District heating
    math_paths: {cogeneration: cogeneration.yaml}
    extra_math: [cogeneration]

data_definitions:
  cost_interest_rate: {data: 0.05, index: monetary, dims: costs}

data_tables:
  demand:
    table: data/demand.csv
    rows: timesteps
    columns: [nodes, techs]
    add_dims: {inputs: sink_use_equals}
  # The heat pump's coefficient of performance, and the yield of a square metre of panel.
  weather:
    table: data/weather.csv
    rows: timesteps
    columns: [techs, inputs]
  # What electricity costs with grid fees, and what it earns without them.
  prices:
    table: data/prices.csv
    rows: timesteps
    columns: [techs, inputs]
    add_dims: {costs: monetary}
