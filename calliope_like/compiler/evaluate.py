"""Runs a plan on a domain. The result has a number, or a linear value, for each cell."""

from functools import reduce
from math import prod

import numpy as np

from calliope_like.compiler.cover import cover
from calliope_like.compiler.domains import Axes, extend
from calliope_like.compiler.faults import MathError, first_cell
from calliope_like.compiler.linear import ONE, ZERO, Stored, Terms, Value, variable_at
from calliope_like.compiler.plan import (
    MISSING,
    Apply,
    Choose,
    Combine,
    Constant,
    Data,
    Plan,
    Rebind,
    Reduce,
    Unknown,
    is_constant,
)
from calliope_like.language import messages
from calliope_like.tables import Array, Cells, Domain, Table
from calliope_like.tables.table import scalar

# With fewer rows than this, looking for repeats costs more than evaluating them.
WORTH_DEDUPLICATING = 64
FOLDS = {"prod": (np.multiply, 1.0), "min": (np.fmin, np.nan), "max": (np.fmax, np.nan)}


def numbers(plan: Plan, domain: Domain, axes: Axes) -> Array:
    """Return the values of a plan that holds no variables."""
    return evaluate(plan, domain, axes).constant


def evaluate(plan: Plan, domain: Domain, axes: Axes) -> Value:
    """Return the value of `plan` at every cell of `domain`, which has all of the plan's dimensions."""
    if not domain.count:
        return Value(scalar(MISSING[plan.kind])[:0])
    match plan:
        case Constant(value=value):
            return Value(scalar(value))
        case Data(table=table):
            return Value(table.at(domain.columns))
        case Unknown(source=source, default=default):
            return source.at(default, domain) if isinstance(source, Stored) else variable_at(source, default, domain)
        case Apply(function=function, operands=operands):
            return Value(function(*(numbers(part, domain, axes) for part in operands)))
        case Combine(operator="add", operands=operands):
            parts = [evaluate(part, domain, axes) for part in operands]
            constant = reduce(np.add, sorted((part.constant for part in parts), key=np.size))
            return Value(constant, tuple(terms for part in parts for terms in part.terms))
        case Combine(operator="multiply", operands=operands):
            return _product([evaluate(part, domain, axes) for part in operands], domain)
        case Combine(operator=operator, operands=operands):
            join = np.logical_and if operator == "and" else np.logical_or
            return Value(reduce(join, (numbers(part, domain, axes) for part in operands)))
        case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
            mask = numbers(condition, domain, axes)
            if plan.kind != "number":
                return Value(np.where(mask, numbers(chosen, domain, axes), numbers(otherwise, domain, axes)))
            return piecewise([(mask, chosen), (~mask, otherwise)], domain, axes)
        case Rebind():
            return evaluate(plan.body, rebound(plan, domain, axes), axes)
        case Reduce():
            return _reduce_once_each(plan, domain, axes)
    raise AssertionError(plan)


def _multiplied(factors: list[Array]) -> Array:
    """Return the product of arrays, the smallest first."""
    return reduce(np.multiply, sorted(factors, key=np.size)) if factors else ONE


def _product(factors: list[Value], domain: Domain) -> Value:
    """Multiply values, of which at most one may have terms in any cell."""
    linear = [factor for factor in factors if factor.terms]
    if len(linear) > 1:
        clash = sum(factor.has_terms(domain.shape).astype(int) for factor in linear) > np.ones((1, 1))
        if clash.any():
            raise MathError(messages.not_linear(), at=first_cell(domain, clash))
    if not linear:
        return Value(_multiplied([factor.constant for factor in factors]))
    terms = []
    # Several factors may have terms, in different cells. Each is scaled by the constants of all the others.
    for factor in linear:
        others = [other.constant for other in factors if other is not factor]
        scale = _multiplied(others)
        finite = bool(np.isfinite(scale).all())
        usable = scale if finite else np.where(reduce(np.logical_or, (other == 0 for other in others)), 0.0, scale)
        terms += [part.scaled(usable) for part in factor.terms if usable.any()]
    return Value(ZERO if finite and not factor.constant.any() else scale * factor.constant, tuple(terms))


def piecewise(pieces: list[tuple[Array, Plan]], domain: Domain, axes: Axes) -> Value:
    """Evaluate each plan on the cells of its mask alone. The masks cover the domain and do not overlap."""
    constant = ZERO
    terms: tuple[Terms, ...] = ()
    for mask, plan in pieces:
        if mask.all():
            return evaluate(plan, domain, axes)
        if not mask.any() or is_constant(plan, 0):
            continue
        cells = domain.cells_where(mask)
        value = evaluate(plan, domain.pick(cells), axes)
        terms += value.terms_through(cells)
        if value.constant.size == 1:
            constant = np.where(mask, value.constant, constant) if value.constant.any() else constant
        else:
            constant = constant + cells.combine(np.add, 0.0, value.constant, domain.shape)
    return Value(constant, terms)


