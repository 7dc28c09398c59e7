"""Rewrites the definition of a Calliope 0.6 model, its overrides applied, as one of 0.7.0 with math of its own."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.errors import Key, ModelError, located, nearest, place_of
from calliope_like.formulations.calliope.v06 import extra_math, settings
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.capacities import has_store
from calliope_like.formulations.calliope.v06.extra_math import GroupMath
from calliope_like.formulations.calliope.v06.groups import DECISION, GroupWriter, read_groups
from calliope_like.formulations.calliope.v06.layout import Tables
from calliope_like.formulations.calliope.v06.notes import Names, Notes
from calliope_like.formulations.calliope.v06.plants import Plant, exists, read_kinds, read_locations, read_plants
from calliope_like.formulations.calliope.v06.reserve import reserve_inputs
from calliope_like.formulations.calliope.v06.series import SeriesReader, Sheets
from calliope_like.formulations.calliope.v06.technologies import Rewriter
from calliope_like.formulations.calliope.v06.timeline import Timeline, read_timeline
from calliope_like.formulations.calliope.v06.values import Values
from calliope_like.readers.definition import Tree, branch, key_place

# The part of `extra_math.PARTS` that each of these inputs calls for.
PART_BY_INPUT = {
    "link_from": "links",
    "link_is_loop": "loops",
    "carrier_ratio_out": "tiers",
    "shares_flow_cap": "shared_capacity",
    "cap_method": "units",
    "force_async_flow": "units",
    "reserve_margin": "reserve",
    "spores_tracked": "spores",
}
PART_BY_OBJECTIVE = {"max_cost_optimisation": "maximise", "check_feasibility": "feasibility"}
# Sections of Calliope 0.7 that a 0.6 model may be given too, as for math of the user's own.
NEWER_SECTIONS = ("config", "data_definitions", "data_tables")


@dataclass(frozen=True, slots=True)
class Translation:
    """A model in the terms of Calliope 0.7.0."""

    definition: Tree  # with templates, and without the names of any math
    frames: dict[str, pd.DataFrame]  # by the name that `data_tables` has for each
    parts: set[str]  # of `extra_math.PARTS`
    groups: GroupMath
    switches: list[str]  # further math: `storage_inter_cluster`, and of `extra_math.SWITCHES`
    input_names: set[str]
    labels: set[str]  # the carriers and the cost classes


def shared_math(translations: Collection[Translation]) -> Tree:
    """Return the math that some variants of a model need, apart from their `switches`."""
    parts = {part for translation in translations for part in translation.parts}
    used = {name for translation in translations for name in translation.input_names}
    used |= {"rated_flow_cap" for translation in translations if "day_order" in translation.switches}
    return extra_math.join_math(parts, [translation.groups.content for translation in translations], used)


def math_names(translation: Translation, variants: Iterable[Translation], has_shared: bool) -> list[str]:
    """Return the `extra_math` of one of the `variants` of a model."""
    names = ["milp"] if any("units" in variant.parts for variant in variants) else []
    names += [name for name in translation.switches if name not in extra_math.SWITCHES]
    if has_shared:
        names.append(extra_math.NAME)
    return names + [name for name in translation.switches if name in extra_math.SWITCHES]


def _parts_for(plant: Plant, values: Values) -> set[str]:
    """Return the parts of the math that a plant needs for more than having some input."""
    parts = set()
    if plant.parent in words.CONVERTERS and {*plant.carriers("in")} & {*plant.carriers("out")}:
        parts.add("same_carrier")
    if "flow_ramping" in values.cells and len(plant.carriers("out")) > 1:
        parts.add("ramping")
    if isinstance(plant.constraints.get("energy_ramping"), pd.Series):
        parts.add("varying_ramping")
    has_area = "source_unit" in values.cells or any(name.startswith("area_use_m") for name in values.cells)
    if has_area and 0 in values.cells.get("flow_cap_max", {}).values() and plant.constraints.get("energy_cap_max") != 0:
        parts.add("idle_area")
    return parts


def _add_clusters(definition: Tree, plants: list[Plant], tables: Tables, notes: Notes) -> list[str]:
    """Add the table of representative days, and return the math that they need."""
    timeline, run, place = tables.timeline, branch(definition, "run"), place_of(definition, "model", "time")
    clusters = timeline.clusters
    assert clusters is not None
    days = clusters.dates[clusters.representatives[clusters.of_date]].strftime("%Y-%m-%d")
    tables.add(settings.DAYS, pd.DataFrame({settings.DAYS: days}, clusters.dates), {}, place)
    active = [plant for plant in plants if plant.is_active]
    stores = [plant for plant in active if has_store(plant)]
    is_linked = bool(branch(definition, "model", "time", "function_options").get("storage_inter_cluster", True))
    if settings.mode_of(run) == "operate":
        notes.add("operate mode steps through real time, so it cannot be clustered.", place)
    elif stores and settings.is_cyclic(run) and not is_linked:
        notes.add("without `storage_inter_cluster`, clusters need `run.cyclic_storage: false`.", place)
    switches = ["storage_inter_cluster"] if is_linked and stores else []
    order_matters = (stores and not settings.is_cyclic(run)) or any(plant.has_key_with("ramping") for plant in active)
    if order_matters and not timeline.steps.is_monotonic_increasing:
        previous = pd.DataFrame({"previous_timestep": timeline.steps[:-1].astype(str)}, timeline.steps[1:])
        tables.add("previous_timestep", previous, {}, place)
        switches += ["day_order", "day_order_inter_cluster"] if switches else ["day_order"]
    return switches


def _has_cut_horizon(run: Tree, timeline: Timeline, notes: Notes) -> bool:
    """Return whether a window of operate mode, other than the last, has a horizon beyond the end of the data."""
    window, horizon = settings.window_and_horizon(run, notes)
    total = timeline.hours.sum()
    starts = np.arange(window, total, window)
    return bool(((starts + horizon > total) & (starts + window < total)).any())


def _time_switches(definition: Tree, plants: list[Plant], tables: Tables, notes: Notes) -> list[str]:
    """Add the tables that the model's timesteps need, and return the math that they need."""
    timeline, run = tables.timeline, branch(definition, "run")
    if timeline.clusters:
        return _add_clusters(definition, plants, tables, notes)
    switches = []
    if (lengths := timeline.own_lengths()) is not None:
        tables.add("timesteps", lengths, {}, place_of(definition, "model", "time"))
        switches.append("step_lengths")
    if settings.mode_of(run) == "operate" and _has_cut_horizon(run, timeline, notes):
        switches.append("whole_horizons")
    return switches


