"""`Model`: read, build, solve, save. It only joins the parts below it."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.backend.solver import Solver
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.solved import LazyResults, Solved
from calliope_like.readers.load import read_source
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


class Model:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._results = TableSet()

    def build(self) -> None:
        self._compiler = Compiler(self._source.math, self._source.inputs, self._source.config["build"])
        self._solver = Solver(self._compiler.problem())

    def solve(self, solver: str = "highs", solver_options: dict[str, Any] | None = None) -> None:
        solution = self._solver.solve(solver, solver_options)
        self.runtime = SimpleNamespace(termination_condition=solution.status)
        self.objective_value = solution.objective
        if solution.values is not None:
            solved = Solved(self._compiler, self._solver.problem, solution, 1e-10)
            prices = self._source.config["solve"].get("shadow_prices", [])
            self._results = TableSet(self._compiler.labels, LazyResults(solved, prices))

    def table(self, name: str) -> pd.DataFrame:
        return (self._results if name in self._results.tables else self._source.inputs).frame(name)

    @property
    def results(self) -> Any:
        model = self

        class Dense:
            def __contains__(self, name: str) -> bool:
                return name in model._results.tables

            def __getitem__(self, name: str) -> xr.DataArray:
                table, labels = model._results.tables[name].rows(), model._results.labels
                dense = np.full([len(labels[dim]) for dim in table.dims], np.nan)
                dense[tuple(table.domain.codes(dim) for dim in table.dims) or ...] = table.flat_values()
                return xr.DataArray(dense, {dim: labels[dim] for dim in table.dims}, table.dims, name)

        return Dense()


def read(path: str | Path, format: str | None = None, **options: Any) -> Model:
    return Model(read_source(Path(path), format, **options))
