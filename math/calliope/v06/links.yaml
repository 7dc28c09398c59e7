# Links as in Calliope 0.6, with a balance for each direction.

constraints:
  balance_transmission:
    description: What a link gives out at one end is what it takes in at the other, after losses.
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech == transmission AND flow_out
    equations:
      - expression: flow_out_inc_eff == sum(flow_in_inc_eff, over=nodes) - flow_in_inc_eff
