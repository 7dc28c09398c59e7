# Exhaustible resources, extracted by grade.
functions:
  runs_at_origin:
    description: >-
      Whether the same activity also exists at the node that an input comes from. MESSAGEix counts the use of resources
      and renewables only if it does.
    expression: (map_tec_act AND map_tec_lifetime)[node_loc=node_origin]

parameters:
  resource_volume:
    description: What is in the ground at the start of the horizon.
    unit: commodity * year
    dims: [node, commodity, grade]
    default: 0
  resource_cost:
    description: The cost of extraction.
    unit: cost/commodity
    dims: [node, commodity, grade, year]
    default: 0
  resource_remaining:
    description: The greatest share of what is left that can be extracted in a year. 0 sets no limit.
    unit: 1/year
    dims: [node, commodity, grade, year]
    default: 0
  bound_extraction_up:
    description: The greatest yearly extraction.
    unit: commodity
    dims: [node, commodity, grade, year]
  fixed_extraction:
    description: The value at which EXT is fixed.
    unit: commodity
    dims: [node, commodity, grade, year]

sets:
  level_resource:
    description: Levels that are supplied by extraction.
    dims: [level]
  draws_resource:
    description: The technologies that take an input from a resource level.
    dims: [node_loc, technology, year_act, node_origin, commodity]
    where: level_resource AND input
  map_resource:
    description: >-
      The grades that can be extracted: those at the node of a technology that uses the resource.
    dims: [node, commodity, grade, year]
    where: draws_resource[node_loc=node, year_act=year] AND resource_volume

variables:
  EXT:
    description: Yearly extraction.
    unit: commodity
    foreach: [node, commodity, grade, year]
    default: 0
    where: model_horizon AND (map_resource OR fixed_extraction)
    bounds:
      min: if(fixed_extraction, fixed_extraction, 0)
      max: if(fixed_extraction, fixed_extraction, inf)

constraints:
  EXTRACTION_EQUIVALENCE:
    description: Extraction covers what technologies take from resource levels.
    foreach: [node, commodity, year]
    where: model_horizon AND draws_resource[node_origin=node, year_act=year]
    equations:
      - expression: >-
          sum(EXT, over=grade, where=map_resource)
          >= sum(input * ACT, over=[node_loc, technology, year_vtg, mode, level, time, time_origin],
          where=level_resource AND runs_at_origin())[node_origin=node, year_act=year]
  EXTRACTION_BOUND_UP:
    description: Extraction stays within its bound.
    foreach: [node, commodity, grade, year]
    where: model_horizon AND map_resource AND bound_extraction_up
    equations:
      - expression: EXT <= bound_extraction_up
  RESOURCE_CONSTRAINT:
    description: Only a share of what is left can be extracted in a year.
    foreach: [node, commodity, grade, year]
    where: model_horizon AND map_resource AND resource_remaining != 0
    equations:
      - expression: >-
          EXT <= resource_remaining * (resource_volume
          - sum((duration_period * EXT)[year=year_other], over=year_other, where=year_other < year))
  RESOURCE_HORIZON:
    description: No more is extracted than there is.
    foreach: [node, commodity, grade]
    where: model_horizon AND map_resource
    equations:
      - expression: sum(duration_period * EXT, over=year) <= resource_volume

checks:
  resource_has_volume:
    message: >-
      These technologies take an input from a resource level, but their node has no resource_volume of it in any grade.
    foreach: [node_loc, technology, commodity]
    where: draws_resource AND NOT any(resource_volume, over=grade)[node=node_loc]
  resource_remaining_is_a_share:
    message: resource_remaining must be between 0 and 1.
    foreach: [node, commodity, grade, year]
    where: map_resource AND (resource_remaining < 0 OR resource_remaining > 1)
    show: [resource_remaining]
  resource_use_is_counted:
    message: >-
      These technologies take a resource or a renewable from a node at which they do not run themselves. That use is not
      counted, and so is free.
    errors: warn
    foreach: [node_loc, technology, node_origin, commodity]
    where: >-
      (level_resource OR level_renewable) AND input != 0 AND node_loc != node_origin AND ACT AND NOT runs_at_origin()
