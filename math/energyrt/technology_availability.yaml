# How hard a technology's capacity may, or must, be run: in a slice, over a span of slices, by commodity, and from one
# slice to the next.
sets:
  meqTechAfLo:
    description: Slices with a least availability factor.
    dims: [tech, region, year, slice]
  meqTechAfUp:
    description: Slices with a greatest availability factor.
    dims: [tech, region, year, slice]
  meqTechAfsLo:
    description: Slices, of any level, over which the mean availability has a lower limit.
    dims: [tech, region, year, slice]
  meqTechAfsUp:
    description: Slices, of any level, over which the mean availability has an upper limit.
    dims: [tech, region, year, slice]
  meqTechAfcInpLo:
    description: Inputs with a lower limit in proportion to capacity.
    dims: [tech, region, comm, year, slice]
  meqTechAfcInpUp:
    description: Inputs with an upper limit in proportion to capacity.
    dims: [tech, region, comm, year, slice]
  meqTechAfcOutLo:
    description: Outputs with a lower limit in proportion to capacity.
    dims: [tech, region, comm, year, slice]
  meqTechAfcOutUp:
    description: Outputs with an upper limit in proportion to capacity.
    dims: [tech, region, comm, year, slice]
  mTechRampUp:
    description: Steps from `slice` to the next, `slicep`, on which pTechRampUp applies.
    dims: [tech, region, year, slice, slicep]
  mTechRampDown:
    description: Steps from `slice` to the next, `slicep`, on which pTechRampDown applies.
    dims: [tech, region, year, slice, slicep]
  meqLECActivity:
    description: Technologies that are made to run so that their levelised cost can be read off.
    dims: [tech, region, year]
  mTechWeatherAfLo:
    description: Weather profiles that scale pTechAfLo.
    dims: [weather, tech]
  mTechWeatherAfUp:
    description: Weather profiles that scale pTechAfUp.
    dims: [weather, tech]
  mTechWeatherAfsLo:
    description: Weather profiles that scale pTechAfsLo.
    dims: [weather, tech]
  mTechWeatherAfsUp:
    description: Weather profiles that scale pTechAfsUp.
    dims: [weather, tech]
  mTechWeatherAfcLo:
    description: Weather profiles that scale pTechAfcLo.
    dims: [weather, tech, comm]
  mTechWeatherAfcUp:
    description: Weather profiles that scale pTechAfcUp.
    dims: [weather, tech, comm]

parameters:
  pTechCap2act:
    description: Activity of one unit of capacity that runs flat out for a year.
    unit: activity / capacity
    dims: [tech]
    default: 1
  pTechAfLo:
    description: Least activity in a slice, as a part of the most that the capacity could do.
    unit: fraction
    dims: [tech, region, year, slice]
    default: 0
  pTechAfUp:
    description: Greatest activity in a slice, as a part of the most that the capacity could do.
    unit: fraction
    dims: [tech, region, year, slice]
    default: 1
  pTechAfsLo:
    description: Least mean availability over all that lies inside a slice.
    unit: fraction
    dims: [tech, region, year, slice]
    default: 0
  pTechAfsUp:
    description: Greatest mean availability over all that lies inside a slice.
    unit: fraction
    dims: [tech, region, year, slice]
    default: 0
  pTechAfcLo:
    description: Least flow of one commodity, as a part of what the capacity could do.
    unit: fraction
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechAfcUp:
    description: Greatest flow of one commodity, as a part of what the capacity could do.
    unit: fraction
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechRampUp:
    description: Ramping time in eqTechRampUp. The larger it is, the less the rate of activity may fall.
    unit: year * activity / capacity
    dims: [tech, region, year, slice]
    default: 0
  pTechRampDown:
    description: Ramping time in eqTechRampDown. The larger it is, the less the rate of activity may rise.
    unit: year * activity / capacity
    dims: [tech, region, year, slice]
    default: 0
  pLECLoACT:
    description: Least yearly activity of a technology whose levelised cost is wanted.
    unit: activity
    dims: [region]
    default: 0
  pTechWeatherAfLo:
    description: Multiplier on a weather profile where it scales pTechAfLo.
    unit: factor
    dims: [weather, tech]
    default: 1
  pTechWeatherAfUp:
    description: Multiplier on a weather profile where it scales pTechAfUp.
    unit: factor
    dims: [weather, tech]
    default: 1
  pTechWeatherAfsLo:
    description: Multiplier on a weather profile where it scales pTechAfsLo.
    unit: factor
    dims: [weather, tech]
    default: 1
  pTechWeatherAfsUp:
    description: Multiplier on a weather profile where it scales pTechAfsUp.
    unit: factor
    dims: [weather, tech]
    default: 1
  pTechWeatherAfcLo:
    description: Multiplier on a weather profile where it scales pTechAfcLo.
    unit: factor
    dims: [weather, tech, comm]
    default: 1
  pTechWeatherAfcUp:
    description: Multiplier on a weather profile where it scales pTechAfcUp.
    unit: factor
    dims: [weather, tech, comm]
    default: 1

