# Renewable potentials by grade, and the extra capacity that poorer grades need.
parameters:
  renewable_potential:
    description: The yearly amount that a grade offers.
    unit: commodity
    dims: [node, commodity, grade, level, year]
    default: 0
  renewable_capacity_factor:
    description: The yield of a unit of capacity on a grade.
    unit: 1
    dims: [node, commodity, grade, level, year]
    default: 0
  effective_operation_factor:
    description: The operation factor in force for a renewable technology. A living vintage without one has 1.
    unit: 1
    dims: [node_loc, technology, year_vtg, year_act]
    default: 0
    where: renewable_tec AND (map_tec_lifetime OR operation_factor)
    equations:
      - expression: if(operation_factor != 0, operation_factor, map_tec_lifetime, 1)

sets:
  level_renewable:
    description: Levels that are supplied by renewable potentials.
    dims: [level]
  draws_renewable:
    description: The vintages that take an input from a renewable level.
    dims: [node_loc, technology, year_vtg, year_act, node_origin, commodity, time_origin]
    where: level_renewable AND input != 0
  renewable_tec:
    description: The technologies that do.
    dims: [technology]
    where: draws_renewable
  map_ren_com:
    description: >-
      The periods in which a technology's use of a renewable is counted: those whose own vintage has such an input.
    dims: [node, technology, commodity, year]
    where: draws_renewable[node_origin=node, year_vtg=year]
  map_ren_grade:
    description: The grades that have a potential.
    dims: [node, commodity, grade, year]
    where: renewable_potential AND sum(renewable_potential, over=level, where=level_renewable) != 0
  uses_renewable:
    description: The slices in which a technology takes a renewable and that is counted.
    dims: [node, technology, commodity, year, time]
    where: >-
      model_horizon AND map_ren_com AND map_tec[node_loc=node, year_act=year]
      AND draws_renewable[node_origin=node, year_act=year, time_origin=time]
  needs_renewable_capacity:
    description: Where the capacity of a technology has to match the grades that it uses.
    dims: [node, technology, commodity, year]
    where: >-
      model_horizon AND inv_tec AND map_ren_com AND map_tec_mode[node_loc=node, year_act=year]
      AND level_renewable AND renewable_capacity_factor > 0
  counts_for_renewables:
    description: The vintages, alive or not, whose capacity counts towards that.
    dims: [node_loc, technology, year_vtg, year_act]
    where: >-
      needs_renewable_capacity[node=node_loc, year=year_act] AND effective_operation_factor != 0
      AND effective_capacity_factor != 0

variables:
  REN:
    description: Yearly use of a grade of a renewable.
    unit: commodity
    foreach: [node, technology, commodity, grade, year, time]
    default: 0
    where: uses_renewable AND map_ren_grade
    bounds: {min: 0}

constraints:
  RENEWABLES_EQUIVALENCE:
    description: What a technology takes from renewable levels comes from their grades.
    foreach: [node, technology, commodity, year, time]
    where: uses_renewable
    equations:
      - expression: >-
          sum(REN, over=grade)
          == sum(input * ACT, over=[node_loc, year_vtg, mode, level, time],
          where=level_renewable AND runs_at_origin())[node_origin=node, year_act=year, time_origin=time]
  RENEWABLES_POTENTIAL_CONSTRAINT:
    description: All technologies together use no more than a grade offers.
    foreach: [node, commodity, grade, year]
    where: model_horizon AND map_ren_grade
    equations:
      - expression: sum(REN, over=[technology, time]) <= sum(renewable_potential, over=level, where=level_renewable)
  RENEWABLES_CAPACITY_REQUIREMENT:
    description: >-
      Capacity matches the yield of the grades in use. The left side adds the factors of all slices and of `year`,
      without weights.
    foreach: [node, technology, commodity, year]
    where: needs_renewable_capacity
    equations:
      - expression: >-
          sum(effective_operation_factor * effective_capacity_factor * CAP, over=[year_vtg, time])[node_loc=node,
          year_act=year]
          >= sum(REN / renewable_capacity_factor, over=[grade, level, time],
          where=level_renewable AND renewable_capacity_factor > 0)
