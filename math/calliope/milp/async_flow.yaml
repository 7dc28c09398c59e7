# Keeps a lossy storage or link from burning a surplus by flowing in and out at once.

lookups:
  force_async_flow:
    description: Whether a technology must choose, in each timestep, between inflow and outflow.
    dtype: bool
    default: false

variables:
  async_flow_switch:
    title: Direction of flow
    description: 1 while a technology may give out, 0 while it may take in.
    unit: dimensionless
    foreach: [nodes, techs, timesteps]
    where: force_async_flow
    domain: integer
    bounds: {min: 0, max: 1}
    default: 0

constraints:
  async_flow_out_milp:
    description: There is no outflow while the switch is at 0.
    foreach: [nodes, techs, timesteps]
    where: async_flow_switch
    equations:
      - expression: sum(flow_out, over=carriers) <= bigM * async_flow_switch
  async_flow_in_milp:
    description: There is no inflow while the switch is at 1.
    foreach: [nodes, techs, timesteps]
    where: async_flow_switch
    equations:
      - expression: sum(flow_in, over=carriers) <= bigM * (1 - async_flow_switch)

checks:
  flow_at_big_m:
    when: solved
    foreach: [nodes, techs]
    where: async_flow_switch AND sum(flow_out, over=carriers) + sum(flow_in, over=carriers) >= 0.999999 * bigM
    message: A flow sits at `bigM`, which is its limit under `force_async_flow`. Raise `bigM`.
    show: [bigM]
