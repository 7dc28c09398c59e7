"""Evaluates the expressions of `report` entries. To the compiler, a model's results are then just more inputs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import blamed_on, condition, extent_of, value_of
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.solved import RESULT_SECTIONS, SHADOW_PRICE, LazyResults
from calliope_like.errors import ModelError, nearest
from calliope_like.language import tree
from calliope_like.language.builtins import BUILTINS
from calliope_like.language.expansion import expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Equation, Math, Text
from calliope_like.language.printer import printed
from calliope_like.readers.source import Source
from calliope_like.tables import Table, TableSet


class NoDualsError(ModelError):
    """The entry is sound, but these results do not hold the duals that it reads."""


class _LayeredTables(Mapping[str, Table]):
    """Gives each table from the first of several mappings that has it.

    Unlike a `ChainMap`, it asks whether a layer has a name before it fetches it.
    """

    def __init__(self, *layers: Mapping[str, Table]) -> None:
        self.layers = layers

    def __contains__(self, name: object) -> bool:
        return any(name in layer for layer in self.layers)

    def __getitem__(self, name: str) -> Table:
        for layer in self.layers:
            if name in layer:
                return layer[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(name for layer in self.layers for name in layer))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def with_duals(results: TableSet, as_solved: TableSet) -> TableSet:
    """Return `results` with the shadow prices of all constraints, also those that the user did not ask for.

    They can be worked out for as long as `as_solved` has the solution in memory.
    """
    if not isinstance(as_solved.tables, LazyResults) or as_solved.tables.solved.solution.row_duals is None:
        return results
    solved = as_solved.tables.solved
    if not solved.math.report:  # every result is drawn then, so only those that were asked for
        return results
    duals = LazyResults(solved, list(solved.math.section("constraints")), postprocessed=False)
    return TableSet(results.labels, _LayeredTables(results.tables, duals))


def _declare_results_as_inputs(math: Math) -> Math:
    """Return math in which every result and shadow price is a parameter.

    A result that is switched off stays known, as one that has no rows.
    """
    components = {name: item for name, item in math.components.items() if item.is_input or item.section == "dimensions"}
    for name, item in {**math.inactive, **math.components}.items():
        if item.section == "constraints":
            name = SHADOW_PRICE + name
        elif item.section not in RESULT_SECTIONS:
            continue
        parameter = Component(name, "parameters", {}, item.places, dims=item.dims, default=item.default)
        components.setdefault(name, parameter)
    return replace(math, components=components, settings={})


def _all_of(conditions: Iterable[tree.Node | None]) -> tree.Node | None:
    """Join conditions with AND. None stands for a condition that holds everywhere."""
    groups = tuple(tree.Group(node) for node in conditions if node is not None)
    return tree.Logic("AND", groups) if groups else None


def _any_of(conditions: Iterable[tree.Node | None]) -> tree.Node | None:
    """Join conditions with OR. None stands for a condition that holds everywhere."""
    groups = []
    for node in conditions:
        if node is None:
            return None
        groups.append(tree.Group(node))
    return tree.Logic("OR", tuple(groups)) if groups else None


class ReportEvaluator(Compiler):
    """A compiler for which the results of one run are inputs, so that it can evaluate the report's expressions."""

    def __init__(self, source: Source, results: TableSet) -> None:
        for dim, labels in source.inputs.labels.items():
            # Results that were selected from, or saved by another program, may have fewer labels or another order.
            if dim in results.labels and not results.labels[dim].equals(labels):
                results = results.relabelled(dim, labels.append(results.labels[dim].difference(labels)))
        tables = TableSet(
            {**source.inputs.labels, **results.labels}, _LayeredTables(results.tables, source.inputs.tables)
        )
        super().__init__(_declare_results_as_inputs(source.math), tables, source.config["build"])
        self.source = source

    def dual(self, name: tree.Name) -> Plan:
        """Return the plan of `dual(name)`, which reads the stored shadow prices of that constraint."""
        constraints = self.source.math.section("constraints")
        if SHADOW_PRICE + name.name not in self.math.components:
            raise MathError(f"`{name.name}` is not a constraint.{nearest(name.name, constraints)}", name)
        if name.name in constraints and SHADOW_PRICE + name.name not in self.inputs.tables:
            raise NoDualsError(
                f"These results have no shadow prices of `{name.name}`. A model without integer variables keeps them "
                f"if `config.solve.shadow_prices` lists it."
            )
        return self.value(tree.Name(SHADOW_PRICE + name.name))

    def _is_zero_where_absent(self, component: Component) -> bool:
        """Return whether `component` is a result, or an input whose default is 0 or missing."""
        if component.name not in self.source.math.inputs:
            return True
        table = self.inputs.tables.get(component.name)
        default = component.default if table is None or table.default is None else table.default
        return not default or bool(pd.isna(default))

    def _support(self, node: tree.Node) -> tree.Node | None:
        """Return a condition outside which `node` is 0 or missing, or None if it may have a value anywhere.

        With that as its `where`, an expression is never worked out on the full product of its dimensions.
        """
        match node:
            case tree.Name(name):
                component = self.math.components.get(name)
                if component is not None and component.is_input and self._is_zero_where_absent(component):
                    return node
            case tree.Group(operand) | tree.Signed(_, operand) | tree.Binary("/", operand):
                return self._support(operand)
            case tree.Binary("*", left, right):
                return _all_of([self._support(left), self._support(right)])
            case tree.Terms(_, operands):
                return _any_of(self._support(operand) for operand in operands)
            case tree.Slice(operand, by):
                if inner := self._support(operand):
                    return tree.Slice(tree.Group(inner), by)
            case tree.Call():
                return self._support_of_call(node)
        return None

    def _support_of_call(self, call: tree.Call) -> tree.Node | None:
        """Do as `_support`, for a call of a built-in function."""
        match call:
            case tree.Call("dual", (tree.Name(name),)):
                return tree.Name(SHADOW_PRICE + name)
            case tree.Call("if", (when, value)):
                return _all_of([when, self._support(value)])
            case tree.Call("if", arguments):
                # Conditions and values alternate, and a last argument on its own is the value otherwise.
                values = list(arguments[1::2])
                if len(arguments) % 2:
                    values.append(arguments[-1])
                return _any_of(self._support(value) for value in values)
            case tree.Call("sum" | "min" | "max", (operand,), keywords):
                filters = [keyword.value for keyword in keywords if keyword.name == "where"]
                if inner := _all_of([self._support(operand), *filters]):
                    return tree.Call("any", (inner,), tuple(keyword for keyword in keywords if keyword.name == "over"))
            case tree.Call("min" | "max", arguments):
                return _any_of(self._support(argument) for argument in arguments if argument != tree.Number(0.0))
            case tree.Call(name, (operand, *_), keywords) if name in BUILTINS and BUILTINS[name].keeps_zero:
                inner = self._support(operand)
                if inner is None or any(keyword.name == "fill" for keyword in keywords):
                    return None
                return tree.Call(name, (inner,), keywords) if BUILTINS[name].moves_labels else inner
        return None

    def evaluate(self, text: Text, owner: Component, by: Iterable[str] = (), where: Text | None = None) -> Table:
        """Return the values of the expression `text` where `where` holds. Errors point at `owner`.

        Of the dimensions that only `where` has, the result takes on those in `by`.
        """
        with deep_stack(), blamed_on(owner, self, text):
            node = expanded(text, owner, self.math)
            if isinstance(node, tree.Name) and where is None and node.name not in self.math.dimensions:
                return self.input_table(self.resolve(node))
            dims = set(Lowering(self).number(node).dims)
            support = self._support(node)
            conditions = [] if support is None else [printed(support)]
        if where is not None:
            dims |= condition(where, replace(owner, shipped=True), self).dims & set(by)
            conditions.append(where.source)
        # The expression is evaluated like a derived input that has this one equation.
        derived = replace(
            owner,
            name=f"{owner.name}, `{' '.join(text.source.split())}`",
            shipped=True,
            dims=tuple(dim for dim in self.labels if dim in dims),
            where=Text(" AND ".join(f"({part})" for part in conditions) or "True", text.place),
            equations=(Equation(text),),
        )
        return self.facet(derived, "values", lambda: self._compute_table(derived))

    def _compute_table(self, derived: Component) -> Table:
        extent = extent_of(derived, self)
        if not extent.domain.count:
            return Table(extent.domain, np.zeros((0, 1)))
        return Table(extent.domain, value_of(derived, extent, self).constant)
