"""`Model.backend`, and the half of it that changes the problem. A change that is refused leaves all as it was."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compat import older_calls
from calliope_like.errors import BackendError, ModelError, nearest
from calliope_like.files.yaml import undotted
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Component, Layer, Math
from calliope_like.language.schema import validate
from calliope_like.model.interface import arrays
from calliope_like.model.interface.inspection import KINDS, Inspection
from calliope_like.model.interface.prices import ShadowPrices
from calliope_like.readers.source import Source
from calliope_like.runs.bounds import Bounds, Side
from calliope_like.runs.single import BuildState
from calliope_like.tables import Domain, Table, TableSet
from calliope_like.tables.memory import TooLargeError
from calliope_like.tables.table import scalar

ORIGIN = "Model.backend"
# A flag or a mask, as a kind of input.
TRUTH = Component("where", "lookups", {}, dtype="bool")


@contextmanager
def _as_backend_errors(name: str) -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        raise BackendError(f"{name}: repeated along the dimensions that they lack, the values' {error}.") from None
    except ModelError as error:
        raise BackendError(*error.args) from None


class Backend(Inspection):
    """A built problem. Changes last until the next `Model.build`, but new components join the model when it is solved.

    Values are one number, an `xarray.DataArray` or a `pandas.Series` with a named index. They are repeated along the
    dimensions that they lack, and where they are missing, what was there stays. A definition is a dictionary with the
    keys that the component would have in a math file.
    """

    def __init__(self, built: BuildState, source: Source | None = None) -> None:
        super().__init__(built)
        self._source = source
        self.shadow_prices = ShadowPrices(built)

    def __repr__(self) -> str:
        problem, stage = self._built.problem, self._built.stage
        size = f"{problem.column_count:,} variables, {problem.row_count:,} constraints"
        return f"<Backend{f' at {stage}' * bool(stage)}: {size}, objective {problem.objective.name}>"

    def _revise(self, name: str, *, defer: bool = False, **changes: Any) -> None:
        self._built.revise(self._built.whole.changed(**changes), defer=defer)
        if name not in self._built.edits:
            self._built.edits.append(name)

    def _layered(self, content: dict[str, Any]) -> Math:
        layers = self._built.whole.given_math.layers
        return merge_layers((*layers, Layer(ORIGIN, undotted(content, ORIGIN))), validated=True)

    def _with_component(self, kind: str, name: str, definition: Any) -> Math:
        math = self._built.whole.given_math
        if (taken := math.components.get(name)) and not (name in self._deleted and taken.section == kind):
            raise BackendError(f"`{name}` exists already, among the {taken.section}. Delete it, or take another name.")
        if hasattr(definition, "model_dump"):
            definition = definition.model_dump(exclude_unset=True)
        if not isinstance(definition, Mapping):
            raise BackendError(f"{kind}.{name}: a definition is a dictionary, not a {type(definition).__name__}.")
        content = undotted({kind: {name: definition}}, ORIGIN)
        validate(content, "math", ORIGIN)
        if self._source is not None:
            content = older_calls.respell_math(Layer(ORIGIN, content), self._source, self._built.whole)
            (name,) = content[kind]
        # Nothing may show through from a component of this name that was deleted or switched off.
        earlier = dict.fromkeys((math.merged.get(kind) or {}).get(name) or ())
        fresh: dict[str, Any] = earlier | {"active": True} | (content[kind][name] or {})
        if kind == "variables":
            fresh["bounds"] = {"min": -np.inf, "max": np.inf} | (fresh.get("bounds") or {})
        return self._layered({kind: {name: fresh}})

    def _add(self, kind: str, name: str, definition: Any) -> None:
        with _as_backend_errors(name):
            self._revise(name, math=self._with_component(kind, name, definition))

    def _with_values(self, component: Component, values: Any, math: Math, earlier: Table | None) -> TableSet:
        whole, name = self._built.whole, component.name
        none = pd.Index([], dtype=object)
        table, labels = arrays.given(
            name, values, dict.fromkeys(math.dimensions, none) | dict(whole.labels), math, component
        )
        labels = {dim: labels[math.root(dim)] if not len(index) else index for dim, index in labels.items()}
        sizes = TableSet(labels).sizes
        if component.dims is not None:
            if extra := [dim for dim in table.dims if dim not in component.dims]:
                raise BackendError(f"`{name}` is over [{', '.join(component.dims)}], not `{extra[0]}`.")
            table = table.repeated(component.dims, sizes)
        if earlier is not None and not earlier.domain.count:
            table, earlier = replace(table, default=earlier.default), None
        return TableSet(labels, {**whole.inputs.tables, name: table.over(earlier, sizes)})

    def _add_input(self, kind: str, name: str, values: Any, definition: Any) -> None:
        with _as_backend_errors(name):
            math = self._with_component(kind, name, definition or {})
            if name not in math.components:  # the definition switches it off
                return
            labels = self._built.whole.labels
            if new := {dim: values[dim].dtype for dim in getattr(values, "dims", ()) if dim not in labels}:
                dtypes = {"M": "datetime", "i": "integer", "f": "float"}
                declared = {dim: {"dtype": dtypes.get(dtype.kind, "string")} for dim, dtype in new.items()}
                math = merge_layers(
                    (*math.layers, Layer(ORIGIN, undotted({"dimensions": declared}, ORIGIN))), validated=True
                )
            self._revise(name, math=math, inputs=self._with_values(math.components[name], values, math, None))
            self._deleted.discard(name)

    def add_parameter(self, name: str, values: Any, definition: Any = None) -> None:
        """Add a parameter. A dimension of `values` that the model lacks is added too."""
        self._add_input("parameters", name, values, definition)

    def add_lookup(self, name: str, values: Any, definition: Any = None) -> None:
        """Add a lookup. Unless its definition gives a `dtype`, it holds text."""
        self._add_input("lookups", name, values, definition)

    def add_variable(self, name: str, definition: Any) -> None:
        """Add a decision variable."""
        self._add("variables", name, definition)

    def add_global_expression(self, name: str, definition: Any) -> None:
        """Add a global expression."""
        self._add("global_expressions", name, definition)

    def add_constraint(self, name: str, definition: Any) -> None:
        """Add a constraint."""
        self._add("constraints", name, definition)

    def add_piecewise_constraint(self, name: str, definition: Any) -> None:
        """Add a piecewise constraint."""
        self._add("piecewise_constraints", name, definition)

    def add_objective(self, name: str, definition: Any) -> None:
        """Add an objective. It is optimised only after `set_objective`."""
        self._add("objectives", name, definition)

    def set_objective(self, name: str) -> None:
        """Optimise another of the objectives."""
        self._component(name, "objectives")
        with _as_backend_errors(name):
            self._revise(name, config={**self._built.whole.config, "objective": name})

    def delete_component(self, key: str, component_type: str) -> None:
        """Delete a component, if it is there. `component_type` is its section, such as `constraints`.

        An input loses its data, and so has its default. Anything else that the math still needs must be added again
        before the problem is next used.
        """
        if component_type not in KINDS:
            raise BackendError(f"There are no `{component_type}`.{nearest(component_type, KINDS)}")
        if (component := self._components(component_type).get(key)) is None:
            return
        inputs = self._built.whole.inputs
        with _as_backend_errors(key):
            if component.is_input:
                kept = {name: table for name, table in inputs.tables.items() if name != key}
                self._revise(key, inputs=TableSet(inputs.labels, kept), defer=True)
                self._deleted.add(key)
            else:
                self._revise(key, math=self._layered({component_type: {key: {"active": False}}}), defer=True)
                self._built.bounds = self._built.bounds.without(key)

    def update_input(self, name: str, new_values: Any) -> None:
        """Change a parameter or a lookup. Only what depends on it is compiled again."""
        whole, component = self._built.whole, self._component(name, "parameters", "lookups")
        with _as_backend_errors(name):
            inputs = self._with_values(component, new_values, whole.math, whole.inputs.tables.get(name))
            self._revise(name, inputs=inputs)

    def update_parameter(self, name: str, new_values: Any) -> None:
        """The name of `update_input` before Calliope 0.7.0.dev7."""
        self.update_input(name, new_values)

    def _domain(self, name: str) -> Domain:
        """Where a variable exists, at any time."""
        return self._built.whole.domain(self._component(name, "variables"))

    def _on_variable(self, name: str, values: Any, kind: Component | None = None) -> Table:
        """Return a user's values at those entries of a variable that they cover."""
        whole, domain = self._built.whole, self._domain(name)
        table, _ = arrays.given(name, values, whole.labels, whole.math, kind)
        if extra := [dim for dim in table.dims if dim not in domain.dims]:
            raise BackendError(f"`{name}` is over [{', '.join(domain.dims)}], not `{extra[0]}`.")
        numbers = Table(table.domain, table.values.astype(float), np.nan)
        return Table(domain, numbers.at(domain.columns) if domain.count else np.zeros((0, 1))).rows()

    def _rebound(self, name: str, bounds: Bounds) -> None:
        self._built.bounds = bounds
        self._revise(name, defer=True)

    def update_variable_bounds(self, name: str, *, min: Any = None, max: Any = None) -> None:
        """Change a variable's bounds. One that the math sets by a parameter is changed with `update_input`."""
        whole, bounds = self._built.whole, self._built.bounds
        written = self._component(name, "variables").raw.get("bounds") or {}
        sides: dict[Side, Any] = {"min": min, "max": max}
        for side, values in sides.items():
            if values is None:
                continue
            if (parameter := written.get(side)) in whole.math.inputs:
                cause = f"is set by a parameter. Change that, with `update_input({parameter!r}, ...)`."
                raise BackendError(f"The `{side}` of `{name}` {cause}")
            table = self._on_variable(name, values)
            if (table.values == (np.inf if side == "min" else -np.inf)).any():
                raise BackendError(f"The `{side}` of `{name}` cannot be {'+' if side == 'min' else '-'}inf.")
            bounds = bounds.with_values(name, side, table, whole.labels)
        self._rebound(name, bounds)

    def _chosen(self, name: str, where: Any) -> Domain:
        mask = self._on_variable(name, True if where is None else where, TRUTH)
        return mask.filter(mask.values != 0).domain

    def fix_variable(self, name: str, where: Any = None) -> None:
        """Hold a variable at its value in the last solve, everywhere or `where` that is true."""
        built, chosen = self._built, self._chosen(name, where)
        if not chosen.count:
            return
        values = scalar(np.nan)
        if name in built.latest.tables and (last := built.latest.tables[name]).dims == chosen.dims:
            values = replace(last, default=np.nan).on_labels(built.latest.labels, built.whole.labels).at(chosen.columns)
        if np.isnan(values).any():
            raise BackendError(f"`{name}` cannot be fixed where it has no value yet. Solve the model first.")
        if self._component(name, "variables").is_integer:
            values = values.round()
        self._rebound(name, built.bounds.with_values(name, "fixed", Table(chosen, values), built.whole.labels))

    def unfix_variable(self, name: str, where: Any = None) -> None:
        """Give a fixed variable its bounds back, everywhere or `where` that is true."""
        self._rebound(name, self._built.bounds.freed(name, self._chosen(name, where)))


class NotBuiltError(ModelError, AttributeError):
    """Also an AttributeError, so that `hasattr(model, "backend")` tells what it does in Calliope."""


def backend_of(built: BuildState | None, source: Source | None = None) -> Backend:
    if built is None:
        raise NotBuiltError("The model is not built. Call `build()` before using `backend`.")
    return Backend(built, source)
