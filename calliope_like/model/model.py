"""`Model`: read, build, solve, save. It only joins the parts below it."""

import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from calliope_like.compat import older_calls
from calliope_like.compiler.compiler import complete_labels
from calliope_like.diagnosis.numerics import warn_of_doubts
from calliope_like.diagnosis.unset_limits import warn_of_unset_limits
from calliope_like.errors import ModelError
from calliope_like.errors.notices import listening, pass_on
from calliope_like.files.writing import PathLike
from calliope_like.model.record import Record
from calliope_like.model.warning_record import messages_about, record_warnings
from calliope_like.readers import load
from calliope_like.readers.config import with_settings
from calliope_like.readers.source import Source
from calliope_like.readers.warning_names import report_unknown_warning_names
from calliope_like.results.attrs import attrs_of, math_attrs, source_with
from calliope_like.results.saved import save_in_format
from calliope_like.results.tidy import tidy
from calliope_like.runs import modes, runtime, single
from calliope_like.tables import TableSet

if TYPE_CHECKING:
    import xarray as xr

    from calliope_like.diagnosis.check import Findings
    from calliope_like.diagnosis.diagnose import Diagnosis
    from calliope_like.model.interface.backend import Backend
    from calliope_like.results.report.plot import Plots


class Model:
    """A model of any formulation. Get one from `read`, or put one together from the parts of another.

    Parameters
    ----------
    inputs : xarray.Dataset
        As `Model.inputs`. As in Calliope up to 0.7.0.dev6, it may instead be the path or the dictionary of a
        model, followed by the other arguments of `read_yaml`.
    attrs : mapping
        As `Model.all_attrs()` or `Model.dump_all_attrs()`.
    results : xarray.Dataset, optional
        As `Model.results`.
    **init
        Settings of `config.init` to change, such as `subset` or `extra_math`.

    Raises
    ------
    ModelError
        If `attrs` is not that of a model, or the inputs or settings do not fit its math.
    """

    _source: Source

    def __init__(self, inputs: Any = None, attrs: Any = None, results: Any = None, **init: Any) -> None:
        inputs = init.pop("model_definition", inputs)  # what Calliope called the first argument up to dev6
        if older_calls.is_definition(inputs, attrs):
            self._read(lambda: (older_calls.read_definition(inputs, attrs, results, **init), TableSet()), {})
        else:
            self._read(lambda: _from_parts(inputs, attrs, results), init)

    def _read(self, read: Callable[[], tuple[Source, TableSet]], init: dict[str, Any]) -> "Model":
        """Set the model up from what `read` returns. Its warnings wait until it is known which ones to ignore."""
        started = time.time()
        try:
            with listening(hold_back=True) as held:
                self._start(*read(), started, init)
        except ModelError:
            for warning in held:
                pass_on(warning)
            raise
        with self._step("read"):
            for warning in held:
                pass_on(warning)
            report_unknown_warning_names(self._source)
        return self

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        """Run the block as the step `read`, `build` or `solve`, and record its warnings."""
        with messages_about(self._source) as heard:
            try:
                yield
            finally:
                self._source = record_warnings(self._source, name, heard)

    def _start(self, source: Source, results: TableSet, started: float, init: dict[str, Any]) -> "Model":
        """Set the model up, with `init` applied to it. Every way of making a model ends here."""
        self._source = load.reconfigure(source, **init) if init else source
        if any(dim.computed_labels for dim in self._source.math.dimensions.values()):
            inputs = complete_labels(self._source.math, self._source.inputs, self._source.config["build"])
            self._source = replace(self._source, inputs=inputs)
        self._results = results
        self._built: single.BuildState | None = None
        self._backend: Backend | None = None
        self._inputs_view: xr.Dataset | None = None
        self._results_view: xr.Dataset | None = None
        self._source = runtime.record_reading(self._source, started, has_results=not results.is_empty())
        if self._source.runtime["termination_condition"] is None:
            self._source = record_warnings(self._source, "solve", [])
        return self

    def _current(self) -> Source:
        """Return the model with whatever the user has done to `inputs`."""
        if self._inputs_view is not None:
            from calliope_like.results.edits import edited_inputs

            inputs = edited_inputs(self._inputs_view, self._source.inputs, self._source.math)
            edited = [
                name for name, table in self._source.inputs.tables.items() if inputs.tables.get(name) is not table
            ]
            self._source = replace(self._source, inputs=inputs, places=self._source.places.without(edited))
        return self._source

    def __repr__(self) -> str:
        state = self._source.runtime.get("termination_condition") or ("built" if self.is_built else "not built")
        return f"<Model {self.name or 'without a name'}: {self._source.formulation}, {state}>"

    def _repr_html_(self) -> str:
        from calliope_like.model.notebook import model_html

        return model_html(self._current(), self._built.problem if self._built else None)

    @property
    def name(self) -> str | None:
        """The name in `config.init`."""
        name: str | None = self._source.config["init"].get("name")
        return name

    @property
    def is_built(self) -> bool:
        """Whether `build` has compiled the problem."""
        return self._built is not None

    @property
    def is_solved(self) -> bool:
        """Whether the model holds results."""
        return not self._results.is_empty()

    @property
    def objective_value(self) -> float | None:
        """The value of the objective, its constant included; None without results."""
        value: float | None = self._source.runtime.get("objective_value")
        return value

    @property
    def config(self) -> Record:
        """The settings under `init`, `build` and `solve`, with defaults filled in."""
        return Record(self._source.config)

    @property
    def definition(self) -> Record:
        """The model's YAML after overrides and templates."""
        return Record(self._source.definition)

    @property
    def math(self) -> Record:
        """`init` has every math file by name, and `build` the merged math that the problem is made from."""
        from calliope_like.model.notebook import MathRecord

        return MathRecord(math_attrs(self._source), self._source)

    @property
    def plot(self) -> "Plots":
        """The report's charts as Plotly figures, such as `plot.dispatch(nodes="north")`. Its repr lists them."""
        from calliope_like.results.report.plot import Plots

        return Plots(self._current(), self._charted_results())

    @property
    def backend(self) -> "Backend":
        """The built problem, to look into and to change."""
        from calliope_like.model.interface.backend import backend_of

        if self._backend is None:
            self._backend = backend_of(self._built, self._source)
        return self._backend

    @property
    def runtime(self) -> Record:
        """What has happened: `scenario`, `termination_condition`, `warnings`, `timings`, `solver`, and more."""
        return Record(self._source.runtime)

    @property
    def inputs(self) -> "xr.Dataset":
        """The given data. Changes to it take effect at the next `build`."""
        if self._inputs_view is None:
            from calliope_like.results.view import inputs_dataset

            self._inputs_view = inputs_dataset(self._source.inputs, self._source.math)
        return self._inputs_view

    @inputs.setter
    def inputs(self, dataset: "xr.Dataset") -> None:
        from calliope_like.results.edits import require_dataset

        self._inputs_view = require_dataset(dataset)

    @property
    def results(self) -> "xr.Dataset":
        """Variables, expressions, objectives and postprocessed results, each worked out when it is read."""
        if self._results_view is None:
            from calliope_like.results.view import dataset_of

            self._results_view = dataset_of(self._results, self._source.math)
            if not self.is_solved:
                from calliope_like.model import no_results

                self._results_view = no_results.Dataset(coords=self._results_view.coords)
        return self._results_view

    @results.setter
    def results(self, dataset: "xr.Dataset") -> None:
        from calliope_like.results.edits import results_in

        self._results = results_in(dataset)
        self._results_view = dataset

    def _current_results(self) -> TableSet:
        """Return the results with any that the user has added to `results`, changed or removed."""
        results = self._results
        if self._results_view is not None:
            from calliope_like.results.edits import results_in

            results = results_in(self._results_view)
        return TableSet({**self._source.inputs.labels, **results.labels}, results.tables)

    def _charted_results(self) -> TableSet:
        """Return the results with the duals of the last solve, which some charts show."""
        from calliope_like.results.report.values import with_duals

        return with_duals(self._current_results(), self._results)

    def table(self, name: str) -> pd.DataFrame:
        """Return a result, an input or a derived input as a table.

        It has a row for each entry that has a value, so it also suits arrays that are far too large to expand.

        Parameters
        ----------
        name : str
            The name of the result or input.

        Returns
        -------
        pandas.DataFrame
            A column of labels for each dimension, and a column `name` of values.

        Raises
        ------
        ModelError
            If the model has nothing of that name, or if it is a result and the model is not solved.
        """
        with messages_about(self._source):
            return tidy(name, self._current(), self._results, self._results_view)

    def statistics(self, by: str | Sequence[str] | None = None) -> pd.DataFrame:
        """Return the capacity, energy, capacity factor, curtailment and cost of each technology.

        The columns are declared in the `report` section of the math, where your own math can add more.

        Parameters
        ----------
        by : str or list of str, optional
            Further dimensions to split the rows by, such as `"nodes"`.

        Returns
        -------
        pandas.DataFrame
            A row for each technology and product, and for each year if the model has years. A figure that does not
            apply is NaN. `attrs["units"]` has the unit of each column.

        Raises
        ------
        ModelError
            If the model has no results, its math declares no statistics, or they cannot be split by `by`.
        """
        from calliope_like.results.statistics import statistics_frame

        return statistics_frame(self._current(), self._charted_results(), by)

    def info(self) -> str:
        """Describe the model in a few lines.

        Returns
        -------
        str
            Its name, its formulation and the size of each dimension.
        """
        source = self._current()
        sizes = [f"{dim} {size}" for dim, size in source.inputs.sizes.items() if size and source.math.root(dim) == dim]
        lines = {"Model name": self.name, "Formulation": source.formulation, "Model size": ", ".join(sizes)}
        return "\n".join(f"{title + ':':<14}{text}" for title, text in lines.items() if text)

    def all_attrs(self, exclude_unset: bool = True) -> Record:
        """Return all of the model but its arrays.

        Parameters
        ----------
        exclude_unset : bool
            Accepted as in Calliope, and without effect.

        Returns
        -------
        Record
            A read-only mapping of `definition`, `config`, `math`, `runtime` and `defaults`.
        """
        attrs = attrs_of(self._current())
        return Record(attrs | {"math": math_attrs(self._source) | attrs["math"]})

    def dump_all_attrs(self, exclude_unset: bool = True) -> dict[str, Any]:
        """Return `all_attrs` as plain data.

        Parameters
        ----------
        exclude_unset : bool
            Accepted as in Calliope, and without effect.

        Returns
        -------
        dict
            A copy made of dictionaries and lists.
        """
        return self.all_attrs().model_dump()

    def build(self, force: bool = False, **build: Any) -> None:
        """Check the data and compile the problem.

        Parameters
        ----------
        force : bool
            Build again even if the model is built, as is needed after changing `inputs`.
        **build
            Settings of `config.build`, which stay in `config`.

        Raises
        ------
        ModelError
            If the math or the data has a fault, or if the model is built already and `force` is not set.
        """
        if self.is_built and not force:
            raise ModelError("The model is already built. To build it afresh, call `build(force=True)`.")
        self._current()
        with self._step("build"):
            self._build(build)

    def _build(self, build: dict[str, Any]) -> None:
        started = time.time()
        source = self._source
        if older_calls.BUILD_KEYWORDS & build.keys():
            source, build = older_calls.apply_build_keywords(source, build)
            self._inputs_view = None
        source = replace(source, config=with_settings(source.config, "build", **build))
        self._built = modes.build_in_mode(source)
        self._backend = None
        self._source = runtime.add_timings(source, {"build_start": started, "build_complete": time.time()})
        warn_of_unset_limits(self._built.compiler, self._built.problem, source.places)

    def solve(self, force: bool = False, warmstart: bool = False, *, scheduler: Any = None, **solve: Any) -> None:
        """Solve the built problem. An end other than `optimal` is a warning; see `runtime.termination_condition`.

        A solve that finds no solution, raises an error or is interrupted leaves no results of an earlier one. Only a
        decomposition keeps its best point on Ctrl-C.

        Parameters
        ----------
        force : bool
            Solve even if the model holds results, and replace them.
        warmstart : bool
            Accepted as in Calliope. HiGHS always starts from its last solution where that helps.
        scheduler : str or distributed.Client, optional
            A Dask cluster on which to solve the blocks of a decomposition. Giving one also asks for a decomposition.
        **solve
            Settings of `config.solve`, such as `solver_options`, `decompose` and `foresight`, which stay in `config`.

        Raises
        ------
        ModelError
            If the model is not built, if it has results and `force` is not set, or if a check of the solution fails.
        BackendError
            If the solver refuses the problem or one of its options.
        """
        if self._built is None:
            raise ModelError("The model is not built. Call `build()` before `solve()`.")
        if self.is_solved and not force:
            raise ModelError("The model already has results. To replace them, call `solve(force=True)`.")
        if self._built.edits:
            from calliope_like.model.interface.additions import with_additions

            source = with_additions(self._current(), self._built.whole)
            if source is not self._source:
                self._source = source
                self._inputs_view = None
        started = time.time()
        if scheduler is not None and solve.setdefault("decompose", True) is False:
            raise ModelError("A scheduler only serves a decomposition, so it cannot go with `decompose=False`.")
        source = replace(self._source, config=single.with_solve_settings(self._source.config, solve))
        self._built.scheduler = scheduler
        with self._step("solve"):
            self._solve(self._built, source, started)

    def _solve(self, built: single.BuildState, source: Source, started: float) -> None:
        try:
            outcome = modes.solve_in_mode(built, source, self._current_results)
        except BaseException as error:
            if not (self.is_solved and modes.resumes_in_mode(source)):  # results that were to be added to still hold
                status = "user_interrupt" if isinstance(error, KeyboardInterrupt) else "error"
                self._store_outcome(self._source, single.Outcome(status), started)
            raise
        finally:
            built.scheduler = None
        self._store_outcome(source, outcome, started)
        outcome.announce()
        warn_of_doubts(built, outcome.details)

    def _store_outcome(self, source: Source, outcome: single.Outcome, started: float) -> None:
        """Replace the results and the record of the last solve with those of one that began at `started`."""
        self._source = runtime.record_solve(source, outcome, started)
        self._results = outcome.results
        self._results_view = None

    def check(self, shipped: bool = False) -> "Findings":
        """Find every fault that shows without a solve. The model is left as it is.

        Parameters
        ----------
        shipped : bool
            Also list the formulation's own components that exist nowhere, and the inputs that it ignores.

        Returns
        -------
        Findings
            Its `errors` and `warnings` are lists of messages.
        """
        from calliope_like.diagnosis.check import check_model

        source = self._current()
        with messages_about(source):
            return check_model(source, shipped)

    def diagnose(self, time_limit: float = 20) -> "Diagnosis":
        """Find out why the model is infeasible or unbounded. It is built first if it is not yet.

        Parameters
        ----------
        time_limit : float
            Seconds that the search may take.

        Returns
        -------
        Diagnosis
            The cause in the model's own terms. Print it to read it.

        Raises
        ------
        ModelError
            If the model cannot be built.
        """
        from calliope_like.diagnosis.diagnose import diagnose

        if self._built is None:
            self.build()
        assert self._built is not None
        return diagnose(self._built, self._source.runtime, time_limit)

    def explain(self, component: str, /, **index: Any) -> str:
        """Say where a component is defined, how it applies at an index or why not, and what its numbers are there.

        Parameters
        ----------
        component : str
            The name of a constraint, variable, expression or input.
        **index
            A label for each of some dimensions, such as `nodes="north"`. The first index that has them is shown.

        Returns
        -------
        str
            The explanation, in several lines.

        Raises
        ------
        ModelError
            If the model has no such component, dimension or label.
        """
        from calliope_like.diagnosis.context import explain_contexts
        from calliope_like.diagnosis.explain import explain

        with messages_about(self._source):
            return explain(component, index, explain_contexts(self._current(), self._built, self._current_results()))

    def run(self, force_rerun: bool = False) -> None:
        """Build and solve. Calliope deprecates this in favour of the two calls.

        Parameters
        ----------
        force_rerun : bool
            Do both even if the model is built or has results.

        Raises
        ------
        ModelError
            As `build` and `solve` do.
        """
        warnings.warn("`run()` is deprecated. Call `build()` and then `solve()`.", FutureWarning, stacklevel=2)
        self.build(force=force_rerun)
        self.solve(force=force_rerun)

    def to_operate(self, on: "Model | None" = None, spore: int | None = None, **operate: str) -> "Model":
        """Make a model in operate mode, with the capacities that this one has planned.

        Parameters
        ----------
        on : Model, optional
            The model to operate, such as one with finer timesteps or another year's weather. By default, this one.
        spore : int, optional
            Which design to take from the results of SPORES.
        **operate
            `window` and `horizon`.

        Returns
        -------
        Model
            A new model, which is not built.

        Raises
        ------
        ModelError
            If this model has no planned capacities, or if `on` is clustered or lacks a technology or node of the
            plan.
        """
        operated = (on or self)._current()
        source = older_calls.operate_plan(self._current(), self._current_results(), operated, spore, operate)
        return _model(source, time.time())

    def to_netcdf(self, path: PathLike) -> None:
        """Save the whole model, with its math and any results, as one file that `read_netcdf` restores.

        Parameters
        ----------
        path : str or Path
            The file to write.

        Raises
        ------
        ModelError
            If the file cannot be written. Whatever was at `path` is then left as it was.
        """
        from calliope_like.results.netcdf.write import write_netcdf

        with messages_about(self._source):
            write_netcdf(self._current(), self._current_results(), path)

    def to_csv(self, path: PathLike, dropna: bool = True, allow_overwrite: bool = False) -> None:
        """Save a folder of CSV files, in the layout that the users of the model's formulation know.

        Parameters
        ----------
        path : str or Path
            The folder to write.
        dropna : bool
            Leave out the rows that have no value. Some layouts also leave out the zeros.
        allow_overwrite : bool
            Write into a folder that already has files, replacing those of the same names. A layout that another
            tool reads back also deletes the results of an earlier solve.

        Raises
        ------
        ModelError
            If the folder cannot be written, or has files and `allow_overwrite` is not set.
        """
        from calliope_like.results.csv import write_folder

        with messages_about(self._source):
            write_folder(self._current(), self._current_results(), path, dropna, allow_overwrite)

    def to_report(self, path: PathLike) -> None:
        """Save charts of the results as one HTML file that needs no network.

        Parameters
        ----------
        path : str or Path
            The file to write.

        Raises
        ------
        ModelError
            If the model has no results, the optional extra `report` is not installed, or the file cannot be written.
        """
        from calliope_like.results.report.page import write_report

        with messages_about(self._source):
            write_report([("", self._current(), self._charted_results())], 1, path)

    def to_excel(self, path: PathLike) -> None:
        """Save a solved MESSAGEix model as a workbook in ixmp's layout.

        Parameters
        ----------
        path : str or Path
            The file to write, which must end in `.xlsx`.

        Raises
        ------
        ModelError
            If this is not a solved MESSAGEix model, or the file cannot be written.
        """
        self.save_as("excel", path)

    def to_iamc(self, path: PathLike) -> None:
        """Save the main results of a MESSAGEix model as an IAMC table.

        Parameters
        ----------
        path : str or Path
            The file to write, which must end in `.csv` or `.xlsx`.

        Raises
        ------
        ModelError
            If this is not a solved MESSAGEix model, or the file cannot be written.
        """
        self.save_as("iamc", path)

    def save_as(self, format: str, path: PathLike) -> None:
        """Save the results in a format that the model's formulation provides.

        Parameters
        ----------
        format : str
            The name of the format, such as `iamc` for a MESSAGEix model.
        path : str or Path
            The file to write.

        Raises
        ------
        ModelError
            If the formulation has no such format, the model has no results, or the file cannot be written.
        """
        with messages_about(self._source):
            save_in_format(format, self._current(), self._current_results(), path)


def _from_parts(inputs: Any, attrs: Any, results: Any) -> tuple[Source, TableSet]:
    """Return the model and the results that the arguments of `Model` describe."""
    from calliope_like.results.edits import edited_inputs, results_in

    if not (isinstance(attrs, Mapping) and {"config", "math", "runtime", "defaults"} <= attrs.keys()):
        raise ModelError("`attrs` must come from another model's `all_attrs()` or `dump_all_attrs()`.")
    source = source_with(attrs)
    source = replace(source, inputs=edited_inputs(inputs, source.inputs, source.math))
    return source, TableSet() if results is None else results_in(results)


def _model(source: Source, started: float, results: TableSet | None = None, **init: Any) -> Model:
    """Return the model of a `Source` whose reading began at the time `started`."""
    return Model.__new__(Model)._start(source, results or TableSet(), started, init)
