"""Finds the inputs behind some cells of a component: which ones its equation reads there, at which index.

Plans fold their inputs together. So the equation is lowered again with each name in a wrapper that nothing folds, and
that plan is followed from the cells down through its sums, slices and shifts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import extent_of
from calliope_like.compiler.evaluate import evaluate, numbers, rebound, summands
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import Apply, Choose, Combine, Plan, Rebind, Reduce, Unknown
from calliope_like.compiler.solved import Solved
from calliope_like.diagnosis.wording import Index, counted, format_name, format_value, read_index
from calliope_like.errors import ModelError
from calliope_like.language import tree
from calliope_like.language.expansion import Variant, expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component
from calliope_like.tables import Array, Domain, Table
from calliope_like.tables.cells import spread
from calliope_like.tables.memory import TooLargeError
from calliope_like.tables.table import present

ORIGINS = ("given", "derived", "default")  # in the order in which inputs are listed


@dataclass(frozen=True, slots=True)
class InputValues:
    """An input's values at some cells. `origin` is one of `ORIGINS`; with `is_factor`, they multiply a variable."""

    name: str
    cells: Domain
    values: Array
    origin: str
    is_factor: bool

    @property
    def has_zero(self) -> bool:
        """Whether any of the values is 0."""
        return bool((self.values == 0).any())

    def describe(self, compiler: Compiler, beside: Index) -> str:
        """Return `name[label] = value`, or the range of several values. Labels shared with `beside` are left out."""
        note = "" if self.origin == "given" else f" ({self.origin})"
        if self.cells.count == 1:
            name = format_name(self.name, read_index(self.cells, compiler.labels), beside)
            return f"{name} = {format_value(self.values[0])}{note}"
        least = format_value(self.values.min())
        greatest = format_value(self.values.max())
        if least == greatest:
            return f"{self.name} = {least}{note}"
        return f"{self.name} = {least} to {greatest} in {counted(self.cells.count, 'place')}{note}"


class _TracedName(tree.Name):
    """A name whose value goes into the result, and not into a condition or a choice of label."""


def _is_value_argument(function: str, position: int, count: int) -> bool:
    """Return whether the value of the argument at `position`, out of `count`, goes into a function's result."""
    if function == "if":  # conditions and values take turns, and the last argument is a value too
        return position % 2 == 1 or position == count - 1
    return function in ("min", "max") or position == 0


def _mark_traced_names(node: tree.Node) -> tree.Node:
    """Return a tree in which each name whose value goes into the result is a `_TracedName`."""
    match node:
        case tree.Name(name, start):
            return _TracedName(name, start)
        case tree.Group() | tree.Signed() | tree.Terms() | tree.Binary():
            return tree.rebuilt(node, _mark_traced_names)
        case tree.Slice(operand):
            return replace(node, operand=_mark_traced_names(operand))
        case tree.Call(name, arguments) if name not in ("any", "all", "position", "map_dim", "dual"):
            marked = tuple(
                _mark_traced_names(argument) if _is_value_argument(name, position, len(arguments)) else argument
                for position, argument in enumerate(arguments)
            )
            return replace(node, arguments=marked)
    return node


@dataclass(frozen=True, eq=False)
class _NamedValue(Apply):
    """The value of the component `name`, in a wrapper that keeps it from being folded into others."""


