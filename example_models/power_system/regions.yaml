# Where things can be built, and the lines between the regions. Their lengths follow from the coordinates.

nodes:
  highlands:
    latitude: 49.6
    longitude: -21.4
    techs:
      demand:
      hydro:
      wind: {flow_cap_max: 3500}
  coast:
    latitude: 48.1
    longitude: -23.9
    techs:
      demand:
      gas:
      wind: {flow_cap_max: 5000}
  capital:
    latitude: 47.4
    longitude: -20.8
    techs:
      demand:
      gas:
      battery:
      solar: {flow_cap_max: 3000}
  plains:
    latitude: 45.7
    longitude: -19.6
    techs:
      demand:
      battery:
      solar: {flow_cap_max: 20000}
      wind: {flow_cap_max: 8000}

templates:
  line:
    color: "#9aa0a6"
    base_tech: transmission
    carrier_in: electricity
    carrier_out: electricity
    flow_out_eff_per_distance: 0.9999
    lifetime: 40
    cost_flow_cap_per_distance: {data: 750, index: monetary, dims: costs}

techs:
  highlands_capital: {template: line, link_from: highlands, link_to: capital}
  highlands_coast: {template: line, link_from: highlands, link_to: coast}
  coast_capital: {template: line, link_from: coast, link_to: capital}
  plains_capital: {template: line, link_from: plains, link_to: capital}
