"""The rows of a workbook's sheets, read with calamine."""

import datetime
import io
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from calliope_like.errors import ModelError
from calliope_like.files.grid import xlsx
from calliope_like.files.grid.cells import cell_text
from calliope_like.files.grid.rows import HEAD_ROWS, CellBlock, HeadRow, column_name
from calliope_like.files.text import read_bytes
from calliope_like.tables import Array

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_CELLS = 50_000_000  # in one sheet, from A1 to the last filled row and column


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    """Turn whatever goes wrong while the workbook or sheet `name` is read into a `ModelError`."""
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


def _as_text_or_number(cell: object) -> object:
    """Turn a date or a truth value into text, so that every cell is text or a number."""
    if isinstance(cell, datetime.datetime):  # stored as a fraction of a day, so often a hair off the second
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return cell if type(cell) in (str, float, int) else str(cell)


class Sheet:
    """The rows of one sheet. It is a `RowSource`."""

    separator: str | None = None

    def __init__(self, name: str, cells: Array) -> None:
        self.name = name
        self.cells = cells
        rows = (HeadRow(line, line, tuple(map(cell_text, row))) for line, row in enumerate(cells, 1))
        self.head = list(islice((row for row in rows if row.filled_width), HEAD_ROWS))

    def read_below(self, line: int, numbers_from: int | None = None) -> CellBlock:
        """Return all rows after `line`. Numbers are numbers already, so `numbers_from` has no effect."""
        return CellBlock(list(self.cells[line:].T), np.arange(line, len(self.cells)) + 1)


def _open_archive(path: Path, file: Path | io.BytesIO) -> zipfile.ZipFile:
    """Open the zip archive of the workbook at `path`, unless it would unpack to more than the limit."""
    archive = zipfile.ZipFile(file)
    size = sum(part.file_size for part in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        archive.close()
        limit = MAX_UNPACKED_BYTES / 2**30
        raise ModelError(f"{path}: the workbook unpacks to {size / 2**30:.1f} GiB, and the limit is {limit:g} GiB.")
    return archive


def _check_part_sizes(archive: zipfile.ZipFile, parts: set[str]) -> None:
    """Read each part to its end. zipfile raises if one is larger than stated, which calamine does not check."""
    for part in parts:
        with archive.open(part) as stream:
            while stream.read(xlsx.CHUNK_BYTES):
                pass


def _add_error_cells(cells: Array, errors: dict[tuple[int, int], str]) -> Array:
    """Return `cells` with the text of each error at its row and column, enlarged if some lie outside."""
    lacking = np.maximum(np.max(list(errors), axis=0) + 1 - cells.shape, 0)
    cells = np.pad(cells, [(0, lacking[0]), (0, lacking[1])], constant_values=np.array("", dtype=object))
    for position, text in errors.items():
        cells[position] = text
    return cells


def _fill_merged_labels(cells: Array, merged_ranges: Iterable[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Copy a label that is merged down a column, as pandas writes a repeated one, to each filled row that it spans."""
    for (top, left), (bottom, right) in merged_ranges:
        if left == right < cells.shape[1] and top < len(cells):
            spanned = cells[top + 1 : bottom + 1]
            is_filled = (spanned != "").any(axis=1)
            spanned[is_filled, left] = cells[top, left]


class Book:
    """A workbook file that has been read into memory and checked. `names` has the titles of its worksheets."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.archive: zipfile.ZipFile | None = None
        self.sheet_parts: dict[str, str] = {}  # in an .xlsx file, the name in the archive of each sheet
        content = read_bytes(path)
        with _reporting_damage(str(path)):
            if content.startswith(b"PK"):
                self.archive = _open_archive(path, io.BytesIO(content))
                if xlsx.INDEX in self.archive.namelist():
                    self.sheet_parts = xlsx.find_sheet_parts(self.archive)
                # Sheets are checked when they are read.
                _check_part_sizes(self.archive, set(self.archive.namelist()) - set(self.sheet_parts.values()))
            self.reader = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.names = [sheet.name for sheet in self.reader.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def _survey(self, title: str, name: str) -> xlsx.SheetSurvey:
        """Find the error cells of an .xlsx sheet, and refuse one that is too large. `name` is for messages."""
        if self.archive is None or title not in self.sheet_parts:
            return xlsx.SheetSurvey()
        survey = xlsx.survey_sheet(self.archive, self.sheet_parts[title])
        if survey.height * survey.width > MAX_CELLS:
            survey = xlsx.survey_sheet(self.archive, self.sheet_parts[title], exact=True)
        if survey.height * survey.width > MAX_CELLS:  # calamine would allocate them all, and abort if it cannot
            raise ModelError(
                f"{name}: it reaches to row {survey.height} and column {column_name(survey.width - 1)}, which is over "
                f"the limit of {MAX_CELLS:,} cells. Clear any stray cell outside the table."
            )
        return survey

    def read_sheet(self, title: str) -> Sheet:
        """Read all cells of the sheet `title`, from A1 on."""
        name = f"{self.path}, sheet {title}"
        with _reporting_damage(name):
            errors = self._survey(title, name).errors
            sheet = self.reader.get_sheet_by_name(title)
            rows = sheet.to_python(skip_empty_area=False)
            merged_ranges = sheet.merged_cell_ranges or ()
        del sheet  # each of these copies of the cells is large, so it is freed as soon as the next is made
        cells = np.array(rows, dtype=object).reshape(len(rows), len(rows[0]) if rows else 0)
        del rows
        for column in cells.T:
            if not set(map(type, column)) <= {str, float, int}:
                column[:] = [_as_text_or_number(cell) for cell in column]
        if errors:
            cells = _add_error_cells(cells, errors)
        _fill_merged_labels(cells, merged_ranges)
        return Sheet(name, cells)


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, or nothing if `path` is anything but a readable workbook."""
    if path.suffix.lower() not in WORKBOOK_SUFFIXES or not path.is_file():
        return []
    try:
        with _reporting_damage(str(path)):
            if zipfile.is_zipfile(path):
                with _open_archive(path, path) as archive:
                    if xlsx.INDEX in archive.namelist():
                        return list(xlsx.find_sheet_parts(archive))
        return Book(path).names
    except ModelError:
        return []
