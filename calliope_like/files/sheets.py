"""Writes plain tables to the sheets of an .xlsx file, row by row. Used by the workbook and IAMC writers."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import isfinite, isnan
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from calliope_like.errors import ModelError
from calliope_like.files.writing import PathLike, written_whole

MOST_ROWS = 1_048_575  # under the header
MAX_TEXT_LENGTH = 32_767


@contextmanager
def new_workbook(path: PathLike) -> Iterator[Workbook]:
    """Yield a workbook that replaces `path` only once it is complete."""
    with written_whole(path) as temporary:
        book = Workbook(temporary, {"constant_memory": True, "tmpdir": temporary.parent, "use_zip64": True})
        try:
            yield book
        finally:
            try:
                book.close()
            except FileCreateError as error:
                raise error.args[0] from None  # the `OSError` that it wraps


def _text_for_cell(label: Any) -> str:
    """Return `label` as text, or raise a `ModelError` if it is too long for a cell."""
    text = str(label)
    if len(text) > MAX_TEXT_LENGTH:
        raise ModelError(f"`{text[:40]}...` is longer than the {MAX_TEXT_LENGTH:,} characters that a cell holds.")
    return text


def _number_for_cell(value: float) -> float | str | None:
    """Return what a cell holds for a float. A sheet has neither NaN nor infinity, so they become blank and text."""
    if isfinite(value):
        return value
    if isnan(value):
        return None
    return str(value)


def _column_cells(column: pd.Series) -> list[Any]:
    """Return a column as numbers or text, with None where a cell is to be blank."""
    if column.dtype.kind == "f":
        return [_number_for_cell(value) for value in column.tolist()]
    codes, distinct = pd.factorize(column)
    texts = [*map(_text_for_cell, distinct), None]  # a missing cell has the code -1
    return [texts[code] for code in codes.tolist()]


def add_sheet(book: Workbook, name: str, table: pd.DataFrame) -> None:
    """Write `table` to a new sheet, under a header row.

    Floats are written as numbers and everything else as text, never as a formula or a link.
    """
    sheet = book.add_worksheet(name)
    for position, header in enumerate(table.columns):
        if isinstance(header, str):
            sheet.write_string(0, position, header)
        else:
            sheet.write_number(0, position, header)
    columns = [_column_cells(column) for _, column in table.items()]
    for line, row in enumerate(zip(*columns, strict=True), start=1):
        for position, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(line, position, cell)
            elif cell is not None:
                sheet.write_number(line, position, cell)
