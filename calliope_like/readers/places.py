"""Remembers where each value and label of a model was written, so that a check can point at the user's own line."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Place, place_at, place_of
from calliope_like.readers.definition import Tree, branch, key_place, words_within
from calliope_like.readers.draft import Draft, Piece
from calliope_like.tables import Array
from calliope_like.tables.table import present


def _matching(distinct: pd.Index, codes: Array, label: Any) -> Array:
    """Return which of `codes` stand for `label`. Labels that were read as text may have become numbers since."""
    is_label = distinct == (str(label) if distinct.dtype == object else label)
    return np.asarray(np.asarray(is_label)[codes])


def _place_in(piece: Piece, index: Mapping[str, Any]) -> Place | str | None:
    """Return the place of the first value of a piece that agrees with `index`."""
    agrees = piece.values
    for dim in piece.columns.keys() & index.keys():
        agrees = agrees & _matching(*piece.columns[dim], index[dim])
    if not agrees.any():
        return None
    row, step = np.unravel_index(agrees.argmax(), agrees.shape)
    return piece.origin(int(row), int(step))


def _without_values(piece: Piece) -> Piece:
    """Return a piece that says only which of its cells have a value, and so takes little memory."""
    given = present(piece.values)
    return replace(piece, values=np.broadcast_to(True if given.all() else given, piece.values.shape))


@dataclass(slots=True)
class InputPlaces:
    """The files and lines of a model's data. It is a `DataPlaces`. A pickle of it is empty, as a saved model's is."""

    pieces: dict[str, list[Piece]] = field(default_factory=dict)
    labels: dict[tuple[str, str], Place | str | None] = field(default_factory=dict)  # of the keys in YAML
    declared: dict[str, list[Any]] = field(default_factory=dict)  # as `Draft.label_origins`
    config: Tree = field(default_factory=dict)  # as it was written
    optional: set[str] | None = None  # inputs that may lack data, as an override gives them; None if not known

    def __reduce__(self) -> tuple[Any, ...]:
        return InputPlaces, ()

    def note(self, draft: Draft, definition: Tree, as_written: Tree) -> None:
        """Note where the data in `draft` is from, and the keys of any section that is named after a dimension."""
        self.optional = set(words_within(as_written.get("overrides")))
        self.pieces = {name: list(map(_without_values, pieces)) for name, pieces in draft.pieces.items()}
        self.declared = draft.label_origins
        self.config = branch(definition, "config")
        self.labels = {(dim, key): key_place(key) for dim in draft.math.dimensions for key in branch(definition, dim)}

    def without(self, names: Collection[str]) -> "InputPlaces":
        """Return the places of all inputs but these, whose values are no longer those in the files."""
        return replace(self, pieces={name: pieces for name, pieces in self.pieces.items() if name not in names})

    def of_setting(self, *path: str) -> Place | None:
        """Return where a key under `config` was written."""
        return place_of(self.config, *path)

    def of_value(self, name: str, index: Mapping[str, Any]) -> Place | str | None:
        """Return where an input was given its value at `index`: the last such place, since that one wins."""
        pieces = self.pieces.get(name, [])[::-1]
        for piece in pieces:
            if place := _place_in(piece, index):
                return place
        for piece in pieces:
            if piece.default is not None and not piece.values.size:
                return piece.place
        return None

    def of_label(self, dim: str, label: Any) -> Place | str | None:
        """Return where a label was defined: as a key in YAML, as a member of a set, or else by its first use."""
        if place := self.labels.get((dim, str(label))):
            return place
        for distinct, codes, origin in self.declared.get(dim, ()):
            if (rows := _matching(distinct, codes, label)).any():
                return place_at(origin, int(rows.argmax()))
        using = (piece for pieces in self.pieces.values() for piece in pieces if dim in piece.columns)
        return next(filter(None, (_place_in(piece, {dim: label}) for piece in using)), None)
