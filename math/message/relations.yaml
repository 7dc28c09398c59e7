# Relations: linear constraints and costs on capacity and activity that are stated as data.
parameters:
  relation_new_capacity:
    description: The coefficient of new capacity.
    unit: relation * year/capacity
    dims: [relation, node_rel, year_rel, technology]
    default: 0
  relation_total_capacity:
    description: The coefficient of total capacity.
    unit: relation/capacity
    dims: [relation, node_rel, year_rel, technology]
    default: 0
  relation_activity:
    description: The coefficient of activity, at any node and in any period.
    unit: relation/activity
    dims: [relation, node_rel, year_rel, node_loc, technology, year_act, mode]
    default: 0
  relation_upper:
    description: The greatest value of a relation.
    unit: relation
    dims: [relation, node_rel, year_rel]
  relation_lower:
    description: The least value of a relation.
    unit: relation
    dims: [relation, node_rel, year_rel]
  relation_cost:
    description: The cost of a unit of a relation.
    unit: cost/relation
    dims: [relation, node_rel, year_rel]
    default: 0

sets:
  is_related:
    description: >-
      Activities outside the horizon that a relation inside it reads. They cost nothing and are in no other equation.
    dims: [node_loc, technology, year_act, mode]
    where: NOT in_horizon(year_act) AND in_horizon(year_rel) AND relation_activity != 0

global_expressions:
  REL:
    description: The value of a relation.
    unit: relation
    foreach: [relation, node_rel, year_rel]
    default: 0
    where: >-
      in_horizon(year_rel) AND (relation_activity OR relation_new_capacity OR relation_total_capacity
      OR relation_upper OR relation_lower)
    equations:
      - expression: >-
          sum(relation_new_capacity * CAP_NEW[node_loc=node_rel, year_vtg=year_rel], over=technology)
          + sum(relation_total_capacity * total_capacity()[node_loc=node_rel, year_act=year_rel], over=technology,
          where=inv_tec)
          + sum(relation_activity * ACT, over=[node_loc, technology, year_vtg, year_act, mode, time])
          + sum(relation_activity * historical_activity, over=[node_loc, technology, year_act, mode, time],
          where=map_tec_act)

constraints:
  RELATION_CONSTRAINT_UP:
    description: A relation stays below its bound.
    foreach: [relation, node_rel, year_rel]
    where: relation_upper AND in_horizon(year_rel)
    equations:
      - expression: REL <= relation_upper
  RELATION_CONSTRAINT_LO:
    description: A relation reaches its bound.
    foreach: [relation, node_rel, year_rel]
    where: relation_lower AND in_horizon(year_rel)
    equations:
      - expression: REL >= relation_lower

checks:
  related_activity_is_in_horizon:
    message: >-
      A relation reads these activities outside the model horizon, where they can be raised at no cost. Set
      fixed_activity to 0 to leave only historical_activity.
    errors: warn
    foreach: [node_loc, technology, year_act, mode]
    where: is_related AND ACT AND NOT fixed_activity
