"""Binds a syntax tree to a model's data, giving a plan. This is where the language's meaning is written down."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.domains import Axes
from calliope_like.compiler.faults import MathError, require_no_variables
from calliope_like.compiler.labels import as_kind, compare, kind_of_labels, label_values
from calliope_like.compiler.plan import MISSING, Plan
from calliope_like.compiler.shortened import marked, over_labels, restricted, shared_labels, with_labels_left
from calliope_like.compiler.skipped import notice_skipped_summand
from calliope_like.compiler.slices import Slicer, code_of, written_label
from calliope_like.language import messages, tree
from calliope_like.language.math import Math
from calliope_like.language.printer import printed
from calliope_like.tables import Array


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

    def notice(self, message: str, name: str = "doubtful_math") -> None:
        """Warn about the component that is being compiled."""

    def notice_difference(self, what: str) -> None:
        """Warn that the user's math is read as written, where the tool that the math follows does otherwise."""

    def is_users_problem(self) -> bool:
        """Return whether a user wrote the component that is being compiled, and it is part of the problem."""

    def names_read(self) -> set[str]:
        """Return the names that the component that is being compiled has read so far."""

    def note_read(self, name: str) -> None:
        """Record that the component that is being compiled depends on `name`."""

    def call(self, node: tree.Call, lowering: "Lowering", as_truth: bool) -> Plan:
        """Return the plan of a call of a built-in function."""


