"""YAML as model and math files have it, for those who put a definition together in Python."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from calliope_like.compat.attrdict import AttrDict
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.files.yaml import dump_yaml, load_yaml, parse_yaml, plain, undotted
from calliope_like.readers.definition import merged

__all__ = ["read_rich_yaml", "to_yaml"]


def _is_yaml_text(yaml: PathLike) -> bool:
    """Tell YAML text from the path of a file."""
    if not isinstance(yaml, str) or os.path.exists(yaml):  # noqa: PTH110, as `Path.exists` raises on a long text
        return False
    return any(mark in yaml for mark in (": ", "\n", "{"))


def read_rich_yaml(yaml: PathLike, allow_override: bool = False) -> AttrDict:
    """Read YAML, with its dotted keys and imports resolved.

    Parameters
    ----------
    yaml : str or Path
        A file, or the YAML text itself.
    allow_override : bool
        Let a file set keys that the files it imports have set.

    Returns
    -------
    AttrDict
        The content.

    Raises
    ------
    ModelError
        If a file is missing or is not valid YAML, or if a key is set twice.
    """
    overlay = partial(merged, quiet=True) if allow_override else None
    if not _is_yaml_text(yaml):
        return AttrDict(plain(load_yaml(Path(yaml).expanduser(), overlay=overlay)))
    content = undotted(parse_yaml(str(yaml), "the YAML text"), "the YAML text")
    return AttrDict(plain(load_yaml(Path("the YAML text"), content=content or {}, overlay=overlay)))


def to_yaml(data: Mapping[str, Any], path: PathLike | None = None) -> str:
    """Write data as YAML.

    Parameters
    ----------
    data : mapping
        What to write. Keys may be dotted.
    path : str or Path, optional
        A file to save the text in.

    Returns
    -------
    str
        The YAML text.

    Raises
    ------
    ModelError
        If the file cannot be written.
    """
    text = dump_yaml(plain(AttrDict(data)))
    if path is not None:
        with written_whole(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
    return text
