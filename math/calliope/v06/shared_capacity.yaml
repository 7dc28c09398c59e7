# A technology whose first tier of outputs has several carriers. They share its one capacity.

parameters:
  shares_flow_cap:
    description: 1 for each of the output carriers that share the rated capacity.
    unit: dimensionless
    default: 0
  shared_flow_out_min_relative:
    description: Lowest outflow of those carriers together, as a share of the rated capacity.
    unit: fraction

constraints:
  shared_flow_out_max:
    description: The carriers that share a capacity stay within it together.
    foreach: [nodes, techs, timesteps]
    where: shares_flow_cap
    equations:
      - expression: sum(shares_flow_cap * flow_out, over=carriers) <= timestep_resolution * $running
    sub_expressions:
      running: &running
        - expression: rated_flow_cap
  shared_flow_out_min:
    description: The carriers that share a capacity reach its minimum load together.
    foreach: [nodes, techs, timesteps]
    where: shared_flow_out_min_relative
    equations:
      - expression: >-
          sum(shares_flow_cap * flow_out, over=carriers)
          >= timestep_resolution * shared_flow_out_min_relative * $running
    sub_expressions:
      running: *running