@dataclass(frozen=True, slots=True)
class Lowering:
    """Turns the trees of one equation or condition into plans.

    Under array rules, arithmetic is missing outside `mask`, where the equation applies. That makes a difference only
    once a sum has `hidden` one of the mask's dimensions.
    """

    scope: Scope
    mask: Plan | None = None
    hidden: bool = False
    in_sum: bool = False
    vacant: frozenset[str] = frozenset()  # dimensions without labels, of which the condition asks for "some label"

    def unmasked(self) -> "Lowering":
        """Return a lowering for a part that the mask does not reach."""
        return Lowering(self.scope)

    def summing(self, dims: Iterable[str]) -> "Lowering":
        """Return a lowering for the operand of a sum over `dims`."""
        return replace(self.reaching_along(dims), in_sum=self.mask is not None)

    def reaching_along(self, dims: Iterable[str]) -> "Lowering":
        """Return a lowering for an operand that is read at other labels of `dims`."""
        hides_mask = self.mask is not None and not self.mask.dims.isdisjoint(dims)
        return Lowering(self.scope, self.mask, self.hidden or hides_mask, self.in_sum)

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
                return Slicer(self, node, self.truth(operand)).apply()
            case tree.Call():
                return as_kind(require_no_variables(self.scope.call(node, self, True), node), "truth")
        return as_kind(require_no_variables(self.value(node), node), "truth")

    def number(self, node: tree.Node) -> Plan:
        """Return `node` as a number or a linear value."""
        plan = self.value(node)
        if plan.kind in ("text", "time"):
            what = "text" if plan.kind == "text" else "a time"
            raise MathError(f"`{printed(node)}` is {what}, and a number is needed", node)
        return with_labels_left(as_kind(plan, "number"), plan.labels_left)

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
                plan = self.number(operand)
                return with_labels_left(plans.negative(plan), plan.labels_left) if sign == "-" else plan
            case tree.Terms(signs, operands):
                signed = [self.value(tree.Signed(*pair)) for pair in zip(signs, operands, strict=True)]
                return self._as_arithmetic(node, plans.add(*signed), signed)
            case tree.Binary():
                left, right = self.number(node.left), self.number(node.right)
                return self._as_arithmetic(node, _binary(node, left, right, self.scope.math), [left, right])
            case tree.Compare():
                return self._compare(node)
            case tree.Member(items, dimension):
                return self._member(self.dimension(dimension), items)
            case tree.Not(operand):
                return plans.negation(self.truth(operand))
            case tree.Logic("AND", operands):
                return plans.both(*map(self.truth, operands))
            case tree.Logic(_, operands):
                # A branch over a dimension without labels holds nowhere, and must not take the others with it.
                branches = list(map(self.truth, operands))
                return plans.either(*([plan for plan in branches if not plan.dims & self.vacant] or branches))
            case tree.Slice(operand):
                lowering = self if isinstance(operand, tree.Name) else self.unmasked()
                return Slicer(self, node, lowering.value(operand)).apply()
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

    def _as_arithmetic(self, node: tree.Node, result: Plan, operands: Sequence[Plan]) -> Plan:
        """Return the result of an operator where it has a value: inside the mask, at labels that all operands have."""
        if self.in_sum and self.scope.is_users_problem():
            notice_skipped_summand(node, operands, self)
        if self.hidden and self.mask:
            result = plans.choose(self.mask, result, plans.constant(np.nan))
        return restricted(result, shared_labels(operands), self.scope.axes)

    def shares_labels(self, node: tree.Node, dim: str) -> bool:
        """Return whether `node` names a dimension that has the labels of `dim`."""
        math = self.scope.math
        return isinstance(node, tree.Name) and node.name in self.scope.labels and math.root(node.name) == math.root(dim)

    def _compare(self, node: tree.Compare) -> Plan:
        """Lower a comparison. A bare word on its right may be a label rather than a component."""
        lowering = self.unmasked()
        first, word = tree.ungrouped(node.left), node.right
        left = require_no_variables(lowering.value(node.left), node.left)
        is_text = left.kind == "text"
        if is_text and isinstance(first, tree.Name) and self.shares_labels(tree.ungrouped(word), first.name):
            # Two dimensions with the same labels are compared by position, which keeps their order.
            second = self.dimension(word)
            if second != first.name or not isinstance(word, tree.Name):
                positions = np.arange(self.scope.axes.size(second), dtype=float)
                return compare(node.operator, *(self.over_labels(dim, positions) for dim in (first.name, second)))
        if is_text and node.operator == "==" and isinstance(word, tree.Boolean | tree.Number):
            return self._text_equals(node, left)
        if isinstance(word, tree.Name):
            if is_text:
                return compare(node.operator, left, plans.constant(word.name))
            if self.scope.math.array_rules and node.operator == "==" and not self.shares_labels(word, printed(first)):
                if word.name in self.scope.math.components:
                    self.scope.notice(
                        f"in `{printed(node)}`, `{word.name}` is read as a label, so this is false everywhere. "
                        f"To compare with the component, write `{printed(node.left)} == ({word.name})`."
                    )
                return plans.constant(False, left.dims)
        return compare(node.operator, left, require_no_variables(lowering.value(word), word))

    def _text_equals(self, node: tree.Compare, text: Plan) -> Plan:
        """Compare text with `True`, `False` or a number, as if that were in quotes."""
        equal = compare("==", text, self.value(node.right))
        if not plans.is_constant(equal, False):
            self.scope.notice_difference(
                f"in `{printed(node)}`, the text is compared with `{printed(node.right)}` as text"
            )
        return equal

    def _member(self, dim: str, items: tree.Items) -> Plan:
        """Return where the label of `dim` is among `items`. One that is not a label matches nothing."""
        codes = [code_of(self.scope.labels[dim], written_label(item)) for item in items.items]
        return marked(self.scope.axes, dim, np.array(codes))


def labels_of(scope: Scope, dim: str) -> Plan:
    """Return a plan whose value is the label of `dim`."""
    labels = scope.labels[dim]
    return over_labels(scope.axes, dim, label_values(labels), MISSING[kind_of_labels(labels)])


def _binary(node: tree.Binary, left: Plan, right: Plan, math: Math) -> Plan:
    if node.operator == "*":
        return plans.multiply(left, right)
    if node.operator == "/" and math.exact_division and not left.linear:
        return plans.apply(_quotient, [left, require_no_variables(right, node.right)], "number", left)
    if node.operator == "/":
        return plans.multiply(left, plans.apply(_reciprocal, [require_no_variables(right, node.right)], "number"))
    if plans.is_constant(right, 1):
        return plans.with_dims(left, right.dims)
    operands = [require_no_variables(left, node.left), require_no_variables(right, node.right)]
    return plans.apply(_power, operands, "number")


def _reciprocal(values: Array) -> Array:
    return 1.0 / (values + 0.0)  # the sum turns -0 into 0, so that the sign of an infinity is never an accident


def _quotient(dividend: Array, divisor: Array) -> Array:
    return dividend / (divisor + 0.0)


def _power(base: Array, exponent: Array) -> Array:
    """Return a power that is missing if either side is. NumPy makes 1 of a missing number to the power 0."""
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base + 0.0, exponent))
