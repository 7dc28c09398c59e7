"""How each built-in function is typeset. A call that fits none of them is shown as it was written."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from calliope_like.language import tree
from calliope_like.language.tree import Name, Node
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.layout import (
    Chain,
    Fenced,
    Formula,
    Index,
    LargeOperator,
    Scripts,
    Symbol,
    add_prefix,
    make_row,
    make_words,
)
from calliope_like.language.typeset.notation import Notation
from calliope_like.language.typeset.pieces import (
    AND,
    MINUS,
    Level,
    Piece,
    join_conditions,
    make_call,
    make_cases,
    make_number,
    make_relation,
    quantify,
    require_nonzero,
)

Operator = Literal["sum", "prod", "min", "max"]
OPERATORS: dict[str, Operator] = {"sum": "sum", "prod": "prod", "min": "min", "max": "max"}
FENCES = {"abs": ("|", "|"), "floor": ("⌊", "⌋"), "ceil": ("⌈", "⌉"), "sqrt": ("√", " ")}
WIDTH_UNDER_SUM = 42.0  # characters in a line


def _list_names(node: Node) -> list[str]:
    """Return the names in `node`, such as the dimensions of an `over`."""
    return [item.name for item in tree.walk(node) if isinstance(item, Name)]


def _read_integer(node: Node) -> int | None:
    """Return the whole number that `node` spells out, or None if it is anything else."""
    match tree.ungrouped(node):
        case tree.Number(value) if value.is_integer():
            return int(value)
        case tree.Signed(sign, operand):
            integer = _read_integer(operand)
            if integer is not None:
                return -integer if sign == "-" else integer
    return None


def _typeset_operand(notation: Notation, node: Node, as_condition: bool) -> Piece:
    """Lay out an argument that a function passes on, and that is therefore read as the call itself is."""
    return notation.typeset_condition(node) if as_condition else notation.typeset_value(node)


def _typeset_where_condition(notation: Notation, node: Node) -> Piece:
    """Lay out the condition of the function `where`, which reads a number as true if it is not 0."""
    bare = tree.ungrouped(node)
    component = notation.math.components.get(bare.name) if isinstance(bare, Name) else None
    if component and component.dtype != "float":
        return notation.typeset_condition(node)
    return require_nonzero(notation.typeset_value(node))


def _split_summand(notation: Notation, node: Node) -> tuple[Piece, list[Piece]]:
    """Split a summand from the conditions outside which it is missing, so that they can go under the sum."""
    match tree.ungrouped(node):
        case tree.Call("where", (operand, condition), ()):
            body, conditions = _split_summand(notation, operand)
            return body, [*conditions, _typeset_where_condition(notation, condition)]
        case tree.Slice(operand) as sliced:
            inner, slice_conditions = notation.enter_slice(sliced)
            body, conditions = _split_summand(inner, operand)
            return body, [*conditions, *slice_conditions]
    return notation.typeset_number(node), []


def _keep_used_indices(indices: list[Index], pieces: Sequence[Piece]) -> list[Index]:
    """Return the indices that some piece may have. The language ignores a dimension that nothing in a call has."""
    together = layout.Row(tuple(piece.formula for piece in pieces))
    if layout.has_open_symbol(together):
        return indices
    used = layout.find_free_indices(together)
    return [index for index in indices if index in used]


def _add_large_operator(
    notation: Notation, operator: Operator, indices: list[Index], conditions: Sequence[Piece], body: Piece
) -> Piece:
    """Put a sign such as ∑ before `body`, with the indices and conditions under it. Without any, it is left out."""
    if not indices and not conditions:
        return body
    under: list[Formula] = []
    if len(indices) == 1:
        under += layout.break_into_lines(notation.typeset_range(indices[0]), WIDTH_UNDER_SUM)
    elif indices:
        under += layout.break_into_lines(layout.join_with_commas(indices), WIDTH_UNDER_SUM)
    if conditions:
        condition = join_conditions(AND, conditions).bracket_below(Level.QUANTIFIED)
        under += layout.break_into_lines(condition, WIDTH_UNDER_SUM)
    formula = add_prefix(LargeOperator(operator, tuple(under)), body.bracket_below(Level.LARGE))
    return Piece(Chain((formula,), binds=frozenset(indices)), Level.LARGE)


def _typeset_reduction(notation: Notation, operator: Operator, operand: Node, over: Node, where: Node | None) -> Piece:
    """Lay out `sum`, `prod`, `min` or `max` over some dimensions."""
    inner, indices = notation.bind_dims(_list_names(over))
    body, conditions = _split_summand(inner, operand)
    if where is not None and tree.ungrouped(where) != tree.Boolean(True):
        conditions.append(inner.typeset_condition(where))
    used = _keep_used_indices(indices, [body, *conditions])
    is_arithmetic = isinstance(tree.ungrouped(operand), tree.Binary | tree.Terms)
    if notation.math.array_rules and where is None and is_arithmetic:
        # Under array rules, arithmetic has every dimension of `foreach`, and those are the ones with primes.
        used = [index for index in indices if index in used or index.primes]
    return _add_large_operator(notation, operator, used, conditions, body)


def _typeset_quantifier(notation: Notation, sign: str, operand: Node, over: Node) -> Piece:
    """Lay out `any` or `all`."""
    inner, indices = notation.bind_dims(_list_names(over))
    body = inner.typeset_condition(operand)
    return quantify(sign, _keep_used_indices(indices, [body]), body)


def _move_index(notation: Notation, dim: str, distance: Node, wraps: bool) -> Piece:
    """Return the index that lies `distance` steps back: as `t ⊖ 1` if it wraps round, and else as `prev(t)`."""
    index = notation.get_index(dim)
    count = _read_integer(distance)
    if count == 0:
        return index
    is_back = count is None or count > 0
    steps = notation.typeset_number(distance) if count is None else make_number(float(abs(count)))
    if wraps:
        sign = "⊖" if is_back else "⊕"
        return Piece(make_row(index.bracket_below(Level.TERMS), sign, steps.bracket_below(Level.PRODUCT)), Level.TERMS)
    function: Formula = Symbol("prev" if is_back else "next", "function")
    if count not in (1, -1):
        function = Scripts(function, above=steps.formula)
    return Piece(make_row(function, Fenced("(", index.formula, ")")))


def _is_zero_beyond_end(notation: Notation, node: Node, dim: str) -> bool:
    """Return whether `node` is 0 or false if every name that is indexed beyond the end of `dim` is."""
    match tree.ungrouped(node):
        case Name(name):
            return dim in (notation.get_dims(name) or ())
        case tree.Slice(operand, by):
            inner_dims = [keyword.name for keyword in by if keyword.value == Name(dim)]
            if all(keyword.name != dim for keyword in by):
                inner_dims.append(dim)
            return any(_is_zero_beyond_end(notation, operand, inner_dim) for inner_dim in inner_dims)
        case tree.Signed(_, operand):
            return _is_zero_beyond_end(notation, operand, dim)
        case tree.Terms(_, operands) | tree.Logic("OR", operands):
            return all(_is_zero_beyond_end(notation, operand, dim) for operand in operands)
        case tree.Binary("*") | tree.Logic("AND") as product:
            return any(_is_zero_beyond_end(notation, factor, dim) for factor in tree.children(product))
        case tree.Call("sum", (operand,), keywords):
            is_summed = any(keyword.name == "over" and dim in _list_names(keyword.value) for keyword in keywords)
            return not is_summed and _is_zero_beyond_end(notation, operand, dim)
        case tree.Call("if", arguments):
            values = list(arguments[1::2])
            if len(arguments) % 2 == 1:  # the last one is the value if no condition holds
                values.append(arguments[-1])
            return all(_is_zero_beyond_end(notation, value, dim) for value in values)
    return False


def _typeset_roll_or_shift(notation: Notation, node: tree.Call, as_condition: bool) -> Piece:
    """Lay out the operand with its indices moved. A shift also says what holds beyond the end, unless that is plain."""
    wraps = node.name == "roll"
    operand = node.arguments[0]
    distances = {keyword.name: keyword.value for keyword in node.keywords}
    fill = None if wraps else distances.pop("fill", None)
    moved = {dim: _move_index(notation, dim, distance, wraps) for dim, distance in distances.items()}
    body = _typeset_operand(notation.with_stand_ins(moved), operand, as_condition)
    if wraps or (fill is None and all(_is_zero_beyond_end(notation, operand, dim) for dim in moved)):
        return body

    in_range = join_conditions(AND, [make_call("exists", index.formula, is_condition=True) for index in moved.values()])
    if fill is None and body.is_condition:
        return join_conditions(AND, [in_range, body])
    beyond_end = make_number(0.0) if fill is None else _typeset_operand(notation, fill, as_condition)
    return replace(make_cases([(body, in_range), (beyond_end, None)]), is_condition=body.is_condition)


def _typeset_if(notation: Notation, arguments: tuple[Node, ...], as_condition: bool) -> Piece:
    """Lay out `if(condition, value, ..., otherwise)` as cases."""
    typeset_result = notation.typeset_condition if as_condition else notation.typeset_number
    options: list[tuple[Piece, Piece | None]] = []
    for condition, value in zip(arguments[::2], arguments[1::2], strict=False):
        options.append((typeset_result(value), notation.typeset_condition(condition)))
    if len(arguments) % 2 == 1:
        otherwise = arguments[-1]
    elif as_condition:
        otherwise = tree.Boolean(False)
    else:
        otherwise = tree.Number(0.0)
    options.append((typeset_result(otherwise), None))
    return replace(make_cases(options), is_condition=as_condition)


def _typeset_where(notation: Notation, operand: Node, condition: Node, as_condition: bool) -> Piece:
    """Lay out the function `where`: as one case, or as one more condition."""
    body = _typeset_operand(notation, operand, as_condition)
    restriction = _typeset_where_condition(notation, condition)
    if as_condition:
        return join_conditions(AND, [body, restriction])
    return make_cases([(body, restriction)])


def _typeset_default(notation: Notation, operand: Node, default: Node) -> Piece:
    """Lay out `default_if_empty` as `(operand or else default)`."""
    first = notation.typeset_number(operand).bracket_below(Level.PRODUCT)
    second = notation.typeset_number(default).bracket_below(Level.PRODUCT)
    return Piece(Fenced("(", Chain((first, add_prefix(make_words(" or else "), second))), ")"))


def _typeset_label_at(notation: Notation, dim: str, position: Node) -> Piece:
    """Lay out `get_val_at_index` as `first(dim)`, `last(dim)` or `dim[position]`."""
    labels = notation.typeset_dimension(dim)
    integer = _read_integer(position)
    if integer == 0:
        return make_call("first", labels)
    if integer == -1:
        return make_call("last", labels)
    return Piece(make_row(labels, Fenced("[", notation.typeset_number(position).formula, "]")))


def _typeset_group_sum(notation: Notation, operand: Node, lookup: Node, dim: str) -> Piece:
    """Lay out `group_sum` as a sum over the lookup's dimensions, where the lookup gives the index of `dim`."""
    plain_lookup = replace(notation, stand_ins={}).typeset_value(lookup)
    inner, indices = notation.bind_dims(index.dim for index in layout.find_free_indices(plain_lookup.formula))
    group = inner.typeset_value(lookup).bracket_below(Level.TERMS)
    in_group = make_relation(group, "=", notation.get_index(dim).formula)
    return _add_large_operator(notation, "sum", indices, [in_group], inner.typeset_number(operand))


