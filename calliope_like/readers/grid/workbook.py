"""The rows of a workbook's sheets, read with calamine."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from calliope_like.errors import ModelError
from calliope_like.readers.grid.cells import text_of
from calliope_like.readers.grid.rows import HEAD, Block, Row
from calliope_like.readers.text import read_bytes
from calliope_like.tables import Array

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_UNPACKED_BYTES = 4 * 2**30


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (ModelError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except PasswordError:
        raise ModelError(f"{name}: the workbook has a password. Save a copy without one.") from None
    except BaseException as error:  # a panic in calamine is not an `Exception`
        raise ModelError(
            f"{name}: this is not a workbook, or it is damaged ({error}). Save it again as .xlsx."
        ) from None


def _plain(cell: object) -> object:
    """Dates and truth values become text, so that every cell is text or a number."""
    if isinstance(cell, datetime.datetime):  # stored as a fraction of a day, so often a hair off the second
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return cell if type(cell) in (str, float, int) else str(cell)


class Sheet:
    separator: str | None = None

    def __init__(self, name: str, cells: Array) -> None:
        self.name, self.cells = name, cells
        rows = (Row(line, line, tuple(map(text_of, row))) for line, row in enumerate(cells, 1))
        self.head = list(islice((row for row in rows if row.reach), HEAD))

    def below(self, line: int, numbers_from: int | None = None) -> Block:
        return Block(list(self.cells[line:].T), np.arange(line, len(self.cells)) + 1)


class Book:
    def __init__(self, path: Path) -> None:
        self.path = path
        content = read_bytes(path)
        with _reading(str(path)):
            if content.startswith(b"PK"):
                size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
                if size > MAX_UNPACKED_BYTES:
                    raise ModelError(
                        f"{path}: the workbook unpacks to {size / 2**30:.1f} GiB, "
                        f"and the limit is {MAX_UNPACKED_BYTES / 2**30:g} GiB."
                    )
            self.reader = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.names = [sheet.name for sheet in self.reader.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def sheet(self, title: str) -> Sheet:
        name = f"{self.path}, sheet {title}"
        with _reading(name):
            rows = self.reader.get_sheet_by_name(title).to_python(skip_empty_area=False)
        cells = np.array(rows, dtype=object).reshape(len(rows), len(rows[0]) if rows else 0)
        for column in cells.T:
            if not set(map(type, column)) <= {str, float, int}:
                column[:] = list(map(_plain, column))
        return Sheet(name, cells)


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, or nothing if `path` is anything but a readable workbook."""
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        return []
    try:
        return Book(path).names
    except ModelError:
        return []
