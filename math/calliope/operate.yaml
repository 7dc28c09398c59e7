# Dispatch of a system that is already built. Applied by `config.init.mode: operate`.
#
# Capacities turn from variables into parameters of the same names, and all that decides or prices them is off.

parameters:
  flow_cap:
    description: Rated capacity that is installed. Left out, flows have no limit.
    unit: power
    default: .inf
  storage_cap:
    description: Storage capacity that is installed.
    unit: energy
    default: .inf
  source_cap:
    description: Source capacity that is installed. Left out, the intake has no limit.
    unit: power
    default: .inf
  area_use:
    description: Area that a technology takes up.
    unit: area
    default: .inf
  purchased_units:
    description: Number of units that are installed.
    unit: unit
    default: .inf

variables:
  flow_cap: {active: false}
  storage_cap: {active: false}
  source_cap: {active: false}
  area_use: {active: false}
  purchased_units: {active: false}

global_expressions:
  cost:
    description: All that it costs to run a technology in the modelled period.
    where: cost_operation_variable
    equations:
      - expression: sum(cost_operation_variable, over=timesteps)
  cost_operation_fixed: {active: false}
  cost_investment: {active: false}
  cost_investment_annualised: {active: false}
  cost_investment_area_use: {active: false}
  cost_investment_flow_cap: {active: false}
  cost_investment_purchase: {active: false}
  cost_investment_source_cap: {active: false}
  cost_investment_storage_cap: {active: false}

constraints:
  area_use_capacity_per_loc: {active: false}
  area_use_per_flow_capacity: {active: false}
  flow_capacity_per_storage_capacity_max: {active: false}
  flow_capacity_per_storage_capacity_min: {active: false}
  flow_capacity_systemwide_max: {active: false}
  flow_capacity_systemwide_min: {active: false}
  flow_capacity_units_milp: {active: false}
  force_zero_area_use: {active: false}
  source_capacity_equals_flow_capacity: {active: false}
  storage_capacity_units_milp: {active: false}
  symmetric_transmission: {active: false}
  unit_capacity_max_systemwide_milp: {active: false}
  unit_capacity_min_systemwide_milp: {active: false}

checks:
  operate_mode_cyclic_storage:
    foreach: [techs]
    where: (base_tech == storage OR include_storage) AND cyclic_storage
    message: In operate mode a storage is handed from one window to the next, so set its `cyclic_storage` to false.
  operate_mode_storage_cap:
    foreach: [nodes, techs]
    where: (base_tech == storage OR include_storage) AND storage_cap == inf
    message: In operate mode a storage needs a finite `storage_cap`, since its initial level is a share of that.

report:
  unmet_demand:
    title: Unmet demand
    by: [nodes, carriers]
    summary: true
    chart: none
  # `cost` repeats each window's total at every timestep, so it must not be summed.
  emissions: {result: cost_operation_variable}
  storage_capacity: {active: false}
  units: {active: false}
  cost: {result: cost_operation_variable}
  technology_costs.parts.Links: sum(cost_operation_variable, over=techs, where=base_tech == transmission)
  emitted: {result: cost_operation_variable}
