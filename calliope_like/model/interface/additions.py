"""Makes what was added through `Model.backend` part of the model, as Calliope does when it solves."""

from dataclasses import replace
from itertools import count

from calliope_like.compiler.compiler import Compiler
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import SECTIONS, Layer
from calliope_like.readers.math_files import priority
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def with_additions(source: Source, edited: Compiler) -> Source:
    """Components with new names become the last of `extra_math`, and new inputs keep their data."""
    new = {name: item for name, item in edited.given_math.components.items() if name not in source.math.components}
    if not new:
        return source
    sections = {
        section: {name: item.raw for name, item in new.items() if item.section == section} for section in SECTIONS
    }
    name = next(name for number in count(1) if (name := f"backend_{number}") not in source.library)
    layer = Layer(name, {section: entries for section, entries in sections.items() if entries})
    init = source.config["init"]
    config = source.config | {"init": init | {"extra_math": [*init["extra_math"], name]}}
    labels = {dim: index for dim, index in edited.labels.items() if not len(source.inputs.labels.get(dim, ()))}
    tables = {name: table for name, table in edited.inputs.tables.items() if name in new}
    return replace(
        source,
        inputs=TableSet({**source.inputs.labels, **labels}, {**source.inputs.tables, **tables}),
        math=merge_layers((*source.math.layers, layer), validated=True),
        config=config,
        library=source.library | {name: layer},
        runtime=source.runtime | {"math_priority": priority(config)},
    )
