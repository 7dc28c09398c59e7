"""Operate mode: a given system is run one window at a time, each looking ahead to its horizon."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.faults import label_text
from calliope_like.compiler.problem import Solution
from calliope_like.compiler.solved import Solved
from calliope_like.errors import ModelError, located, place_of
from calliope_like.readers.config import Config, parse_frequency
from calliope_like.readers.source import Source
from calliope_like.runs.joining import add_dimension, column_values, concatenate_by_name, input_at
from calliope_like.runs.modes import Mode
from calliope_like.runs.series import Tally, without_checks
from calliope_like.runs.single import PROGRESS, BuildState, Outcome, solve_once
from calliope_like.tables import Array, Domain, Table, TableSet

TIME = "timesteps"


@dataclass(frozen=True, slots=True)
class Window:
    """Positions among the timesteps: those from `first` up to `end` are solved, and those up to `kept` are kept."""

    first: int
    kept: int
    end: int


def split_into_windows(steps: pd.Index, settings: Mapping[str, str]) -> list[Window]:
    """Return the windows that `config.build.operate` makes of the timesteps, leaving out any in which none begins."""
    if not isinstance(steps, pd.DatetimeIndex) or not len(steps):
        raise ModelError("config.init.mode: operate mode steps through `timesteps`, and this model has none.")
    window, horizon = (parse_frequency(settings[key], f"config.build.operate.{key}") for key in ("window", "horizon"))
    if isinstance(window, pd.offsets.Tick):
        length = pd.Timedelta(window)
        starts = steps[0] + (steps - steps[0]) // length * length
    else:
        edges = pd.date_range(steps[0], steps[-1], freq=window).union(steps[:1])
        starts = edges[edges.searchsorted(steps, side="right") - 1]
    starts = starts.unique()
    firsts = steps.searchsorted(starts)
    kept = np.append(firsts[1:], len(steps))
    ends = np.maximum(kept, steps.searchsorted(starts + horizon))
    return [Window(*map(int, positions)) for positions in zip(firsts, kept, ends, strict=True)]


def _windows_of(whole: Compiler) -> list[Window]:
    """Return the windows of a model.

    If its math has `operate_whole_horizons`, a later window looks ahead only if the data reaches to its horizon.
    """
    settings = whole.config["operate"]
    windows = split_into_windows(whole.labels.get(TIME), settings)
    flag = whole.math.inputs.get("operate_whole_horizons")
    if flag is None or not flag.default or len(windows) < 2:
        return windows
    horizon = parse_frequency(settings["horizon"], "config.build.operate.horizon")
    steps = whole.labels[TIME]
    end_of_data = steps[-1] + (steps[-1] - steps[-2])
    later = [
        window if steps[window.first] + horizon <= end_of_data else replace(window, end=window.kept)
        for window in windows[1:]
    ]
    return [windows[0], *later]


def _time_dims(compiler: Compiler) -> list[str]:
    """Return `timesteps`, and the dimensions that share its labels."""
    return [dim for dim in compiler.labels if compiler.math.root(dim) == TIME]


def _inputs_between(whole: Compiler, first: int, end: int) -> TableSet:
    """Return the inputs at the timesteps from position `first` up to `end`."""
    inputs = whole.inputs
    for dim in set(_time_dims(whole)) & inputs.labels.keys():
        inputs = inputs.relabelled(dim, inputs.labels[dim][first:end])
    return inputs


class WindowedBuild(BuildState):
    """A model in operate mode. Until it is solved, the current problem is that of the first window."""

    def first_compiler(self, whole: Compiler) -> Compiler:
        """Check the data of all timesteps, and return the compiler of the first window."""
        whole.run_checks()
        first = _windows_of(whole)[0]
        inputs = _inputs_between(whole, first.first, first.end)
        return Compiler(without_checks(whole.given_math), inputs, whole.config)


def shares_of_capacity(levels: Table, capacities: Array) -> Table:
    """Return storage levels as shares of their capacities. A solver's tolerance can put one just outside 0 to 1."""
    with np.errstate(all="ignore"):
        values = np.where(capacities > 0, np.clip(levels.flat_values() / capacities, 0.0, 1.0), 0.0)
    return Table(levels.domain, values[:, None])


def _initial_storage(whole: Compiler, kept: Mapping[str, Table], window: Window) -> dict[str, Table]:
    """Return the input that starts each storage at the level where the kept part of `window` leaves it."""
    if "storage" not in kept or "storage_initial" not in whole.math.inputs:
        return {}
    levels = kept["storage"].renamed({TIME: window.kept - 1}).rows()
    if "storage_cap" in kept:  # the user's math has made it a variable again
        sized = replace(kept["storage_cap"], default=0.0).renamed({TIME: window.kept - 1})
        capacities = np.broadcast_to(sized.at(levels.domain.columns), levels.domain.shape).ravel()
    else:
        columns = levels.domain.columns | {TIME: np.full((1, 1), window.kept, np.int32)}
        capacities = input_at(whole, "storage_cap", Domain(columns, whole.axes.sizes, levels.domain.shape))
    return {"storage_initial": shares_of_capacity(levels, capacities)}


