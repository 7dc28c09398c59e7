"""Puts together all that can be said of a solve that went wrong: `Model.diagnose`."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from calliope_like.backend.conflicts import OutOfTimeError, find_conflict, find_runaway
from calliope_like.backend.sizes import remove_huge_limits
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Flat, Problem
from calliope_like.diagnosis.conflict_groups import group_members, order_groups, tabulate_members
from calliope_like.diagnosis.infeasible import describe_conflict
from calliope_like.diagnosis.numerics import describe_violation, range_lines, ranges_of
from calliope_like.diagnosis.unbounded import describe_runaway, tabulate_runaway
from calliope_like.diagnosis.wording import suppress_build_warnings
from calliope_like.errors import ModelError
from calliope_like.runs.single import BuildState


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """Why a model has no optimum, as `Model.diagnose` returns it. Print it to read it.

    Attributes
    ----------
    verdict : str
        `infeasible`, `unbounded`, `solvable`, or `unknown` if the search was cut short.
    members : pandas.DataFrame
        Every row and bound in the conflict, or every variable that runs away.
    """

    verdict: str
    _lines: list[str]
    _members: Callable[[], pd.DataFrame] = field(default=partial(tabulate_members, []))

    @cached_property
    def members(self) -> pd.DataFrame:
        """Every row and bound in the conflict, or every variable that runs away.

        Returns
        -------
        pandas.DataFrame
            A row for each, with the one to look at first on top. The columns are `component`, `kind`, `index`, `role`
            and `statement`. It is empty if the verdict is `solvable` or `unknown`.
        """
        with suppress_build_warnings():
            return self._members()

    def __repr__(self) -> str:
        return "\n".join(self._lines)


def _diagnose_infeasible(compiler: Compiler, problem: Problem, flat: Flat, deadline: float) -> Diagnosis | None:
    """Look for rows and bounds that cannot all hold. Return None if there are none."""
    conflict = find_conflict(flat, deadline)
    if not conflict:
        return None
    groups = order_groups(group_members(conflict, flat, compiler, problem))
    return Diagnosis("infeasible", describe_conflict(conflict, groups, flat), partial(tabulate_members, groups))


def _diagnose_unbounded(compiler: Compiler, problem: Problem, flat: Flat, deadline: float) -> Diagnosis | None:
    """Look for a direction in which the objective improves for ever. Return None if there is none."""
    step = find_runaway(flat, problem, deadline)
    if step is None:
        return None
    return Diagnosis("unbounded", describe_runaway(step, compiler, problem), partial(tabulate_runaway, step, problem))


def _find_cause(
    compiler: Compiler, problem: Problem, status: str | None, details: Mapping[str, Any], time_limit: float
) -> Diagnosis:
    """Search for a conflict and for an unbounded direction, starting with the one that `status` points to."""
    if status == "optimal":
        return Diagnosis("solvable", ["The solve ended optimal, so the model is neither infeasible nor unbounded."])
    flat = remove_huge_limits(problem.flatten(), details)
    deadline = time.monotonic() + time_limit
    searches = [_diagnose_infeasible, _diagnose_unbounded]
    if status == "unbounded":
        searches.reverse()
    try:
        for search in searches:
            if diagnosis := search(compiler, problem, flat, deadline):
                return diagnosis
    except OutOfTimeError:
        advice = "Allow more time, or try a part of the model, such as a few days or years."
        return Diagnosis("unknown", [f"No cause was found within {time_limit:g} s. {advice}"])
    lines = ["The math and data have a solution, and the objective is bounded."]
    if status is not None and ("infeasible" in status or "unbounded" in status):
        causes = "a change since, rounding, the solver's options or an edit to the linopy model"
        lines.append(f"That the solve ended as `{status}` is down to {causes}.")
    return Diagnosis("solvable", lines)


def _find_last_status(built: BuildState, runtime: Mapping[str, Any]) -> str | None:
    """Return how the solve of the current problem ended, or None if that is not known."""
    if built.solved is not None and built.solved.problem is built.problem:
        return built.solved.solution.status
    timings = runtime.get("timings", {})
    solved_since_build = timings.get("solve_start", 0) >= timings.get("build_complete", 0)
    if solved_since_build and runtime["termination_condition"] != "optimal":
        status: str | None = runtime["termination_condition"]
        return status
    return None


def _describe_doubts(built: BuildState) -> list[str]:
    """Say which row or bound the solution of the current problem breaks, if it has one that does."""
    solved = built.solved
    if solved is None or solved.problem is not built.problem:
        return []
    return describe_violation(built.problem, solved.solution.details, solved.solution.values)


def diagnose(built: BuildState, runtime: Mapping[str, Any], time_limit: float) -> Diagnosis:
    """Find out why the current problem has no optimum. In a mode that solves several, it is the one that failed."""
    if isinstance(time_limit, bool) or not isinstance(time_limit, int | float) or not time_limit > 0:
        raise ModelError(f"`time_limit` must be a number of seconds above 0, not {time_limit!r}.")
    problem = built.problem
    status = _find_last_status(built, runtime)
    with suppress_build_warnings():
        diagnosis = _find_cause(built.compiler, problem, status, runtime.get("solver") or {}, time_limit)
    headline, *details = diagnosis._lines
    has_cause = diagnosis.verdict in ("infeasible", "unbounded")
    ranges = range_lines(ranges_of(problem), always=not has_cause)
    return replace(diagnosis, _lines=[built.with_stage(headline), *details, *_describe_doubts(built), *ranges])
