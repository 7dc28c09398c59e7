"""How ixmp lays a scenario out in a workbook. Shared by `reader` and `workbook`."""

INDEX_SHEET = "ix_type_mapping"
LONGEST_SHEET_NAME = 31

# Columns that the math calls by another name, because the name is also that of a set.
COLUMN_OF = {"storage_technology": "storage_tec"}
# One-column sets that are headed by their own name and not by that of the set they are drawn from.
SELF_HEADED = frozenset({"level_storage", "storage_tec", "time_relative"})

# Units are kept as inputs: each parameter's commonest in one lookup, and any others row by row.
UNITS, UNITS_DIM, UNIT_SUFFIX = "parameter_unit", "parameter", "_unit"


def sheet_name(item: str, number: int) -> str:
    """Return the name of an item's first, second, ... sheet."""
    suffix = f"({number})" if number > 1 else ""
    return item[: LONGEST_SHEET_NAME - len(suffix)] + suffix
