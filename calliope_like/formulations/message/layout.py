"""How ixmp lays a scenario out, in a workbook and as data frames. Shared by all that reads and writes them."""

from calliope_like.language.math import Component, Math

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


def scenario_items(math: Math) -> dict[str, Component]:
    """Return the index sets, sets and parameters that a scenario can give to this math."""
    index_sets = {name: item for name, item in math.dimensions.items() if math.root(name) == name}
    return {name: item for name, item in (index_sets | math.inputs).items() if name not in (UNITS, UNITS_DIM)}


def possible_headers(component: Component, math: Math) -> dict[str, tuple[str, ...]]:
    """Return the headers that each possible dimension of an input may stand under."""
    dims = math.dimensions if component.dims is None else component.dims
    headers: dict[str, tuple[str, ...]] = {dim: (COLUMN_OF[dim], dim) if dim in COLUMN_OF else (dim,) for dim in dims}
    if component.section == "sets" and len(headers) == 1:
        return {dim: (*names, component.name) for dim, names in headers.items()}
    return headers
