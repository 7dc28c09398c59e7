# An invented town builds its supply before it knows the weather or the price of gas. All data is synthetic.
# One week of March stands for the year, so costs are those of a week.

config:
  init:
    name: Town under uncertainty
    extra_math: [futures]
    units: {power: MW, energy: MWh, cost: EUR}
  solve:
    shadow_prices: [system_balance]

data_definitions:
  future_probability: {data: [0.7, 0.2, 0.1], index: [usual, calm, dark], dims: futures}
  cost_interest_rate: {data: 0.06, index: monetary, dims: costs}

data_tables:
  demand:
    table: data/demand.csv
    rows: timesteps
    columns: techs
    add_dims: {inputs: sink_use_equals}
  # The output of 1 MW in each timestep of two hours.
  weather:
    table: data/weather.csv
    rows: timesteps
    columns: [futures, techs]
    add_dims: {inputs: source_use_max}

techs:
  demand:
    base_tech: demand
    carrier_in: electricity

  gas:
    base_tech: supply
    carrier_out: electricity
    flow_out_eff: 0.45
    lifetime: 30
    cost_flow_cap: {data: 600000, index: monetary, dims: costs}
    cost_source_use:
      data: [30, 45, 110]
      index: [[monetary, usual], [monetary, calm], [monetary, dark]]
      dims: [costs, futures]

  solar:
    base_tech: supply
    carrier_out: electricity
    source_unit: per_cap
    lifetime: 25
    cost_flow_cap: {data: 550000, index: monetary, dims: costs}

  wind:
    base_tech: supply
    carrier_out: electricity
    source_unit: per_cap
    lifetime: 25
    cost_flow_cap: {data: 1600000, index: monetary, dims: costs}

  battery:
    base_tech: storage
    carrier_in: electricity
    carrier_out: electricity
    flow_in_eff: 0.95
    flow_out_eff: 0.95
    lifetime: 15
    cost_flow_cap: {data: 150000, index: monetary, dims: costs}
    cost_storage_cap: {data: 160000, index: monetary, dims: costs}

nodes:
  town:
    techs: {demand, gas, solar, wind, battery}

overrides:
  # Half of the objective is the cost of the worst tenth of what may happen.
  cautious:
    data_definitions.risk_aversion: 0.5
    data_definitions.risk_level: 0.9
