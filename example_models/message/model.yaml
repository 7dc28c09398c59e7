# Two regions plan their power supply for 2030 to 2050. The workbook is a whole model, and runs without this file:
#
#   calliope-like run scenario.xlsx
#   calliope-like run model.yaml --scenario carbon_budget
#
# The figures are made up. Capacity is in GW, energy in GWa, money in million USD and CO2 in Mt.
config.init:
  name: Coast and Inland
  source: scenario.xlsx
  extra_math: [renewable_target.yaml]

overrides:
  carbon_budget:
    data_definitions.bound_emission:
      data: 50 # a year, on average over the horizon
      index: [[World, GHG, all, cumulative]]
  cheap_gas:
    data_definitions.var_cost:
      data: 120
      index: gas_import
      dims: technology
  renewable_target:
    data_definitions.least_renewable_share:
      data: [0.35, 0.75]
      index: [2030, 2040]

scenarios:
  transition: [carbon_budget, cheap_gas, renewable_target]
