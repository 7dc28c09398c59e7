"""Finds the inputs behind some cells of a component: which ones its equation reads there, at which index.

Plans fold their inputs together. So the equation is lowered again with each name in a wrapper that nothing folds, and
that plan is followed from the cells down through its sums, slices and shifts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import extent_of
from calliope_like.compiler.evaluate import evaluate, numbers, rebound, summands
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import Apply, Choose, Combine, Plan, Rebind, Reduce, Unknown
from calliope_like.compiler.solved import Solved
from calliope_like.diagnosis.wording import Index, counted, index_at, named, number
from calliope_like.errors import ModelError
from calliope_like.language import tree
from calliope_like.language.expansion import Variant, expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Text, text_at
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import spread
from calliope_like.tables.memory import TooLargeError
from calliope_like.tables.table import present


@dataclass(frozen=True, slots=True)
class Reading:
    """An input at some cells. `origin` is `given`, `derived` or `default`; a `factor` multiplies a variable."""

    name: str
    cells: Domain
    values: Array
    origin: str
    factor: bool

    @property
    def has_zero(self) -> bool:
        return bool((self.values == 0).any())

    def text(self, compiler: Compiler, beside: Index) -> str:
        note = "" if self.origin == "given" else f" ({self.origin})"
        if self.cells.count == 1:
            return f"{named(self.name, index_at(self.cells, compiler.labels), beside)} = {number(self.values[0])}{note}"
        least, most = number(self.values.min()), number(self.values.max())
        if least == most:
            return f"{self.name} = {least}{note}"
        return f"{self.name} = {least} to {most} in {counted(self.cells.count, 'place')}{note}"


class _Followed(tree.Name):
    """A name whose value goes into the result, and not into a condition or a choice of label."""


def _marked(node: tree.Node) -> tree.Node:
    match node:
        case tree.Name(name, start):
            return _Followed(name, start)
        case tree.Group() | tree.Signed() | tree.Terms() | tree.Binary():
            return tree.rebuilt(node, _marked)
        case tree.Slice(operand):
            return replace(node, operand=_marked(operand))
        case tree.Call(name, arguments) if name not in ("any", "all", "position", "map_dim", "dual"):
            last = len(arguments) - 1
            values = {"if": [*range(1, last + 1, 2), last], "min": range(last + 1), "max": range(last + 1)}
            chosen = values.get(name, [0])
            return replace(node, arguments=tuple(_marked(a) if n in chosen else a for n, a in enumerate(arguments)))
    return node


@dataclass(frozen=True, eq=False)
class _Wrapped(Apply):
    """The value of the component `name`."""


class _Wrapping:
    """A compiler's scope, but for the names that are followed."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler

    def __getattr__(self, name: str) -> Any:
        return getattr(self.compiler, name)

    def value(self, name: tree.Name) -> Plan:
        plan, component = self.compiler.value(name), self.compiler.resolve(name)
        if (
            isinstance(name, _Followed)
            and plan.kind == "number"
            and not plan.linear
            and component.section != "dimensions"
        ):
            return _Wrapped(plan.dims, plan.kind, False, lambda values: values, (plan,), plan, name=name.name)
        return plan


def variants_at(component: Component, cells: Domain, scope: Compiler | Solved) -> Iterator[tuple[Variant, Domain]]:
    """Yield each variant of a component with those of `cells` at which it applies."""
    extent = scope.facet(component, "extent", lambda: extent_of(component, scope))
    for mask, variant in extent.pieces:
        if (here := cells.filter(extent.domain.filter(mask).contains(cells.columns))).count:
            yield variant, here


