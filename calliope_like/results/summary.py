"""Sums results as the `report` section of the math asks. Read by the command line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calliope_like.language.layering import text_at
from calliope_like.language.math import Text
from calliope_like.readers.source import Source
from calliope_like.results.report.entries import names_in
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.tables import Table, TableSet


@dataclass(frozen=True, slots=True)
class Figure:
    """`frame` has a column of labels for each dimension that is kept, then one of values."""

    title: str
    unit: str
    frame: pd.DataFrame


def summed(table: Table, by: Sequence[str]) -> Table:
    """Sum over all dimensions but `by`, skipping what is missing."""
    if table.domain.tail not in (None, *by):
        values = np.broadcast_to(table.values, table.domain.shape)
        totals = np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1))[:, None]
        first = table.pick(table.domain.cells_where(np.arange(table.domain.shape[1])[None, :] == 0))
        table = Table(first.domain, totals)
    rows = table.rows()
    index = rows.domain.index(tuple(by))
    totals = np.bincount(index.group_of_rows(), rows.flat_values(), len(index))
    codes = {dim: rows.domain.codes(dim)[index.firsts[:-1]] for dim in by}
    return Table.from_codes(codes, rows.domain.sizes, totals)


def summary_of(source: Source, results: TableSet) -> list[Figure]:
    """Return the entries marked `summary`. Math without a `report` shows its variables, by two dimensions."""
    math = source.math
    entries = [(name, entry.raw) for name, entry in math.report.items() if entry.raw.get("summary")]
    if not math.report:
        entries = [(name, {"by": (item.dims or ())[:2]}) for name, item in math.section("variables").items()]
    figures = []
    for name, entry in entries:
        result = entry.get("result", name)
        if "where" in entry or not result.isidentifier():
            where = text_at(entry, "where") if "where" in entry else None
            text = text_at(entry, "result", default=Text(name))
            table = ReportEvaluator(source, results).table(text, math.report[name], names_in(entry.get("by")), where)
        elif result in results.tables:
            table = results.tables[result]
        else:
            continue
        component = math.components.get(result)
        by = entry.get("by", table.dims)
        # A dimension that the run added, such as that of its alternatives, makes no sense summed.
        added = [dim for dim in table.dims if dim not in math.dimensions]
        kept = [dim for dim in dict.fromkeys([*([by] if isinstance(by, str) else by), *added]) if dim in table.dims]
        unit = entry.get("unit") or (component.raw.get("unit") if component else None) or ""
        frame = summed(table, kept).frame(results.labels, "#value")
        figures.append(Figure(str(entry.get("title") or result), str(unit), frame))
    return figures
