"""Shows sparse tables as an ordinary `xarray.Dataset` whose arrays are expanded only where they are read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from calliope_like.language.math import Math
from calliope_like.results.arrays import BLANKS, expanded, selected
from calliope_like.results.attrs import described
from calliope_like.results.lazy import ExpandedOnTouch, LazyArray, find_unread_source
from calliope_like.tables import Array, Table, TableSet

# An array up to this size is expanded whole when it is first touched, so that its repr shows values.
SMALL = 20_000


@dataclass(frozen=True, slots=True)
class DtypeAndFill:
    """The dtype of an array, and what it holds where its table has no value."""

    dtype: np.dtype[Any]
    blank: Any


NUMBERS = DtypeAndFill(np.dtype(float), np.nan)


def boolean_look(name: str, stated_default: Any, math: Math) -> DtypeAndFill:
    """A boolean input shows its default where it is absent. One that is derived there shows 1, 0 or NaN."""
    declared = math.components.get(name)
    if stated_default is None and declared and declared.is_derived:
        return NUMBERS
    return DtypeAndFill(
        np.dtype(bool), bool(declared and declared.default if stated_default is None else stated_default)
    )


def look_of(name: str, table: Table, math: Math) -> DtypeAndFill:
    dtype = table.values.dtype
    return (
        boolean_look(name, table.default, math)
        if dtype.kind == "b"
        else DtypeAndFill(dtype, BLANKS.get(dtype.kind, np.nan))
    )


class TableArray(LazyArray):
    """The table `name` of a set of tables, as a full array over its dimensions."""

    def __init__(self, tables: TableSet, name: str, look: DtypeAndFill) -> None:
        dims = tables.dims_of(name)
        super().__init__(name, dims, [len(tables.labels.get(dim, ())) for dim in dims], look.dtype)
        self.tables = tables
        self.look = look

    @property
    def table(self) -> Table:
        """The table. A lazy result is computed when this is first read."""
        return self.tables.tables[self.name]

    def __reduce__(self) -> tuple[Any, ...]:
        """Send only this table to another process, not the whole compiled model."""
        return TableArray, (TableSet(dict(self.tables.labels), {self.name: self.table}), self.name, self.look)

    def read_block(self, positions: Sequence[Array]) -> Array:
        """Expand the part of the table that lies at `positions`."""
        if not self.table.domain.count:
            return np.full([len(along_axis) for along_axis in positions], self.look.blank, self.dtype)
        # A table holds each label once, so repeats and the order asked for are restored on the expanded array.
        wanted = dict(zip(self.dims, positions, strict=True))
        distinct = {dim: np.unique(wanted[dim]) for dim in self.dims}
        part = selected(self.table, distinct)
        array = expanded(Table(part.domain.keep(self.dims), part.values), self.dtype, self.look.blank)
        for axis, dim in enumerate(self.dims):
            if not np.array_equal(distinct[dim], wanted[dim]):
                array = array.take(np.searchsorted(distinct[dim], wanted[dim]), axis)
        return array


def dataset_of(tables: TableSet, math: Math, looks: Mapping[str, DtypeAndFill] | None = None) -> xr.Dataset:
    """Return results, or inputs with their `looks`. Inputs have every dimension that has labels."""
    arrays = {name: TableArray(tables, name, looks[name] if looks else NUMBERS) for name in tables.tables}
    used = {dim for array in arrays.values() for dim in array.dims}
    variables = {
        name: xr.Variable(
            array.dims,
            array.as_variable_data(),
            described(name, math, None if looks is None else array.table),
        )
        for name, array in arrays.items()
    }
    coordinates = {
        dim: xr.Variable(dim, labels, described(dim, math))
        for dim, labels in tables.labels.items()
        if dim in used or (looks is not None and len(labels))
    }
    dataset = xr.Dataset(variables, coordinates)
    for name, array in arrays.items():
        if prod(array.shape) <= SMALL:
            dataset.variables[name].data = ExpandedOnTouch(array)
    return dataset


def inputs_dataset(inputs: TableSet, math: Math) -> xr.Dataset:
    return dataset_of(inputs, math, {name: look_of(name, table, math) for name, table in inputs.tables.items()})


def table_behind(variable: xr.Variable) -> Table | None:
    """Return the table of an array that was at most renamed or selected from; None once it has been expanded."""
    unread = find_unread_source(variable)
    if unread is None:
        return None
    source, key = unread
    if not isinstance(source, TableArray):
        return None
    positions = dict(zip(source.dims, source.find_positions(key), strict=True))
    if any(len(np.unique(kept)) < len(kept) for kept in positions.values()):
        return None
    names = iter(map(str, variable.dims))
    targets: dict[str, str | int] = {
        dim: 0 if np.isscalar(part) else next(names) for dim, part in zip(source.dims, key, strict=True)
    }
    table = selected(source.table, positions)
    return table if all(dim == target for dim, target in targets.items()) else table.renamed(targets)
