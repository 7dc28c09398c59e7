"""Finds the faults in math that need no data, also in equations that apply nowhere and so are never compiled.

It follows `compiler.lowering`, but works out only what is certain of each part: dimensions that it has, and whether
it holds variables. So it reports nothing that could be right for some data.
"""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations

from calliope_like.compiler.compiler import VALUED
from calliope_like.compiler.functions import FUNCTIONS
from calliope_like.compiler.problem import SENSES
from calliope_like.diagnosis.wording import one_line
from calliope_like.errors import ModelError, located, nearest
from calliope_like.language import tree
from calliope_like.language.expansion import expanded, variants
from calliope_like.language.grammar import parse, pointer
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import ALWAYS, Component, Math, Text, text_at
from calliope_like.language.printer import printed
from calliope_like.language.references import conditions_in, expressions_in

REDUCTIONS = ("sum", "prod", "min", "max", "any", "all")
OF_NUMBERS = ("prod", "min", "max", "abs", "sqrt", "floor", "ceil", "exp", "log", "round")


@dataclass(frozen=True, slots=True)
class Fault:
    """`gist` is a part of what the compiler says of the same fault, by which the two are told to be one."""

    component: Component
    message: str
    gist: str
    needs_data: bool = False  # harmless where a variable or a dimension is absent, so a clean build overrules it


@dataclass(frozen=True, slots=True)
class Shape:
    dims: frozenset[str] = frozenset()
    linear: bool = False
    numeric: bool = True  # False for text, and where that is not known

    def without(self, dims: Iterable[str]) -> "Shape":
        return replace(self, dims=self.dims - set(dims))


def joined(shapes: Iterable[Shape]) -> Shape:
    shapes = list(shapes)
    dims = frozenset[str]().union(*(shape.dims for shape in shapes))
    return Shape(dims, any(shape.linear for shape in shapes), all(shape.numeric for shape in shapes))


class Checker:
    """`given` has the dimensions of the data, if there is any, and `config` the names of the settings."""

    def __init__(self, math: Math, given: Mapping[str, Iterable[str]], config: Iterable[str] | None) -> None:
        self.math, self.given, self.config = math, given, None if config is None else list(config)
        self.dimensions = {*math.dimensions, *(dim for dims in given.values() for dim in dims)}
        self.faults: dict[str, dict[str, Fault]] = {}
        self._linear: dict[str, bool] = {}
        self._working: list[Component] = []

    def check(self, component: Component) -> list[Fault]:
        if component.path not in self.faults:
            self.faults[component.path] = {}
            self._working.append(component)
            with deep_stack():
                self._linear[component.path] = _Reader(self, component).component()
            self._working.pop()
        return list(self.faults[component.path].values())

    def is_linear(self, component: Component) -> bool:
        if component.section == "global_expressions":
            self.check(component)
        return component.section == "variables" or self._linear.get(component.path, False)

    def circle(self, component: Component) -> str | None:
        paths = [item.path for item in self._working]
        if component.path not in paths:
            return None
        return " -> ".join(item.name for item in (*self._working[paths.index(component.path) :], component))


