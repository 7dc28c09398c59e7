"""Syntax tree of a MathProg model. Built by `parser` and `statements`, with every name already resolved."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

SET_OPERATORS = ("union", "diff", "symdiff", "inter", "cross")


@dataclass(frozen=True, eq=False)
class Dummy:
    """An index such as the `y` of `y in YEAR`. A set that is iterated without one gets one whose name is empty."""

    name: str


@dataclass(frozen=True, eq=False)
class Constant:
    """A number or quoted text."""

    value: float | str


@dataclass(frozen=True, eq=False)
class Reference:
    """A set, parameter or variable, with its subscripts."""

    target: "Declaration"
    subscripts: tuple["Expression", ...]
    line: int


@dataclass(frozen=True, eq=False)
class Operation:
    """An operator or a function with its operands. `if` has a condition, a value and perhaps another value.

    Each operator has one spelling: `and`, `or`, `not`, `==`, `!=`, `^`. A sign is `negative`, and `a..b by c` is `..`.
    """

    operator: str
    operands: tuple["Expression", ...]
    line: int


@dataclass(frozen=True, eq=False)
class Tuple:
    """`(a, b)`."""

    items: tuple["Expression", ...]


@dataclass(frozen=True, eq=False)
class Enumeration:
    """A set that is written out, such as `{1, 2}` or `{('a', 1)}`."""

    members: tuple["Expression", ...]


@dataclass(frozen=True, eq=False)
class Entry:
    """`(i, j) in SET`. A slot that is among `own` is a new index; any other is a value that members must have."""

    slots: tuple["Expression", ...]
    own: tuple[Dummy, ...]
    members: "Expression"


@dataclass(frozen=True, eq=False)
class Indexing:
    """`{i in A, j in B: predicate}`. As a set, it holds the values of its indices."""

    entries: tuple[Entry, ...] = ()
    predicate: "Expression | None" = None

    @property
    def dummies(self) -> tuple[Dummy, ...]:
        """The indices that it brings in, in order."""
        return tuple(dummy for entry in self.entries for dummy in entry.own)


@dataclass(frozen=True, eq=False)
class Iterated:
    """`sum`, `prod`, `min`, `max`, `forall`, `exists` or `setof`, over an indexing."""

    operator: str
    indexing: Indexing
    body: "Expression"
    line: int


Expression: TypeAlias = Dummy | Constant | Reference | Operation | Tuple | Enumeration | Indexing | Iterated
Kind = Literal["set", "param", "var", "constraint", "objective", "check"]


@dataclass(eq=False)
class Declaration:
    """A statement that defines something. It is filled in as it is read, since a parameter may refer to itself.

    `restrictions` are pairs of an operator and an expression: a variable's bounds, a set's `within`, or what a
    parameter's values must meet. `body` is what follows `:=`, or a constraint's comparison, or an objective.
    """

    kind: Kind
    name: str
    line: int
    description: str = ""
    domain: Indexing = field(default_factory=Indexing)
    width: int = 1  # of a set's members
    flags: set[str] = field(default_factory=set)  # integer, binary, symbolic, maximize
    restrictions: list[tuple[str, Expression]] = field(default_factory=list)
    default: Expression | None = None
    body: Expression | None = None

    def expressions(self) -> list[Expression]:
        """Return its domain and every other expression in it."""
        others = (*(expression for _, expression in self.restrictions), self.default, self.body)
        return [self.domain, *(expression for expression in others if expression is not None)]


@dataclass(frozen=True)
class ModelFile:
    """The statements of a model file that come before `solve`, and what is known of the rest."""

    file: str
    declarations: list[Declaration]
    output_lines: list[int]  # of the statements that are not run: those that print, and all after `solve`
    later_names: dict[str, str]  # the sets and parameters that are declared after `solve`, with their keyword
    data_offset: int | None  # where its own data section starts in the text, if it has one


def children(node: Expression) -> tuple[Expression, ...]:
    """Return the expressions directly inside `node`."""
    match node:
        case Reference(subscripts=items) | Operation(operands=items) | Tuple(items) | Enumeration(items):
            return items
        case Iterated(indexing=indexing, body=body):
            return indexing, body
        case Indexing(entries, predicate):
            parts = tuple(part for entry in entries for part in (entry.members, *entry.slots))
            return parts if predicate is None else (*parts, predicate)
    return ()


def walk(node: Expression) -> Iterator[Expression]:
    """Yield `node` and everything inside it."""
    waiting = [node]
    while waiting:
        current = waiting.pop()
        yield current
        waiting.extend(reversed(children(current)))


def free_dummies(node: Expression) -> list[Dummy]:
    """Return the indices that `node` uses without bringing them in itself."""
    parts = list(walk(node))
    own = {dummy for part in parts if isinstance(part, Indexing) for dummy in part.dummies}
    return list(dict.fromkeys(part for part in parts if isinstance(part, Dummy) and part not in own))


def items_of(node: Expression) -> tuple[Expression, ...]:
    """Return the items of a tuple, or a single value as a tuple of one."""
    return node.items if isinstance(node, Tuple) else (node,)


def width_of(node: Expression) -> int:
    """Return how many values each member of a set has, or 0 if `node` is not a set."""
    match node:
        case Reference(target) if target.kind == "set":
            return target.width
        case Enumeration(members):
            return len(items_of(members[0])) if members else 1
        case Indexing():
            return len(node.dummies)
        case Iterated("setof", _, body):
            return len(items_of(body))
        case Operation(".."):
            return 1
        case Operation("cross", operands):
            return sum(map(width_of, operands))
        case Operation("if", operands):
            return max(map(width_of, operands[1:]))
        case Operation(operator, operands) if operator in SET_OPERATORS:
            return max(map(width_of, operands))
    return 0
