"""One compiled problem, and one solve of it. `Model` runs this; the modes that solve several times build on it."""

import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calliope_like.backend.decomposition.ends import CannotDecompose
from calliope_like.backend.logs import Output, logging_to
from calliope_like.backend.progress import Progress, Report
from calliope_like.compiler.checks import infeasibility_hints
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.compiler.solved import LazyResults, Solved
from calliope_like.errors import BackendWarning, as_called, nearest, warn
from calliope_like.readers.config import Config, with_settings
from calliope_like.runs import decomposing
from calliope_like.runs.bounds import Bounds
from calliope_like.tables import TableSet

if TYPE_CHECKING:
    from calliope_like.backend.solver import Solver

# What is being worked on, and the solver's own output. The command line shows both as they come.
PROGRESS = logging.getLogger("calliope_like.progress")
SOLVER_LOG = logging.getLogger("calliope_like.solver")
SECONDS_BETWEEN_REPORTS = 1.0


class BuildState:
    """A compiled problem, and what has been done to it since. The solver is loaded when it is first needed.

    `whole` is the model as the user has built and edited it. `compiler`, `problem` and `solver` belong to the current
    problem. In a mode that solves several, that is the latest, and so the one that failed if any did.
    """

    def __init__(self, compiler: Compiler) -> None:
        self.whole = self.compiler = compiler
        self.bounds = Bounds()
        self.edits: list[str] = []  # the names that `Model.backend` has changed
        self.stage = ""  # which of several problems is the current one, such as "window 3 of 10"
        self.solved: Solved | None = None  # the last solve, if it found a point
        self.latest = TableSet()  # its results or, if a mode joins several solves, those of all
        self.scheduler: Any = None  # where the blocks of a decomposition go, during a solve that names one
        self._problem: Problem | None = None
        self._solver: Solver | None = None
        self._exposed_problem: Problem | None = None  # the one whose linopy model the user was given
        self.revise(compiler)

    def __getstate__(self) -> dict[str, Any]:
        """Return what a copy or a pickle holds. That is not the loaded solver, which a copy loads when it needs it."""
        if self.has_exposed_linopy_model:
            warn(
                "A copy of a model has none of the edits that were made to `backend.linopy_model`.",
                BackendWarning,
                name="linopy_edits_lost",
            )
        return vars(self) | {"_solver": None, "_exposed_problem": None}

    def _compile(self, compiler: Compiler) -> Problem:
        problem = compiler.problem(lambda name: PROGRESS.debug(self.with_stage(name)))
        return self.bounds.apply_to(problem)

    def with_stage(self, text: str) -> str:
        """Return `text` with the stage, if there is one, at the start of each line."""
        if not self.stage:
            return text
        return "\n".join(f"[{self.stage}] {line}" for line in text.splitlines())

    @property
    def problem(self) -> Problem:
        """The current problem, compiled now if that was put off."""
        if self._problem is None:
            self._problem = self._compile(self.compiler)
        return self._problem

    @property
    def solver(self) -> "Solver":
        """The solver, holding the current problem."""
        from calliope_like.backend.solver import Solver

        if self._solver is None:
            self._solver = Solver(self.problem)
        elif self._solver.problem is not self.problem:
            self._solver.update(self.problem)
        return self._solver

    @property
    def has_exposed_linopy_model(self) -> bool:
        """Whether the user has the linopy model of the current problem, and so may have edited it."""
        return self._exposed_problem is not None and self._exposed_problem is self._problem

    def expose_linopy_model(self) -> Any:
        """Return the `linopy.Model` of the current problem, for the user to edit."""
        self._exposed_problem = self.problem
        return self.solver.linopy_model

    def forget_solution(self) -> None:
        """Drop the values and duals of the last solve, so that they cannot be taken for those of a later one."""
        self.solved = None
        self.latest = TableSet()

    def switch_problem(
        self, compiler: Compiler, *, defer: bool = False, adjust: Callable[[Problem], Problem] | None = None
    ) -> None:
        """Make `compiler`'s problem the one to solve next, after `adjust` has changed it, if that is given.

        It is compiled at once, and an error leaves the old one in place. With `defer`, it is compiled on first use.
        """
        if adjust is not None:
            self._problem = adjust(self._compile(compiler))
        else:
            self._problem = None if defer else self._compile(compiler)
        self.compiler = compiler

    def first_compiler(self, whole: Compiler) -> Compiler:
        """Return the compiler of the first problem that solving `whole` takes. A mode may solve only a part at once."""
        return whole

    def revise(self, whole: Compiler, *, defer: bool = False) -> None:
        """Replace the model with an edited one, and go back to its first problem. With `defer`, compile it later."""
        self.stage = ""
        self.switch_problem(self.first_compiler(whole), defer=defer)
        self.whole = whole


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a run of any mode gives. `results` has no tables unless a feasible point was found."""

    status: str
    objective: float | None = None
    results: TableSet = field(default_factory=TableSet)
    details: dict[str, Any] = field(default_factory=dict)  # plain data for `runtime.solver`
    notices: tuple[Callable[[], None], ...] = ()
    ending: str | None = None  # what to say of an end other than `optimal`, if there is more to say than its name

    def announce(self) -> None:
        """Give the run's warnings. Call this after the results are stored, since a warning may be set to raise."""
        if self.status != "optimal":
            effect = "there are no results" if self.results.is_empty() else "the results may not be optimal"
            message = self.ending or f"The solve ended as `{self.status}`, so {effect}."
            if self.status in ("infeasible", "unbounded"):
                message += as_called(python=" `Model.diagnose()` says why.", command="")
            warn(message, BackendWarning, name="not_optimal")
        for notice in self.notices:
            notice()


