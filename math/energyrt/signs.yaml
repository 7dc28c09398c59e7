# energyRt declares most of its totals as variables that cannot be negative. Here they are expressions, which have no
# bounds, so the bound is a row, made only where a negative input lets it matter. The other such totals are sums of
# these and of non-negative variables, with the weights that are checked at the end of this file.
constraints:
  vTechAInp_not_negative:
    description: Negative factors can cancel a technology's auxiliary input but not reverse it.
    foreach: [tech, comm, region, year, slice]
    where: >-
      vTechAInp AND (
        pTechAct2AInp < 0 OR pTechCap2AInp * pTechCap2act < 0 OR pTechNCap2AInp < 0
        OR any(pTechCinp2AInp < 0 OR pTechCout2AInp < 0, over=commp)
      )
    equations:
      - expression: vTechAInp >= 0
  vTechAOut_not_negative:
    description: Negative factors can cancel a technology's auxiliary output but not reverse it.
    foreach: [tech, comm, region, year, slice]
    where: >-
      vTechAOut AND (
        pTechAct2AOut < 0 OR pTechCap2AOut * pTechCap2act < 0 OR pTechNCap2AOut < 0
        OR any(pTechCinp2AOut < 0 OR pTechCout2AOut < 0, over=commp)
      )
    equations:
      - expression: vTechAOut >= 0

  vStorageAInp_not_negative:
    description: Negative factors can cancel a storage's auxiliary input but not reverse it.
    foreach: [stg, comm, region, year, slice]
    where: >-
      vStorageAInp
      AND min(pStorageStg2AInp, pStorageCinp2AInp, pStorageCout2AInp, pStorageCap2AInp, pStorageNCap2AInp) < 0
    equations:
      - expression: vStorageAInp >= 0
  vStorageAOut_not_negative:
    description: Negative factors can cancel a storage's auxiliary output but not reverse it.
    foreach: [stg, comm, region, year, slice]
    where: >-
      vStorageAOut
      AND min(pStorageStg2AOut, pStorageCinp2AOut, pStorageCout2AOut, pStorageCap2AOut, pStorageNCap2AOut) < 0
    equations:
      - expression: vStorageAOut >= 0
  vStorageInv_not_negative:
    description: Storage cannot be built in a year in which its overnight cost is negative.
    foreach: [stg, region, year]
    where: vStorageInv AND pStorageInvcost < 0
    equations:
      - expression: vStorageInv >= 0
  vStorageEac_not_negative:
    description: The annuities on a storage never add up to an income.
    foreach: [stg, region, year]
    where: vStorageEac AND any(pStorageEac < 0, over=year)
    equations:
      - expression: vStorageEac >= 0

  vTradeIrAInp_not_negative:
    description: Negative factors can cancel a link's auxiliary input but not reverse it.
    foreach: [trade, comm, region, year, slice]
    where: vTradeIrAInp AND any(pTradeIrCsrc2Ainp < 0 OR pTradeIrCdst2Ainp < 0, over=[src, dst])
    equations:
      - expression: vTradeIrAInp >= 0
  vTradeIrAOut_not_negative:
    description: Negative factors can cancel a link's auxiliary output but not reverse it.
    foreach: [trade, comm, region, year, slice]
    where: vTradeIrAOut AND any(pTradeIrCsrc2Aout < 0 OR pTradeIrCdst2Aout < 0, over=[src, dst])
    equations:
      - expression: vTradeIrAOut >= 0
  vTradeInv_not_negative:
    description: A link cannot be built in a year in which its overnight cost is negative for any region.
    foreach: [trade, region, year]
    where: vTradeInv AND pTradeInvcost < 0
    equations:
      - expression: vTradeInv >= 0
  vTradeEac_not_negative:
    description: A region's annuities on a link never add up to an income.
    foreach: [trade, region, year]
    where: vTradeEac AND any(pTradeEac < 0, over=year)
    equations:
      - expression: vTradeEac >= 0
  vImportTot_not_negative:
    description: A link with a negative efficiency cannot take more from a region than arrives there by other ways.
    foreach: [comm, region, year, slice]
    where: vImportTot AND any(pTradeIrEff[dst=region] < 0, over=[trade, src])
    equations:
      - expression: vImportTot >= 0

  vDemInp_not_negative:
    description: Demands that add up to less than 0 make the model infeasible.
    foreach: [comm, region, year, slice]
    where: vDemInp AND any(pDemand < 0, over=dem)
    equations:
      - expression: vDemInp >= 0
  vOutTot_not_negative:
    description: Negative emissions or parts of an aggregate can cancel a commodity's output but not reverse it.
    foreach: [comm, region, year, slice]
    where: >-
      vOutTot AND (
        (vAggOutTot AND any(pAggregateFactor < 0, over=commp))
        OR (vEmsFuelTot AND any(pTechEmisComm < 0, over=[tech, comm]))
      )
    equations:
      - expression: vOutTot >= 0

checks:
  weights_are_not_negative:
    where: pSliceWeight < 0
    message: The weight of a slice cannot be negative.
    show: [pSliceWeight]
  periods_are_not_negative:
    where: pPeriodLen < 0
    message: The length of a period cannot be negative.
    show: [pPeriodLen]
