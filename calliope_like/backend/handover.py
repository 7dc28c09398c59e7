"""Turns a `Problem` into a linopy model: one named variable or CSR constraint for each component.

Each is one-dimensional, over the cells of its domain, so that nothing is dense over a product. Columns and rows keep
the order they have in the problem. The constructor of `CSRConstraint` is only half public and is called here alone.
"""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import scipy.sparse as sp
import xarray as xr
from linopy import constants
from linopy.csr import Grid

from calliope_like.compiler.problem import Columns, Objective, Problem, Rows, Solution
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


def _arrange_by_label(numbers: Array | None, labels: Array, count: int) -> Array | None:
    """Return `count` numbers, with those of a solver's columns or rows at their linopy labels, and 0 elsewhere."""
    if numbers is None:
        return None
    arranged = np.zeros(count)
    arranged[labels] = numbers
    return arranged


def share_solution(model: linopy.Model, problem: Problem, solution: Solution) -> Solution:
    """Store a solution of a linopy model in it, and return the solution in the order of `problem`.

    The user may have added to the model or removed from it. linopy's labels stay the positions in the problem.
    """
    model.reset_solution()
    status = constants.Status.from_termination_condition(solution.status)
    if solution.values is None or solution.objective is None:
        model.status, model.termination_condition = constants.SolverStatus.warning.value, solution.status
        return solution
    columns, rows = model.variables.label_index.vlabels, model.constraints.label_index.clabels
    column_count = max([problem.column_count, *(item.range[1] for _, item in model.variables.items())])
    row_count = max([problem.row_count, *(item.range[1] for _, item in model.constraints.items())])
    values = _arrange_by_label(solution.values, columns, column_count)
    row_duals = _arrange_by_label(solution.row_duals, rows, row_count)
    column_duals = _arrange_by_label(solution.column_duals, columns, column_count)
    assert values is not None
    objective = solution.objective - problem.objective.constant
    point = constants.Solution(values, np.zeros(0) if row_duals is None else row_duals, objective)
    model.assign_result(constants.Result(status, point))
    return replace(solution, values=values, row_duals=row_duals, column_duals=column_duals)
