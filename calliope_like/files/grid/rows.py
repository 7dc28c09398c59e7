"""What a CSV file and a sheet both provide, and the checks on the rows under a header that every layout needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calliope_like.errors import ModelError, Place, warn
from calliope_like.files.grid.cells import blank, text_of
from calliope_like.tables import Array

HEAD = 50  # rows that are not blank, among which the header is sought


@dataclass(frozen=True, slots=True)
class Row:
    """A row near the top, as text. `line` is its first line and `end` its last, counted from 1."""

    line: int
    end: int
    cells: tuple[str, ...]

    @property
    def reach(self) -> int:
        """The number of cells up to the last that is not blank."""
        return max((position + 1 for position, cell in enumerate(self.cells) if cell), default=0)

    def padded(self, width: int) -> tuple[str, ...]:
        return self.cells[:width] + ("",) * (width - len(self.cells))


@dataclass(frozen=True, slots=True)
class Block:
    """Rows of cells, as columns of equal length."""

    columns: list[Array]
    lines: Array
    lengths: Callable[[Array], Array] | None = None  # how many cells some lines were written with, if that can vary


class Rows(Protocol):
    name: str
    separator: str | None  # None in a sheet
    head: list[Row]  # the first rows that are not blank

    def below(self, line: int, numbers_from: int | None = None) -> Block:
        """Return all rows after `line`. Columns from `numbers_from` on may come as numbers, if all of them can."""


def column_name(position: int) -> str:
    """A, B, ..., Z, AA, as a spreadsheet has them."""
    return (column_name(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _without_blank_rows(block: Block) -> Block:
    empty = np.arange(len(block.lines))
    for column in block.columns:
        if not len(empty := empty[blank(column[empty])]):
            return block
    kept = np.delete(np.arange(len(block.lines)), empty)
    return Block([column[kept] for column in block.columns], block.lines[kept], block.lengths)


def body(rows: Rows, header: Row, width: int, *, numbers_from: int | None = None, pad: bool = False) -> Block:
    """Return `width` columns of the rows after `header`, without blank rows.

    A line with a cell too many or too few may have all its cells under the wrong headers, so it is refused.
    With `pad`, one with too few ends in blanks, with a warning.
    """
    block = _without_blank_rows(rows.below(header.end, numbers_from))
    for position, column in enumerate(block.columns[width:], width):
        if not (empty := blank(column)).all():
            row = int(empty.argmin())
            stray = f"{Place(rows.name, int(block.lines[row]))}: `{text_of(column[row])}`"
            if rows.separator is None:
                warn(f"{stray} and the rest of column {column_name(position)} are left out, as it has no header.")
                continue
            fix = "Put quotes round a cell that holds the separator" + ", and use decimal points" * (
                rows.separator == ","
            )
            raise ModelError(f"{stray} is in column {position + 1}, but the header has only {width}. {fix}.")
    columns = block.columns[:width]
    columns += [np.full(len(block.lines), "", dtype=object)] * (width - len(columns))
    if block.lengths and width and len(suspects := block.lines[blank(columns[-1])]):
        lengths = block.lengths(suspects)
        if (short := (lengths < max(width, len(header.cells))) & (lengths != width)).any():
            first, count = int(short.argmax()), int(short.sum())
            fault = (
                f"{Place(rows.name, int(suspects[first]))}: {lengths[first]} cell{'s' * int(lengths[first] != 1)} "
                f"under a header of {max(width, len(header.cells))}"
                + f", and {count - 1} more such line{'s' * (count > 2)}"
                * (count > 1)
            )
            if not pad:
                raise ModelError(f"{fault}. Give every column a cell, even if it is empty.")
            warn(f"{fault}. The cells left out are taken to be the last ones, and empty.")
    return Block(columns, block.lines)
