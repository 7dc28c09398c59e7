"""energyRt: the data file that it writes for GLPK, and results as the CSV files that it reads back."""

from pathlib import Path

from calliope_like.formulations.energyrt import output, reader
from calliope_like.readers.draft import Draft
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import shipped_math
from calliope_like.readers.request import ReadRequest
from calliope_like.results.csv import ReadBackLayout


class EnergyRt(Formulation):
    """energyRt 0.50."""

    name = "energyrt"
    title = "energyRt"
    math = {"base": (shipped_math("energyrt/base"),)}
    csv_layout = ReadBackLayout(output.write_output, needs_results=False, earlier_files=output.files_of_earlier_solve)

    def detect(self, path: Path) -> bool:
        """Recognise a data file by names that no other formulation has."""
        return reader.is_energyrt_data(path)

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and parameters of a data file."""
        reader.read_data_file(draft, path)
