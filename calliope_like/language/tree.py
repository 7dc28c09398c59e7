"""Syntax tree of the math language. Built by `grammar`; read by the checker, the compiler and the typesetter.

Expressions and conditions share one tree. Where a node stands decides whether its value or its truth is meant.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeAlias


@dataclass(frozen=True, slots=True)
class Number:
    """A number, which is never negative: a sign is a node of its own."""

    value: float


@dataclass(frozen=True, slots=True)
class Boolean:
    """`True` or `False`."""

    value: bool


@dataclass(frozen=True, slots=True)
class Quoted:
    """Text in quotes."""

    text: str


@dataclass(frozen=True, slots=True)
class Name:
    """A word. On the right of a comparison, in a slice or in a list it may be a label instead of a component."""

    name: str
    start: int = field(default=0, compare=False)  # offset in the source text, for error messages


@dataclass(frozen=True, slots=True)
class Config:
    """`config.key`: a setting of the build."""

    key: str


@dataclass(frozen=True, slots=True)
class Placeholder:
    """`$name`: a sub-expression or a slice."""

    name: str
    start: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Items:
    """A list in square brackets."""

    items: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Group:
    """Brackets. Kept, because they turn a bare word into a component and settle a mix of AND and OR."""

    operand: "Node"


@dataclass(frozen=True, slots=True)
class Signed:
    """`-operand` or `+operand`."""

    sign: str
    operand: "Node"


@dataclass(frozen=True, slots=True)
class Terms:
    """`a + b - c`: one flat node however long it is. The first sign is always +."""

    signs: tuple[str, ...]
    operands: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Binary:
    """A product, a quotient or a power."""

    operator: str  # *, / or **
    left: "Node"
    right: "Node"


@dataclass(frozen=True, slots=True)
class Compare:
    """Two sides joined by `==`, `!=`, `<`, `<=`, `>` or `>=`."""

    operator: str
    left: "Node"
    right: "Node"


@dataclass(frozen=True, slots=True)
class Member:
    """`[a, b] in dimension`."""

    items: Items
    dimension: Name


@dataclass(frozen=True, slots=True)
class Not:
    """`NOT operand`."""

    operand: "Node"


@dataclass(frozen=True, slots=True)
class Logic:
    """Conditions joined by one of AND and OR."""

    operator: str  # AND or OR
    operands: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Keyword:
    """`name=value` in a call or a slice."""

    name: str
    value: "Node"
    start: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Slice:
    """`operand[dimension=value, ...]`."""

    operand: "Node"
    by: tuple[Keyword, ...]


@dataclass(frozen=True, slots=True)
class Call:
    """`name(arguments, keyword=value)`."""

    name: str
    arguments: tuple["Node", ...]
    keywords: tuple[Keyword, ...] = ()
    start: int = field(default=0, compare=False)


Leaf: TypeAlias = Number | Boolean | Quoted | Name | Config | Placeholder
Node: TypeAlias = (
    Leaf | Items | Group | Signed | Terms | Binary | Compare | Member | Not | Logic | Keyword | Slice | Call
)

_BRANCH_FIELDS = {"items", "operand", "operands", "left", "right", "dimension", "by", "arguments", "keywords"}
_BRANCHES: dict[type, tuple[str, ...]] = {
    kind: tuple(item.name for item in fields(kind) if item.name in _BRANCH_FIELDS)
    for kind in (Items, Group, Signed, Terms, Binary, Compare, Member, Not, Logic, Slice, Call)
} | {Keyword: ("value",)}


def children(node: Node) -> Iterator[Node]:
    """Yield the nodes directly below `node`, from left to right."""
    for name in _BRANCHES.get(type(node), ()):
        branch = getattr(node, name)
        if isinstance(branch, tuple):
            yield from branch
        else:
            yield branch


def walk(node: Node) -> Iterator[Node]:
    """Yield `node` and everything below it, from left to right."""
    waiting = [node]
    while waiting:
        current = waiting.pop()
        yield current
        waiting.extend(reversed(list(children(current))))


def rebuilt(node: Node, change: Callable[[Node], Node]) -> Node:
    """Return `node` with `change` applied to each of its children."""
    changes: dict[str, Any] = {}
    for name in _BRANCHES.get(type(node), ()):
        branch = getattr(node, name)
        changes[name] = tuple(map(change, branch)) if isinstance(branch, tuple) else change(branch)
    return replace(node, **changes) if changes else node


def ungrouped(node: Node) -> Node:
    """Return `node` without any brackets around it."""
    while isinstance(node, Group):
        node = node.operand
    return node


def listed(node: Node) -> tuple[Node, ...]:
    """Return the items of a list, or a single item as a list of one."""
    node = ungrouped(node)
    return node.items if isinstance(node, Items) else (node,)
