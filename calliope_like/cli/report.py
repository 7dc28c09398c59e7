"""`calliope-like report`: chart saved results as one HTML file."""

from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError


def _default_output(results: tuple[str, ...]) -> Path:
    """Return where the report goes without `--output`: beside one file, into one folder, or else here."""
    if len(results) > 1:
        return Path("comparison.html")
    given = Path(results[0]).expanduser()
    if given.is_dir():
        return given / "comparison.html"
    return given.with_suffix(".html")


def _read_units(texts: tuple[str, ...]) -> dict[str, str]:
    """Return the unit of each quantity that `--unit` names."""
    units = {}
    for text in texts:
        quantity, _, unit = (part.strip() for part in text.partition("="))
        if not (quantity and unit):
            raise ModelError(f"--unit {text}: write a quantity and its unit, as in `--unit power=MW`.")
        units[quantity] = unit
    return units


@click.command("report", short_help="Chart saved results as one HTML file.")
@click.argument("results", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE", help="Default: the name of RESULTS with .html, or comparison.html.")
@click.option("--unit", "units", metavar="QUANTITY=UNIT", multiple=True, help="A unit to show, such as power=MW.")
@options.common
def command(**flags: Any) -> None:
    """Chart RESULTS, a NetCDF file saved by `run`. Several files, or a folder of them, give a comparison."""
    with running(flags) as terminal:
        from calliope_like.readers.detection import is_netcdf
        from calliope_like.results.report.page import write_report
        from calliope_like.results.report.runs import find_saved_runs, read_saved_runs

        units = _read_units(flags["units"])
        files = find_saved_runs(flags["results"])
        output = Path(flags["output"] or _default_output(flags["results"])).expanduser()
        if is_netcdf(output):
            raise ModelError(f"{output}: the report is HTML, and may not take the place of a NetCDF file.")
        with terminal.step("report", "Drawing"):
            write_report(read_saved_runs(files, units), len(files), output)
        terminal.fact("Saved", output)
