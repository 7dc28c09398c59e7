"""Translates MathProg's sets into conditions. A set is never built: it becomes the test for being a member of it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from calliope_like.language import tree
from calliope_like.language.tree import Node
from calliope_like.mathprog import build
from calliope_like.mathprog.context import Context, Iteration, Lookup, UntranslatableError
from calliope_like.mathprog.dimensions import Dimensions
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
    items_of,
    width_of,
)
from calliope_like.mathprog.universes import Universes


class SetTranslator(ABC):
    """Translates sets and indexings. `expressions` adds values and conditions, which are needed inside them."""

    def __init__(self, universes: Universes, dimensions: Dimensions) -> None:
        self.universes = universes
        self.dimensions = dimensions
        self.dims_of: dict[str, tuple[str, ...]] = {}  # of each set, parameter and variable that is translated so far
        self.lookups: list[Lookup] = []

    @abstractmethod
    def value(self, node: Expression, context: Context) -> Node:
        """Return a number, text or a linear expression."""

    @abstractmethod
    def condition(self, node: Expression, context: Context) -> Node:
        """Return a condition."""

    @abstractmethod
    def comparison(self, operator: str, left: Node, right: Node) -> Node:
        """Return the comparison of two values that have been translated."""

    def iterate(self, indexing: Indexing, context: Context, preferred: Sequence[str] = ()) -> Iteration:
        """Give each index of an indexing a dimension. One that the predicate equates with an outer one needs none."""
        outer = context
        equal = self._equated(indexing, context)
        conditions = []
        for entry in indexing.entries:
            for dummy in entry.own:
                if dummy in equal:
                    context = context.binding(dummy, equal[dummy])
                else:
                    context = self.with_dimension(dummy, context, [*preferred, *self._dims_in_set(entry, dummy)])
            conditions.append(self._entry_holds(entry, context))
            context = context.assuming(conditions[-1:])
        if indexing.predicate is not None:
            conditions.append(self.condition(indexing.predicate, context))
            context = context.assuming(conditions[-1:])
        return Iteration(context.dims[len(outer.dims) :], build.all_of(conditions), context)

    def with_dimension(self, dummy: Dummy, context: Context, preferred: Sequence[str] = ()) -> Context:
        """Return the context in which an index runs over a dimension of its own."""
        dim = self.dimensions.choose(self.universes.of_dummy(dummy), context.dims, preferred, dummy.name)
        return context.using([dim]).binding(dummy, tree.Name(dim))

    def _dims_in_set(self, entry: Entry, dummy: Dummy) -> Sequence[str]:
        """Return the dimension that the set of an entry has at the position of `dummy`, which spares a slice."""
        if not isinstance(entry.members, Reference):
            return ()
        position = len(entry.members.subscripts) + entry.slots.index(dummy)
        return self.dims_of[entry.members.target.name][position : position + 1]

    def _equated(self, indexing: Indexing, context: Context) -> dict[Dummy, Node]:
        """Return the indices that the predicate sets equal to an outer index over the same labels, with that one."""
        equal = {}
        waiting = [indexing.predicate]
        while waiting:
            match waiting.pop():
                case Operation("and", operands):
                    waiting += operands
                case Operation("==", (Dummy() as first, Dummy() as second)):
                    for own, other in ((first, second), (second, first)):
                        is_alike = self.universes.of_dummy(own) is self.universes.of_dummy(other)
                        if own in indexing.dummies and other in context.values and is_alike:
                            equal[own] = context.values[other]
        return equal

    def _entry_holds(self, entry: Entry, context: Context) -> Node:
        return self.member([self.value(slot, context) for slot in entry.slots], entry.members, context)

    def exists(self, dims: Sequence[str], condition: Node) -> Node:
        """Return the condition that `condition` holds for some label of `dims`, which is false if one has none."""
        if not dims or condition == build.FALSE:
            return condition
        certain = build.dims_in(condition, self.dims_of, in_every_branch=True)
        condition = build.all_of([*(tree.Name(dim) for dim in dims if dim not in certain), condition])
        return build.call("any", condition, over=build.over(dims))

    def member(self, values: Sequence[Node], members: Expression, context: Context) -> Node:
        """Return the condition that the tuple of `values` is a member of a set."""
        match members:
            case Reference():
                return self._member_of_declared(values, members, context)
            case Indexing():
                return self.in_domain(values, members, context)
            case Enumeration(rows):
                return self._member_of_enumeration(values, rows, context)
            case Iterated("setof", indexing, body):
                return self._member_of_setof(values, indexing, items_of(body), context)
            case Operation("..", ends):
                return self._member_of_range(values[0], [self.value(end, context) for end in ends])
            case Operation("cross", (left, right)) if width_of(left) and width_of(right):
                split = width_of(left)
                return build.all_of(
                    [self.member(values[:split], left, context), self.member(values[split:], right, context)]
                )
            case Operation("if", (when, chosen, otherwise)):
                holds = self.condition(when, context)
                branches = ((holds, chosen), (build.negation(holds), otherwise))
                return build.any_of(
                    build.all_of([test, self._member_of_width(values, part, context.assuming([test]))])
                    for test, part in branches
                )
            case Operation("union" | "inter" | "diff" | "symdiff" as operator, operands):
                first, second = (self._member_of_width(values, part, context) for part in operands)
                return _combine_memberships(operator, first, second)
        raise UntranslatableError("a set is needed here", getattr(members, "line", None))

    def _member_of_width(self, values: Sequence[Node], members: Expression, context: Context) -> Node:
        is_empty = isinstance(members, Enumeration) and not members.members
        if width_of(members) != len(values) and not is_empty:
            raise UntranslatableError(f"a set whose members have {len(values)} values is needed here")
        return self.member(values, members, context)

    def in_domain(self, values: Sequence[Node], indexing: Indexing, context: Context) -> Node:
        """Return the condition that an indexing has these values for its indices."""
        for dummy, value in zip(indexing.dummies, values, strict=True):
            context = context.binding(dummy, value)
        conditions = []
        for entry in indexing.entries:
            conditions.append(self._entry_holds(entry, context))
            context = context.assuming(conditions[-1:])
        if indexing.predicate is not None:
            conditions.append(self.condition(indexing.predicate, context))
        return build.all_of(conditions)

    def subscripts(self, reference: Reference, context: Context) -> list[Node]:
        """Return the subscripts of a reference, and note them in `lookups` unless they are sure to be in its domain."""
        values = [self.value(subscript, context) for subscript in reference.subscripts]
        if context.statement is not None:
            inside = self.in_domain(values, reference.target.domain, context.unchecked())
            if needs := [clause for clause in build.clauses(inside) if clause not in context.guards]:
                self.lookups.append(Lookup(reference.target, reference.line, build.all_of(needs), context))
        return values

    def shares_labels(self, value: Node, dim: str) -> bool:
        """Return whether `value` is a dimension that has the labels of `dim`."""
        by_name = self.dimensions.by_name
        return isinstance(value, tree.Name) and by_name.get(value.name) is by_name[dim]

    def _member_of_declared(self, values: Sequence[Node], reference: Reference, context: Context) -> Node:
        target = reference.target
        if target is context.statement:
            raise UntranslatableError(f"the set `{target.name}` is defined by itself", reference.line)
        if self.is_dimension(target):
            if self.shares_labels(values[0], target.name):
                return build.TRUE
            return build.call("is_label", tree.Name(target.name), values[0])
        pairs = list(zip(self.dims_of[target.name], (*self.subscripts(reference, context), *values), strict=True))
        changed = {dim: value for dim, value in pairs if value != tree.Name(dim)}
        if not changed:
            return tree.Name(target.name)
        keywords = tuple(tree.Keyword(dim, value) for dim, value in changed.items())
        if all(self.shares_labels(value, dim) for dim, value in changed.items()):
            return tree.Slice(tree.Name(target.name), keywords)
        # Unlike a slice, this is false for a value that is no label at all.
        return tree.Call("select_from_lookup_arrays", (tree.Name(target.name),), keywords)

    def is_dimension(self, declaration: Declaration) -> bool:
        """Return whether a set is the whole of a dimension."""
        return any(self.dimensions.of(item).whole_set is declaration for item in self.universes.of_members(declaration))

    def _member_of_enumeration(self, values: Sequence[Node], rows: Sequence[Expression], context: Context) -> Node:
        first = values[0]
        is_index = isinstance(first, tree.Name) and first.name in self.dimensions.by_name
        if (
            isinstance(first, tree.Name)
            and is_index
            and len(rows) > 1
            and all(isinstance(row, Constant) for row in rows)
        ):
            return tree.Member(tree.Items(tuple(self.value(row, context) for row in rows)), first)
        return build.any_of(
            build.all_of(
                self.comparison("==", value, self.value(item, context))
                for value, item in zip(values, items_of(row), strict=True)
            )
            for row in rows
        )

    def _member_of_setof(
        self, values: Sequence[Node], indexing: Indexing, items: Sequence[Expression], context: Context
    ) -> Node:
        """Return the condition that the indexing has some values of its indices at which `items` are `values`."""
        inner = context
        matched = {}  # an index that is itself an item takes the value at that place
        for position, item in enumerate(items):
            if isinstance(item, Dummy) and item in indexing.dummies and item not in matched:
                matched[item] = position
        for dummy in indexing.dummies:
            inner = (
                inner.binding(dummy, values[matched[dummy]]) if dummy in matched else self.with_dimension(dummy, inner)
            )
        holds = self.in_domain([inner.values[dummy] for dummy in indexing.dummies], indexing, inner)
        inner = inner.assuming([holds])
        others = [position for position in range(len(items)) if position not in matched.values()]
        equal = [self.comparison("==", values[position], self.value(items[position], inner)) for position in others]
        return self.exists(inner.dims[len(context.dims) :], build.all_of([holds, *equal]))

    def _member_of_range(self, value: Node, ends: Sequence[Node]) -> Node:
        start, stop, step = (*ends, build.ONE)[:3]
        distance = build.difference(value, start)
        if isinstance(step, tree.Number):
            between = [self.comparison(">=", value, start), self.comparison("<=", value, stop)]
        else:
            ahead = (distance, build.difference(stop, value))
            between = [build.compare(">=", build.product("*", part, step), build.ZERO) for part in ahead]
        if step == build.ONE and self.is_whole(value) and self.is_whole(start):
            return build.all_of(between)
        return build.all_of([*between, build.compare("==", build.call("mod", distance, step), build.ZERO)])

    def is_whole(self, value: Node) -> bool:
        """Return whether a value is made of whole numbers and indices by nothing but sums and products."""
        for part in tree.walk(value):
            is_index = isinstance(part, tree.Name) and part.name in self.dimensions.by_name
            is_integer = isinstance(part, tree.Number) and part.value.is_integer()
            is_product = isinstance(part, tree.Binary) and part.operator == "*"
            if not (is_index or is_integer or is_product or isinstance(part, tree.Terms | tree.Signed | tree.Group)):
                return False
        return True

    def every_member(self, members: Expression, context: Context) -> Iteration:
        """Return new dimensions, and the condition under which their labels are a member of a set."""
        dims: list[str] = []
        for universe in self.universes.of_expression(members):
            dims.append(self.dimensions.choose(universe, (*context.dims, *dims), (), ""))
        inner = context.using(dims)
        holds = self.member(list(map(tree.Name, dims)), members, inner) if dims else build.FALSE
        return Iteration(tuple(dims), holds, inner.assuming([holds]))


def _combine_memberships(operator: str, first: Node, second: Node) -> Node:
    if operator == "union":
        return build.any_of([first, second])
    if operator == "inter":
        return build.all_of([first, second])
    only_first = build.all_of([first, build.negation(second)])
    if operator == "diff":
        return only_first
    return build.any_of([only_first, build.all_of([second, build.negation(first)])])
