"""Finds the records in the body of a `set` or `param` statement: plain ones, slices, tables and matrices.

All of a body is handled at once, as arrays of token positions, so that a slice for each value costs little.

    param cost :=
      [north,*,*] coal 2030 5  gas 2030 7   # a slice, then plain records that fill its stars
      [south,*,*] : 2030 2031 :=            # a slice, then the head of a table
        coal        4    6 ;                # a row of that table

The *marks* are the tokens `; := : [ ] ( )`. A *run* is the tokens between one mark and the next.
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
    """Where some records are, as token positions.

    `indices` has a row for each record and a column for each dimension. `values` has the position of each record's
    value or, in a set, a position that tells where the member is.
    """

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
        """Return an error with `message` that points at a token and names the statement."""
        return self.tokens.fault(int(position), f"{self.name}: {message}")

    def refuse(self, bad: Array, positions: Array, message: str) -> None:
        """Raise at the first of `positions` where `bad` holds. `{}` in the message stands for its token."""
        if bad.any():
            position = positions[bad.argmax()]
            raise self.fault(position, message.replace("{}", f"`{self.tokens.text(position)}`"))

    @property
    def dims_text(self) -> str:
        """The words by which messages say what the dimensions are."""
        return f"it is over [{', '.join(self.dims)}]" if self.dims else "it has no index"

    def refuse_incomplete(self, starts: Array, lengths: Array, widths: Array, what: str) -> None:
        """Check that each run of tokens is a whole number of records, of as many tokens as its entry in `widths`."""
        left_over = np.where(widths > 0, lengths % np.maximum(widths, 1), lengths)
        if not left_over.any():
            return
        run = int((left_over > 0).argmax())
        start = int(starts[run])
        width = int(widths[run])
        if not width:
            raise self.fault(start, f"unexpected `{self.tokens.text(start)}` after a complete member.")
        position, count = self._find_incomplete_record(start, int(lengths[run]), width)
        begins = self.tokens.text(position)
        raise self.fault(
            position, f"the {what} that begins with `{begins}` has {count} of {width} items; {self.dims_text}."
        )

    def _find_incomplete_record(self, start: int, length: int, width: int) -> tuple[int, int]:
        """Return the first token and the length of the record that is most likely at fault in a run.

        Records are nearly always a line each, and then it is the first line of another length. Else it is the last.
        """
        token_lines = self.tokens.place.lines(np.arange(start, start + length))
        lines, firsts, counts = np.unique(token_lines, return_index=True, return_counts=True)
        is_whole = counts % width == 0
        if len(lines) > 1 and 2 * is_whole.sum() >= len(lines):
            line = int(is_whole.argmin())
            return start + int(firsts[line]), int(counts[line])
        left_over = length % width
        return start + length - left_over, left_over


def _number_items(counts: Array) -> tuple[Array, Array]:
    """For runs of `counts` items, return the run of each item and its number within that run."""
    runs = np.repeat(np.arange(len(counts)), counts)
    run_starts = np.cumsum(counts) - counts
    return runs, np.arange(len(runs)) - run_starts[runs]


def _previous(flags: Array) -> Array:
    """Return for each entry the flag of the one before it. The first gets that of the last."""
    return np.roll(flags, 1)


def _classify_brackets(body: Body, marks: Array) -> tuple[Array, Array]:
    """Check that brackets pair up. Return which of the `marks` open a slice, and which open a `(tr)`."""
    codes = body.tokens.codes
    kinds = codes[marks]
    opens = (kinds == OPEN) | (kinds == LEFT)
    closes = (kinds == CLOSE) | (kinds == RIGHT)
    is_closed_next = np.roll(kinds, -1) == kinds + 1
    body.refuse(opens & ~is_closed_next, marks, "this {} is not closed.")
    body.refuse(closes & ~_previous(opens), marks, "unexpected {}.")

    tokens_inside = np.roll(marks, -1) - marks - 1
    opens_transpose = (kinds == LEFT) & (tokens_inside == 1)
    opens_transpose[opens_transpose] = codes[marks[opens_transpose] + 1] == TR
    opens_slice = opens & ~opens_transpose
    if body.is_set:
        body.refuse(opens_slice & (kinds != LEFT), marks, "unexpected {}; use round brackets.")
    else:
        body.refuse(opens_slice & (kinds != OPEN), marks, "unexpected {}; use square brackets.")
    has_wrong_length = opens_slice & (tokens_inside != len(body.dims))
    if has_wrong_length.any():
        position = marks[has_wrong_length.argmax()]
        count = tokens_inside[has_wrong_length.argmax()]
        items = ",".join(body.tokens.text(item) for item in range(position + 1, position + 1 + count))
        raise body.fault(position, f"`{items}` is {count} of {len(body.dims)} indices; {body.dims_text}.")
    return opens_slice, opens_transpose


def _read_slices(body: Body, marks: Array, starts: Array, is_slice: Array) -> Array:
    """Return a row for each slice, with the token position of each index, or `FREE` for a star.

    Row 0 is all stars, and holds until the first slice that is written.
    """
    codes = body.tokens.codes
    stars = body.start + np.flatnonzero(codes[body.start : body.stop] == STAR)
    body.refuse(~is_slice[np.searchsorted(marks, stars)], stars, "unexpected {} outside a slice.")
    positions = (starts[is_slice, None] + np.arange(len(body.dims))).astype(np.int32)
    all_stars = np.full((1, len(body.dims)), FREE, np.int32)
    return np.vstack([all_stars, np.where(codes[positions] == STAR, FREE, positions)])


def _read_plain_records(body: Body, starts: Array, lengths: Array, slices: Array, follows_slice: Array) -> Records:
    """Read runs of records that fill the stars of their slice in order. Each array has an entry for each run."""
    is_star = slices == FREE
    widths = is_star.sum(axis=1)
    if not body.is_set:
        widths += 1  # the value
    body.refuse_incomplete(starts, lengths, widths, "record")
    # A set's slice without stars is a member by itself, so the empty run right after it counts as one record.
    record_counts = np.where(widths > 0, lengths // np.maximum(widths, 1), follows_slice)
    runs, numbers = _number_items(record_counts)
    first_tokens = (starts[runs] + numbers * widths[runs]).astype(np.int32)
    indices = slices[runs]
    star_numbers = np.cumsum(is_star, axis=1) - 1  # the nth star takes the nth token of a record
    for column, offsets in enumerate(star_numbers.T):
        np.copyto(indices[:, column], first_tokens + offsets[runs], where=is_star[runs, column], casting="unsafe")
    return Records(indices, first_tokens + widths[runs] - 1)


def _read_tables(
    body: Body, heads: Array, starts: Array, lengths: Array, slices: Array, is_transposed: Array
) -> Records:
    """Read tables whose column labels begin at `heads`, and whose rows begin at `starts`, after the `:=`.

    Each array has an entry for each table. Row labels fill the first star of the slice and column labels the second,
    or the other way round in a transposed table.
    """
    is_star = slices == FREE
    message = f"a table needs a slice with exactly two stars; {body.dims_text}."
    body.refuse(is_star.sum(axis=1) != 2, heads - 1, message)
    column_counts = starts - 1 - heads
    row_widths = column_counts + 1  # a row starts with its label
    body.refuse_incomplete(starts, lengths, row_widths, "row")

    # From here on, arrays have an entry for each cell.
    table, number = _number_items(lengths // row_widths * column_counts)
    row, column = np.divmod(number, column_counts[table])
    row_labels = starts[table] + row * row_widths[table]
    column_labels = heads[table] + column
    values = row_labels + 1 + column
    indices = slices[table]
    cells = np.arange(len(table))
    first_star, second_star = np.nonzero(is_star)[1].reshape(-1, 2).T
    indices[cells, np.where(is_transposed, second_star, first_star)[table]] = row_labels
    indices[cells, np.where(is_transposed, first_star, second_star)[table]] = column_labels

    value_codes = body.tokens.codes[values]
    if body.is_set:
        body.refuse((value_codes != PLUS) & (value_codes != MINUS), values, "expected `+` or `-`, not {}.")
        is_given = value_codes != MINUS
    else:
        is_given = value_codes != DOT
    return Records(indices[is_given], values[is_given])


def _merge_in_file_order(first: Records, second: Records) -> Records:
    if not len(first.values):
        return second
    values = np.concatenate([first.values, second.values])
    order = np.argsort(values, kind="stable")
    return Records(np.concatenate([first.indices, second.indices])[order], values[order])


def records_of(body: Body) -> Records:
    """Return the records of a body in the order of the file."""
    codes = body.tokens.codes
    marks = body.start + np.flatnonzero(codes[body.start : body.stop + 1] < STAR)
    opens_slice, opens_transpose = _classify_brackets(body, marks)

    # Run i is the tokens that end at mark i. The arrays below have an entry for each run.
    starts = np.append(body.start, marks[:-1] + 1)
    lengths = marks - starts
    mark_before = np.append(ASSIGN, codes[marks[:-1]])
    mark_after = codes[marks]
    is_slice = _previous(opens_slice)
    is_tr = _previous(opens_transpose)

    slices = _read_slices(body, marks, starts, is_slice)
    slice_numbers = np.cumsum(is_slice)
    # `(tr)` holds until the next slice.
    is_transposed = np.maximum.accumulate(np.where(is_tr, slice_numbers, -1)) == slice_numbers

    # The head of a table follows a `:`, which may be left out after `(tr)`.
    is_head = (mark_before == COLON) | (_previous(is_tr) & ((lengths > 0) | (mark_after != COLON)))
    body.refuse(is_head & (mark_after != ASSIGN), marks, "expected `:=` after the labels of the columns, not {}.")
    is_rows = _previous(is_head)
    is_plain = ~(is_head | is_rows | is_slice | is_tr)

    plain = _read_plain_records(
        body, starts[is_plain], lengths[is_plain], slices[slice_numbers[is_plain]], _previous(is_slice)[is_plain]
    )
    if not is_head.any():
        return plain
    tables = _read_tables(
        body, starts[is_head], starts[is_rows], lengths[is_rows], slices[slice_numbers[is_rows]], is_transposed[is_rows]
    )
    return _merge_in_file_order(plain, tables)


def tabbed_records(body: Body, count: int) -> tuple[Records, list[Records]]:
    """Read rows of an index and `count` values. Return all the indices, and the records of each column."""
    codes = body.tokens.codes
    marks = body.start + np.flatnonzero(codes[body.start : body.stop] <= STAR)
    if len(marks):
        advice = "Is a `;` missing, or does this need a statement of its own?"
        raise body.fault(marks[0], f"unexpected `{body.tokens.text(marks[0])}`. {advice}")
    width = len(body.dims) + count
    body.refuse_incomplete(np.array([body.start]), np.array([body.stop - body.start]), np.array([width]), "record")
    rows = np.arange(body.start, body.stop, dtype=np.int32).reshape(-1, width)
    indices = rows[:, : len(body.dims)]
    columns = []
    for values in rows.T[len(body.dims) :]:
        is_given = codes[values] != DOT
        if is_given.all():  # the columns then share one array of indices
            columns.append(Records(indices, values))
        else:
            columns.append(Records(indices[is_given], values[is_given]))
    return Records(indices, rows[:, 0]), columns
