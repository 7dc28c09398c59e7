"""Converts between tables and the arrays that users get from `Model.backend` and give to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.compiler.faults import label_text
from calliope_like.errors import BackendError, nearest
from calliope_like.language.math import Component, Math
from calliope_like.readers.casting import CastError, cast_labels, cast_values
from calliope_like.results.arrays import gathered
from calliope_like.results.attrs import described
from calliope_like.results.lazy import LazyArray
from calliope_like.results.variables import make_variable
from calliope_like.results.view import NUMBERS, SMALL, TableArray, dataset_of, table_behind
from calliope_like.tables import Array, Domain, Table, TableSet
from calliope_like.tables.table import present

Labels = Mapping[str, pd.Index]
EntryMaker = Callable[[int], object]  # makes the entry of the cell with this number, counted row by row
DTYPE_OF_NUMPY_KIND = {"M": "datetime", "i": "integer", "f": "float"}


class _EntryArray(LazyArray):
    """An object for each cell of a domain, made only when it is read, and NaN where there is no cell."""

    def __init__(self, name: str, domain: Domain, labels: Labels, make_entry: EntryMaker) -> None:
        super().__init__(name, domain.dims, [len(labels[dim]) for dim in domain.dims], np.dtype(object))
        self.domain = domain
        self.labels = labels
        self.make_entry = make_entry

    def read_block(self, positions: Sequence[Array]) -> Array:
        """Look up the number of each cell at `positions`, and make its entry."""
        numbering = Table(self.domain, np.arange(self.domain.count, dtype=float).reshape(self.domain.shape))
        tables = TableSet(self.labels, {self.name: numbering})
        cells = TableArray(tables, self.name, NUMBERS).read_block(positions)
        exists = ~np.isnan(cells)
        entries = np.full(cells.shape, np.nan, object)
        entries[exists] = np.fromiter(map(self.make_entry, cells[exists].astype(int).tolist()), object)
        return entries


def make_absent_array(name: str, math: Math) -> xr.DataArray:
    """Return the array of a component that exists nowhere. As in Calliope, that is one NaN."""
    return xr.DataArray(np.nan, name=name, attrs=described(name, math))


def make_entry_array(name: str, domain: Domain, labels: Labels, math: Math, make_entry: EntryMaker) -> xr.DataArray:
    """Return an array with an object for each cell of `domain`. Unless it is small, they are made as they are read."""
    if not domain.count:
        return make_absent_array(name, math)
    entries = _EntryArray(name, domain, labels, make_entry)
    variable = make_variable(entries, domain.dims, described(name, math), keep_values=False)
    if prod(entries.shape) <= SMALL:  # read at once, so that its repr shows the entries
        variable = variable.load()
    return xr.DataArray(variable, {dim: xr.Variable(dim, labels[dim]) for dim in domain.dims}, name=name)


def make_number_array(name: str, table: Table, labels: Labels, math: Math) -> xr.DataArray:
    """Return a table of numbers as a lazy array."""
    if not table.domain.count:
        return make_absent_array(name, math)
    return dataset_of(TableSet(labels, {name: table}), math)[name]


def name_dtype(dtype: Any) -> str:
    """Return the math's name for a NumPy dtype of labels."""
    return DTYPE_OF_NUMPY_KIND.get(dtype.kind, "string")


def _convert_to_data_array(values: Any) -> xr.DataArray:
    """Return one value, a Series or a DataArray as a DataArray, or raise a `BackendError`."""
    if isinstance(values, xr.DataArray):
        return values
    if isinstance(values, pd.Series):
        if None in values.index.names:
            raise BackendError("the index of a Series must be named after its dimensions.")
        if values.index.has_duplicates:
            raise BackendError(f"the index `{values.index[values.index.duplicated()][0]}` is there twice.")
        array: xr.DataArray = values.to_xarray()
        return array
    if not np.isscalar(values):
        raise BackendError(f"give one value, an xarray.DataArray or a pandas.Series, not a {type(values).__name__}.")
    return xr.DataArray(values)


def _expand_scalar_coordinates(array: xr.DataArray, labels: Labels) -> xr.DataArray:
    """Make a dimension of each scalar coordinate that is one in the model, so that it stands for that label alone."""
    scalar_dims = [dim for dim, coordinate in array.coords.items() if dim in labels and not coordinate.dims]
    return array.expand_dims(scalar_dims) if scalar_dims else array


def _convert_to_table(array: xr.DataArray) -> Table:
    """Return the values that are not missing, coded by their positions in the array. A lazy array stays sparse."""
    table = table_behind(array.variable)
    if table is None or array.dtype == bool:
        cells = array.values.astype(object) if array.dtype.kind in "UT" else array.values
        table = gathered(cells, tuple(map(str, array.dims)), np.asarray(present(cells)))
    return table.rows()


def _read_array_labels(array: xr.DataArray, dim: str, labels: Labels, math: Math) -> pd.Index:
    """Return the array's labels along `dim`, of the type that the model's have, or raise a `BackendError`."""
    if dim not in labels:
        raise BackendError(f"`{dim}` is not a dimension.{nearest(dim, labels)}")
    if dim not in array.coords:
        if array.sizes[dim] != len(labels[dim]):
            raise BackendError(f"the dimension `{dim}` has no labels. Give it a coordinate.")
        return labels[dim]
    dtype = name_dtype(labels[dim].dtype)
    if not len(labels[dim]) and dim in math.dimensions:
        dtype = math.dimensions[dim].dtype
    array_labels = cast_labels(array[dim].values, dtype).rename(dim)
    if array_labels.has_duplicates:
        repeated = array_labels[array_labels.duplicated()][0]
        raise BackendError(f"the label `{label_text(repeated)}` of {dim} is there twice.")
    return array_labels


def _recode_dimension(table: Table, dim: str, array_labels: pd.Index, model_labels: pd.Index) -> Table:
    """Change a table's codes from the array's labels to the model's. A value at an unknown label is an error."""
    new_codes = model_labels.get_indexer(array_labels)
    used_codes = table.domain.codes(dim)
    unknown_codes = used_codes[new_codes[used_codes] < 0]
    if len(unknown_codes):
        label = label_text(array_labels[unknown_codes[0]])
        hint = nearest(label, map(label_text, model_labels[:10_000]))
        raise BackendError(f"`{label}` is not a label of {dim}.{hint}")
    return table.recoded(dim, new_codes, len(model_labels))


def read_user_values(
    name: str, values: Any, labels: Labels, math: Math, cast_as: Component | None = None
) -> tuple[Table, Labels]:
    """Return a user's values as a table of those not missing, of the type of `cast_as` or else as numbers.

    Also return `labels`, in which any dimension that had none now has those of the values.
    """
    labels = dict(labels)
    try:
        array = _expand_scalar_coordinates(_convert_to_data_array(values), labels)
        table = _convert_to_table(array)
        for dim in map(str, array.dims):
            array_labels = _read_array_labels(array, dim, labels, math)
            if not len(labels[dim]):
                labels[dim] = array_labels.sort_values() if math.dimensions[dim].is_ordered else array_labels
            table = _recode_dimension(table, dim, array_labels, labels[dim])
        cast = cast_values(table.flat_values(), cast_as or Component(name, "parameters", {}))
    except CastError as error:
        full_stop = "" if error.cause.endswith("?") else "."
        raise BackendError(f"{name}: {error.cause.rstrip('.')}{full_stop}") from None
    except BackendError as error:
        raise BackendError(f"{name}: {error}") from None
    return replace(table, values=cast[:, None], default=None), labels
