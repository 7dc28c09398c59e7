# On top of `day_order.yaml`, with storage between clusters: the change is counted afresh in each representative day.

constraints:
  balance_storage:
    sub_expressions:
      storage_previous_step: &carried_over
        - where: NOT previous_timestep AND NOT cyclic_storage
          expression: storage_initial * storage_cap
        - where: NOT cluster_first_timestep
          expression: (1 - storage_loss) ** roll(timestep_resolution, timesteps=1) * roll(storage, timesteps=1)
        - where: (previous_timestep OR cyclic_storage) AND cluster_first_timestep
          expression: "0"
  balance_supply_with_storage:
    sub_expressions:
      storage_previous_step: *carried_over
