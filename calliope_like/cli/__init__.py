"""The `calliope-like` command: one module for each of its commands.

These modules import nothing heavy until a command runs, so that `--help` is instant.
"""

import click

from calliope_like import __version__
from calliope_like.cli import build, generate_runs, generate_scenarios, new, run, solve

COMMANDS = (run, build, solve, new, generate_scenarios, generate_runs)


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
