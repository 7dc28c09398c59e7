"""Loads a linopy model into HiGHS, in process, and reads the solution back."""

from typing import Any

import highspy
import linopy
import numpy as np

from calliope_like.compiler.problem import Solution
from calliope_like.errors import BackendError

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


def load(model: linopy.Model, constant: float) -> highspy.Highs:
    """Does what `model.to_highspy` does, but in one call, silently, and with the objective's constant."""
    matrices, highs = model.matrices, highspy.Highs()
    highs.silent()
    matrix, none = matrices.A, np.zeros(0)
    limits, senses = (none, none) if matrix is None else (matrices.b, matrices.sense)
    status = highs.passModel(
        len(matrices.lb),
        len(limits),
        0 if matrix is None else matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMaximize if model.objective.sense == "max" else highspy.ObjSense.kMinimize),
        constant,
        matrices.c,
        matrices.lb,
        matrices.ub,
        np.where(senses == "<", -np.inf, limits),
        np.where(senses == ">", np.inf, limits),
        *((np.zeros(1), none, none) if matrix is None else (matrix.indptr, matrix.indices, matrix.data)),
        (matrices.vtypes != "C").astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise BackendError("HiGHS refused the problem: it takes no coefficient of 1e15 or more. Rescale the inputs.")
    return highs


def set_options(highs: highspy.Highs, options: dict[str, Any]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise BackendError(f"solver_options: HiGHS has no option `{name}` that takes the value {value!r}.")


def solution_of(highs: highspy.Highs) -> Solution:
    status = STATUSES.get(highs.getModelStatus().name, "internal_solver_error")
    info = highs.getInfo()
    feasible = int(highspy.SolutionStatus.kSolutionStatusFeasible)
    if status != "optimal" and (info.primal_solution_status != feasible or "unbounded" in status):
        return Solution(status)
    point = highs.getSolution()
    has_duals = point.dual_valid and status == "optimal"
    duals = (np.array(point.row_dual), np.array(point.col_dual)) if has_duals else (None, None)
    return Solution(status, info.objective_function_value, np.array(point.col_value), *duals)
