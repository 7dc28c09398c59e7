"""Where a plan can be true or non-zero: a cheap superset, found bottom-up. `domains` joins with it to stay sparse.

A cover is a list of factors that must all hold, so the empty list is "everywhere". Outside its cover a condition
is false, and a value is 0 or missing and has no terms.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from calliope_like.compiler.plan import (
    Apply,
    Choose,
    Combine,
    Constant,
    Data,
    Plan,
    Rebind,
    Reduce,
    Unknown,
    is_total,
)
from calliope_like.tables import Array, Cells, Domain

# A tail that is at least this full is left out of a cover, and taken on whole and implicit later.
DENSE_TAIL = 0.25


@dataclass(frozen=True, slots=True, eq=False)
class Either:
    """A factor that holds wherever one of its branches does."""

    branches: tuple["Cover", ...]

    @property
    def dims(self) -> tuple[str, ...]:
        """The dimensions that any branch restricts."""
        return tuple(dict.fromkeys(dim for branch in self.branches for factor in branch for dim in factor.dims))


Factor: TypeAlias = Domain | Either  # a domain here has distinct rows and no tail
Cover: TypeAlias = list[Factor]

NOWHERE = Domain({}, {}, (0, 1))


def _rows(domain: Domain, mask: Array) -> Cover:
    """Return the cover of the cells of `domain` at which `mask` holds."""

    def make() -> Domain:
        if (tail := domain.tail) is not None:
            rows = np.flatnonzero(np.broadcast_to(mask.any(axis=1), domain.shape[:1]))
            cells = np.count_nonzero(mask) * (domain.count // mask.size)
            if cells >= DENSE_TAIL * len(rows) * domain.sizes[tail]:
                outer = domain.keep(dim for dim in domain.dims if dim != tail)
                return outer.pick(Cells(rows[:, None], np.zeros((1, 1), int)))
        return domain.filter(mask).flat()

    # The rows carry their indexes, so they are worth keeping for the next component.
    rows = domain.remembered(("#cover", mask.shape, np.packbits(mask).tobytes()), make)
    return [rows] if rows.dims or not rows.count else []


def _counts(values: Array, skip_missing: bool) -> Array:
    """Return which values a cover must take in: those that are not 0, and not missing if `skip_missing`."""
    counts: Array = values != 0
    return counts & ~np.isnan(values) if skip_missing and values.dtype.kind == "f" else counts


def _any_of(covers: Sequence[Cover]) -> Cover:
    """Return a cover of the cells that are in any of `covers`."""
    possible = [cover for cover in covers if not any(isinstance(part, Domain) and not part.count for part in cover)]
    if not all(possible):
        return []
    if len(possible) < 2:
        return possible[0] if possible else [NOWHERE]
    singles = [cover[0] for cover in possible if len(cover) == 1 and isinstance(cover[0], Domain)]
    if len(singles) == len(possible) and all(set(part.dims) == set(singles[0].dims) for part in singles):
        return [Domain.union(singles)]
    return [Either(tuple(possible))]


def _changed(cover: Cover, change: Callable[[Domain], Domain]) -> Cover:
    """Return a cover with `change` applied to each of its domains."""
    result: Cover = []
    for factor in cover:
        if isinstance(factor, Either):
            result += _any_of([_changed(branch, change) for branch in factor.branches])
        elif (rows := change(factor)).dims or not rows.count:
            result.append(rows)
    return result


def without(rows: Domain, dims: Sequence[str]) -> Domain:
    """Return the distinct rows that are left when `dims` are dropped."""
    kept = [dim for dim in rows.dims if dim not in dims]
    return rows if len(kept) == len(rows.dims) else rows.project(kept)


def _rebound(rows: Domain, targets: Mapping[str, str | int | Plan]) -> Domain:
    rows = without(rows, [dim for dim, target in targets.items() if isinstance(target, Plan)])
    simple = {dim: to for dim, to in targets.items() if dim in rows.dims and not isinstance(to, Plan)}
    return rows.renamed(simple)[0] if simple else rows


def cover(plan: Plan, skip_missing: bool = True) -> Cover:
    """Return a superset of where `plan` is true or non-zero.

    With `skip_missing` false, it also takes in the cells where `plan` is missing. That is needed for the factor of a
    variable, where a gap must come to light and not be skipped.
    """
    match plan:
        case Constant(value=value):
            return [] if _counts(np.array([value]), skip_missing).all() else [NOWHERE]
        case Data(table=table):
            if _counts(np.array([table.default]), skip_missing).all() and not is_total(table):
                return []
            return _rows(table.domain, _counts(table.values, skip_missing))
        case Unknown(source=source, default=default):
            if _counts(np.array([default]), skip_missing).all():
                return []
            return _rows(source.domain, np.ones((1, 1), bool))
        case Apply(needs=Plan() as needed):
            return cover(needed, skip_missing or plan.kind == "truth")
        case Combine(operator="and" | "multiply", operands=operands):
            return [factor for part in operands for factor in cover(part, skip_missing and part.linear == plan.linear)]
        case Combine(operands=operands):
            return _any_of([cover(part, skip_missing) for part in operands])
        case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
            return _any_of([cover(condition) + cover(chosen, skip_missing), cover(otherwise, skip_missing)])
        case Rebind(body=body, targets=targets):
            return _changed(cover(body, skip_missing), lambda rows: _rebound(rows, targets))
        case Reduce(operator=operator, body=body, over=over, where=where) if operator != "prod":
            if not skip_missing and (plan.given is not None or operator in ("min", "max")):
                inner = cover(body, False) if isinstance(where, Constant) and where.value else []
            else:
                inner = cover(where) + cover(body, skip_missing)
            return _changed(inner, lambda rows: without(rows, over))
    return []


def bound_by(factors: Cover) -> set[str]:
    """Return the dimensions that a cover restricts in every one of its branches."""
    dims: set[str] = set()
    for factor in factors:
        if isinstance(factor, Either):
            dims |= set.intersection(*map(bound_by, factor.branches))
        else:
            dims |= set(factor.dims)
    return dims
