# Limits on how fast construction can grow or shrink, and their relaxation at a cost.
functions:
  vintage_years:
    description: The length of the period of construction.
    expression: duration_period[year=year_vtg]
  built_before:
    description: Yearly construction in the period before, optimised and historical together.
    expression: shift(if(is_buildable, CAP_NEW) + historical_new_capacity, year_vtg=1)
  capacity_relaxation:
    description: The room that a relaxation adds over a period.
    arguments: [rate, relaxation]
    expression: (compounded(rate, vintage_years()) - 1) * relaxation[node=node_loc, year=year_vtg]
  relaxes_capacity:
    description: Whether a dynamic limit on new capacity can be relaxed at `node` in `year`.
    arguments: [rate]
    expression: model_horizon AND inv_tec AND rate[node_loc=node, year_vtg=year] != 0
  has_capacity_base:
    description: >-
      Whether there is construction to cap a relaxation. In the first period of a technology that starts late there is
      none, and no cap.
    expression: first_period OR shift(CAP_NEW, year_vtg=1)[node_loc=node, year_vtg=year]
  capacity_base:
    description: That construction.
    expression: >-
      shift(if(in_horizon(year_vtg), CAP_NEW, historical_new_capacity), year_vtg=1)[node_loc=node, year_vtg=year]

parameters:
  initial_new_capacity_up:
    description: What can be built on top of the growth of earlier construction.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  initial_new_capacity_lo:
    description: By how much construction can fall in a year on top of its rate.
    unit: capacity/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  growth_new_capacity_up:
    description: The greatest growth of construction.
    unit: 1/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  growth_new_capacity_lo:
    description: The least growth of construction; negative for a decline.
    unit: 1/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  soft_new_capacity_up:
    description: Further growth that can be bought.
    unit: 1/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  soft_new_capacity_lo:
    description: Further decline that can be bought.
    unit: 1/year
    dims: [node_loc, technology, year_vtg]
    default: 0
  abs_cost_new_capacity_soft_up:
    description: The cost of relaxing the upper limit.
    unit: cost/capacity
    dims: [node_loc, technology, year_vtg]
    default: 0
  abs_cost_new_capacity_soft_lo:
    description: The cost of relaxing the lower limit.
    unit: cost/capacity
    dims: [node_loc, technology, year_vtg]
    default: 0
  level_cost_new_capacity_soft_up:
    description: A further cost of relaxing the upper limit, as a share of inv_cost.
    unit: 1
    dims: [node_loc, technology, year_vtg]
    default: 0
  level_cost_new_capacity_soft_lo:
    description: A further cost of relaxing the lower limit, as a share of inv_cost.
    unit: 1
    dims: [node_loc, technology, year_vtg]
    default: 0
  mean_capacity_growth:
    description: Mean construction over a period of steady growth, relative to that at its start.
    unit: 1
    dims: [node_loc, technology, year_vtg]
    default: 1
    where: growth_new_capacity_up != 0
    equations:
      - expression: >-
          (compounded(growth_new_capacity_up, vintage_years()) - 1) / (vintage_years() * log(1 +
          growth_new_capacity_up))
  new_capacity_growth_limit:
    description: >-
      The greatest ratio of mean construction in a period to that in the one before. It is 0 in the earliest period.
    unit: 1
    dims: [node_loc, technology, year_vtg]
    default: 0
    where: is_buildable AND (initial_new_capacity_up OR growth_new_capacity_up)
    equations:
      - expression: >-
          mean_capacity_growth * shift(compounded(growth_new_capacity_up, vintage_years()) / mean_capacity_growth,
          year_vtg=1)

variables:
  CAP_NEW_UP:
    description: The construction to which the further growth is applied.
    unit: capacity/year
    foreach: [node, technology, year]
    default: 0
    where: relaxes_capacity(soft_new_capacity_up)
    bounds: {min: 0}
  CAP_NEW_LO:
    description: The construction to which the further decline is applied.
    unit: capacity/year
    foreach: [node, technology, year]
    default: 0
    where: relaxes_capacity(soft_new_capacity_lo)
    bounds: {min: 0}

constraints:
  NEW_CAPACITY_CONSTRAINT_UP:
    description: Construction grows no faster than its rate.
    foreach: [node_loc, technology, year_vtg]
    where: is_buildable AND (initial_new_capacity_up OR growth_new_capacity_up)
    equations:
      - expression: >-
          CAP_NEW <= new_capacity_growth_limit * (built_before() + initial_new_capacity_up)
          + capacity_relaxation(soft_new_capacity_up, CAP_NEW_UP)
  NEW_CAPACITY_CONSTRAINT_LO:
    description: Construction shrinks no faster than its rate.
    foreach: [node_loc, technology, year_vtg]
    where: is_buildable AND (initial_new_capacity_lo OR growth_new_capacity_lo)
    equations:
      - expression: >-
          CAP_NEW >= shift(vintage_years(), year_vtg=1) / vintage_years()
          * (built_before() * compounded(growth_new_capacity_lo, vintage_years())
          - initial_new_capacity_lo * accumulated(growth_new_capacity_lo, vintage_years())
          - capacity_relaxation(soft_new_capacity_lo, CAP_NEW_LO))
  NEW_CAPACITY_SOFT_CONSTRAINT_UP:
    description: Further growth applies to no more than was built before.
    foreach: [node, technology, year]
    where: CAP_NEW_UP AND has_capacity_base()
    equations:
      - expression: CAP_NEW_UP <= capacity_base()
  NEW_CAPACITY_SOFT_CONSTRAINT_LO:
    description: Further decline applies to no more than was built before.
    foreach: [node, technology, year]
    where: CAP_NEW_LO AND has_capacity_base()
    equations:
      - expression: CAP_NEW_LO <= capacity_base()

checks:
  capacity_relaxation_has_cap:
    message: >-
      These technologies do not exist in the period before, so their soft_new_capacity_up can be bought without limit.
    errors: warn
    foreach: [node, technology, year]
    where: CAP_NEW_UP AND is_buildable[node_loc=node, year_vtg=year] AND NOT has_capacity_base()
