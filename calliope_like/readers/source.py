"""What reading gives, whatever the format. Made by the readers; held by `Model`; saved and restored by NetCDF."""

from dataclasses import dataclass, field
from typing import Any

from calliope_like.language.math import Layer, Math
from calliope_like.readers.places import InputPlaces
from calliope_like.tables import TableSet


@dataclass(frozen=True, slots=True)
class Source:
    """A model as read. Everything but `inputs`, `math`, `library` and `places` is plain data that YAML can hold."""

    formulation: str  # its name; `registry.formulation_of` gives the object
    inputs: TableSet
    math: Math
    config: dict[str, Any]  # `init`, `build` and `solve`, with every default filled in
    definition: dict[str, Any] = field(default_factory=dict)  # the YAML after overrides and templates, if any
    library: dict[str, Layer] = field(default_factory=dict)  # the user's math files by name, applied or not
    runtime: dict[str, Any] = field(default_factory=dict)  # `scenario`, `applied_overrides`, `subset`, ...
    places: InputPlaces = field(default_factory=InputPlaces, compare=False)  # where the data was written; not saved


def given_dims(source: Source) -> dict[str, tuple[str, ...]]:
    """Return the dimensions of each input that has data."""
    return {name: table.dims for name, table in source.inputs.tables.items() if table.domain.count}
