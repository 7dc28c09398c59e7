# Periods, the tree of slices, and the weather in each slice.
sets:
  mMilestoneNext:
    description: Pairs of milestones in which `yearp` comes straight after `year`.
    dims: [year, yearp]
  mSliceParentChild:
    description: Pairs of slices in which `slicep` lies inside `slice`, at any depth.
    dims: [slice, slicep]
  mSliceParentChildE:
    description: Pairs of slices in which `slicep` is `slice` or lies inside it.
    dims: [slice, slicep]
  mCommSlice:
    description: The slices in which a commodity is balanced, all on one level.
    dims: [comm, slice]
  mCommSliceOrParent:
    description: The slices `slicep` whose flows count towards a commodity's total in `slice`.
    dims: [comm, slice, slicep]

parameters:
  ordYear:
    description: A milestone's distance from the first, plus one.
    unit: year
    dims: [year]
    default: 0
  pPeriodLen:
    description: Length of the period that a milestone stands for.
    unit: year
    dims: [year]
    default: 0
  pSliceShare:
    description: The part of the year that a slice covers.
    unit: fraction
    dims: [slice]
    default: 0
  pSliceWeight:
    description: Scales a slice's flows up to the whole year. It is 1 unless only a sample of slices is modelled.
    unit: factor
    dims: [slice]
    default: 0
  pWeather:
    description: Value of a weather profile.
    unit: factor
    dims: [weather, region, year, slice]
    default: 0

functions:
  weather_factor:
    description: The product of the profiles that `linked` ties to a limit, each times its `scale`; 1 if there is none.
    arguments: [linked, scale]
    expression: prod(scale * pWeather, over=weather, where=linked)
  age:
    description: Years from `yearp`, when something was built, to `year`.
    expression: ordYear - ordYear[year=yearp]
  in_service:
    description: Whether what could be built in `yearp` still stands in `year`. It is gone once its age equals `life`.
    arguments: [buildable, life, everlasting]
    expression: buildable[year=yearp] AND age() >= 0 AND (age() < life OR everlasting)
