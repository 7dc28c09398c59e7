"""Loads a problem into HiGHS, in process, and reads the solution back."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np

from calliope_like.compiler.problem import AT_LEAST, AT_MOST, Columns, Problem, Rows, Solution
from calliope_like.errors import BackendError, nearest
from calliope_like.tables import Array
from calliope_like.tables.cells import spread
from calliope_like.tables.table import scalar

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


def loaded(
    costs: Array,
    bounds: tuple[Array, Array],
    integer: Array,
    limits: tuple[Array, Array],
    matrix: tuple[Array, Array, Array],
    maximise: bool,
    constant: float,
) -> highspy.Highs:
    """`matrix` is by row: where each row starts, then the columns and the values."""
    highs = highspy.Highs()
    highs.silent()
    statuses = [highs.addVars(len(costs), *bounds), highs.changeObjectiveOffset(constant)]
    priced, whole = (np.flatnonzero(values).astype(np.int32) for values in (costs, integer))
    statuses.append(highs.changeColsCost(len(priced), priced, costs[priced]))
    if len(whole):
        statuses.append(highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8)))
    if maximise:
        statuses.append(highs.changeObjectiveSense(highspy.ObjSense.kMaximize))
    statuses.append(highs.addRows(len(limits[0]), *limits, len(matrix[2]), *matrix))
    if highspy.HighsStatus.kError in statuses:
        raise BackendError(
            "HiGHS refused the problem. It takes no coefficient of 1e15 or more, and counts 1e20 as infinite; "
            f"the largest coefficient here is {np.abs(matrix[2]).max(initial=0):.3g}. Rescale the inputs."
        )
    return highs


def load(model: "linopy.Model", constant: float) -> highspy.Highs:
    """Does what `model.to_highspy` does, but silently, with the objective's constant, and letting go of the model."""
    if model.variables.sos or model.is_quadratic or len(model.semi_continuous) or len(model.indicator_constraints):
        raise BackendError("The linopy model is no longer a plain LP or MILP; solve it with its own `solve` method.")
    matrices, none = model.matrices, np.zeros(0)
    matrix = (
        (np.zeros(1), none, none) if matrices.A is None else (matrices.A.indptr, matrices.A.indices, matrices.A.data)
    )
    limits = np.where(matrices.sense == "<", -np.inf, matrices.b), np.where(matrices.sense == ">", np.inf, matrices.b)
    costs, bounds, integer = matrices.c, (matrices.lb, matrices.ub), matrices.vtypes != "C"
    maximise = model.objective.sense == "max"
    del matrices, model
    return loaded(costs, bounds, integer, limits, matrix, maximise, constant)


def load_directly(problem: Problem) -> highspy.Highs:
    """Load a problem without a linopy model: for a re-solve, an export or a diagnosis, none of which needs one."""
    variables, constraints = problem.variables.values(), problem.constraints.values()

    def of_columns(part: Callable[[Columns], Array]) -> Array:
        filler = np.zeros(0 if variables else 1)  # HiGHS solves nothing without a column
        return np.concatenate([filler, *(spread(part(block), block.domain.shape) for block in variables)])

    def of_rows(part: Callable[[Rows], Array]) -> Array:
        return np.concatenate([np.zeros(0, np.int32), *map(part, constraints)])

    def limit(rows: Rows, open_sense: int, infinity: float) -> Array:
        return spread(np.where(rows.sense == open_sense, infinity, rows.limit), rows.domain.shape)

    bounds = of_columns(lambda block: block.lower), of_columns(lambda block: block.upper)
    integer = of_columns(lambda block: scalar(block.integer))
    limits = of_rows(lambda rows: limit(rows, AT_MOST, -np.inf)), of_rows(lambda rows: limit(rows, AT_LEAST, np.inf))
    starts = np.append(0, np.cumsum(of_rows(lambda rows: np.diff(rows.matrix.indptr))))
    matrix = starts, of_rows(lambda rows: rows.matrix.indices), of_rows(lambda rows: rows.matrix.data)
    objective, costs = problem.objective, np.zeros(len(integer))
    costs[objective.columns] = objective.coefficients
    return loaded(costs, bounds, integer, limits, matrix, objective.maximise, objective.constant)


def set_options(highs: highspy.Highs, options: Mapping[str, Any]) -> None:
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


def status_of(highs: highspy.Highs) -> str:
    return STATUSES.get(highs.getModelStatus().name, "internal_solver_error")


def solution_of(highs: highspy.Highs, details: dict[str, Any]) -> Solution:
    """A solve that was cut short keeps the best feasible point it found, if any."""
    status, info = status_of(highs), highs.getInfo()
    details = {"solver": "highs", "solver_version": highs.version(), **details}
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    if status != "optimal" and (not feasible or "unbounded" in status):
        return Solution(status, details=details)
    details["largest_violation"] = max(float(info.max_primal_infeasibility), 0.0)
    if info.mip_node_count >= 0:
        details["mip_gap"] = float(info.mip_gap)
    point = highs.getSolution()
    has_duals = point.dual_valid and status == "optimal"
    rows, columns = (np.array(point.row_dual), np.array(point.col_dual)) if has_duals else (None, None)
    return Solution(status, info.objective_function_value, np.array(point.col_value), rows, columns, details)
