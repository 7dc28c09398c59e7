"""Solves a flat problem with CBC or GLPK, and makes a `Solution` of the answer that means what one from HiGHS does."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.commands import cbc, glpk
from calliope_like.backend.commands.contract import PROBLEM_FILE, Answer
from calliope_like.backend.commands.mps import write_mps
from calliope_like.backend.commands.process import Log
from calliope_like.backend.flat import FlatProblem
from calliope_like.compiler.problem import Flat, Solution
from calliope_like.errors import BackendError
from calliope_like.tables import Array

PROGRAMS = {"cbc": cbc.PROGRAM, "glpk": glpk.PROGRAM}
# Keywords of linopy's `solve` that may stand among the options. They say how linopy hands a problem over.
LINOPY_KEYWORDS = (
    "io_api",
    "explicit_coordinate_names",
    "set_names",
    "problem_fn",
    "keep_files",
    "env",
    "sanitize_infinities",
    "slice_size",
    "reformulate_sos",
)
# A point at a limit counts as feasible if it misses nothing by more than this, relative to the sizes involved.
TOLERANCE = 1e-6
# GLPK's, which is the looser of the two.
INTEGER_TOLERANCE = 1e-5
# GLPK writes 15 digits, and what that loses is no fault of its solution.
ROUNDING = 1e-14
# HiGHS lets bounds cross by this much.
CROSSING_TOLERANCE = 1e-7
LIMIT_STATUSES = ("time_limit", "iteration_limit", "terminated_by_limit", "user_interrupt")


def _round_integer_bounds(flat: Flat) -> Flat:
    """Return `flat` with the bounds of integer columns moved in to whole numbers. GLPK takes no others."""
    return flat._replace(
        lower=np.where(flat.integer, np.ceil(flat.lower - TOLERANCE), flat.lower),
        upper=np.where(flat.integer, np.floor(flat.upper + TOLERANCE), flat.upper),
    )


def _is_plainly_infeasible(flat: Flat) -> bool:
    """Return whether bounds cross, or a row cannot hold whatever the values. The programs refuse to read some such."""
    is_empty = np.diff(flat.matrix.indptr) == 0
    return bool(
        (flat.lower > flat.upper + CROSSING_TOLERANCE).any()
        or (is_empty & ((flat.floor > CROSSING_TOLERANCE) | (flat.ceiling < -CROSSING_TOLERANCE))).any()
        or np.isposinf(np.append(flat.floor, flat.lower)).any()
        or np.isneginf(np.append(flat.ceiling, flat.upper)).any()
    )


def _keep_rows(flat: Flat, rows: Array) -> Flat:
    """Return `flat` with only these rows. If there are none it gets `0 <= 1`, since the programs need a row."""
    if not len(rows):
        return flat._replace(matrix=sp.csr_array((1, len(flat.lower))), floor=np.full(1, -np.inf), ceiling=np.ones(1))
    if len(rows) == len(flat.floor):
        return flat
    return flat._replace(matrix=flat.matrix[rows], floor=flat.floor[rows], ceiling=flat.ceiling[rows])


def _run_once(solver: str, flat: Flat, costs: Array, arguments: list[str], log: Log | None) -> Answer:
    """Write the problem of minimising `costs @ x` to a temporary folder, and run the solver on it."""
    run = cbc.run if solver == "cbc" else glpk.run
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            write_mps(flat, costs, Path(folder) / PROBLEM_FILE)
            return run(arguments, Path(folder), log)
    except OSError as error:
        raise BackendError(f"The files of the solver `{solver}` cannot be written or read: {error}") from error


def _list_directions(flat: Flat) -> Flat:
    """Return the steps of at most 1 in each column that move towards no finite limit, and so can go on for ever."""
    return Flat(
        matrix=flat.matrix,
        floor=np.where(np.isfinite(flat.floor), 0.0, -np.inf),
        ceiling=np.where(np.isfinite(flat.ceiling), 0.0, np.inf),
        lower=np.where(np.isfinite(flat.lower), 0.0, -1.0),
        upper=np.where(np.isfinite(flat.upper), 0.0, 1.0),
        integer=np.zeros_like(flat.integer),
    )


def _settle_status(claimed: str, flat: Flat, costs: Array, run: Callable[[Flat, Array], Answer]) -> str:
    """Tell whether a problem without an optimum is infeasible or unbounded. `claimed` is what the solver said.

    It is unbounded if it is feasible without its costs, and some direction lowers them for ever.
    """
    directions = _list_directions(flat)
    bounds_allow_gain = ((costs * directions.lower < 0) | (costs * directions.upper < 0)).any()
    if claimed == "infeasible" and not bounds_allow_gain:
        return claimed
    without_costs = run(flat, np.zeros_like(costs)).status
    if without_costs != "optimal":
        return "infeasible" if without_costs == "infeasible" else claimed
    status, step, _, _ = run(directions, costs)
    if status == "optimal" and step is not None and costs @ step < -TOLERANCE * (np.abs(costs) @ np.abs(step)):
        return "unbounded"
    return claimed


def _measure_violation(flat: Flat, values: Array, allowance: float) -> float:
    """Return by how much `values` break the worst row or bound, if each may be off by `allowance` times its size."""
    totals = flat.matrix @ values
    errors = allowance * np.abs(values)
    of_rows = np.maximum(flat.floor - totals, totals - flat.ceiling) - abs(flat.matrix) @ errors
    of_bounds = np.maximum(flat.lower - values, values - flat.upper) - errors
    return max(0.0, float(of_rows.max()), float(of_bounds.max()))


def _is_feasible(flat: Flat, values: Array) -> bool:
    """Return whether a point meets all rows and bounds, and is whole where it must be."""
    integers = values[flat.integer]
    is_whole = bool((np.abs(integers - np.round(integers)) <= INTEGER_TOLERANCE).all())
    return is_whole and _measure_violation(flat, values, TOLERANCE) <= TOLERANCE


def _make_arguments(solver: str, options: Mapping[str, Any]) -> list[str]:
    """Return the program's arguments for the user's options, or raise a `BackendError` that names a bad one."""
    own_options = {name: value for name, value in options.items() if name not in LINOPY_KEYWORDS}
    return cbc.make_arguments(own_options) if solver == "cbc" else glpk.make_arguments(own_options)


def solve_with_program(solver: str, problem: FlatProblem, options: Mapping[str, Any], log: Log | None) -> Solution:
    """Solve a problem with `cbc` or `glpk`. A solve that was cut short keeps its point, if that is feasible."""
    arguments = _make_arguments(solver, options)
    whole = _round_integer_bounds(problem.flat)
    if _is_plainly_infeasible(whole):
        return Solution("infeasible", details={"solver": solver})
    rows = np.flatnonzero(np.isfinite(whole.floor) | np.isfinite(whole.ceiling))
    flat = _keep_rows(whole._replace(upper=np.maximum(whole.lower, whole.upper)), rows)
    sign = -1.0 if problem.maximise else 1.0
    if log and problem.maximise:
        log("The solver minimises the negative of the objective.")

    def run_check(changed: Flat, costs: Array) -> Answer:
        if log:
            log("There is no optimum. A changed problem is solved, to tell infeasible from unbounded.")
        return _run_once(solver, changed, costs, arguments, log)

    answer = _run_once(solver, flat, sign * problem.costs, arguments, log)
    status, values = answer.status, answer.values
    details = {"solver": solver, **answer.details}
    # CBC calls some unbounded problems infeasible.
    if status == "infeasible_or_unbounded" or (status == "infeasible" and solver == "cbc"):
        status = _settle_status(status, flat, sign * problem.costs, run_check)
    if values is None or not (status == "optimal" or (status in LIMIT_STATUSES and _is_feasible(flat, values))):
        return Solution(status, details=details)

    objective = float(problem.costs @ values) + problem.constant
    details["largest_violation"] = _measure_violation(flat, values, ROUNDING)
    if status != "optimal" or answer.row_duals is None or flat.integer.any():
        return Solution(status, objective, values, details=details)
    row_duals = np.zeros(len(whole.floor))
    row_duals[rows] += sign * answer.row_duals[: len(rows)]
    return Solution(status, objective, values, row_duals, problem.costs - row_duals @ whole.matrix, details)
