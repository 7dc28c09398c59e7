# Add-on technologies, which can run only as far as their parents do.
functions:
  addon_activity:
    description: The activity of the add-ons of one type.
    expression: sum(ACT[node_loc=node], over=[technology, year_vtg], where=is_addon)
  parent_activity:
    description: A share of the activity of their parents, in the add-ons' unit.
    arguments: [share]
    expression: sum(share * addon_conversion * ACT[node_loc=node], over=[technology, year_vtg], where=map_tec_addon)

parameters:
  addon_conversion:
    description: The add-on activity that a unit of a parent's allows. Without it the parent allows none.
    unit: activity/activity
    dims: [node, technology, year_vtg, year_act, mode, time, type_addon]
    default: 0
  addon_up:
    description: The greatest share of a parent that is fitted. 0 counts as 1.
    unit: 1
    dims: [node, technology, year_act, mode, time, type_addon]
    default: 0
  addon_lo:
    description: The least share of a parent that is fitted.
    unit: 1
    dims: [node, technology, year_act, mode, time, type_addon]
    default: 0

sets:
  addon:
    description: The add-on technologies.
    dims: [technology]
  cat_addon:
    description: The members of each type of add-on.
    dims: [type_addon, technology_addon]
  map_tec_addon:
    description: The types of add-on that each parent takes.
    dims: [technology, type_addon]
  is_addon:
    description: The members of a type that are also listed in `addon`, which are those that count.
    dims: [type_addon, technology]
    where: addon AND cat_addon[technology_addon=technology]
  has_addon_limits:
    description: Where an add-on or a parent runs.
    dims: [node, type_addon, year_act, mode, time]
    where: in_horizon(year_act) AND (is_addon OR map_tec_addon) AND map_tec_act[node_loc=node]

constraints:
  ADDON_ACTIVITY_UP:
    description: Add-ons run no more than their parents allow, in the same mode and slice.
    foreach: [node, type_addon, year_act, mode, time]
    where: has_addon_limits
    equations:
      - expression: addon_activity() <= parent_activity(if(addon_up != 0, addon_up, 1))
  ADDON_ACTIVITY_LO:
    description: Add-ons run as much as their parents require.
    foreach: [node, type_addon, year_act, mode, time]
    where: has_addon_limits
    equations:
      - expression: addon_activity() >= parent_activity(addon_lo)

checks:
  addon_is_listed:
    message: These technologies are in cat_addon but not in `addon`, so no parent limits them.
    errors: warn
    foreach: [technology]
    where: cat_addon[technology_addon=technology] AND NOT addon
