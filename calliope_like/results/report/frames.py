"""Sums the values of one entry in one run down to what a chart can hold, as a tidy frame.

A frame has a column of labels for each menu, and the columns named below. Nothing is expanded: rows are grouped.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.faults import label_text
from calliope_like.errors import ModelError, nearest
from calliope_like.language.layering import text_at
from calliope_like.language.math import Text
from calliope_like.results.report.entries import Entry, arranged, is_ordered, names_in
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.tables import Array, Table

# No dimension can have these names. SPAN is the number of steps that a value is the mean of. TO ends a link from X.
RUN, X, SERIES, TO, SPAN, VALUE = "#run", "#x", "#series", "#to", "#span", "#value"
ALL, LINK = "\x1fall", "\x1flink"  # in place of a label
MOST_SERIES = 14
MOST_BARS = 60
SPANS = (1, 2, 3, 4, 6, 8, 12, 24, 48, 168, 336, 720)
COLOUR = re.compile(r"#([0-9a-fA-F]{3}){1,2}|[a-zA-Z]{3,20}")


@dataclass(frozen=True, slots=True)
class Summed:
    """`order` has the labels of each column. `is_sequence` says that those along the axis follow one another."""

    entry: Entry
    frame: pd.DataFrame
    order: Mapping[str, Sequence[Any]]
    is_sequence: bool
    colours: Mapping[str, str] = field(default_factory=dict)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def _groups(columns: Sequence[Array], shape: tuple[int, int]) -> tuple[Array, int]:
    """Number the distinct combinations of codes, by first appearance. The numbers broadcast to `shape`."""
    groups, count = np.zeros((1, 1), np.int64), min(shape[0], 1)
    for column in sorted(columns, key=lambda column: column.shape[1]):  # a tail comes last
        keys = groups * (int(column.max(initial=0)) + 1) + column
        numbers, distinct = pd.factorize(keys.ravel())
        groups, count = numbers.reshape(keys.shape), len(distinct)
    return groups, count


def _summed(columns: Mapping[str, Array], table: Table) -> tuple[dict[str, Array], Array]:
    """Return each distinct combination of `columns` that has a finite value, and the sum of those."""
    shape = table.domain.shape
    groups, count = _groups(list(columns.values()), shape)
    flat, values = np.broadcast_to(groups, shape).ravel(), table.flat_values().astype(float)
    finite = np.flatnonzero(np.isfinite(values))
    totals, cells = np.bincount(flat[finite], values[finite], count), np.full(count, -1)
    cells[flat[finite]] = finite
    at = np.unravel_index(cells[cells >= 0], shape)
    return {name: np.broadcast_to(column, shape)[at] for name, column in columns.items()}, totals[cells >= 0]


def texts_of(labels: pd.Index) -> Array:
    return np.array([label_text(label) for label in labels], object)


class _Summer:
    def __init__(self, values: ReportEvaluator, entry: Entry, run: str, only: Mapping[str, Any]) -> None:
        self.values, self.run, self.labels = values, run, values.labels
        self._texts: dict[str, Array] = {}
        raw, math = entry.raw, values.math
        where = text_at(raw, "where") if "where" in raw else None
        by = names_in(raw.get("by"))
        tables = {name: values.table(text, entry.component, by, where) for name, text in entry.parts.items()}
        for table in tables.values():
            if table.values.dtype.kind not in "fbi":
                raise entry.fault("only numbers can be drawn.")
        dims = dict.fromkeys(dim for table in tables.values() for dim in table.dims)
        # A dimension that the math lacks was added by the run, and tells its alternatives apart.
        self.added = [dim for dim in dims if dim not in math.dimensions]
        self.entry = arranged(entry, tuple(dim for dim in dims if dim in math.dimensions), math, values.axes.sizes)
        for dim in only:
            if dim not in (known := (*self.entry.by, *self.added)):
                raise ModelError(f"`{entry.name}` is drawn by {', '.join(known) or 'no dimension'}, not by `{dim}`.")
        self.only = {dim: self.codes_of(dim, wanted) for dim, wanted in only.items()}
        self.tables = {name: self.narrowed(table) for name, table in tables.items() if table.domain.count}
        for name, table in self.tables.items():
            self.require(table, (*self.entry.menus, self.entry.x), f"its part `{name}`")

    def texts(self, dim: str) -> Array:
        if dim not in self._texts:
            self._texts[dim] = texts_of(self.labels[dim])
        return self._texts[dim]

    def codes_of(self, dim: str, wanted: Any) -> Array:
        labels = self.labels[dim]
        if isinstance(labels, pd.DatetimeIndex) and isinstance(wanted, str | slice):
            try:
                return np.atleast_1d(pd.Series(np.arange(len(labels)), labels).loc[wanted])
            except (KeyError, TypeError, ValueError):
                raise ModelError(f"`{wanted}` is not a time within {dim}.") from None
        given = [label_text(item) for item in (wanted if pd.api.types.is_list_like(wanted) else [wanted])]
        if unknown := next((item for item in given if item not in self.texts(dim)), None):
            raise ModelError(f"`{unknown}` is not a label of {dim}.{nearest(unknown, self.texts(dim))}")
        return np.flatnonzero(np.isin(self.texts(dim), given))

    def narrowed(self, table: Table) -> Table:
        for dim, codes in self.only.items():
            if dim in table.dims:
                table = table.filter(np.isin(table.domain.columns[dim], codes))
        return table

    def require(self, table: Table, dims: Sequence[str | None], what: str) -> None:
        if lacking := next((dim for dim in dims if dim and dim not in table.dims), None):
            raise self.entry.fault(f"{what} has no dimension `{lacking}`. Only that of `series` may be lacking.")

    def span(self, menus: Sequence[str], budget: int) -> int:
        """Return the number of steps to average over, such that the chart has about `budget` points at most."""
        entry, curves = self.entry, 0
        if entry.x is None or not self.is_sequence():
            return 1
        for table in self.tables.values():
            kept = [table.domain.columns[dim] for dim in (*menus, *self.added) if dim in table.dims]
            series = [table.domain.columns[entry.series]] if entry.series in table.dims else []
            views = _groups(kept, table.domain.shape)[1]
            curves += min(_groups([*kept, *series], table.domain.shape)[1], views * MOST_SERIES)
        steps = len(self.only.get(entry.x, self.labels[entry.x]))
        return next((span for span in SPANS if curves * steps <= budget * span or steps <= 200 * span), SPANS[-1])

    def is_sequence(self) -> bool:
        return self.entry.kind == "area" or (
            self.entry.kind != "network" and is_ordered(self.entry.x, self.values.math)
        )

    def frame(self, table: Table, menus: Sequence[str], axes: Mapping[str, Array], span: int = 1) -> pd.DataFrame:
        """`axes` has codes of the dimension along the axis, or of that of the series."""
        entry = self.entry
        added = [dim for dim in self.added if dim in table.dims]
        codes, totals = _summed({dim: table.domain.columns[dim] for dim in (*menus, *added)} | dict(axes), table)
        columns: dict[str, Any] = {dim: self.texts(dim)[codes[dim]] if dim in menus else ALL for dim in entry.menus}
        columns |= {RUN: self.run, X: entry.title, SERIES: "", TO: "", SPAN: span, VALUE: totals}
        for count, dim in enumerate(added):
            columns[RUN] += f"{', ' * bool(self.run or count)}{dim} " + self.texts(dim)[codes[dim]]
        for name, labelled in ((X, entry.x), (TO, entry.x), (SERIES, entry.series)):
            if name in codes and labelled is not None:
                columns[name] = self.texts(labelled)[codes[name]]
        if span > 1 and entry.x is not None:
            steps = self.only.get(entry.x, np.arange(len(self.labels[entry.x])))
            columns[VALUE] = totals / np.bincount(steps // span)[codes[X] // span]
        return pd.DataFrame(columns).astype(dict.fromkeys((*entry.menus, RUN, X, SERIES, TO), object))

    def part(self, name: str, menus: Sequence[str], span: int) -> pd.DataFrame:
        table, entry = self.tables[name], self.entry
        axes = {X: table.domain.columns[entry.x] // span * span} if entry.x else {}
        if entry.series in table.dims:
            return self.frame(table, menus, {**axes, SERIES: table.domain.columns[entry.series]}, span)
        return self.frame(table, menus, axes, span).assign(**{SERIES: name})

    def links(self, menus: Sequence[str]) -> list[pd.DataFrame]:
        entry, raw = self.entry, self.entry.raw
        if entry.kind != "network" or "links" not in raw or entry.x is None:
            return []
        table = self.narrowed(self.values.table(text_at(raw, "links"), entry.component)).rows()
        if len(ends := names_in(raw.get("ends"))) != 2:
            raise entry.fault("`links` needs `ends`: the two dimensions or lookups that say what a link joins.")
        if not table.domain.count:
            return []
        self.require(table, entry.menus, "`links`")
        codes = []
        for end in ends:
            if end in table.dims:
                named = np.asarray(self.labels[end], object)[table.domain.columns[end]]
            else:
                lookup = self.values.table(Text(end, entry.component.place), entry.component)
                self.require(table, lookup.dims, "`links`")
                named = np.broadcast_to(lookup.at(table.domain.columns), table.domain.shape)
            codes.append(self.labels[entry.x].get_indexer(named.ravel())[:, None])
        joined = ((codes[0] >= 0) & (codes[1] >= 0) & (codes[0] != codes[1]))[:, 0]
        axes = {X: np.minimum(*codes)[joined], TO: np.maximum(*codes)[joined]}
        kept = Table.from_codes(
            {dim: table.domain.codes(dim)[joined] for dim in table.dims},
            table.domain.sizes,
            table.flat_values()[joined],
        )
        return [self.frame(kept, menus, axes).assign(**{SERIES: LINK})] if joined.any() else []

    def by_label(self, name: str, dim: str | None) -> dict[str, Any]:
        """Return an input that lies over `dim`, or a dimension with its labels. It need not exist."""
        table = self.values.source.inputs.tables.get(name)
        root = self.values.math.root
        if dim is None or table is None or not (own := [item for item in table.dims if root(item) == root(dim)]):
            return {}
        rows = table.rows()
        return dict(zip(self.texts(own[0])[rows.domain.codes(own[0])], rows.flat_values(), strict=True))


def summed(
    values: ReportEvaluator, entry: Entry, run: str, budget: int, only: Mapping[str, Any] | None = None
) -> Summed | None:
    """Return None if the entry has no values. `only` keeps some labels of some dimensions."""
    summer = _Summer(values, entry, run, only or {})
    entry, frames = summer.entry, []
    # Among several runs even a lone label needs its total, since another run may have more.
    totals = [dim for dim in entry.totals if run or len(summer.only.get(dim, values.labels[dim])) > 1]
    for left_out in (dims for count in range(len(totals) + 1) for dims in combinations(totals, count)):
        menus = [dim for dim in entry.menus if dim not in left_out]
        span = summer.span(menus, budget)
        frames += [summer.part(name, menus, span) for name, table in summer.tables.items() if table.domain.count]
        frames += summer.links(menus)
    if not (frames := [frame for frame in frames if len(frame)]):
        return None
    frame = pd.concat(frames, ignore_index=True)
    roles = {**{dim: dim for dim in entry.menus}, X: entry.x, SERIES: entry.series}
    order = {name: list(summer.texts(dim)) if dim else [] for name, dim in roles.items()}
    order[SERIES] += list(entry.parts)
    colours = summer.by_label(entry.raw.get("colors", ""), entry.series or entry.x) | entry.raw.get("palette", {})
    east, north = (summer.by_label(name, entry.x) for name in (*names_in(entry.raw.get("coordinates")), "", "")[:2])
    return Summed(
        entry,
        frame,
        order | {RUN: sorted(frame[RUN].unique(), key=in_natural_order)},
        summer.is_sequence(),
        {label: colour for label, colour in colours.items() if isinstance(colour, str) and COLOUR.fullmatch(colour)},
        {
            label: (east[label], north[label])
            for label in east
            if all(isinstance(axis.get(label), float) and np.isfinite(axis[label]) for axis in (east, north))
        },
    )


def in_natural_order(text: object) -> list[tuple[int, str]]:
    """A key that puts `run 2` before `run 10`."""
    return [(int(digits or -1), rest) for digits, rest in re.findall(r"([0-9]{0,18})([^0-9]*)", str(text))]
