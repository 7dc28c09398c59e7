# The thirteen basic sets, and further indices over the same labels.
settings:
  decompose_over: year
  foresight: {dimension: year, period_length: pPeriodLen}

dimensions:
  tech:
    description: Technologies, which turn commodities into other commodities.
    iterator: t
  sup:
    description: Supplies, the domestic sources of a commodity.
    iterator: u
  dem:
    description: Final demands.
    iterator: d
  stg:
    description: Storages.
    iterator: k
  trade:
    description: Trade links, each serving one or more routes between regions.
    iterator: x
  imp:
    description: Imports from the rest of the world.
    iterator: i
  expp:
    description: Exports to the rest of the world.
    iterator: e
  weather:
    description: Weather profiles, which scale limits slice by slice.
    iterator: w
  group:
    description: Groups of inputs, or of outputs, that can stand in for each other in a technology.
    iterator: g
  groupp:
    description: The output group, where an input group is already in play.
    labels_of: group
    iterator: h
  comm:
    description: Commodities, be they fuels, services, materials or emissions.
    iterator: c
  commp:
    description: A second commodity.
    labels_of: comm
    iterator: q
  region:
    description: Regions.
    iterator: r
  src:
    description: The region that a route leaves.
    labels_of: region
    iterator: a
  dst:
    description: The region that a route enters.
    labels_of: region
    iterator: b
  year:
    description: Milestone years. Each stands for a period of one or more years.
    dtype: integer
    ordered: true
    iterator: y
  yearp:
    description: A second milestone year.
    labels_of: year
    iterator: v
  yeare:
    description: A third milestone year, in which capacity is retired.
    labels_of: year
    iterator: z
  slice:
    description: Parts of the year, from all levels of the calendar together and in no particular order.
    iterator: s
  slicep:
    description: A second slice.
    labels_of: slice
    iterator: p
