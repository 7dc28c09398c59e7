"""A set of index rows, and the relational operations on it. Tables, variables and constraints live on domains.

A domain is a block of `rows x steps` cells. One long dimension, the tail, may run along the steps; it is then
stored once instead of once for each row. A domain without a tail has one step and is a plain list of rows.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from calliope_like.tables.cells import Array, Cells, Shape, collapse_constant_axes, is_count, runs, spread, take
from calliope_like.tables.keys import KeyIndex
from calliope_like.tables.memory import require_room

T = TypeVar("T")

# Columns that record which cell of another domain each cell came from. No dimension can have these names.
ROW, STEP = "#row", "#step"
# What a cell costs at the least once it is a variable or a constraint, with its bounds and a term or two.
BYTES_PER_CELL = 32


class Domain:
    """Integer-coded index columns, each broadcasting to `shape`, and the number of labels of each dimension."""

    __slots__ = ("_memo", "columns", "shape", "sizes")

    def __init__(self, columns: dict[str, Array], sizes: Mapping[str, int], shape: Shape) -> None:
        if 0 in shape:
            columns, shape = dict.fromkeys(columns, np.zeros((0, 1), np.int32)), (0, 1)
        self.columns = columns
        self.sizes = sizes
        self.shape = shape
        self._memo: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Domain, (self.columns, dict(self.sizes), self.shape)

    @classmethod
    def unit(cls) -> "Domain":
        """Return the one row of no dimensions: where a scalar lives, and where every other domain starts."""
        return cls({}, {}, (1, 1))

    @classmethod
    def from_codes(cls, codes: Mapping[str, Array], sizes: Mapping[str, int], count: int) -> "Domain":
        """Return a domain without a tail, from one flat array of `count` codes for each dimension."""
        columns = {dim: np.asarray(column, np.int32).reshape(-1, 1) for dim, column in codes.items()}
        return cls(columns, {dim: sizes[dim] for dim in codes}, (count, 1))

    @property
    def dims(self) -> tuple[str, ...]:
        """The dimensions, in the order of the columns."""
        return tuple(self.columns)

    @property
    def count(self) -> int:
        """The number of cells."""
        return self.shape[0] * self.shape[1]

    @property
    def tail(self) -> str | None:
        """The dimension that runs along the steps, if there is one."""
        return next((dim for dim, column in self.columns.items() if column.shape[1] > 1), None)

    def codes(self, dim: str) -> Array:
        """Return the code of `dim` in every cell, as a flat array."""
        return spread(self.columns[dim], self.shape)

    def same_as(self, other: "Domain") -> bool:
        """Tell whether both hold the same cells in the same places."""
        return (self.dims, self.shape) == (other.dims, other.shape) and all(
            (column == other.columns[dim]).all() for dim, column in self.columns.items()
        )

    def remembered(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return something derived from this domain, making it only once."""
        if key not in self._memo:
            self._memo[key] = make()
        result: T = self._memo[key]
        return result

    def index(self, dims: tuple[str, ...]) -> KeyIndex:
        """Return the rows grouped by `dims`, none of which may be the tail."""
        return self.remembered(
            dims,
            lambda: KeyIndex([self.columns[dim] for dim in dims], [self.sizes[dim] for dim in dims], self.shape[0]),
        )

    def locate(self, columns: Mapping[str, Array]) -> Cells:
        """Return the cell that has the codes of `columns`, or -1. Our cells must be distinct."""
        tail = self.tail
        outer = tuple(dim for dim in self.columns if dim != tail)
        index = self.index(outer)
        rows = index.firsts[index.groups([columns[dim] for dim in outer])]
        if tail is None:
            return Cells(rows, np.zeros((1, 1), np.int32))
        steps = np.full(self.sizes[tail], -1, np.int32)
        steps[self.columns[tail][0]] = np.arange(self.shape[1])
        return Cells(rows, steps[columns[tail]])

    def pick(self, cells: Cells) -> "Domain":
        """Return the domain of some of the cells."""
        return Domain({dim: take(column, *cells) for dim, column in self.columns.items()}, self.sizes, cells.shape)

    def cells_where(self, mask: Array) -> Cells:
        """Return the cells where `mask` holds: as a block if they form one, else as a list."""
        rows, steps = mask.any(axis=1), mask.any(axis=0)
        if 1 in mask.shape or np.count_nonzero(mask) == np.count_nonzero(rows) * np.count_nonzero(steps):
            kept_rows = np.flatnonzero(np.broadcast_to(rows, self.shape[:1]))
            return Cells(kept_rows[:, None], np.flatnonzero(np.broadcast_to(steps, self.shape[1:]))[None, :])
        return Cells(*(positions[:, None] for positions in np.nonzero(mask)))

    def filter(self, mask: Array) -> "Domain":
        """Return the domain of the cells where `mask` holds."""
        return self if mask.all() else self.pick(self.cells_where(mask))

    def flat(self) -> "Domain":
        """Return the same cells without a tail."""
        if self.shape[1] == 1:
            return self
        require_room(self.count, 4 * len(self.columns), self.dims)
        return Domain({dim: self.codes(dim)[:, None] for dim in self.columns}, self.sizes, (self.count, 1))

    def cross(self, dim: str, size: int, *, as_tail: bool = False) -> "Domain":
        """Pair every cell with every label of a new dimension."""
        require_room(self.count * size, BYTES_PER_CELL, (*self.dims, dim))
        sizes = {**self.sizes, dim: size}
        labels = np.arange(size, dtype=np.int32)
        if as_tail and size > self.shape[1]:
            flat = self.flat()
            return Domain({**flat.columns, dim: labels[None, :]}, sizes, (flat.shape[0], size))
        rows, steps = Cells.of(self.shape)
        repeated = self.pick(Cells(np.repeat(rows, size, axis=0), steps))
        return Domain({**repeated.columns, dim: np.tile(labels, self.shape[0])[:, None]}, sizes, repeated.shape)

    def matches(self, other: "Domain") -> tuple["Domain", KeyIndex, Array]:
        """Return this domain (flat if need be), `other` grouped by the shared dimensions, and each row's group."""
        shared = tuple(dim for dim in other.columns if dim in self.columns)
        left = self.flat() if any(self.columns[dim].shape[1] > 1 for dim in shared) else self
        index = other.index(shared)
        return left, index, spread(index.groups([left.columns[dim] for dim in shared]), (left.shape[0], 1))

    def join(self, other: "Domain") -> "Domain":
        """Pair every cell with each row of `other`, which has no tail, that agrees on the shared dimensions."""
        left, index, groups = self.matches(other)
        counts = index.counts[groups]
        new = [dim for dim in other.columns if dim not in self.columns]
        require_room(int(counts.sum()) * left.shape[1], BYTES_PER_CELL, (*self.dims, *new))
        rows, places = runs(index.starts[groups], counts)
        joined = left.pick(Cells(rows[:, None], Cells.of(left.shape).steps))
        partners = index.order[places][:, None]
        columns = {**joined.columns, **{dim: take(other.columns[dim], partners, partners) for dim in new}}
        return Domain(columns, {**self.sizes, **{dim: other.sizes[dim] for dim in new}}, joined.shape)

    def keep(self, dims: Iterable[str]) -> "Domain":
        """Return the same cells with only these columns, in this order. Cells may then repeat."""
        return Domain({dim: self.columns[dim] for dim in dims}, self.sizes, self.shape)

    def project(self, dims: Sequence[str]) -> "Domain":
        """Return the distinct combinations of `dims`, with the rows in ascending order."""

        def make() -> Domain:
            tail = self.tail if self.tail in dims else None
            firsts = self.index(tuple(dim for dim in dims if dim != tail)).firsts[:-1]
            steps = Cells.of(self.shape).steps
            return self.keep(dims).pick(Cells(firsts[:, None], steps if tail else steps[:, :1]))

        return self.remembered(("#project", *dims), make)

    def renamed(self, targets: Mapping[str, str | int]) -> tuple["Domain", Cells]:
        """Give dimensions other names, or fix them at a code; also return the cells that remain.

        Where two dimensions end up under one name, only the cells in which they agree remain.
        """

        def make() -> tuple[Domain, Cells]:
            mask = np.ones((1, 1), bool)
            sources: dict[str, str] = {}  # for each new name, the first dimension that gets it
            for dim, column in self.columns.items():
                target = targets.get(dim, dim)
                if isinstance(target, int):
                    mask = mask & (column == target)
                elif sources.setdefault(target, dim) != dim:
                    mask = mask & (column == self.columns[sources[target]])
            cells = self.cells_where(mask)
            kept = self if mask.all() else self.pick(cells)
            columns = {target: kept.columns[dim] for target, dim in sources.items()}
            return Domain(columns, {target: self.sizes[dim] for target, dim in sources.items()}, kept.shape), cells

        return self.remembered(("#rename", *sorted(targets.items())), make)

    def anchored(self, dims: Collection[str]) -> "Domain":
        """Keep only `dims`, and record each cell's position, so that `origin` works on whatever is derived."""
        rows, steps = Cells.of(self.shape)
        columns = {dim: column for dim, column in self.columns.items() if dim in dims}
        sizes = {**self.sizes, ROW: self.shape[0], STEP: self.shape[1]}
        return Domain({ROW: rows, STEP: steps, **columns}, sizes, self.shape)

    def origin(self) -> Cells:
        """Return, for each cell, the cell of the anchored domain that it was derived from."""
        return Cells(self.columns[ROW], self.columns[STEP]).covering(self.shape)

    @staticmethod
    def union(parts: Sequence["Domain"], by: Sequence[str] | None = None) -> "Domain":
        """Return the cells in any of `parts`, which have the same columns.

        `by` names enough of the columns to tell cells apart.
        """
        parts = [part for part in parts if part.count] or parts[:1]
        first = parts[0]
        if len(parts) == 1:
            return first
        along = {dim: column for dim, column in first.columns.items() if column.shape[1] > 1}
        if not all(
            part.shape[1] == first.shape[1]
            and all(column.shape[0] == 1 and np.array_equal(column, part.columns[dim]) for dim, column in along.items())
            for part in parts
        ):
            parts, along = [part.flat() for part in parts], {}
        columns = {
            dim: along[dim]
            if dim in along
            else np.concatenate([np.broadcast_to(part.columns[dim], (part.shape[0], 1)) for part in parts])
            for dim in first.columns
        }
        stacked = Domain(columns, first.sizes, (sum(part.shape[0] for part in parts), parts[0].shape[1]))
        firsts = stacked.index(tuple(dim for dim in by or first.dims if dim not in along)).firsts[:-1]
        return stacked.pick(Cells(firsts[:, None], Cells.of(stacked.shape).steps))

    def blocked(self, dim: str, least_fill: float) -> tuple["Domain", Cells] | None:
        """Make `dim` the full tail of a domain that has none, if that leaves few enough holes.

        Also returns where each of our rows lies in the block.
        """
        outer = tuple(other for other in self.columns if other != dim)
        index, size = self.index(outer), self.sizes[dim]
        if self.count < least_fill * len(index) * size:
            return None
        block = self.keep(outer).pick(Cells(index.firsts[:-1, None], np.zeros((1, 1), np.int32)))
        block = block.cross(dim, size, as_tail=True).keep(self.dims)
        return block, Cells(index.group_of_rows()[:, None], self.columns[dim])

    def has_full_tail(self) -> bool:
        """Return whether there is a tail that has every label of its dimension, in order."""
        return self.tail is not None and is_count(self.columns[self.tail], self.sizes[self.tail])

    def contains(self, columns: Mapping[str, Array]) -> Array:
        """Return where the codes of `columns` are those of one of our cells."""
        return collapse_constant_axes(self.locate(columns).found())
