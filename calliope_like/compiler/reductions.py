"""Builds the plans that remove dimensions: sums and their kin, and "for some label". Used by `lowering`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.cover import bound_by, cover
from calliope_like.compiler.domains import Axes, extend
from calliope_like.compiler.evaluate import evaluate, numbers
from calliope_like.compiler.plan import TRUE, Apply, Choose, Combine, Constant, Data, Plan, Rebind, Reduce, Unknown
from calliope_like.tables import Domain, Table
from calliope_like.tables.table import present, scalar


def membership(domain: Domain, dims: Iterable[str] = (), name: str | None = None) -> Plan:
    """Return the condition that holds in the cells of `domain`."""
    return plans.data(Table(domain, scalar(True), False), dims, name)


def domain_where(condition: Plan, dims: Sequence[str], axes: Axes) -> Domain:
    """Return the cells over `dims`, in order, at which `condition` holds for some label of its other dimensions."""
    condition = exists(condition, condition.dims - set(dims), axes)
    return extend(Domain.unit(), dims, condition, axes, numbers).project(dims)


def exists(condition: Plan, over: Iterable[str], axes: Axes) -> Plan:
    """Return where `condition` holds for some label of `over`. Each dimension is removed as far inside as it can be."""
    over = condition.dims & set(over)
    if not over:
        return condition
    dims = condition.dims - over
    if any(axes.size(dim) == 0 for dim in over):
        return plans.constant(False, dims)
    match condition:
        case Constant():
            return replace(condition, dims=dims)
        case Data(table=table) if not table.default or plans.is_total(table):
            kept = [dim for dim in table.dims if dim not in over]
            return membership(table.domain.filter(table.values).project(kept), dims)
        case Combine(operator="or", operands=operands):
            return plans.with_dims(plans.either(*(exists(part, over, axes) for part in operands)), dims)
        case Combine(operands=operands) if len(groups := _linked(operands, over)) > 1:
            return plans.with_dims(plans.both(*(exists(plans.both(*group), over, axes) for group in groups)), dims)
    if bound_by(cover(condition)) >= dims - set(axes.tails(sorted(dims))[:1]):
        # Its own tables say where it can hold, so it is worked out once and can then be joined with.
        everywhere = extend(Domain.unit(), sorted(condition.dims), condition, axes, numbers)
        return membership(everywhere.project(sorted(dims)), dims)
    return Reduce(dims, "truth", False, "any", TRUE, tuple(sorted(over)), condition)


def _linked(clauses: Sequence[Plan], over: frozenset[str]) -> list[list[Plan]]:
    """Group the clauses that are tied together, directly or not, by a dimension of `over`."""
    groups: list[list[Plan]] = []
    for clause in clauses:
        tied = [group for group in groups if plans.dims_of(group) & clause.dims & over]
        groups = [group for group in groups if group not in tied]
        groups.append([*(member for group in tied for member in group), clause])
    return groups


def given(plan: Plan, axes: Axes) -> Plan:
    """Return where nothing that `plan` reads is missing."""
    match plan:
        case _ if plan.kind == "truth":
            return TRUE
        case Constant() | Data():
            return plans.apply(present, [plan], "truth")
        case Unknown(source=source, default=default):
            return membership(source.domain) if np.isnan(default) else TRUE
        case Apply(operands=operands) | Combine(operands=operands):
            return plans.both(*(given(part, axes) for part in operands))
        case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
            first, second = given(chosen, axes), given(otherwise, axes)
            always = plans.is_constant(first, True) and plans.is_constant(second, True)
            return TRUE if always else plans.choose(condition, first, second)
        case Rebind(body=body, targets=targets):
            return plans.rebind(given(body, axes), targets)
        case Reduce(operator="min" | "max", body=body, over=over, where=where):
            return exists(plans.both(where, given(body, axes)), over, axes)
        case Reduce(given=Plan() as some_given):
            return some_given
    return TRUE


def reduction(
    operator: Literal["sum", "prod", "min", "max"],
    body: Plan,
    over: Iterable[str],
    where: Plan,
    axes: Axes,
    *,
    missing_if_empty: bool = False,
) -> Plan:
    """Return the sum, product or extreme of `body` over the cells at which `where` holds.

    A dimension of `over` that both lack is ignored. With `missing_if_empty`, a sum of nothing is missing, not 0.
    """
    inner = body.dims | where.dims
    over = tuple(dim for dim in dict.fromkeys(over) if dim in inner)
    if not over and missing_if_empty and plans.is_constant(where, True):
        return body
    some_given = None
    if missing_if_empty and all(axes.size(dim) for dim in over):
        some_given = exists(plans.both(where, given(body, axes)), over, axes)
    plan = Reduce(inner - set(over), "number", body.linear, operator, body, over, where, some_given)
    if plan.dims or plan.linear:
        return plan
    return plans.constant(float(evaluate(plan, Domain.unit(), axes).constant[0, 0]))