class _TracingScope:
    """A compiler's scope, except that traced names give a `_NamedValue`."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler

    def __getattr__(self, name: str) -> Any:
        return getattr(self.compiler, name)

    def value(self, name: tree.Name) -> Plan:
        """Return the plan of a name, wrapped if it is traced and stands for numbers without variables."""
        plan = self.compiler.value(name)
        component = self.compiler.resolve(name)
        if (
            isinstance(name, _TracedName)
            and plan.kind == "number"
            and not plan.linear
            and component.section != "dimensions"
        ):
            return _NamedValue(plan.dims, plan.kind, False, lambda values: values, (plan,), plan, name=name.name)
        return plan


def find_variants(component: Component, cells: Domain, scope: Compiler | Solved) -> Iterator[tuple[Variant, Domain]]:
    """Yield each variant of a component with those of `cells` at which it applies."""
    extent = scope.facet(component, "extent", lambda: extent_of(component, scope))
    for mask, variant in extent.pieces:
        own_cells = cells.filter(extent.domain.filter(mask).contains(cells.columns))
        if own_cells.count:
            yield variant, own_cells


def _has_value_at(table: Table | None, cells: Domain) -> Array:
    """Return a mask of the cells at which `table` has a value. Its default does not count."""
    if table is None or not table.domain.count:
        return np.zeros((1, 1), bool)
    return present(replace(table, default=np.nan).at(cells.columns))


@dataclass(slots=True)
class _Uses:
    """The cells of each use of an input, and whether it multiplies a variable in all of them."""

    cells: list[Domain] = field(default_factory=list)
    always_factor: bool = True


class _InputTracer:
    """Collects the inputs that expressions read. In each method, `is_factor` says that they multiply a variable."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self.axes = compiler.axes
        self.lowering = Lowering(_TracingScope(compiler))
        self.uses: dict[tuple[str, str], _Uses] = {}  # by the input's name and the origin of its values

    def trace_equations(self, component: Component, cells: Domain, is_factor: bool) -> None:
        """Collect what the equations of a component read at `cells`."""
        for variant, own_cells in find_variants(component, cells, self.compiler):
            node = tree.ungrouped(variant.expression)
            if component.section == "constraints" and isinstance(node, tree.Compare):
                for side in tree.children(node):
                    self.trace_expression(side, own_cells, is_factor)
            else:
                self.trace_expression(node, own_cells, is_factor)

    def trace_expression(self, node: tree.Node, cells: Domain, is_factor: bool) -> None:
        """Collect what an expression reads at `cells`."""
        try:
            self._trace_plan(self.lowering.number(_mark_traced_names(node)), cells, is_factor)
        except (MathError, ModelError, TooLargeError):
            return  # the row itself was compiled, and is still worth showing without these of its inputs

    def _trace_plan(self, plan: Plan, cells: Domain, is_factor: bool) -> None:
        """Follow each operand of `plan` to the cells at which it is read."""
        if not cells.count:
            return
        match plan:
            case _NamedValue(name=str(name)) | Unknown(name=str(name)):
                own_cells = cells.keep(sorted(plan.dims)).flat()
                self._trace_name(self.compiler.math.components[name], own_cells, is_factor)
            case Combine(operator="multiply"):
                self._trace_product(plan, cells, is_factor)
            case Apply(operands=operands) | Combine(operands=operands):
                for operand in operands:
                    self._trace_plan(operand, cells, is_factor)
            case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
                mask = numbers(condition, cells, self.axes)
                self._trace_plan(chosen, cells.filter(mask), is_factor)
                self._trace_plan(otherwise, cells.filter(~mask), is_factor)
            case Rebind(body=body):
                self._trace_plan(body, rebound(plan, cells, self.axes), is_factor)
            case Reduce(body=body):
                self._trace_plan(body, summands(plan, cells, self.axes), is_factor)

    def _trace_product(self, product: Combine, cells: Domain, is_factor: bool) -> None:
        """Follow the operands of a product, but not where its variables are absent: a factor plays no part there."""
        for operand in product.operands:
            if operand.linear:
                value = evaluate(operand, cells, self.axes)
                cells = cells.filter(value.has_terms(cells.shape) | (np.nan_to_num(value.constant) != 0))
        for operand in product.operands:
            multiplies_variable = product.linear and not operand.linear
            self._trace_plan(operand, cells, is_factor or multiplies_variable)

    def _trace_name(self, component: Component, cells: Domain, is_factor: bool) -> None:
        """Go on into a global expression, or collect an input."""
        dims_in_order = dict.fromkeys((*(component.dims or ()), *self.compiler.labels))
        cells = cells.project([dim for dim in dims_in_order if dim in cells.dims])
        if component.section == "global_expressions" and self.compiler.domain(component).count:
            self.trace_equations(component, cells, is_factor)
        elif component.is_input:
            self._collect_input(component, cells, is_factor)

    def _collect_input(self, component: Component, cells: Domain, is_factor: bool) -> None:
        """Note a use of an input under each origin of its values, and go on into the equations of derived ones."""
        is_given = _has_value_at(self.compiler.inputs.tables.get(component.name), cells)
        has_value = _has_value_at(self.compiler.input_table(component), cells)
        masks = {"given": is_given, "derived": has_value & ~is_given, "default": ~has_value}
        for origin, mask in masks.items():
            own_cells = cells.filter(mask)
            if not own_cells.count:
                continue
            uses = self.uses.setdefault((component.name, origin), _Uses())
            uses.cells.append(own_cells)
            uses.always_factor = uses.always_factor and is_factor
            if origin == "derived":
                self.trace_equations(component, own_cells, is_factor)

    def list_inputs(self) -> list[InputValues]:
        """Return what was collected, with what a modeller would change first.

        Given values come before derived ones, and zeros and limits before factors.
        """
        inputs = []
        for (name, origin), uses in self.uses.items():
            cells = Domain.union(uses.cells)
            values = spread(numbers(self.compiler.value(tree.Name(name)), cells, self.axes), cells.shape)
            inputs.append(InputValues(name, cells, values, origin, uses.always_factor))
        return sorted(inputs, key=lambda item: (ORIGINS.index(item.origin), item.is_factor and not item.has_zero))


def trace_equation_inputs(component: Component, cells: Domain, compiler: Compiler) -> list[InputValues]:
    """Return what the equations of a constraint, an expression or a derived parameter read at `cells`."""
    tracer = _InputTracer(compiler)
    with deep_stack():
        tracer.trace_equations(component, cells, is_factor=False)
    return tracer.list_inputs()


def trace_bound_inputs(
    variable: Component, sides: Sequence[str], cells: Domain, compiler: Compiler
) -> list[InputValues]:
    """Return what the bounds of a variable read at `cells`. `sides` has `min`, `max` or both."""
    tracer = _InputTracer(compiler)
    with deep_stack():
        for side in sides:
            bound = variable.bound(side)
            if bound is not None:
                tracer.trace_expression(expanded(bound, variable, compiler.math), cells, is_factor=False)
    return tracer.list_inputs()
