"""The `calliope-like` command: one module for each of its commands.

These modules import nothing heavy until a command runs, so that `--help` is instant.
"""

import atexit
import gc
from functools import partial

import click

from calliope_like import __version__
from calliope_like.cli import (
    build,
    check,
    convert,
    explain,
    generate_runs,
    generate_scenarios,
    math,
    new,
    report,
    run,
    solve,
    sweep,
)

COMMANDS = (run, build, solve, check, explain, sweep, report, math, convert, new, generate_scenarios, generate_runs)


def _collect_garbage_less_often() -> None:
    """Make the garbage collector run rarely during the command, and pass over what is left at exit.

    A small model's run is mostly imports. Searching what they create for cycles, then and at exit, adds a third.
    """
    restore_threshold = partial(gc.set_threshold, *gc.get_threshold())
    click.get_current_context().call_on_close(restore_threshold)
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@click.group(
    commands=[module.command for module in COMMANDS],
    context_settings={
        "token_normalize_func": lambda token: token.replace("-", "_"),
        "help_option_names": ["-h", "--help"],
        "max_content_width": 110,
    },
    epilog="Commands and flags take dashes in place of underscores too.",
)
@click.version_option(__version__, prog_name="calliope-like", message="%(prog)s %(version)s")
def main() -> None:
    """Solve Calliope, OSeMOSYS, MESSAGEix and energyRt models, with math that you can change."""
    _collect_garbage_less_often()
