"""`open_sweep`: the results of all runs as one Dataset, which reads from their files only what is asked for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from calliope_like.errors import ModelError, warn
from calliope_like.files.writing import PathLike
from calliope_like.results.lazy import LazyArray
from calliope_like.results.view import NUMBERS, TableArray
from calliope_like.sweeps.folder import Row, rows_in, summary_of
from calliope_like.sweeps.plan import SCENARIO
from calliope_like.sweeps.stored import Entry, contents_of, table_in
from calliope_like.tables import Array, TableSet


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        return path.stat().st_size, path.stat().st_mtime_ns
    except OSError:
        return None


@dataclass(frozen=True, slots=True)
class _File:
    path: Path
    stamp: tuple[int, int] | None
    labels: dict[str, pd.Index]
    entries: dict[str, Entry]

    def read(self, name: str, labels: dict[str, pd.Index], wanted: dict[str, Array]) -> Array:
        """Return a result at the positions `wanted` among `labels`, with length 1 along a dimension that it lacks."""
        if _stamp(self.path) != self.stamp:
            raise ModelError(f"{self.path}: it has changed since the sweep was opened. Call `open_sweep` again.")
        entry = self.entries[name]
        own = {dim: self.labels[dim] for dim in entry.dims}
        tables = TableSet(own, {name: table_in(self.path, entry, {dim: len(index) for dim, index in own.items()})})
        for dim in entry.dims:
            if not own[dim].equals(labels[dim]):
                tables = tables.relabelled(dim, labels[dim])
        cells = TableArray(tables, name, NUMBERS).read(tuple(wanted[dim] for dim in entry.dims))
        cells = cells.transpose([entry.dims.index(dim) for dim in wanted if dim in own])
        return cells.reshape([len(positions) if dim in own else 1 for dim, positions in wanted.items()])


class _Stacked(LazyArray):
    """One result over all runs. `labels` are those of its other dimensions."""

    def __init__(self, name: str, files: list[_File | None], labels: dict[str, pd.Index]) -> None:
        super().__init__(name, [SCENARIO, *labels], [len(files), *map(len, labels.values())], NUMBERS.dtype)
        self.files = files
        self.labels = labels

    def read_block(self, positions: Sequence[Array]) -> Array:
        cells = np.full([len(along_axis) for along_axis in positions], np.nan)
        if not cells.size:
            return cells
        wanted = dict(zip(self.labels, positions[1:], strict=True))
        for place, run in enumerate(positions[0]):
            file = self.files[run]
            if file is not None and self.name in file.entries:
                cells[place] = file.read(self.name, self.labels, wanted)
        return cells


def _files(folder: Path, rows: list[Row]) -> tuple[list[_File | None], dict[str, list[pd.Index]]]:
    """Also return the distinct labels of each dimension. Runs share what they have in common, to save memory."""
    files: list[_File | None] = []
    distinct: dict[str, list[pd.Index]] = {}
    shared: dict[Entry, Entry] = {}
    for row in rows:
        files.append(None)
        if row.file is None:
            continue
        stamp = _stamp(path := folder / row.file)
        try:
            labels, entries = contents_of(path)
        except ModelError as error:
            warn(f"{error} The run `{row.name}` has no results until the sweep is started again.")
            continue
        for dim, index in labels.items():
            labels[dim] = next(filter(index.equals, distinct.setdefault(dim, [])), index)
            if labels[dim] is index:
                distinct[dim].append(index)
        files[-1] = _File(path, stamp, labels, {name: shared.setdefault(item, item) for name, item in entries.items()})
    return files, distinct


def _united(indexes: list[pd.Index]) -> pd.Index:
    """Labels come in the order in which they first appear, but years and times stay in order."""
    indexes = [index for index in indexes if len(index)] or indexes
    united = indexes[0].append(indexes[1:]).unique()
    is_ordered = united.dtype.kind in "iufM" and all(index.is_monotonic_increasing for index in indexes)
    return united.sort_values() if is_ordered else united


def _free(name: str, taken: Collection[str]) -> str:
    return _free(name + "_", taken) if name in taken else name


def open_sweep(folder: PathLike) -> xr.Dataset:
    """Return the results of a sweep as one lazy Dataset, whose first dimension, `scenario`, has the names of the runs.

    The columns of the summary are coordinates along it. Every other dimension has the labels of all runs together.
    A value is NaN where a run lacks the label or the result, or has not been solved.
    """
    path = Path(folder).expanduser()
    rows = rows_in(path)
    files, distinct = _files(path.absolute(), rows)
    labels = {dim: _united(indexes) for dim, indexes in distinct.items()}
    entries: dict[str, dict[Entry, None]] = {}
    for file in filter(None, files):
        for name, entry in file.entries.items():
            entries.setdefault(name, {})[entry] = None
    taken = {*labels, *entries}
    shown = {name: name for name in taken} | {SCENARIO: _free(SCENARIO, taken)}

    variables = {}
    for name, kinds in entries.items():
        widest_first = sorted(kinds, key=lambda entry: -len(entry.dims))
        array = _Stacked(name, files, {dim: labels[dim] for entry in widest_first for dim in entry.dims})
        dims = SCENARIO, *(shown[dim] for dim in array.labels)
        variables[shown[name]] = xr.Variable(dims, array.as_variable_data(), dict(widest_first[0].attrs))
    summary = summary_of(rows).drop(columns="file")
    coordinates = {SCENARIO: xr.Variable(SCENARIO, summary.index.to_numpy(object))}
    coordinates |= {shown[dim]: xr.Variable(shown[dim], index) for dim, index in labels.items()}
    coordinates |= {_free(key, taken): xr.Variable(SCENARIO, summary[key].to_numpy()) for key in summary}
    return xr.Dataset(variables, coordinates)
