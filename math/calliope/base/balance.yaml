# The balance of each carrier at each node, with exports and the slack that keeps a model feasible.

parameters:
  export_min:
    description: Smallest `flow_export` in a timestep, whatever its length.
    unit: energy
    default: 0
  export_max:
    description: Largest `flow_export` in a timestep, whatever its length.
    unit: energy
    default: .inf

lookups:
  carrier_export:
    description: Those of a technology's output carriers that it may sell out of the model.
    dtype: bool
    default: false
    pivot_values_to_dim: carriers

variables:
  flow_export:
    title: Export
    description: The part of the outflow that leaves the model.
    unit: energy
    foreach: [nodes, techs, carriers, timesteps]
    where: carrier_export
    bounds: {min: export_min, max: export_max}
    default: 0
  unmet_demand:
    title: Unmet demand
    description: Energy from nowhere, priced at `bigM`. It shows where and when a model falls short.
    unit: energy
    foreach: [nodes, carriers, timesteps]
    where: &has_slack config.ensure_feasibility == True AND any(carrier_out OR carrier_in, over=techs)
    bounds: {min: 0, max: .inf}
    default: 0
  unused_supply:
    title: Unused supply
    description: Energy thrown away, as a negative number, priced at `bigM`. It shows a surplus that nothing can take.
    unit: energy
    foreach: [nodes, carriers, timesteps]
    where: *has_slack
    bounds: {min: -.inf, max: 0}
    default: 0

constraints:
  system_balance:
    description: What arrives at a node leaves it. The dual is the marginal price, times the timestep's weight.
    foreach: [nodes, carriers, timesteps]
    where: any(carrier_out OR carrier_in, over=techs)
    equations:
      - expression: >-
          sum(flow_out, over=techs) + unmet_demand
          - sum(flow_in, over=techs) - sum(flow_export, over=techs) + unused_supply == 0
  export_balance:
    description: A technology exports only what it makes itself.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_export
    equations:
      - expression: flow_out >= flow_export

checks:
  export_only_for_outflows:
    foreach: [techs, carriers]
    where: carrier_export AND NOT any(carrier_out, over=nodes)
    message: A technology can export only what it gives out. Add the carrier to `carrier_out`, or drop `carrier_export`.
  demand_is_unmet:
    when: solved
    foreach: [nodes, carriers]
    where: unmet_demand AND unmet_demand > 1e-6
    message: Some demand is not met. The objective includes a penalty of `bigM` for each unit.
    show:
      - sum(timestep_weights * unmet_demand, over=timesteps)
  supply_is_unused:
    when: solved
    foreach: [nodes, carriers]
    where: unused_supply AND unused_supply < -1e-6
    message: Some forced supply is thrown away. The objective includes a penalty of `bigM` for each unit.
    show:
      - sum(timestep_weights * unused_supply, over=timesteps)
