"""Puts together all that can be said of a solve that went wrong: `Model.diagnose`."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from calliope_like.backend.conflicts import OutOfTimeError, conflict_in, runaway_in
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Problem
from calliope_like.diagnosis.infeasible import conflict_lines, groups_of, in_order, members_of
from calliope_like.diagnosis.numerics import range_lines, ranges_of, violation_lines
from calliope_like.diagnosis.unbounded import runaway_lines, runaway_members
from calliope_like.diagnosis.wording import quietly
from calliope_like.errors import ModelError
from calliope_like.runs.single import BuildState


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """Why a model has no optimum. Print it to read it.

    Attributes
    ----------
    verdict : str
        `infeasible`, `unbounded`, `solvable`, or `unknown` if the search was cut short.
    members : pandas.DataFrame
        Every row and bound in the conflict, or every variable that runs away, with the one to look at first on top.
        Its columns are `component`, `kind`, `index`, `role` and `statement`.
    """

    verdict: str
    _lines: list[str]
    _members: Callable[[], pd.DataFrame] = field(default=partial(members_of, []))

    @cached_property
    def members(self) -> pd.DataFrame:
        with quietly():
            return self._members()

    def __repr__(self) -> str:
        return "\n".join(self._lines)


def _cause(compiler: Compiler, problem: Problem, status: str | None, time_limit: float) -> Diagnosis:
    if status == "optimal":
        return Diagnosis("solvable", ["The solve ended optimal, so the model is neither infeasible nor unbounded."])
    flat, deadline = problem.flatten(), time.monotonic() + time_limit
    try:
        step = runaway_in(flat, problem, deadline) if status == "unbounded" else None
        if step is None and (conflict := conflict_in(flat, deadline)):
            groups = in_order(groups_of(conflict, flat, compiler, problem))
            return Diagnosis("infeasible", conflict_lines(conflict, groups, flat), partial(members_of, groups))
        step = step if status == "unbounded" else runaway_in(flat, problem, deadline)
    except OutOfTimeError:
        advice = "Allow more time, or try a part of the model, such as a few days or years."
        return Diagnosis("unknown", [f"No cause was found within {time_limit:g} s. {advice}"])
    if step is not None:
        return Diagnosis("unbounded", runaway_lines(step, compiler, problem), partial(runaway_members, step, problem))
    lines = ["The math and data have a solution, and the objective is bounded."]
    if status is not None and ("infeasible" in status or "unbounded" in status):
        causes = "a change since, rounding, the solver's options or an edit to the linopy model"
        lines.append(f"That the solve ended as `{status}` is down to {causes}.")
    return Diagnosis("solvable", lines)


def _doubts(built: BuildState) -> list[str]:
    solved = built.solved
    if solved is None or solved.problem is not built.problem:
        return []
    return violation_lines(built.problem, solved.solution.details, solved.solution.values)


def diagnose(built: BuildState, runtime: Mapping[str, Any], time_limit: float) -> Diagnosis:
    """Look at the problem in hand, which in a mode that solves several is the one that failed."""
    if isinstance(time_limit, bool) or not isinstance(time_limit, int | float) or not time_limit > 0:
        raise ModelError(f"`time_limit` must be a number of seconds above 0, not {time_limit!r}.")
    problem, timings = built.problem, runtime.get("timings", {})
    if built.solved is not None and built.solved.problem is problem:
        status = built.solved.solution.status
    elif (
        timings.get("solve_start", 0) >= timings.get("build_complete", 0)
        and runtime["termination_condition"] != "optimal"
    ):
        status = runtime["termination_condition"]
    else:
        status = None
    with quietly():
        found = _cause(built.compiler, problem, status, time_limit)
    first, *rest = found._lines
    ranges = range_lines(ranges_of(problem), always=found.verdict not in ("infeasible", "unbounded"))
    return replace(found, _lines=[built.with_stage(first), *rest, *_doubts(built), *ranges])
