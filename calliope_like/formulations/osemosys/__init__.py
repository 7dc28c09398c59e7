"""OSeMOSYS in its two variants: MathProg data files, otoole's folders and workbooks, and otoole's results layout."""

from collections.abc import Collection
from pathlib import Path

from calliope_like.errors import ModelError, located, place_of
from calliope_like.formulations.osemosys import own_model, packages, reader
from calliope_like.formulations.osemosys.csv import write_csv
from calliope_like.formulations.osemosys.defaults import drop_stale_rows
from calliope_like.formulations.osemosys.mixtures import add_mixtures
from calliope_like.formulations.osemosys.names import MUIO, STANDARD
from calliope_like.formulations.osemosys.otoole import is_tabular
from calliope_like.language.math import Layer
from calliope_like.readers.config import Config
from calliope_like.readers.definition import Tree
from calliope_like.readers.draft import Draft
from calliope_like.readers.entries import DEFINITIONS, add_labels
from calliope_like.readers.formulation import CsvLayout, Formulation
from calliope_like.readers.math_files import Library, shipped_math
from calliope_like.readers.request import ReadRequest


class Osemosys(Formulation):
    """What the two variants share, which is everything but their math."""

    csv_layout = CsvLayout(write_csv)
    front_end = shipped_math("osemosys/front_end")
    fixed_settings = ("otoole_config",)

    def detect(self, path: Path) -> bool:
        """Recognise data whose names fit this variant better than the other."""
        return reader.detect_variant(path) == self.name

    def point_at_data(self, path: Path) -> str | None:
        """Name the data inside a MUIO case or an otoole datapackage."""
        return packages.point_at_data(path)

    def check_own_keys(self, definition: Tree, config: Config, chosen: Formulation) -> None:
        """Refuse `otoole_config` unless there is OSeMOSYS data for it to describe."""
        has_data = isinstance(chosen, Osemosys) and config["init"]["source"] is not None
        if config["init"]["otoole_config"] is not None and not has_data:
            cause = "`otoole_config` describes the `source` of an OSeMOSYS model, and this model has none."
            raise ModelError(located(place_of(definition, "config", "init", "otoole_config"), cause))

    def math_like(self, names: Collection[str]) -> list[Layer]:
        """Return the variant that fits a model file best, whichever fits its data."""
        return [own_model.variant_like(names)]

    def adapt_math(self, request: ReadRequest) -> Library:
        """Add the features of the other variant that the model has data for, unless it has its own equations."""
        source = request.path_in("source")
        if not request.has_own_math:
            if source is not None and "base" not in request.library:
                own_model.warn_of_model_files_beside(source)
            return add_mixtures(self, request)
        if (
            source is not None
            and is_tabular(source)
            and not reader.choose_config(source, request.path_in("otoole_config"))
        ):
            return own_model.with_stock_defaults(request.library)
        return request.library

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and parameters of a data file, a folder or a workbook."""
        reader.read_data(draft, path, request.path_in("otoole_config"))
        # A label that the model file adds is not gone.
        add_labels(draft, request.definition.get(DEFINITIONS) or {}, request.origin, closed=True)
        drop_stale_rows(draft, path)


class Standard(Osemosys):
    """OSeMOSYS 1.0.1."""

    name = STANDARD
    title = "OSeMOSYS"
    math = {"base": (shipped_math("osemosys/standard"),)}


class Muio(Osemosys):
    """The variant that MUIO 5 runs."""

    name = MUIO
    title = "OSeMOSYS (MUIO)"
    math = {"base": (shipped_math("osemosys/muio"),)}
