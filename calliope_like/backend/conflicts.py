"""Finds why a problem has no optimum: rows and bounds that cannot all hold, or a direction that gains for ever.

A conflict comes from the Farkas ray of the simplex method, which is far quicker to get than HiGHS's own irreducible
set or an elastic relaxation. Those of whole numbers have no ray, and are narrowed down by trial.
"""

import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import highspy
import numpy as np
import scipy.sparse as sp

from calliope_like.backend.highs import loaded, status_of
from calliope_like.backend.race import first_to_finish
from calliope_like.compiler.problem import Flat, Problem
from calliope_like.tables import Array

# A multiplier this small beside the terms that it is the sum of is rounding error.
NOISE = 1e-9
VIOLATED = 1e-7
MOST_TRIES = 30
NONE = np.zeros(0, int)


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


class Answer(NamedTuple):
    status: str
    values: Array | None
    multipliers: Array | None  # of the rows: the ray if there is one, else the duals


def _solve(flat: Flat, deadline: float, costs: Array | None = None, *, ray: bool = False) -> Answer:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise OutOfTimeError
    matrix = flat.matrix.indptr, flat.matrix.indices, flat.matrix.data
    costs = np.zeros(len(flat.lower)) if costs is None else costs
    highs = loaded(costs, (flat.lower, flat.upper), flat.integer, (flat.floor, flat.ceiling), matrix, False, 0.0)
    highs.setOptionValue("time_limit", seconds)
    if ray:  # presolve would find the fault, but not say where
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("solver", "simplex")
    first_to_finish({"only": highs})
    # No problem that is solved here can be unbounded.
    status, point = status_of(highs).removesuffix("_or_unbounded"), highs.getSolution()
    feasible = highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    multipliers = np.array(point.row_dual) if status == "optimal" and point.dual_valid else None
    if ray and status == "infeasible" and highs.getDualRayExist()[1]:
        multipliers = np.array(highs.getDualRay()[2])
    answer = Answer(status, np.array(point.col_value) if feasible else None, multipliers)
    highs.clear()
    return answer


def _is_feasible(flat: Flat, deadline: float) -> bool:
    if not len(flat.lower):
        return True
    if (status := _solve(flat, deadline).status) not in ("optimal", "infeasible"):
        raise OutOfTimeError
    return status == "optimal"


def _evident(flat: Flat) -> Conflict | None:
    """Return a row without variables, or bounds with nothing between them. Neither takes a solver to see."""
    for row in np.flatnonzero(np.diff(flat.matrix.indptr) == 0):
        return Conflict(np.array([row]), np.array([1.0 if flat.floor[row] > 0 else -1.0]), NONE, np.zeros(0))
    crossed = flat.lower > flat.upper + VIOLATED
    between = flat.integer & (np.ceil(flat.lower - 1e-6) > np.floor(flat.upper + 1e-6))
    for column in np.flatnonzero(crossed | between):
        plain = bool(crossed[column])
        return Conflict(NONE, np.zeros(0), np.array([column, column]), np.array([1.0, -1.0]), plain, not plain)
    return None


def _certified(flat: Flat, multipliers: Array | None) -> Conflict | None:
    """Return the conflict that multipliers of the rows prove, with either sign, if they prove one."""
    if multipliers is None or not multipliers.any():
        return None
    sizes = abs(flat.matrix) @ np.ones(len(flat.lower)) * np.abs(multipliers)
    for threshold in (NOISE, 1e-13):
        rows = np.flatnonzero(sizes > threshold * sizes.max())
        part, columns = flat.part(rows)
        for weights in (multipliers[rows], -multipliers[rows]):
            rest = -(weights @ part.matrix)
            held = np.abs(rest) > 100 * NOISE * (np.abs(weights) @ abs(part.matrix))
            limits = np.where(weights > 0, part.floor, part.ceiling)
            bounds = np.where(rest > 0, part.lower, part.upper)
            if weights @ limits + rest[held] @ bounds[held] > 0:
                return Conflict(rows, weights, columns[held], rest[held])
    return None


