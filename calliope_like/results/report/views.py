"""Joins the frames of one entry from all runs into a chart, with a view for each choice in its menus."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.results.report.entries import Entry
from calliope_like.results.report.frames import (
    ALL,
    LINK,
    MOST_BARS,
    MOST_SERIES,
    RUN,
    SERIES,
    SPAN,
    TO,
    VALUE,
    Summed,
    X,
    in_natural_order,
)
from calliope_like.tables import Array

MOST_VIEWS = 600
MOST_POINTS = 1_000_000  # in all views of a chart
MOST_CATEGORIES = 40
NOISE = 1e-9  # of a view's largest value
OTHER = "\x1fother"


@dataclass(frozen=True, slots=True)
class View:
    """`values` has a row for each of `series` and a column for each of `x`, which `groups` may gather under labels."""

    choice: tuple[str, ...]
    x: Sequence[str]
    series: Sequence[str]
    values: Array
    is_sequence: bool = False
    groups: Sequence[str] = ()
    links: Sequence[tuple[str, str, float]] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Chart:
    """`menus` has the options of each menu, in order. The first view is the one to open with."""

    entry: Entry
    menus: Mapping[str, Sequence[str]]
    views: Sequence[View]
    colours: Mapping[str, str]
    positions: Mapping[str, tuple[float, float]]
    notes: tuple[str, ...] = ()


class _Coded:
    """The frames of all runs, with each label as its position in the order of its column."""

    def __init__(self, runs: Sequence[Summed], compared: Sequence[str]) -> None:
        self.entry, self.is_sequence = runs[0].entry, runs[0].is_sequence
        frame = pd.concat([run.frame for run in runs], ignore_index=True)
        for name in self.entry.totals:
            if frame[name].nunique() == 2:  # one label, and its total
                frame = frame[frame[name] != ALL]
        self.labels: dict[str, Array] = {}
        self.codes: dict[str, Array] = {}
        for name in (*self.entry.menus, RUN, X, SERIES):
            known = (label for run in runs for label in run.order[name])
            listed = dict.fromkeys([ALL, *(compared if name == RUN else ()), *known, *frame[name].unique()])
            if name == X and self.is_sequence and any(run.order[X] != runs[0].order[X] for run in runs):
                listed = dict.fromkeys([ALL, *sorted(listed.keys() - {ALL}, key=in_natural_order)])
            self.labels[name] = np.array(list(listed), object)
            self.codes[name] = pd.Index(self.labels[name], object).get_indexer(frame[name])
        self.to, self.spans, self.values = (frame[name].to_numpy() for name in (TO, SPAN, VALUE))

    def matrix(self, rows: Array, series: Array, x: Array) -> tuple[Array, Array, Array]:
        """Return the codes of the series and along the axis that are there, and their values. A line has gaps."""
        (kinds, down), (places, across) = np.unique(series, return_inverse=True), np.unique(x, return_inverse=True)
        cells, shape = down * len(places) + across, (len(kinds), len(places))
        values = np.bincount(cells, self.values[rows], shape[0] * shape[1])
        if self.entry.kind == "line":
            values[np.bincount(cells, minlength=len(values)) == 0] = np.nan
        return kinds, places, values.reshape(shape)

    def at_all_of(self, wanted: Array, rows: Array, series: Array, x: Array) -> tuple[Array, Array]:
        """A run that has nothing keeps its place among the others."""
        kinds, places, values = self.matrix(rows, series, x)
        whole = np.zeros((len(kinds), len(wanted)))
        whole[:, np.searchsorted(wanted, places)] = values
        return kinds, whole

    def view(self, choice: tuple[str, ...], rows: Array) -> View:
        is_link = self.labels[SERIES][self.codes[SERIES][rows]] == LINK
        links = [(self.labels[X][self.codes[X][row]], self.to[row], self.values[row]) for row in rows[is_link]]
        span, rows = int(self.spans[rows].max()), rows[~is_link]
        kinds, places, values = self.matrix(rows, self.codes[SERIES][rows], self.codes[X][rows])
        notes = (f"Each point is the mean of {span} steps.",) * (span > 1)
        x, series = list(self.labels[X][places]), list(self.labels[SERIES][kinds])
        return View(choice, x, series, values, self.is_sequence, (), [link for link in links if link[2] > 0], notes)

    def side_by_side(self, choice: tuple[str, ...], rows: Array) -> View | None:
        """Return the view of all runs at once, if there is one worth seeing."""
        entry, runs = self.entry, self.labels[RUN]
        run, series, x = (self.codes[name][rows] for name in (RUN, SERIES, X))
        places, span = np.unique(x), int(self.spans[rows].max())
        if entry.kind == "line" and (self.spans[rows] == span).all():
            kinds, places, values = self.matrix(rows, series * len(runs) + run, x)
            names = [
                ", ".join(filter(None, (self.labels[SERIES][kind // len(runs)], runs[kind % len(runs)])))
                for kind in kinds
            ]
            notes = (f"Each point is the mean of {span} steps.",) * (span > 1)
            return View(choice, list(self.labels[X][places]), names, values, self.is_sequence, notes=notes)
        if entry.kind != "bar" or span > 1:
            return None
        if not self.is_sequence:
            name = SERIES if entry.series or "" not in entry.parts else X
            kinds, values = self.at_all_of(np.arange(1, len(runs)), rows, self.codes[name][rows], run)
            notes = (f"Summed over {entry.x}.",) * (name == SERIES and entry.x is not None)
            return View(choice, list(runs[1:]), list(self.labels[name][kinds]), values, True, notes=notes)
        count = min(len(places), max(MOST_BARS * 2 // 3 // (len(runs) - 1), 1))
        kept = np.isin(x, places[np.linspace(len(places) - 1, 0, count).round().astype(int)])
        pairs = (np.unique(x[kept])[:, None] * len(runs) + np.arange(1, len(runs))).ravel()
        kinds, values = self.at_all_of(pairs, rows[kept], series[kept], (x * len(runs) + run)[kept])
        notes = (f"{count} of {len(places)} labels of {entry.x}; each run alone has all.",) * (count < len(places))
        groups = list(self.labels[X][pairs // len(runs)])
        return View(
            choice, list(runs[pairs % len(runs)]), list(self.labels[SERIES][kinds]), values, True, groups, notes=notes
        )

    def grouped(self, names: Sequence[str]) -> Iterator[tuple[tuple[str, ...], Array]]:
        keys = [self.codes[name] for name in names] or [np.zeros(len(self.values), int)]
        order = np.lexsort(keys[::-1])
        starts = np.flatnonzero(np.any([np.diff(key[order]) != 0 for key in keys], axis=0)) + 1
        for rows in np.split(order, starts):
            yield tuple(self.labels[name][self.codes[name][rows[0]]] for name in names), rows


def _largest(sizes: Array, most: int) -> Array:
    """Mark the largest `most` - 1, or all if there are no more than `most`."""
    kept = np.full(len(sizes), len(sizes) <= most)
    kept[np.argsort(-sizes, kind="stable")[: most - 1]] = True
    return kept


def _trimmed(view: View, kind: str) -> View | None:
    """Leave out what is nothing throughout, and gather the least of too many series or categories."""
    sizes = np.abs(np.nan_to_num(view.values))
    there = sizes > sizes.max(initial=0) * NOISE
    if not there.any() and not view.links:
        return None
    rows = there.any(axis=1) | (kind == "line")
    series, values, sizes = np.array(view.series, object)[rows], view.values[rows], sizes[rows]
    x, notes = np.array(view.x, object), list(view.notes)
    if not (kept := _largest(sizes.sum(axis=1), MOST_SERIES)).all():
        rest, series, values = values[~kept], series[kept], values[kept]
        if kind == "line":
            notes.append(f"The {len(series)} largest of {len(kept)} lines.")
        else:
            # Gains and losses stay apart, so that the height of the stack is still right.
            sides = [side for side in (rest.clip(min=0).sum(axis=0), rest.clip(max=0).sum(axis=0)) if side.any()]
            series, values = np.append(series, np.array([OTHER] * len(sides), object)), np.vstack([values, *sides])
            notes.append(f"“Other” sums the smallest {len(rest)}.")
    if kind == "area" and len(values):
        # The steadiest lie next to the axis, where the swings of the others do not hide their shape.
        order = np.argsort(values.std(axis=1) / np.abs(values).mean(axis=1), kind="stable")
        series, values = series[order], values[order]
    if kind == "bar" and not view.is_sequence:
        order = np.argsort(-sizes.sum(axis=0), kind="stable")[: there.any(axis=0).sum()]
        if len(order) > MOST_CATEGORIES:
            notes.append(f"The largest {MOST_CATEGORIES} of {len(order):,}.")
        x, values = x[order[:MOST_CATEGORIES]], values[:, order[:MOST_CATEGORIES]]
    return replace(view, x=list(x), series=list(series), values=values, notes=tuple(notes))


def _interest(view: View, usual: Sequence[str | None]) -> tuple[Any, ...]:
    """Totals come first, then the choices that are `usual`, then the views with the most in them."""
    sizes = np.abs(np.nan_to_num(view.values))
    telling = int((sizes.sum(axis=1) > 0.01 * sizes.sum()).sum())
    return (
        view.choice.count(ALL),
        bool(view.links),
        sum(map(operator.eq, view.choice, usual)),
        telling,
        float(sizes.sum()),
    )


def chart_of(
    runs: Sequence[Summed], compared: Sequence[str] = (), opened: Mapping[str, str] | None = None
) -> Chart | None:
    """Return None if there is nothing to see.

    `compared` names every run that has results, and `opened` has the labels that earlier charts open with.
    """
    coded = _Coded(runs, compared)
    entry, positions = coded.entry, {label: place for run in runs for label, place in run.positions.items()}
    is_comparison = len(coded.labels[RUN]) > 2 or any(compared)
    names = (*(RUN,) * is_comparison, *entry.menus)
    drafts: list[View | None] = [coded.view(choice, rows) for choice, rows in coded.grouped(names)]
    if is_comparison:
        drafts += [coded.side_by_side((ALL, *choice), rows) for choice, rows in coded.grouped(entry.menus)]
    views = [view for draft in drafts if draft and (view := _trimmed(draft, entry.kind))]
    if entry.kind == "network" and not positions:
        note = "The nodes have no coordinates, and are set on a ring."
        views = [replace(view, notes=(*view.notes, note)) for view in views if view.links]
    if not views:
        return None
    views.sort(key=lambda view: _interest(view, [(opened or {}).get(name) for name in names]), reverse=True)
    if is_comparison and views[0].choice[0] != ALL:
        ranks = {label: rank for rank, label in enumerate(coded.labels[RUN])}
        views.sort(key=lambda view: (-view.choice.count(ALL), ranks[view.choice[0]]))
    count = max(min(int(np.searchsorted(np.cumsum([view.values.size for view in views]), MOST_POINTS)), MOST_VIEWS), 1)
    notes = (f"The menus hold the {count:,} fullest of {len(views):,} choices; `model.plot` draws any.",) * (
        count < len(views)
    )
    offered = [set(labels) for labels in zip(*(view.choice for view in views[:count]), strict=True)]
    menus = {
        name: [label for label in coded.labels[name] if label in there]
        for name, there in zip(names, offered, strict=True)
    }
    colours = {label: colour for run in runs for label, colour in run.colours.items()}
    return Chart(entry, menus, views[:count], colours, positions, notes)
