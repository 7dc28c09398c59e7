"""Runs the `checks` of the math, and words what they find with its indices and values."""

import numpy as np

from calliope_like.compiler.components import blamed_on, condition, dims_of, masked
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import MathError, index_text, label_text, require_no_variables
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.reductions import domain_where
from calliope_like.errors import ModelError
from calliope_like.language import tree
from calliope_like.language.expansion import expanded
from calliope_like.language.math import Component, Math, Text
from calliope_like.tables import Array, Cells, Domain
from calliope_like.tables.cells import spread

# An error has to be fixed everywhere, so it lists more indices than a warning does.
LISTED_IN_ERROR = 200
LISTED_IN_WARNING = 5


def finding(check: Component, scope: Scope) -> str | None:
    """Return the message of a check with the indices at which it fires, or None if it does not."""
    try:
        return _finding(check, scope)
    except ModelError:
        # A user may switch off what a shipped check reads without having to know of the check.
        if check.shipped and _reads_inactive(check, scope.math):
            return None
        raise


def infeasibility_hints(scope: Scope) -> list[str]:
    """Return what the checks with `when: infeasible` find. A fault in such a check takes the place of its message."""
    hints = []
    for check in scope.math.checks.values():
        if check.explains_infeasibility:
            try:
                hints.append(finding(check, scope))
            except ModelError as error:
                hints.append(str(error))
    return [hint for hint in hints if hint]


def _reads_inactive(check: Component, math: Math) -> bool:
    nodes = (node for text in (check.where, *check.shown) for node in tree.walk(expanded(text, check, math)))
    return any(isinstance(node, tree.Name) and node.name in math.inactive.keys() - math.components for node in nodes)


def _finding(check: Component, scope: Scope) -> str | None:
    where = condition(check.where, check, scope)
    dims = [dim for dim in scope.labels if dim in where.dims] if check.dims is None else dims_of(check, scope)
    domain = domain_where(masked(where, check, scope), dims, scope.axes)
    if not domain.count:
        return None
    most = LISTED_IN_ERROR if check.stops_build else LISTED_IN_WARNING
    rows, steps = np.divmod(np.arange(min(domain.count, most)), domain.shape[1])
    listed = domain.pick(Cells(rows[:, None], steps[:, None]))
    shown = {" ".join(text.source.split()): _shown_values(text, check, listed, scope) for text in check.shown}
    lines = [f"{check.message.strip()} ({check.path}, {check.place})"]
    for cell in range(listed.count):
        values = ", ".join(f"{text} = {label_text(column[cell])}" for text, column in shown.items())
        if line := ": ".join(filter(None, (index_text(listed, scope.labels, cell), values))):
            lines.append(f"  {line}")
    if domain.count > listed.count:
        lines.append(f"  and {domain.count - listed.count:,} more")
    return "\n".join(lines)


def _shown_values(text: Text, check: Component, cells: Domain, scope: Scope) -> Array:
    """Return the value of one of a check's `show` expressions in each of `cells`."""
    with blamed_on(check, scope, text):
        node = expanded(text, check, scope.math)
        plan = require_no_variables(Lowering(scope).value(node), node)
        if extra := sorted(plan.dims - set(cells.dims)):
            raise MathError(f"`show` has {', '.join(extra)}, which the check is not over")
        return spread(numbers(plan, cells, scope.axes), cells.shape)
