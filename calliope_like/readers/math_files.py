"""Loads layers of math: those that ship in `math/`, and users' files and dictionaries."""

from collections.abc import Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from calliope_like.language.math import Layer
from calliope_like.readers.yaml import load_yaml, undotted
from calliope_like.resources import shipped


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
