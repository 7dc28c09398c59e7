"""Sums a sparse table over some of its dimensions, for the summary and the statistics."""

from collections.abc import Sequence

import numpy as np

from calliope_like.tables import Table


def _sum_tail(table: Table) -> Table:
    """Sum each row over its steps, and keep it at the first step. This spares listing a row for every step."""
    values = np.broadcast_to(table.values, table.domain.shape)
    totals = np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1))
    is_first_step = np.arange(table.domain.shape[1])[None, :] == 0
    return Table(table.pick(table.domain.cells_where(is_first_step)).domain, totals[:, None])


def sum_by(table: Table, by: Sequence[str]) -> Table:
    """Sum over all dimensions but `by`, skipping what is missing."""
    if table.domain.tail is not None and table.domain.tail not in by:
        table = _sum_tail(table)
    rows = table.rows()
    index = rows.domain.index(tuple(by))
    totals = np.bincount(index.group_of_rows(), rows.flat_values(), len(index))
    codes = {dim: rows.domain.codes(dim)[index.firsts[:-1]] for dim in by}
    return Table.from_codes(codes, rows.domain.sizes, totals)
