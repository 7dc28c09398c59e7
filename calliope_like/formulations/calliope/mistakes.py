"""Finds the ordinary mistakes in a Calliope model that show only in how it is written, and not in its inputs.

Those that show in the inputs are `checks` in `math/calliope/mistakes.yaml`.
"""

import re
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from calliope_like.errors import Faults, located, warn
from calliope_like.errors.context import place_of_label, place_of_value
from calliope_like.formulations.calliope.cleaning import FLOWS, lookup_by_tech, where_true
from calliope_like.formulations.calliope.placement import Placement
from calliope_like.readers.definition import Tree, branch, key_place, words_within
from calliope_like.readers.draft import Draft
from calliope_like.readers.notices import list_some
from calliope_like.readers.request import ReadRequest
from calliope_like.tables import TableSet

# A mapping with one of these keys is a technology, or a node, and not the value of an input.
MARKS_OF_TECH = {"base_tech", *FLOWS}
MARKS_OF_NODE = {"techs"}
# A model with more unplaced technologies than this draws on a shared library of them.
MOST_UNPLACED = 3
SHORTEST_WORD = 4  # two shorter names that are one letter apart, such as `oil` and `soil`, are likely both meant


def _is_block_of(value: Any, marks: Collection[str]) -> bool:
    return isinstance(value, dict) and "data" not in value and any(mark in value for mark in marks)


def _misplaced_keys(definition: Tree) -> Iterator[tuple[str, Any, str]]:
    """Yield each technology or node that is indented wrongly: its key, its value, and what is wrong."""
    techs, nodes = branch(definition, "techs"), branch(definition, "nodes")
    for above, tech in pairwise(techs):
        if not isinstance(techs[tech], dict | None):
            yield tech, techs[tech], f"is indented like a technology. If it belongs to `{above}`, indent it further."
    for tech in techs:
        for key, value in branch(techs, tech).items():
            if _is_block_of(value, MARKS_OF_TECH):
                yield key, value, f"is indented under `{tech}`. Line it up with `{tech}`."
    for node in nodes:
        for key, value in branch(nodes, node).items():
            if key == "techs" and isinstance(value, list) and value:
                yield (
                    key,
                    value,
                    f"of the node `{node}` is a list. Write each technology as a key, as in `{value[0]}:`.",
                )
            may_be_tech = value is None or (isinstance(value, dict) and "data" not in value)
            if key != "techs" and key in techs and may_be_tech:
                yield key, value, f"is directly under the node `{node}`. Indent it under that node's `techs:`."
            elif key != "techs" and _is_block_of(value, MARKS_OF_NODE):
                yield key, value, f"is indented under the node `{node}`. Line it up with `{node}`."
        for tech in branch(nodes, node, "techs"):
            for key, value in branch(nodes, node, "techs", tech).items():
                if key in techs and (value is None or (isinstance(value, dict) and "data" not in value)):
                    yield key, value, f"is indented under `{tech}` at the node `{node}`. Line it up with `{tech}`."


def check_indentation(definition: Tree) -> None:
    """Name a technology or node that is indented wrongly, in a definition that is not validated yet.

    With keys of its own it is an error. Without any it is valid, as an input that has no value, so it is a warning.
    """
    faults = Faults()
    for key, value, cause in _misplaced_keys(definition):
        if value is None:
            message = f"`{key}` {cause} As it stands, the node does not have it."
            warn(located(key_place(key), message), name="wrong_indentation")
        else:
            faults.add(f"`{key}` {cause}", key_place(key))
    faults.raise_any()


def report_unplaced_techs(placement: Placement, request: ReadRequest) -> None:
    """Warn of a technology that no node lists, unless a scenario may place it or has taken it away."""
    standing = {tech for _, tech in placement.placed}
    unplaced = [
        tech
        for tech, own in branch(request.definition, "techs").items()
        if tech not in standing and own and own.get("active") is not False and own.get("base_tech") != "transmission"
    ]
    if not unplaced or "locations" in request.as_written:  # Calliope 0.6 has abstract technologies too
        return
    mentioned = {key for section in ("nodes", "overrides") for key in words_within(request.as_written.get(section))}
    unplaced = [tech for tech in unplaced if tech not in mentioned]
    if 0 < len(unplaced) <= MOST_UNPLACED:
        cause = (
            f"the model leaves out {list_some(unplaced)}, which no node lists. "
            "List a technology under `nodes.<node>.techs`, or give it `active: false` if it is not needed."
        )
        warn(located(key_place(unplaced[0]), cause), name="tech_at_no_node")


