"""Applies `add_dimensions`, with which one layer gives a further dimension to the components of all layers.

`layering` calls this once the layers are merged, so their order makes no difference.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from calliope_like.errors import Faults, Place, nearest, place_of
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Component, Layer
from calliope_like.language.references import expressions_in, words_in

KEY = "add_dimensions"
ALWAYS_INDEXED = ("variables", "global_expressions", "constraints", "piecewise_constraints", "postprocessed")


@dataclass(frozen=True, slots=True)
class AddedDimension:
    """One entry of `add_dimensions`, with the `exceptions` of all layers together."""

    name: str
    exceptions: frozenset[str]
    weights: str  # an expression

    def applies_to(self, component: Component) -> bool:
        """Return whether a component is to get the dimension. One that uses it in an expression was written for it."""
        if component.name in self.exceptions:
            return False
        return component.section == "variables" or self.name not in words_in(*expressions_in(component))


def read_added_dimensions(layers: Iterable[Layer], merged: Mapping[str, Any], faults: Faults) -> list[AddedDimension]:
    """Return the dimensions that the layers add, and note any name in a user's layer that the math does not have."""
    if not merged.get(KEY):
        return []
    dimensions = merged.get("dimensions") or {}
    names = {name for section in (*SECTIONS, *SIDE_SECTIONS) for name in merged.get(section) or ()}
    exceptions: dict[str, set[str]] = {dim: set() for dim in merged[KEY]}
    for layer in layers:
        for dim, entry in (layer.content.get(KEY) or {}).items():
            listed = (entry or {}).get("except") or ()
            exceptions[dim].update(listed)
            if layer.shipped:  # it may name components of layers that this model does not use
                continue
            place = place_of(layer.content, KEY, dim) or Place(layer.name)
            if dim not in dimensions:
                hint = nearest(dim, dimensions) or " Declare it under `dimensions`."
                faults.add(f"{KEY}: `{dim}` is not a dimension.{hint}", place)
            for name in listed:
                if name not in names:
                    faults.add(f"{KEY}.{dim}.except: there is no component `{name}`.{nearest(name, names)}", place)
    return [
        AddedDimension(str(dim), frozenset(exceptions[dim]), _weights_of(entry or {}))
        for dim, entry in merged[KEY].items()
    ]


def _weights_of(entry: Mapping[str, Any]) -> str:
    return "1" if entry.get("weights") is None else str(entry["weights"])


def with_added_dimensions(component: Component, added: Iterable[AddedDimension]) -> dict[str, Any]:
    """Return the keys of a component as if it had been written with the dimensions that apply to it."""
    raw = dict(component.raw)
    for dimension in added:
        if not dimension.applies_to(component):
            continue
        if component.section == "objectives":
            raw["equations"] = [_summed(entry, dimension) for entry in raw.get("equations", ()) if entry is not None]
        elif key := _key_of_dimensions(component):
            written = raw.get(key) or []
            dims = [written] if isinstance(written, str) else written
            raw[key] = list(dict.fromkeys([*dims, dimension.name]))
    return raw


def _key_of_dimensions(component: Component) -> str | None:
    """Return the key that lists a component's dimensions, or None if it takes them from its data or its condition."""
    if component.section in ALWAYS_INDEXED:
        return "foreach"
    if component.section == "report":
        return "by" if "by" in component.raw else None
    if component.dims is None:
        return None
    if component.section == "checks":
        return "foreach"
    return "dims" if component.is_derived else None


def _summed(equation: Mapping[str, Any], dimension: AddedDimension) -> dict[str, Any]:
    """Return an equation of an objective as its weighted sum over the dimension."""
    weights = dimension.weights if dimension.weights.isidentifier() else f"({dimension.weights})"
    total = f"sum({weights} * ({str(equation['expression']).strip()}), over={dimension.name})"
    return {**equation, "expression": total}
