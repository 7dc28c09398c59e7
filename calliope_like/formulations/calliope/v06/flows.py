"""Rewrites what a plant is and how it runs: its carriers, efficiencies, resource, storage and export."""

from typing import Any

import numpy as np

from calliope_like.errors import nearest, place_of
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.capacities import (
    has_source,
    has_store,
    has_units,
    is_per_area,
    rated_carrier,
)
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Plant
from calliope_like.formulations.calliope.v06.timeline import Timeline, is_finite_resource
from calliope_like.formulations.calliope.v06.values import Values

# Keys that only get another name.
RENAMED = {"energy_eff_per_distance": "flow_out_eff_per_distance", "one_way": "one_way"}
STORAGE_KEYS = ("storage_initial", "storage_loss", "storage_discharge_depth")


def _one_or_list(carriers: list[str]) -> Any:
    return carriers[0] if len(carriers) == 1 else carriers


def _put_essentials(plant: Plant, values: Values) -> None:
    essentials = plant.essentials
    for key in ("name", "color"):
        if essentials.get(key) is not None:
            values.put(key, str(essentials[key]), place_of(essentials, key))
    values.put("base_tech", plant.parent.removesuffix("_plus"), place_of(essentials, "parent"))
    for direction, switch in (("in", "energy_con"), ("out", "energy_prod")):
        if (carriers := plant.carriers(direction)) and plant.constraints.get(switch) is not False:
            place = place_of(essentials, f"carrier_{direction}") or place_of(essentials, "carrier")
            values.put(f"carrier_{direction}", _one_or_list(carriers), place)


def _put_efficiencies(plant: Plant, timeline: Timeline, values: Values, notes: Notes) -> None:
    """Add the efficiencies. Calliope 0.7 divides by that of the outflow, so one that can be 0 goes on the inflow."""
    given = plant.constraints
    efficiency, place = given.get("energy_eff"), plant.place_of("energy_eff")
    if plant.parent == "supply_plus":
        values.put("flow_out_parasitic_eff", given.get("parasitic_eff"), plant.place_of("parasitic_eff"))
        if not has_source(plant):
            return
        values.put("source_eff", given.get("resource_eff"), plant.place_of("resource_eff"))
    can_be_zero = bool(np.any(efficiency == 0))
    if plant.parent == "conversion_plus" or (can_be_zero and plant.parent in ("conversion", "transmission")):
        values.put("flow_in_eff", efficiency, place)
    elif plant.parent == "supply" and can_be_zero and is_finite_resource(given.get("resource")):
        values.put("source_eff", efficiency, place)
    elif plant.parent == "supply" and (zeros := timeline.zeros(efficiency)) is not None:
        notes.surprise("while its `energy_eff` is 0, a supply without a limit runs free of `om_con`.", place)
        values.put("flow_out_eff", efficiency + zeros, place)
    else:
        values.put("flow_out_eff", efficiency, place)
    if plant.parent == "storage":
        values.put("flow_in_eff", efficiency, place)
    for key in ("energy_eff", "parasitic_eff"):
        if plant.parent in words.STORES and timeline.zeros(given.get(key)) is not None:
            cause = f"`{key}` of {plant} is 0 at some time, and Calliope 0.6 then gives it output from nothing."
            notes.add(f"{cause} To stop it, limit its `resource` or its capacity.", plant.place_of(key))


def _note_endless_resource(plant: Plant, notes: Notes) -> None:
    given, place = plant.constraints, plant.place_of("resource")
    if plant.parent == "demand" and "resource" not in plant.written:
        notes.add(f"the demand {plant} needs `constraints.resource`.", plant.place)
    elif given.get("resource") == 0:
        effect = "a demand takes any amount" if plant.parent == "demand" else "a supply has no limit"
        notes.surprise(f"with `resource: 0`, {effect}, as in Calliope 0.6. For none, set `exists: false`.", place)
    if plant.parent == "supply_plus" and (plant.has_cost("om_con") or has_store(plant)):
        cause = (
            f"without a finite `resource`, the supply_plus `{plant.tech}` pays no `om_con` and its storage is not used."
        )
        notes.surprise(cause, place_of(plant.essentials, "parent"))


