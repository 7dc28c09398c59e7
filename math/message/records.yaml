# What a scenario holds and no equation reads. It is kept for custom math, and so that a saved workbook has it too.
dimensions:
  type_node: {description: Groups of nodes.}
  type_relation: {description: Groups of relations.}
  parameter: {description: The parameters that have a unit.}

sets:
  cat_node:
    description: The members of each group of nodes.
    dims: [type_node, node]
  cat_relation:
    description: The members of each group of relations.
    dims: [type_relation, relation]

lookups:
  parameter_unit:
    description: The commonest unit in a parameter's sheet. Rows with another are in the input `<parameter>_unit`.
    dims: [parameter]

parameters:
  historical_extraction:
    description: Yearly extraction in a past period.
    unit: commodity
    dims: [node, commodity, grade, year]
  historical_gdp:
    description: Gross domestic product in a past period.
    unit: cost
    dims: [node, year]
  ref_activity:
    description: Activity to compare results with.
    unit: activity
    dims: [node_loc, technology, year_act, mode, time]
  ref_extraction:
    description: Extraction to compare results with.
    unit: commodity
    dims: [node, commodity, grade, year]
  ref_new_capacity:
    description: New capacity to compare results with.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
  ref_relation:
    description: The value of a relation to compare results with.
    unit: relation
    dims: [relation, node_rel, year_rel]
  subsidy:
    description: A subsidy. MESSAGEix does not apply it; lower var_cost instead.
    unit: cost/activity
    dims: [node_loc, type_tec, year_act]
  tax:
    description: A tax. MESSAGEix does not apply it; raise var_cost instead.
    unit: cost/activity
    dims: [node_loc, type_tec, year_act]

checks:
  tax_and_subsidy_are_unused:
    message: No equation of MESSAGEix reads `tax` or `subsidy`. Put them into var_cost.
    errors: warn
    foreach: [node_loc, type_tec]
    where: tax != 0 OR subsidy != 0
