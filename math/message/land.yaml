# The land-use emulator: each node follows a mix of pathways that a land model has worked out.
functions:
  land_before:
    description: The weight of a pathway in the period before, optimised and historical together.
    expression: shift(LAND + historical_land, year=1)
  land_area:
    description: The area of a land type in the mix.
    expression: sum(land_use * LAND, over=land_scenario, where=map_land)
  grown_land_area:
    description: That area in the period before, with an allowance, grown at a rate.
    arguments: [allowance, rate]
    expression: >-
      compounded(rate, duration_period)
      * sum(shift((land_use + allowance) * (LAND + historical_land), year=1), over=land_scenario, where=map_land)

parameters:
  land_cost:
    description: The yearly cost of a pathway.
    unit: cost
    dims: [node, land_scenario, year]
    default: 0
  land_input:
    description: What a pathway takes in a year.
    unit: commodity
    dims: [node, land_scenario, year, commodity, level, time]
    default: 0
  land_output:
    description: What a pathway delivers in a year.
    unit: commodity
    dims: [node, land_scenario, year, commodity, level, time]
    default: 0
  land_emission:
    description: What a pathway emits in a year.
    unit: emission
    dims: [node, land_scenario, year, emission]
    default: 0
  land_use:
    description: The area of a land type in a pathway.
    unit: area
    dims: [node, land_scenario, year, land_type]
    default: 0
  historical_land:
    description: The weight of a pathway in a past period.
    unit: 1
    dims: [node, land_scenario, year]
    default: 0
  fixed_land:
    description: The value at which LAND is fixed.
    unit: 1
    dims: [node, land_scenario, year]
  initial_land_scen_up:
    description: By how much a weight can rise in a year on top of its rate.
    unit: 1/year
    dims: [node, land_scenario, year]
    default: 0
  initial_land_scen_lo:
    description: By how much a weight can fall in a year on top of its rate.
    unit: 1/year
    dims: [node, land_scenario, year]
    default: 0
  growth_land_scen_up:
    description: The greatest growth of a weight.
    unit: 1/year
    dims: [node, land_scenario, year]
    default: 0
  growth_land_scen_lo:
    description: The least growth of a weight; negative for a decline.
    unit: 1/year
    dims: [node, land_scenario, year]
    default: 0
  initial_land_up:
    description: By how much an area can rise in a year on top of its rate.
    unit: area/year
    dims: [node, year, land_type]
    default: 0
  initial_land_lo:
    description: By how much an area can fall in a year on top of its rate.
    unit: area/year
    dims: [node, year, land_type]
    default: 0
  growth_land_up:
    description: The greatest growth of an area.
    unit: 1/year
    dims: [node, year, land_type]
    default: 0
  growth_land_lo:
    description: The least growth of an area; negative for a decline.
    unit: 1/year
    dims: [node, year, land_type]
    default: 0
  dynamic_land_up:
    description: What a pathway adds to the area on which the next period's upper limit is based.
    unit: area
    dims: [node, land_scenario, year, land_type]
    default: 0
  dynamic_land_lo:
    description: What a pathway adds to the area on which the next period's lower limit is based.
    unit: area
    dims: [node, land_scenario, year, land_type]
    default: 0

sets:
  map_land:
    description: The pathways that a node can mix.
    dims: [node, land_scenario, year]
    where: land_cost OR land_input OR land_output OR fixed_land
  is_dynamic_land_scen_up:
    description: The weights that have an upper limit on their change.
    dims: [node, land_scenario, year]
    where: model_horizon AND map_land AND (initial_land_scen_up OR growth_land_scen_up)
  is_dynamic_land_scen_lo:
    description: The weights that have a lower limit on their change.
    dims: [node, land_scenario, year]
    where: model_horizon AND map_land AND (initial_land_scen_lo OR growth_land_scen_lo)
  is_dynamic_land_up:
    description: The areas that have an upper limit on their change.
    dims: [node, year, land_type]
    where: model_horizon AND (initial_land_up OR growth_land_up OR dynamic_land_up)
  is_dynamic_land_lo:
    description: The areas that have a lower limit on their change.
    dims: [node, year, land_type]
    where: model_horizon AND (initial_land_lo OR growth_land_lo OR dynamic_land_lo)
  has_dynamic_land:
    description: The pathways whose weight in the period before is read by one of those limits.
    dims: [node, land_scenario, year]
    where: >-
      is_dynamic_land_scen_up OR is_dynamic_land_scen_lo OR (map_land AND (is_dynamic_land_up OR is_dynamic_land_lo))

variables:
  LAND:
    description: >-
      The weight of a pathway. As in MESSAGEix, one outside map_land that an equation reads is free of cost and of the
      mix.
    unit: 1
    foreach: [node, land_scenario, year]
    default: 0
    where: model_horizon AND (map_land OR land_emission != 0 OR shift(has_dynamic_land, year=-1))
    bounds:
      min: if(fixed_land, fixed_land, 0)
      max: if(fixed_land, fixed_land, inf)

constraints:
  LAND_CONSTRAINT:
    description: The weights add up to 1.
    foreach: [node, year]
    where: model_horizon AND map_land
    equations:
      - expression: sum(LAND, over=land_scenario, where=map_land) == 1
  DYNAMIC_LAND_SCEN_CONSTRAINT_UP:
    description: A weight grows no faster than its rate.
    foreach: [node, land_scenario, year]
    where: is_dynamic_land_scen_up
    equations:
      - expression: >-
          LAND <= land_before() * compounded(growth_land_scen_up, duration_period)
          + initial_land_scen_up * accumulated(growth_land_scen_up, duration_period)
  DYNAMIC_LAND_SCEN_CONSTRAINT_LO:
    description: A weight shrinks no faster than its rate.
    foreach: [node, land_scenario, year]
    where: is_dynamic_land_scen_lo
    equations:
      - expression: >-
          LAND >= land_before() * compounded(growth_land_scen_lo, duration_period)
          - initial_land_scen_lo * accumulated(growth_land_scen_lo, duration_period)
  DYNAMIC_LAND_TYPE_CONSTRAINT_UP:
    description: An area grows no faster than its rate.
    foreach: [node, year, land_type]
    where: is_dynamic_land_up
    equations:
      - expression: >-
          land_area() <= grown_land_area(dynamic_land_up, growth_land_up)
          + initial_land_up * accumulated(growth_land_up, duration_period)
  DYNAMIC_LAND_TYPE_CONSTRAINT_LO:
    description: >-
      An area shrinks no faster than its rate. MESSAGEix compounds the initial term at the upper rate, and so does this.
    foreach: [node, year, land_type]
    where: is_dynamic_land_lo
    equations:
      - expression: >-
          land_area() >= grown_land_area(dynamic_land_lo, growth_land_lo)
          - initial_land_lo * if(growth_land_lo != 0, (compounded(growth_land_up, duration_period) - 1) /
          growth_land_lo,
          duration_period)

checks:
  land_is_in_the_mix:
    message: >-
      An equation reads the weight of these pathways, but they have no land_cost, land_input, land_output or fixed_land,
      so it is free and without limit. Give them a land_cost, be it 0.
    errors: warn
    foreach: [node, land_scenario, year]
    where: LAND AND NOT map_land
