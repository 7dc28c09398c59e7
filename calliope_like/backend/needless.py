"""Finds the rows of an LP that it can be solved without, of two kinds that HiGHS's presolve misses. Used by `Solver`.

Equalities such as `output = efficiency * input` tie columns into `groups`, whose members are multiples of each other.

- Of several rows that all say `x <= a * y` of the same two groups, where `y >= 0`, only the tightest is needed.
- A group that costs nothing, has no upper bound and only ever makes room in its rows, such as a free capacity, can
  satisfy them all. After the solve it takes the least value that they allow.

Nothing is substituted in the problem itself, so a solution keeps its shape. A needless row has a dual of 0.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.flat import FlatProblem, row_of_entries
from calliope_like.backend.groups import NEGLIGIBLE, Groups, find_groups, two_term_rows
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array


@dataclass(frozen=True, slots=True)
class Needless:
    """The needless `rows` of a problem, and what it takes to make a solution satisfy them."""

    rows: Array
    # The same rows as `terms @ x <= limits`. The first `len(room)` of them are those of free groups.
    terms: sp.csr_array
    limits: Array
    # For each of those, its free group, and by how much the row's left side falls as that group rises by 1.
    free_group: Array
    room: Array
    groups: Groups

    def completed(self, values: Array) -> Array:
        """Return a solution of the other rows, with each free group raised just enough to satisfy its own."""
        excess = (self.terms @ values - self.limits)[: len(self.room)]
        rise = np.zeros(self.groups.count)
        np.maximum.at(rise, self.free_group, excess / self.room)
        raised: Array = values + rise[self.groups.of_column] * self.groups.factor
        return raised

    def largest_violation(self, values: Array) -> float:
        """Return by how much a point breaks the worst of these rows, or 0."""
        return float(np.max(self.terms @ values - self.limits, initial=0.0))


def find_needless(problem: FlatProblem) -> Needless:
    """Return the rows without which an LP has the same optimum."""
    flat = problem.flat
    # 1 for a row that has only a ceiling, -1 for one that has only a floor, and 0 for any other.
    direction = np.isfinite(flat.ceiling).astype(np.int8) - np.isfinite(flat.floor).astype(np.int8)
    groups = find_groups(flat)
    satisfied, free_group, room = _rows_of_free_groups(problem, groups, direction)
    rows = np.concatenate([satisfied, np.setdiff1d(_looser_rows(flat, groups, direction), satisfied)])
    terms = sp.diags_array(direction[rows].astype(float)) @ flat.matrix[rows]
    limits = np.where(direction[rows] > 0, flat.ceiling[rows], -flat.floor[rows])
    return Needless(rows, sp.csr_array(terms), limits, free_group, room, groups)


def _looser_rows(flat: Flat, groups: Groups, direction: Array) -> Array:
    """Return each row `±x + slope * y <= 0`, `y >= 0`, where another of the same groups has a greater slope."""
    limit = np.where(direction > 0, flat.ceiling, flat.floor)
    rows, columns, coefficients = two_term_rows(flat, (direction != 0) & (limit == 0))
    group = groups.of_column[columns]
    weight = coefficients * groups.factor[columns] * direction[rows]
    # Put the group that serves as `y` second: one that is not negative, and of two such the later.
    is_not_negative = groups.with_any(flat.lower >= 0)
    rank = group + is_not_negative[group] * np.int64(groups.count)
    is_swapped = rank[0] > rank[1]
    group, weight = np.where(is_swapped, group[::-1], group), np.where(is_swapped, weight[::-1], weight)
    usable = is_not_negative[group[1]] & (group[0] != group[1])
    rows, (x, y), (x_weight, y_weight) = rows[usable], group[:, usable], weight[:, usable]

    kind = (x.astype(np.int64) * groups.count + y) * 2 + (x_weight > 0)
    order = np.lexsort((y_weight / np.abs(x_weight), kind))
    has_tighter = kind[order][:-1] == kind[order][1:]
    looser: Array = rows[order][:-1][has_tighter]
    return looser


def _rows_of_free_groups(problem: FlatProblem, groups: Groups, direction: Array) -> tuple[Array, Array, Array]:
    """Return the rows that a free group can satisfy, and for each that group and the room that a unit of it makes."""
    flat, matrix = problem.flat, problem.flat.matrix
    is_tie = np.zeros(len(direction), bool)
    is_tie[groups.ties] = True
    row_of_entry = row_of_entries(matrix)
    makes_room = matrix.data * direction[row_of_entry] < -NEGLIGIBLE
    is_held = (problem.costs != 0) | np.isfinite(flat.upper) | ~np.isfinite(flat.lower) | flat.integer
    is_held[matrix.indices[~makes_room & ~is_tie[row_of_entry]]] = True
    is_free = ~groups.with_any(is_held)[groups.of_column]

    entries = np.flatnonzero(makes_room & is_free[matrix.indices])
    # A row with several free columns leaves it to the first. If the others rise too, it only has more room.
    rows, firsts = np.unique(row_of_entry[entries], return_index=True)
    columns = matrix.indices[entries[firsts]]
    return rows, groups.of_column[columns], np.abs(matrix.data[entries[firsts]]) * groups.factor[columns]
