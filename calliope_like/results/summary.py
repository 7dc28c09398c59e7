"""Sums the main results, as the `report` section of the math asks. The command line prints them after a solve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from calliope_like.language.math import Math
from calliope_like.readers.source import Source
from calliope_like.results.report.entries import ReportEntry, make_default_entry, read_entries
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.tables import Table, TableSet


@dataclass(frozen=True, slots=True)
class SummaryTable:
    """One summed result. `frame` has a column of labels for each dimension that is kept, then one of values."""

    title: str
    unit: str
    frame: pd.DataFrame


def _sum_tail(table: Table) -> Table:
    """Sum each row over its steps, and keep it at the first step. This spares listing a row for every step."""
    values = np.broadcast_to(table.values, table.domain.shape)
    totals = np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1))
    is_first_step = np.arange(table.domain.shape[1])[None, :] == 0
    return Table(table.pick(table.domain.cells_where(is_first_step)).domain, totals[:, None])


def _sum_by(table: Table, by: Sequence[str]) -> Table:
    """Sum over all dimensions but `by`, skipping what is missing."""
    if table.domain.tail is not None and table.domain.tail not in by:
        table = _sum_tail(table)
    rows = table.rows()
    index = rows.domain.index(tuple(by))
    totals = np.bincount(index.group_of_rows(), rows.flat_values(), len(index))
    codes = {dim: rows.domain.codes(dim)[index.firsts[:-1]] for dim in by}
    return Table.from_codes(codes, rows.domain.sizes, totals)


def _list_summary_entries(math: Math) -> list[ReportEntry]:
    """Return the entries marked `summary`. Math without a `report` shows its variables, by two dimensions."""
    if math.report:
        return [entry for entry in read_entries(math) if entry.in_summary]
    return [
        replace(make_default_entry(variable, math), by=(variable.dims or ())[:2])
        for variable in math.section("variables").values()
    ]


def _find_values(entry: ReportEntry, source: Source, results: TableSet) -> Table | None:
    """Return the values of the entry's `result`, or None if it names a result that this run does not have."""
    name = entry.result.source
    if entry.where is not None or not name.isidentifier():
        return ReportEvaluator(source, results).evaluate(entry.result, entry.component, entry.by or (), entry.where)
    if name not in results.tables:
        return None
    return results.tables[name]


def summarise_results(source: Source, results: TableSet) -> list[SummaryTable]:
    """Return a table for each entry of the summary that has values."""
    summary = []
    for entry in _list_summary_entries(source.math):
        table = _find_values(entry, source, results)
        if table is None:
            continue
        by = table.dims if entry.by is None else entry.by
        # A dimension that the run added, such as that of its alternatives, makes no sense summed.
        added = [dim for dim in table.dims if dim not in source.math.dimensions]
        kept = [dim for dim in dict.fromkeys([*by, *added]) if dim in table.dims]
        frame = _sum_by(table, kept).frame(results.labels, "#value")
        summary.append(SummaryTable(entry.summary_title, entry.unit, frame))
    return summary
