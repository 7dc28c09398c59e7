"""Tells which format a path is in. For each one other than YAML: its math, and the module that reads it."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from calliope_like.errors import ModelError, nearest
from calliope_like.files.grid.workbook import WORKBOOK_SUFFIXES, Book
from calliope_like.files.text import named_path, read_bytes
from calliope_like.readers.draft import Draft

YAML_SUFFIXES = (".yaml", ".yml")
NETCDF_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


class Reader(Protocol):
    """What the module of a format provides."""

    def detect(self, path: Path) -> str | None:
        """Name the format of `path` if it is one of this module's. Cheap, and silent on other files."""

    def fill(self, draft: Draft, path: Path, format: str, **options: Any) -> None:
        """Add the sets and data in `path`. `draft.math` is the merged math, the user's own included."""


@dataclass(frozen=True, slots=True)
class Format:
    layers: tuple[str, ...]  # under `math/`
    module: str

    @property
    def reader(self) -> Reader:
        return cast(Reader, import_module(f"calliope_like.formulations.{self.module}.reader"))


FORMATS = {
    "energyrt": Format(("energyrt/base",), "energyrt"),
    "message": Format(("message/base",), "message"),
    "osemosys": Format(("osemosys/standard",), "osemosys"),
    "osemosys-muio": Format(("osemosys/muio",), "osemosys"),
}


def _require(path: Path) -> None:
    if not path.exists():
        beside = (item.name for item in path.parent.glob("*"))
        raise ModelError(f"{path}: there is no such file or folder.{nearest(path.name, beside)}")
    if path.is_file() and read_bytes(path, 4) in NETCDF_MARKS:
        raise ModelError(f"{path}: this is a saved model. Open it with `read_netcdf` or `calliope-like solve`.")


def model_file(path: Path, *, is_yaml: bool) -> Path | None:
    """Return the YAML model that `path` is or holds, or None if it is data in another format.

    `is_yaml` says that the caller knows it to be one, whatever its suffix.
    """
    _require(path)
    if not path.is_dir():
        return path if is_yaml or path.suffix.lower() in YAML_SUFFIXES else None
    found = next(filter(Path.is_file, (named_path(path, f"model{suffix}") for suffix in YAML_SUFFIXES)), None)
    if found is None and is_yaml:
        raise ModelError(f"{path}: this folder holds no model.yaml.")
    return found


def data_format(path: Path, stated: str | None) -> str:
    """Return the format of a data file or folder: the one `stated`, or else the one that it looks like."""
    _require(path)
    if path.is_file() and path.suffix.lower() in YAML_SUFFIXES:
        raise ModelError(f"{path}: a YAML file is joined to a model with `import`.")
    readers = (entry.reader for entry in {entry.module: entry for entry in FORMATS.values()}.values())
    if found := stated or next(filter(None, (reader.detect(path) for reader in readers)), None):
        return found
    if path.is_file() and not path.stat().st_size:
        raise ModelError(f"{path}: the file is empty.")
    if path.is_file() and path.suffix.lower() in WORKBOOK_SUFFIXES:
        Book(path)  # says why, if it cannot be opened at all
    lacks = "it holds no model.yaml, nor data in a known format" if path.is_dir() else "its format is not recognised"
    raise ModelError(f"{path}: {lacks}. Name it with `format` or --format: {', '.join(('calliope', *FORMATS))}.")
