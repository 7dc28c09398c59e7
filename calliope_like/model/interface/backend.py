"""`Model.backend`, and its methods that change components and inputs.

It inherits the methods that only look from `inspection`, and those for bounds from `variable_bounds`.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compat import older_calls
from calliope_like.errors import BackendError, ModelError, nearest
from calliope_like.errors.notices import ignoring
from calliope_like.files.yaml import undotted
from calliope_like.language.math import Component, Layer, Math
from calliope_like.language.schema import validate
from calliope_like.model.interface import arrays
from calliope_like.model.interface.changes import (
    ORIGIN,
    add_layer,
    apply_change,
    as_backend_errors,
    declare_new_dimensions,
    require_dims_within,
)
from calliope_like.model.interface.inspection import KINDS
from calliope_like.model.interface.prices import ShadowPrices
from calliope_like.model.interface.variable_bounds import BoundChanges
from calliope_like.readers.definition import listed
from calliope_like.readers.source import Source
from calliope_like.runs.single import BuildState
from calliope_like.tables import Table, TableSet


class Backend(BoundChanges):
    """A built problem, to look into and to change.

    Changes last until the next `Model.build`, but new components join the model when it is solved. A change that is
    refused leaves everything as it was.

    Values are one number, an `xarray.DataArray` or a `pandas.Series` with a named index. They are repeated along the
    dimensions that they lack, and where they are missing, what was there stays.

    Attributes
    ----------
    shadow_prices : ShadowPrices
        The duals of the constraints in the last solve.
    """

    def __init__(self, built: BuildState, source: Source | None = None) -> None:
        super().__init__(built)
        self._source = source
        self.shadow_prices = ShadowPrices(built)

    def __repr__(self) -> str:
        problem = self._built.problem
        title = f"Backend at {self._built.stage}" if self._built.stage else "Backend"
        size = f"{problem.column_count:,} variables, {problem.row_count:,} constraints"
        return f"<{title}: {size}, objective {problem.objective.name}>"

    def _change(self, name: str, **changes: Any) -> None:
        """Change the problem as `apply_change` does, without the warnings that the model ignores."""
        ignored = self._source.config["init"].get("ignore_warnings") if self._source else None
        with ignoring(listed(ignored)):
            apply_change(self._built, name, **changes)

    def _read_definition(self, kind: str, name: str, definition: Any) -> tuple[str, dict[str, Any]]:
        """Validate a user's definition, and return its name and its keys with older spellings brought up to date."""
        if hasattr(definition, "model_dump"):
            definition = definition.model_dump(exclude_unset=True)
        if not isinstance(definition, Mapping):
            raise BackendError(f"{kind}.{name}: a definition is a dictionary, not a {type(definition).__name__}.")
        content = undotted({kind: {name: definition}}, ORIGIN)
        validate(content, "math", ORIGIN)
        if self._source is not None:
            content = older_calls.respell_math(Layer(ORIGIN, content), self._source, self._built.whole)
            (name,) = content[kind]
        return name, content[kind][name] or {}

    def _add_to_math(self, kind: str, name: str, definition: Any) -> Math:
        """Return the problem's math with one more component, or raise a `BackendError` if its name is taken."""
        math = self._built.whole.given_math
        existing = math.components.get(name)
        if existing is not None and not (name in self._deleted_inputs and existing.section == kind):
            raise BackendError(
                f"`{name}` exists already, among the {existing.section}. Delete it, or take another name."
            )
        name, definition = self._read_definition(kind, name, definition)
        # Unset the keys of any deleted or switched-off component of this name, so that none of them shows through.
        earlier_keys = (math.merged.get(kind) or {}).get(name) or ()
        definition = dict.fromkeys(earlier_keys) | {"active": True} | definition
        if kind == "variables":
            definition["bounds"] = {"min": -np.inf, "max": np.inf} | (definition.get("bounds") or {})
        return add_layer(math, {kind: {name: definition}})

    def _add_component(self, kind: str, name: str, definition: Any) -> None:
        with as_backend_errors(name):
            self._change(name, math=self._add_to_math(kind, name, definition))

    def _merge_values(self, component: Component, values: Any, math: Math, earlier: Table | None) -> TableSet:
        """Return the problem's inputs, with a user's values for `component` laid over the `earlier` ones."""
        whole = self._built.whole
        no_labels = pd.Index([], dtype=object)
        known_labels = dict.fromkeys(math.dimensions, no_labels) | dict(whole.labels)
        table, labels = arrays.read_user_values(component.name, values, known_labels, math, component)
        # A dimension that shares the labels of another gets any that the values have just brought.
        labels = {dim: index if len(index) else labels[math.root(dim)] for dim, index in labels.items()}
        sizes = TableSet(labels).sizes
        if component.dims is not None:
            require_dims_within(component.name, table, component.dims)
            table = table.repeated(component.dims, sizes)
        if earlier is not None and not earlier.domain.count:  # all that it has to give is its default
            table = replace(table, default=earlier.default)
            earlier = None
        return TableSet(labels, {**whole.inputs.tables, component.name: table.over(earlier, sizes)})

    def _add_input(self, kind: str, name: str, values: Any, definition: Any) -> None:
        with as_backend_errors(name):
            math = self._add_to_math(kind, name, definition or {})
            if name not in math.components:  # the definition switches it off
                return
            math = declare_new_dimensions(math, values, self._built.whole.labels)
            self._change(name, math=math, inputs=self._merge_values(math.components[name], values, math, None))
            self._deleted_inputs.discard(name)

    def add_parameter(self, name: str, values: Any, definition: Any = None) -> None:
        """Add a parameter.

        Parameters
        ----------
        name : str
            A name that no other component has.
        values : float, xarray.DataArray or pandas.Series
            Its values. A dimension of a DataArray that the model lacks is added too.
        definition : dict, optional
            The keys that it would have under `parameters` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, if the definition is invalid, or if the values have an unknown label or the wrong
            type.
        """
        self._add_input("parameters", name, values, definition)

    def add_lookup(self, name: str, values: Any, definition: Any = None) -> None:
        """Add a lookup. Unless its definition gives a `dtype`, it holds text.

        Parameters
        ----------
        name : str
            A name that no other component has.
        values : scalar, xarray.DataArray or pandas.Series
            Its values. A dimension of a DataArray that the model lacks is added too.
        definition : dict, optional
            The keys that it would have under `lookups` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, if the definition is invalid, or if the values have an unknown label or the wrong
            type.
        """
        self._add_input("lookups", name, values, definition)

    def add_variable(self, name: str, definition: Any) -> None:
        """Add a decision variable. A bound that its definition leaves out is infinite.

        Parameters
        ----------
        name : str
            A name that no other component has.
        definition : dict
            The keys that it would have under `variables` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, or if the definition is invalid or cannot be compiled.
        """
        self._add_component("variables", name, definition)

    def add_global_expression(self, name: str, definition: Any) -> None:
        """Add a global expression.

        Parameters
        ----------
        name : str
            A name that no other component has.
        definition : dict
            The keys that it would have under `global_expressions` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, or if the definition is invalid or cannot be compiled.
        """
        self._add_component("global_expressions", name, definition)

    def add_constraint(self, name: str, definition: Any) -> None:
        """Add a constraint.

        Parameters
        ----------
        name : str
            A name that no other component has.
        definition : dict
            The keys that it would have under `constraints` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, or if the definition is invalid or cannot be compiled.
        """
        self._add_component("constraints", name, definition)

    def add_piecewise_constraint(self, name: str, definition: Any) -> None:
        """Add a piecewise constraint.

        Parameters
        ----------
        name : str
            A name that no other component has.
        definition : dict
            The keys that it would have under `piecewise_constraints` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, or if the definition is invalid or cannot be compiled.
        """
        self._add_component("piecewise_constraints", name, definition)

    def add_objective(self, name: str, definition: Any) -> None:
        """Add an objective. It is optimised only after `set_objective`.

        Parameters
        ----------
        name : str
            A name that no other component has.
        definition : dict
            The keys that it would have under `objectives` in a math file.

        Raises
        ------
        BackendError
            If the name is taken, or if the definition is invalid or cannot be compiled.
        """
        self._add_component("objectives", name, definition)

    def set_objective(self, name: str) -> None:
        """Choose the objective to optimise.

        Parameters
        ----------
        name : str
            The name of the objective.

        Raises
        ------
        KeyError
            If there is no such objective.
        BackendError
            If the objective cannot be compiled.
        """
        self._find_component(name, "objectives")
        with as_backend_errors(name):
            self._change(name, config={**self._built.whole.config, "objective": name})

    def delete_component(self, key: str, component_type: str) -> None:
        """Delete a component, if it is there.

        An input loses its data, and so has its default. Anything else that the math still needs must be added again
        before the problem is next used.

        Parameters
        ----------
        key : str
            The name of the component.
        component_type : str
            Its section, such as `constraints`.

        Raises
        ------
        BackendError
            If there is no such section.
        """
        if component_type not in KINDS:
            raise BackendError(f"There are no `{component_type}`.{nearest(component_type, KINDS)}")
        component = self._list_components(component_type).get(key)
        if component is None:
            return
        inputs = self._built.whole.inputs
        with as_backend_errors(key):
            if component.is_input:
                kept = {name: table for name, table in inputs.tables.items() if name != key}
                self._change(key, inputs=TableSet(inputs.labels, kept), defer=True)
                self._deleted_inputs.add(key)
            else:
                math = add_layer(self._built.whole.given_math, {component_type: {key: {"active": False}}})
                self._change(key, math=math, defer=True)
                self._built.bounds = self._built.bounds.without(key)

    def update_input(self, name: str, new_values: Any) -> None:
        """Change the values of a parameter or a lookup. Only what depends on it is compiled again.

        Parameters
        ----------
        name : str
            The name of the parameter or lookup.
        new_values : scalar, xarray.DataArray or pandas.Series
            The new values. Where they are missing, the old ones stay.

        Raises
        ------
        KeyError
            If there is no such parameter or lookup.
        BackendError
            If the values have an unknown dimension or label or the wrong type, or if the problem cannot be compiled
            with them.
        """
        whole = self._built.whole
        component = self._find_component(name, "parameters", "lookups")
        with as_backend_errors(name):
            inputs = self._merge_values(component, new_values, whole.math, whole.inputs.tables.get(name))
            self._change(name, inputs=inputs)

    def update_parameter(self, name: str, new_values: Any) -> None:
        """Change the values of a parameter or a lookup.

        This is the name that `update_input` had before Calliope 0.7.0.dev7.

        Parameters
        ----------
        name : str
            The name of the parameter or lookup.
        new_values : scalar, xarray.DataArray or pandas.Series
            The new values. Where they are missing, the old ones stay.

        Raises
        ------
        KeyError
            If there is no such parameter or lookup.
        BackendError
            If the values have an unknown dimension or label or the wrong type, or if the problem cannot be compiled
            with them.
        """
        self.update_input(name, new_values)


class NotBuiltError(ModelError, AttributeError):
    """The error for using `Model.backend` before `Model.build`.

    It is also an AttributeError, so that `hasattr(model, "backend")` tells whether the model is built, as in
    Calliope.
    """


def backend_of(built: BuildState | None, source: Source | None = None) -> Backend:
    """Return the backend of a built model, or raise a `NotBuiltError` if `built` is None."""
    if built is None:
        raise NotBuiltError("The model is not built. Call `build()` before using `backend`.")
    return Backend(built, source)
