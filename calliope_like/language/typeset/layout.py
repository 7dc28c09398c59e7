"""A formula as it lies on the page, and how a long one is broken. Made by `notation`; read by `latex` and `mathml`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Style: TypeAlias = Literal["unknown", "input", "part", "index", "dimension", "label", "number", "function", "words"]

PAGE = 112.0  # characters in a line
NARROWEST = 28.0  # no part is squeezed below this, however deep it lies
SCRIPT = 0.75  # the size of a subscript
INDENT = "\N{EM SPACE}"


@dataclass(frozen=True, slots=True)
class Symbol:
    """`component` is the name of what it stands for. `is_open` marks an input whose dimensions the data decides."""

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
    items: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Chain:
    """A row that may be broken between its items. A sum or a quantifier `binds` indices within it."""

    items: tuple["Formula", ...]
    binds: frozenset[Index] = frozenset()


@dataclass(frozen=True, slots=True)
class Lines:
    items: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Scripts:
    base: "Formula"
    below: "Formula | None" = None
    above: "Formula | None" = None


@dataclass(frozen=True, slots=True)
class Fraction:
    above: "Formula"
    below: "Formula"


@dataclass(frozen=True, slots=True)
class Fenced:
    """`opening` is a bracket or the root sign."""

    opening: str
    body: "Formula"
    closing: str


@dataclass(frozen=True, slots=True)
class Large:
    """A sum, product, minimum or maximum sign, with the lines under it."""

    operator: Literal["sum", "prod", "min", "max"]
    items: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Cases:
    """Values, each with its condition. A brace on the right sets them off from what follows, if `closed`."""

    rows: tuple[tuple["Formula", "Formula"], ...]
    closed: bool = False


Formula: TypeAlias = Symbol | Mark | Index | Row | Chain | Lines | Scripts | Fraction | Fenced | Large | Cases


def row(*items: Formula | str) -> Row:
    return Row(tuple(Mark(item) if isinstance(item, str) else item for item in items))


def words(text: str) -> Symbol:
    return Symbol(text, "words")


def listed(items: Iterable[Formula]) -> Formula:
    *first, last = list(items) or [Row(())]
    return Chain((*(row(item, ",") for item in first), last)) if first else last


def prefixed(prefix: Formula | str, formula: Formula) -> Formula:
    """Put `prefix` before `formula`, such that it stays on the first line if that is broken."""
    if isinstance(formula, Chain):
        return replace(formula, items=(prefixed(prefix, formula.items[0]), *formula.items[1:]))
    return row(prefix, formula)


def parts(formula: Formula) -> tuple[Formula, ...]:
    match formula:
        case Row(items) | Chain(items) | Lines(items) | Large(_, items):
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
    if isinstance(formula, Symbol):
        yield formula
    for part in parts(formula):
        yield from symbols(part)


def free_indices(formula: Formula) -> list[Index]:
    """Return the indices that nothing within `formula` binds, in order."""
    if isinstance(formula, Index):
        return [formula]
    bound = formula.binds if isinstance(formula, Chain) else ()
    return list(dict.fromkeys(index for part in parts(formula) for index in free_indices(part) if index not in bound))


def is_tall(formula: Formula) -> bool:
    """Tell whether brackets round `formula` have to grow."""
    if isinstance(formula, Scripts):
        return is_tall(formula.base)
    return isinstance(formula, Lines | Fraction | Large | Cases) or any(map(is_tall, parts(formula)))


def width(formula: Formula | None) -> float:
    """Estimate the width, in characters."""
    match formula:
        case None:
            return 0
        case Symbol(text, style):
            return len(text) * (1.15 if style in ("unknown", "label") else 1.0)
        case Mark(text):
            return 1 if text in ",¬∀∃" else 2.5
        case Index(_, letter, role, primes):
            return len(letter) + SCRIPT * len(role) + primes / 2
        case Row(items) | Chain(items):
            return sum(map(width, items))
        case Scripts(base, below, above):
            return width(base) + SCRIPT * max(width(below), width(above))
        case Fenced(_, body):
            return width(body) + 2
        case Large(_, items):
            return max(3.5, SCRIPT * max(map(width, items), default=0))
        case Cases(rows):
            return max(width(value) for value, _ in rows) + max(width(condition) for _, condition in rows) + 5
    return max(map(width, parts(formula)))


def lines_of(formula: Formula, room: float) -> list[Formula]:
    """Break a chain into lines that fit. Lines after the first are indented."""
    if not isinstance(formula, Chain) or width(formula) <= room:
        return [fitted(formula, room)]
    lines: list[Formula] = []
    used = room  # of the last line, which takes nothing more if it ends a broken item
    for item in formula.items:
        if used + (needed := width(item)) <= room and lines:
            lines[-1], used = row(lines[-1], item), used + needed
        elif used < room / 4 and needed > room - 2.5 and isinstance(item, Chain):
            # It has to be broken anyway, so it may as well begin on a line that is nearly empty.
            first, *rest = lines_of(item, room - used)
            lines[-1:], used = [row(lines[-1], first), *rest], room
        else:
            broken = lines_of(item, max(room - 2.5 * bool(lines), NARROWEST))
            used = room if len(broken) > 1 else width(broken[0]) + 2.5 * bool(lines)
            lines += [row(INDENT, line) for line in broken] if lines else broken
    return lines


def fitted(formula: Formula, room: float = PAGE) -> Formula:
    """Return `formula` broken into lines, as far as it can be, so that it is no wider than `room`."""
    room = max(room, NARROWEST)
    if width(formula) <= room:
        return formula
    match formula:
        case Chain():
            lines = lines_of(formula, room)
            return Lines(tuple(lines)) if len(lines) > 1 else lines[0]
        case Lines(items):
            return Lines(tuple(line for item in items for line in lines_of(item, room)))
        case Row(items):
            widest = max(items, key=width)
            spare = room - width(formula) + width(widest)
            return Row(tuple(fitted(item, spare) if item is widest else item for item in items))
        case Scripts(base):
            return replace(formula, base=fitted(base, room - width(formula) + width(base)))
        case Fraction(above, below):
            return Fraction(fitted(above, room), fitted(below, room))
        case Fenced(_, body):
            return replace(formula, body=fitted(body, room - 3))
        case Cases(rows):
            return replace(formula, rows=_fitted_cases(rows, room - 5))
    return formula


def _fitted_cases(rows: tuple[tuple[Formula, Formula], ...], room: float) -> tuple[tuple[Formula, Formula], ...]:
    """Conditions stand beside their values if they can, and else below them."""
    for share in (1.0, 0.6):
        values = [fitted(value, max(share * room, room - max(width(when) for _, when in rows))) for value, _ in rows]
        spare = room - max(map(width, values))
        conditions = [fitted(when, spare) for _, when in rows]
        if max(map(width, conditions)) <= spare:
            return tuple(zip(values, conditions, strict=True))
    stacked = (Lines((value, prefixed(row(INDENT, INDENT), when))) for value, when in rows)
    return tuple((fitted(lines, room), Row(())) for lines in stacked)
