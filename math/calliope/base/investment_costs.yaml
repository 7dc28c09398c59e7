# What it costs to build, and the share of that which falls on the modelled period.

parameters:
  cost_flow_cap:
    description: Price of a unit of `flow_cap`. Unless it is indexed over carriers, it is paid for each of them.
    unit: cost / power
    default: 0
  cost_flow_cap_per_distance:
    description: Price of a unit of a link's `flow_cap`, for each unit of its length.
    unit: cost / (power * distance)
    default: 0
  cost_storage_cap:
    description: Price of a unit of `storage_cap`.
    unit: cost / energy
    default: 0
  cost_source_cap:
    description: Price of a unit of `source_cap`.
    unit: cost / power
    default: 0
  cost_area_use:
    description: Price of a unit of `area_use`.
    unit: cost / area
    default: 0
  lifetime:
    description: Time over which an investment is paid off.
    unit: year
    default: .inf
    resample_method: mean
  cost_interest_rate:
    description: Interest on an investment.
    unit: 1 / year
    default: 0
  cost_depreciation_rate:
    description: Share of an investment that is paid each year. Where given, `lifetime` and interest play no part.
    unit: 1 / year
    default: 1

functions:
  has_purchase_price:
    description: Whether buying a unit costs anything. Only the `milp` math has units.
    expression: "False"

global_expressions:
  cost_investment_flow_cap:
    title: Investment in flow capacity
    description: Price of the flow capacity built. Each end of a link bears half.
    unit: cost
    foreach: [nodes, techs, carriers, costs]
    where: (cost_flow_cap OR cost_flow_cap_per_distance) AND flow_cap
    equations:
      - expression: $cost_sum * flow_cap
    sub_expressions:
      cost_sum:
        - where: NOT base_tech == transmission
          expression: cost_flow_cap
        - where: base_tech == transmission
          expression: (cost_flow_cap + distance * cost_flow_cap_per_distance) / 2
    default: 0
  cost_investment_storage_cap:
    title: Investment in storage capacity
    description: Price of the storage capacity built.
    unit: cost
    foreach: [nodes, techs, costs]
    where: storage_cap AND cost_storage_cap
    equations:
      - expression: cost_storage_cap * storage_cap
    default: 0
  cost_investment_source_cap:
    title: Investment in source capacity
    description: Price of the source capacity built.
    unit: cost
    foreach: [nodes, techs, costs]
    where: source_cap AND cost_source_cap
    equations:
      - expression: cost_source_cap * source_cap
    default: 0
  cost_investment_area_use:
    title: Investment in area
    description: Price of the area taken up.
    unit: cost
    foreach: [nodes, techs, costs]
    where: area_use AND cost_area_use
    equations:
      - expression: cost_area_use * area_use
    default: 0
  cost_investment:
    title: Investment
    description: The whole price of building a technology, before it is spread over the years.
    unit: cost
    foreach: [nodes, techs, costs]
    where: >-
      cost_investment_flow_cap OR cost_investment_source_cap OR cost_investment_storage_cap OR cost_investment_area_use
    equations:
      - expression: >-
          sum(cost_investment_flow_cap, over=carriers)
          + cost_investment_source_cap + cost_investment_storage_cap + cost_investment_area_use
    default: 0
  cost_investment_annualised:
    title: Annualised investment
    description: The yearly payment on an investment, times the length of the modelled period in years.
    unit: cost
    foreach: [nodes, techs, costs]
    where: cost_investment
    equations:
      - expression: $annualisation_weight * $depreciation_rate * cost_investment
    sub_expressions:
      annualisation_weight:
        - expression: sum(timestep_weights * timestep_resolution, over=timesteps) / 8760
      depreciation_rate:
        - where: cost_depreciation_rate
          expression: cost_depreciation_rate
        - where: cost_interest_rate == 0 AND NOT cost_depreciation_rate
          expression: 1 / lifetime
        # The annuity, in the form that stays finite for an endless lifetime.
        - where: cost_interest_rate > 0 AND NOT cost_depreciation_rate
          expression: cost_interest_rate / (1 - (1 + cost_interest_rate) ** (-lifetime))
    default: 0

checks:
  unbounded_flow_cap_cost:
    where: cost_flow_cap < 0 AND NOT flow_cap_max
    message: A negative `cost_flow_cap` rewards building without end. Give a finite `flow_cap_max`.
    show: [cost_flow_cap]
  unbounded_storage_cap_cost:
    where: cost_storage_cap < 0 AND NOT storage_cap_max
    message: A negative `cost_storage_cap` rewards building without end. Give a finite `storage_cap_max`.
    show: [cost_storage_cap]
  unbounded_source_use_cost:
    where: cost_source_cap < 0 AND NOT source_cap_max
    message: A negative `cost_source_cap` rewards building without end. Give a finite `source_cap_max`.
    show: [cost_source_cap]
  unbounded_area_use_cost:
    where: cost_area_use < 0 AND NOT area_use_max
    message: A negative `cost_area_use` rewards building without end. Give a finite `area_use_max`.
    show: [cost_area_use]
  negative_interest_rate:
    foreach: [nodes, techs, costs]
    where: cost_interest_rate < 0 AND cost_investment AND NOT cost_investment_annualised
    message: >-
      With a negative `cost_interest_rate` the investment is left out of the cost altogether. Give a
      `cost_depreciation_rate` instead.
    show: [cost_interest_rate]
    errors: warn
  investment_without_lifetime:
    foreach: [techs, costs]
    where: >-
      cost_investment_annualised AND lifetime == inf AND NOT cost_depreciation_rate
      AND (
        cost_flow_cap != 0 OR cost_flow_cap_per_distance != 0 OR cost_storage_cap != 0 OR cost_source_cap != 0
        OR cost_area_use != 0 OR has_purchase_price()
      )
    message: >-
      An investment has no `lifetime`, so it is never paid off: it costs only its interest, and nothing if there is
      no `cost_interest_rate`. Give a `lifetime` or a `cost_depreciation_rate`.
    errors: warn
