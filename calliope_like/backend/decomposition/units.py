"""The typical sizes of a problem's numbers, so that a decomposition behaves alike in kW and in GW."""

from typing import NamedTuple

import numpy as np

from calliope_like.backend.decomposition.split import Split
from calliope_like.tables import Array


class Units(NamedTuple):
    """A typical `quantity`, such as the demand of an hour, and a typical `price` of a unit of capacity."""

    quantity: float
    price: float


def find_units(split: Split) -> Units:
    """Return the typical sizes. They only have to be right within a factor of a hundred or so."""
    sample = split.blocks[:: max(len(split.blocks) // 8, 1)]
    limits = [limit for block in sample for limit in (block.own.floor, block.own.ceiling, block.own.lower)]
    bounds = [split.master.upper[~split.master.integer], *(block.own.upper for block in sample)]
    quantity = _typical(limits) or _typical(bounds) or 1.0
    # Seams, which only two blocks use, far outnumber the capacities.
    uses = np.bincount(np.concatenate([block.shared for block in split.blocks]), minlength=len(split.costs))
    costs = np.where(split.master.integer, 0.0, split.costs)
    price = _typical([costs[uses > 2]], 0.75) or _typical([costs], 0.75)
    # A unit of capacity is worth at least what it costs to run it for some steps.
    price = max(price, 10 * _typical([block.costs for block in sample], 0.1))
    return Units(quantity, price or _typical([split.costs]) / quantity or 1.0)


def _typical(arrays: list[Array], quantile: float = 0.5) -> float:
    """Return a quantile of the sizes of the finite numbers other than 0, or 0 if there are none."""
    sizes = np.abs(np.concatenate(arrays))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not len(sizes):
        return 0.0
    return float(np.quantile(sizes, quantile, method="lower"))
