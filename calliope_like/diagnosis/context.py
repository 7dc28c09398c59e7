"""The model that `explain` looks at: its compiler, and its values as far as a solve or a saved file has them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Columns, Problem
from calliope_like.compiler.solved import SHADOW_PRICE, Solved
from calliope_like.diagnosis.wording import Index, cells_of, index_at
from calliope_like.language.math import Component
from calliope_like.readers.source import Source
from calliope_like.runs.single import BuildState
from calliope_like.tables import Array, Domain, TableSet
from calliope_like.tables.cells import spread


@dataclass(frozen=True, slots=True)
class ExplainContext:
    """A model to explain. `problem` has any bounds that were set on it; `solved` is the solve that gave `results`."""

    compiler: Compiler
    results: TableSet
    problem: Problem | None = None
    solved: Solved | None = None

    @property
    def variables(self) -> Mapping[str, Columns]:
        """Those compiled so far, which are all that a compiled row can hold."""
        made = self.compiler.made.items()
        own = {path.partition(".")[2]: block for (path, _), block in made if isinstance(block, Columns)}
        return own if self.problem is None else own | dict(self.problem.variables)

    def result(self, name: str, index: Index) -> float | None:
        """Look a result up by its labels, since a saved or joined result need not have the compiler's."""
        if name not in self.results.tables or not set(self.results.dims_of(name)) <= index.keys():
            return None
        table = self.results.tables[name]
        codes = {dim: self.results.labels[dim].get_indexer([index[dim]])[:, None] for dim in table.dims}
        if any(code < 0 for code in codes.values()):
            return None
        value = float(replace(table, default=np.nan).at(codes)[0, 0])
        return None if np.isnan(value) else value

    def dual(self, component: Component, cell: Domain) -> float | None:
        if self.solved is None:
            return self.result(SHADOW_PRICE + component.name, index_at(cell, self.compiler.labels))
        value = float(replace(self.solved.duals(component), default=np.nan).at(cell.columns)[0, 0])
        return None if np.isnan(value) else value

    def total(self, columns: Array, coefficients: Array) -> float | None:
        """Return the value of some terms, if the results have that of each variable."""
        total, labels = 0.0, self.compiler.labels
        for name, block in self.variables.items():
            if (mine := (columns >= block.span.start) & (columns < block.span.stop)).any():
                if name not in self.results.tables or set(self.results.dims_of(name)) - set(block.domain.dims):
                    return None
                cells = block.domain.pick(cells_of(block.domain, columns[mine] - block.offset))
                table = self.results.tables[name]
                codes = {
                    dim: self.results.labels[dim].get_indexer(labels[dim])[cells.columns[dim]] for dim in table.dims
                }
                if any((column < 0).any() for column in codes.values()):
                    return None
                total += coefficients[mine] @ spread(replace(table, default=np.nan).at(codes), cells.shape)
        return None if np.isnan(total) or self.results.is_empty() else float(total)


def explain_contexts(source: Source, built: BuildState | None, results: TableSet) -> list[ExplainContext]:
    """Return what to explain. After a run that failed part-way, the problem that failed comes before the whole."""
    if built is None:
        return [ExplainContext(Compiler(source.math, source.inputs, source.config["build"]), results)]
    if built.compiler is built.whole:
        fresh = built.solved is not None and built.solved.problem is built.problem and not results.is_empty()
        return [ExplainContext(built.whole, results, built.problem, built.solved if fresh else None)]
    failed = bool(built.stage) and (built.solved is None or built.solved.problem is not built.problem)
    return [ExplainContext(built.compiler, TableSet(), built.problem)] * failed + [ExplainContext(built.whole, results)]
