"""SPORES: the best design, then others that differ from it as much as they can within a slack on its cost."""

import secrets
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError, warn
from calliope_like.files.writing import check_writable
from calliope_like.formulations.calliope.modes.scoring import CAPACITY, SCORE, Scoring
from calliope_like.readers.source import Source
from calliope_like.runs import runtime
from calliope_like.runs.joining import all_joined, along, with_inputs
from calliope_like.runs.modes import Mode
from calliope_like.runs.series import Tally
from calliope_like.runs.single import PROGRESS, BuildState, Outcome, solve_once
from calliope_like.tables import Domain, Table, TableSet
from calliope_like.tables.table import scalar

RUNS, OBJECTIVE = "spores", "min_spores"
BASELINE, MEASURE = "spores_baseline_cost", "spores_baseline_measure"
SCORES_USED, BASELINE_USED = "spores_score_cumulative", "spores_baseline_cost_tracked"
RESUMING = "config.solve.spores.use_latest_results"
Run = dict[str, Table]


@dataclass(slots=True)
class Series:
    """Runs by number. `name` tells their files from those that an earlier series left in the same folder."""

    runs: dict[int, Run] = field(default_factory=dict)
    name: str = field(default_factory=lambda: secrets.token_hex(6))
    seed: int | None = None
    objective: float | None = None  # of run 0


def _number(run: Run, name: str) -> float | None:
    """Return a result that is one finite number."""
    values = run[name].flat_values() if name in run else np.zeros(0)
    return float(values[0]) if len(values) == 1 and np.isfinite(values[0]) else None


def _runs_in(results: TableSet, whole: Compiler) -> dict[int, Run]:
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


def _file(folder: Path, number: int) -> Path:
    return folder / f"spore_{number}.nc"


def _series_of(source: Source, results: TableSet, whole: Compiler) -> Series:
    details = source.runtime.get("solver") or {}
    series = Series(_runs_in(results, whole), seed=details.get("seed"), objective=source.runtime.get("objective_value"))
    series.name = details.get("series", series.name)
    return series


def _resumed(source: Source, held: TableSet, whole: Compiler, folder: Path | None) -> Series:
    """Return the runs that the model holds or, if it has none, those that were saved in `folder`."""
    if not held.is_empty():
        return _series_of(source, held, whole)
    if folder is None:
        raise ModelError(f"{RESUMING}: the model has no results, and no `save_per_spore_path` to find some in.")
    from calliope_like.results.netcdf.read import read_model

    series = Series()
    while (file := _file(folder, len(series.runs))).is_file():
        saved = _series_of(*read_model(file), whole)
        if series.runs and (saved.name != series.name or len(series.runs) not in saved.runs):
            break
        series = replace(saved, runs=series.runs | saved.runs)
    return series


def _stacked(runs: Mapping[int, Run], whole: Compiler) -> TableSet:
    parts = [
        {name: along(table, RUNS, np.array([code]), len(runs)) for name, table in runs[number].items()}
        for code, number in enumerate(sorted(runs))
    ]
    return all_joined(parts, {**whole.labels, RUNS: pd.Index(sorted(runs), dtype=np.int64, name=RUNS)})


def _baseline(series: Series, built: BuildState) -> dict[str, Table]:
    """Return the cost that the slack is measured from, as an input, unless the user has given one."""
    given = built.whole.inputs.tables.get(BASELINE)
    if given is not None and (np.isfinite(given.flat_values()) & (given.flat_values() != 0)).any():
        return {}
    cost = _number(series.runs[max(series.runs)], BASELINE_USED) if max(series.runs) else None
    for name in (MEASURE, built.whole.objective().name):
        cost = _number(series.runs.get(0, {}), name) if cost is None else cost
    if cost is None:
        raise ModelError(f"{RESUMING}: the results do not tell the baseline cost. Give `{BASELINE}`.")
    return {BASELINE: Table(Domain.unit(), scalar(cost))}


def _require_resumable(series: Series, number: int) -> None:
    latest = max(series.runs)
    if latest >= number:
        raise ModelError(f"{RESUMING}: run {latest} is there already. For more, set `number` above {latest}.")
    for name in (CAPACITY, *([SCORES_USED] if latest else [])):
        if name not in series.runs[latest]:
            raise ModelError(f"{RESUMING}: the results lack `{name}`.")


