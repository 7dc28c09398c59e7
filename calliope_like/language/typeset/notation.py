"""Lays a syntax tree out as a formula: names with their indices, operators and slices. `calls` adds the functions.

A slice, a roll or a shift is never drawn round its operand. It changes what a dimension stands for inside it, and so
shows in the subscripts.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from calliope_like.language import tree
from calliope_like.language.math import Component, Math
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.layout import (
    Chain,
    Fenced,
    Formula,
    Index,
    Scripts,
    Symbol,
    add_prefix,
    make_row,
)
from calliope_like.language.typeset.pieces import (
    AND,
    MINUS,
    OR,
    TIMES,
    Level,
    Piece,
    join_conditions,
    make_call,
    make_cases,
    make_number,
    make_relation,
    require_nonzero,
)

RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "<": "<", ">": ">"}
# The sections whose values come from the solve.
UNKNOWNS = ("variables", "global_expressions", "objectives", "postprocessed")


def _suggest_letters(dim: str) -> list[str]:
    """Return iterators for a dimension, the best first: its initials, then longer and longer starts of its name."""
    initials = "".join(word[:1] for word in dim.lower().split("_"))
    starts = [dim.lower()[:length] for length in range(2, len(dim))]
    return [initials, *starts, dim]


def choose_iterators(math: Math) -> dict[str, Index]:
    """Give each dimension its `iterator`, or else a short one that no other has."""
    iterators: dict[str, Index] = {}

    def take_first_free(dim: str, letters: list[str]) -> None:
        taken = {index.letter for index in iterators.values()}
        free = [letter for letter in letters if letter and letter not in taken]
        if free and dim not in iterators:
            iterators[dim] = Index(dim, free[0])

    for dim, component in math.dimensions.items():
        take_first_free(dim, [component.iterator])
    for dim in math.dimensions:
        if math.root(dim) == dim:
            take_first_free(dim, _suggest_letters(dim))
    # The rest are told apart by a superscript. One that shares another's labels also shares its letter.
    for dim in math.dimensions:
        if dim in iterators:
            continue
        root = math.root(dim)
        if root == dim:
            iterators[dim] = Index(dim, dim, role=dim)
        else:
            letter = iterators[root].letter if root in iterators else root
            iterators[dim] = Index(dim, letter, role=dim.removeprefix(root + "_").removesuffix("_" + root))
    return iterators


def _make_power(base: Piece, exponent: Piece) -> Piece:
    """Return a power. A base that has only a subscript takes the exponent above that."""
    formula = base.bracket_below(Level.ATOM)
    above = exponent.bracket_below(Level.QUANTIFIED)
    if isinstance(formula, Scripts) and formula.above is None:
        return Piece(replace(formula, above=above), Level.POWER)
    return Piece(Scripts(formula, above=above), Level.POWER)


def _make_product(left: Piece, right: Piece) -> Piece:
    """Return a product as one chain of factors, so that it can be broken before any of them."""
    # A sign before a product belongs to all of it alike, unless a sum that is still open follows the sign.
    if left.level == Level.SIGNED and not layout.is_tall(left.formula):
        first = left.formula
        level = Level.SIGNED
    else:
        first = left.bracket_below(Level.PRODUCT)
        level = Level.LARGE if right.level == Level.LARGE else Level.PRODUCT
    factors = first.items if isinstance(first, Chain) and not first.binds else (first,)
    return Piece(Chain((*factors, add_prefix(TIMES, right.bracket_below(Level.LARGE)))), level)


@dataclass(frozen=True, slots=True)
class Notation:
    """What names mean at one place in a formula.

    Attributes
    ----------
    math
        The math that the formula is from.
    iterators
        The usual index of each dimension.
    typeset_call
        Lays out a call of a function, as a condition if its last argument is true.
    input_dims
        The dimensions of the inputs that declare none, as far as the caller knows them.
    sub_expressions
        The symbol and the dimensions of each sub-expression and slice.
    stand_ins
        What a dimension stands for here, where that is not its usual index.
    taken
        The indices that are in use.
    """

    math: Math
    iterators: Mapping[str, Index]
    typeset_call: Callable[["Notation", tree.Call, bool], Piece]
    input_dims: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    sub_expressions: Mapping[str, tuple[Symbol, tuple[str, ...]]] = field(default_factory=dict)
    stand_ins: Mapping[str, Piece] = field(default_factory=dict)
    taken: frozenset[Index] = frozenset()

    def get_iterator(self, dim: str) -> Index:
        """Return the usual index of a dimension."""
        return self.iterators.get(dim) or Index(dim, dim)

    def get_index(self, dim: str) -> Piece:
        """Return what a dimension stands for here: its stand-in, or else its usual index."""
        return self.stand_ins.get(dim) or Piece(self.get_iterator(dim))

    def get_dims(self, name: str) -> tuple[str, ...] | None:
        """Return the dimensions of a component, or None if they are not known."""
        component = self._find_component(name)
        if component is None or component.dims is None:
            return self.input_dims.get(name)
        return component.dims

    def _find_component(self, name: str) -> Component | None:
        """Return the component of that name, even if it is switched off."""
        return self.math.components.get(name) or self.math.inactive.get(name)

    def with_stand_ins(self, stand_ins: Mapping[str, Piece]) -> "Notation":
        """Return the notation in which some dimensions stand for something else."""
        used = {index for piece in stand_ins.values() for index in layout.find_free_indices(piece.formula)}
        return replace(self, stand_ins={**self.stand_ins, **stand_ins}, taken=self.taken | used)

    def bind_dims(self, dims: Iterable[str]) -> tuple["Notation", list[Index]]:
        """Return the notation inside a sum or a quantifier over `dims`, and a fresh index for each."""
        indices = []
        for dim in dict.fromkeys(dims):
            index = self.get_iterator(dim)
            while index in self.taken:
                index = replace(index, primes=index.primes + 1)
            indices.append(index)
        return self.with_stand_ins({index.dim: Piece(index) for index in indices}), indices

    def enter_slice(self, node: tree.Slice) -> tuple["Notation", list[Piece]]:
        """Return the notation inside a slice, and the conditions that its lists of labels set."""
        stand_ins = {}
        conditions = []
        for keyword in node.by:
            dim, slicer = keyword.name, keyword.value
            if isinstance(slicer, tree.Items):
                conditions.append(self.typeset_value(tree.Member(slicer, tree.Name(dim))))
            elif isinstance(slicer, tree.Name) and self._slices_by_label(slicer.name, dim):
                stand_ins[dim] = Piece(self._typeset_label(slicer))
            else:
                stand_ins[dim] = self.typeset_value(slicer)
        return self.with_stand_ins(stand_ins), conditions

    def _slices_by_label(self, word: str, dim: str) -> bool:
        """Return whether the word in `[dim=word]` is a label, rather than the name of something."""
        return not (self._shares_labels(word, dim) or word in self.sub_expressions or word in self.math.inputs)

    def _shares_labels(self, word: str, dim: str) -> bool:
        """Return whether `word` names a dimension that has the labels of `dim`."""
        return word in self.math.dimensions and self.math.root(word) == self.math.root(dim)

    def typeset_range(self, index: Index) -> Formula:
        """Lay out `index ∈ dimension`."""
        return make_row(index, "∈", self.typeset_dimension(index.dim))

    def typeset_dimension(self, dim: str) -> Symbol:
        """Return the symbol for the set of a dimension's labels."""
        return Symbol(self.math.root(dim), "dimension")

    def add_subscripts(self, symbol: Symbol, dims: tuple[str, ...]) -> Piece:
        """Put the index of each of `dims` under a symbol.

        An open symbol may have any dimension, so it also shows every index that differs from the usual one.
        """
        subscripts = [self.get_index(dim).formula for dim in dims]
        if symbol.is_open:
            for dim, stand_in in self.stand_ins.items():
                if dim not in dims and stand_in.formula != self.get_iterator(dim):
                    subscripts.append(self._typeset_changed_index(dim, stand_in.formula))
        if not subscripts:
            return Piece(symbol)
        return Piece(Scripts(symbol, layout.join_with_commas(subscripts)))

    def _typeset_changed_index(self, dim: str, stand_in: Formula) -> Formula:
        """Lay out a stand-in as `index=stand_in`, or alone if it plainly shows which dimension it is for."""
        has_own_index = any(index.dim == dim for index in layout.find_free_indices(stand_in))
        has_component = any(symbol.component for symbol in layout.symbols(stand_in))
        if has_own_index and not has_component:
            return stand_in
        return make_row(self.get_iterator(dim), "=", stand_in)

    def typeset_name(self, name: str) -> Piece:
        """Lay out a component or a sub-expression with its indices, or the index of a dimension."""
        if name in self.sub_expressions:
            return self.add_subscripts(*self.sub_expressions[name])
        if name in self.math.dimensions or name in self.stand_ins:
            return self.get_index(name)
        component = self._find_component(name)
        dims = self.get_dims(name)
        style: layout.Style = "unknown" if component and component.section in UNKNOWNS else "input"
        return self.add_subscripts(Symbol(name, style, component=name, is_open=dims is None), dims or ())

    def _typeset_label(self, node: tree.Node) -> Formula:
        """Lay `node` out where a bare word is a label."""
        if isinstance(node, tree.Name):
            return Symbol(node.name, "label")
        return self.typeset_value(node).formula

    def typeset_condition(self, node: tree.Node) -> Piece:
        """Lay `node` out as a condition."""
        match node:
            case tree.Group(operand):
                return self.typeset_condition(operand)
            case tree.Name(name) if name in self.math.dimensions:
                return make_relation(self.get_index(name).formula, "∈", self.typeset_dimension(name))
            case tree.Name(name) if name not in self.sub_expressions:
                component = self._find_component(name)
                if component and component.dtype == "bool":
                    return replace(self.typeset_name(name), is_condition=True)
                verb = "exists" if component and component.section in UNKNOWNS else "given"
                return make_call(verb, self.typeset_name(name).formula, is_condition=True)
            case tree.Slice(operand):
                inner, conditions = self.enter_slice(node)
                return join_conditions(AND, [inner.typeset_condition(operand), *conditions])
            case tree.Config():
                return replace(self.typeset_value(node), is_condition=True)
            case tree.Call():
                return require_nonzero(self.typeset_call(self, node, True))
        return require_nonzero(self.typeset_value(node))

    def typeset_number(self, node: tree.Node) -> Piece:
        """Lay `node` out as a number. A condition is then 1 or 0, which square brackets stand for."""
        piece = self.typeset_value(node)
        if piece.is_condition and not isinstance(node, tree.Boolean):
            return Piece(Fenced("[", piece.formula, "]"))
        return piece

    def typeset_value(self, node: tree.Node) -> Piece:
        """Lay `node` out as whatever it is: a number, a label or a condition."""
        match node:
            case tree.Number(value):
                return make_number(value)
            case tree.Boolean(flag):
                return Piece(Symbol(str(flag).lower(), "label"), is_condition=True)
            case tree.Quoted(text):
                return Piece(Symbol(text or "''", "label"))
            case tree.Name(name) | tree.Placeholder(name):
                return self.typeset_name(name)
            case tree.Config(key):
                return Piece(Symbol(f"config.{key}", "input"))
            case tree.Items(items):
                return Piece(Fenced("{", layout.join_with_commas(map(self._typeset_label, items)), "}"))
            case tree.Group(operand):
                return self.typeset_value(operand)
            case tree.Signed("+", operand):
                return self.typeset_number(operand)
            case tree.Signed(_, operand):
                return Piece(add_prefix(MINUS, self.typeset_number(operand).bracket_below(Level.LARGE)), Level.SIGNED)
            case tree.Terms():
                return self._typeset_terms(node)
            case tree.Binary():
                return self._typeset_binary(node)
            case tree.Compare():
                return self._typeset_comparison(node)
            case tree.Member(members, dimension):
                return make_relation(self.get_index(dimension.name).formula, "∈", self.typeset_value(members).formula)
            case tree.Not(operand):
                negated = self.typeset_condition(operand).bracket_below(Level.POWER)
                return Piece(make_row("¬", negated), Level.POWER, is_condition=True)
            case tree.Logic(operator, operands):
                return join_conditions(AND if operator == "AND" else OR, map(self.typeset_condition, operands))
            case tree.Keyword(name, argument):
                return Piece(make_row(Symbol(name, "function"), "=", self.typeset_value(argument).formula))
            case tree.Slice(operand):
                inner, conditions = self.enter_slice(node)
                piece = inner.typeset_value(operand)
                return make_cases([(piece, join_conditions(AND, conditions))]) if conditions else piece
            case tree.Call():
                return self.typeset_call(self, node, False)

    def _typeset_terms(self, node: tree.Terms) -> Piece:
        items = [self.typeset_number(node.operands[0]).bracket_below(Level.TERMS)]
        for sign, operand in zip(node.signs[1:], node.operands[1:], strict=True):
            term = self.typeset_number(operand).bracket_below(Level.LARGE)
            items.append(add_prefix("+" if sign == "+" else MINUS, term))
        return Piece(Chain(tuple(items)), Level.TERMS)

    def _typeset_binary(self, node: tree.Binary) -> Piece:
        """Lay out a quotient, a power or a product."""
        left = self.typeset_number(node.left)
        right = self.typeset_number(node.right)
        if node.operator == "/":
            fraction = layout.Fraction(left.bracket_below(Level.QUANTIFIED), right.bracket_below(Level.QUANTIFIED))
            return Piece(fraction, Level.POWER)
        if node.operator == "**":
            return _make_power(left, right)
        return _make_product(left, right)

    def _typeset_comparison(self, node: tree.Compare) -> Piece:
        left = self.typeset_number(node.left).bracket_below(Level.TERMS)
        if self._compares_with_label(node):
            right = self._typeset_label(node.right)
        else:
            right = self.typeset_number(node.right).bracket_below(Level.TERMS)
        return make_relation(left, RELATIONS[node.operator], right)

    def _compares_with_label(self, node: tree.Compare) -> bool:
        """Return whether the right side is a bare word that the rules of the language read as a label."""
        if not isinstance(node.right, tree.Name) or node.right.name in self.sub_expressions:
            return False
        word = node.right.name
        left = tree.ungrouped(node.left)
        while isinstance(left, tree.Slice):
            left = tree.ungrouped(left.operand)
        left_name = left.name if isinstance(left, tree.Name) else ""
        if word != left_name and self._shares_labels(word, left_name):  # two indices over the same labels
            return False
        component = self.math.components.get(left_name)
        if component is not None and component.dtype == "string":
            return True
        if isinstance(left, tree.Config) and word not in self.math.inputs:
            return True
        if word not in self.math.components and node.operator in ("==", "!="):
            return True
        return self.math.array_rules and node.operator == "=="
