"""The calls of `Model` that exist for Calliope's scripts: those of 0.7.0.dev4 to dev6, and `to_operate`."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from calliope_like.compiler.compiler import Compiler
from calliope_like.formulations.calliope.modes.planned import operate_plan
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.formulations.calliope.spellings import readapt_older_math
from calliope_like.language.math import Layer
from calliope_like.readers import load
from calliope_like.readers.definition import listed
from calliope_like.readers.registry import formulation_of
from calliope_like.readers.source import Source

__all__ = ["BUILD_KEYWORDS", "apply_build_keywords", "is_definition", "operate_plan", "read_definition", "respell_math"]

# Keywords that `build` once took, and that are now settings of `config.init`.
BUILD_KEYWORDS = frozenset(("mode", "add_math", "add_math_dict"))


def is_definition(first: object, second: object) -> bool:
    """Return whether the first two arguments of `Model` are a path or a dictionary, rather than inputs and attrs."""
    return isinstance(first, str | PathLike | dict) and not isinstance(second, Mapping)


def read_definition(definition: Any, /, *positional: Any, **keywords: Any) -> Source:
    """Read a path or a dictionary. `positional` are the scenario and the overrides, which may be keywords instead."""
    given = {key: value for key, value in zip(("scenario", "override_dict"), positional, strict=True) if value}
    if isinstance(definition, Mapping):
        return load.source_from_dict(definition, **given, **keywords)
    return load.source_from_yaml(Path(definition).expanduser(), **given, **keywords)


def apply_build_keywords(source: Source, build: Mapping[str, Any]) -> tuple[Source, dict[str, Any]]:
    """Apply those of `build`'s keywords that are in `BUILD_KEYWORDS`, and return the model and the other keywords."""
    added = listed(build.get("add_math"))
    if build.get("add_math_dict"):
        added.append(build["add_math_dict"])
    init: dict[str, Any] = {}
    if added:
        init["extra_math"] = [*source.config["init"]["extra_math"], *added]
    if mode := build.get("mode"):
        init["mode"] = "base" if mode == "plan" else mode
    others = {key: value for key, value in build.items() if key not in BUILD_KEYWORDS}
    return load.reconfigure(source, **init), others


def respell_math(layer: Layer, source: Source, built: Compiler) -> dict[str, Any]:
    """Return math for a built model in today's spelling. Earlier layers of the same name have been through here."""
    init = source.config["init"]
    if release_of(init) == CURRENT:
        return dict(layer.content)
    earlier = [item for item in built.given_math.layers if item.name == layer.name]
    added = {f"{layer.name} {number}": item for number, item in enumerate([*earlier, layer])}
    config = source.config | {"init": init | {"extra_math": [*init["extra_math"], *added]}}
    library = source.library | added
    adapted = {name: item for name, item in library.items() if item is not layer}
    library = readapt_older_math(formulation_of(source), built.inputs, config, library, adapted)
    return dict(library[f"{layer.name} {len(earlier)}"].content)
