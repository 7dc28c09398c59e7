"""Makes a problem smaller before it is split, since its blocks are solved many times and without HiGHS's presolve.

It drops needless rows, puts one column in place of each group of tied ones, turns a row of one term into a bound, and
takes out columns that are fixed. The master then never holds two columns that have to stay in proportion.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.decomposition.ends import Infeasible
from calliope_like.backend.decomposition.places import MASTER, Places
from calliope_like.backend.flat import FlatProblem
from calliope_like.backend.groups import NEGLIGIBLE, Groups
from calliope_like.backend.needless import Needless, find_needless
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

# By how much two limits may contradict each other and still count as met. It is HiGHS's own tolerance.
TOLERANCE = 1e-7
# Fixing a column can leave a row with one term, which can fix another. Little is found after this many passes.
PASSES = 3


class Placed(NamedTuple):
    """The problem of minimising `costs @ x + constant`, with the places of its rows and columns."""

    flat: Flat
    costs: Array
    constant: float
    rows: Places
    columns: Places


@dataclass(frozen=True, slots=True)
class Expansion:
    """Turns a solution of the reduced problem into one of the original."""

    needless: Needless
    kept: Array  # the groups that are columns of the reduced problem
    fixed_values: Array  # for every group; those of the kept ones mean nothing

    def expand(self, values: Array) -> Array:
        """Return the value of every original column."""
        of_groups = self.fixed_values.copy()
        of_groups[self.kept] = values
        groups = self.needless.groups
        return self.needless.completed(of_groups[groups.of_column] * groups.factor)


def reduce_problem(problem: FlatProblem, rows: Places, columns: Places) -> tuple[Placed, Expansion]:
    """Return a smaller problem with the same optimum, or its negative if `problem` is to be maximised.

    Raises `Infeasible` if that is evident.
    """
    needless = find_needless(problem)
    groups = needless.groups
    is_needed = np.ones(len(problem.flat.floor), bool)
    is_needed[needless.rows] = is_needed[groups.ties] = False
    kept_rows = np.flatnonzero(is_needed)
    flat = _merge_groups(problem.flat, kept_rows, groups)
    sign = -1.0 if problem.maximise else 1.0
    costs = sign * np.bincount(groups.of_column, problem.costs * groups.factor, groups.count)

    kept, fixed_values = np.arange(groups.count), np.zeros(groups.count)
    for _ in range(PASSES):
        flat, remaining = turn_short_rows_into_bounds(flat)
        kept_rows = kept_rows[remaining]
        values, is_fixed = _find_fixed_columns(flat, costs[kept])
        fixed_values[kept] = values
        flat = _without_columns(flat, is_fixed, values)
        kept = kept[~is_fixed]
    flat, remaining = turn_short_rows_into_bounds(flat)

    constant = sign * problem.constant + float(costs @ fixed_values)
    places = rows.pick(kept_rows[remaining]), _place_groups(columns, groups).pick(kept)
    return Placed(flat, costs[kept], constant, *places), Expansion(needless, kept, fixed_values)


def _merge_groups(flat: Flat, rows: Array, groups: Groups) -> Flat:
    """Return some rows of a problem, with one column for each group."""
    part = flat.matrix[rows]
    entries = part.data * groups.factor[part.indices], groups.of_column[part.indices], part.indptr
    matrix = sp.csr_array(entries, shape=(len(rows), groups.count))
    matrix.sum_duplicates()
    matrix.data[np.abs(matrix.data) <= NEGLIGIBLE] = 0
    matrix.eliminate_zeros()
    lower, upper = np.full(groups.count, -np.inf), np.full(groups.count, np.inf)
    np.maximum.at(lower, groups.of_column, flat.lower / groups.factor)
    np.minimum.at(upper, groups.of_column, flat.upper / groups.factor)
    return Flat(matrix, flat.floor[rows], flat.ceiling[rows], lower, upper, groups.with_any(flat.integer))


def _place_groups(columns: Places, groups: Groups) -> Places:
    """Give each group the place of its last member. A group that spans several blocks is the master's."""
    last_member = np.zeros(groups.count, np.int64)
    last_member[groups.of_column] = np.arange(len(groups.of_column))
    places = columns.pick(last_member)
    is_spread = groups.with_any(columns.block != places.block[groups.of_column])
    return places._replace(block=np.where(is_spread, MASTER, places.block))


def _exceeds(smaller: Array, larger: Array) -> bool:
    """Return whether a number that should be the smaller of a pair is the larger, by more than rounding."""
    is_reversed = smaller > larger
    return bool((smaller[is_reversed] - larger[is_reversed] > TOLERANCE * (1 + np.abs(larger[is_reversed]))).any())


def turn_short_rows_into_bounds(flat: Flat) -> tuple[Flat, Array]:
    """Return the problem without its rows of one term or none, and the positions of the rows that remain."""
    matrix = flat.matrix
    lengths = np.diff(matrix.indptr)
    floor, ceiling = flat.floor[lengths == 0], flat.ceiling[lengths == 0]
    if _exceeds(floor, np.zeros_like(floor)) or _exceeds(np.zeros_like(ceiling), ceiling):
        raise Infeasible

    single = np.flatnonzero(lengths == 1)
    columns, coefficients = matrix.indices[matrix.indptr[single]], matrix.data[matrix.indptr[single]]
    ends = flat.floor[single] / coefficients, flat.ceiling[single] / coefficients
    lower, upper = flat.lower.copy(), flat.upper.copy()
    np.maximum.at(lower, columns, np.minimum(*ends))
    np.minimum.at(upper, columns, np.maximum(*ends))
    lower[flat.integer] = np.ceil(lower[flat.integer] - TOLERANCE)
    upper[flat.integer] = np.floor(upper[flat.integer] + TOLERANCE)
    if _exceeds(lower, upper):
        raise Infeasible

    rows = np.flatnonzero((lengths > 1) & (np.isfinite(flat.floor) | np.isfinite(flat.ceiling)))
    return Flat(matrix[rows], flat.floor[rows], flat.ceiling[rows], lower, np.maximum(lower, upper), flat.integer), rows


def _find_fixed_columns(flat: Flat, costs: Array) -> tuple[Array, Array]:
    """Return the value of each column that is fixed, with 0 for the others, and which ones are fixed.

    A column that stands in no row is fixed at its best value, unless that is infinite.
    """
    is_unused = np.bincount(flat.matrix.indices, minlength=len(costs)) == 0
    best = np.select([costs > 0, costs < 0], [flat.lower, flat.upper], np.clip(0.0, flat.lower, flat.upper))
    is_fixed = (flat.lower == flat.upper) | (is_unused & np.isfinite(best))
    return np.where(is_fixed, best, 0.0), is_fixed


def _without_columns(flat: Flat, is_fixed: Array, values: Array) -> Flat:
    """Return the problem without its fixed columns, whose terms move into the limits of the rows."""
    if not is_fixed.any():
        return flat
    shift, kept = flat.matrix @ values, np.flatnonzero(~is_fixed)
    of_columns = (array[kept] for array in (flat.lower, flat.upper, flat.integer))
    return Flat(flat.matrix[:, kept], flat.floor - shift, flat.ceiling - shift, *of_columns)
