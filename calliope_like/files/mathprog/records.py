"""Finds the records in the body of a `set` or `param` statement: plain ones, slices, tables and matrices.

All of a body is handled at once, as arrays of token positions, so that a slice for each value costs little.
"""

from dataclasses import dataclass

import numpy as np

from calliope_like.errors import ModelError
from calliope_like.files.mathprog.tokens import (
    ASSIGN,
    CLOSE,
    COLON,
    DOT,
    LEFT,
    MINUS,
    OPEN,
    PLUS,
    RIGHT,
    STAR,
    TR,
    Tokens,
)
from calliope_like.tables import Array

FREE = -1  # in a slice, a star


@dataclass(frozen=True, slots=True)
class Records:
    """Token positions: a row of `indices` for each record, and in `values` its value (for a set, where it is)."""

    indices: Array
    values: Array


@dataclass(frozen=True, slots=True)
class Body:
    """The tokens from `start` up to the `;` at `stop`, which hold records of `name` over `dims`."""

    tokens: Tokens
    start: int
    stop: int
    name: str
    dims: tuple[str, ...]
    is_set: bool

    def fault(self, position: int, message: str) -> ModelError:
        return self.tokens.fault(int(position), f"{self.name}: {message}")

    def refuse(self, bad: Array, positions: Array, message: str) -> None:
        """Raise at the first position that is bad. `{}` in the message stands for its token."""
        if bad.any():
            position = positions[bad.argmax()]
            raise self.fault(position, message.replace("{}", f"`{self.tokens.text(position)}`"))

    @property
    def shape(self) -> str:
        return f"it is over [{', '.join(self.dims)}]" if self.dims else "it has no index"

    def refuse_incomplete(self, starts: Array, lengths: Array, widths: Array, what: str) -> None:
        """Check that each run of tokens is a whole number of records."""
        left_over = np.where(widths > 0, lengths % np.maximum(widths, 1), lengths)
        if not left_over.any():
            return
        run = int((left_over > 0).argmax())
        start, length, width = int(starts[run]), int(lengths[run]), int(widths[run])
        if not width:
            raise self.fault(start, f"unexpected `{self.tokens.text(start)}` after a complete member.")
        # Records are nearly always a line each, and then the first line of another length is the one at fault.
        position, count = start + length - int(left_over[run]), int(left_over[run])
        lines, firsts, counts = np.unique(
            self.tokens.lines(np.arange(start, start + length)), return_index=True, return_counts=True
        )
        if len(lines) > 1 and 2 * (counts % width == 0).sum() >= len(lines):
            odd = int((counts % width > 0).argmax())
            position, count = start + int(firsts[odd]), int(counts[odd])
        begins = self.tokens.text(position)
        raise self.fault(
            position, f"the {what} that begins with `{begins}` has {count} of {width} items; {self.shape}."
        )


