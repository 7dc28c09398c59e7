"""`calliope-like sweep`: solve many variants of a model side by side."""

import sys
from collections import Counter
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import Terminal, running
from calliope_like.errors import ModelError

if TYPE_CHECKING:
    import pandas as pd

MAX_SHOWN = 30


def _parse_pairs(flag: str, given: tuple[str, ...], form: str) -> dict[str, str]:
    """Return the value for each key, from the `KEY=VALUE` texts of a repeated flag. `form` is for messages."""
    pairs = {}
    for text in given:
        key, _, value = map(str.strip, text.partition("="))
        if not (key and value):
            raise ModelError(f"--{flag}: `{text}` is not of the form {form}.")
        if key in pairs:
            raise ModelError(f"--{flag}: `{key}` is given twice.")
        pairs[key] = value
    return pairs


def _sweep_arguments(flags: options.Flags) -> dict[str, Any]:
    """Return the keyword arguments of `sweep` that the flags stand for."""
    from calliope_like.files.yaml import parse_yaml, plain_scalar

    vary = _parse_pairs("vary", flags["vary"], "KEY=1,2,3")
    solver_options = _parse_pairs("solver_option", flags["solver_option"], "NAME=VALUE")
    scenarios = [name for text in flags["scenarios"] for name in text.removesuffix(";").split(";")]
    passed_on = ("table", "workers", "scheduler", "timeout", "solver", "format", "otoole_config", "mathprog_model")
    return {name: flags[name] for name in passed_on} | {
        "scenarios": scenarios or None,
        "vary": {key: parse_yaml(f"[{values}]", f"--vary {key}") for key, values in vary.items()},
        "solver_options": {name: plain_scalar(value) for name, value in solver_options.items()},
        "override_dict": options.overrides_in(flags["override_dict"]),
        "extra_math": [Path(item) if Path(item).is_file() else item for item in flags["math"]] or None,
        "progress": not flags["quiet"],
    }


def _show_runs(terminal: Terminal, summary: "pd.DataFrame") -> None:
    """Print the name, status and objective of the first runs."""
    from calliope_like.cli.display import format_objective

    shown = summary.head(MAX_SHOWN)
    name_width = max(map(len, shown.index))
    status_width = max(map(len, shown["status"]))
    for name, status, objective in zip(shown.index, shown["status"], shown["objective"], strict=True):
        figure = "" if isnan(objective) else format_objective(objective)
        terminal.say(f"{name:<{name_width}}  {status:<{status_width}}  {figure}".rstrip())
    if len(summary) > len(shown):
        terminal.say(f"... and {len(summary) - len(shown)} more")
    terminal.say()


def _show_statuses(terminal: Terminal, summary: "pd.DataFrame") -> None:
    """Print each reason why runs did not end optimal, once, and then how many runs have each status."""
    runs_by_reason: dict[str, list[str]] = {}
    for name, reason in summary["reason"][summary["status"] != "optimal"].items():
        runs_by_reason.setdefault(reason, []).append(name)
    for reason, names in list(runs_by_reason.items())[:MAX_SHOWN]:
        title = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
        terminal.complain(title, reason, "bold red")
    counts = ", ".join(f"{count} {status}" for status, count in Counter(summary["status"]).items())
    terminal.fact("Runs", counts, "bold red" if runs_by_reason else "bold green", always=True)


@click.command("sweep", short_help="Solve many scenarios side by side.")
@options.model_argument
@options.glpsol_flags
@click.option("-o", "--output", metavar="FOLDER", default="sweep", help="Where to save the runs. Default: sweep.")
@click.option(
    "--scenarios", "--scenario", multiple=True, metavar="A;B,C", help="Scenarios, with ; between runs. May be repeated."
)
@click.option("--vary", multiple=True, metavar="KEY=1,2,3", help="Values for a key of the model. May be repeated.")
@click.option("--table", metavar="FILE", help="A CSV file with a run in each row and a key over each column.")
@click.option(
    "--workers",
    type=click.IntRange(1),
    metavar="N",
    help="Runs at a time. Default: one for each core, as far as memory allows.",
)
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to use in place of a local cluster.")
@click.option("--timeout", type=float, metavar="SECONDS", help="Stop any run that takes longer.")
@options.override
@options.extra_math
@click.option("--format", "--model_format", "format", metavar="FORMAT", help="As for `run`. Default: detected.")
@click.option("--otoole_config", metavar="FILE", help="The otoole configuration of an OSeMOSYS folder or workbook.")
@click.option("--solver", metavar="NAME", help="The solver, in place of the model's own choice.")
@click.option("--solver_option", metavar="NAME=VALUE", multiple=True, help="Such as time_limit=600. May be repeated.")
@click.option(
    "--fail_when_infeasible/--no_fail_when_infeasible",
    default=True,
    help="Whether a solve that does not end optimal gives exit status 1. Default: it does.",
)
@options.common
def command(**flags: Any) -> None:
    """Solve MODEL for each combination of --scenarios, --table and --vary or, by default, for each of its scenarios.

    Started again, it does only the runs that are missing or whose inputs have changed.
    """
    with running(flags) as terminal:
        from calliope_like.sweeps.folder import SUMMARY_FILE
        from calliope_like.sweeps.running import sweep

        summary = sweep(flags["model_file"], flags["output"], **_sweep_arguments(flags))
        _show_runs(terminal, summary)
        _show_statuses(terminal, summary)
        terminal.fact("Saved", Path(flags["output"]) / SUMMARY_FILE)
        all_saved = summary["file"].notna().all()
        all_optimal = (summary["status"] == "optimal").all()
        if not all_saved or (flags["fail_when_infeasible"] and not all_optimal):
            sys.exit(1)
