"""A Calliope model of four hours whose optimum is plain to see.

The village needs 10 in each hour. Its solar panels offer 20, 15, 5 and 0, so 5 + 10 come over the line from the farm's
plant, which makes a unit of heat with each unit of electricity.
"""

import yaml

import calliope_like as cl

VILLAGE = """
config.init.name: Village
data_definitions:
  objective_cost_weights: {data: [1, 0], index: [monetary, co2], dims: costs}
techs:
  homes:
    base_tech: demand
    carrier_in: electricity
    sink_use_equals:
      data: [10, 10, 10, 10]
      index: &hours ["2030-01-01 00:00", "2030-01-01 01:00", "2030-01-01 02:00", "2030-01-01 03:00"]
      dims: timesteps
  barn:
    base_tech: demand
    carrier_in: heat
    sink_use_equals: {data: [0, 0, 5, 10], index: *hours, dims: timesteps}
  solar:
    base_tech: supply
    carrier_out: electricity
    flow_cap_min: 20
    flow_cap_max: 20
    source_unit: per_cap
    source_use_max: {data: [1, 0.75, 0.25, 0], index: *hours, dims: timesteps}
  chp:
    base_tech: supply
    carrier_out: [electricity, heat]
    flow_cap_min: &sizes {data: [10, 40], index: [electricity, heat], dims: carriers}
    flow_cap_max: *sizes
    cost_flow_out: {data: [2, 0.5], index: [[monetary, electricity], [co2, electricity]], dims: [costs, carriers]}
  line:
    base_tech: transmission
    carrier_in: electricity
    carrier_out: electricity
    link_from: farm
    link_to: village
    one_way: true
    flow_cap_min: 50
    flow_cap_max: 50
nodes:
  farm.techs: {chp: , barn: }
  village.techs: {homes: , solar: }
"""


def village(overrides=None, **options):
    model = cl.read_dict(yaml.safe_load(VILLAGE), override_dict=overrides, **options)
    model.build()
    model.solve()
    return model
