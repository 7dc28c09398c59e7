"""The entries of `Model.backend`'s arrays. Each is one index of a component, and prints with its labels."""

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

MAX_TERMS_IN_REPR = 8
SYMBOLS = {code: symbol for symbol, code in SENSES.items()}


def _read_cell(array: Array, domain: Domain, cell: int) -> float:
    """Return the value in one cell, counted row by row, of an array that broadcasts to `domain`."""
    row, step = divmod(cell, domain.shape[1])
    if array.shape[0] == 1:
        row = 0
    if array.shape[1] == 1:
        step = 0
    value: float = array[row, step].item()
    return value


def _read_step(array: Array, step: int) -> Array:
    """Return one step of an array that has either a column for each step or one for all."""
    return array[:, step] if array.shape[1] > 1 else array[:, 0]


def _format_sign(number: float) -> str:
    return "-" if number < 0 else "+"


class Snapshot:
    """A problem and the latest results, as they were when they were asked for."""

    def __init__(self, compiler: Compiler, problem: Problem, results: TableSet) -> None:
        self.compiler = compiler
        self.problem = problem
        self.results = results

    @cached_property
    def values(self) -> Array:
        """The value of each column; NaN if it has none yet."""
        return column_values(self.compiler, self.results)

    @cached_property
    def _names_and_offsets(self) -> tuple[list[str], Array]:
        """The name and the first column of each variable."""
        variables = self.problem.variables
        return list(variables), np.array([block.offset for block in variables.values()])

    def find_columns(self, variable: Component) -> Columns:
        """Return a variable's columns, with any bounds that the user has set.

        The problem lacks a variable that exists nowhere, so that one comes from the compiler.
        """
        return self.problem.variables.get(variable.name) or self.compiler.columns(variable)

    def name_cell(self, name: str, domain: Domain, cell: int) -> str:
        """Return `name[label, ...]` for one cell of a component, or just `name` if it has no dimensions."""
        labels = [
            label_text(self.compiler.labels[dim][int(_read_cell(codes, domain, cell))])
            for dim, codes in domain.columns.items()
        ]
        return f"{name}[{', '.join(labels)}]" if labels else name

    def name_column(self, column: int) -> str:
        """Return `variable[label, ...]` for one column of the problem."""
        names, offsets = self._names_and_offsets
        name = names[int(np.searchsorted(offsets, column, side="right")) - 1]
        block = self.problem.variables[name]
        return self.name_cell(name, block.domain, column - block.offset)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Variable:
    """One decision variable at one index. It prints as its name.

    An entry keeps the bounds and the value that it had when its array was asked for.
    """

    _snapshot: Snapshot
    _block: Columns
    _cell: int

    @property
    def name(self) -> str:
        """The name with the labels, such as `flow[north, coal]`."""
        return self._snapshot.name_column(self._block.offset + self._cell)

    @property
    def lb(self) -> float:
        """The lower bound, which is `-inf` if there is none."""
        return _read_cell(self._block.lower, self._block.domain, self._cell)

    @property
    def ub(self) -> float:
        """The upper bound, which is `inf` if there is none."""
        return _read_cell(self._block.upper, self._block.domain, self._cell)

    @property
    def value(self) -> float:
        """The value in the last solve, or NaN before a solve."""
        return float(self._snapshot.values[self._block.offset + self._cell])

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Expression:
    """A sum of variables, each times a number, and a constant.

    `str` writes out every term, and `repr` only the first few.

    Attributes
    ----------
    constant : float
        The part that has no variable.
    """

    _snapshot: Snapshot
    _columns: Array
    _coefficients: Array
    constant: float = 0.0

    @classmethod
    def of(cls, snapshot: Snapshot, stored: Stored, cell: int) -> "Expression":
        """Return one cell of a compiled expression, with the terms of each variable added up.

        Parameters
        ----------
        snapshot : Snapshot
            The problem that the expression belongs to.
        stored : Stored
            The compiled expression.
        cell : int
            The number of the cell in its domain, counted row by row.

        Returns
        -------
        Expression
            The expression there, without terms that cancel.
        """
        if stored.by_cell:
            row, step = cell, 0
        else:
            row, step = divmod(cell, stored.domain.shape[1])
        span = slice(*stored.starts[row : row + 2])
        columns, column_of_term = np.unique(_read_step(stored.columns[span], step), return_inverse=True)
        coefficients = np.bincount(column_of_term, _read_step(stored.coefficients[span], step), len(columns))
        is_nonzero = coefficients != 0
        constant = _read_cell(stored.constant, stored.domain, cell)
        return cls(snapshot, columns[is_nonzero], coefficients[is_nonzero], constant)

    @property
    def terms(self) -> dict[str, float]:
        """The coefficient of each variable, by its name with the labels."""
        return dict(zip(map(self._snapshot.name_column, self._columns), self._coefficients.tolist(), strict=True))

    @property
    def value(self) -> float:
        """The value in the last solve, or NaN if one of its variables has none yet."""
        return float(self._coefficients @ self._snapshot.values[self._columns]) + self.constant

    def _format(self, max_terms: int | None) -> str:
        """Write the expression out, with all its terms if `max_terms` is None."""
        parts = []
        for column, coefficient in zip(self._columns[:max_terms], self._coefficients[:max_terms].tolist(), strict=True):
            factor = "" if abs(coefficient) == 1 else f"{label_text(abs(coefficient))} * "
            parts.append(f"{_format_sign(coefficient)} {factor}{self._snapshot.name_column(column)}")
        left_out = len(self._columns) - len(parts)
        if left_out:
            parts.append(f"+ ... ({left_out:,} more)")
        if self.constant or not parts:
            parts.append(f"{_format_sign(self.constant)} {label_text(abs(float(self.constant)))}")
        text = " ".join(parts)
        if text.startswith("- "):
            return "-" + text.removeprefix("- ")
        return text.removeprefix("+ ")

    def __str__(self) -> str:
        return self._format(None)

    def __repr__(self) -> str:
        return self._format(MAX_TERMS_IN_REPR)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Constraint:
    """One row of a constraint: `lb <= body <= ub`.

    `str` writes out every term, and `repr` only the first few.
    """

    _snapshot: Snapshot
    _component: str
    _rows: Rows
    _cell: int

    @property
    def name(self) -> str:
        """The name with the labels, such as `balance[north]`."""
        return self._snapshot.name_cell(self._component, self._rows.domain, self._cell)

    @property
    def body(self) -> Expression:
        """The terms of the row. Any constant has been moved to `lb` and `ub`."""
        matrix = self._rows.matrix
        span = slice(*matrix.indptr[self._cell : self._cell + 2])
        return Expression(self._snapshot, matrix.indices[span], matrix.data[span])

    def _read_sense_and_limit(self) -> tuple[int, float]:
        rows = self._rows
        return int(_read_cell(rows.sense, rows.domain, self._cell)), _read_cell(rows.limit, rows.domain, self._cell)

    @property
    def lb(self) -> float | None:
        """The least that the body may be, or None in a `<=` row."""
        sense, limit = self._read_sense_and_limit()
        return None if sense == AT_MOST else limit

    @property
    def ub(self) -> float | None:
        """The most that the body may be, or None in a `>=` row."""
        sense, limit = self._read_sense_and_limit()
        return None if sense == AT_LEAST else limit

    def _append_comparison(self, body: str) -> str:
        sense, limit = self._read_sense_and_limit()
        return f"{body} {SYMBOLS[sense]} {label_text(limit)}"

    def __str__(self) -> str:
        return self._append_comparison(str(self.body))

    def __repr__(self) -> str:
        return self._append_comparison(repr(self.body))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Curve:
    """One piecewise constraint at one index.

    Attributes
    ----------
    x, y : Constraint or None
        The row that ties each of its two expressions to the weights of the breakpoints. It is None if it has no
        variables, and so holds anyway.
    """

    x: Constraint | None
    y: Constraint | None

    def __repr__(self) -> str:
        return "; ".join(str(row) for row in (self.x, self.y) if row)


def find_row(snapshot: Snapshot, name: str, domain: Domain, cell: int) -> Constraint | None:
    """Return the row of the constraint `name` that has the labels of one cell of `domain`, or None if it has none."""
    rows = snapshot.compiler.rows(snapshot.compiler.math.components[name])
    if not rows.domain.count:
        return None
    codes = {dim: np.full((1, 1), _read_cell(column, domain, cell)) for dim, column in domain.columns.items()}
    located = rows.domain.locate(codes)
    if not located.found().all():
        return None
    own_cell = int(located.rows[0, 0] * rows.domain.shape[1] + located.steps[0, 0])
    return Constraint(snapshot, name, rows, own_cell)
