"""The contract between the compiler and the backend: a problem as named sparse blocks, and its solution."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse as sp

from calliope_like.errors import ModelError
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import spread

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
SENSES = {"<=": AT_MOST, "==": EQUAL, ">=": AT_LEAST}
# Solvers count in 32 bits. The simplex method numbers the rows on from the columns, so those count together.
LARGEST_COUNT = 2**31 - 1


@dataclass(frozen=True, slots=True, eq=False)
class Columns:
    """A variable: one column for each cell of `domain`, row by row, from `offset`. Bounds broadcast to the domain."""

    domain: Domain
    offset: int
    lower: Array
    upper: Array
    integer: bool

    @property
    def span(self) -> slice:
        """The positions of its columns among all of the problem's."""
        return slice(self.offset, self.offset + self.domain.count)


@dataclass(frozen=True, slots=True, eq=False)
class Rows:
    """A constraint: one row of `matrix` for each cell of `domain`. `sense` and `limit` broadcast to the domain.

    The matrix has no stored zeros, and may be narrower than the problem. A row without entries cannot hold.
    """

    domain: Domain
    matrix: sp.csr_array
    sense: Array
    limit: Array

    def contradictions(self) -> Array:
        """Return the positions of the rows that have no entries, and so cannot hold."""
        return np.flatnonzero(np.diff(self.matrix.indptr) == 0)

    def widened(self, column_count: int) -> sp.csr_array:
        """Return the matrix with exactly as many columns as a problem has. The entries are not copied."""
        entries = self.matrix.data, self.matrix.indices, self.matrix.indptr
        return sp.csr_array(entries, shape=(self.domain.count, column_count))

    def evaluate(self, values: Array) -> Array:
        """Return the value of each row's terms, in the shape of the domain, given the value of every column."""
        totals: Array = self.widened(len(values)) @ values
        return totals.reshape(self.domain.shape)

    def violation(self, totals: Array) -> Array:
        """Return by how much each row is broken if its terms come to `totals`. It is 0 or less where the row holds."""
        excess = totals - self.limit
        return np.select([self.sense == AT_MOST, self.sense == AT_LEAST], [excess, -excess], np.abs(excess))


@dataclass(frozen=True, slots=True, eq=False)
class Objective:
    """The cost of each column that has one, and a constant."""

    name: str
    maximise: bool
    columns: Array
    coefficients: Array
    constant: float


class Flat(NamedTuple):
    """Rows and columns without their names: `floor <= matrix @ x <= ceiling`, `lower <= x <= upper`."""

    matrix: sp.csr_array
    floor: Array
    ceiling: Array
    lower: Array
    upper: Array
    integer: Array

    def relaxed(self) -> "Flat":
        """Return the same problem without the need for whole numbers."""
        return self._replace(integer=np.zeros_like(self.integer))

    def part(self, rows: Array) -> tuple["Flat", Array]:
        """Return these rows with the columns that they hold, and the numbers of those columns."""
        matrix = self.matrix[rows]
        columns, renumbered = np.unique(matrix.indices, return_inverse=True)
        matrix = sp.csr_array((matrix.data, renumbered, matrix.indptr), (len(rows), len(columns)))
        of_columns = (array[columns] for array in (self.lower, self.upper, self.integer))
        return Flat(matrix, self.floor[rows], self.ceiling[rows], *of_columns), columns


