# The index sets of a scenario, and the further names under which some of them appear as columns.
settings:
  decompose_over: year_act
  # As in MESSAGEix, a window has fewer periods to optimise, but prices investments as the whole horizon does.
  foresight:
    dimension: year
    period_length: duration_period
    horizon: model_horizon
    fixed: [EXT, CAP_NEW, CAP, ACT, CAP_NEW_UP, CAP_NEW_LO, ACT_UP, ACT_LO]

dimensions:
  node: {description: Regions and places., labels: [World], iterator: n}
  technology: {description: Whatever turns commodities into others., iterator: t}
  year: {description: 'Periods, each named by its last year.', dtype: integer, ordered: true, iterator: y}
  commodity: {description: 'Fuels, materials and services.', iterator: c}
  level: {description: Stages of the supply chain., iterator: l}
  mode: {description: Ways to run a technology. In bounds and shares `all` means every one., labels: [all], iterator: m}
  time: {description: Slices of a year. `year` is the whole of it., labels: [year], iterator: h}
  grade: {description: Qualities of a resource or of a renewable potential., iterator: g}
  emission: {description: Emitted substances., iterator: e}
  rating: {description: Bins of market share that differ in reliability., labels: [firm, unrated], iterator: q}
  relation: {description: Linear constraints that are stated as data., iterator: r}
  shares: {description: Names of share constraints., iterator: p}
  land_scenario: {description: Land-use pathways that the emulator mixes., iterator: s}
  land_type: {description: Kinds of land cover., iterator: u}
  type_tec: {description: Groups of technologies., labels: [all]}
  type_year: {description: Groups of periods., labels: [cumulative]}
  type_emission: {description: Groups of emissions.}
  type_addon: {description: Groups of add-on technologies.}
  lvl_spatial: {description: Tiers of the hierarchy of nodes.}
  lvl_temporal: {description: Tiers of the hierarchy of time slices.}

  node_loc: {description: Where a technology stands., labels_of: node}
  node_origin: {description: Where an input comes from., labels_of: node}
  node_dest: {description: Where an output goes., labels_of: node}
  node_parent: {description: A node that contains others., labels_of: node}
  node_rel: {description: The node of a relation., labels_of: node}
  node_share: {description: The node of a share constraint., labels_of: node}
  year_vtg: {description: The period of construction., labels_of: year, iterator: v}
  year_act: {description: The period of operation., labels_of: year}
  year_rel: {description: The period of a relation., labels_of: year}
  year_other: {description: 'A second period, to sum over.', labels_of: year}
  time_origin: {description: The slice that an input comes from., labels_of: time}
  time_dest: {description: The slice that an output goes to., labels_of: time}
  time_act: {description: 'The slice of an activity, seen from that of its flow.', labels_of: time}
  time_parent: {description: A slice that contains others., labels_of: time}
  time_next: {description: The slice that follows another., labels_of: time}
  technology_addon: {description: An add-on technology., labels_of: technology}
  storage_technology: {description: A reservoir. Workbooks call this column `storage_tec`., labels_of: technology}
  storage_mode: {description: The mode of a reservoir., labels_of: mode}
  storage_level: {description: The level of a stored commodity., labels_of: level}
  storage_commodity: {description: A stored commodity., labels_of: commodity}

sets:
  map_spatial_hierarchy:
    description: The parent of each node.
    dims: [lvl_spatial, node, node_parent]
  map_node:
    description: The nodes that each node contains, at any depth. Each contains itself.
    dims: [node_parent, node]
    where: node == node_parent
  cat_tec:
    description: The members of each group of technologies. `all` has every one.
    dims: [type_tec, technology]
    where: type_tec == 'all'

checks:
  has_technologies:
    message: The set `technology` is empty.
    where: NOT any(technology, over=technology)
  has_years:
    message: The set `year` is empty.
    where: NOT any(year, over=year)
  hierarchy_is_in_map_node:
    message: >-
      These nodes have a parent in map_spatial_hierarchy but not in map_node, so their emissions do not count towards
      it. Add a row to map_node for the parent and for each node above it.
    errors: warn
    foreach: [node, node_parent]
    where: map_spatial_hierarchy AND NOT map_node
