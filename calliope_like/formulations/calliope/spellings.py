"""The way in for models of earlier Calliope releases. `load` calls it; the work is done in `older`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from calliope_like.errors import Key, located, place_of, warn
from calliope_like.formulations.calliope.older import keys, releases
from calliope_like.formulations.calliope.older.data import with_link_ends
from calliope_like.formulations.calliope.older.releases import CURRENT, DEV6, SETTING, branch, entries, release_of
from calliope_like.readers.config import Config
from calliope_like.readers.data_tables import Matrix, read_tables
from calliope_like.readers.definition import Tree, merged
from calliope_like.readers.math_files import Library
from calliope_like.tables import TableSet


def _may_be_older(definition: Tree) -> bool:
    """Models of other formulations, and those with only their own math, have no earlier spelling."""
    init = branch(definition, "config", "init")
    if init.get("formulation") not in (None, "calliope") or init.get("source") is not None:
        return False
    return "techs" in definition or "nodes" in definition or "base" not in branch(init, "math_paths")


def modernised(definition: Tree, folder: Path, origin: str) -> Tree:
    """Return a definition in the spelling of Calliope 0.7.0. If it had an older one, `config.init` says which.

    `definition` has had its overrides, templates and keywords applied, and is not validated yet; `folder` is what its
    paths are relative to.
    """
    releases.refuse_ancient(definition, origin)
    if "locations" in definition:
        place = place_of(definition, "locations")
        warn(located(place, "`locations` is the old name of `nodes`; please rename it."))
        rest = {key: value for key, value in definition.items() if key != "locations"}
        definition = merged({Key.at("nodes", place): definition["locations"]}, rest)
    init = branch(definition, "config", "init")
    is_open = init.get(SETTING) is None and _may_be_older(definition)
    release = releases.detected(definition, origin) if is_open else release_of(init)
    return definition if release == CURRENT else keys.rewritten(definition, release, folder)


def _lineage(written: Tree) -> dict[str, dict[str, list[str]]]:
    templates = entries(written, "templates")

    def ancestors(entry: Tree) -> list[str]:
        name = entry.get("template")
        return [] if name is None else [str(name), *ancestors(templates.get(str(name), {}))]

    return {dim: {name: ancestors(own) for name, own in entries(written, dim).items()} for dim in ("techs", "nodes")}


def older_parts(
    definition: Tree,
    written: Tree,
    config: Config,
    library: Library,
    folder: Path,
    frames: Mapping[str, Any],
    origin: str,
) -> tuple[Library, list[Matrix]]:
    """Return the math and the tables of an older model. `written` is its definition with the templates still in it.

    The tables are read here because the math has to declare what they hold. Up to dev6, the subset of the timesteps
    is also set, in `config` and `definition`, for the model's other dimensions of time.
    """
    from calliope_like.formulations.calliope.older.declarations import is_time, survey_of
    from calliope_like.formulations.calliope.older.overlays import older_library

    release = release_of(config["init"])
    matrices = with_link_ends(read_tables(definition.get("data_tables") or {}, folder, frames, origin), release)
    survey = survey_of(definition, matrices)
    if release <= DEV6 and (span := config["init"]["subset"].get("timesteps")):
        for dim in survey.labels.keys() - {"datesteps"}:
            for settings in (config, definition["config"]) if is_time(dim) else ():
                settings["init"]["subset"].setdefault(dim, span)
    place = place_of(definition, "config", "init", "extra_math")
    return older_library(library, config, survey, _lineage(written), {}, place), matrices


def refitted(inputs: TableSet, config: Config, library: Library, fitted: Library) -> Library:
    """Return the `library` of an older model whose `inputs` have been read already. Layers in `fitted` are done."""
    from calliope_like.formulations.calliope.older.declarations import survey_of_inputs
    from calliope_like.formulations.calliope.older.overlays import older_library

    return older_library(library, config, survey_of_inputs(inputs), {}, fitted)
