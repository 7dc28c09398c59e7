"""Chooses what to typeset: a formulation, a math file, or a model's math and the part of it that is in use."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import Faults, ModelError, ModelWarning, nearest
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Component, Layer, Math
from calliope_like.language.typeset.document import Document, document_of, every_component
from calliope_like.language.typeset.layout import symbols
from calliope_like.math_docs.math_files import fitted_math
from calliope_like.readers.config import filled
from calliope_like.readers.formats import FORMATS
from calliope_like.readers.math_files import math_for, with_extras
from calliope_like.readers.source import Source, given_dims

FORMULATIONS = {
    "calliope": "Calliope",
    "osemosys": "OSeMOSYS",
    "osemosys-muio": "OSeMOSYS (MUIO)",
    "message": "MESSAGEix",
    "energyrt": "energyRt",
}
BASE_LAYERS = {
    "base",
    "calliope/settings",
    "calliope/base",
    *(name for item in FORMATS.values() for name in item.layers),
}


def _named_in(layers: Iterable[Layer]) -> set[str]:
    sections = (*SECTIONS, *SIDE_SECTIONS)
    return {f"{part}.{name}" for layer in layers for part in sections for name in layer.content.get(part) or ()}


def changes_in(document: Document, math: Math, layers: Sequence[Layer] | None = None) -> Document:
    """Keep what `layers` add or change. By default they are all those over the base."""
    paths = _named_in([layer for layer in math.layers if layer.name not in BASE_LAYERS] if layers is None else layers)
    kept = [entry for entry in document.entries if entry.component.path in paths]
    for entry in kept:
        entry.uses, entry.used_in = ([item for item in items if item in kept] for items in (entry.uses, entry.used_in))
    notes = ["Only what is added to the base math, or changed in it, is shown."]
    if off := [f"`{item.path}`" for item in math.inactive.values() if item.path in paths]:
        notes.append(f"Switched off: {', '.join(off)}.")
    return replace(document, notes=(*notes, *document.notes), entries=tuple(kept))


def formulation_math(formulation: str, extras: Iterable[str | Path] = ()) -> Math:
    """`extras` are names of math that the formulation ships, and files."""
    if formulation not in FORMULATIONS:
        hint = nearest(formulation, FORMULATIONS) or f" Known: {', '.join(FORMULATIONS)}."
        raise ModelError(f"There is no formulation `{formulation}`.{hint}")
    library, names = with_extras({}, extras, Path())
    return math_for(formulation, filled({"init": {"extra_math": names}}), library)


def formulation_document(formulation: str, extras: Sequence[str | Path] = (), changes: bool = False) -> Document:
    math = formulation_math(formulation, extras)
    added = " with " + ", ".join(f"`{Path(item).name}`" for item in extras) if extras else ""
    document = document_of(math, f"{FORMULATIONS[formulation]} math{added}")
    return changes_in(document, math) if changes else document


def file_document(items: Sequence[Path | str], formulation: str | None = None) -> Document:
    """Typeset the files among `items`, over `formulation` or the one that they fit. The rest name shipped math."""
    base, math = fitted_math(items, formulation)
    layers = [layer for layer in math.layers if not layer.shipped]
    title = "Math of " + ", ".join(f"`{layer.name}`" for layer in layers)
    if base is None:
        return document_of(math, title)
    own, (name, *extras) = _named_in(layers), base.partition(" ")
    shown = [item for item in every_component(math) if item.path in own]
    return changes_in(document_of(math, f"{title}, over {FORMULATIONS[name]}{''.join(extras)}", shown), math, layers)


def _in_use(component: Component, compiler: Compiler) -> Component | None:
    """Return the component with only the equations and choices that apply somewhere, or None if none does."""
    if component.section == "piecewise_constraints":
        return component if compiler.domain(compiler.math.components[f"{component.name}__x"]).count else None
    if component.section == "objectives" and component.name != compiler.objective().name:
        return None
    if not compiler.domain(component).count:
        return None
    if component.section == "variables":
        return component
    variants = [variant for mask, variant in compiler.extent(component).pieces if mask.any()]
    numbers = {variant.number for variant in variants}
    chosen = {choice for variant in variants for choice in variant.choices.items()}
    sub_expressions, slices = (
        {name: tuple(item for n, item in enumerate(group, 1) if (name, n) in chosen) for name, group in groups.items()}
        for groups in (component.sub_expressions, component.slices)
    )
    equations = tuple(item for number, item in enumerate(component.equations, 1) if number in numbers)
    return replace(component, equations=equations, sub_expressions=sub_expressions, slices=slices)


def _active_document(source: Source, title: str, dims: dict[str, tuple[str, ...]]) -> Document:
    math, faults = source.math, Faults()
    compiler, shown = Compiler(math, source.inputs, source.config["build"]), []
    built = ("variables", "global_expressions", "constraints", "piecewise_constraints", "objectives")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)  # building the model gives them
        for component in (item for item in every_component(math) if item.section in built):
            with faults.caught():
                shown.append(_in_use(component, compiler))
    faults.raise_any()
    used = [item for item in shown if item is not None]
    # Whether a postprocessed result exists is known only after a solve. It cannot if all that it reads is absent.
    present, unknowns = {item.name for item in used}, math.section(*built, "postprocessed")
    for entry in document_of(math, title, math.section("postprocessed").values()).entries:
        reads = {item.component for item in symbols(entry.formula)} & unknowns.keys() if entry.formula else set()
        if not reads - {entry.name} or reads & present:
            used.append(entry.component)
            present.add(entry.name)
    optional = [item for item in every_component(math) if item.is_input or item.section == "functions"]
    dimensions = [item for name, item in math.dimensions.items() if len(compiler.labels[name])]
    document = document_of(math, title, [*used, *optional, *dimensions], dims, {item.path for item in optional})
    return replace(document, notes=("Only what exists somewhere in this model is shown.", *document.notes))


def model_document(source: Source, active: bool = False, changes: bool = False) -> Document:
    name = source.config["init"].get("name")
    title = f"Math of {name}" if name else "Math of the model"
    dims = given_dims(source)
    document = _active_document(source, title, dims) if active else document_of(source.math, title, dims=dims)
    return changes_in(document, source.math) if changes else document
