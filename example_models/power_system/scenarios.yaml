# Run one with `--scenario NAME`, or several at once with `--scenario carbon_price,resampled`.

scenarios:
  green_push: [carbon_price, cheap_batteries]

overrides:
  # Policies and prices

  carbon_price:
    data_definitions.objective_cost_weights.data: [1, 150]

  carbon_cap:
    config.init.math_paths: {emission_cap: emission_cap.yaml}
    config.init.extra_math: [emission_cap]
    config.solve.shadow_prices: [system_balance, emission_cap]
    data_definitions.emission_intensity_max: 0.03

  no_gas:
    techs.gas.active: false

  weak_grid:
    templates.line.flow_cap_max: 500

  cheap_batteries:
    techs.battery.cost_storage_cap: {data: 60000, index: monetary, dims: costs}

  # Less detail in time

  resampled:
    config.init.resample.timesteps: 4h

  # Four days stand for all fourteen. Storage still carries energy from one calendar day to the next.
  clustered:
    config.init.time_cluster: representative_day
    config.init.extra_math: [storage_inter_cluster]
    data_tables.representative_days:
      table: data/representative_days.csv
      rows: datesteps
      add_dims: {inputs: representative_day}

  # Other modes

  # A given system is run one day at a time, looking two days ahead.
  operate:
    config.init.mode: operate
    config.build.operate: {window: 24h, horizon: 48h}
    config.build.ensure_feasibility: true
    data_definitions.bigM: 10000
    data_tables.installed:
      table: data/installed.csv
      rows: [nodes, techs]
      columns: inputs
    techs:
      hydro: {cyclic_storage: false, storage_initial: 0.5}
      battery: {cyclic_storage: false, storage_initial: 0.5}
      highlands_capital.flow_cap: 1200
      highlands_coast.flow_cap: 300
      coast_capital.flow_cap: 1800
      plains_capital.flow_cap: 1200

  # Three other ways to site wind and solar, each at most 10 % dearer than the best.
  spores:
    config.init.mode: spores
    config.init.subset.timesteps: ["2035-04-06", "2035-04-12"]
    config.solve.spores: {number: 3, tracking_parameter: spores_tracked}
    data_definitions.spores_slack: 0.1
    techs:
      wind.spores_tracked: true
      solar.spores_tracked: true
