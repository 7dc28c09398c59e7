"""Solves with a solver other than HiGHS, through linopy."""

import logging
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import linopy
import numpy as np

from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendError


def is_installed(solver: str) -> bool:
    return solver in linopy.available_solvers


def solve_with(
    solver: str, model: linopy.Model, problem: Problem, options: Mapping[str, Any], log: Callable[[str], None] | None
) -> Solution:
    details = {"solver": solver}
    # An LP file cannot hold a row without variables, and solvers differ on crossed bounds.
    if any(len(rows.contradictions()) for rows in problem.constraints.values()) or any(
        (block.lower > block.upper).any() for block in problem.variables.values()
    ):
        return Solution("infeasible", details=details)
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
    if model.status != "ok" or model.objective.value is None or not np.isfinite(model.objective.value):
        return Solution(status, details=details)
    values = np.concatenate([np.zeros(0), *(model.variables[name].solution.values for name in problem.variables)])
    # A column that is in no row never reaches some solvers. Any value within its bounds is optimal.
    for block in problem.variables.values():
        part = values[block.span].reshape(block.domain.shape)
        np.copyto(part, np.clip(0.0, block.lower, block.upper), where=np.isnan(part))
    objective = problem.objective
    value = float(objective.coefficients @ values[objective.columns]) + objective.constant
    if problem.has_integers or status != "optimal":
        return Solution(status, value, values, details=details)
    try:
        duals = np.concatenate([np.zeros(0), *(model.constraints[name].dual.values for name in problem.constraints)])
    except AttributeError:  # linopy's way of saying that the solver gave none
        return Solution(status, value, values, details=details)
    reduced = np.zeros(len(values))
    reduced[objective.columns] = objective.coefficients
    for name, span in problem.row_spans().items():
        matrix = problem.constraints[name].matrix
        reduced -= np.bincount(
            matrix.indices, matrix.data * np.repeat(duals[span], np.diff(matrix.indptr)), len(values)
        )
    return Solution(status, value, values, duals, reduced, details)
