"""Merges layers of math, key by key, into a `Math`. Called by the readers, and when a built model is changed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import isnan, nan
from typing import Any

from calliope_like.errors import Faults, Key, Place, nearest, place_of
from calliope_like.language.added_dimensions import read_added_dimensions, with_added_dimensions
from calliope_like.language.math import (
    INPUT_SECTIONS,
    SECTIONS,
    SIDE_SECTIONS,
    Component,
    Equation,
    Layer,
    Math,
    text_at,
)
from calliope_like.language.schema import validate

USUAL_DTYPES = {"dimensions": "string", "lookups": "string", "sets": "bool"}
REQUIRED = {
    "global_expressions": ("equations",),
    "constraints": ("equations",),
    "postprocessed": ("equations",),
    "objectives": ("equations", "sense"),
    "piecewise_constraints": ("x_expression", "y_expression", "x_values", "y_values"),
    "checks": ("where", "message"),
    "functions": ("expression",),
}


def merge_trees(lower: Any, upper: Any) -> Any:
    """Return nested mappings merged key by key, `upper` over `lower`. An empty value leaves a mapping as it is."""
    if not isinstance(lower, dict) or not isinstance(upper, dict | None):
        return upper
    upper = upper or {}
    later_keys = {key: key for key in upper}  # equal text, but the later key knows the later place
    merged = {}
    for key, value in lower.items():
        if key in upper:
            merged[later_keys[key]] = merge_trees(value, upper[key])
        else:
            merged[key] = value
    return merged | {key: value for key, value in upper.items() if key not in lower}


def _renamed(content: dict[str, Any]) -> dict[str, Any]:
    """Apply a layer's `rename` to every whole word in it, so that two variants can import the same files."""
    if not (names := content.get("rename")):
        return content
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, names))})\b")

    def changed(tree: Any) -> Any:
        if isinstance(tree, dict):
            return {Key.at(changed(key), getattr(key, "place", None)): changed(value) for key, value in tree.items()}
        if isinstance(tree, list):
            return list(map(changed, tree))
        return pattern.sub(lambda match: names[match[0]], tree) if isinstance(tree, str) else tree

    return {section: changed(entries) for section, entries in content.items() if section != "rename"}


def _equations(entries: Iterable[Any] | None) -> tuple[Equation, ...]:
    written = (entry for entry in entries or () if entry is not None)
    return tuple(Equation(text_at(entry, "expression"), text_at(entry, "where")) for entry in written)


def _dims(section: str, raw: Mapping[str, Any]) -> tuple[str, ...] | None:
    """Return `dims` or `foreach`. An input or a check that states none gets them from its data or its condition."""
    dims = raw.get("dims" if section in INPUT_SECTIONS else "foreach")
    if dims is None:
        return None if section in (*INPUT_SECTIONS, "checks") else ()
    return (dims,) if isinstance(dims, str) else tuple(map(str, dims))


def _default(written: Any, dtype: str) -> Any:
    """Return a default in the type of its component. Text for a number stays text, for `_check` to refuse."""
    is_missing = written is None or (isinstance(written, float) and isnan(written))
    if dtype == "float" and not isinstance(written, str):
        return nan if is_missing else float(written)
    if dtype == "bool":
        return not is_missing and bool(written)
    return None if is_missing else str(written)


def _component(section: str, name: str, raw: dict[str, Any], places: list[Place], shipped: bool) -> Component:
    raw = {key: value for key, value in raw.items() if value is not None}
    dtype = raw.get("dtype", USUAL_DTYPES.get(section, "float"))
    return Component(
        name=str(name),
        section=section,
        raw=raw,
        places=tuple(places),
        shipped=shipped,
        active=raw.get("active", True),
        dims=_dims(section, raw),
        dtype=dtype,
        default=_default(raw.get("default"), dtype),
        where=text_at(raw, "where"),
        equations=_equations(raw.get("equations")),
        sub_expressions={key: _equations(entries) for key, entries in raw.get("sub_expressions", {}).items()},
        slices={key: _equations(entries) for key, entries in raw.get("slices", {}).items()},
    )


