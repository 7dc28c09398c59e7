"""Tells which release of Calliope a model was written for, by weighing its spellings. Used by `spellings`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from calliope_like.errors import ModelError, Place, located, place_of, warn
from calliope_like.readers.definition import Tree, branch, listed

# A release is the number after `dev`. 0.7.0 itself comes after the last of them.
DEV3, DEV4, DEV5, DEV6, DEV7, CURRENT = RELEASES = range(3, 9)
SETTING = "calliope_release"
GROUPS = {"techs": "tech_groups", "nodes": "node_groups"}  # what dev3 had in place of templates
CALLERS = ("override_dict", "keyword arguments")

# For each spelling, the first and last release that had it, and what 0.7.0 calls it.
FORMER = {
    "data_sources": (DEV3, DEV4, "data_tables"),
    "parameters": (DEV3, DEV6, "data_definitions"),
    "config.init.add_math": (DEV3, DEV4, "config.init.extra_math"),
    "config.init.time_subset": (DEV3, DEV6, "config.init.subset.timesteps"),
    "config.init.time_resample": (DEV3, DEV6, "config.init.resample.timesteps"),
    "config.init.time_format": (DEV3, DEV6, "config.init.datetime_format"),
    "config.init.broadcast_param_data": (DEV5, DEV6, "config.init.broadcast_input_data"),
    "config.build.mode": (DEV3, DEV6, "config.init.mode"),
    "config.build.add_math": (DEV5, DEV6, "config.init.extra_math"),
    "config.build.ignore_mode_math": (DEV5, DEV6, "config.init.math_paths.base"),
    "config.build.pre_validate_math_strings": (DEV5, DEV6, "config.init.pre_validate_math_strings"),
    "config.build.operate_window": (DEV3, DEV5, "config.build.operate.window"),
    "config.build.operate_horizon": (DEV3, DEV5, "config.build.operate.horizon"),
    "config.build.operate_use_cap_results": (DEV3, DEV5, None),
    "config.build.operate.use_cap_results": (DEV6, DEV6, None),
    "config.solve.spores_number": (DEV3, DEV5, "config.solve.spores.number"),
    "config.solve.spores_save_per_spore_path": (DEV3, DEV5, "config.solve.spores.save_per_spore_path"),
    "config.solve.spores_skip_cost_op": (DEV3, DEV5, "config.solve.spores.use_latest_results"),
    "config.solve.spores_save_per_spore": (DEV3, DEV5, None),
    "config.solve.spores_score_cost_class": (DEV3, DEV5, None),
    "config.solve.spores_slack_cost_group": (DEV3, DEV5, None),
    "config.solve.spores.skip_baseline_run": (DEV6, DEV6, "config.solve.spores.use_latest_results"),
}


@dataclass(frozen=True, slots=True)
class Mark:
    """A spelling that only the releases from `first` to `last` have.

    It is `weak` if another release would take it for an input of the user's, rather than refuse it.
    """

    words: str
    place: Place | None
    first: int
    last: int
    modern: str | None = None
    weak: bool = False

    def fits(self, release: int) -> bool:
        """Return whether a release has this spelling."""
        return self.first <= release <= self.last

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
    found = re.fullmatch(r"(?:0\.7\.0\.)?dev([3-7])", str(init.get(SETTING)))
    return int(found[1]) if found else CURRENT


def entries(tree: Any, *path: str) -> dict[str, Tree]:
    """Return those entries of the mapping at `path` that are mappings themselves."""
    return {name: entry for name, entry in branch(tree, *path).items() if isinstance(entry, dict)}


def heirs(definition: Tree, dim: str) -> list[Tree]:
    """Return the entries that can inherit from a group of `techs` or of `nodes`."""
    nodes = list(entries(definition, "nodes").values())
    if dim == "nodes":
        return nodes
    return [
        *entries(definition, "techs").values(),
        *(tech for node in nodes for tech in entries(node, "techs").values()),
    ]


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
        yield Mark("a file as `time_cluster`", place_of(init, "time_cluster"), DEV3, DEV6)
    if "data_definitions" in definition:
        yield Mark("`data_definitions`", place_of(definition, "data_definitions"), DEV7, CURRENT)
    for name, table in entries(definition, "data_tables").items():
        if "data" in table:
            yield Mark(f"`data_tables.{name}.data`", place_of(table, "data"), DEV5, DEV7, "table")
        elif "table" in table:
            yield Mark(f"`data_tables.{name}.table`", place_of(table, "table"), CURRENT, CURRENT)
    for name, table in entries(definition, "data_sources").items():
        if "add_dimensions" in table:
            words = f"`data_sources.{name}.add_dimensions`"
            yield Mark(words, place_of(table, "add_dimensions"), DEV3, DEV3, "add_dims")
        if "add_dims" in table:
            yield Mark(f"`data_sources.{name}.add_dims`", place_of(table, "add_dims"), DEV4, DEV4)
    for key in GROUPS.values():
        if key in definition:
            yield Mark(f"`{key}`", place_of(definition, key), DEV3, DEV3, "templates")


def _find_weak_marks(definition: Tree) -> Iterator[Mark]:
    """Yield one mark for links with `from` and `to`, and one for links with their successors."""
    links = {
        name: tech
        for name, tech in entries(definition, "techs").items()
        if tech.get("base_tech") == "transmission" and tech.get("active") is not False
    }
    for name, tech in links.items():
        if {"from", "to"} <= tech.keys() and "link_from" not in tech:
            yield Mark(f"`techs.{name}.from`", place_of(tech, "from"), DEV3, DEV5, weak=True)
            return
    for name, tech in links.items():
        if "link_from" in tech:
            yield Mark(f"`techs.{name}.link_from`", place_of(tech, "link_from"), DEV6, CURRENT, weak=True)
            return


def _is_from_caller(mark: Mark) -> bool:
    return mark.place is not None and mark.place.file in CALLERS


def is_of_0_6(definition: Tree) -> bool:
    """Return whether a model is written for Calliope 0.6. Each sign of that is an error in any later release."""
    techs = entries(definition, "techs") | entries(definition, "tech_groups")
    if any("parent" in branch(tech, "essentials") for tech in techs.values()):
        return True
    has_newer_keys = "nodes" in definition or any("base_tech" in tech for tech in techs.values())
    return bool(branch(definition, "model") and branch(definition, "run")) and not has_newer_keys


def _best_releases(marks: list[Mark], stated: int | None, origin: str) -> list[int]:
    """Return the releases that have the most of the spellings, or raise `ModelError` if rivals have equally many.

    Weak marks, and then the `stated` release, settle a tie.
    """

    def support(release: int) -> tuple[int, int]:
        fitting = [mark for mark in marks if mark.fits(release)]
        return sum(not mark.weak for mark in fitting), sum(mark.weak for mark in fitting)

    most = max(map(support, RELEASES))
    best = [release for release in RELEASES if support(release) == most]
    if stated in best:
        return [stated]
    oldest = next((mark for mark in marks if mark.fits(best[0]) and not mark.fits(best[-1]) and not mark.weak), None)
    if oldest is None:
        return best
    newest = next(mark for mark in marks if mark.fits(best[-1]) and not mark.fits(best[0]) and not mark.weak)
    remedy = f" In 0.7.0 it is `{oldest.modern}`." if oldest.modern else ""
    cause = (
        f"{oldest}, but {newest} ({newest.place or origin}).{remedy} Use the spellings of one release, or state "
        f"which one's math is meant in `config.init.{SETTING}`."
    )
    raise ModelError(located(oldest.place or origin, cause))


def detect_release(definition: Tree, origin: str) -> tuple[int, bool]:
    """Return the release of a model that does not state one, and whether any key needs to be rewritten for 0.7.0.

    It is the latest of those that have the most of the model's spellings, unless `calliope_version` names another of
    them. A release other than 0.7.0 gets a notice, and so does each spelling that the release does not have.
    """
    marks = [mark for mark in _find_marks(definition) if mark.last < CURRENT or not _is_from_caller(mark)]
    marks += _find_weak_marks(definition)
    init = branch(definition, "config", "init")
    version = init.get("calliope_version")
    found = re.fullmatch(r"v?0\.7(?:\.0)?[-.]?dev([3-7])", str(version))
    stated = int(found[1]) if found else None
    best = _best_releases(marks, stated, origin)
    release = best[-1]
    if release == stated:
        _announce(release, located(place_of(init, "calliope_version"), f"`calliope_version` is {version}"), best)
    elif release < CURRENT:
        mark = min((mark for mark in marks if mark.fits(release)), key=lambda mark: mark.last)
        _announce(release, located(mark.place or origin, str(mark)), best)
    elif version is not None and (found or not f"{version}.".startswith("0.7.")):
        cause = f"the model is written for Calliope {version}, but is read as Calliope {release_name(CURRENT)}."
        warn(located(place_of(init, "calliope_version"), cause), name="older_release")
    leftovers = [mark for mark in marks if not mark.weak and not mark.fits(release)]
    for mark in leftovers:
        cause = f"{mark}, but the rest of the model points to {release_name(release)}. It is applied all the same."
        warn(located(mark.place or origin, cause), name="older_spelling")
    return release, release < CURRENT or bool(leftovers)


def _announce(release: int, reason: str, equally_good: list[int]) -> None:
    alike = " (the same as dev5's)" if release == DEV6 and DEV5 in equally_good else ""
    warn(
        f"{reason}, so the model is read as {release_name(release)}, with the math of that release{alike}. "
        f"To choose another, or to confirm this one, set `config.init.{SETTING}: dev{release}`.",
        name="older_release",
    )
