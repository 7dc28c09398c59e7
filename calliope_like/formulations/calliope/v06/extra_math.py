"""Puts together the math that a 0.6 model needs beyond that of 0.7.0, from the files in `math/calliope/v06`."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from calliope_like.files.yaml import plain
from calliope_like.formulations.calliope.names import MATH_OF_0_6
from calliope_like.readers.definition import Tree, branch, merged
from calliope_like.readers.math_files import shipped_layer

NAME = MATH_OF_0_6
# Parts that change nothing in a model without their inputs, in the order in which they are laid over each other. So
# all variants of a converted model can share one file with any of them.
PARTS = (
    "links",
    "loops",
    "tiers",
    "shared_capacity",
    "same_carrier",
    "ramping",
    "varying_ramping",
    "idle_area",
    "units",
    "shared_capacity_units",
    "reserve",
    "maximise",
    "feasibility",
    "spores",
)
# Parts that change every model that has them, and so are math of their own.
SWITCHES = ("step_lengths", "whole_horizons", "day_order", "day_order_inter_cluster")
SECTIONS = ("parameters", "lookups", "variables", "global_expressions", "constraints", "objectives", "checks")


def part(name: str) -> Tree:
    """Return the content of one file. It is shared, so leave it unchanged."""
    return dict(shipped_layer(f"calliope/v06/{name}").content)


def _filled_in(tree: Any, words: dict[str, str]) -> Any:
    """Return a pattern with each of `words` replaced, in keys and values."""
    if isinstance(tree, dict):
        return {_filled_in(key, words): _filled_in(value, words) for key, value in tree.items()}
    if isinstance(tree, list):
        return [_filled_in(item, words) for item in tree]
    if isinstance(tree, str):
        return re.sub("|".join(map(re.escape, words)), lambda match: words[match[0]], tree)
    return tree


@dataclass(slots=True)
class GroupMath:
    """The math of a model's group constraints."""

    content: Tree = field(default_factory=dict)
    planning: list[str] = field(default_factory=list)  # the constraints that have no place in operate mode

    def add(
        self, name: str, kind: str, comparison: str, members: list[str], places: list[str], *, is_planning: bool
    ) -> None:
        """Add a limit whose value is the input `name`. `members` and `places` are inputs, 1 where it applies."""
        parameters: Tree = {name: {"description": f"The value of the limit `{name}_limit`."}}
        for flag in dict.fromkeys([*members, *places]):
            parameters[flag] = {"description": f"1 where `{name}` applies.", "default": 0}
        words = {
            "MEMBERS * ": "".join(f"{flag} * " for flag in members),
            "PLACES * ": "".join(f"{flag} * " for flag in places),
            "LIMIT": name,
        }
        if kind in (patterns := part("groups")["constraints"]):
            added = {"constraints": {f"{name}_limit": _filled_in(patterns[kind], words | {"<=": comparison})}}
        else:
            added = _filled_in(part("group_decision"), words | {"MEMBERS": members[0], "GROUP": name})
        for section, entries in merged({"parameters": parameters}, added).items():
            self.content.setdefault(section, {}).update(entries)
        if is_planning:
            self.planning += added["constraints"]


def join_math(parts: Collection[str], groups: Iterable[Tree], also_used: Collection[str] = ()) -> Tree:
    """Return one layer of math with some of `PARTS`, the math of groups, and the shared terms that any of that uses.

    `also_used` are further texts that may mention shared terms, such as the names of a model's inputs.
    """
    parts = {*parts} | ({"shared_capacity_units"} if {"shared_capacity", "units"} <= {*parts} else set())
    content: Tree = {}
    for layer in (*(part(name) for name in PARTS if name in parts), *groups):
        content = merged(content, layer, quiet=True)
    used = set(re.findall(r"\w+", f"{content} {also_used}"))
    if "rated_flow_cap" in used:
        used.add("rated_carrier")
    shared = {
        section: {name: entry for name, entry in entries.items() if name in used}
        for section, entries in part("shared").items()
    }
    joined = {section: branch(shared, section) | branch(content, section) for section in SECTIONS}
    result: Tree = plain({section: entries for section, entries in joined.items() if entries})
    return result