def _inherit_from_roots(dimensions: dict[str, Any], faults: Faults) -> dict[str, Any]:
    """Give each dimension that shares labels the type and order of the one it shares them with."""
    result = {}
    for name, raw in dimensions.items():
        raw = raw or {}
        result[name] = raw
        root = raw.get("labels_of")
        if root is None:
            continue
        place = place_of(raw, "labels_of")
        shared = dimensions.get(root) or {}
        if root not in dimensions:
            faults.add(f"dimensions.{name}: `{root}` is not a dimension.{nearest(root, dimensions)}", place)
        elif shared.get("labels_of") is not None:
            faults.add(f"dimensions.{name}: `{root}` has no labels of its own; name `{shared['labels_of']}`.", place)
        result[name] = raw | {key: shared.get(key) for key in ("dtype", "ordered")}
    return result


def _check(component: Component, faults: Faults) -> None:
    """Note what the schema cannot see in one layer alone: keys that are lacking or that contradict each other."""

    def fault(cause: str) -> None:
        faults.add(f"{component.path}: {cause}", component.place)

    if lacking := [key for key in REQUIRED.get(component.section, ()) if component.raw.get(key) in (None, [])]:
        fault(f"it needs `{'` and `'.join(lacking)}`. If it is meant to change an earlier component, check its name.")
    if component.is_derived and component.section != "sets" and not component.equations:
        fault("it has a `where` but no `equations`.")
    if component.dims and len(set(component.dims)) < len(component.dims):
        fault("a dimension is listed twice. Declare a second one with `labels_of`.")
    if component.dtype == "float" and isinstance(component.default, str):
        fault(f"its default, `{component.default}`, is not a number.")
    for name in sorted(component.sub_expressions.keys() & component.slices.keys()):
        fault(f"`{name}` is both a sub-expression and a slice.")
    for name in sorted(set(component.choices) - set(component.arguments)):
        fault(f"`{name}` has choices but is not one of its arguments.")


def merge_layers(layers: Iterable[Layer], *, validated: bool = False) -> Math:
    """Validate the users' layers, unless they are `validated` already, and merge all of them, later over earlier."""
    layers = tuple(layers)
    faults = Faults()
    for layer in layers:
        if not layer.shipped and not validated:
            with faults.caught():
                validate(layer.content, "math", layer.name)
    faults.raise_any()

    merged: dict[str, Any] = {}
    places: dict[tuple[str, str], list[Place]] = {}
    touched_by_user = set()
    renamed = [replace(layer, content=_renamed(layer.content)) for layer in layers]
    for layer in renamed:
        content = layer.content
        merged = merge_trees(merged, content)
        for section in (*SECTIONS, *SIDE_SECTIONS):
            for name in content.get(section) or ():
                places.setdefault((section, name), []).append(getattr(name, "place", None) or Place(layer.name))
                if not layer.shipped:
                    touched_by_user.add((section, name))

    added = read_added_dimensions(renamed, merged, faults)
    components: dict[str, Component] = {}
    inactive: dict[str, Component] = {}
    sides: dict[str, dict[str, Component]] = {section: {} for section in SIDE_SECTIONS}
    for section in (*SECTIONS, *SIDE_SECTIONS):
        entries = merged.get(section) or {}
        if section == "dimensions":
            entries = _inherit_from_roots(entries, faults)
        for name, raw in entries.items():
            shipped = (section, name) not in touched_by_user
            component = _component(section, name, raw or {}, places[section, name], shipped)
            if added:
                raw = with_added_dimensions(component, added)
                component = _component(section, name, raw, places[section, name], shipped)
            if component.active:
                _check(component, faults)
                _add_under_free_name(component, sides.get(section, components), faults)
            elif section in SECTIONS:
                inactive[component.name] = component
    faults.raise_any()
    settings = merged.get("settings") or {}
    return Math(layers, merged, components, inactive, sides["checks"], sides["functions"], sides["report"], settings)


def _add_under_free_name(component: Component, namespace: dict[str, Component], faults: Faults) -> None:
    first = namespace.setdefault(component.name, component)
    if first is not component:
        cause = f"the name is taken by {first.path} ({first.place}). Rename one, or set `active: false` on it."
        faults.add(f"{component.path}: {cause}", component.place)
