"""The way in for models of earlier Calliope releases. The work is done in `older`."""

from pathlib import Path

from calliope_like.errors import Key, located, place_of, warn
from calliope_like.formulations.calliope.mistakes import check_indentation
from calliope_like.formulations.calliope.older import keys, releases
from calliope_like.formulations.calliope.older.data import with_link_ends
from calliope_like.formulations.calliope.older.releases import CURRENT, DEV5, DEV6, GROUPS, SETTING, entries, release_of
from calliope_like.readers.config import Config
from calliope_like.readers.definition import Tree, branch, merged
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import Library
from calliope_like.readers.request import ReadRequest
from calliope_like.tables import TableSet


def _may_be_older(definition: Tree) -> bool:
    """Return whether a model can have an earlier spelling, which one with only its own math cannot."""
    has_own_base = "base" in branch(definition, "config", "init", "math_paths")
    return "techs" in definition or "nodes" in definition or not has_own_base


def upgrade_definition(definition: Tree, folder: Path, origin: str) -> Tree:
    """Return a definition in the spelling of Calliope 0.7.0. If it had an older one, `config.init` says which."""
    if "locations" in definition:
        place = place_of(definition, "locations")
        warn(located(place, "`locations` is the old name of `nodes`; please rename it."), name="older_spelling")
        rest = {key: value for key, value in definition.items() if key != "locations"}
        definition = merged({Key.at("nodes", place): definition["locations"]}, rest)
    check_indentation(definition)
    init = branch(definition, "config", "init")
    if init.get(SETTING) is None and _may_be_older(definition):
        release, has_older_keys = releases.detect_release(definition, origin)
    else:
        release = release_of(init)
        has_older_keys = release < CURRENT
    return keys.upgrade_keys(definition, release, folder, origin) if has_older_keys else definition


def _template_lineage(written: Tree) -> dict[str, dict[str, list[str]]]:
    """Return, for each technology and each node, the templates or groups that it takes its keys from, nearest first."""

    def ancestors(entry: Tree, groups: dict[str, Tree]) -> list[str]:
        if entry.get("template") is not None:
            name = str(entry["template"])
            return [name, *ancestors(entries(written, "templates").get(name, {}), groups)]
        name = str(entry.get("inherit"))
        others = {other: group for other, group in groups.items() if other != name}
        return [name, *ancestors(groups[name], others)] if name in groups else []

    return {
        dim: {name: ancestors(own, entries(written, key)) for name, own in entries(written, dim).items()}
        for dim, key in GROUPS.items()
    }


def _warn_of_templates_at_nodes(written: Tree) -> None:
    """Warn of a template for a technology at a node. Up to dev5, it took the place of the technology's own template."""
    for node in entries(written, "nodes").values():
        for name, tech in entries(node, "techs").items():
            for key in {"template", "inherit"} & tech.keys():
                cause = (
                    f"the keys from this `{key}` take precedence over those of `techs.{name}`. Up to dev5, they "
                    "took the place of that technology's own template instead, so Calliope can give another number."
                )
                warn(located(place_of(tech, key), cause), name="differs_from_upstream")


def adapt_older_math(calliope: Formulation, request: ReadRequest) -> Library:
    """Return the math files of an older model, which have to declare whatever its data holds.

    Up to dev6, the subset of the timesteps applied to every dimension of time, so it is set for them in `request`.
    """
    from calliope_like.formulations.calliope.older.declarations import is_time, survey_definition
    from calliope_like.formulations.calliope.older.overlays import adapt_library

    config, definition = request.config, request.definition
    release = release_of(config["init"])
    survey = survey_definition(definition, with_link_ends(request.tables.read(), release))
    span = config["init"]["subset"].get("timesteps")
    if release <= DEV6 and span:
        for dim in filter(is_time, survey.labels.keys() - {"datesteps"}):
            config["init"]["subset"].setdefault(dim, span)
            definition["config"]["init"]["subset"].setdefault(dim, span)
    place = place_of(definition, "config", "init", "extra_math")
    if release <= DEV5:
        _warn_of_templates_at_nodes(request.before_templates)
    lineage = _template_lineage(request.before_templates)
    return adapt_library(calliope, request.library, config, survey, lineage, {}, place)


def readapt_older_math(
    calliope: Formulation, inputs: TableSet, config: Config, library: Library, adapted: Library
) -> Library:
    """Return the `library` of an older model whose `inputs` have been read already. Layers in `adapted` are done."""
    from calliope_like.formulations.calliope.older.declarations import survey_inputs
    from calliope_like.formulations.calliope.older.overlays import adapt_library

    return adapt_library(calliope, library, config, survey_inputs(inputs), {}, adapted)
