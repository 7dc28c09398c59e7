"""Cuts a problem into a master and blocks, so that no row of a block holds a column of another.

Three kinds of column are the master's, and their values together are a *design*:

- a *capacity*, here any column that lacks the dimension;
- a *seam*, which a row of another block uses, such as the last storage level of a block;
- a *budget*, which is new. It stands for one block's part of a row over many blocks, such as a yearly limit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.decomposition.places import MASTER, Places
from calliope_like.backend.decomposition.reduction import Placed
from calliope_like.backend.flat import row_of_entries
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array


@dataclass(frozen=True, slots=True)
class Block:
    """One block: `floor <= matrix @ x + coupling @ design[shared] <= ceiling`, within the bounds of `own`."""

    own: Flat
    costs: Array
    coupling: sp.csr_array
    shared: Array  # the master's columns that it uses
    least_shared: Array  # their lower bounds
    most_shared: Array  # and their upper bounds

    def least_cost(self) -> float:
        """Return the least that the bounds of its own columns let it cost."""
        has_cost = self.costs != 0
        return float(self.costs[has_cost] @ np.where(self.costs > 0, self.own.lower, self.own.upper)[has_cost])

    def wide_coupling(self, design_size: int) -> sp.csr_array:
        """Return the coupling with a column for each of the master's."""
        entries = self.coupling.data, self.shared[self.coupling.indices], self.coupling.indptr
        return sp.csr_array(entries, shape=(self.coupling.shape[0], design_size))


@dataclass(frozen=True, slots=True)
class Split:
    """A problem in parts. `master` has the rows that hold only the master's columns."""

    master: Flat
    costs: Array
    constant: float
    blocks: list[Block]
    row_series: list[Array]  # for each block
    column_series: list[Array]
    # For each column before the split, its position when the design and each block's values are laid end to end.
    positions: Array

    def join(self, design: Array, block_values: list[Array]) -> Array:
        """Return the values of the columns as they were before the split."""
        joined: Array = np.concatenate([design, *block_values])[self.positions]
        return joined


def total_cost(costs: Array, values: Array) -> float:
    """Return `costs @ values`. That operator would wake the threads of BLAS, which then take time from the blocks."""
    return float((costs * values).sum())


def merge_blocks(blocks: Sequence[Block], master: Flat) -> Block:
    """Return several blocks side by side as one, which is coupled to all of the master's columns."""
    size = len(master.lower)
    limits = (np.concatenate(arrays) for arrays in zip(*(block.own[1:] for block in blocks), strict=True))
    own = Flat(sp.block_diag([block.own.matrix for block in blocks], format="csr"), *limits)
    coupling = sp.vstack([block.wide_coupling(size) for block in blocks], format="csr")
    costs = np.concatenate([block.costs for block in blocks])
    return Block(own, costs, coupling, np.arange(size), master.lower, master.upper)


def attach_block(master: Flat, block: Block) -> Flat:
    """Return the master with a block's rows under its own, and the block's columns after its own."""
    matrix = sp.block_array([[master.matrix, None], [block.wide_coupling(len(master.lower)), block.own.matrix]])
    limits = (np.concatenate(pair) for pair in zip(master[1:], block.own[1:], strict=True))
    return Flat(sp.csr_array(matrix), *limits)


def split_problem(problem: Placed) -> Split:
    """Return the master and the blocks. There may be none of those, if the master takes every column."""
    column_count = len(problem.costs)
    problem = _with_budgets(_with_seams(problem))
    flat, columns = problem.flat, problem.columns
    rows = problem.rows._replace(block=_last_block_of_rows(flat.matrix, columns.block))

    # Sort the columns by block, with the master's first. A column in no row of its block has no use for one.
    numbers = np.unique(rows.block[rows.block != MASTER])
    column_block = np.where(np.isin(columns.block, numbers), columns.block, MASTER)
    column_order, row_order = np.argsort(column_block, kind="stable"), np.argsort(rows.block, kind="stable")
    column_ends = np.searchsorted(column_block[column_order], [MASTER, *numbers], side="right")
    row_ends = np.searchsorted(rows.block[row_order], [MASTER, *numbers], side="right")
    positions = np.empty(len(column_order), np.int32)
    positions[column_order] = np.arange(len(column_order))
    matrix = sp.csr_array((flat.matrix.data, positions[flat.matrix.indices], flat.matrix.indptr), flat.matrix.shape)

    in_master, master_rows = column_order[: column_ends[0]], row_order[: row_ends[0]]
    master = _part(flat, matrix[master_rows][:, : len(in_master)], master_rows, in_master)
    blocks, row_series, column_series = [], [], []
    for (first_row, last_row), (first, last) in zip(pairwise(row_ends), pairwise(column_ends), strict=True):
        own_rows, own_columns = row_order[first_row:last_row], column_order[first:last]
        terms = matrix[own_rows]
        coupling = terms[:, : len(in_master)]
        shared = np.unique(coupling.indices)
        own = _part(flat, terms[:, first:last], own_rows, own_columns)
        bounds = master.lower[shared], master.upper[shared]
        blocks.append(Block(own, problem.costs[own_columns], coupling[:, shared], shared, *bounds))
        row_series.append(rows.series[own_rows])
        column_series.append(columns.series[own_columns])

    return Split(
        master=master,
        costs=problem.costs[in_master],
        constant=problem.constant,
        blocks=blocks,
        row_series=row_series,
        column_series=column_series,
        positions=positions[:column_count],
    )


