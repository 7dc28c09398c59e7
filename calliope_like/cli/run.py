"""`calliope-like run`: read, build, solve, save, and show the main results."""

import sys
from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options, saving
from calliope_like.cli.build import build_step, read_step, save_problem
from calliope_like.cli.terminal import INTERRUPTED, Terminal, cause_of, running
from calliope_like.errors import warn

if TYPE_CHECKING:
    from calliope_like.model import Model

# A solve whose status has one of these words in it is followed by a search for the cause.
DIAGNOSED_STATUSES = ("infeasible", "unbounded", "unknown", "internal_solver_error")


def _show_main_results(terminal: Terminal, model: "Model") -> None:
    """Print the summary tables. A fault in them is only a warning, since the solve itself has succeeded."""
    from calliope_like.cli.display import show_summary_table
    from calliope_like.results.summary import summarise_results

    try:
        for table in summarise_results(model._source, model._results):
            show_summary_table(terminal, table)
    except Exception as error:
        warn(f"The main results cannot be shown: {cause_of(error)}", name="not_shown")


def _show_solver_facts(terminal: Terminal, model: "Model") -> None:
    """Print how many of several solves were done, if the mode has several, and which solver and method did them."""
    solver = model.runtime.solver
    for unit in ("windows", "runs"):
        if unit in solver:
            tally = f"{solver[f'{unit}_solved']} of {solver[unit]} solved"
            if "failed" in solver:
                tally += f"; it stopped at {solver.failed}"
            terminal.fact(unit.capitalize(), tally)
    details = [str(solver[key]) for key in ("solver", "method") if solver.get(key)]
    if solver.get("rounds"):
        details.append(f"{solver.blocks} blocks, {solver.rounds} rounds")
    if gap := solver.get("mip_gap") or solver.get("gap"):
        details.append(f"gap {gap:.3%}")
    if details:
        terminal.fact("Solver", ", ".join(details))


def _show_outcome(terminal: Terminal, model: "Model") -> None:
    """Print the main results, the status, the objective, the solver and the time that each step took."""
    from calliope_like.cli.display import format_objective

    if model.is_solved and not terminal.quiet:
        _show_main_results(terminal, model)
    status = model.runtime.termination_condition
    terminal.say()
    terminal.fact("Status", status, "bold green" if status == "optimal" else "bold red", always=True)
    if model.objective_value is not None:
        terminal.fact("Objective", format_objective(model.objective_value), "bold", always=True)
    for key, title in (("lower_bound", "Lower bound"), ("upper_bound", "Upper bound")):
        if key in model.runtime.solver:
            terminal.fact(title, format_objective(model.runtime.solver[key]), always=True)
    _show_solver_facts(terminal, model)
    terminal.show_timings()


def _show_diagnosis(terminal: Terminal, model: "Model", seconds: float) -> None:
    """If the problem has no optimum, look for the cause for up to `seconds`, and print what is found."""
    status = model.runtime.termination_condition or ""
    if not seconds or not any(word in status for word in DIAGNOSED_STATUSES):
        return
    try:
        with terminal.step("diagnose", "Looking for the cause"):
            diagnosis = model.diagnose(seconds)
    except Exception as error:
        warn(f"The cause cannot be shown: {cause_of(error)}", name="not_shown")
    else:
        terminal.say(f"\n{diagnosis}", always=True)


def _solve_step(terminal: Terminal, model: "Model", settings: dict[str, Any]) -> bool:
    """Solve the model, and return whether that went without an error.

    An error that comes after the solver has finished is printed and not raised, so that the results are still saved.
    """
    results_before = model._results
    try:
        with terminal.step("solve", "Solving"):
            model.solve(force=True, **settings)
    except Exception as error:
        if model._results is results_before:
            raise
        terminal.error(error)
        return False
    return True


def run_model(terminal: Terminal, flags: options.Flags) -> None:
    """Read, build, solve and save the model that the flags name. Exit with status 1 if any of that fails."""
    model = read_step(terminal, flags)
    saving.check_formulation(flags, model)
    settings = options.solve_settings(flags, model)
    build_step(terminal, model)
    solved_without_error = _solve_step(terminal, model, settings)
    all_saved = saving.save_all(terminal, model, flags)
    _show_outcome(terminal, model)
    _show_diagnosis(terminal, model, flags["diagnose_for"])
    if model.is_solved and not any(flags[flag] for flag in saving.SAVES):
        terminal.say("Nothing was saved. To keep the results, add --save_netcdf FILE or --save_csv FOLDER.", "dim")
    if model.runtime.termination_condition == "user_interrupt":
        sys.exit(INTERRUPTED)
    status_is_accepted = model.runtime.termination_condition == "optimal" or not flags["fail_when_infeasible"]
    if not (solved_without_error and all_saved and status_is_accepted):
        sys.exit(1)


def _save_lp_only(terminal: Terminal, flags: options.Flags) -> None:
    """Build the model and save its problem. Flags that would save results are dropped, with a warning."""
    result_flags = (*saving.SAVES, "save_logs")
    if ignored := [flag for flag in result_flags if flags[flag]]:
        warn(f"With --save_lp the model is not solved, so --{' and --'.join(ignored)} has no effect.", name="not_saved")
    model = read_step(terminal, {flag: value for flag, value in flags.items() if flag not in result_flags})
    save_problem(terminal, build_step(terminal, model), flags["save_lp"])
    terminal.show_timings()


@click.command("run", short_help="Build and solve a model.")
@options.reading
@options.solving
@click.option("--save_lp", metavar="FILE", help="Save the problem in LP format instead of solving it.")
@options.profiling
@options.common
def command(**flags: Any) -> None:
    """Build and solve MODEL: a YAML, MathProg or NetCDF file, a workbook, or a folder of CSV files.

    The exit status is 0 if the solve ends optimal and everything is saved.
    """
    with running(flags) as terminal:
        if flags["save_lp"] is None:
            run_model(terminal, flags)
        else:
            _save_lp_only(terminal, flags)
