"""Typesets one component whole: its equations or bounds, its indices and condition, and its sub-expressions."""

from collections.abc import Mapping
from dataclasses import replace

from calliope_like.errors import ModelError, located
from calliope_like.language import tree
from calliope_like.language.expansion import expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import ALWAYS, Component, Equation, Math, Text
from calliope_like.language.piecewise import POINTS
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.calls import typeset_call
from calliope_like.language.typeset.layout import (
    INDENT,
    Chain,
    Fenced,
    Formula,
    Symbol,
    add_prefix,
    make_row,
    make_words,
)
from calliope_like.language.typeset.notation import Notation, choose_iterators
from calliope_like.language.typeset.pieces import (
    Level,
    Piece,
    make_cases,
    make_relation,
    quantify,
)

# A `$name` with several choices is not written out. This word takes its place in the tree.
STAND_IN = "stand_in__{}"
INFINITE_BOUNDS = {"min": tree.Signed("-", tree.Number(float("inf"))), "max": tree.Number(float("inf"))}
INTEGERS = "\N{DOUBLE-STRUCK CAPITAL Z}"
REALS = "\N{DOUBLE-STRUCK CAPITAL R}"


def notation_of(math: Math, dims: Mapping[str, tuple[str, ...]] | None = None) -> Notation:
    """Return the notation for `math`. `dims` has the dimensions of the inputs that declare none."""
    return Notation(math, choose_iterators(math), typeset_call, dims or {})


def _is_always(condition: Text) -> bool:
    return condition.source.strip().lower() == ALWAYS.source.lower()


def _is_unconditional(equations: tuple[Equation, ...]) -> bool:
    """Return whether there is just one equation, which applies everywhere."""
    return len(equations) == 1 and _is_always(equations[0].where)


