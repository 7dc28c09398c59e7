"""Loads a problem into HiGHS, in process, and reads the solution back."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np
import scipy.sparse as sp

from calliope_like.compiler.problem import Flat, Problem, Solution
from calliope_like.errors import BackendError, nearest
from calliope_like.tables import Array

if TYPE_CHECKING:
    import linopy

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
    "kUnknown": "unknown",
}


def load_flat(flat: Flat, costs: Array, *, maximise: bool = False, constant: float = 0.0) -> highspy.Highs:
    """Return a silent HiGHS that holds `flat`, with the objective `costs @ x + constant`."""
    highs = highspy.Highs()
    highs.silent()
    statuses = [highs.addVars(len(costs), flat.lower, flat.upper), highs.changeObjectiveOffset(constant)]
    with_cost = np.flatnonzero(costs).astype(np.int32)
    statuses.append(highs.changeColsCost(len(with_cost), with_cost, costs[with_cost]))
    integers = np.flatnonzero(flat.integer).astype(np.int32)
    if len(integers):
        statuses.append(highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8)))
    if maximise:
        statuses.append(highs.changeObjectiveSense(highspy.ObjSense.kMaximize))
    matrix = flat.matrix
    statuses.append(
        highs.addRows(len(flat.floor), flat.floor, flat.ceiling, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    )
    if highspy.HighsStatus.kError in statuses:
        raise BackendError(
            "HiGHS refused the problem. It takes no coefficient of 1e15 or more, and counts 1e20 as infinite; "
            f"the largest coefficient here is {np.abs(matrix.data).max(initial=0):.3g}. Rescale the inputs."
        )
    return highs


def load(model: "linopy.Model", constant: float) -> highspy.Highs:
    """Return HiGHS with a linopy model in it.

    Unlike `model.to_highspy`, this prints nothing, adds the objective's constant, and lets go of the model first.
    """
    if model.variables.sos or model.is_quadratic or len(model.semi_continuous) or len(model.indicator_constraints):
        raise BackendError("The linopy model is no longer a plain LP or MILP; solve it with its own `solve` method.")
    matrices = model.matrices
    costs = matrices.c
    flat = Flat(
        matrix=sp.csr_array((0, len(costs))) if matrices.A is None else matrices.A,
        floor=np.where(matrices.sense == "<", -np.inf, matrices.b),
        ceiling=np.where(matrices.sense == ">", np.inf, matrices.b),
        lower=matrices.lb,
        upper=matrices.ub,
        integer=matrices.vtypes != "C",
    )
    maximise = model.objective.sense == "max"
    del matrices, model  # free their memory before HiGHS makes its own copy
    return load_flat(flat, costs, maximise=maximise, constant=constant)


def load_directly(problem: Problem) -> highspy.Highs:
    """Return HiGHS with a problem in it, without making a linopy model. A re-solve or an export needs none."""
    flat = problem.flatten()
    costs = problem.costs()
    if not problem.variables:  # HiGHS solves nothing without a column, so it gets one that is fixed at 0
        matrix = sp.csr_array((problem.row_count, 1))
        flat = flat._replace(matrix=matrix, lower=np.zeros(1), upper=np.zeros(1), integer=np.zeros(1, bool))
        costs = np.zeros(1)
    return load_flat(flat, costs, maximise=problem.objective.maximise, constant=problem.objective.constant)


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
