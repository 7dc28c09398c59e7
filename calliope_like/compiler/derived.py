"""Works out derived inputs, and warns of inputs that lack values. Used by `Compiler`."""

from collections.abc import Callable
from math import prod

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.components import Extent, blamed_on, condition, dims_of, require_within, value_of
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import MathError, index_text, require_no_variables
from calliope_like.compiler.inputs import KINDS
from calliope_like.compiler.labels import as_kind
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.plan import DTYPES, MISSING
from calliope_like.compiler.reductions import domain_where, membership
from calliope_like.errors import located
from calliope_like.language.math import Component, Text
from calliope_like.tables import Array, Domain, Table
from calliope_like.tables.table import present

# A recursive input may be this many steps away from values that do not depend on it.
MOST_RECURSION_STEPS = 10_000


def derived_values(component: Component, extent: Extent, scope: Scope) -> Table:
    """Return what the equations of a parameter or a lookup give, wherever one applies."""
    if component.section == "parameters":
        return Table(extent.domain, value_of(component, extent, scope).constant)
    domain = extent.domain
    kind = KINDS[component.dtype]
    values = np.full(domain.shape, MISSING[kind], DTYPES[kind])
    for mask, variant in extent.pieces:
        node = variant.expression
        with blamed_on(component, scope, variant.text):
            plan = require_within(require_no_variables(Lowering(scope).value(node), node), domain.dims, node)
            cells = domain.cells_where(mask)
            values[cells] = numbers(as_kind(plan, kind), domain.pick(cells), scope.axes)
    return Table(domain, values)


def settle(step: Callable[[Table], Table], start: Table) -> Table:
    """Apply `step` to a recursive input until it changes nothing. Each round gets one more level of it right."""
    table = step(start)
    for _ in range(min(table.domain.count + 1, MOST_RECURSION_STEPS)):
        earlier, table = table, step(table)
        if _are_equal(earlier, table):
            return table
    raise MathError(
        f"its values do not settle. Each must follow from others in at most {MOST_RECURSION_STEPS:,} steps, and "
        "none from itself"
    )


def _are_equal(first: Table, second: Table) -> bool:
    if not first.domain.same_as(second.domain):
        return False
    before, after = first.flat_values(), second.flat_values()
    return bool(((before == after) | ~(present(before) | present(after))).all())


def lacking_values(component: Component, required: Text, table: Table, scope: Scope) -> str | None:
    """Return a warning if an input has neither a value nor a default somewhere that it is `required`."""
    default = component.default if table.default is None else table.default
    if present(np.array([default])).all():
        return None
    dims = dims_of(component, scope)
    needed = condition(required, component, scope)
    given = table.rows().domain
    if plans.is_constant(needed, True):
        count = prod(map(scope.axes.size, dims)) - given.count
        first = _first_absent(given, dims, scope) if count else given
    else:
        first = domain_where(plans.both(needed, plans.negation(membership(given))), dims, scope.axes)
        count = first.count
    if not count:
        return None
    where = f" at {index_text(first, scope.labels)}" if dims else ""
    if count > 1:
        where += f" and at {count - 1:,} more indices"
    cause = (
        f"{component.path} has no value{where}, and no default. Where the math reads it all the same, a comparison is "
        "false and a sum of numbers skips it."
    )
    return located(component.place, cause)


def _first_absent(given: Domain, dims: tuple[str, ...], scope: Scope) -> Domain:
    """Return an index over `dims` that is not `given`. There is one among the first `given.count + 1` of them all."""
    rest: Array = np.arange(given.count + 1)
    codes = {}
    for dim in reversed(dims):
        rest, codes[dim] = np.divmod(rest, scope.axes.size(dim))
    candidates = Domain.from_codes({dim: codes[dim] for dim in dims}, scope.axes.sizes, given.count + 1)
    return candidates.filter(~given.contains(candidates.columns)) if given.count else candidates
