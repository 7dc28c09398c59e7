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
    """A table has its variable's dimensions. A fixed value wins over both other bounds."""

    labels: Mapping[str, pd.Index] = field(default_factory=dict)
    tables: Mapping[tuple[str, Side], Table] = field(default_factory=dict)

    def with_values(self, name: str, side: Side, values: Table, labels: Mapping[str, pd.Index]) -> "Bounds":
        """`labels` are the whole model's. A dimension that has some never gets others."""
        sizes = TableSet(labels).sizes
        return Bounds(labels, {**self.tables, (name, side): values.over(self.tables.get((name, side)), sizes)})

    def freed(self, name: str, where: Domain) -> "Bounds":
        """Unfix a variable at the rows of `where`."""
        if (fixed := self.tables.get((name, "fixed"))) is None:
            return self
        kept = fixed.filter(~where.contains(fixed.domain.columns)) if where.count else fixed
        return Bounds(self.labels, {**self.tables, (name, "fixed"): kept})

    def without(self, name: str) -> "Bounds":
        return Bounds(self.labels, {key: table for key, table in self.tables.items() if key[0] != name})

    def applied(self, problem: Problem) -> Problem:
        def chosen(name: str, side: Side, block: Columns, otherwise: Array) -> Array:
            table = self.tables.get((name, side))
            if table is None or not set(table.dims) <= set(block.domain.dims):
                return otherwise
            values = replace(table, default=np.nan).on_labels(self.labels, problem.labels).at(block.domain.columns)
            return np.where(np.isnan(values), otherwise, values)

        variables = dict(problem.variables)
        for name in {name for name, _ in self.tables} & variables.keys():
            block = variables[name]
            lower = chosen(name, "fixed", block, chosen(name, "min", block, block.lower))
            upper = chosen(name, "fixed", block, chosen(name, "max", block, block.upper))
            variables[name] = replace(block, lower=lower, upper=upper)
        return replace(problem, variables=variables) if self.tables else problem
