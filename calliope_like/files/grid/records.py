"""A long table: one header row, and one record in each row under it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place, nearest
from calliope_like.files.grid.cells import PLAIN, blank, fold, labels_of, mixed, numbers_of
from calliope_like.files.grid.rows import Row, Rows, body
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

    def origin(self, row: int) -> Place:
        """The file, sheet and line of a row; `Draft.add` takes this method as its `origin`."""
        return Place(self.place.file, int(self.lines[row])) if len(self) else self.place

    def positions(self, header: str) -> list[int]:
        """Return where the columns with this header are: nowhere, in one place or in several."""
        exact = [position for position, given in enumerate(self.headers) if given == header]
        return exact or [position for position, given in enumerate(self.headers) if fold(given) == fold(header)]

    def _position(self, column: str | int) -> int:
        if not isinstance(column, str):
            return column
        found = self.positions(column)
        if not found:
            present = ", ".join(filter(None, self.headers))
            raise ModelError(f"{self.place}: there is no column `{column}` in {present or 'this empty table'}.")
        if len(found) > 1:
            raise ModelError(f"{self.place}: there are {len(found)} columns `{column}`, and there should be one.")
        return found[0]

    def labels(self, column: str | int) -> pd.Categorical:
        """Return a column as text, exactly as written but for spaces round it. A blank cell is NaN."""
        return labels_of(self.columns[self._position(column)], self.origin)

    def values(self, column: str | int) -> Array:
        """Return a column as floats or, if some cells are text such as `TRUE`, as objects. No value is NaN."""
        return mixed(*numbers_of(self.columns[self._position(column)], self.separator, self.origin))

    def numbers(self, column: str | int) -> Array:
        """Return a column as floats, NaN where a cell is blank, `NA`, `null` or the like. Other text is refused."""
        position = self._position(column)
        numbers, text = numbers_of(self.columns[position], self.separator, self.origin)
        if text is not None:
            row = int(pd.isna(text).argmin())
            raise ModelError(f"{self.origin(row)}: `{text[row]}` in column `{self.headers[position]}` is not a number.")
        return numbers


def _header(rows: Rows, known: tuple[str, ...]) -> Row:
    head = rows.head
    if not known:
        return next((row for row in head if sum(map(bool, row.cells)) > 1), head[0])
    folded = set(map(fold, known))
    header = max(head, key=lambda row: sum(fold(cell) in folded for cell in row.cells if cell))
    if not any(fold(cell) in folded for cell in header.cells if cell):
        first = _header(rows, ())
        hints = (nearest(cell, known) for cell in first.cells if cell)
        raise ModelError(
            f"{Place(rows.name, first.line)}: expected a header row, with names such as {', '.join(known[:8])}, "
            f"but found {', '.join(first.cells[: min(first.reach, 8)])}.{next(filter(None, hints), '')}"
        )
    for row in head:
        if row.end + 1 == header.line and row.reach == header.reach > 1 and PLAIN.fullmatch(row.cells[row.reach - 1]):
            raise ModelError(f"{Place(rows.name, row.line)}: there is data above the header. Move the header up.")
    return header


def read_records(rows: Rows, known: tuple[str, ...]) -> Records:
    if not rows.head:
        return Records((), Place(rows.name), [], np.zeros(0, int), rows.separator)
    header = _header(rows, known)
    block = body(rows, header, header.reach)
    spelling = {fold(name): name for name in reversed(known)}
    kept = [
        position for position, column in enumerate(block.columns) if header.cells[position] or not blank(column).all()
    ]
    headers = (header.cells[position] for position in kept)
    return Records(
        tuple(given if given in known else spelling.get(fold(given), given) for given in headers),
        Place(rows.name, header.line),
        [block.columns[position] for position in kept],
        block.lines,
        rows.separator,
    )
