# A technology's capacity: inherited stock, what is built, and what is retired before its time.
sets:
  mTechSpan:
    description: Where a technology can have capacity.
    dims: [tech, region, year]
  mTechNew:
    description: Where a technology can be built.
    dims: [tech, region, year]
  mTechOlifeInf:
    description: Technologies that never wear out.
    dims: [tech, region]
  mTechCapLo:
    description: Where capacity has a lower limit.
    dims: [tech, region, year]
  mTechCapUp:
    description: Where capacity has an upper limit.
    dims: [tech, region, year]
  mTechNewCapLo:
    description: Where building has a lower limit.
    dims: [tech, region, year]
  mTechNewCapUp:
    description: Where building has an upper limit.
    dims: [tech, region, year]
  mvTechRetiredStock:
    description: Where inherited stock can be retired early.
    dims: [tech, region, year]
  mvTechRetiredNewCap:
    description: Where capacity built in `year` can be retired in `yearp`.
    dims: [tech, region, year, yearp]
  meqTechRetiredNewCap:
    description: The years of building whose capacity can be retired early.
    dims: [tech, region, year]
  tech_in_service:
    description: Where capacity built in `yearp` is within its life in `year`.
    dims: [tech, region, year, yearp]
    where: in_service(mTechNew, pTechOlife, mTechOlifeInf)

parameters:
  pTechOlife:
    description: How long new capacity lasts.
    unit: year
    dims: [tech, region]
    default: 1
  pTechStock:
    description: Inherited capacity that stands in a year unless it is retired early.
    unit: capacity
    dims: [tech, region, year]
    default: 0
  pTechCapLo:
    description: Least capacity.
    unit: capacity
    dims: [tech, region, year]
    default: 0
  pTechCapUp:
    description: Greatest capacity.
    unit: capacity
    dims: [tech, region, year]
    default: 0
  pTechNewCapLo:
    description: Least capacity built in each year of a period.
    unit: capacity / year
    dims: [tech, region, year]
    default: 0
  pTechNewCapUp:
    description: Greatest capacity built in each year of a period.
    unit: capacity / year
    dims: [tech, region, year]
    default: 0

variables:
  # A variable, not an expression: every slice refers to it, and would otherwise repeat the sum over years of building.
  vTechCap:
    description: Capacity of a technology.
    unit: capacity
    foreach: [tech, region, year]
    where: mTechSpan
    bounds: {min: 0}
    default: 0
  vTechNewCap:
    description: Capacity built in each year of a period.
    unit: capacity / year
    foreach: [tech, region, year]
    where: mTechNew
    bounds: {min: 0}
    default: 0
  vTechRetiredNewCap:
    description: The part of vTechNewCap of `year` that is retired in `yearp`.
    unit: capacity / year
    foreach: [tech, region, year, yearp]
    where: mvTechRetiredNewCap
    bounds: {min: 0}
    default: 0
  vTechRetiredStock:
    description: Inherited stock retired in a period, as a total and not a yearly rate.
    unit: capacity
    foreach: [tech, region, year]
    where: mvTechRetiredStock
    bounds: {min: 0}
    default: 0
  vTechRetiredStockCum:
    description: Inherited stock retired up to and including a period.
    unit: capacity
    foreach: [tech, region, year]
    where: mvTechRetiredStock
    bounds: {min: 0}
    default: 0

functions:
  unretired_capacity:
    description: The capacity built over the period of `yearp`, less what has been retired of it by `year`.
    expression: >-
      pPeriodLen[year=yearp] * (
        vTechNewCap[year=yearp]
        - sum(vTechRetiredNewCap[year=yearp, yearp=yeare], over=yeare, where=ordYear[year=yeare] <= ordYear)
      )

constraints:
  eqTechCap:
    description: Capacity is the stock and all that was built and is within its life, less early retirements.
    foreach: [tech, region, year]
    where: mTechSpan
    equations:
      - expression: >-
          vTechCap == pTechStock - vTechRetiredStockCum + sum(unretired_capacity(), over=yearp, where=tech_in_service)
  eqTechCapLo:
    description: Capacity reaches its lower limit.
    foreach: [tech, region, year]
    where: mTechCapLo AND vTechCap
    equations:
      - expression: vTechCap >= pTechCapLo
  eqTechCapUp:
    description: Capacity stays within its upper limit.
    foreach: [tech, region, year]
    where: mTechCapUp
    equations:
      - expression: vTechCap <= pTechCapUp
  eqTechNewCapLo:
    description: Building reaches its lower limit.
    foreach: [tech, region, year]
    where: mTechNewCapLo AND vTechNewCap
    equations:
      - expression: vTechNewCap >= pTechNewCapLo
  eqTechNewCapUp:
    description: Building stays within its upper limit.
    foreach: [tech, region, year]
    where: mTechNewCapUp
    equations:
      - expression: vTechNewCap <= pTechNewCapUp

  eqTechRetiredNewCap:
    description: No more is retired, over all years, than was built.
    foreach: [tech, region, year]
    where: meqTechRetiredNewCap
    equations:
      - expression: sum(vTechRetiredNewCap, over=yearp, where=mvTechRetiredNewCap) <= vTechNewCap
  eqTechRetiredStockCum:
    description: The stock retired so far is no more than the stock of the year.
    foreach: [tech, region, year]
    where: mvTechRetiredStock
    equations:
      - expression: vTechRetiredStockCum <= pTechStock
  eqTechRetiredStock:
    description: A period's retirement is the growth of the running total, so retired stock never comes back.
    foreach: [tech, region, year]
    where: mvTechRetiredStock
    equations:
      - expression: >-
          vTechRetiredStock == vTechRetiredStockCum
          - sum(vTechRetiredStockCum[year=yearp], over=yearp, where=mMilestoneNext[year=yearp, yearp=year])
