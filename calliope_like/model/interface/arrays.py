"""Between the arrays that users see and give, and tables. An array of entries is made only where it is read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from calliope_like.compiler.faults import label_text
from calliope_like.errors import BackendError, nearest
from calliope_like.language.math import Component, Math
from calliope_like.readers.casting import CastError, cast_labels, cast_values
from calliope_like.results.arrays import gathered
from calliope_like.results.attrs import described
from calliope_like.results.view import NUMBERS, SMALL, TableArray, dataset_of, table_behind
from calliope_like.tables import Array, Domain, Table, TableSet
from calliope_like.tables.table import present

Labels = Mapping[str, pd.Index]


class _Entries(BackendArray):
    """What `entry` makes of each cell's number, and NaN where there is no cell."""

    def __init__(self, name: str, domain: Domain, labels: Labels, entry: Callable[[int], object]) -> None:
        self.name, self.domain, self.labels, self.entry = name, domain, labels, entry
        self.shape, self.dtype = tuple(len(labels[dim]) for dim in domain.dims), np.dtype(object)

    def __deepcopy__(self, memo: Any) -> "_Entries":
        return self

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self.read)

    def read(self, key: tuple[Any, ...]) -> Array:
        numbered = Table(self.domain, np.arange(self.domain.count, dtype=float).reshape(self.domain.shape))
        cells = TableArray(TableSet(self.labels, {self.name: numbered}), self.name, NUMBERS).read(key)
        entries, found = np.full(cells.shape, np.nan, object), ~np.isnan(cells)
        entries[found] = np.fromiter(map(self.entry, cells[found].astype(int).tolist()), object)
        return entries


def absent(name: str, math: Math) -> xr.DataArray:
    """As in Calliope, a component that exists nowhere is one NaN."""
    return xr.DataArray(np.nan, name=name, attrs=described(name, math))


def entries(name: str, domain: Domain, labels: Labels, math: Math, entry: Callable[[int], object]) -> xr.DataArray:
    if not domain.count:
        return absent(name, math)
    source = _Entries(name, domain, labels, entry)
    data: Any = indexing.LazilyIndexedArray(source)
    if prod(source.shape) <= SMALL:  # so that its repr shows them
        data = source.read((slice(None),) * len(source.shape))
    variable = xr.Variable(domain.dims, data, described(name, math))
    return xr.DataArray(variable, {dim: xr.Variable(dim, labels[dim]) for dim in domain.dims}, name=name)


def numbers(name: str, table: Table, labels: Labels, math: Math) -> xr.DataArray:
    return dataset_of(TableSet(labels, {name: table}), math)[name] if table.domain.count else absent(name, math)


def _array(values: Any, labels: Labels) -> xr.DataArray:
    """A coordinate of one label stands for that label alone, if it is a dimension of the model."""
    if isinstance(values, pd.Series):
        if None in values.index.names:
            raise BackendError("the index of a Series must be named after its dimensions.")
        if values.index.has_duplicates:
            raise BackendError(f"the index `{values.index[values.index.duplicated()][0]}` is there twice.")
        values = values.to_xarray()
    elif not isinstance(values, xr.DataArray):
        if not np.isscalar(values):
            raise BackendError(
                f"give one value, an xarray.DataArray or a pandas.Series, not a {type(values).__name__}."
            )
        values = xr.DataArray(values)
    single = [dim for dim, coordinate in values.coords.items() if dim in labels and not coordinate.dims]
    array: xr.DataArray = values.expand_dims(single) if single else values
    return array


def _own_labels(array: xr.DataArray, dim: str, labels: Labels, math: Math) -> pd.Index:
    if dim not in labels:
        raise BackendError(f"`{dim}` is not a dimension.{nearest(dim, labels)}")
    if dim not in array.coords:
        if array.sizes[dim] != len(labels[dim]):
            raise BackendError(f"the dimension `{dim}` has no labels. Give it a coordinate.")
        return labels[dim]
    dtype = {"M": "datetime", "i": "integer", "f": "float"}.get(labels[dim].dtype.kind, "string")
    if not len(labels[dim]) and dim in math.dimensions:
        dtype = math.dimensions[dim].dtype
    own = cast_labels(array[dim].values, dtype).rename(dim)
    if own.has_duplicates:
        raise BackendError(f"the label `{label_text(own[own.duplicated()][0])}` of {dim} is there twice.")
    return own


def given(name: str, values: Any, labels: Labels, math: Math, kind: Component | None = None) -> tuple[Table, Labels]:
    """Return a user's values as a table of those not missing, of the type of `kind` or else as numbers.

    Also return `labels` with those of any dimension that had none.
    """
    labels = dict(labels)
    try:
        array = _array(values, labels)
        dims = tuple(map(str, array.dims))
        if (table := table_behind(array.variable)) is None or array.dtype == bool:
            cells = array.values.astype(object) if array.dtype.kind in "UT" else array.values
            table = gathered(cells, dims, np.asarray(present(cells)))
        table = table.rows()
        for dim in dims:
            own = _own_labels(array, dim, labels, math)
            if not len(labels[dim]):
                labels[dim] = own.sort_values() if math.dimensions[dim].is_ordered else own
            codes = labels[dim].get_indexer(own)
            if (unknown := codes[table.domain.codes(dim)] < 0).any():
                label = label_text(own[table.domain.codes(dim)[unknown][0]])
                hint = nearest(label, map(label_text, labels[dim][:10_000]))
                raise BackendError(f"`{label}` is not a label of {dim}.{hint}")
            table = table.recoded(dim, codes, len(labels[dim]))
        cast = cast_values(table.flat_values(), kind or Component(name, "parameters", {}))
    except CastError as error:
        raise BackendError(f"{name}: {error.cause.rstrip('.')}{'.' * (error.cause[-1] != '?')}") from None
    except BackendError as error:
        raise BackendError(f"{name}: {error}") from None
    return replace(table, values=cast[:, None], default=None), labels
