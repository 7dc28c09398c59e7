"""Compiles math and inputs to a `Problem`. A compiler never changes its inputs; `changed` gives a new one."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.checks import finding
from calliope_like.compiler.components import Extent, columns_of, dims_of, domain_of, extent_of, rows_of, value_of
from calliope_like.compiler.computed_labels import with_computed_labels
from calliope_like.compiler.derived import derived_values, lacking_values, settle
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.inputs import Symbol, empty_table, input_symbol
from calliope_like.compiler.linear import Stored
from calliope_like.compiler.lowering import labels_of
from calliope_like.compiler.plan import Plan, Unknown
from calliope_like.compiler.problem import Columns, Objective, Problem, Rows
from calliope_like.compiler.reductions import membership
from calliope_like.compiler.scope import OnDemand
from calliope_like.compiler.usage import Usage, allowed_cells, users_of_variables
from calliope_like.errors import Faults, ModelError, located, nearest, warn
from calliope_like.language import messages, tree
from calliope_like.language.math import VALUED_SECTIONS, Component, Math
from calliope_like.language.piecewise import with_piecewise_written_out
from calliope_like.tables import Domain, Table, TableSet
from calliope_like.tables.memory import require_room
from calliope_like.tables.table import scalar


class Compiler(OnDemand):
    """Compiles the components of one model, each when it is first needed.

    `config` holds the settings that the math may read as `config.x`, among them `objective`. `has_labels` says to
    take the labels of `inputs` as they are, without those that dimensions compute.
    """

    def __init__(self, math: Math, inputs: TableSet, config: Mapping[str, Any], *, has_labels: bool = False) -> None:
        if not has_labels:
            inputs = complete_labels(math, inputs, config)
        super().__init__(with_piecewise_written_out(math), inputs.labels, config)
        self.given_math = math
        self.inputs = inputs
        self.column_count = 0
        self._trials: dict[str, Symbol] = {}  # for a recursive input that is being derived, its values so far
        self._used_cells: dict[str, Domain] | ModelError | None = None

    def resolve(self, name: tree.Name) -> Component:
        """Return the component that a name in an expression stands for."""
        self.note_read(name.name)
        component = self.math.components.get(name.name)
        if component is None and name.name in self.labels:
            return Component(name.name, "dimensions", {})
        if component is None or component.section not in VALUED_SECTIONS:
            raise MathError(messages.unusable_name(name.name, self.math, name.name in self.inputs.tables), name)
        return component

    def _before_the_solve(self, name: tree.Name) -> Component:
        component = self.resolve(name)
        if component.section == "postprocessed":
            raise MathError(messages.postprocessed_too_early(name.name), name)
        return component

    def value(self, name: tree.Name) -> Plan:
        """Return the value of a component or a dimension."""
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
        """Return where an input is given, or where another component exists."""
        if name.name not in self.math.components and (inactive := self.math.inactive.get(name.name)):
            self.note_read(name.name)
            return self.symbol(inactive).truth if inactive.is_input else plans.FALSE
        component = self._before_the_solve(name)
        if component.is_input:
            return self.symbol(component).truth
        if component.section == "dimensions":
            return plans.constant(True, [name.name])
        if component.only_where_used and not self._is_for_a_result():
            # Where it is used depends on the conditions of the problem, so they cannot depend on that.
            return self.facet(component, "allowed", partial(allowed_cells, component, self))
        domain = self.domain(component)
        return membership(domain, name=name.name) if domain.count else self.nowhere(component, False)

    def _is_for_a_result(self) -> bool:
        """Return whether the component that is being compiled is an expression that the problem does not read."""
        if not self._working or self._current.section != "global_expressions":
            return False
        return self._current.name not in self._users_of_variables

    @cached_property
    def _users_of_variables(self) -> set[str]:
        return set(users_of_variables(self.math))

    def dual(self, name: tree.Name) -> Plan:
        """Refuse a dual, which is not known yet."""
        raise MathError(messages.dual_too_early(), name)

    def nowhere(self, component: Component, value: Any) -> Plan:
        """Return the plan of a component that exists at no index, and so has `value` at every one."""
        dims = () if self.math.array_rules else component.dims or ()
        return replace(plans.constant(value, dims), name=component.name)

    def input_table(self, component: Component) -> Table:
        """Return an input's rows: those given and, below them, those derived. Defaults are not filled in."""

        def make() -> Table:
            given = self.inputs.tables.get(component.name)
            is_whole = given is not None and (given.default is not None or component.is_fallback)
            if not component.is_derived or is_whole:
                return empty_table() if given is None else given
            if component.is_recursive:
                return self._derive_recursively(component, given)
            return self._derive(component, given)

        return self.facet(component, "table", make)

    def _derive(self, component: Component, given: Table | None) -> Table:
        if component.section == "sets":
            derived = Table(domain_of(component, self), scalar(True))
        else:
            derived = derived_values(component, self.extent(component), self)
        return derived if given is None else given.over(derived, self.axes.sizes)

    def _derive_recursively(self, component: Component, given: Table | None) -> Table:
        def step(so_far: Table) -> Table:
            self._trials[component.name] = input_symbol(component, so_far, self.axes)
            return self._derive(component, given)

        try:
            return settle(step, given or empty_table())
        finally:
            del self._trials[component.name]

    def symbol(self, component: Component) -> Symbol:
        """Return the plans of an input, as a value and as a condition."""
        with self.lock:
            if component.name in self._trials and self._current is component:
                return self._trials[component.name]
        return self.facet(component, "symbol", lambda: input_symbol(component, self.input_table(component), self.axes))

    def extent(self, component: Component) -> Extent:
        """Return where a component with equations exists, and which of them applies there."""
        return self.facet(component, "extent", lambda: extent_of(component, self))

    def domain(self, component: Component) -> Domain:
        """Return where a variable, a global expression or a constraint exists."""
        return (self.columns(component) if component.section == "variables" else self.extent(component)).domain

    def columns(self, component: Component) -> Columns:
        """Return the columns of a variable. They follow those of the variables that were asked for earlier."""

        def make() -> Columns:
            domain = self._used(component) if component.only_where_used else domain_of(component, self)
            columns = columns_of(component, domain, self)
            columns = replace(columns, offset=self.column_count)
            self.column_count += columns.domain.count
            require_room(self.column_count, 32, ("all variables",))
            return columns

        return self.facet(component, "columns", make)

    def _used(self, variable: Component) -> Domain:
        """Return the cells of a variable that some equation has. One survey finds those of all such variables."""
        dims_of(variable, self)
        if self._used_cells is None:
            try:
                self._used_cells = Usage(self).survey()
            except ModelError as error:
                self._used_cells = error
        if isinstance(self._used_cells, ModelError):
            raise ModelError(*self._used_cells.args)
        return self._used_cells[variable.name]

    def expression(self, component: Component) -> Stored:
        """Return a global expression or an objective."""
        extent = self.extent(component)
        return self.facet(component, "value", lambda: Stored.of(value_of(component, extent, self), extent.domain))

    def rows(self, component: Component) -> Rows:
        """Return the rows of a constraint."""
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
        return Objective(component.name, component.maximises, stored.columns[:, 0], stored.coefficients[:, 0], constant)

    def run_checks(self) -> None:
        """Run the checks of the data. Warn of what is new, and raise the errors together."""
        faults = Faults()
        for component in self.math.inputs.values():
            if component.required and (component.path, "finding") not in self.made:
                with faults.caught():
                    lacking = partial(lacking_values, component, component.required, self.input_table(component), self)
                    if message := self.facet(component, "finding", lacking):
                        warn(message, name="required_value_missing")
        for check in self.math.checks.values():
            if not check.runs_at_build:
                continue
            with faults.caught():
                is_new = (check.path, "finding") not in self.made
                message = self.facet(check, "finding", partial(finding, check, self))
                if message and check.stops_build:
                    faults.add(message)
                elif message and is_new:
                    warn(message)
        faults.raise_any()

    def problem(self, progress: Callable[[str], None] = lambda name: None) -> Problem:
        """Run the checks and compile everything that the solver needs, reporting all faults together."""
        self.run_checks()
        faults = Faults()
        variables = {}
        constraints = {}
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
        if self._has_same_frame(new):
            with self.lock:
                kept = self._unaffected_paths(new, self._changed_names(new))
                new.made |= {key: facet for key, facet in self.made.items() if key[0] in kept}
                new.reads.update({path: self.reads[path] | new.reads[path] for path in kept})
        return new

    def _has_same_frame(self, new: "Compiler") -> bool:
        """Return whether all that every component depends on is the same: settings, functions and labels."""
        sections = ("settings", "functions", "dimensions")
        return (
            all(self.math.merged.get(key) == new.math.merged.get(key) for key in sections)
            and {**self.config, "objective": None} == {**new.config, "objective": None}
            and self.labels.keys() == new.labels.keys()
            and all(index.equals(new.labels[dim]) for dim, index in self.labels.items())
        )

    def _changed_names(self, new: "Compiler") -> set[str]:
        """Return the names whose data, definition or columns differ in `new`."""
        before, after = self.inputs.tables, new.inputs.tables
        changed = {name for name in {*before, *after} if before.get(name) is not after.get(name)}
        if self.config.get("objective") != new.config.get("objective"):
            changed.add("config.objective")
        old_parts, new_parts = _declared(self.math), _declared(new.math)
        changed |= {name for name in {*old_parts, *new_parts} if not _same(old_parts.get(name), new_parts.get(name))}
        # Variables are cheap, and are made again in the old order. What reads one is stale only if its columns moved.
        places = {path: place for place, (path, facet) in enumerate(self.made) if facet == "columns"}
        variables = new.math.section("variables").values()
        for variable in sorted(variables, key=lambda item: places.get(item.path, len(self.made))):
            old = self.made.get((variable.path, "columns"))
            now = new.columns(variable)
            if not isinstance(old, Columns) or old.offset != now.offset or not old.domain.same_as(now.domain):
                changed.add(variable.name)
        return changed

    def _unaffected_paths(self, new: "Compiler", changed: set[str]) -> set[str]:
        """Return the paths of the components and checks that read nothing `changed`, directly or not."""
        stale = set(changed)
        reusable = {item.path: name for name, item in _declared(new.math).items() if item.section != "variables"}
        while more := {name for path, name in reusable.items() if self.reads[path] & stale} - stale:
            stale |= more
        kept = {path for path, name in reusable.items() if name not in stale}
        for name, check in new.math.checks.items():
            if _same(self.math.checks.get(name), check) and not self.reads[check.path] & stale:
                kept.add(check.path)
        return kept


def complete_labels(math: Math, inputs: TableSet, config: Mapping[str, Any]) -> TableSet:
    """Return the inputs with the labels that the math's dimensions compute from them."""
    return with_computed_labels(math, inputs, lambda so_far: Compiler(math, so_far, config, has_labels=True))


def _declared(math: Math) -> dict[str, Component]:
    return {**math.inactive, **math.components}


def _same(first: Component | None, second: Component | None) -> bool:
    return first is not None and second is not None and (first.section, first.raw) == (second.section, second.raw)
