"""The model that `explain` looks at: its compiler, and its values as far as a solve or a saved file has them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Columns, Problem
from calliope_like.compiler.solved import SHADOW_PRICE, Solved
from calliope_like.diagnosis.wording import Index, is_in_span, pick_cells, read_index
from calliope_like.language.math import Component
from calliope_like.readers.source import Source
from calliope_like.runs.single import BuildState
from calliope_like.tables import Array, Domain, Table, TableSet
from calliope_like.tables.cells import spread


def _look_up_number(table: Table, codes: Mapping[str, Array]) -> float | None:
    """Return a table's value in one cell, or None if it has none there. Its default does not count."""
    value = float(replace(table, default=np.nan).at(codes)[0, 0])
    return None if np.isnan(value) else value


@dataclass(frozen=True, slots=True)
class ExplainContext:
    """A model to explain. `problem` has any bounds that were set on it; `solved` is the solve that gave `results`.

    Results are looked up by label, since saved or joined ones need not have the compiler's codes.
    """

    compiler: Compiler
    results: TableSet
    problem: Problem | None = None
    solved: Solved | None = None

    @property
    def variables(self) -> Mapping[str, Columns]:
        """The variables compiled so far, by name. A compiled row can hold no others."""
        variables = {}
        for (path, _), block in self.compiler.made.items():
            if isinstance(block, Columns):
                _, _, name = path.partition(".")
                variables[name] = block
        if self.problem is not None:
            variables.update(self.problem.variables)
        return variables

    def _has_result_over(self, name: str, dims: Iterable[str]) -> bool:
        """Return whether the results have `name`, with no dimension other than `dims`."""
        return name in self.results.tables and set(self.results.dims_of(name)) <= set(dims)

    def look_up_result(self, name: str, index: Index) -> float | None:
        """Return the result `name` at `index`, or None if the results have no single value there."""
        if not self._has_result_over(name, index):
            return None
        table = self.results.tables[name]
        codes = {dim: self.results.labels[dim].get_indexer([index[dim]])[:, None] for dim in table.dims}
        if any(code < 0 for code in codes.values()):
            return None
        return _look_up_number(table, codes)

    def look_up_dual(self, component: Component, cell: Domain) -> float | None:
        """Return the dual of a row or the reduced cost of a variable, or None if it is not known."""
        if self.solved is None:
            return self.look_up_result(SHADOW_PRICE + component.name, read_index(cell, self.compiler.labels))
        return _look_up_number(self.solved.duals(component), cell.columns)

    def _look_up_variable(self, name: str, domain: Domain, positions: Array) -> Array | None:
        """Return a variable's values at some positions, or None if the results lack it or one of those labels."""
        if not self._has_result_over(name, domain.dims):
            return None
        cells = pick_cells(domain, positions)
        table = self.results.tables[name]
        codes = {}
        for dim in table.dims:
            codes_in_results = self.results.labels[dim].get_indexer(self.compiler.labels[dim])
            codes[dim] = codes_in_results[cells.columns[dim]]
        if any((column < 0).any() for column in codes.values()):
            return None
        return spread(replace(table, default=np.nan).at(codes), cells.shape)

    def evaluate_terms(self, columns: Array, coefficients: Array) -> float | None:
        """Return the sum of some terms, or None unless the results have the value of each variable."""
        total = 0.0
        for name, block in self.variables.items():
            in_block = is_in_span(columns, block.span)
            if not in_block.any():
                continue
            values = self._look_up_variable(name, block.domain, columns[in_block] - block.offset)
            if values is None:
                return None
            total += coefficients[in_block] @ values
        if np.isnan(total) or self.results.is_empty():
            return None
        return float(total)


def explain_contexts(source: Source, built: BuildState | None, results: TableSet) -> list[ExplainContext]:
    """Return what to explain. After a run that failed part-way, the problem that failed comes before the whole."""
    if built is None:
        return [ExplainContext(Compiler(source.math, source.inputs, source.config["build"]), results)]
    is_solved = built.solved is not None and built.solved.problem is built.problem
    if built.compiler is built.whole:
        solved = built.solved if is_solved and not results.is_empty() else None
        return [ExplainContext(built.whole, results, built.problem, solved)]
    whole = ExplainContext(built.whole, results)
    if built.stage and not is_solved:
        return [ExplainContext(built.compiler, TableSet(), built.problem), whole]
    return [whole]