def _policy_inputs(definition: Tree, plants: list[Plant], rewriter: Rewriter, tables: Tables) -> tuple[Tree, GroupMath]:
    """Return the `data_definitions` of a model, and the math of its groups."""
    notes, run = rewriter.notes, rewriter.run
    is_operating = settings.mode_of(run) == "operate"
    classes = {str(name) for plant in plants for name, costs in plant.costs.items() if costs}
    inputs = settings.run_inputs(run, classes, notes)
    if not is_operating:
        inputs |= reserve_inputs(branch(definition, "model"), plants, tables, notes)
    writer = GroupWriter(plants, rewriter.names, rewriter.tech_name, classes, notes)
    for group in read_groups(definition, plants, rewriter.locations, notes):
        writer.add(group, is_operating=is_operating)
    relaxation = notes.number(notes.mapping(run, "relax_constraint"), f"{DECISION}_main_constraint")
    if relaxation and "demand_share_relaxation" in branch(writer.math.content, "parameters"):
        inputs[Key.at("demand_share_relaxation", place_of(run, "relax_constraint"))] = relaxation
    return inputs | writer.data, writer.math


def _note_unknown_sections(definition: Tree, notes: Notes) -> None:
    for key in definition:
        if key not in (*words.SECTIONS, *NEWER_SECTIONS):
            cause = f"`{key}` is not a section of a Calliope 0.6 model, so it has no effect."
            notes.surprise(cause + nearest(key, words.SECTIONS), key_place(key))


def translate(
    definition: Tree, folder: Path, origin: str, sheets: Sheets, names: Names, notes: Notes, *, keep_inactive: bool
) -> Translation:
    """Return a model in the terms of Calliope 0.7.0, or raise all its faults together. Surprises stay in `notes`.

    With `keep_inactive`, what is switched off or stands nowhere is kept as far as it can be, for overrides to use.
    """
    _note_unknown_sections(definition, notes)
    settings.note_unknown_settings(definition, notes)
    model, run = notes.mapping(definition, "model"), notes.mapping(definition, "run")
    groups, techs = (read_kinds(definition, section, notes) for section in ("tech_groups", "techs"))
    locations = read_locations(definition, notes)
    plants = [plant for plant in read_plants(definition, techs, locations, notes) if plant.is_active or keep_inactive]
    notes.raise_any()
    if not any(plant.is_active for plant in plants):
        cause = "no location has any technology. List them under `locations.<name>.techs`."
        raise ModelError(located(place_of(definition, "locations") or origin, cause))
    names.reserve("node", list(locations))
    names.reserve("tech", [name for name, kind in techs.items() if kind.parent != "transmission"])
    if not keep_inactive:
        locations = {name: location for name, location in locations.items() if exists(location)}
        standing = {plant.tech for plant in plants}
        techs = {name: kind for name, kind in techs.items() if name in standing}

    timeline = read_timeline(model, plants, SeriesReader(sheets, model, folder), origin, notes)
    rewriter, tables = Rewriter(run, locations, timeline, names, notes), Tables(timeline)
    rewritten = rewriter.rewrite(plants)
    plants = [plant for plant, _ in rewritten]
    config = settings.make_config(model, run, timeline, notes)
    inputs, group_math = _policy_inputs(definition, plants, rewriter, tables)
    sections = rewriter.lay_out(rewritten, techs, groups, tables)
    switches = _time_switches(definition, plants, tables, notes)
    notes.raise_any()

    input_names = {*inputs}.union(*(values.cells for _, values in rewritten))
    parts = {part for name, part in PART_BY_INPUT.items() if name in input_names}
    parts |= {part for name, part in PART_BY_OBJECTIVE.items() if name == config["build"].get("objective")}
    parts = parts.union(*(_parts_for(plant, values) for plant, values in rewritten))
    result = {"config": config, "data_definitions": inputs, **sections, "data_tables": tables.entries}
    labels = {label for plant in plants for label in (*plant.carriers("in"), *plant.carriers("out"), *plant.costs)}
    return Translation(result, tables.frames, parts, group_math, switches, input_names, labels)
