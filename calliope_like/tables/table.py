"""Values on a domain, and a named collection of them with their labels. Every input and every result is one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.tables.cells import Array, Cells, spread, take
from calliope_like.tables.domain import Domain


def present(values: Array) -> Array:
    """Return where a value is not NaN, NaT or None."""
    known: Array = ~pd.isna(values)
    return known


def scalar(value: Any) -> Array:
    """Return one value as an array that broadcasts to any block. Text is held as Python objects."""
    return np.full((1, 1), value, dtype=object if value is None or isinstance(value, str) else None)


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """Values on a domain. They broadcast to its shape, and are floats, booleans, text objects or datetimes.

    A cell that is absent, or holds NaN, NaT or None, is missing; a cell given as 0 is not. `default` stands in
    for absent cells. In an input it is None unless the data file states a default of its own.
    """

    domain: Domain
    values: Array
    default: Any = None

    @classmethod
    def from_codes(
        cls, codes: Mapping[str, Array], sizes: Mapping[str, int], values: Array, default: Any = None
    ) -> "Table":
        """Return a table from flat arrays with one entry for each row.

        No index may repeat. A scalar has no codes and one value.
        """
        return cls(Domain.from_codes(codes, sizes, len(values)), values.reshape(-1, 1), default)

    @property
    def dims(self) -> tuple[str, ...]:
        """The dimensions, in order."""
        return self.domain.dims

    def flat_values(self) -> Array:
        """Return the value in every cell, in the order of `domain.codes`."""
        return spread(self.values, self.domain.shape)

    def at(self, columns: Mapping[str, Array]) -> Array:
        """Return the values at the codes in `columns`, with the default where there is no such cell."""
        if not self.domain.count:
            return scalar(self.default)
        cells = self.domain.locate(columns)
        values, found = take(self.values, *cells), cells.found()
        return values if found.all() else np.where(found, values, scalar(self.default))

    def pick(self, cells: Cells) -> "Table":
        """Return the table of some of the cells."""
        domain = self.domain.pick(cells)
        values = take(self.values, *cells) if domain.count else np.zeros((0, 1), self.values.dtype)
        return Table(domain, values, self.default)

    def filter(self, mask: Array) -> "Table":
        """Return the table of the cells where `mask` holds."""
        return self if mask.all() else self.pick(self.domain.cells_where(mask))

    def rows(self) -> "Table":
        """Return the same table as a plain list of the rows that are not missing."""
        kept = self.filter(present(self.values))
        return Table(kept.domain.flat(), kept.flat_values()[:, None], self.default)

    def map(self, function: Callable[[Array], Array]) -> "Table":
        """Apply an elementwise function to the values and the default."""
        return Table(self.domain, function(self.values), function(scalar(self.default))[0, 0])

    def renamed(self, targets: Mapping[str, str | int]) -> "Table":
        """Give dimensions other names, or fix them at a code, as `Domain.renamed` does."""
        domain, cells = self.domain.renamed(targets)
        values = self.values if domain.count == self.domain.count else self.pick(cells).values
        return Table(domain, values, self.default)

    def recoded(self, dim: str, codes: Array, size: int) -> "Table":
        """Move each label of `dim` to `codes[label]` among `size` labels; rows that move to -1 are dropped."""
        columns = {**self.domain.columns, dim: codes.astype(np.int32)[self.domain.columns[dim]]}
        moved = Domain(columns, {**self.domain.sizes, dim: size}, self.domain.shape)
        return replace(self, domain=moved).filter(columns[dim] >= 0)

    def on_labels(self, own: Mapping[str, pd.Index], wanted: Mapping[str, pd.Index]) -> "Table":
        """Recode the table from its `own` labels to others. Rows whose label is not `wanted` are dropped."""
        table = self
        for dim in self.dims:
            if not own[dim].equals(wanted[dim]):
                table = table.recoded(dim, wanted[dim].get_indexer(own[dim]), len(wanted[dim]))
        return table

    def repeated(self, dims: Sequence[str], sizes: Mapping[str, int], within: Domain | None = None) -> "Table":
        """Repeat the table along those of `dims` that it lacks, and put its dimensions in that order.

        With `within`, a domain over some of `dims`, only the combinations that it has are kept.
        """
        if within is None and self.dims == tuple(dims):
            return self
        if within is None and set(self.dims) == set(dims):
            return Table(self.domain.keep(dims), self.values, self.default)
        domain = self.domain.anchored(self.dims)
        if within is not None:
            domain = domain.join(within)
        for dim in dims:
            if dim not in domain.dims:
                domain = domain.cross(dim, sizes.get(dim, 0))
        return Table(domain.keep(dims), self.pick(domain.origin()).values, self.default)

    def over(self, lower: "Table | None", sizes: Mapping[str, int]) -> "Table":
        """Return this table's rows, and those of `lower` wherever it has none.

        Each of the two is first repeated along the dimensions that only the other has.
        """
        if lower is None:
            return self
        dims = tuple(dict.fromkeys((*lower.dims, *self.dims)))
        upper = self.repeated(dims, sizes).rows()
        lower = lower.repeated(dims, sizes).rows()
        lower = lower.filter(~upper.domain.contains(lower.domain.columns))
        codes = {dim: np.concatenate([lower.domain.codes(dim), upper.domain.codes(dim)]) for dim in dims}
        values = np.concatenate([lower.flat_values(), upper.flat_values()])
        default = lower.default if upper.default is None else upper.default
        return Table.from_codes(codes, upper.domain.sizes, values, default)

    def frame(self, labels: Mapping[str, pd.Index], name: str) -> pd.DataFrame:
        """Return the rows that are not missing, in order: a column of labels for each dimension, then `name`."""
        table = self.rows()
        order = table.domain.index(table.dims).order
        columns = {dim: labels[dim].take(table.domain.codes(dim)[order]) for dim in table.dims}
        return pd.DataFrame({**columns, name: table.flat_values()[order]})


@dataclass(frozen=True, slots=True)
class TableSet:
    """Named tables and the labels that their codes stand for: a model's inputs, or its results.

    `labels` has an index of text, integers, floats or datetimes for each dimension. Dimensions that share labels
    have equal indexes. `tables` may be a mapping that works its entries out on first use.
    """

    labels: Mapping[str, pd.Index] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)

    @property
    def sizes(self) -> dict[str, int]:
        """The number of labels of each dimension."""
        return {dim: len(index) for dim, index in self.labels.items()}

    def is_empty(self) -> bool:
        """Return whether there are no tables. Unlike `len`, this stops at the first lazy result."""
        return next(iter(self.tables), None) is None

    def dims_of(self, name: str) -> tuple[str, ...]:
        """Return the dimensions of a table, without working it out if it is a lazy result."""
        lazy_dims = getattr(self.tables, "dims", None)
        return tuple(lazy_dims(name)) if lazy_dims else self.tables[name].dims

    def with_tables(self, tables: Mapping[str, Table]) -> "TableSet":
        """Return a copy in which `tables` are added, or take the place of those with the same names."""
        return TableSet(self.labels, {**self.tables, **tables})

    def frame(self, name: str) -> pd.DataFrame:
        """Return a table as a data frame, with a column of labels for each dimension and one of values."""
        return self.tables[name].frame(self.labels, name)

    def relabelled(self, dim: str, labels: pd.Index) -> "TableSet":
        """Give `dim` other labels: rows follow their label, and go if it is not among the new ones."""
        codes = labels.get_indexer(self.labels[dim])
        tables = {
            name: table.recoded(dim, codes, len(labels)) if dim in table.dims else table
            for name, table in self.tables.items()
        }
        return TableSet({**self.labels, dim: labels}, tables)
