"""What a CSV file and a sheet both provide, and the checks on the rows under a header that every layout needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calliope_like.errors import ModelError, Place, warn
from calliope_like.files.grid.cells import cell_text, is_blank
from calliope_like.tables import Array

HEAD_ROWS = 50  # rows that are not blank, among which the header is sought


@dataclass(frozen=True, slots=True)
class HeadRow:
    """A row near the top of a table, as text. `line` is its first line and `end` its last, counted from 1."""

    line: int
    end: int
    cells: tuple[str, ...]

    @property
    def filled_width(self) -> int:
        """The number of cells up to the last that is not blank."""
        return max((position + 1 for position, cell in enumerate(self.cells) if cell), default=0)

    @property
    def filled_count(self) -> int:
        """The number of cells that are not blank."""
        return sum(1 for cell in self.cells if cell)

    def padded(self, width: int) -> tuple[str, ...]:
        """Return exactly `width` cells, cutting the row short or adding blanks."""
        return self.cells[:width] + ("",) * (width - len(self.cells))


@dataclass(frozen=True, slots=True)
class CellBlock:
    """Rows of cells, held as columns of equal length. `lines` has the line in the file of each row."""

    columns: list[Array]
    lines: Array
    # Returns how many cells each of some lines was written with. None where that cannot vary, as in a sheet.
    count_cells: Callable[[Array], Array] | None = None


def origin_of_lines(header: Place, lines: Array) -> Callable[[int], Place]:
    """Return a function from a row to its place. It holds no cells, since a model keeps it for its messages."""
    return lambda row: Place(header.file, int(lines[row])) if len(lines) else header


class RowSource(Protocol):
    """A CSV file or a sheet, before its layout is known."""

    name: str
    separator: str | None  # None in a sheet
    head: list[HeadRow]  # the first rows that are not blank

    def read_below(self, line: int, numbers_from: int | None = None) -> CellBlock:
        """Return all rows after `line`. Columns from `numbers_from` on may come as numbers, if all of them can."""


def column_name(position: int) -> str:
    """Return the letters that a spreadsheet shows over a column: A for position 0, then B, ..., Z, AA."""
    letter = chr(ord("A") + position % 26)
    if position < 26:
        return letter
    return column_name(position // 26 - 1) + letter


def _drop_blank_rows(block: CellBlock) -> CellBlock:
    """Return `block` without the rows in which every cell is blank."""
    blank_so_far = np.arange(len(block.lines))
    for column in block.columns:
        blank_so_far = blank_so_far[is_blank(column[blank_so_far])]
        if not len(blank_so_far):
            return block
    kept = np.delete(np.arange(len(block.lines)), blank_so_far)
    return CellBlock([column[kept] for column in block.columns], block.lines[kept], block.count_cells)


def _check_extra_cells(rows: RowSource, block: CellBlock, width: int) -> None:
    """Refuse cells to the right of the header's `width`. In a sheet they shift nothing, so there it only warns."""
    for position in range(width, len(block.columns)):
        column = block.columns[position]
        blanks = is_blank(column)
        if blanks.all():
            continue
        row = int(blanks.argmin())
        stray = f"{Place(rows.name, int(block.lines[row]))}: `{cell_text(column[row])}`"
        if rows.separator is None:
            warn(
                f"{stray} and the rest of column {column_name(position)} are left out, as it has no header.",
                name="column_unused",
            )
            continue
        advice = "Put quotes around a cell that holds the separator"
        if rows.separator == ",":
            advice += ", and use decimal points"
        raise ModelError(f"{stray} is in column {position + 1}, but the header has only {width}. {advice}.")


def _describe_short_lines(file: str, block: CellBlock, last_column: Array, header: HeadRow, width: int) -> str | None:
    """Return a message about the lines that were written with too few cells, or None if there are none."""
    if block.count_cells is None:
        return None
    suspects = block.lines[is_blank(last_column)]
    if not len(suspects):
        return None
    counts = block.count_cells(suspects)
    header_width = max(width, len(header.cells))  # the header may end in blank cells, which a line need not repeat
    is_short = (counts < header_width) & (counts != width)
    if not is_short.any():
        return None
    first = int(is_short.argmax())
    noun = "cell" if counts[first] == 1 else "cells"
    message = f"{Place(file, int(suspects[first]))}: {counts[first]} {noun} under a header of {header_width}"
    others = int(is_short.sum()) - 1
    if others:
        message += f", and {others} more such {'line' if others == 1 else 'lines'}"
    return message


def read_body(
    rows: RowSource, header: HeadRow, width: int, *, numbers_from: int | None = None, pad: bool = False
) -> CellBlock:
    """Return `width` columns of the rows after `header`, without blank rows.

    A line with a cell too many or too few may have all its cells under the wrong headers, so it is refused.
    With `pad`, one with too few ends in blanks, with a warning.
    """
    block = _drop_blank_rows(rows.read_below(header.end, numbers_from))
    _check_extra_cells(rows, block, width)
    columns = block.columns[:width]
    blank_column = np.full(len(block.lines), "", dtype=object)
    columns += [blank_column] * (width - len(columns))
    if columns and (fault := _describe_short_lines(rows.name, block, columns[-1], header, width)):
        if not pad:
            raise ModelError(f"{fault}. Give every column a cell, even if it is empty.")
        warn(f"{fault}. The cells left out are taken to be the last ones, and empty.", name="short_lines")
    return CellBlock(columns, block.lines)
