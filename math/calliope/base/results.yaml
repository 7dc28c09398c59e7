# Figures worked out from the solution.

postprocessed:
  capacity_factor:
    title: Capacity factor
    description: Outflow in a timestep, as a share of what the capacity could give in that time.
    unit: fraction
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_out AND flow_cap > 0
    equations:
      - expression: flow_out / (timestep_resolution * flow_cap)
    default: 0
  systemwide_capacity_factor:
    title: System-wide capacity factor
    description: Outflow over all nodes and timesteps, as a share of what the capacity could give.
    unit: fraction
    foreach: [techs, carriers]
    where: flow_out AND flow_cap > 0
    equations:
      - expression: >-
          sum(timestep_weights * flow_out, over=[nodes, timesteps])
          / (sum(timestep_weights * timestep_resolution, over=timesteps) * sum(flow_cap, over=nodes))
    default: 0
  total_generation:
    title: Total generation
    description: Outflow plus export over all nodes and timesteps. Storages and links count too.
    unit: energy
    foreach: [techs, carriers]
    where: flow_out AND NOT base_tech == demand
    equations:
      - expression: sum(timestep_weights * (flow_out + flow_export), over=[nodes, timesteps])
    default: 0
  systemwide_levelised_cost:
    title: Levelised cost of a technology
    description: The whole cost of a technology for each unit of its `total_generation` of one carrier.
    unit: cost / energy
    foreach: [techs, carriers, costs]
    where: any(cost, over=nodes) AND total_generation > 0
    equations:
      - expression: sum(cost, over=nodes) / total_generation
    default: 0
  total_levelised_cost:
    title: Levelised cost of a carrier
    description: The cost of the whole system for each unit of the `total_generation` of one carrier.
    unit: cost / energy
    foreach: [carriers, costs]
    where: sum(total_generation, over=techs) > 0
    equations:
      - expression: sum(cost, over=[nodes, techs]) / sum(total_generation, over=techs)
    default: 0
  unmet_sum:
    title: Net imbalance
    description: Shortfall of a carrier if positive, surplus if negative.
    unit: energy
    foreach: [nodes, carriers, timesteps]
    where: config.ensure_feasibility == True AND unmet_demand AND unused_supply
    equations:
      - expression: unmet_demand + unused_supply
    default: 0
