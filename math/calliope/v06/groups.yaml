# A pattern for each kind of group constraint of Calliope 0.6. A model gets a copy for each limit that it sets.
#
# In the copy, `<=` gives way to the limit's own sense, and the words in capitals to the inputs of that group: LIMIT is
# its value, MEMBERS is 1 for what is in the group, and PLACES is 1 at its nodes. A factor that is always 1 is left out.
# As in Calliope 0.6, flows are summed without the weights of the timesteps.

constraints:
  demand_share:
    description: The group's output, as a share of the demand at its nodes.
    foreach: [carriers]
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * is_producer * flow_out, over=[nodes, techs, timesteps])
          <= LIMIT * sum(PLACES * is_demand * flow_in, over=[nodes, techs, timesteps])
  demand_share_per_timestep:
    description: The group's output in each timestep, as a share of the demand at its nodes.
    foreach: [carriers, timesteps]
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * is_producer * flow_out, over=[nodes, techs])
          <= LIMIT * sum(PLACES * is_demand * flow_in, over=[nodes, techs])
  carrier_prod_share:
    description: The group's output, as a share of all that is produced at its nodes.
    foreach: [carriers]
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * is_producer * flow_out, over=[nodes, techs, timesteps])
          <= LIMIT * sum(PLACES * is_producer * flow_out, over=[nodes, techs, timesteps])
  carrier_prod_share_per_timestep:
    description: The group's output in each timestep, as a share of all that is produced at its nodes.
    foreach: [carriers, timesteps]
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * is_producer * flow_out, over=[nodes, techs])
          <= LIMIT * sum(PLACES * is_producer * flow_out, over=[nodes, techs])
  net_import_share:
    description: The net import over the group's links, as a share of the demand at its nodes.
    foreach: [carriers]
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * is_link * (flow_out - flow_in), over=[nodes, techs, timesteps])
          <= LIMIT * sum(PLACES * is_demand * flow_in, over=[nodes, techs, timesteps])
  carrier_prod:
    description: The group's output.
    foreach: [carriers]
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * is_producer * flow_out, over=[nodes, techs, timesteps]) <= LIMIT
  carrier_con:
    description: The group's consumption.
    foreach: [carriers]
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * (is_demand + is_producer) * flow_in, over=[nodes, techs, timesteps]) <= LIMIT
  cost:
    description: The group's cost.
    foreach: [costs]
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * cost, over=[nodes, techs]) <= LIMIT
  cost_var:
    description: The group's variable operating cost.
    foreach: [costs]
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * cost_operation_variable, over=[nodes, techs, timesteps]) <= LIMIT
  cost_investment:
    description: The group's annualised investment and upkeep.
    foreach: [costs]
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * (cost_investment_annualised + cost_operation_fixed), over=[nodes, techs]) <= LIMIT
  energy_cap:
    description: The group's capacity. Each end of a link counts half.
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * (1 - is_link / 2) * rated_flow_cap, over=[nodes, techs]) <= LIMIT
  energy_cap_share:
    description: The group's capacity, as a share of that of all supply and conversion at its nodes.
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * (1 - is_link) * rated_flow_cap, over=[nodes, techs])
          <= LIMIT * sum(PLACES * is_producer * rated_flow_cap, over=[nodes, techs])
  supply_cap_share:
    description: The group's capacity, as a share of that of all supply.
    where: LIMIT
    equations:
      - expression: >-
          sum(MEMBERS * is_supply * rated_flow_cap, over=[nodes, techs])
          <= LIMIT * sum(is_supply * rated_flow_cap, over=[nodes, techs])
  storage_cap:
    description: The group's storage capacity.
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * storage_cap, over=[nodes, techs]) <= LIMIT
  resource_area:
    description: The area that the group takes up.
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * is_supply * area_use, over=[nodes, techs]) <= LIMIT
  links_bought:
    description: The number of the group's links that are bought.
    where: LIMIT
    equations:
      - expression: sum(MEMBERS * purchased_units, over=[nodes, techs]) / 2 <= LIMIT
