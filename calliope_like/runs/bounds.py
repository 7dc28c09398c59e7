"""Bounds that a user has set on a built problem's variables. Held by label, they outlast a recompilation."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from calliope_like.compiler.problem import Columns, Problem
from calliope_like.tables import Array, Domain, Table, TableSet

Side = Literal["min", "max", "fixed"]


@dataclass(frozen=True, slots=True)
class Bounds:
    """Bounds by variable and side. Each table has its variable's dimensions; a fixed value wins over the other two."""

    labels: Mapping[str, pd.Index] = field(default_factory=dict)
    tables: Mapping[tuple[str, Side], Table] = field(default_factory=dict)

    def with_values(self, name: str, side: Side, values: Table, labels: Mapping[str, pd.Index]) -> "Bounds":
        """Return a copy with `values` laid over one side of a variable's bounds.

        `labels` are those of the whole model. They may replace the ones held, as a dimension that has labels never gets
        others.
        """
        sizes = TableSet(labels).sizes
        return Bounds(labels, {**self.tables, (name, side): values.over(self.tables.get((name, side)), sizes)})

    def freed(self, name: str, where: Domain) -> "Bounds":
        """Return a copy in which a variable is no longer fixed at the rows of `where`."""
        if (fixed := self.tables.get((name, "fixed"))) is None:
            return self
        kept = fixed.filter(~where.contains(fixed.domain.columns)) if where.count else fixed
        return Bounds(self.labels, {**self.tables, (name, "fixed"): kept})

    def without(self, name: str) -> "Bounds":
        """Return a copy without any bound on the variable `name`."""
        return Bounds(self.labels, {key: table for key, table in self.tables.items() if key[0] != name})

    def _override(self, name: str, side: Side, block: Columns, bounds: Array, labels: Mapping[str, pd.Index]) -> Array:
        """Return a variable's `bounds`, with the user's values for one side wherever there are any."""
        table = self.tables.get((name, side))
        if table is None or not set(table.dims) <= set(block.domain.dims):
            return bounds
        values = replace(table, default=np.nan).on_labels(self.labels, labels).at(block.domain.columns)
        return np.where(np.isnan(values), bounds, values)

    def apply_to(self, problem: Problem) -> Problem:
        """Return the problem with these bounds in place of those from its math."""
        if not self.tables:
            return problem
        variables = dict(problem.variables)
        for name in {name for name, _ in self.tables} & variables.keys():
            block = variables[name]
            lower = self._override(name, "min", block, block.lower, problem.labels)
            upper = self._override(name, "max", block, block.upper, problem.labels)
            lower = self._override(name, "fixed", block, lower, problem.labels)
            upper = self._override(name, "fixed", block, upper, problem.labels)
            variables[name] = replace(block, lower=lower, upper=upper)
        return replace(problem, variables=variables)
