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
PREPROCESSED = ("MODExTECHNOLOGYper", "MODEperTECHNOLOGY", "INPUTx")


def best_fitting_variant(names: Iterable[str]) -> str | None:
    """Return the format that fits most of the names of a file's sets and parameters, or None if neither does."""
    names = set(names)
    if len(names & SETS) < 2:
        return None
    standard = sum(name.startswith(STANDARD_ONLY) for name in names)
    muio = sum(name.startswith(MUIO_ONLY) for name in names)
    return MUIO if muio > standard else STANDARD


def fuel_aliases(math: Math) -> dict[str, str]:
    """Return the math's name for the set of fuels, by the other name. Files of both variants have either."""
    return {"COMMODITY": "FUEL"} if "FUEL" in math.components else {"FUEL": "COMMODITY"}


def is_redundant(name: str, math: Math) -> bool:
    """Return whether a set only repeats what other data says. `_REGION` is otoole's copy of REGION."""
    return name == "_REGION" or (name.startswith(PREPROCESSED) and name not in math.components)
