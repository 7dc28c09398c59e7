"""Keeps `Model.runtime`: the record of when a model was read, built and solved, and how that ended."""

import time
from dataclasses import replace
from typing import Any

from calliope_like import __version__
from calliope_like.readers.source import Source
from calliope_like.runs.single import Outcome

UNSOLVED: dict[str, Any] = {"termination_condition": None, "objective_value": None, "solver": {}}


def noted(source: Source, timings: dict[str, float], **facts: Any) -> Source:
    """Timings are moments, in seconds since 1970, under Calliope's names."""
    return replace(source, runtime=source.runtime | facts | {"timings": source.runtime.get("timings", {}) | timings})


def read_in(source: Source, started: float, *, has_results: bool) -> Source:
    """A restored model keeps the record of its solve, unless its results were left behind."""
    facts = UNSOLVED | {"scenario": None, "formulation": source.formulation, "version": __version__}
    facts |= {"timings": {"preprocess_start": started, "init_complete": time.time()}} | source.runtime
    if not has_results and facts["objective_value"] is not None:
        facts |= UNSOLVED
    return replace(source, runtime=facts)


def solved_as(source: Source, outcome: Outcome, started: float) -> Source:
    return noted(
        source,
        {
            "solve_start": started,
            **dict.fromkeys(("solver_exit", "postprocess_complete", "solve_complete"), time.time()),
        },
        termination_condition=outcome.status,
        objective_value=outcome.objective,
        solver=outcome.details,
        version=__version__,
    )