@dataclass(frozen=True, slots=True, eq=False)
class Problem:
    """A linear or mixed-integer problem, as named blocks of columns and of rows.

    No block is empty. Variables are in the order of their columns, and constraints in that of their rows.
    """

    variables: Mapping[str, Columns]
    constraints: Mapping[str, Rows]
    objective: Objective
    labels: Mapping[str, pd.Index]
    bounds_changed_by: str = "as set through `Model.backend`"  # what to say of a bound that is not the math's

    def __post_init__(self) -> None:
        """Refuse a problem whose blocks together are more than a solver can count, and name the largest."""
        blocks: list[tuple[str, Columns | Rows]] = [*self.variables.items(), *self.constraints.items()]
        counts_by_kind = {
            "rows and columns": [(block.domain.count, name) for name, block in blocks],
            "non-zeros": [(rows.matrix.nnz, name) for name, rows in self.constraints.items()],
        }
        for kind, counts in counts_by_kind.items():
            total = sum(int(count) for count, _ in counts)
            if total > LARGEST_COUNT:
                most, name = max(counts)
                raise ModelError(
                    f"The problem is too large: it has {total:,} {kind}, and a solver takes at most "
                    f"{LARGEST_COUNT:,}. `{name}` has the most, {most:,}."
                )

    @property
    def column_count(self) -> int:
        """The number of columns."""
        return sum(block.domain.count for block in self.variables.values())

    @property
    def row_count(self) -> int:
        """The number of rows."""
        return sum(block.domain.count for block in self.constraints.values())

    @property
    def nonzero_count(self) -> int:
        """The number of entries in the matrix."""
        return sum(block.matrix.nnz for block in self.constraints.values())

    @property
    def has_integers(self) -> bool:
        """Whether any variable takes whole numbers only."""
        return any(block.integer for block in self.variables.values())

    def row_spans(self) -> dict[str, slice]:
        """Return the positions of each constraint's rows among all of the problem's."""
        ends = np.cumsum([0, *(block.domain.count for block in self.constraints.values())]).tolist()
        return {name: slice(start, end) for name, start, end in zip(self.constraints, ends, ends[1:], strict=False)}

    def costs(self) -> Array:
        """Return the objective's coefficient of every column."""
        costs = np.zeros(self.column_count)
        costs[self.objective.columns] = self.objective.coefficients
        return costs

    def violations(self, values: Array) -> Iterator[tuple[str, Domain, Array]]:
        """Yield each constraint and variable: its name, its domain, and by how much `values` break it in each cell."""
        for name, rows in self.constraints.items():
            yield name, rows.domain, spread(rows.violation(rows.evaluate(values)), rows.domain.shape)
        for name, block in self.variables.items():
            own_values = values[block.span].reshape(block.domain.shape)
            yield name, block.domain, np.maximum(block.lower - own_values, own_values - block.upper).reshape(-1)

    def flatten(self) -> Flat:
        """Return all the blocks as one matrix, with one array for each kind of limit."""
        variables, constraints = self.variables.values(), self.constraints.values()
        width = self.column_count
        blocks = [rows.widened(width) for rows in constraints]
        sense = _end_to_end([spread(rows.sense, rows.domain.shape) for rows in constraints])
        limit = _end_to_end([spread(rows.limit, rows.domain.shape) for rows in constraints])
        return Flat(
            matrix=sp.vstack(blocks, format="csr") if blocks else sp.csr_array((0, width)),
            floor=np.where(sense == AT_MOST, -np.inf, limit),
            ceiling=np.where(sense == AT_LEAST, np.inf, limit),
            lower=_end_to_end([spread(block.lower, block.domain.shape) for block in variables]),
            upper=_end_to_end([spread(block.upper, block.domain.shape) for block in variables]),
            integer=_end_to_end([np.full(block.domain.count, block.integer) for block in variables]).astype(bool),
        )


def _end_to_end(arrays: list[Array]) -> Array:
    return np.concatenate(arrays) if arrays else np.zeros(0)


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """How a solve ended, and the point that it found.

    `status` is `optimal`, `infeasible`, `unbounded`, `time_limit`, or another of linopy's termination conditions.
    `values` is None without a feasible point, and the duals are None where the solve gave none.
    """

    status: str
    objective: float | None = None
    values: Array | None = None
    row_duals: Array | None = None
    column_duals: Array | None = None
    details: dict[str, Any] = field(default_factory=dict)  # plain data for `runtime`: solver, method, ...
