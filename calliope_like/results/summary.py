"""Sums the main results, as the `report` section of the math asks. The command line prints them after a solve."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from calliope_like.compiler.faults import label_text
from calliope_like.language.math import Math
from calliope_like.readers.source import Source
from calliope_like.results.report.entries import ReportEntry, is_ordered, make_default_entry, read_entries
from calliope_like.results.report.sums import sum_by
from calliope_like.results.report.units import Units
from calliope_like.results.report.upgrade import with_current_report
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.results.statistics import Statistics, compute_statistics, drop_idle_rows, rank_products
from calliope_like.tables import Table, TableSet

MAX_TECHNOLOGIES = 30  # with more rows than this, the summary keeps to the main product
MAX_ROWS = 15  # the same for a model with years or alternatives, which has a further table


@dataclass(frozen=True, slots=True)
class SummaryTable:
    """One summed result. `frame` has a column of labels for each dimension that is kept, then one of values."""

    title: str
    unit: str
    frame: pd.DataFrame


@dataclass(frozen=True, slots=True)
class TechnologyTable:
    """Some rows of the statistics. `frame` has labels as its index, and a pair of title and unit for each column."""

    title: str
    frame: pd.DataFrame
    is_whole: bool  # false if `Model.statistics` has further rows that are not 0


def _list_summary_entries(math: Math) -> list[ReportEntry]:
    """Return the entries that get a table each. Math without a `report` shows its variables, by two dimensions."""
    if math.report:
        return [entry for entry in read_entries(math) if entry.in_summary and not entry.statistic]
    return [
        replace(make_default_entry(variable, math), by=(variable.dims or ())[:2])
        for variable in math.section("variables").values()
    ]


def _find_values(entry: ReportEntry, source: Source, results: TableSet) -> Table | None:
    """Return the values of the entry's `result`, or None if it names a result that this run does not have."""
    name = entry.result.source
    is_input = name in source.math.inputs and name not in results.tables
    if entry.where is not None or is_input or not name.isidentifier():
        return ReportEvaluator(source, results).evaluate(entry.result, entry.component, entry.by or (), entry.where)
    if name not in results.tables:
        return None
    return results.tables[name]


def _sum_entries(source: Source, results: TableSet) -> list[SummaryTable]:
    """Return a table for each entry of the summary that has values and is no statistic."""
    summary = []
    units = Units(source)
    for entry in _list_summary_entries(source.math):
        table = _find_values(entry, source, results)
        if table is None:
            continue
        by = table.dims if entry.by is None else entry.by
        # A dimension that the run added, such as that of its alternatives, makes no sense summed.
        added = [dim for dim in table.dims if dim not in source.math.dimensions]
        kept = [dim for dim in dict.fromkeys([*by, *added]) if dim in table.dims]
        frame = sum_by(table, kept).frame({**source.inputs.labels, **results.labels}, "#value")
        summary.append(SummaryTable(entry.summary_title, units.word(entry.unit), frame))
    return summary


def _select_rows(frame: pd.DataFrame, labels: Mapping[str, Any]) -> pd.DataFrame:
    """Return the rows at some labels, without those levels of the index."""
    if not labels:
        return frame
    for dim, label in labels.items():
        frame = frame[frame.index.get_level_values(dim) == label]
    return frame.droplevel(list(labels))


def _add_labels(title: str, labels: Mapping[str, Any]) -> str:
    return ", ".join([title, *(f"{dim} {label_text(label)}" for dim, label in labels.items())])


def _choose_case(statistics: Statistics, frame: pd.DataFrame, math: Math) -> dict[str, Any]:
    """Return the labels at which to show all columns: the last year, and the first of any alternatives."""
    case = {}
    for dim in statistics.cases:
        labels = frame.index.get_level_values(dim)
        case[dim] = labels.max() if is_ordered(dim, math) else labels[0]
        frame = frame[labels == case[dim]]
    return case


def _summarise_statistics(source: Source, results: TableSet) -> list[SummaryTable | TechnologyTable]:
    """Return the statistics that are marked `summary`, cut down to what a terminal can show.

    All columns are shown for one year or alternative. Before that, each such dimension gets a table of the first
    column that varies along it, such as capacity by year.
    """
    statistics = compute_statistics(ReportEvaluator(source, results))
    if statistics is None:
        return []
    columns = [column for column in statistics.columns if column.entry.in_summary]
    frame = drop_idle_rows(statistics.frame[[column.name for column in columns]])
    if frame.empty:
        return []
    all_rows = len(frame)

    product: dict[str, Any] = {}
    if statistics.products:
        ranked = rank_products(statistics)
        max_rows = MAX_ROWS if statistics.cases else MAX_TECHNOLOGIES
        if len(frame.index.droplevel(list(statistics.cases)).unique()) > max_rows:
            product = dict(zip(statistics.products, ranked[0], strict=True))
            frame = _select_rows(frame, product)
        else:
            places = pd.MultiIndex.from_tuples(ranked).get_indexer(
                pd.MultiIndex.from_frame(frame.index.to_frame()[list(statistics.products)])
            )
            frame = frame.iloc[places.argsort(kind="stable")]
    if frame.empty:
        return []

    units = Units(source)
    chosen = [label_text(label) for label in product.values()]
    case = _choose_case(statistics, frame, source.math)
    tables: list[SummaryTable | TechnologyTable] = []
    for dim in statistics.cases:
        varying = next((column for column in columns if dim in column.dims), None)
        if varying is not None and frame.index.get_level_values(dim).nunique() > 1:
            others = {other: label for other, label in case.items() if other != dim}
            values = _select_rows(frame, others)[varying.name].dropna().rename("#value").reset_index()
            named = {other: label for other, label in others.items() if other in varying.dims}
            title = _add_labels(varying.title, product | named)
            tables.append(SummaryTable(title, units.word(varying.entry.unit, [varying.label, *chosen]), values))

    shown = _select_rows(frame, case)
    shown.columns = pd.MultiIndex.from_tuples(
        [(column.title, units.word(column.entry.unit, [column.label, *chosen])) for column in columns]
    )
    is_whole = len(shown) == all_rows
    return [
        *tables,
        TechnologyTable(_add_labels("Technologies", product | case), shown.dropna(axis=1, how="all"), is_whole),
    ]


def summarise_results(source: Source, results: TableSet) -> list[SummaryTable | TechnologyTable]:
    """Return the tables of the summary: those of the statistics, and then one for each other entry."""
    source = with_current_report(source)
    return [*_summarise_statistics(source, results), *_sum_entries(source, results)]
