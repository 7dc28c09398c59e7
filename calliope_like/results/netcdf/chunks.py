"""Cuts a sparse table into the chunks of a NetCDF variable, so that only those with data are ever expanded."""

from collections.abc import Iterator
from math import prod
from typing import Any

import numpy as np

from calliope_like.results.arrays import shape_of
from calliope_like.tables import Array, Cells, Domain, Table
from calliope_like.tables.keys import KeyIndex

LARGEST_CHUNK = 2**18  # cells
# Costs are counted in the time that one cell takes to compress.
CHUNK_WRITE_COST = 8192
CHUNK_SKIP_COST = 256  # of passing over a chunk when the file is read
# An array is stored in full if it is small, or if neither its size nor the cost of its chunks dwarfs its data.
ALWAYS_FULL = 2**22  # cells
MAX_CELLS_PER_VALUE = 2**12
MAX_COST_PER_VALUE = 2**9

Shape = tuple[int, ...]


def _divide_up(size: int, length: int) -> int:
    """Return how many pieces of `length` it takes to cover `size`."""
    return (size + length - 1) // length


def _group_rows_by_chunk(domain: Domain, chunk: Shape) -> KeyIndex:
    """Group the rows by the chunk that they fall in. The tail is left out, since every row has all of it."""
    chunk_numbers = []
    chunk_counts = []
    for dim, length in zip(domain.dims, chunk, strict=True):
        if length < domain.sizes[dim] and dim != domain.tail:
            chunk_numbers.append(domain.columns[dim] // length)
            chunk_counts.append(_divide_up(domain.sizes[dim], length))
    return KeyIndex(chunk_numbers, chunk_counts, domain.shape[0])


def _estimate_cost(table: Table, chunk: Shape) -> int:
    """Estimate the cost of writing `table` in chunks of this shape, and of reading it again."""
    domain = table.domain
    counts = {dim: _divide_up(domain.sizes[dim], length) for dim, length in zip(table.dims, chunk, strict=True)}
    filled_count = len(_group_rows_by_chunk(domain, chunk))
    if domain.tail is not None:
        filled_count *= counts[domain.tail]
    return filled_count * (prod(chunk) + CHUNK_WRITE_COST) + prod(counts.values()) * CHUNK_SKIP_COST


def _grow_chunk(chunk: Shape, axis: int, size: int) -> Shape:
    """Lengthen `chunk` along an axis of `size`: to all of it or, if that is too large, to an even share of it."""
    room = LARGEST_CHUNK // (prod(chunk) // chunk[axis])
    pieces = _divide_up(size, min(size, room))
    return (*chunk[:axis], _divide_up(size, pieces), *chunk[axis + 1 :])


def choose_chunk_shape(table: Table) -> Shape | None:
    """Return chunks that follow the data, or None if the table is far too sparse to be stored as an array.

    A chunk starts as one cell, or as the tail, and takes on one axis after another for as long as that lowers the cost.
    """
    shape = shape_of(table)
    cells = prod(shape)
    if cells <= CHUNK_WRITE_COST:
        return shape
    if cells > max(ALWAYS_FULL, MAX_CELLS_PER_VALUE * table.domain.count):
        return None

    chunk: Shape = (1,) * len(shape)
    if table.domain.tail is not None:
        axis = table.dims.index(table.domain.tail)
        chunk = _grow_chunk(chunk, axis, shape[axis])
    cost = _estimate_cost(table, chunk)
    while True:
        options = {_grow_chunk(chunk, axis, size) for axis, size in enumerate(shape) if chunk[axis] == 1} - {chunk}
        if not options:
            break
        lowest_cost, best = min((_estimate_cost(table, option), option) for option in options)
        if lowest_cost >= cost:
            break
        cost = lowest_cost
        chunk = best
    if cells > ALWAYS_FULL and cost > MAX_COST_PER_VALUE * table.domain.count:
        return None
    return chunk


def _split_steps_by_chunk(domain: Domain, chunk: Shape) -> list[Array]:
    """Return the steps of the domain's tail, in one array for each chunk that they fall in."""
    if domain.tail is None:
        return [np.zeros(1, int)]
    chunk_numbers = domain.columns[domain.tail][0] // chunk[domain.dims.index(domain.tail)]
    return [np.flatnonzero(chunk_numbers == number) for number in np.unique(chunk_numbers)]


def _expand_chunk(part: Table, chunk: Shape, shape: Shape, blank: Any) -> tuple[tuple[slice, ...], Array]:
    """Return the place in the array and the cells of the one chunk in which all of `part` lies."""
    place = []
    offsets = []
    for codes, length, size in zip(part.domain.columns.values(), chunk, shape, strict=True):
        start = int(codes[0, 0]) // length * length
        place.append(slice(start, min(start + length, size)))
        offsets.append(codes - start)
    cells = np.full([span.stop - span.start for span in place], blank, part.values.dtype)
    cells[tuple(offsets)] = part.values
    return tuple(place), cells


def expand_filled_chunks(table: Table, chunk: Shape, blank: Any) -> Iterator[tuple[tuple[slice, ...], Array]]:
    """Yield the place and the cells of each chunk that has a row of `table`."""
    shape = shape_of(table)
    index = _group_rows_by_chunk(table.domain, chunk)
    step_groups = _split_steps_by_chunk(table.domain, chunk)
    for group in range(len(index)):
        rows = index.order[index.starts[group] : index.starts[group + 1], None]
        for steps in step_groups:
            yield _expand_chunk(table.pick(Cells(rows, steps[None, :])), chunk, shape, blank)


def slabs(shape: Shape, chunk: Shape, cells: int = 2**21) -> Iterator[tuple[slice, ...]]:
    """Cover an array with blocks of whole chunks, of about `cells` each, in the order of its rows."""
    lengths = list(chunk)
    for axis in reversed(range(len(shape))):
        chunks_that_fit = max(1, cells // prod(lengths))
        lengths[axis] = max(1, min(shape[axis], chunk[axis] * chunks_that_fit))
    counts = [_divide_up(size, length) for size, length in zip(shape, lengths, strict=True)]
    for block in np.ndindex(*counts):
        yield tuple(
            slice(number * length, (number + 1) * length) for number, length in zip(block, lengths, strict=True)
        )
