"""Typesets one component whole: its equations or bounds, its indices and condition, and its sub-expressions."""

from collections.abc import Mapping
from dataclasses import replace

from calliope_like.errors import ModelError, located
from calliope_like.language import tree
from calliope_like.language.expansion import expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import ALWAYS, Component, Equation, Math, Text, text_at
from calliope_like.language.piecewise import POINTS
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.calls import call
from calliope_like.language.typeset.layout import INDENT, Chain, Fenced, Formula, Symbol, prefixed, row, words
from calliope_like.language.typeset.notation import Level, Notation, Piece, cases, iterators, quantified, related

# A `$name` with several choices is not written out. This word takes its place in the tree.
STAND_IN = "stand_in__{}"
INFINITE = {"min": tree.Signed("-", tree.Number(float("inf"))), "max": tree.Number(float("inf"))}


def notation_of(math: Math, dims: Mapping[str, tuple[str, ...]] | None = None) -> Notation:
    return Notation(math, iterators(math), call, dims or {})


def _is_always(text: Text) -> bool:
    return text.source.strip().lower() == ALWAYS.source.lower()


class _Statement:
    def __init__(self, component: Component, notation: Notation) -> None:
        self.component = component
        self.notation, self.indices = notation.binding(component.dims or ())
        self.options = {
            name: group for name, group in {**component.sub_expressions, **component.slices}.items() if group
        }
        self.chosen = {
            name: group[0] if len(group) == 1 and _is_always(group[0].where) else Equation(Text(STAND_IN.format(name)))
            for name, group in self.options.items()
        }
        self.definitions: dict[str, Formula | None] = {}

    def parsed(self, text: Text) -> tree.Node:
        node = expanded(text, self.component, self.notation.math, self.chosen)
        used = {item.name for item in tree.walk(node) if isinstance(item, tree.Name)}
        for name in self.options:
            if STAND_IN.format(name) in used:
                self.define(name)
        return node

    def define(self, name: str) -> None:
        """Give a sub-expression the indices that its choices have, so that it can stand inside a sum or a roll."""
        if name in self.definitions:
            if self.definitions[name] is None:
                raise ModelError(located(self.component.place, f"{self.component.path}: `${name}` refers to itself."))
            return
        self.definitions[name] = None
        body = self.choices(self.options[name]).formula
        used = [index.dim for index in layout.free_indices(body)]
        dims = tuple(dict.fromkeys([*(dim for dim in self.component.dims or () if dim in used), *used]))
        symbol = Symbol(name, "part", is_open=any(item.is_open for item in layout.symbols(body)))
        self.notation = replace(self.notation, parts={**self.notation.parts, STAND_IN.format(name): (symbol, dims)})
        self.definitions[name] = related(self.notation.subscripted(symbol, dims).formula, "=", body).formula

    def value(self, text: Text) -> Piece:
        node = self.parsed(text)
        is_row = self.component.section == "constraints" and isinstance(bare := tree.ungrouped(node), tree.Compare)
        if is_row and isinstance(bare, tree.Compare):
            # In a constraint, a bare word on the right is never a label.
            return self.notation.value(replace(bare, right=tree.Group(bare.right)))
        return self.notation.amount(node)

    def condition(self, text: Text) -> Piece:
        """It needs to hold for some label of each dimension beyond those of the component."""
        node = self.parsed(text)
        piece = self.notation.truth(node)
        if self.component.dims is None and self.component.section == "checks":
            return piece
        return quantified("∃", [item for item in layout.free_indices(piece.formula) if item not in self.indices], piece)

    def choices(self, equations: tuple[Equation, ...]) -> Piece:
        if len(equations) == 1 and _is_always(equations[0].where):
            return self.value(equations[0].expression)
        return cases((self.value(item.expression), self.condition(item.where)) for item in equations)

    def branch(self, equation: Equation) -> list[Formula]:
        formula = self.value(equation.expression).formula
        if _is_always(equation.where):
            return [formula]
        return [
            prefixed(words("if "), self.condition(equation.where).at(Level.QUANTIFIED)),
            prefixed(row(INDENT, INDENT), formula),
        ]

    def bounds(self, own: Formula) -> list[Formula]:
        raw, items = self.component.raw, [own]
        for side, infinite in INFINITE.items():
            text = text_at(raw, "bounds", side)
            if text is not ALWAYS and (node := self.parsed(text)) != infinite:
                bound = self.notation.amount(node).at(Level.TERMS)
                items = [bound, prefixed("≤", own)] if side == "min" else [*items, prefixed("≤", bound)]
        is_integer = raw.get("domain") == "integer"
        domain = row(own, "∈", "\N{DOUBLE-STRUCK CAPITAL Z}" if is_integer else "\N{DOUBLE-STRUCK CAPITAL R}")
        return [domain] if len(items) == 1 else [Chain(tuple(items)), *([domain] if is_integer else [])]

    def polyline(self) -> list[Formula]:
        def pair(*keys: str) -> Formula:
            return Fenced("(", layout.listed(self.value(text_at(self.component.raw, key)).formula for key in keys), ")")

        points = row(pair("x_values", "y_values"), ",", INDENT, self.notation.over(self.notation.letter(POINTS)))
        return [pair("x_expression", "y_expression"), row(words("lies on the line through "), points)]

    def main(self) -> list[Formula]:
        component = self.component
        own = self.notation.name(component.name).formula
        match component.section:
            case "variables":
                return self.bounds(own)
            case "piecewise_constraints":
                return self.polyline()
            case "sets":
                return [related(own, "⟺", self.condition(component.where).at(Level.QUANTIFIED)).formula]
            case "checks":
                return [self.condition(component.where).formula]
            case "objectives":
                sense = words("maximise " if str(component.raw["sense"]).startswith("max") else "minimise ")
                return [prefixed(sense, self.choices(component.equations).formula)]
            case "constraints":
                return [line for equation in component.equations for line in self.branch(equation)]
        return [related(own, "=", self.choices(component.equations).formula).formula]

    def lines(self) -> list[Formula]:
        lines, component = self.main(), self.component
        if self.indices:
            opening = words("for any ") if component.section == "checks" else row("∀")
            lines.append(prefixed(opening, layout.listed(map(self.notation.over, self.indices))))
        if not _is_always(component.where) and component.section not in ("sets", "checks"):
            lines.append(prefixed(words("where "), self.condition(component.where).at(Level.QUANTIFIED)))
        return lines + [prefixed(words("with "), formula) for formula in self.definitions.values() if formula]


def statement(component: Component, notation: Notation) -> Formula | None:
    """Return the formula of a component, broken to fit a page, or None if it is one that has none."""
    if component.section in ("dimensions", "functions") or (component.is_input and not component.is_derived):
        return None
    with deep_stack():
        return layout.fitted(layout.Lines(tuple(_Statement(component, notation).lines())))
