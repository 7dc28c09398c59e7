# The grid of an invented island state: a port, a dry plateau and a cape, for ten days. All data is synthetic.
# Its carrier, its dates and the names `csp` and `demand_power` are those that Calliope's tutorials select.
#
# Power is in kW, energy in kWh, area in square metres, distance in km and money in euros.

import: [scenarios.yaml]

config.init.name: Island grid

data_definitions:
  cost_interest_rate: {data: 0.07, index: monetary, dims: costs}

data_tables:
  # Demand, the sunshine on a square metre of mirror, and the output of 1 kW of wind turbines.
  hours:
    table: data/hours.csv
    rows: timesteps
    columns: [nodes, techs, inputs]

templates:
  line:
    color: "#9aa0a6"
    base_tech: transmission
    carrier_in: power
    carrier_out: power
    flow_out_eff_per_distance: 0.9995
    flow_cap_max: 16000
    lifetime: 40
    cost_flow_cap_per_distance: {data: 2.2, index: monetary, dims: costs}

techs:
  demand_power:
    name: Demand
    color: "#4d4d4d"
    base_tech: demand
    carrier_in: power

  diesel:
    name: Diesel engines
    color: "#b5533c"
    base_tech: supply
    carrier_out: power
    flow_out_eff: 0.42
    flow_cap_max: 18000
    lifetime: 20
    cost_flow_cap: {data: 620, index: monetary, dims: costs}
    cost_source_use: {data: 0.085, index: monetary, dims: costs}

  # Mirrors heat a tank of salt, which drives a turbine by day or night.
  csp:
    name: Solar tower
    color: "#f2b632"
    base_tech: supply
    carrier_out: power
    source_unit: per_area
    include_storage: true
    storage_loss: 0.001
    flow_out_eff: 0.37
    flow_cap_max: 9000
    area_use_max: 140000
    lifetime: 30
    cost_flow_cap: {data: 1250, index: monetary, dims: costs}
    cost_area_use: {data: 135, index: monetary, dims: costs}
    cost_storage_cap: {data: 24, index: monetary, dims: costs}

  wind:
    name: Wind turbines
    color: "#3b8bc2"
    base_tech: supply
    carrier_out: power
    source_unit: per_cap
    flow_cap_max: 14000
    lifetime: 25
    cost_flow_cap: {data: 1900, index: monetary, dims: costs}

  battery:
    name: Battery
    color: "#8e6bbf"
    base_tech: storage
    carrier_in: power
    carrier_out: power
    flow_in_eff: 0.91
    flow_cap_max: 6000
    lifetime: 15
    cost_flow_cap: {data: 140, index: monetary, dims: costs}
    cost_storage_cap: {data: 170, index: monetary, dims: costs}

  plateau_line: {template: line, link_from: plateau, link_to: port}
  cape_line: {template: line, link_from: cape, link_to: port}

nodes:
  port:
    latitude: -24.31
    longitude: -14.62
    techs: {demand_power: null, diesel: null, battery: null}
  plateau:
    latitude: -24.05
    longitude: -14.38
    techs: {csp: null}
  cape:
    latitude: -24.52
    longitude: -14.21
    techs: {demand_power: null, wind: null}
