"""The part of `Model.backend` that only looks."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from calliope_like.compiler.problem import AT_LEAST, AT_MOST
from calliope_like.errors import nearest
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.language.math import Component
from calliope_like.model.interface import arrays
from calliope_like.model.interface.entries import Constraint, Curve, Expression, Snapshot, Variable, find_row
from calliope_like.model.record import Record
from calliope_like.results.view import dataset_of, inputs_dataset, look_of
from calliope_like.runs.single import BuildState
from calliope_like.tables import Array, Domain, Table, TableSet

KINDS = (
    "parameters",
    "lookups",
    "variables",
    "global_expressions",
    "constraints",
    "piecewise_constraints",
    "objectives",
)


class Inspection:
    """The methods of `Model.backend` that look at the built problem without changing it.

    Operate mode and SPORES solve several problems. The arrays are then those of the first, or of the latest solved.
    """

    def __init__(self, built: BuildState) -> None:
        self._built = built
        self._deleted_inputs: set[str] = set()  # they lose their data, but stay declared in the math

    def _list_components(self, kind: str) -> dict[str, Component]:
        """Return the components of one of `KINDS` that are not deleted, by name. Sets count as lookups."""
        sections = (kind, "sets") if kind == "lookups" else (kind,)
        found = self._built.compiler.given_math.section(*sections)
        return {name: item for name, item in found.items() if name not in self._deleted_inputs}

    def _find_component(self, name: str, *kinds: str) -> Component:
        """Return the component `name` from among these kinds, or raise a `KeyError` with a hint."""
        known = {}
        for kind in kinds:
            known.update(self._list_components(kind))
        if name in known:
            return known[name]
        of_other_kind = self._built.compiler.given_math.components.get(name)
        if of_other_kind is not None and name not in self._deleted_inputs:
            hint = f" It is one of the {of_other_kind.section}."
        else:
            hint = nearest(name, list(known))
        wanted = " or ".join(kind.removesuffix("s").replace("_", " ") for kind in kinds)
        raise KeyError(f"Unknown {wanted}: {name}.{hint}")

    def _take_snapshot(self) -> Snapshot:
        return Snapshot(self._built.compiler, self._built.problem, self._built.latest)

    def _make_entry_array(self, name: str, domain: Domain, make_entry: arrays.EntryMaker) -> xr.DataArray:
        return arrays.make_entry_array(name, domain, self._built.compiler.labels, self._built.compiler.math, make_entry)

    def _make_number_array(self, name: str, domain: Domain, values: Array) -> xr.DataArray:
        return arrays.make_number_array(
            name, Table(domain, values), self._built.compiler.labels, self._built.compiler.math
        )

    def _make_dataset(self, kind: str) -> xr.Dataset:
        """Return every component of one of `KINDS`, as its `get_` method gives it."""
        getter = getattr(self, f"get_{kind.removesuffix('s')}")
        found = {name: getter(name) for name in self._list_components(kind)}
        coordinates = {dim: array[dim].variable for array in found.values() for dim in array.dims}
        return xr.Dataset({name: array.variable for name, array in found.items()}, coordinates)

    @property
    def inputs(self) -> xr.Dataset:
        """The data of the problem, with any updates."""
        return inputs_dataset(self._built.compiler.inputs, self._built.compiler.math)

    @property
    def math(self) -> Record:
        """The merged math of the problem, with what has been added."""
        return Record(self._built.whole.given_math.merged)

    @property
    def config(self) -> Record:
        """The settings of `config.build` that the problem has."""
        return Record(dict(self._built.compiler.config))

    @property
    def objective(self) -> str:
        """The name of the objective that is optimised."""
        return self._built.problem.objective.name

    @property
    def parameters(self) -> xr.Dataset:
        """Every parameter, as `get_parameter` gives it."""
        return self._make_dataset("parameters")

    @property
    def lookups(self) -> xr.Dataset:
        """Every lookup and set, as `get_lookup` gives it."""
        return self._make_dataset("lookups")

    @property
    def variables(self) -> xr.Dataset:
        """Every variable, as `get_variable` gives it."""
        return self._make_dataset("variables")

    @property
    def global_expressions(self) -> xr.Dataset:
        """Every global expression, as `get_global_expression` gives it."""
        return self._make_dataset("global_expressions")

    @property
    def constraints(self) -> xr.Dataset:
        """Every constraint, as `get_constraint` gives it."""
        return self._make_dataset("constraints")

    @property
    def piecewise_constraints(self) -> xr.Dataset:
        """Every piecewise constraint, as `get_piecewise_constraint` gives it."""
        return self._make_dataset("piecewise_constraints")

    @property
    def objectives(self) -> xr.Dataset:
        """Every objective, whether it is optimised or not, as `get_objective` gives it."""
        return self._make_dataset("objectives")

    @property
    def _dataset(self) -> xr.Dataset:
        """All components at once. Private in Calliope too, but its tutorial shows it."""
        parts = [self._make_dataset(kind) for kind in KINDS]
        variables = {name: variable for part in parts for name, variable in part.variables.items()}
        return xr.Dataset(variables)

    @property
    def has_integer_or_binary_variables(self) -> bool:
        """Whether the problem has integer variables. A piecewise constraint brings some of its own."""
        return self._built.problem.has_integers

    @property
    def linopy_model(self) -> Any:
        """The `linopy.Model`. What is added to it takes part in each solve, until the problem is changed here."""
        return self._built.expose_linopy_model()

    def _make_input_array(self, component: Component) -> xr.DataArray:
        compiler = self._built.compiler
        name = component.name
        table = compiler.input_table(component)
        if not table.domain.count:
            return arrays.make_absent_array(name, compiler.math)
        looks = {name: look_of(name, table, compiler.math)}
        return dataset_of(TableSet(compiler.labels, {name: table}), compiler.math, looks)[name]

    def get_parameter(self, name: str, as_backend_objs: bool = True) -> xr.DataArray:
        """Return the values of a parameter.

        Parameters
        ----------
        name : str
            The name of the parameter.
        as_backend_objs : bool
            Accepted as in Calliope. The values are numbers either way.

        Returns
        -------
        xarray.DataArray
            The values, given or derived, and NaN where the default applies.

        Raises
        ------
        KeyError
            If there is no such parameter.
        """
        return self._make_input_array(self._find_component(name, "parameters"))

    def get_lookup(self, name: str) -> xr.DataArray:
        """Return the values of a lookup or a set.

        Parameters
        ----------
        name : str
            The name of the lookup or set.

        Returns
        -------
        xarray.DataArray
            The values, given or derived.

        Raises
        ------
        KeyError
            If there is no such lookup or set.
        """
        return self._make_input_array(self._find_component(name, "lookups"))

    def get_variable(self, name: str, as_backend_objs: bool = True) -> xr.DataArray:
        """Return a decision variable.

        Parameters
        ----------
        name : str
            The name of the variable.
        as_backend_objs : bool
            Return `Variable` entries, which have `name`, `lb`, `ub` and `value`. Otherwise return the values in the
            last solve.

        Returns
        -------
        xarray.DataArray
            The variable at each index, and NaN where it does not exist.

        Raises
        ------
        KeyError
            If there is no such variable.
        """
        snapshot = self._take_snapshot()
        block = snapshot.find_columns(self._find_component(name, "variables"))
        if as_backend_objs:
            return self._make_entry_array(name, block.domain, partial(Variable, snapshot, block))
        return self._make_number_array(name, block.domain, snapshot.values[block.span].reshape(block.domain.shape))

    def get_variable_bounds(self, name: str) -> xr.Dataset:
        """Return the bounds of a decision variable.

        Parameters
        ----------
        name : str
            The name of the variable.

        Returns
        -------
        xarray.Dataset
            The lower bounds as `lb` and the upper bounds as `ub`. As in Calliope, an infinite bound is NaN.

        Raises
        ------
        KeyError
            If there is no such variable.
        """
        block = self._take_snapshot().find_columns(self._find_component(name, "variables"))
        bounds = {}
        for key, values in (("lb", block.lower), ("ub", block.upper)):
            bounds[key] = self._make_number_array(key, block.domain, np.where(np.isinf(values), np.nan, values))
        return xr.Dataset(bounds)

    def _make_expression_array(self, component: Component, as_backend_objs: bool, eval_body: bool) -> xr.DataArray:
        """Return a global expression or an objective as entries, as numbers or as text."""
        snapshot = self._take_snapshot()
        name = component.name
        domain = snapshot.compiler.domain(component)
        if not domain.count:
            return arrays.make_absent_array(name, snapshot.compiler.math)

        def make_entry(cell: int) -> Expression:
            return Expression.of(snapshot, snapshot.compiler.expression(component), cell)

        if as_backend_objs:
            return self._make_entry_array(name, domain, make_entry)
        if eval_body and self._built.solved is not None:
            return self._make_number_array(
                name, domain, snapshot.compiler.expression(component).evaluated(snapshot.values)
            )
        return self._make_entry_array(name, domain, lambda cell: str(make_entry(cell)))

    def get_global_expression(self, name: str, as_backend_objs: bool = True, eval_body: bool = False) -> xr.DataArray:
        """Return a global expression.

        Parameters
        ----------
        name : str
            The name of the global expression.
        as_backend_objs : bool
            Return `Expression` entries, which have `terms`, `constant` and `value`. Otherwise return text.
        eval_body : bool
            Without `as_backend_objs`, and once the model is solved, return numbers in place of text.

        Returns
        -------
        xarray.DataArray
            The global expression at each index, and NaN where it does not exist.

        Raises
        ------
        KeyError
            If there is no such global expression.
        """
        return self._make_expression_array(self._find_component(name, "global_expressions"), as_backend_objs, eval_body)

    def get_objective(self, name: str, as_backend_objs: bool = True, eval_body: bool = False) -> xr.DataArray:
        """Return an objective, whether it is optimised or not.

        Parameters
        ----------
        name : str
            The name of the objective.
        as_backend_objs : bool
            Return `Expression` entries, which have `terms`, `constant` and `value`. Otherwise return text.
        eval_body : bool
            Without `as_backend_objs`, and once the model is solved, return numbers in place of text.

        Returns
        -------
        xarray.DataArray
            The objective at each index, and NaN where it does not exist.

        Raises
        ------
        KeyError
            If there is no such objective.
        """
        return self._make_expression_array(self._find_component(name, "objectives"), as_backend_objs, eval_body)

    def get_constraint(
        self, name: str, as_backend_objs: bool = True, eval_body: bool = False
    ) -> xr.DataArray | xr.Dataset:
        """Return the rows of a constraint.

        Parameters
        ----------
        name : str
            The name of the constraint.
        as_backend_objs : bool
            Return `Constraint` entries, which have `name`, `lb`, `body` and `ub`. Otherwise return those parts as
            separate arrays, with the body as text.
        eval_body : bool
            Without `as_backend_objs`, and once the model is solved, give the body as a number.

        Returns
        -------
        xarray.DataArray or xarray.Dataset
            The entries, or a Dataset of `lb`, `body` and `ub`. Each is NaN where there is no row, and so is the open
            side of an inequality.

        Raises
        ------
        KeyError
            If there is no such constraint.
        """
        snapshot = self._take_snapshot()
        rows = snapshot.compiler.rows(self._find_component(name, "constraints"))
        domain = rows.domain
        make_entry = partial(Constraint, snapshot, name, rows)
        if as_backend_objs:
            return self._make_entry_array(name, domain, make_entry)
        if eval_body and self._built.solved is not None:
            body = self._make_number_array("body", domain, rows.evaluate(snapshot.values))
        else:
            body = self._make_entry_array("body", domain, lambda cell: str(make_entry(cell).body))
        lower = self._make_number_array("lb", domain, np.where(rows.sense == AT_MOST, np.nan, rows.limit))
        upper = self._make_number_array("ub", domain, np.where(rows.sense == AT_LEAST, np.nan, rows.limit))
        return xr.Dataset({"lb": lower, "body": body, "ub": upper})

    def get_piecewise_constraint(self, name: str) -> xr.DataArray:
        """Return a piecewise constraint.

        Parameters
        ----------
        name : str
            The name of the piecewise constraint.

        Returns
        -------
        xarray.DataArray
            A `Curve` with the rows `x` and `y` at each index, and NaN where the constraint does not exist.

        Raises
        ------
        KeyError
            If there is no such piecewise constraint.
        """
        self._find_component(name, "piecewise_constraints")
        snapshot = self._take_snapshot()
        domain = snapshot.compiler.domain(snapshot.compiler.math.components[f"{name}__x"])

        def make_entry(cell: int) -> Curve:
            return Curve(
                x=find_row(snapshot, f"{name}__x", domain, cell), y=find_row(snapshot, f"{name}__y", domain, cell)
            )

        return self._make_entry_array(name, domain, make_entry)

    def verbose_strings(self) -> None:
        """Do nothing, as entries and LP files always have their labels. Scripts written for Calliope call this."""

    def to_lp(self, path: PathLike) -> None:
        """Save the problem in LP or MPS format.

        Parameters
        ----------
        path : str or path-like
            The file to write. It is in MPS format if its name ends in `.mps`, and otherwise in LP format.

        Raises
        ------
        ModelError
            If the file cannot be written. An earlier file at `path` then stays as it was.
        """
        from calliope_like.backend.export import write_problem

        with written_whole(path) as temporary:
            write_problem(self._built.problem, temporary)
