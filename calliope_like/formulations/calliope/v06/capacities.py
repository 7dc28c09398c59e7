"""Rewrites the capacity limits of a plant: as bounds when planning, and as given capacities in operate mode."""

from collections.abc import Collection
from math import inf, isfinite

from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Plant
from calliope_like.formulations.calliope.v06.timeline import is_finite_resource
from calliope_like.formulations.calliope.v06.values import Values

# What Calliope 0.7 calls each capacity.
CAPACITIES = {
    "energy_cap": "flow_cap",
    "storage_cap": "storage_cap",
    "resource_cap": "source_cap",
    "resource_area": "area_use",
    "units": "purchased_units",
}


def has_store(plant: Plant) -> bool:
    """Return whether a plant can store energy."""
    return plant.parent == "storage" or (plant.parent == "supply_plus" and plant.has_key_with("storage_"))


def has_units(plant: Plant) -> bool:
    """Return whether a plant is built and run in whole units."""
    return plant.has_key_with("units_")


def has_source(plant: Plant) -> bool:
    """Return whether a plant's draw on its resource counts. That of a `supply_plus` without a limit does not."""
    return plant.parent != "supply_plus" or is_finite_resource(plant.constraints.get("resource"))


def rated_carrier(plant: Plant) -> str | None:
    """Return the carrier whose `flow_cap` is the capacity of a converter. Other technologies have only one."""
    if plant.parent not in words.CONVERTERS or "out" not in plant.ratios:
        return None
    primary = str(plant.essentials.get("primary_carrier_out"))
    return primary if primary in plant.ratios["out"] else next(iter(plant.ratios["out"]))


def bounds(plant: Plant, name: str, notes: Notes) -> tuple[float | None, float | None]:
    """Return the least and the most of a capacity. An `_equals` key is both."""
    least, most, equals = (plant.constraints.get(f"{name}_{sense}") for sense in words.SENSES)
    if equals is None:
        return least, most
    if not isfinite(equals):
        notes.add(f"`{name}_equals` must be finite. For no limit, leave it out.", plant.place_of(f"{name}_equals"))
    return equals, equals


def _put_bounds(plant: Plant, name: str, values: Values, notes: Notes, scale: float = 1.0) -> None:
    carrier = rated_carrier(plant) if name == "energy_cap" else None
    for sense, value in zip(("min", "max"), bounds(plant, name, notes), strict=True):
        place = plant.place_of(f"{name}_equals" if f"{name}_equals" in plant.constraints else f"{name}_{sense}")
        if value is not None:
            scaled = value * scale if isfinite(value) else value
            values.put(f"{CAPACITIES[name]}_{sense}", scaled, place, carriers=carrier)


def _put_units(plant: Plant, values: Values, notes: Notes) -> None:
    place = next(plant.place_of(key) for key in plant.written if "units_" in key)
    values.put("cap_method", "integer", place)
    values.put("integer_dispatch", True, place)
    for name in ("energy_cap", "storage_cap") if has_store(plant) else ("energy_cap",):
        key = f"{name}_per_unit"
        if key not in plant.constraints:
            notes.add(f"`{plant.tech}` is built in units, so it needs `{key}`.", place)
        carrier = rated_carrier(plant) if name == "energy_cap" else None
        values.put(f"{CAPACITIES[name]}_per_unit", plant.constraints.get(key), plant.place_of(key), carriers=carrier)


def _put_storage_ratio(plant: Plant, values: Values, notes: Notes) -> None:
    """Limit the ratio of the flow capacity to the storage capacity. A ratio of 0 sets nothing."""
    keys = [*(f"energy_cap_per_storage_cap_{sense}" for sense in words.SENSES), "charge_rate"]
    for key in keys:
        if plant.constraints.get(key) == 0 and not key.endswith("_min"):
            notes.surprise(f"`{key}: 0` sets no limit, as in Calliope 0.6.", plant.place_of(key))
    least, most, equals, rate = (plant.constraints.get(key) or None for key in keys)
    if equals:
        least = most = equals
    if rate:
        most = min(most or inf, rate)
    place = next((plant.place_of(key) for key in keys if key in plant.constraints), None)
    values.put("flow_cap_per_storage_cap_min", least, place)
    values.put("flow_cap_per_storage_cap_max", most, place)


def _put_area(plant: Plant, values: Values, notes: Notes) -> None:
    given = plant.constraints
    if not (plant.has_key_with("resource_area") or plant.has_cost("resource_area") or is_per_area(plant)):
        return
    ratio = given.get("resource_area_per_energy_cap")
    values.put("area_use_per_flow_cap", ratio, plant.place_of("resource_area_per_energy_cap"))
    if ratio is None and given.get("energy_cap_max") == 0:
        values.put("area_use_max", 0.0, plant.place_of("energy_cap_max"))
        return
    _put_bounds(plant, "resource_area", values, notes)
    least, most = bounds(plant, "resource_area", notes)
    if ratio is None and least is None and most in (None, inf) and not is_per_area(plant):
        values.put("area_use_min", 0.0, plant.place)  # without any input about it, there would be no area


def is_per_area(plant: Plant) -> bool:
    """Return whether a plant's resource is given for each unit of area."""
    return plant.constraints.get("resource_unit") == "energy_per_area"


