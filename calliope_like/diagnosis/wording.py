"""Words indices, rows and lists as a modeller reads them. Shared by all of `diagnosis`."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.faults import label_text
from calliope_like.compiler.problem import SENSES, Columns, Rows
from calliope_like.errors import ModelWarning
from calliope_like.language.math import Text
from calliope_like.tables import Array, Cells, Domain, take

Index = dict[str, Any]  # a label for each dimension
SYMBOLS = {code: symbol for symbol, code in SENSES.items()}
WIDTH = 160


class Prose(str):
    """Text that a notebook or a prompt shows as it is, without quotes and escapes."""

    def __repr__(self) -> str:
        return str(self)


@contextmanager
def quietly() -> Iterator[None]:
    """Look at components again without repeating what building them says."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", ModelWarning)
        yield


def number(value: Any) -> str:
    if isinstance(value, float):
        return "missing" if np.isnan(value) else f"{value + 0.0:.7g}"
    return "missing" if value is None or value is pd.NaT else label_text(value)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def one_line(text: Text | str) -> str:
    return " ".join((text.source if isinstance(text, Text) else text).split())


def quoted(text: Text) -> str:
    """Return an expression as it was written, and where."""
    return one_line(text) + (f"  ({text.place})" if text.place else "")


def fitted(parts: Sequence[str], separator: str = ", ", width: int = WIDTH, total: int | None = None) -> str:
    """Join as many of `parts` as fit, and say how many of `total` are left."""
    lengths = np.cumsum([len(part) + len(separator) for part in parts])
    shown = max(int((lengths <= width).sum()), 1)
    left = (len(parts) if total is None else total) - shown
    return separator.join(parts[:shown]) + (f" and {left:,} more" if left > 0 else "")


def cells_of(domain: Domain, positions: Array | int) -> Cells:
    """`positions` count the cells row by row."""
    return Cells(*np.divmod(np.reshape(positions, (-1, 1)), domain.shape[1]))


def value_at(array: Array, domain: Domain, position: int) -> Any:
    return take(array, *cells_of(domain, position))[0, 0]


def index_at(domain: Domain, labels: Mapping[str, pd.Index], position: int = 0) -> Index:
    cell = domain.pick(cells_of(domain, position))
    return {dim: labels[dim][cell.codes(dim)[0]] for dim in domain.dims}


def named(name: str, index: Index, beside: Index | None = None) -> str:
    """Return `name[dim=label, ...]`, or `name[label, ...]` with only the labels that differ from those `beside` it."""
    if beside is None:
        parts = [f"{dim}={label_text(label)}" for dim, label in index.items()]
    else:
        parts = [label_text(label) for dim, label in index.items() if dim not in beside or beside[dim] != label]
    return f"{name}[{', '.join(parts)}]" if parts else name


def spanned(domain: Domain, labels: Mapping[str, pd.Index], beside: Index | None = None) -> str:
    """Say which labels some cells have, leaving out a dimension in which all have the label `beside` them."""
    parts = []
    for dim in domain.dims:
        found = labels[dim][np.unique(domain.columns[dim])]
        if len(found) == 1 and beside is not None and beside.get(dim) == found[0]:
            continue
        if len(found) > 2 and found.dtype.kind in "iMf":
            parts.append(f"{dim}={label_text(found.min())} to {label_text(found.max())}")
        else:
            parts.append(f"{dim}=" + "|".join(map(label_text, found[:3])) + f"|+{len(found) - 3:,}" * (len(found) > 3))
    return ", ".join(parts)


def column_at(variables: Mapping[str, Columns], column: int) -> tuple[str, int]:
    """Return the variable that a column belongs to, and its position there."""
    return next(
        (name, column - block.offset)
        for name, block in variables.items()
        if block.span.start <= column < block.span.stop
    )


def terms_of(rows: Rows, position: int) -> tuple[Array, Array]:
    span = slice(*rows.matrix.indptr[position : position + 2])
    return rows.matrix.indices[span], rows.matrix.data[span]


def term_texts(
    columns: Iterable[int],
    coefficients: Iterable[float],
    variables: Mapping[str, Columns],
    labels: Mapping[str, pd.Index],
    beside: Index,
) -> list[str]:
    """Return `+ 2 * x[a]` for each term."""
    texts = []
    for column, coefficient in zip(columns, coefficients, strict=True):
        name, position = column_at(variables, column)
        size = number(abs(coefficient))
        variable = named(name, index_at(variables[name].domain, labels, position), beside)
        texts.append(f"{'-' if coefficient < 0 else '+'} {'' if size == '1' else size + ' * '}{variable}")
    return texts


def row_text(rows: Rows, position: int, variables: Mapping[str, Columns], labels: Mapping[str, pd.Index]) -> str:
    """Return a row on one line. A variable's labels are left out where they are the row's."""
    columns, coefficients = terms_of(rows, position)
    index = index_at(rows.domain, labels, position)
    terms = term_texts(columns[:20], coefficients[:20], variables, labels, index) or ["0"]
    left = fitted(terms, " ", total=len(columns)).removeprefix("+ ")
    sense, limit = (value_at(array, rows.domain, position) for array in (rows.sense, rows.limit))
    return f"{left} {SYMBOLS[sense]} {number(limit)}"
