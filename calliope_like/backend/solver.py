"""One problem in the hands of a solver, from the first load through any re-solves. `Model` holds one."""

import weakref
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import highspy

from calliope_like.backend import highs, race
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendError, BackendWarning, warn

if TYPE_CHECKING:
    import linopy

Log = Callable[[str], None]


def _release(held: list[highspy.Highs]) -> None:
    """A `Highs` refers to itself, so its memory would otherwise wait for a full garbage collection."""
    while held:
        held.pop().clear()


def available(solver: str, options: Mapping[str, Any] | None) -> tuple[str, dict[str, Any]]:
    """Return the solver that will be used, and its options. One that is not installed gives way to HiGHS."""
    # Calliope files may use Pyomo's names for a solver, such as `appsi_highs` or `gurobi_direct`.
    solver = solver.lower().removeprefix("appsi_").removesuffix("_direct").removesuffix("_persistent")
    if solver != "highs":
        from calliope_like.backend.others import is_installed

        if not is_installed(solver):
            dropped = ", without the options that were given for it" if options else ""
            warn(f"The solver `{solver}` is not installed, so HiGHS is used{dropped}.", BackendWarning)
            return "highs", {}
    return solver, dict(options or {})


class Solver:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._held: list[highspy.Highs] = []  # the loaded HiGHS, if there is one
        self._shown: linopy.Model | None = None
        self._reloading = False
        self._basis: Any = None
        weakref.finalize(self, _release, self._held)

    def _linopy(self) -> "linopy.Model":
        from calliope_like.backend.handover import to_linopy  # linopy is slow to import

        return self._shown if self._shown is not None else to_linopy(self.problem)

    @property
    def linopy_model(self) -> "linopy.Model":
        """The problem as linopy has it. What is added to it takes part in every solve, until `update`."""
        self._shown = self._linopy()
        return self._shown

    def load(self) -> highspy.Highs:
        """Return HiGHS with the problem in it."""
        if self._shown is not None:
            _release(self._held)
        try:
            if not self._held and self._reloading and self._shown is None:
                self._held.append(highs.load_directly(self.problem))
            elif not self._held:
                self._held.append(highs.load(self._linopy(), self.problem.objective.constant))
        except MemoryError:
            size = f"{self.problem.column_count:,} columns and {self.problem.nonzero_count:,} non-zeros"
            raise BackendError(f"The machine ran out of memory while loading {size} into the solver.") from None
        return self._held[0]

    def update(self, problem: Problem) -> None:
        """Take on a changed problem. If it has as many columns and rows, the next solve starts from the last basis."""
        if self._shown is not None:
            warn("The problem changed, so the linopy model is made afresh, without any edits to it.", BackendWarning)
        self.problem, self._shown, self._reloading = problem, None, True
        _release(self._held)

    def solve(
        self,
        solver: str = "highs",
        options: Mapping[str, Any] | None = None,
        log: Log | None = None,
        log_dir: Path | None = None,
    ) -> Solution:
        """Solve; the solver's output goes to `log`, a piece at a time, and to a file in `log_dir`."""
        solver, options = available(solver, options)
        with ExitStack() as stack:
            listeners = [log] if log else []
            if log_dir is not None:
                try:
                    Path(log_dir).mkdir(parents=True, exist_ok=True)
                    file = stack.enter_context((Path(log_dir) / f"{solver}.log").open("a", encoding="utf-8"))
                except OSError as error:
                    raise BackendError(f"{log_dir}: cannot write the solver's log there: {error.strerror}.") from None
                listeners.append(lambda text: print(text, file=file, flush=True))

            def tell(text: str) -> None:
                for listener in listeners:
                    listener(text.rstrip("\n"))

            if solver != "highs":
                from calliope_like.backend.others import solve_with

                return solve_with(solver, self._linopy(), self.problem, options, tell if listeners else None)
            return self._solve_with_highs(options, tell if listeners else None)

    def _solve_with_highs(self, options: dict[str, Any], log: Log | None) -> Solution:
        first = self.load()
        sizes = first.getNumCol(), first.getNumRow()
        warm = self._basis is not None and self._basis[0] == sizes and not self.problem.has_integers
        warm = warm and first.setBasis(self._basis[1]) != highspy.HighsStatus.kError
        methods = race.methods_for(self.problem, options, warm)
        method = self._run(methods, options, log)
        status = highs.status_of(self._held[0])
        if status == "infeasible_or_unbounded":  # presolve and interior point cannot always tell which
            retry = "choose" if self.problem.has_integers else "simplex"
            method = self._run([retry], {**options, "presolve": "off"}, log)
        elif status in ("unknown", "internal_solver_error") and "solver" not in options and len(methods) == 1:
            self._held[0].clearSolver()
            method = self._run(["simplex" if warm or method == "ipx" else "ipx"], options, log)
        winner = self._held[0]
        basis = winner.getBasis()
        if basis.valid and highs.status_of(winner) == "optimal":
            self._basis = sizes, basis
        if method == "choose":
            method = "branch and bound" if self.problem.has_integers else "simplex"
        if log:
            log(f"Method: {method}" + (f", which won the race of {' and '.join(methods)}" if len(methods) > 1 else ""))
        return highs.solution_of(winner, {"method": method, "raced": len(methods) > 1, "warm_start": bool(warm)})

    def _run(self, methods: list[str], options: dict[str, Any], log: Log | None) -> str:
        """Run HiGHS with each method side by side, hold on to the winner, and return its method."""
        entrants = dict(zip(methods, self._held, strict=False))
        for method in methods[1:]:
            entrants[method] = copy = highspy.Highs()
            copy.silent()
            copy.passModel(self._held[0].getLp())
        for method, entrant in entrants.items():
            entrant.resetOptions()
            entrant.silent()
            highs.set_options(entrant, {"log_to_console": False, **options, "solver": method})
            if "time_limit" in options:  # HiGHS counts from its first run
                entrant.setOptionValue("time_limit", float(options["time_limit"]) + entrant.getRunTime())
            entrant.cbLogging.clear()
            if log:
                prefix = f"[{method}] " if len(methods) > 1 else ""
                entrant.silent(False)
                entrant.cbLogging.subscribe(lambda event, prefix=prefix: log(prefix + event.message))
            elif options.get("log_file") or options.get("log_to_console"):
                entrant.silent(False)
        self._held.clear()  # after Ctrl-C they may still be running, and must not be touched again
        winner = race.first_to_finish(entrants)
        self._held.append(entrants.pop(winner))
        _release(list(entrants.values()))
        return winner
