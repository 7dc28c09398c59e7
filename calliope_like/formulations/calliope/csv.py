"""Writes a folder of CSV files as Calliope does."""

from pathlib import Path

from calliope_like.readers.source import Source
from calliope_like.results.csv import write_plain_layout
from calliope_like.tables import TableSet


def write_csv(source: Source, results: TableSet, folder: Path, dropna: bool) -> None:
    """Write the plain layout, with a row for every entry of a boolean array, true or false."""
    write_plain_layout(source, results, folder, dropna, full_booleans=True)
