"""Lays the tables that several sources give for one input over each other, cell by cell. Used by `Draft`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calliope_like.readers.casting import label_text
from calliope_like.tables import Array, Cells, Domain, Table
from calliope_like.tables.table import present

# Series are held as a block if that leaves no more holes than values.
LEAST_FILL = 0.5
FIRST_STEP = np.zeros((1, 1), np.int32)


@dataclass(frozen=True, slots=True)
class Overwrite:
    """Table `upper` changed `count` values of table `lower`; the rest describes the first of them."""

    upper: int
    lower: int
    count: int
    codes: dict[str, int]
    old: Any
    new: Any


def _with_one_type(tables: Sequence[Table]) -> Sequence[Table]:
    """Return the tables as text if their types differ, as those of an input that the math does not declare may."""
    kinds = {table.values.dtype.kind for table in tables}
    if len(kinds) == 1 or kinds <= {"b", "f"}:
        return tables
    rows = (table.rows() for table in tables)
    return [Table(table.domain, np.frompyfunc(label_text, 1, 1)(table.values)) for table in rows]


def _find_overwrites(upper: int, table: Table, owners: Array, old: Array) -> list[Overwrite]:
    """Return what table number `upper` changes. `old` has the values at its cells, and `owners` whose they are."""
    changed = (owners >= 0) & present(table.values) & (old != table.values)
    found = []
    for lower in np.unique(owners[changed]).tolist():
        cells = changed & (owners == lower)
        first = np.unravel_index(cells.argmax(), cells.shape)
        codes = {dim: int(np.broadcast_to(column, cells.shape)[first]) for dim, column in table.domain.columns.items()}
        new = np.broadcast_to(table.values, cells.shape)[first]
        found.append(Overwrite(upper, lower, int(cells.sum()), codes, old[first], new))
    return found


def _fill_in_order(
    tables: Mapping[int, Table],
    rows: Domain,
    domain: Domain,
    tail: str | None,
    report: Callable[[Overwrite], None] | None,
) -> Table:
    """Write the tables, by their numbers, onto `domain`, which is `rows` with the whole of any `tail` along each."""
    values = np.zeros(domain.shape, np.result_type(*(table.values for table in tables.values())))
    owners = np.full(domain.shape, -1, np.int32)  # the number of the table that gave each value
    for number, table in tables.items():
        columns = table.domain.columns
        steps = FIRST_STEP if tail is None else columns.get(tail, Cells.of(domain.shape).steps)
        cells = tuple(Cells(rows.locate(columns).rows, steps))
        old_values, old_owners = values[cells], owners[cells]
        if report is not None:
            for overwrite in _find_overwrites(number, table, old_owners, old_values):
                report(overwrite)
        known = present(table.values)
        values[cells] = np.where(known, table.values, old_values)
        owners[cells] = np.where(known, number, old_owners)
    if tail is None or values.dtype.kind != "f":
        return Table(domain, values).filter(owners >= 0)
    values[owners < 0] = np.nan
    return Table(domain, values)


def stack_tables(
    tables: Sequence[Table],
    dims: tuple[str, ...],
    sizes: Mapping[str, int],
    within: Domain | None = None,
    tail: str | None = None,
    report: Callable[[Overwrite], None] | None = None,
) -> Table:
    """Return one table over `dims`, in which a later table wins wherever it has a value.

    Each table is first repeated along the dimensions that it lacks. `within`, a domain over some of `dims`, limits
    all of them. `tail` is kept implicit if the values fill it well enough.
    """
    default = next((table.default for table in reversed(tables) if table.default is not None), None)
    outer = tuple(dim for dim in dims if dim != tail)
    wide = {}  # the tables that have rows, by their position, each over all of `dims` but perhaps the tail
    for position, table in enumerate(tables):
        if table.domain.tail not in (None, tail):
            table = table.rows()
        table = table.repeated(dims if tail in table.dims else outer, sizes, within)
        if table.domain.count:
            wide[position] = table
    if not wide:
        empty = Domain(dict.fromkeys(dims, FIRST_STEP), {dim: sizes.get(dim, 0) for dim in dims}, (0, 1))
        return Table(empty, np.zeros((0, 1), tables[-1].values.dtype), default)
    first = next(iter(wide.values()))
    if len(wide) == 1 and (tail is None or first.domain.has_full_tail()):
        return replace(first, default=default)

    wide = dict(zip(wide, _with_one_type(list(wide.values())), strict=True))
    rows = Domain.union([table.domain.project(outer) for table in wide.values()])
    if tail is None:
        return replace(_fill_in_order(wide, rows, rows, None, report), default=default)
    given = sum(table.domain.count * (1 if tail in table.dims else sizes[tail]) for table in wide.values())
    if given < LEAST_FILL * rows.count * sizes[tail]:
        return stack_tables(tables, dims, sizes, within, None, report)
    domain = rows.cross(tail, sizes[tail], as_tail=True).keep(dims)
    return replace(_fill_in_order(wide, rows, domain, tail, report), default=default)
