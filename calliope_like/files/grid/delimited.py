"""The rows of a text table: finds the separator, and splits the lines with pandas where they are regular."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place
from calliope_like.files.grid.cells import cell_text
from calliope_like.files.grid.rows import HEAD_ROWS, CellBlock, HeadRow
from calliope_like.files.text import read_text
from calliope_like.tables import Array

# A first line such as `sep=;`, by which a file tells Excel its separator.
SEPARATOR_DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*(?=\n|$)', re.IGNORECASE | re.ASCII)
QUOTED = re.compile(r'"[^"]*"')
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
# From 3.1 on, pandas reads every decimal to the nearest float unasked, and warns if it is asked to.
EXACT_FLOATS = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
USUALLY_MISSING = ["", "NA", "nan", "NaN", "null", "None"]  # other spellings take the slower way


def _count_agreeing_lines(lines: list[str], separator: str) -> int:
    """Return the largest number of lines that `separator` splits into the same number of cells, two at least."""
    lines_by_count: Counter[int] = Counter()
    for line in lines:
        if separator == "," and ";" in line:
            line = DECIMAL_COMMA.sub("", line)
        if separator in line:
            lines_by_count[line.count(separator)] += 1
    return max(lines_by_count.values(), default=0)


def _detect_separator(lines: list[str]) -> str:
    """Return the character that splits most lines into the same number of cells, or a comma if none splits any."""
    lines = [QUOTED.sub("", line) for line in lines]
    # The first wins a tie. A comma comes late, since it also stands in numbers and titles.
    candidates = [";", "\t", ","]
    if lines and "|" in lines[0]:  # bars are common inside labels, so the first line must have one too
        candidates.append("|")
    scores = {separator: _count_agreeing_lines(lines, separator) for separator in candidates}
    best = max(candidates, key=lambda separator: scores[separator])
    if not scores[best]:
        return ","
    tabs_follow_commas = all(",\t" in line for line in lines if "\t" in line)
    if best == "\t" and scores[","] == scores["\t"] and tabs_follow_commas:  # the tabs only line the cells up
        return ","
    return best


class DelimitedText:
    """The rows of a CSV file or another text table. It is a `RowSource`."""

    def __init__(self, path: Path) -> None:
        self.name = str(path)
        text = read_text(path).rstrip("\x1a")  # the end-of-file mark of DOS
        declaration = SEPARATOR_DECLARATION.match(text)
        if declaration:
            text = text[declaration.end() :]
        self.content = text.encode()
        del text
        if declaration:
            self._delimiter = declaration[1]
        else:
            filled_lines = (line.decode() for line in io.BytesIO(self.content) if line.strip())
            self._delimiter = _detect_separator(list(islice(filled_lines, HEAD_ROWS)))
        self.separator: str | None = self._delimiter  # typed as `RowSource` has it
        rows = (HeadRow(line, end, tuple(map(cell_text, cells))) for line, end, cells in self._split_rows(after=0))
        self.head = list(islice((row for row in rows if row.filled_width), HEAD_ROWS))

    def read_below(self, line: int, numbers_from: int | None = None) -> CellBlock:
        """Return all rows after `line`. Columns from `numbers_from` on may come as numbers, if all of them can."""
        block = self._read_with_pandas(line, numbers_from)
        if block is None:
            block = self._read_row_by_row(line)
        return block

    def _open_after(self, line: int) -> io.BytesIO:
        """Return a stream of the content that starts after `line`."""
        stream = io.BytesIO(self.content)
        for _ in range(line):
            stream.readline()
        return stream

    def _csv_rows(self, lines: Iterable[str], *, strict: bool = False) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=strict)

    def _split_rows(self, after: int) -> Iterator[tuple[int, int, list[str]]]:
        """Yield the first line, the last line and the cells of each row after line `after`."""
        row_lines: list[str] = []  # the lines that the CSV reader has taken for the row at hand

        def feed_lines() -> Iterator[str]:
            for line in self._open_after(after):
                row_lines.append(line.decode())
                yield row_lines[-1]
            row_lines.append("\n")  # a quote that is still open takes this line too, and so is noticed
            yield "\n"

        last_line = after
        try:
            for cells in self._csv_rows(feed_lines()):
                if len(row_lines) > 1:
                    # This is a line break inside quotes, or a stray quote that swallows lines. The latter raises here.
                    next(self._csv_rows(row_lines, strict=True))
                yield last_line + 1, last_line + len(row_lines), cells
                last_line += len(row_lines)
                row_lines.clear()
        except csv.Error:
            raise ModelError(f"{Place(self.name, last_line + 1)}: a quote opens here and is not closed.") from None

    def _read_row_by_row(self, after: int) -> CellBlock:
        """Read the rows after line `after` in Python, as text. This is slow, but takes rows of any shape."""
        cells_by_line = {line: cells for line, _, cells in self._split_rows(after) if cells}
        columns = [np.array(column, dtype=object) for column in zip_longest(*cells_by_line.values(), fillvalue="")]

        def count_cells(lines: Array) -> Array:
            return np.array([len(cells_by_line[line]) for line in lines.tolist()])

        return CellBlock(columns, np.fromiter(cells_by_line, int), count_cells)

    def _read_with_pandas(self, after: int, numbers_from: int | None) -> CellBlock | None:
        """Read the rows after line `after` with the fast parser of pandas.

        Return None unless each line is one row, and no row is longer than those at the top.
        """
        stream = self._open_after(after)
        line_count = self.content.count(b"\n", stream.tell())
        if not self.content.endswith(b"\n"):
            line_count += 1
        width = max((len(row.cells) for row in self.head), default=1)
        text_width = width if numbers_from is None else min(numbers_from, width)
        first_numbers = "".join(cell for row in self.head if row.line > after for cell in row.cells[text_width:])
        try:
            with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
                frame = pd.read_csv(
                    stream,
                    sep=self._delimiter,
                    decimal="," if self._delimiter == ";" and "." not in first_numbers else ".",
                    engine="c",
                    header=None,
                    names=range(width),
                    dtype=dict.fromkeys(range(text_width), object),
                    keep_default_na=False,
                    na_values=dict.fromkeys(range(text_width, width), USUALLY_MISSING),
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    **EXACT_FLOATS,
                )
        except (ValueError, OverflowError):
            return None
        # pandas makes an index of the cells that a row has too many.
        if len(frame) != line_count or not isinstance(frame.index, pd.RangeIndex):
            return None
        if any(dtype.kind not in "iuf" for dtype in frame.dtypes.iloc[text_width:]):
            return self._read_with_pandas(after, numbers_from=None)
        columns = [frame[column].to_numpy() for column in frame]
        return CellBlock(columns, np.arange(line_count) + after + 1, self._count_cells)

    def _count_cells(self, lines: Array) -> Array:
        """Return how many cells each of `lines` was written with, in a file that has one row a line."""
        all_lines = self.content.split(b"\n")
        chosen = (all_lines[line - 1].decode() for line in lines.tolist())
        return np.array([len(cells) for cells in self._csv_rows(chosen)])
