"""Cuts a sparse table into the chunks of a NetCDF variable, so that only those with data are ever expanded."""

from collections.abc import Iterator
from math import prod
from typing import Any

import numpy as np

from calliope_like.results.arrays import shape_of
from calliope_like.tables import Array, Cells, Domain, Table
from calliope_like.tables.keys import KeyIndex

LARGEST_CHUNK = 2**18
# Costs, in the time that one cell takes to compress: writing a chunk, and passing over one when the file is read.
WRITING_A_CHUNK, PASSING_A_CHUNK = 8192, 256
# An array is stored in full if it is small, or if neither its size nor the cost of its chunks dwarfs its data.
ALWAYS_FULL, CELLS_A_VALUE, COST_A_VALUE = 2**22, 2**12, 2**9

Shape = tuple[int, ...]


def _grouped(domain: Domain, chunk: Shape) -> KeyIndex:
    """Group the rows by their chunk. The tail is left out: every row has all of it."""
    cut = [
        (dim, length)
        for dim, length in zip(domain.dims, chunk, strict=True)
        if length < domain.sizes[dim] and dim != domain.tail
    ]
    columns = [domain.columns[dim] // length for dim, length in cut]
    return KeyIndex(columns, [-(-domain.sizes[dim] // length) for dim, length in cut], domain.shape[0])


def _cost(table: Table, chunk: Shape) -> int:
    counts = {dim: -(-size // length) for dim, size, length in zip(table.dims, shape_of(table), chunk, strict=True)}
    written = len(_grouped(table.domain, chunk)) * counts.get(table.domain.tail or "", 1)
    return written * (prod(chunk) + WRITING_A_CHUNK) + prod(counts.values()) * PASSING_A_CHUNK


def _grown(chunk: Shape, axis: int, size: int) -> Shape:
    room = LARGEST_CHUNK // (prod(chunk) // chunk[axis])
    pieces = -(-size // min(size, room))
    return (*chunk[:axis], -(-size // pieces), *chunk[axis + 1 :])


def chunk_shape(table: Table) -> Shape | None:
    """Return chunks that follow the data, or None if the table is far too sparse to be stored as an array."""
    shape, count = shape_of(table), table.domain.count
    if prod(shape) <= WRITING_A_CHUNK:
        return shape
    if prod(shape) > max(ALWAYS_FULL, CELLS_A_VALUE * count):
        return None
    chunk: Shape = (1,) * len(shape)
    if table.domain.tail is not None:
        axis = table.dims.index(table.domain.tail)
        chunk = _grown(chunk, axis, shape[axis])
    cost = _cost(table, chunk)
    while options := {_grown(chunk, axis, size) for axis, size in enumerate(shape) if chunk[axis] == 1} - {chunk}:
        lowest, best = min((_cost(table, option), option) for option in options)
        if lowest >= cost:
            break
        cost, chunk = lowest, best
    return chunk if prod(shape) <= ALWAYS_FULL or cost <= COST_A_VALUE * count else None


def filled_chunks(table: Table, chunk: Shape, blank: Any) -> Iterator[tuple[tuple[slice, ...], Array]]:
    """Yield the place and the cells of each chunk that has a row of `table`."""
    domain, shape = table.domain, shape_of(table)
    index, steps = _grouped(domain, chunk), [np.zeros(1, int)]
    if domain.tail is not None:
        pieces = domain.columns[domain.tail][0] // chunk[table.dims.index(domain.tail)]
        steps = [np.flatnonzero(pieces == piece) for piece in np.unique(pieces)]
    for group in range(len(index)):
        rows = index.order[index.starts[group] : index.starts[group + 1], None]
        for along in steps:
            part = table.pick(Cells(rows, along[None, :]))
            columns = list(part.domain.columns.values())
            starts = [int(column[0, 0]) // length * length for column, length in zip(columns, chunk, strict=True)]
            place = [slice(at, min(at + length, size)) for at, length, size in zip(starts, chunk, shape, strict=True)]
            cells = np.full([span.stop - span.start for span in place], blank, table.values.dtype)
            cells[tuple(column - start for column, start in zip(columns, starts, strict=True))] = part.values
            yield tuple(place), cells


def slabs(shape: Shape, chunk: Shape, cells: int = 2**21) -> Iterator[tuple[slice, ...]]:
    """Cover an array with blocks of whole chunks, of about `cells` each, in the order of its rows."""
    lengths = list(chunk)
    for axis in reversed(range(len(shape))):
        lengths[axis] = max(1, min(shape[axis], chunk[axis] * max(1, cells // prod(lengths))))
    for corner in np.ndindex(*(-(-size // length) for size, length in zip(shape, lengths, strict=True))):
        yield tuple(slice(at * length, (at + 1) * length) for at, length in zip(corner, lengths, strict=True))
