# Storage within a year: a reservoir, the technologies that charge and discharge it, and its content.
parameters:
  storage_initial:
    description: The least content on entering a slice, as a share of capacity.
    unit: 1
    dims: [node, technology, mode, level, commodity, year, time]
    default: 0
  storage_self_discharge:
    description: The share of a slice's content that does not reach the next.
    unit: 1
    dims: [node, technology, mode, level, commodity, year, time]
    default: 0

sets:
  level_storage:
    description: Levels at which commodities are stored.
    dims: [level]
  storage_tec:
    description: The reservoirs.
    dims: [technology]
  map_tec_storage:
    description: >-
      The technologies and modes that charge or discharge each reservoir, and the tier of slices on which they do.
    dims: [node, technology, mode, storage_technology, storage_mode, level, commodity, lvl_temporal]
  is_reservoir:
    description: The reservoirs in use, with what they hold.
    dims: [node, technology, mode, level, commodity, lvl_temporal]
    where: >-
      storage_tec AND any(map_tec_storage, over=[technology, mode])[storage_technology=technology, storage_mode=mode]
  map_time_commodity_storage:
    description: The inputs that keep a reservoir running, in the periods whose own vintage has one.
    dims: [node, technology, level, commodity, mode, year, time]
    where: >-
      storage_tec AND any(storage_tec AND input != 0, over=[node_loc, year_act, time])[node_origin=node, year_vtg=year,
      time_origin=time]

variables:
  STORAGE:
    description: The content of a reservoir at the end of a slice.
    unit: commodity
    foreach: [node, technology, mode, level, commodity, year, time]
    default: 0
    where: model_horizon AND is_reservoir
    bounds: {min: 0}
  STORAGE_CHARGE:
    description: What is put into a reservoir in a slice; negative when more is taken out.
    unit: commodity
    foreach: [node, technology, mode, level, commodity, year, time]
    default: 0
    where: STORAGE

constraints:
  STORAGE_CHANGE:
    description: The charge is what chargers deliver less what dischargers take. It is 0 in slices of other tiers.
    foreach: [node, technology, mode, level, commodity, year, time]
    where: STORAGE AND level_storage
    equations:
      - expression: >-
          STORAGE_CHARGE == (
          sum(produced(), over=[node_loc, technology, year_vtg, mode, time_act, lvl_temporal, time_parent],
          where=$linked)
          - sum(consumed(), over=[node_loc, technology, year_vtg, mode, time_act, lvl_temporal, time_parent],
          where=$linked)
          )[storage_technology=technology, storage_mode=mode]
    sub_expressions:
      linked:
        - expression: map_tec_storage AND map_temporal_hierarchy AND map_tec_lifetime[node_loc=node, year_act=year]
  STORAGE_BALANCE:
    description: The content is the charge and what is left from the slice before. The year is a cycle.
    foreach: [node, technology, mode, level, commodity, year, time, lvl_temporal]
    where: model_horizon AND is_reservoir
    equations:
      - expression: >-
          STORAGE == STORAGE_CHARGE
          + sum((1 - storage_self_discharge) * STORAGE, over=time, where=map_time_period)[time_next=time]
  STORAGE_BALANCE_INIT:
    description: A slice with an initial content is entered with at least that.
    foreach: [node, technology, mode, level, commodity, year, time, time_next]
    where: model_horizon AND is_reservoir AND map_time_period AND storage_initial[time=time_next] != 0
    equations:
      - expression: >-
          STORAGE >= (storage_initial / duration_time
          * sum(effective_capacity_factor * CAP, over=year_vtg, where=map_tec_lifetime)[node_loc=node, year_act=year]
          )[time=time_next]
  STORAGE_INPUT:
    description: >-
      The activity of a reservoir is its content. Nothing else ties that to capacity, so without an input it has no
      limit.
    foreach: [node, technology, level, commodity, storage_level, storage_commodity, mode, year, time]
    where: map_time_commodity_storage AND (STORAGE AND level_storage)[level=storage_level, commodity=storage_commodity]
    equations:
      - expression: >-
          STORAGE[level=storage_level, commodity=storage_commodity]
          == sum(duration_time_rel[time_act=time_origin] * ACT, over=[node_loc, year_vtg, time_origin],
          where=input[node_origin=node] != 0 AND map_tec_lifetime[node_loc=node])[year_act=year]

checks:
  reservoir_is_listed:
    message: >-
      These reservoirs are in map_tec_storage but not in `storage_tec`, so they have no balance and their commodity is
      free.
    errors: warn
    foreach: [storage_technology]
    where: map_tec_storage AND NOT storage_tec[technology=storage_technology]
  reservoir_has_input:
    message: These reservoirs have capacity but no input, so their content is not limited by it.
    errors: warn
    foreach: [node, technology, mode]
    where: is_reservoir AND inv_tec AND NOT any(map_time_commodity_storage, over=[level, commodity, year, time])
