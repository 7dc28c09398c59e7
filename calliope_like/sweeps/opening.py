"""`open_sweep`: the results of all runs as one Dataset, which reads from their files only what is asked for."""

import threading
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.errors import ModelError, warn
from calliope_like.files.writing import PathLike
from calliope_like.results.lazy import LazyArray
from calliope_like.results.variables import make_variable
from calliope_like.results.view import NUMBERS, TableArray
from calliope_like.sweeps.folder import RunRecord, read_run_list, tabulate_runs
from calliope_like.sweeps.plan import SCENARIO
from calliope_like.sweeps.stored import Entry, contents_of, table_in
from calliope_like.tables import Array, TableSet

# A pandas index builds its hash table at the first look-up, and a second thread would search it half-filled.
_LABEL_LOOKUP = threading.Lock()


def _read_stamp(path: Path) -> tuple[int, int] | None:
    """Return the size of a file and the time of its last change, or None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


@dataclass(frozen=True, slots=True)
class _RunFile:
    """The file of one run, with the labels and the results that it had when the sweep was opened."""

    path: Path
    stamp: tuple[int, int] | None
    labels: dict[str, pd.Index]
    entries: dict[str, Entry]

    def read(self, name: str, labels: dict[str, pd.Index], wanted: dict[str, Array]) -> Array:
        """Return a result at the positions `wanted` among `labels`, with length 1 along a dimension that it lacks."""
        if _read_stamp(self.path) != self.stamp:
            raise ModelError(f"{self.path}: it has changed since the sweep was opened. Call `open_sweep` again.")
        entry = self.entries[name]
        own_labels = {dim: self.labels[dim] for dim in entry.dims}
        sizes = {dim: len(index) for dim, index in own_labels.items()}
        tables = TableSet(own_labels, {name: table_in(self.path, entry, sizes)})
        for dim in entry.dims:
            if not own_labels[dim].equals(labels[dim]):
                with _LABEL_LOOKUP:
                    tables = tables.relabelled(dim, labels[dim])
        cells = TableArray(tables, name, NUMBERS).read(tuple(wanted[dim] for dim in entry.dims))
        cells = cells.transpose([entry.dims.index(dim) for dim in wanted if dim in entry.dims])
        return cells.reshape([len(positions) if dim in entry.dims else 1 for dim, positions in wanted.items()])


class _ResultOfAllRuns(LazyArray):
    """One result, with the runs along its first axis. `labels` are those of its other dimensions."""

    def __init__(self, name: str, files: list[_RunFile | None], labels: dict[str, pd.Index]) -> None:
        super().__init__(name, [SCENARIO, *labels], [len(files), *map(len, labels.values())], NUMBERS.dtype)
        self.files = files
        self.labels = labels

    def read_block(self, positions: Sequence[Array]) -> Array:
        """Read from the files of just those runs that are selected."""
        cells = np.full([len(along_axis) for along_axis in positions], np.nan)
        if not cells.size:
            return cells
        runs, *others = positions
        wanted = dict(zip(self.labels, others, strict=True))
        for row, run in enumerate(runs):
            file = self.files[run]
            if file is not None and self.name in file.entries:
                cells[row] = file.read(self.name, self.labels, wanted)
        return cells


class _Catalogue:
    """What the files of all runs hold. Runs share the objects that they have in common, to save memory."""

    def __init__(self, folder: Path, records: list[RunRecord]) -> None:
        self.label_variants: dict[str, list[pd.Index]] = {}  # the distinct labels that each dimension has in some run
        self.entry_variants: dict[str, list[Entry]] = {}  # the distinct forms that each result has in some run
        self.files = [self._open_run(folder, record) for record in records]

    def _open_run(self, folder: Path, record: RunRecord) -> _RunFile | None:
        """Return the file of a run, or None if it has none or, with a warning, if that cannot be read."""
        if record.file is None:
            return None
        path = folder / record.file
        stamp = _read_stamp(path)
        try:
            labels, entries = contents_of(path)
        except ModelError as error:
            warn(
                f"{error} The run `{record.name}` has no results until the sweep is started again.",
                name="run_unreadable",
            )
            return None
        return _RunFile(
            path,
            stamp,
            labels={dim: self._share_labels(dim, index) for dim, index in labels.items()},
            entries={name: self._share_entry(name, entry) for name, entry in entries.items()},
        )

    def _share_labels(self, dim: str, labels: pd.Index) -> pd.Index:
        variants = self.label_variants.setdefault(dim, [])
        for variant in variants:
            if labels.equals(variant):
                return variant
        variants.append(labels)
        return labels

    def _share_entry(self, name: str, entry: Entry) -> Entry:
        variants = self.entry_variants.setdefault(name, [])
        if entry not in variants:
            variants.append(entry)
        return variants[variants.index(entry)]


def _unite_labels(variants: list[pd.Index]) -> pd.Index:
    """Return the labels of all runs in order of first appearance. Numbers and times that were sorted stay so."""
    if any(len(index) for index in variants):
        variants = [index for index in variants if len(index)]  # an empty one may have another dtype
    united = variants[0].append(variants[1:]).unique()
    is_sorted = united.dtype.kind in "iufM" and all(index.is_monotonic_increasing for index in variants)
    return united.sort_values() if is_sorted else united


def _avoid_clash(name: str, taken: Collection[str]) -> str:
    """Return `name`, with as many underscores after it as make it differ from all that are `taken`."""
    while name in taken:
        name += "_"
    return name


def open_sweep(folder: PathLike) -> xr.Dataset:
    """Open the results of a sweep as one Dataset, which reads values from the runs' files only when they are used.

    Parameters
    ----------
    folder : str or Path
        The folder that `sweep` saved to. The sweep need not have finished.

    Returns
    -------
    xarray.Dataset
        Every result, with a first dimension `scenario` that has the names of the runs. The columns of the summary are
        coordinates along it. Every other dimension has the labels of all runs together. A value is NaN where a run
        lacks the label or the result, or has not been solved.

    Raises
    ------
    ModelError
        If `folder` is not that of a sweep, or its list of runs is damaged or is from a newer release.

    Warns
    -----
    ModelWarning
        For each run whose file cannot be read. That run has no results.
    """
    path = Path(folder).expanduser()
    records = read_run_list(path)
    catalogue = _Catalogue(path.absolute(), records)
    labels = {dim: _unite_labels(variants) for dim, variants in catalogue.label_variants.items()}
    model_names = {*labels, *catalogue.entry_variants}

    def name_in_dataset(name: str) -> str:
        """Return the name of a result or dimension, which gives way if it is that of the dimension of the runs."""
        return _avoid_clash(name, model_names) if name == SCENARIO else name

    variables = {}
    for name, variants in catalogue.entry_variants.items():
        widest_first = sorted(variants, key=lambda entry: -len(entry.dims))
        own_labels = {dim: labels[dim] for entry in widest_first for dim in entry.dims}
        array = _ResultOfAllRuns(name, catalogue.files, own_labels)
        dims = (SCENARIO, *map(name_in_dataset, own_labels))
        variables[name_in_dataset(name)] = make_variable(array, dims, dict(widest_first[0].attrs))

    summary = tabulate_runs(records).drop(columns="file")
    coordinates = {SCENARIO: xr.Variable(SCENARIO, summary.index.to_numpy(object))}
    for dim, index in labels.items():
        coordinates[name_in_dataset(dim)] = xr.Variable(name_in_dataset(dim), index)
    for column in summary.columns:
        coordinates[_avoid_clash(column, model_names)] = xr.Variable(SCENARIO, summary[column].to_numpy())
    return xr.Dataset(variables, coordinates)
