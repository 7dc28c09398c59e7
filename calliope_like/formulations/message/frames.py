"""Reads a scenario that is held as data frames, with the columns that `Scenario.set()` and `Scenario.par()` give."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError
from calliope_like.formulations.message.layout import possible_headers, scenario_items
from calliope_like.language.math import Component, Math
from calliope_like.readers.draft import Draft
from calliope_like.tables import TableSet


def read_frames(frames: Mapping[str, pd.DataFrame], math: Math, origin: str) -> TableSet:
    """Return the inputs in `frames`, or raise all their faults together. Items that the math lacks are passed over.

    A set without an index has one column, of its own name. `origin` names the scenario in messages.
    """
    draft = Draft(math)
    faults = Faults()
    for name, component in scenario_items(math).items():
        if name not in frames:
            continue
        with faults.caught():
            if component.section == "dimensions":
                draft.declare(name, frames[name].iloc[:, 0], origin)
            elif len(frames[name]):
                _add_input(draft, component, frames[name], origin)
    faults.raise_any()
    return draft.finish()


def _add_input(draft: Draft, component: Component, frame: pd.DataFrame, origin: str) -> None:
    """Add a set's members or a parameter's rows, if the frame has just the columns that the math expects."""
    is_set = component.section == "sets"
    if is_set == ("value" in frame):
        kinds = "a parameter, but a set" if is_set else "a set, but a parameter"
        raise ModelError(f"{origin}: `{component.name}` is {kinds} in the math.")
    given = [header for header in frame if header not in ("value", "unit")]
    possible = possible_headers(component, draft.math)
    columns = {dim: frame[header] for dim, headers in possible.items() for header in given if header in headers}
    if len(columns) != len(given) or (component.dims is not None and len(columns) != len(component.dims)):
        expected = "dimensions of the math" if component.dims is None else f"[{', '.join(component.dims)}]"
        raise ModelError(f"{origin}: `{component.name}` is over [{', '.join(given)}], but must be over {expected}.")
    values = np.ones(len(frame), bool) if is_set else frame["value"]
    draft.add(component.name, columns, values, origin)
