"""energyRt: the data file that it writes for GLPK, and results as the CSV files that it reads back."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from calliope_like.formulations.energyrt import output, reader
from calliope_like.language.math import Layer, Math
from calliope_like.readers.draft import Draft
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import shipped_layer, shipped_math
from calliope_like.readers.mathprog import fill_from_mathprog
from calliope_like.readers.request import ReadRequest
from calliope_like.results.csv import ReadBackLayout
from calliope_like.tables import TableSet


class EnergyRt(Formulation):
    """energyRt 0.50."""

    name = "energyrt"
    title = "energyRt"
    math = {"base": (shipped_math("energyrt/base"),)}
    csv_layout = ReadBackLayout(output.write_output, needs_results=False, earlier_files=output.files_of_earlier_solve)

    def detect(self, path: Path) -> bool:
        """Recognise a data file by names that no other formulation has."""
        return reader.is_energyrt_data(path)

    def find_model_file(self, request: ReadRequest) -> Path | None:
        """Return the model file that is named or, unless the shipped math will do, the one beside the data."""
        return super().find_model_file(request) or reader.changed_model_file(request)

    def math_like(self, names: Collection[str]) -> list[Layer]:
        """Return the shipped math, with the names and costs of the releases from 0.80 if the file has those."""
        layers = super().math_like(names)
        rename = {"slice": "timeslice", "slicep": "timeslicep"} if "timeslice" in names else {}
        if {"pTimesliceWeight", "vTechFixom"} <= set(names):
            layers.append(shipped_layer("energyrt/report_0_85"))
            rename |= {"pSliceShare": "pTimesliceShare", "pSliceWeight": "pTimesliceWeight"}
        return [replace(layer, content=layer.content | {"rename": rename}) for layer in layers]

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and parameters of a data file."""
        if request.has_own_math:
            fill_from_mathprog(draft, path)
        else:
            reader.read_data_file(draft, path)

    def read_inputs(self, math: Math, request: ReadRequest) -> TableSet:
        """Return the data, and warn of a change to a value from which energyRt has worked out another."""
        inputs = super().read_inputs(math, request)
        if not request.has_own_math and request.path_in("source") is not None:
            reader.report_changes_without_effect(request.places)
        return inputs
