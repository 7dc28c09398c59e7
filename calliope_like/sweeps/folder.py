"""The folder of a sweep: a NetCDF file for each run, the list of runs and the summary. See `docs/sweeps.md`.

Whether a run is done is told by its own file alone, so the list may lag behind without costing a run.
"""

import csv
import hashlib
import json
import re
import time
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from calliope_like.errors import ModelError, warn
from calliope_like.files.formulas import as_text
from calliope_like.files.text import read_text
from calliope_like.files.writing import PathLike, check_writable, written_whole
from calliope_like.sweeps.outcome import FAILED, PENDING, RunOutcome, outcome_from_runtime
from calliope_like.sweeps.plan import SCENARIO, Run, format_value
from calliope_like.sweeps.stored import runtime_in

FORMAT_VERSION = 1
LIST_FILE = "sweep.json"
SUMMARY_FILE = "summary.csv"
OUTDATED_FOLDER = "outdated"
UNSAFE_IN_FILE_NAME = re.compile(r"[^\w=,.+ -]|^\W|[. ]$")
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # names that Windows reserves
MAX_NAME_BYTES = 120


@dataclass(frozen=True, slots=True)
class RunRecord:
    """One run in the list of runs. The names of the fields are the keys in `sweep.json`."""

    name: str
    parameters: dict[str, Any]
    status: str = PENDING
    objective: float | None = None
    seconds: float | None = None
    reason: str = ""
    file: str | None = None


def choose_file_names(names: list[str]) -> dict[str, str]:
    """Return the name of each run's file, which is that of the run if possible.

    A name that some system would refuse, or would confuse with another, is made safe and gets a digest.
    """
    counts_ignoring_case = Counter(name.casefold() for name in names)
    files = {}
    for name in names:
        stem = UNSAFE_IN_FILE_NAME.sub("_", name).encode()[:MAX_NAME_BYTES].decode(errors="ignore")
        if WINDOWS_DEVICE.match(stem):
            stem = "_" + stem
        if stem != name or counts_ignoring_case[name.casefold()] > 1:
            stem += "~" + hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
        files[name] = stem + ".nc"
    return files


def read_run_list(folder: Path) -> list[RunRecord]:
    """Return the runs that the sweep in `folder` lists, or raise a `ModelError` if it has no sound list."""
    file = folder / LIST_FILE
    if not file.is_file():
        raise ModelError(f"{folder}: this is not the folder of a sweep, as it has no {LIST_FILE}.")
    try:
        content = json.loads(read_text(file))
        if content["format"] > FORMAT_VERSION:
            raise ModelError(f"{file}: it is from a newer release. Upgrade calliope-like.")
        records = [RunRecord(**fields) for fields in content["runs"]]
        if any(record.file is not None and Path(record.file).name != record.file for record in records):
            raise ValueError("it names a file outside its folder")
    except (ValueError, LookupError, TypeError) as error:
        raise ModelError(f"{file}: it is damaged ({error}). Delete it and start the sweep again.") from error
    return records


def tabulate_runs(records: list[RunRecord]) -> pd.DataFrame:
    """Return a row for each run: its parameters, then `status`, `objective`, `seconds`, `reason` and `file`."""
    columns = {}
    for key in dict.fromkeys(key for record in records for key in record.parameters):
        values = [record.parameters.get(key) for record in records]
        columns[key] = [format_value(value) if isinstance(value, list | dict) else value for value in values]
    for key in ("status", "objective", "seconds", "reason", "file"):
        columns[key] = [getattr(record, key) for record in records]
    frame = pd.DataFrame(columns, pd.Index([record.name for record in records], name=SCENARIO))
    return frame.astype({"objective": float, "seconds": float})


