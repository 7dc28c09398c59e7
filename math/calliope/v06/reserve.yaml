# The reserve margin of Calliope 0.6.

parameters:
  reserve_margin:
    description: How far the capacity to produce a carrier must exceed its peak demand, as a share of that.
    unit: fraction
  reserve_timestep:
    description: 1 at the timestep whose demand counts as the peak. Left out, it is the one with the highest demand.
    unit: dimensionless
    resample_method: mean

variables:
  peak_demand:
    title: Peak demand
    description: A ceiling on the demand that the reserve margin is measured from.
    unit: power
    foreach: [carriers]
    where: reserve_margin
    bounds: {min: 0, max: .inf}
    default: 0

constraints:
  peak_demand_min:
    description: The peak is at least what all demand technologies take in a timestep.
    foreach: [carriers, timesteps]
    where: reserve_margin AND (reserve_timestep OR NOT any(reserve_timestep, over=timesteps))
    equations:
      - expression: timestep_resolution * peak_demand >= sum(is_demand * flow_in, over=[nodes, techs])
  reserve_capacity:
    description: Supply and conversion technologies have the capacity for the peak and the margin.
    foreach: [carriers]
    where: reserve_margin
    equations:
      - expression: >-
          sum(where(is_producer * rated_flow_cap, carrier_out), over=[nodes, techs])
          >= (1 + reserve_margin) * peak_demand
