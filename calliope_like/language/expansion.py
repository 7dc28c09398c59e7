"""Writes out `$names` and YAML-defined functions, giving plain trees. Read by the compiler and the checker."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from calliope_like.errors import ModelError, located, nearest
from calliope_like.language import tree
from calliope_like.language.grammar import parse
from calliope_like.language.limits import MAX_NODES, MAX_VARIANTS, excess
from calliope_like.language.math import ALWAYS, Component, Equation, Math, Text
from calliope_like.language.printer import printed


@dataclass(frozen=True, slots=True)
class Variant:
    """One equation with one choice for each of its `$names`. It applies where all of `conditions` hold."""

    number: int  # of the equation, from 1
    choices: Mapping[str, int]  # `$name` to the number of the chosen entry, from 1
    conditions: tuple[Text, ...]
    text: Text
    expression: tree.Node

    def __str__(self) -> str:
        chosen = ", ".join(f"${name} entry {number}" for name, number in self.choices.items())
        return f"equation {self.number}" + (f" ({chosen})" if chosen else "")


def _fault(component: Component, text: Text, cause: str) -> ModelError:
    return ModelError(located(text.place or component.place, f"{component.path}: {cause}"))


def expanded(text: Text, component: Component, math: Math, chosen: Mapping[str, Equation] | None = None) -> tree.Node:
    """Return the tree of `text` with functions, and the `chosen` sub-expressions and slices, written out."""
    parsed = parse(text, component.path)
    if "$" not in text.source and not any(name in text.source for name in math.functions):
        return parsed
    writer = _Writer(text, component, math, chosen or {})
    result = writer.write_out(parsed, {}, ())
    if writer.has_inserted and (cause := excess(result)):
        raise _fault(component, text, f"written out, {cause}.")
    return result


@dataclass
class _Writer:
    """Writes out one text. `bound` has the arguments of the function it is in, and `trail` the names it is inside."""

    text: Text
    component: Component
    math: Math
    chosen: Mapping[str, Equation]
    node_count: int = 0
    has_inserted: bool = False

    def write_out(self, node: tree.Node, bound: Mapping[str, tree.Node], trail: tuple[str, ...]) -> tree.Node:
        self.node_count += 1
        if self.node_count > MAX_NODES:
            raise _fault(self.component, self.text, f"written out, it has more than {MAX_NODES:,} parts.")
        match node:
            case tree.Name(name) if name in bound:
                return bound[name]
            case tree.Keyword(name, value) if isinstance(renamed := bound.get(name), tree.Name):
                return tree.Keyword(renamed.name, self.write_out(value, bound, trail))
            case tree.Placeholder(name):
                return self._placeholder(name, trail)
        written = tree.rebuilt(node, lambda child: self.write_out(child, bound, trail))
        if isinstance(written, tree.Call) and written.name in self.math.functions:
            function = self.math.functions[written.name]
            arguments = _arguments(written, function, self.component, self.text)
            return tree.Group(self._insert(written.name, function.text("expression"), arguments, trail))
        return written

    def _placeholder(self, name: str, trail: tuple[str, ...]) -> tree.Node:
        if name not in self.chosen:
            raise _fault(self.component, self.text, f"`${name}` can be used in the expression of an equation only.")
        inner = self._insert(f"${name}", self.chosen[name].expression, {}, trail)
        # In a slice a bare word may be a label, unless it names an input.
        is_input = isinstance(inner, tree.Name) and inner.name in self.math.inputs
        return inner if name in self.component.slices and not is_input else tree.Group(inner)

    def _insert(self, name: str, body: Text, bound: Mapping[str, tree.Node], trail: tuple[str, ...]) -> tree.Node:
        if name in trail:
            raise _fault(self.component, body, f"`{name}` refers to itself: {' -> '.join((*trail, name))}.")
        self.has_inserted = True
        return self.write_out(parse(body, self.component.path), bound, (*trail, name))


def _arguments(call: tree.Call, function: Component, component: Component, text: Text) -> dict[str, tree.Node]:
    """Return the argument of each parameter of a function written in YAML, in brackets where it needs them."""
    names = function.arguments
    given = dict(zip(names, call.arguments, strict=False)) | {item.name: item.value for item in call.keywords}
    if len(call.arguments) + len(call.keywords) != len(names) or set(given) != set(names):
        raise _fault(component, text, f"`{printed(call)}` must be called as `{call.name}({', '.join(names)})`.")
    for name, meanings in function.choices.items():
        if (word := printed(given[name])) not in meanings:
            raise _fault(component, text, f"`{word}` in `{printed(call)}` must be one of: {', '.join(meanings)}.")
        given[name] = parse(Text(str(meanings[word]), function.place), function.path)
    return {
        name: node if isinstance(node, tree.Leaf | tree.Items | tree.Group) else tree.Group(node)
        for name, node in given.items()
    }


def variants(
    component: Component, math: Math, possible: Callable[[tuple[Text, ...]], bool] = lambda conditions: True
) -> Iterator[Variant]:
    """Yield every variant of a component, leaving out, unparsed, those whose conditions are not `possible`."""
    options = component.options
    tried = 0

    def placeholders(text: Text) -> list[str]:
        if "$" not in text.source:
            return []
        names = [node.name for node in tree.walk(parse(text, component.path)) if isinstance(node, tree.Placeholder)]
        for name in names:
            if name not in options:
                cause = f"`${name}` is neither one of its sub_expressions nor one of its slices."
                raise _fault(component, text, cause + nearest(name, options))
        return names

    def choose(
        entry: Equation, conditions: tuple[Text, ...], choices: dict[str, int], waiting: list[str]
    ) -> Iterator[tuple[dict[str, int], tuple[Text, ...]]]:
        """Take `entry`, and yield every way to choose for the `$names` that are then still `waiting`."""
        nonlocal tried
        tried += 1
        if tried > MAX_VARIANTS:
            raise _fault(component, entry.expression, f"its choices give more than {MAX_VARIANTS:,} variants.")
        if entry.where.source != ALWAYS.source:
            conditions = (*conditions, entry.where)
            if not possible(conditions):
                return
        waiting = [name for name in (*waiting, *placeholders(entry.expression)) if name not in choices]
        if not waiting:
            yield choices, conditions
            return
        for number, option in enumerate(options[waiting[0]], 1):
            yield from choose(option, conditions, {**choices, waiting[0]: number}, waiting[1:])

    for number, equation in enumerate(component.equations, 1):
        for choices, conditions in choose(equation, (), {}, []):
            chosen = {name: options[name][choice - 1] for name, choice in choices.items()}
            expression = expanded(equation.expression, component, math, chosen)
            yield Variant(number, choices, conditions, equation.expression, expression)


def mixes_and_with_or(node: tree.Node) -> bool:
    """Tell whether an AND follows an OR without brackets, which most languages would read another way."""
    return any(
        isinstance(item, tree.Logic) and item.operator == "AND" and isinstance(item.operands[0], tree.Logic)
        for item in tree.walk(node)
    )
