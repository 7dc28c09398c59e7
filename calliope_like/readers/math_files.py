"""Loads layers of math, a formulation's own and users' files and dictionaries, and merges those of a model."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calliope_like.errors import Faults, ModelError, Place, as_called, located, nearest, place_of
from calliope_like.files.text import named_path
from calliope_like.files.yaml import load_yaml, undotted
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer, Math
from calliope_like.language.schema import validate
from calliope_like.readers.config import Config
from calliope_like.readers.definition import merged
from calliope_like.resources import shipped

if TYPE_CHECKING:
    from calliope_like.readers.formulation import Formulation

# A model's own math by name. There, `base` replaces the formulation's math of that name, and `base+` is laid over it.
Library = dict[str, Layer]
ON_TOP = "+"


def shipped_math(name: str) -> Path:
    """Return the path of a file under `math/`, given without its suffix, such as `osemosys/standard`."""
    return shipped("math") / f"{name}.yaml"


@cache
def shipped_layer(name: str) -> Layer:
    """Return the layer in `shipped_math(name)`. It is shared, so leave it unchanged."""
    folder = name.rpartition("/")[0]
    return Layer(name, load_yaml(shipped_math(name), shown_as=f"math/{folder}"), shipped=True)


def layer_name(path: Path, formulation: "Formulation") -> str:
    """Return what the layer in one of a formulation's files is called, also in saved models."""
    if Path(path).is_relative_to(shipped("math")):
        return Path(path).relative_to(shipped("math")).with_suffix("").as_posix()
    return f"{formulation.name}/{Path(path).stem}"


def formulation_layer(path: Path, formulation: "Formulation") -> Layer:
    """Return the layer in one of a formulation's files. That of another package is validated first."""
    name = layer_name(path, formulation)
    if path == shipped_math(name):
        return shipped_layer(name)
    content = load_yaml(Path(path))
    validate(content, "math", str(path))
    return Layer(name, content, shipped=True)


def user_layer(math: str | PathLike[str] | Mapping[str, Any], name: str | None = None) -> Layer:
    """Return the layer in a file or a dictionary. It is validated when it is merged."""
    if isinstance(math, Mapping):
        return Layer(name or "extra_math", undotted(math, name or "extra_math"))
    return Layer(name or Path(math).name, load_yaml(Path(math)))


def load_library(
    math_paths: Mapping[str, str | None], folder: Path, formulation: "Formulation", config: Config
) -> Library:
    """Load the files of `config.init.math_paths`, which are relative to `folder`."""
    library = {}
    faults = Faults()
    for name, path in math_paths.items():
        if path is None:
            continue
        file = named_path(folder, path)
        if file.is_file():
            with faults.caught():
                library[str(name)] = Layer(str(name), formulation.read_math_file(file, config))
        else:
            hint = nearest(file.name, (item.name for item in file.parent.glob("*")))
            faults.add(f"math_paths.{name}: there is no file {file}.{hint}", place_of(math_paths, name))
    faults.raise_any()
    return library


def add_math_dict(library: Library, math_dict: Any, formulation: "Formulation") -> Library:
    """Return the library with each entry of `math_dict` merged into the math of its name."""
    library = dict(library)
    entries = undotted(math_dict or {}, "math_dict")
    if not isinstance(entries, dict) or not all(isinstance(entry, dict | None) for entry in entries.values()):
        raise ModelError("math_dict must map the name of some math to its content: {name: {constraints: ...}}.")
    for key, content in entries.items():
        name = str(key)
        if name in formulation.math and name not in (*library, *formulation.replaceable_math):
            name += ON_TOP
        earlier = library[name].content if name in library else {}
        library[name] = Layer(name, merged(earlier, content or {}, quiet=True))
    return library


def is_math_name(item: Any) -> bool:
    """Return whether an entry of `extra_math` names math, rather than being a file or the math itself."""
    return isinstance(item, str) and not any(mark in item for mark in "./\\")


