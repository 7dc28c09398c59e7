"""The built-in functions of the math language. Each turns the trees of its arguments into a plan."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.labels import as_kind, codes_in, compare, is_found, kind_of_labels, label_values
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import MISSING, TRUE, Constant, Data, Plan
from calliope_like.compiler.reductions import exists, given, membership, reduction
from calliope_like.errors import nearest
from calliope_like.language import tree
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
        return MathError(f"in `{self.node.name}(...)`, {cause}", self.node)

    def operand(self, node: Node, lowering: Lowering | None = None) -> Plan:
        """Lower an argument that the function passes on, as a condition if the call is one."""
        lowering = lowering or self.lowering.unmasked()
        return lowering.truth(node) if self.as_truth else lowering.value(node)

    def fixed(self, node: Node) -> Plan:
        return self.lowering.fixed(self.lowering.unmasked().value(node), node)

    def fixed_number(self, node: Node) -> Plan:
        return self.lowering.fixed(self.lowering.number(node), node)

    def dims(self, node: Node) -> list[str]:
        node = tree.ungrouped(node)
        return [self.lowering.dimension(item) for item in (node.items if isinstance(node, tree.Items) else (node,))]

    def whole_number(self, node: Node) -> int:
        plan = self.fixed(node)
        if not isinstance(plan, Constant) or plan.kind != "number" or not abs(plan.value) < 2**31 or plan.value % 1:
            raise self.fault(f"`{printed(node)}` must be one whole number")
        return int(plan.value)

    def by_dimension(self, keywords: dict[str, Node]) -> dict[str, Node]:
        if not keywords:
            raise self.fault("a `dimension=...` is needed")
        return {self.lowering.dimension(tree.Name(dim)): node for dim, node in keywords.items()}


FUNCTIONS: dict[str, Callable[..., Plan]] = {}


def function(name: str) -> Callable[[Callable[..., Plan]], Callable[..., Plan]]:
    def register(lower: Callable[..., Plan]) -> Callable[..., Plan]:
        FUNCTIONS[name] = lower
        return lower

    return register


def lower_call(node: tree.Call, lowering: Lowering, as_truth: bool) -> Plan:
    if node.name not in FUNCTIONS:
        known = [*FUNCTIONS, *lowering.scope.math.functions]
        raise MathError(f"there is no function `{node.name}`.{nearest(node.name, known)}", node)
    lower, site = FUNCTIONS[node.name], Site(lowering, node, as_truth)
    keywords = {keyword.name: keyword.value for keyword in node.keywords}
    try:
        inspect.signature(lower).bind(site, *node.arguments, **keywords)
    except TypeError as error:
        raise site.fault(f"the arguments do not fit: {error}") from None
    return lower(site, *node.arguments, **keywords)


def _reduce(
    site: Site, operator: Literal["sum", "prod", "min", "max"], x: Node, over: Node, where: Node | None
) -> Plan:
    dims = site.dims(over)
    lowering = site.lowering.summing(set(dims)) if where is None else site.lowering.unmasked()
    body = lowering.number(x) if operator == "sum" else lowering.fixed(lowering.number(x), x)
    condition = TRUE if where is None else lowering.truth(where)
    missing_if_empty = operator == "sum" and where is None
    return reduction(operator, body, dims, condition, lowering.scope.axes, missing_if_empty=missing_if_empty)


@function("sum")
def _sum(site: Site, x: Node, /, *, over: Node, where: Node | None = None) -> Plan:
    return _reduce(site, "sum", x, over, where)


@function("prod")
def _prod(site: Site, x: Node, /, *, over: Node, where: Node | None = None) -> Plan:
    return _reduce(site, "prod", x, over, where)


def _extreme(operator: Literal["min", "max"], pairwise: np.ufunc) -> None:
    @function(operator)
    def lower(site: Site, x: Node, /, *more: Node, over: Node | None = None, where: Node | None = None) -> Plan:
        if over is not None and not more:
            return _reduce(site, operator, x, over, where)
        if over is not None or where is not None or not more:
            raise site.fault("give either several values, or one value and `over=`")
        operands = [site.fixed_number(node) for node in (x, *more)]
        return plans.apply(lambda *arrays: reduce(pairwise, arrays), operands, "number")


_extreme("min", np.minimum)
_extreme("max", np.maximum)


@function("any")
def _any(site: Site, x: Node, /, *, over: Node) -> Plan:
    dims = site.dims(over)
    return exists(site.lowering.for_some(dims).truth(x), dims, site.lowering.scope.axes)


@function("all")
def _all(site: Site, x: Node, /, *, over: Node) -> Plan:
    return plans.negation(_any(site, tree.Not(x), over=over))


@function("if")
def _if(site: Site, condition: Node, value: Node, /, *rest: Node) -> Plan:
    arguments = (condition, value, *rest)
    values = [site.operand(node, site.lowering) for node in (*arguments[1::2], *rest[len(rest) // 2 * 2 :])]
    kinds = {plan.kind for plan in values}
    kind = "number" if kinds == {"number", "truth"} else values[0].kind
    if len(kinds) > 1 and kinds != {"number", "truth"}:
        raise site.fault(f"the values must be of one kind, not {' and '.join(sorted(kinds))}")
    values = [as_kind(plan, kind) for plan in values]
    result = values.pop() if len(rest) % 2 else plans.constant(0.0 if kind == "number" else MISSING[kind])
    for node, plan in reversed(list(zip(arguments[::2], values, strict=False))):
        result = plans.choose(site.lowering.unmasked().truth(node), plan, result)
    return result


@function("where")
def _where(site: Site, x: Node, condition: Node, /) -> Plan:
    body = site.operand(x)
    return plans.choose(as_kind(site.fixed(condition), "truth"), body, plans.constant(MISSING[body.kind]))


@function("default_if_empty")
def _default_if_empty(site: Site, x: Node, /, default: Node) -> Plan:
    lowering, name = site.lowering, tree.ungrouped(x)
    body, component = lowering.number(x), lowering.scope.math.components.get(printed(name))
    if component and component.section in ("variables", "global_expressions"):
        there = lowering.truth(name)
    else:
        there = given(body, lowering.scope.axes) if body.linear else plans.apply(present, [body], "truth")
    return plans.choose(there, body, lowering.number(default))


def _moved(site: Site, x: Node, distances: dict[str, Node], wrap: bool, fill: Node | None = None) -> Plan:
    body, targets = site.operand(x), {}
    for dim, distance in site.by_dimension(distances).items():
        size = site.lowering.scope.axes.size(dim)
        sources = np.arange(size, dtype=float) - site.whole_number(distance)
        sources = sources % max(size, 1) if wrap else np.where((sources >= 0) & (sources < size), sources, -1)
        targets[dim] = site.lowering.over_labels(dim, sources)
    if wrap:
        return plans.rebind(body, targets)
    edge = plans.constant(0.0 if body.kind == "number" else MISSING[body.kind]) if fill is None else site.operand(fill)
    if (body.kind, edge.kind) == ("truth", "number"):
        body = as_kind(body, "number")
    inside = plans.both(*map(is_found, targets.values()))
    return plans.choose(inside, plans.rebind(body, targets), as_kind(edge, body.kind))


@function("roll")
def _roll(site: Site, x: Node, /, **distances: Node) -> Plan:
    return _moved(site, x, distances, wrap=True)


@function("shift")
def _shift(site: Site, x: Node, /, *, fill: Node | None = None, **distances: Node) -> Plan:
    return _moved(site, x, distances, wrap=False, fill=fill)


@function("get_val_at_index")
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


@function("position")
def _position(site: Site, dimension: Node, /) -> Plan:
    dim = site.lowering.dimension(dimension)
    return site.lowering.over_labels(dim, np.arange(site.lowering.scope.axes.size(dim), dtype=float))


@function("select_from_lookup_arrays")
def _select(site: Site, x: Node, /, **lookups: Node) -> Plan:
    body, labels = site.operand(x), site.lowering.scope.labels
    targets = {dim: codes_in(labels[dim], site.fixed(node)) for dim, node in site.by_dimension(lookups).items()}
    found = plans.both(*map(is_found, targets.values()))
    return plans.choose(found, plans.rebind(body, targets), plans.constant(MISSING[body.kind]))


def _pointing_at(site: Site, dim: str, lookup: Plan, alias: str) -> Plan:
    """True where `alias`, which has the labels of `dim`, is at the label that `lookup` gives."""
    scope = site.lowering.scope
    codes = codes_in(scope.labels[dim], lookup)
    if isinstance(codes, Data) and codes.table.default < 0 and alias not in codes.dims:
        table = codes.table.filter(codes.table.values >= 0).rows()
        columns = {name: table.domain.codes(name) for name in table.dims} | {alias: table.flat_values()}
        sizes = {name: scope.axes.size(name) for name in columns}
        return membership(Domain.from_codes(columns, sizes, table.domain.count), codes.dims)
    return compare("==", site.lowering.over_labels(alias, np.arange(scope.axes.size(dim), dtype=float)), codes)


@function("map_dim")
def _map_dim(site: Site, dimension: Node, lookup: Node, /) -> Plan:
    dim = site.lowering.dimension(dimension)
    return _pointing_at(site, dim, site.fixed(lookup), dim)


def _grouped(site: Site, x: Node, groups: Plan, dim: str) -> Plan:
    body, alias = site.lowering.summing(groups.dims).number(x), dim + "'"
    members = _pointing_at(site, dim, groups, alias)
    total = reduction("sum", body, sorted(groups.dims), members, site.lowering.scope.axes, missing_if_empty=True)
    return plans.rebind(total, {alias: dim})


@function("group_sum")
def _group_sum(site: Site, x: Node, groups: Node, dimension: Node, /) -> Plan:
    return _grouped(site, x, site.fixed(groups), site.lowering.dimension(dimension))


@function("group_datetime")
def _group_datetime(site: Site, x: Node, over: Node, unit: Node, /) -> Plan:
    dim, target = site.lowering.dimension(over), site.lowering.dimension(unit)
    times = site.lowering.scope.labels[dim]
    if not isinstance(times, pd.DatetimeIndex):
        raise site.fault(f"the labels of {dim} are not times")
    parts = times.normalize() if target == "date" else getattr(times, target, None)
    parts = times.isocalendar().week if target == "week" else parts
    if not isinstance(parts, pd.Index | pd.Series | np.ndarray):
        raise site.fault(f"`{target}` is not a part of a date, such as date, year, month, day, hour or dayofweek")
    labels = pd.Index(np.asarray(parts, int) if target == "week" else parts)
    values = label_values(labels.map(str) if kind_of_labels(labels) == "text" else labels)
    return _grouped(site, x, site.lowering.over_labels(dim, values, MISSING[kind_of_labels(labels)]), target)


@function("sum_next_n")
def _sum_next_n(site: Site, x: Node, dimension: Node, count: Node, /) -> Plan:
    dim, length = site.lowering.dimension(dimension), site.whole_number(count)
    if length < 1:
        raise site.fault("the number of steps must be at least 1")
    axes, later = site.lowering.scope.axes, dim + "'"
    size = axes.size(dim)
    require_room(size * min(length, size), 32, (dim, dim))
    starts, steps = runs(np.arange(size), np.minimum(length, size - np.arange(size)))
    window = membership(Domain.from_codes({dim: starts, later: steps}, {dim: size, later: size}, len(starts)))
    body = plans.rebind(site.lowering.summing({dim}).number(x), {dim: later})
    return reduction("sum", body, [later], window, axes, missing_if_empty=True)


@function("dual")
def _dual(site: Site, name: Node, /) -> Plan:
    if not isinstance(name, tree.Name):
        raise site.fault("the name of a constraint or a variable is needed; slice the call, as in `dual(c)[d=a]`")
    return site.lowering.scope.dual(name)


def _elementwise(name: str, operation: Callable[[Array], Array], keeps_zero: bool) -> None:
    @function(name)
    def lower(site: Site, x: Node, /) -> Plan:
        operand = site.fixed_number(x)
        return plans.apply(operation, [operand], "number", operand if keeps_zero else None)


for _name, _operation in {"abs": np.abs, "sqrt": np.sqrt, "floor": np.floor, "ceil": np.ceil}.items():
    _elementwise(_name, _operation, keeps_zero=True)
_elementwise("exp", np.exp, keeps_zero=False)
_elementwise("log", np.log, keeps_zero=False)


@function("round")
def _round(site: Site, x: Node, /, digits: Node | None = None) -> Plan:
    operand, places = site.fixed_number(x), 0 if digits is None else site.whole_number(digits)
    return plans.apply(lambda values: values.round(places), [operand], "number", operand)
