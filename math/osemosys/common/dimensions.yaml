# The sets of both variants. OSeMOSYS fixes no units: those in these files say only which quantities must agree.

settings:
  decompose_over: YEAR
  foresight:
    dimension: YEAR
    fixed: [NewCapacity, NumberOfNewTechnologyUnits, NewStorageCapacity, RateOfActivity, Trade]

dimensions:
  REGION:
    description: Places that each have their own balances.
    iterator: r
  _REGION:
    description: The region at the other end of a trade route.
    labels_of: REGION
    iterator: rr
  TECHNOLOGY:
    description: Anything that makes, converts or uses a fuel.
    iterator: t
  FUEL:
    description: Energy carriers, materials and services.
    iterator: f
  EMISSION:
    description: By-products that can be priced or capped.
    iterator: e
  STORAGE:
    description: Storages, which technologies fill and empty.
    iterator: s
  MODE_OF_OPERATION:
    description: The ways in which a technology can run. They share its capacity.
    dtype: auto
    iterator: m
  YEAR:
    description: The modelled years. A gap between two gives neither any more weight.
    dtype: integer
    ordered: true
    iterator: y
  VINTAGE:
    description: The year in which capacity was built.
    labels_of: YEAR
    iterator: yy
  TIMESLICE:
    description: The parts into which a year is split.
    ordered: true
    iterator: l
  SEASON:
    description: Seasons, in the order in which a storage goes through them.
    dtype: auto
    iterator: ls
  DAYTYPE:
    description: Kinds of day, in their order within a week.
    dtype: auto
    iterator: ld
  DAILYTIMEBRACKET:
    description: Parts of a day, in their order.
    dtype: auto
    iterator: lh
  OTHER_BRACKET:
    description: An earlier or a later part of the same day.
    labels_of: DAILYTIMEBRACKET
    iterator: lhlh

parameters:
  YearSplit:
    description: The length of a time slice.
    unit: share of a year
    dims: [TIMESLICE, YEAR]

lookups:
  ResultsPath:
    description: Where GLPK would write its tables. It is accepted and has no effect.
    dims: []
    default: results

functions:
  first_year:
    description: The least label of YEAR.
    expression: min(YEAR, over=YEAR)
  last_year:
    description: The greatest label of YEAR.
    expression: max(YEAR, over=YEAR)
  is_first:
    description: True at the first label of a dimension.
    arguments: [dimension]
    expression: position(dimension) == 0
  is_last:
    description: True at the last label of a dimension.
    arguments: [dimension]
    expression: position(dimension) == max(position(dimension), over=dimension)
  follows_a_year:
    description: True in a year if the calendar year before it is modelled too.
    expression: any(YEAR - VINTAGE == 1, over=VINTAGE)
  year_before:
    description: A value in the calendar year before, or its default if that year is not modelled.
    arguments: [value]
    expression: value[YEAR=YEAR - 1]
  still_standing:
    description: What was built in this year, and in earlier years within its life.
    arguments: [built, life]
    expression: sum(built[YEAR=VINTAGE], over=VINTAGE, where=VINTAGE <= YEAR AND YEAR - VINTAGE < life)
