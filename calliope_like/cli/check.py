"""`calliope-like check`: find the faults of a model or a math file without solving."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import Terminal, running
from calliope_like.errors import ModelError

if TYPE_CHECKING:
    from calliope_like.diagnosis.check import Findings

FOR_MODELS = ("scenario", "override_dict", "otoole_config", "mathprog_model")


def _findings(terminal: Terminal, flags: options.Flags) -> "Findings":
    """Check what the flags name: a formulation, a math file or a model."""
    from calliope_like.math_docs.math_files import check_files, is_math_file
    from calliope_like.readers.registry import formulation_names

    given = flags["model_file"]
    path = Path(given).expanduser()
    is_formulation = given.lower() in formulation_names() and not path.exists()
    if not is_formulation and not is_math_file(path):
        return options.read_model(flags).check(flags["shipped"])
    if flag := next(filter(flags.get, FOR_MODELS), None):
        raise ModelError(f"--{flag} needs a model, and `{given}` is math without data.")
    items = [Path(item) if Path(item).is_file() else item for item in flags["math"]]
    if is_formulation:
        _, findings = check_files(items, given.lower(), flags["shipped"])
        terminal.fact("Checked", f"{given}, without data")
    else:
        base, findings = check_files([path, *items], flags["format"], flags["shipped"])
        setting = f"over {base}" if base else "on its own"
        terminal.fact("Checked", f"{given}, without data, {setting}")
    return findings


@click.command("check", short_help="Find the faults of a model or a math file without solving.")
@options.reading
@click.option("--shipped", is_flag=True, help="Also list the formulation's own components that exist nowhere.")
@click.option("--strict", is_flag=True, help="Exit with 1 on a warning too.")
@options.common
def command(**flags: Any) -> None:
    """List all that is wrong with MODEL, as far as that shows without a solve.

    In place of a model, name a math file. It is laid over the formulation that fits it best, or over the one that
    --format names; `--format custom` takes it on its own. The exit status is 1 if there is an error.
    """
    with running(flags) as terminal:
        from calliope_like.diagnosis.check import Findings, collected

        findings = Findings()
        with terminal.step("check", "Checking"), collected(findings):
            found = _findings(terminal, flags)
            findings.errors.extend(found.errors)
            findings.warnings.extend(found.warnings)
        for message in findings.errors:
            terminal.say(f"Error: {message}", always=True)
        for message in findings.warnings:
            terminal.say(f"Warning: {message}", always=True)
        failed = bool(findings.errors or (flags["strict"] and findings.warnings))
        terminal.say(findings.total, "bold red" if failed else "bold green", always=True)
        if failed:
            sys.exit(1)
