# On top of `links.yaml`: a link from a node to itself, which has only one end.

parameters:
  link_is_loop:
    description: 1 for a link that ends where it starts.
    unit: dimensionless

constraints:
  balance_transmission:
    equations:
      - where: NOT link_is_loop
        expression: flow_out_inc_eff == sum(flow_in_inc_eff, over=nodes) - flow_in_inc_eff
      - where: link_is_loop
        expression: flow_out_inc_eff == flow_in_inc_eff
