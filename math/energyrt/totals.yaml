# What each kind of process adds to, or takes from, a commodity in a region. All totals are weighted.
#
# A technology may run on finer slices than a commodity is balanced in. Its flows are then added up (the `...Agg`
# mappings); otherwise they count in the slice in which they occur (`...SameSlice`).
sets:
  mSupOutTot:
    description: Where supplies provide a commodity.
    dims: [comm, region, year, slice]
  mTechInpTot:
    description: Where technologies take a commodity.
    dims: [comm, region, year, slice]
  mTechOutTot:
    description: Where technologies provide a commodity.
    dims: [comm, region, year, slice]
  mStorageInpTot:
    description: Where storages take a commodity.
    dims: [comm, region, year, slice]
  mStorageOutTot:
    description: Where storages provide a commodity.
    dims: [comm, region, year, slice]
  mImport:
    description: Where a commodity enters a region.
    dims: [comm, region, year, slice]
  mExport:
    description: Where a commodity leaves a region.
    dims: [comm, region, year, slice]
  mvTradeIrAInpTot:
    description: Where links take a commodity as an auxiliary input.
    dims: [comm, region, year, slice]
  mvTradeIrAOutTot:
    description: Where links provide a commodity as an auxiliary output.
    dims: [comm, region, year, slice]
  mTechInpCommSameSlice:
    description: Main inputs that count in the technology's own slices.
    dims: [tech, comm]
  mTechInpCommAgg:
    description: Main inputs that are added up into coarser slices.
    dims: [tech, comm]
  mTechInpCommAggSlice:
    description: For such an input, the technology's slices, `slicep`, inside each of the commodity's.
    dims: [tech, comm, slicep, slice]
  mTechOutCommSameSlice:
    description: Main outputs that count in the technology's own slices.
    dims: [tech, comm]
  mTechOutCommAgg:
    description: Main outputs that are added up into coarser slices.
    dims: [tech, comm]
  mTechOutCommAggSlice:
    description: For such an output, the technology's slices, `slicep`, inside each of the commodity's.
    dims: [tech, comm, slicep, slice]
  mTechAInpCommSameSlice:
    description: Auxiliary inputs that count in the technology's own slices.
    dims: [tech, comm]
  mTechAInpCommAgg:
    description: Auxiliary inputs that are added up into coarser slices.
    dims: [tech, comm]
  mTechAInpCommAggSlice:
    description: For such an auxiliary input, the technology's slices, `slicep`, inside each of the commodity's.
    dims: [tech, comm, slicep, slice]
  mTechAOutCommSameSlice:
    description: Auxiliary outputs that count in the technology's own slices.
    dims: [tech, comm]
  mTechAOutCommAgg:
    description: Auxiliary outputs that are added up into coarser slices.
    dims: [tech, comm]
  mTechAOutCommAggSlice:
    description: For such an auxiliary output, the technology's slices, `slicep`, inside each of the commodity's.
    dims: [tech, comm, slicep, slice]

functions:
  over_technologies:
    description: Sums `flow` over technologies, in the slice itself or over the finer slices inside it.
    arguments: [flow, same_level, finer_level, finer_slices]
    expression: >-
      sum(flow, over=tech, where=same_level)
      + sum(flow[slice=slicep], over=[tech, slicep], where=finer_level AND finer_slices)

global_expressions:
  vSupOutTot:
    description: What all supplies provide (eqSupOutTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mSupOutTot
    default: 0
    equations:
      - expression: pSliceWeight * sum(vSupOut, over=sup, where=mSupComm)

  vTechInpTot:
    description: What all technologies take, as main or auxiliary input (eqTechInpTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mTechInpTot
    default: 0
    equations:
      - expression: >-
          pSliceWeight * (
            over_technologies(vTechInp, mTechInpCommSameSlice, mTechInpCommAgg, mTechInpCommAggSlice)
            + over_technologies(vTechAInp, mTechAInpCommSameSlice, mTechAInpCommAgg, mTechAInpCommAggSlice)
          )
  vTechOutTot:
    description: What all technologies provide, as main or auxiliary output (eqTechOutTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mTechOutTot
    default: 0
    equations:
      - expression: >-
          pSliceWeight * (
            over_technologies(vTechOut, mTechOutCommSameSlice, mTechOutCommAgg, mTechOutCommAggSlice)
            + over_technologies(vTechAOut, mTechAOutCommSameSlice, mTechAOutCommAgg, mTechAOutCommAggSlice)
          )

  vStorageInpTot:
    description: What all storages take, as charge or auxiliary input (eqStorageInpTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mStorageInpTot
    default: 0
    equations:
      - expression: pSliceWeight * sum(vStorageInp + vStorageAInp, over=stg, where=vStorageInp OR vStorageAInp)
  vStorageOutTot:
    description: What all storages provide, as discharge or auxiliary output (eqStorageOutTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mStorageOutTot
    default: 0
    equations:
      - expression: pSliceWeight * sum(vStorageOut + vStorageAOut, over=stg, where=vStorageOut OR vStorageAOut)

  vImportTot:
    description: What arrives from other regions, after losses, and from the rest of the world (eqImportTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mImport
    default: 0
    equations:
      - expression: >-
          pSliceWeight * (
            sum(entering(pTradeIrEff * vTradeIr, mTradeRoutes), over=trade, where=mTradeComm)
            + sum(vImportRow, over=imp, where=mImpComm)
          )
  vExportTot:
    description: What is sent to other regions and to the rest of the world (eqExportTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mExport
    default: 0
    equations:
      - expression: >-
          pSliceWeight * (
            sum(leaving(vTradeIr, mTradeRoutes), over=trade, where=mTradeComm)
            + sum(vExportRow, over=expp, where=mExpComm)
          )
  vTradeIrAInpTot:
    description: What all links take as auxiliary input (eqTradeIrAInpTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mvTradeIrAInpTot
    default: 0
    equations:
      - expression: pSliceWeight * sum(vTradeIrAInp[slice=slicep], over=[trade, slicep], where=mCommSliceOrParent)
  vTradeIrAOutTot:
    description: What all links provide as auxiliary output (eqTradeIrAOutTot).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mvTradeIrAOutTot
    default: 0
    equations:
      - expression: pSliceWeight * sum(vTradeIrAOut[slice=slicep], over=[trade, slicep], where=mCommSliceOrParent)
