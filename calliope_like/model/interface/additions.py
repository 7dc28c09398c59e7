"""Makes what was added through `Model.backend` part of the model, as Calliope does when it solves."""

from collections.abc import Collection, Container
from dataclasses import replace

from calliope_like.compiler.compiler import Compiler
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import SECTIONS, Component, Layer
from calliope_like.readers.math_files import priority
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def _choose_layer_name(taken: Container[str]) -> str:
    """Return the first of `backend_1`, `backend_2` and so on that is not taken."""
    number = 1
    while f"backend_{number}" in taken:
        number += 1
    return f"backend_{number}"


def _make_layer(name: str, components: Collection[Component]) -> Layer:
    """Return a layer of math that defines `components` as they were written."""
    content = {}
    for section in SECTIONS:
        entries = {component.name: component.raw for component in components if component.section == section}
        if entries:
            content[section] = entries
    return Layer(name, content)


def _add_inputs(inputs: TableSet, edited: Compiler, added_names: Container[str]) -> TableSet:
    """Return `inputs` with the data of added inputs, and the labels of dimensions that had none."""
    labels = {dim: index for dim, index in edited.labels.items() if not len(inputs.labels.get(dim, ()))}
    tables = {name: table for name, table in edited.inputs.tables.items() if name in added_names}
    return TableSet({**inputs.labels, **labels}, {**inputs.tables, **tables})


def with_additions(source: Source, edited: Compiler) -> Source:
    """Return `source` with the components of `edited` that have new names, or `source` itself if there are none.

    They become the last layer of `extra_math`, and new inputs keep their data.
    """
    added = {name: item for name, item in edited.given_math.components.items() if name not in source.math.components}
    if not added:
        return source
    layer = _make_layer(_choose_layer_name(source.library), added.values())
    init = source.config["init"]
    config = source.config | {"init": init | {"extra_math": [*init["extra_math"], layer.name]}}
    return replace(
        source,
        inputs=_add_inputs(source.inputs, edited, added),
        math=merge_layers((*source.math.layers, layer), validated=True),
        config=config,
        library=source.library | {layer.name: layer},
        runtime=source.runtime | {"math_priority": priority(config)},
    )
