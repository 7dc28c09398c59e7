"""Grows a domain by new dimensions without passing through their product. Used for components and for sums.

The smallest join on offer comes first, each condition filters as soon as its dimensions are there, and full axes
come last, the longest ordered one as the implicit tail.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from calliope_like.compiler.cover import Cover, Either, Factor, bound_by, cover, without
from calliope_like.compiler.plan import Plan, operands_of
from calliope_like.tables import Array, Cells, Domain
from calliope_like.tables.domain import ROW, STEP

SAMPLED_ROWS = 1000
SHORTEST_TAIL = 4


@dataclass(frozen=True, slots=True)
class Axes:
    """The size of each dimension, and which are ordered. A name followed by ' is a private copy of a dimension."""

    sizes: Mapping[str, int]
    ordered: frozenset[str]

    def size(self, dim: str) -> int:
        """Return the number of labels of a dimension."""
        return self.sizes[dim.rstrip("'")]

    def tails(self, dims: Sequence[str]) -> list[str]:
        """Return those of `dims` that are worth keeping implicit, the best first."""
        fitting = (dim for dim in dims if dim.rstrip("'") in self.ordered and self.size(dim) >= SHORTEST_TAIL)
        return sorted(fitting, key=self.size, reverse=True)


def _sample(domain: Domain) -> Domain:
    """Return some cells of a domain, enough to estimate the size of a join."""
    if domain.count <= SAMPLED_ROWS:
        return domain.flat()
    # Multiples of a large prime, so that the sample does not fall in step with the data.
    rows, steps = np.divmod(np.arange(SAMPLED_ROWS) * 2_147_483_647 % domain.count, domain.shape[1])
    return domain.pick(Cells(rows[:, None], steps[:, None]))


def _growth(factor: Factor, sample: Domain, axes: Axes) -> float:
    """Estimate the number of cells after joining `sample` with `factor`."""
    if isinstance(factor, Domain):
        _, index, groups = sample.matches(factor)
        return float(index.counts[groups].sum())
    new = [dim for dim in factor.dims if dim not in sample.columns]
    total = 0.0
    for branch in factor.branches:
        crossed = prod(axes.size(dim) for dim in new if dim not in bound_by(branch))
        joins = [part for part in branch if not sample.columns.keys() >= set(part.dims)]
        total += crossed * max((_growth(part, sample, axes) for part in joins), default=sample.count)
    return total


def _join_either(domain: Domain, factor: Either, others: Cover, axes: Axes, implied: set[str]) -> Domain:
    """Join `domain` with each branch of `factor`, and unite the results. The `others` keep each branch small."""
    new = [dim for dim in factor.dims if dim not in domain.columns]
    reach = {*domain.dims, *new}
    known = [rows for rows in others if isinstance(rows, Domain) and not set(rows.dims).isdisjoint(new)]
    helpers = [without(rows, [dim for dim in rows.dims if dim not in reach]) for rows in known]
    flat_axes = Axes(axes.sizes, frozenset())
    parts = [
        _grow(domain, new, [*branch, *helpers], flat_axes, lambda grown: grown, implied) for branch in factor.branches
    ]
    return Domain.union(parts, [*(dim for dim in domain.dims if dim not in implied), *new])


def _grow(
    domain: Domain,
    dims: Sequence[str],
    factors: Cover,
    axes: Axes,
    prune: Callable[[Domain], Domain],
    implied: set[str],
) -> Domain:
    """Add `dims` to a domain, within `factors`. `prune` filters it after each step.

    The `implied` columns follow from a cell's anchor, and so are not needed to tell cells apart.
    """
    while True:
        settled = [factor for factor in factors if domain.columns.keys() >= set(factor.dims)]
        factors = [factor for factor in factors if factor not in settled]
        for rows in settled:
            if isinstance(rows, Domain) and domain.count:
                domain = domain.filter(rows.contains(domain.columns))
        domain = prune(domain)
        unbound = [dim for dim in dims if dim not in domain.columns]
        if not unbound:
            return domain
        if not domain.count:
            sizes = {**domain.sizes, **{dim: axes.size(dim) for dim in unbound}}
            return Domain(dict.fromkeys((*domain.dims, *unbound), np.zeros((0, 1))), sizes, (0, 1))
        if factors:
            sample = _sample(domain) if len(factors) > 1 else None
            best = min(factors, key=lambda factor: _growth(factor, sample, axes) if sample else 0)
            factors.remove(best)
            if isinstance(best, Domain):
                domain = domain.join(best)
            else:
                domain = _join_either(domain, best, factors, axes, implied)
        else:
            tail = next(iter(axes.tails(unbound)), None)
            dim = min(unbound, key=lambda dim: (dim == tail, axes.size(dim)))
            domain = domain.cross(dim, axes.size(dim), as_tail=dim == tail)


def extend(
    domain: Domain,
    dims: Sequence[str],
    condition: Plan,
    axes: Axes,
    truth: Callable[[Plan, Domain, Axes], Array],
    within: Cover | None = None,
) -> Domain:
    """Pair each cell of `domain` with the labels of `dims` at which `condition` holds.

    Cells outside `within` may be left out. `domain` is the unit domain, or is anchored.
    """
    waiting = operands_of("and", [condition])

    def prune(grown: Domain) -> Domain:
        for clause in [clause for clause in waiting if grown.columns.keys() >= clause.dims]:
            waiting.remove(clause)
            grown = grown.filter(truth(clause, grown, axes)) if grown.count else grown
        return grown

    assert not domain.dims or STEP in domain.columns
    return _grow(domain, dims, cover(condition) + (within or []), axes, prune, set(domain.dims) - {ROW, STEP})
