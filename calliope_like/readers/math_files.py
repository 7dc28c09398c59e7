"""Loads layers of math, those that ship in `math/` and users' files and dictionaries, and puts a model's in order."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from calliope_like.errors import Faults, ModelError, Place, located, nearest, place_of
from calliope_like.files.text import named_path
from calliope_like.files.yaml import load_yaml, undotted
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer, Math
from calliope_like.readers.config import Config
from calliope_like.readers.definition import merged
from calliope_like.readers.formats import FORMATS
from calliope_like.resources import shipped

CALLIOPE_MATH = ("base", "milp", "operate", "spores", "storage_inter_cluster")
# In a library, `base` replaces the shipped math of that name, and `base+` is laid over it.
ON_TOP = "+"
Library = dict[str, Layer]


@cache
def shipped_layer(name: str) -> Layer:
    """Return the layer in `math/<name>.yaml`, such as `osemosys/standard`. It is shared, so leave it unchanged."""
    path = shipped("math") / f"{name}.yaml"
    return Layer(name, load_yaml(path, shown_as=f"math/{name.rpartition('/')[0]}"), shipped=True)


def user_layer(math: str | PathLike[str] | Mapping[str, Any], name: str | None = None) -> Layer:
    """Return the layer in a file or a dictionary. It is validated when it is merged."""
    if isinstance(math, Mapping):
        return Layer(name or "extra_math", undotted(math, name or "extra_math"))
    return Layer(name or Path(math).name, load_yaml(Path(math)))


def built_in(formulation: str) -> dict[str, tuple[str, ...]]:
    """Return the names of the math that a formulation ships, each with its layers."""
    if formulation == "calliope":
        return {name: (f"calliope/{name}",) for name in CALLIOPE_MATH}
    return {"base": FORMATS[formulation].layers} if formulation in FORMATS else {}


def library_of(math_paths: Mapping[str, str | None], folder: Path, *, overriding: bool = False) -> Library:
    """Load the files of `config.init.math_paths`. With `overriding`, a file may change what it imports."""
    library, faults = {}, Faults()
    for name, path in math_paths.items():
        if path is None:
            continue
        if not (file := named_path(folder, path)).is_file():
            hint = nearest(file.name, (item.name for item in file.parent.glob("*")))
            faults.add(f"math_paths.{name}: there is no file {file}.{hint}", place_of(math_paths, name))
        else:
            with faults.caught():
                library[str(name)] = Layer(str(name), load_yaml(file, overlay=merged if overriding else None))
    faults.raise_any()
    return library


def with_math_dict(library: Library, math_dict: Any, formulation: str) -> Library:
    """Merge each entry of `math_dict` into the math of its name."""
    library = dict(library)
    entries = undotted(math_dict or {}, "math_dict")
    if not isinstance(entries, dict) or not all(isinstance(entry, dict | None) for entry in entries.values()):
        raise ModelError("math_dict must map the name of some math to its content: {name: {constraints: ...}}.")
    for key, content in entries.items():
        name = str(key) + ON_TOP * (key in built_in(formulation) and key not in library)
        library[name] = Layer(name, merged(library[name].content if name in library else {}, content or {}, quiet=True))
    return library


def is_name(item: Any) -> bool:
    """Tell an entry of `extra_math` that names math from one that is a file or the math itself."""
    return isinstance(item, str) and not any(mark in item for mark in "./\\")


def with_extras(library: Library, items: Iterable[Any], folder: Path) -> tuple[Library, list[str]]:
    """Put the files and dictionaries among `items` into the library, and return it with a name for each item."""
    library, names = dict(library), []
    for item in items:
        if not is_name(item):
            if not isinstance(item, str | PathLike | Mapping):
                raise ModelError(f"extra_math takes names, file paths and dictionaries, not {str(item)[:60]!r}.")
            content = user_layer(item if isinstance(item, Mapping) else named_path(folder, Path(item))).content
            stem = "extra_math" if isinstance(item, Mapping) else re.sub(r"\W", "_", Path(item).stem)
            name, count = stem, 1
            while name in CALLIOPE_MATH or (name in library and library[name].content != content):
                count += 1
                name = f"{stem}_{count}"
            library[name], item = Layer(name, content), name
        names.append(str(item))
    return library, names


def priority(config: Config) -> list[str]:
    """Return the names of the math that is applied, in order."""
    init = config["init"]
    return list(dict.fromkeys(["base", init["mode"], *init["extra_math"]]))


def layers_named(name: str, formulation: str, library: Mapping[str, Layer]) -> list[Layer]:
    own = [library[name]] if name in library else list(map(shipped_layer, built_in(formulation).get(name, ())))
    return own + ([library[name + ON_TOP]] if name + ON_TOP in library else [])


def math_for(formulation: str, config: Config, library: Mapping[str, Layer], place: Place | None = None) -> Math:
    """Merge a model's math: the formulation's settings and base, the mode's file, then `extra_math`.

    `place` is where `extra_math` was written.
    """
    layers = [shipped_layer("calliope/settings")] if formulation == "calliope" else []
    for name in priority(config):
        found = layers_named(name, formulation, library)
        if not found and name != "base":
            if name == config["init"]["mode"]:
                raise ModelError(f"config.init.mode: `{name}` is a mode of Calliope models; this one is {formulation}.")
            known = list(dict.fromkeys([*built_in(formulation), *(key.removesuffix(ON_TOP) for key in library)]))
            hint = nearest(name, known) or f" Known: {', '.join(known) or 'none'}. Name a file under `math_paths`."
            raise ModelError(located(place, f"extra_math: there is no math named `{name}`.{hint}"))
        layers += found
    if not layers:
        raise ModelError("This model has no math. Name its file in `config.init.math_paths.base`.")
    return merge_layers(layers)
