"""Tables as people save them, in CSV files and workbooks. Every reader of a tabular format starts here.

`read_csv` and `read_workbook` give a `Grid`, which knows the cells but not yet the layout. `Grid.records` reads it as
a long table under one header row, and `Grid.wide` as a matrix with labels down the side and along the top.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from calliope_like.errors import warn
from calliope_like.files.grid.cells import fold
from calliope_like.files.grid.delimited import DelimitedText
from calliope_like.files.grid.records import Records, read_records
from calliope_like.files.grid.reordering import with_labels_first
from calliope_like.files.grid.rows import RowSource
from calliope_like.files.grid.wide import WideTable, read_wide
from calliope_like.files.grid.workbook import WORKBOOK_SUFFIXES, Book, sheet_names

__all__ = ["WORKBOOK_SUFFIXES", "Grid", "Records", "WideTable", "fold", "read_csv", "read_workbook", "sheet_names"]


@dataclass(frozen=True, slots=True)
class Grid:
    """The cells of one CSV file or one sheet."""

    rows: RowSource

    @property
    def name(self) -> str:
        """The file, and the sheet if there is one, as messages give them."""
        return self.rows.name

    def records(self, known_headers: Iterable[str] = ()) -> Records:
        """Read a long table with one header row.

        The header is the row near the top that holds most of `known_headers`, compared by `fold`; what is above it is
        a title. List every header that may occur: none is required, and others are kept. If no row holds any, that is
        a `ModelError`. With no `known_headers`, the header is the first row that is not plainly a title.
        A wholly blank file or sheet gives no headers and no rows.
        """
        return read_records(self.rows, tuple(known_headers))

    def with_labels_first(self, header_rows: int, names: Sequence[Collection[str]]) -> "Grid":
        """Return the grid with its label columns at the left. `names` has the names that the file may give each."""
        return Grid(with_labels_first(self.rows, header_rows, names))

    def wide(
        self, header_rows: int, label_columns: int, names: Iterable[str] = (), *, may_be_blank: Collection[int] = ()
    ) -> WideTable:
        """Read a matrix under `header_rows` rows of labels and beside `label_columns` columns of labels.

        With `header_rows=0` the columns have no labels: one header row is still taken, and may be blank.
        `names` are the names that the file may give its header rows and label columns. They are optional, and are
        not enforced, but they tell a title from a header and a row of names from a row without values.
        A column of values needs a label in each header row but those at the positions `may_be_blank`.
        """
        return read_wide(self.rows, header_rows, label_columns, frozenset(map(fold, names)), may_be_blank)


class Workbook(Mapping[str, Grid]):
    """The sheets of a workbook, by their exact names and in order. A sheet is read each time it is looked up."""

    def __init__(self, path: Path) -> None:
        self.book = Book(path)
        if not self.book.sheet_parts:  # it is not .xlsx
            warn(
                f"{path}: in this format, an error cell such as #DIV/0! may read as blank. In .xlsx it is reported.",
                name="workbook_format",
            )

    def __getitem__(self, name: str) -> Grid:
        if name not in self:
            raise KeyError(name)
        return Grid(self.book.read_sheet(name))

    def __contains__(self, name: object) -> bool:
        return name in self.book.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.book.names)

    def __len__(self) -> int:
        return len(self.book.names)


def read_csv(path: Path) -> Grid:
    """Open a text table. Its encoding, its separator and its decimal mark are detected."""
    return Grid(DelimitedText(path))


def read_workbook(path: Path) -> Mapping[str, Grid]:
    """Open an .xlsx, .xlsm, .xlsb, .xls or .ods file. No handle stays open, so there is nothing to close."""
    return Workbook(path)
