# Storages: storage technologies, and any other technology with `include_storage`.

parameters:
  storage_cap_min:
    description: Smallest `storage_cap` at a node.
    unit: energy
    default: 0
  storage_cap_max:
    description: Largest `storage_cap` at a node.
    unit: energy
    default: .inf
  flow_cap_per_storage_cap_min:
    description: Smallest ratio of `flow_cap` to `storage_cap`.
    unit: 1 / hour
    default: 0
  flow_cap_per_storage_cap_max:
    description: Largest ratio of `flow_cap` to `storage_cap`. With 0.25, a storage lasts four hours or more.
    unit: 1 / hour
    default: .inf
  storage_initial:
    description: >-
      Level at the start, as a share of `storage_cap`. A cyclic storage must also come back to it at the end.
      Left out, a cyclic storage chooses its level and any other starts empty.
    unit: fraction
    default: 0
  storage_loss:
    description: Share of the stored energy that leaks away in an hour.
    unit: 1 / hour
    default: 0
    resample_method: mean
  storage_discharge_depth:
    description: Share of `storage_cap` that must always stay full.
    unit: fraction
    default: 0
    resample_method: mean

lookups:
  include_storage:
    description: Whether a supply, conversion or transmission technology has a storage between its inflow and outflow.
    dtype: bool
    default: false
  cyclic_storage:
    description: Whether a storage starts with what it holds at the end.
    dtype: bool
    default: true

variables:
  storage_cap:
    title: Storage capacity
    description: The most that a storage can hold.
    unit: energy
    foreach: [nodes, techs]
    where: base_tech == storage OR include_storage
    bounds: {min: storage_cap_min, max: storage_cap_max}
    default: 0
  storage:
    title: Stored energy
    description: What a storage holds at the end of a timestep.
    unit: energy
    foreach: [nodes, techs, timesteps]
    where: base_tech == storage OR include_storage
    bounds: {min: 0, max: .inf}
    default: 0

constraints:
  balance_storage:
    description: A storage holds what is left from before, plus its charge, less its discharge.
    foreach: [nodes, techs, timesteps]
    where: (base_tech == storage OR include_storage) AND NOT base_tech == supply AND NOT base_tech == demand
    equations:
      - expression: >-
          storage == $storage_previous_step + sum(flow_in_inc_eff, over=carriers) - sum(flow_out_inc_eff, over=carriers)
    sub_expressions:
      storage_previous_step: &carried_over
        - where: position(timesteps) == 0 AND NOT cyclic_storage
          expression: storage_initial * storage_cap
        - where: (position(timesteps) > 0 OR cyclic_storage) AND NOT cluster_first_timestep
          expression: (1 - storage_loss) ** roll(timestep_resolution, timesteps=1) * roll(storage, timesteps=1)
        # A representative day follows on from its own end.
        - where: (position(timesteps) > 0 OR cyclic_storage) AND cluster_first_timestep
          expression: >-
            (1 - storage_loss) ** timestep_resolution[timesteps=(lookup_cluster_last_timestep)]
            * storage[timesteps=(lookup_cluster_last_timestep)]
  balance_supply_with_storage:
    description: The storage of a supply technology is charged from its source.
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech == supply AND storage AND carrier_out
    equations:
      - expression: storage == $storage_previous_step + source_eff * source_use - flow_out_inc_eff
    sub_expressions:
      storage_previous_step: *carried_over
  set_storage_initial:
    description: What a cyclic storage carries round from its last timestep is its initial level, if one is given.
    foreach: [nodes, techs]
    where: storage_initial AND cyclic_storage AND storage
    equations:
      - expression: >-
          ((1 - storage_loss) ** timestep_resolution * storage)[timesteps=$final_step] == storage_initial * storage_cap
    slices:
      final_step:
        - expression: get_val_at_index(timesteps=-1)
  storage_max:
    description: A storage holds no more than its capacity.
    foreach: [nodes, techs, timesteps]
    where: storage
    equations:
      - expression: storage <= storage_cap
  storage_discharge_depth_limit:
    description: A storage never drops below its reserve.
    foreach: [nodes, techs, timesteps]
    where: storage_discharge_depth AND storage
    equations:
      - expression: storage >= storage_discharge_depth * storage_cap
  flow_capacity_per_storage_capacity_min:
    description: Flow capacity is not too small for the size of the storage.
    foreach: [nodes, techs, carriers]
    where: flow_cap_per_storage_cap_min AND storage_cap AND flow_cap
    equations:
      - expression: flow_cap >= flow_cap_per_storage_cap_min * storage_cap
  flow_capacity_per_storage_capacity_max:
    description: Flow capacity is not too large for the size of the storage.
    foreach: [nodes, techs, carriers]
    where: flow_cap_per_storage_cap_max AND storage_cap AND flow_cap
    equations:
      - expression: flow_cap <= flow_cap_per_storage_cap_max * storage_cap

checks:
  storage_initial_max:
    where: storage_initial AND (storage_initial > 1 OR storage_initial < 0)
    message: "`storage_initial` is a share of the storage capacity, so it must lie between 0 and 1."
    show: [storage_initial]
  storage_cap_limits_clash:
    foreach: [nodes, techs]
    where: storage_cap AND storage_cap_min AND storage_cap_min > (storage_cap_max)
    message: No capacity fits, because `storage_cap_min` is above `storage_cap_max`.
    show: [storage_cap_min, storage_cap_max]
    errors: warn
  cyclic_storage_needs_inter_cluster:
    foreach: [techs]
    where: lookup_cluster_last_timestep AND cyclic_storage AND (base_tech == storage OR include_storage)
    message: >-
      Representative days do not follow one another, so a storage cannot cycle through them. Set `cyclic_storage` to
      false, or add `storage_inter_cluster` to `config.init.extra_math`.
  no_storage_discharge_depth_when_clustering:
    foreach: [techs]
    where: lookup_cluster_last_timestep AND storage_discharge_depth
    message: >-
      With representative days, `storage_discharge_depth` limits the level within those days only, not the level
      over the calendar.
    errors: warn
