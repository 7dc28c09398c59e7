# What can be built. A converter has a capacity for each carrier, so its price names the one that it is for.

techs:
  demand_heat:
    name: Heat demand
    color: "#7a2e2e"
    base_tech: demand
    carrier_in: heat

  demand_electricity:
    name: Electricity demand
    color: "#4d4d4d"
    base_tech: demand
    carrier_in: electricity

  grid:
    name: Grid connection
    color: "#3b8bc2"
    base_tech: supply
    carrier_out: electricity
    flow_cap_max: 3000
    cost_om_annual: {data: 60, index: monetary, dims: costs}

  gas_main:
    name: Gas main
    color: "#a68a64"
    base_tech: supply
    carrier_out: gas
    cost_source_use: {data: 0.07, index: monetary, dims: costs}

  pv:
    name: Rooftop solar
    color: "#f2b632"
    base_tech: supply
    carrier_out: electricity
    source_unit: per_area
    area_use_per_flow_cap: 5
    lifetime: 30
    cost_flow_cap: {data: 850, index: monetary, dims: costs}

  chp:
    name: Gas engines
    color: "#b5533c"
    base_tech: conversion
    carrier_in: gas
    carrier_out: [electricity, heat]
    carrier_export: electricity
    joint_outputs: true  # see cogeneration.yaml
    flow_out_eff: {data: [0.41, 0.46], index: [electricity, heat], dims: carriers}
    lifetime: 18
    cost_flow_cap: {data: 1500, index: [[electricity, monetary]], dims: [carriers, costs]}
    cost_flow_out: {data: 0.009, index: [[electricity, monetary]], dims: [carriers, costs]}

  boiler:
    name: Gas boiler
    color: "#e08a4c"
    base_tech: conversion
    carrier_in: gas
    carrier_out: heat
    flow_out_eff: 0.93
    lifetime: 25
    cost_flow_cap: {data: 110, index: [[heat, monetary]], dims: [carriers, costs]}

  heat_pump:
    name: Heat pump
    color: "#1f9e89"
    base_tech: conversion
    carrier_in: electricity
    carrier_out: heat
    lifetime: 20
    cost_flow_cap: {data: 1300, index: [[heat, monetary]], dims: [carriers, costs]}

  tank:
    name: Hot water tank
    color: "#8e6bbf"
    base_tech: storage
    carrier_in: heat
    carrier_out: heat
    flow_in_eff: 0.99
    storage_loss: 0.002
    storage_cap_max: 30000
    flow_cap_per_storage_cap_max: 0.25
    lifetime: 30
    cost_storage_cap: {data: 18, index: monetary, dims: costs}
