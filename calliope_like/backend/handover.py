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

from calliope_like.compiler.problem import Problem, Rows
from calliope_like.tables import Array
from calliope_like.tables.cells import Shape, spread

SIGNS = np.array(["=", ">=", "<="])  # indexed by sense


def _axis(name: str, count: int) -> pd.Index:
    return pd.RangeIndex(count, name=f"{name}_index")


def _bound(values: Array, shape: Shape, axis: pd.Index) -> xr.DataArray | float:
    return float(values[0, 0]) if values.size == 1 else xr.DataArray(spread(values, shape), coords=[axis])


def _matrix(rows: Rows, width: int) -> sp.csr_array:
    matrix = rows.matrix
    values, columns, starts = matrix.data, matrix.indices, matrix.indptr
    if len(empty := rows.contradictions()):
        # linopy drops a row without terms, but keeps one whose only coefficient is 0.
        values, columns = np.insert(values, starts[empty], 0.0), np.insert(columns, starts[empty], 0)
        starts = starts + np.searchsorted(empty, np.arange(len(starts))).astype(starts.dtype)
    return sp.csr_array((values, columns, starts), shape=(matrix.shape[0], width))


def to_linopy(problem: Problem) -> linopy.Model:
    """The objective's constant is left out, since linopy has none."""
    model = linopy.Model()
    for name, block in problem.variables.items():
        axis = _axis(name, block.domain.count)
        lower, upper = (_bound(values, block.domain.shape, axis) for values in (block.lower, block.upper))
        model.add_variables(lower, upper, coords=[axis], name=name, integer=block.integer)
    if not problem.variables:  # neither linopy nor a solver takes a problem without a column
        model.add_variables(0, 0, name="nothing")
    width = max(problem.column_count, 1)
    for name, rows in problem.constraints.items():
        count, shape = rows.domain.count, rows.domain.shape
        sign = str(SIGNS[rows.sense[0, 0]]) if rows.sense.size == 1 else SIGNS[spread(rows.sense, shape)]
        grid, positions = Grid.from_coords([_axis(name, count)]), np.arange(count, dtype=np.int32)
        constraint = linopy.CSRConstraint(_matrix(rows, width), positions, spread(rows.limit, shape), sign, grid, model)
        model.add_constraints(constraint, name=name, freeze=True)
    objective = problem.objective
    terms = (objective.coefficients, objective.columns) if len(objective.columns) else (np.zeros(1), np.zeros(1, int))
    expression = linopy.LinearExpression(
        xr.Dataset({"coeffs": ("_term", terms[0]), "vars": ("_term", terms[1])}), model
    )
    model.add_objective(expression, sense="max" if objective.maximise else "min")
    return model
