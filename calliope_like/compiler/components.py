"""Compiles one component: where it exists, which equation applies there, and its values, columns or rows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from calliope_like.compiler import plan as plans
from calliope_like.compiler.evaluate import numbers, piecewise
from calliope_like.compiler.faults import MathError, first_cell, index_text, label_text, require_no_variables
from calliope_like.compiler.gaps import Gaps
from calliope_like.compiler.linear import Value
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.problem import AT_LEAST, AT_MOST, EQUAL, SENSES, Columns, Rows
from calliope_like.compiler.reductions import domain_where, exists, membership
from calliope_like.compiler.shortened import marked, may_shorten
from calliope_like.errors import ModelError, located
from calliope_like.language import messages, tree
from calliope_like.language.expansion import Variant, expanded, mixes_and_with_or, variants
from calliope_like.language.math import ALWAYS, Component, Text
from calliope_like.tables import Array, Domain, Table, take
from calliope_like.tables.cells import collapse_constant_axes, spread
from calliope_like.tables.memory import TooLargeError

# A row without variables holds if it is out by no more than a solver would accept.
TOLERANCE = 1e-7


@dataclass(frozen=True, slots=True)
class Extent:
    """Where a component with equations exists, and the mask on that domain of each variant that applies."""

    domain: Domain
    pieces: tuple[tuple[Array, Variant], ...]


@contextmanager
def blamed_on(component: Component, scope: Scope, text: Text | None = None) -> Iterator[None]:
    """Turn a fault inside the block into a `ModelError` that names the file, the component and the index."""
    try:
        with np.errstate(all="ignore"):
            yield
    except MathError as error:
        index = "" if error.at is None else index_text(error.at, scope.labels)
        raise ModelError(messages.fault_message(component, error.cause, text, error.node, index)) from None
    except MemoryError as error:
        cause = str(error) if isinstance(error, TooLargeError) else "the machine ran out of memory while compiling it"
        raise ModelError(located(component.place, f"{component.path} is too large: {cause}.")) from None


def condition(text: Text, component: Component, scope: Scope) -> Plan:
    """Return the plan of one of a component's conditions."""
    if text is ALWAYS:
        return plans.TRUE
    with blamed_on(component, scope, text):
        node = expanded(text, component, scope.math)
        if not component.shipped and mixes_and_with_or(node):
            scope.notice(
                f"AND and OR are read from left to right in `{' '.join(text.source.split())}`, so `a OR b AND c` "
                "means `(a OR b) AND c`. Brackets make that plain."
            )
        return Lowering(scope).for_some(scope.labels.keys() - set(component.dims or ())).truth(node)


def masked(where: Plan, component: Component, scope: Scope) -> Plan:
    """Join a condition with the mask that the math lays under every component."""
    if component.is_input:
        return where
    return plans.both(condition(scope.math.mask, component, scope), where)


def dims_of(component: Component, scope: Scope) -> tuple[str, ...]:
    """Return a component's `foreach` or `dims`, after checking that each is a dimension."""
    for dim in component.dims or ():
        if dim not in scope.labels:
            raise ModelError(messages.fault_message(component, messages.not_a_dimension(dim, scope.labels)))
    return component.dims or ()


def where_plan(component: Component, scope: Scope) -> Plan:
    """Return a component's own `where`, joined with the mask."""
    return masked(condition(component.where, component, scope), component, scope)


def domain_of(component: Component, scope: Scope) -> Domain:
    """Return the cells at which a component's own `where` holds."""
    return domain_where(where_plan(component, scope), dims_of(component, scope), scope.axes)


def extent_of(component: Component, scope: Scope) -> Extent:
    """Return where a component exists, and which variant of its equations applies in each cell."""
    domain = domain_of(component, scope)
    if not domain.count:
        return Extent(domain, ())
    conditions: dict[Text, Plan] = {}
    masks: dict[tuple[Text, ...], Array] = {(): np.ones((1, 1), bool)}

    def possible(texts: tuple[Text, ...]) -> bool:
        if texts[-1] not in conditions:
            conditions[texts[-1]] = condition(texts[-1], component, scope)
        where = plans.both(*(conditions[text] for text in texts))
        masks[texts] = collapse_constant_axes(
            numbers(exists(where, where.dims - set(domain.dims), scope.axes), domain, scope.axes)
        )
        return bool(masks[texts].any())

    pieces: list[tuple[Array, Variant]] = []
    covered = np.zeros((1, 1), bool)
    for variant in variants(component, scope.math, possible):
        mask = masks[variant.conditions]
        if (covered & mask).any():
            shared, other = next((mask & earlier, other) for earlier, other in pieces if (mask & earlier).any())
            with blamed_on(component, scope, variant.text):
                raise MathError(messages.overlap(str(other), str(variant)), at=first_cell(domain, shared))
        if component.section == "global_expressions" and _tolerates_gaps(component, scope):
            mask = mask & _labels_left(component, variant, domain, mask, scope)
        covered = covered | mask
        pieces.append((mask, variant))
    if covered.all():
        return Extent(domain, tuple(pieces))
    cells = domain.cells_where(covered)
    return Extent(domain.pick(cells), tuple((take(mask, *cells), variant) for mask, variant in pieces))


