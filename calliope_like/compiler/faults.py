"""Faults met inside a component, before its name and place are known. `Compiler` turns them into `ModelError`s."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.plan import Plan
from calliope_like.language import messages, tree
from calliope_like.language.messages import Cause
from calliope_like.tables import Array, Cells, Domain


class MathError(Exception):
    """A fault inside a component. `node` is the offending text, and `at` a domain whose first cell is the index."""

    def __init__(self, cause: Cause | str, node: tree.Node | None = None, at: Domain | None = None) -> None:
        self.cause = cause if isinstance(cause, Cause) else Cause(cause)
        self.node = node
        self.at = at


def require_no_variables(plan: Plan, node: tree.Node) -> Plan:
    """Return `plan`, or raise `MathError` at `node` if it depends on a decision variable."""
    if plan.linear:
        raise MathError(messages.holds_variables(node), node)
    return plan


def first_cell(domain: Domain, mask: Array) -> Domain:
    """Return the first cell of `domain` at which `mask` holds."""
    row, step = np.unravel_index(int(mask.argmax()), mask.shape)
    return domain.pick(Cells(np.array([[row]]), np.array([[step]])))


def label_text(label: Any) -> str:
    """Return a label or a value as messages show it: a time without seconds, a number to ten digits."""
    if isinstance(label, pd.Timestamp | np.datetime64):
        return str(pd.Timestamp(label)).removesuffix(":00")
    return f"{label:.10g}" if isinstance(label, float) else str(label)


def index_text(domain: Domain, labels: Mapping[str, pd.Index], cell: int = 0) -> str:
    """Return `dim=label, ...` for one cell, counted row by row."""
    row, step = divmod(cell, domain.shape[1])
    one = domain.pick(Cells(np.array([[row]]), np.array([[step]])))
    return ", ".join(f"{dim}={label_text(labels[dim][one.codes(dim)[0]])}" for dim in one.dims if dim in labels)
