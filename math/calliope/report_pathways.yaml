# What a run prints, and what the report draws, for a model with `investsteps`.

report:
  capacity_by_step:
    section: Pathway
    title: Capacity by step
    description: All that stands, to deliver this carrier. Links are left out.
    result: flow_cap
    where: &is_plant carrier_out AND base_tech != transmission
    by: [carriers, techs, investsteps]
    x: investsteps
    series: techs
    colors: color
    chart: bar
  new_capacity_by_step:
    section: Pathway
    title: New capacity by step
    result: flow_cap_new
    where: *is_plant
    by: [carriers, techs, investsteps]
    x: investsteps
    series: techs
    colors: color
    chart: bar
  cost_by_step:
    section: Pathway
    title: Cost by step
    description: For the modelled period of one year of each step, without discounting.
    result: cost
    by: [costs, techs, investsteps]
    x: investsteps
    series: techs
    colors: color
    chart: bar
