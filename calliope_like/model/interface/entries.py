"""The entries of `Model.backend`'s arrays. Each is one index of a component, and prints with its labels."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.faults import label_text
from calliope_like.compiler.linear import Stored
from calliope_like.compiler.problem import AT_LEAST, AT_MOST, SENSES, Columns, Problem, Rows
from calliope_like.language.math import Component
from calliope_like.runs.joining import column_values
from calliope_like.tables import Array, Domain, TableSet

# `repr` shows this many terms, and `str` all.
MOST_TERMS = 8
SYMBOLS = {code: symbol for symbol, code in SENSES.items()}


def _at(array: Array, domain: Domain, cell: int) -> float:
    row, step = divmod(cell, domain.shape[1])
    return array[row if array.shape[0] > 1 else 0, step if array.shape[1] > 1 else 0].item()  # type: ignore[no-any-return]


class Snapshot:
    """A problem and the latest results, as they were when they were asked for."""

    def __init__(self, compiler: Compiler, problem: Problem, results: TableSet) -> None:
        self.compiler, self.problem, self.results = compiler, problem, results

    @cached_property
    def values(self) -> Array:
        """The value of each column; NaN if it has none yet."""
        return column_values(self.compiler, self.results)

    @cached_property
    def _starts(self) -> tuple[list[str], Array]:
        return list(self.problem.variables), np.array([block.offset for block in self.problem.variables.values()])

    def columns(self, component: Component) -> Columns:
        """The problem has the user's own bounds too, but no variable that exists nowhere."""
        return self.problem.variables.get(component.name) or self.compiler.columns(component)

    def labelled(self, name: str, domain: Domain, cell: int) -> str:
        labels: Mapping[str, object] = {
            dim: self.compiler.labels[dim][int(_at(codes, domain, cell))] for dim, codes in domain.columns.items()
        }
        return f"{name}[{', '.join(map(label_text, labels.values()))}]" if labels else name

    def column_name(self, column: int) -> str:
        names, starts = self._starts
        name = names[int(np.searchsorted(starts, column, side="right")) - 1]
        block = self.problem.variables[name]
        return self.labelled(name, block.domain, column - block.offset)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Variable:
    """One decision variable."""

    _snapshot: Snapshot
    _block: Columns
    _cell: int

    @property
    def name(self) -> str:
        return self._snapshot.column_name(self._block.offset + self._cell)

    @property
    def lb(self) -> float:
        return _at(self._block.lower, self._block.domain, self._cell)

    @property
    def ub(self) -> float:
        return _at(self._block.upper, self._block.domain, self._cell)

    @property
    def value(self) -> float:
        """NaN before a solve."""
        return float(self._snapshot.values[self._block.offset + self._cell])

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Expression:
    """A sum of variables, each times a number, and a constant."""

    _snapshot: Snapshot
    _columns: Array
    _coefficients: Array
    constant: float = 0.0

    @classmethod
    def of(cls, snapshot: Snapshot, stored: Stored, cell: int) -> "Expression":
        row, step = (cell, 0) if stored.by_cell else divmod(cell, stored.domain.shape[1])
        span = slice(*stored.starts[row : row + 2])
        columns, coefficients = (
            array[span, step if array.shape[1] > 1 else 0] for array in (stored.columns, stored.coefficients)
        )
        columns, places = np.unique(columns, return_inverse=True)
        totals = np.bincount(places, coefficients, len(columns))
        return cls(snapshot, columns[totals != 0], totals[totals != 0], _at(stored.constant, stored.domain, cell))

    @property
    def terms(self) -> dict[str, float]:
        """The coefficient of each variable, by its name."""
        return dict(zip(map(self._snapshot.column_name, self._columns), self._coefficients.tolist(), strict=True))

    @property
    def value(self) -> float:
        """NaN before a solve."""
        return float(self._coefficients @ self._snapshot.values[self._columns]) + self.constant

    def _text(self, most: int | None) -> str:
        parts = [
            (number, f"{label_text(abs(number))} * " * (abs(number) != 1) + self._snapshot.column_name(column))
            for column, number in zip(self._columns[:most], self._coefficients[:most].tolist(), strict=True)
        ]
        if more := len(self._columns) - len(parts):
            parts.append((1, f"... ({more:,} more)"))
        if self.constant or not parts:
            parts.append((self.constant, label_text(abs(float(self.constant)))))
        text = " ".join(f"{'-' if number < 0 else '+'} {part}" for number, part in parts)
        return text[2:] if text[0] == "+" else "-" + text[2:]

    def __str__(self) -> str:
        return self._text(None)

    def __repr__(self) -> str:
        return self._text(MOST_TERMS)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Constraint:
    """One row: `lb <= body <= ub`, where a side that is open is None."""

    _snapshot: Snapshot
    _component: str
    _rows: Rows
    _cell: int

    @property
    def name(self) -> str:
        return self._snapshot.labelled(self._component, self._rows.domain, self._cell)

    @property
    def body(self) -> Expression:
        matrix = self._rows.matrix
        span = slice(*matrix.indptr[self._cell : self._cell + 2])
        return Expression(self._snapshot, matrix.indices[span], matrix.data[span])

    def _comparison(self) -> tuple[int, float]:
        rows = self._rows
        return int(_at(rows.sense, rows.domain, self._cell)), _at(rows.limit, rows.domain, self._cell)

    @property
    def lb(self) -> float | None:
        sense, limit = self._comparison()
        return None if sense == AT_MOST else limit

    @property
    def ub(self) -> float | None:
        sense, limit = self._comparison()
        return None if sense == AT_LEAST else limit

    def _text(self, body: str) -> str:
        sense, limit = self._comparison()
        return f"{body} {SYMBOLS[sense]} {label_text(limit)}"

    def __str__(self) -> str:
        return self._text(str(self.body))

    def __repr__(self) -> str:
        return self._text(repr(self.body))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Curve:
    """One piecewise constraint: the rows that tie its two expressions to the weights of the breakpoints."""

    x: Constraint | None
    y: Constraint | None

    def __repr__(self) -> str:
        return "; ".join(str(row) for row in (self.x, self.y) if row)
