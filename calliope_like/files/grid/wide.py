"""A wide table: a matrix of values, with rows of labels above it and columns of labels beside it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import dropwhile

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place
from calliope_like.files.grid.cells import (
    PLAIN,
    cell_text,
    fold,
    is_blank,
    merge_numbers_and_text,
    parse_labels,
    parse_numbers,
)
from calliope_like.files.grid.rows import CellBlock, HeadRow, RowSource, column_name, origin_of_lines, read_body
from calliope_like.tables import Array


@dataclass(frozen=True, slots=True)
class WideTable:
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
    header_places: tuple[Place, ...] = ()  # for each header row

    @property
    def origin(self) -> Callable[[int], Place]:
        """A function from a row to its file and line."""
        return origin_of_lines(self.place, self.lines)

    def cells(self) -> Array:
        """Return `values` and `text` in one matrix, as `Draft.add` takes values: floats if no cell is text."""
        return merge_numbers_and_text(self.values, self.text)


@dataclass(frozen=True, slots=True)
class _Layout:
    """Where the parts of a wide table are, among the rows at the top of the file."""

    margin: int  # the number of blank columns left of the table
    header: list[HeadRow]
    name_row: HeadRow | None = None  # a row under the header that only names the label columns


def _measure_margin(head: list[HeadRow]) -> int:
    """Return the number of blank columns left of the table. A title may stand in them, so titles do not count."""
    below_titles = list(dropwhile(lambda row: row.filled_count < 2, head))
    return min(_first_filled_position(row) for row in below_titles or head)


def _first_filled_position(row: HeadRow) -> int:
    return next(position for position, cell in enumerate(row.cells) if cell)


def _count_title_rows(head: list[HeadRow], margin: int, names: frozenset[str]) -> int:
    """Count the rows above the header."""
    # A header's first cell is one of `names`, or is blank. It is believed if the rows above it look like titles.
    for position, row in enumerate(head[:10]):
        corner = row.padded(margin + 1)[margin]
        if fold(corner) in names or (not corner and row.filled_width > margin):
            above = head[:position]
            if all(title.filled_width < row.filled_width and title.filled_count < 3 for title in above):
                return position
            follows_blank_line = above[-1].end + 1 < row.line
            if corner and follows_blank_line:
                return position
            break
    # Otherwise the header is the first row that is neither a lone cell nor a comment.
    for position, row in enumerate(head):
        if row.filled_width > margin + 1 and not row.cells[0].startswith("# "):
            return position
    return 0


def _find_skipped_header(rows: RowSource, top: HeadRow, first_value: int, has_names: bool) -> HeadRow | None:
    """Return the line above `top` if that is the real header, and `top` is data.

    Where the columns have no labels, the header may be blank or have no word over the values. It is then passed over
    like a title.
    """
    line = top.line - 1
    above = next((row for row in rows.head if row.end == line), HeadRow(line, line, ()))
    has_number = PLAIN.fullmatch(top.padded(first_value + 1)[first_value])
    is_below_blank_start = has_names and not above.cells and top is rows.head[0]
    return above if has_number or is_below_blank_start else None


def _find_layout(rows: RowSource, header_rows: int, label_columns: int, names: frozenset[str]) -> _Layout:
    """Find the header rows, below any titles, and the row that names the label columns if there is one."""
    if not rows.head:
        raise ModelError(f"{rows.name}: the table is empty.")
    margin = _measure_margin(rows.head)
    first_value = margin + label_columns
    head = rows.head[_count_title_rows(rows.head, margin, names) :]
    count = max(header_rows, 1)
    if len(head) < count:
        raise ModelError(f"{rows.name}: expected {count} header rows, but the table has only {len(head)} rows.")

    def names_label_columns(row: HeadRow) -> bool:
        return any(fold(cell) in names for cell in row.cells[margin:first_value] if cell)

    top = head[0]
    may_be_data = top.line > 1 and not names_label_columns(top) and all(top.padded(first_value)[margin:])
    if not header_rows and may_be_data:
        skipped = _find_skipped_header(rows, top, first_value, has_names=bool(names))
        if skipped is not None:
            return _Layout(margin, [skipped])

    if len(head) > count and head[count].filled_width <= first_value:  # the next row has no values
        is_name_row = names_label_columns(head[count]) if names else header_rows > 1
        if is_name_row:
            return _Layout(margin, head[:count], head[count])
    return _Layout(margin, head[:count])


def _find_value_columns(
    file: str, header: list[HeadRow], labels: Array, block: CellBlock, candidates: range, may_be_blank: Collection[int]
) -> list[int]:
    """Return the `candidates` that have a label in every header row that needs one. The others must be blank.

    `labels` has the cells of `header` as a matrix.
    """
    value_columns = []
    for position in candidates:
        unlabelled = [
            row for level, row in enumerate(header) if not labels[level, position] and level not in may_be_blank
        ]
        if not unlabelled:
            value_columns.append(position)
        elif not is_blank(block.columns[position]).all():
            raise ModelError(
                f"{Place(file, unlabelled[0].line)}: column {column_name(position)} has values, but no label in this "
                "header row. Write the label over every column that it applies to."
            )
    return value_columns


def _read_names(layout: _Layout, header_rows: int, label_columns: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return what the file calls each header row and each label column, with "" for one that it does not name.

    The cells left of the column labels name the header rows if there are several, and else the label columns.
    """
    margin = layout.margin
    first_value = margin + label_columns
    if header_rows > 1 and label_columns:
        header_names = tuple(row.padded(first_value)[margin] for row in layout.header)
        label_names = ("",) * label_columns
    else:
        header_names = ("",) * header_rows
        label_names = layout.header[0].padded(first_value)[margin:]
    if layout.name_row is not None:
        label_names = layout.name_row.padded(first_value)[margin:]
    return header_names, label_names


