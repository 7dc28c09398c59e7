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
LONGEST_TEXT = 32_767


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
                raise error.args[0] from None


def _text(label: Any) -> str:
    text = str(label)
    if len(text) > LONGEST_TEXT:
        raise ModelError(f"`{text[:40]}...` is longer than the {LONGEST_TEXT:,} characters that a cell holds.")
    return text


def _cells(column: pd.Series) -> list[Any]:
    if column.dtype.kind == "f":
        return [value if isfinite(value) else None if isnan(value) else str(value) for value in column.tolist()]
    codes, distinct = pd.factorize(column)
    texts = [*map(_text, distinct), None]
    return [texts[code] for code in codes.tolist()]


def add_sheet(book: Workbook, name: str, table: pd.DataFrame) -> None:
    """Floats are written as numbers, and everything else as text, never as a formula or a link."""
    sheet = book.add_worksheet(name)
    for place, header in enumerate(table.columns):
        (sheet.write_string if isinstance(header, str) else sheet.write_number)(0, place, header)
    for line, row in enumerate(zip(*(_cells(column) for _, column in table.items()), strict=True), 1):
        for place, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(line, place, cell)
            elif cell is not None:
                sheet.write_number(line, place, cell)
