"""How each built-in function is typeset. A call that fits none of them is shown as it was written."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from calliope_like.language import tree
from calliope_like.language.tree import Name, Node
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.layout import Chain, Fenced, Formula, Index, Large, Scripts, Symbol, row, words
from calliope_like.language.typeset.notation import (
    AND,
    MINUS,
    Level,
    Notation,
    Piece,
    applied,
    cases,
    joined,
    number,
    quantified,
    related,
)

Operator = Literal["sum", "prod", "min", "max"]
OPERATORS: dict[str, Operator] = {"sum": "sum", "prod": "prod", "min": "min", "max": "max"}
FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉", "sqrt": "√ "}
UNDER_A_SUM = 42.0  # characters in a line


def _dims(node: Node) -> list[str]:
    node = tree.ungrouped(node)
    return [item.name for item in tree.walk(node) if isinstance(item, Name)]


def _whole(node: Node) -> int | None:
    match tree.ungrouped(node):
        case tree.Number(value) if value.is_integer():
            return int(value)
        case tree.Signed(sign, operand) if (inner := _whole(operand)) is not None:
            return -inner if sign == "-" else inner
    return None


def _switch(notation: Notation, node: Node) -> Piece:
    """The condition of `where`, which reads a number as true if it is not 0."""
    bare = tree.ungrouped(node)
    component = notation.math.components.get(bare.name) if isinstance(bare, Name) else None
    return notation.truth(node) if component and component.dtype != "float" else notation.nonzero(notation.value(node))


def _restricted(notation: Notation, node: Node) -> tuple[Piece, list[Piece]]:
    """Split a summand from the conditions outside which it is missing, so that they can go under the sum."""
    match tree.ungrouped(node):
        case tree.Call("where", (operand, condition), ()):
            body, conditions = _restricted(notation, operand)
            return body, [*conditions, _switch(notation, condition)]
        case tree.Slice(operand) as whole:
            inner, listed = notation.sliced(whole)
            body, conditions = _restricted(inner, operand)
            return body, [*conditions, *listed]
    return notation.amount(node), []


def _needed(indices: list[Index], pieces: Sequence[Piece]) -> list[Index]:
    """The language ignores a dimension that nothing in a call has."""
    whole = layout.Row(tuple(piece.formula for piece in pieces))
    if any(symbol.is_open for symbol in layout.symbols(whole)):
        return indices
    used = layout.free_indices(whole)
    return [index for index in indices if index in used]


def _large(
    notation: Notation, operator: Operator, indices: list[Index], conditions: Sequence[Piece], body: Piece
) -> Piece:
    if not indices and not conditions:
        return body
    heads = [notation.over(index) for index in indices] if len(indices) == 1 else indices
    under = layout.lines_of(layout.listed(heads), UNDER_A_SUM) if indices else []
    if conditions:
        under += layout.lines_of(joined(AND, conditions).at(Level.QUANTIFIED), UNDER_A_SUM)
    formula = layout.prefixed(Large(operator, tuple(under)), body.at(Level.LARGE))
    return Piece(Chain((formula,), frozenset(indices)), Level.LARGE)


def _reduced(notation: Notation, operator: Operator, operand: Node, over: Node, where: Node | None) -> Piece:
    inner, indices = notation.binding(_dims(over))
    body, conditions = _restricted(inner, operand)
    conditions += [] if where is None or tree.ungrouped(where) == tree.Boolean(True) else [inner.truth(where)]
    needed = _needed(indices, [body, *conditions])
    if notation.math.array_rules and where is None:
        # There, the operands of arithmetic have every dimension of `foreach`, and those are the ones with primes.
        is_arithmetic = isinstance(tree.ungrouped(operand), tree.Binary | tree.Terms)
        needed = [index for index in indices if index in needed or (index.primes and is_arithmetic)]
    return _large(notation, operator, needed, conditions, body)


def _step(index: Piece, distance: Node, notation: Notation, wrap: bool) -> Piece:
    count = _whole(distance)
    if count == 0:
        return index
    is_back = count is None or count > 0
    steps = notation.amount(distance) if count is None else number(float(abs(count)))
    if wrap:
        return Piece(row(index.at(Level.TERMS), "⊖" if is_back else "⊕", steps.at(Level.PRODUCT)), Level.TERMS)
    name: Formula = Symbol("prev" if is_back else "next", "function")
    return Piece(row(name if count in (1, -1) else Scripts(name, above=steps.formula), Fenced("(", index.formula, ")")))


def _vanishes(notation: Notation, node: Node, dim: str) -> bool:
    """Tell whether `node` is 0 or false if every name that is indexed beyond the end of `dim` is."""
    match tree.ungrouped(node):
        case Name(name):
            return dim in (notation.dims_of(name) or ())
        case tree.Slice(operand, by):
            renamed = [keyword.name for keyword in by if keyword.value == Name(dim)]
            kept = [dim] if all(keyword.name != dim for keyword in by) else []
            return any(_vanishes(notation, operand, inner) for inner in (*renamed, *kept))
        case tree.Signed(_, operand):
            return _vanishes(notation, operand, dim)
        case tree.Terms(_, operands) | tree.Logic("OR", operands):
            return all(_vanishes(notation, operand, dim) for operand in operands)
        case tree.Binary("*") | tree.Logic("AND") as product:
            return any(_vanishes(notation, factor, dim) for factor in tree.children(product))
        case tree.Call("sum", (operand,), keywords):
            is_hidden = any(keyword.name == "over" and dim in _dims(keyword.value) for keyword in keywords)
            return not is_hidden and _vanishes(notation, operand, dim)
        case tree.Call("if", arguments):
            values = (*arguments[1::2], *arguments[len(arguments) // 2 * 2 :])
            return all(_vanishes(notation, value, dim) for value in values)
    return False


def _moved(notation: Notation, node: tree.Call, as_truth: bool) -> Piece:
    wrap, operand = node.name == "roll", node.arguments[0]
    distances = {keyword.name: keyword.value for keyword in node.keywords}
    fill = None if wrap else distances.pop("fill", None)
    steps = {dim: _step(notation.index(dim), distance, notation, wrap) for dim, distance in distances.items()}
    inner = notation.with_stand_ins(steps)
    body = inner.truth(operand) if as_truth else inner.value(operand)
    if wrap or (fill is None and all(_vanishes(notation, operand, dim) for dim in steps)):
        return body
    inside = joined(AND, [applied("exists", step.formula, is_truth=True) for step in steps.values()])
    if fill is None and body.is_truth:
        return joined(AND, [inside, body])
    edge = number(0.0) if fill is None else notation.truth(fill) if as_truth else notation.value(fill)
    return replace(cases([(body, inside), (edge, None)]), is_truth=body.is_truth)


def _chosen(notation: Notation, arguments: tuple[Node, ...], as_truth: bool) -> Piece:
    def value(node: Node) -> Piece:
        return notation.truth(node) if as_truth else notation.amount(node)

    options: list[tuple[Piece, Piece | None]] = [
        (value(node), notation.truth(when)) for when, node in zip(arguments[::2], arguments[1::2], strict=False)
    ]
    otherwise = arguments[-1] if len(arguments) % 2 else tree.Boolean(False) if as_truth else tree.Number(0.0)
    return replace(cases([*options, (value(otherwise), None)]), is_truth=as_truth)


def _label_at(notation: Notation, dim: str, position: Node) -> Piece:
    labels = Symbol(notation.math.root(dim), "dimension")
    if (count := _whole(position)) in (0, -1):
        return applied("last" if count else "first", labels)
    return Piece(row(labels, Fenced("[", notation.amount(position).formula, "]")))


def _grouped(notation: Notation, operand: Node, lookup: Node, dim: str) -> Piece:
    over = [index.dim for index in layout.free_indices(replace(notation, stands={}).value(lookup).formula)]
    inner, indices = notation.binding(over)
    member = related(inner.value(lookup).at(Level.TERMS), "=", notation.index(dim).formula)
    return _large(notation, "sum", indices, [member], inner.amount(operand))


def _window(notation: Notation, operand: Node, dim: str, count: Node) -> Piece:
    here = notation.index(dim)
    inner, (index,) = notation.with_stand_ins({dim: here}).binding([dim])
    ahead = row(applied("pos", index).formula, MINUS, applied("pos", here.formula).formula)
    within = Piece(row(number(0.0).formula, "≤", ahead, "<", notation.amount(count).formula), Level.RELATION, True)
    return _large(notation, "sum", [index], [within], inner.amount(operand))


def call(notation: Notation, node: tree.Call, as_truth: bool) -> Piece:
    keywords = {keyword.name: keyword.value for keyword in node.keywords}
    passed_on = Notation.truth if as_truth else Notation.value
    match node.name, tuple(map(tree.ungrouped, node.arguments)):
        case name, (operand,) if name in OPERATORS and keywords.keys() - {"where"} == {"over"}:
            return _reduced(notation, OPERATORS[name], operand, keywords["over"], keywords.get("where"))
        case (("any" | "all"), (operand,)) if keywords.keys() == {"over"}:
            inner, indices = notation.binding(_dims(keywords["over"]))
            body = inner.truth(operand)
            return quantified("∃" if node.name == "any" else "∀", _needed(indices, [body]), body)
        case (("roll" | "shift"), (_,)) if keywords:
            return _moved(notation, node, as_truth)
        case "select_from_lookup_arrays", (operand,) if keywords:
            stands = {dim: notation.value(lookup) for dim, lookup in keywords.items()}
            return passed_on(notation.with_stand_ins(stands), operand)
        case "get_val_at_index", () if len(keywords) == 1:
            return _label_at(notation, node.keywords[0].name, node.keywords[0].value)
        case "default_if_empty", (operand, *given) if len(values := [*given, *keywords.values()]) == 1:
            sides = [notation.amount(side).at(Level.PRODUCT) for side in (operand, values[0])]
            return Piece(Fenced("(", Chain((sides[0], layout.prefixed(words(" or else "), sides[1]))), ")"))
        case _ if keywords:
            pass
        case "if", (_, _, *_):
            return _chosen(notation, node.arguments, as_truth)
        case "where", (operand, condition) if as_truth:
            return joined(AND, [notation.truth(operand), _switch(notation, condition)])
        case "where", (operand, condition):
            return cases([(notation.value(operand), _switch(notation, condition))])
        case "position", (Name(dim),):
            return applied("pos", notation.index(dim).formula)
        case "map_dim", (Name(dim), lookup):
            return related(notation.index(dim).formula, "=", notation.value(lookup).at(Level.TERMS))
        case "group_sum", (operand, lookup, Name(dim)):
            return _grouped(notation, operand, lookup, dim)
        case "group_datetime", (operand, Name(dim), Name(unit)):
            inner, indices = notation.binding([dim])
            member = related(applied(unit, indices[0]).formula, "=", notation.index(unit).formula)
            return _large(notation, "sum", indices, [member], inner.amount(operand))
        case "sum_next_n", (operand, Name(dim), count):
            return _window(notation, operand, dim, count)
        case name, (operand,) if name in FENCES:
            return Piece(Fenced(FENCES[name][0], notation.amount(operand).at(Level.QUANTIFIED), FENCES[name][1]))
    shown = (notation.amount(argument).at(Level.QUANTIFIED) for argument in (*node.arguments, *node.keywords))
    return applied("ln" if node.name == "log" else node.name, *shown)