def _kept_results(solved: Solved, results: TableSet, window: Window, whole: Compiler) -> dict[str, Table]:
    """Return a window's results on the whole run's timesteps. One without time is repeated at each kept step."""
    size = whole.axes.size(TIME)
    steps = np.arange(window.first, window.end)
    tables = dict(results.tables)
    # The variables that piecewise constraints add are no results, but the objective of the whole run may need them.
    written_out = solved.math.section("variables").keys() - solved.compiler.given_math.components.keys()
    tables |= {name: solved.table(solved.math.components[name]) for name in written_out}
    for name, table in tables.items():
        for dim in set(_time_dims(whole)) & set(table.dims):
            table = table.recoded(dim, np.where(steps < window.kept, steps, -1) if dim == TIME else steps, size)
        if TIME not in table.dims:
            table = add_dimension(table, TIME, steps[steps < window.kept], size, as_tail=True)
        tables[name] = table
    return tables


def _evaluate_whole_run(built: BuildState, results: TableSet, count: int) -> tuple[float | None, Callable[[], None]]:
    """Return the objective of the joined results, and what runs the checks of the solution on them."""
    whole = built.whole
    if count < whole.axes.size(TIME):
        whole = Compiler(whole.given_math, _inputs_between(whole, 0, count), whole.config)
    values = column_values(whole, results)
    checks = Solved(whole, built.problem, Solution("optimal", values=values)).run_checks
    try:
        objective = whole.objective()
    except ModelError:  # it may well apply to a window alone, as one that reads the level handed over does
        return None, checks
    total = float(objective.coefficients @ values[objective.columns]) + objective.constant
    return (total if np.isfinite(total) else None), checks


def _switch_to_window(built: BuildState, window: Window, initial: Mapping[str, Table]) -> None:
    """Make a window the current problem, with the inputs in `initial` laid over its own."""
    inputs = _inputs_between(built.whole, window.first, window.end)
    changed = {name: table.over(inputs.tables.get(name), inputs.sizes) for name, table in initial.items()}
    built.switch_problem(built.compiler.changed(inputs=inputs.with_tables(changed)))


def _join_windows(
    built: BuildState, parts: list[dict[str, Table]], count: int, tally: Tally, details: dict[str, Any]
) -> Outcome:
    """Return the outcome of a run whose windows gave results, `parts`, for the first `count` timesteps."""
    whole = built.whole
    steps = whole.labels[TIME]
    results = concatenate_by_name(parts, whole.labels)
    ending = tally.ending
    if count < len(steps):
        results = results.relabelled(TIME, steps[:count])
        ending = f"{ending} The results stop before it, at {label_text(steps[count - 1])}."
    elif ending:
        ending += " The results may not be optimal."
    objective, run_checks = _evaluate_whole_run(built, results, count)
    built.latest = results
    hidden = whole.math.components.keys() - whole.given_math.components.keys()
    shown = TableSet(results.labels, {name: table for name, table in results.tables.items() if name not in hidden})
    return Outcome(tally.status, objective, shown, details, (run_checks, *tally.notices), ending)


def solve_windows(built: BuildState, settings: Mapping[str, Any]) -> Outcome:
    """Solve window after window, up to the first that has no solution. That one is then the current problem."""
    whole = built.whole
    steps = whole.labels[TIME]
    windows = _windows_of(whole)
    parts: list[dict[str, Table]] = []  # the kept results of each window so far
    tally = Tally()
    if built.stage:  # it has been solved before, so go back to the first window
        built.revise(whole)
    for number, window in enumerate(windows, 1):
        built.stage = f"window {number} of {len(windows)}"
        built.forget_solution()
        span = f"{label_text(steps[window.first])} to {label_text(steps[window.end - 1])}"
        PROGRESS.info(built.with_stage(span))
        try:
            if parts:
                previous = windows[len(parts) - 1]
                _switch_to_window(built, window, _initial_storage(whole, parts[-1], previous))
            outcome = solve_once(built, settings)
        except ModelError as error:
            outcome = tally.failure(error, f"{built.stage} ({span})")
        if not tally.record(outcome, f"In operate mode, {built.stage} ({span})"):
            break
        assert built.solved is not None
        if not parts:  # every window would give the same notices
            tally.notices += outcome.notices
        parts.append(_kept_results(built.solved, outcome.results, window, whole))

    details = tally.details() | {"windows": len(windows), "windows_solved": len(parts)}
    if len(parts) < len(windows):
        details["failed"] = f"{built.stage}, {span}"
    if not parts:
        return Outcome(tally.status, details=details, ending=f"{tally.ending} There are no results.")
    return _join_windows(built, parts, windows[len(parts) - 1].kept, tally, details)


class OperateMode(Mode):
    """Runs a system of given capacities one window of time after another."""

    def check_config(self, config: Config, written: Mapping[str, Any]) -> None:
        """Refuse a horizon that is shorter than the window, and clustered time."""
        setting = located(place_of(written, "build", "operate"), "config.build.operate")
        rules = config["build"]["operate"]
        window = parse_frequency(rules["window"], f"{setting}.window")
        horizon = parse_frequency(rules["horizon"], f"{setting}.horizon")
        start = pd.Timestamp("2001-01-01")  # offsets such as a month can be compared only from some date
        if start + horizon < start + window:
            cause = f"the horizon, {rules['horizon']}, is shorter than the window, {rules['window']}."
            raise ModelError(f"{setting}: {cause}")
        if config["init"]["time_cluster"] is not None:
            cause = "config.init.time_cluster: operate mode steps through real time, so it cannot be clustered."
            raise ModelError(located(place_of(written, "init", "time_cluster"), cause))

    def build(self, source: Source) -> BuildState:
        """Check the data of all timesteps, and compile the first window."""
        return WindowedBuild(Compiler(source.math, source.inputs, source.config["build"]))

    def solve(self, built: BuildState, source: Source, earlier_results: Callable[[], TableSet]) -> Outcome:
        """Solve window after window."""
        return solve_windows(built, source.config["solve"])
