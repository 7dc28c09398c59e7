"""Turns a `Problem` into a linopy model: one named variable or CSR constraint for each component.

Each is one-dimensional, over the cells of its domain, so that nothing is dense over a product. Columns and rows keep
the order they have in the problem. The constructor of `CSRConstraint` is only half public and is called here alone.
"""

import linopy
import numpy as np
import pandas as pd
import scipy.sparse as sp
import xarray as xr
from linopy.csr import Grid

from calliope_like.compiler.problem import Columns, Objective, Problem, Rows
from calliope_like.tables import Array
from calliope_like.tables.cells import Shape, spread

SIGNS = np.array(["=", ">=", "<="])  # indexed by sense


def _make_axis(name: str, count: int) -> pd.Index:
    """Return the one dimension of a linopy variable or constraint, which numbers its cells."""
    return pd.RangeIndex(count, name=f"{name}_index")


def _convert_bound(values: Array, shape: Shape, axis: pd.Index) -> xr.DataArray | float:
    """Return a bound as one number if it is stored as one, and otherwise as an array along `axis`."""
    if values.size == 1:
        return float(values[0, 0])
    return xr.DataArray(spread(values, shape), coords=[axis])


def _convert_matrix(rows: Rows, column_count: int) -> sp.csr_array:
    """Return a constraint's matrix at the problem's full width, with a stored 0 in each row that has no entries."""
    matrix = rows.matrix
    values, columns, starts = matrix.data, matrix.indices, matrix.indptr
    empty_rows = rows.contradictions()
    if len(empty_rows):
        # linopy drops a row without terms, but keeps one whose only coefficient is 0.
        values = np.insert(values, starts[empty_rows], 0.0)
        columns = np.insert(columns, starts[empty_rows], 0)
        starts = starts + np.searchsorted(empty_rows, np.arange(len(starts))).astype(starts.dtype)
    return sp.csr_array((values, columns, starts), shape=(matrix.shape[0], column_count))


def _add_variable(model: linopy.Model, name: str, block: Columns) -> None:
    axis = _make_axis(name, block.domain.count)
    lower = _convert_bound(block.lower, block.domain.shape, axis)
    upper = _convert_bound(block.upper, block.domain.shape, axis)
    model.add_variables(lower, upper, coords=[axis], name=name, integer=block.integer)


def _add_constraint(model: linopy.Model, name: str, rows: Rows, column_count: int) -> None:
    shape = rows.domain.shape
    sign = str(SIGNS[rows.sense[0, 0]]) if rows.sense.size == 1 else SIGNS[spread(rows.sense, shape)]
    grid = Grid.from_coords([_make_axis(name, rows.domain.count)])
    positions = np.arange(rows.domain.count, dtype=np.int32)
    matrix = _convert_matrix(rows, column_count)
    constraint = linopy.CSRConstraint(matrix, positions, spread(rows.limit, shape), sign, grid, model)
    model.add_constraints(constraint, name=name, freeze=True)


def _add_objective(model: linopy.Model, objective: Objective) -> None:
    """Add the objective's terms. If it has none, the first column stands in with a cost of 0."""
    if len(objective.columns):
        coefficients, columns = objective.coefficients, objective.columns
    else:
        coefficients, columns = np.zeros(1), np.zeros(1, int)
    terms = xr.Dataset({"coeffs": ("_term", coefficients), "vars": ("_term", columns)})
    model.add_objective(linopy.LinearExpression(terms, model), sense="max" if objective.maximise else "min")


def to_linopy(problem: Problem) -> linopy.Model:
    """Return a problem as a linopy model. The objective's constant is left out, since linopy has none."""
    model = linopy.Model()
    for name, block in problem.variables.items():
        _add_variable(model, name, block)
    if not problem.variables:  # neither linopy nor a solver takes a problem without a column
        model.add_variables(0, 0, name="nothing")
    column_count = max(problem.column_count, 1)
    for name, rows in problem.constraints.items():
        _add_constraint(model, name, rows, column_count)
    _add_objective(model, problem.objective)
    return model
