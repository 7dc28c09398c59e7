"""Writes as `checks` what would stop glpsol: a `check` statement, and data or subscripts outside their domain."""

from collections.abc import Iterable, Sequence
from typing import Any

from calliope_like.language import tree
from calliope_like.language.printer import printed
from calliope_like.language.tree import Node
from calliope_like.mathprog import build
from calliope_like.mathprog.context import Iteration, Lookup
from calliope_like.mathprog.dimensions import Names
from calliope_like.mathprog.expressions import Translator
from calliope_like.mathprog.syntax import Declaration

LONGEST_QUOTE = 200


def _quoted(node: Node) -> str:
    text = printed(node)
    return f"`{text}`" if len(text) <= LONGEST_QUOTE else f"`{text[:LONGEST_QUOTE]}...`"


def _is_computed(declaration: Declaration) -> bool:
    """Return whether glpsol would work out a statement only where it is read. We do everywhere, so we only warn."""
    return declaration.kind in ("set", "param") and declaration.body is not None


class Checks:
    """Collects checks. `entries` has the line and the keys of each, by name."""

    def __init__(self, translator: Translator, names: Names) -> None:
        self.translator = translator
        self.names = names
        self.entries: dict[str, tuple[int, dict[str, Any]]] = {}

    def _add(self, name: str, line: int, dims: Sequence[str], fails: Node, message: str, **more: Any) -> None:
        if fails != build.FALSE:
            self.entries[self.names.take(name)] = line, {"foreach": dims, "where": fails, "message": message, **more}

    def add_statement(self, check: Declaration, domain: Iteration, holds: Node) -> None:
        """Add a `check` statement, which shows both sides of its comparison."""
        sides = (holds.left, holds.right) if isinstance(holds, tree.Compare) else ()
        shown = [
            tree.ungrouped(side) for side in sides if not isinstance(side, tree.Number | tree.Signed | tree.Quoted)
        ]
        message = f"The model's check fails: {check.description or _quoted(holds) + ' does not hold.'}"
        fails = build.all_of([domain.condition, build.opposite(holds)])
        self._add(f"check_on_line_{check.line}", check.line, domain.dims, fails, message, show=shown or None)

    def add_stray_labels(self, declaration: Declaration, holds: Node) -> None:
        """Refuse data at a label outside the range that a dimension is."""
        name = declaration.name
        self._add(f"{name}_labels", declaration.line, [name], build.negation(holds), f"There is data outside `{name}`.")

    def add_members(self, declaration: Declaration, dims: Sequence[str], allowed: Node) -> None:
        """Refuse members of a set that lie outside its domain, or outside what it is `within`."""
        name = declaration.name
        where = [tree.Name(name), build.negation(allowed)]
        message = f"`{name}` has members outside the sets that it is declared within."
        errors = "warn" if _is_computed(declaration) else None
        if declaration.body is None or declaration.restrictions:
            self._add(f"{name}_members", declaration.line, dims, build.all_of(where), message, errors=errors)

    def add_values(self, declaration: Declaration, domain: Iteration) -> None:
        """Refuse data of a parameter that lies outside its domain, or that breaks what is declared of its values."""
        name = tree.Name(declaration.name)
        line = declaration.line
        if declaration.body is None:
            outside = build.all_of([name, build.negation(domain.condition)])
            self._add(f"{name.name}_domain", line, domain.dims, outside, f"`{name.name}` has data outside its domain.")
        rules = []
        for operator, expression in declaration.restrictions:
            inside = domain.inside.unchecked()
            if operator == "in":
                rules.append(self.translator.member([name], expression, inside))
            else:
                rules.append(self.translator.comparison(operator, name, self.translator.value(expression, inside)))
        if "binary" in declaration.flags:
            rules.append(build.any_of(build.compare("==", name, value) for value in (build.ZERO, build.ONE)))
        elif "integer" in declaration.flags:
            rules.append(build.compare("==", name, build.call("floor", name)))
        holds = build.all_of(rules)
        message = f"`{name.name}` must meet {_quoted(holds)}, as its declaration says."
        errors = "warn" if _is_computed(declaration) else None
        fails = build.all_of([name, build.opposite(holds)])
        self._add(f"{name.name}_values", line, domain.dims, fails, message, show=[name], errors=errors)

    def add_lookups(self, lookups: Iterable[Lookup]) -> None:
        """Refuse subscripts outside their domain. One that an earlier check covers gets none of its own."""
        covered: dict[Node, list[set[Node]]] = {}
        for lookup in lookups:
            statement = lookup.context.statement
            assert statement is not None
            dims_of = self.translator.dims_of
            needed_dims = build.dims_in(lookup.needs, dims_of)
            reached = build.all_of(lookup.context.guards)
            certain = needed_dims | build.dims_in(reached, dims_of, in_every_branch=True)
            # A statement over a set without members is never read.
            guards = [*(tree.Name(dim) for dim in lookup.context.dims if dim not in certain), *lookup.context.guards]
            may_be_unread = statement.kind in ("set", "param")
            if any(earlier <= set(guards) for earlier in covered.get(lookup.needs, ())):
                continue
            if not may_be_unread:
                covered.setdefault(lookup.needs, []).append(set(guards))
            name = lookup.target.name
            self._add(
                f"{name}_in_{statement.name}",
                lookup.line,
                [dim for dim in lookup.context.dims if dim in needed_dims],
                build.all_of([build.negation(lookup.needs), *guards]),
                f"`{statement.name}` reads `{name}` outside its domain: {_quoted(lookup.needs)} is false.",
                errors="warn" if may_be_unread else None,
            )
