"""Compiles math and inputs to a `Problem`. A compiler never changes its inputs; `changed` gives a new one."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.checks import finding, severity
from calliope_like.compiler.components import Extent, columns_of, domain_of, extent_of, rows_of, value_of
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.inputs import Symbol, empty_table, input_symbol
from calliope_like.compiler.linear import Stored
from calliope_like.compiler.lowering import labels_of
from calliope_like.compiler.plan import Plan, Unknown
from calliope_like.compiler.problem import Columns, Objective, Problem, Rows
from calliope_like.compiler.reductions import membership
from calliope_like.compiler.scope import OnDemand
from calliope_like.errors import Faults, ModelError, located, nearest, warn
from calliope_like.language import tree
from calliope_like.language.math import Component, Math
from calliope_like.language.piecewise import with_piecewise_written_out
from calliope_like.tables import Domain, Table, TableSet
from calliope_like.tables.memory import require_room
from calliope_like.tables.table import scalar

VALUED = ("dimensions", "parameters", "lookups", "sets", "variables", "global_expressions", "postprocessed")


class Compiler(OnDemand):
    """`config` holds the settings that the math may read as `config.x`, among them `objective`."""

    def __init__(self, math: Math, inputs: TableSet, config: Mapping[str, Any]) -> None:
        super().__init__(with_piecewise_written_out(math), inputs.labels, config)
        self.given_math = math
        self.inputs = inputs
        self.column_count = 0

    def resolve(self, name: tree.Name) -> Component:
        """Return the component that a name in an expression stands for."""
        self.note_read(name.name)
        component = self.math.components.get(name.name)
        if component is None and name.name in self.labels:
            return Component(name.name, "dimensions", {})
        if component is not None and component.section in VALUED:
            return component
        if component is not None:
            raise MathError(f"`{name.name}` is one of the {component.section}, which have no value here", name)
        if name.name in self.math.inactive:
            raise MathError(f"`{name.name}` is switched off at {self.math.inactive[name.name].place}", name)
        if name.name in self.inputs.tables:
            raise MathError(f"`{name.name}` is in the data, but not declared under `parameters` or `lookups`", name)
        raise MathError(f"`{name.name}` is not declared.{nearest(name.name, self.math.section(*VALUED))}", name)

    def _before_the_solve(self, name: tree.Name) -> Component:
        if (component := self.resolve(name)).section == "postprocessed":
            raise MathError(f"`{name.name}` is postprocessed, so it is known only after the solve", name)
        return component

    def value(self, name: tree.Name) -> Plan:
        component = self._before_the_solve(name)
        if component.is_input:
            return self.symbol(component).value
        if component.section == "dimensions":
            return self.facet(component, "labels", lambda: labels_of(self, name.name))
        source = self.columns(component) if component.section == "variables" else self.expression(component)
        if not source.domain.count:
            return self.nowhere(component, component.default)
        if isinstance(source, Stored) and not source.is_linear:
            return plans.data(Table(source.domain, source.constant, component.default), name=name.name)
        return Unknown(frozenset(source.domain.dims), "number", True, source, component.default, name=name.name)

    def truth(self, name: tree.Name) -> Plan:
        if name.name not in self.math.components and (inactive := self.math.inactive.get(name.name)):
            self.note_read(name.name)
            return self.symbol(inactive).truth if inactive.is_input else plans.FALSE
        component = self._before_the_solve(name)
        if component.is_input:
            return self.symbol(component).truth
        if component.section == "dimensions":
            return plans.constant(True, [name.name])
        domain = self.domain(component)
        return membership(domain, name=name.name) if domain.count else self.nowhere(component, False)

    def dual(self, name: tree.Name) -> Plan:
        raise MathError("duals are known only after the solve, so they belong under `postprocessed`", name)

    def nowhere(self, component: Component, value: Any) -> Plan:
        """The plan of a component that exists at no index."""
        dims = () if self.math.array_rules else component.dims or ()
        return replace(plans.constant(value, dims), name=component.name)

    def input_table(self, component: Component) -> Table:
        """Return an input's rows: those given and, below them, those derived. Defaults are not filled in."""

        def make() -> Table:
            given = self.inputs.tables.get(component.name)
            if not component.is_derived or (given is not None and given.default is not None):
                return empty_table() if given is None else given
            if component.section == "sets":
                derived = Table(domain_of(component, self), scalar(True))
            else:
                extent = self.extent(component)
                derived = Table(extent.domain, value_of(component, extent, self).constant)
            if given is None:
                return derived
            return given.over(derived, self.axes.sizes)

        return self.facet(component, "table", make)

    def symbol(self, component: Component) -> Symbol:
        return self.facet(component, "symbol", lambda: input_symbol(component, self.input_table(component), self.axes))

    def extent(self, component: Component) -> Extent:
        return self.facet(component, "extent", lambda: extent_of(component, self))

    def domain(self, component: Component) -> Domain:
        """Return where a variable, a global expression or a constraint exists."""
        return (self.columns(component) if component.section == "variables" else self.extent(component)).domain

    def columns(self, component: Component) -> Columns:
        def make() -> Columns:
            columns = replace(columns_of(component, self), offset=self.column_count)
            self.column_count += columns.domain.count
            require_room(self.column_count, 32, ("all variables",))
            return columns

        return self.facet(component, "columns", make)

    def expression(self, component: Component) -> Stored:
        """Return a global expression or an objective."""
        extent = self.extent(component)
        return self.facet(component, "value", lambda: Stored.of(value_of(component, extent, self), extent.domain))

    def rows(self, component: Component) -> Rows:
        return self.facet(component, "rows", lambda: rows_of(component, self.extent(component), self))

    def objective(self) -> Objective:
        """Return the objective that the settings name, or else the math's first."""
        if not (objectives := self.math.section("objectives")):
            raise ModelError("The math has no objective. Add one under `objectives`.")
        name = self.config.get("objective") or next(iter(objectives))
        if name not in objectives:
            known = f"The math has: {', '.join(objectives)}.{nearest(name, objectives)}"
            raise ModelError(f"config.build.objective: there is no objective `{name}`. {known}")
        component = objectives[name]
        stored = self.expression(component)
        if not stored.domain.count:
            raise ModelError(
                located(component.place, f"{component.path}: none of its equations applies to this model.")
            )
        if not np.isfinite(constant := float(stored.constant[0, 0])):
            raise ModelError(located(component.place, f"{component.path}: its constant term is infinite."))
        maximise = str(component.raw["sense"]).startswith("max")
        return Objective(component.name, maximise, stored.columns[:, 0], stored.coefficients[:, 0], constant)

    def run_checks(self) -> None:
        faults = Faults()
        for check in self.math.checks.values():
            if check.raw.get("when") != "solved":
                with faults.caught():
                    is_new = (check.path, "finding") not in self.made
                    message = self.facet(check, "finding", lambda check=check: finding(check, self))  # type: ignore[misc]
                    if message and severity(check) == "raise":
                        faults.add(message)
                    elif message and is_new:
                        warn(message)
        faults.raise_any()

    def problem(self, progress: Callable[[str], None] = lambda name: None) -> Problem:
        """Run the checks and compile everything that the solver needs, reporting all faults together."""
        self.run_checks()
        faults, variables, constraints = Faults(), {}, {}
        for name, component in self.math.components.items():
            with faults.caught():
                if component.section == "variables":
                    variables[name] = self.columns(component)
                elif component.section == "constraints":
                    progress(name)
                    constraints[name] = self.rows(component)
                elif component.section in ("global_expressions", "objectives") and not component.shipped:
                    self.expression(component)  # a user's faults show now, even if nothing needs it yet
        with faults.caught():
            objective = self.objective()
        faults.raise_any()
        in_order = sorted(variables.items(), key=lambda item: item[1].offset)
        return Problem(
            {name: block for name, block in in_order if block.domain.count},
            {name: block for name, block in constraints.items() if block.domain.count},
            objective,
            self.labels,
        )

    def changed(
        self, math: Math | None = None, inputs: TableSet | None = None, config: Mapping[str, Any] | None = None
    ) -> "Compiler":
        """Return a compiler for other math, inputs or settings that reuses all that does not depend on the change.

        An input counts as changed unless it is the very same `Table`.
        """
        new = Compiler(math or self.given_math, inputs or self.inputs, self.config if config is None else config)
        if (
            any(
                self.math.merged.get(key) != new.math.merged.get(key) for key in ("settings", "functions", "dimensions")
            )
            or {**self.config, "objective": None} != {**new.config, "objective": None}
            or self.labels.keys() != new.labels.keys()
            or not all(index.equals(new.labels[dim]) for dim, index in self.labels.items())
        ):
            return new
        before, after = self.inputs.tables, new.inputs.tables
        stale = {name for name in {*before, *after} if before.get(name) is not after.get(name)}
        if self.config.get("objective") != new.config.get("objective"):
            stale.add("config.objective")
        old_parts, new_parts = ({**item.math.inactive, **item.math.components} for item in (self, new))
        stale |= {name for name in {*old_parts, *new_parts} if not _same(old_parts.get(name), new_parts.get(name))}
        # Variables are cheap, and are made again in the old order. What reads one is stale only if its columns moved.
        places = {path: place for place, (path, facet) in enumerate(self.made) if facet == "columns"}
        variables = new.math.section("variables").items()
        for name, component in sorted(variables, key=lambda item: places.get(item[1].path, len(self.made))):
            old, now = self.made.get((component.path, "columns")), new.columns(component)
            if not isinstance(old, Columns) or old.offset != now.offset or not old.domain.same_as(now.domain):
                stale.add(name)
        reusable = {item.path: name for name, item in new_parts.items() if item.section != "variables"}
        while more := {name for path, name in reusable.items() if self.reads[path] & stale} - stale:
            stale |= more
        kept = {path for path, name in reusable.items() if name not in stale}
        for name, check in new.math.checks.items():
            if _same(self.math.checks.get(name), check) and not self.reads[check.path] & stale:
                kept.add(check.path)
        new.made |= {key: facet for key, facet in self.made.items() if key[0] in kept}
        new.reads.update({path: self.reads[path] | new.reads[path] for path in kept})
        return new


def _same(first: Component | None, second: Component | None) -> bool:
    return first is not None and second is not None and (first.section, first.raw) == (second.section, second.raw)
