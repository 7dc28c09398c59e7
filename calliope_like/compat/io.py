"""YAML as model and math files have it, for those who put a definition together in Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from calliope_like.compat.attrdict import AttrDict
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.files.yaml import dump_yaml, load_yaml, parse_yaml, plain, undotted
from calliope_like.readers.definition import merged

__all__ = ["read_rich_yaml", "to_yaml"]


def read_rich_yaml(yaml: PathLike, allow_override: bool = False) -> AttrDict:
    """Read a YAML file, or YAML text, with its dotted keys and imports resolved.

    With `allow_override`, a file may set keys that the files it imports have set.
    """
    overlay = (lambda lower, upper: merged(lower, upper, quiet=True)) if allow_override else None
    is_text = isinstance(yaml, str) and not os.path.exists(yaml) and (": " in yaml or "\n" in yaml or "{" in yaml)  # noqa: PTH110
    if not is_text:
        return AttrDict(plain(load_yaml(Path(yaml).expanduser(), overlay=overlay)))
    content = undotted(parse_yaml(str(yaml), "the YAML text"), "the YAML text")
    return AttrDict(plain(load_yaml(Path("the YAML text"), content=content or {}, overlay=overlay)))


def to_yaml(data: Mapping[str, Any], path: PathLike | None = None) -> str:
    """Return `data` as YAML text, and save it if `path` is given."""
    text = dump_yaml(plain(AttrDict(data)))
    if path is not None:
        with written_whole(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
    return text
