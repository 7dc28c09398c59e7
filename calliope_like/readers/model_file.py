"""Gives a model the math of its own MathProg model file, in place of its formulation's. Used by `load`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calliope_like.errors import Faults, ModelError, Place, located, warn
from calliope_like.files.text import read_text
from calliope_like.files.yaml import YAML_SUFFIXES
from calliope_like.language.layering import merge_layers, merge_trees
from calliope_like.language.math import Layer, Math
from calliope_like.language.references import words_in
from calliope_like.mathprog.borrowing import Borrower, front_end_math
from calliope_like.mathprog.declarations import Translation, translate
from calliope_like.mathprog.statements import parse_model
from calliope_like.mathprog.syntax import ModelFile
from calliope_like.readers.definition import merged
from calliope_like.readers.draft import Draft
from calliope_like.readers.math_files import ON_TOP, Library, formulation_layer, user_layer
from calliope_like.readers.request import ReadRequest

if TYPE_CHECKING:
    from calliope_like.readers.formulation import Formulation

MOST_NAMED = 5


def read_model_file(path: Path) -> ModelFile:
    """Parse the model section of a file, and warn once of the statements that are not run."""
    model = parse_model(read_text(path), str(path))
    if not any(declaration.kind == "var" for declaration in model.declarations):
        raise ModelError(f"{path}: this is not a MathProg model file, since it declares no variable.")
    if model.output_lines:
        cause = "statements that print or write files, and all after `solve`, are not run. Save the results instead."
        warn(located(Place(model.file, model.output_lines[0]), cause), name="statements_skipped")
    return model


def translate_for(formulation: "Formulation", model: ModelFile) -> Translation:
    """Translate a model file, and add what the formulation's front ends would otherwise add to its data."""
    layers = formulation.math_like({declaration.name for declaration in model.declarations})
    known = merge_layers(layers) if layers else None
    translation = translate(model, known)
    if known is not None and formulation.front_end is not None:
        front_end = formulation_layer(formulation.front_end, formulation)
        front_end = replace(front_end, content=front_end.content | {"rename": layers[-1].content.get("rename")})
        own = merge_layers([Layer("base", translation.content, shipped=True)])
        added = front_end_math(own, merge_layers([*layers, front_end]))
        translation.content = merge_trees(translation.content, added)
        translation.unread -= words_in(str(added))
        for name in added.get("sets", ()):
            translation.needed_sets.pop(name, None)
    return translation


def _is_standalone(layer: Layer) -> bool:
    settings = layer.content.get("settings")
    return isinstance(settings, dict) and settings.get("standalone") is True


def with_own_math(formulation: "Formulation", request: ReadRequest) -> ReadRequest:
    """Return the request with the model file's math, or a `standalone` math file, as its `base`.

    The formulation's results and report are laid over that. A request that has neither is returned as it is.
    """
    library = dict(request.library)
    extra_math = request.config["init"]["extra_math"]
    path = formulation.find_model_file(request)
    rivals = [
        name for name in ("base", *extra_math) if name in library and (name == "base" or _is_standalone(library[name]))
    ]
    if rivals and request.path_in("mathprog_model") is None and path == request.path_in("source"):
        path = None  # only its data section is wanted
    if len(rivals) + (path is not None) > 1:
        names = [*rivals, *([str(path)] if path else [])]
        raise ModelError(f"The model has two whole sets of equations, `{names[0]}` and `{names[1]}`. Give only one.")
    translation = None
    if path is not None and path.suffix.lower() in YAML_SUFFIXES:
        library["base"] = user_layer(path, "base")
    elif path is not None:
        translation = translate_for(formulation, read_model_file(path))
        library["base"] = Layer("base", translation.content, shipped=True)
    elif rivals and rivals[0] != "base":
        library["base"] = replace(library.pop(rivals[0]), name="base")
        extra_math.remove(rivals[0])
    elif not rivals or not _is_standalone(library["base"]):
        return request
    return replace(request, library=_with_results(formulation, library), translation=translation, has_own_math=True)


def _with_results(formulation: "Formulation", library: Library) -> Library:
    """Return the library with the formulation's results and report on top of its `base`, as far as they fit it."""
    own = merge_layers([library["base"]])
    layers = formulation.math_like(own.components.keys())
    if not layers:
        return library
    content = Borrower(own, merge_layers(layers)).results()
    name = "base" + ON_TOP
    if name in library:
        return library | {name: Layer(name, merged(content, library[name].content, quiet=True))}
    return library | {name: Layer(name, content, shipped=True)}


def hold_data_to_model_file(draft: Draft, translation: Translation, source: Path | None) -> None:
    """Treat the data of a `source` as glpsol would with this model file, or warn where that is not done."""
    faults = Faults()
    for name, cause in translation.without_default.items():
        if name not in draft.stated and not draft.has_data(name) and name not in translation.unread:
            faults.add(f"{cause} Give `{name}` in the data instead.")
    faults.raise_any()
    if overruled := [name for name in translation.computed if draft.has_data(name)]:
        for name in overruled:
            draft.forget(name)
        warn(
            f"{source}: the model file works out {_listed(overruled)} itself, so the data for that is not used.",
            name="data_left_out",
        )
    # glpsol looks at the data of a parameter only when it first needs a value of it.
    draft.drop_unknown_labels(name for name in translation.unread if draft.has_data(name))
    declared = {name for entries in translation.content.values() for name in entries}
    if idle := [
        name for name in draft.pieces if name not in declared and draft.has_rows(name) and _is_shipped(name, draft.math)
    ]:
        warn(
            f"{source}: the model file does not have {_listed(idle)}, so that data has no effect on the optimum.",
            name="input_unused",
        )
    if draft.stated and (absent := [name for name in translation.needed_sets if name not in draft.stated]):
        cause = f"the data does not give {_listed(absent)}. That counts as empty here, where glpsol would stop."
        warn(located(translation.needed_sets[absent[0]], cause), name="required_value_missing")


def _is_shipped(name: str, math: Math) -> bool:
    return name in math.components and math.components[name].shipped


def _listed(names: list[Any]) -> str:
    shown = ", ".join(f"`{name}`" for name in names[:MOST_NAMED])
    return shown if len(names) <= MOST_NAMED else f"{shown} and {len(names) - MOST_NAMED} more"
