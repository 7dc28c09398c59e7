"""Works out the math that lets a model of dev3 to dev7 give its numbers on top of the math of 0.7.0."""

import re
from collections.abc import Collection
from functools import reduce
from typing import Any

from calliope_like.files.yaml import plain
from calliope_like.formulations.calliope.cleaning import lookup_by_tech, where_true
from calliope_like.formulations.calliope.older.overlays import SHIPPED_NAMES, renamed_results, renames_for
from calliope_like.formulations.calliope.older.releases import DEV4, entries
from calliope_like.formulations.calliope.older.texts import map_texts, respell
from calliope_like.language.math import INPUT_SECTIONS
from calliope_like.readers.definition import Tree, branch, merged
from calliope_like.readers.math_files import shipped_layer
from calliope_like.readers.source import Source

SOLVED_SECTIONS = ("variables", "global_expressions", "constraints", "objectives", "checks")
PROSE = ("title", "description", "unit", "message", "section")
# Stands among the names of a model's inputs if it has a link with several carriers.
MIXED_LINK = "a link with several carriers"
# Components that an older release has otherwise, but to no effect unless the model has one of some inputs, or its own
# math names the component. Any other difference is always written out.
NEEDED_FOR: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("cost", "system_balance", "upkeep_without_investment"), ()),
    **dict.fromkeys(("balance_demand", "balance_demand_min_use", "source_availability_supply"), ()),
    "balance_supply_min_use": (),
    **dict.fromkeys(("cost_operation_variable", "flow_in_for_supply_tech"), ("cost_flow_in",)),
    **dict.fromkeys(("link_flow_cap", "symmetric_transmission"), (MIXED_LINK,)),
    **dict.fromkeys(("flow_export", "flow_export_max"), ("export_max",)),
    **dict.fromkeys(("flow_cap", "storage_cap", "source_cap", "area_use"), ("cap_method",)),
    **{
        f"{name}_minimum": ("cap_method",)
        for name in ("flow_capacity", "storage_capacity", "source_capacity", "area_use")
    },
    **{f"{name}_capacity_min_purchase_milp": ("cap_method",) for name in ("flow", "storage")},
    "flow_capacity_units_milp": ("cap_method",),
    "flow_capacity_systemwide_min": ("flow_cap_min_systemwide",),
    "cost_operation_fixed": ("cost_om_annual",),
    "cyclic_storage_needs_inter_cluster": ("timestep_cluster",),
}
# In 0.7.0 a one-way link has all its carriers at both ends, so these two have to keep the conditions of 0.7.0.
NEVER_WRITTEN = ("flow_in", "flow_out")
CARRIER_MASK = {
    "description": "Whether a technology stands at a node and takes in or gives out a carrier there.",
    "dims": ["nodes", "techs", "carriers"],
    "where": "active AND (carrier_in OR carrier_out)",
}


def words_of(content: Any) -> set[str]:
    """Return every word in some math."""
    return set(re.findall(r"\w+", str(content)))


def with_newer_names(content: Tree, release: int, *, is_shipped: bool) -> Tree:
    """Return math that was fitted to an older release with the results named as in 0.7.0 again."""
    names = {old: new for new, old in renames_for(release, SHIPPED_NAMES).items() if is_shipped or new != "unmet_sum"}
    result: Tree = plain(renamed_results(map_texts(content, lambda text, _: respell(text, names)), names))
    return result


def _laid_over_each_other(contents: list[Tree]) -> Tree:
    return reduce(lambda lower, upper: merged(lower, upper, quiet=True), contents, {})


def _changed_keys(older: Tree | None, newer: Tree | None) -> Tree:
    """Return the keys that make a component of 0.7.0 what it was. Either is None if it does not exist."""
    if older is None:
        return {"active": False}
    if newer is None:
        return older if older.get("active", True) else {}
    changed = {key: value for key, value in older.items() if newer.get(key) != value}
    return changed if changed.keys() - {*PROSE} else {}


def _has_mixed_link(source: Source) -> bool:
    inputs = source.inputs
    if "carriers" not in (matrix := where_true(inputs.tables["definition_matrix"])).dims:
        return False
    techs = matrix.project(("techs", "carriers")).codes("techs")
    of_links = techs[lookup_by_tech(inputs, "base_tech")[techs] == "transmission"]
    return len(set(of_links)) < len(of_links)


def _is_needed(name: str, release: int, given: set[str], named: set[str]) -> bool:
    if name in NEVER_WRITTEN:
        return False
    if release <= DEV4 and name in ("cost", "cost_operation_fixed"):  # its investment cost has the upkeep in it
        return True
    if name in ("link_flow_cap", "symmetric_transmission") and named & {"link_flow_cap", "symmetric_transmission"}:
        return True
    return name not in NEEDED_FOR or name in named or bool(given.intersection(NEEDED_FOR[name]))


def _declarations(older: Tree, newer: Tree, used: set[str], is_resampled: bool) -> Tree:
    """Return the dimensions and inputs that the model uses, as far as 0.7.0 does not declare them alike."""
    found: Tree = {}
    for section in ("dimensions", *INPUT_SECTIONS):
        for name, entry in entries(older, section).items():
            known = entries(newer, section).get(name)
            if known is not None and not is_resampled:
                entry = {key: value for key, value in entry.items() if key != "resample_method"}
            if name in used and name != "definition_matrix" and (changed := _changed_keys(entry, known)):
                found.setdefault(section, {})[name] = changed
    return found


def release_math(source: Source, release: int, shipped: Collection[str], own: list[Tree]) -> Tree:
    """Return what has to be laid over the `shipped` math of 0.7.0 for an older model, whose `own` math follows."""
    contents = [source.library[name].content for name in shipped]
    older = with_newer_names(_laid_over_each_other(contents), release, is_shipped=True)
    newer = plain(_laid_over_each_other([shipped_layer(f"calliope/{name}").content for name in shipped]))
    named = words_of(own)
    given = {*source.inputs.tables, *source.inputs.labels} | ({MIXED_LINK} if _has_mixed_link(source) else set())
    changes: Tree = {}
    for section in SOLVED_SECTIONS:
        before, after = entries(older, section), entries(newer, section)
        for name in before | after:
            changed = _changed_keys(before.get(name), after.get(name))
            if changed and _is_needed(name, release, given, named):
                changes.setdefault(section, {})[name] = changed
    is_resampled = any(source.config["init"]["resample"].values())
    content = _declarations(older, newer, given | named | words_of(changes) | {"bigM"}, is_resampled) | changes
    # Older releases made these results outside the math, so the user's math or data may have taken their names.
    if taken := entries(newer, "postprocessed").keys() & (given | named) - entries(older, "postprocessed").keys():
        content["postprocessed"] = {name: {"active": False} for name in sorted(taken)}
    if own:
        content |= {"settings": branch(older, "settings"), "sets": {"definition_matrix": CARRIER_MASK}}
        if "reduce_carrier_dim" in named & branch(older, "functions").keys():
            content["functions"] = {"reduce_carrier_dim": older["functions"]["reduce_carrier_dim"]}
    return content
