# A warning for data that the standard model refuses, and MUIO solves.

checks:
  year_split_is_not_whole:
    where: abs(sum(YearSplit, over=TIMESLICE, where=True) - 1) > 0.02
    message: YearSplit is the share of the year in each time slice, so it should add up to 1.
    show: ["sum(YearSplit, over=TIMESLICE, where=True)"]
    errors: warn
