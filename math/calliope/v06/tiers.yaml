# The `conversion_plus` technologies of Calliope 0.6.
#
# A tier is a set of carriers that can stand in for each other. A carrier is in a tier if it has a ratio there.
# A term whose ratio is 0 is left out. For Calliope 0.7.0 to do that, the ratios must be lookups, and not divide a flow.

lookups:
  carrier_ratio_in:
    description: The carriers of the first tier of inputs, each with what a unit of it is worth.
    dtype: float
    resample_method: mean
  carrier_ratio_in_2:
    description: The carriers of the second tier of inputs, each with how much of it goes with a unit of the first.
    dtype: float
    resample_method: mean
  carrier_ratio_in_3:
    description: The carriers of the third tier of inputs, each with how much of it goes with a unit of the first.
    dtype: float
    resample_method: mean
  carrier_ratio_out:
    description: The carriers of the first tier of outputs, each with how much of it a unit of output gives.
    dtype: float
    resample_method: mean
  carrier_ratio_out_2:
    description: The carriers of the second tier of outputs, each with how much of it comes with a unit of the first.
    dtype: float
    resample_method: mean
  carrier_ratio_out_3:
    description: The carriers of the third tier of outputs, each with how much of it comes with a unit of the first.
    dtype: float
    resample_method: mean

constraints:
  balance_conversion:
    where: base_tech == conversion AND NOT include_storage AND NOT any(carrier_ratio_out, over=carriers)
  balance_tiers:
    description: The first tier of outputs is made from the first tier of inputs.
    foreach: [nodes, techs, timesteps]
    where: carrier_ratio_out
    equations:
      - expression: >-
          sum(where(flow_out * (1 / carrier_ratio_out), carrier_ratio_out), over=carriers)
          == sum(where(flow_in_inc_eff * carrier_ratio_in, carrier_ratio_in), over=carriers)
  balance_tier_in_2:
    description: The second tier of inputs keeps in step with the first.
    foreach: [nodes, techs, timesteps]
    where: carrier_ratio_in_2 AND NOT carrier_ratio_in_2 == 0
    equations:
      - expression: >-
          sum(where(flow_in * (1 / carrier_ratio_in), carrier_ratio_in), over=carriers)
          == sum(where(flow_in * (1 / carrier_ratio_in_2), carrier_ratio_in_2), over=carriers)
  balance_tier_in_3:
    description: The third tier of inputs keeps in step with the first.
    foreach: [nodes, techs, timesteps]
    where: carrier_ratio_in_3 AND NOT carrier_ratio_in_3 == 0
    equations:
      - expression: >-
          sum(where(flow_in * (1 / carrier_ratio_in), carrier_ratio_in), over=carriers)
          == sum(where(flow_in * (1 / carrier_ratio_in_3), carrier_ratio_in_3), over=carriers)
  balance_tier_out_2:
    description: The second tier of outputs keeps in step with the first.
    foreach: [nodes, techs, timesteps]
    where: carrier_ratio_out_2 AND NOT carrier_ratio_out_2 == 0
    equations:
      - expression: >-
          sum(where(flow_out * (1 / carrier_ratio_out), carrier_ratio_out), over=carriers)
          == sum(where(flow_out * (1 / carrier_ratio_out_2), carrier_ratio_out_2), over=carriers)
  balance_tier_out_3:
    description: The third tier of outputs keeps in step with the first.
    foreach: [nodes, techs, timesteps]
    where: carrier_ratio_out_3 AND NOT carrier_ratio_out_3 == 0
    equations:
      - expression: >-
          sum(where(flow_out * (1 / carrier_ratio_out), carrier_ratio_out), over=carriers)
          == sum(where(flow_out * (1 / carrier_ratio_out_3), carrier_ratio_out_3), over=carriers)
  zero_ratio_in:
    description: A carrier is not taken in while its ratio is 0.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_in AND (carrier_ratio_in == 0 OR carrier_ratio_in_2 == 0 OR carrier_ratio_in_3 == 0)
    equations:
      - expression: flow_in == 0
  zero_ratio_out:
    description: A carrier is not given out while its ratio is 0.
    foreach: [nodes, techs, carriers, timesteps]
    where: flow_out AND (carrier_ratio_out == 0 OR carrier_ratio_out_2 == 0 OR carrier_ratio_out_3 == 0)
    equations:
      - expression: flow_out == 0
