# Side flows of a storage, such as power for a compressor.
#
# `comm` is the auxiliary commodity and `commp` the stored one. The terms on capacity and on new capacity arise in full
# in every slice, and once for each stored commodity.
sets:
  mvStorageAInp:
    description: Where a storage has an auxiliary input.
    dims: [stg, comm, region, year, slice]
  mStorageStg2AInp:
    description: Auxiliary inputs that follow the level.
    dims: [stg, comm, region, year, slice]
  mStorageCinp2AInp:
    description: Auxiliary inputs that follow charging.
    dims: [stg, comm, region, year, slice]
  mStorageCout2AInp:
    description: Auxiliary inputs that follow discharging.
    dims: [stg, comm, region, year, slice]
  mStorageCap2AInp:
    description: Auxiliary inputs that follow capacity.
    dims: [stg, comm, region, year, slice]
  mStorageNCap2AInp:
    description: Auxiliary inputs that follow new capacity.
    dims: [stg, comm, region, year, slice]
  mvStorageAOut:
    description: Where a storage has an auxiliary output.
    dims: [stg, comm, region, year, slice]
  mStorageStg2AOut:
    description: Auxiliary outputs that follow the level.
    dims: [stg, comm, region, year, slice]
  mStorageCinp2AOut:
    description: Auxiliary outputs that follow charging.
    dims: [stg, comm, region, year, slice]
  mStorageCout2AOut:
    description: Auxiliary outputs that follow discharging.
    dims: [stg, comm, region, year, slice]
  mStorageCap2AOut:
    description: Auxiliary outputs that follow capacity.
    dims: [stg, comm, region, year, slice]
  mStorageNCap2AOut:
    description: Auxiliary outputs that follow new capacity.
    dims: [stg, comm, region, year, slice]

parameters:
  pStorageStg2AInp:
    description: Auxiliary input for each unit held.
    unit: commodity / commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCinp2AInp:
    description: Auxiliary input for each unit charged.
    unit: commodity / commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCout2AInp:
    description: Auxiliary input for each unit discharged.
    unit: commodity / commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCap2AInp:
    description: Auxiliary input for each unit of capacity.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageNCap2AInp:
    description: Auxiliary input for each unit of capacity built.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageStg2AOut:
    description: Auxiliary output for each unit held.
    unit: commodity / commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCinp2AOut:
    description: Auxiliary output for each unit charged.
    unit: commodity / commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCout2AOut:
    description: Auxiliary output for each unit discharged.
    unit: commodity / commodity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageCap2AOut:
    description: Auxiliary output for each unit of capacity.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0
  pStorageNCap2AOut:
    description: Auxiliary output for each unit of capacity built.
    unit: commodity / capacity
    dims: [stg, comm, region, year, slice]
    default: 0

global_expressions:
  vStorageAInp:
    description: An auxiliary input to a storage (eqStorageAInp).
    unit: commodity
    foreach: [stg, comm, region, year, slice]
    where: mvStorageAInp
    default: 0
    equations:
      - expression: >-
          sum(
            if(mStorageStg2AInp, pStorageStg2AInp * vStorageStore[comm=commp])
            + if(mStorageCinp2AInp, pStorageCinp2AInp * vStorageInp[comm=commp])
            + if(mStorageCout2AInp, pStorageCout2AInp * vStorageOut[comm=commp])
            + if(mStorageCap2AInp, pStorageCap2AInp * vStorageCap)
            + if(mStorageNCap2AInp, pStorageNCap2AInp * vStorageNewCap),
            over=commp, where=mStorageComm[comm=commp]
          )
  vStorageAOut:
    description: An auxiliary output of a storage (eqStorageAOut).
    unit: commodity
    foreach: [stg, comm, region, year, slice]
    where: mvStorageAOut
    default: 0
    equations:
      - expression: >-
          sum(
            if(mStorageStg2AOut, pStorageStg2AOut * vStorageStore[comm=commp])
            + if(mStorageCinp2AOut, pStorageCinp2AOut * vStorageInp[comm=commp])
            + if(mStorageCout2AOut, pStorageCout2AOut * vStorageOut[comm=commp])
            + if(mStorageCap2AOut, pStorageCap2AOut * vStorageCap)
            + if(mStorageNCap2AOut, pStorageNCap2AOut * vStorageNewCap),
            over=commp, where=mStorageComm[comm=commp]
          )
