"""Chooses what to typeset: a formulation, a math file, or a model's math and the part of it that is in use."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import Faults, ModelError, ModelWarning
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Component, Equation, Layer, Math
from calliope_like.language.typeset.document import Document, build_document, every_component
from calliope_like.language.typeset.layout import symbols
from calliope_like.math_docs.math_files import merge_over_best_fit
from calliope_like.readers import registry
from calliope_like.readers.config import fill_defaults
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.load import reserved_math_names
from calliope_like.readers.math_files import add_extra_math, layer_name, merge_model_math
from calliope_like.readers.source import Source, given_dims

BUILT_SECTIONS = ("variables", "global_expressions", "constraints", "piecewise_constraints", "objectives")


def _paths_in(layers: Iterable[Layer]) -> set[str]:
    """Return the section and name, such as `constraints.x`, of everything that some layers define or change."""
    sections = (*SECTIONS, *SIDE_SECTIONS)
    return {f"{part}.{name}" for layer in layers for part in sections for name in layer.content.get(part) or ()}


def _layers_over_base(math: Math, formulation: Formulation) -> list[Layer]:
    """Return the layers of a model's math that are neither its formulation's base nor a user's stand-in for that."""
    base_files = (*formulation.foundation, *formulation.math.get("base", ()))
    base_names = {"base", *(layer_name(path, formulation) for path in base_files)}
    return [layer for layer in math.layers if layer.name not in base_names]


def keep_changes(document: Document, math: Math, layers: Sequence[Layer]) -> Document:
    """Return the document with only what `layers` add or change."""
    paths = _paths_in(layers)
    kept = [entry for entry in document.entries if entry.component.path in paths]
    for entry in kept:
        entry.uses = [item for item in entry.uses if item in kept]
        entry.used_in = [item for item in entry.used_in if item in kept]
    notes = ["Only what is added to the base math, or changed in it, is shown."]
    if off := [f"`{item.path}`" for item in math.inactive.values() if item.path in paths]:
        notes.append(f"Switched off: {', '.join(off)}.")
    return replace(document, notes=(*notes, *document.notes), entries=tuple(kept))


def formulation_document(name: str, extras: Sequence[str | Path] = (), changes: bool = False) -> Document:
    """Typeset a formulation with `extras`, which are files and names of its math. With `changes`, only those."""
    formulation = registry.find_formulation(name)
    if formulation is None:
        raise ModelError(f"There is no formulation `{name}`.{registry.suggest_formulation(name)}")
    library, names = add_extra_math({}, extras, Path(), reserved_math_names(formulation))
    math = merge_model_math(formulation, fill_defaults({"init": {"extra_math": names}}), library)
    title = f"{formulation.title} math"
    if extras:
        title += " with " + ", ".join(f"`{Path(item).name}`" for item in extras)
    document = build_document(math, title)
    return keep_changes(document, math, _layers_over_base(math, formulation)) if changes else document


def file_document(items: Sequence[Path | str], format: str | None = None) -> Document:
    """Typeset the files among `items`, over the formulation `format` or the one that they fit. The rest name math."""
    base, math = merge_over_best_fit(items, format)
    layers = [layer for layer in math.layers if not layer.shipped]
    title = "Math of " + ", ".join(f"`{layer.name}`" for layer in layers)
    if base is None:
        return build_document(math, title)
    title += ", over " + " with ".join((base.formulation.title, *base.extras))
    own = _paths_in(layers)
    shown = [item for item in every_component(math) if item.path in own]
    return keep_changes(build_document(math, title, shown), math, layers)


def _part_in_use(component: Component, compiler: Compiler) -> Component | None:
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

    def keep_chosen(groups: Mapping[str, tuple[Equation, ...]]) -> dict[str, tuple[Equation, ...]]:
        return {
            name: tuple(equation for number, equation in enumerate(group, 1) if (name, number) in chosen)
            for name, group in groups.items()
        }

    sub_expressions = keep_chosen(component.sub_expressions)
    slices = keep_chosen(component.slices)
    equations = tuple(item for number, item in enumerate(component.equations, 1) if number in numbers)
    return replace(component, equations=equations, sub_expressions=sub_expressions, slices=slices)


def _components_in_use(compiler: Compiler, math: Math) -> list[Component]:
    """Return the parts of the problem that exist somewhere in this model."""
    faults = Faults()
    used = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)  # building the model gives them
        for component in every_component(math):
            with faults.caught():
                if component.section in BUILT_SECTIONS and (part := _part_in_use(component, compiler)):
                    used.append(part)
    faults.raise_any()
    return used


def _possible_results(math: Math, used: Iterable[Component]) -> list[Component]:
    """Return the postprocessed results that may exist. Only a solve can tell, unless all that one reads is absent."""
    present = {component.name for component in used}
    from_solve = math.section(*BUILT_SECTIONS, "postprocessed").keys()
    results = []
    for entry in build_document(math, "", math.section("postprocessed").values()).entries:
        reads = {symbol.component for symbol in symbols(entry.formula)} & from_solve if entry.formula else set()
        if not reads - {entry.name} or reads & present:
            results.append(entry.component)
            present.add(entry.name)
    return results


def _active_document(source: Source, title: str, dims: dict[str, tuple[str, ...]]) -> Document:
    """Typeset what exists somewhere in a model, with the inputs and functions that this reads."""
    math = source.math
    compiler = Compiler(math, source.inputs, source.config["build"])
    used = _components_in_use(compiler, math)
    used += _possible_results(math, used)
    optional = [item for item in every_component(math) if item.is_input or item.section == "functions"]
    dimensions = [item for name, item in math.dimensions.items() if len(compiler.labels[name])]
    document = build_document(math, title, [*used, *optional, *dimensions], dims, {item.path for item in optional})
    return replace(document, notes=("Only what exists somewhere in this model is shown.", *document.notes))


def model_document(source: Source, active: bool = False, changes: bool = False) -> Document:
    """Typeset a model's math: with `active`, only what exists somewhere; with `changes`, only what is added."""
    name = source.config["init"].get("name")
    title = f"Math of {name}" if name else "Math of the model"
    dims = given_dims(source)
    document = _active_document(source, title, dims) if active else build_document(source.math, title, dims=dims)
    if not changes:
        return document
    return keep_changes(document, source.math, _layers_over_base(source.math, registry.formulation_of(source)))
