"""Between sparse tables and full NumPy arrays. Used by the xarray view, and a part at a time by the file writers."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from calliope_like.errors import ModelError
from calliope_like.tables import Array, Table
from calliope_like.tables.memory import machine_memory
from calliope_like.tables.table import present

# What an array holds where its table has no value, by the kind of its dtype. A boolean holds its default.
BLANKS: dict[str, Any] = {"f": np.nan, "O": np.nan, "M": np.datetime64("NaT", "ns"), "m": np.timedelta64("NaT", "ns")}


def shape_of(table: Table) -> tuple[int, ...]:
    """Return the shape of the table's full array."""
    return tuple(table.domain.sizes[dim] for dim in table.dims)


def empty_table(dims: Sequence[str], sizes: Mapping[str, int]) -> Table:
    """Return a table over `dims` that has no rows."""
    nothing = np.zeros(0)
    return Table.from_codes(dict.fromkeys(dims, nothing), {dim: sizes.get(dim, 0) for dim in dims}, nothing)


def select_labels(table: Table, positions: Mapping[str, Array]) -> Table:
    """Keep only the labels at `positions` along each dimension, in that order. No position may repeat."""
    for dim, kept in positions.items():
        size = table.domain.sizes[dim]
        if len(kept) != size or (kept != np.arange(size)).any():
            codes = np.full(size, -1)
            codes[kept] = np.arange(len(kept))
            table = table.recoded(dim, codes, len(kept))
    return table


def require_room_for(name: str, dims: Sequence[str], shape: Sequence[int]) -> None:
    """Refuse a full array that would leave no room for even one result of arithmetic on it."""
    cells = math.prod(shape)
    if 8 * cells > machine_memory() / 2:
        raise ModelError(
            f"`{name}` over all of [{', '.join(dims)}] has {cells:,} entries, which would need "
            f"{8 * cells / 2**30:,.1f} GB. Select a part of it with `.sel`, or get just the entries that have a value "
            f"from `Model.table({name!r})`."
        )


def expand_table(table: Table, dtype: Any, blank: Any) -> Array:
    """Return the full array of a table, with `blank` where a value is missing."""
    array = np.full(shape_of(table), blank, dtype)
    if not table.domain.count:
        return array
    values = table.values
    if values.dtype == object:
        values = np.where(present(values), values, blank)
    array[tuple(table.domain.columns.values())] = values if table.dims else values[0, 0]
    return array


def gathered(array: Array, dims: Sequence[str], kept: Array, default: Any = None) -> Table:
    """Return the table of the entries of a full array at which `kept` holds."""
    codes = dict(zip(dims, np.nonzero(kept), strict=True)) if dims else {}
    return Table.from_codes(codes, dict(zip(dims, array.shape, strict=True)), array[kept], default)
