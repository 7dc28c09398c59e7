# Representative days that follow each other in the order of their numbers, as in Calliope 0.6, and not of their dates.

lookups:
  previous_timestep:
    description: The timestep before this one. The first of all has none.
    dtype: datetime
    dims: [timesteps]

constraints:
  ramping_up:
    where: &ramps flow_ramping AND carrier_out AND previous_timestep
    equations:
      - expression: >-
          $flow - select_from_lookup_arrays($flow, timesteps=previous_timestep)
          <= flow_ramping * rated_flow_cap
  ramping_down:
    where: *ramps
    equations:
      - expression: >-
          select_from_lookup_arrays($flow, timesteps=previous_timestep) - $flow
          <= flow_ramping * rated_flow_cap
  balance_storage:
    sub_expressions:
      storage_previous_step: &carried_over
        - where: NOT previous_timestep AND NOT cyclic_storage
          expression: storage_initial * storage_cap
        - where: NOT cluster_first_timestep
          expression: (1 - storage_loss) ** roll(timestep_resolution, timesteps=1) * roll(storage, timesteps=1)
        - where: (previous_timestep OR cyclic_storage) AND cluster_first_timestep
          expression: >-
            (1 - storage_loss) ** timestep_resolution[timesteps=(lookup_cluster_last_timestep)]
            * storage[timesteps=(lookup_cluster_last_timestep)]
  balance_supply_with_storage:
    sub_expressions:
      storage_previous_step: *carried_over
