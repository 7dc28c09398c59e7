"""Shows sparse tables as an ordinary `xarray.Dataset` whose arrays are expanded only where they are read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from calliope_like.compiler.solved import LazyResults
from calliope_like.language.math import Math
from calliope_like.results.arrays import BLANKS, expand_table, select_labels
from calliope_like.results.attrs import described
from calliope_like.results.lazy import LazyArray
from calliope_like.results.variables import expand_on_touch, find_unread_source, make_variable
from calliope_like.tables import Array, Table, TableSet

# An array up to this size is expanded whole when it is first touched, so that its repr shows values.
SMALL = 20_000


@dataclass(frozen=True, slots=True)
class DtypeAndFill:
    """The dtype of an array, and what it holds where its table has no value."""

    dtype: np.dtype[Any]
    blank: Any


NUMBERS = DtypeAndFill(np.dtype(float), np.nan)


def choose_boolean_fill(name: str, stated_default: Any, math: Math) -> DtypeAndFill:
    """Return how to show a boolean input, which holds its default where it is absent.

    `stated_default` is the default that the data gives, if any. Without one, an input that the math derives where it is
    absent is shown as 1, 0 or NaN.
    """
    if stated_default is not None:
        return DtypeAndFill(np.dtype(bool), bool(stated_default))
    declared = math.components.get(name)
    if declared is None:
        return DtypeAndFill(np.dtype(bool), False)
    if declared.is_derived:
        return NUMBERS
    return DtypeAndFill(np.dtype(bool), bool(declared.default))


def look_of(name: str, table: Table, math: Math) -> DtypeAndFill:
    """Return the dtype of an input's array, and what it holds where `table` has no value."""
    dtype = table.values.dtype
    if dtype.kind == "b":
        return choose_boolean_fill(name, table.default, math)
    return DtypeAndFill(dtype, BLANKS.get(dtype.kind, np.nan))


def _look_of_result(results: TableSet, name: str) -> DtypeAndFill:
    """Return how to show a result. Those of a solve are numbers, but a user may add text, booleans and times."""
    if isinstance(results.tables, LazyResults):
        return NUMBERS
    dtype = results.tables[name].values.dtype
    if dtype.kind == "b":
        return DtypeAndFill(dtype, False)
    if dtype.kind in BLANKS:
        return DtypeAndFill(dtype, BLANKS[dtype.kind])
    return NUMBERS


class TableArray(LazyArray):
    """The table `name` of a set of tables, as a full array over its dimensions."""

    def __init__(self, tables: TableSet, name: str, fill: DtypeAndFill) -> None:
        dims = tables.dims_of(name)
        super().__init__(name, dims, [len(tables.labels.get(dim, ())) for dim in dims], fill.dtype)
        self.tables = tables
        self.fill = fill

    @property
    def table(self) -> Table:
        """The table. A lazy result is computed when this is first read."""
        return self.tables.tables[self.name]

    def __reduce__(self) -> tuple[Any, ...]:
        """Send only this table to another process, not the whole compiled model."""
        return TableArray, (TableSet(dict(self.tables.labels), {self.name: self.table}), self.name, self.fill)

    def read_block(self, positions: Sequence[Array]) -> Array:
        """Expand the part of the table that lies at `positions`."""
        if not self.table.domain.count:
            return np.full([len(along_axis) for along_axis in positions], self.fill.blank, self.dtype)
        # A table holds each label once, so repeats and the order asked for are restored on the expanded array.
        wanted = dict(zip(self.dims, positions, strict=True))
        distinct = {dim: np.unique(wanted[dim]) for dim in self.dims}
        part = select_labels(self.table, distinct)
        array = expand_table(Table(part.domain.keep(self.dims), part.values), self.dtype, self.fill.blank)
        for axis, dim in enumerate(self.dims):
            if not np.array_equal(distinct[dim], wanted[dim]):
                array = array.take(np.searchsorted(distinct[dim], wanted[dim]), axis)
        return array


def dataset_of(tables: TableSet, math: Math, looks: Mapping[str, DtypeAndFill] | None = None) -> xr.Dataset:
    """Return `tables` as a lazy Dataset.

    For inputs, `looks` says how to show each one, and the Dataset has every dimension that has labels. Without `looks`
    the tables are results, and it has only the dimensions that they use.
    """
    are_inputs = looks is not None
    arrays = {
        name: TableArray(tables, name, looks[name] if looks else _look_of_result(tables, name))
        for name in tables.tables
    }
    variables = {}
    for name, array in arrays.items():
        attrs = described(name, math, array.table if are_inputs else None)  # the table of a result may be costly
        variables[name] = make_variable(array, array.dims, attrs)
    used_dims = {dim for array in arrays.values() for dim in array.dims}
    coordinates = {
        dim: xr.Variable(dim, labels, described(dim, math))
        for dim, labels in tables.labels.items()
        if dim in used_dims or (are_inputs and len(labels))
    }
    dataset = xr.Dataset(variables, coordinates)
    for name, array in arrays.items():
        if prod(array.shape) <= SMALL:
            expand_on_touch(dataset.variables[name])
    return dataset


def inputs_dataset(inputs: TableSet, math: Math) -> xr.Dataset:
    """Return a model's inputs as a lazy Dataset."""
    return dataset_of(inputs, math, {name: look_of(name, table, math) for name, table in inputs.tables.items()})


def table_behind(variable: xr.Variable) -> Table | None:
    """Return the sparse table behind a variable that was at most renamed or selected from.

    Return None if its values have been read, since they may then have been changed, or if a label was selected twice.
    """
    unread = find_unread_source(variable)
    if unread is None:
        return None
    source, key = unread
    if not isinstance(source, TableArray):
        return None
    positions = dict(zip(source.dims, source.find_positions(key), strict=True))
    if any(len(np.unique(kept)) < len(kept) for kept in positions.values()):
        return None
    table = select_labels(source.table, positions)
    # Each dimension of the table either has a name in the variable, or was dropped by selecting one label.
    new_names = iter(variable.dims)
    targets: dict[str, str | int] = {}
    for dim, part in zip(source.dims, key, strict=True):
        targets[dim] = 0 if np.isscalar(part) else str(next(new_names))
    if all(dim == target for dim, target in targets.items()):
        return table
    return table.renamed(targets)
