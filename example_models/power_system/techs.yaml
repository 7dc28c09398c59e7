# What can be built. Prices are in data/costs.csv.

templates:
  weather_driven:
    base_tech: supply
    carrier_out: electricity
    source_unit: per_cap
    lifetime: 25

techs:
  demand:
    name: Demand
    color: "#4d4d4d"
    base_tech: demand
    carrier_in: electricity

  wind:
    name: Wind farms
    color: "#3b8bc2"
    template: weather_driven

  solar:
    name: Solar parks
    color: "#f2b632"
    template: weather_driven

  hydro:
    name: Reservoir hydro
    color: "#1f9e89"
    base_tech: supply
    carrier_out: electricity
    include_storage: true
    flow_out_eff: 0.92
    # The dam stands already, so its size is fixed and it costs only its upkeep.
    flow_cap_min: 700
    flow_cap_max: 700
    storage_cap_min: 40000
    storage_cap_max: 40000

  gas:
    name: Gas turbines
    color: "#b5533c"
    base_tech: supply
    carrier_out: electricity
    flow_out_eff: 0.56
    flow_ramping: 0.6
    lifetime: 30
    cost_flow_out: {data: 0.36, index: co2, dims: costs}

  battery:
    name: Batteries
    color: "#8e6bbf"
    base_tech: storage
    carrier_in: electricity
    carrier_out: electricity
    flow_in_eff: 0.95
    flow_out_eff: 0.95
    storage_loss: 0.0001
    flow_cap_per_storage_cap_max: 1
    lifetime: 18
