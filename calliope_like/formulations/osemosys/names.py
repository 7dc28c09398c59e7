"""What the names in a user's files tell: the variant, and which of them the math knows otherwise or not at all."""

from collections.abc import Iterable

from calliope_like.language.math import Math

# The names of the two variants, as formulations.
STANDARD = "osemosys"
MUIO = "osemosys-muio"

SETS = frozenset({"REGION", "TECHNOLOGY", "YEAR", "TIMESLICE", "MODE_OF_OPERATION"})
ANNUITY_FACTORS = ("CapitalRecoveryFactor", "PvAnnuity")

# How the names begin that only one variant has.
STANDARD_ONLY = (
    *("FUEL", "DepreciationMethod", "DiscountRateStorage", "AnnualExogenousEmission"),
    *("StorageMax", "ReserveMargin", "RETag", "REMin"),
)
MUIO_ONLY = (
    *("COMMODITY", "UDC", "STORAGEINTRA", "INPUTx"),
    *("InputTo", "TechnologyActivity", "EmissionToActivityChange"),
)
# Pre-processing lists where ratios are not 0. The math finds that itself, and so cannot get out of step with the data.
PREPROCESSED = ("MODExTECHNOLOGYper", "MODEperTECHNOLOGY", "INPUTx", "INPUT_TF_PAIRS", "TIMESLICEof")
# The release of 2017, and many files made from it, declare these. No equation reads them.
NEVER_READ = ("TechWithCapacityNeededToMeetPeakTS", "FLEXIBLEDEMANDTYPE")

# The sets and parameters that only one variant has, by what they are for.
MODE_LIMITS = (
    "TechnologyActivityByModeUpperLimit",
    "TechnologyActivityByModeLowerLimit",
    "TechnologyActivityIncreaseByModeLimit",
    "TechnologyActivityDecreaseByModeLimit",
)
USER_CONSTRAINTS = (
    *("UDC", "UDCTag", "UDCConstant"),
    *("UDCMultiplierTotalCapacity", "UDCMultiplierNewCapacity", "UDCMultiplierActivity"),
)
CAPACITY_INPUTS = ("InputToNewCapacityRatio", "InputToTotalCapacityRatio")
ACTIVITY_CHANGE = ("EmissionToActivityChangeRatio",)
STORAGE_CYCLES = ("STORAGEINTRADAY", "STORAGEINTRAYEAR")
TARGETS = (
    *("ReserveMargin", "ReserveMarginTagTechnology", "ReserveMarginTagFuel"),
    *("REMinProductionTarget", "RETagTechnology", "RETagFuel"),
)
EXOGENOUS_EMISSIONS = ("AnnualExogenousEmission",)
CHARGE_RATES = ("StorageMaxChargeRate", "StorageMaxDischargeRate")
STORAGE_DISCOUNTING = ("DiscountRateStorage",)
DEPRECIATION = ("DepreciationMethod",)
OF_ONE_VARIANT = (
    *(*MODE_LIMITS, *USER_CONSTRAINTS, *CAPACITY_INPUTS, *ACTIVITY_CHANGE, *STORAGE_CYCLES),
    *(*TARGETS, *EXOGENOUS_EMISSIONS, *CHARGE_RATES, *STORAGE_DISCOUNTING, *DEPRECIATION),
)


def best_fitting_variant(names: Iterable[str]) -> str | None:
    """Return the format that fits most of the names of a file's sets and parameters, or None if neither does."""
    names = set(names)
    if len(names & SETS) < 2:
        return None
    standard = sum(name.startswith(STANDARD_ONLY) for name in names)
    muio = sum(name.startswith(MUIO_ONLY) for name in names)
    # MUIO's features have many names, which must not outvote the standard model that they were added to.
    has_standard_storage = names.issuperset(CHARGE_RATES) and names.isdisjoint(STORAGE_CYCLES)
    if has_standard_storage or ("FUEL" in names and standard > 1):
        return STANDARD
    return MUIO if muio > standard else STANDARD


def fuel_aliases(math: Math) -> dict[str, str]:
    """Return the math's name for the set of fuels, by the other name. Files of both variants have either."""
    return {"COMMODITY": "FUEL"} if "FUEL" in math.components else {"FUEL": "COMMODITY"}


def is_redundant(name: str, math: Math) -> bool:
    """Return whether data has no effect, or only repeats what other data says. `_REGION` is otoole's copy of REGION."""
    if name == "_REGION":
        return True
    return (name.startswith(PREPROCESSED) or name in NEVER_READ) and name not in math.components
