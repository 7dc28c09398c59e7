"""Parses MathProg's expressions by recursive descent, with one method for each level of precedence.

Whether a word in `(i, j) in S` is a new index or a value depends on what has been declared, so names are resolved as
they are read, which a fixed grammar cannot do.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from calliope_like.errors import ModelError, Place, located, nearest
from calliope_like.mathprog.scanner import END, Token
from calliope_like.mathprog.syntax import (
    Constant,
    Declaration,
    Dummy,
    Entry,
    Enumeration,
    Expression,
    Indexing,
    Iterated,
    Operation,
    Reference,
    Tuple,
    items_of,
    width_of,
)

DEEPEST_NESTING = 100
COMPARISONS = ("<", "<=", "==", ">=", ">", "!=")
# The least and the most arguments of each function. One that cannot be translated is refused if it is needed.
FUNCTIONS = {
    **dict.fromkeys(("abs", "ceil", "floor", "exp", "log", "log10", "sqrt", "sin", "cos", "tan"), (1, 1)),
    **dict.fromkeys(("card", "length"), (1, 1)),
    **dict.fromkeys(("atan", "round", "trunc"), (1, 2)),
    **dict.fromkeys(("min", "max"), (1, 1000)),
    **dict.fromkeys(("Irand224", "Uniform01", "Normal01", "gmtime"), (0, 0)),
    **dict.fromkeys(("Uniform", "Normal", "str2time", "time2str"), (2, 2)),
    "substr": (2, 3),
}
ITERATED = ("sum", "prod", "min", "max", "forall", "exists", "setof")


class Parser:
    """Reads tokens from left to right. `declared` has what the statements so far have declared."""

    def __init__(self, tokens: list[Token], file: str) -> None:
        self.tokens = tokens
        self.file = file
        self.position = 0
        self.declared: dict[str, Declaration] = {}
        self.dummies: dict[str, Dummy] = {}  # those in scope
        self._depth = 0

    def peek(self, ahead: int = 0) -> Token:
        """Return the next token, or a later one, without taking it."""
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        """Return the next token, and move past it."""
        token = self.peek()
        self.position += 1
        return token

    def sees(self, *words: str, ahead: int = 0) -> bool:
        """Return whether the next token, or a later one, is one of these words or marks."""
        token = self.peek(ahead)
        return token.text in words and token.kind != "text"

    def accept(self, *words: str) -> str | None:
        """Take the next token if it is one of these words or marks, and return it."""
        return self.take().text if self.sees(*words) else None

    def expect(self, word: str) -> None:
        """Take the next token, which must be `word`."""
        if not self.accept(word):
            raise self.unexpected(f"`{word}`")

    def fault(self, cause: str, line: int | None = None) -> ModelError:
        """Return an error at `line`, or at the next token."""
        return ModelError(located(Place(self.file, line or self.peek().line), cause))

    def unexpected(self, wanted: str) -> ModelError:
        """Return the error for a next token that is not what is `wanted`."""
        token = self.peek()
        return self.fault(f"expected {wanted}, not {END if self.sees(END) else f'`{token.text}`'}.")

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Forget the indices that are brought in within the block."""
        outer = dict(self.dummies)
        yield
        self.dummies = outer

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Count one more level of nesting within the block."""
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            raise self.fault(f"this is nested more than {DEEPEST_NESTING} deep.")
        yield
        self._depth -= 1

    def _chain(self, operand: Callable[[], Expression], *operators: str) -> Expression:
        """Read operands joined by operators of one level, which group from the left."""
        node = operand()
        while self.sees(*operators):
            token = self.take()
            node = Operation(token.text, (node, operand()), token.line)
        return node

    def condition(self) -> Expression:
        """Read any expression, up to and including `or`."""
        return self._chain(self._conjunction, "or")

    def _conjunction(self) -> Expression:
        return self._chain(self._negation, "and")

    def _negation(self) -> Expression:
        if self.sees("not"):
            line = self.take().line
            with self.nested():
                return Operation("not", (self._negation(),), line)
        return self._relation()

    def _relation(self) -> Expression:
        left = self.set_expression()
        is_negated = self.sees("not") and self.sees("in", "within", ahead=1)
        if is_negated:
            self.take()
        if not self.sees(*COMPARISONS, "in", "within"):
            return left
        token = self.take()
        right = self.set_expression()
        if token.text in ("in", "within"):
            self.require_width(right, len(items_of(left)) if token.text == "in" else width_of(left), token.line)
        relation = Operation(token.text, (left, right), token.line)
        return Operation("not", (relation,), token.line) if is_negated else relation

    def require_width(self, members: Expression, width: int, line: int) -> None:
        """Refuse `members` unless it is a set whose members have `width` values."""
        if not width_of(members) or not width:
            raise self.fault("a set is needed here.", line)
        is_empty = isinstance(members, Enumeration) and not members.members
        if width_of(members) != width and not is_empty:
            raise self.fault(f"the members of this set have {width_of(members)} values, not {width}.", line)

    def set_expression(self) -> Expression:
        """Read a set or a value, without any comparison."""
        return self._chain(self._intersection, "union", "diff", "symdiff")

    def _intersection(self) -> Expression:
        return self._chain(self._cross_product, "inter")

    def _cross_product(self) -> Expression:
        return self._chain(self._range, "cross")

    def _range(self) -> Expression:
        start = self.value()
        if not self.sees(".."):
            return start
        line = self.take().line
        stop = self.value()
        return Operation("..", (start, stop, self.value()) if self.accept("by") else (start, stop), line)

    def value(self) -> Expression:
        """Read a number, text or a linear expression."""
        return self._chain(self._terms, "&")

    def _terms(self) -> Expression:
        return self._chain(self._product, "+", "-", "less")

    def _product(self) -> Expression:
        return self._chain(self._signed, "*", "/", "div", "mod")

    def _signed(self) -> Expression:
        """Read a power with any signs before it. `-a ^ b` is `-(a ^ b)`, and `a ^ b ^ c` is `a ^ (b ^ c)`."""
        line = self.peek().line
        with self.nested():
            if sign := self.accept("+", "-"):
                operand = self._signed()
                return Operation("negative", (operand,), line) if sign == "-" else operand
            base = self._primary()
            return Operation("^", (base, self._signed()), line) if self.accept("^") else base

    def _primary(self) -> Expression:
        token = self.peek()
        if token.kind in ("number", "text"):
            return Constant(float(self.take().text) if token.kind == "number" else self.take().text)
        if token.kind == "name":
            if self.sees("{", ahead=1) and token.text in ITERATED:
                return self._iterated()
            return self._call() if self.sees("(", ahead=1) else self._reference()
        if self.accept("Infinity"):
            return Constant(float("inf"))
        if self.accept("("):
            items = self._listed(self.condition, ")")
            return items[0] if len(items) == 1 else Tuple(items)
        if self.sees("{"):
            with self.scope():
                return self._braces()
        if self.accept("if"):
            parts = [self.condition()]
            self.expect("then")
            parts.append(self.set_expression())
            if self.accept("else"):
                parts.append(self.set_expression())
            return Operation("if", tuple(parts), token.line)
        raise self.unexpected("a value")

    def _listed(self, item: Callable[[], Expression], closing: str) -> tuple[Expression, ...]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        self.expect(closing)
        return tuple(items)

    def _call(self) -> Expression:
        name = self.take()
        if name.text not in FUNCTIONS:
            raise self.fault(f"there is no function `{name.text}`.{nearest(name.text, FUNCTIONS)}", name.line)
        self.expect("(")
        arguments = () if self.accept(")") else self._listed(self.set_expression, ")")
        least, most = FUNCTIONS[name.text]
        if not least <= len(arguments) <= most:
            raise self.fault(f"`{name.text}` cannot take {len(arguments)} arguments.", name.line)
        return Operation(name.text, arguments, name.line)

    def _iterated(self) -> Expression:
        operator = self.take()
        bodies = {"forall": self._conjunction, "exists": self._conjunction, "setof": self.value}
        with self.scope():
            indexing = self.indexing()
            return Iterated(operator.text, indexing, bodies.get(operator.text, self._product)(), operator.line)

    def _reference(self) -> Expression:
        token = self.take()
        name = token.text
        if name in self.dummies:
            return self.dummies[name]
        if name not in self.declared:
            raise self.fault(f"`{name}` is not declared.{nearest(name, [*self.dummies, *self.declared])}", token.line)
        target = self.declared[name]
        subscripts = self._listed(self.value, "]") if self.accept("[") else ()
        if len(subscripts) != len(target.domain.dummies):
            cause = f"`{name}` takes {len(target.domain.dummies)} subscripts, not {len(subscripts)}."
            raise self.fault(cause, token.line)
        if self.accept("."):
            cause = f"`{name}.{self.peek().text}` cannot be translated: suffixes such as `.val` and `.ub` are not read."
            raise self.fault(cause, token.line)
        if target.kind in ("constraint", "objective"):
            raise self.fault(f"`{name}` is a {target.kind}, which has no value before `solve`.", token.line)
        return Reference(target, subscripts, token.line)

    def indexing(self) -> Indexing:
        """Read `{...}` as the domain of a statement or an iterated operator. Its indices stay in scope."""
        found = self._braces()
        return found if isinstance(found, Indexing) else Indexing((_unnamed_entry(found),))

    def _braces(self) -> Indexing | Enumeration:
        """Read an indexing, or a set that is written out."""
        self.expect("{")
        if self.accept("}"):
            return Enumeration(())
        entries: list[Entry] = []
        while not entries or self.accept(","):
            line = self.peek().line
            if self._sees_indices():
                entries.append(self._entry())
                continue
            members = self.set_expression()
            if not width_of(members) and not entries:
                return self._enumeration(members, line)
            self.require_width(members, width_of(members), line)
            entries.append(_unnamed_entry(members))
        predicate = self.condition() if self.accept(":") else None
        self.expect("}")
        return Indexing(tuple(entries), predicate)

    def _enumeration(self, first: Expression, line: int) -> Enumeration:
        members = [first]
        while self.accept(","):
            members.append(self.value())
        self.expect("}")
        if len({len(items_of(member)) for member in members}) > 1:
            raise self.fault("the members of this set differ in their number of values.", line)
        return Enumeration(tuple(members))

    def _sees_indices(self) -> bool:
        """Return whether a word or a bracket comes next, and `in` after it."""
        if not self.sees("("):
            return self.peek().kind == "name" and self.sees("in", ahead=1)
        depth, ahead = 1, 1
        while depth and not self.sees(END, ahead=ahead):
            depth += self.sees("(", ahead=ahead) - self.sees(")", ahead=ahead)
            ahead += 1
        return self.sees("in", ahead=ahead)

    def _entry(self) -> Entry:
        line = self.peek().line
        own: dict[str, Dummy] = {}

        def slot() -> Expression:
            token = self.peek()
            is_new = token.kind == "name" and token.text not in self.dummies and token.text not in self.declared
            if not (is_new and self.sees(",", ")", "in", ahead=1)):
                return self.value()
            if token.text in own:
                raise self.fault(f"the index `{token.text}` stands twice.")
            return own.setdefault(self.take().text, Dummy(token.text))

        slots = self._listed(slot, ")") if self.accept("(") else (slot(),)
        if not own:
            raise self.fault("there is no new index before this `in`. Is its name taken already?", line)
        self.expect("in")
        members = self.set_expression()
        self.require_width(members, len(slots), line)
        self.dummies.update(own)
        return Entry(slots, tuple(own.values()), members)


def _unnamed_entry(members: Expression) -> Entry:
    dummies = tuple(Dummy("") for _ in range(width_of(members)))
    return Entry(dummies, dummies, members)
