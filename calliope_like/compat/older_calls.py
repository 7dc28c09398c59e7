"""The calls with which scripts for Calliope 0.7.0.dev4 to dev6 read, build and change a model."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from calliope_like.compiler.compiler import Compiler
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.formulations.calliope.spellings import refitted
from calliope_like.language.math import Layer
from calliope_like.readers import load
from calliope_like.readers.definition import listed
from calliope_like.readers.source import Source

BUILD_KEYWORDS = frozenset(("mode", "add_math", "add_math_dict"))


def is_definition(first: object, second: object) -> bool:
    """Tell a path or a dictionary from inputs, which are a mapping but no dict and come with attributes."""
    return isinstance(first, str | PathLike | dict) and not isinstance(second, Mapping)


def source_of(definition: Any, /, *positional: Any, **keywords: Any) -> Source:
    """`positional` are the scenario and the overrides, which may be among the keywords instead."""
    given = {key: value for key, value in zip(("scenario", "override_dict"), positional, strict=True) if value}
    if isinstance(definition, Mapping):
        return load.source_from_dict(definition, **given, **keywords)
    return load.source_from_yaml(Path(definition).expanduser(), **given, **keywords)


def with_build_keywords(source: Source, build: Mapping[str, Any]) -> tuple[Source, dict[str, Any]]:
    """Apply the keywords of `build` that are now settings of `config.init`, and return the others."""
    added = [*listed(build.get("add_math")), *filter(None, [build.get("add_math_dict")])]
    init: dict[str, Any] = {"extra_math": [*source.config["init"]["extra_math"], *added]} if added else {}
    if mode := build.get("mode"):
        init["mode"] = "base" if mode == "plan" else mode
    return load.reconfigured(source, **init), {key: value for key, value in build.items() if key not in BUILD_KEYWORDS}


def respelt(layer: Layer, source: Source, built: Compiler) -> dict[str, Any]:
    """Return math for a built model in today's spelling. Earlier layers of the same name have been through here."""
    init = source.config["init"]
    if release_of(init) == CURRENT:
        return dict(layer.content)
    layers = [*(earlier for earlier in built.given_math.layers if earlier.name == layer.name), layer]
    added = {f"{layer.name} {number}": item for number, item in enumerate(layers)}
    config = source.config | {"init": init | {"extra_math": [*init["extra_math"], *added]}}
    library = source.library | added
    fitted = {name: item for name, item in library.items() if item is not layer}
    return dict(refitted(built.inputs, config, library, fitted)[next(reversed(added))].content)
