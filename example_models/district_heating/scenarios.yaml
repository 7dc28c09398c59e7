# Run one with `--scenario NAME`.

scenarios:
  milp: [whole_engines, site_works, cold_snap]
  operate_milp: [operate, whole_engines, three_engines, cold_snap]

overrides:
  cold_snap:
    config.init.subset.timesteps: ["2035-02-06", "2035-02-08"]

  # Engines come in one size, and each is either off or above 60 % of its load.
  whole_engines:
    config.init.extra_math: [milp, cogeneration]
    techs.chp:
      cap_method: integer
      integer_dispatch: true
      purchased_units_max: 6
      flow_cap_per_unit: {data: [600, 680, 1470], index: [electricity, heat, gas], dims: carriers}
      flow_out_min_relative: {data: 0.6, index: electricity, dims: carriers}

  # Building a heat pump at all has a price, whatever its size. It needs the `milp` math of `whole_engines`.
  site_works:
    techs.heat_pump:
      cap_method: integer
      purchased_units_max: 1
      flow_cap_max: 4000
      cost_purchase: {data: 250000, index: monetary, dims: costs}

  # A given system is run twelve hours at a time, looking a day ahead.
  operate:
    config.init.mode: operate
    config.build.operate: {window: 12h, horizon: 24h}
    techs:
      grid.flow_cap: 3000
      chp.flow_cap: {data: [1800, 2040, 4410], index: [electricity, heat, gas], dims: carriers}
      boiler.flow_cap: {data: 4000, index: heat, dims: carriers}
      heat_pump.flow_cap: {data: 1500, index: heat, dims: carriers}
      tank: {flow_cap: 2500, storage_cap: 10000, storage_initial: 0.5, cyclic_storage: false}
      old_town_pipe.flow_cap: 5000
      campus_pipe.flow_cap: 2500
      old_town_cable.flow_cap: 1200
      campus_cable.flow_cap: 2000
    nodes:
      old_town.techs.pv: {flow_cap: 200, area_use: 1000}
      campus.techs.pv: {flow_cap: 800, area_use: 4000}

  three_engines:
    techs.chp.purchased_units: 3
