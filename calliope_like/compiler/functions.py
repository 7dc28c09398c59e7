"""How each built-in function turns the trees of its arguments into a plan. `language.builtins` declares them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.faults import MathError, require_no_variables
from calliope_like.compiler.labels import as_kind, codes_in, compare, is_found, kind_of_labels, label_values
from calliope_like.compiler.lowering import Lowering, labels_of
from calliope_like.compiler.plan import MISSING, TRUE, Constant, Data, Kind, Plan
from calliope_like.compiler.reductions import domain_where, exists, given, membership, reduction
from calliope_like.compiler.shortened import restricted, with_labels_left
from calliope_like.language import messages, tree
from calliope_like.language.builtins import CallError, bind_call
from calliope_like.language.printer import printed
from calliope_like.language.tree import Node
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import runs
from calliope_like.tables.memory import require_room
from calliope_like.tables.table import present


@dataclass(frozen=True, slots=True)
class Site:
    """The place of a call: how to lower its arguments, and whether it stands as a condition."""

    lowering: Lowering
    node: tree.Call
    as_truth: bool

    def fault(self, cause: str) -> MathError:
        """Return an error about this call."""
        return MathError(messages.in_call(self.node.name, cause), self.node)

    def operand(self, node: Node, lowering: Lowering | None = None) -> Plan:
        """Lower an argument that the function passes on, as a condition if the call is one."""
        lowering = lowering or self.lowering.unmasked()
        return lowering.truth(node) if self.as_truth else lowering.value(node)

    @property
    def first_argument_lowering(self) -> Lowering:
        """The lowering for the argument that the function works on: masked, unless the math says otherwise."""
        return self.lowering.unmasked() if self.node.name in self.lowering.scope.math.unmasking else self.lowering

    def known_value(self, node: Node) -> Plan:
        """Lower an argument that may hold no variables."""
        return require_no_variables(self.lowering.unmasked().value(node), node)

    def known_number(self, node: Node) -> Plan:
        """Lower an argument that must be a number without variables."""
        return require_no_variables(self.lowering.number(node), node)

    def dims(self, node: Node) -> list[str]:
        """Return the dimension, or the list of dimensions, that an argument names."""
        return [self.lowering.dimension(item) for item in tree.listed(node)]

    def whole_number(self, node: Node) -> int:
        """Return the value of an argument that must be one whole number."""
        plan = self.known_value(node)
        if not isinstance(plan, Constant) or plan.kind != "number" or not abs(plan.value) < 2**31 or plan.value % 1:
            raise self.fault(f"`{printed(node)}` must be one whole number")
        return int(plan.value)

    def by_dimension(self, keywords: dict[str, Node]) -> dict[str, Node]:
        """Return the `dimension=value` arguments, after checking that there are some and that each is a dimension."""
        if not keywords:
            raise self.fault("a `dimension=...` is needed")
        return {self.lowering.dimension(tree.Name(dim)): node for dim, node in keywords.items()}


LOWERINGS: dict[str, Callable[..., Plan]] = {}


def lowers(*names: str) -> Callable[[Callable[..., Plan]], Callable[..., Plan]]:
    """Register how the built-in functions of these names are lowered. It gets the `Site`, then the arguments."""

    def register(lower: Callable[..., Plan]) -> Callable[..., Plan]:
        LOWERINGS.update(dict.fromkeys(names, lower))
        return lower

    return register


def lower_call(node: tree.Call, lowering: Lowering, as_truth: bool) -> Plan:
    """Return the plan of a call. `as_truth` says that it stands as a condition."""
    try:
        function, _ = bind_call(node, lowering.scope.math)
    except CallError as error:
        raise MathError(error.cause, node) from None
    site = Site(lowering, node, as_truth)
    if function.elementwise:
        operand = site.known_number(node.arguments[0])
        return plans.apply(function.elementwise, [operand], "number", operand if function.keeps_zero else None)
    keywords = {keyword.name: keyword.value for keyword in node.keywords}
    return LOWERINGS[node.name](site, *node.arguments, **keywords)


def _reduce(
    site: Site, operator: Literal["sum", "prod", "min", "max"], x: Node, over: Node, where: Node | None
) -> Plan:
    dims = site.dims(over)
    lowering = site.lowering.summing(set(dims)) if where is None else site.lowering.unmasked()
    body = lowering.number(x) if operator == "sum" else require_no_variables(lowering.number(x), x)
    condition = TRUE if where is None else lowering.truth(where)
    missing_if_empty = operator == "sum" and where is None
    if missing_if_empty and _sums_whole_array(lowering, x, body, dims):
        missing_if_empty = False
        axes = lowering.scope.axes
        if plans.is_constant(exists(given(body, axes), dims, axes), False):
            lowering.scope.notice_difference(f"everything in `{printed(site.node)}` is missing, so it counts as 0")
    result = reduction(operator, body, dims, condition, lowering.scope.axes, missing_if_empty=missing_if_empty)
    return with_labels_left(result, body.labels_left)


def _sums_whole_array(lowering: Lowering, x: Node, body: Plan, dims: list[str]) -> bool:
    """Return whether, under array rules, a sum in a user's equation leaves no dimension. It is then never missing.

    That holds only for a sum of something that the solver sees: a variable, an expression, or a parameter with data.
    """
    gone = {*dims, *lowering.scope.math.added_dimensions}  # the equation was written without the added ones
    if lowering.mask is None or not body.dims or body.dims - gone or not lowering.scope.is_users_problem():
        return False
    seen = lowering.scope.math.section("variables", "global_expressions", "parameters")
    names = (node for node in tree.walk(x) if isinstance(node, tree.Name) and node.name in seen)
    if all(plans.is_constant(lowering.scope.truth(name), False) for name in names):
        return False
    # Arithmetic has the dimensions of the mask too, which a plan shows only when they are hidden.
    return not lowering.reaching_along(lowering.mask.dims).number(x).dims - gone


@lowers("sum")
def _sum(site: Site, x: Node, /, *, over: Node, where: Node | None = None) -> Plan:
    return _reduce(site, "sum", x, over, where)


@lowers("prod")
def _prod(site: Site, x: Node, /, *, over: Node, where: Node | None = None) -> Plan:
    return _reduce(site, "prod", x, over, where)


@lowers("min", "max")
def _extreme(site: Site, x: Node, /, *more: Node, over: Node | None = None, where: Node | None = None) -> Plan:
    is_min = site.node.name == "min"
    if over is not None and not more:
        return _reduce(site, "min" if is_min else "max", x, over, where)
    if over is not None or where is not None or not more:
        raise site.fault("give either several values, or one value and `over=`")
    operands = [site.known_number(node) for node in (x, *more)]
    pairwise = np.minimum if is_min else np.maximum
    return plans.apply(lambda *arrays: reduce(pairwise, arrays), operands, "number")


@lowers("any")
def _any(site: Site, x: Node, /, *, over: Node) -> Plan:
    dims = site.dims(over)
    return exists(site.lowering.for_some(dims).truth(x), dims, site.lowering.scope.axes)


@lowers("all")
def _all(site: Site, x: Node, /, *, over: Node) -> Plan:
    return plans.negation(_any(site, tree.Not(x), over=over))


@lowers("if")
def _if(site: Site, /, *arguments: Node) -> Plan:
    has_otherwise = len(arguments) % 2 == 1
    conditions = arguments[:-1:2]
    value_nodes = [*arguments[1::2], arguments[-1]] if has_otherwise else arguments[1::2]
    values = [site.operand(node, site.lowering) for node in value_nodes]
    kinds = {plan.kind for plan in values}
    kind = "number" if kinds == {"number", "truth"} else values[0].kind
    if len(kinds) > 1 and kinds != {"number", "truth"}:
        raise site.fault(f"the values must be of one kind, not {' and '.join(sorted(kinds))}")
    values = [as_kind(plan, kind) for plan in values]
    result = values.pop() if has_otherwise else _nothing(kind)
    for condition, value in reversed(list(zip(conditions, values, strict=True))):
        holds = site.lowering.unmasked().truth(condition)
        if isinstance(result, Constant) and not result.dims and pd.isna(result.value):
            result = _only_where(site, value, holds)
        else:
            result = with_labels_left(plans.choose(holds, value, result), {})
    return result


def _nothing(kind: Kind) -> Plan:
    """Return 0 for a number, and the missing value for anything else."""
    return plans.constant(0.0 if kind == "number" else MISSING[kind])


@lowers("where")
def _where(site: Site, x: Node, condition: Node, /) -> Plan:
    body = site.operand(x, site.first_argument_lowering)
    return _only_where(site, body, as_kind(site.known_value(condition), "truth"))


def _only_where(site: Site, body: Plan, holds: Plan) -> Plan:
    """Return `body` where a condition holds, and a missing value elsewhere."""
    labels_left = body.labels_left
    if not site.lowering.scope.math.where_keeps_slices:
        labels_left = {dim: codes for dim, codes in labels_left.items() if dim not in holds.dims}
    return with_labels_left(plans.choose(holds, body, plans.constant(MISSING[body.kind])), labels_left)


@lowers("default_if_empty")
def _default_if_empty(site: Site, x: Node, /, default: Node) -> Plan:
    lowering = site.lowering
    body = lowering.number(x)
    name = tree.ungrouped(x)
    component = lowering.scope.math.components.get(printed(name))
    if component and component.section in ("variables", "global_expressions"):
        there = lowering.truth(name)
    elif body.linear:
        there = given(body, lowering.scope.axes)
    else:
        there = plans.apply(present, [body], "truth")
    return restricted(plans.choose(there, body, lowering.number(default)), body.labels_left, lowering.scope.axes)


def _moved(site: Site, x: Node, distances: dict[str, Node], wrap: bool, fill: Node | None = None) -> Plan:
    """Return `x` moved along dimensions. What leaves at one end comes in at the other, or else `fill` does."""
    body = site.operand(x)
    targets = {}
    for dim, distance in site.by_dimension(distances).items():
        size = site.lowering.scope.axes.size(dim)
        steps = site.whole_number(distance)
        sources = np.arange(size, dtype=float)
        if wrap:  # round the labels that are left, if a slice has shortened the dimension
            codes = body.labels_left.get(dim, np.arange(size))
            sources[codes] = np.roll(codes, steps)
        else:
            sources = np.where((sources >= steps) & (sources - steps < size), sources - steps, -1)
        targets[dim] = site.lowering.over_labels(dim, sources)
    if wrap:
        return with_labels_left(plans.rebind(body, targets), body.labels_left)
    edge = _nothing(body.kind) if fill is None else site.operand(fill)
    if (body.kind, edge.kind) == ("truth", "number"):
        body = as_kind(body, "number")
    inside = plans.both(*map(is_found, targets.values()))
    return plans.choose(inside, plans.rebind(body, targets), as_kind(edge, body.kind))


@lowers("roll")
def _roll(site: Site, x: Node, /, **distances: Node) -> Plan:
    return _moved(site, x, distances, wrap=True)


@lowers("shift")
def _shift(site: Site, x: Node, /, *, fill: Node | None = None, **distances: Node) -> Plan:
    return _moved(site, x, distances, wrap=False, fill=fill)


@lowers("get_val_at_index")
def _get_val_at_index(site: Site, /, **positions: Node) -> Plan:
    if len(positions) > 1:
        raise site.fault("only one dimension can be given")
    ((dim, node),) = site.by_dimension(positions).items()
    labels, position = site.lowering.scope.labels[dim], site.whole_number(node)
    if not len(labels):
        return plans.constant(MISSING[kind_of_labels(labels)])
    if not -len(labels) <= position < len(labels):
        raise site.fault(f"there is no position {position}: {dim} has {len(labels)} labels")
    return plans.constant(label_values(labels)[position])


@lowers("position")
def _position(site: Site, dimension: Node, /) -> Plan:
    dim = site.lowering.dimension(dimension)
    return site.lowering.over_labels(dim, np.arange(site.lowering.scope.axes.size(dim), dtype=float))


@lowers("label")
def _label(site: Site, dimension: Node, /) -> Plan:
    return labels_of(site.lowering.scope, site.lowering.dimension(dimension))


@lowers("is_label")
def _is_label(site: Site, dimension: Node, x: Node, /) -> Plan:
    labels = site.lowering.scope.labels[site.lowering.dimension(dimension)]
    return is_found(codes_in(labels, site.known_value(x)))


@lowers("select_from_lookup_arrays")
def _select(site: Site, x: Node, /, **lookups: Node) -> Plan:
    body = site.operand(x, site.first_argument_lowering.reaching_along(lookups))
    labels = site.lowering.scope.labels
    targets = {dim: codes_in(labels[dim], site.known_value(node)) for dim, node in site.by_dimension(lookups).items()}
    found = plans.both(*map(is_found, targets.values()))
    selected = plans.choose(found, plans.rebind(body, targets), plans.constant(MISSING[body.kind]))
    return with_labels_left(selected, {dim: codes for dim, codes in body.labels_left.items() if dim not in targets})


def _pointing_at(site: Site, dim: str, lookup: Plan, alias: str) -> Plan:
    """Return where `alias`, which has the labels of `dim`, is at the label that `lookup` gives."""
    scope = site.lowering.scope
    codes = codes_in(scope.labels[dim], lookup)
    if isinstance(codes, Data) and codes.table.default < 0 and alias not in codes.dims:
        table = codes.table.filter(codes.table.values >= 0).rows()
        columns = {name: table.domain.codes(name) for name in table.dims} | {alias: table.flat_values()}
        sizes = {name: scope.axes.size(name) for name in columns}
        return membership(Domain.from_codes(columns, sizes, table.domain.count), codes.dims)
    return compare("==", site.lowering.over_labels(alias, np.arange(scope.axes.size(dim), dtype=float)), codes)


@lowers("map_dim")
def _map_dim(site: Site, dimension: Node, lookup: Node, /) -> Plan:
    dim = site.lowering.dimension(dimension)
    if site.as_truth:
        site.lowering.scope.notice_difference(f"`{printed(site.node)}` is read as `{printed(site.node)}==True`")
    return _pointing_at(site, dim, site.known_value(lookup), dim)


def _grouped(site: Site, x: Node, groups: Plan, dim: str) -> Plan:
    """Return the sum of `x` for each label of `dim`, over the cells at which `groups` gives that label."""
    body = site.first_argument_lowering.summing(groups.dims).number(x)
    alias = dim + "'"
    members = _pointing_at(site, dim, groups, alias)
    axes = site.lowering.scope.axes
    total = reduction("sum", body, sorted(groups.dims), members, axes, missing_if_empty=True)
    labels_left = dict(body.labels_left)
    if site.lowering.scope.math.array_rules:  # a group without members is not there at all
        labels_left[dim] = domain_where(members, [alias], axes).codes(alias)
    return with_labels_left(plans.rebind(total, {alias: dim}), labels_left)


@lowers("group_sum")
def _group_sum(site: Site, x: Node, groups: Node, dimension: Node, /) -> Plan:
    return _grouped(site, x, site.known_value(groups), site.lowering.dimension(dimension))


@lowers("group_datetime")
def _group_datetime(site: Site, x: Node, over: Node, unit: Node, /) -> Plan:
    dim, target = site.lowering.dimension(over), site.lowering.dimension(unit)
    times = site.lowering.scope.labels[dim]
    if not isinstance(times, pd.DatetimeIndex):
        raise site.fault(f"the labels of {dim} are not times")
    if target == "date":
        parts = times.normalize()
    elif target == "week":
        parts = np.asarray(times.isocalendar().week, int)
    else:
        parts = getattr(times, target, None)
    if not isinstance(parts, pd.Index | pd.Series | np.ndarray):
        raise site.fault(f"`{target}` is not a part of a date, such as date, year, month, day, hour or dayofweek")
    labels = pd.Index(parts)
    values = label_values(labels.map(str) if kind_of_labels(labels) == "text" else labels)
    return _grouped(site, x, site.lowering.over_labels(dim, values, MISSING[kind_of_labels(labels)]), target)


@lowers("sum_next_n")
def _sum_next_n(site: Site, x: Node, dimension: Node, count: Node, /) -> Plan:
    dim, length = site.lowering.dimension(dimension), site.whole_number(count)
    if length < 1:
        raise site.fault("the number of steps must be at least 1")
    axes, later = site.lowering.scope.axes, dim + "'"
    size = axes.size(dim)
    require_room(size * min(length, size), 32, (dim, dim))
    starts, steps = runs(np.arange(size), np.minimum(length, size - np.arange(size)))
    window = membership(Domain.from_codes({dim: starts, later: steps}, {dim: size, later: size}, len(starts)))
    body = site.lowering.summing({dim}).number(x)
    if dim in body.labels_left:
        site.lowering.scope.notice_difference(f"`sum_next_n` counts its steps over all of {dim}, not over the slice")
    total = reduction("sum", plans.rebind(body, {dim: later}), [later], window, axes, missing_if_empty=True)
    return with_labels_left(total, {other: codes for other, codes in body.labels_left.items() if other != dim})


@lowers("dual")
def _dual(site: Site, name: Node, /) -> Plan:
    if not isinstance(name, tree.Name):
        raise site.fault("the name of a constraint or a variable is needed; slice the call, as in `dual(c)[d=a]`")
    return site.lowering.scope.dual(name)


@lowers("mod")
def _mod(site: Site, x: Node, divisor: Node, /) -> Plan:
    operands = [site.known_number(x), site.known_number(divisor)]
    return plans.apply(_remainder, operands, "number", operands[0])


def _remainder(dividend: Array, divisor: Array) -> Array:
    """Return the remainder with the sign of the divisor. Nothing is taken away if that is 0."""
    return np.asarray(np.where(np.equal(divisor, 0), dividend, np.mod(dividend, divisor)))


@lowers("round")
def _round(site: Site, x: Node, /, digits: Node | None = None) -> Plan:
    operand, places = site.known_number(x), 0 if digits is None else site.whole_number(digits)
    return plans.apply(lambda values: values.round(places), [operand], "number", operand)
