"""energyRt: the data file that it writes for GLPK, and results as the CSV files that it reads back."""

from pathlib import Path

from calliope_like.formulations.energyrt import reader
from calliope_like.readers.draft import Draft
from calliope_like.readers.formulation import CsvLayout, Formulation
from calliope_like.readers.math_files import shipped_math
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.source import Source
from calliope_like.results.csv import unused_csv_path, write_table
from calliope_like.tables import TableSet


def _write_csv(source: Source, results: TableSet, folder: Path, dropna: bool) -> None:
    """Write a file for each result, with its values in the column `value`."""
    for name, table in results.tables.items():
        write_table(unused_csv_path(folder, name), "value", table, results.labels, dropna=dropna)


class EnergyRt(Formulation):
    """energyRt 0.50."""

    name = "energyrt"
    title = "energyRt"
    math = {"base": (shipped_math("energyrt/base"),)}
    csv_layout = CsvLayout(_write_csv)

    def detect(self, path: Path) -> bool:
        """Recognise a data file by names that no other formulation has."""
        return reader.is_energyrt_data(path)

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and parameters of a data file."""
        reader.read_data_file(draft, path)
