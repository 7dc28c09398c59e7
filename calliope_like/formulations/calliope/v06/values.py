"""The inputs of one technology in the terms of Calliope 0.7, before they are laid out as YAML and data tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from calliope_like.errors import Key, Place
from calliope_like.readers.definition import Tree

Index = tuple[str, ...]


def tidy(value: Any) -> Any:
    """Return a number as a person would write it: whole if it is, and without the noise of arithmetic."""
    if not isinstance(value, float):
        return value
    number = float(f"{value:.15g}")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def block(cells: Mapping[Index, Any], dims: Index) -> Any:
    """Return values over some dimensions as YAML has them: with `data`, `index` and `dims`."""
    data = [tidy(value) for value in cells.values()]
    if not dims:
        return data[0]
    index = [list(labels) if len(dims) > 1 else labels[0] for labels in cells]
    is_one = len(data) == 1
    return {
        "data": data[0] if is_one else data,
        "index": index[0] if is_one and len(dims) == 1 else index,
        "dims": list(dims) if len(dims) > 1 else dims[0],
    }


@dataclass(slots=True)
class Values:
    """Inputs by name. Each has the dimensions of its first value, and a constant or a series at each index."""

    dims: dict[Key, Index] = field(default_factory=dict)
    cells: dict[str, dict[Index, Any]] = field(default_factory=dict)

    def put(self, name: str, value: Any, place: Place | None, **labels: str | None) -> None:
        """Give an input a value at some labels. A value of None does nothing, and a label of None is left out."""
        if value is None:
            return
        given = {dim: str(label) for dim, label in labels.items() if label is not None}
        self.dims.setdefault(Key.at(name, place), tuple(given))
        self.cells.setdefault(name, {})[tuple(given.values())] = value

    def constants(self) -> Tree:
        """Return the values that are the same at all times, as YAML has them."""
        written: Tree = {}
        for name, dims in self.dims.items():
            if cells := {index: value for index, value in self.cells[name].items() if not isinstance(value, pd.Series)}:
                written[name] = block(cells, dims)
        return written

    def series(self) -> list[tuple[Key, dict[str, str], pd.Series]]:
        """Return each time series, with the name of its input and its labels."""
        return [
            (name, dict(zip(dims, index, strict=True)), value)
            for name, dims in self.dims.items()
            for index, value in self.cells[name].items()
            if isinstance(value, pd.Series)
        ]
