"""Sums blocks up into an *outline*: one row for each series of rows, and about one column for each series of columns.

Every point of the blocks is one of the outline, at no more cost, so the master may hold the outline in their place.
It tells the master from the start how much energy a design can deliver, though little of when.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.decomposition.split import Block, Split, merge_blocks
from calliope_like.backend.groups import ROUNDING
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

# What rounding leaves where terms of ordinary size cancel.
SPECK = 1e-15


class Outline(NamedTuple):
    """The outline of the blocks with the numbers `members`."""

    members: Array
    block: Block


def outline_blocks(split: Split, members: Array) -> Outline:
    """Return one outline for the blocks with the numbers `members`."""
    merged = merge_blocks([split.blocks[number] for number in members], split.master)
    row_series = np.concatenate([split.row_series[number] for number in members])
    column_series = np.concatenate([split.column_series[number] for number in members])
    return Outline(members, _outline_block(merged, row_series, column_series))


def _outline_block(block: Block, row_series: Array, column_series: Array) -> Block:
    """Return the outline of a block. A cost of minus infinity in it means that it says nothing of the block's cost.

    Its rows and columns are the means of the block's, and not their sums, so that their numbers keep their size.
    """
    own = block.own
    kind = row_series.astype(np.int64) * 4 + np.isfinite(own.floor) * 2 + np.isfinite(own.ceiling)
    _, row_group, row_counts = np.unique(kind, return_inverse=True, return_counts=True)
    averaging = sp.csr_array((1 / row_counts[row_group], (row_group, np.arange(len(kind)))))
    averaged = _without_specks(averaging @ own.matrix)
    column_group = _group_columns(averaged, column_series)
    counts = np.bincount(column_group)
    is_signed = np.bincount(column_group, own.lower < 0) > 0

    # The columns of a group may have different coefficients. The least serve under a ceiling, the most over a floor.
    least, most = _extremes(averaged, column_group)
    differences = abs(most - least) > ROUNDING * abs(most)
    is_exact = differences.sum(axis=1) == 0
    is_valid = differences @ is_signed.astype(float) == 0
    floor, ceiling = averaging @ own.floor, averaging @ own.ceiling
    first = np.flatnonzero(is_valid & (is_exact | np.isfinite(ceiling)))
    second = np.flatnonzero(is_valid & ~is_exact & np.isfinite(floor))
    flat = Flat(
        matrix=sp.csr_array(sp.vstack([least[first], most[second]]) * counts),
        floor=np.append(np.where(is_exact, floor, -np.inf)[first], floor[second]),
        ceiling=np.append(ceiling[first], np.full(len(second), np.inf)),
        lower=np.bincount(column_group, own.lower) / counts,
        upper=np.bincount(column_group, own.upper) / counts,
        integer=np.zeros(len(counts), bool),
    )
    cheapest, most_expensive = (
        costs.toarray()[0] for costs in _extremes(sp.csr_array(block.costs[None, :]), column_group)
    )
    costs = np.where(is_signed & (cheapest < most_expensive), -np.inf, cheapest * counts)
    coupling = _without_specks(averaging @ block.coupling)[np.append(first, second)]
    return Block(flat, costs, coupling, block.shared, block.least_shared, block.most_shared)


def _without_specks(matrix: sp.csr_array) -> sp.csr_array:
    """Drop the entries that are left over where terms cancel, as along a chain of storage levels."""
    matrix.data[np.abs(matrix.data) <= SPECK] = 0
    matrix.eliminate_zeros()
    return matrix


def _extremes(matrix: sp.csr_array, column_group: Array) -> tuple[sp.csr_array, sp.csr_array]:
    """Return the least and the greatest coefficient that each row has in each group of columns, zeros included."""
    entries = sp.coo_array(matrix)
    sizes = np.bincount(column_group)
    shape = matrix.shape[0], len(sizes)
    cells, cell = np.unique(entries.row.astype(np.int64) * shape[1] + column_group[entries.col], return_inverse=True)
    rows, groups = np.divmod(cells, shape[1])
    has_zero = np.bincount(cell, minlength=len(cells)) < sizes[groups]
    least, most = np.where(has_zero, 0.0, np.inf), np.where(has_zero, 0.0, -np.inf)
    np.minimum.at(least, cell, entries.data)
    np.maximum.at(most, cell, entries.data)
    return sp.csr_array((least, (rows, groups)), shape), sp.csr_array((most, (rows, groups)), shape)


def _group_columns(summed: sp.csr_array, series: Array) -> Array:
    """Return a number for each column, the same for those of one series that stand in the same rows, with one sign."""
    # Whole numbers, since their sum does not depend on its order. Two patterns that clash only weaken the outline.
    marks = np.random.default_rng(0).integers(1, 2**31, summed.shape[0])
    _, pattern = np.unique(summed.sign().astype(np.int64).T @ marks, return_inverse=True)
    group: Array = np.unique(series.astype(np.int64) * len(series) + pattern, return_inverse=True)[1]
    return group