def rebound(plan: Rebind, domain: Domain, axes: Axes) -> Domain:
    """Return the same cells with the columns that the body of `plan` sees."""
    columns = {}
    for dim in sorted(plan.body.dims):
        target = plan.targets.get(dim, dim)
        if isinstance(target, Plan):
            # -1 marks a label that does not exist. The plan around this one never uses the value there.
            columns[dim] = np.maximum(numbers(target, domain, axes), 0).astype(np.int32)
        else:
            columns[dim] = domain.columns[target] if isinstance(target, str) else np.full((1, 1), target, np.int32)
    return Domain(columns, {dim: axes.size(dim) for dim in columns}, domain.shape)


def _reduce_once_each(plan: Reduce, domain: Domain, axes: Axes) -> Value:
    """Where cells differ only in dimensions that `plan` lacks, evaluate it for one of them."""
    dims = sorted(plan.outer)
    wide = [domain.columns[dim] for dim in dims if domain.columns[dim].shape[1] > 1]
    plain_tail = not wide or (len(wide) == 1 and wide[0].shape[0] == 1 and len(np.unique(wide[0])) == wide[0].size)
    if domain.count >= WORTH_DEDUPLICATING and plain_tail and len(dims) < len(domain.columns):
        distinct = domain.keep(dims).project(dims)
        if 2 * distinct.count <= domain.count:
            value = _reduce(plan, distinct, axes)
            if value.terms:
                return Stored.of(value, distinct).at(np.nan, domain)
            return Value(Table(distinct, value.constant).at(domain.columns))
    return _reduce(plan, domain, axes)


def summands(plan: Reduce, domain: Domain, axes: Axes) -> Domain:
    """Return the cells that a reduction has to visit; their `origin` is the cell of `domain` that they go to."""
    within = cover(plan.body) if plan.operator == "sum" else None
    return extend(domain.anchored(plan.outer), plan.over, plan.where, axes, numbers, within)


def _reduce(plan: Reduce, domain: Domain, axes: Axes) -> Value:
    """Evaluate a sum, a product, an extreme or an "any" at every cell of `domain`."""
    inner = summands(plan, domain, axes)
    link = inner.origin()
    if plan.operator == "any":
        return Value(link.marks(domain.shape))
    value = evaluate(plan.body, inner, axes)
    if plan.operator != "sum":
        operation, start = FOLDS[plan.operator]
        constant = np.where(np.isnan(value.constant), start, value.constant)
        return Value(link.combine(operation, start, constant, domain.shape) if inner.count else scalar(start))

    # A gap beside a variable's term is kept, so that it is reported.
    skipped = np.isnan(value.constant)
    if skipped.any():
        skipped = skipped & ~value.has_terms(inner.shape)
    constant = np.where(skipped, 0.0, value.constant) if skipped.any() else value.constant
    total = link.combine(np.add, 0.0, constant, domain.shape) if constant.any() else ZERO
    if plan.given is not None and (skipped.any() or not is_constant(plan.given, True)):
        total = np.where(_some_given(plan, link, skipped, domain, axes), total, np.nan)
    return Value(total, value.terms_through(link))


def _some_given(plan: Reduce, link: Cells, skipped: Array, domain: Domain, axes: Axes) -> Array:
    """Return where some summand is not missing: one that was visited, or a 0 that was not."""
    assert plan.given is not None
    given = numbers(plan.given, domain, axes)
    if skipped.any():
        visited = link.combine(np.add, 0.0, ONE, domain.shape)
        given = link.marks(domain.shape, ~skipped) | (given & (visited < prod(map(axes.size, plan.over))))
    return given


def culprit(plan: Plan, cell: Domain, axes: Axes) -> tuple[Plan, Domain] | None:
    """Find the innermost part of `plan` that is missing or infinite at one cell, and the index it has there."""
    value = evaluate(plan, cell, axes)
    if plan.kind != "number" or np.isfinite(value.constant).all():
        return None
    parts: list[tuple[Plan, Domain]] = []
    match plan:
        case Apply(operands=operands) | Combine(operands=operands):
            parts = [(part, cell) for part in operands]
        case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
            parts = [(chosen if numbers(condition, cell, axes).all() else otherwise, cell)]
        case Rebind(body=body):
            parts = [(body, rebound(plan, cell, axes))]
        case Reduce(body=body) if (inner := summands(plan, cell, axes)).count:
            summand = evaluate(body, inner, axes)
            bad = ~np.isfinite(summand.constant)
            with_terms = bad & summand.has_terms(inner.shape)
            parts = [(body, first_cell(inner, with_terms if with_terms.any() else bad))]
    return next((found for part in parts if (found := culprit(*part, axes))), (plan, cell))