def _labels_left(component: Component, variant: Variant, domain: Domain, mask: Array, scope: Scope) -> Array:
    """Return the cells at which an expression's slices have left it a label. It does not exist at the others."""
    left: Plan = plans.TRUE
    if any(map(may_shorten, tree.walk(variant.expression))):
        with blamed_on(component, scope, variant.text):
            plan = _lowering(domain, mask, scope).number(variant.expression)
        own = [(dim, codes) for dim, codes in plan.labels_left.items() if dim in domain.dims]
        left = plans.both(*(marked(scope.axes, dim, codes) for dim, codes in own))
    return numbers(left, domain, scope.axes)


def _lowering(domain: Domain, mask: Array, scope: Scope) -> Lowering:
    """Return the lowering for a variant that applies on `mask`."""
    if not scope.math.array_rules:
        return Lowering(scope)
    return Lowering(scope, plans.data(Table(domain, mask, False)))


def require_within(plan: Plan, dims: Sequence[str], node: tree.Node) -> Plan:
    """Return `plan`, or raise `MathError` if it has a dimension that is not among `dims`."""
    if extra := sorted(plan.dims - set(dims)):
        raise MathError(messages.extra_dimensions(node, extra, dims))
    return plan


def value_of(component: Component, extent: Extent, scope: Scope) -> Value:
    """Return the value of an expression, an objective, a derived parameter or a postprocessed result."""
    domain = extent.domain
    is_in_problem = component.section in ("objectives", "global_expressions")
    pieces = []
    for mask, variant in extent.pieces:
        node = variant.expression
        with blamed_on(component, scope, variant.text):
            if is_in_problem and isinstance(node, tree.Compare):
                raise MathError(messages.comparison_outside_constraint())
            plan = require_within(_lowering(domain, mask, scope).number(node), domain.dims, node)
            if component.is_input:
                require_no_variables(plan, node)
            pieces.append((mask, plan))
    value = piecewise(pieces, domain, scope.axes)
    if is_in_problem:
        gaps = Gaps(pieces, domain, scope)
        gaps.refuse_bad_terms(value)
        missing = np.isnan(value.constant)
        if missing.any() and _tolerates_gaps(component, scope):
            # It is the rows that read it which are left out. An objective that reads it is still refused.
            gaps.refuse(missing & ~value.has_terms(domain.shape), "its value is missing")
            gaps.notice(missing, "a constant is missing, so the expression has no value there")
        else:
            gaps.refuse(missing, "its value is missing")
    return value


def _tolerates_gaps(component: Component, scope: Scope) -> bool:
    """Return whether a missing constant beside variables is a warning, and not an error."""
    is_own_expression = component.section == "global_expressions" and not component.shipped
    return scope.math.array_rules and (is_own_expression or component.section == "constraints")


def _difference(variant: Variant, lowering: Lowering, dims: Sequence[str]) -> tuple[Plan, int]:
    """Return a comparison as `plan <sense> 0`, with the side that has the variables counted as the left."""
    node = tree.ungrouped(variant.expression)
    if not isinstance(node, tree.Compare) or node.operator not in SENSES:
        raise MathError(messages.not_a_comparison(node))
    left, right = (require_within(lowering.number(side), dims, side) for side in (node.left, node.right))
    if right.linear and not left.linear:
        return plans.add(right, plans.negative(left)), -SENSES[node.operator]
    return plans.add(left, plans.negative(right)), SENSES[node.operator]


