# Lets storages carry energy over the whole calendar of a model with representative days.
# Apply with `config.init.extra_math: [storage_inter_cluster]`.
#
# The level is split in two: `storage_inter_cluster` at the start of each calendar day, and `storage`, the change since
# then within the day that represents it.

lookups:
  timestep_cluster:
    description: The representative day that a timestep belongs to.
    dtype: float
  lookup_datestep_cluster:
    description: The representative day that stands for a calendar day.
    dtype: float
  lookup_datestep_last_cluster_timestep:
    description: The last timestep of the representative day that stands for a calendar day.
    dtype: datetime

variables:
  storage:
    description: Change in what a storage holds, from the start of a representative day to the end of a timestep.
    bounds: {min: -.inf}
  storage_inter_cluster:
    title: Stored energy by calendar day
    description: What a storage holds at the start of a calendar day.
    unit: energy
    foreach: [nodes, techs, datesteps]
    where: &has_store base_tech == storage OR include_storage
    bounds: {min: 0, max: .inf}
    default: 0
  storage_intra_cluster_max:
    title: Highest change within a day
    description: A ceiling on `storage` throughout a representative day.
    unit: energy
    foreach: [nodes, techs, clusters]
    where: *has_store
    bounds: {min: -.inf, max: .inf}
    default: .inf
  storage_intra_cluster_min:
    title: Lowest change within a day
    description: A floor under `storage` throughout a representative day.
    unit: energy
    foreach: [nodes, techs, clusters]
    where: *has_store
    bounds: {min: -.inf, max: .inf}
    default: -.inf

constraints:
  storage_max: {active: false}
  balance_storage:
    sub_expressions:
      storage_previous_step: &carried_over
        - where: position(timesteps) == 0 AND NOT cyclic_storage
          expression: storage_initial * storage_cap
        - where: (position(timesteps) > 0 OR cyclic_storage) AND NOT lookup_cluster_last_timestep
          expression: (1 - storage_loss) ** roll(timestep_resolution, timesteps=1) * roll(storage, timesteps=1)
        # The change is counted afresh in each representative day.
        - where: (position(timesteps) > 0 OR cyclic_storage) AND lookup_cluster_last_timestep
          expression: "0"
  balance_supply_with_storage:
    sub_expressions:
      storage_previous_step: *carried_over
  balance_storage_inter:
    description: A calendar day starts with what is left of the day before, plus that day's change.
    foreach: [nodes, techs, datesteps]
    where: *has_store
    equations:
      - expression: storage_inter_cluster == $storage_previous_step + $storage_intra
    sub_expressions:
      storage_previous_step:
        - where: position(datesteps) > 0 OR cyclic_storage
          expression: (1 - storage_loss) ** 24 * roll(storage_inter_cluster, datesteps=1)
        # Not times `storage_cap`: Calliope 0.7.0 does so, and `initial_level_counts_twice` warns of it.
        - where: position(datesteps) == 0 AND NOT cyclic_storage
          expression: storage_initial
      storage_intra:
        - where: position(datesteps) > 0 OR cyclic_storage
          expression: storage[timesteps=$final_step]
        - where: position(datesteps) == 0 AND NOT cyclic_storage
          expression: "0"
    slices:
      final_step:
        - expression: roll(lookup_datestep_last_cluster_timestep, datesteps=1)
  set_storage_initial:
    description: What a cyclic storage has left after the last calendar day is its initial level, if one is given.
    equations:
      - expression: >-
          (1 - storage_loss) ** 24 * storage_inter_cluster[datesteps=$final_step] == storage_initial * storage_cap
    slices:
      final_step:
        - expression: get_val_at_index(datesteps=-1)
  storage_intra_max:
    description: The change within a representative day stays under that day's ceiling.
    foreach: [nodes, techs, timesteps]
    where: *has_store
    equations:
      - expression: storage <= storage_intra_cluster_max[clusters=$cluster]
    slices:
      cluster:
        - expression: timestep_cluster
  storage_intra_min:
    description: The change within a representative day stays above that day's floor.
    foreach: [nodes, techs, timesteps]
    where: *has_store
    equations:
      - expression: storage >= storage_intra_cluster_min[clusters=$cluster]
    slices:
      cluster:
        - expression: timestep_cluster
  storage_inter_max:
    description: A storage does not overflow on any calendar day.
    foreach: [nodes, techs, datesteps]
    where: *has_store
    equations:
      - expression: storage_inter_cluster + storage_intra_cluster_max[clusters=$cluster] <= storage_cap
    slices:
      cluster:
        - expression: lookup_datestep_cluster
  storage_inter_min:
    description: A storage does not run below empty on any calendar day, even after a full day's leakage.
    foreach: [nodes, techs, datesteps]
    where: *has_store
    equations:
      - expression: (1 - storage_loss) ** 24 * storage_inter_cluster + storage_intra_cluster_min[clusters=$cluster] >= 0
    slices:
      cluster:
        - expression: lookup_datestep_cluster

checks:
  cyclic_storage_needs_inter_cluster: {active: false}
  initial_level_counts_twice:
    foreach: [techs]
    where: storage_initial > 0 AND NOT cyclic_storage AND storage_inter_cluster
    message: >-
      Under `storage_inter_cluster`, a storage that is not cyclic starts the calendar with `storage_initial` as an
      amount of energy. It also gains that share of its capacity on every day that the first representative day stands
      for.
    errors: warn

report:
  storage:
    title: Stored energy as a day begins
    result: storage_inter_cluster
    by: [nodes, techs, datesteps]
    x: datesteps
