"""Turns a Dataset that a user made or changed back into sparse tables. Called by `Model` before it uses its inputs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.errors import Faults, ModelError, nearest, warn
from calliope_like.language.math import Component, Math
from calliope_like.readers.casting import CastError, cast_labels, cast_values
from calliope_like.results.arrays import expand_table, gathered
from calliope_like.results.view import DtypeAndFill, choose_boolean_fill, look_of, table_behind
from calliope_like.tables import Table, TableSet
from calliope_like.tables.table import present

# The type that a dimension's labels get by the kind of their dtype, where the math leaves it open. Others are text.
LABEL_TYPES = {"M": "datetime", "i": "integer", "u": "integer", "f": "float"}


def require_dataset(dataset: object) -> xr.Dataset:
    """Return `dataset`, or raise a `ModelError` if it is not an `xarray.Dataset`."""
    if not isinstance(dataset, xr.Dataset):
        raise ModelError(f"An xarray.Dataset is needed here, not a {type(dataset).__name__}.")
    return dataset


def _read_dimension(dataset: xr.Dataset, dim: str, before: TableSet, math: Math) -> pd.Index:
    """Return the labels of `dim` in `dataset`, in the type that the math wants.

    A dimension without a coordinate keeps its labels from `before`, if it is still as long.
    """
    if dim not in dataset.coords:
        if dim in before.labels and len(before.labels[dim]) == dataset.sizes[dim]:
            return before.labels[dim]
        raise ModelError(f"the dimension `{dim}` has no labels. Give it a coordinate.{nearest(dim, before.labels)}")
    given = np.atleast_1d(dataset.coords[dim].values)
    if dim in before.labels and before.labels[dim].equals(pd.Index(given)):
        return before.labels[dim]
    dtype = math.dimensions[dim].dtype if dim in math.dimensions else "auto"
    if dtype == "auto":
        dtype = LABEL_TYPES.get(given.dtype.kind, "string")
    try:
        labels = cast_labels(given, dtype).rename(dim)
    except CastError as error:
        raise ModelError(f"{dim}: {error.cause}.") from None
    if labels.has_duplicates:
        raise ModelError(f"{dim}: the label `{labels[labels.duplicated()][0]}` is there twice.")
    return labels


def _read_all_dimensions(dataset: xr.Dataset, before: TableSet, math: Math) -> dict[str, pd.Index]:
    """Return the labels along which the arrays lie. A dimension that was selected down to one label counts too."""
    require_dataset(dataset)
    scalar_dims = [dim for dim in before.labels if dim in dataset.coords and not dataset.coords[dim].dims]
    return {str(dim): _read_dimension(dataset, str(dim), before, math) for dim in (*dataset.sizes, *scalar_dims)}


def _warn_if_unused(name: str, math: Math) -> None:
    """Warn if the math has no input `name`, so that data for it would have no effect."""
    declared = math.components.get(name)
    if declared is None:
        if name not in math.inactive:
            warn(
                f"inputs: the math does not declare `{name}`, so it has no effect.{nearest(name, math.inputs)}",
                name="unknown_input",
            )
    elif not declared.is_input:
        warn(
            f"inputs: `{name}` is one of this math's {declared.section}, so data for it has no effect.",
            name="unknown_input",
        )


def _check_declared_dims(declared: Component, dims: tuple[str, ...]) -> None:
    if declared.dims is None:
        return
    for dim in dims:
        if dim not in declared.dims:
            raise ModelError(f"`{declared.name}` is over [{', '.join(declared.dims)}], not `{dim}`.")


def _is_unchanged(variable: xr.Variable, table: Table, fill: DtypeAndFill) -> bool:
    """Return whether `variable` holds just what the full array of `table` does."""
    original = xr.DataArray(expand_table(table, fill.dtype, fill.blank), dims=table.dims)
    return xr.DataArray(variable).equals(original)


def _gather_input(name: str, variable: xr.Variable, labels: dict[str, pd.Index], before: TableSet, math: Math) -> Table:
    """Return the entries of a full array that count as given. If none has changed, that is the table from `before`."""
    array = np.asarray(variable.values)
    dims = tuple(map(str, variable.dims))
    earlier = before.tables.get(name)
    default = None if earlier is None else earlier.default
    if earlier is not None:
        has_same_axes = earlier.dims == dims and all(labels[dim].equals(before.labels[dim]) for dim in dims)
        if not has_same_axes:
            earlier = None
        elif _is_unchanged(variable, earlier, look_of(name, earlier, math)):
            return earlier

    if array.dtype.kind in "UT":
        array = array.astype(object)
    declared = math.inputs.get(name)
    if array.dtype == bool and (declared is None or declared.dtype == "bool"):
        # A boolean array cannot say "absent", so an entry counts as given if it differs from the default, or was given.
        is_given = array != choose_boolean_fill(name, default, math).blank
        if earlier is not None:
            is_given = is_given | expand_table(earlier.map(np.ones_like), bool, False)
    else:
        is_given = present(array)
    return gathered(array, dims, np.asarray(is_given))


def _read_input(name: str, variable: xr.Variable, labels: dict[str, pd.Index], before: TableSet, math: Math) -> Table:
    """Return the table of one input, with its values in the type that the math declares."""
    earlier = before.tables.get(name)
    if earlier is None and before.labels:  # added to a model's inputs, and not one of those that a model starts with
        _warn_if_unused(name, math)
    declared = math.inputs.get(name)
    if declared is not None:
        _check_declared_dims(declared, tuple(map(str, variable.dims)))

    table = table_behind(variable)
    if table is None:
        table = _gather_input(name, variable, labels, before, math)
    if table is earlier:
        return table
    table = table.rows()
    try:
        values = cast_values(table.flat_values(), declared)
    except CastError as error:
        sentence = error.cause if error.cause.endswith("?") else error.cause.rstrip(".") + "."
        raise ModelError(f"{name}: {sentence}") from None
    return replace(table, values=values[:, None], default=None if earlier is None else earlier.default)


def _align_labels(inputs: TableSet, math: Math) -> TableSet:
    """Give dimensions that share labels the same ones, and sort those of an ordered dimension unless they are text."""
    ordered = {dim for dim, component in math.dimensions.items() if component.is_ordered}
    for dim, labels in inputs.labels.items():
        wanted = inputs.labels[math.root(dim)]
        if dim in ordered and wanted.dtype != object:
            wanted = wanted.sort_values()
        if not labels.equals(wanted):
            inputs = inputs.relabelled(dim, wanted.rename(dim))
    return inputs


def _repeat_over_declared_dims(inputs: TableSet, math: Math) -> TableSet:
    """Repeat each input along the dimensions that the math declares for it and that it lacks."""
    tables = dict(inputs.tables)
    for name, table in inputs.tables.items():
        declared = math.inputs.get(name)
        if declared is not None and declared.dims is not None and declared.dims != table.dims:
            tables[name] = table.repeated(declared.dims, inputs.sizes)
    return TableSet(inputs.labels, tables)


def edited_inputs(dataset: xr.Dataset, before: TableSet, math: Math) -> TableSet:
    """Return the inputs that `dataset` holds. Those equal to their namesake in `before` stay the very same table."""
    faults = Faults()
    tables = {}
    with faults.caught():
        labels = _read_all_dimensions(dataset, before, math)
        for name, array in dataset.data_vars.items():
            with faults.caught():
                tables[str(name)] = _read_input(str(name), array.variable, labels, before, math)
    if faults.messages:
        raise ModelError(*(f"inputs: {message}" for message in faults.messages))
    no_labels = {dim: cast_labels(np.zeros(0, object), item.dtype).rename(dim) for dim, item in math.dimensions.items()}
    inputs = TableSet({**no_labels, **before.labels, **labels}, tables)
    return _repeat_over_declared_dims(_align_labels(inputs, math), math)


def _gather_result(name: str, array: xr.DataArray) -> Table:
    """Return the entries of a full array that have a value, as floats, booleans, times, durations or objects."""
    values = np.asarray(array.values)
    if values.dtype.kind in "iuf":
        values = values.astype(float)
    elif values.dtype.kind in "Mm":
        try:
            values = pd.Index(values.ravel()).as_unit("ns").to_numpy().reshape(values.shape)
        except (pd.errors.OutOfBoundsDatetime, pd.errors.OutOfBoundsTimedelta):
            limits = "times must lie in the years 1678 to 2261, and durations below 292 years"
            raise ModelError(f"results: `{name}` cannot be held, as {limits}.") from None
    elif values.dtype.kind != "b":
        values = values.astype(object)
    return gathered(values, tuple(map(str, array.dims)), np.asarray(present(values)))


def results_in(dataset: xr.Dataset) -> TableSet:
    """Return the results that `dataset` holds. An array whose values have not been read is not expanded for this."""
    labels = {}
    for dim in require_dataset(dataset).sizes:
        given = np.asarray(dataset[dim].values)
        dtype = object if given.dtype.kind in "OUT" else None
        labels[str(dim)] = pd.Index(given, dtype, name=dim, tupleize_cols=False)
    tables = {}
    for name, array in dataset.data_vars.items():
        # The table of a boolean input lacks the entries that are shown at their default.
        table = None if array.dtype == bool else table_behind(array.variable)
        tables[str(name)] = _gather_result(str(name), array) if table is None else table
    return TableSet(labels, tables)
