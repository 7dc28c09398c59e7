# Units and purchases as in Calliope 0.6, on top of the `milp` math.

parameters:
  export_max_per_unit:
    description: Largest `flow_export` in a timestep, for each running unit.
    unit: energy / unit

constraints:
  flow_capacity_max_purchase_milp:
    description: There is no flow capacity without a purchase, if `flow_cap_max` is given.
    where: purchased_units AND flow_cap AND flow_cap_max
    equations:
      - expression: flow_cap <= flow_cap_max * purchased_units
  flow_in_max_milp:
    description: Inflow stays within the capacity of the running units, except for a converter.
    where: flow_cap_per_unit AND operating_units AND flow_in AND NOT base_tech == conversion
  flow_export_max_milp:
    description: Exports stay within the limit of the running units.
    foreach: [nodes, techs, carriers, timesteps]
    where: export_max_per_unit AND flow_export
    equations:
      - expression: flow_export <= export_max_per_unit * operating_units
  storage_capacity_minimum:
    description: Storage capacity reaches its minimum, whatever is bought.
    equations:
      - expression: storage_cap >= storage_cap_min
  source_capacity_minimum:
    description: Source capacity reaches its minimum, whatever is bought.
    equations:
      - expression: source_cap >= source_cap_min
  area_use_minimum:
    description: Area reaches its minimum, whatever is bought.
    equations:
      - expression: area_use >= area_use_min
  flow_capacity_systemwide_min:
    description: All nodes together build at least the system-wide minimum, however many units they buy.
    equations:
      - expression: sum(flow_cap, over=nodes) >= flow_cap_min_systemwide

# These two warn of a capacity that `bigM` limits, which none is here.
checks:
  capacity_at_big_m: &unused {active: false, where: "False", message: Not used.}
  capacity_without_purchase: *unused
