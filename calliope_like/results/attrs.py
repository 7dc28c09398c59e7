"""All of a model but its arrays, as plain data, and the way back. `Model.all_attrs` gives it, and files hold it."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.solved import SHADOW_PRICE
from calliope_like.files.yaml import plain, undotted
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer, Math
from calliope_like.readers.casting import cast_values
from calliope_like.readers.definition import merged
from calliope_like.readers.math_files import formulation_layer, layer_name
from calliope_like.readers.registry import formulation_of
from calliope_like.readers.source import Source
from calliope_like.results.arrays import empty_table
from calliope_like.tables import Table, TableSet


def described(name: str, math: Math, table: Table | None = None) -> dict[str, Any]:
    """Return the attributes of an array: its title, description and unit and, for an input's `table`, its default."""
    component = math.components.get(name)
    if component is None:
        constraint = math.components.get(name.removeprefix(SHADOW_PRICE))
        return {"description": f"Shadow price of the constraint {constraint.name}."} if constraint else {}
    texts = {"title": component.title, "description": component.description, "unit": component.unit}
    attrs: dict[str, Any] = {key: text.strip() for key, text in texts.items() if text}
    if table is not None and component.is_input:
        default = component.default if table.default is None else table.default
        if not pd.isna(default):
            attrs["default"] = float(default) if component.dtype in ("float", "bool") else str(default)
    return attrs


def math_attrs(source: Source) -> dict[str, Any]:
    """Return `Model.math`: `init` has every math file by name, applied or not; `build` has those that apply, merged."""
    formulation = formulation_of(source)
    held = {layer.name: layer for layer in source.math.layers}  # a saved model has the files as they were then
    files = {}
    for name, paths in formulation.math.items():
        layers = [held.get(layer_name(path, formulation)) or formulation_layer(path, formulation) for path in paths]
        files[name] = reduce(merged, (layer.content for layer in layers))
    files |= {name: layer.content for name, layer in source.library.items()}
    return {"init": files, "build": source.math.merged}


def attrs_of(source: Source) -> dict[str, Any]:
    """Return what `source_with` needs besides the arrays. It shares its parts with `source`."""

    def entry(layer: Layer) -> dict[str, Any]:
        return {"name": layer.name, "shipped": layer.shipped, "content": layer.content}

    defaults = {name: table.default for name, table in source.inputs.tables.items() if table.default is not None}
    return {
        "definition": source.definition,
        "config": source.config,
        "math": {
            "layers": [entry(layer) for layer in source.math.layers],
            "library": {name: entry(layer) for name, layer in source.library.items()},
        },
        "runtime": {**source.runtime, "formulation": source.formulation},
        "defaults": {
            name: str(value) if isinstance(value, np.datetime64) else value for name, value in defaults.items()
        },
    }


def source_with(attrs: Mapping[str, Any], inputs: TableSet | None = None) -> Source:
    """Return the model that `attrs_of` described. Without `inputs`, it has an empty table for each stated default."""

    def layer(entry: dict[str, Any]) -> Layer:
        return Layer(entry["name"], undotted(entry["content"], entry["name"]), entry["shipped"])

    attrs = plain(attrs)
    math = merge_layers(map(layer, attrs["math"]["layers"]))
    tables = dict(inputs.tables) if inputs else {}
    for name, value in attrs["defaults"].items():
        table = tables.get(name) or empty_table((), {})
        given = np.array([value], None if isinstance(value, bool) else object)
        tables[name] = Table(table.domain, table.values, cast_values(given, math.inputs.get(name))[0])
    return Source(
        attrs["runtime"]["formulation"],
        TableSet(inputs.labels if inputs else {}, tables),
        math,
        attrs["config"],
        attrs["definition"],
        {name: layer(entry) for name, entry in attrs["math"]["library"].items()},
        attrs["runtime"],
    )
