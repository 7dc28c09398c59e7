"""Tells which release of Calliope a model was written for, and refuses those that are too old. Used by `spellings`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from calliope_like.errors import ModelError, Place, located, place_of, warn
from calliope_like.readers.definition import Tree, branch, listed

# A release is the number after `dev`. 0.7.0 itself comes after the last of them.
DEV4, DEV5, DEV6, DEV7, CURRENT = RELEASES = range(4, 9)
SETTING = "calliope_release"
CALLERS = ("override_dict", "keyword arguments")

# For each spelling, the first and last release that had it, and what 0.7.0 calls it.
FORMER = {
    "data_sources": (DEV4, DEV4, "data_tables"),
    "parameters": (DEV4, DEV6, "data_definitions"),
    "config.init.add_math": (DEV4, DEV4, "config.init.extra_math"),
    "config.init.time_subset": (DEV4, DEV6, "config.init.subset.timesteps"),
    "config.init.time_resample": (DEV4, DEV6, "config.init.resample.timesteps"),
    "config.init.time_format": (DEV4, DEV6, "config.init.datetime_format"),
    "config.init.broadcast_param_data": (DEV5, DEV6, "config.init.broadcast_input_data"),
    "config.build.mode": (DEV4, DEV6, "config.init.mode"),
    "config.build.add_math": (DEV5, DEV6, "config.init.extra_math"),
    "config.build.ignore_mode_math": (DEV5, DEV6, "config.init.math_paths.base"),
    "config.build.pre_validate_math_strings": (DEV5, DEV6, "config.init.pre_validate_math_strings"),
    "config.build.operate_window": (DEV4, DEV5, "config.build.operate.window"),
    "config.build.operate_horizon": (DEV4, DEV5, "config.build.operate.horizon"),
    "config.build.operate_use_cap_results": (DEV4, DEV5, None),
    "config.build.operate.use_cap_results": (DEV6, DEV6, None),
    "config.solve.spores_number": (DEV4, DEV5, "config.solve.spores.number"),
    "config.solve.spores_save_per_spore_path": (DEV4, DEV5, "config.solve.spores.save_per_spore_path"),
    "config.solve.spores_skip_cost_op": (DEV4, DEV5, "config.solve.spores.use_latest_results"),
    "config.solve.spores_save_per_spore": (DEV4, DEV5, None),
    "config.solve.spores_score_cost_class": (DEV4, DEV5, None),
    "config.solve.spores_slack_cost_group": (DEV4, DEV5, None),
    "config.solve.spores.skip_baseline_run": (DEV6, DEV6, "config.solve.spores.use_latest_results"),
}


@dataclass(frozen=True, slots=True)
class Mark:
    """A spelling that only the releases from `first` to `last` have."""

    words: str
    place: Place | None
    first: int
    last: int
    modern: str | None = None

    def __str__(self) -> str:
        span = release_name(self.first)
        if self.last != self.first:
            span += f" to {release_name(self.last)}"
        return f"{self.words} is a spelling of Calliope {span}"


def release_name(release: int) -> str:
    """Return a release as Calliope numbers it."""
    return "0.7.0" if release == CURRENT else f"0.7.0.dev{release}"


def release_of(init: Mapping[str, Any]) -> int:
    """Return the release that a model's `config.init` states."""
    found = re.fullmatch(r"(?:0\.7\.0\.)?dev([4-7])", str(init.get(SETTING)))
    return int(found[1]) if found else CURRENT


def entries(tree: Any, *path: str) -> dict[str, Tree]:
    """Return those entries of the mapping at `path` that are mappings themselves."""
    return {name: entry for name, entry in branch(tree, *path).items() if isinstance(entry, dict)}


def table_dims(table: Tree) -> list[Any]:
    """Return the dimensions that an entry of `data_tables` names."""
    return [*listed(table.get("rows")), *listed(table.get("columns")), *branch(table, "add_dims")]


def _find_marks(definition: Tree) -> Iterator[Mark]:
    """Yield what settles the release. Newer settings do not, so that they can be given to an older model."""
    for dotted, (first, last, modern) in FORMER.items():
        *path, key = dotted.split(".")
        if key in branch(definition, *path):
            yield Mark(f"`{dotted}`", place_of(definition, *path, key), first, last, modern)
    init = branch(definition, "config", "init")
    if isinstance(days := init.get("time_cluster"), str) and days.lower().endswith(".csv"):
        yield Mark("a file as `time_cluster`", place_of(init, "time_cluster"), DEV4, DEV6)
    if "data_definitions" in definition:
        yield Mark("`data_definitions`", place_of(definition, "data_definitions"), DEV7, CURRENT)
    for name, table in entries(definition, "data_tables").items():
        if "data" in table:
            yield Mark(f"`data_tables.{name}.data`", place_of(table, "data"), DEV5, DEV7, "table")
        elif "table" in table:
            yield Mark(f"`data_tables.{name}.table`", place_of(table, "table"), CURRENT, CURRENT)


