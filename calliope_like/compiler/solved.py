"""The math after a solve, when every variable is a number. Gives each result as a table, when it is asked for."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.checks import finding
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import Extent, extent_of, value_of
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.inputs import Symbol, input_symbol
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.compiler.scope import OnDemand
from calliope_like.errors import ModelError, NamedMessage, warn
from calliope_like.language import messages, tree
from calliope_like.language.math import Component
from calliope_like.tables import Array, Domain, Table

RESULT_SECTIONS = ("variables", "global_expressions", "objectives", "postprocessed")
SHADOW_PRICE = "shadow_price_"


class Solved(OnDemand):
    """A compiled model with a solution, in which every variable is a number.

    Results smaller in magnitude than `zero_threshold` become 0 before postprocessing.
    """

    def __init__(self, compiler: Compiler, problem: Problem, solution: Solution, zero_threshold: float = 0.0) -> None:
        super().__init__(compiler.math, compiler.labels, compiler.config)
        assert solution.values is not None
        self.compiler = compiler
        self.lock = compiler.lock  # working out a result also compiles what it needs
        self.problem = problem
        self.solution = solution
        self.zero_threshold = zero_threshold
        self._values: Array = solution.values

    def _cleaned(self, values: Array) -> Array:
        return np.where(np.abs(values) < self.zero_threshold, 0.0, values) + 0.0  # the sum turns -0 into 0

    def _extent(self, component: Component) -> Extent:
        return self.facet(component, "extent", lambda: extent_of(component, self))

    def domain(self, component: Component) -> Domain:
        """Return where a result exists."""
        if component.section == "postprocessed":
            return self._extent(component).domain
        return self.compiler.domain(component)

    def table(self, component: Component) -> Table:
        """Return a variable, global expression, objective or postprocessed result where it exists."""

        def make() -> Table:
            if component.section == "variables":
                columns = self.compiler.columns(component)
                return Table(columns.domain, self._cleaned(self._values[columns.span].reshape(columns.domain.shape)))
            if not (domain := self.domain(component)).count:
                return Table(domain, np.zeros((0, 1)))
            if component.section == "postprocessed":
                return Table(domain, value_of(component, self._extent(component), self).constant + 0.0)
            return Table(domain, self._cleaned(self.compiler.expression(component).evaluated(self._values)))

        return self.facet(component, "table", make)

    def duals(self, component: Component) -> Table:
        """Return the dual of each row of a constraint, or the reduced cost of each column of a variable."""
        if component.section == "variables":
            columns = self.compiler.columns(component)
            domain, span, duals = columns.domain, columns.span, self.solution.column_duals
        else:
            domain, duals = self.compiler.rows(component).domain, self.solution.row_duals
            span = self.problem.row_spans().get(component.name, slice(0))
        if duals is None:
            return Table(domain, np.full((min(domain.count, 1), 1), np.nan))
        return Table(domain, self._cleaned(duals[span].reshape(domain.shape)))

    def _symbol(self, component: Component) -> Symbol:
        def make() -> Symbol:
            if (table := self.table(component)).domain.count:
                return input_symbol(component, table, self.axes)
            return Symbol(self.compiler.nowhere(component, component.default), self.compiler.nowhere(component, False))

        return self.facet(component, "symbol", make)

    def value(self, name: tree.Name) -> Plan:
        """Return the numbers of a result, or the value of an input or a dimension."""
        component = self.math.components.get(name.name)
        if component and component.section in RESULT_SECTIONS:
            return self._symbol(component).value
        return self.compiler.value(name)

    def truth(self, name: tree.Name) -> Plan:
        """Return where an input is given, or where another component exists."""
        component = self.math.components.get(name.name)
        if component and (component.section in ("postprocessed", "objectives") or component.only_where_used):
            return self._symbol(component).truth
        return self.compiler.truth(name)

    def dual(self, name: tree.Name) -> Plan:
        """Return the duals of a constraint or a variable. They are 0 where it does not exist."""
        known = self.math.section("constraints", "variables")
        if name.name in known:
            table = self.duals(known[name.name])
            absent = np.nan if self.solution.row_duals is None else 0.0
            return plans.data(Table(table.domain, table.values, absent), name=name.name)
        if inactive := self.math.inactive.get(name.name):
            return plans.constant(0.0, inactive.dims or ())
        raise MathError(messages.has_no_dual(name.name, self.math), name)

    def run_checks(self) -> None:
        """Warn of what the checks of the solution find. A fault in a check is a warning too, so the results stay."""
        for check in self.math.checks.values():
            if check.checks_solution:
                try:
                    message = self.facet(check, "finding", partial(finding, check, self))
                except ModelError as error:
                    message = NamedMessage.of(str(error), "checks_skipped")
                if message:
                    warn(message)


class LazyResults(Mapping[str, Table]):
    """Every result by name. One that cannot be worked out is a warning and an empty table, never a lost solve."""

    def __init__(self, solved: Solved, shadow_prices: list[str], postprocessed: bool = True) -> None:
        self.solved = solved
        sections = [section for section in RESULT_SECTIONS if postprocessed or section != "postprocessed"]
        self._components = solved.compiler.given_math.section(*sections)
        self._components |= {SHADOW_PRICE + name: solved.math.components[name] for name in shadow_prices}
        self._failed: set[str] = set()

    def _warn(self, name: str, error: ModelError) -> None:
        if name not in self._failed:
            self._failed.add(name)
            warn(f"The result `{name}` is left empty: {error}", name="result_left_empty")

    def dims(self, name: str) -> tuple[str, ...]:
        """Return the dimensions of a result without working it out."""
        component = self._components[name]
        if component.section == "variables":
            return self.solved.domain(component).dims
        return tuple(dim for dim in component.dims or () if dim in self.solved.labels)

    def __getitem__(self, name: str) -> Table:
        component = self._components[name]
        try:
            return self.solved.duals(component) if component.section == "constraints" else self.solved.table(component)
        except ModelError as error:
            self._warn(name, error)
        nothing = np.zeros(0)
        return Table.from_codes(dict.fromkeys(self.dims(name), nothing), self.solved.axes.sizes, nothing)

    def __contains__(self, name: object) -> bool:
        if not isinstance(name, str) or name not in self._components:
            return False
        component = self._components[name]
        if not self.solved.math.array_rules and component.section != "objectives":
            return True
        try:
            return self.solved.domain(component).count > 0
        except ModelError as error:
            self._warn(name, error)
            return False

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._components if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)
