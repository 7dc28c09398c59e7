"""Gives a model that was saved before there were statistics the `report` section that its formulation has today."""

from dataclasses import replace

from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer
from calliope_like.language.references import words_in
from calliope_like.mathprog.borrowing import Borrower
from calliope_like.readers.math_files import shipped_layer, shipped_math
from calliope_like.readers.registry import formulation_of
from calliope_like.readers.source import Source


def _has_shipped_report(layer: Layer) -> bool:
    return layer.shipped and bool(layer.content.get("report"))


def _declares_statistics(layer: Layer) -> bool:
    return any("statistic" in (entry or ()) for entry in layer.content["report"].values())


def _load_current_layers(source: Source) -> list[Layer]:
    """Return today's version of the shipped math that `source` was saved with, or that its own math borrowed from."""
    names = [layer.name for layer in source.math.layers if layer.shipped and shipped_math(layer.name).is_file()]
    layers = [shipped_layer(name) for name in names]
    if any(map(_has_shipped_report, layers)):
        return layers
    return formulation_of(source).math_like(source.math.components.keys())


def with_current_report(source: Source) -> Source:
    """Return `source` with today's shipped report entries, as far as its math has what they read.

    What the user's own math says about the report still applies. A model whose shipped math declares statistics is
    returned as it is. The result is for drawing and summing only, and is never saved.
    """
    with_report = [layer for layer in source.math.layers if _has_shipped_report(layer)]
    if not with_report or any(map(_declares_statistics, with_report)):
        return source
    borrower = Borrower(source.math, merge_layers(_load_current_layers(source)))
    borrowed = borrower.results()
    entries = borrowed.get("report", {})
    needs = borrower.with_needs(filter(borrower.is_available, words_in(str(entries))))

    layers = []
    for layer in source.math.layers:
        if layer is with_report[0]:
            layers.append(
                Layer("report", needs | {"report": entries, "settings": borrowed.get("settings", {})}, shipped=True)
            )
        if _has_shipped_report(layer):
            kept = {name: entry for name, entry in layer.content["report"].items() if name not in entries}
            layer = replace(layer, content=layer.content | {"report": kept})
        layers.append(layer)
    return replace(source, math=merge_layers(layers, validated=True))
