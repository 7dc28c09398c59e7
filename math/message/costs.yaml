# What each node spends in a year, and the discounted total that is minimised.
functions:
  capacity_relaxation_cost:
    description: >-
      The cost of relaxing a limit on new capacity. MESSAGEix counts it once for each mode and slice of the technology.
    arguments: [absolute, relative, relaxation]
    expression: >-
      sum((absolute + relative * inv_cost)[node_loc=node, year_vtg=year] * relaxation,
      over=[technology, mode, time], where=map_tec_act[node_loc=node, year_act=year])
  activity_relaxation_cost:
    description: The cost of relaxing a limit on activity.
    arguments: [absolute, relative, relaxation]
    expression: >-
      sum((absolute + if(relative != 0, relative * levelized_cost))[node_loc=node, year_act=year] * relaxation,
      over=[technology, time], where=map_tec_time[node_loc=node, year_act=year])
  at_last_period:
    description: A value in the last period of the horizon.
    arguments: [value]
    expression: sum(value, over=year, where=last_period)

parameters:
  inv_cost:
    description: The cost of building.
    unit: cost/capacity
    dims: [node_loc, technology, year_vtg]
    default: 0
  fix_cost:
    description: The yearly cost of keeping capacity.
    unit: cost/capacity
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
  var_cost:
    description: The cost of running.
    unit: cost/activity
    dims: [node_loc, technology, year_vtg, year_act, mode, time]
    default: 0
  construction_time:
    description: For how long interest is paid before a plant runs. It does not delay the plant.
    unit: year
    dims: [node_loc, technology, year_vtg]
    default: 0
  tax_emission:
    description: The tax on a group of emissions.
    unit: cost/emission
    dims: [node, type_emission, type_tec, type_year]
    default: 0
  construction_time_factor:
    description: The mark-up for interest during construction.
    unit: 1
    dims: [node_loc, technology, year_vtg]
    default: 1
    where: is_buildable AND construction_time != 0
    equations:
      - expression: compounded(interestrate[year=year_vtg], construction_time)
  beyond_horizon_lifetime:
    description: The part of a vintage's life that lies after the last of all periods.
    unit: year
    dims: [node_loc, technology, year_vtg]
    default: 0
    where: is_buildable
    equations:
      - expression: max(0, technical_lifetime - sum(duration_period, over=year, where=year >= year_vtg))
  beyond_horizon_factor:
    description: The discount factors of those years, added up at the rate of the last model year.
    unit: year
    dims: [node_loc, technology, year_vtg]
    default: 0
    where: beyond_horizon_lifetime > 0
    equations:
      - expression: >-
          at_last_period(df_year) * accumulated(1 / (1 + at_last_period(interestrate)) - 1, beyond_horizon_lifetime)
  end_of_horizon_factor:
    description: >-
      The share of an investment that is charged: that of its discounted life which the periods cover.
    unit: 1
    dims: [node_loc, technology, year_vtg]
    default: 1
    where: beyond_horizon_lifetime > 0
    equations:
      - expression: $covered / ($covered + beyond_horizon_factor)
    sub_expressions:
      covered:
        - expression: sum(df_period[year=year_act], over=year_act, where=map_tec_lifetime)
  levelized_cost:
    description: The cost of a unit of activity of a new plant, with the variable costs of all its modes added up.
    unit: cost/activity
    dims: [node_loc, technology, year_act, time]
    default: 0
    where: map_tec_time AND in_horizon(year_act)
    equations:
      - expression: if(inv_tec, $investment + $upkeep) + sum(var_cost[year_vtg=year_act], over=mode, where=map_tec_mode)
    sub_expressions:
      investment:
        - expression: >-
            (inv_cost * compounded(interestrate, technical_lifetime)
            / accumulated(interestrate, technical_lifetime))[year=year_act, year_vtg=year_act]
      upkeep:
        - expression: >-
            if(fix_cost != 0, fix_cost
            / sum(duration_time * effective_capacity_factor, over=time, where=map_tec_time))[year_vtg=year_act]

global_expressions:
  cost_extraction:
    description: Yearly spending on resources.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: sum(resource_cost * EXT, over=[commodity, grade], where=map_resource)
  cost_investment:
    description: Yearly spending on new capacity, less the share that serves after the last period.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: >-
          sum(inv_cost * construction_time_factor * end_of_horizon_factor * CAP_NEW, over=technology,
          where=is_buildable)[node_loc=node, year_vtg=year]
  cost_fixed:
    description: Yearly spending on keeping capacity.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: sum(fix_cost * CAP, over=[technology, year_vtg], where=has_capacity)[node_loc=node, year_act=year]
  cost_variable:
    description: Yearly spending on running technologies.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: sum(var_cost * ACT, over=[technology, year_vtg, mode, time])[node_loc=node, year_act=year]
  cost_relaxation:
    description: Yearly spending on relaxing dynamic limits.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: >-
          capacity_relaxation_cost(abs_cost_new_capacity_soft_up, level_cost_new_capacity_soft_up, CAP_NEW_UP)
          + capacity_relaxation_cost(abs_cost_new_capacity_soft_lo, level_cost_new_capacity_soft_lo, CAP_NEW_LO)
          + activity_relaxation_cost(abs_cost_activity_soft_up, level_cost_activity_soft_up, ACT_UP)
          + activity_relaxation_cost(abs_cost_activity_soft_lo, level_cost_activity_soft_lo, ACT_LO)
  cost_emission:
    description: Yearly emission taxes. Any emission with a weight in a group is taxed, member or not.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: >-
          sum(effective_emission_scaling * tax_emission * EMISS, over=[type_emission, emission, type_tec, type_year],
          where=year_group)
  cost_land:
    description: Yearly spending on land use.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: sum(land_cost * LAND, over=land_scenario)
  cost_relation:
    description: Yearly spending that relations stand for.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: sum(relation_cost * REL, over=relation)[node_rel=node, year_rel=year]
  COST_NODAL:
    description: All yearly spending of a node, not discounted.
    unit: cost
    foreach: [node, year]
    default: 0
    where: model_horizon
    equations:
      - expression: >-
          cost_extraction + cost_investment + cost_fixed + cost_variable
          + cost_relaxation + cost_emission + cost_land + cost_relation

objectives:
  OBJ:
    description: The discounted spending of all nodes over the horizon.
    unit: cost * year
    sense: minimise
    equations:
      - expression: sum(df_period * COST_NODAL, over=[node, year])
