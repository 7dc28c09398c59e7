"""The contract between the compiler and the backend: a problem as named sparse blocks, and its solution."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp

from calliope_like.tables import Array, Domain

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
SENSES = {"<=": AT_MOST, "==": EQUAL, ">=": AT_LEAST}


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
        return np.flatnonzero(np.diff(self.matrix.indptr) == 0)


@dataclass(frozen=True, slots=True, eq=False)
class Objective:
    name: str
    maximise: bool
    columns: Array
    coefficients: Array
    constant: float


@dataclass(frozen=True, slots=True, eq=False)
class Problem:
    """Blocks that are not empty, variables in the order of their columns and constraints in that of their rows."""

    variables: Mapping[str, Columns]
    constraints: Mapping[str, Rows]
    objective: Objective
    labels: Mapping[str, pd.Index]

    @property
    def column_count(self) -> int:
        return sum(block.domain.count for block in self.variables.values())

    @property
    def row_count(self) -> int:
        return sum(block.domain.count for block in self.constraints.values())

    @property
    def nonzero_count(self) -> int:
        return sum(block.matrix.nnz for block in self.constraints.values())

    @property
    def has_integers(self) -> bool:
        return any(block.integer for block in self.variables.values())

    def row_spans(self) -> dict[str, slice]:
        ends = np.cumsum([0, *(block.domain.count for block in self.constraints.values())]).tolist()
        return {name: slice(start, end) for name, start, end in zip(self.constraints, ends, ends[1:], strict=False)}


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """`values` is None without a feasible point, and the duals are None where the solve gave none.

    `status` is `optimal`, `infeasible`, `unbounded`, `time_limit`, or another of linopy's termination conditions.
    """

    status: str
    objective: float | None = None
    values: Array | None = None
    row_duals: Array | None = None
    column_duals: Array | None = None
    details: dict[str, Any] = field(default_factory=dict)  # plain data for `runtime`: solver, method, ...
