"""One block, loaded in HiGHS and solved for one design after another. This is what a worker holds.

Rows have slack at a penalty, so that a block has an answer for any design. An answer is a *cut*: the block's cost at
the design, and its slope there. Since the cost is convex in the design, it is nowhere below the cut.
"""

import weakref
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.backend import highs
from calliope_like.backend.decomposition.split import Block, total_cost
from calliope_like.backend.flat import FlatProblem, row_of_entries
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

# Less slack than this in a row is no more than HiGHS's own tolerance.
NO_SLACK = 1e-7
OPTIONS = {
    "solver": "simplex",
    "threads": 1,
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which needs no setting up after a change
}


class Prices(NamedTuple):
    """What a block minimises: its own costs times `weight`, and `penalty` for each unit of slack."""

    weight: float
    penalty: float


class Answer(NamedTuple):
    """How a block fares under a design. All but the `status` means nothing unless that is `optimal`."""

    status: str
    cost: float = 0.0  # with the penalty for its slack
    slope: Array = np.zeros(0)  # for each of the master's columns that it uses
    own_cost: float = 0.0  # without the penalty
    slack: float = 0.0
    values: Array | None = None  # those of its own columns, if it needs no slack


def _find_bounding_rows(block: Block) -> Array:
    """Return which rows only put an upper bound on one column, and never one below its lower bound, as `flow <= cap`.

    They stay out of the LP, which leaves it a fraction of its rows.
    """
    own = block.own
    rows = np.flatnonzero(np.diff(own.matrix.indptr) == 1)
    entries = own.matrix.indptr[rows]
    coefficient, lower = own.matrix.data[entries], own.lower[own.matrix.indices[entries]]
    floor, ceiling = own.floor[rows], own.ceiling[rows]
    is_usable = np.where(coefficient > 0, np.isinf(floor), np.isinf(ceiling)) & np.isfinite(lower)
    at_lower = coefficient * np.where(is_usable, lower, 0.0)
    least, most = _range_of_terms(block.coupling[rows], block)
    is_bounding = np.zeros(len(own.floor), bool)
    is_bounding[rows] = is_usable & (at_lower + least >= floor) & (at_lower + most <= ceiling)
    return is_bounding


class LoadedBlock:
    """A block in HiGHS, which starts each solve from the basis of the last."""

    def __init__(self, block: Block) -> None:
        own = block.own
        is_bounding = _find_bounding_rows(block)
        bounding, rows = np.flatnonzero(is_bounding), np.flatnonzero(~is_bounding)

        # Column `_bounded[i]` is at most `_bound_constants[i] + _bound_slopes[i] @ design`.
        coefficient = own.matrix.data[own.matrix.indptr[bounding]]
        self._bounded = own.matrix.indices[own.matrix.indptr[bounding]]
        self._bound_constants = np.where(coefficient > 0, own.ceiling[bounding], own.floor[bounding]) / coefficient
        self._bound_slopes = sp.csr_array(sp.diags_array(-1 / coefficient) @ block.coupling[bounding])
        self._moving_columns = np.unique(self._bounded).astype(np.int32)
        self._lower, self._upper, self._costs = own.lower, own.upper, block.costs

        coupling = block.coupling[rows]
        self._moving_rows = np.flatnonzero(np.diff(coupling.indptr)).astype(np.int32)
        self._coupling = coupling[self._moving_rows]
        self._floor, self._ceiling = own.floor[rows][self._moving_rows], own.ceiling[rows][self._moving_rows]

        others = own._replace(matrix=own.matrix[rows], floor=own.floor[rows], ceiling=own.ceiling[rows])
        flat = _with_slack(replace(block, own=others, coupling=coupling))
        self._slack_count = len(flat.lower) - len(own.lower)
        self._highs = highs.load(FlatProblem(flat, np.zeros(len(flat.lower))), {})
        highs.set_options(self._highs, OPTIONS)
        self._prices: Prices | None = None
        weakref.finalize(self, self._highs.clear)  # a `Highs` refers to itself, and would wait for a garbage collection

    def solve(self, design: Array, prices: Prices) -> Answer:
        """Solve the block, given the values of the master's columns that it uses."""
        self._set_prices(prices)
        bounds = self._bound_constants + self._bound_slopes @ design
        upper = self._upper.copy()
        np.minimum.at(upper, self._bounded, bounds)
        columns, lower = self._moving_columns, self._lower[self._moving_columns]
        self._highs.changeColsBounds(len(columns), columns, lower, np.maximum(upper[columns], lower))
        shift = self._coupling @ design
        self._highs.changeRowsBounds(len(shift), self._moving_rows, self._floor - shift, self._ceiling - shift)

        status = self._run()
        if status != "optimal":
            return Answer(status)
        solution = self._highs.getSolution()
        values, slack = np.split(np.array(solution.col_value), [len(upper)])
        slope = self._bound_slopes.T @ self._find_rents(np.array(solution.col_dual), bounds, upper)
        slope -= self._coupling.T @ np.array(solution.row_dual)[self._moving_rows]
        cost, own_cost = self._highs.getObjectiveValue(), total_cost(self._costs, values)
        if slack.max(initial=0.0) > NO_SLACK:
            return Answer(status, cost, slope, own_cost, float(slack.sum()))
        return Answer(status, cost, slope, own_cost, 0.0, values)

    def _run(self) -> str:
        """Run HiGHS and return its status. If the last basis leads it astray, start again without one."""
        self._highs.run()
        if highs.read_status(self._highs) != "optimal":
            self._highs.clearSolver()
            self._highs.run()
        return highs.read_status(self._highs)

    def _set_prices(self, prices: Prices) -> None:
        if prices != self._prices:
            costs = np.append(self._costs * prices.weight, np.full(self._slack_count, prices.penalty))
            self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
            self._prices = prices

    def _find_rents(self, reduced_costs: Array, bounds: Array, upper: Array) -> Array:
        """Return the dual of each bounding row. A column's reduced cost goes to the first row that holds it down."""
        tight = np.flatnonzero(bounds <= upper[self._bounded])
        columns, firsts = np.unique(self._bounded[tight], return_index=True)
        rents = np.zeros(len(bounds))
        rents[tight[firsts]] = np.minimum(reduced_costs[columns], 0.0)
        return rents


def _with_slack(block: Block) -> Flat:
    """Return the block's own problem with slack on each limit that its idle point may break, under some design.

    At the idle point, each column is at its lower bound, or at 0 if it has none. That leaves most rows without slack.
    """
    own = block.own
    idle = own.matrix @ np.where(np.isfinite(own.lower), own.lower, np.minimum(own.upper, 0.0))
    least, most = _range_of_terms(block.coupling, block)
    identity = sp.eye_array(len(own.floor), format="csc")
    slack = sp.hstack([identity[:, idle + least < own.floor], -identity[:, idle + most > own.ceiling]])
    count = slack.shape[1]
    return own._replace(
        matrix=sp.hstack([own.matrix, slack], format="csr"),
        lower=np.append(own.lower, np.zeros(count)),
        upper=np.append(own.upper, np.full(count, np.inf)),
        integer=np.zeros(len(own.lower) + count, bool),
    )


def _range_of_terms(terms: sp.csr_array, block: Block) -> tuple[Array, Array]:
    """Return the least and the most that each row of `terms @ design` can be, within the bounds of the master."""
    ends = terms.data * block.least_shared[terms.indices], terms.data * block.most_shared[terms.indices]
    row = row_of_entries(terms)
    return np.bincount(row, np.minimum(*ends), terms.shape[0]), np.bincount(row, np.maximum(*ends), terms.shape[0])
