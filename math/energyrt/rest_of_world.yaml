# Buying from and selling to the world outside the model, at given prices.
sets:
  mImpComm:
    description: The commodity of each import.
    dims: [imp, comm]
  mImportRow:
    description: Where an import is on offer.
    dims: [imp, comm, region, year, slice]
  meqImportRowLo:
    description: Where an import has a lower limit.
    dims: [imp, comm, region, year, slice]
  mImportRowUp:
    description: Where an import has an upper limit.
    dims: [imp, comm, region, year, slice]
  mImportRowCumUp:
    description: Imports that are limited over the horizon.
    dims: [imp, comm]
  mExpComm:
    description: The commodity of each export.
    dims: [expp, comm]
  mExportRow:
    description: Where an export can be sold.
    dims: [expp, comm, region, year, slice]
  meqExportRowLo:
    description: Where an export has a lower limit.
    dims: [expp, comm, region, year, slice]
  mExportRowUp:
    description: Where an export has an upper limit.
    dims: [expp, comm, region, year, slice]
  mExportRowCumUp:
    description: Exports that are limited over the horizon.
    dims: [expp, comm]
  mvTradeRowCost:
    description: Regions and years with any payment for imports, or income from exports.
    dims: [region, year]

parameters:
  pImportRowPrice:
    description: Price paid for an import.
    unit: currency / commodity
    dims: [imp, region, year, slice]
    default: 0
  pImportRowLo:
    description: Least amount imported in a slice.
    unit: commodity
    dims: [imp, region, year, slice]
    default: 0
  pImportRowUp:
    description: Greatest amount imported in a slice.
    unit: commodity
    dims: [imp, region, year, slice]
    default: 0
  pImportRowRes:
    description: Greatest amount imported by all regions over the horizon.
    unit: commodity
    dims: [imp]
    default: 0
  pExportRowPrice:
    description: Price received for an export.
    unit: currency / commodity
    dims: [expp, region, year, slice]
    default: 0
  pExportRowLo:
    description: Least amount exported in a slice.
    unit: commodity
    dims: [expp, region, year, slice]
    default: 0
  pExportRowUp:
    description: Greatest amount exported in a slice.
    unit: commodity
    dims: [expp, region, year, slice]
    default: 0
  pExportRowRes:
    description: Greatest amount exported by all regions over the horizon.
    unit: commodity
    dims: [expp]
    default: 0

variables:
  vImportRow:
    description: Amount bought from the rest of the world.
    unit: commodity
    foreach: [imp, comm, region, year, slice]
    where: mImportRow
    bounds: {min: 0}
    default: 0
  vExportRow:
    description: Amount sold to the rest of the world.
    unit: commodity
    foreach: [expp, comm, region, year, slice]
    where: mExportRow
    bounds: {min: 0}
    default: 0

global_expressions:
  vImportRowCum:
    description: Amount imported by all regions over the horizon (eqImportRowCum).
    unit: commodity
    foreach: [imp, comm]
    where: mImpComm
    default: 0
    equations:
      - expression: sum(pPeriodLen * pSliceWeight * vImportRow, over=[region, year, slice], where=mImportRow)
  vExportRowCum:
    description: Amount exported by all regions over the horizon (eqExportRowCum).
    unit: commodity
    foreach: [expp, comm]
    where: mExpComm
    default: 0
    equations:
      - expression: sum(pPeriodLen * pSliceWeight * vExportRow, over=[region, year, slice], where=mExportRow)
  vTradeRowCost:
    description: Spending on imports less earnings from exports (eqCostRowTrade).
    unit: currency / year
    foreach: [region, year]
    where: mvTradeRowCost
    default: 0
    equations:
      - expression: >-
          sum(pSliceWeight * pImportRowPrice * vImportRow, over=[imp, comm, slice], where=mImportRow)
          - sum(pSliceWeight * pExportRowPrice * vExportRow, over=[expp, comm, slice], where=mExportRow)

constraints:
  eqImportRowLo:
    description: An import reaches its lower limit.
    foreach: [imp, comm, region, year, slice]
    where: meqImportRowLo AND vImportRow
    equations:
      - expression: vImportRow >= pImportRowLo
  eqImportRowUp:
    description: An import stays within its upper limit.
    foreach: [imp, comm, region, year, slice]
    where: mImportRowUp
    equations:
      - expression: vImportRow <= pImportRowUp
  eqImportRowResUp:
    description: An import stays within its limit over the horizon.
    foreach: [imp, comm]
    where: mImportRowCumUp
    equations:
      - expression: vImportRowCum <= pImportRowRes
  eqExportRowLo:
    description: An export reaches its lower limit.
    foreach: [expp, comm, region, year, slice]
    where: meqExportRowLo AND vExportRow
    equations:
      - expression: vExportRow >= pExportRowLo
  eqExportRowUp:
    description: An export stays within its upper limit.
    foreach: [expp, comm, region, year, slice]
    where: mExportRowUp
    equations:
      - expression: vExportRow <= pExportRowUp
  eqExportRowResUp:
    description: An export stays within its limit over the horizon.
    foreach: [expp, comm]
    where: mExportRowCumUp
    equations:
      - expression: vExportRowCum <= pExportRowRes
