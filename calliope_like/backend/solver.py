"""One problem in the hands of a solver. `Model` holds one of these from `build` on."""

from functools import cached_property
from typing import Any

import highspy
import linopy

from calliope_like.backend import highs
from calliope_like.backend.handover import to_linopy
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendWarning, warn


class Solver:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._highs: highspy.Highs | None = None

    @cached_property
    def linopy_model(self) -> linopy.Model:
        return to_linopy(self.problem)

    def load(self) -> highspy.Highs:
        """Return HiGHS with the problem in it."""
        if self._highs is None:
            self._highs = highs.load(self.linopy_model, self.problem.objective.constant)
        return self._highs

    def update(self, problem: Problem) -> None:
        """Take on a changed problem."""
        self.problem, self._highs = problem, None
        self.__dict__.pop("linopy_model", None)

    def solve(self, solver: str = "highs", options: dict[str, Any] | None = None) -> Solution:
        if solver != "highs":
            warn(f"The solver `{solver}` is not available, so HiGHS is used, without its options.", BackendWarning)
            options = None
        loaded = self.load()
        highs.set_options(loaded, options or {})
        loaded.run()
        if loaded.getModelStatus() == highspy.HighsModelStatus.kUnboundedOrInfeasible:
            highs.set_options(loaded, {"presolve": "off"})  # presolve cannot tell which of the two it is
            loaded.run()
        return highs.solution_of(loaded)
