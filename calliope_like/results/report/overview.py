"""Cuts the statistics of each run into the views of the report's table, with a menu for each level of their index."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calliope_like.compiler.faults import label_text
from calliope_like.results.report.entries import is_ordered
from calliope_like.results.report.frames import RUN, natural_sort_key
from calliope_like.results.report.units import SHARE, Units
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.results.statistics import Column, compute_statistics, drop_idle_rows, rank_products
from calliope_like.tables import Array

NO_PRODUCT = "none"  # in a menu, for the technologies that make nothing


@dataclass(frozen=True, slots=True)
class StatisticsView:
    """The technologies of one run at one choice of product and year."""

    choice: tuple[str, ...]  # a label for each menu
    technology: str  # the name of their dimension
    labels: list[str]
    headings: Sequence[tuple[str, str]]  # the title and the unit of each column
    values: Array  # a row for each column


@dataclass(frozen=True, slots=True)
class StatisticsTable:
    """The views of one run, or of several whose statistics have the same index. The first is the one to open with."""

    menus: tuple[str, ...]
    views: list[StatisticsView]
    notes: dict[str, None]  # used as an ordered set

    def list_options(self) -> Mapping[str, Sequence[str]]:
        """Return the options of each menu, in order."""
        options = {}
        for position, menu in enumerate(self.menus):
            offered = list(dict.fromkeys(view.choice[position] for view in self.views))
            options[menu] = offered if menu == RUN else sorted(offered, key=natural_sort_key)
        return options

    def open_like(self, opened: Mapping[str, str]) -> None:
        """Put first the view that has most of the labels that the charts open with."""
        wanted = [opened.get(menu) for menu in self.menus]
        self.views.sort(key=lambda view: sum(a != b for a, b in zip(view.choice, wanted, strict=True)))


def _write_heading(column: Column, units: Units, choice: Sequence[str]) -> tuple[str, str]:
    """Return the title and the unit of a column at one choice in the menus."""
    if column.entry.unit == SHARE:
        return column.title, "%"
    return column.title, units.word(column.entry.unit, [column.label, *choice])


def tabulate_statistics(evaluator: ReportEvaluator, run: str, max_rows: int) -> StatisticsTable | None:
    """Return the table of one run, without the technologies that are idle, or None if it has no statistics.

    `run` is the run's name if it is compared with others, and else "". Beyond `max_rows`, products are left out.
    """
    statistics = compute_statistics(evaluator)
    if statistics is None or (frame := drop_idle_rows(statistics.frame)).empty:
        return None
    dims = [*statistics.products, *statistics.cases]
    rows = frame.index.to_frame(index=False)
    groups = rows.groupby(dims, sort=False).indices if dims else {(): np.arange(len(rows))}
    positions = {key if isinstance(key, tuple) else (key,): found for key, found in groups.items()}
    ranked = rank_products(statistics) if statistics.products else [()]
    ranks = {product: rank for rank, product in enumerate(ranked)}
    keys = list(positions)
    for place, dim in enumerate(dims):
        if is_ordered(dim, evaluator.math):  # the table opens on the last year
            keys.sort(key=lambda key: key[place], reverse=True)
    keys.sort(key=lambda key: ranks[key[: len(statistics.products)]])

    units = Units(evaluator.source)
    values = frame.to_numpy().T * [[100 if column.entry.unit == SHARE else 1] for column in statistics.columns]
    technologies = np.array([label_text(label) for label in rows[statistics.technology]], object)
    described = [column.entry for column in statistics.columns if column.entry.description]
    notes = {f"{entry.title}: {entry.description}": None for entry in described}

    views: list[StatisticsView] = []
    row_count = 0
    for key in keys:
        row_count += len(positions[key])
        if views and row_count > max_rows:
            notes["The menus hold only some of the choices; `model.statistics()` has all."] = None
            break
        choice = tuple(label_text(label) or NO_PRODUCT for label in key)
        largest_first = positions[key][np.argsort(-np.nan_to_num(values[0, positions[key]]), kind="stable")]
        filled = np.flatnonzero(~np.isnan(values[:, largest_first]).all(axis=1)).tolist()
        headings = [_write_heading(statistics.columns[place], units, choice) for place in filled]
        labels = list(technologies[largest_first])
        cells = values[:, largest_first][filled]
        views.append(StatisticsView((run, *choice) if run else choice, statistics.technology, labels, headings, cells))
    return StatisticsTable((RUN, *dims) if run else tuple(dims), views, notes)