def _put_resource(plant: Plant, timeline: Timeline, values: Values, notes: Notes) -> None:
    given, is_demand = plant.constraints, plant.parent == "demand"
    side = "sink" if is_demand else "source"
    unit, scale = given.get("resource_unit", "energy"), given.get("resource_scale", 1.0)
    if unit not in words.RESOURCE_UNITS:
        cause = f"`resource_unit` must be one of {', '.join(words.RESOURCE_UNITS)}, but is `{unit}`."
        notes.add(cause + nearest(unit, words.RESOURCE_UNITS), plant.place_of("resource_unit"))
    elif is_demand and is_per_area(plant) and "resource_area_equals" in given:
        scale *= given["resource_area_equals"]  # as `area_use`, it would count against the available area
    elif unit != "energy":
        values.put(f"{side}_unit", words.RESOURCE_UNITS[unit], plant.place_of("resource_unit"))
    if given.get("resource_min_use"):
        notes.surprise("`resource_min_use` has no effect in Calliope 0.6.", plant.place_of("resource_min_use"))
    resource, place = given.get("resource"), plant.place_of("resource")
    if not is_finite_resource(resource):
        _note_endless_resource(plant, notes)
        return
    if is_demand and plant.nodes and (is_positive := timeline.within(resource) > 0).any():
        cause = f"the `resource` of a demand must be negative, but that of {plant} is above 0"
        notes.add(f"{cause} at {timeline.times[is_positive][0]}.", place)
    limit = "equals" if given.get("force_resource", is_demand) else "max"
    values.put(f"{side}_use_{limit}", resource * (-scale if is_demand else scale) + 0.0, place)  # + 0 turns -0 into 0


def _put_storage(plant: Plant, values: Values, notes: Notes) -> None:
    if plant.parent == "supply_plus":
        values.put("include_storage", True, next(plant.place_of(key) for key in plant.written if "storage_" in key))
    for key in STORAGE_KEYS:
        if key == "storage_initial" or plant.constraints.get(key) != 0:  # an initial level of 0 is a condition
            values.put(key, plant.constraints.get(key), plant.place_of(key))
    if not 0 <= plant.constraints.get("storage_initial", 0) <= 1:
        cause = "`storage_initial` is a share of the storage capacity, so it must lie between 0 and 1."
        notes.add(cause, plant.place_of("storage_initial"))


def _put_output_limits(plant: Plant, values: Values) -> None:
    """Add the minimum load and the ramping limit, which hold for outputs only."""
    given, rated = plant.constraints, rated_carrier(plant)
    least, place = given.get("energy_cap_min_use") or None, plant.place_of("energy_cap_min_use")
    if len(plant.carriers("out")) > 1:
        values.put("rated_carrier", rated, plant.place)
    if len(first_tier := plant.ratios.get("out", {})) > 1:
        for carrier in first_tier:
            values.put("shares_flow_cap", 1.0, plant.place, carriers=carrier)
        values.put("shared_flow_out_min_relative", least, place)
    else:
        values.put("flow_out_min_relative", least, place, carriers=rated)
    for output in plant.carriers("out") if rated else [None]:
        values.put("flow_ramping", given.get("energy_ramping"), plant.place_of("energy_ramping"), carriers=output)


def _put_export(plant: Plant, values: Values, notes: Notes) -> None:
    carrier, place = plant.constraints.get("export_carrier"), plant.place_of("export_carrier")
    if carrier is None:
        return
    if carrier not in plant.carriers("out"):
        notes.add(f"`{plant.tech}` cannot export `{carrier}`, since it does not give that out.", place)
    values.put("carrier_export", carrier, place)
    name = "export_max_per_unit" if has_units(plant) else "export_max"
    values.put(name, plant.constraints.get("export_cap"), plant.place_of("export_cap"))


def put_flows(plant: Plant, timeline: Timeline, values: Values, notes: Notes) -> None:
    """Add all inputs of a plant that are neither about its capacities nor costs."""
    _put_essentials(plant, values)
    _put_efficiencies(plant, timeline, values, notes)
    for key, name in RENAMED.items():
        values.put(name, plant.constraints.get(key), plant.place_of(key))
    if plant.parent in words.SUPPLIES | words.DEMANDS:
        _put_resource(plant, timeline, values, notes)
    if has_store(plant):
        _put_storage(plant, values, notes)
    if plant.parent == "conversion_plus":
        for tier, ratios in plant.ratios.items():
            for carrier, ratio in ratios.items():
                values.put(f"carrier_ratio_{tier}", ratio, plant.place_of("carrier_ratios"), carriers=carrier)
    _put_output_limits(plant, values)
    _put_export(plant, values, notes)
    if (key := "force_asynchronous_prod_con") in plant.written:
        values.put("force_async_flow", True, plant.place_of(key))
        if not plant.constraints.get(key):
            notes.surprise(f"`{key}` is on wherever it is written, even as false.", plant.place_of(key))