def read_wide(
    rows: RowSource, header_rows: int, label_columns: int, names: frozenset[str], may_be_blank: Collection[int]
) -> WideTable:
    """Find the labels and read the matrix of values between them. See `Grid.wide`; `names` are folded."""
    layout = _find_layout(rows, header_rows, label_columns, names)
    header = layout.header
    place = Place(rows.name, header[0].line)
    first_value = layout.margin + label_columns
    # Without header rows, the first column of values needs no label.
    first_labelled = first_value if header_rows else first_value + 1
    width = max(first_labelled, *(row.filled_width for row in header))
    if header_rows == 1 and 0 in may_be_blank:  # then the last columns may lack a label too
        width = max(width, len(header[0].cells))
    if width == first_value:
        raise ModelError(f"{place}: expected {label_columns} label column(s) and then the labels of columns of values.")

    longest = max(header, key=lambda row: len(row.cells))
    whole_header = HeadRow(header[0].line, (layout.name_row or header[-1]).end, longest.cells)
    block = read_body(rows, whole_header, width, numbers_from=first_value, pad=True)
    labels = np.array([row.padded(width) for row in header], dtype=object)
    value_columns = list(range(first_value, first_labelled))
    value_columns += _find_value_columns(rows.name, header, labels, block, range(first_labelled, width), may_be_blank)

    def row_origin(row: int) -> Place:
        return Place(rows.name, int(block.lines[row]))

    def stack_values(columns: list[Array]) -> Array:
        if not value_columns:
            return np.zeros((len(block.lines), 0))
        return np.stack([columns[position] for position in value_columns], axis=1)

    def read_as_text() -> Array:
        again = rows.read_below(whole_header.end)
        same_rows = np.searchsorted(again.lines, block.lines)
        columns = [column[same_rows] for column in again.columns]
        columns += block.columns[len(again.columns) :]  # the blank ones that were added as padding
        return np.asarray(np.frompyfunc(cell_text, 1, 1)(stack_values(columns)))

    cells = stack_values(block.columns)
    values, text = parse_numbers(cells.ravel(), rows.separator, lambda cell: row_origin(cell // len(value_columns)))
    header_names, label_names = _read_names(layout, header_rows, label_columns)
    return WideTable(
        header_names=header_names,
        header_labels=tuple(parse_labels(row[value_columns], lambda _: place) for row in labels[:header_rows]),
        label_names=label_names,
        row_labels=tuple(parse_labels(column, row_origin) for column in block.columns[layout.margin : first_value]),
        values=values.reshape(cells.shape),
        text=None if text is None else text.reshape(cells.shape),
        written=read_as_text,
        place=place,
        lines=block.lines,
        header_places=tuple(Place(rows.name, row.line) for row in header[:header_rows]),
    )
