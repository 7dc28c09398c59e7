# Most model files that have limits by mode and no DiscountRateIdv check no data. What can still be solved only warns.

checks:
  year_is_not_whole.errors: warn
  period_limit_below_annual_limits.errors: warn
