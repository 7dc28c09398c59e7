# What energyRt writes into a data file although none of its equations reads it. Your own math may.
sets:
  mCommReg:
    description: The regions in which a commodity can be had.
    dims: [comm, region]
  mLoComm:
    description: Commodities that may be in surplus.
    dims: [comm]
  mUpComm:
    description: Commodities that may fall short.
    dims: [comm]
  mFxComm:
    description: Commodities that must balance exactly.
    dims: [comm]
  mDummyCost:
    description: Where a shortfall or surplus has a penalty.
    dims: [comm, region, year]
  mSameRegion:
    description: Each region paired with itself.
    dims: [src, dst]
  mLECRegion:
    description: Regions in which levelised costs are wanted.
    dims: [region]
  mDiscountZero:
    description: Regions whose discount rate is 0.
    dims: [region]

  mMidMilestone:
    description: All milestone years.
    dims: [year]
  mMilestoneFirst:
    description: The first milestone.
    dims: [year]
  mMilestoneLast:
    description: The last milestone.
    dims: [year]
  mMilestoneHasNext:
    description: All milestones but the last.
    dims: [year]
  mSameSlice:
    description: Each slice paired with itself.
    dims: [slice, slicep]
  mSliceNext:
    description: Each slice and the next, `slicep`, in a cycle within their parent.
    dims: [slice, slicep]
  mSliceFYearNext:
    description: Each slice and the next, `slicep`, in a cycle through the year.
    dims: [slice, slicep]
  mWeatherSlice:
    description: The slices of a weather profile.
    dims: [weather, slice]
  mWeatherRegion:
    description: The regions of a weather profile.
    dims: [weather, region]

  mTechOneComm:
    description: A technology's inputs and outputs that are in no group.
    dims: [tech, comm]
  mTechInpGroup:
    description: A technology's input groups.
    dims: [tech, group]
  mTechOutGroup:
    description: A technology's output groups.
    dims: [tech, group]
  mTechAInp:
    description: A technology's auxiliary inputs.
    dims: [tech, comm]
  mTechAOut:
    description: A technology's auxiliary outputs.
    dims: [tech, comm]
  mTechFullYear:
    description: Technologies whose ramping runs through the year, not round each parent slice.
    dims: [tech]
  mTechAfUp:
    description: Where pTechAfUp is finite.
    dims: [tech, region, year, slice]
  mTechAfcUp:
    description: Where pTechAfcUp is finite.
    dims: [tech, comm, region, year, slice]
  mTechUpgrade:
    description: Pairs of technologies of which one can be upgraded to the other.
    dims: [tech, techp]
  mTechRetirement:
    description: Technologies that may be retired early.
    dims: [tech]
  mTechRetLo:
    description: Where pTechRetLo is given.
    dims: [tech, region, year]
  mTechRetUp:
    description: Where pTechRetUp is given.
    dims: [tech, region, year]

  mSupSlice:
    description: The slices of a supply.
    dims: [sup, slice]
  mSupSpan:
    description: The regions of a supply.
    dims: [sup, region]
  mImpSlice:
    description: The slices of an import.
    dims: [imp, slice]
  mExpSlice:
    description: The slices of an export.
    dims: [expp, slice]

  mStorageFullYear:
    description: Storages meant to cycle through the whole year. meqStorageStore alone decides how they do.
    dims: [stg]
  mStorageAInp:
    description: A storage's auxiliary inputs.
    dims: [stg, comm]
  mStorageAOut:
    description: A storage's auxiliary outputs.
    dims: [stg, comm]
  mStorageRetLo:
    description: Where pStorageRetLo is given.
    dims: [stg, region, year]
  mStorageRetUp:
    description: Where pStorageRetUp is given.
    dims: [stg, region, year]

  mTradeIr:
    description: The routes of a link in each year and slice.
    dims: [trade, src, dst, year, slice]
  mTradeIrAInp:
    description: A link's auxiliary inputs.
    dims: [trade, comm]
  mTradeIrAOut:
    description: A link's auxiliary outputs.
    dims: [trade, comm]
  mTradeRetLo:
    description: Where pTradeRetLo is given.
    dims: [trade, year]
  mTradeRetUp:
    description: Where pTradeRetUp is given.
    dims: [trade, year]

dimensions:
  techp:
    description: A second technology.
    labels_of: tech
    iterator: j

parameters:
  cardYear:
    description: The value of ordYear in the last milestone.
    unit: year
    dims: [year]
    default: 0
  pYearFraction:
    description: The part of the year that the modelled slices cover.
    unit: fraction
    dims: [year]
    default: 1
  pDiscount:
    description: The discount rate from which pDiscountFactorMileStone and the annuities were worked out.
    unit: 1 / year
    dims: [region, year]
    default: 0
  pDiscountFactor:
    description: The discount factor of the milestone year alone.
    unit: factor
    dims: [region, year]
    default: 1
  pTechRetLo:
    description: Least early retirement of a technology. Not enforced.
    unit: capacity
    dims: [tech, region, year]
    default: 0
  pTechRetUp:
    description: Greatest early retirement of a technology. Not enforced.
    unit: capacity
    dims: [tech, region, year]
    default: 0
  pStorageRetLo:
    description: Least early retirement of a storage. Not enforced.
    unit: capacity
    dims: [stg, region, year]
    default: 0
  pStorageRetUp:
    description: Greatest early retirement of a storage. Not enforced.
    unit: capacity
    dims: [stg, region, year]
    default: 0
  pStorageRetCost:
    description: Cost of retiring a storage early, which cannot be done.
    unit: currency / capacity
    dims: [stg, region, year]
    default: 0
  pTradeRetLo:
    description: Least early retirement of a link. Not enforced.
    unit: capacity
    dims: [trade, year]
    default: 0
  pTradeRetUp:
    description: Greatest early retirement of a link. Not enforced.
    unit: capacity
    dims: [trade, year]
    default: 0
  pTradeRetCost:
    description: Cost of retiring a link early, which cannot be done.
    unit: currency / capacity
    dims: [trade, region, year]
    default: 0
