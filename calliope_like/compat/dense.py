"""Between plans and the full arrays that users' own functions work on. Used by `helper_functions` alone."""

from collections.abc import Iterator, Mapping
from math import prod
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.compiler import plan as plans
from calliope_like.compiler.evaluate import evaluate
from calliope_like.compiler.faults import MathError, label_text
from calliope_like.compiler.linear import Stored
from calliope_like.compiler.lowering import Scope
from calliope_like.compiler.plan import MISSING, Plan, Unknown
from calliope_like.language import messages
from calliope_like.language.tree import Name
from calliope_like.tables import Array, Domain, Table
from calliope_like.tables.cells import spread
from calliope_like.tables.memory import require_room

# What a `Linear` with one term takes, roughly.
BYTES_PER_ENTRY = 300


class Linear:
    """An entry that holds variables: a constant, and a coefficient for each of some columns."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, float], constant: float) -> None:
        self.terms = terms
        self.constant = constant

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Real | np.bool_):
            return np.nan if np.isnan(float(other)) else Linear(self.terms, self.constant + float(other))
        if not isinstance(other, Linear):
            return NotImplemented
        shared = {column: self.terms[column] + other.terms[column] for column in self.terms.keys() & other.terms.keys()}
        return Linear(self.terms | other.terms | shared, self.constant + other.constant)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Linear):
            raise MathError(messages.not_linear())
        if not isinstance(other, Real | np.bool_):
            return NotImplemented
        if np.isnan(float(other)) or other == 0:
            return float(other)
        factor = float(other)
        return Linear({column: value * factor for column, value in self.terms.items()}, self.constant * factor)

    __radd__, __rmul__ = __add__, __mul__

    def __pos__(self) -> "Linear":
        return self

    def __neg__(self) -> Any:
        return self * -1.0

    def __sub__(self, other: Any) -> Any:
        return self + -1.0 * other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Linear):
            raise MathError(messages.not_linear())
        return self * (np.float64(1.0) / other)


def labels_array(scope: Scope, dim: str) -> xr.DataArray:
    """Return the labels of a dimension as an array over itself."""
    labels = xr.Variable(dim, scope.labels[dim])
    return xr.DataArray(labels.values, {dim: labels}, (dim,), name=dim)


def array_of(plan: Plan, scope: Scope) -> xr.DataArray:
    """Return a plan as a full array. An entry that holds variables is a `Linear`."""
    dims = [dim for dim in scope.labels if dim in plan.dims]
    domain = Domain.unit()
    shape = [scope.axes.size(dim) for dim in dims]
    require_room(prod(shape), BYTES_PER_ENTRY if plan.linear else 32, tuple(dims))
    for dim, size in zip(dims, shape, strict=True):
        domain = domain.cross(dim, size)
    value = evaluate(plan, domain, scope.axes)
    cells = np.array(spread(value.constant, domain.shape))
    if value.terms:
        matrix, cells = value.matrix(domain.shape), cells.astype(object)
        columns, coefficients, starts = matrix.indices.tolist(), matrix.data.tolist(), matrix.indptr.tolist()
        for cell in np.flatnonzero(np.diff(matrix.indptr)).tolist():
            span = slice(starts[cell], starts[cell + 1])
            cells[cell] = Linear(dict(zip(columns[span], coefficients[span], strict=True)), cells[cell])
    return xr.DataArray(cells.reshape(shape), {dim: xr.Variable(dim, scope.labels[dim]) for dim in dims}, dims)


def _codes(array: xr.DataArray, dim: str, scope: Scope) -> Array:
    """Return the position of each of an array's labels of `dim` among those of the model."""
    if dim not in scope.labels:
        raise MathError(f"the result is over `{dim}`, which is not a dimension of the model")
    if dim not in array.coords:
        if array.sizes[dim] != scope.axes.size(dim):
            raise MathError(f"the result has no labels of {dim}")
        return np.arange(array.sizes[dim])
    own = array.get_index(dim)
    codes: Array = scope.labels[dim].get_indexer(own)
    if (bad := (codes < 0) | own.duplicated()).any():
        raise MathError(f"the result has `{label_text(own[bad][0])}` twice, or it is not a label of {dim}")
    return codes


def _linear(domain: Domain, entries: Array) -> Plan:
    """Return the plan of entries of which some hold variables."""
    items = [entry if isinstance(entry, Linear) else Linear({}, float(entry)) for entry in entries]
    starts = np.cumsum([0, *(len(item.terms) for item in items)])
    columns = np.array([column for item in items for column in item.terms], np.int32)[:, None]
    coefficients = np.array([value for item in items for value in item.terms.values()], float)[:, None]
    stored = Stored(domain, np.array([item.constant for item in items])[:, None], starts, coefficients, columns, False)
    return Unknown(frozenset(domain.dims), "number", True, stored, np.nan)


def plan_of(result: Any, scope: Scope) -> Plan:
    """Return the plan of what a user's function returned."""
    if not isinstance(result, xr.DataArray):
        if not (np.isscalar(result) or isinstance(result, Linear)):
            raise MathError(f"the result must be an xarray.DataArray or one value, not {type(result).__name__}")
        result = xr.DataArray(result)
    dims, cells = list(map(str, result.dims)), np.asarray(result.values)
    cells = cells.astype(object) if cells.dtype.kind in "UT" else cells
    kept = cells if cells.dtype == bool else ~np.asarray(pd.isna(cells))
    places = np.nonzero(kept) if dims else ()
    codes = {dim: _codes(result, dim, scope)[place] for dim, place in zip(dims, places, strict=True)}
    values = cells[kept]
    domain = Domain.from_codes(codes, scope.axes.sizes, len(values))
    if values.dtype == object and any(isinstance(entry, Linear) for entry in values):
        return _linear(domain, values)
    if values.dtype.kind in "iuf" or (values.dtype == object and not any(isinstance(entry, str) for entry in values)):
        values = values.astype(float)
    kinds: dict[str, plans.Kind] = {"b": "truth", "O": "text", "M": "time"}
    return plans.data(Table(domain, values[:, None], MISSING[kinds.get(values.dtype.kind, "number")]), dims)


class InputData(Mapping[str, xr.DataArray]):
    """A model's inputs, NaN where they are not given, and its dimensions. Each is expanded when it is asked for."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def __getitem__(self, name: str) -> xr.DataArray:
        scope = self._scope
        if name in scope.labels:
            return labels_array(scope, name)
        if name not in scope.math.inputs:
            scope.note_read(name)
            raise KeyError(name)
        array = array_of(scope.value(Name(name)), scope).rename(name)
        if array.dtype == bool:
            return array
        return array.where(array_of(scope.truth(Name(name)), scope) | (array != scope.math.inputs[name].default))

    def __getattr__(self, name: str) -> xr.DataArray:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"the model has no input or dimension `{name}`") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._scope.math.inputs)

    def __len__(self) -> int:
        return len(self._scope.math.inputs)
