# The model horizon, the lengths of periods, and discounting.
functions:
  compounded:
    description: What 1 grows to at a yearly rate.
    arguments: [rate, years]
    expression: (1 + rate) ** years
  accumulated:
    description: What 1 added in every year grows to at a yearly rate.
    arguments: [rate, years]
    expression: if(rate != 0, (compounded(rate, years) - 1) / rate, years)

sets:
  cat_year:
    description: The members of each group of periods. `firstmodelyear` and `lastmodelyear` set the horizon.
    dims: [type_year, year]
  named_first:
    description: The period that the scenario names as its first.
    dims: [year]
    where: cat_year AND type_year == 'firstmodelyear'
  named_last:
    description: The period that the scenario names as its last.
    dims: [year]
    where: cat_year AND type_year == 'lastmodelyear'
  first_period:
    description: The first period that is optimised.
    dims: [year]
    where: if(any(named_first, over=year), named_first, year == min(year, over=year))
  last_period:
    description: The last period that is optimised.
    dims: [year]
    where: if(any(named_last, over=year), named_last, year == max(year, over=year))
  historical:
    description: The periods before the horizon.
    dims: [year]
    where: year < min(year, over=year, where=first_period)
  model_horizon:
    description: The periods that are optimised.
    dims: [year]
    where: NOT historical AND year <= max(year, over=year, where=last_period)
  year_group:
    description: >-
      cat_year with the rows that ixmp adds by itself: from the first model year on, a period is in `cumulative` and in
      the group of its own name.
    dims: [type_year, year]
    where: cat_year OR (NOT historical AND (type_year == 'cumulative' OR type_year == (year)))

parameters:
  duration_period:
    description: The length of a period. Unless given, the years since the one before; the first copies the second.
    unit: year
    dims: [year]
    equations:
      - expression: >-
          if(position(year) > 0, year - shift(year, year=1), shift(year - shift(year, year=1), year=-1, fill=1))
  interestrate:
    description: The discount rate during a period.
    unit: 1/year
    dims: [year]
    default: 0
  duration_period_sum:
    description: The age of a vintage at the start of a period, counted from the start of its own.
    unit: year
    dims: [year_vtg, year_act]
    default: 0
    where: year_vtg < year_act
    equations:
      - expression: sum(duration_period, over=year, where=year >= year_vtg AND year < year_act)
  df_year:
    description: The discount factor of a period's last year. It is 1 for the earliest period, historical or not.
    unit: 1
    dims: [year]
    equations:
      - expression: >-
          prod(compounded(interestrate, -duration_period)[year=year_other], over=year_other,
          where=position(year_other) > 0 AND year_other <= year)
  df_period:
    description: The discount factors of all years of a period, added up.
    unit: year
    dims: [year]
    equations:
      - expression: df_year * accumulated(interestrate, duration_period)

checks:
  one_first_year:
    message: cat_year names more than one `firstmodelyear`.
    foreach: [year]
    where: named_first AND sum(named_first, over=year) > 1
  one_last_year:
    message: cat_year names more than one `lastmodelyear`.
    foreach: [year]
    where: named_last AND sum(named_last, over=year) > 1
  horizon_is_not_empty:
    message: The `lastmodelyear` in cat_year comes before the `firstmodelyear`.
    foreach: [year]
    where: last_period AND historical
  periods_have_length:
    message: duration_period must be positive.
    foreach: [year]
    where: duration_period <= 0
    show: [duration_period]
  periods_fit_their_years:
    message: >-
      duration_period is not the time since the period before. It is used as given; delete its rows to have it worked
      out from the years.
    errors: warn
    foreach: [year]
    where: position(year) > 0 AND duration_period != year - shift(year, year=1)
    show: [duration_period, 'year - shift(year, year=1)']