def _former_links(definition: Tree) -> Iterator[Mark]:
    """Yield links with `from` and `to`. These could be a user's inputs, so they count for less."""
    for name, tech in entries(definition, "techs").items():
        is_link = tech.get("base_tech") == "transmission" and tech.get("active") is not False
        if is_link and {"from", "to"} <= tech.keys() and "link_from" not in tech:
            yield Mark(f"`techs.{name}.from`", place_of(tech, "from"), DEV4, DEV5)


def _is_from_caller(mark: Mark) -> bool:
    return mark.place is not None and mark.place.file in CALLERS


def refuse_ancient(definition: Tree, origin: str) -> None:
    """Refuse a model of Calliope 0.6, or of 0.7.0 before dev4. Each sign is an error in any later release."""
    techs = entries(definition, "techs")
    signs = [(f"`{key}`", place_of(definition, key)) for key in ("model", "run") if branch(definition, key)]
    signs += [
        (f"`techs.{name}.essentials`", place_of(tech, "essentials"))
        for name, tech in (techs | entries(definition, "tech_groups")).items()
        if "parent" in branch(tech, "essentials")
    ]
    if signs and (
        "config" not in definition or all(place and place.file in CALLERS for place in _config_places(definition))
    ):
        version = branch(definition, "model").get("calliope_version") or "0.6"
        cause = (
            f"this is a model of Calliope {version}: it has {signs[0][0]}. Calliope 0.7 changed the files and the "
            "math, and only its models, from 0.7.0.dev4 on, can be read. Convert it as Calliope's documentation "
            "describes for the move from 0.6 to 0.7."
        )
        raise ModelError(located(signs[0][1] or origin, cause))

    tables = entries(definition, "data_sources")
    signs = [(key, place_of(definition, key)) for key in ("tech_groups", "node_groups") if key in definition]
    signs += [
        (key, place_of(entry, key))
        for key, group in (("add_dimensions", tables), ("inherit", techs | entries(definition, "nodes")))
        for entry in group.values()
        if tables and key in entry
    ]
    if signs:
        cause = (
            f"this is a model of Calliope 0.7.0.dev3 or earlier: it has `{signs[0][0]}`. Models from 0.7.0.dev4 on "
            "can be read. To make it one, join `tech_groups` and `node_groups` as `templates`, and rename `inherit` "
            "to `template` and `add_dimensions` to `add_dims`."
        )
        raise ModelError(located(signs[0][1] or origin, cause))


def _config_places(definition: Tree) -> list[Place | None]:
    """Return where each setting under `config` was written."""
    return [place_of(section, key) for section in entries(definition, "config").values() for key in section]


def _releases_that_fit(marks: list[Mark], origin: str) -> range:
    """Return the releases that have all the spellings."""
    if not marks:
        return RELEASES
    newest, oldest = max(marks, key=lambda mark: mark.first), min(marks, key=lambda mark: mark.last)
    if newest.first > oldest.last:
        remedy = f" In 0.7.0 it is `{oldest.modern}`." if oldest.modern else ""
        cause = (
            f"{oldest}, but {newest} ({newest.place or origin}).{remedy} Use the spellings of one release, or state "
            f"which one's math is meant in `config.init.{SETTING}`."
        )
        raise ModelError(located(oldest.place or origin, cause))
    return range(newest.first, oldest.last + 1)


def detect_release(definition: Tree, origin: str) -> int:
    """Return the release of a model that does not state one, with a notice if that is not 0.7.0.

    It is the latest that has all the model's spellings, unless `calliope_version` names another that has.
    """
    marks = [mark for mark in _find_marks(definition) if mark.last < CURRENT or not _is_from_caller(mark)]
    fitting = _releases_that_fit(marks, origin)
    init = branch(definition, "config", "init")
    version, reason = init.get("calliope_version"), ""
    if (link := next(_former_links(definition), None)) and fitting[0] <= DEV6:
        marks, fitting = [*marks, link], range(min(fitting[0], DEV5), min(fitting[-1], DEV5) + 1)
    release = fitting[-1]
    if (found := re.fullmatch(r"v?0\.7(?:\.0)?[-.]?dev([4-7])", str(version))) and int(found[1]) in fitting:
        release, reason = int(found[1]), located(place_of(init, "calliope_version"), f"`calliope_version` is {version}")
    elif release < CURRENT:
        mark = min(marks, key=lambda mark: mark.last)
        reason = located(mark.place or origin, str(mark))
    if reason:
        alike = " (the same as dev5's)" if release == DEV6 and DEV5 in fitting else ""
        warn(
            f"{reason}, so the model is read as {release_name(release)}, with the math of that release{alike}. "
            f"To choose another, or to confirm this one, set `config.init.{SETTING}: dev{release}`."
        )
    elif version is not None and (found or not f"{version}.".startswith("0.7.")):
        cause = f"the model is written for Calliope {version}, but is read as Calliope {release_name(CURRENT)}."
        warn(located(place_of(init, "calliope_version"), cause))
    return release
