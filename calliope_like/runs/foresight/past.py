"""Carries what earlier windows have decided into the next: as fixed variables, and as the duals of those years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from calliope_like.compiler.problem import Columns, Problem, Rows, Solution
from calliope_like.runs.foresight.windows import Rules
from calliope_like.tables import Array, Domain, Table
from calliope_like.tables.cells import spread

# A solver leaves a row broken by no more than this share of the size of its terms.
SOLVER_TOLERANCE = 1e-6
FIXED_EARLIER = "as an earlier window decided; a longer foresight may avoid that"


@dataclass(frozen=True, slots=True)
class Past:
    """The last window that was solved. The years up to the position `decided` stay as its solution has them."""

    problem: Problem
    solution: Solution
    decided: int
    rules: Rules

    def fix_in(self, problem: Problem) -> Problem:
        """Return the problem of a later window with the decisions of the past fixed."""
        assert self.solution.values is not None
        values = self._carry(self.solution.values, self.problem.variables, problem.variables, problem)
        variables = dict(problem.variables)
        for name in variables.keys() & set(self.rules.fixed):
            variables[name] = _fixed_at(variables[name], values)
        constraints = {name: _allowing(rows, values) for name, rows in problem.constraints.items()}
        return replace(problem, variables=variables, constraints=constraints, bounds_changed_by=FIXED_EARLIER)

    def with_own_duals(self, solution: Solution, problem: Problem) -> Solution:
        """Return the solution of a later window, with each past year's duals from the window that decided it.

        Once the variables of a year are fixed, its duals are arbitrary.
        """
        row_duals = self._joined(
            self.solution.row_duals, solution.row_duals, self.problem.constraints, problem.constraints, problem
        )
        column_duals = self._joined(
            self.solution.column_duals, solution.column_duals, self.problem.variables, problem.variables, problem
        )
        return replace(solution, row_duals=row_duals, column_duals=column_duals)

    def _joined(
        self,
        earlier: Array | None,
        later: Array | None,
        old: Mapping[str, Columns | Rows],
        new: Mapping[str, Columns | Rows],
        problem: Problem,
    ) -> Array | None:
        if earlier is None or later is None:
            return None
        carried = self._carry(earlier, old, new, problem)
        return np.where(np.isnan(carried), later, carried)

    def _carry(
        self, numbers: Array, old: Mapping[str, Columns | Rows], new: Mapping[str, Columns | Rows], problem: Problem
    ) -> Array:
        """Move a number for each cell of the `old` blocks to the `new` blocks of `problem`. It is NaN unless past."""
        ends = np.cumsum([block.domain.count for block in old.values()], dtype=int)
        numbers_of = dict(zip(old, np.split(numbers, ends), strict=False))
        parts = [np.zeros(0)]
        for name, block in new.items():
            carried = np.full((1, 1), np.nan)
            if name in old:
                table = Table(old[name].domain, numbers_of[name].reshape(old[name].domain.shape), np.nan)
                found = table.on_labels(self.problem.labels, problem.labels).at(block.domain.columns)
                carried = np.where(self._is_past(block.domain), found, np.nan)
            parts.append(spread(carried, block.domain.shape))
        return np.concatenate(parts)

    def _is_past(self, domain: Domain) -> Array:
        """Return the cells whose latest year is decided. A cell without a year is never past."""
        years = [domain.columns[dim] for dim in domain.dims if dim in self.rules.year_dims]
        if not years:
            return np.zeros((1, 1), bool)
        latest: Array = reduce(np.maximum, years)
        return latest <= self.decided


def _fixed_at(block: Columns, values: Array) -> Columns:
    """Return a variable with both bounds at its `values`, wherever those are not NaN."""
    own = values[block.span].reshape(block.domain.shape)
    if block.integer:
        own = np.round(own)
    is_open = np.isnan(own)
    return replace(block, lower=np.where(is_open, block.lower, own), upper=np.where(is_open, block.upper, own))


def _allowing(rows: Rows, values: Array) -> Rows:
    """Return rows that the past's `values` meet exactly, where they met them only within the solver's tolerance.

    With its variables fixed, such a row could otherwise make the next window infeasible.
    """
    reached = rows.evaluate(values)  # NaN in a row with any variable that is still open
    broken_by = rows.violation(reached)
    size = (abs(rows.widened(len(values))) @ np.abs(values)).reshape(rows.domain.shape)
    is_nearly_met = (broken_by > 0) & (broken_by <= SOLVER_TOLERANCE * np.maximum(size, 1))
    if not is_nearly_met.any():
        return rows
    return replace(rows, limit=np.where(is_nearly_met, reached, rows.limit))
