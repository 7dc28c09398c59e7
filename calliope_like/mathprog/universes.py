"""Works out which indices, subscripts and members of sets draw on the same labels. Each such group is a dimension.

MathProg has no dimensions: a set may be one, or a subset of one. That shows only in how it is used.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from calliope_like.mathprog.parser import COMPARISONS
from calliope_like.mathprog.syntax import (
    Constant,
    Declaration,
    Dummy,
    Enumeration,
    Expression,
    Indexing,
    Iterated,
    Operation,
    Reference,
    children,
    free_dummies,
    items_of,
    width_of,
)

ARITHMETIC = ("+", "-", "*", "/", "^", "div", "mod", "less", "negative", "..", "min", "max", "abs", "floor", "ceil")


@dataclass(eq=False)
class Universe:
    """Labels that some indices and subscripts share."""

    roots: list[Declaration] = field(default_factory=list)  # plain sets that parameters or variables are declared over
    given: list[Declaration] = field(default_factory=list)  # sets with data and no `within`, whose labels lie here
    sources: list[Expression] = field(default_factory=list)  # ranges and values whose labels lie here
    sets: list[Declaration] = field(default_factory=list)  # every set of single labels that lies here
    names: list[str] = field(default_factory=list)  # of the indices that run over it
    is_numeric: bool = False  # some index over it is used in arithmetic
    is_mixed: bool = False  # its sets meet in a union or a test, and so need not lie within one another
    merged_into: "Universe | None" = None

    def resolved(self) -> "Universe":
        """Return the universe that this one has become part of, or itself."""
        universe = self
        while universe.merged_into is not None:
            universe = universe.merged_into
        return universe

    def absorb(self, other: "Universe") -> None:
        """Make another universe part of this one."""
        other.merged_into = self
        self.roots += other.roots
        self.given += other.given
        self.sources += other.sources
        self.sets += other.sets
        self.names += other.names
        self.is_numeric |= other.is_numeric
        self.is_mixed |= other.is_mixed

    @property
    def has_own_labels(self) -> bool:
        """Whether its labels follow from its sets or sources, rather than from what it is used for."""
        return bool(self.roots or self.sources)

    @property
    def stands_alone(self) -> bool:
        """Whether merging it with one that has other labels would change its own, or make them depend on themselves."""
        return bool(self.roots) or any(map(free_dummies, self.sources))


def is_plain_set(declaration: Declaration) -> bool:
    """Return whether a declaration is just `set S;`, whose single labels all come from the data."""
    has_attributes = declaration.restrictions or declaration.default or declaration.body
    return declaration.kind == "set" and declaration.width == 1 and not (declaration.domain.entries or has_attributes)


class Universes:
    """The universe of every index, and of every position in the members of every set.

    `known_dimensions` and `known_subsets` name the sets that a formulation knows to be the one or the other.
    """

    def __init__(
        self, declarations: list[Declaration], known_dimensions: Collection[str], known_subsets: Collection[str]
    ) -> None:
        self._of_dummy: dict[Dummy, Universe] = {}
        self._of_set: dict[Declaration, list[Universe]] = {}
        self._of_expression: dict[Expression, list[Universe]] = {}
        self._uses: list[tuple[Universe, Universe, bool]] = []  # a subscript or a test, and whether it is a test
        entries = (
            entry for item in declarations if item.kind in ("param", "var", "set") for entry in item.domain.entries
        )
        declared_over = {entry.members.target for entry in entries if isinstance(entry.members, Reference)}
        for declaration in declarations:
            is_dimension = declaration in declared_over or declaration.name in known_dimensions
            self._read(declaration, is_root=is_dimension and declaration.name not in known_subsets)
        for first, second, is_test in self._uses:
            self._merge_if_harmless(first.resolved(), second.resolved(), is_test)

    def of_dummy(self, dummy: Dummy) -> Universe:
        """Return the universe that an index runs over."""
        return self._of_dummy[dummy].resolved()

    def of_members(self, declaration: Declaration) -> list[Universe]:
        """Return the universe of each position in the members of a set."""
        return [universe.resolved() for universe in self._of_set.get(declaration, ())]

    def of_expression(self, members: Expression) -> list[Universe]:
        """Return the universe of each position in a set whose members are counted, or tested by `within`."""
        return [universe.resolved() for universe in self._of_expression.get(members, ())]

    def _read(self, declaration: Declaration, is_root: bool) -> None:
        self._members(declaration.domain, gives_labels=True)
        if declaration.kind != "set":
            for expression in declaration.expressions()[1:]:
                self._visit(expression)
            return
        own = [Universe() for _ in range(declaration.width)]
        self._of_set[declaration] = own
        if declaration.width == 1 and not declaration.domain.entries:
            own[0].sets.append(declaration)
        if is_root and is_plain_set(declaration):
            own[0].roots.append(declaration)
        if declaration.body is None and not declaration.restrictions:
            for universe in own:
                universe.given.append(declaration)
        for _, superset in declaration.restrictions:
            self._merge_all(own, self._members(superset, gives_labels=False))
        for members in (declaration.body, declaration.default):
            if members is not None:
                self._merge_all(own, self._members(members, gives_labels=not declaration.restrictions))
        if declaration.body or declaration.default:  # its members have to be among the labels
            for _, superset in declaration.restrictions:
                self._merge_all(own, self._members(superset, gives_labels=True))

    def _members(self, node: Expression, *, gives_labels: bool) -> list[Universe]:
        """Return the universe of each position in a set's members.

        Unless it `gives_labels`, the set is only tested, so its ranges and values need not be labels of anything.
        """
        match node:
            case Reference(target):
                self._visit(node)
                return self._of_set.get(target, [])
            case Indexing(entries, predicate):
                for entry in entries:
                    found = self._members(entry.members, gives_labels=gives_labels)
                    for slot, universe in zip(entry.slots, found or [Universe() for _ in entry.slots], strict=False):
                        if isinstance(slot, Dummy) and slot in entry.own:
                            self._bind(slot, universe)
                        else:
                            self._use(slot, universe)
                if predicate is not None:
                    self._visit(predicate)
                return [self._of_dummy[dummy] for dummy in node.dummies]
            case Iterated("setof", indexing, body):
                self._members(indexing, gives_labels=True)
                return [self._universe_of_value(item, gives_labels) for item in items_of(body)]
            case Enumeration(members):
                rows = [[self._universe_of_value(item, gives_labels) for item in items_of(one)] for one in members]
                for row in rows[1:]:
                    self._merge_all(rows[0], row)
                return rows[0] if rows else []
            case Operation(".."):
                self._visit_operands(node)
                return [Universe(sources=[node] if gives_labels else [], is_numeric=True)]
            case Operation("cross", operands):
                return [found for part in operands for found in self._members(part, gives_labels=gives_labels)]
            case Operation("if", (condition, *branches)):
                self._visit(condition)
                return self._combined(branches, [gives_labels, gives_labels])
            case Operation(operator, operands) if width_of(node):
                return self._combined(operands, [gives_labels, gives_labels and operator in ("union", "symdiff")])
        self._visit(node)
        return []

    def _combined(self, operands: Iterable[Expression], give_labels: list[bool]) -> list[Universe]:
        found = [self._members(part, gives_labels=flag) for part, flag in zip(operands, give_labels, strict=False)]
        self._merge_all(found[0], found[-1])
        for universe in found[0]:
            universe.resolved().is_mixed = True
        return found[0] or found[-1]

    def _bind(self, dummy: Dummy, universe: Universe) -> None:
        if dummy in self._of_dummy:  # a set that stands after `within` is read twice
            self._merge_all([self._of_dummy[dummy]], [universe])
        self._of_dummy[dummy] = universe
        if dummy.name:
            universe.resolved().names.append(dummy.name)

    def _universe_of_value(self, node: Expression, gives_labels: bool) -> Universe:
        if isinstance(node, Dummy):
            return self._of_dummy[node]
        self._visit(node)
        return Universe(sources=[node] if gives_labels else [])

    def _use(self, value: Expression, universe: Universe, is_test: bool = False) -> None:
        """Note that `value` is looked up among the labels of `universe`."""
        if isinstance(value, Dummy):
            self._uses.append((universe, self._of_dummy[value], is_test))
        else:
            self._visit(value)

    def _visit(self, node: Expression) -> None:
        """Note what a value or a condition says about its indices."""
        match node:
            case Reference(target, subscripts):
                for subscript, dummy in zip(subscripts, target.domain.dummies, strict=True):
                    self._use(subscript, self._of_dummy[dummy])
            case Iterated(operator, indexing, body) if operator != "setof":
                self._members(indexing, gives_labels=True)
                self._note_number(body, operator not in ("forall", "exists"))
                self._visit(body)
            case Operation("in", (value, members)):
                found = self._members(members, gives_labels=False)
                for item, universe in zip(items_of(value), found, strict=False):
                    self._use(item, universe, is_test=True)
                if not found:
                    self._visit(value)
            case Operation("card" | "within", (members, *supersets)):
                found = self._of_expression[members] = self._members(members, gives_labels=True)
                for superset in supersets:
                    pairs = zip(self._members(superset, gives_labels=False), found, strict=False)
                    self._uses += [(outer, inner, True) for outer, inner in pairs]
            case _ if width_of(node):
                self._members(node, gives_labels=False)
            case _:
                self._visit_operands(node)

    def _visit_operands(self, node: Expression) -> None:
        """Visit the parts of `node`. A long sum is a deep tree, so this does not recurse into operators."""
        waiting = [node]
        while waiting:
            current = waiting.pop()
            for part in children(current):
                self._note_number(part, isinstance(current, Operation) and _takes_numbers(current))
                if isinstance(part, Operation) and part.operator in ("+", "-", "*", "and", "or"):
                    waiting.append(part)
                else:
                    self._visit(part)

    def _note_number(self, node: Expression, is_number: bool) -> None:
        if is_number and isinstance(node, Dummy):
            self.of_dummy(node).is_numeric = True

    def _merge_all(self, first: list[Universe], second: list[Universe]) -> None:
        for one, other in zip(first, second, strict=False):
            if one.resolved() is not other.resolved():
                one.resolved().absorb(other.resolved())

    def _merge_if_harmless(self, first: Universe, second: Universe, is_test: bool) -> None:
        """Merge the universes of a subscript and its position. If they stay apart, it is looked up by its label."""
        conflict = first.has_own_labels and second.has_own_labels and (first.stands_alone or second.stands_alone)
        if first is not second and not conflict:
            first.absorb(second)
            first.is_mixed |= is_test


def _takes_numbers(node: Operation) -> bool:
    """Return whether the operands of an operation have to be numbers."""
    if node.operator in COMPARISONS and node.operator not in ("==", "!="):
        return any(isinstance(part, Constant) and isinstance(part.value, float) for part in node.operands)
    return node.operator in ARITHMETIC
