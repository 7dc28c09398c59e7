# What MUIO and other front ends add to the data before they run a model file. If a study's own model file expects one of
# these and its data does not have it, it is derived as here. The shipped equations need none of them.

sets:
  MODExTECHNOLOGYperFUELout:
    dims: [FUEL, MODE_OF_OPERATION, TECHNOLOGY]
    fallback: true
    where: OutputActivityRatio != 0
  MODExTECHNOLOGYperFUELin:
    dims: [FUEL, MODE_OF_OPERATION, TECHNOLOGY]
    fallback: true
    where: InputActivityRatio != 0
  MODExTECHNOLOGYperEMISSION:
    dims: [EMISSION, MODE_OF_OPERATION, TECHNOLOGY]
    fallback: true
    where: EmissionActivityRatio != 0
  MODExTECHNOLOGYperEMISSIONChange:
    dims: [EMISSION, MODE_OF_OPERATION, TECHNOLOGY]
    fallback: true
    where: EmissionToActivityChangeRatio != 0
  MODExTECHNOLOGYperSTORAGEto:
    dims: [STORAGE, MODE_OF_OPERATION, TECHNOLOGY]
    fallback: true
    where: TechnologyToStorage > 0
  MODExTECHNOLOGYperSTORAGEfrom:
    dims: [STORAGE, MODE_OF_OPERATION, TECHNOLOGY]
    fallback: true
    where: TechnologyFromStorage > 0
  MODEperTECHNOLOGY:
    dims: [TECHNOLOGY, MODE_OF_OPERATION]
    fallback: true
    where: >-
      OutputActivityRatio != 0 OR InputActivityRatio != 0 OR EmissionActivityRatio != 0
      OR TechnologyToStorage > 0 OR TechnologyFromStorage > 0
  INPUTxNEWxCAPACITYperFUEL:
    dims: [FUEL, TECHNOLOGY]
    fallback: true
    where: InputToNewCapacityRatio != 0
  INPUTxTOTALxCAPACITYperFUEL:
    dims: [FUEL, TECHNOLOGY]
    fallback: true
    where: InputToTotalCapacityRatio != 0
  INPUTxFUEL:
    dims: [FUEL]
    fallback: true
    where: InputToNewCapacityRatio != 0 OR InputToTotalCapacityRatio != 0

parameters:
  CapitalRecoveryFactor:
    equations:
      - expression: recovery_factor()
  PvAnnuity:
    equations:
      - expression: annuity_value()
