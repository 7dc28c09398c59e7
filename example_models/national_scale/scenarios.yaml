# Run one with `--scenario NAME`.

overrides:
  time_resampling:
    config.init.resample.timesteps: 4h

  # Three days stand for all ten. Storage still carries energy from one calendar day to the next.
  time_clustering:
    config.init.time_cluster: representative_day
    config.init.extra_math: [storage_inter_cluster]
    data_tables.representative_days:
      table: data/representative_days.csv
      rows: datesteps
      add_dims: {inputs: representative_day}

  # A given system is run one day at a time, looking two days ahead.
  operate:
    config.init.mode: operate
    config.build.operate: {window: 24h, horizon: 48h}
    techs:
      diesel.flow_cap: 15000
      csp: {flow_cap: 7000, area_use: 90000, storage_cap: 220000, storage_initial: 0.3, cyclic_storage: false}
      wind.flow_cap: 8000
      battery: {flow_cap: 2000, storage_cap: 6000, storage_initial: 0.5, cyclic_storage: false}
      plateau_line.flow_cap: 7000
      cape_line.flow_cap: 6000

  # Three other mixes of sun, wind and batteries, each at most 15 % dearer than the best.
  spores:
    config.init.mode: spores
    config.solve.spores: {number: 3, tracking_parameter: spores_tracked}
    data_definitions.spores_slack: 0.15
    techs:
      csp.spores_tracked: true
      wind.spores_tracked: true
      battery.spores_tracked: true