class _ComponentTypesetter:
    """One component while it is typeset, with the definitions of the sub-expressions that it has used so far."""

    def __init__(self, component: Component, notation: Notation) -> None:
        self.component = component
        self.notation, self.indices = notation.bind_dims(component.dims or ())
        self.options = {name: entries for name, entries in component.options.items() if entries}
        self.replacements = {
            name: entries[0] if _is_unconditional(entries) else Equation(Text(STAND_IN.format(name)))
            for name, entries in self.options.items()
        }
        self.definitions: dict[str, Formula | None] = {}  # None while a definition is being made

    def typeset_lines(self) -> list[Formula]:
        """Return the main lines, then the indices, the condition and the definitions of sub-expressions."""
        component = self.component
        lines = self._typeset_main_lines()
        if self.indices:
            opening = make_words("for any ") if component.section == "checks" else make_row("∀")
            lines.append(add_prefix(opening, layout.join_with_commas(map(self.notation.typeset_range, self.indices))))
        if not _is_always(component.where) and component.section not in ("sets", "checks"):
            condition = self._typeset_condition(component.where).bracket_below(Level.QUANTIFIED)
            lines.append(add_prefix(make_words("where "), condition))
        lines += [add_prefix(make_words("with "), formula) for formula in self.definitions.values() if formula]
        return lines

    def _typeset_main_lines(self) -> list[Formula]:
        """Return what the component says, in the form that suits its section."""
        component = self.component
        symbol = self.notation.typeset_name(component.name).formula
        match component.section:
            case "variables":
                return self._typeset_bounds(symbol)
            case "piecewise_constraints":
                return self._typeset_curve()
            case "sets":
                condition = self._typeset_condition(component.where).bracket_below(Level.QUANTIFIED)
                return [make_relation(symbol, "⟺", condition).formula]
            case "checks":
                return [self._typeset_condition(component.where).formula]
            case "objectives":
                sense = make_words("maximise " if component.maximises else "minimise ")
                return [add_prefix(sense, self._typeset_choices(component.equations).formula)]
            case "constraints":
                return [line for equation in component.equations for line in self._typeset_constraint(equation)]
        return [make_relation(symbol, "=", self._typeset_choices(component.equations).formula).formula]

    def _parse(self, text: Text) -> tree.Node:
        """Return the tree of a text. The sub-expressions that it uses are defined, which replaces `self.notation`."""
        node = expanded(text, self.component, self.notation.math, self.replacements)
        names = {item.name for item in tree.walk(node) if isinstance(item, tree.Name)}
        for name in self.options:
            if STAND_IN.format(name) in names:
                self._define_sub_expression(name)
        return node

    def _define_sub_expression(self, name: str) -> None:
        """Give a sub-expression the indices that its choices have, so that it can stand inside a sum or a roll."""
        if name in self.definitions:
            if self.definitions[name] is None:
                raise ModelError(located(self.component.place, f"{self.component.path}: `${name}` refers to itself."))
            return
        self.definitions[name] = None
        body = self._typeset_choices(self.options[name]).formula
        used_dims = [index.dim for index in layout.find_free_indices(body)]
        own_dims = [dim for dim in self.component.dims or () if dim in used_dims]
        dims = tuple(dict.fromkeys([*own_dims, *used_dims]))
        symbol = Symbol(name, "part", is_open=layout.has_open_symbol(body))
        sub_expressions = {**self.notation.sub_expressions, STAND_IN.format(name): (symbol, dims)}
        self.notation = replace(self.notation, sub_expressions=sub_expressions)
        self.definitions[name] = make_relation(self.notation.add_subscripts(symbol, dims).formula, "=", body).formula

    def _typeset_expression(self, text: Text) -> Piece:
        """Lay a text out as a number, or as a relation if it is the comparison of a constraint."""
        node = self._parse(text)
        bare = tree.ungrouped(node)
        if self.component.section == "constraints" and isinstance(bare, tree.Compare):
            # In a constraint, a bare word on the right is never a label.
            return self.notation.typeset_value(replace(bare, right=tree.Group(bare.right)))
        return self.notation.typeset_number(node)

    def _typeset_condition(self, text: Text) -> Piece:
        """Lay out a condition, with `∃` for each dimension beyond the component's, since one label of it is enough."""
        node = self._parse(text)
        condition = self.notation.typeset_condition(node)
        if self.component.dims is None and self.component.section == "checks":
            return condition
        extra_indices = [index for index in layout.find_free_indices(condition.formula) if index not in self.indices]
        return quantify("∃", extra_indices, condition)

    def _typeset_choices(self, equations: tuple[Equation, ...]) -> Piece:
        """Lay equations out as cases, unless there is only one and it always applies."""
        if _is_unconditional(equations):
            return self._typeset_expression(equations[0].expression)
        return make_cases(
            (self._typeset_expression(equation.expression), self._typeset_condition(equation.where))
            for equation in equations
        )

    def _typeset_constraint(self, equation: Equation) -> list[Formula]:
        """Return one equation of a constraint, indented below its condition if it has one."""
        formula = self._typeset_expression(equation.expression).formula
        if _is_always(equation.where):
            return [formula]
        condition = self._typeset_condition(equation.where).bracket_below(Level.QUANTIFIED)
        return [add_prefix(make_words("if "), condition), add_prefix(make_row(INDENT, INDENT), formula)]

    def _typeset_bound(self, side: str) -> Formula | None:
        """Return a variable's `min` or `max`, or None if it is absent or infinite."""
        text = self.component.bound(side)
        if text is None:
            return None
        node = self._parse(text)
        if node == INFINITE_BOUNDS[side]:
            return None
        return self.notation.typeset_number(node).bracket_below(Level.TERMS)

    def _typeset_bounds(self, variable: Formula) -> list[Formula]:
        """Return `min ≤ variable ≤ max`, and the variable's domain if it is an integer or has no bounds."""
        lower = self._typeset_bound("min")
        upper = self._typeset_bound("max")
        domain = make_row(variable, "∈", INTEGERS if self.component.is_integer else REALS)
        if lower is None and upper is None:
            return [domain]
        items = [variable] if lower is None else [lower, add_prefix("≤", variable)]
        if upper is not None:
            items.append(add_prefix("≤", upper))
        lines: list[Formula] = [Chain(tuple(items))]
        if self.component.is_integer:
            lines.append(domain)
        return lines

    def _typeset_point(self, x_key: str, y_key: str) -> Formula:
        """Return `(x, y)`, of the expressions under two keys of the component."""
        coordinates = [self._typeset_expression(self.component.text(key)).formula for key in (x_key, y_key)]
        return Fenced("(", layout.join_with_commas(coordinates), ")")

    def _typeset_curve(self) -> list[Formula]:
        """Return a piecewise constraint, as a point that lies on the line through the breakpoints."""
        breakpoint_range = self.notation.typeset_range(self.notation.get_iterator(POINTS))
        breakpoints = make_row(self._typeset_point("x_values", "y_values"), ",", INDENT, breakpoint_range)
        point = self._typeset_point("x_expression", "y_expression")
        return [point, make_row(make_words("lies on the line through "), breakpoints)]


def typeset_component(component: Component, notation: Notation) -> Formula | None:
    """Return the formula of a component, broken to fit a page, or None if it is one that has none."""
    if component.section in ("dimensions", "functions") or (component.is_input and not component.is_derived):
        return None
    with deep_stack():
        lines = _ComponentTypesetter(component, notation).typeset_lines()
        return layout.fit_to_width(layout.Lines(tuple(lines)))
