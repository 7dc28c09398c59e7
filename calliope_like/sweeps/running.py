"""`sweep`: reads each run, sends those that are not done yet to the cluster, and saves what comes back."""

import pickle
import time
from collections.abc import Iterable, Mapping
from contextlib import closing
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from calliope_like.errors import ModelError, ModelWarning, option, warn
from calliope_like.errors.notices import listening
from calliope_like.files.writing import PathLike
from calliope_like.sweeps.cluster import Cluster, require_dask
from calliope_like.sweeps.folder import SweepFolder
from calliope_like.sweeps.outcome import FAILED, LOST, RunOutcome, describe_failure
from calliope_like.sweeps.plan import Run, plan_runs
from calliope_like.sweeps.progress import Progress
from calliope_like.sweeps.reading import Reader

# Runs under way for each worker: one being solved and one at hand. No others are held in memory.
RUNS_PER_WORKER = 2
# How many seconds a cluster may be without workers before the user is told.
SECONDS_WITHOUT_WORKERS = 10


class _SweepRunner:
    """Keeps the cluster supplied with runs, and saves each as it ends."""

    def __init__(self, reader: Reader, folder: SweepFolder, cluster: Cluster, progress: Progress) -> None:
        self.reader = reader
        self.folder = folder
        self.cluster = cluster
        self.progress = progress
        self._lost_runs: set[str] = set()
        self._given_notices: set[str] = set()
        self._workers_last_seen = time.monotonic()

    def run_all(self, runs: list[Run]) -> None:
        """Solve every run that the folder does not hold yet."""
        self.progress.tick()
        for run in runs:
            self._start(run)
            self._collect_outcomes(wait_for_all=False)
        self._collect_outcomes(wait_for_all=True)
        # A lost run may be the victim of another, or of the memory that others took. It gets one more try, alone.
        for run in runs:
            if run.name in self._lost_runs:
                self._start(run)
                self._collect_outcomes(wait_for_all=True)

    def _start(self, run: Run) -> None:
        """Read a run's model and send it to the cluster, unless it cannot be read or has been solved before."""
        try:
            with listening(hold_back=True) as notices:
                source = self.reader.source(run, self.folder.files[run.name].stem)
        except Exception as error:
            self._finish(run.name, RunOutcome(FAILED, reason=describe_failure(error), notices=tuple(notices)))
            return
        if self.folder.reuse_if_solved(run.name, source.runtime["sweep"]["fingerprint"]):
            self.progress.advance(run.name, self.folder.records[run.name].status, reused=True)
        else:
            self._pass_on(notices, run.name)
            self.cluster.send(run.name, pickle.dumps(source))

    def _finish(self, name: str, outcome: RunOutcome) -> None:
        """Save a run that has ended. One that is lost for the first time does not count as done yet."""
        self.folder.record(name, outcome)
        if outcome.status == LOST and name not in self._lost_runs:
            self._lost_runs.add(name)
        else:
            self.progress.advance(name, self.folder.records[name].status)
        self._pass_on(outcome.notices, name)

    def _collect_outcomes(self, *, wait_for_all: bool) -> None:
        """Save the runs that have ended. Wait until the cluster has room for another run, or until all have ended."""
        while self.cluster.under_way:
            capacity = self._measure_capacity()
            must_wait = wait_for_all or len(self.cluster.under_way) >= capacity
            ended = self.cluster.receive(seconds=0.5 if must_wait else 0)
            if ended is not None:
                self._finish(*ended)
            elif not must_wait:
                break
            self.progress.tick()
            self.folder.save_if_due()
        self.folder.save_if_due()

    def _measure_capacity(self) -> int:
        """Return how many runs may be under way now. Warn if the cluster has had no workers for a while."""
        threads = self.cluster.count_threads()
        if threads:
            self._workers_last_seen = time.monotonic()
        elif time.monotonic() - self._workers_last_seen > SECONDS_WITHOUT_WORKERS:
            self._warn_once("The scheduler has no workers. The sweep waits until one joins.", name="no_workers")
        return RUNS_PER_WORKER * max(threads, 1)

    def _pass_on(self, notices: Iterable[ModelWarning], run: str) -> None:
        """Give the warnings of a run. Most hold for every run, so each is given only for the first."""
        for notice in notices:
            self._warn_once(notice.text, name=notice.name, prefix=f"First in run `{run}`: ")

    def _warn_once(self, text: str, *, name: str, prefix: str = "") -> None:
        if text not in self._given_notices:
            self._given_notices.add(text)
            self.progress.clear()
            warn(prefix + text, name=name)


