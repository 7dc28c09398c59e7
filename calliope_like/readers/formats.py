"""The formats, other than YAML, that models come in: each one's math, and the module that reads it."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from calliope_like.readers.draft import Draft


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
        return cast(Reader, import_module(f"calliope_like.readers.{self.module}"))


FORMATS = {
    "energyrt": Format(("energyrt/base",), "energyrt"),
    "message": Format(("message/base",), "ixmp"),
    "osemosys": Format(("osemosys/standard",), "osemosys"),
    "osemosys-muio": Format(("osemosys/muio",), "osemosys"),
}
