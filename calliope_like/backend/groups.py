"""Finds the columns that equalities such as `output = efficiency * input` tie together. Used to make an LP smaller."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, connected_components

from calliope_like.backend.sizes import DEFAULT_SIZES
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

# A solver lets each row be off by its tolerance. Through a larger ratio than this, that would grow too much.
LARGEST_RATIO = 1e3
ROUNDING = 1e-12
# HiGHS takes a coefficient up to this size for 0, so nothing may rest on one.
NEGLIGIBLE = DEFAULT_SIZES["small_matrix_value"]


@dataclass(frozen=True, slots=True)
class Groups:
    """Column `j` is `factor[j]` times the value of the group `of_column[j]`. `ties` are the rows that say only that."""

    count: int
    of_column: Array
    factor: Array
    ties: Array

    def with_any(self, columns: Array) -> Array:
        """Return whether each group has a column for which `columns` is true."""
        return np.bincount(self.of_column[columns], minlength=self.count) > 0


def two_term_rows(flat: Flat, among: Array) -> tuple[Array, Array, Array]:
    """Return those rows `among` the marked ones that have two terms, and their columns and coefficients, 2 by n."""
    matrix = flat.matrix
    rows = np.flatnonzero(among & (np.diff(matrix.indptr) == 2))
    entries = matrix.indptr[rows] + np.array([[0], [1]])
    is_solid = (np.abs(matrix.data[entries]) > NEGLIGIBLE).all(axis=0)
    return rows[is_solid], matrix.indices[entries[:, is_solid]], matrix.data[entries[:, is_solid]]


def find_groups(flat: Flat) -> Groups:
    """Group the continuous columns that rows `a * x = b * y` tie together, where `a` and `b` have one sign."""
    size = len(flat.lower)
    rows, columns, coefficients = two_term_rows(flat, (flat.floor == 0) & (flat.ceiling == 0))
    ratio = -coefficients[0] / coefficients[1]  # the second column is this many times the first
    usable = (ratio >= 1 / LARGEST_RATIO) & (ratio <= LARGEST_RATIO) & ~flat.integer[columns].any(axis=0)
    rows, (first, second), ratio = rows[usable], columns[:, usable], ratio[usable]

    # One search from an extra node, which is joined to a column of each group, gives each column a parent.
    count, of_column = connected_components(_graph(first, second, size), directed=False)
    leaders = np.zeros(count, np.int64)
    leaders[of_column] = np.arange(size)
    joined = _graph(np.append(first, np.full(count, size)), np.append(second, leaders), size + 1)
    _, parent = breadth_first_order(joined, size, directed=False)
    parent[size] = size
    factor = np.ones(size + 1)
    is_down, is_up = parent[second] == first, parent[first] == second
    factor[second[is_down]] = ratio[is_down]
    factor[first[is_up]] = 1 / ratio[is_up]
    # Each round doubles the length of the path to the leader that a factor covers.
    with np.errstate(over="ignore", under="ignore"):
        while (parent != size).any():
            factor, parent = factor * factor[parent], parent[parent]
    factor = factor[:size]

    # A column whose factor has grown too far, as along a chain of losses, is a group of its own.
    is_far = (factor < 1 / LARGEST_RATIO) | (factor > LARGEST_RATIO) | np.isnan(factor)
    of_column[is_far], factor[is_far] = count + np.arange(is_far.sum()), 1.0
    # A row that closes a circle may contradict the factors. It then holds the group at 0, and is no mere tie.
    agrees = np.isclose(factor[second], ratio * factor[first], rtol=ROUNDING, atol=0)
    return Groups(count + int(is_far.sum()), of_column, factor, rows[agrees & (of_column[first] == of_column[second])])


def _graph(starts: Array, ends: Array, size: int) -> sp.csr_array:
    return sp.csr_array((np.ones(len(starts)), (starts, ends)), shape=(size, size))