def _check_cluster_settings(workers: Any, scheduler: Any, timeout: Any) -> None:
    if workers is not None and not (isinstance(workers, Integral) and int(workers) > 0):
        raise ModelError(f"workers must be a whole number above 0, but is {workers!r}.")
    if workers is not None and scheduler is not None:
        workers, scheduler = option("workers"), option("scheduler")
        raise ModelError(f"{workers} is the size of a local cluster, so it cannot go with {scheduler}.")
    if timeout is not None and not (isinstance(timeout, Real) and float(timeout) > 0):
        raise ModelError(f"{option('timeout')} must be a number of seconds above 0, but is {timeout!r}.")


def sweep(
    model: PathLike,
    folder: PathLike = "sweep",
    *,
    scenarios: str | Iterable[str | None] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    table: PathLike | pd.DataFrame | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    timeout: float | None = None,
    solver: str | None = None,
    solver_options: Mapping[str, Any] | None = None,
    override_dict: Mapping[str, Any] | None = None,
    extra_math: Any = None,
    format: str | None = None,
    otoole_config: PathLike | None = None,
    progress: bool = True,
    mathprog_model: PathLike | None = None,
) -> pd.DataFrame:
    """Solve many variants of a model side by side.

    There is a run for each combination of `scenarios`, `table` and `vary`. With none of them, there is one for each of
    the model's scenarios or, if it has none, for each of its overrides. Runs that `folder` already holds are not solved
    again. If one run fails, the others go on, and the summary says why it failed.

    Parameters
    ----------
    model : str or Path
        A model of any formulation, as for `read`.
    folder : str or Path, default "sweep"
        Where to save a NetCDF file for each run, and the summary. `open_sweep` reads it.
    scenarios : str or list of str, optional
        The scenarios to run, each as the `scenario` of `read`. None in the list stands for the model as it is.
    vary : dict, optional
        A list of values for each dotted key of the model, such as ``{"techs.gas.lifetime": [20, 30]}``.
    table : str, Path or pandas.DataFrame, optional
        A CSV file or a DataFrame with one run in each row. It has a column for each dotted key and, if wanted, the
        columns `name` and `scenario`.
    workers : int, optional
        The size of the local cluster. By default there is a worker for each core, as far as memory allows.
    scheduler : str or distributed.Client, optional
        A Dask cluster to use in place of a local one. It is left running.
    timeout : float, optional
        The seconds after which a run is stopped.
    solver : str, optional
        The solver to use in place of the model's own, in runs that do not vary it.
    solver_options : dict, optional
        Options for the solver. They add to the model's own, unless `solver` names another solver. A run's own
        value for an option wins.
    override_dict : dict, optional
        Changes to the model for every run, as in `read`. A run's own value for a key wins.
    extra_math : str, Path or list, optional
        Math to add for every run, as in `read`.
    format : str, optional
        The format of the model, as in `read`. By default it is detected.
    otoole_config : str or Path, optional
        The otoole configuration of an OSeMOSYS folder or workbook, as in `read`.
    progress : bool, default True
        Whether to show a progress bar on standard error.
    mathprog_model : str or Path, optional
        A MathProg model file, as in `read`.

    Returns
    -------
    pandas.DataFrame
        A row for each run, by name: its parameters, `status`, `objective`, `seconds`, `reason` and `file`.

    Raises
    ------
    ModelError
        If Dask is not installed, an argument is not valid, the model cannot be opened, `folder` cannot be written or
        holds other files that would be overwritten, or the scheduler cannot be reached.
    """
    require_dask()
    _check_cluster_settings(workers, scheduler, timeout)
    options = {
        "format": format,
        "extra_math": extra_math,
        "otoole_config": otoole_config,
        "mathprog_model": mathprog_model,
    }
    reader = Reader(Path(model).expanduser(), options, override_dict or {}, solver, solver_options or {})
    runs = plan_runs(reader.path, scenarios, vary, table)
    sweep_folder = SweepFolder(folder, runs)
    with Cluster(scheduler, workers, len(runs), timeout) as cluster, closing(Progress(len(runs), progress)) as bar:
        try:
            _SweepRunner(reader, sweep_folder, cluster, bar).run_all(runs)
        finally:
            sweep_folder.save()
    return sweep_folder.summary()
