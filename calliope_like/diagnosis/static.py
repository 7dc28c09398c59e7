"""Finds the faults in math that need no data, also in equations that apply nowhere and so are never compiled.

`shapes` follows each expression. This module goes through a component's texts, and checks each as a whole.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations

from calliope_like.compiler.problem import SENSES
from calliope_like.diagnosis.shapes import UNKNOWN, Shape, ShapeReader, joined
from calliope_like.diagnosis.wording import one_line
from calliope_like.errors import ModelError
from calliope_like.language import messages, tree
from calliope_like.language.expansion import expanded, variants
from calliope_like.language.grammar import parse
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import ALWAYS, VALUED_SECTIONS, Component, Equation, Math, Text
from calliope_like.language.messages import Cause
from calliope_like.language.references import conditions_in, expressions_in


@dataclass(frozen=True, slots=True)
class Fault:
    """A fault of a component. If it `needs_data`, it is harmless where a variable or a dimension is absent."""

    component: Component
    message: str
    needs_data: bool = False


class Checker:
    """Checks components, each once.

    `given` has the dimensions of each table of data, if there is any, and `config` the names of the settings.
    """

    def __init__(self, math: Math, given: Mapping[str, Iterable[str]], config: Iterable[str] | None) -> None:
        self.math = math
        self.given = given
        self.config = None if config is None else list(config)
        self.dimensions = {*math.dimensions, *(dim for dims in given.values() for dim in dims)}
        self._faults: dict[str, list[Fault]] = {}
        self._linear: dict[str, bool] = {}
        self._working: list[Component] = []

    def check(self, component: Component) -> list[Fault]:
        """Return the faults of a component."""
        if component.path not in self._faults:
            self._faults[component.path] = []
            self._working.append(component)
            reader = _ComponentReader(self, component)
            with deep_stack():
                self._linear[component.path] = reader.read()
            self._faults[component.path] = list(reader.faults.values())
            self._working.pop()
        return self._faults[component.path]

    def is_linear(self, component: Component) -> bool:
        """Return whether a component is sure to hold variables."""
        if component.section == "global_expressions":
            self.check(component)
        return component.section == "variables" or self._linear.get(component.path, False)

    def circle_through(self, component: Component) -> list[str]:
        """Return the names on the way from `component` back to itself, if it is being checked already."""
        paths = [item.path for item in self._working]
        if component.path not in paths:
            return []
        return [item.name for item in (*self._working[paths.index(component.path) :], component)]


class _ComponentReader(ShapeReader):
    """Reads every text of one component, and collects its faults."""

    def __init__(self, checker: Checker, component: Component) -> None:
        after_solve = component.section in ("postprocessed", "report") or component.checks_solution
        super().__init__(checker.math, checker.dimensions, checker.config, after_solve)
        self.checker = checker
        self.component = component
        self.faults: dict[str, Fault] = {}
        self._text = ALWAYS

    def fault(self, cause: Cause, node: tree.Node | None = None, *, needs_data: bool = False) -> Shape:
        message = messages.fault_message(self.component, cause, self._text, node)
        self.faults[message] = Fault(self.component, message, needs_data)
        return UNKNOWN

    def name(self, node: tree.Name, *, as_truth: bool = False) -> Shape:
        name = node.name
        named = self.math.components.get(name)
        if name in self.dimensions:
            return Shape(frozenset([name]), numeric=named is not None and named.dtype in ("integer", "float"))
        # A user may switch off what a shipped check or chart reads, without having to know of it.
        may_be_off = as_truth or (self.component.shipped and self.component.section in ("checks", "report"))
        if named is None and name in self.math.inactive and may_be_off:
            return UNKNOWN
        if named is None or not self._has_value(named):
            return self.fault(messages.unusable_name(name, self.math, name in self.checker.given), node)
        if named.section == "postprocessed" and not self.after_solve:
            return self.fault(messages.postprocessed_too_early(name), node)
        reads_itself = named.is_recursive and named.path == self.component.path
        if not as_truth and not reads_itself and (named.equations or named.is_derived):
            if names := self.checker.circle_through(named):
                return self.fault(messages.circle(names))
            self.checker.check(named)
        dims = frozenset(self.checker.given.get(name, ()) if named.dims is None else named.dims)
        linear = not (as_truth or self.after_solve) and self.checker.is_linear(named)
        return Shape(dims & self.dimensions, linear, named.dtype == "float")

    def _has_value(self, named: Component) -> bool:
        return named.section in VALUED_SECTIONS or (self.after_solve and named.section == "objectives")

    @contextmanager
    def _reading(self, text: Text) -> Iterator[None]:
        """Blame the faults of the block on `text`, and go on after one that ends it."""
        self._text = text
        try:
            yield
        except ModelError as error:
            self.faults[str(error)] = Fault(self.component, str(error))

    def read(self) -> bool:
        """Note every fault, and return whether the component is sure to hold variables."""
        component = self.component
        for dim in component.dims or ():
            self.dimension(tree.Name(dim, -1))
        for text in (*conditions_in(component), *expressions_in(component)):
            with self._reading(text):
                parse(text, component.path)
        if component.section == "functions":  # its arguments mean something only where it is called
            return False
        for text in conditions_in(component):
            with self._reading(text):
                self.truth(expanded(text, component, self.math))
        for text in self._lone_expressions():
            with self._reading(text):
                self.without_variables(expanded(text, component, self.math))
        self._check_overlaps("equation", component.equations)
        for name, entries in component.options.items():
            self._check_overlaps(f"${name} entry", entries)
        shapes = []
        for equation in component.equations:
            with self._reading(equation.expression):
                for variant in variants(replace(component, equations=(equation,)), self.math):
                    shapes.append(self._equation(variant.expression))
        return bool(shapes) and all(shape.linear for shape in shapes)

    def _lone_expressions(self) -> Iterable[Text]:
        """Return the expressions that are not part of an equation: bounds, and what a check or a chart shows."""
        if self.component.section in ("dimensions", "variables", "checks"):
            return expressions_in(self.component)
        if self.component.section == "report":
            return (*self.component.texts("result"), *self.component.texts("parts"))
        return ()

    def _check_overlaps(self, title: str, entries: tuple[Equation, ...]) -> None:
        """Note each pair of entries that have the same `where`, or of which one has none."""
        for (first, one), (second, other) in combinations(enumerate(entries, 1), 2):
            wheres = {one_line(one.where), one_line(other.where)}
            if len(wheres) == 1 or ALWAYS.source in wheres:
                shared = max(wheres - {ALWAYS.source}, default=None)
                where = f"where `{shared}` holds" if shared else "everywhere"
                self._text = other.expression
                self.fault(messages.overlap(f"{title} {first}", f"{title} {second}", where), needs_data=True)

    def _equation(self, node: tree.Node) -> Shape:
        """Check the whole expression of an equation against its component, and return its shape."""
        section = self.component.section
        dims = self.component.dims or ()
        sides = [node]
        if section == "constraints":
            inner = tree.ungrouped(node)
            if isinstance(inner, tree.Compare):
                sides = [inner.left, inner.right]
            if not isinstance(inner, tree.Compare) or inner.operator not in SENSES:
                self.fault(messages.not_a_comparison(inner))
        elif isinstance(node, tree.Compare) and section in ("objectives", "global_expressions"):
            return self.fault(messages.comparison_outside_constraint())
        read = self.without_variables if self.component.is_input else self.value
        shapes = [read(side) for side in sides]
        if self.dimensions >= set(dims):  # a misspelt `foreach` is reported already
            for side, shape in zip(sides, shapes, strict=True):
                if extra := sorted(shape.dims - set(dims)):
                    self.fault(messages.extra_dimensions(side, extra, dims), needs_data=True)
        return joined(shapes)