def _typeset_group_datetime(notation: Notation, operand: Node, dim: str, period: str) -> Piece:
    """Lay out `group_datetime` as a sum over the times that lie in a period, such as a month."""
    inner, indices = notation.bind_dims([dim])
    in_period = make_relation(make_call(period, indices[0]).formula, "=", notation.get_index(period).formula)
    return _add_large_operator(notation, "sum", indices, [in_period], inner.typeset_number(operand))


def _typeset_sum_next_n(notation: Notation, operand: Node, dim: str, count: Node) -> Piece:
    """Lay out `sum_next_n` as a sum over the labels that are fewer than `count` positions ahead."""
    current = notation.get_index(dim)
    # Standing in for itself marks the current index as taken, so the one of the sum differs from it.
    inner, (index,) = notation.with_stand_ins({dim: current}).bind_dims([dim])
    distance = make_row(make_call("pos", index).formula, MINUS, make_call("pos", current.formula).formula)
    limits = make_row(make_number(0.0).formula, "≤", distance, "<", notation.typeset_number(count).formula)
    in_window = Piece(limits, Level.RELATION, is_condition=True)
    return _add_large_operator(notation, "sum", [index], [in_window], inner.typeset_number(operand))


def _typeset_as_written(notation: Notation, node: tree.Call) -> Piece:
    """Lay out a call as its name and its arguments in brackets."""
    arguments = [
        notation.typeset_number(argument).bracket_below(Level.QUANTIFIED)
        for argument in (*node.arguments, *node.keywords)
    ]
    return make_call("ln" if node.name == "log" else node.name, *arguments)