def _put_source_cap(plant: Plant, values: Values, notes: Notes) -> None:
    given = plant.constraints
    keys = [key for key in (f"resource_cap_{sense}" for sense in words.SENSES) if key in given]
    if any(given[key] for key in keys):
        _put_bounds(plant, "resource_cap", values, notes)
    elif limits := [key for key in keys if not key.endswith("_min")]:
        notes.surprise(f"`{limits[0]}: 0` sets no limit, as in Calliope 0.6.", plant.place_of(limits[0]))
    if given.get(key := "resource_cap_equals_energy_cap"):
        values.put("source_cap_equals_flow_cap", True, plant.place_of(key))


def systemwide_bounds(plant: Plant, name: str, notes: Notes) -> tuple[float | None, float | None]:
    """Return the least and the most of `energy_cap` or `units` over all of a technology's places."""
    keys = f"{name}_max_systemwide", f"{name}_equals_systemwide"
    most, equals = (plant.constraints.get(key) for key in keys)
    if not most and not equals:
        for key in set(keys) & plant.constraints.keys():
            notes.surprise(f"`{key}: 0` sets no limit, as in Calliope 0.6.", plant.place_of(key))
        return None, None
    return (None, most) if equals is None else (equals, equals)


def _put_systemwide(plant: Plant, values: Values, notes: Notes) -> None:
    is_integer = has_units(plant) or plant.has_cost("purchase")
    for name in ("energy_cap", "units"):
        carrier = rated_carrier(plant) if name == "energy_cap" else None
        for sense, value in zip(("min", "max"), systemwide_bounds(plant, name, notes), strict=True):
            if name == "energy_cap" or is_integer or not plant.nodes:
                place = plant.place_of(f"{name}_{'equals' if sense == 'min' else 'max'}_systemwide")
                values.put(f"{CAPACITIES[name]}_{sense}_systemwide", value, place, carriers=carrier)


def put_limits(plant: Plant, values: Values, notes: Notes) -> None:
    """Add the limits within which a plant's capacities are chosen."""
    given = plant.constraints
    if has_units(plant):
        _put_units(plant, values, notes)
        _put_bounds(plant, "units", values, notes)
        for key in (f"{name}_{sense}" for name in ("energy_cap", "storage_cap") for sense in words.SENSES):
            if given.get(key) not in (None, inf):
                notes.surprise(f"`{key}` has no effect on a technology that is built in units.", plant.place_of(key))
    else:
        _put_bounds(plant, "energy_cap", values, notes, given.get("energy_cap_scale", 1.0))
        if has_store(plant):
            _put_bounds(plant, "storage_cap", values, notes)
        if plant.has_cost("purchase"):
            values.put("cap_method", "integer", plant.place)
            values.put("purchased_units_max", 1.0, plant.place)
    if has_store(plant):
        _put_storage_ratio(plant, values, notes)
    if plant.parent == "supply_plus" and has_source(plant):
        _put_source_cap(plant, values, notes)
    if plant.parent != "transmission":  # each link is a technology of its own, so their total is a group's
        _put_systemwide(plant, values, notes)
    if plant.parent != "demand":
        _put_area(plant, values, notes)


def put_installed(plant: Plant, fixed: Collection[str], values: Values, notes: Notes) -> None:
    """Add the capacities that a plant has in operate mode. `fixed` are those that any plant gives an `_equals`."""
    given = plant.constraints
    installed = {}
    for name in CAPACITIES:
        installed[name] = given.get(f"{name}_equals" if name in fixed else f"{name}_max")
        if installed[name] is None and given.get(f"{name}_max") not in (None, inf):
            cause = (
                f"in operate mode, no `{name}_max` counts once any technology has `{name}_equals`, so this is no limit."
            )
            notes.surprise(cause, plant.place_of(f"{name}_max"))
    if given.get("energy_cap_scale", 1) != 1:
        notes.surprise("`energy_cap_scale` has no effect in operate mode.", plant.place_of("energy_cap_scale"))
    if given.get("force_resource") and is_finite_resource(given.get("resource")):
        installed["resource_cap"] = None  # a forced resource has to get through
        if not has_store(plant) and given.get("resource_unit") != "energy_per_cap":
            installed["energy_cap"] = None
    if has_units(plant):
        _put_units(plant, values, notes)
        if installed["units"] is not None:
            installed["energy_cap"] = installed["units"] * given.get("energy_cap_per_unit", 0.0)
            if installed["storage_cap"] is None and "storage_cap_per_unit" in given:
                installed["storage_cap"] = installed["units"] * given["storage_cap_per_unit"]
    if not has_source(plant):
        installed["resource_cap"] = None
    needed = {"storage_cap": has_store(plant), "resource_area": is_per_area(plant)}
    needed["energy_cap"] = bool(given.get("energy_cap_min_use")) and not has_units(plant)
    for name, value in installed.items():
        if needed.get(name) and value in (None, inf):
            notes.add(
                f"in operate mode, {plant} needs a finite `{name}_{'equals' if name in fixed else 'max'}`.", plant.place
            )
        place = plant.place_of(f"{name}_equals" if name in fixed else f"{name}_max")
        values.put(CAPACITIES[name], value, place, carriers=rated_carrier(plant) if name == "energy_cap" else None)
