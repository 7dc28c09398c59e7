"""Solves one problem, and solves it again after changes. `Model` holds one `Solver`."""

import shutil
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import highspy

from calliope_like.backend import highs, race
from calliope_like.backend.commands.solve import PROGRAMS, solve_with_program
from calliope_like.backend.flat import FlatProblem, flatten_linopy, flatten_problem, is_plain
from calliope_like.backend.highs_log import LogFollower
from calliope_like.backend.logs import Log, Output, combine_logs, logging_to
from calliope_like.backend.needless import Needless, find_needless
from calliope_like.backend.progress import Report
from calliope_like.backend.sizes import pick_size_options
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendError, BackendWarning, warn

if TYPE_CHECKING:
    import linopy


class SavedBasis(NamedTuple):
    """The basis of an optimal solve, and the numbers of columns and rows of the problem that it fits."""

    size: tuple[int, int]
    basis: highspy.HighsBasis


def _release(instances: list[highspy.Highs]) -> None:
    """Empty the list and free the memory of each `Highs` in it.

    A `Highs` refers to itself, so its memory would otherwise wait for a full garbage collection.
    """
    while instances:
        instances.pop().clear()


def _is_installed(solver: str) -> bool:
    """Return whether a solver other than HiGHS can be used on this machine."""
    if solver in PROGRAMS:
        return shutil.which(PROGRAMS[solver]) is not None
    from calliope_like.backend.others import is_installed  # linopy is slow to import

    return is_installed(solver)


def choose_solver(solver: str, options: Mapping[str, Any] | None) -> tuple[str, dict[str, Any]]:
    """Return the solver that will be used, and its options. HiGHS replaces one that is not installed."""
    # Calliope files may use Pyomo's names for a solver, such as `appsi_highs` or `gurobi_direct`.
    solver = solver.lower().removeprefix("appsi_").removesuffix("_direct").removesuffix("_persistent")
    if solver != "highs" and not _is_installed(solver):
        dropped = ", without the options that were given for it" if options else ""
        warn(
            f"The solver `{solver}` is not installed, so HiGHS is used{dropped}.",
            BackendWarning,
            name="solver_not_installed",
        )
        return "highs", {}
    return solver, dict(options or {})


def _copy_highs(original: highspy.Highs, size_options: Mapping[str, Any]) -> highspy.Highs:
    """Return a new, silent HiGHS with the same problem in it."""
    copy = highs.make_highs(size_options)
    copy.passModel(original.getLp())
    return copy


def _configure_run(instance: highspy.Highs, method: str, options: dict[str, Any], output: Output, prefix: str) -> None:
    """Replace the options and the output of any earlier run. `prefix` starts each line that goes to the log."""
    instance.resetOptions()
    instance.silent()
    highs.set_options(instance, {"log_to_console": False, **options, "solver": method})
    if "time_limit" in options:  # HiGHS counts from its first run
        instance.setOptionValue("time_limit", float(options["time_limit"]) + instance.getRunTime())
    instance.cbLogging.clear()
    instance.cbMipLogging.clear()
    if output.log or output.report:
        instance.silent(False)
        LogFollower(instance, output.log, prefix, output.report)
    elif options.get("log_file") or options.get("log_to_console"):
        instance.silent(False)


