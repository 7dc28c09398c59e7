"""Writes a problem in free MPS format for CBC and GLPK, with every digit of every number.

Columns are named `x0`, `x1`, ... and rows `c0`, `c1`, ..., as in linopy's files, so a basis or a start made for those
fits. HiGHS's writer, which `export` uses, would apply its own limits on the sizes of numbers.
"""

from pathlib import Path
from typing import TextIO

import numpy as np
import scipy.sparse as sp

from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

LINES_AT_ONCE = 200_000


def _make_names(prefix: str, count: int) -> Array:
    """Return `count` numbered names, each with a space before it."""
    names: Array = f" {prefix}" + np.arange(count).astype(str).astype(object)
    return names


def _format_numbers(numbers: Array) -> Array:
    """Return the shortest text that reads back as each number, with a space before it."""
    distinct, positions = np.unique(numbers, return_inverse=True)
    texts: Array = (" " + distinct.astype(str).astype(object))[positions]
    return texts


def _write_lines(file: TextIO, *fields: Array | str) -> None:
    """Write a line for each entry of the arrays among `fields`. A plain text is repeated in every line."""
    columns = np.broadcast_arrays(*(np.asarray(field, dtype=object) for field in (*fields, "\n")))
    file.write("".join(np.stack(columns, axis=-1).ravel().tolist()))


def _write_columns(file: TextIO, flat: Flat, costs: Array, row_names: Array, column_names: Array) -> None:
    """Write the costs and coefficients, column by column, with markers around each stretch of integer columns."""
    # Every column gets a cost, even one of 0, since a column without any entry would not exist.
    cost_row = sp.csr_array((costs, np.arange(len(costs)), [0, len(costs)]), shape=(1, len(costs)))
    matrix = sp.vstack([cost_row, flat.matrix], format="csr").tocsc()
    names_with_objective = np.append(" obj", row_names)
    changes = np.flatnonzero(flat.integer[1:] != flat.integer[:-1]) + 1
    for first, end in zip([0, *changes], [*changes, len(costs)], strict=True):
        if flat.integer[first]:
            file.write(" marker 'MARKER' 'INTORG'\n")
        for start in range(matrix.indptr[first], matrix.indptr[end], LINES_AT_ONCE):
            entries = np.arange(start, min(start + LINES_AT_ONCE, int(matrix.indptr[end])))
            columns = np.searchsorted(matrix.indptr, entries, "right") - 1
            rows = matrix.indices[entries]
            _write_lines(file, column_names[columns], names_with_objective[rows], _format_numbers(matrix.data[entries]))
        if flat.integer[first]:
            file.write(" marker 'MARKER' 'INTEND'\n")


def _write_bounds(file: TextIO, flat: Flat, names: Array) -> None:
    """Write the bounds that differ from 0 and infinity. Readers differ on an integer's default, so that is written."""
    has_lower, has_upper = np.isfinite(flat.lower), np.isfinite(flat.upper)
    shifted = has_lower & (flat.lower != 0)
    _write_lines(file, " FR bound", names[~has_lower & ~has_upper])
    _write_lines(file, " MI bound", names[~has_lower & has_upper])
    _write_lines(file, " LO bound", names[shifted], _format_numbers(flat.lower[shifted]))
    _write_lines(file, " UP bound", names[has_upper], _format_numbers(flat.upper[has_upper]))
    _write_lines(file, " PL bound", names[flat.integer & has_lower & ~has_upper])


def write_mps(flat: Flat, costs: Array, path: Path) -> None:
    """Write the problem of minimising `costs @ x`. Each row must be an equality or have exactly one finite limit."""
    row_names = _make_names("c", len(flat.floor))
    column_names = _make_names("x", len(costs))
    has_floor = np.isfinite(flat.floor)
    senses = np.select([flat.floor == flat.ceiling, has_floor], [" E", " G"], " L")
    limits = np.where(has_floor, flat.floor, flat.ceiling)
    with path.open("w", encoding="ascii") as file:
        file.write("NAME problem FREE\nROWS\n N obj\n")  # the word FREE tells CBC the format
        _write_lines(file, senses, row_names)
        file.write("COLUMNS\n")
        _write_columns(file, flat, costs, row_names, column_names)
        file.write("RHS\n")
        _write_lines(file, " limit", row_names[limits != 0], _format_numbers(limits[limits != 0]))
        file.write("BOUNDS\n")
        _write_bounds(file, flat, column_names)
        file.write("ENDATA\n")
