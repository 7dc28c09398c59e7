"""Solves the windows of limited foresight in turn. `Mode.solve` calls this."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from calliope_like.compiler.faults import label_text
from calliope_like.errors import BackendWarning, ModelError, warn
from calliope_like.errors.notices import listening, pass_on
from calliope_like.runs.foresight.past import Past
from calliope_like.runs.foresight.windows import Rules, Window, compiler_of, read_rules, split_into_windows
from calliope_like.runs.series import Tally
from calliope_like.runs.single import PROGRESS, BuildState, Outcome, outcome_of, run_solver


def _describe(window: Window, built: BuildState, rules: Rules) -> str:
    """Return the years of a window, such as "2030, looking ahead to 2040"."""
    first, decided, last = (
        label_text(built.whole.labels[rules.dimension][position])
        for position in (window.first, window.decided, window.last)
    )
    years = first if first == decided else f"{first} to {decided}"
    return years if decided == last else f"{years}, looking ahead to {last}"


def _switch_to(window: Window, built: BuildState, rules: Rules, past: Past | None, *, is_last: bool) -> None:
    """Make a window the current problem, without the warnings that building the whole model has given already."""
    with listening(hold_back=True):
        compiler = built.whole if is_last else compiler_of(window, built.whole, rules)
        built.switch_problem(compiler, adjust=past.fix_in if past else None)


def _solve_window(built: BuildState, settings: Mapping[str, Any], past: Past | None, said: set[str]) -> Outcome:
    """Solve the current problem, which is that of a window. Warnings that are among those `said` are not repeated."""
    with listening(hold_back=True) as heard:
        solution = run_solver(built, settings)
    for warning in heard:
        if warning.text not in said:
            said.add(warning.text)
            pass_on(warning)
    if past is not None:
        solution = past.with_own_duals(solution, built.problem)
    return outcome_of(solution, built, settings)


def solve_with_foresight(built: BuildState, settings: Mapping[str, Any]) -> Outcome:
    """Solve window after window, as `settings`, which is `config.solve`, says.

    The results are those of the last window that has a solution, which hold all earlier years too. If a window has
    none, it stays the current problem, so that it can be diagnosed.
    """
    whole = built.whole
    rules = read_rules(whole.math)
    windows = split_into_windows(whole, rules, settings["foresight"])
    if built.has_exposed_linopy_model:
        message = "Each window of limited foresight is built anew, without the edits to `backend.linopy_model`."
        warn(message, BackendWarning, name="linopy_edits_lost")
    tally = Tally()
    past: Past | None = None
    kept = Outcome("error")  # of the last window with a solution
    solved_count = 0
    said: set[str] = set()
    for number, window in enumerate(windows, 1):
        years = _describe(window, built, rules)
        built.stage = f"window {number} of {len(windows)}"
        built.forget_solution()
        PROGRESS.info(built.with_stage(years))
        try:
            _switch_to(window, built, rules, past, is_last=number == len(windows))
            outcome = _solve_window(built, settings, past, said)
        except ModelError as error:
            outcome = tally.failure(error, f"{built.stage} ({years})")
        goes_on = tally.record(outcome, f"With limited foresight, {built.stage} ({years})")
        if built.solved is not None:
            kept, solved_count = outcome, number
            past = Past(built.problem, built.solved.solution, window.decided, rules)
        else:
            tally.notices += outcome.notices
        if not goes_on:
            break

    details = tally.details() | {"windows": len(windows), "windows_solved": solved_count}
    ending = tally.ending
    if solved_count < len(windows):
        details["failed"] = f"{built.stage}, {years}"
        ending = f"{ending} {_describe_kept(windows, solved_count, built, rules)}"
    elif ending:
        ending += " The results may not be optimal."
    built.latest = kept.results
    return replace(kept, status=tally.status, details=details, notices=(*kept.notices, *tally.notices), ending=ending)


def _describe_kept(windows: list[Window], solved_count: int, built: BuildState, rules: Rules) -> str:
    """Say which years the results of a run have that stopped early."""
    if not solved_count:
        return "There are no results."
    so_far = replace(windows[solved_count - 1], first=windows[0].first)
    return f"The results of the windows so far are kept: {_describe(so_far, built, rules)}."
