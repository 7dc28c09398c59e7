# energyRt declares each variable over all combinations of its sets. An equation that names it outside its mapping gets
# a column that nothing else limits or charges for. Here such a term is 0, and these checks say where that can change
# the answer.
functions:
  dropped:
    description: Whether a term is switched on by `mapping`, has a `factor`, and lacks its `variable`.
    arguments: [mapping, factor, variable]
    expression: mapping AND factor != 0 AND NOT variable
  skipped:
    description: Whether a lower `limit` is set by `mapping` on a `variable` that does not exist.
    arguments: [mapping, limit, variable]
    expression: mapping AND limit > 0 AND NOT variable

checks:
  supply_outside_its_domain:
    foreach: [sup, comm, region, year]
    where: mSupOutTot AND mSupComm AND NOT vSupOut
    errors: warn
    message: >-
      energyRt's eqSupOutTot lets a region draw on a supply that is not on offer there (mSupAva), free and without
      limit. That vSupOut is left out, so the cost may be higher than energyRt's.

  technology_auxiliary_term_outside_its_domain:
    foreach: [tech, comm, region, year]
    where: >-
      (vTechAInp AND (
        dropped(mTechAct2AInp, pTechAct2AInp, vTechAct)
        OR dropped(mTechCap2AInp, pTechCap2AInp, vTechCap)
        OR dropped(mTechNCap2AInp, pTechNCap2AInp, vTechNewCap)
        OR any(dropped(mTechCinp2AInp, pTechCinp2AInp, vTechInp[comm=commp]), over=commp)
        OR any(dropped(mTechCout2AInp, pTechCout2AInp, vTechOut[comm=commp]), over=commp)
      )) OR (vTechAOut AND (
        dropped(mTechAct2AOut, pTechAct2AOut, vTechAct)
        OR dropped(mTechCap2AOut, pTechCap2AOut, vTechCap)
        OR dropped(mTechNCap2AOut, pTechNCap2AOut, vTechNewCap)
        OR any(dropped(mTechCinp2AOut, pTechCinp2AOut, vTechInp[comm=commp]), over=commp)
        OR any(dropped(mTechCout2AOut, pTechCout2AOut, vTechOut[comm=commp]), over=commp)
      ))
    errors: warn
    message: >-
      An auxiliary flow (eqTechAInp, eqTechAOut) follows a variable that does not exist here, such as vTechNewCap in a
      year without investment. energyRt could make or dispose of the commodity that way for free. The term is left out,
      so the cost may be higher than energyRt's.

  storage_auxiliary_term_outside_its_domain:
    foreach: [stg, comm, region, year]
    where: >-
      mStorageComm[comm=commp] AND (
        (vStorageAInp AND (
          dropped(mStorageStg2AInp, pStorageStg2AInp, vStorageStore[comm=commp])
          OR dropped(mStorageCinp2AInp, pStorageCinp2AInp, vStorageInp[comm=commp])
          OR dropped(mStorageCout2AInp, pStorageCout2AInp, vStorageOut[comm=commp])
          OR dropped(mStorageCap2AInp, pStorageCap2AInp, vStorageCap)
          OR dropped(mStorageNCap2AInp, pStorageNCap2AInp, vStorageNewCap)
        )) OR (vStorageAOut AND (
          dropped(mStorageStg2AOut, pStorageStg2AOut, vStorageStore[comm=commp])
          OR dropped(mStorageCinp2AOut, pStorageCinp2AOut, vStorageInp[comm=commp])
          OR dropped(mStorageCout2AOut, pStorageCout2AOut, vStorageOut[comm=commp])
          OR dropped(mStorageCap2AOut, pStorageCap2AOut, vStorageCap)
          OR dropped(mStorageNCap2AOut, pStorageNCap2AOut, vStorageNewCap)
        ))
      )
    errors: warn
    message: >-
      An auxiliary flow (eqStorageAInp, eqStorageAOut) follows a variable that does not exist here, such as
      vStorageNewCap in a year without investment. energyRt could make or dispose of the commodity that way for free.
      The term is left out, so the cost may be higher than energyRt's.

  trade_auxiliary_term_outside_its_domain:
    foreach: [trade, comm, src, dst, year]
    where: >-
      mTradeComm[comm=commp] AND (
        (vTradeIrAInp[region=src] AND dropped(mTradeIrCsrc2Ainp, pTradeIrCsrc2Ainp, vTradeIr[comm=commp]))
        OR (vTradeIrAInp[region=dst] AND dropped(mTradeIrCdst2Ainp, pTradeIrCdst2Ainp, vTradeIr[comm=commp]))
        OR (vTradeIrAOut[region=src] AND dropped(mTradeIrCsrc2Aout, pTradeIrCsrc2Aout, vTradeIr[comm=commp]))
        OR (vTradeIrAOut[region=dst] AND dropped(mTradeIrCdst2Aout, pTradeIrCdst2Aout, vTradeIr[comm=commp]))
      )
    errors: warn
    message: >-
      An auxiliary flow (eqTradeIrAInp, eqTradeIrAOut) follows a vTradeIr that does not exist here. energyRt could make
      or dispose of the commodity that way for free. The term is left out, so the cost may be higher than energyRt's.

  retirement_after_a_year_without_stock:
    foreach: [tech, region, year]
    where: >-
      vTechRetiredStock AND pTechRetCost > 0
      AND any(mMilestoneNext[year=yearp, yearp=year] AND NOT vTechRetiredStockCum[year=yearp], over=yearp)
    errors: warn
    message: >-
      The milestone before has no stock, so energyRt's eqTechRetiredStock could book this year's retirement to it for
      free. That vTechRetiredStockCum is left out and retirement is paid for, so the cost may be higher than energyRt's.

  # energyRt's own mappings agree with each other in what follows; edited ones may not.
  technology_flow_outside_its_domain:
    foreach: [tech, region, year]
    where: >-
      (vTechAct AND NOT vTechCap)
      OR any(meqTechSng2Sng AND NOT (vTechInp AND vTechOut[comm=commp]), over=[comm, commp])
      OR any(meqTechSng2Grp AND NOT vTechInp, over=[comm, group])
      OR any(meqTechGrp2Sng AND NOT vTechOut, over=[comm, group])
      OR any(meqTechActSng AND NOT (vTechAct AND vTechOut), over=comm)
      OR any(meqTechActGrp AND NOT vTechAct, over=group)
    errors: warn
    message: >-
      The equations of a technology name a capacity, activity, input or output that mTechSpan, mvTechAct, mvTechInp or
      mvTechOut does not give it. energyRt would get that for free. Here it is 0, which may stop the technology.
  storage_level_outside_its_domain:
    foreach: [stg, region, year]
    where: >-
      (vStorageStore AND NOT vStorageCap)
      OR any(meqStorageStore AND NOT (vStorageStore AND vStorageStore[slice=slicep]), over=slicep)
    errors: warn
    message: >-
      The equations of a storage name a capacity or level that mStorageSpan or mvStorageStore does not give it.
      energyRt would get that for free. Here it is 0, which may stop the storage.
  trade_capacity_outside_its_domain:
    foreach: [trade, year]
    where: meqTradeCapFlow AND any(vTradeIr, over=[src, dst]) AND NOT vTradeCap
    errors: warn
    message: >-
      eqTradeCapFlow names a capacity that mTradeSpan does not give the link. energyRt would get that for free. Here it
      is 0, which stops the link.

  # energyRt meets a lower limit outside its variable's domain with a column that does nothing. No row is made here,
  # which gives the same optimum.
  technology_limit_without_a_variable:
    foreach: [tech, region, year]
    where: >-
      skipped(mTechCapLo, pTechCapLo, vTechCap) OR skipped(mTechNewCapLo, pTechNewCapLo, vTechNewCap)
      OR skipped(meqLECActivity, pLECLoACT, any(vTechAct, over=slice))
    errors: warn
    message: As in energyRt, a lower limit has no effect where the technology cannot exist or be built.
    show: [pTechCapLo, pTechNewCapLo, pLECLoACT]
  storage_limit_without_a_variable:
    where: >-
      skipped(mStorageCapLo, pStorageCapLo, vStorageCap) OR skipped(mStorageNewCapLo, pStorageNewCapLo, vStorageNewCap)
    errors: warn
    message: As in energyRt, a lower limit has no effect where the storage cannot exist or be built.
    show: [pStorageCapLo, pStorageNewCapLo]
  trade_limit_without_a_variable:
    foreach: [trade, year]
    where: >-
      skipped(mTradeCapLo, pTradeCapLo, vTradeCap) OR skipped(mTradeNewCapLo, pTradeNewCapLo, vTradeNewCap)
      OR any(skipped(meqTradeFlowLo, pTradeIrLo, vTradeIr), over=[comm, src, dst, slice])
    errors: warn
    message: >-
      As in energyRt, pTradeCapLo, pTradeNewCapLo or pTradeIrLo has no effect where the link cannot exist, be built or
      be used.
  supply_limit_without_a_variable:
    foreach: [sup, comm, region]
    where: >-
      skipped(meqSupReserveLo, pSupReserveLo, vSupReserve)
      OR any(skipped(meqSupAvaLo, pSupAvaLo, vSupOut), over=[year, slice])
    errors: warn
    message: As in energyRt, pSupAvaLo or pSupReserveLo has no effect where the supply is not on offer.
  import_limit_without_a_variable:
    where: skipped(meqImportRowLo, pImportRowLo, vImportRow)
    errors: warn
    message: As in energyRt, a lower limit has no effect where the import is not on offer.
    show: [pImportRowLo]
  export_limit_without_a_variable:
    where: skipped(meqExportRowLo, pExportRowLo, vExportRow)
    errors: warn
    message: As in energyRt, a lower limit has no effect where the export cannot be sold.
    show: [pExportRowLo]
