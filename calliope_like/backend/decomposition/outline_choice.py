"""Chooses how many outlines the master holds: it is solved in every round, and takes longer with each."""

from dataclasses import replace

import numpy as np

from calliope_like.backend.decomposition.blocks import LoadedBlock, Prices
from calliope_like.backend.decomposition.ends import CannotDecompose, InfeasibleMaster, OutOfTime
from calliope_like.backend.decomposition.master import Master
from calliope_like.backend.decomposition.outline import Outline, outline_blocks
from calliope_like.backend.decomposition.running import Clock
from calliope_like.backend.decomposition.split import Split
from calliope_like.backend.decomposition.units import Units
from calliope_like.tables import Array

# Neighbouring blocks share an outline, so that all together have about this many rows,
OUTLINE_ROWS = 3000
# as long as the seasons of a year stay apart.
FEWEST_OUTLINES = 12
# So many blocks are looked at to see whether sharing does harm.
SAMPLE_SIZE = 13


def choose_outlines(split: Split, units: Units, clock: Clock) -> list[Outline]:
    """Return outlines that together cover all blocks.

    A shared outline says nothing of the seams between its blocks, or of their budgets. That is fine for a battery, but
    the master would set the levels of seasonal storage at random. If its first design shows that, each block gets an
    outline of its own.
    """
    numbers = np.arange(len(split.blocks))
    count = max(OUTLINE_ROWS // len(np.unique(split.row_series[0])), FEWEST_OUTLINES)
    if count < len(numbers):
        shared = [outline_blocks(split, members) for members in np.array_split(numbers, count)]
        if _is_enough(shared, split, units, clock):
            return shared
    return [outline_blocks(split, members) for members in numbers[:, None]]


def _is_enough(outlines: list[Outline], split: Split, units: Units, clock: Clock) -> bool:
    """Return whether the first design that these outlines lead to suits the own outlines of most blocks."""
    master = Master(split, outlines, units, 1.0, clock)
    try:
        estimate = master.estimate(None)
        design = master.find_centre(estimate.cost + abs(estimate.cost), estimate)
    except (InfeasibleMaster, CannotDecompose, OutOfTime):
        return True  # the search will come to the same end, and report it
    if design is None:
        return True
    sample = np.unique(np.linspace(0, len(split.blocks) - 1, SAMPLE_SIZE).astype(int))
    return sum(_needs_slack(outline_blocks(split, members), design) for members in sample[:, None]) <= len(sample) / 4


def _needs_slack(outline: Outline, design: Array) -> bool:
    without_costs = replace(outline.block, costs=np.zeros(len(outline.block.costs)))
    return LoadedBlock(without_costs).solve(design, Prices(weight=0.0, penalty=1.0)).slack > 0
