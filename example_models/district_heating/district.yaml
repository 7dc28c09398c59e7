# The three sites, and the pipes and cables between them.

nodes:
  energy_centre:
    latitude: 47.412
    longitude: -20.815
    techs:
      grid:
      gas_main:
      chp:
      boiler:
      tank:
  old_town:
    latitude: 47.403
    longitude: -20.801
    available_area: 1500
    techs:
      demand_heat:
      demand_electricity:
      pv: {flow_cap_max: 400}
  campus:
    latitude: 47.421
    longitude: -20.789
    available_area: 6000
    techs:
      demand_heat:
      demand_electricity:
      pv: {flow_cap_max: 1500}
      heat_pump:

templates:
  pipe:
    color: "#c98f8f"
    base_tech: transmission
    carrier_in: heat
    carrier_out: heat
    flow_out_eff_per_distance: 0.98
    lifetime: 40
    cost_flow_cap_per_distance: {data: 90, index: monetary, dims: costs}
  cable:
    color: "#9aa0a6"
    base_tech: transmission
    carrier_in: electricity
    carrier_out: electricity
    flow_out_eff: 0.99
    lifetime: 40
    cost_flow_cap_per_distance: {data: 25, index: monetary, dims: costs}

techs:
  # Pipes follow the streets, so they are longer than the straight line that the coordinates give.
  old_town_pipe: {template: pipe, link_from: energy_centre, link_to: old_town, distance: 1.8}
  campus_pipe: {template: pipe, link_from: energy_centre, link_to: campus, distance: 2.6}
  old_town_cable: {template: cable, link_from: energy_centre, link_to: old_town}
  campus_cable: {template: cable, link_from: energy_centre, link_to: campus}
