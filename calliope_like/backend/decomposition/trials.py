"""A `Trial` is a design with what it turned out to cost. An LP over a part of the problem can improve it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from calliope_like.backend.decomposition.blocks import Answer, Prices
from calliope_like.backend.decomposition.ends import Infeasible
from calliope_like.backend.decomposition.reduction import turn_short_rows_into_bounds
from calliope_like.backend.decomposition.running import Clock, run_once
from calliope_like.backend.decomposition.split import Block, Split, attach_block, merge_blocks, total_cost
from calliope_like.backend.flat import FlatProblem
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

# By how much a design may break a row of the master, for each unit of the size of the row's terms.
TOLERANCE = 1e-8
# An LP that needs this many pivots, and one more for each row, takes longer than the rounds that it would save.
PIVOTS = 20_000


@dataclass(frozen=True, slots=True)
class Trial:
    """A design, its `cost` without any penalty, and the values of each block. A block that needs slack has none."""

    design: Array
    cost: float
    slack: float
    block_values: Sequence[Array | None]

    @property
    def is_feasible(self) -> bool:
        """Whether it satisfies every row."""
        return self.slack == 0

    def blocks_with_slack(self) -> list[int]:
        """Return the numbers of the blocks that need slack."""
        return [number for number, values in enumerate(self.block_values) if values is None]

    def feasible_values(self) -> list[Array]:
        """Return the values of the blocks that need no slack."""
        return [values for values in self.block_values if values is not None]

    def penalised_cost(self, prices: Prices) -> float:
        """Return its cost with the penalty for its slack."""
        return self.cost + prices.penalty * self.slack


def sum_up_answers(split: Split, design: Array, answers: Sequence[Answer], prices: Prices) -> Trial:
    """Return the trial of a design, from the answers of all blocks. A broken row of the master counts as slack."""
    slack = sum(answer.slack for answer in answers)
    cost = prices.weight * (total_cost(split.costs, design) + sum(answer.own_cost for answer in answers))
    slack += find_excess(split.master, design)
    return Trial(design, float(cost), slack, [answer.values for answer in answers])


def blend(feasible: Trial, other: Trial, share: float) -> tuple[Array, list[Array | None]]:
    """Return the design that lies a share of the way from one trial to another, and values that its blocks can take.

    A block that needs no slack in either trial needs none in between. Any other has no values.
    """
    block_values = [
        None if start is None or end is None else start + share * (end - start)
        for start, end in zip(feasible.block_values, other.block_values, strict=True)
    ]
    return feasible.design + share * (other.design - feasible.design), block_values


def with_real_cost(split: Split, trial: Trial) -> Trial:
    """Return a feasible trial with the cost that its values add up to."""
    costs = np.concatenate([split.costs, *(block.costs for block in split.blocks)])
    return replace(trial, cost=total_cost(costs, np.concatenate([trial.design, *trial.feasible_values()])))


def find_excess(master: Flat, design: Array) -> float:
    """Return by how much in all a design breaks the master's own rows, rounding aside."""
    totals = master.matrix @ design
    excess = np.maximum(master.floor - totals, totals - master.ceiling)
    return float(excess[excess > TOLERANCE * (1 + abs(master.matrix) @ np.abs(design))].sum())


def repair(split: Split, master: Flat, trial: Trial, most_blocks: int, clock: Clock) -> Trial | None:
    """Return a feasible trial close to one with slack, or None if that takes more than `most_blocks` in one LP.

    The blocks with slack are solved together with the master. If that is infeasible, their neighbours join them.
    """
    is_open = np.array([values is None for values in trial.block_values])
    while is_open.sum() <= most_blocks:
        repaired = solve_around(split, master, trial, is_open, clock)
        if repaired is not None or is_open.all() or not is_open.any():
            return repaired
        is_open = is_open | np.roll(is_open, 1) | np.roll(is_open, -1)
    return None


def trim(split: Split, master: Flat, trial: Trial, clock: Clock) -> Trial:
    """Return a feasible trial without the capacity that its blocks do not use, which a central design always has."""
    trimmed = solve_around(split, master, trial, np.zeros(len(split.blocks), bool), clock)
    if trimmed is None or trimmed.cost > trial.cost:
        return trial
    return trimmed


def solve_around(split: Split, master: Flat, trial: Trial, is_open: Array, clock: Clock) -> Trial | None:
    """Return the best design and values of the open blocks, given the trial's values in the others, if there is any."""
    flat, costs = master, split.costs
    try:
        for block, values, is_held in zip(split.blocks, trial.block_values, ~is_open, strict=True):
            if is_held and values is not None:
                flat = _with_rows_of_held_block(flat, block, values, trial.design)
    except Infeasible:
        return None
    open_blocks = [split.blocks[number] for number in np.flatnonzero(is_open)]
    if open_blocks:
        merged = merge_blocks(open_blocks, master)
        flat, costs = attach_block(flat, merged), np.append(costs, merged.costs)
    if not len(costs):
        return trial
    options = {"solver": "simplex", "simplex_iteration_limit": PIVOTS + len(flat.floor)}
    result = run_once(FlatProblem(flat, costs), options, clock)
    if result.status != "optimal":
        return None

    ends = np.cumsum([len(split.costs), *(len(block.costs) for block in open_blocks)])
    design, *new_values = np.split(result.values, ends[:-1])
    block_values = list(trial.block_values)
    for number, values in zip(np.flatnonzero(is_open).tolist(), new_values, strict=True):
        block_values[number] = values
    return with_real_cost(split, replace(trial, design=design, slack=0.0, block_values=block_values))


def _with_rows_of_held_block(master: Flat, block: Block, values: Array, design: Array) -> Flat:
    """Return the master with what a block asks of the design if it keeps its values. Most of that is bounds."""
    coupling = block.wide_coupling(len(master.lower))
    rows = np.flatnonzero(np.diff(coupling.indptr))
    own_terms, now = (block.own.matrix @ values)[rows], (coupling @ design)[rows]
    # Rounding may have put the present design a little outside these limits. It has to stay within them.
    floor = np.minimum(block.own.floor[rows] - own_terms, now)
    ceiling = np.maximum(block.own.ceiling[rows] - own_terms, now)
    asked, _ = turn_short_rows_into_bounds(master._replace(matrix=coupling[rows], floor=floor, ceiling=ceiling))
    return asked._replace(
        matrix=sp.vstack([master.matrix, asked.matrix], format="csr"),
        floor=np.append(master.floor, asked.floor),
        ceiling=np.append(master.ceiling, asked.ceiling),
    )
