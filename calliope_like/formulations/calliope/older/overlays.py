"""Fits a model's math to its older release: ours is taken back by `math/calliope/older`, and the user's is respelt."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, reduce
from math import isnan

from calliope_like.errors import Key, Place
from calliope_like.formulations.calliope.older.declarations import Survey, declare_missing, find_usage
from calliope_like.formulations.calliope.older.keys import DAYS, OWN_MATH_ONLY
from calliope_like.formulations.calliope.older.releases import DEV3, DEV4, DEV6, DEV7, entries, release_of
from calliope_like.formulations.calliope.older.texts import (
    Lineage,
    map_texts,
    respell,
    warn_of_flags_in_any,
    warn_of_ignored_direction,
    without_gone_functions,
    without_idle_fills,
)
from calliope_like.language.math import INPUT_SECTIONS, Layer, Math
from calliope_like.readers.config import Config
from calliope_like.readers.definition import Tree, branch, key_place, merged
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import Library, merge_model_math, shipped_layer

# The files that make up each name of shipped math, in order. A release takes those of its own and of later ones.
FILES: dict[str, dict[int, tuple[str, ...]]] = {
    "base": {
        DEV7: ("base", "older/mask", "older/dev7"),
        DEV6: ("milp", "older/dev7_milp", "older/dev6", "older/dev6_language"),
        DEV4: ("older/dev4",),
        DEV3: ("older/dev3",),
    },
    "milp": {DEV7: ("milp", "older/dev7_milp")},
    "operate": {DEV7: ("operate", "older/dev7_operate"), DEV6: ("older/dev6_operate",)},
    "spores": {DEV7: ("spores",), DEV6: ("older/dev6_spores",)},
    "storage_inter_cluster": {DEV7: ("storage_inter_cluster",)},
}
# Names changed in shipped math, and in the user's, up to a release. Up to dev6 the result `unmet_demand` is net of
# `unused_supply`, so the variable has to make way for it.
GROSS = {"unmet_demand": "unmet_demand_gross"}
SHIPPED_NAMES = {DEV6: GROSS | {"unmet_sum": "unmet_demand"}, DEV4: {"cost_operation_variable": "cost_var"}}
USERS_NAMES = {DEV6: GROSS, DEV4: {"lookup_cluster_first_timestep": "cluster_first_timestep"}}
DECLARING = ("settings", "functions", "dimensions", *INPUT_SECTIONS)


def _merge_math(lower: Tree, upper: Tree) -> Tree:
    result: Tree = merged(lower, upper, quiet=True)
    return result


def renames_for(release: int, names: Mapping[int, dict[str, str]]) -> dict[str, str]:
    """Return the changes of name that apply to a release. Each key of `names` is the last release for its entry."""
    return {old: new for last, changes in names.items() if release <= last for old, new in changes.items()}


def renamed_results(content: Tree, names: Mapping[str, str]) -> Tree:
    """Rename the results that some math defines or changes."""
    return content | {
        section: {Key.at(names.get(name, name), key_place(name)): entry for name, entry in content[section].items()}
        for section in ("variables", "global_expressions", "postprocessed")
        if branch(content, section)
    }


@cache
def _shipped_content(name: str, release: int) -> Tree:
    """Return the shipped math of one name as a release had it. It is shared, so leave it unchanged."""
    if name == "milp" and release <= DEV6:
        return {}  # it is part of the base
    files = [file for last, files in FILES[name].items() if release <= last for file in files]
    content = reduce(_merge_math, (shipped_layer(f"calliope/{file}").content for file in files))
    if name == "base":
        content |= {
            section: {name: entry for name, entry in entries(content, section).items() if entry.get("active", True)}
            for section in content.keys() - {"settings"}
        }
    if release > DEV6:
        return content
    names = renames_for(release, SHIPPED_NAMES)
    content = renamed_results(map_texts(content, lambda text, _: respell(text, names)), names)
    for entry in entries(content, "parameters").values():
        entry.setdefault("resample_method", "mean")
    for entry in entries(content, "report").values():
        if entry.get("result") in names:
            entry["result"] = names[entry["result"]]
    return content


def _calliope_layer(name: str, content: Tree) -> Layer:
    return Layer(f"calliope/{name}", content, shipped=True)


def _respell_layer(layer: Layer, release: int, lineage: Lineage) -> Layer:
    """Return a user's math in the spelling of 0.7.0."""
    names = renames_for(release, USERS_NAMES)

    def changed(text: str, key: Key) -> str:
        text = respell(text, names, is_condition=key == "where" and release <= DEV6)
        if release <= DEV6:
            warn_of_ignored_direction(text, key)
        return without_gone_functions(text, key, lineage) if key == "where" else text

    return replace(layer, content=renamed_results(map_texts(layer.content, changed), names))


