"""A wide table: a matrix of values, with rows of labels above it and columns of labels beside it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import dropwhile

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place
from calliope_like.files.grid.cells import PLAIN, blank, fold, labels_of, mixed, numbers_of, text_of
from calliope_like.files.grid.rows import Row, Rows, body, column_name
from calliope_like.tables import Array


@dataclass(frozen=True, slots=True)
class Wide:
    """Values in n rows and m columns. Labels are text, exactly as written but for spaces round them."""

    header_names: tuple[str, ...]  # what the file calls each header row; "" if nothing, as always with only one
    header_labels: tuple[pd.Categorical, ...]  # for each header row, m labels; NaN where one may be blank
    label_names: tuple[str, ...]  # what the file calls each label column; "" if nothing
    row_labels: tuple[pd.Categorical, ...]  # for each label column, n labels; a blank one is NaN
    values: Array  # n x m floats; NaN where a cell is blank, NA, null, None or text
    text: Array | None  # n x m objects: the cells that are text, else None. None if no cell is text
    # Reads the n x m cells again, all as text and "" if blank: for values that are labels, such as `007` or `NA`.
    written: Callable[[], Array]
    place: Place  # of the first header row
    lines: Array

    def origin(self, row: int) -> Place:
        """The file and line of a row."""
        return Place(self.place.file, int(self.lines[row])) if len(self.lines) else self.place

    def cells(self) -> Array:
        """`values` and `text` in one matrix, as `Draft.add` takes values: floats if no cell is text."""
        return mixed(self.values, self.text)


def _margin(head: list[Row]) -> int:
    """The number of blank columns left of the table, which a title may stand in."""
    filled = list(dropwhile(lambda row: sum(map(bool, row.cells)) < 2, head)) or head
    return min(next(position for position, cell in enumerate(row.cells) if cell) for row in filled)


def _title_rows(head: list[Row], margin: int, names: frozenset[str]) -> int:
    """Count the rows above the header."""
    for position, row in enumerate(head[:10]):
        first = row.padded(margin + 1)[margin]
        if fold(first) in names or (not first and row.reach > margin):
            above = head[:position]
            if all(title.reach < row.reach for title in above) and all(
                sum(map(bool, title.cells)) < 3 for title in above
            ):
                return position
            if above[-1].end + 1 < row.line and first:  # set off by a blank line
                return position
            break
    lone = (row.reach <= margin + 1 or row.cells[0].startswith("# ") for row in head)
    return next((position for position, title in enumerate(lone) if not title), 0)


def _split_head(
    rows: Rows, header_rows: int, label_columns: int, names: frozenset[str]
) -> tuple[int, list[Row], Row | None]:
    """Return the margin, the header rows, and the row under them that names the label columns if there is one."""
    if not rows.head:
        raise ModelError(f"{rows.name}: the table is empty.")
    margin = _margin(rows.head)
    head = rows.head[_title_rows(rows.head, margin, names) :]
    count, start = max(header_rows, 1), margin + label_columns
    if len(head) < count:
        raise ModelError(f"{rows.name}: expected {count} header rows, but the table has only {len(head)} rows.")

    def named(row: Row) -> bool:
        return any(fold(cell) in names for cell in row.cells[margin:start] if cell)

    top, value = head[0], head[0].padded(start + 1)[start]
    if not header_rows and top.line > 1 and not named(top) and all(top.padded(start)[margin:]):
        # The header may be blank, or have no word over the values. Then it was passed over, and `top` is data.
        before = next((row for row in rows.head if row.end == top.line - 1), Row(top.line - 1, top.line - 1, ()))
        if PLAIN.fullmatch(value) or (names and not before.cells and top is rows.head[0]):
            return margin, [before], None
    following = head[count] if len(head) > count else None
    if following and following.reach <= start and (named(following) if names else header_rows > 1):
        return margin, head[:count], following
    return margin, head[:count], None


def read_wide(
    rows: Rows, header_rows: int, label_columns: int, names: frozenset[str], may_be_blank: Collection[int]
) -> Wide:
    margin, header, name_row = _split_head(rows, header_rows, label_columns, names)
    start, place = margin + label_columns, Place(rows.name, header[0].line)
    width = max(start + (not header_rows), *(row.reach for row in header))
    if width == start:
        raise ModelError(f"{place}: expected {label_columns} label column(s) and then the labels of columns of values.")
    longest = max(header, key=lambda row: len(row.cells))
    last = Row(header[0].line, (name_row or header[-1]).end, longest.cells)
    block = body(rows, last, width, numbers_from=start, pad=True)
    above = np.array([row.padded(width) for row in header], dtype=object)
    kept = []
    for position in range(start, width):
        lacking = [
            row.line for level, row in enumerate(header) if not above[level, position] and level not in may_be_blank
        ]
        if not lacking or (not header_rows and position == start):
            kept.append(position)
        elif not blank(block.columns[position]).all():
            raise ModelError(
                f"{Place(rows.name, lacking[0])}: column {column_name(position)} has values, but no label in this "
                "header row. Write the label over every column that it applies to."
            )

    def origin(row: int) -> Place:
        return Place(rows.name, int(block.lines[row]))

    def matrix(columns: list[Array]) -> Array:
        return np.stack([columns[position] for position in kept], axis=1) if kept else np.zeros((len(block.lines), 0))

    def written() -> Array:
        again = rows.below(last.end)
        taken = np.searchsorted(again.lines, block.lines)
        columns = [column[taken] for column in again.columns] + block.columns[len(again.columns) :]
        return np.asarray(np.frompyfunc(text_of, 1, 1)(matrix(columns)))

    cells = matrix(block.columns)
    values, text = numbers_of(cells.ravel(), rows.separator, lambda position: origin(position // len(kept)))
    several = header_rows > 1 and label_columns
    return Wide(
        header_names=tuple(above[:, margin]) if several else ("",) * header_rows,
        header_labels=tuple(labels_of(labels[kept], lambda _: place) for labels in above[:header_rows]),
        label_names=(name_row or (Row(0, 0, ()) if several else header[0])).padded(start)[margin:],
        row_labels=tuple(labels_of(column, origin) for column in block.columns[margin:start]),
        values=values.reshape(cells.shape),
        text=None if text is None else text.reshape(cells.shape),
        written=written,
        place=place,
        lines=block.lines,
    )
