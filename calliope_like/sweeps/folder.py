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
from calliope_like.sweeps.ending import FAILED, PENDING, Ending, ending_of
from calliope_like.sweeps.plan import SCENARIO, Run, written
from calliope_like.sweeps.stored import runtime_in

FORMAT_VERSION = 1
LIST, SUMMARY, OUTDATED = "sweep.json", "summary.csv", "outdated"
UNSUITED = re.compile(r"[^\w=,.+ -]|^\W|[. ]$")
DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # names that Windows keeps for itself
LONGEST_NAME = 120  # bytes


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    parameters: dict[str, Any]
    status: str = PENDING
    objective: float | None = None
    seconds: float | None = None
    reason: str = ""
    file: str | None = None


def file_names(names: list[str]) -> dict[str, str]:
    """Name each file after its run. A name that some system would refuse or confuse is mended, and gets a digest."""
    alike = Counter(name.casefold() for name in names)

    def stem(name: str) -> str:
        suited = UNSUITED.sub("_", name).encode()[:LONGEST_NAME].decode(errors="ignore")
        suited = "_" + suited if DEVICE.match(suited) else suited
        if suited == name and alike[name.casefold()] == 1:
            return name
        return f"{suited}~{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"

    return {name: stem(name) + ".nc" for name in names}


def rows_in(folder: Path) -> list[Row]:
    if not (file := folder / LIST).is_file():
        raise ModelError(f"{folder}: this is not the folder of a sweep, as it has no {LIST}.")
    try:
        content = json.loads(read_text(file))
        if content["format"] > FORMAT_VERSION:
            raise ModelError(f"{file}: it is from a newer release. Upgrade calliope-like.")
        rows = [Row(**row) for row in content["runs"]]
        if any(row.file is not None and Path(row.file).name != row.file for row in rows):
            raise ValueError("it names a file outside its folder")
    except (ValueError, LookupError, TypeError) as error:
        raise ModelError(f"{file}: it is damaged ({error}). Delete it and start the sweep again.") from error
    return rows


def summary_of(rows: list[Row]) -> pd.DataFrame:
    """Return a row for each run: its parameters, then `status`, `objective`, `seconds`, `reason` and `file`."""

    def cell(value: Any) -> Any:
        return written(value) if isinstance(value, list | dict) else value

    keys = dict.fromkeys(key for row in rows for key in row.parameters)
    columns = {key: [cell(row.parameters.get(key)) for row in rows] for key in keys}
    columns |= {
        key: [getattr(row, key) for row in rows] for key in ("status", "objective", "seconds", "reason", "file")
    }
    frame = pd.DataFrame(columns, pd.Index([row.name for row in rows], name=SCENARIO))
    return frame.astype({"objective": float, "seconds": float})


def _cell(value: Any) -> Any:
    return "" if pd.isna(value) else as_text(value)


def _mark_in(file: Path) -> tuple[str | None, Ending]:
    """Return the fingerprint of the run that a file holds, if it does, and how that ended."""
    with suppress(ModelError, LookupError, TypeError):
        runtime = runtime_in(file)
        return runtime["sweep"]["fingerprint"], ending_of(runtime)
    return None, Ending(PENDING)


class Folder:
    def __init__(self, path: PathLike, runs: list[Run]) -> None:
        self.path = Path(path).expanduser()
        self.files = {name: self.path / file for name, file in file_names([run.name for run in runs]).items()}
        check_writable(path, folder=True)
        earlier = {row.name: row for row in self._earlier() if row.file and (self.path / row.file).is_file()}
        # A run keeps its row until it has been looked at, so that stopping early hides no results.
        self.rows = {run.name: earlier.pop(run.name, Row(run.name, run.parameters)) for run in runs}
        self._parameters = {run.name: run.parameters for run in runs}
        self._is_saved, self._next_save = False, 0.0
        if earlier:
            listed = ", ".join(str(row.file) for row in list(earlier.values())[:5]) + ", ..." * (len(earlier) > 5)
            warn(f"{path}: the files of runs that this sweep no longer has stay, but leave the summary: {listed}")
        self.save()

    def _earlier(self) -> list[Row]:
        if (self.path / LIST).exists():
            return rows_in(self.path)
        held = [file for file in self.files.values() if file.exists()]
        foreign = [file for file in held if _mark_in(file)[0] is None]
        if foreign or (not held and (self.path / SUMMARY).exists()):
            file = foreign[0] if foreign else self.path / SUMMARY
            raise ModelError(f"{file}: it is not from a sweep, and would be overwritten. Name another folder.")
        return []

    def _move(self, file: Path, to: Path) -> None:
        try:
            to.parent.mkdir(exist_ok=True)
            file.replace(to)
        except OSError as error:
            raise ModelError(f"{file}: it cannot be moved to {to.parent}: {error.strerror}.") from error

    def _note(self, name: str, ending: Ending, *, has_file: bool) -> None:
        facts = ending.status, ending.objective, ending.seconds, ending.reason
        self.rows[name] = Row(name, self._parameters[name], *facts, self.files[name].name if has_file else None)
        self._is_saved = False

    def is_done(self, name: str, fingerprint: str) -> bool:
        """Tell whether this very run has been solved before, and bring its row up to date."""
        file = self.files[name]
        found = file if file.exists() else self.path / OUTDATED / file.name
        held, ending = _mark_in(found)
        if (done := held == fingerprint) and found != file:
            self._move(found, file)
        self._note(name, ending if done else Ending(PENDING), has_file=done)
        return done

    def record(self, name: str, ending: Ending) -> None:
        """Save a run. If it has no file, an earlier one is set aside: not lost, but not taken for its result."""
        file = self.files[name]
        try:
            if ending.netcdf is not None:
                with written_whole(file) as temporary:
                    temporary.write_bytes(ending.netcdf)
            elif file.is_file():
                self._move(file, self.path / OUTDATED / file.name)
        except ModelError as error:
            ending = replace(ending, status=FAILED, reason=f"{ending.reason} {error}".strip(), netcdf=None)
        self._note(name, ending, has_file=ending.netcdf is not None)

    def summary(self) -> pd.DataFrame:
        return summary_of(list(self.rows.values()))

    def save(self) -> None:
        content = {"format": FORMAT_VERSION, "runs": [asdict(row) for row in self.rows.values()]}
        with written_whole(self.path / LIST) as temporary:
            temporary.write_text(json.dumps(content, indent=1), encoding="utf-8")
        frame = self.summary().reset_index()
        with (
            written_whole(self.path / SUMMARY) as temporary,
            temporary.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
        ):
            csv.writer(file).writerows(map(_cell, row) for row in (frame, *frame.itertuples(index=False, name=None)))
        self._is_saved = True

    def save_if_due(self) -> None:
        """Spend at most a twentieth of the time on this, however many runs there are."""
        if not self._is_saved and (started := time.monotonic()) >= self._next_save:
            with suppress(ModelError):  # Windows refuses while a spreadsheet has the summary open
                self.save()
            self._next_save = started + 20 * (time.monotonic() - started)