def _is_one_slip_from(word: str, other: str) -> bool:
    """Return whether one letter more, fewer, changed or swapped with the next turns `word` into `other`."""
    if min(len(word), len(other)) < SHORTEST_WORD - 1 or max(len(word), len(other)) < SHORTEST_WORD:
        return False
    if word.casefold() == other.casefold() or re.sub(r"\d", "", word) == re.sub(r"\d", "", other):
        return False  # the first has a warning of its own, and `heat1` and `heat2` are both meant
    start = next((at for at, pair in enumerate(zip(word, other, strict=False)) if pair[0] != pair[1]), None)
    if start is None:
        return abs(len(word) - len(other)) == 1
    rest, other_rest = word[start:], other[start:]
    is_swap = rest[:2] == other_rest[:2][::-1] and rest[2:] == other_rest[2:]
    return is_swap or rest[1:] in (other_rest, other_rest[1:]) or rest == other_rest[1:]


def _carriers_of(name: str, inputs: TableSet, skipped_kinds: Collection[str] = ()) -> set[str]:
    """Return the carriers that some technology has under the input `name`, leaving out some kinds of technology."""
    table = inputs.tables.get(name)
    if table is None or not {"techs", "carriers"} <= set(table.dims):
        return set()
    given = where_true(table)
    counts = ~np.isin(lookup_by_tech(inputs, "base_tech").astype(str), list(skipped_kinds))
    return set(inputs.labels["carriers"][np.unique(given.codes("carriers")[counts[given.codes("techs")]])])


def report_misspelt_carriers(inputs: TableSet) -> None:
    """Warn of a carrier that is not both produced and used, and whose name is one letter from that of another."""
    passing_on = ("storage", "transmission")
    produced = _carriers_of("carrier_out", inputs, passing_on)
    used = _carriers_of("carrier_in", inputs, passing_on) | _carriers_of("carrier_export", inputs)
    carriers = sorted(_carriers_of("carrier_in", inputs) | _carriers_of("carrier_out", inputs))
    reported: set[str] = set()
    for carrier in carriers:
        if carrier in produced & used or carrier in reported:
            continue
        place = place_of_value(FLOWS, {"carriers": carrier})
        if "," in carrier:
            cause = f"`{carrier}` is read as the name of one carrier. A list needs square brackets: `[{carrier}]`."
            warn(located(place, cause), name="misspelt_carrier")
        elif other := next((other for other in carriers if _is_one_slip_from(carrier, other)), None):
            reported.add(other)
            lack = "uses" if carrier in produced else "produces"
            cause = f"nothing {lack} the carrier `{carrier}`, and there is also `{other}`. Is one of them misspelt?"
            warn(located(place, cause), name="misspelt_carrier")


def report_misspelt_cost_classes(inputs: TableSet) -> None:
    """Warn of two cost classes whose names are one letter apart, at a line that has the one which is used less."""

    def count_uses(position: int) -> int:
        tables = (table for table in inputs.tables.values() if "costs" in table.dims)
        return sum(int((table.domain.columns["costs"] == position).sum()) for table in tables)

    classes = inputs.labels.get("costs", ())
    for pair in combinations(range(len(classes)), 2):
        if _is_one_slip_from(*(str(classes[position]) for position in pair)):
            rare, usual = (classes[position] for position in sorted(pair, key=count_uses))
            cause = f"`{rare}` is a cost class of its own, apart from `{usual}`. Is one of them misspelt?"
            warn(located(place_of_label("costs", rare), cause), name="misspelt_cost_class")


def report_costs_without_class(draft: Draft, inputs: TableSet) -> None:
    """Warn of a cost that names no class: it counts in all of several classes, and in a model without any, nowhere."""
    classes = inputs.labels.get("costs")
    if classes is None or len(classes) == 1:
        return
    for name, pieces in draft.pieces.items():
        declared = draft.declaration(name)
        if not (declared and declared.dtype == "float" and declared.shipped and declared.unit.startswith("cost")):
            continue
        plain = [piece for piece in pieces if "costs" not in piece.columns and np.nan_to_num(piece.values).any()]
        if not plain:
            continue
        effect = (
            f"so it counts in each of {list_some(classes)}" if len(classes) else "nor does any other, so none counts"
        )
        cause = (
            f"this `{name}` names no cost class, and {effect}. "
            f"Name its class, as in `{name}: {{data: 100, index: monetary, dims: costs}}`."
        )
        row, step = np.argwhere(np.nan_to_num(plain[0].values))[0]
        warn(located(plain[0].origin(int(row), int(step)), cause), name="cost_without_class")
