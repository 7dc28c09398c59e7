"""Calliope: technologies at nodes, links, carriers and timesteps, written in the model file itself."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from calliope_like.errors import ModelError, located, place_of
from calliope_like.files.yaml import load_yaml
from calliope_like.formulations.calliope import spellings
from calliope_like.formulations.calliope.assembly import read_calliope_inputs
from calliope_like.formulations.calliope.cleaning import FLOWS, default_flags_to_false
from calliope_like.formulations.calliope.csv import write_csv
from calliope_like.formulations.calliope.modes.operate import OperateMode
from calliope_like.formulations.calliope.modes.spores import SporesMode
from calliope_like.formulations.calliope.names import MATH_NAMES, OBJECTIVE, PLANNING_MATH
from calliope_like.formulations.calliope.older.releases import CURRENT, DEV6, SETTING, is_of_0_6, release_of
from calliope_like.formulations.calliope.planning import check_planning_math
from calliope_like.formulations.calliope.preparation import prepare_again, prepare_inputs
from calliope_like.language.math import Math
from calliope_like.readers.config import Config
from calliope_like.readers.definition import Tree, merged
from calliope_like.readers.entries import DEFINITIONS
from calliope_like.readers.formulation import Converted, CsvLayout, Formulation, Rewritten, Writer
from calliope_like.readers.math_files import Library, shipped_math
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def _write_for_calligraph(source: Source, results: TableSet, path: Path) -> None:
    from calliope_like.formulations.calliope.calligraph import write_for_calligraph  # netCDF4 is slow to import

    write_for_calligraph(source, results, path)


class Calliope(Formulation):
    """Calliope 0.7.0, the releases that led up to it, and Calliope 0.6."""

    name = "calliope"
    title = "Calliope"
    math = {name: (shipped_math(f"calliope/{name}"),) for name in (*MATH_NAMES, *PLANNING_MATH)}
    joint_math = {
        ("pathways", "milp"): shipped_math("calliope/pathways/with_milp"),
        ("pathways", "futures"): shipped_math("calliope/pathways/with_futures"),
    }
    replaceable_math = PLANNING_MATH
    foundation = (shipped_math("calliope/settings"),)
    default_objective = OBJECTIVE
    modes = {"operate": OperateMode(), "spores": SporesMode()}
    csv_layout = CsvLayout(write_csv, needs_results=False)
    writers = {"calligraph": Writer("An export for Calligraph", (".nc",), _write_for_calligraph)}
    fixed_settings = (SETTING,)

    def complete(self, definition: Tree, folder: Path) -> Tree:
        """Lay a model of Calliope 0.6 over the defaults of that release."""
        if not is_of_0_6(definition):
            return definition
        from calliope_like.formulations.calliope.v06.reading import with_defaults

        return with_defaults(definition, folder)

    def rewrite(self, definition: Tree, folder: Path, origin: str, frames: Mapping[str, Any]) -> Rewritten | None:
        """Rewrite a model of Calliope 0.6 as one of 0.7.0, with the math that gives its numbers."""
        if not is_of_0_6(definition):
            return None
        from calliope_like.formulations.calliope.v06.reading import rewrite

        return rewrite(definition, folder, origin, frames)

    def upgrade(self, definition: Tree, folder: Path, origin: str) -> Tree:
        """Rewrite the keys of an earlier release as those of 0.7.0."""
        return spellings.upgrade_definition(definition, folder, origin)

    def read_math_file(self, path: Path, config: Config) -> Tree:
        """Read a math file. Up to dev6, it may change what it imports."""
        return load_yaml(path, overlay=merged if release_of(config["init"]) <= DEV6 else None)

    def claims(self, definition: Tree, library: Library) -> bool:
        """Claim any model but one that replaces the base math, has no carriers in it, and has no techs or nodes."""
        if "base" not in library or definition.get("techs") or definition.get("nodes"):
            return True
        lookups = library["base"].content.get("lookups")
        return isinstance(lookups, dict) and any(name in lookups for name in FLOWS)

    def check_own_keys(self, definition: Tree, config: Config, chosen: Formulation) -> None:
        """Refuse technologies, nodes, clustering and a release of Calliope in a model of another formulation."""
        if isinstance(chosen, Calliope):
            return
        if release_of(config["init"]) < CURRENT:
            cause = f"`{SETTING}` is for Calliope models, and this one is {chosen.name}."
            raise ModelError(located(place_of(definition, "config", "init", SETTING), cause))
        for key in ("techs", "nodes"):
            if definition.get(key):
                cause = f"`{key}` is for Calliope models, and this one is {chosen.name}."
                raise ModelError(located(place_of(definition, key), f"{cause} Use `{DEFINITIONS}` or a table."))
        if config["init"]["time_cluster"] is not None:
            place = place_of(definition, "config", "init", "time_cluster")
            raise ModelError(located(place, "`time_cluster` is for Calliope models."))

    def adapt_math(self, request: ReadRequest) -> Library:
        """Give a model of an earlier release the math of that release."""
        check_planning_math(
            request.config, request.library, place_of(request.definition, "config", "init", "extra_math")
        )
        if release_of(request.config["init"]) == CURRENT:
            return request.library
        return spellings.adapt_older_math(self, request)

    def read_inputs(self, math: Math, request: ReadRequest) -> TableSet:
        """Read the data tables, `techs`, `nodes` and `data_definitions`."""
        return read_calliope_inputs(self, math, request)

    def prepare(
        self, inputs: TableSet, math: Math, settings: Mapping[str, Any], applied: Mapping[str, Any] | None = None
    ) -> TableSet:
        """Remove what is inactive, then subset, resample and cluster."""
        if applied is None:
            return prepare_inputs(inputs, math, settings)
        return prepare_again(inputs, math, settings, applied)

    def refit(self, source: Source, library: Library) -> Source:
        """Give a model other math, rewritten first if the model is of an earlier release."""
        check_planning_math(source.config, library)
        if release_of(source.config["init"]) < CURRENT:
            library = spellings.readapt_older_math(self, source.inputs, source.config, library, source.library)
        source = super().refit(source, library)
        return replace(source, inputs=default_flags_to_false(source.inputs, source.math, {}))

    def read_netcdf(self, file: Any, path: Path) -> tuple[Source, TableSet] | None:
        """Read a file that Calliope 0.7.0 or dev7 saved."""
        from calliope_like.formulations.calliope.netcdf import read_calliope_file  # netCDF4 is slow to import

        return read_calliope_file(self, file, path)

    def convert(self, path: Path) -> Converted | None:
        """Write a model of Calliope 0.6, or of dev3 to dev7, in the spelling of 0.7.0."""
        from calliope_like.formulations.calliope.conversion.convert import convert_model

        return convert_model(self, path)
