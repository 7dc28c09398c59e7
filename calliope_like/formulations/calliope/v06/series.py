"""Reads the time series that a 0.6 model names with `file=` and `df=`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place, located, nearest, place_of
from calliope_like.files.grid import read_csv
from calliope_like.files.text import named_path
from calliope_like.files.times import ISO, parse_times
from calliope_like.formulations.calliope.v06.plants import Reference
from calliope_like.readers.definition import Tree, listed
from calliope_like.tables import Array

FORMAT = "model.timeseries_dateformat"
# Calliope 0.6 takes any spelling of ISO 8601 for a pattern that starts like one.
ISO_STARTS = ("%Y-%m-%d", "%Y/%m/%d")


@dataclass(frozen=True, slots=True)
class Sheet:
    """A file or a data frame of time series."""

    name: str
    times: pd.DatetimeIndex
    headers: list[str]
    values: Array
    text: Array | None  # the cells that are not numbers
    origin: Callable[[int], Place | str]


class Sheets:
    """Opens files and data frames, each once, however many variants of a model ask for it."""

    def __init__(self, frames: Mapping[str, Any]) -> None:
        self.frames = frames
        self._opened: dict[tuple[Path | str, str], Sheet] = {}
        self._times: dict[tuple[str, ...], pd.DatetimeIndex] = {}

    def _parse(self, labels: Any, pattern: str, origin: Callable[[int], Place | str]) -> pd.DatetimeIndex:
        """Return the times of a sheet. Most sheets have the same, and so share one index."""
        key = (pattern, *labels)
        if key not in self._times:
            self._times[key] = parse_times(labels, pattern, origin, setting=FORMAT).rename("timesteps")
        return self._times[key]

    def _read_file(self, path: Path, pattern: str) -> Sheet:
        wide = read_csv(path).wide(1, 1, may_be_blank=[0])
        times = self._parse(wide.row_labels[0], pattern, wide.origin)
        return Sheet(str(path), times, list(map(str, wide.header_labels[0])), wide.values, wide.text, wide.origin)

    def _read_frame(self, name: str, pattern: str) -> Sheet:
        frame = self.frames[name]
        if not isinstance(frame, pd.DataFrame):
            raise ModelError(f"`df={name}` must be a pandas DataFrame, not {type(frame).__name__}.")

        def origin(row: int) -> str:
            return f"the data frame `{name}`, row {row + 1}"

        values = frame.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
        text = np.where(np.isnan(values) & frame.notna().to_numpy(), frame.to_numpy(object), np.array(None))
        times = self._parse(frame.index, pattern, origin)
        return Sheet(f"the data frame `{name}`", times, list(map(str, frame.columns)), values, text, origin)

    def open(self, reference: Reference, folder: Path, pattern: str) -> Sheet:
        """Return the sheet that a reference names. Files are under `folder`, and times are written as `pattern`."""
        source: Path | str = named_path(folder, reference.name) if reference.is_file else reference.name
        if (source, pattern) in self._opened:
            return self._opened[source, pattern]
        if isinstance(source, Path):
            if not source.is_file():
                hint = nearest(source.name, (other.name for other in source.parent.glob("*")))
                raise ModelError(located(reference.place, f"there is no file {source}.{hint}"))
            sheet = self._read_file(source, pattern)
        elif source in self.frames:
            sheet = self._read_frame(source, pattern)
        else:
            cause = (
                f"`df={source}` needs a data frame of that name in `timeseries_dataframes`, which only Python can give."
            )
            raise ModelError(located(reference.place, cause + nearest(source, self.frames)))
        self._opened[source, pattern] = sheet
        return sheet


def subset_of(model: Tree) -> list[str] | None:
    """Return the first and last time of `model.subset_time`. One value, such as a year, is both."""
    given = model.get("subset_time")
    if given is None:
        return None
    ends = [str(end) for end in listed(given)]
    if isinstance(given, dict) or (isinstance(given, list) and len(given) != 2):
        cause = "`model.subset_time` takes a first and a last time, or one period such as a year."
        raise ModelError(located(place_of(model, "subset_time"), cause))
    return [ends[0], ends[-1]]


class SeriesReader:
    """Reads the series of one model, and checks that they all have the same times within its subset."""

    def __init__(self, sheets: Sheets, model: Tree, folder: Path) -> None:
        self.sheets = sheets
        self.model = model
        given = str(model.get("timeseries_data_path") or ".")
        self.folder = named_path(folder, given)
        if not self.folder.is_dir() and Path(given).is_dir():  # an override gives it from the working directory
            self.folder = Path(given)
        pattern = str(model.get("timeseries_dateformat") or ISO_STARTS[0])
        self.pattern = ISO if pattern.startswith(ISO_STARTS) else pattern
        self.times: pd.DatetimeIndex | None = None  # within the subset
        self._first = ""  # the sheet that those are from
        self._rows: dict[int, tuple[Array, pd.DatetimeIndex]] = {}

    def _in_subset(self, sheet: Sheet) -> Array:
        """Tell for each row whether it lies in the subset. A date, a month or a year stands for all of it."""
        if (ends := subset_of(self.model)) is None:
            return np.ones(len(sheet.times), bool)
        setting = located(place_of(self.model, "subset_time"), "`model.subset_time`")
        ordered = sheet.times.sort_values()
        try:
            kept = ordered[ordered.slice_indexer(*ends)]
        except (KeyError, TypeError, ValueError):
            raise ModelError(f"{setting} must be written as in 2030-01-31 12:00, but is {' to '.join(ends)}.") from None
        if not len(kept) and len(ordered):
            raise ModelError(
                f"{setting} leaves nothing of {sheet.name}, which runs from {ordered[0]} to {ordered[-1]}."
            )
        return np.asarray(sheet.times.isin(kept))

    def _check_times(self, sheet: Sheet, rows: Array) -> None:
        """Refuse rows within the subset that are not in order of time, or not those of the other sheets."""
        times = sheet.times[rows]
        if not len(times):
            raise ModelError(f"{sheet.name} has no rows of data.")
        if (is_back := np.diff(times.to_numpy()) <= np.timedelta64(0)).any():
            after = int(is_back.argmax()) + 1
            cause = f"{times[after]} does not come after {times[after - 1]}. Give each time once, in order."
            raise ModelError(located(sheet.origin(int(rows[after])), cause))
        if self.times is None:
            self.times, self._first = times, sheet.name
        elif not times.equals(self.times):
            odd = times.symmetric_difference(self.times)[0]
            raise ModelError(f"{sheet.name} and {self._first} must have the same times, but only one has {odd}.")

    def _usable_rows(self, sheet: Sheet) -> tuple[Array, pd.DatetimeIndex]:
        """Return the position of the first row for each time of a sheet, in order of time, and those times."""
        if id(sheet.times) not in self._rows:
            self._check_times(sheet, np.flatnonzero(self._in_subset(sheet)))
            rows = np.unique(sheet.times.to_numpy(), return_index=True)[1]
            self._rows[id(sheet.times)] = rows, sheet.times[rows]
        return self._rows[id(sheet.times)]

    @staticmethod
    def _column(sheet: Sheet, reference: Reference) -> Array:
        if reference.column is None and len(sheet.headers) != 1:
            cause = f"say which column of {sheet.name} is meant, as in `{reference.name}:{sheet.headers[0]}`."
            raise ModelError(located(reference.place, cause))
        if reference.column is not None and reference.column not in sheet.headers:
            hint = nearest(reference.column, sheet.headers)
            raise ModelError(located(reference.place, f"{sheet.name} has no column `{reference.column}`.{hint}"))
        position = 0 if reference.column is None else sheet.headers.index(reference.column)
        values = sheet.values[:, position].copy()
        if sheet.text is None:
            return values
        for row in np.flatnonzero(~pd.isna(sheet.text[:, position])):
            word = str(sheet.text[row, position])
            if word.lower() not in ("true", "false"):
                raise ModelError(located(sheet.origin(int(row)), f"`{word}` is not a number."))
            values[row] = word.lower() == "true"
        return values

    def read(self, reference: Reference) -> pd.Series:
        """Return a whole series, also outside the subset."""
        sheet = self.sheets.open(reference, self.folder, self.pattern)
        rows, times = self._usable_rows(sheet)
        return pd.Series(self._column(sheet, reference)[rows], times)

    def read_labels(self, reference: Reference) -> pd.Series:
        """Return a series within the subset that need not have the model's times, such as the cluster of each day."""
        sheet = self.sheets.open(reference, self.folder, self.pattern)
        return pd.Series(self._column(sheet, reference), sheet.times)[self._in_subset(sheet)]
