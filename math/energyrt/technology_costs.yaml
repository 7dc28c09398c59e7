# What technologies cost. Investment reaches the objective only as annuities, and there is no salvage value.
sets:
  mTechInv:
    description: Where investment is reported.
    dims: [tech, region, year]
  mTechEac:
    description: Where annuities are paid.
    dims: [tech, region, year]
  mTechOMCost:
    description: Where operation and maintenance are paid for.
    dims: [tech, region, year]

parameters:
  pTechInvcost:
    description: Overnight cost of building. It is only reported; the objective reads pTechEac.
    unit: currency / capacity
    dims: [tech, region, year]
    default: 0
  pTechEac:
    description: The annuity, paid in each year of its life, on capacity built in this year.
    unit: currency / capacity / year
    dims: [tech, region, year]
    default: 0
  pTechFixom:
    description: Yearly cost of keeping capacity.
    unit: currency / capacity / year
    dims: [tech, region, year]
    default: 0
  pTechVarom:
    description: Cost of activity.
    unit: currency / activity
    dims: [tech, region, year, slice]
    default: 0
  pTechCvarom:
    description: Cost of handling a main input or output.
    unit: currency / commodity
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechAvarom:
    description: Cost of handling an auxiliary input or output.
    unit: currency / commodity
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechRetCost:
    description: Cost of retiring capacity early. It is charged in every year of the period.
    unit: currency / capacity
    dims: [tech, region, year]
    default: 0

functions:
  retirement_cost:
    description: >-
      The cost of what a technology retires in a year. New capacity is charged twice where there is also stock that
      could be retired.
    expression: >-
      pTechRetCost * (
        vTechRetiredStock
        + if(mvTechRetiredStock, 2, 1) * sum(
          vTechRetiredNewCap[year=yearp, yearp=year], over=yearp, where=mvTechRetiredNewCap[year=yearp, yearp=year]
        )
      )

global_expressions:
  vTechInv:
    description: Overnight investment in each year of a period (eqTechInv). For reports only.
    unit: currency / year
    foreach: [tech, region, year]
    where: mTechInv
    default: 0
    equations:
      - expression: pTechInvcost * vTechNewCap
  vTechEac:
    description: Annuities on all built capacity that still stands (eqTechEac). Retiring it ends them.
    unit: currency / year
    foreach: [tech, region, year]
    where: mTechEac
    default: 0
    equations:
      - expression: sum(pTechEac[year=yearp] * unretired_capacity(), over=yearp, where=tech_in_service)
  vTechOMCost:
    description: Fixed and variable costs of running a technology (eqTechOMCost).
    unit: currency / year
    foreach: [tech, region, year]
    where: mTechOMCost
    default: 0
    equations:
      - expression: >-
          pTechFixom * vTechCap
          + sum(pSliceWeight * pTechVarom * vTechAct, over=slice, where=mTechSlice)
          + sum(pSliceWeight * pTechCvarom * vTechInp, over=[comm, slice], where=mTechSlice AND mTechInpComm)
          + sum(pSliceWeight * pTechCvarom * vTechOut, over=[comm, slice], where=mTechSlice AND mTechOutComm)
          + sum(pSliceWeight * pTechAvarom * (vTechAInp + vTechAOut), over=[comm, slice], where=mTechSlice)