def rows_of(component: Component, extent: Extent, scope: Scope) -> Rows:
    """Return the rows of a constraint, without those that hold whatever values the variables take."""
    domain = extent.domain
    sense = np.zeros((1, 1), np.int8)
    if not domain.count:
        return _no_rows(domain)
    pieces = []
    for mask, variant in extent.pieces:
        with blamed_on(component, scope, variant.text):
            plan, direction = _difference(variant, _lowering(domain, mask, scope), domain.dims)
        pieces.append((mask, plan))
        sense = np.where(mask, np.int8(direction), sense)
    sense = collapse_constant_axes(sense)
    value = piecewise(pieces, domain, scope.axes)
    limit = 0.0 - value.constant
    gaps = Gaps(pieces, domain, scope)
    gaps.refuse_bad_terms(value)
    if _tolerates_gaps(component, scope):
        gaps.notice(np.isnan(limit), "a constant is missing, so the constraint does not apply there")
    else:
        gaps.refuse(np.isnan(limit), "a constant is missing")
    needed = np.ones((1, 1), bool)
    if not np.isfinite(limit).all():
        needed = np.isfinite(limit)
        gaps.refuse(np.isinf(limit) & ((sense * limit > 0) | (sense == EQUAL)), "no value can meet an infinite limit")
    rows = _needed_rows(Rows(domain, value.matrix(domain.shape), sense, limit), needed)
    _notice_contradictions(rows, scope)
    return rows


def _no_rows(domain: Domain) -> Rows:
    return Rows(domain, sp.csr_array((0, 1)), np.zeros((1, 1), np.int8), np.zeros((1, 1)))


def _needed_rows(rows: Rows, needed: Array) -> Rows:
    """Return the `needed` rows, less those that have no variables and hold."""
    domain, sense, limit = rows.domain, rows.sense, rows.limit
    is_empty = np.diff(rows.matrix.indptr) == 0
    if is_empty.any():
        holds = ((sense == AT_LEAST) | (limit >= -TOLERANCE)) & ((sense == AT_MOST) | (limit <= TOLERANCE))
        needed = needed & ~(is_empty.reshape(domain.shape) & holds)
    if needed.all():
        return rows
    cells = domain.cells_where(needed)
    if not needed.any():
        return _no_rows(domain.pick(cells))
    return Rows(domain.pick(cells), rows.matrix[spread(needed, domain.shape)], take(sense, *cells), take(limit, *cells))


def _notice_contradictions(rows: Rows, scope: Scope) -> None:
    """Warn of rows that have no variables and do not hold."""
    false_rows = rows.contradictions()
    if not len(false_rows):
        return
    first = int(false_rows[0])
    symbol = next(key for key, code in SENSES.items() if code == spread(rows.sense, rows.domain.shape)[first])
    message = (
        f"the model is infeasible: the row at [{index_text(rows.domain, scope.labels, first)}] has no variables and "
        f"reads 0 {symbol} {label_text(spread(rows.limit, rows.domain.shape)[first])}."
    )
    if len(false_rows) > 1:
        message += f" {len(false_rows) - 1:,} more rows are like it."
    scope.notice(message, name="impossible_limits")


def _refuse_excepted_dimension(variable: Component, of_bounds: Sequence[str], scope: Scope) -> None:
    """Refuse bounds that would give a variable a dimension which `add_dimensions` expressly keeps from it."""
    for dim in scope.math.added_dimensions:
        if dim in of_bounds:
            written = " and ".join(f"`{text.source}`" for text in variable.texts("bounds"))
            cause = (
                f"it is the same for all `{dim}`, but one of its bounds, {written}, is given over `{dim}`. "
                "Give one value for all of them"
            )
            with blamed_on(variable, scope):
                raise MathError(cause)


def columns_of(component: Component, domain: Domain, scope: Scope) -> Columns:
    """Return the columns of a variable that exists on `domain`. Their offset is for the caller to set."""
    bounds = []
    for side, unbounded in (("min", -np.inf), ("max", np.inf)):
        text = component.bound(side) or Text(str(unbounded))
        with blamed_on(component, scope, text):
            node = expanded(text, component, scope.math) if domain.count else tree.Number(unbounded)
            bounds.append(require_no_variables(Lowering(scope).number(node), node))
    if extra := [dim for dim in scope.labels if dim in plans.dims_of(bounds) and dim not in domain.dims]:
        _refuse_excepted_dimension(component, extra, scope)
        domain = domain_where(membership(domain), (*domain.dims, *extra), scope.axes)
    lower, upper = (collapse_constant_axes(numbers(plan, domain, scope.axes)) for plan in bounds)
    everywhere = np.ones((1, 1), bool)
    Gaps([(everywhere, bounds[0])], domain, scope).refuse(~(lower < np.inf), "its lower bound is missing or +inf")
    Gaps([(everywhere, bounds[1])], domain, scope).refuse(~(upper > -np.inf), "its upper bound is missing or -inf")
    if (crossed := lower > upper).any():
        cell = first_cell(domain, crossed)
        low, high = (label_text(numbers(plan, cell, scope.axes)[0, 0]) for plan in bounds)
        index = index_text(cell, scope.labels)
        scope.notice(
            f"the model is infeasible: at [{index}] the lower bound, {low}, is above the upper, {high}.",
            name="impossible_limits",
        )
    return Columns(domain, 0, lower, upper, component.is_integer)
