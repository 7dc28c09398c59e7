"""Turns a Dataset that a user made or changed back into sparse tables. Called by `Model` before it uses its inputs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.errors import Faults, ModelError, nearest, warn
from calliope_like.language.math import Math
from calliope_like.readers.casting import CastError, cast_labels, cast_values
from calliope_like.results.arrays import expanded, gathered
from calliope_like.results.view import DtypeAndFill, boolean_look, look_of, table_behind
from calliope_like.tables import Array, Table, TableSet
from calliope_like.tables.table import present


def require_dataset(dataset: object) -> xr.Dataset:
    if not isinstance(dataset, xr.Dataset):
        raise ModelError(f"An xarray.Dataset is needed here, not a {type(dataset).__name__}.")
    return dataset


def _own_labels(dataset: xr.Dataset, dim: str, before: TableSet, math: Math) -> pd.Index:
    if dim not in dataset.coords:
        if dim in before.labels and len(before.labels[dim]) == dataset.sizes[dim]:
            return before.labels[dim]
        raise ModelError(f"the dimension `{dim}` has no labels. Give it a coordinate.{nearest(dim, before.labels)}")
    given = np.atleast_1d(dataset.coords[dim].values)
    if dim in before.labels and before.labels[dim].equals(pd.Index(given)):
        return before.labels[dim]
    usual = {"M": "datetime", "i": "integer", "u": "integer", "f": "float"}.get(given.dtype.kind, "string")
    try:
        dtype = math.dimensions[dim].dtype if dim in math.dimensions else "auto"
        labels = cast_labels(given, usual if dtype == "auto" else dtype).rename(dim)
    except CastError as error:
        raise ModelError(f"{dim}: {error.cause}.") from None
    if labels.has_duplicates:
        raise ModelError(f"{dim}: the label `{labels[labels.duplicated()][0]}` is there twice.")
    return labels


def _labels(dataset: xr.Dataset, before: TableSet, math: Math) -> dict[str, pd.Index]:
    """The labels along which the arrays lie. A dimension selected down to one label counts too."""
    require_dataset(dataset)
    single = [dim for dim in before.labels if dim in dataset.coords and not dataset.coords[dim].dims]
    return {str(dim): _own_labels(dataset, str(dim), before, math) for dim in (*dataset.sizes, *single)}


def _given_booleans(name: str, array: Array, earlier: Table | None, default: object, math: Math) -> Array:
    """A full boolean array cannot say "absent", so an entry counts as given if it was, or differs from the default."""
    kept: Array = array != boolean_look(name, default, math).blank
    return kept if earlier is None else kept | expanded(earlier.map(np.ones_like), bool, False)


def _shows(variable: xr.Variable, table: Table, look: DtypeAndFill) -> bool:
    return xr.DataArray(variable).equals(xr.DataArray(expanded(table, look.dtype, look.blank), dims=table.dims))


def _input(name: str, variable: xr.Variable, labels: dict[str, pd.Index], before: TableSet, math: Math) -> Table:
    declared, earlier = math.components.get(name), before.tables.get(name)
    default, dims = None if earlier is None else earlier.default, tuple(map(str, variable.dims))
    is_new = earlier is None and bool(before.labels)  # added to a model's inputs, not one of those it starts with
    if is_new and declared is None and name not in math.inactive:
        warn(f"inputs: the math does not declare `{name}`, so it has no effect.{nearest(name, math.inputs)}")
    elif is_new and declared is not None and not declared.is_input:
        warn(f"inputs: `{name}` is one of this math's {declared.section}, so data for it has no effect.")
    declared = declared if declared and declared.is_input else None
    if declared and declared.dims is not None and (extra := [dim for dim in dims if dim not in declared.dims]):
        raise ModelError(f"`{name}` is over [{', '.join(declared.dims)}], not `{extra[0]}`.")
    if (table := table_behind(variable)) is None:
        array = np.asarray(variable.values)
        if earlier and (earlier.dims != dims or not all(labels[dim].equals(before.labels[dim]) for dim in dims)):
            earlier = None
        if earlier and _shows(variable, earlier, look_of(name, earlier, math)):
            return earlier
        array = array.astype(object) if array.dtype.kind in "UT" else array
        is_boolean = array.dtype == bool and (declared is None or declared.dtype == "bool")
        kept = _given_booleans(name, array, earlier, default, math) if is_boolean else present(array)
        table = gathered(array, dims, np.asarray(kept))
    elif table is earlier:
        return table
    table = table.rows()
    try:
        return replace(table, values=cast_values(table.flat_values(), declared)[:, None], default=default)
    except CastError as error:
        raise ModelError(f"{name}: {error.cause.rstrip('.')}{'.' * (error.cause[-1] != '?')}") from None


def edited_inputs(dataset: xr.Dataset, before: TableSet, math: Math) -> TableSet:
    """Return the inputs that `dataset` holds. Those equal to their namesake in `before` stay the very same table."""
    faults, tables = Faults(), {}
    with faults.caught():
        own = _labels(dataset, before, math)
        for name, array in dataset.data_vars.items():
            with faults.caught():
                tables[str(name)] = _input(str(name), array.variable, own, before, math)
    if faults.messages:
        raise ModelError(*(f"inputs: {message}" for message in faults.messages))
    none = {dim: cast_labels(np.zeros(0, object), item.dtype).rename(dim) for dim, item in math.dimensions.items()}
    inputs = TableSet({**none, **before.labels, **own}, tables)
    ordered = {dim for dim, item in math.dimensions.items() if item.is_ordered}
    for dim, labels in inputs.labels.items():
        shared = inputs.labels[math.root(dim)]
        wanted = shared.sort_values() if dim in ordered and shared.dtype != object else shared
        if not labels.equals(wanted):
            inputs = inputs.relabelled(dim, wanted.rename(dim))
    full = {
        name: table.repeated(declared.dims, inputs.sizes)
        for name, table in inputs.tables.items()
        if (declared := math.inputs.get(name)) and declared.dims is not None and declared.dims != table.dims
    }
    return TableSet(inputs.labels, {**inputs.tables, **full})


def results_in(dataset: xr.Dataset) -> TableSet:
    """Return the results that `dataset` holds."""
    labels, tables = {}, {}
    for dim in require_dataset(dataset).sizes:
        given = np.asarray(dataset[dim].values)
        labels[str(dim)] = pd.Index(given, object if given.dtype.kind in "OUT" else None, name=dim, tupleize_cols=False)
    for name, array in dataset.data_vars.items():
        if (table := table_behind(array.variable)) is None:
            values = np.asarray(array.values)
            values = values.astype(
                float if values.dtype.kind in "biuf" else None if values.dtype.kind == "M" else object
            )
            table = gathered(values, tuple(map(str, array.dims)), np.asarray(present(values)))
        tables[str(name)] = table
    return TableSet(labels, tables)
