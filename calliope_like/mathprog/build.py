"""Builds trees of our language with the brackets that its precedence needs, and no others."""

from collections.abc import Iterable, Mapping, Sequence

from calliope_like.language import tree
from calliope_like.language.tree import Node

TRUE = tree.Boolean(True)
FALSE = tree.Boolean(False)
ZERO = tree.Number(0.0)
ONE = tree.Number(1.0)
# How tightly each kind of node holds together, the loosest first.
LOGIC, NEGATION, COMPARISON, TERMS, PRODUCT, POWER, SIGNED, ATOM = range(8)
OPPOSITES = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}


def _level(node: Node) -> int:
    match node:
        case tree.Logic():
            return LOGIC
        case tree.Not():
            return NEGATION
        case tree.Compare() | tree.Member():
            return COMPARISON
        case tree.Terms():
            return TERMS
        case tree.Binary(operator):
            return POWER if operator == "**" else PRODUCT
        case tree.Signed():
            return SIGNED
    return ATOM


def _at_least(level: int, node: Node) -> Node:
    return node if _level(node) >= level else tree.Group(node)


def number(value: float) -> Node:
    """Return a number, with its sign as a node of its own."""
    return tree.Signed("-", tree.Number(-value)) if value < 0 else tree.Number(value + 0.0)


def negative(node: Node) -> Node:
    """Return `-node`."""
    return tree.Signed("-", _at_least(ATOM, node))


def terms(signed: Iterable[tuple[str, Node]]) -> Node:
    """Return a sum of operands, each with its sign. The first sign is `+`."""
    signs: list[str] = []
    operands: list[Node] = []
    for sign, node in signed:
        if sign == "+" and isinstance(node, tree.Terms):
            signs += node.signs
            operands += node.operands
        else:
            signs.append(sign)
            operands.append(_at_least(PRODUCT, node))
    return tree.Terms(tuple(signs), tuple(operands))


def difference(left: Node, right: Node) -> Node:
    """Return `left - right`."""
    return left if right == ZERO else terms([("+", left), ("-", right)])


def product(operator: str, left: Node, right: Node) -> Node:
    """Return `left * right` or `left / right`."""
    if operator == "*" and isinstance(right, tree.Binary) and _only_multiplies(right):
        return tree.Binary("*", product("*", left, tree.ungrouped(right.left)), right.right)
    return tree.Binary(operator, _at_least(PRODUCT, left), _at_least(POWER, right))


def _only_multiplies(node: Node) -> bool:
    """Return whether `node` is `a * b * ...`, with no division outside brackets."""
    if not (isinstance(node, tree.Binary) and node.operator == "*"):
        return False
    return _level(node.left) != PRODUCT or _only_multiplies(node.left)


def power(base: Node, exponent: Node) -> Node:
    """Return `base ** exponent`. A signed base gets brackets, which a reader would otherwise miss."""
    return tree.Binary("**", _at_least(ATOM, base), _at_least(SIGNED, exponent))


def compare(operator: str, left: Node, right: Node) -> Node:
    """Return a comparison."""
    return tree.Compare(operator, _at_least(TERMS, left), _at_least(TERMS, right))


def negation(node: Node) -> Node:
    """Return the condition that `node` does not hold."""
    if isinstance(node, tree.Boolean):
        return tree.Boolean(not node.value)
    if isinstance(node, tree.Not):
        return tree.ungrouped(node.operand)
    return tree.Not(_at_least(ATOM, node))


def opposite(node: Node) -> Node:
    """Return the condition that `node` fails. Unlike `negation`, it is false where a value is missing."""
    if isinstance(node, tree.Compare):
        return tree.Compare(OPPOSITES[node.operator], node.left, node.right)
    if isinstance(node, tree.Logic):
        join = any_of if node.operator == "AND" else all_of
        return join(opposite(tree.ungrouped(operand)) for operand in node.operands)
    return negation(node)


def clauses(node: Node, operator: str = "AND") -> list[Node]:
    """Return the conditions that `node` joins by `operator`."""
    if isinstance(node, tree.Logic) and node.operator == operator:
        return [tree.ungrouped(operand) for operand in node.operands]
    return [] if node == tree.Boolean(operator == "AND") else [node]


def _logic(operator: str, nodes: Iterable[Node]) -> Node:
    operands = list(dict.fromkeys(clause for node in nodes for clause in clauses(node, operator)))
    decisive = tree.Boolean(operator == "OR")
    if decisive in operands:
        return decisive
    if len(operands) < 2:
        return operands[0] if operands else negation(decisive)
    return tree.Logic(operator, tuple(_at_least(NEGATION, operand) for operand in operands))


def all_of(nodes: Iterable[Node]) -> Node:
    """Return the condition that all of `nodes` hold."""
    return _logic("AND", nodes)


def any_of(nodes: Iterable[Node]) -> Node:
    """Return the condition that one or more of `nodes` hold."""
    return _logic("OR", nodes)


def call(name: str, *arguments: Node, **keywords: Node) -> Node:
    """Return a call of a built-in function."""
    return tree.Call(name, arguments, tuple(tree.Keyword(key, value) for key, value in keywords.items()))


def over(dims: Sequence[str]) -> Node:
    """Return what follows `over=`: one dimension or a list."""
    names = tuple(map(tree.Name, dims))
    return names[0] if len(names) == 1 else tree.Items(names)


def dims_in(node: Node, dims_of: Mapping[str, Sequence[str]], *, in_every_branch: bool = False) -> set[str]:
    """Return the dimensions of a tree. `dims_of` has those of each component; any other name is a dimension.

    With `in_every_branch`, an OR counts as having only the dimensions that all its branches have.
    """

    def dims(part: Node) -> set[str]:
        match part:
            case tree.Name(name):
                return set(dims_of.get(name, (name,)))
            case tree.Slice(operand, keywords) | tree.Call("select_from_lookup_arrays", (operand,), keywords):
                return (dims(operand) - {keyword.name for keyword in keywords}).union(*map(dims, keywords))
            case tree.Call("is_label", (_, value)):
                return dims(value)
            case tree.Call(keywords=(tree.Keyword("over", removed), *_)):
                return set().union(*map(dims, tree.children(part))) - dims(removed)
            case tree.Logic("OR", operands) if in_every_branch:
                return set.intersection(*map(dims, operands))
        return set().union(*map(dims, tree.children(part)))

    return dims(node)