functions:
  full_activity:
    description: The activity of the whole capacity running flat out through a slice.
    expression: pTechCap2act * pSliceShare * vTechCap
  activity_within:
    description: The activity in a slice and in all slices inside it.
    expression: sum(vTechAct[slice=slicep], over=slicep, where=mSliceParentChildE)
  activity_rate:
    description: Activity in a slice, scaled to a whole year.
    expression: vTechAct / pSliceShare

constraints:
  eqTechAfLo:
    description: A technology runs at no less than its least availability factor.
    foreach: [tech, region, year, slice]
    where: meqTechAfLo AND vTechAct
    equations:
      - expression: vTechAct >= pTechAfLo * weather_factor(mTechWeatherAfLo, pTechWeatherAfLo) * full_activity()
  eqTechAfUp:
    description: A technology runs at no more than its greatest availability factor.
    foreach: [tech, region, year, slice]
    where: meqTechAfUp
    equations:
      - expression: vTechAct <= pTechAfUp * weather_factor(mTechWeatherAfUp, pTechWeatherAfUp) * full_activity()

  eqTechAfsLo:
    description: Over a span such as a season or the year, activity reaches its lower limit.
    foreach: [tech, region, year, slice]
    where: meqTechAfsLo
    equations:
      - expression: >-
          activity_within() >= pTechAfsLo * weather_factor(mTechWeatherAfsLo, pTechWeatherAfsLo) * full_activity()
  eqTechAfsUp:
    description: Over a span such as a season or the year, activity stays within its upper limit.
    foreach: [tech, region, year, slice]
    where: meqTechAfsUp
    equations:
      - expression: >-
          activity_within() <= pTechAfsUp * weather_factor(mTechWeatherAfsUp, pTechWeatherAfsUp) * full_activity()

  eqTechAfcInpLo:
    description: One input is at least its part of the full activity.
    foreach: [tech, region, comm, year, slice]
    where: meqTechAfcInpLo AND vTechInp
    equations:
      - expression: vTechInp >= pTechAfcLo * weather_factor(mTechWeatherAfcLo, pTechWeatherAfcLo) * full_activity()
  eqTechAfcInpUp:
    description: One input is at most its part of the full activity.
    foreach: [tech, region, comm, year, slice]
    where: meqTechAfcInpUp
    equations:
      - expression: vTechInp <= pTechAfcUp * weather_factor(mTechWeatherAfcUp, pTechWeatherAfcUp) * full_activity()
  eqTechAfcOutLo:
    description: One output is at least its part of what the full activity would give.
    foreach: [tech, region, comm, year, slice]
    where: meqTechAfcOutLo AND vTechOut
    equations:
      - expression: >-
          vTechOut
          >= pTechAfcLo * weather_factor(mTechWeatherAfcLo, pTechWeatherAfcLo) * pTechCact2cout * full_activity()
  eqTechAfcOutUp:
    description: >-
      One output is at most its part of what a whole year of full activity would give. Alone among these limits, it is
      not scaled by the slice's share.
    foreach: [tech, region, comm, year, slice]
    where: meqTechAfcOutUp
    equations:
      - expression: >-
          vTechOut
          <= pTechAfcUp * weather_factor(mTechWeatherAfcUp, pTechWeatherAfcUp)
          * pTechCact2cout * pTechCap2act * vTechCap

  eqTechRampUp:
    description: >-
      Limits the fall, despite its name, in the rate of activity from one slice to the next. pTechCap2act enters twice.
    foreach: [tech, region, year, slice, slicep]
    where: mTechRampUp AND vTechAct AND vTechAct[slice=slicep]
    equations:
      - expression: activity_rate() - activity_rate()[slice=slicep] <= pTechCap2act * full_activity() / pTechRampUp
  eqTechRampDown:
    description: >-
      Limits the rise, despite its name, in the rate of activity from one slice to the next. pTechCap2act enters twice.
    foreach: [tech, region, year, slice, slicep]
    where: mTechRampDown AND vTechAct AND vTechAct[slice=slicep]
    equations:
      - expression: activity_rate()[slice=slicep] - activity_rate() <= pTechCap2act * full_activity() / pTechRampDown

  eqLECActivity:
    description: A technology whose levelised cost is wanted reaches a set activity over the year.
    foreach: [tech, region, year]
    where: meqLECActivity AND any(vTechAct, over=slice)
    equations:
      - expression: sum(vTechAct, over=slice, where=mTechSlice) >= pLECLoACT
