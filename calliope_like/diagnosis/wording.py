"""Formats indices, rows and lists as a modeller reads them. Shared by all of `diagnosis`.

A position is the number of a cell in its domain, counted row by row.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.faults import label_text
from calliope_like.compiler.problem import SENSES, Columns, Rows
from calliope_like.errors.notices import listening
from calliope_like.language.math import Text
from calliope_like.tables import Array, Cells, Domain, take

Index = dict[str, Any]  # a label for each dimension
SYMBOLS = {code: symbol for symbol, code in SENSES.items()}
MEMBER_COLUMNS = ["component", "kind", "index", "role", "statement"]  # of `Diagnosis.members`
WIDTH = 160
MAX_LABELS_LISTED = 3
MAX_TERMS_IN_ROW = 20


class Prose(str):
    """Text that a notebook or a prompt shows as it is, without quotes and escapes."""

    def __repr__(self) -> str:
        return str(self)


@contextmanager
def suppress_build_warnings() -> Iterator[None]:
    """Silence the warnings of compiling, so that looking at a component again does not repeat them."""
    with listening(hold_back=True), np.errstate(all="ignore"):
        yield


def format_value(value: Any) -> str:
    """Return a number to seven digits, a label as it is written, or `missing`."""
    if value is None or value is pd.NaT:
        return "missing"
    if not isinstance(value, float):
        return label_text(value)
    if np.isnan(value):
        return "missing"
    return f"{value + 0.0:.7g}"  # adding 0 turns -0 into 0


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return a count with its noun, such as `1 row` or `1,200 rows`. Give `plural` if adding an s is wrong."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def one_line(text: Text | str) -> str:
    """Return `text` with each line break or run of spaces turned into one space."""
    source = text.source if isinstance(text, Text) else text
    return " ".join(source.split())


def quote_with_place(text: Text) -> str:
    """Return an expression as it was written, followed by its place if that is known."""
    if text.place:
        return f"{one_line(text)}  ({text.place})"
    return one_line(text)


def fitted(parts: Sequence[str], separator: str = ", ", width: int = WIDTH, total: int | None = None) -> str:
    """Join as many of `parts` as fit into `width`, but at least one, and say how many more there are.

    Give `total` if `parts` is only the start of a longer list.
    """
    if total is None:
        total = len(parts)
    lengths = np.cumsum([len(part) + len(separator) for part in parts])
    shown = max(int((lengths <= width).sum()), 1)
    text = separator.join(parts[:shown])
    if total > shown:
        text += f" and {total - shown:,} more"
    return text


def locate_cells(domain: Domain, positions: Array | int) -> Cells:
    """Return the row and the step of the cells at `positions`."""
    return Cells(*np.divmod(np.reshape(positions, (-1, 1)), domain.shape[1]))


def pick_cells(domain: Domain, positions: Array | int) -> Domain:
    """Return the part of `domain` that is at `positions`."""
    return domain.pick(locate_cells(domain, positions))


def read_value(array: Array, domain: Domain, position: int) -> Any:
    """Return the value at one position of an array that broadcasts to `domain`."""
    return take(array, *locate_cells(domain, position))[0, 0]


def read_index(domain: Domain, labels: Mapping[str, pd.Index], position: int = 0) -> Index:
    """Return the labels of the cell at `position`."""
    cell = pick_cells(domain, position)
    return {dim: labels[dim][cell.codes(dim)[0]] for dim in domain.dims}


def format_name(name: str, index: Index, beside: Index | None = None) -> str:
    """Return `name[dim=label, ...]`.

    With `beside`, an index that the reader already has in view, return `name[label, ...]` with the labels that differ.
    """
    if beside is None:
        parts = [f"{dim}={label_text(label)}" for dim, label in index.items()]
    else:
        parts = [label_text(label) for dim, label in index.items() if dim not in beside or beside[dim] != label]
    return f"{name}[{', '.join(parts)}]" if parts else name


def _summarise_labels(labels: pd.Index) -> str:
    """Return `first to last` for more than two numbers or times, and otherwise a list such as `a|b|c|+4`."""
    if len(labels) > 2 and labels.dtype.kind in "iMf":
        return f"{label_text(labels.min())} to {label_text(labels.max())}"
    text = "|".join(map(label_text, labels[:MAX_LABELS_LISTED]))
    if len(labels) > MAX_LABELS_LISTED:
        text += f"|+{len(labels) - MAX_LABELS_LISTED:,}"
    return text


def format_name_over_cells(
    name: str, cells: Domain, labels: Mapping[str, pd.Index], beside: Index | None = None
) -> str:
    """Return `name[dim=a|b, ...]` with a summary of the labels that `cells` have.

    A dimension is left out if all the cells have the same label in it as the index `beside`.
    """
    parts = []
    for dim in cells.dims:
        found = labels[dim][np.unique(cells.columns[dim])]
        if len(found) == 1 and beside is not None and beside.get(dim) == found[0]:
            continue
        parts.append(f"{dim}={_summarise_labels(found)}")
    return f"{name}[{', '.join(parts)}]" if parts else name


def is_in_span(numbers: Array, span: slice) -> Array:
    """Return which of some row or column numbers belong to the block at `span`."""
    inside: Array = (numbers >= span.start) & (numbers < span.stop)
    return inside


def find_variable(variables: Mapping[str, Columns], column: int) -> tuple[str, int]:
    """Return the name of the variable that a column belongs to, and the column's position in it."""
    return next(
        (name, column - block.offset)
        for name, block in variables.items()
        if block.span.start <= column < block.span.stop
    )


def identify_column(variables: Mapping[str, Columns], labels: Mapping[str, pd.Index], column: int) -> tuple[str, Index]:
    """Return the name of the variable that a column belongs to, and the column's labels."""
    name, position = find_variable(variables, column)
    return name, read_index(variables[name].domain, labels, position)


def read_terms(rows: Rows, position: int) -> tuple[Array, Array]:
    """Return the columns of one row and their coefficients."""
    span = slice(*rows.matrix.indptr[position : position + 2])
    return rows.matrix.indices[span], rows.matrix.data[span]


def format_terms(
    columns: Iterable[int],
    coefficients: Iterable[float],
    variables: Mapping[str, Columns],
    labels: Mapping[str, pd.Index],
    beside: Index,
) -> list[str]:
    """Return a text such as `+ 2 * x[a]` for each term, without the labels that it shares with `beside`."""
    texts = []
    for column, coefficient in zip(columns, coefficients, strict=True):
        name, index = identify_column(variables, labels, column)
        sign = "-" if coefficient < 0 else "+"
        size = format_value(abs(coefficient))
        factor = "" if size == "1" else f"{size} * "
        texts.append(f"{sign} {factor}{format_name(name, index, beside)}")
    return texts


def format_row(rows: Rows, position: int, variables: Mapping[str, Columns], labels: Mapping[str, pd.Index]) -> str:
    """Return a row on one line. A variable's labels are left out where they are the row's."""
    columns, coefficients = read_terms(rows, position)
    index = read_index(rows.domain, labels, position)
    terms = format_terms(columns[:MAX_TERMS_IN_ROW], coefficients[:MAX_TERMS_IN_ROW], variables, labels, index)
    left_side = fitted(terms or ["0"], " ", total=len(columns)).removeprefix("+ ")
    sense = read_value(rows.sense, rows.domain, position)
    limit = read_value(rows.limit, rows.domain, position)
    return f"{left_side} {SYMBOLS[sense]} {format_value(limit)}"
