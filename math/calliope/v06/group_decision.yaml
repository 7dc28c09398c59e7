# The pattern for `demand_share_per_timestep_decision`: each member meets the same share of demand in every timestep.
#
# In a group's copy, GROUP gives way to its name. The other words in capitals are as in `groups.yaml`.

parameters:
  demand_share_relaxation:
    description: How far a member's output may stray from its share of demand, as a share of that.
    unit: fraction
    default: 0

variables:
  GROUP_share:
    title: Share of demand
    description: The share of the demand at the group's nodes that a member meets.
    unit: fraction
    foreach: [nodes, techs, carriers]
    where: MEMBERS
    bounds: {min: 0, max: .inf}
    default: 0

global_expressions:
  GROUP_demand:
    title: Demand of a group
    description: What the demand technologies at the group's nodes ask for.
    unit: energy
    foreach: [carriers, timesteps]
    where: MEMBERS
    equations:
      - expression: sum(PLACES * stated_demand, over=[nodes, techs])
    default: 0

constraints:
  GROUP_share_min:
    description: A member gives out its share of the demand or, with a relaxation, not much less.
    foreach: [nodes, techs, carriers, timesteps]
    where: MEMBERS
    equations:
      - where: demand_share_relaxation == 0
        expression: flow_out == GROUP_demand * GROUP_share
      - where: NOT demand_share_relaxation == 0
        expression: flow_out >= (1 - demand_share_relaxation) * GROUP_demand * GROUP_share
  GROUP_share_max:
    description: With a relaxation, a member gives out not much more than its share of the demand.
    foreach: [nodes, techs, carriers, timesteps]
    where: MEMBERS AND NOT demand_share_relaxation == 0
    equations:
      - expression: flow_out <= (1 + demand_share_relaxation) * GROUP_demand * GROUP_share
  GROUP_share_sum:
    description: The members' shares add up to that of the group.
    foreach: [carriers]
    where: LIMIT
    equations:
      - expression: sum(GROUP_share, over=[nodes, techs]) == LIMIT
