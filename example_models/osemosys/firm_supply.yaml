# A rule that OSeMOSYS lacks: capacity that can be counted on covers a share of the demand in every time slice.

parameters:
  CapacityCredit:
    description: The share of a technology's capacity that can be counted on.
    unit: share
    dims: [REGION, TECHNOLOGY]
    default: 0
  FirmShare:
    description: The share of the demand for power that firm capacity must cover.
    unit: share
    dims: [REGION, YEAR]
    default: 0

global_expressions:
  FirmCapacity:
    description: The pace at which power can be made for certain.
    unit: GWh/year
    foreach: [REGION, YEAR]
    equations:
      - expression: sum(TotalCapacityAnnual * CapacityCredit * CapacityToActivityUnit, over=TECHNOLOGY)

constraints:
  KeepFirmCapacity:
    description: Firm capacity covers its share of the demand.
    foreach: [REGION, TIMESLICE, YEAR]
    where: FirmShare > 0
    equations:
      - expression: FirmCapacity >= FirmShare * RateOfDemand[FUEL=POWER]
