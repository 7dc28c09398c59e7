"""`calliope-like sweep`: solve many variants of a model side by side."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import Terminal, running
from calliope_like.errors import ModelError

if TYPE_CHECKING:
    import pandas as pd

MOST_SHOWN = 30


def _pairs(flag: str, given: tuple[str, ...], form: str) -> dict[str, str]:
    pairs = {}
    for text in given:
        key, _, value = map(str.strip, text.partition("="))
        if not (key and value):
            raise ModelError(f"--{flag}: `{text}` is not of the form {form}.")
        if key in pairs:
            raise ModelError(f"--{flag}: `{key}` is given twice.")
        pairs[key] = value
    return pairs


def _keywords(flags: options.Flags) -> dict[str, Any]:
    from calliope_like.files.yaml import parse_yaml, plain_scalar

    vary = _pairs("vary", flags["vary"], "KEY=1,2,3")
    solver_options = _pairs("solver_option", flags["solver_option"], "NAME=VALUE")
    scenarios = [name for text in flags["scenarios"] for name in text.removesuffix(";").split(";")]
    passed_on = ("table", "workers", "scheduler", "timeout", "solver", "format", "otoole_config")
    return {name: flags[name] for name in passed_on} | {
        "scenarios": scenarios or None,
        "vary": {key: parse_yaml(f"[{values}]", f"--vary {key}") for key, values in vary.items()},
        "solver_options": {name: plain_scalar(value) for name, value in solver_options.items()},
        "override_dict": options.overrides_in(flags["override_dict"]),
        "extra_math": [Path(item) if Path(item).is_file() else item for item in flags["math"]] or None,
        "progress": not flags["quiet"],
    }


def _show(terminal: Terminal, summary: "pd.DataFrame") -> None:
    from calliope_like.cli.display import number

    shown = summary.head(MOST_SHOWN)
    width, status_width = max(map(len, shown.index)), max(map(len, shown["status"]))
    for name, status, objective in zip(shown.index, shown["status"], shown["objective"], strict=True):
        figure = number(objective, 8, 2, grouped=False) if objective == objective else ""
        terminal.say(f"{name:<{width}}  {status:<{status_width}}  {figure}".rstrip())
    terminal.say(f"... and {len(summary) - len(shown)} more\n" if len(summary) > len(shown) else "")
    reasons: dict[str, list[str]] = {}
    for name, reason in summary["reason"][summary["status"] != "optimal"].items():
        reasons.setdefault(reason, []).append(name)
    for reason, (first, *others) in list(reasons.items())[:MOST_SHOWN]:
        terminal.complain(first + f" and {len(others)} more" * bool(others), reason, "bold red")
    counts = Counter(summary["status"])
    style = "bold red" if reasons else "bold green"
    terminal.fact("Runs", ", ".join(f"{count} {status}" for status, count in counts.items()), style, always=True)


@click.command("sweep", short_help="Solve many scenarios side by side.")
@click.argument("model_file", metavar="MODEL")
@click.option("-o", "--output", metavar="FOLDER", default="sweep", help="Where to save the runs. Default: sweep.")
@click.option(
    "--scenarios", "--scenario", multiple=True, metavar="A;B,C", help="Scenarios, with ; between runs. May be repeated."
)
@click.option("--vary", multiple=True, metavar="KEY=1,2,3", help="Values for a key of the model. May be repeated.")
@click.option("--table", metavar="FILE", help="A CSV file with a run in each row and a key over each column.")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Runs at a time. Default: one for each core.")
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
        from calliope_like.sweeps.folder import SUMMARY
        from calliope_like.sweeps.running import sweep

        summary = sweep(flags["model_file"], flags["output"], **_keywords(flags))
        _show(terminal, summary)
        terminal.fact("Saved", Path(flags["output"]) / SUMMARY)
        if summary["file"].isna().any() or (flags["fail_when_infeasible"] and (summary["status"] != "optimal").any()):
            sys.exit(1)