def with_solve_settings(config: Config, keywords: Mapping[str, Any]) -> Config:
    """Return the config with keywords of `Model.solve` merged in.

    As in Calliope, a `backend` named after a solver decides the solver, unless one is given as a keyword.
    `decompose=True` keeps any settings that the model has for it.
    """
    if keywords.get("decompose") is True and isinstance(config["solve"].get("decompose"), Mapping):
        keywords = {name: value for name, value in keywords.items() if name != "decompose"}
    if (backend := config["build"].get("backend")) in ("highs", "gurobi"):
        config = config | {"solve": config["solve"] | {"solver": backend}}
        if keywords.get("solver") not in (None, backend):
            config = config | {"build": config["build"] | {"backend": None}}
    return with_settings(config, "solve", **keywords)


def _wanted_shadow_prices(built: BuildState, settings: Mapping[str, Any]) -> list[str]:
    """Return the constraints whose shadow prices are asked for."""
    constraints = built.compiler.math.section("constraints")
    return [name for name in dict.fromkeys(settings.get("shadow_prices") or ()) if name in constraints]


def _warn_of_unknown_shadow_prices(built: BuildState, settings: Mapping[str, Any]) -> None:
    constraints = built.compiler.math.section("constraints")
    for name in dict.fromkeys(settings.get("shadow_prices") or ()):
        if name not in constraints:
            warn(
                f"config.solve.shadow_prices: there is no constraint `{name}`.{nearest(name, constraints)}",
                name="setting_unused",
            )


def _make_reporter(built: BuildState) -> Report | None:
    """Return a function that logs the progress of a solve, at most once a second, or None if nobody listens."""
    if not PROGRESS.isEnabledFor(logging.INFO):
        return None
    last_time = time.perf_counter()

    def report(progress: Progress | str) -> None:
        nonlocal last_time
        if isinstance(progress, str):
            PROGRESS.debug(built.with_stage(progress))
        elif time.perf_counter() - last_time >= SECONDS_BETWEEN_REPORTS:
            last_time = time.perf_counter()
            PROGRESS.info(built.with_stage(str(progress)), extra={"progress": progress})

    return report


def run_solver(built: BuildState, settings: Mapping[str, Any]) -> Solution:
    """Run the solver as `settings`, which is `config.solve`, says."""
    _warn_of_unknown_shadow_prices(built, settings)

    def log_line(text: str) -> None:
        SOLVER_LOG.info(built.with_stage(text))

    log = log_line if SOLVER_LOG.isEnabledFor(logging.INFO) else None
    log_dir = Path(settings["save_logs"]).expanduser() if settings.get("save_logs") else None
    report = _make_reporter(built)
    solver, options = settings.get("solver") or "highs", settings.get("solver_options")
    if not decomposing.is_asked_for(settings):
        decomposing.mention_if_large(built.compiler.math, built.problem)
        return built.solver.solve(solver, options, log, log_dir, report)

    if built.has_exposed_linopy_model:
        reason = "`backend.linopy_model` has been taken, and may have been edited"
    else:
        try:
            with logging_to(log, log_dir, "highs") as combined_log:
                output = Output(combined_log, report)
                return decomposing.decompose(built.problem, built.compiler.math, settings, built.scheduler, output)
        except CannotDecompose as error:
            reason = str(error)
    warn(
        f"The problem is solved whole, and not by decomposition, because {reason}.",
        BackendWarning,
        name="not_decomposed",
    )
    solution = built.solver.solve(solver, decomposing.with_time_limit(settings), log, log_dir, report)
    return replace(solution, details=solution.details | {"not_decomposed_because": reason})


def _check_solution(solved: Solved) -> None:
    try:
        solved.run_checks()
    except MemoryError:
        warn("There was not enough memory to run the checks of the solution.", name="checks_skipped")


def solve_once(built: BuildState, settings: Mapping[str, Any]) -> Outcome:
    """Solve the current problem as `settings`, which is `config.solve`, says. Results are worked out when read."""
    built.forget_solution()
    return outcome_of(run_solver(built, settings), built, settings)


def outcome_of(solution: Solution, built: BuildState, settings: Mapping[str, Any]) -> Outcome:
    """Return the outcome of a solution of the current problem, which `built` then holds."""
    prices = _wanted_shadow_prices(built, settings)
    if solution.values is None:
        hints = infeasibility_hints(built.compiler) if "infeasible" in solution.status else []
        return Outcome(solution.status, details=solution.details, notices=tuple(partial(warn, hint) for hint in hints))
    solved = Solved(built.compiler, built.problem, solution, settings.get("zero_threshold") or 0.0)
    notices: list[Callable[[], None]] = [partial(_check_solution, solved)]
    if prices and solution.row_duals is None:
        cause = "it has integer variables" if built.problem.has_integers else "the solver gave no duals"
        if "blocks" in solution.details:
            cause = "it was solved by decomposition"
        notices.append(
            partial(warn, f"This model has no shadow prices, as {cause}.", BackendWarning, name="no_shadow_prices")
        )
        prices = []
    results = TableSet(built.compiler.labels, LazyResults(solved, prices, settings.get("postprocessing_active", True)))
    built.solved = solved
    built.latest = results
    ending = decomposing.describe_early_end(solution)
    return Outcome(solution.status, solution.objective, results, solution.details, tuple(notices), ending)
