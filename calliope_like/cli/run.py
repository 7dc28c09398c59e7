"""`calliope-like run`: read, build, solve, save, and show the main results."""

import sys
from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options, saving
from calliope_like.cli.build import build_step, read_step, save_problem
from calliope_like.cli.terminal import Terminal, cause_of, running

if TYPE_CHECKING:
    from calliope_like.model import Model


def _show_outcome(terminal: Terminal, model: "Model") -> None:
    from calliope_like.cli.display import number, show_figure
    from calliope_like.results.summary import summary_of

    if model.is_solved and not terminal.quiet:
        try:
            for figure in summary_of(model._source, model._results):
                show_figure(terminal, figure)
        except Exception as error:
            terminal.warning(f"The main results cannot be shown: {cause_of(error)}")
    status, solver = model.runtime.termination_condition, model.runtime.solver
    terminal.say()
    terminal.fact("Status", status, "bold green" if status == "optimal" else "bold red", always=True)
    if model.objective_value is not None:
        terminal.fact("Objective", number(model.objective_value, 8, 2, grouped=False), "bold", always=True)
    for title in ("windows", "runs"):
        if title in solver:
            failed = f"; it stopped at {solver.failed}" if "failed" in solver else ""
            terminal.fact(title.capitalize(), f"{solver[f'{title}_solved']} of {solver[title]} solved{failed}")
    gap = f"gap {solver.mip_gap:.3%}" if solver.get("mip_gap") else None
    if used := [str(item) for item in (solver.get("solver"), solver.get("method"), gap) if item]:
        terminal.fact("Solver", ", ".join(used))
    terminal.timings()


def _show_cause(terminal: Terminal, model: "Model", seconds: float) -> None:
    status = model.runtime.termination_condition or ""
    if seconds and any(word in status for word in ("infeasible", "unbounded", "unknown", "internal_solver_error")):
        try:
            with terminal.step("diagnose", "Looking for the cause"):
                diagnosis = model.diagnose(seconds)
        except Exception as error:
            terminal.warning(f"The cause cannot be shown: {cause_of(error)}")
        else:
            terminal.say(f"\n{diagnosis}", always=True)


def run_model(terminal: Terminal, flags: options.Flags) -> None:
    model = read_step(terminal, flags)
    saving.check_formulation(flags, model)
    settings = options.solve_settings(flags, model)
    build_step(terminal, model)
    earlier, sound = model._results, True
    try:
        with terminal.step("solve", "Solving"):
            model.solve(force=True, **settings)
    except Exception as error:
        if model._results is earlier:
            raise
        terminal.error(error)  # the solve itself finished, so carry on and save it
        sound = False
    sound = saving.save_all(terminal, model, flags) and sound
    _show_outcome(terminal, model)
    _show_cause(terminal, model, flags["diagnose_for"])
    if model.is_solved and not any(flags[flag] for flag in saving.SAVES):
        terminal.say("Nothing was saved. To keep the results, add --save_netcdf FILE or --save_csv FOLDER.", "dim")
    if not sound or (flags["fail_when_infeasible"] and model.runtime.termination_condition != "optimal"):
        sys.exit(1)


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
            return
        if ignored := [flag for flag in (*saving.SAVES, "save_logs") if flags.pop(flag)]:
            terminal.warning(f"With --save_lp the model is not solved, so --{' and --'.join(ignored)} has no effect.")
        save_problem(terminal, build_step(terminal, read_step(terminal, flags)), flags["save_lp"])
        terminal.timings()
