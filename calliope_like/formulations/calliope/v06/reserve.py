"""Rewrites `model.reserve_margin`."""

import numpy as np
import pandas as pd

from calliope_like.errors import Key, nearest, place_of
from calliope_like.formulations.calliope.v06.layout import Tables
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Plant
from calliope_like.formulations.calliope.v06.timeline import Timeline, is_finite_resource
from calliope_like.formulations.calliope.v06.values import Index, block
from calliope_like.readers.definition import Tree, key_place


def _is_fixed(demand: Plant) -> bool:
    """Return whether what a demand takes is known before the solve."""
    given = demand.constraints
    is_absolute = given.get("resource_unit", "energy") == "energy"
    return is_absolute and bool(given.get("force_resource", True)) and is_finite_resource(given.get("resource"))


def _measured_step(carrier: str, demands: list[Plant], timeline: Timeline, notes: Notes) -> int | None:
    """Return the step in which Calliope 0.6 measures the peak demand, or None if that is the true peak anyway.

    It takes the step with the most negative sum of `resource`, before scaling, and however long the step is.
    """
    stated, taken = np.zeros(len(timeline.steps)), np.zeros(len(timeline.steps))
    for demand in demands:
        if is_finite_resource(resource := demand.constraints.get("resource")):
            values = timeline.within(resource)
            series = timeline.reduce(values, summed=not isinstance(resource, float))
            stated += series
            taken -= series * demand.constraints.get("resource_scale", 1.0) / timeline.hours
    step = int(stated.argmin())
    if not all(map(_is_fixed, demands)):
        return step
    if np.isclose(taken[step], taken.max(), rtol=1e-12, atol=0):
        return None
    cause = (
        f"as in Calliope 0.6, the reserve margin of `{carrier}` is measured at {timeline.steps[step]}, where the "
        f"unscaled `resource` peaks. Demand is highest at {timeline.steps[int(taken.argmax())]}."
    )
    notes.surprise(cause, key_place(carrier))
    return step


def reserve_inputs(model: Tree, plants: list[Plant], tables: Tables, notes: Notes) -> Tree:
    """Return the `data_definitions` for the reserve margins of a model, and add the tables that they need."""
    timeline, place = tables.timeline, place_of(model, "reserve_margin")
    given = notes.mapping(model, "reserve_margin")
    active = [plant for plant in plants if plant.is_active]
    margins: dict[Index, float] = {}
    for carrier in given:
        margin = notes.number(given, carrier)
        demands = [plant for plant in active if plant.parent == "demand" and carrier in plant.carriers("in")]
        if not demands:
            hint = nearest(carrier, {name for plant in active for name in plant.carriers("in")} - {carrier})
            notes.surprise(f"the reserve margin has no effect: nothing demands `{carrier}`.{hint}", key_place(carrier))
        elif margin is not None:
            margins[(str(carrier),)] = margin
            if (step := _measured_step(carrier, demands, timeline, notes)) is not None:
                times = pd.DatetimeIndex([timeline.label_in_table(step)], name="timesteps")
                frame = pd.DataFrame({"reserve_timestep": 1.0}, times)
                tables.add(f"reserve_timestep_{carrier}", frame, {"carriers": str(carrier)}, place)
    return {Key.at("reserve_margin", place): block(margins, ("carriers",))} if margins else {}
