"""Prepares an input table for evaluation: defaults filled in, and a long, well-filled axis made implicit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.domains import Axes
from calliope_like.compiler.plan import MISSING, Kind, Plan
from calliope_like.language.math import Component
from calliope_like.tables import Domain, Table
from calliope_like.tables.cells import collapse_constant_axes
from calliope_like.tables.table import present, scalar

# A table is laid out as a block if that leaves no more holes than values.
LEAST_FILL = 0.5
KINDS: dict[str, Kind] = {"float": "number", "bool": "truth", "string": "text", "datetime": "time", "date": "time"}
DTYPES: dict[Kind, Any] = {"number": float, "truth": bool, "text": object, "time": "datetime64[ns]"}


@dataclass(frozen=True, slots=True)
class Symbol:
    """What a name means as a value and as a condition."""

    value: Plan
    truth: Plan


def empty_table() -> Table:
    return Table(Domain({}, {}, (0, 1)), np.zeros((0, 1)))


def input_symbol(component: Component, table: Table, axes: Axes) -> Symbol:
    kind, name, dims = KINDS[component.dtype], component.name, component.dims or ()
    default = component.default if table.default is None else table.default
    default = np.array([MISSING[kind] if default is None else default], DTYPES[kind])[0]
    if table.domain.tail is None:
        table = table.rows()
    domain, known = table.domain, present(table.values)
    values = np.where(known, table.values, MISSING[kind]).astype(DTYPES[kind]) if not known.all() else table.values
    values = values.astype(DTYPES[kind], copy=False)
    for dim in axes.tails(domain.dims) if domain.tail is None and domain.count else ():
        if found := domain.blocked(dim, LEAST_FILL):
            domain, cells = found
            block, known = np.full(domain.shape, MISSING[kind], DTYPES[kind]), np.zeros(domain.shape, bool)
            block[cells], known[cells] = values, True
            values = block
            break
    filled = collapse_constant_axes(values if known.all() else np.where(known, values, scalar(default)))
    value = plans.data(Table(domain, filled, default), dims, name)
    if kind == "truth":
        return Symbol(value, value)
    truths = known & np.isfinite(values) if kind == "number" else known
    return Symbol(value, plans.data(Table(domain, collapse_constant_axes(truths), False), dims, name))
