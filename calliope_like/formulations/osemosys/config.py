"""Finds and reads an otoole config, of which the defaults and the short names matter here."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from calliope_like.errors import Faults, ModelError, Place, located, nearest, option, place_of, warn
from calliope_like.files.text import encoding_of, read_bytes, read_text
from calliope_like.files.yaml import parse_yaml
from calliope_like.formulations.osemosys.names import NEVER_READ
from calliope_like.readers.draft import Draft

TYPES = ("set", "param", "result")
LOOKS_LIKE_A_CONFIG = re.compile(r"""\btype["']?\s*:\s*["']?param\b""")
OPENING = 2**16
# The defaults that leave a feature switched off.
OFF = (0, -1)


@dataclass(frozen=True, slots=True)
class Default:
    """The default of a parameter, and where it is stated."""

    value: Any
    place: Place


@dataclass(frozen=True, slots=True)
class OtooleConfig:
    """What an otoole config says of the inputs."""

    inputs: frozenset[str]  # the names of its sets and parameters
    short_names: dict[str, str]  # to the full ones
    defaults: dict[str, Default]


def _is_config(path: Path) -> bool:
    """Return whether a YAML file begins as an otoole config does."""
    try:
        content = read_bytes(path, OPENING)
    except ModelError:
        return False
    text = content.decode(encoding_of(content), errors="replace")
    return "indices" in text and bool(LOOKS_LIKE_A_CONFIG.search(text))


def configs_in(folder: Path) -> list[Path]:
    """Return the otoole configs among a folder's YAML files."""
    return [file for file in sorted(folder.glob("*.[yY]*[mM][lL]")) if file.is_file() and _is_config(file)]


def find_config_beside(path: Path) -> Path | None:
    """Return the config in a folder of CSV files, or else in the folder that holds that folder or the workbook."""
    parent = path.resolve().parent
    folders = [path, parent] if path.is_dir() else [parent]
    for folder in folders:
        found = configs_in(folder)
        if len(found) > 1:
            names = ", ".join(file.name for file in found)
            raise ModelError(
                f"{folder}: there are several otoole configs ({names}). Name one with {option('otoole_config')}."
            )
        if found:
            return found[0]
    return None


def read_config(path: Path) -> OtooleConfig:
    """Read an otoole config, or raise all its faults together."""
    tree = parse_yaml(read_text(path), str(path))
    if not isinstance(tree, dict) or not any(isinstance(entry, dict) and "type" in entry for entry in tree.values()):
        raise ModelError(f"{path}: this is no otoole config, which gives each set and parameter a `type`.")
    faults = Faults()
    inputs = set()
    short_names = {}
    defaults = {}
    for name, entry in tree.items():
        kind = entry.get("type") if isinstance(entry, dict) else None
        if kind not in TYPES:
            cause = f"{name}: `type` must be one of {', '.join(TYPES)}.{nearest(kind, TYPES) if kind else ''}"
            faults.add(cause, place_of(tree, name, "type"))
        elif kind != "result":
            inputs.add(str(name))
            if "short_name" in entry:
                short_names[str(entry["short_name"])] = str(name)
            place = place_of(tree, name, "default") or Place(str(path))
            if kind == "param" and isinstance(entry.get("default"), str | int | float):
                defaults[str(name)] = Default(entry["default"], place)
            elif kind == "param":
                faults.add(f"{name}: a parameter needs a `default`, which is one value.", place)
    faults.raise_any()
    return OtooleConfig(frozenset(inputs), short_names, defaults)


def add_defaults(draft: Draft, defaults: Mapping[str, Default]) -> None:
    """State each default in the draft. Warn of one that the math has no parameter for, unless it is 0 or -1 (off)."""
    faults = Faults()
    known = draft.math.section("parameters", "lookups")
    for name, default in defaults.items():
        if name in known:
            with faults.caught():
                draft.add(name, {dim: [] for dim in known[name].dims or ()}, [], default.place, default=default.value)
        elif name not in (*draft.math.inactive, *NEVER_READ) and default.value not in OFF:
            cause = f"the math has no parameter `{name}`, so its default is not used.{nearest(name, known)}"
            warn(located(default.place, cause), name="unknown_input")
    faults.raise_any()
