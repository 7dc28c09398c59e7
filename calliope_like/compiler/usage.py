"""Finds where the problem uses each variable that exists `only_where_used`. Used by `Compiler`.

The equations are lowered with such a variable standing wherever its `where` allows. Their plans are then walked as
`evaluate` would walk them, but only to note the cells that are asked for. No coefficient is worked out.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.components import blamed_on, where_plan
from calliope_like.compiler.evaluate import numbers, rebound, summands
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import Choose, Combine, Plan, Rebind, Reduce
from calliope_like.compiler.reductions import exists
from calliope_like.compiler.scope import OnDemand
from calliope_like.errors import Faults
from calliope_like.language import tree
from calliope_like.language.math import Component, Math
from calliope_like.language.references import mentioned_by
from calliope_like.tables import Domain

if TYPE_CHECKING:
    from calliope_like.compiler.compiler import Compiler


@dataclass(frozen=True, eq=False)
class Wanted(Plan):
    """A variable or an expression whose columns are not known yet."""


class Usage(OnDemand):
    """Surveys the equations of a compiler. Everything but a value with variables comes from that compiler."""

    def __init__(self, compiler: "Compiler") -> None:
        super().__init__(compiler.math, compiler.labels, compiler.config)
        self.compiler = compiler
        self._cells: dict[str, list[Domain]] = defaultdict(list)
        self._holding_variables = _names_holding_variables(compiler)

    def value(self, name: tree.Name) -> Plan:
        """Return the value of a name. A variable that waits for this survey is 0 outside its `where`."""
        if name.name not in self._holding_variables:
            return self.compiler.value(name)
        component = self.math.components[name.name]
        wanted = Wanted(frozenset(component.dims or ()), "number", True, name=name.name)
        return plans.choose(self.compiler.truth(name), wanted, plans.constant(0.0))

    def truth(self, name: tree.Name) -> Plan:
        """Return where an input is given, or where another component may exist."""
        return self.compiler.truth(name)

    def dual(self, name: tree.Name) -> Plan:
        """Refuse a dual, which is not known yet."""
        return self.compiler.dual(name)

    def notice(self, message: str, name: str = "doubtful_math") -> None:
        """Say nothing, since the compiler meets the same equations afterwards."""

    def survey(self) -> dict[str, Domain]:
        """Return the cells of each waiting variable that some equation has. Raise all faults together."""
        faults = Faults()
        for component in users_of_variables(self.math).values():
            with faults.caught():
                self.facet(component, "usage", lambda component=component: self._survey(component))  # type: ignore[misc]
        faults.raise_any()
        waiting = [item for item in self.math.section("variables").values() if item.only_where_used]
        return {item.name: self._united(self._cells[item.name], item.dims or ()) for item in waiting}

    def _survey(self, component: Component) -> None:
        extent = self.compiler.extent(component)
        for mask, variant in extent.pieces:
            node = tree.ungrouped(variant.expression)
            with blamed_on(component, self, variant.text):
                for side in (node.left, node.right) if isinstance(node, tree.Compare) else (node,):
                    plan = Lowering(self).number(side)
                    if plan.dims <= set(extent.domain.dims):  # otherwise the compiler will refuse it
                        self._walk(plan, extent.domain.filter(mask))

    def _walk(self, plan: Plan, domain: Domain) -> None:
        if not plan.linear or not domain.count:
            return
        match plan:
            case Wanted(name=str(name)) if self.math.components[name].only_where_used:
                self._note(name, domain)
            case Combine(operands=operands):
                for operand in operands:
                    self._walk(operand, domain)
            case Choose(condition=condition, chosen=chosen, otherwise=otherwise):
                mask = numbers(condition, domain, self.axes)
                self._walk(chosen, domain.filter(mask))
                if otherwise.linear:
                    self._walk(otherwise, domain.filter(~mask))
            case Rebind(body=body):
                self._walk(body, rebound(plan, domain, self.axes))
            case Reduce(body=body):
                self._walk(body, summands(plan, _distinct(domain, sorted(plan.outer)), self.axes))

    def _note(self, name: str, domain: Domain) -> None:
        """Keep the cells of `domain` that are new for a variable."""
        cells = domain.keep(self.math.components[name].dims or ())
        for earlier in self._cells[name]:
            cells = cells.filter(~earlier.contains(cells.columns))
            if not cells.count:
                return
        self._cells[name].append(_distinct(cells, cells.dims))

    def _united(self, parts: list[Domain], dims: tuple[str, ...]) -> Domain:
        if parts:
            return Domain.union(parts).project(dims)
        return Domain.from_codes(dict.fromkeys(dims, np.zeros(0)), self.axes.sizes, 0)


def _distinct(domain: Domain, dims: list[str] | tuple[str, ...]) -> Domain:
    """Return the distinct combinations of `dims`. A tail stays one unless a slice has moved or repeated its labels."""
    kept = domain.keep(dims)
    wide = [column for column in kept.columns.values() if column.shape[1] > 1]
    is_plain = not wide or (len(wide) == 1 and wide[0].shape[0] == 1 and bool((np.diff(wide[0]) > 0).all()))
    return (kept if is_plain else kept.flat()).project(list(dims))


def users_of_variables(math: Math) -> dict[str, Component]:
    """Return what can bring a variable into being: all but the shipped expressions that only serve as results."""
    expressions = math.section("global_expressions")
    users = math.section("constraints", "objectives")
    found = {name: item for name, item in expressions.items() if not item.shipped} | users
    while found:
        users |= found
        words = set().union(*map(mentioned_by, found.values())) if expressions else set()
        found = {name: item for name, item in expressions.items() if name in words and name not in users}
    return users


def _names_holding_variables(compiler: "Compiler") -> set[str]:
    """Return the variables that wait for the survey, and the global expressions that mention one, directly or not."""
    names = {name for name, item in compiler.math.section("variables").items() if item.only_where_used}
    mentions = {name: mentioned_by(item) for name, item in compiler.math.section("global_expressions").items()}
    while more := {name for name, words in mentions.items() if words & names} - names:
        names |= more
    return names


def allowed_cells(variable: Component, compiler: "Compiler") -> Plan:
    """Return where a variable that exists only where it is used may exist."""
    dims = frozenset(variable.dims or ())
    where = where_plan(variable, compiler)
    return plans.with_dims(exists(where, where.dims - dims, compiler.axes), dims)
