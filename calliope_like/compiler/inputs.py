"""Prepares an input table for evaluation: defaults filled in, and a long, well-filled axis made implicit."""

from dataclasses import dataclass

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.domains import Axes
from calliope_like.compiler.plan import DTYPES, MISSING, Kind, Plan
from calliope_like.language.math import Component
from calliope_like.tables import Array, Domain, Table
from calliope_like.tables.cells import collapse_constant_axes
from calliope_like.tables.table import present, scalar

# A table is laid out as a block if that leaves no more holes than values.
LEAST_FILL = 0.5
KINDS: dict[str, Kind] = {"float": "number", "bool": "truth", "string": "text", "datetime": "time", "date": "time"}


@dataclass(frozen=True, slots=True)
class Symbol:
    """What a name means as a value and as a condition."""

    value: Plan
    truth: Plan


def empty_table() -> Table:
    """Return a table without dimensions or rows."""
    return Table(Domain({}, {}, (0, 1)), np.zeros((0, 1)))


def input_symbol(component: Component, table: Table, axes: Axes) -> Symbol:
    """Return the plans of a table: its values with the default in every gap, and where it is given and finite."""
    kind = KINDS[component.dtype]
    dims = component.dims or ()
    default = component.default if table.default is None else table.default
    default = np.array([MISSING[kind] if default is None else default], DTYPES[kind])[0]
    domain, values, known = _laid_out(table, kind, axes)
    filled = collapse_constant_axes(values if known.all() else np.where(known, values, scalar(default)))
    value = plans.data(Table(domain, filled, default), dims, component.name)
    if kind == "truth":
        return Symbol(value, value)
    truths = known & np.isfinite(values) if kind == "number" else known
    return Symbol(value, plans.data(Table(domain, collapse_constant_axes(truths), False), dims, component.name))


def _laid_out(table: Table, kind: Kind, axes: Axes) -> tuple[Domain, Array, Array]:
    """Return a table's domain, its values and which of them are given. It gets a tail if one is well filled."""
    if table.domain.tail is None:
        table = table.rows()
    domain = table.domain
    known = present(table.values)
    values = table.values if known.all() else np.where(known, table.values, MISSING[kind])
    values = values.astype(DTYPES[kind], copy=False)
    if domain.tail is not None or not domain.count:
        return domain, values, known
    for dim in axes.tails(domain.dims):
        if found := domain.blocked(dim, LEAST_FILL):
            block_domain, cells = found
            block = np.full(block_domain.shape, MISSING[kind], DTYPES[kind])
            block[cells] = values
            known = np.zeros(block_domain.shape, bool)
            known[cells] = True
            return block_domain, block, known
    return domain, values, known
