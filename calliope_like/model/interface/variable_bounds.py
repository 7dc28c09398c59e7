"""The part of `Model.backend` that changes the bounds of variables, and fixes and frees them."""

from dataclasses import replace
from typing import Any

import numpy as np

from calliope_like.errors import BackendError
from calliope_like.language.math import Component
from calliope_like.model.interface import arrays
from calliope_like.model.interface.changes import apply_change, require_dims_within
from calliope_like.model.interface.inspection import Inspection
from calliope_like.runs.bounds import Bounds, Side
from calliope_like.tables import Array, Domain, Table

# The input that a `where` argument is read as, so that its values are cast to True and False.
MASK_TYPE = Component("where", "lookups", {}, dtype="bool")


class BoundChanges(Inspection):
    """The methods of `Model.backend` that change the bounds of variables."""

    def _read_values_for_variable(self, name: str, values: Any, cast_as: Component | None = None) -> Table:
        """Return a user's values at those entries of a variable that they cover, in any window of the model."""
        whole = self._built.whole
        domain = whole.domain(self._find_component(name, "variables"))
        table, _ = arrays.read_user_values(name, values, whole.labels, whole.math, cast_as)
        require_dims_within(name, table, domain.dims)
        numbers = Table(table.domain, table.values.astype(float), np.nan)
        at_entries = numbers.at(domain.columns) if domain.count else np.zeros((0, 1))
        return Table(domain, at_entries).rows()

    def _set_bounds(self, name: str, bounds: Bounds) -> None:
        self._built.bounds = bounds
        apply_change(self._built, name, defer=True)

    def _read_bound(self, variable: Component, side: Side, values: Any) -> Table:
        """Return a user's values for a variable's `min` or `max`, or raise a `BackendError` if they cannot be set."""
        name = variable.name
        written = variable.bound(side)
        if written is not None and written.source in self._built.whole.math.inputs:
            advice = f"Change that, with `update_input({written.source!r}, ...)`."
            raise BackendError(f"The `{side}` of `{name}` is set by a parameter. {advice}")
        table = self._read_values_for_variable(name, values)
        impossible = np.inf if side == "min" else -np.inf
        if (table.values == impossible).any():
            raise BackendError(f"The `{side}` of `{name}` cannot be {impossible:+}.")
        return table

    def update_variable_bounds(self, name: str, *, min: Any = None, max: Any = None) -> None:
        """Change the bounds of a decision variable.

        A bound that the math sets by a parameter is changed with `update_input` instead.

        Parameters
        ----------
        name : str
            The name of the variable.
        min, max : float, xarray.DataArray or pandas.Series, optional
            The new lower and upper bounds. Where they are missing, the old ones stay.

        Raises
        ------
        KeyError
            If there is no such variable.
        BackendError
            If a parameter sets the bound, if the values have an unknown dimension or label, or if `min` is `inf` or
            `max` is `-inf`.
        """
        variable = self._find_component(name, "variables")
        bounds = self._built.bounds
        values_by_side: dict[Side, Any] = {"min": min, "max": max}
        for side, values in values_by_side.items():
            if values is not None:
                table = self._read_bound(variable, side, values)
                bounds = bounds.with_values(name, side, table, self._built.whole.labels)
        self._set_bounds(name, bounds)

    def _select_entries(self, name: str, where: Any) -> Domain:
        """Return the entries of a variable at which `where` is true, or all of them if it is None."""
        mask = self._read_values_for_variable(name, True if where is None else where, MASK_TYPE)
        return mask.filter(mask.values != 0).domain

    def _look_up_last_values(self, name: str, entries: Domain) -> Array:
        """Return a variable's values in the last solve, or raise a `BackendError` if one of `entries` has none."""
        latest = self._built.latest
        if name in latest.tables and latest.tables[name].dims == entries.dims:
            table = replace(latest.tables[name], default=np.nan).on_labels(latest.labels, self._built.whole.labels)
            values = table.at(entries.columns)
            if not np.isnan(values).any():
                return values
        raise BackendError(f"`{name}` cannot be fixed where it has no value yet. Solve the model first.")

    def fix_variable(self, name: str, where: Any = None) -> None:
        """Hold a decision variable at its values in the last solve.

        Parameters
        ----------
        name : str
            The name of the variable.
        where : bool, xarray.DataArray or pandas.Series, optional
            True at the entries to fix. By default, that is all of them.

        Raises
        ------
        KeyError
            If there is no such variable.
        BackendError
            If one of those entries has no value yet, or if `where` has an unknown dimension or label.
        """
        entries = self._select_entries(name, where)
        if not entries.count:
            return
        values = self._look_up_last_values(name, entries)
        if self._find_component(name, "variables").is_integer:
            values = values.round()
        bounds = self._built.bounds.with_values(name, "fixed", Table(entries, values), self._built.whole.labels)
        self._set_bounds(name, bounds)

    def unfix_variable(self, name: str, where: Any = None) -> None:
        """Give a fixed variable its bounds back.

        Parameters
        ----------
        name : str
            The name of the variable.
        where : bool, xarray.DataArray or pandas.Series, optional
            True at the entries to free. By default, that is all of them.

        Raises
        ------
        KeyError
            If there is no such variable.
        BackendError
            If `where` has an unknown dimension or label.
        """
        self._set_bounds(name, self._built.bounds.freed(name, self._select_entries(name, where)))
