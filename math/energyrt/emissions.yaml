# Commodities that arise from others: emissions from burning fuel, and aggregates such as CO2 equivalent.
sets:
  mTechEmsFuel:
    description: Where a technology emits `comm` by burning `commp`.
    dims: [tech, comm, commp, region, year, slice]
  mEmsFuelTot:
    description: Where a commodity is emitted by burning fuel.
    dims: [comm, region, year, slice]
  mAggregateFactor:
    description: The parts, `commp`, of an aggregate, `comm`.
    dims: [comm, commp]
  mAggOut:
    description: Where an aggregate is added up.
    dims: [comm, region, year, slice]

parameters:
  pEmissionFactor:
    description: Emission of `comm` from burning one unit of `commp`. A negative factor counts as 0.
    unit: commodity / commodity
    dims: [comm, commp]
    default: 0
  pTechEmisComm:
    description: The part of an input that a technology burns.
    unit: fraction
    dims: [tech, comm]
    default: 1
  pAggregateFactor:
    description: What one unit of `commp` adds to the aggregate `comm`.
    unit: commodity / commodity
    dims: [comm, commp]
    default: 0

variables:
  # A variable, not an expression: it is made from vOutTot of its parts and is itself a term of vOutTot.
  vAggOutTot:
    description: Weighted output of an aggregate.
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mAggOut
    default: 0

global_expressions:
  vEmsFuelTot:
    description: Weighted emissions from the fuel that technologies burn (eqEmsFuelTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mEmsFuelTot
    default: 0
    equations:
      - expression: >-
          pSliceWeight * sum(
            pEmissionFactor * pTechEmisComm[comm=commp] * vTechInp[comm=commp, slice=slicep],
            over=[tech, commp, slicep],
            where=mTechEmsFuel[slice=slicep] AND mCommSliceOrParent AND mTechInpComm[comm=commp] AND pEmissionFactor > 0
          )

constraints:
  eqAggOutTot:
    description: >-
      An aggregate is the output of its parts, each times its factor. A part counts only in slices in which the
      aggregate has an output too, so one on another level of the calendar adds nothing.
    foreach: [comm, region, year, slice]
    where: mAggOut
    equations:
      - expression: >-
          vAggOutTot == sum(
            pAggregateFactor * vOutTot[comm=commp, slice=slicep],
            over=[commp, slicep],
            where=mAggregateFactor AND mSliceParentChildE
              AND mCommSlice[comm=commp, slice=slicep] AND mvOutTot[slice=slicep]
          )
