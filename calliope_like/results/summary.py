"""Sums results as the `report` section of the math asks. Read by the command line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calliope_like.language.math import Math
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


def summary_of(math: Math, results: TableSet) -> list[Figure]:
    """Return the entries marked `summary`. Math without a `report` shows its variables, by two dimensions."""
    entries = [(name, entry.raw) for name, entry in math.report.items() if entry.raw.get("summary")]
    if not math.report:
        entries = [(name, {"by": (item.dims or ())[:2]}) for name, item in math.section("variables").items()]
    figures = []
    for name, entry in entries:
        if (result := entry.get("result", name)) not in results.tables:
            continue
        table, component = results.tables[result], math.components.get(result)
        by = entry.get("by", table.dims)
        # A dimension that the run added, such as that of its alternatives, makes no sense summed.
        added = [
            dim for dim in table.dims if dim not in math.dimensions and component and dim not in (component.dims or ())
        ]
        kept = [dim for dim in dict.fromkeys([*([by] if isinstance(by, str) else by), *added]) if dim in table.dims]
        unit = entry.get("unit") or (component.raw.get("unit") if component else None) or ""
        frame = summed(table, kept).frame(results.labels, "#value")
        figures.append(Figure(str(entry.get("title") or result), str(unit), frame))
    return figures
