"""Shows sparse tables as an ordinary `xarray.Dataset` whose arrays are expanded only where they are read.

Like `interface.arrays` and `sweeps.opening`, it reaches into xarray's lazy indexing, as xarray's own file readers do.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from calliope_like.language.math import Math
from calliope_like.results.arrays import BLANKS, expanded, require_room_for, selected
from calliope_like.results.attrs import described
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


class TableArray(BackendArray):
    def __init__(self, tables: TableSet, name: str, look: DtypeAndFill) -> None:
        self.tables, self.name, self.look, self.dtype = tables, name, look, look.dtype
        self.dims = tables.dims_of(name)
        self.shape = tuple(len(tables.labels.get(dim, ())) for dim in self.dims)

    @property
    def table(self) -> Table:
        return self.tables.tables[self.name]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy for another process takes this table along, not the whole compiled model."""
        return TableArray, (TableSet(dict(self.tables.labels), {self.name: self.table}), self.name, self.look)

    def __deepcopy__(self, memo: Any) -> "TableArray":
        return self

    def positions(self, key: tuple[Any, ...]) -> dict[str, Array]:
        return {
            dim: np.atleast_1d(np.arange(size)[part])
            for dim, size, part in zip(self.dims, self.shape, key, strict=True)
        }

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self.read)

    def read(self, key: tuple[Any, ...]) -> Array:
        wanted = self.positions(key)
        shape = [len(positions) for positions in wanted.values()]
        require_room_for(self.name, self.dims, shape)
        if not self.table.domain.count:
            array = np.full(shape, self.look.blank, self.dtype)
        else:
            distinct = {dim: np.unique(positions) for dim, positions in wanted.items()}
            part = selected(self.table, distinct)
            array = expanded(Table(part.domain.keep(self.dims), part.values), self.dtype, self.look.blank)
            for axis, dim in enumerate(self.dims):
                if not np.array_equal(distinct[dim], wanted[dim]):
                    array = array.take(np.searchsorted(distinct[dim], wanted[dim]), axis)
        return array.reshape([size for size, part in zip(shape, key, strict=True) if not np.isscalar(part)])


class _ExpandedOnTouch(indexing.MemoryCachedArray):
    """Holds a small array, which is worked out when anything but its shape or dtype is first asked for."""

    __slots__ = ("_held", "_source")

    def __init__(self, source: Any) -> None:
        self._source = source if isinstance(source, TableArray) else None
        if self._source is None:  # xarray wraps each selection in the class that it was made from
            super().__init__(source)  # type: ignore[no-untyped-call]

    @property
    def array(self) -> Any:
        if self._source is not None:
            cells = self._source.read((slice(None),) * len(self._source.shape))
            self.array = indexing.NumpyIndexingAdapter(cells)  # type: ignore[no-untyped-call]
        return self._held

    @array.setter
    def array(self, value: Any) -> None:
        self._source, self._held = None, value

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple((self._held if self._source is None else self._source).shape)

    @property
    def dtype(self) -> Any:
        return (self._held if self._source is None else self._source).dtype


def dataset_of(tables: TableSet, math: Math, looks: Mapping[str, DtypeAndFill] | None = None) -> xr.Dataset:
    """Return results, or inputs with their `looks`. Inputs have every dimension that has labels."""
    arrays = {name: TableArray(tables, name, looks[name] if looks else NUMBERS) for name in tables.tables}
    used = {dim for array in arrays.values() for dim in array.dims}
    variables = {
        name: xr.Variable(
            array.dims,
            indexing.MemoryCachedArray(indexing.CopyOnWriteArray(indexing.LazilyIndexedArray(array))),  # type: ignore[arg-type, no-untyped-call]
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
            dataset.variables[name].data = _ExpandedOnTouch(array)
    return dataset


def inputs_dataset(inputs: TableSet, math: Math) -> xr.Dataset:
    return dataset_of(inputs, math, {name: look_of(name, table, math) for name, table in inputs.tables.items()})


def table_behind(variable: xr.Variable) -> Table | None:
    """Return the table of an array that was at most renamed or selected from; None once it has been expanded."""
    data: Any = variable._data
    if isinstance(data, _ExpandedOnTouch) and data._source is not None:
        data = indexing.LazilyIndexedArray(data._source)
    while isinstance(data, indexing.MemoryCachedArray | indexing.CopyOnWriteArray):
        data = data.array
    if not isinstance(data, indexing.LazilyIndexedArray) or not isinstance(source := data.array, TableArray):
        return None
    positions = source.positions(data.key.tuple)
    if any(len(np.unique(kept)) < len(kept) for kept in positions.values()):
        return None
    names = iter(map(str, variable.dims))
    targets: dict[str, str | int] = {
        dim: 0 if np.isscalar(part) else next(names) for dim, part in zip(source.dims, data.key.tuple, strict=True)
    }
    table = selected(source.table, positions)
    return table if all(dim == target for dim, target in targets.items()) else table.renamed(targets)
