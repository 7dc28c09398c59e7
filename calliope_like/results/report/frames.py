"""Sums the values of one entry in one run down to what a chart can hold, as a tidy frame.

A frame has a column of labels for each menu, and the columns named below. Nothing is expanded: rows are grouped.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, cycle
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.faults import label_text
from calliope_like.errors import ModelError, nearest
from calliope_like.language.math import Text
from calliope_like.results.report.entries import ChartLayout, ReportEntry, choose_layout, is_ordered
from calliope_like.results.report.units import Units
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.tables import Array, Table

# The columns of a frame. No dimension can have these names.
RUN = "#run"
X = "#x"
SERIES = "#series"
TO = "#to"  # the other end of a link that starts at X
SPAN = "#span"  # the number of steps that a value is the mean of
VALUE = "#value"

# These stand in place of a label.
ALL = "\x1fall"  # in a menu: the sum over its labels, or all runs side by side
LINK = "\x1flink"  # in SERIES: the row is a link of a network

MAX_SERIES = 14
MAX_BARS = 60
# The numbers of steps that a long series may be averaged over. With hourly steps, the last is a month.
SPANS = (1, 2, 3, 4, 6, 8, 12, 24, 48, 168, 336, 720)
SHORT_SERIES = 200  # a series of this many points is not averaged any further
COLOUR = re.compile(r"#([0-9a-fA-F]{3}){1,2}|[a-zA-Z]{3,20}")


@dataclass(frozen=True, slots=True)
class RunFrame:
    """What one run contributes to one chart."""

    entry: ReportEntry
    layout: ChartLayout
    frame: pd.DataFrame
    order: Mapping[str, Sequence[Any]]  # the labels of each column of `frame`, in the model's order
    is_sequence: bool  # whether the labels along the axis follow one another
    colours: Mapping[str, str]  # those that the model gives to labels
    positions: Mapping[str, tuple[float, float]]  # the longitude and latitude of nodes
    units: Units
    ordered_menus: tuple[str, ...]  # those of years and the like


def natural_sort_key(text: object) -> list[tuple[int, str]]:
    """Return a key for sorting that puts `run 2` before `run 10`."""
    return [(int(digits or -1), rest) for digits, rest in re.findall(r"([0-9]{0,18})([^0-9]*)", str(text))]


def _number_groups(columns: Sequence[Array], shape: tuple[int, int]) -> tuple[Array, int]:
    """Give each distinct combination of codes a number, by first appearance.

    Return the numbers, which broadcast to `shape`, and how many there are.
    """
    groups = np.zeros((1, 1), np.int64)
    count = min(shape[0], 1)
    for column in sorted(columns, key=lambda column: column.shape[1]):  # a tail comes last, as it makes `keys` large
        keys = groups * (int(column.max(initial=0)) + 1) + column
        numbers, distinct = pd.factorize(keys.ravel())
        groups = numbers.reshape(keys.shape)
        count = len(distinct)
    return groups, count


def _count_groups(table: Table, dims: Sequence[str | None]) -> int:
    """Count the distinct combinations of labels that `table` has along those of `dims` that it lies over."""
    columns = [table.domain.columns[dim] for dim in dims if dim is not None and dim in table.dims]
    _, count = _number_groups(columns, table.domain.shape)
    return count


def _sum_groups(columns: Mapping[str, Array], table: Table) -> tuple[dict[str, Array], Array]:
    """Return each distinct combination of `columns` that has a finite value, and the sum of those values."""
    shape = table.domain.shape
    groups, count = _number_groups(list(columns.values()), shape)
    cell_groups = np.broadcast_to(groups, shape).ravel()
    values = table.flat_values().astype(float)
    finite_cells = np.flatnonzero(np.isfinite(values))
    totals = np.bincount(cell_groups[finite_cells], values[finite_cells], count)
    # Any one cell of a group tells its codes.
    sample_cells = np.full(count, -1)
    sample_cells[cell_groups[finite_cells]] = finite_cells
    has_value = sample_cells >= 0
    samples = np.unravel_index(sample_cells[has_value], shape)
    codes = {name: np.broadcast_to(column, shape)[samples] for name, column in columns.items()}
    return codes, totals[has_value]


def _all_subsets(items: Sequence[str]) -> Iterator[tuple[str, ...]]:
    for count in range(len(items) + 1):
        yield from combinations(items, count)


class _FrameBuilder:
    """Evaluates one entry in one run, and makes the pieces of its frame. See `sum_entry` for the arguments."""

    def __init__(self, evaluator: ReportEvaluator, entry: ReportEntry, run: str, only: Mapping[str, Any]) -> None:
        self.evaluator = evaluator
        self.entry = entry
        self.run = run
        self.labels = evaluator.labels
        self._texts: dict[str, Array] = {}
        math = evaluator.math

        parts = {
            name: evaluator.evaluate(text, entry.component, entry.by or (), entry.where)
            for name, text in entry.parts.items()
        }
        if any(table.values.dtype.kind not in "fbi" for table in parts.values()):
            raise entry.fault("only numbers can be drawn.")
        dims = dict.fromkeys(dim for table in parts.values() for dim in table.dims)
        # A dimension that the math lacks was added by the run, and tells its alternatives apart.
        self.added_dims = [dim for dim in dims if dim not in math.dimensions]
        math_dims = tuple(dim for dim in dims if dim in math.dimensions)
        self.layout = choose_layout(entry, math_dims, math, evaluator.axes.sizes)
        kind = self.layout.kind
        # The alternatives that a layer adds stand in the model's order, which is the same in every chart.
        has_order = is_ordered(self.layout.x, math) or self.layout.x in math.added_dimensions
        self.is_sequence = kind == "area" or (kind not in ("network", "ranking") and has_order)

        drawn_by = (*self.layout.by, *self.added_dims)
        for dim in only:
            if dim not in drawn_by:
                raise ModelError(f"`{entry.name}` is drawn by {', '.join(drawn_by) or 'no dimension'}, not by `{dim}`.")
        self.selected = {dim: self._find_codes(dim, wanted) for dim, wanted in only.items()}
        self.parts = {name: self._select(table) for name, table in parts.items() if table.domain.count}
        for name, table in self.parts.items():
            along_axis = None if kind == "ranking" else self.layout.x
            self._require_dims(table, (*self.layout.menus, along_axis), f"its part `{name}`")

    def label_texts(self, dim: str) -> Array:
        """Return the labels of a dimension as text."""
        if dim not in self._texts:
            self._texts[dim] = np.array([label_text(label) for label in self.labels[dim]], object)
        return self._texts[dim]

    def count_labels(self, dim: str) -> int:
        """Return how many labels of a dimension are drawn."""
        return len(self.selected.get(dim, self.labels[dim]))

    def _find_codes(self, dim: str, wanted: Any) -> Array:
        """Return the positions of one label or a list of them or, among times, of a day, a month or a slice."""
        labels = self.labels[dim]
        if isinstance(labels, pd.DatetimeIndex) and isinstance(wanted, str | slice):
            try:
                return np.atleast_1d(pd.Series(np.arange(len(labels)), labels).loc[wanted])
            except (KeyError, TypeError, ValueError):
                raise ModelError(f"`{wanted}` is not a time within {dim}.") from None
        if not pd.api.types.is_list_like(wanted):
            wanted = [wanted]
        known = self.label_texts(dim)
        texts = [label_text(label) for label in wanted]
        for text in texts:
            if text and text not in known:
                raise ModelError(f"`{text}` is not a label of {dim}.{nearest(text, known)}")
        return np.flatnonzero(np.isin(known, texts))

    def _select(self, table: Table) -> Table:
        """Keep only the labels that the caller asked for."""
        for dim, codes in self.selected.items():
            if dim in table.dims:
                table = table.filter(np.isin(table.domain.columns[dim], codes))
        return table

    def _require_dims(self, table: Table, dims: Sequence[str | None], what: str) -> None:
        for dim in dims:
            if dim is not None and dim not in table.dims:
                raise self.entry.fault(f"{what} has no dimension `{dim}`. Only that of `series` may be lacking.")

    def choose_span(self, menus: Sequence[str], max_points: int) -> int:
        """Return the number of steps to average over, such that the chart has about `max_points` at most."""
        if self.layout.x is None or not self.is_sequence:
            return 1
        curves = 0
        for table in self.parts.values():
            views = _count_groups(table, [*menus, *self.added_dims])
            curves += min(_count_groups(table, [*menus, *self.added_dims, self.layout.series]), views * MAX_SERIES)
        steps = self.count_labels(self.layout.x)
        for span in SPANS:
            if curves * steps <= max_points * span or steps <= SHORT_SERIES * span:
                return span
        return SPANS[-1]

    def _name_runs(self, codes: Mapping[str, Array]) -> Any:
        """Return the run's name or, if it has alternatives, a name for each row, such as `base, spores 2`."""
        names: Any = self.run
        separator = ", " if self.run else ""
        for dim in self.added_dims:
            if dim in codes:
                names = names + f"{separator}{dim} " + self.label_texts(dim)[codes[dim]]
                separator = ", "
        return names

    def _sum_to_frame(
        self, table: Table, menus: Sequence[str], axes: Mapping[str, Array], span: int = 1
    ) -> pd.DataFrame:
        """Sum `table` by `menus` and by `axes`, which has the codes for some of the columns X, TO and SERIES."""
        layout = self.layout
        kept = [dim for dim in (*menus, *self.added_dims) if dim in table.dims]
        codes, totals = _sum_groups({dim: table.domain.columns[dim] for dim in kept} | dict(axes), table)
        if span > 1 and layout.x is not None:
            steps = self.selected.get(layout.x, np.arange(len(self.labels[layout.x])))
            steps_per_span = np.bincount(steps // span)  # the first and the last may be short
            totals = totals / steps_per_span[codes[X] // span]

        columns: dict[str, Any] = dict.fromkeys(layout.menus, ALL)
        for dim in menus:
            columns[dim] = self.label_texts(dim)[codes[dim]]
        columns |= {RUN: self._name_runs(codes), X: self.entry.title, SERIES: "", TO: "", SPAN: span, VALUE: totals}
        for column, labelled_by in ((X, layout.x), (TO, layout.x), (SERIES, layout.series)):
            if column in codes and labelled_by is not None:
                columns[column] = self.label_texts(labelled_by)[codes[column]]
        return pd.DataFrame(columns).astype(dict.fromkeys((*layout.menus, RUN, X, SERIES, TO), object))

    def sum_part(self, name: str, menus: Sequence[str], span: int) -> pd.DataFrame:
        """Return the frame of one part.

        A part that lacks the dimension of the series is a series by itself. One that lacks that of the axis is a bar.
        """
        table = self.parts[name]
        axes = {}
        own_name = {}
        if self.layout.x in table.dims:
            axes[X] = table.domain.columns[self.layout.x] // span * span  # the first step stands for its span
        elif self.layout.x is not None:
            own_name[X] = name
        if self.layout.series in table.dims:
            axes[SERIES] = table.domain.columns[self.layout.series]
        else:
            own_name[SERIES] = name
        return self._sum_to_frame(table, menus, axes, span).assign(**own_name)

    def _find_link_end(self, links: Table, end: str, nodes: str) -> Array:
        """Return, for each link, the code among `nodes` of what the dimension or lookup `end` names, or else -1."""
        if end in links.dims:
            names = np.asarray(self.labels[end], object)[links.domain.columns[end]]
        else:
            lookup = self.evaluator.evaluate(Text(end, self.entry.component.place), self.entry.component)
            self._require_dims(links, lookup.dims, "`links`")
            names = np.broadcast_to(lookup.at(links.domain.columns), links.domain.shape)
        return np.asarray(self.labels[nodes].get_indexer(names.ravel()))

    def sum_links(self, menus: Sequence[str]) -> pd.DataFrame | None:
        """Return the frame of a network's links, with both directions added up, or None if there are no links."""
        entry = self.entry
        nodes = self.layout.x
        if self.layout.kind != "network" or entry.links is None or nodes is None:
            return None
        links = self._select(self.evaluator.evaluate(entry.links, entry.component)).rows()
        if len(entry.link_ends) != 2:
            raise entry.fault("`links` needs `ends`: the two dimensions or lookups that say what a link joins.")
        if not links.domain.count:
            return None
        self._require_dims(links, self.layout.menus, "`links`")
        starts, ends = (self._find_link_end(links, end, nodes) for end in entry.link_ends)
        joins_two = (starts >= 0) & (ends >= 0) & (starts != ends)
        if not joins_two.any():
            return None
        codes = {dim: links.domain.codes(dim)[joins_two] for dim in links.dims}
        kept = Table.from_codes(codes, links.domain.sizes, links.flat_values()[joins_two])
        axes = {X: np.minimum(starts, ends)[joins_two, None], TO: np.maximum(starts, ends)[joins_two, None]}
        return self._sum_to_frame(kept, menus, axes).assign(**{SERIES: LINK})

    def _read_input_by_label(self, name: str | None, dim: str | None) -> dict[str, Any]:
        """Return an input's value at each label of `dim`, or of a dimension that shares its labels.

        The result is empty if there is no such input.
        """
        if name is None or dim is None or name not in self.evaluator.source.inputs.tables:
            return {}
        table = self.evaluator.source.inputs.tables[name]
        math = self.evaluator.math
        for own_dim in table.dims:
            if math.root(own_dim) == math.root(dim):
                rows = table.rows()
                labels = self.label_texts(own_dim)[rows.domain.codes(own_dim)]
                return dict(zip(labels, rows.flat_values(), strict=True))
        return {}

    def read_colours(self) -> dict[str, str]:
        """Return the valid colours that the model's data and the entry's palette give to labels."""
        dim = self.layout.series or self.layout.x
        from_data = self._read_input_by_label(self.entry.colour_input, dim)
        stand_ins = self.evaluator.source.math.settings.get("stand_in_colors")
        if dim is not None and stand_ins:  # these were filled in by the reader, and are not the modeller's choice
            filled_in = dict(zip(self.label_texts(dim), cycle(stand_ins)))
            from_data = {label: colour for label, colour in from_data.items() if colour != filled_in.get(label)}
        colours = {**from_data, **self.entry.palette}
        return {
            label: colour for label, colour in colours.items() if isinstance(colour, str) and COLOUR.fullmatch(colour)
        }

    def read_positions(self) -> dict[str, tuple[float, float]]:
        """Return the longitude and latitude of each node that has both."""
        if len(self.entry.coordinates) < 2:
            return {}
        east, north = (self._read_input_by_label(name, self.layout.x) for name in self.entry.coordinates[:2])
        positions = {}
        for label in east:
            if all(isinstance(value, float) and np.isfinite(value) for value in (east[label], north.get(label))):
                positions[label] = (east[label], north[label])
        return positions

    def list_labels_in_order(self, frame: pd.DataFrame) -> dict[str, list[Any]]:
        """Return the labels that each column of `frame` may have, in the order in which to show them."""
        order = {dim: list(self.label_texts(dim)) for dim in self.layout.menus}
        for column, dim in ((X, self.layout.x), (SERIES, self.layout.series)):
            order[column] = [] if dim is None else list(self.label_texts(dim))
        order[SERIES] += list(self.entry.parts)
        order[RUN] = sorted(frame[RUN].unique(), key=natural_sort_key)
        return order


def sum_entry(
    evaluator: ReportEvaluator, entry: ReportEntry, run: str, max_points: int, only: Mapping[str, Any] | None = None
) -> RunFrame | None:
    """Evaluate an entry and sum it by the dimensions that its chart keeps. Return None if it has no values.

    `run` is the run's name if it is compared with others, and else "". Long series are averaged so that they have
    about `max_points` in all. `only` keeps some labels of some dimensions.
    """
    builder = _FrameBuilder(evaluator, entry, run, only or {})
    layout = builder.layout
    # Among several runs even a lone label needs its total, since another run may have more.
    totals = [dim for dim in layout.totals if run or builder.count_labels(dim) > 1]
    pieces = []
    for summed_dims in _all_subsets(totals):
        menus = [dim for dim in layout.menus if dim not in summed_dims]
        span = builder.choose_span(menus, max_points)
        pieces += [builder.sum_part(name, menus, span) for name, table in builder.parts.items() if table.domain.count]
        links = builder.sum_links(menus)
        if links is not None:
            pieces.append(links)
    pieces = [piece for piece in pieces if len(piece)]
    if not pieces:
        return None
    frame = pd.concat(pieces, ignore_index=True)
    return RunFrame(
        entry,
        layout,
        frame,
        builder.list_labels_in_order(frame),
        builder.is_sequence,
        builder.read_colours(),
        builder.read_positions(),
        Units(evaluator.source),
        tuple(menu for menu in layout.menus if is_ordered(menu, evaluator.math)),
    )
