# A converter that gives out a carrier which it also takes in. Its capacity limits only the outflow.

constraints:
  flow_in_max:
    description: Inflow stays within capacity, unless that is the capacity of a converter's output.
    equations:
      - where: NOT base_tech == conversion OR NOT carrier_out
        expression: flow_in <= timestep_resolution * flow_cap
