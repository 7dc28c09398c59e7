"""Formulas that know when they need brackets, and the ways to combine them. Used by `notation` and `calls`."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from math import isinf

from calliope_like.language.printer import number_text
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.layout import (
    Cases,
    Chain,
    Fenced,
    Formula,
    Index,
    Scripts,
    Symbol,
    add_prefix,
    make_row,
    make_words,
)

MINUS = "\N{MINUS SIGN}"
TIMES = "\N{DOT OPERATOR}"
AND = "\N{LOGICAL AND}"
OR = "\N{LOGICAL OR}"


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
    """A formula, how tightly it holds together, and whether it is a condition rather than a number."""

    formula: Formula
    level: Level = Level.ATOM
    is_condition: bool = False

    def bracket_below(self, level: Level) -> Formula:
        """Return the formula, in brackets if its own level is below `level`."""
        if self.level >= level:
            return self.formula
        if isinstance(self.formula, Cases):
            return replace(self.formula, closed=True)
        return Fenced("(", self.formula, ")")


def make_number(value: float) -> Piece:
    """Return a number, with a power of ten in place of an exponent such as `e-06`."""
    if value < 0:
        return Piece(make_row(MINUS, make_number(-value).formula), Level.SIGNED)
    if isinf(value):
        return Piece(Symbol("∞", "number"))
    digits, _, exponent = number_text(value).partition("e")
    if not exponent:
        return Piece(Symbol(digits, "number"))
    power = Scripts(Symbol("10", "number"), above=make_number(float(exponent)).formula)
    if digits == "1":
        return Piece(power, Level.POWER)
    return Piece(make_row(make_number(float(digits)).formula, TIMES, power), Level.PRODUCT)


def make_call(name: str, *arguments: Formula, is_condition: bool = False) -> Piece:
    """Return `name(a, b)`."""
    in_brackets = Fenced("(", layout.join_with_commas(arguments), ")")
    return Piece(make_row(Symbol(name, "function"), in_brackets), is_condition=is_condition)


def make_relation(left: Formula, relation: str, right: Formula) -> Piece:
    """Return a condition such as `left ≤ right`, which may be broken before its sign."""
    return Piece(Chain((left, add_prefix(relation, right))), Level.RELATION, is_condition=True)


def require_nonzero(piece: Piece) -> Piece:
    """Return the condition that a number is not 0. A piece that is a condition already stays as it is."""
    if piece.is_condition:
        return piece
    return make_relation(piece.bracket_below(Level.TERMS), "≠", make_number(0.0).formula)


def join_conditions(operator: str, conditions: Iterable[Piece]) -> Piece:
    """Join conditions with `AND` or `OR`. These share a level in the language, so a mix always gets brackets."""
    pieces = list(conditions)
    if len(pieces) == 1:
        return pieces[0]
    level = Level.AND if operator == AND else Level.OR
    items: list[Formula] = []
    for piece in pieces:
        if piece.level == level and isinstance(piece.formula, Chain):  # joined by the same operator
            first, *rest = piece.formula.items
        else:
            first, rest = piece.bracket_below(Level.RELATION), []
        if items:
            first = add_prefix(operator, first)
        items += [first, *rest]
    return Piece(Chain(tuple(items)), level, is_condition=True)


def quantify(sign: str, indices: list[Index], condition: Piece) -> Piece:
    """Put `∃` or `∀` and the indices before a condition. Without indices, the condition stays as it is."""
    if not indices:
        return condition
    quantifier = make_row(sign, make_row(layout.join_with_commas(indices)), ":")
    formula = add_prefix(quantifier, condition.bracket_below(Level.QUANTIFIED))
    return Piece(Chain((formula,), binds=frozenset(indices)), Level.QUANTIFIED, is_condition=True)


def make_cases(options: Iterable[tuple[Piece, Piece | None]]) -> Piece:
    """Return values behind a brace, each with its condition. None in place of a condition means "otherwise"."""
    rows = []
    for value, condition in options:
        when: Formula
        if condition is None:
            when = make_words("otherwise")
        else:
            when = add_prefix(make_words("if "), condition.bracket_below(Level.QUANTIFIED))
        rows.append((value.bracket_below(Level.QUANTIFIED), when))
    return Piece(Cases(tuple(rows)), Level.CASES)
