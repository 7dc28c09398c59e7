"""Translates the statements of a model into the sections of a math file. `translate` is the way in."""

from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import Faults, Key, Place
from calliope_like.language import tree
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Math
from calliope_like.language.printer import printed
from calliope_like.language.tree import Node
from calliope_like.mathprog import build, checks
from calliope_like.mathprog.context import Context, Iteration, UntranslatableError
from calliope_like.mathprog.dimensions import Dimension, Dimensions, Names, name_in_math
from calliope_like.mathprog.expressions import Translator
from calliope_like.mathprog.syntax import (
    Constant,
    Declaration,
    Enumeration,
    Expression,
    ModelFile,
    Operation,
    Reference,
    free_dummies,
    walk,
)
from calliope_like.mathprog.universes import Universes

SECTIONS = ("dimensions", "sets", "parameters", "lookups", "variables", "objectives", "constraints", "checks")
SETTINGS = {"standalone": True, "exact_division": True}


@dataclass
class Translation:
    """A model as a math file, whose keys know their lines, and what its data has to be like."""

    content: dict[str, Any]
    computed: dict[str, Place] = field(default_factory=dict)  # the sets and parameters that take no data
    unread: set[str] = field(default_factory=set)  # the sets and parameters that nothing in the problem reads
    needed_sets: dict[str, Place] = field(default_factory=dict)  # those that the data has to state, even if empty
    without_default: dict[str, str] = field(default_factory=dict)  # why a default was left out, with its place


def translate(model: ModelFile, known: Math | None = None) -> Translation:
    """Return the math that says what a model file says. Raise all that cannot be translated together.

    `known` is the math of the formulation that the model belongs to, if any. It only settles names.
    """
    with deep_stack():
        return _ModelTranslator(model, known).run()


def _referred_to_by(declaration: Declaration) -> set[Declaration]:
    parts = (part for expression in declaration.expressions() for part in walk(expression))
    return {part.target for part in parts if isinstance(part, Reference)}


def _needed(references: dict[Declaration, set[Declaration]]) -> set[Declaration]:
    """Return the constraints, objectives and checks, and all that they refer to, directly or not."""
    declarations = list(references)
    needed = {item for item in declarations if item.kind in ("constraint", "objective", "check")}
    for declaration in reversed(declarations):  # each refers only to those before it
        if declaration in needed:
            needed |= references[declaration]
    return needed


def _reads_itself(declaration: Declaration, expression: Expression) -> bool:
    return any(isinstance(part, Reference) and part.target is declaration for part in walk(expression))


def _plain(value: float) -> float:
    """Return a whole number as an `int`, so that it is written without a decimal point."""
    return int(value) if value.is_integer() and value < 1e15 else value


def _literal(node: Node) -> float | str | None:
    """Return the number or the text that `node` is, or None if it has to be worked out."""
    match node:
        case tree.Number(value):
            return _plain(value)
        case tree.Signed("-", tree.Number() as operand):
            return -_plain(operand.value)
        case tree.Quoted(text):
            return text
    return None


