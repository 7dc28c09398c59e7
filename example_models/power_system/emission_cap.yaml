# Math of this model's own, applied by the scenario `carbon_cap`.

parameters:
  emission_intensity_max:
    description: Most CO2 that may be emitted for each unit of demand.
    unit: tonne / MWh

constraints:
  emission_cap:
    description: Emissions stay under the cap. Its shadow price is the carbon price that would do the same, negated.
    where: emission_intensity_max
    equations:
      - expression: >-
          sum(cost[costs=co2], over=[nodes, techs])
          <= emission_intensity_max * sum(flow_in[techs=demand] * timestep_weights, over=[nodes, carriers, timesteps])
