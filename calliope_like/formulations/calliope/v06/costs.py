"""Rewrites the costs of a plant."""

from math import inf
from typing import Any

from calliope_like.errors import place_of
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.capacities import bounds, has_source, has_store, has_units, rated_carrier
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Plant
from calliope_like.formulations.calliope.v06.timeline import Timeline, is_finite_resource
from calliope_like.formulations.calliope.v06.values import Values
from calliope_like.readers.definition import Tree

CAPACITY_PRICES = {
    "energy_cap": "cost_flow_cap",
    "energy_cap_per_distance": "cost_flow_cap_per_distance",
    "storage_cap": "cost_storage_cap",
    "resource_cap": "cost_source_cap",
    "resource_area": "cost_area_use",
}
PURCHASE_PRICES = {"purchase": "cost_purchase", "purchase_per_distance": "cost_purchase_per_distance"}
UPKEEP_SHARE = "om_annual_investment_fraction"


def _primary_carrier(plant: Plant, direction: str, notes: Notes) -> str | None:
    """Return the one carrier on which a technology with several pays `om_con` or `om_prod`."""
    carriers, key = plant.carriers(direction), f"primary_carrier_{direction}"
    if len(carriers) < 2:
        return None
    if (primary := str(plant.essentials.get(key))) not in carriers:
        place = place_of(plant.essentials, key) or place_of(plant.essentials, f"carrier_{direction}")
        notes.add(f"`{plant.tech}` needs `essentials.{key}`, which is one of {', '.join(carriers)}.", place)
    return primary


def _steps_without_fuel_cost(plant: Plant, timeline: Timeline) -> Any:
    """Tell where a supply draws on its resource for free, or None. Calliope 0.6 works the fuel out from the output."""
    given = plant.constraints
    can_stop = is_finite_resource(given.get("resource")) and not given.get("force_resource")
    return None if plant.parent != "supply" or can_stop else timeline.zeros(given.get("energy_eff"))


def put_running_costs(plant: Plant, timeline: Timeline, values: Values, notes: Notes) -> None:
    """Add the costs of a plant's flows."""
    primary_in, primary_out = (_primary_carrier(plant, direction, notes) for direction in ("in", "out"))
    idle = _steps_without_fuel_cost(plant, timeline)
    for name, costs in plant.costs.items():
        values.put("cost_flow_out", costs.get("om_prod"), place_of(costs, "om_prod"), costs=name, carriers=primary_out)
        values.put("cost_export", costs.get("export"), place_of(costs, "export"), costs=name)
        price, place = costs.get("om_con"), place_of(costs, "om_con")
        if price is not None and idle is not None:
            price = price * (1 - idle)
        if plant.parent not in words.SUPPLIES:
            values.put("cost_flow_in", price, place, costs=name, carriers=primary_in)
        elif has_source(plant):
            values.put("cost_source_use", price, place, costs=name)


def _put_depreciation(plant: Plant, name: str, costs: Tree, values: Values, notes: Notes) -> float:
    """Add what spreads the investments of one cost class over the years, and return the share for each year."""
    life, interest = plant.constraints.get("lifetime"), costs.get("interest_rate")
    place = place_of(costs, "interest_rate")
    if interest is not None and interest >= 0:
        values.put("cost_interest_rate", interest, place, costs=name)
    if "depreciation_rate" in costs:
        cause = "`depreciation_rate` has no effect: Calliope 0.6 works it out from `lifetime` and `interest_rate`."
        notes.surprise(cause, place_of(costs, "depreciation_rate"))
    priced = [key for key in costs if key in CAPACITY_PRICES or key in PURCHASE_PRICES]
    if not priced:
        return 0.0
    if not life or life < 0 or interest is None or interest <= -1:
        cause = f"`{plant.tech}` has a `{priced[0]}` cost, so it needs a positive `constraints.lifetime`, and"
        notes.add(f"{cause} `costs.{name}.interest_rate`.", place_of(costs, priced[0]))
        return 0.0
    if life == inf:
        notes.surprise("with an infinite `lifetime`, an investment costs nothing.", plant.place_of("lifetime"))
        rate = 0.0
    else:
        rate = float(interest / (1 - (1 + interest) ** -life) if interest else 1 / life)
    if life == inf or interest < 0:
        values.put("cost_depreciation_rate", rate, place, costs=name)
    return rate


def _check_price(plant: Plant, key: str, costs: Tree, notes: Notes) -> None:
    """Refuse a reward for building without end, and note a purchase that nothing is tied to."""
    is_unlimited = bounds(plant, key if key != "purchase" else "energy_cap", notes)[1] in (None, inf)
    if key in CAPACITY_PRICES and not key.endswith("distance") and costs[key] < 0 and is_unlimited:
        notes.add(f"a negative `{key}` cost needs a finite `{key}_max`, which {plant} lacks.", place_of(costs, key))
    has_limited_store = has_store(plant) and bounds(plant, "storage_cap", notes)[1] not in (None, inf)
    if key == "purchase" and costs[key] and is_unlimited and not has_units(plant) and not has_limited_store:
        notes.surprise("`purchase` is never paid without a finite `energy_cap_max`.", place_of(costs, key))


def put_fixed_costs(plant: Plant, values: Values, notes: Notes) -> None:
    """Add the costs of building and keeping a plant."""
    carrier = rated_carrier(plant)
    values.put("lifetime", plant.constraints.get("lifetime"), plant.place_of("lifetime"))
    for name, costs in plant.costs.items():
        rate = _put_depreciation(plant, name, costs, values, notes)
        # In 0.6 the upkeep is a share of the yearly payment for capacity. In 0.7 it is a share of the whole price,
        # and that has the purchase in it. So beside a purchase, the upkeep goes into the prices of capacity.
        share, markup = costs.get(UPKEEP_SHARE), 1.0
        if share and PURCHASE_PRICES.keys() & costs.keys():
            markup += share
        elif share:
            values.put(f"cost_{UPKEEP_SHARE}", share * rate, place_of(costs, UPKEEP_SHARE), costs=name)
        for key, price in costs.items():
            place = place_of(costs, key)
            if key in CAPACITY_PRICES and (key != "resource_cap" or has_source(plant)):
                _check_price(plant, key, costs, notes)
                at = carrier if key.startswith("energy_cap") else None
                values.put(CAPACITY_PRICES[key], price * markup, place, costs=name, carriers=at)
            elif key in PURCHASE_PRICES:
                _check_price(plant, key, costs, notes)
                values.put("cost_purchase", costs.get("purchase", 0.0), place, costs=name)
                values.put(PURCHASE_PRICES[key], price, place, costs=name)
            elif key == "om_annual":
                values.put("cost_om_annual", price, place, costs=name, carriers=carrier)
