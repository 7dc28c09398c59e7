"""A long table: one header row, and one record in each row under it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place, nearest
from calliope_like.files.grid.cells import PLAIN, fold, is_blank, merge_numbers_and_text, parse_labels, parse_numbers
from calliope_like.files.grid.rows import HeadRow, RowSource, origin_of_lines, read_body
from calliope_like.tables import Array


@dataclass(frozen=True, slots=True)
class Records:
    """Columns under their headers. A column is named by its header or, as a header may repeat, by its position."""

    # A known header has the spelling it was asked for in; others are as written (the year 2020.0 as `2020`).
    # A column with cells but no header has "", and one with neither is left out.
    headers: tuple[str, ...]
    place: Place  # of the header
    columns: list[Array]
    lines: Array
    separator: str | None

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def origin(self) -> Callable[[int], Place]:
        """A function from a row to its file, sheet and line. `Draft.add` takes it as its `origin`."""
        return origin_of_lines(self.place, self.lines)

    def positions(self, header: str) -> list[int]:
        """Return the positions of all columns with this header. Other spellings count only if none is exact."""
        exact = [position for position, given in enumerate(self.headers) if given == header]
        if exact:
            return exact
        return [position for position, given in enumerate(self.headers) if fold(given) == fold(header)]

    def _position(self, column: str | int) -> int:
        """Return the position of the one column that `column` names, or raise a `ModelError`."""
        if not isinstance(column, str):
            return column
        found = self.positions(column)
        if not found:
            present = ", ".join(header for header in self.headers if header)
            raise ModelError(f"{self.place}: there is no column `{column}` in {present or 'this empty table'}.")
        if len(found) > 1:
            raise ModelError(f"{self.place}: there are {len(found)} columns `{column}`, and there should be one.")
        return found[0]

    def labels(self, column: str | int) -> pd.Categorical:
        """Return a column as text, exactly as written but for spaces round it. A blank cell is NaN."""
        return parse_labels(self.columns[self._position(column)], self.origin)

    def values(self, column: str | int) -> Array:
        """Return a column as floats or, if some cells are text such as `TRUE`, as objects. No value is NaN."""
        numbers, text = parse_numbers(self.columns[self._position(column)], self.separator, self.origin)
        return merge_numbers_and_text(numbers, text)

    def numbers(self, column: str | int) -> Array:
        """Return a column as floats, NaN where a cell is blank, `NA`, `null` or the like. Other text is refused."""
        position = self._position(column)
        numbers, text = parse_numbers(self.columns[position], self.separator, self.origin)
        if text is not None:
            row = int(pd.isna(text).argmin())
            raise ModelError(f"{self.origin(row)}: `{text[row]}` in column `{self.headers[position]}` is not a number.")
        return numbers


def _first_row_below_titles(rows: RowSource) -> HeadRow:
    """Return the first row with several cells, or the very first if the table has only one column."""
    return next((row for row in rows.head if row.filled_count > 1), rows.head[0])


def _no_header_error(rows: RowSource, known: tuple[str, ...]) -> ModelError:
    """Return the error for a table that has none of the `known` headers, with a hint if one is misspelt."""
    row = _first_row_below_titles(rows)
    hints = (nearest(cell, known) for cell in row.cells if cell)
    hint = next((hint for hint in hints if hint), "")
    return ModelError(
        f"{Place(rows.name, row.line)}: expected a header row, with names such as {', '.join(known[:8])}, "
        f"but found {', '.join(row.cells[: min(row.filled_width, 8)])}.{hint}"
    )


def _find_header(rows: RowSource, known: tuple[str, ...]) -> HeadRow:
    """Return the row near the top that has most of the `known` headers."""
    if not known:
        return _first_row_below_titles(rows)
    folded = {fold(name) for name in known}

    def count_known(row: HeadRow) -> int:
        return sum(fold(cell) in folded for cell in row.cells if cell)

    header = max(rows.head, key=count_known)
    if not count_known(header):
        raise _no_header_error(rows, known)
    # A row right above the header that is as wide and ends in a number is no title.
    for row in rows.head:
        is_right_above = row.end + 1 == header.line
        is_as_wide = row.filled_width == header.filled_width > 1
        if is_right_above and is_as_wide and PLAIN.fullmatch(row.cells[row.filled_width - 1]):
            raise ModelError(f"{Place(rows.name, row.line)}: there is data above the header. Move the header up.")
    return header


def read_records(rows: RowSource, known: tuple[str, ...]) -> Records:
    """Find the header and read the rows under it. See `Grid.records`."""
    if not rows.head:
        return Records((), Place(rows.name), [], np.zeros(0, int), rows.separator)
    header = _find_header(rows, known)
    block = read_body(rows, header, header.filled_width)
    known_spelling = {fold(name): name for name in reversed(known)}  # of two that fold alike, the first wins
    headers = []
    columns = []
    for name, column in zip(header.cells, block.columns, strict=False):
        if not name and is_blank(column).all():
            continue
        headers.append(name if name in known else known_spelling.get(fold(name), name))
        columns.append(column)
    return Records(tuple(headers), Place(rows.name, header.line), columns, block.lines, rows.separator)
