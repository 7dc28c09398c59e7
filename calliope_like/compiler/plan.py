"""The few operations that all math comes down to, bound to data. Made by `lowering`; run by `evaluate`.

A plan knows its dimensions before it is run. The functions below build plans, and work out at once whatever
involves a single table, so that it is done on that table's rows and not on those of a larger domain.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from math import prod
from typing import Any, Literal

import numpy as np

from calliope_like.compiler.linear import Stored
from calliope_like.compiler.problem import Columns
from calliope_like.tables import Array, Table
from calliope_like.tables.table import scalar

Kind = Literal["number", "truth", "text", "time"]
MISSING: dict[Kind, Any] = {"number": np.nan, "truth": False, "text": None, "time": np.datetime64("NaT", "ns")}
DTYPES: dict[Kind, Any] = {"number": float, "truth": bool, "text": object, "time": "datetime64[ns]"}
NO_DIMS = frozenset[str]()


@dataclass(frozen=True, eq=False)
class Plan:
    """An operation whose dimensions and kind of value are known before it is run."""

    dims: frozenset[str]  # as the math has them; the value need not vary along all
    kind: Kind
    linear: bool  # it may hold variables
    name: str | None = field(default=None, kw_only=True)  # of the component it reads, for messages
    labels_left: Mapping[str, Array] = field(default_factory=dict, kw_only=True)  # see `shortened`


@dataclass(frozen=True, eq=False)
class Constant(Plan):
    """One value, the same in every cell."""

    value: Any
    table: Table | None = None  # that it was folded from, whose default still applies at a label that does not exist


@dataclass(frozen=True, eq=False)
class Data(Plan):
    """The values of a table."""

    table: Table  # with the default already in every gap


@dataclass(frozen=True, eq=False)
class Unknown(Plan):
    """A variable, or a global expression that holds variables. Where it does not exist it is `default`."""

    source: Columns | Stored
    default: float


@dataclass(frozen=True, eq=False)
class Apply(Plan):
    """An elementwise function of operands that hold no variables."""

    function: Callable[..., Array]  # elementwise
    operands: tuple[Plan, ...]
    needs: Plan | None = None  # the result is 0 or false wherever this is 0, false or missing


@dataclass(frozen=True, eq=False)
class Combine(Plan):
    """A sum, a product, an AND or an OR of operands."""

    operator: Literal["add", "multiply", "and", "or"]
    operands: tuple[Plan, ...]


@dataclass(frozen=True, eq=False)
class Choose(Plan):
    """`chosen` where `condition` holds, and `otherwise` elsewhere."""

    condition: Plan
    chosen: Plan
    otherwise: Plan


@dataclass(frozen=True, eq=False)
class Rebind(Plan):
    """`body` with dimensions replaced: by another that has the same codes, by one code, or by computed codes."""

    body: Plan
    targets: Mapping[str, "str | int | Plan"]


@dataclass(frozen=True, eq=False)
class Reduce(Plan):
    """`body` folded over some dimensions, in the cells at which `where` holds."""

    operator: Literal["sum", "prod", "min", "max", "any"]
    body: Plan
    over: tuple[str, ...]
    where: Plan
    given: Plan | None = None  # for a sum that is missing if all its terms are: true where some may not be

    @property
    def outer(self) -> frozenset[str]:
        """What the result can vary along. `dims` may have one of `over` too, from a factor that was folded away."""
        return self.dims - set(self.over)


def kind_of(value: Any) -> Kind:
    """Return the kind of a single value."""
    kinds: dict[str, Kind] = {"b": "truth", "O": "text", "M": "time"}
    return kinds.get(scalar(value).dtype.kind, "number")


def constant(value: Any, dims: Iterable[str] = NO_DIMS) -> Constant:
    """Return the plan of one value, which counts as having `dims`."""
    return Constant(frozenset(dims), kind_of(value), False, value)


TRUE, FALSE = constant(True), constant(False)


def dims_of(plans: Iterable[Plan]) -> frozenset[str]:
    """Return the dimensions that any of the plans has."""
    return NO_DIMS.union(*(plan.dims for plan in plans))


def with_dims(plan: Plan, dims: frozenset[str]) -> Plan:
    """Return a plan with the same values that counts as having `dims` too."""
    return plan if dims <= plan.dims else replace(plan, dims=plan.dims | dims)


def is_total(table: Table) -> bool:
    """Tell whether a table has every cell of its dimensions, so that its default never applies."""
    return table.domain.count == prod(table.domain.sizes[dim] for dim in table.dims)


def data(table: Table, dims: Iterable[str] = NO_DIMS, name: str | None = None) -> Plan:
    """Return the plan of a table, or a constant if it is the same everywhere."""
    dims = frozenset((*dims, *table.dims))
    kind = kind_of(table.default)
    if not table.domain.count:
        return Constant(dims, kind, False, table.default, name=name)
    first = table.values[0, 0]
    if (first == table.default or is_total(table)) and (table.values.size == 1 or (table.values == first).all()):
        return Constant(dims, kind, False, first, table, name=name)
    return Data(dims, kind, False, table, name=name)


def apply(function: Callable[..., Array], operands: Sequence[Plan], kind: Kind, needs: Plan | None = None) -> Plan:
    """Return the plan of an elementwise function. It is worked out at once if all its tables share a domain."""
    dims = dims_of(operands)
    name = next((plan.name for plan in operands if plan.name), None)
    tables = [plan.table for plan in operands if isinstance(plan, Data)]
    if not all(isinstance(plan, Constant | Data) for plan in operands) or any(
        table.domain is not tables[0].domain for table in tables
    ):
        return Apply(dims, kind, False, function, tuple(operands), needs)

    def result(of_table: Callable[[Table], Array]) -> Array:
        return function(*(of_table(plan.table) if isinstance(plan, Data) else _value(plan) for plan in operands))

    default = result(lambda table: scalar(table.default))[0, 0]
    if not tables:
        return Constant(dims, kind, False, default, name=name)
    return data(Table(tables[0].domain, result(lambda table: table.values), default), dims, name)


def _value(plan: Plan) -> Array:
    assert isinstance(plan, Constant)
    return scalar(plan.value)


def operands_of(operator: str, plans: Iterable[Plan]) -> list[Plan]:
    """List the operands of a chain of one operator, however it was bracketed."""
    operands: list[Plan] = []
    for plan in plans:
        if isinstance(plan, Combine) and plan.operator == operator:
            operands += plan.operands
        else:
            operands.append(plan)
    return operands


def _arithmetic(
    operator: Literal["add", "multiply"], function: np.ufunc, neutral: float, plans: Sequence[Plan]
) -> Plan:
    """Return a sum or a product, with its plain numbers folded into one and that into a table if there is one."""
    dims = dims_of(plans)
    operands = operands_of(operator, plans)
    # Zeros and gaps stay apart as factors: a zero removes a variable's term even beside a gap.
    plain = [
        plan
        for plan in operands
        if isinstance(plan, Constant) and np.isfinite(plan.value) and (plan.value != 0 or operator == "add")
    ]
    rest = [plan for plan in operands if plan not in plain]
    folded = constant(float(reduce(function, (plan.value for plan in plain), neutral)))
    if folded.value != neutral or not rest:
        # By position: one plan may stand twice, as in `2 * p * p`.
        table = next((place for place, plan in enumerate(rest) if isinstance(plan, Data | Constant)), None)
        if table is None:
            rest.append(folded)
        else:
            rest[table] = apply(function, [rest[table], folded], "number")
    if len(rest) == 1:
        return with_dims(rest[0], dims)
    return Combine(dims, "number", any(plan.linear for plan in rest), operator, tuple(rest))


def add(*plans: Plan) -> Plan:
    """Return the sum of plans."""
    return _arithmetic("add", np.add, 0.0, plans)


def multiply(*plans: Plan) -> Plan:
    """Return the product of plans."""
    return _arithmetic("multiply", np.multiply, 1.0, plans)


def negative(plan: Plan) -> Plan:
    """Return a plan with its sign changed."""
    return multiply(constant(-1.0), plan)


def _logic(operator: Literal["and", "or"], plans: Sequence[Plan]) -> Plan:
    """Return an AND or an OR, without the operands that are constants."""
    dims = dims_of(plans)
    decisive = operator == "or"  # one operand with this value decides the whole
    operands = operands_of(operator, plans)
    if any(isinstance(plan, Constant) and plan.value == decisive for plan in operands):
        return constant(decisive, dims)
    operands = [plan for plan in operands if not isinstance(plan, Constant)]
    if len(operands) > 1:
        return Combine(dims, "truth", False, operator, tuple(operands))
    return with_dims(operands[0], dims) if operands else constant(not decisive, dims)


def both(*plans: Plan) -> Plan:
    """Return the condition that all of `plans` hold."""
    return _logic("and", plans)


def either(*plans: Plan) -> Plan:
    """Return the condition that one or more of `plans` hold."""
    return _logic("or", plans)


def negation(plan: Plan) -> Plan:
    """Return the condition that `plan` does not hold."""
    return apply(np.logical_not, [plan], "truth")


def is_constant(plan: Plan, value: Any) -> bool:
    """Return whether a plan is `value` everywhere."""
    return isinstance(plan, Constant) and bool(plan.value == value)


def choose(condition: Plan, chosen: Plan, otherwise: Plan) -> Plan:
    """Return `chosen` where `condition` holds, and `otherwise` elsewhere."""
    dims = dims_of((condition, chosen, otherwise))
    if isinstance(condition, Constant):
        return with_dims(chosen if condition.value else otherwise, dims)
    if chosen.kind == "truth":
        return either(both(condition, chosen), both(negation(condition), otherwise))
    return Choose(dims, chosen.kind, chosen.linear or otherwise.linear, condition, chosen, otherwise)


def rebind(body: Plan, targets: Mapping[str, str | int | Plan]) -> Plan:
    """Return `body` with dimensions replaced as `Rebind` describes. A table is renamed at once."""
    targets = {dim: target for dim, target in targets.items() if dim in body.dims and target != dim}
    if not targets:
        return body
    computed = [target for target in targets.values() if isinstance(target, Plan)]
    dims = (body.dims - set(targets)) | {to for to in targets.values() if isinstance(to, str)} | dims_of(computed)
    if isinstance(body, Constant):
        return replace(body, dims=dims)
    if isinstance(body, Data) and not computed:
        simple = {dim: target for dim, target in targets.items() if not isinstance(target, Plan)}
        return data(body.table.renamed(simple), dims, body.name)
    if isinstance(body, Combine) and body.kind == "truth":  # so that each clause can filter as early as it may
        parts = [rebind(plan, targets) for plan in body.operands]
        return with_dims(both(*parts) if body.operator == "and" else either(*parts), dims)
    return Rebind(dims, body.kind, body.linear, body, targets)
