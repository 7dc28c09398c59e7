"""Dimensions that have lost labels, as those of labelled arrays do. It matters only under `array_rules`.

A slice by a list or a flag, and a `group_sum`, leave only some labels of a dimension. Arithmetic then has the labels
that all its operands have, so a variable beside a shortened array drops out at the others. `Plan.labels_left` holds
the codes that are left, in their order.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.domains import Axes
from calliope_like.compiler.plan import MISSING, Plan
from calliope_like.language import tree
from calliope_like.language.builtins import BUILTINS, Role
from calliope_like.tables import Array, Domain, Table


def over_labels(axes: Axes, dim: str, values: Array, default: object) -> Plan:
    """Return a plan with one value for each label of `dim`."""
    domain = Domain.unit().cross(dim, axes.size(dim), as_tail=bool(axes.tails([dim])))
    return plans.data(Table(domain, values.reshape(domain.shape), default))


def marked(axes: Axes, dim: str, codes: Array) -> Plan:
    """Return the condition that the label of `dim` has one of `codes`."""
    return over_labels(axes, dim, np.isin(np.arange(axes.size(dim)), codes), False)


def may_shorten(node: tree.Node) -> bool:
    """Return whether a node is a slice or a grouped sum, which can leave a dimension fewer labels."""
    if isinstance(node, tree.Call) and node.name in BUILTINS:
        return Role.NEW_DIMENSION in BUILTINS[node.name].roles
    return isinstance(node, tree.Slice)


def with_labels_left(plan: Plan, labels_left: Mapping[str, Array]) -> Plan:
    """Return `plan`, recorded as having only these labels of those dimensions that it still has."""
    labels_left = {dim: codes for dim, codes in labels_left.items() if dim in plan.dims}
    if not labels_left and not plan.labels_left:
        return plan
    return replace(plan, labels_left=labels_left)


def shared_labels(operands: Iterable[Plan]) -> dict[str, Array]:
    """Return the labels that all the operands have left, in the order of the first operand with each dimension."""
    operands = list(operands)
    shared: dict[str, Array] = {}
    for dim in {dim for operand in operands for dim in operand.labels_left}:
        having = [operand for operand in operands if dim in operand.dims]
        lists = [operand.labels_left[dim] for operand in having if dim in operand.labels_left]
        codes = lists[0] if dim in having[0].labels_left else np.sort(lists[0])
        for other in lists[1:]:
            codes = codes[np.isin(codes, other)]
        shared[dim] = codes
    return shared


def restricted(plan: Plan, labels_left: Mapping[str, Array], axes: Axes) -> Plan:
    """Return `plan` at only these labels. At the others it is missing, and has no variables."""
    inside = plans.both(*(marked(axes, dim, codes) for dim, codes in sorted(labels_left.items())))
    return with_labels_left(plans.choose(inside, plan, plans.constant(MISSING[plan.kind])), labels_left)