class _ModelTranslator:
    def __init__(self, model: ModelFile, known: Math | None) -> None:
        self.model = model
        self.known = known
        references = {declaration: _referred_to_by(declaration) for declaration in model.declarations}
        self.needed = _needed(references)
        self.mentioned: set[Declaration] = set().union(*references.values())
        for declaration in model.declarations:
            declaration.name = name_in_math(declaration.name)
        self.names = Names([*(item.name for item in model.declarations), *model.later_names])
        subsets = known.section("sets") if known else {}
        self.universes = Universes(model.declarations, known.dimensions if known else (), subsets)
        self.dimensions = Dimensions(self.names, known)
        self.translator = Translator(self.universes, self.dimensions)
        self.result = Translation({"settings": dict(SETTINGS)} | {section: {} for section in SECTIONS})
        self.checks = checks.Checks(self.translator, self.names)
        self.faults = Faults()

    def run(self) -> Translation:
        for declaration in self.model.declarations:
            self._add_or_refuse(declaration)
        self.faults.raise_any()
        content = self.result.content
        if not content["objectives"]:
            entry = {
                "description": "Any feasible point will do.",
                "sense": "minimise",
                "equations": [{"expression": 0}],
            }
            self._put("objectives", self.names.take("no_objective"), 1, entry)
        for name, keyword in self.model.later_names.items():
            if not any(name in content[section] for section in SECTIONS):
                self._put("sets" if keyword == "set" else "parameters", name, 1, {"active": False})
        self._add_dimensions()
        self.checks.add_lookups(self.translator.lookups)
        for name, (line, entry) in self.checks.entries.items():
            self._put("checks", name, line, entry)
        self.result.content = {section: entries for section, entries in content.items() if entries}
        return self.result

    def _add_or_refuse(self, declaration: Declaration) -> None:
        """Translate a statement. One that cannot be is a fault if the problem needs it, and else is switched off."""
        add = {"set": self._add_set, "param": self._add_parameter, "var": self._add_variable}
        add |= {"constraint": self._add_constraint, "objective": self._add_objective, "check": self._add_check}
        is_needed = declaration in self.needed
        try:
            add[declaration.kind](declaration, Context(declaration if is_needed else None))
        except (UntranslatableError, RecursionError) as error:
            if is_needed:
                self.faults.add(self._explain(declaration, error))
            elif declaration.kind in ("set", "param"):
                self._put_declared(
                    "sets" if declaration.kind == "set" else "parameters", declaration, {"active": False}
                )
            self.translator.dims_of.setdefault(declaration.name, self._fallback_dims(declaration))
        if not is_needed:
            self.result.unread.add(declaration.name)
        if declaration.kind in ("set", "param") and declaration.body is not None:
            self.result.computed[declaration.name] = self._place(declaration.line)

    def _fallback_dims(self, declaration: Declaration) -> tuple[str, ...]:
        """Return dimensions for a statement that was refused, so that those after it can still be looked at."""
        universes = [*map(self.universes.of_dummy, declaration.domain.dummies), *self.universes.of_members(declaration)]
        return tuple(self.dimensions.of(universe).name for universe in universes)

    def _explain(self, declaration: Declaration, error: Exception) -> str:
        if isinstance(error, UntranslatableError):
            return f"{self._place(error.line or declaration.line)}: {declaration.name}: {error.cause}."
        return f"{self._place(declaration.line)}: {declaration.name}: it is nested too deeply."

    def _place(self, line: int) -> Place:
        return Place(self.model.file, line)

    def _put(self, section: str, name: str, line: int, entry: dict[str, Any]) -> None:
        """Add a component, with every key placed at `line` and every tree printed."""
        place = self._place(line)

        def placed(item: Any) -> Any:
            if isinstance(item, dict):
                return {Key.at(key, place): placed(value) for key, value in item.items() if value is not None}
            if isinstance(item, list | tuple):
                return [placed(part) for part in item]
            if isinstance(item, tree.Node):
                is_number = isinstance(_literal(item), int | float)
                return _literal(item) if is_number else printed(item)
            return item

        self.result.content[section][Key.at(name, place)] = placed(entry)

    def _put_declared(self, section: str, declaration: Declaration, entry: dict[str, Any]) -> None:
        self._put(section, declaration.name, declaration.line, {"description": declaration.description or None} | entry)

    def _domain(self, declaration: Declaration, context: Context) -> tuple[Iteration, list[str]]:
        """Return a statement's indexing, and the dimensions that its formulation would give it."""
        universes = [*map(self.universes.of_dummy, declaration.domain.dummies), *self.universes.of_members(declaration)]
        preferred = [] if declaration.kind == "check" else self.dimensions.known_dims(declaration.name, universes)
        domain = self.translator.iterate(declaration.domain, context, preferred)
        if declaration.kind in ("param", "var"):
            self.translator.dims_of[declaration.name] = domain.dims
            self.dimensions.note_declared(domain.dims)
        return domain, preferred

    def _add_set(self, declaration: Declaration, context: Context) -> None:
        translator = self.translator
        is_needed = declaration in self.needed
        has_own_data = declaration.body is None and declaration.default is None
        if has_own_data and self._is_stray_mapping(declaration):
            self._put_declared("sets", declaration, {"active": False})
            return
        if is_needed and has_own_data and not declaration.domain.entries:
            self.result.needed_sets[declaration.name] = self._place(declaration.line)
        if translator.is_dimension(declaration):
            translator.dims_of[declaration.name] = (declaration.name,)
            if declaration.body is not None:
                holds = translator.member(
                    [tree.Name(declaration.name)], declaration.body, context.using([declaration.name])
                )
                self.checks.add_stray_labels(declaration, holds)
            return
        domain, preferred = self._domain(declaration, context)
        own: list[str] = []
        for universe in self.universes.of_members(declaration):
            own.append(self.dimensions.choose(universe, (*domain.dims, *own), preferred, ""))
        dims = translator.dims_of[declaration.name] = (*domain.dims, *own)
        self.dimensions.note_declared(dims)
        inside = domain.inside.using(own)
        values = list(map(tree.Name, own))
        entry: dict[str, Any] = {"dims": dims}
        if declaration.body is not None:
            entry["where"] = build.all_of([domain.condition, translator.member(values, declaration.body, inside)])
        elif members := self._default_members(declaration, values, inside):
            entry |= {"where": members, "fallback": True}
        self._put_declared("sets", declaration, entry)
        if is_needed:
            within = [translator.member(values, superset, inside) for _, superset in declaration.restrictions]
            self.checks.add_members(declaration, dims, build.all_of([domain.condition, *within]))

    def _is_stray_mapping(self, declaration: Declaration) -> bool:
        """Return whether a set is a subset of something, and neither its declaration nor any use says of what."""
        is_subset = declaration.width > 1 or (self.known is not None and declaration.name in self.known.section("sets"))
        return is_subset and not declaration.restrictions and declaration not in self.mentioned

    def _default_members(self, declaration: Declaration, values: list[tree.Name], inside: Context) -> Node | None:
        default = declaration.default
        if default is None or (isinstance(default, Enumeration) and not default.members):
            return None
        if declaration.domain.entries:
            raise UntranslatableError("the default of an indexed set cannot be translated, unless it is `{}`")
        try:
            return self.translator.member(values, default, inside)
        except UntranslatableError as error:
            self.result.without_default[declaration.name] = self._explain(declaration, error)
            return None

    def _add_parameter(self, declaration: Declaration, context: Context) -> None:
        domain, _ = self._domain(declaration, context)
        is_text = "symbolic" in declaration.flags
        if is_text:
            self.translator.symbolic.add(declaration.name)
        entry: dict[str, Any] = {"dims": domain.dims or None}
        formula = declaration.body or declaration.default
        value = None if formula is None else self._formula(declaration, formula, domain.inside)
        if value is None:
            if declaration in self.needed:
                entry["required"] = _condition(domain.condition) or True
        elif declaration.body is None and _literal(value) is not None:
            entry["default"] = _literal(value)
        else:
            entry |= {"where": _condition(domain.condition), "equations": [{"expression": value}]}
            entry["recursive"] = True if formula and _reads_itself(declaration, formula) else None
        self._put_declared("lookups" if is_text else "parameters", declaration, entry)
        if declaration in self.needed:
            self.checks.add_values(declaration, domain)

    def _formula(self, declaration: Declaration, formula: Expression, inside: Context) -> Node | None:
        """Return a parameter's formula. A default that cannot be translated matters only if the data lacks a value."""
        try:
            return self.translator.value(formula, inside)
        except UntranslatableError as error:
            if declaration.body is not None:
                raise
            self.result.without_default[declaration.name] = self._explain(declaration, error)
            return None

    def _add_variable(self, declaration: Declaration, context: Context) -> None:
        domain, _ = self._domain(declaration, context)
        if declaration not in self.needed:
            return
        limits: dict[str, list[Node]] = {"min": [], "max": []}
        for operator, expression in declaration.restrictions:
            for side in {">=": ("min",), "<=": ("max",), "==": ("min", "max")}[operator]:
                limits[side].append(self.translator.value(expression, domain.inside))
        if "binary" in declaration.flags:
            limits["min"].append(build.ZERO)
            limits["max"].append(build.ONE)
        bounds = {side: _tightest(side, list(dict.fromkeys(nodes))) for side, nodes in limits.items() if nodes}
        entry = {
            "foreach": domain.dims or None,
            "where": _condition(domain.condition),
            "only_where_used": True,
            "domain": "integer" if declaration.flags & {"integer", "binary"} else None,
            "bounds": bounds or None,
            "default": 0,
        }
        self._put_declared("variables", declaration, entry)

    def _add_constraint(self, declaration: Declaration, context: Context) -> None:
        """Add a constraint. A double inequality becomes two, whose names end in `_lower` and `_upper`."""
        domain, _ = self._domain(declaration, context)
        comparison = declaration.body
        assert isinstance(comparison, Operation)
        sides = [self.translator.value(side, domain.inside) for side in comparison.operands]
        rows = {declaration.name: build.compare(comparison.operator, sides[0], sides[1])}
        if len(sides) == 3:
            lower, middle, upper = sides if comparison.operator == "<=" else sides[::-1]
            rows = {
                self.names.take(f"{declaration.name}_lower"): build.compare(">=", middle, lower),
                self.names.take(f"{declaration.name}_upper"): build.compare("<=", middle, upper),
            }
        for name, row in rows.items():
            entry: dict[str, Any] = {"description": declaration.description or None, "foreach": domain.dims or None}
            entry |= {"where": _condition(domain.condition), "equations": [{"expression": row}]}
            self._put("constraints", name, declaration.line, entry)

    def _add_objective(self, declaration: Declaration, context: Context) -> None:
        if declaration.domain.entries:
            raise UntranslatableError("an objective with indices cannot be translated")
        assert declaration.body is not None
        entry: dict[str, Any] = {"sense": "maximise" if "maximize" in declaration.flags else "minimise"}
        entry["equations"] = [{"expression": self.translator.value(declaration.body, context)}]
        self._put_declared("objectives", declaration, entry)

    def _add_check(self, declaration: Declaration, context: Context) -> None:
        domain, _ = self._domain(declaration, context)
        assert declaration.body is not None
        self.checks.add_statement(declaration, domain, self.translator.condition(declaration.body, domain.inside))

    def _add_dimensions(self) -> None:
        """Declare each dimension, and the further ones that share its labels."""
        entries: dict[str, dict[str, Any]] = {}
        # Translating a range can bring in another dimension.
        while waiting := [item for item in self.dimensions.by_universe.values() if item.name not in entries]:
            entries |= {dimension.name: self._dimension_entry(dimension) for dimension in waiting}
        self.faults.raise_any()
        for dimension in self.dimensions.by_universe.values():
            sets = dimension.universe.sets
            line = sets[0].line if sets else 1
            self._put("dimensions", dimension.name, line, entries[dimension.name])
            for alias in dimension.aliases.values():
                self._put("dimensions", alias, line, {"labels_of": dimension.name})

    def _dimension_entry(self, dimension: Dimension) -> dict[str, Any]:
        universe = dimension.universe
        known = self.known.dimensions.get(dimension.name) if self.known else None
        is_ordered = universe.is_numeric or (known is not None and known.is_ordered)
        fixed = [_literal(self._apart(source)[0]) for source in universe.sources if isinstance(source, Constant)]
        computed = [self._computed_labels(source) for source in universe.sources if not isinstance(source, Constant)]
        distinct = {str(entry): entry for entry in computed if entry}
        return {
            "description": (dimension.whole_set and dimension.whole_set.description) or None,
            "dtype": "auto",
            "ordered": True if is_ordered else None,
            "labels": list(dict.fromkeys(fixed)) or None,
            "computed_labels": list(distinct.values()) or None,
        }

    def _apart(self, *expressions: Expression) -> list[Node]:
        """Translate values outside their statement. Each index in them then runs over all of its dimension."""
        context = Context()
        for dummy in dict.fromkeys(dummy for expression in expressions for dummy in free_dummies(expression)):
            context = self.translator.with_dimension(dummy, context)
        return [self.translator.value(expression, context) for expression in expressions]

    def _computed_labels(self, source: Expression) -> dict[str, Node] | None:
        try:
            if isinstance(source, Operation) and source.operator == "..":
                return dict(zip(("from", "to", "step"), self._apart(*source.operands), strict=False))
            return {"values": self._apart(source)[0]}
        except UntranslatableError:
            return None  # the statement that holds it has been refused, or is not needed


def _condition(node: Node) -> Node | None:
    return None if node == build.TRUE else node


def _tightest(side: str, limits: list[Node]) -> Node:
    return limits[0] if len(limits) == 1 else build.call("max" if side == "min" else "min", *limits)