def typeset_call(notation: Notation, node: tree.Call, as_condition: bool) -> Piece:
    """Lay out a call of a function. `as_condition` says that it stands where its truth is meant."""
    keywords = {keyword.name: keyword.value for keyword in node.keywords}
    match node.name, tuple(map(tree.ungrouped, node.arguments)):
        case name, (operand,) if name in OPERATORS and keywords.keys() - {"where"} == {"over"}:
            return _typeset_reduction(notation, OPERATORS[name], operand, keywords["over"], keywords.get("where"))
        case (("any" | "all"), (operand,)) if keywords.keys() == {"over"}:
            return _typeset_quantifier(notation, "∃" if node.name == "any" else "∀", operand, keywords["over"])
        case (("roll" | "shift"), (_,)) if keywords:
            return _typeset_roll_or_shift(notation, node, as_condition)
        case "select_from_lookup_arrays", (operand,) if keywords:
            stand_ins = {dim: notation.typeset_value(lookup) for dim, lookup in keywords.items()}
            return _typeset_operand(notation.with_stand_ins(stand_ins), operand, as_condition)
        case "get_val_at_index", () if len(keywords) == 1:
            return _typeset_label_at(notation, node.keywords[0].name, node.keywords[0].value)
        case "default_if_empty", (operand, default) if not keywords:
            return _typeset_default(notation, operand, default)
        case "default_if_empty", (operand,) if len(keywords) == 1:
            return _typeset_default(notation, operand, *keywords.values())
        case _ if keywords:  # none of the functions below takes keywords
            return _typeset_as_written(notation, node)
        case "if", (_, _, *_):
            return _typeset_if(notation, node.arguments, as_condition)
        case "where", (operand, condition):
            return _typeset_where(notation, operand, condition, as_condition)
        case "position", (Name(dim),):
            return make_call("pos", notation.get_index(dim).formula)
        case "label", (Name(dim),):
            return Piece(notation.get_index(dim).formula)
        case "is_label", (Name(dim), value):
            label = notation.typeset_value(value).bracket_below(Level.TERMS)
            return make_relation(label, "∈", notation.typeset_dimension(dim))
        case "map_dim", (Name(dim), lookup):
            label = notation.typeset_value(lookup).bracket_below(Level.TERMS)
            return make_relation(notation.get_index(dim).formula, "=", label)
        case "group_sum", (operand, lookup, Name(dim)):
            return _typeset_group_sum(notation, operand, lookup, dim)
        case "group_datetime", (operand, Name(dim), Name(period)):
            return _typeset_group_datetime(notation, operand, dim, period)
        case "sum_next_n", (operand, Name(dim), count):
            return _typeset_sum_next_n(notation, operand, dim, count)
        case name, (operand,) if name in FENCES:
            opening, closing = FENCES[name]
            return Piece(Fenced(opening, notation.typeset_number(operand).bracket_below(Level.QUANTIFIED), closing))
    return _typeset_as_written(notation, node)