def _part(flat: Flat, matrix: sp.csr_array, rows: Array, columns: Array) -> Flat:
    """Return `matrix` with the limits of some rows and columns of a problem."""
    of_columns = (array[columns] for array in (flat.lower, flat.upper, flat.integer))
    return Flat(matrix, flat.floor[rows], flat.ceiling[rows], *of_columns)


def _last_block_of_rows(matrix: sp.csr_array, column_block: Array) -> Array:
    """Return the last block in which each row has a column, or `MASTER` if it has only the master's."""
    last = np.full(matrix.shape[0], MASTER, np.int32)
    np.maximum.at(last, row_of_entries(matrix), column_block[matrix.indices])
    return last


def _with_seams(problem: Placed) -> Placed:
    """Give the master each column that a row of another block uses."""
    matrix = problem.flat.matrix
    row_block = np.repeat(problem.rows.block, np.diff(matrix.indptr))
    is_foreign = (row_block != MASTER) & (problem.columns.block[matrix.indices] != row_block)
    block = problem.columns.block.copy()
    block[matrix.indices[is_foreign]] = MASTER
    return problem._replace(columns=problem.columns._replace(block=block))


def _with_budgets(problem: Placed) -> Placed:
    """Put a budget in place of each block's part of a row over several blocks, and add a row that holds it to that."""
    flat, matrix = problem.flat, problem.flat.matrix
    row_count, column_count = matrix.shape
    row, block = row_of_entries(matrix), problem.columns.block[matrix.indices]
    is_wide = np.zeros(row_count, bool)
    is_wide[row[(block != MASTER) & (block != _last_block_of_rows(matrix, problem.columns.block)[row])]] = True
    entries = np.flatnonzero(is_wide[row] & (block != MASTER))
    if not len(entries):
        return problem

    key = row[entries].astype(np.int64) * (block.max() + 1) + block[entries]
    _, firsts, budget = np.unique(key, return_index=True, return_inverse=True)
    wide_row, budget_block, count = row[entries[firsts]], block[entries[firsts]], len(firsts)
    row[entries] = row_count + budget
    new_rows, new_columns = row_count + np.arange(count), column_count + np.arange(count)
    values = np.concatenate([matrix.data, np.ones(count), -np.ones(count)])
    cells = np.concatenate([row, wide_row, new_rows]), np.concatenate([matrix.indices, new_columns, new_columns])

    coefficients, columns = matrix.data[entries], matrix.indices[entries]
    ends = coefficients * flat.lower[columns], coefficients * flat.upper[columns]
    extended = Flat(
        matrix=sp.csr_array((values, cells), shape=(row_count + count, column_count + count)),
        # Under a ceiling a block may use less than its budget, and over a floor it may give more.
        floor=np.append(flat.floor, np.where(np.isfinite(flat.floor[wide_row]), 0.0, -np.inf)),
        ceiling=np.append(flat.ceiling, np.where(np.isfinite(flat.ceiling[wide_row]), 0.0, np.inf)),
        lower=np.append(flat.lower, np.bincount(budget, np.minimum(*ends))),
        upper=np.append(flat.upper, np.bincount(budget, np.maximum(*ends))),
        integer=np.append(flat.integer, np.zeros(count, bool)),
    )
    series = problem.rows.series[wide_row]
    rows = Places(np.append(problem.rows.block, budget_block), np.append(problem.rows.series, series))
    placed = Places(*(np.append(array, np.full(count, MASTER)) for array in problem.columns))
    return Placed(extended, np.append(problem.costs, np.zeros(count)), problem.constant, rows, placed)
