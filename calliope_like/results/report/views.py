"""Joins the frames of one entry from all runs into a chart, with a view for each choice in its menus."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from calliope_like.results.report.entries import ChartLayout, ReportEntry
from calliope_like.results.report.frames import (
    ALL,
    LINK,
    MAX_SERIES,
    RUN,
    SERIES,
    SPAN,
    TO,
    VALUE,
    RunFrame,
    X,
    natural_sort_key,
)
from calliope_like.results.report.names import rank_in_stack, rate_choice
from calliope_like.results.report.units import Units
from calliope_like.tables import Array

MAX_VIEWS = 600
MAX_POINTS = 1_000_000  # in all views of a chart
MAX_CATEGORIES = 40
MAX_RANKED = 14  # the bars of a ranking
MAX_GROUPED_BARS = 40  # where the bars of several runs stand side by side at each label
NOISE = 1e-9  # a value counts as 0 up to this share of its view's largest
OTHER = "\x1fother"  # in place of a label: the sum of the smallest series


class Link(NamedTuple):
    """A line between two nodes of a network."""

    start: str
    end: str
    value: float


@dataclass(frozen=True, slots=True)
class View:
    """What a chart shows for one choice in its menus."""

    choice: tuple[str, ...]  # a label for each menu
    x: Sequence[str]
    series: Sequence[str]
    values: Array  # a row for each of `series`, and a column for each of `x`
    is_sequence: bool = False  # whether `x` must stay in its order
    groups: Sequence[str] = ()  # if the axis has two levels, the outer label of each of `x`
    links: Sequence[Link] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Chart:
    """All views of one entry. The first is the one to open with."""

    entry: ReportEntry
    layout: ChartLayout
    menus: Mapping[str, Sequence[str]]  # the options of each menu, in order; that of the runs comes first
    views: Sequence[View]
    colours: Mapping[str, str]
    positions: Mapping[str, tuple[float, float]]
    units: Units
    notes: tuple[str, ...] = ()

    def unit_of(self, view: View) -> str:
        """Return the unit of a view's values, in the model's own units where it has any."""
        return self.units.word(self.entry.unit, view.choice)


def _note_averaging(span: int) -> tuple[str, ...]:
    return (f"Each point is the mean of {span} steps.",) if span > 1 else ()


class _JoinedFrames:
    """The frames of all runs as one, from which views are cut.

    `codes` has each column's labels as positions in `labels`. Position 0 is always `ALL`, so runs count from 1.
    A method that takes `rows` works on the rows at those positions.
    """

    def __init__(self, runs: Sequence[RunFrame], compared: Sequence[str]) -> None:
        self.entry = runs[0].entry
        self.layout = runs[0].layout
        self.is_sequence = runs[0].is_sequence
        frame = pd.concat([run.frame for run in runs], ignore_index=True)
        for menu in self.layout.totals:
            if frame[menu].nunique() == 2:  # one label, and its total
                frame = frame[frame[menu] != ALL]

        self.labels: dict[str, Array] = {}
        self.codes: dict[str, Array] = {}
        for column in (*self.layout.menus, RUN, X, SERIES):
            listed = list(compared) if column == RUN else []
            for run in runs:
                listed += run.order[column]
            labels = list(dict.fromkeys([ALL, *listed, *frame[column].unique()]))
            if column == X and self.is_sequence and any(run.order[X] != runs[0].order[X] for run in runs):
                labels[1:] = sorted(labels[1:], key=natural_sort_key)  # such as the years of all runs together
            self.labels[column] = np.array(labels, object)
            self.codes[column] = pd.Index(self.labels[column], object).get_indexer(frame[column])
        self.link_ends = frame[TO].to_numpy()
        self.spans = frame[SPAN].to_numpy()
        self.values = frame[VALUE].to_numpy()

    def group_rows(self, columns: Sequence[str]) -> Iterator[tuple[tuple[str, ...], Array]]:
        """Yield each combination of labels that `columns` have, and its rows."""
        if not columns:
            yield (), np.arange(len(self.values))
            return
        keys = [self.codes[column] for column in columns]
        order = np.lexsort(keys[::-1])
        starts_group = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
        for rows in np.split(order, np.flatnonzero(starts_group) + 1):
            yield tuple(self.labels[column][self.codes[column][rows[0]]] for column in columns), rows

    def _pivot(self, rows: Array, series: Array, x: Array) -> tuple[Array, Array, Array]:
        """Sum `rows` into a matrix, given the code of each for the series and for the axis.

        Return the distinct codes of the series, those along the axis, and the matrix. Where no row falls, a line has
        a gap and anything else has 0.
        """
        series_codes, matrix_rows = np.unique(series, return_inverse=True)
        x_codes, matrix_columns = np.unique(x, return_inverse=True)
        cells = matrix_rows * len(x_codes) + matrix_columns
        values = np.bincount(cells, self.values[rows], len(series_codes) * len(x_codes))
        if self.layout.kind == "line":
            values[np.bincount(cells, minlength=len(values)) == 0] = np.nan
        return series_codes, x_codes, values.reshape(len(series_codes), len(x_codes))

    def _pivot_onto(self, all_x: Array, rows: Array, series: Array, x: Array) -> tuple[Array, Array]:
        """Do as `_pivot`, but with a column for each of `all_x`, so that a run without values keeps its place."""
        series_codes, x_codes, values = self._pivot(rows, series, x)
        padded = np.zeros((len(series_codes), len(all_x)))
        padded[:, np.searchsorted(all_x, x_codes)] = values
        return series_codes, padded

    def view_one_run(self, choice: tuple[str, ...], rows: Array) -> View:
        """Return the view of `rows`, which all belong to one run."""
        span = int(self.spans[rows].max())
        is_link = self.labels[SERIES][self.codes[SERIES][rows]] == LINK
        links = [
            Link(self.labels[X][self.codes[X][row]], self.link_ends[row], self.values[row])
            for row in rows[is_link]
            if self.values[row] > 0
        ]
        rows = rows[~is_link]
        series_codes, x_codes, values = self._pivot(rows, self.codes[SERIES][rows], self.codes[X][rows])
        x = list(self.labels[X][x_codes])
        series = list(self.labels[SERIES][series_codes])
        return View(choice, x, series, values, self.is_sequence, links=links, notes=_note_averaging(span))

    def view_all_runs(self, choice: tuple[str, ...], rows: Array) -> View | None:
        """Return the view of all runs side by side, or None if there is none worth seeing."""
        span = int(self.spans[rows].max())
        if self.layout.kind == "line" and (self.spans[rows] == span).all():
            return self._overlay_lines(choice, rows, span)
        if self.layout.kind not in ("bar", "ranking") or span > 1:
            return None
        if self.is_sequence:
            return self._group_bars_by_label(choice, rows)
        return self._stack_one_bar_per_run(choice, rows)

    def _overlay_lines(self, choice: tuple[str, ...], rows: Array, span: int) -> View:
        """Return a view with a line for each series in each run."""
        runs = self.labels[RUN]
        pairs = self.codes[SERIES][rows] * len(runs) + self.codes[RUN][rows]
        pair_codes, x_codes, values = self._pivot(rows, pairs, self.codes[X][rows])
        names = []
        for pair in pair_codes:
            series, run = divmod(pair, len(runs))
            names.append(", ".join(label for label in (self.labels[SERIES][series], runs[run]) if label))
        return View(choice, list(self.labels[X][x_codes]), names, values, self.is_sequence, notes=_note_averaging(span))

    def _stack_one_bar_per_run(self, choice: tuple[str, ...], rows: Array) -> View:
        """Return a view with the runs along the axis. Each bar stacks the series, or else the labels of the axis."""
        runs = self.labels[RUN]
        is_split = self.layout.series is not None or self.entry.has_named_parts
        has_series = is_split and self.layout.kind != "ranking"  # a ranking is about the labels of its axis
        stacked = SERIES if has_series else X
        codes, values = self._pivot_onto(
            np.arange(1, len(runs)), rows, self.codes[stacked][rows], self.codes[RUN][rows]
        )
        notes = (f"Summed over {self.layout.x}.",) if has_series and self.layout.x is not None else ()
        return View(choice, list(runs[1:]), list(self.labels[stacked][codes]), values, is_sequence=True, notes=notes)

    def _group_bars_by_label(self, choice: tuple[str, ...], rows: Array) -> View:
        """Return a view with a bar for each run at each label. Of too many labels, evenly spaced ones are shown."""
        runs = self.labels[RUN]
        x = self.codes[X][rows]
        x_codes = np.unique(x)
        count = min(len(x_codes), max(MAX_GROUPED_BARS // (len(runs) - 1), 1))
        # Counted from the end, so that the last label is shown even if it is the only one.
        shown = np.unique(x_codes[np.linspace(len(x_codes) - 1, 0, count).round().astype(int)])
        rows = rows[np.isin(x, shown)]

        all_pairs = (shown[:, None] * len(runs) + np.arange(1, len(runs))).ravel()
        pairs = self.codes[X][rows] * len(runs) + self.codes[RUN][rows]
        series_codes, values = self._pivot_onto(all_pairs, rows, self.codes[SERIES][rows], pairs)
        label_codes, run_codes = np.divmod(all_pairs, len(runs))
        notes: tuple[str, ...] = ()
        if count < len(x_codes):
            notes = (f"{count} of {len(x_codes)} labels of {self.layout.x}; each run alone has all.",)
        return View(
            choice,
            x=list(runs[run_codes]),
            series=list(self.labels[SERIES][series_codes]),
            values=values,
            is_sequence=True,
            groups=list(self.labels[X][label_codes]),
            notes=notes,
        )


def _magnitudes(view: View) -> Array:
    return np.asarray(np.abs(np.nan_to_num(view.values)))


def _keep_series(view: View, rows: Array) -> View:
    """Return `view` with the series that `rows` pick, by a mask or by positions."""
    return replace(view, series=list(np.array(view.series, object)[rows]), values=view.values[rows])


def _limit_series(view: View, kind: str) -> View:
    """Keep the largest of too many series. The rest are left out if they are lines, and else summed as "Other"."""
    if len(view.series) <= MAX_SERIES:
        return view
    is_kept = np.zeros(len(view.series), bool)
    is_kept[np.argsort(-_magnitudes(view).sum(axis=1), kind="stable")[: MAX_SERIES - 1]] = True
    largest = _keep_series(view, is_kept)
    if kind == "line":
        return replace(largest, notes=(*view.notes, f"The {len(largest.series)} largest of {len(view.series)} lines."))
    # Gains and losses stay apart, so that the height of the stack is still right.
    rest = view.values[~is_kept]
    sums = [side for side in (rest.clip(min=0).sum(axis=0), rest.clip(max=0).sum(axis=0)) if side.any()]
    return replace(
        largest,
        series=[*largest.series, *[OTHER] * len(sums)],
        values=np.vstack([largest.values, *sums]),
        notes=(*view.notes, f"“Other” sums the smallest {len(rest)}."),
    )


def _sort_categories(view: View, sizes: Array, filled_count: int) -> View:
    """Put the bars in order of their `sizes`, and keep the largest of the `filled_count` that are not empty."""
    order = np.argsort(-sizes, kind="stable")[: min(filled_count, MAX_CATEGORIES)]
    notes = view.notes
    if filled_count > MAX_CATEGORIES:
        notes += (f"The largest {MAX_CATEGORIES} of {filled_count:,}.",)
    return replace(view, x=list(np.array(view.x, object)[order]), values=view.values[:, order], notes=notes)


def _rank_bars(view: View, sizes: Array, filled_count: int) -> View:
    """Put the bars in order of their `sizes`. Of too many, the smallest are summed in a last one."""
    order = np.argsort(-sizes, kind="stable")[:filled_count]
    x = list(np.array(view.x, object)[order])
    values = view.values[:, order]
    if filled_count <= MAX_RANKED:
        return replace(view, x=x, values=values)
    kept = MAX_RANKED - 1
    return replace(
        view,
        x=[*x[:kept], f"{filled_count - kept:,} others"],
        values=np.column_stack([values[:, :kept], values[:, kept:].sum(axis=1)]),
    )


def _simplify_view(view: View, kind: str) -> View | None:
    """Leave out what is 0 throughout, and cut down too many series or categories. Return None if nothing is left."""
    sizes = _magnitudes(view)
    is_visible = sizes > sizes.max(initial=0) * NOISE
    if not is_visible.any() and not view.links:
        return None
    if kind != "line":  # a line at 0 still tells something
        has_values = is_visible.any(axis=1)
        view = _keep_series(view, has_values)
        sizes = sizes[has_values]
    if kind in ("bar", "network") and view.series:
        view = _keep_series(view, np.argsort([rank_in_stack(name) for name in view.series], kind="stable"))
    view = _limit_series(view, kind)
    if kind == "area" and view.series:
        # The steadiest lie next to the axis, where the swings of the others do not hide their shape.
        swings = view.values.std(axis=1) / np.abs(view.values).mean(axis=1)
        view = _keep_series(view, np.argsort(swings, kind="stable"))
    if kind in ("bar", "ranking") and not view.is_sequence:
        sort = _sort_categories if kind == "bar" else _rank_bars
        view = sort(view, sizes.sum(axis=0), int(is_visible.any(axis=0).sum()))
    return view


def _rate_interest(view: View, usual_choice: Sequence[str | None]) -> tuple[Any, ...]:
    """Return a key that is highest for totals, then for links, the usual choice, electricity and the fullest views."""
    sizes = _magnitudes(view)
    usual_count = sum(label == usual for label, usual in zip(view.choice, usual_choice, strict=True))
    suppliers = [name for name, values in zip(view.series, view.values, strict=True) if (values > 0).any()]
    notable_series = int((sizes.sum(axis=1) > 0.01 * sizes.sum()).sum())
    rating = rate_choice(view.choice, suppliers)
    return view.choice.count(ALL), bool(view.links), usual_count, rating, notable_series, float(sizes.sum())


def _put_last_year_first(
    views: list[View], joined: _JoinedFrames, menus: Sequence[str], ordered: Sequence[str]
) -> None:
    """Among the views that differ from the first only in `ordered` menus, move that of the last labels to the front."""
    ranks = {menu: {label: rank for rank, label in enumerate(joined.labels[menu])} for menu in ordered}
    first = dict(zip(menus, views[0].choice, strict=True))
    free = [menu for menu in ordered if first[menu] != ALL]

    def rate(position: int) -> tuple[bool, list[int]]:
        choice = dict(zip(menus, views[position].choice, strict=True))
        is_like_first = all(choice[menu] == first[menu] for menu in menus if menu not in free)
        return is_like_first, [ranks[menu][choice[menu]] for menu in free]

    views.insert(0, views.pop(max(range(len(views)), key=rate)))


def _cut_views(joined: _JoinedFrames, menus: Sequence[str]) -> list[View]:
    """Return a view for each choice in `menus` that has something to show."""
    drafts: list[View | None] = [joined.view_one_run(choice, rows) for choice, rows in joined.group_rows(menus)]
    if RUN in menus:
        drafts += [joined.view_all_runs((ALL, *choice), rows) for choice, rows in joined.group_rows(menus[1:])]
    views = [_simplify_view(draft, joined.layout.kind) for draft in drafts if draft is not None]
    return [view for view in views if view is not None]


def _count_views_that_fit(views: Sequence[View]) -> int:
    """Return how many of the first `views` a page can hold, which is one at least."""
    within_points = int(np.searchsorted(np.cumsum([view.values.size for view in views]), MAX_POINTS))
    return max(min(within_points, MAX_VIEWS), 1)


def build_chart(
    runs: Sequence[RunFrame], compared: Sequence[str] = (), opened: Mapping[str, str] | None = None
) -> Chart | None:
    """Join the frames of one entry into a chart. Return None if there is nothing to see.

    `compared` names every run that has results, and `opened` has the labels that earlier charts open with.
    """
    joined = _JoinedFrames(runs, compared)
    is_comparison = len(joined.labels[RUN]) > 2 or any(compared)
    menus = (RUN, *joined.layout.menus) if is_comparison else joined.layout.menus
    positions = {label: place for run in runs for label, place in run.positions.items()}
    colours = {label: colour for run in runs for label, colour in run.colours.items()}

    views = _cut_views(joined, menus)
    if joined.layout.kind == "network" and not positions:
        note = "The nodes have no coordinates, and are set on a ring."
        views = [replace(view, notes=(*view.notes, note)) for view in views if view.links]
    if not views:
        return None

    usual_choice = [(opened or {}).get(menu) for menu in menus]
    views.sort(key=lambda view: _rate_interest(view, usual_choice), reverse=True)
    if is_comparison and views[0].choice[0] != ALL:  # the runs cannot be shown side by side, so open with the first
        ranks = {label: rank for rank, label in enumerate(joined.labels[RUN])}
        views.sort(key=lambda view: (-view.choice.count(ALL), ranks[view.choice[0]]))
    _put_last_year_first(views, joined, menus, runs[0].ordered_menus)

    count = _count_views_that_fit(views)
    notes: tuple[str, ...] = ()
    if count < len(views):
        notes = (f"The menus hold {count:,} of {len(views):,} choices; `model.plot` draws any.",)
        views = views[:count]
    options = {}
    for position, menu in enumerate(menus):
        offered = {view.choice[position] for view in views}
        options[menu] = [label for label in joined.labels[menu] if label in offered]
    return Chart(joined.entry, joined.layout, options, views, colours, positions, runs[0].units, notes)
