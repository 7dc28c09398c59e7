"""One compiled problem, and one solve of it. `Model` runs this; the modes that solve several times build on it."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Solution
from calliope_like.compiler.solved import LazyResults, Solved
from calliope_like.errors import BackendWarning, ModelError, nearest, warn
from calliope_like.readers.config import Config, with_settings
from calliope_like.readers.source import Source
from calliope_like.results.arrays import holds_any
from calliope_like.tables import TableSet

if TYPE_CHECKING:
    from calliope_like.backend.solver import Solver

# What is being worked on, and the solver's own output. The command line shows both as they come.
PROGRESS = logging.getLogger("calliope_like.progress")
SOLVER_LOG = logging.getLogger("calliope_like.solver")


class Built:
    """A compiled problem. The solver is loaded when it is first needed."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self.problem = compiler.problem(PROGRESS.debug)

    @cached_property
    def solver(self) -> "Solver":
        from calliope_like.backend.solver import Solver

        return Solver(self.problem)


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a run of any mode gives. `results` has no tables unless a feasible point was found."""

    status: str
    objective: float | None = None
    results: TableSet = field(default_factory=TableSet)
    details: dict[str, Any] = field(default_factory=dict)  # plain data for `runtime.solver`
    notices: tuple[Callable[[], None], ...] = ()

    def announce(self) -> None:
        """Give the run's warnings. This comes after the results are stored, since a warning may be set to raise."""
        if self.status != "optimal":
            kept = "the results may not be optimal" if holds_any(self.results) else "there are no results"
            warn(f"The solve ended as `{self.status}`, so {kept}.", BackendWarning)
        for notice in self.notices:
            notice()


def built_from(source: Source) -> Built:
    if (mode := source.config["init"].get("mode", "base")) != "base":
        raise ModelError(f"config.init.mode: `{mode}` is not supported.")
    return Built(Compiler(source.math, source.inputs, source.config["build"]))


def with_solve_settings(config: Config, keywords: Mapping[str, Any]) -> Config:
    """As in Calliope, a backend named after a solver decides the solver. One that is given as a keyword wins."""
    if (backend := config["build"].get("backend")) in ("highs", "gurobi"):
        config = config | {"solve": config["solve"] | {"solver": backend}}
        if keywords.get("solver") not in (None, backend):
            config = config | {"build": config["build"] | {"backend": None}}
    return with_settings(config, "solve", **keywords)


def _shadow_prices(built: Built, settings: Mapping[str, Any]) -> list[str]:
    constraints = built.compiler.math.section("constraints")
    asked = list(dict.fromkeys(settings.get("shadow_prices") or ()))
    for name in asked:
        if name not in constraints:
            warn(f"config.solve.shadow_prices: there is no constraint `{name}`.{nearest(name, constraints)}")
    return [name for name in asked if name in constraints]


def solution_of(built: Built, settings: Mapping[str, Any]) -> Solution:
    """Run the solver as `settings`, which is `config.solve`, says."""
    return built.solver.solve(
        settings.get("solver") or "highs",
        settings.get("solver_options"),
        log=SOLVER_LOG.info if SOLVER_LOG.isEnabledFor(logging.INFO) else None,
        log_dir=Path(settings["save_logs"]).expanduser() if settings.get("save_logs") else None,
    )


def _check(solved: Solved) -> None:
    try:
        solved.run_checks()
    except MemoryError:
        warn("There was not enough memory to run the checks of the solution.")


def solve_once(built: Built, settings: Mapping[str, Any]) -> Outcome:
    prices = _shadow_prices(built, settings)
    solution = solution_of(built, settings)
    if solution.values is None:
        return Outcome(solution.status, details=solution.details)
    solved = Solved(built.compiler, built.problem, solution, settings.get("zero_threshold") or 0.0)
    notices: list[Callable[[], None]] = [partial(_check, solved)]
    if prices and solution.row_duals is None:
        cause = "it has integer variables" if built.problem.has_integers else "the solver gave no duals"
        notices.append(partial(warn, f"This model has no shadow prices, as {cause}.", BackendWarning))
        prices = []
    results = TableSet(built.compiler.labels, LazyResults(solved, prices, settings.get("postprocessing_active", True)))
    return Outcome(solution.status, solution.objective, results, solution.details, tuple(notices))
