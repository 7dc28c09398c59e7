"""Compiles one component: where it exists, which equation applies there, and its values, columns or rows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from calliope_like.compiler import plan as plans
from calliope_like.compiler.evaluate import culprit, numbers, piecewise
from calliope_like.compiler.faults import MathError, first_cell, index_text, label_text
from calliope_like.compiler.linear import Value
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.problem import AT_LEAST, AT_MOST, EQUAL, SENSES, Columns, Rows
from calliope_like.compiler.reductions import domain_where, exists, membership
from calliope_like.errors import ModelError, located, nearest
from calliope_like.language import tree
from calliope_like.language.expansion import Variant, expanded, mixes_and_with_or, variants
from calliope_like.language.grammar import pointer
from calliope_like.language.math import ALWAYS, Component, Text, text_at
from calliope_like.language.printer import printed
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
        message = error.cause if error.cause[-1] in ".?" else error.cause + "."
        if error.at is not None and (index := index_text(error.at, scope.labels)):
            message = f"at {index}: {message}"
        if isinstance(node := error.node, tree.Name | tree.Call | tree.Keyword):
            # The node may have come in with a sub-expression, whose text is then the one to show.
            entries = (entry for group in (component.sub_expressions, component.slices) for entry in group.values())
            texts = [*([text] if text else []), *(item.expression for entry in entries for item in entry)]
            if source := next((item for item in texts if item.source.startswith(node.name, node.start)), None):
                message, text = f"{message}\n{pointer(source.source, node.start)}", source
        raise ModelError(located((text and text.place) or component.place, f"{component.path}: {message}")) from None
    except MemoryError as error:
        cause = str(error) if isinstance(error, TooLargeError) else "the machine ran out of memory while compiling it"
        raise ModelError(located(component.place, f"{component.path} is too large: {cause}.")) from None


def condition(text: Text, component: Component, scope: Scope) -> Plan:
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
    for dim in component.dims or ():
        if dim not in scope.labels:
            cause = f"{component.path}: `{dim}` is not a dimension.{nearest(dim, scope.labels)}"
            raise ModelError(located(component.place, cause))
    return component.dims or ()


def domain_of(component: Component, scope: Scope) -> Domain:
    where = masked(condition(component.where, component, scope), component, scope)
    return domain_where(where, dims_of(component, scope), scope.axes)


def extent_of(component: Component, scope: Scope) -> Extent:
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
            cause = f"{other} and {variant} both apply. Their `where`s must not overlap"
            with blamed_on(component, scope, variant.text):
                raise MathError(cause, at=first_cell(domain, shared))
        covered = covered | mask
        pieces.append((mask, variant))
    if covered.all():
        return Extent(domain, tuple(pieces))
    cells = domain.cells_where(covered)
    return Extent(domain.pick(cells), tuple((take(mask, *cells), variant) for mask, variant in pieces))


def _lowering(domain: Domain, mask: Array, scope: Scope) -> Lowering:
    if not scope.math.array_rules:
        return Lowering(scope)
    return Lowering(scope, plans.data(Table(domain, mask, False)))


def _within(plan: Plan, dims: Sequence[str], node: tree.Node) -> Plan:
    if extra := sorted(plan.dims - set(dims)):
        raise MathError(
            f"`{printed(node)}` has the dimension{'s' * (len(extra) > 1)} {', '.join(extra)}, but the component is "
            f"over [{', '.join(dims)}]. Sum over what is left, slice it, or add it to `foreach`"
        )
    return plan


def _refuse_gaps(bad: Array, what: str, pieces: list[tuple[Array, Plan]], domain: Domain, scope: Scope) -> None:
    for mask, plan in pieces:
        if (bad & mask).any():
            cell, cause = first_cell(domain, bad & mask), ""
            part, at = culprit(plan, cell, scope.axes) or (None, cell)
            if part is not None and part.name:
                index = index_text(at.keep(dim for dim in at.dims if dim in part.dims), scope.labels)
                cause = (
                    f" Look at `{part.name}`{f' at {index}' if index else ''}: it is missing, infinite, or a 0 divisor."
                )
            raise MathError(f"{what}.{cause or ' Look for a division by 0, or for 0 times infinity.'}", at=cell)


def _refuse_bad_terms(value: Value, pieces: list[tuple[Array, Plan]], domain: Domain, scope: Scope) -> None:
    for part in value.terms:
        if not np.isfinite(part.coefficients).all():
            bad = part.cells.marks(domain.shape, ~np.isfinite(part.coefficients))
            _refuse_gaps(bad, "a variable's coefficient is missing or infinite", pieces, domain, scope)


def value_of(component: Component, extent: Extent, scope: Scope) -> Value:
    """Return the value of an expression, an objective, a derived parameter or a postprocessed result."""
    domain, pieces = extent.domain, []
    for mask, variant in extent.pieces:
        with blamed_on(component, scope, variant.text):
            if isinstance(variant.expression, tree.Compare) and component.section in (
                "objectives",
                "global_expressions",
            ):
                raise MathError("only a constraint compares two sides; this needs an expression")
            lowering = _lowering(domain, mask, scope)
            plan = _within(lowering.number(variant.expression), domain.dims, variant.expression)
            pieces.append((mask, lowering.fixed(plan, variant.expression) if component.is_input else plan))
    value = piecewise(pieces, domain, scope.axes)
    if component.section in ("objectives", "global_expressions"):
        _refuse_bad_terms(value, pieces, domain, scope)
        _refuse_gaps(np.isnan(value.constant), "its value is missing", pieces, domain, scope)
    return value


def _difference(variant: Variant, lowering: Lowering, dims: Sequence[str]) -> tuple[Plan, int]:
    """Return a comparison as `plan <sense> 0`, with the side that has the variables counted as the left."""
    node = tree.ungrouped(variant.expression)
    if not isinstance(node, tree.Compare) or node.operator not in SENSES:
        raise MathError(f"`{printed(node)}` must be two sides joined by one of <=, >= and ==")
    left, right = (_within(lowering.number(side), dims, side) for side in (node.left, node.right))
    if right.linear and not left.linear:
        return plans.add(right, plans.negative(left)), -SENSES[node.operator]
    return plans.add(left, plans.negative(right)), SENSES[node.operator]


def rows_of(component: Component, extent: Extent, scope: Scope) -> Rows:
    domain, pieces, sense = extent.domain, [], np.zeros((1, 1), np.int8)
    if not domain.count:
        return Rows(domain, sp.csr_array((0, 1)), sense, np.zeros((1, 1)))
    for mask, variant in extent.pieces:
        with blamed_on(component, scope, variant.text):
            plan, direction = _difference(variant, _lowering(domain, mask, scope), domain.dims)
        pieces.append((mask, plan))
        sense = np.where(mask, np.int8(direction), sense)
    value = piecewise(pieces, domain, scope.axes)
    limit, sense = 0.0 - value.constant, collapse_constant_axes(sense)
    _refuse_bad_terms(value, pieces, domain, scope)
    _refuse_gaps(np.isnan(limit), "a constant is missing", pieces, domain, scope)
    needed = np.ones((1, 1), bool)
    if np.isinf(limit).any():
        needed = np.isfinite(limit) | (sense * limit > 0) | (sense == EQUAL)
        _refuse_gaps(needed & np.isinf(limit), "no value can meet an infinite limit", pieces, domain, scope)
    matrix = value.matrix(domain.shape)
    if (empty := np.diff(matrix.indptr) == 0).any():
        holds = ((sense == AT_LEAST) | (limit >= -TOLERANCE)) & ((sense == AT_MOST) | (limit <= TOLERANCE))
        needed = needed & ~(empty.reshape(domain.shape) & holds)
    if not needed.all():
        cells = domain.cells_where(needed)
        matrix = matrix[spread(needed, domain.shape)]
        domain, sense, limit = domain.pick(cells), take(sense, *cells), take(limit, *cells)
    rows = Rows(domain, matrix, sense, limit)
    if len(false_rows := rows.contradictions()):
        first = int(false_rows[0])
        symbol = next(key for key, code in SENSES.items() if code == spread(sense, domain.shape)[first])
        scope.notice(
            f"the model is infeasible: the row at [{index_text(domain, scope.labels, first)}] has no variables and "
            f"reads 0 {symbol} {label_text(spread(limit, domain.shape)[first])}."
            + (f" {len(false_rows) - 1:,} more rows are like it." if len(false_rows) > 1 else "")
        )
    return rows


def columns_of(component: Component, scope: Scope) -> Columns:
    """Return a variable's domain and bounds. Its offset is for the caller to set."""
    domain, bounds = domain_of(component, scope), []
    for side, unbounded in (("min", -np.inf), ("max", np.inf)):
        text = text_at(component.raw, "bounds", side, default=Text(str(unbounded)))
        with blamed_on(component, scope, text):
            node = expanded(text, component, scope.math) if domain.count else tree.Number(unbounded)
            bounds.append(Lowering(scope).fixed(Lowering(scope).number(node), node))
    if extra := [dim for dim in scope.labels if dim in plans.dims_of(bounds) and dim not in domain.dims]:
        domain = domain_where(membership(domain), (*domain.dims, *extra), scope.axes)
    lower, upper = (collapse_constant_axes(numbers(plan, domain, scope.axes)) for plan in bounds)
    everywhere = np.ones((1, 1), bool)
    _refuse_gaps(~(lower < np.inf), "its lower bound is missing or +inf", [(everywhere, bounds[0])], domain, scope)
    _refuse_gaps(~(upper > -np.inf), "its upper bound is missing or -inf", [(everywhere, bounds[1])], domain, scope)
    if (crossed := lower > upper).any():
        cell = first_cell(domain, crossed)
        low, high = (label_text(numbers(plan, cell, scope.axes)[0, 0]) for plan in bounds)
        index = index_text(cell, scope.labels)
        scope.notice(f"the model is infeasible: at [{index}] the lower bound, {low}, is above the upper, {high}.")
    return Columns(domain, 0, lower, upper, component.is_integer)