def _run_of(built: BuildState, outcome: Outcome) -> Run:
    """What the series needs to go on is kept even if postprocessing is off."""
    assert built.solved is not None
    needed = (built.solved.math.components.get(name) for name in (SCORES_USED, BASELINE_USED, MEASURE))
    return dict(outcome.results.tables) | {item.name: built.solved.table(item) for item in needed if item}


def _save(source: Source, outcome: Outcome, started: float, path: Path) -> Callable[[], None] | None:
    """Return a notice if the file cannot be written, which is no reason to stop."""
    from calliope_like.results.netcdf.write import write_netcdf

    try:
        write_netcdf(runtime.solved_as(source, outcome, started), outcome.results, path)
    except ModelError as error:
        return partial(warn, f"{error} The run is still among the results.")
    return None


def solve_spores(built: BuildState, source: Source, held: TableSet) -> Outcome:
    """Solve run after run, up to the first that has no solution. That one is then the problem in hand."""
    started, whole, solve = time.time(), built.whole, source.config["solve"]
    settings, last = solve["spores"], solve["spores"]["number"]
    folder = Path(settings["save_per_spore_path"]).expanduser() if settings["save_per_spore_path"] else None
    if folder is not None:
        check_writable(folder, folder=True)
    series = _resumed(source, held, whole, folder) if settings["use_latest_results"] else Series()
    seeds = (settings.get("seed"), series.seed, secrets.randbelow(2**31))
    facts = {"series": series.name, "seed": next(seed for seed in seeds if seed is not None)}
    scoring = Scoring(whole, {**settings, **facts})
    scores = scoring.initial
    if series.runs:
        _require_resumable(series, last)
        if latest := max(series.runs):
            scores = np.nan_to_num(scoring.values(series.runs[latest][SCORES_USED]))

    tally = Tally()
    for number in range(max(series.runs, default=-1) + 1, last + 1):
        built.stage = f"run {number} of {last}"
        PROGRESS.info(built.tagged("SPORES" if number else "baseline"))
        try:
            inputs, config = whole.inputs, whole.config
            if number:
                designs = [scoring.values(series.runs[earlier][CAPACITY]) for earlier in sorted(series.runs)]
                scores = scoring.following(scores, designs, number)
                inputs, config = with_inputs(inputs, **_baseline(series, built)), {**config, "objective": OBJECTIVE}
            inputs = with_inputs(inputs, **{SCORE: scoring.table(scores)})
            built.switch_problem(built.compiler.changed(inputs=inputs, config=config))
            outcome = solve_once(built, solve)
        except ModelError as error:
            outcome = tally.failure(error, f"SPORES {built.stage}")
        if not tally.record(outcome, f"SPORES {built.stage}"):
            facts["failed"] = built.stage
            break
        tally.notices += outcome.notices
        series.runs[number] = _run_of(built, outcome)
        series.objective = series.objective if number else outcome.objective
        if folder is not None:
            alone = _stacked({number: series.runs[number]}, whole)
            saved = Outcome(outcome.status, series.objective, alone, outcome.details | facts)
            tally.notices[:0] = filter(None, [_save(source, saved, started, _file(folder, number))])

    status, ending = tally.status, tally.ending
    details = tally.details() | facts | {"runs": last + 1, "runs_solved": len(series.runs)}
    if not series.runs:
        return Outcome(status, details=details, ending=f"{ending} Without a baseline there are no results.")
    if ending:
        ending += " The results have the runs before it." if "failed" in facts else " It may not be optimal."
    return Outcome(status, series.objective, _stacked(series.runs, whole), details, tuple(tally.notices), ending)


class SporesMode(Mode):
    """Finds the best design, and then others that differ from it."""

    folder_settings = ("spores.save_per_spore_path",)

    def solve(self, built: BuildState, source: Source, earlier_results: Callable[[], TableSet]) -> Outcome:
        """Solve run after run, going on from the earlier results if the settings say so."""
        is_resumed = source.config["solve"]["spores"]["use_latest_results"]
        return solve_spores(built, source, earlier_results() if is_resumed else TableSet())
