"""Solves with a solver other than HiGHS, CBC and GLPK, through linopy."""

import logging
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import linopy
import numpy as np

from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendError
from calliope_like.tables import Array


def is_installed(solver: str) -> bool:
    """Return whether linopy can use a solver on this machine."""
    return solver in linopy.available_solvers


def _is_plainly_infeasible(problem: Problem) -> bool:
    """Return whether a problem has a row without variables, or a lower bound above its upper bound."""
    if any(len(rows.contradictions()) for rows in problem.constraints.values()):
        return True
    return any((block.lower > block.upper).any() for block in problem.variables.values())


def _run_solver(solver: str, model: linopy.Model, options: Mapping[str, Any], log: Callable[[str], None] | None) -> str:
    """Solve the model and return the termination condition. The solver's output goes to `log` afterwards."""
    logger = logging.getLogger("linopy")
    level = logger.level
    with tempfile.TemporaryDirectory() as folder:
        log_file = Path(folder) / "solver.log"
        try:
            logger.setLevel(logging.ERROR)  # it would repeat the status, which the caller reports
            _, status = model.solve(solver, log_fn=log_file, progress=False, sanitize_zeros=False, **options)
        except Exception as error:
            raise BackendError(f"The solver `{solver}` failed: {error}") from error
        finally:
            logger.setLevel(level)
            if log and log_file.exists():
                log(log_file.read_text(errors="replace"))
    return status


def _read_values(model: linopy.Model, problem: Problem) -> Array:
    """Return the value of every column of a solved model."""
    values = np.concatenate([np.zeros(0), *(model.variables[name].solution.values for name in problem.variables)])
    # A column that is in no row never reaches some solvers. Any value within its bounds is optimal.
    for block in problem.variables.values():
        part = values[block.span].reshape(block.domain.shape)
        np.copyto(part, np.clip(0.0, block.lower, block.upper), where=np.isnan(part))
    return values


def _read_row_duals(model: linopy.Model, problem: Problem) -> Array | None:
    """Return the dual of every row of a solved model, or None if the solver gave none."""
    try:
        return np.concatenate([np.zeros(0), *(model.constraints[name].dual.values for name in problem.constraints)])
    except AttributeError:  # linopy's way of saying that there are none
        return None


def _compute_reduced_costs(problem: Problem, row_duals: Array) -> Array:
    """Return each column's cost, less its coefficients weighted by the duals of their rows."""
    reduced_costs = problem.costs()
    for name, span in problem.row_spans().items():
        matrix = problem.constraints[name].matrix
        dual_of_entry = np.repeat(row_duals[span], np.diff(matrix.indptr))
        reduced_costs -= np.bincount(matrix.indices, matrix.data * dual_of_entry, len(reduced_costs))
    return reduced_costs


def solve_with(
    solver: str, model: linopy.Model, problem: Problem, options: Mapping[str, Any], log: Callable[[str], None] | None
) -> Solution:
    """Solve `model`, which is `problem` as linopy has it, with the named solver."""
    details = {"solver": solver}
    # An LP file cannot hold a row without variables, and solvers differ on crossed bounds.
    if _is_plainly_infeasible(problem):
        return Solution("infeasible", details=details)
    status = _run_solver(solver, model, options, log)
    if model.status != "ok" or model.objective.value is None or not np.isfinite(model.objective.value):
        return Solution(status, details=details)
    values = _read_values(model, problem)
    objective = problem.objective
    objective_value = float(objective.coefficients @ values[objective.columns]) + objective.constant
    row_duals = None
    if status == "optimal" and not problem.has_integers:
        row_duals = _read_row_duals(model, problem)
    if row_duals is None:
        return Solution(status, objective_value, values, details=details)
    return Solution(status, objective_value, values, row_duals, _compute_reduced_costs(problem, row_duals), details)
