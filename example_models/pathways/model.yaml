# An invented island leaves coal behind between 2030 and 2049, in four steps. All data is synthetic.
# One week of March stands for each year, so costs and emissions are those of a week.

config:
  init:
    name: Island pathway
    extra_math: [pathways]
    units: {power: MW, energy: MWh, cost: EUR, emission: t}
  solve:
    shadow_prices: [system_balance]

data_definitions:
  investsteps: [2030, 2035, 2040, 2045]
  discount_rate: 0.03
  objective_cost_weights: {data: [1, 0], index: [monetary, co2], dims: costs}
  cost_interest_rate: {data: 0.06, index: monetary, dims: costs}
  # For the 20 years together.
  emission_budget: {data: 300000, index: co2, dims: costs}

data_tables:
  demand:
    table: data/demand.csv
    rows: timesteps
    columns: investsteps
    add_dims: {techs: demand, inputs: sink_use_equals}
  # The output of 1 MW in each timestep of two hours. It is the same in every step.
  weather:
    table: data/weather.csv
    rows: timesteps
    columns: techs
    add_dims: {inputs: source_use_max}
  costs:
    table: data/costs.csv
    rows: [inputs, techs]
    columns: investsteps
    add_dims: {costs: monetary}

techs:
  demand:
    base_tech: demand
    carrier_in: electricity

  coal:
    base_tech: supply
    carrier_out: electricity
    flow_out_eff: 0.38
    cost_flow_out: {data: 0.9, index: co2, dims: costs}
    # The two blocks retire after 2039 and 2044, and no new one may be built.
    flow_cap_initial: {data: [500, 500, 250, 0], index: [2030, 2035, 2040, 2045], dims: investsteps}
    flow_cap_new_max: 0

  gas:
    base_tech: supply
    carrier_out: electricity
    flow_out_eff: 0.55
    lifetime: 30
    cost_flow_out: {data: 0.37, index: co2, dims: costs}

  solar:
    base_tech: supply
    carrier_out: electricity
    source_unit: per_cap
    lifetime: 25

  wind:
    base_tech: supply
    carrier_out: electricity
    source_unit: per_cap
    lifetime: 25
    flow_cap_new_max: 300

  battery:
    base_tech: storage
    carrier_in: electricity
    carrier_out: electricity
    flow_in_eff: 0.95
    flow_out_eff: 0.95
    lifetime: 15

nodes:
  island:
    techs: {demand, coal, gas, solar, wind, battery}

overrides:
  no_budget:
    data_definitions.emission_budget.data: .inf
  # Each step is decided without a look at the next.
  myopic:
    config.solve.foresight: 1
