"""Follows an expression without data, and works out what is certain of each part. Used by `static`.

It takes the same steps as `compiler.lowering`, but knows only dimensions that a part has, and whether it holds
variables. So it reports nothing that could be right for some data.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from calliope_like.language import messages, tree
from calliope_like.language.builtins import CallError, Role, bind_call
from calliope_like.language.math import Math
from calliope_like.language.messages import Cause
from calliope_like.language.printer import printed


@dataclass(frozen=True, slots=True)
class Shape:
    """What is certain of a part: dimensions that it has, that it holds variables, and that it is a number."""

    dims: frozenset[str] = frozenset()
    linear: bool = False
    numeric: bool = True

    def without(self, dims: Iterable[str]) -> "Shape":
        """Return the shape with `dims` removed."""
        return replace(self, dims=self.dims - set(dims))


UNKNOWN = Shape(numeric=False)


def joined(shapes: Iterable[Shape]) -> Shape:
    """Return the shape of arithmetic on parts with these shapes."""
    shapes = list(shapes)
    dims = frozenset[str]().union(*(shape.dims for shape in shapes))
    return Shape(dims, any(shape.linear for shape in shapes), all(shape.numeric for shape in shapes))


class ShapeReader(ABC):
    """Gives the shape of a tree, and notes its faults on the way. `settings` is None if they are not known."""

    def __init__(self, math: Math, dimensions: set[str], settings: Collection[str] | None, after_solve: bool) -> None:
        self.math = math
        self.dimensions = dimensions
        self.settings = settings
        self.after_solve = after_solve

    @abstractmethod
    def fault(self, cause: Cause, node: tree.Node | None = None, *, needs_data: bool = False) -> Shape:
        """Note a fault at `node`, and return `UNKNOWN`."""

    @abstractmethod
    def name(self, node: tree.Name, *, as_truth: bool = False) -> Shape:
        """Return the shape of a component or a dimension."""

    def dimension(self, node: tree.Node) -> str | None:
        """Return the dimension that `node` names, or note a fault and return None."""
        node = tree.ungrouped(node)
        name = printed(node)
        if name in self.dimensions:
            return name
        self.fault(messages.not_a_dimension(name, self.dimensions), node)
        return None

    def without_variables(self, node: tree.Node, *, as_truth: bool = False) -> Shape:
        """Return the shape of a value that must be known before the solve."""
        shape = self.value(node, as_truth=as_truth)
        if shape.linear:
            self.fault(messages.holds_variables(node), node, needs_data=True)
        return replace(shape, linear=False)

    def truth(self, node: tree.Node) -> Shape:
        """Return the shape of a condition."""
        return self.without_variables(node, as_truth=True)

    def value(self, node: tree.Node, *, as_truth: bool = False) -> Shape:
        """Return the shape of any part."""
        match node:
            case tree.Name():
                return self.name(node, as_truth=as_truth)
            case tree.Config(key):
                if self.settings is not None and key not in self.settings:
                    self.fault(messages.no_such_setting(key, self.settings))
                return UNKNOWN
            case tree.Quoted():
                return UNKNOWN
            case tree.Group(operand):
                return self.value(operand, as_truth=as_truth)
            case tree.Binary():
                return self._binary(node)
            case tree.Compare():
                return self._comparison(node)
            case tree.Member(_, dimension):
                return self._over(dimension)
            case tree.Not() | tree.Logic():
                return Shape(joined(map(self.truth, tree.children(node))).dims)
            case tree.Slice():
                return self._slice(node, self.value(node.operand, as_truth=as_truth))
            case tree.Call():
                return self._call(node, as_truth)
            case tree.Items():
                return self.fault(messages.cannot_stand_here(node))
        return joined(map(self.value, tree.children(node)))

    def _over(self, dimension: tree.Node) -> Shape:
        """Return the shape of something that has one value for each label of a dimension."""
        dim = self.dimension(dimension)
        return Shape() if dim is None else Shape(frozenset([dim]))

    def _binary(self, node: tree.Binary) -> Shape:
        if node.operator == "*":
            factors = self.value(node.left), self.value(node.right)
            if all(factor.linear for factor in factors):
                self.fault(messages.not_linear(node), needs_data=True)
            return joined(factors)
        # A power of a variable is linear only if the exponent is 1, which data may make it.
        may_be_linear = node.operator == "/" or not isinstance(node.right, tree.Number) or node.right.value == 1
        left = self.value(node.left) if may_be_linear else self.without_variables(node.left)
        return joined([left, self.without_variables(node.right)])

    def _comparison(self, node: tree.Compare) -> Shape:
        left = self.without_variables(node.left)
        may_be_label = not left.numeric or (self.math.array_rules and node.operator == "==")
        if isinstance(node.right, tree.Name) and may_be_label:
            return Shape(left.dims)
        return Shape(left.dims | self.without_variables(node.right).dims)

    def _slice(self, node: tree.Slice, body: Shape) -> Shape:
        removed: set[str] = set()
        added: set[str] = set()
        operand = self.math.components.get(printed(node.operand))
        for keyword in node.by:
            dim = self.dimension(tree.Name(keyword.name, keyword.start))
            if dim is None:
                return replace(body, dims=frozenset())
            if operand and operand.dims is not None and dim not in (*body.dims, *operand.dims):
                if operand.section != "dimensions":
                    self.fault(messages.sliced_by_absent_dimension(operand, dim), keyword, needs_data=True)
            elif not isinstance(keyword.value, tree.Items):
                removed.add(dim)
                slicer_dims = self._slicer_dims(keyword.value, dim)
                if dim in body.dims:
                    added |= slicer_dims
        return replace(body, dims=body.dims - removed | added)

    def _slicer_dims(self, slicer: tree.Node, dim: str) -> frozenset[str]:
        word = printed(slicer)
        shares_labels = word in self.math.dimensions and self.math.root(word) == self.math.root(dim)
        if isinstance(slicer, tree.Name) and not shares_labels:  # it may be a label
            return frozenset()
        return self.without_variables(slicer).dims

    def _call(self, node: tree.Call, as_truth: bool) -> Shape:
        """Join the arguments that go into the result, and then apply those that change its dimensions."""
        try:
            function, arguments = bind_call(node, self.math)
        except CallError as error:
            return self.fault(error.cause, node)
        by_role = [(function.role_of(parameter), argument) for parameter, argument in arguments.items()]
        shape = joined(self._contribution(role, argument, as_truth) for role, argument in by_role)
        for role, argument in by_role:
            shape = self._reshaped(shape, role, argument, node)
        return replace(shape, numeric=shape.numeric and function.is_numeric)

    def _contribution(self, role: Role, argument: Any, as_truth: bool) -> Shape:
        """Return what an argument brings to the result of a call. It is a tuple of nodes for a `*parameter`."""
        match role:
            case Role.CASES:
                values = [self.value(node, as_truth=as_truth) for node in argument[1::2]]
                if len(argument) % 2:
                    values.append(self.value(argument[-1], as_truth=as_truth))
                return joined([*map(self.truth, argument[:-1:2]), *values])
            case Role.NUMBER if isinstance(argument, tuple):
                return joined(map(self.without_variables, argument))
            case Role.NUMBER:
                return self.without_variables(argument)
            case Role.VALUE:
                return self.value(argument)
            case Role.PASSED_ON:
                return self.value(argument, as_truth=as_truth)
            case Role.CONDITION:
                return Shape(self.truth(argument).dims)
            case Role.HAS_DUAL:
                return self._dual(argument)
        return Shape()

    def _reshaped(self, shape: Shape, role: Role, argument: Any, call: tree.Call) -> Shape:
        """Return the result of a call after an argument that adds or removes dimensions, or only steers it."""
        match role:
            case Role.SETTING:
                self.without_variables(argument)
            case Role.DIMENSION:
                self.dimension(argument)
            case Role.NEW_DIMENSION:
                return joined([shape, self._over(argument)])
            case Role.REMOVED_DIMENSIONS:
                dims = [self.dimension(item) for item in tree.listed(argument)]
                return shape.without(shape.dims if None in dims else filter(None, dims))
            case Role.GROUPS:  # what it sums over may be known only from the data
                return shape.without(self.without_variables(argument).dims or shape.dims)
            case Role.STEPS_BY_DIMENSION | Role.LOOKUPS_BY_DIMENSION:
                keywords = [keyword for keyword in call.keywords if keyword.name in argument]
                for keyword in keywords:
                    self.dimension(tree.Name(keyword.name, keyword.start))
                found = {keyword.name: self.without_variables(keyword.value).dims for keyword in keywords}
                if role is Role.LOOKUPS_BY_DIMENSION:
                    added = {new for dim, dims in found.items() if dim in shape.dims for new in dims}
                    return replace(shape, dims=shape.dims - set(found) | added)
        return shape

    def _dual(self, node: tree.Node) -> Shape:
        if not self.after_solve:
            return self.fault(messages.dual_too_early(), node)
        name = printed(node)
        component = self.math.section("constraints", "variables").get(name) or self.math.inactive.get(name)
        if component is None:
            return self.fault(messages.has_no_dual(name, self.math), node)
        return Shape(frozenset(component.dims or ()))
