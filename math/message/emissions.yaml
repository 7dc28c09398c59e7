# Emissions by node and group of technologies, and bounds on them. Taxes are in costs.yaml.
parameters:
  emission_factor:
    description: What a unit of activity emits.
    unit: emission/activity
    dims: [node_loc, technology, year_vtg, year_act, mode, emission]
    default: 0
  emission_scaling:
    description: The weight of an emission in a group.
    unit: 1
    dims: [type_emission, emission]
    default: 0
  effective_emission_scaling:
    description: The weight in force. A member of a group without one, or with 0, has 1.
    unit: 1
    dims: [type_emission, emission]
    default: 0
    where: cat_emission OR emission_scaling != 0
    equations:
      - expression: if(emission_scaling != 0, emission_scaling, 1)
  bound_emission:
    description: The greatest mean yearly emission over a group of periods.
    unit: emission
    dims: [node, type_emission, type_tec, type_year]
  historical_emission:
    description: >-
      Yearly emission in a past period. Its `type_emission` is read as an emission and its `type_year` as a period.
    unit: emission
    dims: [node, type_emission, type_tec, type_year]
    default: 0

sets:
  cat_emission:
    description: The members of each group of emissions.
    dims: [type_emission, emission]
  type_tec_land:
    description: The groups of technologies that include land use. `all` does.
    dims: [type_tec]
    where: type_tec == 'all'
  is_share_type:
    description: The groups of technologies that a commodity share names.
    dims: [type_tec]
    where: map_shares_commodity_share OR map_shares_commodity_total
  has_emission_account:
    description: The groups of technologies whose emissions are counted. Those that a commodity share names are not.
    dims: [type_tec]
    where: NOT is_share_type
  emits:
    description: The technologies that have an emission.
    dims: [node_loc, technology, year_act, emission]
    where: emission_factor != 0
  is_regulated:
    description: The emissions that a bound or a tax applies to.
    dims: [node, emission, type_tec, year]
    where: >-
      model_horizon AND ((bound_emission AND cat_emission AND year_group)
      OR (tax_emission != 0 AND effective_emission_scaling AND year_group))

variables:
  EMISS:
    description: Yearly emission of a node and of those that it contains.
    unit: emission
    foreach: [node, emission, type_tec, year]
    default: 0
    where: >-
      model_horizon AND (is_regulated OR (has_emission_account
      AND ((map_node[node_parent=node, node=node_loc] AND cat_tec AND emits[year_act=year])
      OR (map_node[node_parent=node, node=node_loc] AND type_tec_land AND land_emission[node=node_loc] != 0))))

constraints:
  EMISSION_EQUIVALENCE:
    description: >-
      Emissions are those of activities and land use. As in MESSAGEix, a bound or a tax is cut off from them if a
      commodity share names its group of technologies.
    foreach: [node, emission, type_tec, year]
    where: EMISS AND has_emission_account
    equations:
      - expression: >-
          EMISS == sum(
          sum(emission_factor * ACT, over=[technology, year_vtg, mode, time], where=cat_tec)[year_act=year]
          + sum(land_emission * LAND, over=land_scenario, where=type_tec_land)[node=node_loc],
          over=node_loc, where=map_node[node_parent=node, node=node_loc])
  EMISSION_CONSTRAINT:
    description: Weighted emissions, averaged over the years of a group of periods, stay within their bound.
    foreach: [node, type_emission, type_tec, type_year]
    where: bound_emission
    equations:
      - expression: >-
          sum(duration_period * effective_emission_scaling
          * (EMISS + historical_emission[type_emission=(emission), type_year=(year)]),
          over=[year, emission], where=year_group AND cat_emission)
          / sum(duration_period, over=year, where=year_group)
          <= bound_emission

checks:
  emission_bound_has_years:
    message: bound_emission names these groups of periods, but cat_year gives them no members.
    foreach: [type_year]
    where: bound_emission AND NOT any(year_group, over=year)
  emission_bound_has_emissions:
    message: bound_emission names these groups of emissions, but cat_emission gives them no members.
    errors: warn
    foreach: [type_emission]
    where: bound_emission AND NOT any(cat_emission, over=emission)
  regulated_emissions_are_counted:
    message: >-
      A commodity share names this group of technologies, so its EMISS is tied to nothing: a bound has no effect, and a
      tax makes the model unbounded. Give the share a group of its own or, if the scenario was made for MESSAGEix 3.10
      or earlier, add `release_3_10` to `extra_math`.
    errors: warn
    foreach: [node, emission, type_tec]
    where: is_regulated AND NOT has_emission_account
  historical_emission_is_read:
    message: >-
      In historical_emission, `type_emission` has to name an emission and `type_year` a period. These rows are ignored.
    errors: warn
    foreach: [type_emission, type_year]
    where: >-
      historical_emission != 0
      AND NOT (any(type_emission == (emission), over=emission) AND any(type_year == (year), over=year))
