# Data that is solved as energyRt would solve it, but is unlikely to be what was meant.
functions:
  unmapped:
    description: Whether a `value` other than 0 is given for a `variable` that exists, but not in its `mapping`.
    arguments: [value, mapping, variable]
    expression: value AND value != 0 AND variable AND NOT mapping
  unmapped_cap:
    description: Whether an upper `limit`, be it 0, is given for a `variable` that exists, but not in its `mapping`.
    arguments: [limit, mapping, variable]
    expression: limit AND variable AND NOT mapping

checks:
  # Limits that clash. They only warn, so that the run ends as energyRt's does, with the status "infeasible".
  technology_capacity_limits_clash:
    where: >-
      mTechCapUp AND vTechCap AND max(if(mTechCapLo, pTechCapLo), if(NOT mvTechRetiredStock, pTechStock)) > pTechCapUp
    errors: warn
    message: The model is infeasible, as a technology's least capacity or its stock is above its greatest capacity.
    show: [pTechCapLo, pTechStock, pTechCapUp]
  technology_building_limits_clash:
    where: mTechNewCapLo AND mTechNewCapUp AND vTechNewCap AND pTechNewCapLo > pTechNewCapUp
    errors: warn
    message: The model is infeasible, as more of a technology must be built than may be.
    show: [pTechNewCapLo, pTechNewCapUp]
  storage_capacity_limits_clash:
    where: mStorageCapUp AND vStorageCap AND max(if(mStorageCapLo, pStorageCapLo), pStorageStock) > pStorageCapUp
    errors: warn
    message: The model is infeasible, as a storage's least capacity or its stock is above its greatest capacity.
    show: [pStorageCapLo, pStorageStock, pStorageCapUp]
  storage_building_limits_clash:
    where: mStorageNewCapLo AND mStorageNewCapUp AND vStorageNewCap AND pStorageNewCapLo > pStorageNewCapUp
    errors: warn
    message: The model is infeasible, as more of a storage must be built than may be.
    show: [pStorageNewCapLo, pStorageNewCapUp]
  trade_capacity_limits_clash:
    where: mTradeCapUp AND vTradeCap AND max(if(mTradeCapLo, pTradeCapLo), pTradeStock) > pTradeCapUp
    errors: warn
    message: The model is infeasible, as a link's least capacity or its stock is above its greatest capacity.
    show: [pTradeCapLo, pTradeStock, pTradeCapUp]
  trade_building_limits_clash:
    where: mTradeNewCapLo AND mTradeNewCapUp AND vTradeNewCap AND pTradeNewCapLo > pTradeNewCapUp
    errors: warn
    message: The model is infeasible, as more of a link must be built than may be.
    show: [pTradeNewCapLo, pTradeNewCapUp]
  reserve_limits_clash:
    where: meqSupReserveLo AND mSupReserveUp AND vSupReserve AND pSupReserveLo > pSupReserveUp
    errors: warn
    message: The model is infeasible, as more must be drawn from a supply than its reserve holds.
    show: [pSupReserveLo, pSupReserveUp]

  # Values outside their mapping. energyRt writes some itself, and an override that sets only the value makes others.
  technology_limit_outside_its_mapping:
    where: >-
      unmapped(pTechCapLo, mTechCapLo, vTechCap) OR unmapped_cap(pTechCapUp, mTechCapUp, vTechCap)
      OR unmapped(pTechNewCapLo, mTechNewCapLo, vTechNewCap) OR unmapped_cap(pTechNewCapUp, mTechNewCapUp, vTechNewCap)
    errors: warn
    message: A limit has no effect, as its index is not in mTechCapLo, mTechCapUp, mTechNewCapLo or mTechNewCapUp.
    show: [pTechCapLo, pTechCapUp, pTechNewCapLo, pTechNewCapUp]
  availability_outside_its_mapping:
    where: >-
      unmapped(pTechAfLo, meqTechAfLo, vTechAct)
      OR unmapped(pTechAfsLo, meqTechAfsLo, vTechCap) OR unmapped_cap(pTechAfsUp, meqTechAfsUp, vTechCap)
    errors: warn
    message: A limit has no effect, as its index is not in meqTechAfLo, meqTechAfsLo or meqTechAfsUp.
    show: [pTechAfLo, pTechAfsLo, pTechAfsUp]
  share_outside_its_mapping:
    where: >-
      mTechGroupComm AND (
        unmapped(pTechShareLo, meqTechShareInpLo, vTechInp) OR unmapped(pTechShareLo, meqTechShareOutLo, vTechOut)
        OR (pTechShareUp < 1 AND ((vTechInp AND NOT meqTechShareInpUp) OR (vTechOut AND NOT meqTechShareOutUp)))
      )
    errors: warn
    message: >-
      A share has no effect, as its index is not in meqTechShareInpLo, meqTechShareInpUp, meqTechShareOutLo or
      meqTechShareOutUp. energyRt v0.50 leaves out a greatest share of 0.
    show: [pTechShareLo, pTechShareUp]
  storage_limit_outside_its_mapping:
    where: >-
      unmapped(pStorageCapLo, mStorageCapLo, vStorageCap) OR unmapped_cap(pStorageCapUp, mStorageCapUp, vStorageCap)
      OR unmapped(pStorageNewCapLo, mStorageNewCapLo, vStorageNewCap)
      OR unmapped_cap(pStorageNewCapUp, mStorageNewCapUp, vStorageNewCap)
    errors: warn
    message: >-
      A limit has no effect, as its index is not in mStorageCapLo, mStorageCapUp, mStorageNewCapLo or mStorageNewCapUp.
    show: [pStorageCapLo, pStorageCapUp, pStorageNewCapLo, pStorageNewCapUp]
  trade_limit_outside_its_mapping:
    where: >-
      unmapped(pTradeCapLo, mTradeCapLo, vTradeCap) OR unmapped_cap(pTradeCapUp, mTradeCapUp, vTradeCap)
      OR unmapped(pTradeNewCapLo, mTradeNewCapLo, vTradeNewCap)
      OR unmapped_cap(pTradeNewCapUp, mTradeNewCapUp, vTradeNewCap)
    errors: warn
    message: A limit has no effect, as its index is not in mTradeCapLo, mTradeCapUp, mTradeNewCapLo or mTradeNewCapUp.
    show: [pTradeCapLo, pTradeCapUp, pTradeNewCapLo, pTradeNewCapUp]
  flow_limit_outside_its_mapping:
    where: unmapped(pTradeIrLo, meqTradeFlowLo, vTradeIr) OR unmapped_cap(pTradeIrUp, meqTradeFlowUp, vTradeIr)
    errors: warn
    message: >-
      A limit has no effect, as its index is not in meqTradeFlowLo or meqTradeFlowUp. energyRt v0.50 leaves the second
      empty.
    show: [pTradeIrLo, pTradeIrUp]
  supply_limit_outside_its_mapping:
    where: unmapped(pSupAvaLo, meqSupAvaLo, vSupOut) OR unmapped_cap(pSupAvaUp, mSupAvaUp, vSupOut)
    errors: warn
    message: A limit has no effect, as its index is not in meqSupAvaLo or mSupAvaUp.
    show: [pSupAvaLo, pSupAvaUp]
  reserve_outside_its_mapping:
    where: >-
      unmapped(pSupReserveLo, meqSupReserveLo, vSupReserve) OR unmapped_cap(pSupReserveUp, mSupReserveUp, vSupReserve)
    errors: warn
    message: A limit has no effect, as its index is not in meqSupReserveLo or mSupReserveUp.
    show: [pSupReserveLo, pSupReserveUp]
  import_limit_outside_its_mapping:
    where: unmapped(pImportRowLo, meqImportRowLo, vImportRow) OR unmapped_cap(pImportRowUp, mImportRowUp, vImportRow)
    errors: warn
    message: A limit has no effect, as its index is not in meqImportRowLo or mImportRowUp.
    show: [pImportRowLo, pImportRowUp]
  export_limit_outside_its_mapping:
    where: unmapped(pExportRowLo, meqExportRowLo, vExportRow) OR unmapped_cap(pExportRowUp, mExportRowUp, vExportRow)
    errors: warn
    message: A limit has no effect, as its index is not in meqExportRowLo or mExportRowUp.
    show: [pExportRowLo, pExportRowUp]
  technology_cost_outside_its_mapping:
    foreach: [tech, region, year]
    where: >-
      unmapped(pTechEac, mTechEac, vTechNewCap) OR unmapped(pTechFixom, mTechOMCost, vTechCap)
      OR any(unmapped(pTechVarom, mTechOMCost, vTechAct), over=slice)
    errors: warn
    message: pTechEac, pTechFixom or pTechVarom is not charged, as its index is not in mTechEac or mTechOMCost.
  tax_outside_its_mapping:
    foreach: [comm, region, year]
    where: >-
      unmapped(pTaxCostInp, mTaxCost, vInpTot) OR unmapped(pTaxCostOut, mTaxCost, vOutTot)
      OR unmapped(pTaxCostBal, mTaxCost, vBalance)
    errors: warn
    message: pTaxCostInp, pTaxCostOut or pTaxCostBal is not charged, as its index is not in mTaxCost.
  subsidy_outside_its_mapping:
    foreach: [comm, region, year]
    where: >-
      unmapped(pSubCostInp, mSubCost, vInpTot) OR unmapped(pSubCostOut, mSubCost, vOutTot)
      OR unmapped(pSubCostBal, mSubCost, vBalance)
    errors: warn
    message: pSubCostInp, pSubCostOut or pSubCostBal is not paid, as its index is not in mSubCost.
  demand_outside_its_mapping:
    foreach: [dem, comm, region, year]
    where: unmapped(pDemand, mvDemInp, mCommSlice)
    errors: warn
    message: pDemand need not be met, as its index is not in mvDemInp.

  milestones_out_of_order:
    foreach: [year, yearp]
    where: year > yearp AND age() <= 0
    errors: warn
    message: >-
      ordYear does not rise from one milestone to a later one, so capacity can be used before it is built and does not
      age as it should. It is the milestone's year, less the first milestone's, plus 1.
    show: [ordYear]
  period_without_length:
    foreach: [year]
    where: pPeriodLen == 0 AND (vTechNewCap OR vTradeNewCap OR vStorageNewCap)
    errors: warn
    message: pPeriodLen is 0 or not given, so what is built in the period adds no capacity.
  milestone_without_discount_factor:
    where: mvTotalCost AND pDiscountFactorMileStone == 0
    errors: warn
    message: pDiscountFactorMileStone is 0 or not given, so the costs of the period do not count.
  slice_without_weight:
    where: any(mCommSlice, over=comm) AND pSliceWeight == 0
    errors: warn
    message: pSliceWeight is 0 or not given, so nothing in the slice is balanced or paid for.
  storage_outlives_its_life:
    foreach: [stg, region]
    where: mStorageOlifeInf AND pStorageOlife AND storage_in_service AND vStorageCap AND age() >= pStorageOlife
    errors: warn
    message: >-
      A storage with a finite life never wears out, as it is in mStorageOlifeInf. energyRt v0.50 puts it there by
      mistake.
    show: [pStorageOlife]
  retirement_limits_are_not_enforced:
    where: (mTechRetLo AND pTechRetLo > 0) OR (mTechRetUp AND (vTechRetiredStock OR meqTechRetiredNewCap))
    errors: warn
    message: energyRt v0.50 has no equation for limits on early retirement, so they have no effect.
    show: [pTechRetLo, pTechRetUp]
