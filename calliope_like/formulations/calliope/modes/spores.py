"""SPORES: the best design, then others that differ from it as much as they can within a slack on its cost."""

import secrets
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError, warn
from calliope_like.files.writing import check_writable
from calliope_like.formulations.calliope.modes.scoring import CAPACITY, SCORE, Scoring
from calliope_like.readers.config import Config
from calliope_like.readers.source import Source
from calliope_like.runs import runtime
from calliope_like.runs.joining import add_dimension, concatenate_by_name
from calliope_like.runs.modes import Mode
from calliope_like.runs.series import Tally
from calliope_like.runs.single import PROGRESS, BuildState, Outcome, solve_once
from calliope_like.tables import Array, Domain, Table, TableSet
from calliope_like.tables.table import scalar

RUNS = "spores"  # the dimension of the results that numbers the runs
OBJECTIVE = "min_spores"
BASELINE = "spores_baseline_cost"
MEASURE = "spores_baseline_measure"
SCORES_USED = "spores_score_cumulative"
BASELINE_USED = "spores_baseline_cost_tracked"
RESUMING = "config.solve.spores.use_latest_results"
Run = dict[str, Table]  # the results of one solve, by name


@dataclass(slots=True)
class Series:
    """Runs by number. `name` tells their files from those that an earlier series left in the same folder."""

    runs: dict[int, Run] = field(default_factory=dict)
    name: str = field(default_factory=lambda: secrets.token_hex(6))
    seed: int | None = None
    objective: float | None = None  # of run 0


def _single_number(run: Run, name: str) -> float | None:
    """Return the value of a result if it is one finite number, and None otherwise."""
    values = run[name].flat_values() if name in run else np.zeros(0)
    return float(values[0]) if len(values) == 1 and np.isfinite(values[0]) else None


def _split_into_runs(results: TableSet, whole: Compiler) -> dict[int, Run]:
    """Split results into runs. Those of a single solve are run 0."""
    tables = dict(results.tables)
    for dim in {dim for table in tables.values() for dim in table.dims} - {RUNS}:
        if dim not in whole.labels or not results.labels[dim].isin(whole.labels[dim]).all():
            raise ModelError(f"{RESUMING}: the results are of a model with other {dim}.")
    labels = {**whole.labels, RUNS: results.labels.get(RUNS)}
    tables = {name: table.on_labels(results.labels, labels) for name, table in tables.items()}
    if not any(RUNS in table.dims for table in tables.values()):
        return {0: tables}
    return {
        int(number): {name: table.renamed({RUNS: code}) for name, table in tables.items()}
        for code, number in enumerate(results.labels[RUNS])
    }


def _file_of_run(folder: Path, number: int) -> Path:
    return folder / f"spore_{number}.nc"


def _series_in_results(source: Source, results: TableSet, whole: Compiler) -> Series:
    """Return the series that a model's results and its record of the solve hold."""
    details = source.runtime.get("solver") or {}
    series = Series(
        _split_into_runs(results, whole), seed=details.get("seed"), objective=source.runtime.get("objective_value")
    )
    series.name = details.get("series", series.name)
    return series


def _earlier_series(source: Source, held: TableSet, whole: Compiler, folder: Path | None) -> Series:
    """Return the runs that the model holds or, if it has none, those that were saved in `folder`."""
    if not held.is_empty():
        return _series_in_results(source, held, whole)
    if folder is None:
        raise ModelError(f"{RESUMING}: the model has no results, and no `save_per_spore_path` to find some in.")
    from calliope_like.results.netcdf.read import read_model

    series = Series()
    while (file := _file_of_run(folder, len(series.runs))).is_file():
        saved = _series_in_results(*read_model(file), whole)
        if series.runs and (saved.name != series.name or len(series.runs) not in saved.runs):
            break
        series = replace(saved, runs=series.runs | saved.runs)
    return series


def _stack_runs(runs: Mapping[int, Run], whole: Compiler) -> TableSet:
    """Join runs into one set of results, along the dimension `spores`."""
    parts = [
        {name: add_dimension(table, RUNS, np.array([code]), len(runs)) for name, table in runs[number].items()}
        for code, number in enumerate(sorted(runs))
    ]
    return concatenate_by_name(parts, {**whole.labels, RUNS: pd.Index(sorted(runs), dtype=np.int64, name=RUNS)})


def _baseline_input(series: Series, built: BuildState) -> dict[str, Table]:
    """Return the cost that the slack is measured from, as an input, unless the user has given one."""
    given = built.whole.inputs.tables.get(BASELINE)
    if given is not None and (np.isfinite(given.flat_values()) & (given.flat_values() != 0)).any():
        return {}
    latest = max(series.runs)
    cost = _single_number(series.runs[latest], BASELINE_USED) if latest else None
    for name in (MEASURE, built.whole.objective().name):
        if cost is None:
            cost = _single_number(series.runs.get(0, {}), name)
    if cost is None:
        raise ModelError(f"{RESUMING}: the results do not tell the baseline cost. Give `{BASELINE}`.")
    return {BASELINE: Table(Domain.unit(), scalar(cost))}


def _require_resumable(series: Series, number: int) -> None:
    """Refuse to go on from a series that has reached run `number` already, or lacks what scoring needs."""
    latest = max(series.runs)
    if latest >= number:
        raise ModelError(f"{RESUMING}: run {latest} is there already. For more, set `number` above {latest}.")
    needed = (CAPACITY, SCORES_USED) if latest else (CAPACITY,)
    for name in needed:
        if name not in series.runs[latest]:
            raise ModelError(f"{RESUMING}: the results lack `{name}`.")


