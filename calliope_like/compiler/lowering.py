"""Binds a syntax tree to a model's data, giving a plan. This is where the language's meaning is written down."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.domains import Axes
from calliope_like.compiler.faults import MathError, label_text
from calliope_like.compiler.labels import as_kind, codes_in, compare, is_found, kind_of_labels, label_values
from calliope_like.compiler.plan import MISSING, Constant, Data, Plan, Unknown
from calliope_like.errors import nearest
from calliope_like.language import messages, tree
from calliope_like.language.math import Math
from calliope_like.language.printer import number_text, printed
from calliope_like.tables import Array, Domain, Table


class Scope(Protocol):
    """What names mean: before the solve in `Compiler`, after it in `Solved`."""

    math: Math
    labels: Mapping[str, pd.Index]
    axes: Axes
    config: Mapping[str, Any]

    def value(self, name: tree.Name) -> Plan:
        """Return the value of a component or a dimension."""

    def truth(self, name: tree.Name) -> Plan:
        """Return where a component is given or exists."""

    def dual(self, name: tree.Name) -> Plan:
        """Return the duals of a constraint or a variable."""

    def notice(self, message: str) -> None:
        """Warn about the component that is being compiled."""

    def note_read(self, name: str) -> None:
        """Record that the component that is being compiled depends on `name`."""

    def call(self, node: tree.Call, lowering: "Lowering", as_truth: bool) -> Plan:
        """Return the plan of a call of a built-in function."""


def require_no_variables(plan: Plan, node: tree.Node) -> Plan:
    """Return `plan`, or raise `MathError` at `node` if it depends on a decision variable."""
    if plan.linear:
        raise MathError(messages.holds_variables(node), node)
    return plan


@dataclass(frozen=True, slots=True)
class Lowering:
    """Turns the trees of one equation or condition into plans.

    Under array rules, arithmetic is missing outside `mask`, where the equation applies. That makes a difference only
    once a sum has `hidden` one of the mask's dimensions.
    """

    scope: Scope
    mask: Plan | None = None
    hidden: bool = False
    vacant: frozenset[str] = frozenset()  # dimensions without labels, of which the condition asks for "some label"

    def unmasked(self) -> "Lowering":
        """Return a lowering for a part that the mask does not reach."""
        return Lowering(self.scope)

    def summing(self, dims: frozenset[str] | set[str]) -> "Lowering":
        """Return a lowering for the operand of a sum over `dims`."""
        return Lowering(self.scope, self.mask, self.hidden or bool(self.mask and self.mask.dims & dims))

    def for_some(self, dims: Iterable[str]) -> "Lowering":
        """Return a lowering for a condition that has to hold for some label of `dims`."""
        return Lowering(self.scope, vacant=self.vacant | {dim for dim in dims if not self.scope.axes.size(dim)})

    def truth(self, node: tree.Node) -> Plan:
        """Return `node` as a condition."""
        match node:
            case tree.Name():
                return self.scope.truth(node)
            case tree.Group(operand):
                return self.truth(operand)
            case tree.Slice(operand):
                return self._slice(node, self.truth(operand))
            case tree.Call():
                return as_kind(require_no_variables(self.scope.call(node, self, True), node), "truth")
        return as_kind(require_no_variables(self.value(node), node), "truth")

    def number(self, node: tree.Node) -> Plan:
        """Return `node` as a number or a linear value."""
        plan = self.value(node)
        if plan.kind in ("text", "time"):
            what = "text" if plan.kind == "text" else "a time"
            raise MathError(f"`{printed(node)}` is {what}, and a number is needed", node)
        return as_kind(plan, "number")

    def value(self, node: tree.Node) -> Plan:
        """Return `node` as whatever it is: a number, a linear value, a truth, text or a time."""
        match node:
            case tree.Number(value) | tree.Boolean(value) | tree.Quoted(value):
                return plans.constant(value)
            case tree.Name():
                return self.scope.value(node)
            case tree.Config(key):
                return self._config(key, node)
            case tree.Group(operand):
                return self.value(operand)
            case tree.Signed(sign, operand):
                return plans.negative(self.number(operand)) if sign == "-" else self.number(operand)
            case tree.Terms(signs, operands):
                signed = (self.value(tree.Signed(*pair)) for pair in zip(signs, operands, strict=True))
                return self._masked(plans.add(*signed))
            case tree.Binary():
                return self._masked(self._binary(node))
            case tree.Compare():
                return self._compare(node)
            case tree.Member(items, dimension):
                return self._member(self.dimension(dimension), items, strict=False)
            case tree.Not(operand):
                return plans.negation(self.truth(operand))
            case tree.Logic("AND", operands):
                return plans.both(*map(self.truth, operands))
            case tree.Logic(_, operands):
                # A branch over a dimension without labels holds nowhere, and must not take the others with it.
                branches = list(map(self.truth, operands))
                return plans.either(*([plan for plan in branches if not plan.dims & self.vacant] or branches))
            case tree.Slice(operand):
                return self._slice(node, (self if isinstance(operand, tree.Name) else self.unmasked()).value(operand))
            case tree.Call():
                return self.scope.call(node, self, False)
        raise MathError(messages.cannot_stand_here(node), node)

    def dimension(self, node: tree.Node) -> str:
        """Return the dimension that `node` names."""
        node = tree.ungrouped(node)
        if not isinstance(node, tree.Name) or node.name not in self.scope.labels:
            raise MathError(messages.not_a_dimension(printed(node), self.scope.labels), node)
        return node.name

    def over_labels(self, dim: str, values: Array, default: Any = np.nan) -> Plan:
        """Return a plan with one value for each label of `dim`."""
        return over_labels(self.scope.axes, dim, values, default)

    def _config(self, key: str, node: tree.Node) -> Plan:
        self.scope.note_read(f"config.{key}")
        known = {name: value for name, value in self.scope.config.items() if not isinstance(value, Mapping | list)}
        if key not in known:
            raise MathError(messages.no_such_setting(key, known), node)
        return plans.constant(float(known[key]) if type(known[key]) is int else known[key])

    def _masked(self, plan: Plan) -> Plan:
        return plans.choose(self.mask, plan, plans.constant(np.nan)) if self.hidden and self.mask else plan

    def _binary(self, node: tree.Binary) -> Plan:
        left, right = self.number(node.left), self.number(node.right)
        if node.operator == "*":
            return plans.multiply(left, right)
        if node.operator == "/":
            return plans.multiply(left, plans.apply(_reciprocal, [require_no_variables(right, node.right)], "number"))
        if plans.is_constant(right, 1):
            return plans.with_dims(left, right.dims)
        return plans.apply(
            _power, [require_no_variables(left, node.left), require_no_variables(right, node.right)], "number"
        )

    def _shares_labels(self, node: tree.Node, dim: str) -> bool:
        math = self.scope.math
        return isinstance(node, tree.Name) and node.name in self.scope.labels and math.root(node.name) == math.root(dim)

    def _compare(self, node: tree.Compare) -> Plan:
        """Lower a comparison. A bare word on its right may be a label rather than a component."""
        lowering = self.unmasked()
        first, word = tree.ungrouped(node.left), node.right
        left = require_no_variables(lowering.value(node.left), node.left)
        is_text = left.kind == "text"
        if is_text and isinstance(first, tree.Name) and self._shares_labels(tree.ungrouped(word), first.name):
            # Two dimensions with the same labels are compared by position, which keeps their order.
            second = self.dimension(word)
            if second != first.name or not isinstance(word, tree.Name):
                positions = np.arange(self.scope.axes.size(second), dtype=float)
                return compare(node.operator, *(self.over_labels(dim, positions) for dim in (first.name, second)))
        if isinstance(word, tree.Name):
            if is_text:
                return compare(node.operator, left, plans.constant(word.name))
            if self.scope.math.array_rules and node.operator == "==" and not self._shares_labels(word, printed(first)):
                if word.name in self.scope.math.components:
                    self.scope.notice(
                        f"in `{printed(node)}`, `{word.name}` is read as a label, so this is false everywhere. "
                        f"To compare with the component, write `{printed(node.left)} == ({word.name})`."
                    )
                return plans.constant(False, left.dims)
        return compare(node.operator, left, require_no_variables(lowering.value(word), word))

    def _code(self, dim: str, label: Any) -> int:
        """Return the position of a label in its dimension, or -1."""
        code = codes_in(self.scope.labels[dim], plans.constant(label))
        assert isinstance(code, Constant)
        return int(code.value)

    def _label(self, node: tree.Node) -> Any:
        """Return the label that a word, a number or quoted text stands for."""
        match node:
            case tree.Name(label) | tree.Quoted(label):
                return label
            case tree.Number(value) | tree.Signed("+", tree.Number(value)):
                return value
            case tree.Signed("-", tree.Number(value)):
                return -value
            case tree.Boolean(flag):
                return str(flag)
        raise MathError(f"`{printed(node)}` is not a label", node)

    def _no_label(self, dim: str, label: Any, node: tree.Node) -> MathError:
        text = number_text(label) if isinstance(label, float) else label_text(label)
        known = map(label_text, self.scope.labels[dim][:10_000])
        return MathError(f"`{text}` is not a label of {dim}.{nearest(text, known)}", node)

    def _member(self, dim: str, items: tree.Items, *, strict: bool) -> Plan:
        """Return where the label of `dim` is among `items`. If `strict`, each item must be a label."""
        chosen = np.zeros(self.scope.axes.size(dim), bool)
        for item in items.items:
            if (code := self._code(dim, self._label(item))) >= 0:
                chosen[code] = True
            elif strict:
                raise self._no_label(dim, self._label(item), item)
        return self.over_labels(dim, chosen, False)

    def _slice(self, node: tree.Slice, body: Plan) -> Plan:
        """Apply a slice to the plan of its operand."""
        targets: dict[str, str | int | Plan] = {}
        listed, found = [], []
        for keyword in node.by:
            dim, slicer = self.dimension(tree.Name(keyword.name, keyword.start)), keyword.value
            if dim not in body.dims:
                self._require_dimension(node, dim, keyword)
            elif isinstance(slicer, tree.Items):
                listed.append(self._member(dim, slicer, strict=True))
            elif (target := self._target(dim, slicer)) is not None:
                targets[dim] = target
            else:
                picked = require_no_variables(self.unmasked().value(slicer), slicer)
                if picked.kind == "truth" and dim in picked.dims:
                    listed.append(picked)
                    continue
                targets[dim] = codes = codes_in(self.scope.labels[dim], picked)
                if picked.kind == "number" or printed(tree.ungrouped(slicer)) in self.scope.labels:
                    found.append(is_found(codes))
                elif isinstance(codes, Constant) and not picked.dims and codes.value >= 0:
                    targets[dim] = int(codes.value)
                else:
                    targets[dim] = _required(codes, picked, dim, slicer)
        missing, operand = plans.constant(MISSING[body.kind]), tree.ungrouped(node.operand)
        has_default = isinstance(operand, tree.Name) or (isinstance(operand, tree.Call) and operand.name == "dual")
        sliced = plans.choose(
            plans.both(*found), plans.rebind(body, targets), _default_of(body) if has_default else missing
        )
        return plans.choose(plans.both(*listed), sliced, missing)

    def _target(self, dim: str, slicer: tree.Node) -> str | int | None:
        """Return the dimension or the one code that `slicer` names, or None if it has to be computed."""
        is_word = isinstance(slicer, tree.Name)
        # A label that is spelt like its own dimension is still the label.
        if self._shares_labels(tree.ungrouped(slicer), dim) and not (
            slicer == tree.Name(dim) and self._code(dim, dim) >= 0
        ):
            return self.dimension(slicer)
        if not isinstance(slicer, tree.Name | tree.Quoted | tree.Number):
            return None
        if (code := self._code(dim, label := self._label(slicer))) >= 0:
            return code
        if is_word and label in self.scope.math.components:
            return None
        raise self._no_label(dim, label, slicer)

    def _require_dimension(self, node: tree.Slice, dim: str, keyword: tree.Keyword) -> None:
        """Refuse a slice by a dimension that its operand is declared not to have. Otherwise it does nothing."""
        component = self.scope.math.components.get(node.operand.name) if isinstance(node.operand, tree.Name) else None
        if component and component.dims is not None and dim not in component.dims:
            raise MathError(messages.sliced_by_absent_dimension(component, dim), keyword)


def over_labels(axes: Axes, dim: str, values: Array, default: Any) -> Plan:
    """Return a plan with one value for each label of `dim`."""
    domain = Domain.unit().cross(dim, axes.size(dim), as_tail=bool(axes.tails([dim])))
    return plans.data(Table(domain, values.reshape(domain.shape), default))


def labels_of(scope: Scope, dim: str) -> Plan:
    """Return a plan whose value is the label of `dim`."""
    labels = scope.labels[dim]
    return over_labels(scope.axes, dim, label_values(labels), MISSING[kind_of_labels(labels)])


def _reciprocal(values: Array) -> Array:
    return 1.0 / (values + 0.0)  # the sum turns -0 into 0, so that the sign of an infinity is never an accident


def _power(base: Array, exponent: Array) -> Array:
    """Return a power that is missing if either side is. NumPy makes 1 of a missing number to the power 0."""
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base + 0.0, exponent))


def _default_of(plan: Plan) -> Plan:
    """Return the value that a component has at a label that does not exist."""
    match plan:
        case Data(table=table) | Constant(table=Table() as table):
            return plans.constant(table.default)
        case Unknown(default=default):
            return plans.constant(default)
    return plans.constant(plan.value if isinstance(plan, Constant) else MISSING[plan.kind])


def _required(codes: Plan, picked: Plan, dim: str, slicer: tree.Node) -> Plan:
    """Raise, when and where the slice is evaluated, if it picks no label."""

    def checked(positions: Array, labels: Array) -> Array:
        if (positions < 0).any():
            labels, positions = np.broadcast_arrays(labels, positions)
            label = labels[positions < 0][0]
            what = "has no value" if pd.isna(label) else f"gives `{label_text(label)}`, which is not a label of {dim},"
            raise MathError(f"the slice `{dim}={printed(slicer)}` {what} where it is needed", slicer)
        return positions

    return plans.Apply(codes.dims, "number", False, checked, (codes, picked))
