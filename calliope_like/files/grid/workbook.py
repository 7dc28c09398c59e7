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
from calliope_like.files.grid import xlsx
from calliope_like.files.grid.cells import text_of
from calliope_like.files.grid.rows import HEAD, Block, Row, column_name
from calliope_like.files.text import read_bytes
from calliope_like.tables import Array

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_CELLS = 50_000_000  # in one sheet, from A1 to the last filled row and column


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


def _archive(path: Path, file: Path | io.BytesIO) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(file)
    if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
        archive.close()
        limit = MAX_UNPACKED_BYTES / 2**30
        raise ModelError(f"{path}: the workbook unpacks to {size / 2**30:.1f} GiB, and the limit is {limit:g} GiB.")
    return archive


class Book:
    def __init__(self, path: Path) -> None:
        self.path, self.archive, self.parts = path, None, {}
        content = read_bytes(path)
        with _reading(str(path)):
            if content.startswith(b"PK"):
                self.archive = _archive(path, io.BytesIO(content))
                if xlsx.INDEX in self.archive.namelist():
                    self.parts = xlsx.sheet_parts(self.archive)
                # zipfile holds a part to its stated size, and calamine does not. Sheets are checked when read.
                for part in set(self.archive.namelist()) - set(self.parts.values()):
                    with self.archive.open(part) as stream:
                        while stream.read(xlsx.CHUNK_BYTES):
                            pass
            self.reader = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.names = [sheet.name for sheet in self.reader.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def _survey(self, title: str, name: str) -> xlsx.Survey:
        if self.archive is None or title not in self.parts:
            return xlsx.Survey()
        found = xlsx.survey(self.archive, self.parts[title])
        if found.height * found.width > MAX_CELLS:
            found = xlsx.survey(self.archive, self.parts[title], exact=True)
        if found.height * found.width > MAX_CELLS:  # calamine would allocate them all, and abort if it cannot
            raise ModelError(
                f"{name}: it reaches to row {found.height} and column {column_name(found.width - 1)}, which is over "
                f"the limit of {MAX_CELLS:,} cells. Clear any stray cell outside the table."
            )
        return found

    def sheet(self, title: str) -> Sheet:
        name = f"{self.path}, sheet {title}"
        with _reading(name):
            unseen = self._survey(title, name).unseen
            sheet = self.reader.get_sheet_by_name(title)
            rows, merged = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or ()
        del sheet
        cells = np.array(rows, dtype=object).reshape(len(rows), len(rows[0]) if rows else 0)
        del rows
        for column in cells.T:
            if not set(map(type, column)) <= {str, float, int}:
                column[:] = list(map(_plain, column))
        if unseen:
            lacking = np.maximum(np.max(list(unseen), axis=0) + 1 - cells.shape, 0)
            cells = np.pad(cells, [(0, lacking[0]), (0, lacking[1])], constant_values=np.array("", dtype=object))
            for position, text in unseen.items():
                cells[position] = text
        # A label merged down a column, as pandas writes a repeated one, holds for each row that it spans.
        for (top, left), (bottom, right) in merged:
            if left == right < cells.shape[1] and top < len(cells):
                below = cells[top + 1 : bottom + 1]
                below[(below != "").any(axis=1), left] = cells[top, left]
        return Sheet(name, cells)


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, or nothing if `path` is anything but a readable workbook."""
    if path.suffix.lower() not in WORKBOOK_SUFFIXES or not path.is_file():
        return []
    try:
        with _reading(str(path)):
            if zipfile.is_zipfile(path):
                with _archive(path, path) as archive:
                    if xlsx.INDEX in archive.namelist():
                        return list(xlsx.sheet_parts(archive))
        return Book(path).names
    except ModelError:
        return []
