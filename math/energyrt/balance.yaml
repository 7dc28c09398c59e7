# Demand, and the balance of every commodity in each region and slice.
#
# A flow in a slice coarser than its commodity's is handed down: the solver spreads it freely over the slices inside.
sets:
  mDemComm:
    description: The commodity of each demand.
    dims: [dem, comm]
  mvDemInp:
    description: Where a commodity has a final demand.
    dims: [comm, region, year, slice]
  mDummyImport:
    description: Where a shortfall can be bought off.
    dims: [comm, region, year, slice]
  mDummyExport:
    description: Where a surplus can be paid away.
    dims: [comm, region, year, slice]
  mvOutTot:
    description: Where a commodity has any source.
    dims: [comm, region, year, slice]
  mvInpTot:
    description: Where a commodity has any use.
    dims: [comm, region, year, slice]
  mvBalance:
    description: Where a commodity has a balance.
    dims: [comm, region, year, slice]
  meqBalLo:
    description: Balances that may show a surplus but no shortfall.
    dims: [comm, region, year, slice]
  meqBalUp:
    description: Balances that may show a shortfall but no surplus.
    dims: [comm, region, year, slice]
  meqBalFx:
    description: Balances that must be exact.
    dims: [comm, region, year, slice]
  mOut2Lo:
    description: Coarse slices whose output is handed down.
    dims: [comm, region, year, slice]
  mvOut2Lo:
    description: The ways down for output, from a coarse `slice` to a fine `slicep`.
    dims: [comm, region, year, slice, slicep]
  mOutSub:
    description: Fine slices that receive output from above.
    dims: [comm, region, year, slice]
  mInp2Lo:
    description: Coarse slices whose input is handed down.
    dims: [comm, region, year, slice]
  mvInp2Lo:
    description: The ways down for input, from a coarse `slice` to a fine `slicep`.
    dims: [comm, region, year, slice, slicep]
  mInpSub:
    description: Fine slices that receive input from above.
    dims: [comm, region, year, slice]

parameters:
  pDemand:
    description: Amount demanded in a slice.
    unit: commodity
    dims: [dem, comm, region, year, slice]
    default: 0

variables:
  vDummyImport:
    description: Amount conjured up, at a penalty, to cover a shortfall.
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mDummyImport
    bounds: {min: 0}
    default: 0
  vDummyExport:
    description: Amount made to vanish, at a penalty, to remove a surplus.
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mDummyExport
    bounds: {min: 0}
    default: 0
  vOut2Lo:
    description: The part of the output in a coarse `slice` that is placed in the fine `slicep`.
    unit: commodity
    foreach: [comm, region, year, slice, slicep]
    where: mvOut2Lo
    bounds: {min: 0}
    default: 0
  vInp2Lo:
    description: The part of the input in a coarse `slice` that is placed in the fine `slicep`.
    unit: commodity
    foreach: [comm, region, year, slice, slicep]
    where: mvInp2Lo
    bounds: {min: 0}
    default: 0

functions:
  process_output:
    description: The weighted amount that all processes provide in a slice.
    expression: vSupOutTot + vTechOutTot + vStorageOutTot + vImportTot + vTradeIrAOutTot + vEmsFuelTot + vAggOutTot
  process_input:
    description: The weighted amount that all processes take in a slice.
    expression: vTechInpTot + vStorageInpTot + vExportTot + vTradeIrAInpTot
  from_above:
    description: What a slice receives of `handed_down` from the slices that contain it.
    arguments: [handed_down]
    expression: >-
      sum(handed_down[slice=slicep, slicep=slice], over=slicep, where=mSliceParentChild[slice=slicep, slicep=slice])

global_expressions:
  vDemInp:
    description: All final demand for a commodity, not weighted (eqDemInp).
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mvDemInp
    default: 0
    equations:
      - expression: sum(pDemand, over=dem, where=mDemComm)
  vOutTot:
    description: Weighted total of all sources (eqOutTot). What is handed down is weighted a second time.
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mvOutTot
    default: 0
    equations:
      - expression: process_output() + pSliceWeight * (vDummyImport + if(mOutSub, from_above(vOut2Lo)))
  vInpTot:
    description: Weighted total of all uses (eqInpTot). What is handed down is weighted a second time.
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mvInpTot
    default: 0
    equations:
      - expression: process_input() + pSliceWeight * (vDemInp + vDummyExport + if(mInpSub, from_above(vInp2Lo)))
  vBalance:
    description: Weighted surplus of a commodity (eqBal). For an emission, this is what reaches the air.
    unit: commodity
    foreach: [comm, region, year, slice]
    where: mvBalance
    default: 0
    equations:
      - expression: vOutTot - vInpTot

checks:
  dummy_import_is_used:
    when: solved
    foreach: [comm, region, year]
    where: mDummyImport AND vDummyImport > 1e-6
    message: A shortfall is covered by dummy import. The objective includes its penalty, `pDummyImportCost`.
    show:
      - sum(pSliceWeight * vDummyImport, over=slice)
  dummy_export_is_used:
    when: solved
    foreach: [comm, region, year]
    where: mDummyExport AND vDummyExport > 1e-6
    message: A surplus is removed by dummy export. The objective includes its penalty, `pDummyExportCost`.
    show:
      - sum(pSliceWeight * vDummyExport, over=slice)

constraints:
  eqBalLo:
    description: Sources cover uses.
    foreach: [comm, region, year, slice]
    where: meqBalLo
    equations:
      - expression: vBalance >= 0
  eqBalUp:
    description: Uses absorb all that the sources provide.
    foreach: [comm, region, year, slice]
    where: meqBalUp
    equations:
      - expression: vBalance <= 0
  eqBalFx:
    description: Sources and uses match.
    foreach: [comm, region, year, slice]
    where: meqBalFx
    equations:
      - expression: vBalance == 0

  eqOut2Lo:
    description: All output in a coarse slice is placed in the slices inside it.
    foreach: [comm, region, year, slice]
    where: mOut2Lo
    equations:
      - expression: sum(vOut2Lo, over=slicep, where=mvOut2Lo) == process_output()
  eqInp2Lo:
    description: All input in a coarse slice is placed in the slices inside it.
    foreach: [comm, region, year, slice]
    where: mInp2Lo
    equations:
      - expression: sum(vInp2Lo, over=slicep, where=mvInp2Lo) == process_input()
