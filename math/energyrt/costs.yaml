# Taxes, subsidies and penalties, each region's yearly total, and the objective.
sets:
  mTaxCost:
    description: Where a commodity is taxed.
    dims: [comm, region, year]
  mSubCost:
    description: Where a commodity is subsidised.
    dims: [comm, region, year]
  mvTradeCost:
    description: Where the costs of all trade are added up.
    dims: [region, year]
  mvTotalUserCosts:
    description: Where the modeller adds costs of their own.
    dims: [region, year]
  mvTotalCost:
    description: The regions and years whose costs enter the objective.
    dims: [region, year]

parameters:
  pTaxCostInp:
    description: Tax on all uses of a commodity.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pTaxCostOut:
    description: Tax on all sources of a commodity.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pTaxCostBal:
    description: Tax on the surplus of a commodity, as on net emissions.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pSubCostInp:
    description: Subsidy on all uses of a commodity.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pSubCostOut:
    description: Subsidy on all sources of a commodity.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pSubCostBal:
    description: Subsidy on the surplus of a commodity.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pDummyImportCost:
    description: Penalty on a shortfall.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pDummyExportCost:
    description: Penalty on a surplus that is made to vanish.
    unit: currency / commodity
    dims: [comm, region, year, slice]
    default: 0
  pDiscountFactorMileStone:
    description: The sum of the discount factors of all years in a milestone's period.
    unit: year
    dims: [region, year]
    default: 0

global_expressions:
  vTaxCost:
    description: Taxes paid on a commodity (eqTaxCost).
    unit: currency / year
    foreach: [comm, region, year]
    where: mTaxCost
    default: 0
    equations:
      - expression: >-
          sum(pTaxCostInp * vInpTot + pTaxCostOut * vOutTot + pTaxCostBal * vBalance, over=slice, where=mCommSlice)
  vSubsCost:
    description: Subsidies received on a commodity (eqSubsCost).
    unit: currency / year
    foreach: [comm, region, year]
    where: mSubCost
    default: 0
    equations:
      - expression: >-
          sum(pSubCostInp * vInpTot + pSubCostOut * vOutTot + pSubCostBal * vBalance, over=slice, where=mCommSlice)
  vTradeCost:
    description: Net cost of trade with other regions and with the rest of the world (eqCostTrade).
    unit: currency / year
    foreach: [region, year]
    where: mvTradeCost
    default: 0
    equations:
      - expression: vTradeIrCost + vTradeRowCost
  vTotalUserCosts:
    description: >-
      Costs of the modeller's own (eqTotalUserCosts). There are none until a math file replaces `equations`, and
      `where` if mvTotalUserCosts is empty.
    unit: currency / year
    foreach: [region, year]
    where: mvTotalUserCosts
    default: 0
    equations:
      - expression: "0"
  vTotalCost:
    description: All that a region spends in one year of a period, not discounted (eqCost).
    unit: currency / year
    foreach: [region, year]
    where: mvTotalCost
    default: 0
    equations:
      - expression: >-
          sum(vTechEac, over=tech, where=mTechEac)
          + sum(vTechOMCost, over=tech, where=mTechOMCost)
          + sum(retirement_cost(), over=tech, where=pTechRetCost != 0)
          + sum(vSupCost, over=sup, where=mvSupCost)
          + sum(vStorageEac, over=stg, where=mStorageEac)
          + sum(vStorageOMCost, over=stg, where=mStorageOMCost)
          + vTradeCost
          + sum(vTaxCost, over=comm, where=mTaxCost)
          - sum(vSubsCost, over=comm, where=mSubCost)
          + sum(pSliceWeight * pDummyImportCost * vDummyImport, over=[comm, slice], where=mDummyImport)
          + sum(pSliceWeight * pDummyExportCost * vDummyExport, over=[comm, slice], where=mDummyExport)
          + vTotalUserCosts
  vObjective:
    description: The present value of all costs in all regions.
    unit: currency
    default: 0
    equations:
      - expression: sum(pDiscountFactorMileStone * vTotalCost, over=[region, year], where=mvTotalCost)

objectives:
  eqObjective:
    description: Least present value of all costs.
    unit: currency
    sense: minimise
    equations:
      - expression: vObjective
