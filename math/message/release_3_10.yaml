# MESSAGEix 3.10 and earlier, as `extra_math: [release_3_10]`. It undoes the three changes that 3.11 made to the problem.
sets:
  map_tec_lifetime:
    description: >-
      The vintages that are alive in a period. Historical capacity lasts as long as a vintage of the first model period.
      Its own lifetime counts too, if the technology exists in the period in which it was built.
    where: >-
      map_tec AND is_vintage AND year_vtg <= year_act
      AND (lives_by_own_lifetime() OR (has_historical_capacity() AND duration_period_sum < first_period_lifetime))
  has_emission_account:
    description: The groups of technologies whose emissions are counted, which is all of them.
    where: type_tec

functions:
  lives_by_own_lifetime:
    description: Whether a vintage from a period in which the technology exists is still alive.
    expression: map_tec[year_act=year_vtg] AND (year_vtg == year_act OR duration_period_sum < technical_lifetime)

constraints:
  NEW_CAPACITY_CONSTRAINT_UP:
    description: Construction grows no faster than its rate. The initial value is added in every year of the period.
    equations:
      - expression: >-
          CAP_NEW <= shift(vintage_years(), year_vtg=1) / vintage_years()
          * (built_before() * compounded(growth_new_capacity_up, vintage_years())
          + initial_new_capacity_up * accumulated(growth_new_capacity_up, vintage_years())
          + capacity_relaxation(soft_new_capacity_up, CAP_NEW_UP))

checks:
  historical_capacity_has_lifetime:
    message: >-
      These vintages have historical_new_capacity, but the technology has no technical_lifetime in the first model
      period, so their capacity is never available.
    where: >-
      historical_new_capacity > 0 AND historical[year=year_vtg] AND first_period_lifetime <= 0
      AND NOT (map_tec[year_act=year_vtg] AND technical_lifetime > 0)
      AND any(map_tec AND in_horizon(year_act), over=year_act)
  growth_limit_changed_in_3_11: {active: false}
  historical_lifetime_changed_in_3_11: {active: false}
