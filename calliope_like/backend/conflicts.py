"""Finds why a problem has no optimum: rows and bounds that cannot all hold, or a direction that gains for ever.

A conflict comes from the Farkas ray of the simplex method, which is far quicker to get than HiGHS's own irreducible
set or an elastic relaxation. A conflict that is due to integer variables has no ray, and is narrowed down by trial.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.flat import FlatProblem
from calliope_like.backend.highs import has_feasible_point, load, read_status
from calliope_like.backend.race import run_race
from calliope_like.backend.sizes import WIDEST_SIZES
from calliope_like.compiler.problem import Flat, Problem
from calliope_like.tables import Array

# A multiplier this small beside the terms that it is the sum of is rounding error.
NOISE = 1e-9
# A limit that is missed by no more than this counts as met.
FEASIBILITY_TOLERANCE = 1e-7
# A bound this close to a whole number allows that number.
INTEGER_TOLERANCE = 1e-6
MAX_SIMPLIFYING_SOLVES = 30
NO_POSITIONS = np.zeros(0, int)


class OutOfTimeError(Exception):
    """The search was cut short, or the solver could not tell."""


@dataclass(frozen=True, slots=True)
class Conflict:
    """Rows and column bounds that cannot all hold. A weight is above 0 for a lower limit and below 0 for an upper.

    If `exact`, the weighted left sides cancel while the weighted limits add up to more than 0. Otherwise only the
    signs of the weights mean anything. A column stands twice if both its bounds take part.
    """

    rows: Array
    row_weights: Array
    columns: Array
    column_weights: Array
    exact: bool = True
    integers: bool = False  # it holds only because some columns are whole numbers
    narrowed: bool = True  # False if time ran out while members could still have been dropped


class SolveResult(NamedTuple):
    """How one solve of the search ended. `values` is None without a feasible point."""

    status: str
    values: Array | None
    multipliers: Array | None  # of the rows: the ray if there is one, else the duals


def _solve(flat: Flat, deadline: float, costs: Array | None = None, *, ray: bool = False) -> SolveResult:
    """Minimise `costs`, or without them find any feasible point. With `ray`, ask for a proof of infeasibility."""
    seconds_left = deadline - time.monotonic()
    if seconds_left <= 0:
        raise OutOfTimeError
    if costs is None:
        costs = np.zeros(len(flat.lower))
    highs = load(FlatProblem(flat, costs), WIDEST_SIZES)  # a proof has to hold for the numbers as they are
    highs.setOptionValue("time_limit", seconds_left)
    if ray:  # presolve would find the fault, but not say where
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("solver", "simplex")
    run_race({"only": highs})  # in a thread, so that Ctrl-C is heard

    status = read_status(highs).removesuffix("_or_unbounded")  # no problem that is solved here can be unbounded
    point = highs.getSolution()
    values = np.array(point.col_value) if has_feasible_point(highs) else None
    multipliers = None
    if status == "optimal" and point.dual_valid:
        multipliers = np.array(point.row_dual)
    elif ray and status == "infeasible" and highs.getDualRayExist()[1]:
        multipliers = np.array(highs.getDualRay()[2])
    highs.clear()
    return SolveResult(status, values, multipliers)


def _is_feasible(flat: Flat, deadline: float) -> bool:
    """Return whether all rows and bounds can hold, or raise `OutOfTimeError` if the solver cannot tell."""
    if not len(flat.lower):
        return True
    status = _solve(flat, deadline).status
    if status not in ("optimal", "infeasible"):
        raise OutOfTimeError
    return status == "optimal"


def _find_obvious_conflict(flat: Flat) -> Conflict | None:
    """Return a row without variables, or bounds with nothing between them. Neither takes a solver to see."""
    empty_rows = np.flatnonzero(np.diff(flat.matrix.indptr) == 0)
    if len(empty_rows):
        row = empty_rows[0]
        weight = 1.0 if flat.floor[row] > 0 else -1.0
        return Conflict(np.array([row]), np.array([weight]), NO_POSITIONS, np.zeros(0))

    crossed = flat.lower > flat.upper + FEASIBILITY_TOLERANCE
    no_whole_number = np.ceil(flat.lower - INTEGER_TOLERANCE) > np.floor(flat.upper + INTEGER_TOLERANCE)
    impossible_columns = np.flatnonzero(crossed | (flat.integer & no_whole_number))
    if not len(impossible_columns):
        return None
    column = impossible_columns[0]
    is_crossed = bool(crossed[column])
    return Conflict(
        rows=NO_POSITIONS,
        row_weights=np.zeros(0),
        columns=np.array([column, column]),
        column_weights=np.array([1.0, -1.0]),
        exact=is_crossed,
        integers=not is_crossed,
    )


def _prove_conflict(flat: Flat, multipliers: Array | None) -> Conflict | None:
    """Return the conflict that multipliers of the rows prove, with either sign, or None if they prove none."""
    if multipliers is None or not multipliers.any():
        return None
    row_sizes = abs(flat.matrix) @ np.ones(len(flat.lower)) * np.abs(multipliers)
    for threshold in (NOISE, 1e-13):  # the smallest rows are taken in only if the proof fails without them
        rows = np.flatnonzero(row_sizes > threshold * row_sizes.max())
        part, columns = flat.part(rows)
        for row_weights in (multipliers[rows], -multipliers[rows]):
            # What the weighted rows leave of a column has to be cancelled by one of its bounds.
            column_weights = -(row_weights @ part.matrix)
            needs_bound = np.abs(column_weights) > 100 * NOISE * (np.abs(row_weights) @ abs(part.matrix))
            limits = np.where(row_weights > 0, part.floor, part.ceiling)
            bounds = np.where(column_weights > 0, part.lower, part.upper)
            if row_weights @ limits + column_weights[needs_bound] @ bounds[needs_bound] > 0:
                return Conflict(rows, row_weights, columns[needs_bound], column_weights[needs_bound])
    return None


def _find_demands(flat: Flat, conflict: Conflict) -> Array:
    """Return the positions in `conflict.rows` of the rows whose weighted limit is above 0, the smallest first."""
    limits = np.where(conflict.row_weights > 0, flat.floor[conflict.rows], flat.ceiling[conflict.rows])
    weighted_limits = conflict.row_weights * limits
    return np.argsort(weighted_limits, kind="stable")[np.count_nonzero(weighted_limits <= 0) :]


def _simplify_conflict(flat: Flat, conflict: Conflict, deadline: float) -> Conflict:
    """Drop some of the rows that demand something, if the rest still conflict with the bounds of their columns.

    A ray may join the demands of two hours of which one is too much already, and then misleads as to both.
    """
    batch_size = len(conflict.rows)
    start = 0
    for _ in range(MAX_SIMPLIFYING_SOLVES):
        demands = _find_demands(flat, conflict)
        if start >= len(demands):  # no batch of this size can be dropped
            batch_size //= 2
            start = 0
        batch_size = min(batch_size, len(demands) // 2)
        if batch_size == 0:
            break
        kept_rows = np.delete(conflict.rows, demands[start : start + batch_size])
        part, columns = flat.part(kept_rows)
        try:
            smaller = _prove_conflict(part, _solve(part.relaxed(), deadline, ray=True).multipliers)
        except OutOfTimeError:
            break
        if smaller is None:
            start += batch_size
        else:
            conflict = replace(smaller, rows=kept_rows[smaller.rows], columns=columns[smaller.columns])
            start = 0
    return conflict


def _solve_elastic(flat: Flat, deadline: float) -> tuple[SolveResult, Array]:
    """Let every row be violated, and minimise the total. Return the result and the violated rows, the worst first."""
    row_count, column_count = flat.matrix.shape
    identity = sp.eye_array(row_count, format="csr")
    slack_count = 2 * row_count  # one for each direction
    elastic = flat._replace(
        matrix=sp.hstack([flat.matrix, identity, -identity], format="csr"),
        lower=np.append(flat.lower, np.zeros(slack_count)),
        upper=np.append(flat.upper, np.full(slack_count, np.inf)),
        integer=np.append(flat.integer, np.zeros(slack_count, bool)),
    )
    result = _solve(elastic, deadline, np.append(np.zeros(column_count), np.ones(slack_count)))
    if result.values is None:
        raise OutOfTimeError
    violations = result.values[column_count:].reshape(2, row_count).sum(axis=0)
    rows = np.flatnonzero(violations > FEASIBILITY_TOLERANCE)
    return result, rows[np.argsort(-violations[rows], kind="stable")]


def _grow_until_infeasible(flat: Flat, rows: Array, deadline: float) -> Array:
    """Add to `rows` those that share a column with them, until they cannot all hold. The nearest come first."""
    by_column = flat.matrix.tocsc()
    while True:
        part, columns = flat.part(rows)
        if not _is_feasible(part, deadline):
            return rows
        neighbours = np.setdiff1d(by_column[:, columns].indices, rows)
        if not len(neighbours):  # the conflict lies elsewhere, so take every row
            return np.append(rows, np.setdiff1d(np.arange(len(flat.floor)), rows))
        rows = np.append(rows, neighbours)


def _keep_only_bounds(flat: Flat, kept: Array) -> Flat:
    """Return `flat` with all bounds but `kept` removed. The lower bounds are numbered first, then the upper ones."""
    column_count = len(flat.lower)
    bounds = np.repeat([-np.inf, np.inf], column_count)
    bounds[kept] = np.append(flat.lower, flat.upper)[kept]
    return flat._replace(lower=bounds[:column_count], upper=bounds[column_count:])


def _drop_unneeded(members: Array, problem_with: Callable[[Array], Flat], deadline: float) -> tuple[Array, bool]:
    """Drop members, first many at once and in the end one by one, as long as `problem_with` the rest is infeasible.

    Return the members that are left, and whether the search finished in time.
    """
    batch_size = len(members) + 1
    try:
        while batch_size > 1:
            batch_size = (min(batch_size, len(members)) + 1) // 2
            end = len(members)
            while end > 0:
                start = max(end - batch_size, 0)
                rest = np.delete(members, slice(start, end))
                if not _is_feasible(problem_with(rest), deadline):
                    members = rest
                end = start
    except OutOfTimeError:
        return members, False
    return members, True


def _find_conflict_by_trial(flat: Flat, violated_rows: Array, deadline: float) -> Conflict:
    """Gather infeasible rows around the worst violated one, then drop the rows and bounds that are not needed."""
    candidates = _grow_until_infeasible(flat, violated_rows[:1], deadline)
    rows, rows_finished = _drop_unneeded(candidates, lambda kept: flat.part(kept)[0], deadline)
    part, columns = flat.part(rows)
    finite_bounds = np.flatnonzero(np.isfinite(np.append(part.lower, part.upper)))
    bounds, bounds_finished = _drop_unneeded(finite_bounds, lambda kept: _keep_only_bounds(part, kept), deadline)
    is_upper_bound, positions = np.divmod(bounds, len(columns))
    is_upper_limit = np.isinf(part.floor) | (np.isfinite(part.ceiling) & (part.ceiling < 0))
    return Conflict(
        rows=rows,
        row_weights=np.where(is_upper_limit, -1.0, 1.0),
        columns=columns[positions],
        column_weights=np.where(is_upper_bound, -1.0, 1.0),
        exact=False,
        integers=bool(part.integer.any()),
        narrowed=rows_finished and bounds_finished,
    )


def _find_linear_conflict(relaxed: Flat, deadline: float) -> Conflict | None:
    """Return a conflict of a problem without integers: from the ray, else from the elastic duals, else by trial."""
    result = _solve(relaxed, deadline, ray=True)
    if result.status == "optimal":
        return None
    conflict = _prove_conflict(relaxed, result.multipliers)
    if conflict is not None:
        return _simplify_conflict(relaxed, conflict, deadline)

    result, violated_rows = _solve_elastic(relaxed, deadline)
    if not len(violated_rows):
        return None
    conflict = _prove_conflict(relaxed, result.multipliers)
    if conflict is not None:
        return _simplify_conflict(relaxed, conflict, deadline)

    if _is_feasible(relaxed, deadline):
        return None
    return _find_conflict_by_trial(relaxed, violated_rows, deadline)


def _find_integer_conflict(flat: Flat, deadline: float) -> Conflict | None:
    """Return a conflict that is due to integer variables, or None if the problem is feasible with them."""
    if not flat.integer.any() or _is_feasible(flat, deadline):
        return None
    # Any violated row will do as a start, so this solve need not finish, and gets a third of the time that is left.
    _, violated_rows = _solve_elastic(flat, (2 * time.monotonic() + deadline) / 3)
    return _find_conflict_by_trial(flat, violated_rows, deadline)


def find_conflict(flat: Flat, deadline: float) -> Conflict | None:
    """Return a small conflict, or None if the problem is feasible. `deadline` is a `time.monotonic`."""
    conflict = _find_obvious_conflict(flat)
    if conflict is not None:
        return conflict
    if not len(flat.floor):
        return None
    return _find_linear_conflict(flat.relaxed(), deadline) or _find_integer_conflict(flat, deadline)


def _zero_if_finite(limits: Array) -> Array:
    return np.where(np.isfinite(limits), 0.0, limits)


def find_runaway(flat: Flat, problem: Problem, deadline: float) -> Array | None:
    """Return a short step of the columns that improves the objective by 1 and can be taken any number of times.

    Return None if there is no such step, which means that the problem is not unbounded.
    """
    objective = problem.objective
    if not objective.coefficients.any():
        return None
    gains = np.zeros((1, len(flat.lower)))
    gains[0, objective.columns] = objective.coefficients if objective.maximise else -objective.coefficients

    # Scaled, so that a gain of 1 is neither lost in the solver's tolerances nor too large a coefficient.
    scale = float(np.median(np.abs(gains[gains != 0])))
    # A step can be repeated for ever if it moves towards no finite limit. One more row fixes its gain.
    directions = Flat(
        matrix=sp.vstack([flat.matrix, sp.csr_array(gains / scale)], format="csr"),
        floor=np.append(_zero_if_finite(flat.floor), 1.0),
        ceiling=np.append(_zero_if_finite(flat.ceiling), 1.0),
        lower=_zero_if_finite(flat.lower),
        upper=_zero_if_finite(flat.upper),
        integer=np.zeros_like(flat.integer),
    )
    # Moving away from a bound has a cost, which keeps the step short.
    costs = np.isfinite(flat.lower).astype(float) - np.isfinite(flat.upper).astype(float)
    result = _solve(directions, deadline, costs)
    if result.status == "infeasible":
        return None
    if result.values is None:
        raise OutOfTimeError
    is_significant = np.abs(result.values) > NOISE * np.abs(result.values).max()
    step: Array = np.where(is_significant, result.values, 0.0) / scale
    return step
