"""Moves the label columns of a table to its left, so that they may stand anywhere in the file."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import dropwhile

import numpy as np

from calliope_like.errors import ModelError, Place
from calliope_like.files.grid.cells import fold
from calliope_like.files.grid.rows import CellBlock, HeadRow, RowSource, column_name


class _ReorderedRows:
    """The rows of `source`, with the columns at the positions `leading` first. It is a `RowSource`."""

    def __init__(self, source: RowSource, leading: Sequence[int], header_line: int) -> None:
        self.source = source
        self.name = source.name
        self.separator = source.separator
        self.width = max(leading) + 1
        self.order = [*leading, *(position for position in range(self.width) if position not in leading)]
        self.head = [row if row.line < header_line else self._reorder(row) for row in source.head]  # titles stay

    def _reorder(self, row: HeadRow) -> HeadRow:
        cells = row.padded(self.width)
        return replace(row, cells=(*(cells[position] for position in self.order), *row.cells[self.width :]))

    def read_below(self, line: int, numbers_from: int | None = None) -> CellBlock:
        """Return all rows after `line`. Only the columns that have not moved may come as numbers."""
        block = self.source.read_below(line, None if numbers_from is None else max(numbers_from, self.width))
        blank = np.full(len(block.lines), "", dtype=object)
        columns = block.columns + [blank] * (self.width - len(block.columns))
        return replace(block, columns=[*(columns[position] for position in self.order), *columns[self.width :]])


def _has_any(row: HeadRow, names: Collection[str]) -> bool:
    return not set(map(fold, names)).isdisjoint(map(fold, row.cells))


def with_labels_first(rows: RowSource, header_rows: int, names: Sequence[Collection[str]]) -> RowSource:
    """Return `rows` with the label columns at the left, if the header names each of them and some stand elsewhere.

    `names` has, for each label column, the names that the file may give it.
    """
    if not rows.head or not names:
        return rows
    widest = max(row.filled_count for row in rows.head)
    below_titles = dropwhile(lambda row: row.filled_count < min(widest, 3) and not _has_any(row, names[0]), rows.head)
    header = list(below_titles)[: max(header_rows, 1)]
    # With several header rows, the names of the label columns may have a row of their own.
    candidates = [row for row in rows.head if header[0].line <= row.line <= header[-1].end + (header_rows > 1)]
    leading = []
    for spellings in names:
        folded = set(map(fold, spellings))
        found = {at for row in candidates for at, cell in enumerate(row.cells) if cell and fold(cell) in folded}
        if len(found) != 1:
            return rows
        leading.append(found.pop())
    table = [row.padded(max(leading)) for row in rows.head if row.line >= header[0].line]
    before = [at for at in range(max(leading)) if at not in leading and any(cells[at] for cells in table)]
    for at in before:
        if header_rows and not any(row.padded(at + 1)[at] for row in header):
            raise ModelError(
                f"{Place(rows.name, header[0].line)}: column {column_name(at)} has values, but no header. "
                "Give it one, or delete the column if it only numbers the rows."
            )
    return _ReorderedRows(rows, leading, header[0].line) if before else rows