class _Reader:
    """Reads one component."""

    def __init__(self, checker: Checker, component: Component) -> None:
        self.checker, self.math, self.own = checker, checker.math, component
        self.text = ALWAYS
        self.solved = component.section in ("postprocessed", "report") or component.raw.get("when") == "solved"

    def fault(self, cause: str, node: tree.Node | None = None, gist: str = "", *, needs_data: bool = False) -> Shape:
        message, text = cause if cause[-1] in ".?" else cause + ".", self.text
        if isinstance(node, tree.Name | tree.Call | tree.Keyword):
            texts = (text, *expressions_in(self.own))
            if source := next((item for item in texts if item.source.startswith(node.name, node.start)), None):
                message, text = f"{message}\n{pointer(source.source, node.start)}", source
        message = located(text.place or self.own.place, f"{self.own.path}: {message}")
        self.checker.faults[self.own.path][message] = Fault(self.own, message, gist or cause, needs_data)
        return Shape(numeric=False)

    @contextmanager
    def reading(self, text: Text) -> Iterator[None]:
        self.text = text
        try:
            yield
        except ModelError as error:
            self.checker.faults[self.own.path][str(error)] = Fault(self.own, str(error), str(error))

    def component(self) -> bool:
        """Note every fault, and tell whether the component is sure to hold variables."""
        own = self.own
        for dim in own.dims or ():
            self.dimension(tree.Name(dim, -1))
        for text in (*conditions_in(own), *expressions_in(own)):
            with self.reading(text):
                parse(text, own.path)
        if own.section == "functions":  # its arguments mean something only where it is called
            return False
        for text in conditions_in(own):
            with self.reading(text):
                self.truth(expanded(text, own, self.math))
        for text in self.lone_expressions():
            with self.reading(text):
                self.fixed(expanded(text, own, self.math))
        self.overlaps()
        shapes = []
        for equation in own.equations:
            with self.reading(equation.expression):
                for variant in variants(replace(own, equations=(equation,)), self.math):
                    shapes.append(self.equation(variant.expression))
        return bool(shapes) and all(shape.linear for shape in shapes)

    def lone_expressions(self) -> Iterator[Text]:
        raw = self.own.raw
        if self.own.section in ("variables", "checks"):
            yield from expressions_in(self.own)
        elif self.own.section == "report":
            yield from [text_at(raw, "result")] if "result" in raw else []
            yield from (text_at(raw, "parts", name) for name in raw.get("parts", ()))

    def overlaps(self) -> None:
        own = self.own
        named = {f"${name} entry": entries for name, entries in (*own.sub_expressions.items(), *own.slices.items())}
        for title, entries in {"equation": own.equations, **named}.items():
            for (first, one), (second, other) in combinations(enumerate(entries, 1), 2):
                wheres = {one_line(one.where), one_line(other.where)}
                if len(wheres) == 1 or ALWAYS.source in wheres:
                    self.text, shared = other.expression, max(wheres - {ALWAYS.source}, default=None)
                    place = f"where `{shared}` holds" if shared else "everywhere"
                    cause = f"{title} {first} and {title} {second} both apply {place}. Their `where`s must not overlap"
                    self.fault(cause, gist="must not overlap", needs_data=True)

    def equation(self, node: tree.Node) -> Shape:
        inner, dims = tree.ungrouped(node), self.own.dims or ()
        sides = [node]
        if self.own.section == "constraints":
            if isinstance(inner, tree.Compare):
                sides = [inner.left, inner.right]
            if not isinstance(inner, tree.Compare) or inner.operator not in SENSES:
                self.fault(f"`{printed(inner)}` must be two sides joined by one of <=, >= and ==")
        elif isinstance(node, tree.Compare) and self.own.section in ("objectives", "global_expressions"):
            return self.fault("only a constraint compares two sides; this needs an expression")
        shapes = [self.fixed(side) if self.own.is_input else self.value(side) for side in sides]
        for side, shape in zip(sides, shapes, strict=True):
            # A misspelt `foreach` is reported already.
            if (extra := sorted(shape.dims - set(dims))) and self.checker.dimensions >= set(dims):
                self.fault(
                    f"`{printed(side)}` has the dimension{'s' * (len(extra) > 1)} {', '.join(extra)}, but the "
                    f"component is over [{', '.join(dims)}]. Sum over what is left, slice it, or add it to `foreach`",
                    gist=f"`{printed(side)}` has the dimension",
                    needs_data=True,
                )
        return joined(shapes)

    def dimension(self, node: tree.Node) -> str | None:
        name = printed(node := tree.ungrouped(node))
        if name in self.checker.dimensions:
            return name
        self.fault(
            f"`{name}` is not a dimension.{nearest(name, self.checker.dimensions)}", node, f"`{name}` is not a dim"
        )
        return None

    def dimensions(self, node: tree.Node) -> list[str | None]:
        node = tree.ungrouped(node)
        return [self.dimension(item) for item in (node.items if isinstance(node, tree.Items) else (node,))]

    def name(self, node: tree.Name, *, as_truth: bool = False) -> Shape:
        name, checker = node.name, self.checker
        component = self.math.components.get(name)
        if name in checker.dimensions:
            return Shape(frozenset([name]), numeric=component is not None and component.dtype in ("integer", "float"))
        if component is None:
            if (off := self.math.inactive.get(name)) is not None:
                excused = as_truth or (self.own.shipped and self.own.section in ("checks", "report"))
                return Shape(numeric=False) if excused else self.fault(f"`{name}` is switched off at {off.place}", node)
            if name in checker.given:
                return self.fault(f"`{name}` is in the data, but not declared under `parameters` or `lookups`", node)
            return self.fault(f"`{name}` is not declared.{nearest(name, self.math.section(*VALUED))}", node)
        if component.section not in VALUED and not (self.solved and component.section == "objectives"):
            return self.fault(f"`{name}` is one of the {component.section}, which have no value here", node)
        if component.section == "postprocessed" and not self.solved:
            return self.fault(f"`{name}` is postprocessed, so it is known only after the solve", node)
        if not as_truth and (component.equations or component.is_derived):
            if trail := checker.circle(component):
                return self.fault(f"components refer to each other in a circle: {trail}", None, "in a circle")
            checker.check(component)
        dims = frozenset(checker.given.get(name, ()) if component.dims is None else component.dims)
        linear = not (as_truth or self.solved) and checker.is_linear(component)
        return Shape(dims & checker.dimensions, linear, component.dtype == "float")

    def fixed(self, node: tree.Node) -> Shape:
        return self.refuse_variables(self.value(node), node)

    def refuse_variables(self, shape: Shape, node: tree.Node) -> Shape:
        if shape.linear:
            cause = f"`{printed(node)}` holds variables, where only numbers known before the solve can go"
            self.fault(cause, node, needs_data=True)
        return replace(shape, linear=False)

    def truth(self, node: tree.Node) -> Shape:
        return self.refuse_variables(self.value(node, as_truth=True), node)

    def value(self, node: tree.Node, *, as_truth: bool = False) -> Shape:
        match node:
            case tree.Name():
                return self.name(node, as_truth=as_truth)
            case tree.Config(key):
                if (known := self.checker.config) is not None and key not in known:
                    self.fault(
                        f"`config.build` has no setting `{key}`.{nearest(key, known)}", gist=f"no setting `{key}`"
                    )
                return Shape(numeric=False)
            case tree.Quoted():
                return Shape(numeric=False)
            case tree.Group(operand):
                return self.value(operand, as_truth=as_truth)
            case tree.Binary("*", left, right):
                factors = self.value(left), self.value(right)
                if all(factor.linear for factor in factors):
                    cause = f"in `{printed(node)}`, variables are multiplied together, which is not linear"
                    self.fault(cause, gist="multiplied together", needs_data=True)
                return joined(factors)
            case tree.Binary(operator, left, right):
                plain = operator == "/" or not isinstance(right, tree.Number) or right.value == 1
                return joined([self.value(left) if plain else self.fixed(left), self.fixed(right)])
            case tree.Compare(operator, left, right):
                first = self.fixed(left)
                is_literal = self.math.array_rules and operator == "=="
                if isinstance(right, tree.Name) and (is_literal or not first.numeric):
                    return Shape(first.dims)
                return Shape(first.dims | self.fixed(right).dims)
            case tree.Member(_, dimension):
                return Shape(frozenset(filter(None, [self.dimension(dimension)])))
            case tree.Not() | tree.Logic():
                return Shape(joined(map(self.truth, tree.children(node))).dims)
            case tree.Slice():
                return self.sliced(node, self.value(node.operand, as_truth=as_truth))
            case tree.Call():
                return self.call(node, as_truth)
            case tree.Items():
                return self.fault(f"`{printed(node)}` cannot stand here")
        return joined(map(self.value, tree.children(node)))

    def sliced(self, node: tree.Slice, body: Shape) -> Shape:
        gone, new = set[str](), set[str]()
        operand = self.math.components.get(printed(node.operand))
        for keyword in node.by:
            slicer = keyword.value
            if (dim := self.dimension(tree.Name(keyword.name, keyword.start))) is None:
                return replace(body, dims=frozenset())
            if operand and operand.dims is not None and dim not in (*body.dims, *operand.dims):
                if operand.section != "dimensions":
                    self.fault(
                        f"`{operand.name}` is over [{', '.join(operand.dims)}], not `{dim}`", keyword, needs_data=True
                    )
            elif not isinstance(slicer, tree.Items):
                gone.add(dim)
                shares = printed(slicer) in self.math.dimensions and self.math.root(printed(slicer)) == self.math.root(
                    dim
                )
                if shares or not isinstance(slicer, tree.Name):  # any other word may be a label
                    found = self.fixed(slicer).dims
                    new |= found if dim in body.dims else set()
        return replace(body, dims=body.dims - gone | new)

    def call(self, node: tree.Call, as_truth: bool) -> Shape:
        name, arguments, keywords = node.name, node.arguments, {item.name: item.value for item in node.keywords}
        if name not in FUNCTIONS:
            return self.fault(
                f"there is no function `{name}`.{nearest(name, [*FUNCTIONS, *self.math.functions])}", node
            )
        try:
            inspect.signature(FUNCTIONS[name]).bind(None, *arguments, **keywords)
        except TypeError as error:
            return self.fault(f"in `{name}(...)`, the arguments do not fit: {error}", node)
        read = self.truth if name in ("any", "all") else self.fixed if name in OF_NUMBERS else self.value

        def passed(operand: tree.Node) -> Shape:
            return self.value(operand, as_truth=as_truth)

        def dims(*nodes: tree.Node) -> Shape:
            return Shape(frozenset(filter(None, map(self.dimension, nodes))))

        keyed = [tree.Name(item.name, item.start) for item in node.keywords if item.name != "fill"]
        match name:
            case _ if name in REDUCTIONS and "over" in keywords:
                where = self.truth(keywords["where"]).dims if "where" in keywords else frozenset()
                shape, over = joined([read(arguments[0]), Shape(where)]), self.dimensions(keywords["over"])
                return shape.without(shape.dims if None in over else filter(None, over))
            case "if":
                last = len(arguments) - 1
                parts = [(self.truth if n % 2 == 0 and n < last else passed)(item) for n, item in enumerate(arguments)]
                return replace(joined(parts), numeric=False)
            case "where":
                return joined([passed(arguments[0]), self.fixed(arguments[1])])
            case "roll" | "shift":
                dims(*keyed)
                for value in keywords.values():
                    passed(value) if value is keywords.get("fill") else self.fixed(value)
                return passed(arguments[0])
            case "get_val_at_index":
                dims(*keyed)
                return Shape(numeric=False)
            case "position":
                return dims(arguments[0])
            case "select_from_lookup_arrays":
                body = passed(arguments[0])
                lookups = {dim: self.fixed(value).dims for dim, value in keywords.items()}
                new = [dim for key, found in lookups.items() if key in body.dims for dim in found]
                return replace(body, dims=body.dims - dims(*keyed).dims | set(new))
            case "map_dim":
                return Shape(dims(arguments[0]).dims | self.fixed(arguments[1]).dims)
            case "group_sum":  # what it sums over may be known only from the data
                body, groups = read(arguments[0]), self.fixed(arguments[1])
                return joined([body.without(groups.dims or body.dims), dims(arguments[2])])
            case "group_datetime":
                return joined([read(arguments[0]).without(dims(arguments[1]).dims), dims(arguments[2])])
            case "sum_next_n":
                dims(arguments[1])
                return joined([read(arguments[0]), self.fixed(arguments[2])])
            case "dual":
                return self.dual(arguments[0])
        return joined(map(read, arguments))

    def dual(self, node: tree.Node) -> Shape:
        name, known = printed(node), self.math.section("constraints", "variables")
        if not self.solved:
            return self.fault("duals are known only after the solve, so they belong under `postprocessed`", node)
        if name not in known and name not in self.math.inactive:
            return self.fault(f"`{name}` is neither a constraint nor a variable.{nearest(name, known)}", node)
        return Shape(frozenset((known.get(name) or self.math.inactive[name]).dims or ()))
