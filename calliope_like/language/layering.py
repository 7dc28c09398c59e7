"""Merges layers of math, key by key, into a `Math`. Called by the readers, and when a built model is changed."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from calliope_like.errors import Faults, Key, Place, nearest, place_of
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

REQUIRED = {
    "global_expressions": ("equations",),
    "constraints": ("equations",),
    "postprocessed": ("equations",),
    "objectives": ("equations", "sense"),
    "piecewise_constraints": ("x_expression", "y_expression", "x_values", "y_values"),
    "checks": ("where", "message"),
    "functions": ("expression",),
}


def _merged(lower: Any, upper: Any) -> Any:
    if not isinstance(lower, dict) or not isinstance(upper, dict | None):
        return upper
    upper = upper or {}
    latest = {key: key for key in upper}  # equal text, but the later key knows the later place
    kept = {latest.get(key, key): _merged(value, upper[key]) if key in upper else value for key, value in lower.items()}
    return kept | {key: value for key, value in upper.items() if key not in lower}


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


def _equations(raw: Mapping[str, Any], *path: str) -> tuple[Equation, ...]:
    entries = raw.get(path[0]) if len(path) == 1 else raw[path[0]][path[1]]
    return tuple(
        Equation(text_at(entry, "expression"), text_at(entry, "where")) for entry in entries or () if entry is not None
    )


def _component(section: str, name: str, raw: dict[str, Any], places: list[Place], shipped: bool) -> Component:
    raw = {key: value for key, value in raw.items() if value is not None}
    dims = raw.get("dims") if section in INPUT_SECTIONS else raw.get("foreach", None if section == "checks" else ())
    usual = {"dimensions": "string", "lookups": "string", "sets": "bool"}.get(section, "float")
    dtype, default = raw.get("dtype", usual), raw.get("default")
    if dtype == "float" and not isinstance(default, str):
        default = float("nan" if default is None else default)
    elif dtype == "bool":
        default = bool(default) and default == default
    elif default is not None:
        default = str(default) if default == default else None
    return Component(
        name=str(name),
        section=section,
        raw=raw,
        places=tuple(places),
        shipped=shipped,
        active=raw.get("active", True),
        dims=None if dims is None else tuple(map(str, [dims] if isinstance(dims, str) else dims)),
        dtype=dtype,
        default=default,
        where=text_at(raw, "where"),
        equations=_equations(raw, "equations"),
        sub_expressions={key: _equations(raw, "sub_expressions", key) for key in raw.get("sub_expressions", ())},
        slices={key: _equations(raw, "slices", key) for key in raw.get("slices", ())},
    )


def _inherit_from_roots(dimensions: dict[str, Any], faults: Faults) -> dict[str, Any]:
    """Give each dimension that shares labels the type and order of the one it shares them with."""
    result = {}
    for name, raw in dimensions.items():
        result[name] = raw = raw or {}
        if (root := raw.get("labels_of")) is None:
            continue
        place, shared = place_of(raw, "labels_of"), dimensions.get(root) or {}
        if root not in dimensions:
            faults.add(f"dimensions.{name}: `{root}` is not a dimension.{nearest(root, dimensions)}", place)
        elif shared.get("labels_of") is not None:
            faults.add(f"dimensions.{name}: `{root}` has no labels of its own; name `{shared['labels_of']}`.", place)
        result[name] = raw | {key: shared.get(key) for key in ("dtype", "ordered")}
    return result


def _check(component: Component, faults: Faults) -> None:
    def fault(cause: str) -> None:
        faults.add(f"{component.path}: {cause}", component.place)

    if lacking := [key for key in REQUIRED.get(component.section, ()) if component.raw.get(key) in (None, [])]:
        fault(f"it needs `{'` and `'.join(lacking)}`. If it is meant to change an earlier component, check its name.")
    if component.is_derived and component.section == "parameters" and not component.equations:
        fault("it has a `where` but no `equations`.")
    if component.dims and len(set(component.dims)) < len(component.dims):
        fault("a dimension is listed twice. Declare a second one with `labels_of`.")
    if component.dtype == "float" and isinstance(component.default, str):
        fault(f"its default, `{component.default}`, is not a number.")
    for name in sorted(component.sub_expressions.keys() & component.slices.keys()):
        fault(f"`{name}` is both a sub-expression and a slice.")
    for name in sorted(set(component.raw.get("choices", ())) - set(component.raw.get("arguments", ()))):
        fault(f"`{name}` has choices but is not one of its arguments.")


def merge_layers(layers: Iterable[Layer], *, validated: bool = False) -> Math:
    """Validate the users' layers, unless they are `validated` already, and merge all of them, later over earlier."""
    layers, faults = tuple(layers), Faults()
    for layer in layers:
        if not layer.shipped and not validated:
            with faults.caught():
                validate(layer.content, "math", layer.name)
    faults.raise_any()

    merged: dict[str, Any] = {}
    places: dict[tuple[str, str], list[Place]] = {}
    touched = set()
    for layer in layers:
        merged = _merged(merged, content := _renamed(layer.content))
        for section in (*SECTIONS, *SIDE_SECTIONS):
            for name in content.get(section) or ():
                places.setdefault((section, name), []).append(getattr(name, "place", None) or Place(layer.name))
                if not layer.shipped:
                    touched.add((section, name))

    components: dict[str, Component] = {}
    inactive: dict[str, Component] = {}
    sides: dict[str, dict[str, Component]] = {section: {} for section in SIDE_SECTIONS}
    for section in (*SECTIONS, *SIDE_SECTIONS):
        entries = merged.get(section) or {}
        for name, raw in (_inherit_from_roots(entries, faults) if section == "dimensions" else entries).items():
            component = _component(section, name, raw or {}, places[section, name], (section, name) not in touched)
            if not component.active:
                if section in SECTIONS:
                    inactive[component.name] = component
                continue
            _check(component, faults)
            if (first := sides.get(section, components).setdefault(component.name, component)) is not component:
                cause = f"the name is taken by {first.path} ({first.place}). Rename one, or set `active: false` on it."
                faults.add(f"{component.path}: {cause}", component.place)
    faults.raise_any()
    settings = merged.get("settings") or {}
    return Math(layers, merged, components, inactive, sides["checks"], sides["functions"], sides["report"], settings)
