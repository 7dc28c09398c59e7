"""The rows of a text table: finds the separator, and splits the lines with pandas where they are regular."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place
from calliope_like.files.grid.cells import text_of
from calliope_like.files.grid.rows import HEAD, Block, Row
from calliope_like.files.text import read_text
from calliope_like.tables import Array

DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*(?=\n|$)', re.IGNORECASE | re.ASCII)
QUOTED = re.compile(r'"[^"]*"')
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
# From 3.1 on, pandas reads every decimal to the nearest float unasked, and warns if it is asked to.
EXACTLY = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
USUALLY_MISSING = ["", "NA", "nan", "NaN", "null", "None"]  # other spellings take the slower way


def _separator(lines: list[str]) -> str:
    """The character that splits most lines into one same number of cells."""
    lines = [QUOTED.sub("", line) for line in lines]

    def agreeing(separator: str) -> int:
        counts = Counter(
            (DECIMAL_COMMA.sub("", line) if separator == "," and ";" in line else line).count(separator)
            for line in lines
        )
        return max((times for count, times in counts.items() if count), default=0)

    # A comma loses a tie, since it also stands in numbers and titles. Bars are common inside labels.
    candidates = [";", "\t", ","] + ["|"] * any("|" in line for line in lines[:1])
    best = max(candidates, key=agreeing)
    if best == "\t" and agreeing(",") == agreeing("\t") and all(",\t" in line for line in lines if "\t" in line):
        return ","
    return best if agreeing(best) else ","


class Delimited:
    def __init__(self, path: Path) -> None:
        self.name = str(path)
        text = read_text(path).rstrip("\x1a")  # the end-of-file mark of DOS
        declared = DECLARATION.match(text)
        self.content = (text[declared.end() :] if declared else text).encode()
        del text
        filled = (line.decode() for line in io.BytesIO(self.content) if line.strip())
        self.mark = declared[1] if declared else _separator(list(islice(filled, HEAD)))
        self.separator: str | None = self.mark
        rows = (Row(line, end, tuple(map(text_of, cells))) for line, end, cells in self._split(0))
        self.head = list(islice((row for row in rows if row.reach), HEAD))

    def _after(self, line: int) -> io.BytesIO:
        stream = io.BytesIO(self.content)
        for _ in range(line):
            stream.readline()
        return stream

    def _split(self, after: int) -> Iterator[tuple[int, int, list[str]]]:
        """Yield the first line, the last line and the cells of each row after line `after`."""
        taken: list[str] = []

        def lines() -> Iterator[str]:
            for line in self._after(after):
                taken.append(line.decode())
                yield taken[-1]
            taken.append("\n")  # a quote still open takes this line too, and so is noticed
            yield "\n"

        try:
            for cells in csv.reader(lines(), delimiter=self.mark, skipinitialspace=True):
                if len(taken) > 1:  # a line break inside quotes, or a stray quote that swallows lines
                    next(csv.reader(taken, delimiter=self.mark, skipinitialspace=True, strict=True))
                yield after + 1, after + len(taken), cells
                after += len(taken)
                taken.clear()
        except csv.Error:
            raise ModelError(f"{Place(self.name, after + 1)}: a quote opens here and is not closed.") from None

    def _regular(self, after: int, numbers_from: int | None) -> Block | None:
        """Split in C. Gives up unless each line is one row, and none is longer than those at the top."""
        stream = self._after(after)
        start = stream.tell()
        count = self.content.count(b"\n", start) + (not self.content.endswith(b"\n"))
        width = max((len(row.cells) for row in self.head), default=1)
        texts = range(width if numbers_from is None else min(numbers_from, width))
        sample = "".join(cell for row in self.head if row.line > after for cell in row.cells[len(texts) :])
        try:
            with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
                frame = pd.read_csv(
                    stream,
                    sep=self.mark,
                    decimal="," if self.mark == ";" and "." not in sample else ".",
                    engine="c",
                    header=None,
                    names=range(width),
                    dtype=dict.fromkeys(texts, object),
                    keep_default_na=False,
                    na_values=dict.fromkeys(range(len(texts), width), USUALLY_MISSING),
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    **EXACTLY,
                )
        except (ValueError, OverflowError):
            return None
        if len(frame) != count or not isinstance(frame.index, pd.RangeIndex):
            return None
        if any(dtype.kind not in "iuf" for dtype in frame.dtypes.iloc[len(texts) :]):
            return self._regular(after, None)

        def lengths(lines: Array) -> Array:
            written = self.content.split(b"\n")
            chosen = (written[line - 1].decode() for line in lines.tolist())
            return np.array(list(map(len, csv.reader(chosen, delimiter=self.mark, skipinitialspace=True))))

        return Block([frame[column].to_numpy() for column in frame], np.arange(count) + after + 1, lengths)

    def below(self, line: int, numbers_from: int | None = None) -> Block:
        if (block := self._regular(line, numbers_from)) is not None:
            return block
        rows = {first: cells for first, _, cells in self._split(line) if cells}
        columns = [np.array(column, dtype=object) for column in zip_longest(*rows.values(), fillvalue="")]
        return Block(
            columns, np.fromiter(rows, int), lambda lines: np.array([len(rows[line]) for line in lines.tolist()])
        )
