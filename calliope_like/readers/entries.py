"""Data written in YAML: single values, lists of labels and indexed blocks. Adds them to a `Draft`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import Faults, ModelError, Place, located, place_of
from calliope_like.readers.definition import key_place, listed
from calliope_like.readers.draft import Draft

DEFINITIONS = "data_definitions"


@dataclass(slots=True)
class _Rows:
    indices: list[tuple[Any, ...]] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)
    places: list[Place | str] = field(default_factory=list)


class _Unfit(Exception):
    """What is wrong with an entry; the caller knows its name and place."""


def _is_label(item: Any) -> bool:
    return isinstance(item, str | int | float) and not isinstance(item, bool) and item == item


def _indices(index: Any, dims: tuple[str, ...]) -> list[tuple[Any, ...]]:
    """Return an `index` as one tuple of labels an entry."""
    if not dims:
        if any(item != [] for item in listed(index)):
            raise _Unfit("has an `index` but no `dims`")
        return [()]
    if not listed(index):
        raise _Unfit("has `dims` but no `index`")
    indices = [tuple(item) if isinstance(item, list) else (item,) for item in listed(index)]
    for item in indices:
        if len(item) != len(dims):
            hint = ". Write an entry over several as a list inside the list: [[a, b]]" * (len(item) == 1)
            raise _Unfit(f"is over [{', '.join(dims)}], but its entry {list(item)} has {len(item)} label(s){hint}")
        if not all(map(_is_label, item)):
            raise _Unfit(f"has the entry {list(item)}, but a label must be text or a number")
    return indices


class Entries:
    """Gathers values by input, dimensions and source, so that each such group is cast and coded at once."""

    def __init__(self, draft: Draft, origin: str, implied_dims: Collection[str] = ()) -> None:
        """Start with no values. `implied_dims` follow from where a value is written, so it may not list them."""
        self.draft, self.origin, self.implied_dims = draft, origin, implied_dims
        self.groups: dict[tuple[str, tuple[str, ...], str], _Rows] = {}
        self.faults = Faults()

    def _block(self, name: str, block: dict[str, Any], broadcast: bool) -> tuple[tuple[str, ...], list[Any], list[Any]]:
        if "data" not in block:
            raise _Unfit("needs `data`")
        declared, dims = self.draft.declaration(name), tuple(map(str, listed(block.get("dims"))))
        if not dims and block.get("index") is not None and declared:
            dims = declared.dims or ()
        indices, data = _indices(block.get("index"), dims), block["data"]
        values = data if isinstance(data, list) else [data]
        if any(isinstance(value, dict | list) for value in values):
            raise _Unfit("has `data` that is neither one value nor a flat list of values")
        if len(values) == 1 and (broadcast or values[0] is None):
            values = values * len(indices)
        if len(values) != len(indices):
            hint = ". To use one value for all, set `config.init.broadcast_input_data`" * (len(values) == 1)
            raise _Unfit(f"has {len(values)} value(s) in `data` for {len(indices)} entries in `index`{hint}")
        return dims, indices, values

    def _parsed(self, name: str, value: Any, broadcast: bool) -> tuple[tuple[str, ...], list[Any], list[Any]]:
        if isinstance(value, dict):
            return self._block(name, value, broadcast)
        declared = self.draft.declaration(name)
        pivot = declared and declared.pivot_dim
        is_set = declared and declared.section == "sets" and declared.dims and not isinstance(value, bool)
        if declared and value is not None and (pivot or is_set):
            dims = (str(pivot),) if pivot else declared.dims or ()
            members = list(dict.fromkeys(_indices(value, dims))) if value != [] else []
            return dims, members, [True] * len(members)
        if isinstance(value, list):
            raise _Unfit("is a list without an index. Write it as {data: [...], index: [...], dims: ...}")
        return (), [()], [value]

    def put(self, name: str, value: Any, at: Mapping[str, str], path: str, source: str, *, broadcast: bool) -> None:
        """Note what the key `name`, written under `path`, gives at the labels `at`."""
        place = key_place(name) or self.origin
        try:
            dims, indices, values = self._parsed(name, value, broadcast)
            if implied := [dim for dim in dims if dim in self.implied_dims]:
                raise _Unfit(f"may not have `{implied[0]}` in its `dims` here; move it to `{DEFINITIONS}`")
        except _Unfit as fault:
            self.faults.add(f"`{path}.{name}` {fault}.", place)
            return
        rows = self.groups.setdefault((str(name), (*at, *dims), source), _Rows())
        rows.indices += [(*at.values(), *index) for index in indices]
        rows.values += values
        rows.places += [(place_of(value, "data") if isinstance(value, dict) else None) or place] * len(values)

    def flush(self) -> None:
        """Add what was noted to the draft, and raise all its faults together."""
        for (name, dims, source), rows in self.groups.items():
            columns = {dim: [index[position] for index in rows.indices] for position, dim in enumerate(dims)}
            origin = (rows.places or [self.origin]).__getitem__
            with self.faults.caught():
                self.draft.add(name, columns, rows.values, origin, source=source)
                for dim, labels in columns.items() if None in rows.values else ():
                    self.draft.mention(dim, labels, origin)
        self.groups.clear()
        self.faults.raise_any()


def add_labels(draft: Draft, definitions: Mapping[str, Any], origin: str, *, closed: bool) -> None:
    """Add the labels that `data_definitions` lists under the names of dimensions.

    With `closed`, data at other labels is then refused, unless a source file has already brought undeclared ones.
    """
    for name in filter(draft.math.dimensions.__contains__, definitions):
        place, labels = key_place(name) or origin, listed(definitions[name])
        if not all(map(_is_label, labels)):
            raise ModelError(located(place, f"`{name}` is a dimension, so it takes a list of labels, not data."))
        root = draft.math.root(name)
        declares = root in draft.declared or (closed and root not in draft.mentioned)
        if definitions[name] is not None:
            (draft.declare if declares else draft.mention)(name, labels, place)


def add_definitions(draft: Draft, definitions: Mapping[str, Any], origin: str) -> None:
    """Add the inputs in `data_definitions`."""
    entries, dimensions = Entries(draft, origin), draft.math.dimensions
    for name, value in definitions.items():
        if name not in dimensions:
            entries.put(name, value, {}, DEFINITIONS, DEFINITIONS, broadcast=True)
    entries.flush()