def _with_shipped(library: Library, config: Config, release: int) -> Library:
    """Return the library with the release's own version of each shipped math that the user has not replaced."""
    library = dict(library)
    if "base" in library and not library["base"].shipped:
        files = ("mask", "dev6_language") if release <= DEV6 else ("mask",)
        contents = [shipped_layer(f"calliope/older/{file}").content for file in files]
        content = reduce(_merge_math, contents, library["base"].content)
        library["base"] = replace(library["base"], content=content)
    own_only = OWN_MATH_ONLY in config["init"]["extra_math"]
    for name in FILES:
        content = _shipped_content(name, release)
        if own_only and name not in config["init"]["extra_math"]:
            content = {section: content[section] for section in DECLARING if section in content}
        library.setdefault(name, _calliope_layer(name, content))
    if own_only:
        library[OWN_MATH_ONLY] = _calliope_layer(OWN_MATH_ONLY, {})
    return library


def _missing_declarations(math: Math, release: int, survey: Survey, users: list[Layer], config: Config) -> Tree:
    """Return math that declares what the release let a model use without declaring it."""
    usage = find_usage(users)
    others = {
        name: (section, entry)
        for math_name in ("milp", "spores", "storage_inter_cluster")
        for section in INPUT_SECTIONS
        for name, entry in entries(_shipped_content(math_name, release), section).items()
    }
    if release <= DEV6:
        expected = (
            "name",
            "color",
            DAYS,
            config["init"]["time_cluster"],
            config["solve"]["spores"]["tracking_parameter"],
        )
        return declare_missing(math, survey, usage, others, expected)
    # The base math of dev7 declared the inputs that are now those of `milp`.
    milp = _shipped_content("milp", release)
    milp_inputs = entries(milp, "parameters").keys() | entries(milp, "lookups").keys()
    found: Tree = {}
    for name in (usage.words & milp_inputs) - math.components.keys():
        section, entry = others[name]
        found.setdefault(section, {})[name] = entry
    return found


def _without_claimed_results(base: Layer, claims: list[Tree]) -> Layer:
    """Leave out the postprocessed results whose names the user has taken; older releases made them outside the math."""
    claimed = {
        name
        for content in claims
        for section in content.keys() - {"postprocessed"}
        for name in branch(content, section)
    }
    results = {name: entry for name, entry in entries(base.content, "postprocessed").items() if name not in claimed}
    return replace(base, content=base.content | {"postprocessed": results}) if base.shipped else base


def adapt_library(
    calliope: Formulation,
    library: Library,
    config: Config,
    survey: Survey,
    lineage: Lineage,
    fitted: Library,
    place: Place | None = None,
) -> Library:
    """Return a library that gives the math of the release in `config`. Layers that are in `fitted` stay as they are.

    The shipped math joins the library under its own names, so that it is saved with the model, and still applies when
    the mode or `extra_math` is changed later. `place` is where `extra_math` was written.
    """
    release = release_of(config["init"])
    new = {
        name: _respell_layer(layer, release, lineage)
        for name, layer in library.items()
        if fitted.get(name) is not layer
    }
    library = _with_shipped(library | new, config, release)
    library["base"] = _without_claimed_results(library["base"], [layer.content for layer in new.values()])
    math = merge_model_math(calliope, config, library, place)

    def has_default(name: str) -> bool:
        entry = math.components.get(name)
        return (
            entry is not None and not entry.is_input and not (isinstance(entry.default, float) and isnan(entry.default))
        )

    def is_flag(name: str) -> bool:
        return name in math.inputs and math.inputs[name].dtype == "bool"

    for name in new:
        if release == DEV7:
            map_texts(library[name].content, lambda text, key: warn_of_flags_in_any(text, key, is_flag))
        content = map_texts(library[name].content, lambda text, _: without_idle_fills(text, has_default))
        library[name] = replace(library[name], content=content)
    users = [layer for layer in math.layers if not layer.shipped]
    declared = _missing_declarations(math, release, survey, users, config)
    base = _without_claimed_results(library["base"], [declared])
    return library | {"base": replace(base, content=_merge_math(base.content, declared))}
