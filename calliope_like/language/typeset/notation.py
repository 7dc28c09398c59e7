"""Lays a syntax tree out as a formula: names with their indices, operators and slices. `calls` adds the functions.

A slice, a roll or a shift is never drawn round its operand. It changes what a dimension stands for inside it, and so
shows in the subscripts.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from math import isinf

from calliope_like.language import tree
from calliope_like.language.math import Math
from calliope_like.language.printer import number_text
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.layout import Cases, Chain, Fenced, Formula, Index, Scripts, Symbol, row, words

MINUS, TIMES = "\N{MINUS SIGN}", "\N{DOT OPERATOR}"
AND, OR = "\N{LOGICAL AND}", "\N{LOGICAL OR}"
RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "<": "<", ">": ">"}
UNKNOWNS = ("variables", "global_expressions", "objectives", "postprocessed")


class Level(IntEnum):
    """How tightly a piece holds together. One that is looser than its place allows gets brackets."""

    CASES = 0
    QUANTIFIED = 1
    OR = 2
    AND = 3
    RELATION = 4
    TERMS = 5
    SIGNED = 6
    LARGE = 7  # a sum reaches to the end of its term
    PRODUCT = 8
    POWER = 9
    ATOM = 10


@dataclass(frozen=True, slots=True)
class Piece:
    formula: Formula
    level: Level = Level.ATOM
    is_truth: bool = False

    def at(self, level: Level) -> Formula:
        if self.level >= level:
            return self.formula
        if isinstance(self.formula, Cases):
            return replace(self.formula, closed=True)
        return Fenced("(", self.formula, ")")


def number(value: float) -> Piece:
    if value < 0:
        return Piece(row(MINUS, number(-value).formula), Level.SIGNED)
    if isinf(value):
        return Piece(Symbol("∞", "number"))
    digits, _, exponent = number_text(value).partition("e")
    if not exponent:
        return Piece(Symbol(digits, "number"))
    power = Scripts(Symbol("10", "number"), above=number(float(exponent)).formula)
    return (
        Piece(power, Level.POWER)
        if digits == "1"
        else Piece(row(number(float(digits)).formula, TIMES, power), Level.PRODUCT)
    )


def applied(name: str, *arguments: Formula, is_truth: bool = False) -> Piece:
    return Piece(row(Symbol(name, "function"), Fenced("(", layout.listed(arguments), ")")), is_truth=is_truth)


def related(left: Formula, relation: str, right: Formula) -> Piece:
    return Piece(Chain((left, layout.prefixed(relation, right))), Level.RELATION, True)


def joined(operator: str, pieces: Iterable[Piece]) -> Piece:
    """AND and OR share a level in the language, so a mix of them always gets brackets."""
    (first, *rest), level = pieces, Level.AND if operator == AND else Level.OR
    if not rest:
        return first
    items: list[Formula] = []
    for piece in (first, *rest):
        is_same = piece.level == level and isinstance(piece.formula, Chain)
        head, *tail = layout.parts(piece.formula) if is_same else (piece.at(Level.RELATION),)
        items += [layout.prefixed(operator, head) if items else head, *tail]
    return Piece(Chain(tuple(items)), level, True)


def quantified(sign: str, indices: list[Index], condition: Piece) -> Piece:
    if not indices:
        return condition
    body = condition.at(Level.QUANTIFIED)
    formula = Chain((layout.prefixed(row(sign, row(layout.listed(indices)), ":"), body),), frozenset(indices))
    return Piece(formula, Level.QUANTIFIED, True)


def cases(options: Iterable[tuple[Piece, Piece | None]]) -> Piece:
    rows = tuple(
        (
            value.at(Level.QUANTIFIED),
            layout.prefixed(words("if "), when.at(Level.QUANTIFIED)) if when else words("otherwise"),
        )
        for value, when in options
    )
    return Piece(Cases(rows), Level.CASES)


def iterators(math: Math) -> dict[str, Index]:
    """Give each dimension its `iterator`, or else a short one that no other has."""
    found: dict[str, Index] = {}

    def take(dim: str, *letters: str) -> None:
        taken = {index.letter for index in found.values() if not index.role}
        if letter := next((letter for letter in letters if letter and letter not in taken), None):
            found.setdefault(dim, Index(dim, letter))

    for dim, component in math.dimensions.items():
        take(dim, component.raw.get("iterator", ""))
    for dim in math.dimensions:
        if math.root(dim) == dim:
            initials = "".join(word[:1] for word in dim.lower().split("_"))
            take(dim, initials, *(dim.lower()[:length] for length in range(2, len(dim))), dim)
    for dim in math.dimensions:
        if (root := math.root(dim)) != dim and dim not in found:
            role = dim.removeprefix(root + "_").removesuffix("_" + root)
            found[dim] = Index(dim, found[root].letter if root in found else root, role)
        found.setdefault(dim, Index(dim, dim, dim))
    return found


@dataclass(frozen=True, slots=True)
class Notation:
    """What names mean at one place in a formula.

    `dims` has the dimensions of the inputs that declare none, as far as the caller knows them. `parts` has the symbol
    and the dimensions of each sub-expression and slice. `stands` says what a dimension stands for, where that is not
    its own iterator, and `taken` holds the indices that are in use.
    """

    math: Math
    letters: Mapping[str, Index]
    call: Callable[["Notation", tree.Call, bool], Piece]
    dims: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    parts: Mapping[str, tuple[Symbol, tuple[str, ...]]] = field(default_factory=dict)
    stands: Mapping[str, Piece] = field(default_factory=dict)
    taken: frozenset[Index] = frozenset()

    def letter(self, dim: str) -> Index:
        return self.letters.get(dim) or Index(dim, dim)

    def index(self, dim: str) -> Piece:
        return self.stands.get(dim) or Piece(self.letter(dim))

    def with_stand_ins(self, stands: Mapping[str, Piece]) -> "Notation":
        used = (index for piece in stands.values() for index in layout.free_indices(piece.formula))
        return replace(self, stands={**self.stands, **stands}, taken=self.taken | set(used))

    def binding(self, dims: Iterable[str]) -> tuple["Notation", list[Index]]:
        """Open a sum or a quantifier over `dims`, and return a fresh index for each."""
        indices = []
        for dim in dict.fromkeys(dims):
            index = self.letter(dim)
            while index in self.taken:
                index = replace(index, primes=index.primes + 1)
            indices.append(index)
        return self.with_stand_ins({index.dim: Piece(index) for index in indices}), indices

    def over(self, index: Index) -> Formula:
        return row(index, "∈", Symbol(self.math.root(index.dim), "dimension"))

    def dims_of(self, name: str) -> tuple[str, ...] | None:
        component = self.math.components.get(name) or self.math.inactive.get(name)
        return self.dims.get(name) if component is None or component.dims is None else component.dims

    def subscripted(self, symbol: Symbol, dims: tuple[str, ...]) -> Piece:
        """An open symbol shows those of its possible indices that differ from the usual ones."""
        below = [self.index(dim).formula for dim in dims]
        for dim, piece in self.stands.items() if symbol.is_open else ():
            if dim not in dims and piece.formula != self.letter(dim):
                is_plain = any(index.dim == dim for index in layout.free_indices(piece.formula))
                is_plain = is_plain and not any(item.component for item in layout.symbols(piece.formula))
                below.append(piece.formula if is_plain else row(self.letter(dim), "=", piece.formula))
        return Piece(Scripts(symbol, layout.listed(below)) if below else symbol)

    def name(self, name: str) -> Piece:
        if name in self.parts:
            return self.subscripted(*self.parts[name])
        if name in self.math.dimensions or name in self.stands:
            return self.index(name)
        component, dims = self.math.components.get(name) or self.math.inactive.get(name), self.dims_of(name)
        style: layout.Style = "unknown" if component and component.section in UNKNOWNS else "input"
        return self.subscripted(Symbol(name, style, name, dims is None), dims or ())

    def label(self, node: tree.Node) -> Formula:
        return Symbol(node.name, "label") if isinstance(node, tree.Name) else self.value(node).formula

    def truth(self, node: tree.Node) -> Piece:
        """Lay `node` out as a condition."""
        match node:
            case tree.Group(operand):
                return self.truth(operand)
            case tree.Name(name) if name in self.math.dimensions:
                return related(self.index(name).formula, "∈", Symbol(self.math.root(name), "dimension"))
            case tree.Name(name) if name not in self.parts:
                component = self.math.components.get(name) or self.math.inactive.get(name)
                if component and component.dtype == "bool":
                    return replace(self.name(name), is_truth=True)
                verb = "exists" if component and component.section in UNKNOWNS else "given"
                return applied(verb, self.name(name).formula, is_truth=True)
            case tree.Slice(operand):
                inner, conditions = self.sliced(node)
                return joined(AND, [inner.truth(operand), *conditions])
            case tree.Config():
                return replace(self.value(node), is_truth=True)
        return self.nonzero(self.call(self, node, True) if isinstance(node, tree.Call) else self.value(node))

    def nonzero(self, piece: Piece) -> Piece:
        return piece if piece.is_truth else related(piece.at(Level.TERMS), "≠", number(0.0).formula)

    def amount(self, node: tree.Node) -> Piece:
        """Lay `node` out as a number. A condition is then 1 or 0, which square brackets stand for."""
        piece = self.value(node)
        return (
            Piece(Fenced("[", piece.formula, "]")) if piece.is_truth and not isinstance(node, tree.Boolean) else piece
        )

    def value(self, node: tree.Node) -> Piece:
        match node:
            case tree.Number(value):
                return number(value)
            case tree.Boolean(flag):
                return Piece(Symbol(str(flag).lower(), "label"), is_truth=True)
            case tree.Quoted(text):
                return Piece(Symbol(text or "''", "label"))
            case tree.Name(name) | tree.Placeholder(name):
                return self.name(name)
            case tree.Config(key):
                return Piece(Symbol(f"config.{key}", "input"))
            case tree.Items(items):
                return Piece(Fenced("{", layout.listed(map(self.label, items)), "}"))
            case tree.Group(operand):
                return self.value(operand)
            case tree.Signed("+", operand):
                return self.amount(operand)
            case tree.Signed(_, operand):
                return Piece(layout.prefixed(MINUS, self.amount(operand).at(Level.LARGE)), Level.SIGNED)
            case tree.Terms():
                return self._terms(node)
            case tree.Binary():
                return self._binary(node)
            case tree.Compare(operator, left):
                return related(self.amount(left).at(Level.TERMS), RELATIONS[operator], self._right_side(node))
            case tree.Member(members, dimension):
                return related(self.index(dimension.name).formula, "∈", self.value(members).formula)
            case tree.Not(operand):
                return Piece(row("¬", self.truth(operand).at(Level.POWER)), Level.POWER, True)
            case tree.Logic(operator, operands):
                return joined(AND if operator == "AND" else OR, map(self.truth, operands))
            case tree.Keyword(name, argument):
                return Piece(row(Symbol(name, "function"), "=", self.value(argument).formula))
            case tree.Slice(operand):
                inner, conditions = self.sliced(node)
                return cases([(inner.value(operand), joined(AND, conditions))]) if conditions else inner.value(operand)
            case tree.Call():
                return self.call(self, node, False)

    def _terms(self, node: tree.Terms) -> Piece:
        items: list[Formula] = []
        for sign, operand in zip(node.signs, node.operands, strict=True):
            piece = self.amount(operand)
            if not items:
                items.append(piece.at(Level.TERMS))
            else:
                items.append(layout.prefixed("+" if sign == "+" else MINUS, piece.at(Level.LARGE)))
        return Piece(Chain(tuple(items)), Level.TERMS)

    def _binary(self, node: tree.Binary) -> Piece:
        left, right = self.amount(node.left), self.amount(node.right)
        if node.operator == "/":
            return Piece(layout.Fraction(left.at(Level.QUANTIFIED), right.at(Level.QUANTIFIED)), Level.POWER)
        if node.operator == "**":
            base, exponent = left.at(Level.ATOM), right.at(Level.QUANTIFIED)
            if isinstance(base, Scripts) and base.above is None:
                return Piece(replace(base, above=exponent), Level.POWER)
            return Piece(Scripts(base, above=exponent), Level.POWER)
        # A sign before a product belongs to all of it alike, unless a sum that is still open follows the sign.
        is_signed = left.level == Level.SIGNED and not layout.is_tall(left.formula)
        first = left.formula if is_signed else left.at(Level.PRODUCT)
        factors = first.items if isinstance(first, Chain) and not first.binds else (first,)
        level = Level.SIGNED if is_signed else Level.LARGE if right.level == Level.LARGE else Level.PRODUCT
        return Piece(Chain((*factors, layout.prefixed(TIMES, right.at(Level.LARGE)))), level)

    def shares_labels(self, node: tree.Node, dim: str) -> bool:
        math = self.math
        return isinstance(node, tree.Name) and node.name in math.dimensions and math.root(node.name) == math.root(dim)

    def _right_side(self, node: tree.Compare) -> Formula:
        """A bare word is a label or a component, by the rules of the language."""
        word, first = node.right, tree.ungrouped(node.left)
        if isinstance(word, tree.Name) and word.name not in self.parts:
            while isinstance(first, tree.Slice):
                first = tree.ungrouped(first.operand)
            name = first.name if isinstance(first, tree.Name) else ""
            left = self.math.components.get(name)
            is_text = left is not None and left.dtype == "string"
            is_text = is_text or (isinstance(first, tree.Config) and word.name not in self.math.inputs)
            is_unknown = word.name not in self.math.components and node.operator in ("==", "!=")
            is_literal = self.math.array_rules and node.operator == "=="
            if (is_text or is_unknown or is_literal) and not (word.name != name and self.shares_labels(word, name)):
                return self.label(word)
        return self.amount(word).at(Level.TERMS)

    def sliced(self, node: tree.Slice) -> tuple["Notation", list[Piece]]:
        """Return the notation inside a slice, and the conditions that its lists of labels set."""
        stands, conditions = {}, []
        for keyword in node.by:
            dim, slicer = keyword.name, keyword.value
            if isinstance(slicer, tree.Items):
                conditions.append(self.value(tree.Member(slicer, tree.Name(dim))))
            elif isinstance(slicer, tree.Name) and not (
                self.shares_labels(slicer, dim) or slicer.name in self.parts or slicer.name in self.math.inputs
            ):
                stands[dim] = Piece(self.label(slicer))
            else:
                stands[dim] = self.value(slicer)
        return self.with_stand_ins(stands), conditions
