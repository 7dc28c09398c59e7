"""Carries tables from one solve to the next, and joins the results of several. Used by modes and `Model.backend`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.evaluate import numbers
from calliope_like.language.tree import Name
from calliope_like.tables import Array, Domain, Table, TableSet
from calliope_like.tables.cells import spread


def input_at(compiler: Compiler, name: str, domain: Domain) -> Array:
    """Return an input at every cell of `domain`, defaults filled in. Any further dimension is at its first label."""
    plan = compiler.value(Name(name))
    columns = dict.fromkeys(plan.dims, np.zeros((1, 1), np.int32)) | domain.columns
    return spread(numbers(plan, Domain(columns, compiler.axes.sizes, domain.shape), compiler.axes), domain.shape)


def column_values(compiler: Compiler, results: TableSet) -> Array:
    """Return the value that `results` has for each column of a compiler's problem, or NaN."""
    blocks = {name: compiler.columns(item) for name, item in compiler.math.section("variables").items()}
    values = np.full(max(compiler.column_count, 1), np.nan)
    for name, block in blocks.items():
        if not block.domain.count or name not in results.tables:
            continue
        table = results.tables[name]
        if table.dims == block.domain.dims:
            table = replace(table, default=np.nan).on_labels(results.labels, compiler.labels)
            values[block.span] = spread(table.at(block.domain.columns), block.domain.shape)
    return values


def add_dimension(table: Table, dim: str, codes: Array, size: int, *, as_tail: bool = False) -> Table:
    """Give a table a new first dimension of `size` labels, and put its values at the labels `codes`.

    With `as_tail`, the values are repeated at each of those. Otherwise there must be just one.
    """
    if as_tail:
        table = table.rows()
    domain = table.domain
    columns = {dim: np.asarray(codes, np.int32).reshape(1, -1), **domain.columns}
    shape = (domain.shape[0], len(codes)) if as_tail else domain.shape
    return Table(Domain(columns, {**domain.sizes, dim: size}, shape), table.values)


def _agree(parts: Sequence[Table], dims: Sequence[str], axis: int) -> bool:
    """Tell whether all parts have the same labels of `dims`, and as many cells along `axis`."""
    first = parts[0].domain
    return all(
        part.domain.shape[axis] == first.shape[axis]
        and all(np.array_equal(part.domain.columns[dim], first.columns[dim]) for dim in dims)
        for part in parts
    )


def _concatenate_codes(parts: Sequence[Table], dim: str, axis: int) -> Array:
    """Join the parts' codes of one dimension, along their rows (axis 0) or their steps (axis 1)."""
    columns = []
    for part in parts:
        rows, steps = part.domain.shape
        columns.append(np.broadcast_to(part.domain.columns[dim], (rows, 1) if axis == 0 else (1, steps)))
    return np.concatenate(columns, axis)


def concatenate(parts: Sequence[Table], sizes: Mapping[str, int]) -> Table:
    """Join tables that share no cell. Blocks stay a block if they have the same rows, or the same steps."""
    parts = [part for part in parts if part.domain.count] or parts[:1]
    dims = tuple(dict.fromkeys(dim for part in parts for dim in part.dims))
    parts = [part.repeated(dims, sizes) for part in parts]
    tail = parts[0].domain.tail
    outer = [dim for dim in dims if dim != tail]
    if tail is not None and all(part.domain.tail == tail for part in parts) and _agree(parts, outer, 0):
        axis, varying = 1, [tail]
    elif tail is not None and _agree(parts, [tail], 1):
        axis, varying = 0, outer
    else:
        parts = [part.rows() for part in parts]
        axis, varying = 0, list(dims)
    columns = parts[0].domain.columns | {dim: _concatenate_codes(parts, dim, axis) for dim in varying}
    values = np.concatenate([np.broadcast_to(part.values, part.domain.shape) for part in parts], axis)
    return Table(Domain(columns, {dim: sizes[dim] for dim in dims}, (values.shape[0], values.shape[1])), values)


def concatenate_by_name(parts: Sequence[Mapping[str, Table]], labels: Mapping[str, pd.Index]) -> TableSet:
    """Join the tables of each name. A name need not be in every part."""
    sizes = TableSet(labels).sizes
    tables = {}
    for name in dict.fromkeys(name for part in parts for name in part):
        tables[name] = concatenate([part[name] for part in parts if name in part], sizes)
    return TableSet(labels, tables)
