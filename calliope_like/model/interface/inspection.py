"""The half of `Model.backend` that only looks."""

from functools import partial
from typing import Any, NoReturn

import numpy as np
import xarray as xr

from calliope_like.compiler.problem import AT_LEAST, AT_MOST
from calliope_like.errors import nearest
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.language.math import Component
from calliope_like.model.interface import arrays
from calliope_like.model.interface.entries import Constraint, Curve, Expression, Snapshot, Variable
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
    """Arrays are of the problem in hand: in operate mode and SPORES, the first one or the latest solved."""

    def __init__(self, built: BuildState) -> None:
        self._built = built
        self._deleted: set[str] = set()  # inputs, which stay declared

    def _components(self, kind: str) -> dict[str, Component]:
        sections = (kind, "sets") if kind == "lookups" else (kind,)
        found = self._built.compiler.given_math.section(*sections)
        return {name: item for name, item in found.items() if name not in self._deleted}

    def _unknown(self, name: str, *kinds: str) -> NoReturn:
        known = [other for kind in kinds for other in self._components(kind)]
        what = " or ".join(kind.removesuffix("s").replace("_", " ") for kind in kinds)
        other = self._built.compiler.given_math.components.get(name)
        is_other = other is not None and name not in self._deleted
        hint = f" It is one of the {other.section}." if other and is_other else nearest(name, known)
        raise KeyError(f"Unknown {what}: {name}.{hint}")

    def _component(self, name: str, *kinds: str) -> Component:
        found = (self._components(kind).get(name) for kind in kinds)
        return next(filter(None, found), None) or self._unknown(name, *kinds)

    def _snapshot(self) -> Snapshot:
        return Snapshot(self._built.compiler, self._built.problem, self._built.latest)

    def _entries(self, name: str, domain: Domain, entry: Any) -> xr.DataArray:
        return arrays.entries(name, domain, self._built.compiler.labels, self._built.compiler.math, entry)

    def _numbers(self, name: str, domain: Domain, values: Array) -> xr.DataArray:
        return arrays.numbers(name, Table(domain, values), self._built.compiler.labels, self._built.compiler.math)

    def _all(self, kind: str) -> xr.Dataset:
        getter = getattr(self, f"get_{kind.removesuffix('s')}")
        found = {name: getter(name) for name in self._components(kind)}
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
        return self._all("parameters")

    @property
    def lookups(self) -> xr.Dataset:
        """Every lookup and set."""
        return self._all("lookups")

    @property
    def variables(self) -> xr.Dataset:
        """Every variable."""
        return self._all("variables")

    @property
    def global_expressions(self) -> xr.Dataset:
        """Every global expression."""
        return self._all("global_expressions")

    @property
    def constraints(self) -> xr.Dataset:
        """Every constraint."""
        return self._all("constraints")

    @property
    def piecewise_constraints(self) -> xr.Dataset:
        """Every piecewise constraint."""
        return self._all("piecewise_constraints")

    @property
    def objectives(self) -> xr.Dataset:
        """Every objective, whether it is optimised or not."""
        return self._all("objectives")

    @property
    def _dataset(self) -> xr.Dataset:
        """All components at once. Private in Calliope too, but its tutorial shows it."""
        parts = [self._all(kind) for kind in KINDS]
        variables = {name: variable for part in parts for name, variable in part.variables.items()}
        return xr.Dataset(variables)

    @property
    def has_integer_or_binary_variables(self) -> bool:
        """Whether the problem is a MILP, as a piecewise constraint makes it too."""
        return self._built.problem.has_integers

    @property
    def linopy_model(self) -> Any:
        """The `linopy.Model`. What is added to it takes part in each solve, until the problem is changed here."""
        return self._built.solver.linopy_model

    def _input(self, component: Component) -> xr.DataArray:
        compiler, name = self._built.compiler, component.name
        if not (table := compiler.input_table(component)).domain.count:
            return arrays.absent(name, compiler.math)
        looks = {name: look_of(name, table, compiler.math)}
        return dataset_of(TableSet(compiler.labels, {name: table}), compiler.math, looks)[name]

    def get_parameter(self, name: str, as_backend_objs: bool = True) -> xr.DataArray:
        """Return a parameter as numbers, whatever `as_backend_objs` is. It is NaN where its default applies."""
        return self._input(self._component(name, "parameters"))

    def get_lookup(self, name: str) -> xr.DataArray:
        """Return a lookup or a set."""
        return self._input(self._component(name, "lookups"))

    def get_variable(self, name: str, as_backend_objs: bool = True) -> xr.DataArray:
        """Return a variable's entries or, without `as_backend_objs`, their values in the last solve."""
        snapshot = self._snapshot()
        block = snapshot.columns(self._component(name, "variables"))
        if as_backend_objs:
            return self._entries(name, block.domain, partial(Variable, snapshot, block))
        return self._numbers(name, block.domain, snapshot.values[block.span].reshape(block.domain.shape))

    def get_variable_bounds(self, name: str) -> xr.Dataset:
        """Return a variable's bounds as `lb` and `ub`. As in Calliope, one that is infinite is NaN."""
        block = self._snapshot().columns(self._component(name, "variables"))
        sides = {"lb": block.lower, "ub": block.upper}
        return xr.Dataset(
            {
                key: self._numbers(key, block.domain, np.where(np.isinf(bound), np.nan, bound))
                for key, bound in sides.items()
            }
        )

    def _expression(self, component: Component, as_backend_objs: bool, eval_body: bool) -> xr.DataArray:
        snapshot, name = self._snapshot(), component.name
        if not (domain := snapshot.compiler.domain(component)).count:
            return arrays.absent(name, snapshot.compiler.math)

        def entry(cell: int) -> Expression:
            return Expression.of(snapshot, snapshot.compiler.expression(component), cell)

        if as_backend_objs:
            return self._entries(name, domain, entry)
        if eval_body and self._built.solved is not None:
            return self._numbers(name, domain, snapshot.compiler.expression(component).evaluated(snapshot.values))
        return self._entries(name, domain, lambda cell: str(entry(cell)))

    def get_global_expression(self, name: str, as_backend_objs: bool = True, eval_body: bool = False) -> xr.DataArray:
        """Return an expression's entries.

        Without `as_backend_objs` they are text or, with `eval_body` and once solved, numbers.
        """
        return self._expression(self._component(name, "global_expressions"), as_backend_objs, eval_body)

    def get_objective(self, name: str, as_backend_objs: bool = True, eval_body: bool = False) -> xr.DataArray:
        """Return an objective, as `get_global_expression` does an expression."""
        return self._expression(self._component(name, "objectives"), as_backend_objs, eval_body)

    def get_constraint(
        self, name: str, as_backend_objs: bool = True, eval_body: bool = False
    ) -> xr.DataArray | xr.Dataset:
        """Return a constraint's rows.

        Without `as_backend_objs` they come as `lb`, `body` and `ub`. The body is text or, with `eval_body` and once
        solved, a number.
        """
        snapshot = self._snapshot()
        rows = snapshot.compiler.rows(self._component(name, "constraints"))
        entry, domain = partial(Constraint, snapshot, name, rows), rows.domain
        if as_backend_objs:
            return self._entries(name, domain, entry)
        if eval_body and self._built.solved is not None:
            matrix = rows.matrix
            owners = np.repeat(np.arange(domain.count), np.diff(matrix.indptr))
            totals = np.bincount(owners, matrix.data * snapshot.values[matrix.indices], domain.count)
            body = self._numbers("body", domain, totals.reshape(domain.shape))
        else:
            body = self._entries("body", domain, lambda cell: str(entry(cell).body))
        lower, upper = (
            self._numbers(key, domain, np.where(rows.sense == open_sense, np.nan, rows.limit))
            for key, open_sense in (("lb", AT_MOST), ("ub", AT_LEAST))
        )
        return xr.Dataset({"lb": lower, "body": body, "ub": upper})

    def get_piecewise_constraint(self, name: str) -> xr.DataArray:
        """Return a piecewise constraint's entries."""
        self._component(name, "piecewise_constraints")
        snapshot, parts = self._snapshot(), (f"{name}__x", f"{name}__y")
        compiler = snapshot.compiler
        domain = compiler.domain(compiler.math.components[parts[0]])

        def row(part: str, cell: int) -> Constraint | None:
            """There is none if it has no variables, and so holds anyway."""
            rows, (outer, step) = compiler.rows(compiler.math.components[part]), divmod(cell, domain.shape[1])
            index = {dim: np.broadcast_to(codes, domain.shape)[outer, step] for dim, codes in domain.columns.items()}
            if not rows.domain.count:
                return None
            found = rows.domain.locate({dim: np.full((1, 1), code) for dim, code in index.items()})
            place = int(found.rows[0, 0] * rows.domain.shape[1] + found.steps[0, 0])
            return Constraint(snapshot, part, rows, place) if found.found().all() else None

        return self._entries(name, domain, lambda cell: Curve(*(row(part, cell) for part in parts)))

    def verbose_strings(self) -> None:
        """Accepted as in Calliope. Entries and LP files always have their labels here."""

    def to_lp(self, path: PathLike) -> None:
        """Save the problem in LP format, or in MPS format if `path` ends in `.mps`."""
        from calliope_like.backend.export import write_problem

        with written_whole(path) as temporary:
            write_problem(self._built.problem, temporary)