class Solver:
    """A problem, and what is kept between its solves: the loaded HiGHS, the last basis and any linopy model."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._loaded: list[highspy.Highs] = []  # at most one; a list, so that the finalizer can share it
        self._exposed_model: linopy.Model | None = None  # the linopy model, once a user has it and may edit it
        self._size_options: dict[str, Any] = {}  # those with which HiGHS was loaded
        self._needless: Needless | None = None  # the rows whose limits have been taken off in the loaded HiGHS
        self._was_updated = False
        self._saved_basis: SavedBasis | None = None
        weakref.finalize(self, _release, self._loaded)

    def _get_or_build_linopy_model(self) -> "linopy.Model":
        """Return the linopy model that the user has, or else a new one that is not kept."""
        from calliope_like.backend.handover import to_linopy  # linopy is slow to import

        if self._exposed_model is not None:
            return self._exposed_model
        return to_linopy(self.problem)

    @property
    def linopy_model(self) -> "linopy.Model":
        """The problem as linopy has it. What is added to it takes part in every solve, until `update`."""
        self._exposed_model = self._get_or_build_linopy_model()
        return self._exposed_model

    def load(self, options: Mapping[str, Any] | None = None) -> highspy.Highs:
        """Return HiGHS with the problem in it, loaded as those of its `options` say that limit the sizes of numbers."""
        size_options = pick_size_options(options or {})
        # A linopy model that the user has may have been edited since it was last loaded.
        if self._exposed_model is not None or size_options != self._size_options:
            _release(self._loaded)
        if not self._loaded:
            with self._reporting_lack_of_memory():
                flat_problem = self._flatten(through_linopy=not self._was_updated)
                self._loaded.append(highs.load(flat_problem, size_options, self.problem))
            self._size_options, self._needless = size_options, None
        return self._loaded[0]

    def _flatten(self, *, through_linopy: bool) -> FlatProblem:
        """Return the problem as one matrix. If the user has the linopy model, it always comes from that."""
        if through_linopy or self._exposed_model is not None:
            return flatten_linopy(self._get_or_build_linopy_model(), self.problem.objective.constant)
        return flatten_problem(self.problem)

    @contextmanager
    def _reporting_lack_of_memory(self) -> Iterator[None]:
        """Turn a `MemoryError` into a `BackendError` that gives the problem's size."""
        try:
            yield
        except MemoryError:
            size = f"{self.problem.column_count:,} columns and {self.problem.nonzero_count:,} non-zeros"
            raise BackendError(f"The machine ran out of memory while loading {size} into the solver.") from None

    def update(self, problem: Problem) -> None:
        """Replace the problem. If the new one has as many columns and rows, its solve starts from the last basis."""
        if self._exposed_model is not None:
            warn(
                "The problem changed, so the linopy model is made afresh, without any edits to it.",
                BackendWarning,
                name="linopy_edits_lost",
            )
        self.problem = problem
        self._exposed_model = None
        self._was_updated = True
        _release(self._loaded)

    def solve(
        self,
        solver: str = "highs",
        options: Mapping[str, Any] | None = None,
        log: Log | None = None,
        log_dir: Path | None = None,
        report: Report | None = None,
    ) -> Solution:
        """Solve the problem. The solver's lines go to `log` and to a file in `log_dir`, its progress to `report`."""
        solver, options = choose_solver(solver, options)
        with logging_to(log, log_dir, solver) as combined_log:
            if solver == "highs":
                return self._share_with_linopy(self._solve_with_highs(options, Output(combined_log, report)))
            combined_log = combine_logs(combined_log, report)  # the last line of another solver stands for its progress
            if solver in PROGRAMS and (self._exposed_model is None or is_plain(self._exposed_model)):
                return self._share_with_linopy(self._solve_with_program(solver, options, combined_log))

            from calliope_like.backend.others import solve_with

            return solve_with(solver, self._get_or_build_linopy_model(), self.problem, options, combined_log)

    def _share_with_linopy(self, solution: Solution) -> Solution:
        """Store the solution in the linopy model too, if the user has that, and return it."""
        if self._exposed_model is None:
            return solution
        from calliope_like.backend.handover import share_solution

        return share_solution(self._exposed_model, self.problem, solution)

    def _solve_with_program(self, solver: str, options: dict[str, Any], log: Log | None) -> Solution:
        """Solve with CBC or GLPK. linopy's keywords `problem_fn` and `keep_files` together leave its file behind."""
        if options.get("problem_fn") and options.get("keep_files"):
            path = Path(options["problem_fn"])
            try:
                self._get_or_build_linopy_model().to_file(path, io_api=options.get("io_api"), progress=False)
            except (OSError, ValueError) as error:
                raise BackendError(f"solver_options: `problem_fn` {path} cannot be written: {error}") from error
        with self._reporting_lack_of_memory():
            return solve_with_program(solver, self._flatten(through_linopy=False), options, log)

    def _solve_with_highs(self, options: dict[str, Any], output: Output) -> Solution:
        """Choose the methods, run them, and save the basis for the next solve."""
        instance = self.load(options)
        size = instance.getNumCol(), instance.getNumRow()
        warm_start = self._restore_basis(instance, size)
        if not warm_start:
            self._free_needless_rows(instance, options, output.log)
        methods = race.choose_methods(self.problem, options, warm_start)
        raced = len(methods) > 1
        method = self._run_with_retry(methods, options, output, warm_start)

        winner = self._loaded[0]
        basis = winner.getBasis()
        if basis.valid and highs.read_status(winner) == "optimal":
            self._saved_basis = SavedBasis(size, basis)
        method = self._name_method(winner, method)
        if output.log:
            remark = f", which won the race of {' and '.join(methods)}" if raced else ""
            output.log(f"Method: {method}{remark}")
        details: dict[str, Any] = {"method": method, "raced": raced, "warm_start": warm_start}
        if "infinite_bound" in options:  # a diagnosis has to know which limits stood for none
            details["infinite_bound"] = float(options["infinite_bound"])
        return self._with_every_row_met(highs.read_solution(winner, details))

    def _free_needless_rows(self, instance: highspy.Highs, options: dict[str, Any], log: Log | None) -> None:
        """Take the limits off the rows that a large LP can do without, unless it is to be solved just as it is."""
        is_large_lp = self.problem.nonzero_count >= race.SMALL_PROBLEM and not self.problem.has_integers
        is_as_built = self._exposed_model is None and not self._size_options
        if not (is_large_lp and is_as_built) or self._needless is not None or options.get("presolve") in ("off", False):
            return
        with self._reporting_lack_of_memory():
            self._needless = find_needless(flatten_problem(self.problem))
        highs.free_rows(instance, self._needless.rows)
        if log:
            log(f"{len(self._needless.rows):,} of {self.problem.row_count:,} rows are needless, and are left out.")

    def _with_every_row_met(self, solution: Solution) -> Solution:
        """Return the solution, completed so that it satisfies the needless rows too."""
        if self._needless is None or solution.values is None:
            return solution
        values = self._needless.completed(solution.values)
        violation = max(solution.details["largest_violation"], self._needless.largest_violation(values))
        return replace(solution, values=values, details=solution.details | {"largest_violation": violation})

    def _name_method(self, instance: highspy.Highs, chosen: str) -> str:
        """Return the method that HiGHS used. With integer variables it ignores the one that was `chosen`."""
        is_relaxed = instance.getOptionValue("solve_relaxation")[1]
        # Nodes also show integer variables that were added to the linopy model.
        if instance.getInfo().mip_node_count > 0 or (self.problem.has_integers and not is_relaxed):
            return "branch and bound"
        if chosen == "hipo":  # IPX may have taken over
            return str(instance.getOptionValue("solver")[1])
        return "simplex" if chosen == "choose" else chosen

    def _restore_basis(self, instance: highspy.Highs, size: tuple[int, int]) -> bool:
        """Give HiGHS the last optimal basis if it fits the problem, and return whether HiGHS took it."""
        saved = self._saved_basis
        if saved is None or saved.size != size or self.problem.has_integers:
            return False
        return bool(instance.setBasis(saved.basis) != highspy.HighsStatus.kError)

    def _run_with_retry(self, methods: list[str], options: dict[str, Any], output: Output, warm_start: bool) -> str:
        """Run the methods, try once more in another way if the result is unclear, and return the last method."""
        method = self._run_methods(methods, options, output)
        status = highs.read_status(self._loaded[0])
        if status == "infeasible_or_unbounded":  # presolve and interior point cannot always tell which
            retry_method = "choose" if self.problem.has_integers else "simplex"
            return self._run_methods([retry_method], {**options, "presolve": "off"}, output)
        if status in race.UNCLEAR_STATUSES and "solver" not in options and len(methods) == 1:
            self._loaded[0].clearSolver()
            retry_method = "simplex" if warm_start or method in ("ipx", "hipo") else "ipx"
            return self._run_methods([retry_method], options, output)
        return method

    def _run_methods(self, methods: list[str], options: dict[str, Any], output: Output) -> str:
        """Run HiGHS with each method side by side, keep the winner loaded, and return its method."""
        entrants = {methods[0]: self._loaded[0]}
        for method in methods[1:]:
            entrants[method] = _copy_highs(self._loaded[0], self._size_options)
        for method, entrant in entrants.items():
            prefix = f"[{method}] " if len(methods) > 1 else ""
            _configure_run(entrant, method, options, output, prefix)
        self._loaded.clear()  # after Ctrl-C they may still be running, and must not be touched again
        winner = race.run_race(entrants, may_leave_hipo="solver" not in options)
        self._loaded.append(entrants.pop(winner))
        _release(list(entrants.values()))
        return winner
