# Side flows of a technology, such as cooling water, steel for building it, or ash.
#
# `comm` is the auxiliary commodity and `commp` the main flow that drives it. The terms on capacity and on new capacity
# are not scaled by the slice's share: they arise in full in every slice.
sets:
  mvTechAInp:
    description: Where a technology has an auxiliary input.
    dims: [tech, comm, region, year, slice]
  mTechAct2AInp:
    description: Auxiliary inputs that follow activity.
    dims: [tech, comm, region, year, slice]
  mTechCap2AInp:
    description: Auxiliary inputs that follow capacity.
    dims: [tech, comm, region, year, slice]
  mTechNCap2AInp:
    description: Auxiliary inputs that follow new capacity.
    dims: [tech, comm, region, year, slice]
  mTechCinp2AInp:
    description: Auxiliary inputs that follow a main input.
    dims: [tech, comm, commp, region, year, slice]
  mTechCout2AInp:
    description: Auxiliary inputs that follow a main output.
    dims: [tech, comm, commp, region, year, slice]
  mvTechAOut:
    description: Where a technology has an auxiliary output.
    dims: [tech, comm, region, year, slice]
  mTechAct2AOut:
    description: Auxiliary outputs that follow activity.
    dims: [tech, comm, region, year, slice]
  mTechCap2AOut:
    description: Auxiliary outputs that follow capacity.
    dims: [tech, comm, region, year, slice]
  mTechNCap2AOut:
    description: Auxiliary outputs that follow new capacity.
    dims: [tech, comm, region, year, slice]
  mTechCinp2AOut:
    description: Auxiliary outputs that follow a main input.
    dims: [tech, comm, commp, region, year, slice]
  mTechCout2AOut:
    description: Auxiliary outputs that follow a main output.
    dims: [tech, comm, commp, region, year, slice]

parameters:
  pTechAct2AInp:
    description: Auxiliary input for each unit of activity.
    unit: commodity / activity
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechCap2AInp:
    description: Auxiliary input for each unit of capacity, before division by pTechCap2act.
    unit: commodity * activity / capacity^2
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechNCap2AInp:
    description: Auxiliary input for each unit of capacity built.
    unit: commodity / capacity
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechCinp2AInp:
    description: Auxiliary input for each unit of a main input.
    unit: commodity / commodity
    dims: [tech, comm, commp, region, year, slice]
    default: 0
  pTechCout2AInp:
    description: Auxiliary input for each unit of a main output.
    unit: commodity / commodity
    dims: [tech, comm, commp, region, year, slice]
    default: 0
  pTechAct2AOut:
    description: Auxiliary output for each unit of activity.
    unit: commodity / activity
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechCap2AOut:
    description: Auxiliary output for each unit of capacity, before division by pTechCap2act.
    unit: commodity * activity / capacity^2
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechNCap2AOut:
    description: Auxiliary output for each unit of capacity built.
    unit: commodity / capacity
    dims: [tech, comm, region, year, slice]
    default: 0
  pTechCinp2AOut:
    description: Auxiliary output for each unit of a main input.
    unit: commodity / commodity
    dims: [tech, comm, commp, region, year, slice]
    default: 0
  pTechCout2AOut:
    description: Auxiliary output for each unit of a main output.
    unit: commodity / commodity
    dims: [tech, comm, commp, region, year, slice]
    default: 0

global_expressions:
  vTechAInp:
    description: An auxiliary input to a technology (eqTechAInp).
    unit: commodity
    foreach: [tech, comm, region, year, slice]
    where: mvTechAInp
    default: 0
    equations:
      - expression: >-
          if(mTechAct2AInp, pTechAct2AInp * vTechAct)
          + if(mTechCap2AInp, pTechCap2AInp * vTechCap / pTechCap2act)
          + if(mTechNCap2AInp, pTechNCap2AInp * vTechNewCap)
          + sum(pTechCinp2AInp * vTechInp[comm=commp], over=commp, where=mTechCinp2AInp)
          + sum(pTechCout2AInp * vTechOut[comm=commp], over=commp, where=mTechCout2AInp)
  vTechAOut:
    description: An auxiliary output of a technology (eqTechAOut).
    unit: commodity
    foreach: [tech, comm, region, year, slice]
    where: mvTechAOut
    default: 0
    equations:
      - expression: >-
          if(mTechAct2AOut, pTechAct2AOut * vTechAct)
          + if(mTechCap2AOut, pTechCap2AOut * vTechCap / pTechCap2act)
          + if(mTechNCap2AOut, pTechNCap2AOut * vTechNewCap)
          + sum(pTechCinp2AOut * vTechInp[comm=commp], over=commp, where=mTechCinp2AOut)
          + sum(pTechCout2AOut * vTechOut[comm=commp], over=commp, where=mTechCout2AOut)
