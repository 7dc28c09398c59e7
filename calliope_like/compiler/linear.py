"""Linear values on a domain: a constant for each cell plus terms in the problem's columns. Made by `evaluate`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.compiler.problem import Columns
from calliope_like.tables import Array, Cells, Domain, take
from calliope_like.tables.cells import Shape, runs, spread
from calliope_like.tables.memory import require_room

ZERO, ONE = np.zeros((1, 1)), np.ones((1, 1))
FIRST = np.zeros((1, 1), np.int32)
# Columns are 32-bit, and a block of rows is made before it is known how many there will be.
WIDTH = 2**31 - 1
BYTES_PER_TERM = 32


class Terms(NamedTuple):
    """Each entry adds `coefficient * x[column]` to a cell. Both arrays broadcast to `cells.shape`."""

    cells: Cells
    coefficients: Array
    columns: Array

    def scaled(self, factor: Array) -> "Terms":
        """Multiply by a number for each cell. 0 on either side wins, even over a missing or infinite number."""
        factor = take(factor, *self.cells)
        product = self.coefficients * factor
        if not np.isfinite(product).all():
            product = np.where((self.coefficients == 0) | (factor == 0), 0.0, product)
        return self._replace(coefficients=product)


@dataclass(frozen=True, slots=True)
class Value:
    """The value of a plan in each cell of a domain: a constant, which is NaN where it is missing, plus terms.

    Truths, text and times are constants without terms.
    """

    constant: Array
    terms: tuple[Terms, ...] = ()

    def has_terms(self, shape: Shape) -> Array:
        """Return which cells have a term whose coefficient is not 0."""
        marked = np.zeros((1, 1), bool)
        for part in self.terms:
            marked = marked | part.cells.marks(shape, part.coefficients != 0)
        return marked

    def terms_through(self, link: Cells) -> tuple[Terms, ...]:
        """Move the terms to the cells of another domain that `link` gives."""
        return tuple(part._replace(cells=part.cells.through(link)) for part in self.terms)

    def matrix(self, shape: Shape) -> sp.csr_array:
        """Return one row for each cell, with sorted columns, none twice and no zeros."""
        count = sum(part.cells.shape[0] * part.cells.shape[1] for part in self.terms)
        require_room(count, BYTES_PER_TERM, ("terms",))
        rows, columns, values = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count)
        end = 0
        for part in self.terms:
            block = part.cells.shape
            here = slice(end, end + block[0] * block[1])
            end = here.stop
            np.add(part.cells.rows * shape[1], part.cells.steps, out=rows[here].reshape(block), casting="unsafe")
            columns[here].reshape(block)[:] = part.columns
            values[here].reshape(block)[:] = part.coefficients
        matrix = sp.coo_array((values, (rows, columns)), shape=(shape[0] * shape[1], WIDTH)).tocsr()
        matrix.eliminate_zeros()
        return matrix


def _located(source: Domain, domain: Domain) -> tuple[Cells, Cells, Cells, Array]:
    """Find the cells of `domain` in `source`.

    Return where each is in `source` (-1 if nowhere), those that were found, where just those are, and a mask of them.
    """
    cells = source.locate(domain.columns)
    found = cells.found()
    if found.all():
        return cells, Cells.of(domain.shape), cells, found
    entries = domain.cells_where(found)
    return cells, entries, Cells(take(cells.rows, *entries), take(cells.steps, *entries)), found


def variable_at(variable: Columns, default: float, domain: Domain) -> Value:
    """Return a variable in each cell of `domain`: one term where it exists, and `default` elsewhere."""
    _, entries, at, found = _located(variable.domain, domain)
    constant = ZERO if default == 0 or found.all() else np.where(found, 0.0, default)
    if 0 in entries.shape:
        return Value(constant)
    return Value(constant, (Terms(entries, ONE, at.rows * variable.domain.shape[1] + variable.offset + at.steps),))


@dataclass(frozen=True, slots=True, eq=False)
class Stored:
    """A linear value kept for lookup: entries `starts[i] : starts[i + 1]` belong to row i of the domain.

    They are as wide as the domain. If the steps of a row differ in their terms, i counts cells instead (`by_cell`).
    """

    domain: Domain
    constant: Array
    starts: Array
    coefficients: Array
    columns: Array
    by_cell: bool

    @classmethod
    def of(cls, value: Value, domain: Domain) -> "Stored":
        """Store a value that was evaluated on `domain`."""
        height, width = domain.shape
        if width == 1 or not value.terms or not all(part.cells.whole_rows(width) for part in value.terms):
            matrix = value.matrix(domain.shape if value.terms else (height, 1))
            by_cell = width > 1 and bool(value.terms)
            return cls(domain, value.constant, matrix.indptr, matrix.data[:, None], matrix.indices[:, None], by_cell)
        heights = [part.cells.shape[0] for part in value.terms]

        def stacked(arrays: list[Array]) -> Array:
            wide = max(array.shape[1] for array in arrays)
            parts = [np.broadcast_to(array, (tall, wide)) for array, tall in zip(arrays, heights, strict=True)]
            return parts[0] if len(parts) == 1 else np.concatenate(parts)

        rows = stacked([part.cells.rows for part in value.terms])[:, 0]
        coefficients = stacked([part.coefficients for part in value.terms])
        kept = np.flatnonzero(coefficients.any(axis=1))
        order = kept[np.argsort(rows[kept], kind="stable")]
        starts = np.searchsorted(rows[order], np.arange(height + 1))
        columns = stacked([part.columns for part in value.terms])
        return cls(domain, value.constant, starts, coefficients[order], columns[order], False)

    @property
    def is_linear(self) -> bool:
        """Whether it has any terms."""
        return len(self.columns) > 0

    def at(self, default: float, domain: Domain) -> Value:
        """Return the value in each cell of another domain, with `default` where it does not exist."""
        cells, entries, at, found = _located(self.domain, domain)
        constant = take(self.constant, *cells)
        if not found.all() and (constant != default).any():
            constant = np.where(found, constant, default)
        shape = entries.shape
        if 0 in shape:
            return Value(constant)
        if self.by_cell:
            at = Cells(at.rows * self.domain.shape[1] + at.steps, FIRST)
        if at.rows.shape[1] > 1:
            entries, at = (Cells(*(spread(array, shape)[:, None] for array in pair)) for pair in (entries, at))
            shape = entries.shape
        rows = spread(at.rows, (shape[0], 1))
        counts = self.starts[rows + 1] - self.starts[rows]
        require_room(int(counts.sum()) * shape[1], BYTES_PER_TERM, domain.dims)
        owners, places = runs(self.starts[rows], counts)
        if not len(owners):
            return Value(constant)

        def of_owners(array: Array) -> Array:
            return array if array.shape[0] == 1 else array[owners]

        targets = Cells(of_owners(entries.rows), of_owners(entries.steps)).covering((len(owners), shape[1]))
        sources = places[:, None], of_owners(at.steps)
        return Value(constant, (Terms(targets, take(self.coefficients, *sources), take(self.columns, *sources)),))

    def evaluated(self, solution: Array) -> Array:
        """Return the number in each cell, given the value of every column."""
        count = len(self.columns)
        adder = sp.csr_array((np.ones(count), np.arange(count), self.starts), shape=(len(self.starts) - 1, count))
        totals = adder @ (self.coefficients * solution[self.columns])
        result: Array = self.constant + (totals.reshape(self.domain.shape) if self.by_cell else totals)
        return result
