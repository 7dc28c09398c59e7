"""Writes piecewise constraints out as ordinary variables and constraints, so that any MILP solver can take them.

Each breakpoint that has values gets a weight, and a binary that selects the segment beginning there. The weights add
up to 1, and only the two at the ends of the selected segment may be above 0.
"""

from typing import Any

from calliope_like.errors import Key, ModelError, Place, located
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Component, Layer, Math

POINTS, EARLIER = "breakpoints", "earlier_breakpoints"


def _parts(item: Component) -> dict[str, dict[str, Any]]:
    """Return the math that one piecewise constraint stands for, by section."""
    name = item.name
    dims = list(item.dims or ())
    x, y = item.text("x_values").source, item.text("y_values").source
    weight, segment, previous = (f"{name}__{part}" for part in ("weight", "segment", "previous"))
    before = f"position({EARLIER}) < position({POINTS})"
    at_earlier = f"[{POINTS}={EARLIER}]"
    points = {"foreach": [*dims, POINTS], "where": f"({item.where.source}) AND {x} AND {y}", "default": 0}

    def row(expression: str, foreach: list[str] = dims) -> dict[str, Any]:
        return {"foreach": foreach, "where": weight, "equations": [{"expression": expression}]}

    return {
        "parameters": {
            previous: {
                "dims": [*dims, POINTS],
                "where": weight,
                "equations": [
                    {"expression": f"max(position({EARLIER}), over={EARLIER}, where={weight}{at_earlier} AND {before})"}
                ],
            }
        },
        "variables": {
            weight: {**points, "bounds": {"min": 0, "max": 1}},
            segment: {**points, "bounds": {"min": 0, "max": 1}, "domain": "integer"},
        },
        "constraints": {
            f"{name}__x": row(f"({item.text('x_expression').source}) == sum({weight} * {x}, over={POINTS})"),
            f"{name}__y": row(f"({item.text('y_expression').source}) == sum({weight} * {y}, over={POINTS})"),
            f"{name}__weights": row(f"sum({weight}, over={POINTS}) == 1"),
            f"{name}__one_segment": row(f"sum({segment}, over={POINTS}) == 1"),
            f"{name}__adjacent": row(
                f"{weight} <= {segment} + "
                f"sum({segment}{at_earlier}, over={EARLIER}, where=position({EARLIER}) == ({previous}))",
                [*dims, POINTS],
            ),
        },
        "checks": {
            f"{name}__paired": {
                "foreach": [*dims, POINTS],
                "where": f"({item.where.source}) AND (({x} AND NOT {y}) OR ({y} AND NOT {x}))",
                "message": f"{item.path}: a breakpoint needs both `{x}` and `{y}`, or neither.",
                "show": [x, y],
            },
            f"{name}__ascending": {
                "foreach": [*dims, POINTS],
                "where": f"{weight} AND {weight}{at_earlier} AND {before} AND {x}{at_earlier} > ({x})",
                "message": f"{item.path}: `{x}` must not decrease from one breakpoint to the next.",
                "show": [x],
            },
        },
    }


def _placed(tree: Any, place: Place | None) -> Any:
    """Return nested mappings in which every key was written at `place`."""
    if isinstance(tree, dict):
        return {Key.at(key, place): _placed(value, place) for key, value in tree.items()}
    return [_placed(item, place) for item in tree] if isinstance(tree, list) else tree


def with_piecewise_written_out(math: Math) -> Math:
    """Return the math with the variables, constraints and checks of each piecewise constraint added."""
    layers = []
    for item in math.section("piecewise_constraints").values():
        if POINTS not in math.dimensions or POINTS in (item.dims or ()):
            cause = f"{item.path}: `{POINTS}` must be declared as a dimension, and be left out of `foreach`."
            raise ModelError(located(item.place, cause))
        parts = {"dimensions": {EARLIER: {"labels_of": math.root(POINTS)}}, **_parts(item)}
        layers.append(Layer(item.path, _placed(parts, item.place), shipped=True))
    return merge_layers((*math.layers, *layers), validated=True) if layers else math
