"""Evaluates the expressions of `report` entries. To the compiler, a model's results are then just more inputs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import blamed_on, condition, extent_of, value_of
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.solved import RESULT_SECTIONS, SHADOW_PRICE, LazyResults
from calliope_like.errors import ModelError, nearest
from calliope_like.language import tree
from calliope_like.language.expansion import expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Equation, Math, Text
from calliope_like.language.printer import printed
from calliope_like.readers.source import Source
from calliope_like.tables import Table, TableSet

KEEPING_ZERO = ("abs", "sqrt", "floor", "ceil", "round", "where", "roll", "shift")


class NoDualsError(ModelError):
    """The entry is sound, but these results do not hold the duals that it reads."""


class _Stacked(Mapping[str, Table]):
    """Tables from the first of several mappings that has them. Unlike a `ChainMap`, it asks before it fetches."""

    def __init__(self, *layers: Mapping[str, Table]) -> None:
        self.layers = layers

    def __contains__(self, name: object) -> bool:
        return any(name in layer for layer in self.layers)

    def __getitem__(self, name: str) -> Table:
        return next((layer for layer in self.layers if name in layer), {})[name]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(name for layer in self.layers for name in layer))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def with_duals(results: TableSet, as_solved: TableSet) -> TableSet:
    """Add the shadow prices that nobody asked for. They are to be had as long as the solution is in memory."""
    if not isinstance(as_solved.tables, LazyResults) or as_solved.tables.solved.solution.row_duals is None:
        return results
    solved = as_solved.tables.solved
    if not solved.math.report:  # every result is drawn then, so only those that were asked for
        return results
    duals = LazyResults(solved, list(solved.math.section("constraints")), postprocessed=False)
    return TableSet(results.labels, _Stacked(results.tables, duals))


def _as_inputs(math: Math) -> Math:
    """A result that is switched off stays known, as one that has no rows."""
    components = {name: item for name, item in math.components.items() if item.is_input or item.section == "dimensions"}
    for name, item in {**math.inactive, **math.components}.items():
        if item.section in (*RESULT_SECTIONS, "constraints"):
            name = SHADOW_PRICE + name if item.section == "constraints" else name
            components.setdefault(
                name, Component(name, "parameters", {}, item.places, dims=item.dims, default=item.default)
            )
    return replace(math, components=components, settings={})


def _joined(operator: str, nodes: Iterable[tree.Node | None]) -> tree.Node | None:
    """None stands for a condition that holds everywhere."""
    known = [tree.Group(node) for node in nodes if node is not None] if operator == "AND" else list(nodes)
    if not known or None in known:
        return None
    return tree.Logic(operator, tuple(tree.Group(node) for node in known if node is not None))


class ReportEvaluator(Compiler):
    def __init__(self, source: Source, results: TableSet) -> None:
        for dim, labels in source.inputs.labels.items():
            # Results that were selected from, or saved by another program, may have fewer labels or another order.
            if dim in results.labels and not results.labels[dim].equals(labels):
                results = results.relabelled(dim, labels.append(results.labels[dim].difference(labels)))
        tables = TableSet({**source.inputs.labels, **results.labels}, _Stacked(results.tables, source.inputs.tables))
        super().__init__(_as_inputs(source.math), tables, source.config["build"])
        self.source = source

    def dual(self, name: tree.Name) -> Plan:
        constraints = self.source.math.section("constraints")
        if SHADOW_PRICE + name.name not in self.math.components:
            raise MathError(f"`{name.name}` is not a constraint.{nearest(name.name, constraints)}", name)
        if name.name in constraints and SHADOW_PRICE + name.name not in self.inputs.tables:
            raise NoDualsError(
                f"These results have no shadow prices of `{name.name}`. A model without integer variables keeps them "
                f"if `config.solve.shadow_prices` lists it."
            )
        return self.value(tree.Name(SHADOW_PRICE + name.name))

    def _support(self, node: tree.Node) -> tree.Node | None:
        """Return a condition outside which `node` is 0 or missing, so that it is never worked out on a product."""
        match node:
            case tree.Name(name) if (item := self.math.components.get(name)) and item.is_input:
                table = self.inputs.tables.get(name)
                default = item.default if table is None or table.default is None else table.default
                is_result = name not in self.source.math.inputs
                return node if is_result or not default or default != default else None
            case tree.Group(operand) | tree.Signed(_, operand) | tree.Binary("/", operand):
                return self._support(operand)
            case tree.Binary("*", left, right):
                return _joined("AND", map(self._support, (left, right)))
            case tree.Terms(_, operands):
                return _joined("OR", map(self._support, operands))
            case tree.Slice(operand, by) if inner := self._support(operand):
                return tree.Slice(tree.Group(inner), by)
            case tree.Call("dual", (tree.Name(name),)):
                return tree.Name(SHADOW_PRICE + name)
            case tree.Call("if", (when, value)):
                return _joined("AND", [when, self._support(value)])
            case tree.Call("if", arguments):
                return _joined("OR", map(self._support, (*arguments[1::2], *arguments[len(arguments) // 2 * 2 :])))
            case tree.Call("sum" | "min" | "max", (operand,), keywords):
                inner = _joined(
                    "AND", [self._support(operand), *(key.value for key in keywords if key.name == "where")]
                )
                return inner and tree.Call("any", (inner,), tuple(key for key in keywords if key.name == "over"))
            case tree.Call("min" | "max", arguments):
                return _joined("OR", (self._support(item) for item in arguments if item != tree.Number(0.0)))
            case tree.Call(name, (operand, *_), keywords) if name in KEEPING_ZERO:
                if (inner := self._support(operand)) and all(key.name != "fill" for key in keywords):
                    return tree.Call(name, (inner,), keywords) if name in ("roll", "shift") else inner
        return None

    def table(self, text: Text, owner: Component, by: Iterable[str] = (), where: Text | None = None) -> Table:
        """Return the values of an expression. Of the dimensions that only `where` has, it takes on those in `by`."""
        with deep_stack(), blamed_on(owner, self, text):
            node = expanded(text, owner, self.math)
            if isinstance(node, tree.Name) and where is None and node.name not in self.math.dimensions:
                return self.input_table(self.resolve(node))
            dims = set(Lowering(self).number(node).dims)
            conditions = [printed(support)] if (support := self._support(node)) else []
        if where is not None:
            dims |= condition(where, replace(owner, shipped=True), self).dims & set(by)
            conditions.append(where.source)
        derived = replace(
            owner,
            name=f"{owner.name}, `{' '.join(text.source.split())}`",
            shipped=True,
            dims=tuple(dim for dim in self.labels if dim in dims),
            where=Text(" AND ".join(f"({part})" for part in conditions) or "True", text.place),
            equations=(Equation(text),),
        )
        return self.facet(derived, "values", lambda: self._worked_out(derived))

    def _worked_out(self, derived: Component) -> Table:
        extent = extent_of(derived, self)
        return (
            Table(extent.domain, value_of(derived, extent, self).constant)
            if extent.domain.count
            else Table(extent.domain, np.zeros((0, 1)))
        )
