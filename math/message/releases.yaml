# Data that releases before 3.11 read in another way. A scenario does not say which release it was made for, so these
# checks point to release_3_10.yaml if it turns out to be infeasible.
parameters:
  first_period_lifetime:
    description: The lifetime of a vintage of the first model period. Up to release 3.10, historical capacity had it.
    unit: year
    dims: [node_loc, technology]
    default: 0
    where: technical_lifetime AND first_period[year=year_vtg]
    equations:
      - expression: sum(technical_lifetime, over=year_vtg, where=first_period[year=year_vtg])

checks:
  growth_limit_changed_in_3_11:
    message: >-
      The scenario is infeasible, and limits the growth of new capacity by an equation that changed in MESSAGEix 3.11.
      If it was made for 3.10 or earlier, add `release_3_10` to `extra_math`, or pass `--math release_3_10`.
    when: infeasible
    foreach: [node_loc, technology]
    where: is_buildable AND (initial_new_capacity_up OR growth_new_capacity_up)
  historical_lifetime_changed_in_3_11:
    message: >-
      The scenario is infeasible, and has historical capacity whose life changed in MESSAGEix 3.11: it used to last as
      long as a vintage of the first model period. If the scenario was made for 3.10 or earlier, add `release_3_10` to
      `extra_math`, or pass `--math release_3_10`.
    when: infeasible
    foreach: [node_loc, technology, year_vtg]
    where: >-
      has_historical_capacity() AND map_tec AND in_horizon(year_act)
      AND ((duration_period_sum < first_period_lifetime AND NOT map_tec_lifetime)
      OR (duration_period_sum >= first_period_lifetime AND map_tec_lifetime AND NOT map_tec[year_act=year_vtg]))
    show: [technical_lifetime, first_period_lifetime]
