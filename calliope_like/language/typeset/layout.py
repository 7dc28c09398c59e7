"""A formula as it lies on the page, and how a long one is broken. Made by `notation`; read by `latex` and `mathml`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Style: TypeAlias = Literal["unknown", "input", "part", "index", "dimension", "label", "number", "function", "words"]

PAGE_WIDTH = 112.0  # characters in a line
MIN_WIDTH = 28.0  # no part is squeezed below this, however deep it lies
SCRIPT_SCALE = 0.75  # the size of a subscript
INDENT = "\N{EM SPACE}"
INDENT_WIDTH = 2.5


@dataclass(frozen=True, slots=True)
class Symbol:
    """A name, a number or some words, in one style.

    `component` is the name of what it stands for. `is_open` marks an input whose dimensions the data decides.
    """

    text: str
    style: Style
    component: str | None = None
    is_open: bool = False


@dataclass(frozen=True, slots=True)
class Mark:
    """An operator or a punctuation mark, as its Unicode character."""

    text: str


@dataclass(frozen=True, slots=True)
class Index:
    """The iterator of a dimension. Primes set it apart from another over the same dimension."""

    dim: str
    letter: str
    role: str = ""
    primes: int = 0


@dataclass(frozen=True, slots=True)
class Row:
    """Formulas side by side, with no line break between them."""

    items: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Chain:
    """A row that may be broken between its items. A sum or a quantifier `binds` indices within it."""

    items: tuple["Formula", ...]
    binds: frozenset[Index] = frozenset()


@dataclass(frozen=True, slots=True)
class Lines:
    """Formulas one below the other, aligned on the left."""

    items: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Scripts:
    """A base with a subscript, a superscript or both."""

    base: "Formula"
    below: "Formula | None" = None
    above: "Formula | None" = None


@dataclass(frozen=True, slots=True)
class Fraction:
    """A numerator above a denominator."""

    above: "Formula"
    below: "Formula"


@dataclass(frozen=True, slots=True)
class Fenced:
    """A formula in brackets, or under a root if `opening` is the root sign."""

    opening: str
    body: "Formula"
    closing: str


@dataclass(frozen=True, slots=True)
class LargeOperator:
    """A sum, product, minimum or maximum sign, with the lines under it."""

    operator: Literal["sum", "prod", "min", "max"]
    items: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Cases:
    """Values, each with its condition. A brace on the right sets them off from what follows, if `closed`."""

    rows: tuple[tuple["Formula", "Formula"], ...]
    closed: bool = False


Formula: TypeAlias = Symbol | Mark | Index | Row | Chain | Lines | Scripts | Fraction | Fenced | LargeOperator | Cases


def make_row(*items: Formula | str) -> Row:
    """Put formulas side by side. A string stands for a `Mark`."""
    return Row(tuple(Mark(item) if isinstance(item, str) else item for item in items))


def make_words(text: str) -> Symbol:
    """Return ordinary words, such as "if", as a formula."""
    return Symbol(text, "words")


def join_with_commas(items: Iterable[Formula]) -> Formula:
    """Return a list of formulas that may be broken after each comma."""
    formulas = list(items)
    if not formulas:
        return Row(())
    if len(formulas) == 1:
        return formulas[0]
    with_commas = [make_row(formula, ",") for formula in formulas[:-1]]
    return Chain((*with_commas, formulas[-1]))


def add_prefix(prefix: Formula | str, formula: Formula) -> Formula:
    """Put `prefix` before `formula`, such that it stays on the first line if that is broken."""
    if isinstance(formula, Chain):
        return replace(formula, items=(add_prefix(prefix, formula.items[0]), *formula.items[1:]))
    return make_row(prefix, formula)


def list_parts(formula: Formula) -> tuple[Formula, ...]:
    """Return the formulas directly within `formula`."""
    match formula:
        case Row(items) | Chain(items) | Lines(items) | LargeOperator(_, items):
            return items
        case Scripts(base, below, above):
            return tuple(part for part in (base, below, above) if part is not None)
        case Fraction(above, below):
            return above, below
        case Fenced(_, body):
            return (body,)
        case Cases(rows):
            return tuple(part for pair in rows for part in pair)
    return ()


def symbols(formula: Formula) -> Iterator[Symbol]:
    """Yield every symbol in `formula`, from left to right."""
    if isinstance(formula, Symbol):
        yield formula
    for part in list_parts(formula):
        yield from symbols(part)


def has_open_symbol(formula: Formula) -> bool:
    """Return whether `formula` holds an input whose dimensions the data decides."""
    return any(symbol.is_open for symbol in symbols(formula))


def find_free_indices(formula: Formula) -> list[Index]:
    """Return the indices that nothing within `formula` binds, each once and in order."""
    if isinstance(formula, Index):
        return [formula]
    bound = formula.binds if isinstance(formula, Chain) else ()
    indices = [index for part in list_parts(formula) for index in find_free_indices(part)]
    return [index for index in dict.fromkeys(indices) if index not in bound]


def is_tall(formula: Formula) -> bool:
    """Return whether brackets round `formula` have to grow."""
    if isinstance(formula, Scripts):
        return is_tall(formula.base)
    return isinstance(formula, Lines | Fraction | LargeOperator | Cases) or any(map(is_tall, list_parts(formula)))


def estimate_width(formula: Formula | None) -> float:
    """Estimate the width of a formula, in characters."""
    match formula:
        case None:
            return 0
        case Symbol(text, style):
            return len(text) * (1.15 if style in ("unknown", "label") else 1.0)
        case Mark(text):
            return 1 if text in ",¬∀∃" else 2.5
        case Index(_, letter, role, primes):
            return len(letter) + SCRIPT_SCALE * len(role) + primes / 2
        case Row(items) | Chain(items):
            return sum(map(estimate_width, items))
        case Scripts(base, below, above):
            return estimate_width(base) + SCRIPT_SCALE * max(estimate_width(below), estimate_width(above))
        case Fenced(_, body):
            return estimate_width(body) + 2
        case LargeOperator(_, items):
            return max(3.5, SCRIPT_SCALE * max(map(estimate_width, items), default=0))
        case Cases(rows):
            widest_value = max(estimate_width(value) for value, _ in rows)
            widest_condition = max(estimate_width(condition) for _, condition in rows)
            return widest_value + widest_condition + 5
    return max(map(estimate_width, list_parts(formula)))


def break_into_lines(formula: Formula, room: float) -> list[Formula]:
    """Break a chain into lines no wider than `room`. Lines after the first are indented."""
    if not isinstance(formula, Chain) or estimate_width(formula) <= room:
        return [fit_to_width(formula, room)]
    lines: list[Formula] = []
    used = room  # of the last line, which counts as full if it ends a broken item
    for item in formula.items:
        needed = estimate_width(item)
        if lines and used + needed <= room:
            lines[-1] = make_row(lines[-1], item)
            used += needed
        elif used < room / 4 and needed > room - INDENT_WIDTH and isinstance(item, Chain):
            # It has to be broken anyway, so it may as well begin on a line that is nearly empty.
            first, *rest = break_into_lines(item, room - used)
            lines[-1] = make_row(lines[-1], first)
            lines += rest
            used = room
        else:
            indent = INDENT_WIDTH if lines else 0.0
            new_lines = break_into_lines(item, max(room - indent, MIN_WIDTH))
            used = room if len(new_lines) > 1 else estimate_width(new_lines[0]) + indent
            if lines:
                new_lines = [make_row(INDENT, line) for line in new_lines]
            lines += new_lines
    return lines


def fit_to_width(formula: Formula, room: float = PAGE_WIDTH) -> Formula:
    """Return `formula` broken into lines, as far as it can be, so that it is no wider than `room`."""
    room = max(room, MIN_WIDTH)
    width = estimate_width(formula)
    if width <= room:
        return formula
    match formula:
        case Chain():
            lines = break_into_lines(formula, room)
            return Lines(tuple(lines)) if len(lines) > 1 else lines[0]
        case Lines(items):
            return Lines(tuple(line for item in items for line in break_into_lines(item, room)))
        case Row(items):
            widest = max(items, key=estimate_width)
            room_for_widest = room - width + estimate_width(widest)
            return Row(tuple(fit_to_width(item, room_for_widest) if item is widest else item for item in items))
        case Scripts(base):
            return replace(formula, base=fit_to_width(base, room - width + estimate_width(base)))
        case Fraction(above, below):
            return Fraction(fit_to_width(above, room), fit_to_width(below, room))
        case Fenced(_, body):
            return replace(formula, body=fit_to_width(body, room - 3))
        case Cases(rows):
            return replace(formula, rows=_fit_cases(rows, room - 5))
    return formula


def _fit_cases(rows: tuple[tuple[Formula, Formula], ...], room: float) -> tuple[tuple[Formula, Formula], ...]:
    """Fit cases into `room`, with the conditions beside their values if possible, and else below them."""
    widest_condition = max(estimate_width(condition) for _, condition in rows)
    for share_for_values in (1.0, 0.6):
        room_for_values = max(share_for_values * room, room - widest_condition)
        values = [fit_to_width(value, room_for_values) for value, _ in rows]
        room_for_conditions = room - max(map(estimate_width, values))
        conditions = [fit_to_width(condition, room_for_conditions) for _, condition in rows]
        if max(map(estimate_width, conditions)) <= room_for_conditions:
            return tuple(zip(values, conditions, strict=True))
    stacked = [Lines((value, add_prefix(make_row(INDENT, INDENT), condition))) for value, condition in rows]
    return tuple((fit_to_width(lines, room), Row(())) for lines in stacked)