def _load_extra(item: Any, folder: Path) -> Layer:
    """Return the math in a file or dictionary of `extra_math`, under the name that it would like to have."""
    if isinstance(item, Mapping):
        return user_layer(item)
    if isinstance(item, str | PathLike):
        return user_layer(named_path(folder, Path(item)), re.sub(r"\W", "_", Path(item).stem))
    raise ModelError(f"extra_math takes names, file paths and dictionaries, not {str(item)[:60]!r}.")


def add_extra_math(
    library: Library, items: Iterable[Any], folder: Path, reserved: Collection[str]
) -> tuple[Library, list[str]]:
    """Put the files and dictionaries among `items` into the library, and return it with a name for each item.

    A file is named after its stem, with a number added if that is `reserved` or belongs to other math.
    """
    library = dict(library)
    names = []
    for item in items:
        if is_math_name(item):
            names.append(str(item))
            continue
        layer = _load_extra(item, folder)
        name, count = layer.name, 1
        while name in reserved or (name in library and library[name].content != layer.content):
            count += 1
            name = f"{layer.name}_{count}"
        library[name] = Layer(name, layer.content)
        names.append(name)
    return library, names


def priority(config: Config) -> list[str]:
    """Return the names of the math that is applied, in order."""
    init = config["init"]
    return list(dict.fromkeys(["base", init["mode"], *init["extra_math"]]))


def layers_named(name: str, formulation: "Formulation", library: Mapping[str, Layer]) -> list[Layer]:
    """Return the layers that a name stands for: the user's or else the formulation's, and any laid on top."""
    if name in library:
        layers = [library[name]]
    else:
        layers = [formulation_layer(path, formulation) for path in formulation.math.get(name, ())]
    if name + ON_TOP in library:
        layers.append(library[name + ON_TOP])
    return layers


def foundation_layers(formulation: "Formulation") -> list[Layer]:
    """Return the layers that lie under all the math of a formulation's models."""
    return [formulation_layer(path, formulation) for path in formulation.foundation]


def _joint_layers(name: str, applied: Collection[str], formulation: "Formulation") -> list[Layer]:
    """Return the layers that join the formulation's math of one name with that which was `applied` before it."""
    pairs = [{name, earlier} for earlier in applied]
    return [formulation_layer(path, formulation) for pair, path in formulation.joint_math.items() if set(pair) in pairs]


def _parse_every_text(math: Math) -> None:
    """Raise the syntax errors of all the math together, even of the parts that the data does not use."""
    from calliope_like.language.grammar import parse

    faults = Faults()
    for component in (*math.components.values(), *math.checks.values()):
        for text in (component.where, *(text for item in component.entries for text in (item.where, item.expression))):
            with faults.caught():
                parse(text, component.path)
    faults.raise_any()


def merge_model_math(
    formulation: "Formulation", config: Config, library: Mapping[str, Layer], place: Place | None = None
) -> Math:
    """Merge a model's math: the formulation's foundation and base, the mode's math, then `extra_math`.

    `place` is where `extra_math` was written.
    """
    layers = foundation_layers(formulation)
    applied: list[str] = []  # the names so far that stand for the formulation's own math
    for name in priority(config):
        found = layers_named(name, formulation, library)
        if not found and name not in ("base", config["init"]["mode"]):
            setting = "extra_math" if place else as_called(python="extra_math", command="--math")
            known = list(dict.fromkeys([*formulation.math, *(key.removesuffix(ON_TOP) for key in library)]))
            hint = nearest(name, known) or f" Known: {', '.join(known) or 'none'}. Name a file under `math_paths`."
            raise ModelError(located(place, f"{setting}: there is no math named `{name}`.{hint}"))
        layers += found
        if name not in library:
            layers += _joint_layers(name, applied, formulation)
            applied.append(name)
    if not layers:
        raise ModelError("This model has no math. Name its file in `config.init.math_paths.base`.")
    math = merge_layers(layers)
    if config["init"]["pre_validate_math_strings"]:
        _parse_every_text(math)
    return math