def _numbered(counts: Array) -> tuple[Array, Array]:
    """For runs of `counts` items, return the run of each item and its number within that run."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) - (np.cumsum(counts) - counts)[runs]


def _brackets(body: Body, marks: Array) -> tuple[Array, Array]:
    """Check that brackets pair up. Return which of the `marks` open a slice, and which open a `(tr)`."""
    codes = body.tokens.codes
    kinds = codes[marks]
    opens, closes = (kinds == OPEN) | (kinds == LEFT), (kinds == CLOSE) | (kinds == RIGHT)
    body.refuse(opens & (np.roll(kinds, -1) != kinds + 1), marks, "this {} is not closed.")
    body.refuse(closes & ~np.roll(opens, 1), marks, "unexpected {}.")
    inside = np.roll(marks, -1) - marks - 1
    turns = (kinds == LEFT) & (inside == 1)
    turns[turns] = codes[marks[turns] + 1] == TR
    slices = opens & ~turns
    wanted = "round" if body.is_set else "square"
    body.refuse(slices & (kinds != (LEFT if body.is_set else OPEN)), marks, f"unexpected {{}}; use {wanted} brackets.")
    if (wrong := slices & (inside != len(body.dims))).any():
        position, count = marks[wrong.argmax()], inside[wrong.argmax()]
        items = ",".join(body.tokens.text(item) for item in range(position + 1, position + 1 + count))
        raise body.fault(position, f"`{items}` is {count} of {len(body.dims)} indices; {body.shape}.")
    return slices, turns


def _plain(body: Body, starts: Array, lengths: Array, slices: Array, closed: Array) -> Records:
    """Runs of records that fill the stars of their slice in order. `closed` runs follow their slice directly."""
    free = slices == FREE
    stars = free.sum(axis=1)
    widths = stars + (not body.is_set)
    body.refuse_incomplete(starts, lengths, widths, "record")
    # A set's slice without stars is a member by itself.
    runs, numbers = _numbered(np.where(widths > 0, lengths // np.maximum(widths, 1), closed))
    firsts = (starts[runs] + numbers * widths[runs]).astype(np.int32)
    indices = slices[runs]
    for column, offsets in enumerate((np.cumsum(free, axis=1) - 1).T):
        np.copyto(indices[:, column], firsts + offsets[runs], where=free[runs, column], casting="unsafe")
    return Records(indices, firsts + widths[runs] - 1)


def _tables(body: Body, heads: Array, starts: Array, lengths: Array, slices: Array, turned: Array) -> Records:
    """Tables whose column labels begin at `heads`, and whose rows begin at `starts`, after the `:=`."""
    free = slices == FREE
    body.refuse(free.sum(axis=1) != 2, heads - 1, f"a table needs a slice with exactly two stars; {body.shape}.")
    columns = starts - 1 - heads
    body.refuse_incomplete(starts, lengths, columns + 1, "row")
    runs, numbers = _numbered(lengths // (columns + 1) * columns)
    row, column = np.divmod(numbers, columns[runs])
    row_labels = starts[runs] + row * (columns[runs] + 1)
    values, column_labels = row_labels + 1 + column, heads[runs] + column
    indices, cells = slices[runs], np.arange(len(runs))
    first, second = np.nonzero(free)[1].reshape(-1, 2).T
    indices[cells, np.where(turned, second, first)[runs]] = row_labels
    indices[cells, np.where(turned, first, second)[runs]] = column_labels
    given = body.tokens.codes[values]
    if body.is_set:
        body.refuse((given != PLUS) & (given != MINUS), values, "expected `+` or `-`, not {}.")
    kept = given != (MINUS if body.is_set else DOT)
    return Records(indices[kept], values[kept])


def records_of(body: Body) -> Records:
    """Return the records of a body in the order of the file."""
    codes, arity = body.tokens.codes, len(body.dims)
    marks = body.start + np.flatnonzero(codes[body.start : body.stop + 1] < STAR)
    opens_slice, opens_turn = _brackets(body, marks)
    # Run 0 is the symbols before the first mark, and run i + 1 those after mark i.
    starts = np.append(body.start, marks[:-1] + 1)
    lengths, before, after = marks - starts, np.append(ASSIGN, codes[marks[:-1]]), codes[marks]
    in_slice, in_turn = np.roll(opens_slice, 1), np.roll(opens_turn, 1)

    stars = body.start + np.flatnonzero(codes[body.start : body.stop] == STAR)
    body.refuse(~in_slice[np.searchsorted(marks, stars)], stars, "unexpected {} outside a slice.")
    slices = (starts[in_slice, None] + np.arange(arity)).astype(np.int32)
    slices = np.vstack([np.full((1, arity), FREE, np.int32), np.where(codes[slices] == STAR, FREE, slices)])
    slice_of_run = np.cumsum(in_slice)
    # `(tr)` holds until the next slice.
    turned = np.maximum.accumulate(np.where(in_turn, slice_of_run, -1)) == slice_of_run

    after_turn = np.roll(in_turn, 1)
    is_head = (before == COLON) | (after_turn & ((lengths > 0) | (after != COLON)))
    body.refuse(is_head & (after != ASSIGN), marks, "expected `:=` after the labels of the columns, not {}.")
    is_rows = np.roll(is_head, 1)
    is_plain = ~(is_head | is_rows | in_slice | in_turn)
    plain = _plain(
        body, starts[is_plain], lengths[is_plain], slices[slice_of_run[is_plain]], np.roll(in_slice, 1)[is_plain]
    )
    if not is_head.any():
        return plain
    tables = _tables(
        body, starts[is_head], starts[is_rows], lengths[is_rows], slices[slice_of_run[is_rows]], turned[is_rows]
    )
    if not len(plain.values):
        return tables
    values = np.concatenate([plain.values, tables.values])
    order = np.argsort(values, kind="stable")
    return Records(np.concatenate([plain.indices, tables.indices])[order], values[order])


def tabbed_records(body: Body, count: int) -> tuple[Records, list[Records]]:
    """Read rows of an index and `count` values. Return all the indices, and the records of each column."""
    codes, arity = body.tokens.codes, len(body.dims)
    marks = body.start + np.flatnonzero(codes[body.start : body.stop] <= STAR)
    body.refuse(marks >= 0, marks, "unexpected {}. Is a `;` missing, or does this need a statement of its own?")
    width = arity + count
    body.refuse_incomplete(np.array([body.start]), np.array([body.stop - body.start]), np.array([width]), "record")
    rows = np.arange(body.start, body.stop, dtype=np.int32).reshape(-1, width)
    columns = []
    for values in rows.T[arity:]:
        kept = codes[values] != DOT
        columns.append(Records(rows[:, :arity], values) if kept.all() else Records(rows[kept, :arity], values[kept]))
    return Records(rows[:, :arity], rows[:, 0]), columns