def _write_summary(summary: pd.DataFrame, path: Path) -> None:
    """Write the summary as CSV, with missing values blank and no text that a spreadsheet would run."""
    frame = summary.reset_index()
    with (
        written_whole(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        writer = csv.writer(file)
        for row in (frame.columns, *frame.itertuples(index=False, name=None)):
            writer.writerow("" if pd.isna(value) else as_text(value) for value in row)


def _read_saved_run(file: Path) -> tuple[str | None, RunOutcome]:
    """Return the fingerprint and the outcome of the run in `file`. The fingerprint is None if it holds no run."""
    try:
        runtime = runtime_in(file)
        return runtime["sweep"]["fingerprint"], outcome_from_runtime(runtime)
    except (ModelError, LookupError, TypeError):
        return None, RunOutcome(PENDING)


def _move_file(file: Path, target: Path) -> None:
    try:
        target.parent.mkdir(exist_ok=True)
        file.replace(target)
    except OSError as error:
        raise ModelError(f"{file}: it cannot be moved to {target.parent}: {error.strerror}.") from error


class SweepFolder:
    """The folder that a sweep saves to. `files` and `records` have the path and the state of each run, by its name."""

    def __init__(self, path: PathLike, runs: list[Run]) -> None:
        self.path = Path(path).expanduser()
        file_names = choose_file_names([run.name for run in runs])
        self.files = {name: self.path / file_name for name, file_name in file_names.items()}
        self._parameters = {run.name: run.parameters for run in runs}
        self._is_saved = False
        self._next_save = 0.0  # on the monotonic clock
        check_writable(path, folder=True)

        earlier = {
            record.name: record
            for record in self._read_earlier_records()
            if record.file and (self.path / record.file).is_file()
        }
        # A run keeps its record until it has been looked at, so that stopping early hides no results.
        self.records = {run.name: earlier.pop(run.name, RunRecord(run.name, run.parameters)) for run in runs}
        if earlier:
            dropped = [str(record.file) for record in earlier.values()]
            listed = ", ".join(dropped if len(dropped) <= 5 else [*dropped[:5], "..."])
            warn(
                f"{path}: the files of runs that this sweep no longer has stay, but leave the summary: {listed}",
                name="leftover_files",
            )
        self.save()

    def _read_earlier_records(self) -> list[RunRecord]:
        """Return the runs of an earlier sweep here. Without a list, check that no other file would be overwritten."""
        if (self.path / LIST_FILE).exists():
            return read_run_list(self.path)
        existing = [file for file in self.files.values() if file.exists()]
        foreign = [file for file in existing if _read_saved_run(file)[0] is None]
        if not existing and (self.path / SUMMARY_FILE).exists():
            foreign.append(self.path / SUMMARY_FILE)
        if foreign:
            raise ModelError(f"{foreign[0]}: it is not from a sweep, and would be overwritten. Name another folder.")
        return []

    def _update_record(self, name: str, outcome: RunOutcome, *, has_file: bool) -> None:
        self.records[name] = RunRecord(
            name,
            self._parameters[name],
            outcome.status,
            outcome.objective,
            outcome.seconds,
            outcome.reason,
            file=self.files[name].name if has_file else None,
        )
        self._is_saved = False

    def reuse_if_solved(self, name: str, fingerprint: str) -> bool:
        """Return whether a run with this very fingerprint has been solved before, and bring its record up to date.

        A matching file that was set aside as outdated is moved back.
        """
        file = self.files[name]
        candidate = file if file.exists() else self.path / OUTDATED_FOLDER / file.name
        saved_fingerprint, outcome = _read_saved_run(candidate)
        if saved_fingerprint != fingerprint:
            self._update_record(name, RunOutcome(PENDING), has_file=False)
            return False
        if candidate != file:
            _move_file(candidate, file)
        self._update_record(name, outcome, has_file=True)
        return True

    def record(self, name: str, outcome: RunOutcome) -> None:
        """Save a run. If it has no file, an earlier one is set aside: not lost, but not taken for its result."""
        file = self.files[name]
        try:
            if outcome.netcdf is not None:
                with written_whole(file) as temporary:
                    temporary.write_bytes(outcome.netcdf)
            elif file.is_file():
                _move_file(file, self.path / OUTDATED_FOLDER / file.name)
        except ModelError as error:
            outcome = replace(outcome, status=FAILED, reason=f"{outcome.reason} {error}".strip(), netcdf=None)
        self._update_record(name, outcome, has_file=outcome.netcdf is not None)

    def summary(self) -> pd.DataFrame:
        """Return a row for each run, as it stands now."""
        return tabulate_runs(list(self.records.values()))

    def save(self) -> None:
        """Write the list of runs and the summary."""
        content = {"format": FORMAT_VERSION, "runs": [asdict(record) for record in self.records.values()]}
        with written_whole(self.path / LIST_FILE) as temporary:
            temporary.write_text(json.dumps(content, indent=1), encoding="utf-8")
        _write_summary(self.summary(), self.path / SUMMARY_FILE)
        self._is_saved = True

    def save_if_due(self) -> None:
        """Save any changes, but spend at most a twentieth of the time on that, however many runs there are."""
        started = time.monotonic()
        if self._is_saved or started < self._next_save:
            return
        with suppress(ModelError):  # Windows refuses while a spreadsheet has the summary open
            self.save()
        self._next_save = started + 20 * (time.monotonic() - started)