class _Trail:
    def __init__(self, compiler: Compiler) -> None:
        self.compiler, self.axes = compiler, compiler.axes
        self.lowering = Lowering(_Wrapping(compiler))
        self.found: dict[tuple[str, str], tuple[list[Domain], bool]] = {}

    def component(self, component: Component, cells: Domain, factor: bool) -> None:
        for variant, here in variants_at(component, cells, self.compiler):
            node = tree.ungrouped(variant.expression)
            is_row = component.section == "constraints" and isinstance(node, tree.Compare)
            for side in tree.children(node) if is_row else (node,):
                self.expression(side, here, factor)

    def expression(self, node: tree.Node, cells: Domain, factor: bool) -> None:
        try:
            self.follow(self.lowering.number(_marked(node)), cells, factor)
        except (MathError, ModelError, TooLargeError):
            return  # the row itself was compiled, and is still worth showing without these of its inputs

    def follow(self, plan: Plan, cells: Domain, factor: bool) -> None:
        if not cells.count:
            return
        match plan:
            case _Wrapped(name=str(name)) | Unknown(name=str(name)):
                self.name(self.compiler.math.components[name], cells.keep(sorted(plan.dims)).flat(), factor)
            case Combine(operator="multiply", operands=operands, linear=linear):
                for part in (part for part in operands if part.linear):  # beside no variable a factor plays no part
                    value = evaluate(part, cells, self.axes)
                    cells = cells.filter(value.has_terms(cells.shape) | (np.nan_to_num(value.constant) != 0))
                for part in operands:
                    self.follow(part, cells, factor or (linear and not part.linear))
            case Apply(operands=operands) | Combine(operands=operands):
                for part in operands:
                    self.follow(part, cells, factor)
            case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
                mask = numbers(condition, cells, self.axes)
                self.follow(chosen, cells.filter(mask), factor)
                self.follow(otherwise, cells.filter(~mask), factor)
            case Rebind(body=body):
                self.follow(body, rebound(plan, cells, self.axes), factor)
            case Reduce(body=body):
                self.follow(body, summands(plan, cells, self.axes), factor)

    def name(self, component: Component, cells: Domain, factor: bool) -> None:
        dims = [dim for dim in dict.fromkeys((*(component.dims or ()), *self.compiler.labels)) if dim in cells.dims]
        cells = cells.project(dims)
        if component.section == "global_expressions" and self.compiler.domain(component).count:
            self.component(component, cells, factor)
        elif component.is_input:
            given, anyhow = (
                present(replace(table, default=np.nan).at(cells.columns))
                if table is not None and table.domain.count
                else np.zeros((1, 1), bool)
                for table in (self.compiler.inputs.tables.get(component.name), self.compiler.input_table(component))
            )
            for origin, mask in (("given", given), ("derived", anyhow & ~given), ("default", ~anyhow)):
                if (here := cells.filter(mask)).count:
                    parts, was_factor = self.found.get((component.name, origin), ([], True))
                    self.found[component.name, origin] = [*parts, here], factor and was_factor
                    if origin == "derived":
                        self.component(component, here, factor)

    def readings(self) -> list[Reading]:
        """Those that a modeller would change come first: given before derived, zeros and limits before factors."""
        readings = []
        for (name, origin), (parts, factor) in self.found.items():
            cells = Domain.union(parts)
            values = spread(numbers(self.compiler.value(tree.Name(name)), cells, self.axes), cells.shape)
            readings.append(Reading(name, cells, values, origin, factor))
        order = ("given", "derived", "default")
        return sorted(readings, key=lambda item: (order.index(item.origin), item.factor and not item.has_zero))


def inputs_behind(component: Component, cells: Domain, compiler: Compiler) -> list[Reading]:
    """Return what the equations of a constraint, an expression or a derived parameter read at `cells`."""
    trail = _Trail(compiler)
    with deep_stack():
        trail.component(component, cells, factor=False)
    return trail.readings()


def inputs_of_bounds(variable: Component, sides: Sequence[str], cells: Domain, compiler: Compiler) -> list[Reading]:
    """`sides` has `min`, `max` or both."""
    trail = _Trail(compiler)
    with deep_stack():
        for side in sides:
            text = text_at(variable.raw, "bounds", side, default=Text("0"))
            trail.expression(expanded(text, variable, compiler.math), cells, factor=False)
    return trail.readings()
