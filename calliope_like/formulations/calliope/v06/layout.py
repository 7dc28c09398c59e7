"""Lays the inputs of plants out as a modeller would: in templates, technologies, nodes and data tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from calliope_like.errors import Key, Place
from calliope_like.formulations.calliope.v06.notes import as_identifier
from calliope_like.formulations.calliope.v06.timeline import Timeline
from calliope_like.formulations.calliope.v06.values import Values
from calliope_like.readers.definition import Tree

DEMANDS = ("sink_use_max", "sink_use_equals")
SUMMED = ("source_use_max", "source_use_equals", *DEMANDS)


@dataclass(slots=True)
class Entry:
    """A template, a technology, or a technology at a node, with all the constants that are to hold for it."""

    wanted: Tree
    heirs: list["Entry"] = field(default_factory=list)
    written: Tree = field(default_factory=dict)  # the part of them that it has to state itself

    def _settle(self) -> None:
        """Give up the constants that some heir must not have, since an heir can change one but not remove it."""
        for heir in self.heirs:
            heir._settle()
        self.wanted = {
            name: value for name, value in self.wanted.items() if all(name in heir.wanted for heir in self.heirs)
        }

    def _write(self, inherited: Tree) -> None:
        self.written |= {name: value for name, value in self.wanted.items() if inherited.get(name) != value}
        for heir in self.heirs:
            heir._write(self.wanted)

    def hand_down(self) -> None:
        """Fill in `written` for this entry, which inherits nothing, and for all below it."""
        self._settle()
        self._write({})


@dataclass(slots=True)
class Tables:
    """Gathers time series into data tables: one for each input of a technology, with a column for each node."""

    timeline: Timeline
    entries: Tree = field(default_factory=dict)
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)

    def add(self, name: str, frame: pd.DataFrame, added: Tree, place: Place | None) -> None:
        """Add a table. The names of the frame's axes are its dimensions, and `added` has its other labels."""
        stem = name = as_identifier(name, "table")
        count = 1
        while name in self.frames:
            count += 1
            name = f"{stem}_{count}"
        entry: Tree = {"table": name, "rows": frame.index.name, "columns": frame.columns.name or "inputs"}
        if added:
            entry["add_dims"] = added
        self.entries[Key.at(name, place)] = {Key.at(key, place): value for key, value in entry.items()}
        self.frames[name] = frame.rename_axis(columns=entry["columns"])

    def add_series(self, tech: str, by_node: Iterable[tuple[str | None, Values]]) -> None:
        """Add the series that a technology has at its nodes. The node of a link is None."""
        columns: dict[tuple[Key, tuple[tuple[str, str], ...]], dict[str | None, pd.Series]] = {}
        for node, values in by_node:
            for name, labels, series in values.series():
                sign = -1 if name in DEMANDS else 1  # clusters are scaled by the `max` or `min` of the negative demand
                stored = sign * self.timeline.for_table(sign * series, summed=name in SUMMED) + 0.0
                columns.setdefault((name, tuple(labels.items())), {})[node] = stored
        for (name, pairs), by_column in columns.items():
            added: Tree = {"techs": tech, **dict(pairs)}
            title = "_".join([tech, name, *dict(pairs).values()])
            first, *others = by_column.values()
            if None in by_column or (others and all(first.equals(other) for other in others)):
                nodes = {} if None in by_column else {"nodes": list(by_column)}
                self.add(title, first.to_frame(str(name)), nodes | added, name.place)
            else:
                frame = pd.DataFrame(by_column).rename_axis(index="timesteps", columns="nodes")
                self.add(title, frame, added | {"inputs": str(name)}, name.place)
