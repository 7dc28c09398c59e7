"""`sweep`: reads each run, sends those that are not done yet to the cluster, and saves what comes back."""

import pickle
import time
from collections.abc import Iterable, Mapping
from contextlib import closing
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from calliope_like.errors import ModelError, warn
from calliope_like.files.writing import PathLike
from calliope_like.sweeps.cluster import Cluster, require_extra
from calliope_like.sweeps.ending import FAILED, LOST, Ending, collected, reason_of
from calliope_like.sweeps.folder import Folder
from calliope_like.sweeps.plan import Run, planned
from calliope_like.sweeps.progress import Progress
from calliope_like.sweeps.reading import Reader

# Runs under way for each worker: one being solved and one at hand. No others are held in memory.
RUNS_A_WORKER = 2
# How many seconds a cluster may be without workers before the user is told.
PATIENCE = 10


class _Sweep:
    def __init__(self, reader: Reader, folder: Folder, cluster: Cluster, progress: Progress) -> None:
        self.reader, self.folder, self.cluster, self.progress = reader, folder, cluster, progress
        self.lost: set[str] = set()
        self._told: set[str] = set()
        self._workers_seen = time.monotonic()

    def tell(self, notices: Iterable[str], where: str = "") -> None:
        """Most notices hold for every run, so each is given once."""
        for notice in notices:
            if notice not in self._told:
                self._told.add(notice)
                self.progress.clear()
                warn(where + notice)

    def end(self, name: str, ending: Ending) -> None:
        self.folder.record(name, ending)
        if ending.status == LOST and name not in self.lost:
            self.lost.add(name)
        else:
            self.progress.advance(name, self.folder.rows[name].status)
        self.tell(ending.notices, f"First in run `{name}`: ")

    def start(self, run: Run) -> None:
        notices: list[str] = []
        try:
            with collected(notices):
                source = self.reader.source(run, self.folder.files[run.name].stem)
        except Exception as error:
            self.end(run.name, Ending(FAILED, reason=reason_of(error), notices=tuple(notices)))
            return
        if self.folder.is_done(run.name, source.runtime["sweep"]["fingerprint"]):
            self.progress.advance(run.name, self.folder.rows[run.name].status, reused=True)
        else:
            self.tell(notices, f"First in run `{run.name}`: ")
            self.cluster.send(run.name, pickle.dumps(source))

    def room(self) -> int:
        if threads := self.cluster.threads():
            self._workers_seen = time.monotonic()
        elif time.monotonic() - self._workers_seen > PATIENCE:
            self.tell(["The scheduler has no workers. The sweep waits until one joins."])
        return RUNS_A_WORKER * max(threads, 1)

    def collect(self, most: int | None = None) -> None:
        """Save the runs that have ended, and wait until fewer than `most` are under way, or there is room."""
        while self.cluster.under_way:
            room = self.room()
            is_full = len(self.cluster.under_way) >= (most or room)
            if ended := self.cluster.receive(0.5 if is_full else 0):
                self.end(*ended)
            elif not is_full:
                break
            self.progress.tick()
            self.folder.save_if_due()
        self.folder.save_if_due()

    def run(self, runs: list[Run]) -> None:
        self.progress.tick()
        for run in runs:
            self.start(run)
            self.collect()
        self.collect(1)
        # A lost run may be the victim of another, or of the memory that others took. It gets one more try, alone.
        for run in [run for run in runs if run.name in self.lost]:
            self.start(run)
            self.collect(1)


def _check(workers: Any, scheduler: Any, timeout: Any) -> None:
    if workers is not None and not (isinstance(workers, Integral) and int(workers) > 0):
        raise ModelError(f"workers must be a whole number above 0, but is {workers!r}.")
    if workers is not None and scheduler is not None:
        raise ModelError("`workers` is the size of a local cluster, so it cannot go with `scheduler`.")
    if timeout is not None and not (isinstance(timeout, Real) and float(timeout) > 0):
        raise ModelError(f"timeout must be a number of seconds above 0, but is {timeout!r}.")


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
) -> pd.DataFrame:
    """Solve many variants of a model side by side. Runs that `folder` already holds are not solved again.

    There is a run for each combination of `scenarios`, `table` and `vary`; with none of them, one for each of the
    model's scenarios or, if it has none, its overrides.

    Parameters
    ----------
    model : str or Path
        A model of any formulation, as for `read`.
    folder : str or Path
        Where to save a NetCDF file for each run, and the summary. `open_sweep` reads it.
    scenarios : list of str, optional
        Each as the `scenario` of `read`. None stands for the model as it is.
    vary : dict, optional
        A list of values for each dotted key of the model.
    table : str, Path or DataFrame, optional
        A run a row, with a column for each dotted key and, if wanted, `name` and `scenario`.
    workers : int, optional
        The size of the local cluster. By default there is a worker for each core.
    scheduler : str or distributed.Client, optional
        A Dask cluster to use in place of a local one. It is left running.
    timeout : float, optional
        Seconds after which a run is stopped.
    solver, solver_options : optional
        The options add to the model's own, unless the solver is another one.
    override_dict, extra_math, format, otoole_config : optional
        As in `read`, for every run.
    progress : bool
        Show a progress bar on standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each run, by name: its parameters, `status`, `objective`, `seconds`, `reason` and `file`.
    """
    require_extra()
    _check(workers, scheduler, timeout)
    options = {"format": format, "extra_math": extra_math, "otoole_config": otoole_config}
    reader = Reader(Path(model).expanduser(), options, override_dict or {}, solver, solver_options or {})
    runs = planned(reader.path, scenarios, vary, table)
    saved = Folder(folder, runs)
    with Cluster(scheduler, workers, len(runs), timeout) as cluster, closing(Progress(len(runs), progress)) as bar:
        try:
            _Sweep(reader, saved, cluster, bar).run(runs)
        finally:
            saved.save()
    return saved.summary()
