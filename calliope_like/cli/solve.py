"""`calliope-like solve`: solve a model that was saved as NetCDF."""

from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.run import run_model
from calliope_like.cli.terminal import running


@click.command("solve", short_help="Solve a model that was saved as NetCDF.")
@click.argument("model_file", metavar="FILE")
@options.extra_math
@options.solving
@options.profiling
@options.common
def command(**flags: Any) -> None:
    """Solve FILE, saved by `build`, `run` or Calliope 0.7.0. It changes only if --save_netcdf names it too."""
    with running(flags) as terminal:
        run_model(terminal, flags | {"format": "netcdf"})