def _simplest(flat: Flat, conflict: Conflict, deadline: float) -> Conflict:
    """Do without some of the rows that ask for something, if other bounds of the same columns allow that.

    A ray may join the demands of two hours of which one is too much already, and then misleads as to both.
    """
    size, start = len(conflict.rows), 0
    for _ in range(MOST_TRIES):
        rows, weights = conflict.rows, conflict.row_weights
        pushes = weights * np.where(weights > 0, flat.floor[rows], flat.ceiling[rows])
        asking = np.argsort(pushes, kind="stable")[np.count_nonzero(pushes <= 0) :]
        if start >= len(asking):
            size, start = size // 2, 0
        if not (size := min(size, len(asking) // 2)):
            break
        kept = np.delete(rows, asking[start : start + size])
        part, columns = flat.part(kept)
        try:
            smaller = _certified(part, _solve(part.relaxed(), deadline, ray=True).multipliers)
        except OutOfTimeError:
            break
        if smaller:
            conflict, start = replace(smaller, rows=kept[smaller.rows], columns=columns[smaller.columns]), 0
        else:
            start += size
    return conflict


def _elastic(flat: Flat, deadline: float) -> tuple[Answer, Array]:
    """Let every row give way, as little as can be in all. Also return the rows that did."""
    height, width = flat.matrix.shape
    give = sp.eye_array(height, format="csr")
    nothing = np.zeros(2 * height)
    stretched = flat._replace(
        matrix=sp.hstack([flat.matrix, give, -give], format="csr"),
        lower=np.append(flat.lower, nothing),
        upper=np.append(flat.upper, nothing + np.inf),
        integer=np.append(flat.integer, nothing > 0),
    )
    answer = _solve(stretched, deadline, np.append(np.zeros(width), nothing + 1))
    if answer.values is None:
        raise OutOfTimeError
    given = answer.values[width:].reshape(2, height).sum(axis=0)
    rows = np.flatnonzero(given > VIOLATED)
    return answer, rows[np.argsort(-given[rows], kind="stable")]


def _neighbourhood(flat: Flat, seed: Array, deadline: float) -> Array:
    """Take in the rows that share a column with those so far, until they cannot all hold. The nearest come first."""
    by_column, rows = flat.matrix.tocsc(), seed
    while True:
        part, columns = flat.part(rows)
        if not _is_feasible(part, deadline):
            return rows
        if not len(new := np.setdiff1d(by_column[:, columns].indices, rows)):
            return np.append(rows, np.setdiff1d(np.arange(len(flat.floor)), rows))
        rows = np.append(rows, new)


def _narrowed(flat: Flat, rows: Array, deadline: float) -> Conflict:
    """Drop rows and then bounds, first many at once and in the end one by one, for as long as the rest conflict."""

    def bounded(part: Flat, kept: Array) -> Flat:
        bounds = np.repeat([-np.inf, np.inf], len(part.lower))
        bounds[kept] = np.append(part.lower, part.upper)[kept]
        return part._replace(lower=bounds[: len(part.lower)], upper=bounds[len(part.lower) :])

    def needed(items: Array, of_bounds: bool) -> tuple[Array, bool]:
        size = len(items) + 1
        try:
            while size > 1:
                size, end = (min(size, len(items)) + 1) // 2, len(items)
                while end > 0:
                    rest = np.delete(items, slice(start := max(end - size, 0), end))
                    if not _is_feasible(bounded(part, rest) if of_bounds else flat.part(rest)[0], deadline):
                        items = rest
                    end = start
        except OutOfTimeError:
            return items, False
        return items, True

    rows, all_rows_needed = needed(rows, of_bounds=False)
    part, columns = flat.part(rows)
    bounds, all_bounds_needed = needed(np.flatnonzero(np.isfinite(np.append(part.lower, part.upper))), of_bounds=True)
    is_upper, positions = np.divmod(bounds, len(columns))
    sides = np.where(np.isinf(part.floor) | (np.isfinite(part.ceiling) & (part.ceiling < 0)), -1.0, 1.0)
    conflict = Conflict(rows, sides, columns[positions], 1.0 - 2 * is_upper, exact=False)
    return replace(conflict, integers=bool(part.integer.any()), narrowed=all_rows_needed and all_bounds_needed)


def conflict_in(flat: Flat, deadline: float) -> Conflict | None:
    """Return a small conflict, or None if the problem is feasible. `deadline` is a `time.monotonic`."""
    if conflict := _evident(flat):
        return conflict
    if not len(flat.floor):
        return None
    answer = _solve(flat.relaxed(), deadline, ray=True)
    if answer.status != "optimal":
        if conflict := _certified(flat, answer.multipliers):
            return _simplest(flat, conflict, deadline)
        answer, violated = _elastic(flat.relaxed(), deadline)
        if len(violated):
            if conflict := _certified(flat, answer.multipliers):
                return _simplest(flat, conflict, deadline)
            if not _is_feasible(flat.relaxed(), deadline):
                return _narrowed(flat.relaxed(), _neighbourhood(flat.relaxed(), violated[:1], deadline), deadline)
    if not flat.integer.any() or _is_feasible(flat, deadline):
        return None
    # Any rows that have to give way will do as a start, so the least need not be found.
    _, violated = _elastic(flat, (2 * time.monotonic() + deadline) / 3)
    return _narrowed(flat, _neighbourhood(flat, violated[:1], deadline), deadline)


def runaway_in(flat: Flat, problem: Problem, deadline: float) -> Array | None:
    """Return a short step of the columns that gains 1, and can be taken any number of times. None if there is none."""
    objective = problem.objective
    if not objective.coefficients.any():
        return None
    gains = np.zeros((1, len(flat.lower)))
    gains[0, objective.columns] = objective.coefficients * (1 if objective.maximise else -1)

    def homogeneous(limits: Array) -> Array:
        return np.where(np.isfinite(limits), 0.0, limits)

    # Scaled, so that a gain of 1 is neither lost in the solver's tolerances nor too large a coefficient.
    scale = float(np.median(np.abs(gains[gains != 0])))
    cone = Flat(
        sp.vstack([flat.matrix, sp.csr_array(gains / scale)], format="csr"),
        np.append(homogeneous(flat.floor), 1.0),
        np.append(homogeneous(flat.ceiling), 1.0),
        homogeneous(flat.lower),
        homogeneous(flat.upper),
        np.zeros_like(flat.integer),
    )
    answer = _solve(cone, deadline, np.isfinite(flat.lower) * 1.0 - np.isfinite(flat.upper))
    if answer.status == "infeasible":
        return None
    if answer.values is None:
        raise OutOfTimeError
    step: Array = np.where(np.abs(answer.values) > NOISE * np.abs(answer.values).max(), answer.values, 0.0) / scale
    return step
