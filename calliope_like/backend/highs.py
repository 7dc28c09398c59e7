"""Loads a problem into HiGHS, in process, and reads the solution back."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp

from calliope_like.backend.flat import FlatProblem
from calliope_like.backend.sizes import explain_refusal
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendError, nearest
from calliope_like.tables import Array

STATUSES = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
    "kTimeLimit": "time_limit",
    "kIterationLimit": "iteration_limit",
    "kSolutionLimit": "terminated_by_limit",
    "kObjectiveBound": "terminated_by_limit",
    "kObjectiveTarget": "terminated_by_limit",
    "kMemoryLimit": "resource_interrupt",
    "kInterrupt": "user_interrupt",
    "kHighsInterrupt": "user_interrupt",
    "kUnknown": "unknown",
}


class _SilentHighs(highspy.Highs):  # type: ignore[misc]
    """A HiGHS that prints nothing as it is made. In highspy 1.16.0, the constructor prints a banner."""

    def enableCallbacks(self) -> None:
        """Switch the output off first, since the banner comes with this step of the constructor."""
        self.silent()
        super().enableCallbacks()


def make_highs(size_options: Mapping[str, Any]) -> highspy.Highs:
    """Return a silent, empty HiGHS that will apply `size_options` to the problem that it is given."""
    highs = _SilentHighs()
    highs.silent()
    set_options(highs, size_options)
    return highs


@cache
def has_hipo() -> bool:
    """Return whether HiGHS can run HiPO, which needs the package `highspy-extras` of its own version."""
    return bool(make_highs({}).setOptionValue("solver", "hipo") == highspy.HighsStatus.kOk)


def free_rows(highs: highspy.Highs, rows: Array) -> None:
    """Take the limits off some rows. Presolve then drops them, and every row keeps its number."""
    no_limit = np.full(len(rows), np.inf)
    highs.changeRowsBounds(len(rows), np.sort(rows).astype(np.int32), -no_limit, no_limit)


def add_rows(highs: highspy.Highs, matrix: sp.csr_array, floor: Array, ceiling: Array) -> highspy.HighsStatus:
    """Add rows under those that HiGHS has."""
    status: highspy.HighsStatus = highs.addRows(
        len(floor), floor, ceiling, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    return status


def load(given: FlatProblem, size_options: Mapping[str, Any], problem: Problem | None = None) -> highspy.Highs:
    """Return a silent HiGHS that holds `given`. `problem` only serves to name the place of a number that is refused."""
    flat, costs, maximise, constant = given
    highs = make_highs(size_options)
    statuses = [highs.addVars(len(costs), flat.lower, flat.upper), highs.changeObjectiveOffset(constant)]
    with_cost = np.flatnonzero(costs).astype(np.int32)
    statuses.append(highs.changeColsCost(len(with_cost), with_cost, costs[with_cost]))
    integers = np.flatnonzero(flat.integer).astype(np.int32)
    if len(integers):
        statuses.append(highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8)))
    if maximise:
        statuses.append(highs.changeObjectiveSense(highspy.ObjSense.kMaximize))
    statuses.append(add_rows(highs, flat.matrix, flat.floor, flat.ceiling))
    if highspy.HighsStatus.kError in statuses:
        raise BackendError(explain_refusal(flat, size_options, problem))
    return highs


def set_options(highs: highspy.Highs, options: Mapping[str, Any]) -> None:
    """Set HiGHS's options, or raise a `BackendError` for a name or a value that it does not take."""
    for name, value in options.items():
        status, kind = highs.getOptionType(str(name))
        if status == highspy.HighsStatus.kError:
            known = (item for item in dir(highspy.HighsOptions) if not item.startswith("_"))
            raise BackendError(f"solver_options: HiGHS has no option `{name}`.{nearest(name, known)}")
        if kind == highspy.HighsOptionType.kString and isinstance(value, bool):
            value = "on" if value else "off"
        elif kind == highspy.HighsOptionType.kInt and isinstance(value, float) and value.is_integer():
            value = int(value)
        if highs.setOptionValue(str(name), str(value)) == highspy.HighsStatus.kError:
            raise BackendError(f"solver_options: HiGHS's option `{name}` cannot be {value!r}.")


def read_status(highs: highspy.Highs) -> str:
    """Return how the last run ended, as one of linopy's termination conditions."""
    return STATUSES.get(highs.getModelStatus().name, "internal_solver_error")


def has_feasible_point(highs: highspy.Highs) -> bool:
    """Return whether the last run found a feasible point, optimal or not."""
    return int(highs.getInfo().primal_solution_status) == int(highspy.SolutionStatus.kSolutionStatusFeasible)


def read_solution(highs: highspy.Highs, details: dict[str, Any]) -> Solution:
    """Return the solution of the last run, with `details` added to the solver's own.

    A solve that was cut short keeps the best feasible point it found, if any.
    """
    status = read_status(highs)
    details = {"solver": "highs", "solver_version": highs.version(), **details}
    if status != "optimal" and (not has_feasible_point(highs) or "unbounded" in status):
        return Solution(status, details=details)
    info = highs.getInfo()
    details["largest_violation"] = max(float(info.max_primal_infeasibility), 0.0)
    if info.mip_node_count >= 0:
        details["mip_gap"] = float(info.mip_gap)
    point = highs.getSolution()
    row_duals = column_duals = None
    if point.dual_valid and status == "optimal":
        row_duals = np.array(point.row_dual)
        column_duals = np.array(point.col_dual)
    return Solution(status, info.objective_function_value, np.array(point.col_value), row_duals, column_duals, details)
