"""Data written in YAML: single values, lists of labels and indexed blocks. Adds them to a `Draft`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, located, place_of
from calliope_like.readers.definition import key_place, listed
from calliope_like.readers.draft import Draft

DEFINITIONS = "data_definitions"


@dataclass(slots=True)
class _Rows:
    """The index, value and place of each row noted so far."""

    indices: list[tuple[Any, ...]] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)
    places: list[Place | str] = field(default_factory=list)


class _EntryError(Exception):
    """What is wrong with an entry; the caller knows its name and place."""


def _is_label(item: Any) -> bool:
    return isinstance(item, str | int | float) and not isinstance(item, bool) and not pd.isna(item)


def _parse_index(index: Any, dims: tuple[str, ...]) -> list[tuple[Any, ...]]:
    """Return an `index` as one tuple of labels an entry."""
    if not dims:
        if any(item != [] for item in listed(index)):
            raise _EntryError("has an `index` but no `dims`")
        return [()]
    if not listed(index):
        raise _EntryError("has `dims` but no `index`")
    indices = [tuple(item) if isinstance(item, list) else (item,) for item in listed(index)]
    for item in indices:
        if len(item) != len(dims):
            hint = ". Write an entry over several as a list inside the list: [[a, b]]" if len(item) == 1 else ""
            raise _EntryError(f"is over [{', '.join(dims)}], but its entry {list(item)} has {len(item)} label(s){hint}")
        if not all(map(_is_label, item)):
            raise _EntryError(f"has the entry {list(item)}, but a label must be text or a number")
    return indices


class Entries:
    """Gathers values by input, dimensions and source, so that each such group is cast and coded at once."""

    def __init__(self, draft: Draft, origin: str, implied_dims: Collection[str] = ()) -> None:
        """Start with no values. `implied_dims` follow from where a value is written, so it may not list them."""
        self.draft = draft
        self.origin = origin
        self.implied_dims = implied_dims
        self.groups: dict[tuple[str, tuple[str, ...], str], _Rows] = {}
        self.faults = Faults()

    def _parse_block(
        self, name: str, block: dict[str, Any], broadcast: bool
    ) -> tuple[tuple[str, ...], list[Any], list[Any]]:
        """Return the dimensions, indices and values of an entry with `data`, `index` and `dims`."""
        if "data" not in block:
            raise _EntryError("needs `data`")
        declared = self.draft.declaration(name)
        dims = tuple(map(str, listed(block.get("dims"))))
        if not dims and block.get("index") is not None and declared:
            dims = declared.dims or ()
        indices = _parse_index(block.get("index"), dims)
        data = block["data"]
        values = data if isinstance(data, list) else [data]
        if any(isinstance(value, dict | list) for value in values):
            raise _EntryError("has `data` that is neither one value nor a flat list of values")
        if len(values) == 1 and (broadcast or values[0] is None):
            values = values * len(indices)
        if len(values) != len(indices):
            hint = ". To use one value for all, set `config.init.broadcast_input_data`" if len(values) == 1 else ""
            raise _EntryError(f"has {len(values)} value(s) in `data` for {len(indices)} entries in `index`{hint}")
        return dims, indices, values

    def _parse_value(self, name: str, value: Any, broadcast: bool) -> tuple[tuple[str, ...], list[Any], list[Any]]:
        """Return the dimensions, indices and values of an entry, whichever way it is written."""
        if isinstance(value, dict):
            return self._parse_block(name, value, broadcast)
        declared = self.draft.declaration(name)
        pivot = declared and declared.pivot_dim
        is_set = declared and declared.section == "sets" and declared.dims and not isinstance(value, bool)
        if declared and value is not None and (pivot or is_set):
            dims = (str(pivot),) if pivot else declared.dims or ()
            members = list(dict.fromkeys(_parse_index(value, dims))) if value != [] else []
            return dims, members, [True] * len(members)
        if isinstance(value, list):
            raise _EntryError("is a list without an index. Write it as {data: [...], index: [...], dims: ...}")
        return (), [()], [value]

    def put(self, name: str, value: Any, at: Mapping[str, str], path: str, source: str, *, broadcast: bool) -> None:
        """Note what the key `name`, written under `path`, gives at the labels `at`."""
        place = key_place(name) or self.origin
        try:
            dims, indices, values = self._parse_value(name, value, broadcast)
            if implied := [dim for dim in dims if dim in self.implied_dims]:
                raise _EntryError(f"may not have `{implied[0]}` in its `dims` here; move it to `{DEFINITIONS}`")
        except _EntryError as fault:
            self.faults.add(f"`{path}.{name}` {fault}.", place)
            return
        rows = self.groups.setdefault((str(name), (*at, *dims), source), _Rows())
        rows.indices += [(*at.values(), *index) for index in indices]
        rows.values += values
        rows.places += [place_of(value, "data") or place] * len(values)

    def flush(self) -> None:
        """Add what was noted to the draft, and raise all its faults together."""
        for (name, dims, source), rows in self.groups.items():
            columns = {dim: [index[position] for index in rows.indices] for position, dim in enumerate(dims)}
            origin = (rows.places or [self.origin]).__getitem__
            with self.faults.caught():
                self.draft.add(name, columns, rows.values, origin, source=source)
                if None in rows.values:  # a row without a value is left out, but its labels still count
                    for dim, labels in columns.items():
                        self.draft.mention(dim, labels, origin)
        self.groups.clear()
        self.faults.raise_any()


def add_labels(draft: Draft, definitions: Mapping[str, Any], origin: str, *, closed: bool) -> None:
    """Add the labels that `data_definitions` lists under the names of dimensions.

    With `closed`, data at other labels is then refused, unless a source file has already brought undeclared ones.
    """
    dimensions = draft.math.dimensions
    for name, given in definitions.items():
        if name not in dimensions or given is None:
            continue
        place = key_place(name) or origin
        labels = listed(given)
        if not all(map(_is_label, labels)):
            raise ModelError(located(place, f"`{name}` is a dimension, so it takes a list of labels, not data."))
        root = draft.math.root(name)
        if root in draft.declared or (closed and root not in draft.mentioned):
            draft.declare(name, labels, place)
        else:
            draft.mention(name, labels, place)


def add_definitions(draft: Draft, definitions: Mapping[str, Any], origin: str) -> None:
    """Add the inputs in `data_definitions`."""
    entries = Entries(draft, origin)
    dimensions = draft.math.dimensions
    for name, value in definitions.items():
        if name not in dimensions:
            entries.put(name, value, {}, DEFINITIONS, DEFINITIONS, broadcast=True)
    entries.flush()
