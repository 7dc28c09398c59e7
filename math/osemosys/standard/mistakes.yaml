# The warnings of `common/mistakes.yaml` that are about data which only the standard model has.

checks:
  target_in_per_cent:
    where: REMinProductionTarget > 1
    message: This REMinProductionTarget is above 1, so it looks like a percentage. Write 30 % as 0.3.
    show: [REMinProductionTarget]
    errors: warn
  reserve_margin_is_no_factor:
    where: >-
      (ReserveMargin > 5 OR (ReserveMargin > 0 AND ReserveMargin <= 0.5)) AND any(ReserveMarginTagFuel != 0, over=FUEL)
    message: ReserveMargin is a factor on the peak demand. Write a margin of 15 % as 1.15.
    show: [ReserveMargin]
    errors: warn