def _tables_of_run(built: BuildState, outcome: Outcome) -> Run:
    """Return the results of the last solve, with what the series needs to go on even if postprocessing is off."""
    assert built.solved is not None
    needed = (built.solved.math.components.get(name) for name in (SCORES_USED, BASELINE_USED, MEASURE))
    return dict(outcome.results.tables) | {item.name: built.solved.table(item) for item in needed if item}


def _save_run(source: Source, outcome: Outcome, started: float, path: Path) -> Callable[[], None] | None:
    """Save one run. If the file cannot be written, which is no reason to stop, return a notice that says so."""
    from calliope_like.results.netcdf.write import write_netcdf

    try:
        write_netcdf(runtime.record_solve(source, outcome, started), outcome.results, path)
    except ModelError as error:
        return partial(warn, f"{error} The run is still among the results.", name="not_saved")
    return None


def _choose_seed(settings: Mapping[str, Any], series: Series) -> int:
    """Return the seed that the user gave, or else that of the series so far, or else a new one."""
    if settings.get("seed") is not None:
        return int(settings["seed"])
    return secrets.randbelow(2**31) if series.seed is None else series.seed


def _latest_scores(series: Series, scoring: Scoring) -> Array:
    """Return the scores that the last run of a series was solved with."""
    latest = max(series.runs, default=0)
    if latest == 0:
        return scoring.initial
    return np.nan_to_num(scoring.values(series.runs[latest][SCORES_USED]))


def _switch_to_run(built: BuildState, series: Series, number: int, scores: Table) -> None:
    """Make a run the current problem. Run 0 has the model's own objective; the others minimise their scores."""
    inputs, config = built.whole.inputs, built.whole.config
    if number > 0:
        inputs = inputs.with_tables(_baseline_input(series, built))
        config = {**config, "objective": OBJECTIVE}
    built.switch_problem(built.compiler.changed(inputs=inputs.with_tables({SCORE: scores}), config=config))


def _join_runs(series: Series, tally: Tally, details: dict[str, Any], whole: Compiler) -> Outcome:
    """Return the outcome of the whole series."""
    ending = tally.ending
    if not series.runs:
        return Outcome(tally.status, details=details, ending=f"{ending} Without a baseline there are no results.")
    if ending:
        ending += " The results have the runs before it." if "failed" in details else " It may not be optimal."
    results = _stack_runs(series.runs, whole)
    return Outcome(tally.status, series.objective, results, details, tuple(tally.notices), ending)


def solve_spores(built: BuildState, source: Source, held: TableSet) -> Outcome:
    """Solve run after run, up to the first that has no solution. That one is then the current problem.

    `held` are the results that the model has already, which the series may go on from.
    """
    started = time.time()
    whole = built.whole
    settings = source.config["solve"]["spores"]
    last = settings["number"]
    folder = Path(settings["save_per_spore_path"]).expanduser() if settings["save_per_spore_path"] else None
    if folder is not None:
        check_writable(folder, folder=True)
    series = _earlier_series(source, held, whole, folder) if settings["use_latest_results"] else Series()
    facts = {"series": series.name, "seed": _choose_seed(settings, series)}
    scoring = Scoring(whole, {**settings, **facts})
    if series.runs:
        _require_resumable(series, last)
    scores = _latest_scores(series, scoring)

    tally = Tally()
    for number in range(max(series.runs, default=-1) + 1, last + 1):
        built.stage = f"run {number} of {last}"
        built.forget_solution()
        PROGRESS.info(built.with_stage("SPORES" if number else "baseline"))
        try:
            if number > 0:
                designs = [scoring.values(series.runs[earlier][CAPACITY]) for earlier in sorted(series.runs)]
                scores = scoring.next_scores(scores, designs, number)
            _switch_to_run(built, series, number, scoring.table(scores))
            outcome = solve_once(built, source.config["solve"])
        except ModelError as error:
            outcome = tally.failure(error, f"SPORES {built.stage}")
        if not tally.record(outcome, f"SPORES {built.stage}"):
            facts["failed"] = built.stage
            break
        tally.notices += outcome.notices
        series.runs[number] = _tables_of_run(built, outcome)
        if number == 0:
            series.objective = outcome.objective
        if folder is not None:
            alone = _stack_runs({number: series.runs[number]}, whole)
            saved = Outcome(outcome.status, series.objective, alone, outcome.details | facts)
            if notice := _save_run(source, saved, started, _file_of_run(folder, number)):
                tally.notices.insert(0, notice)  # before any notice that raises

    details = tally.details() | facts | {"runs": last + 1, "runs_solved": len(series.runs)}
    return _join_runs(series, tally, details, whole)


class SporesMode(Mode):
    """Finds the best design, and then others that differ from it."""

    folder_settings = ("spores.save_per_spore_path",)

    def resumes(self, config: Config) -> bool:
        """Return whether the settings say to go on from the latest results."""
        return bool(config["solve"]["spores"]["use_latest_results"])

    def solve(self, built: BuildState, source: Source, earlier_results: Callable[[], TableSet]) -> Outcome:
        """Solve run after run, going on from the earlier results if the settings say so."""
        return solve_spores(built, source, earlier_results() if self.resumes(source.config) else TableSet())
