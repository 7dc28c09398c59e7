"""`calliope-like report`: chart saved results as one HTML file."""

from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError


@click.command("report", short_help="Chart saved results as one HTML file.")
@click.argument("results", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE", help="Default: the name of RESULTS with .html, or comparison.html.")
@options.common
def command(**flags: Any) -> None:
    """Chart RESULTS, a NetCDF file saved by `run`. Several files, or a folder of them, give a comparison."""
    with running(flags) as terminal:
        from calliope_like.readers.detection import is_netcdf
        from calliope_like.results.report.page import files_in, saved_runs, write_report

        files, (first, *others) = files_in(flags["results"]), flags["results"]
        given = Path(first).expanduser()
        usual = (
            "comparison.html" if others else given / "comparison.html" if given.is_dir() else given.with_suffix(".html")
        )
        if is_netcdf(output := Path(flags["output"] or usual).expanduser()):
            raise ModelError(f"{output}: the report is HTML, and may not take the place of a NetCDF file.")
        with terminal.step("report", "Drawing"):
            write_report(saved_runs(files), len(files), output)
        terminal.fact("Saved", output)
