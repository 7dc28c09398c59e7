# Warnings for data that is valid and almost surely not what was meant. None of them changes a number.

checks:
  rate_in_per_cent:
    where: pDiscount >= 1
    message: This `pDiscount` is 100 % or more, so it looks like a percentage. Write 5 % as 0.05.
    show: [pDiscount]
    errors: warn
  efficiency_in_per_cent:
    where: (pTechCinp2use > 10 AND pTechCinp2use <= 100) OR (pTechCact2cout > 10 AND pTechCact2cout <= 100)
    message: This efficiency looks like a percentage. Write 40 % as 0.4, or the technology makes energy from nothing.
    show: [pTechCinp2use, pTechCact2cout]
    errors: warn
  efficiency_above_one:
    where: pStorageInpEff > 1 OR pStorageOutEff > 1 OR pStorageStgEff > 1
    message: With an efficiency above 1, this storage makes energy from nothing. Write 90 % as 0.9.
    show: [pStorageInpEff, pStorageOutEff, pStorageStgEff]
    errors: warn
  trade_efficiency_above_one:
    where: pTradeIrEff > 1
    message: With an efficiency above 1, more arrives than was sent. Write 97 % as 0.97.
    show: [pTradeIrEff]
    errors: warn
  capacity_factor_in_per_cent:
    where: pTechAfUp >= 2 OR pTechAfLo >= 2 OR pTechAfsUp >= 2 OR pTechAfsLo >= 2
    message: This availability is far above 1, so it looks like a percentage. Write 80 % as 0.8.
    show: [pTechAfUp, pTechAfLo, pTechAfsUp, pTechAfsLo]
    errors: warn
  share_in_per_cent:
    where: pTechShareLo >= 2 OR pTechShareUp >= 2
    message: This share is far above 1, so it looks like a percentage. Write 30 % as 0.3.
    show: [pTechShareLo, pTechShareUp]
    errors: warn
  demand_without_supply:
    where: any(pDemand > 0 AND mvDemInp, over=slice) AND NOT any(mvOutTot, over=slice)
    message: There is a demand for this commodity where `mvOutTot` lists no source of it.
    errors: warn
  technology_without_flows:
    where: >-
      any(pTechEac > 0 OR pTechInvcost > 0 OR pTechStock > 0, over=[region, year])
      AND NOT any(mTechSpan, over=[region, year])
    message: This technology has costs or a stock, but `mTechSpan` places it in no region, so it is left out.
    errors: warn
  one_sided_storage:
    where: >-
      any(mvStorageStore, over=[year, slice])
      AND NOT (any(mStorageInpTot, over=[year, slice]) AND any(mStorageOutTot, over=[year, slice]))
    message: This storage is not in both `mStorageInpTot` and `mStorageOutTot`, so one side of it is not connected.
    errors: warn
  slice_share_above_one:
    where: pSliceShare > 1.001
    message: "`pSliceShare` is the share of the year that a slice covers, so it is at most 1. Divide hours by 8760."
    show: [pSliceShare]
    errors: warn
