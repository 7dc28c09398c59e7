"""Keeps `Model.runtime`: the record of when a model was read, built and solved, and how that ended."""

import time
from dataclasses import replace
from typing import Any

from calliope_like import __version__
from calliope_like.readers.source import Source
from calliope_like.runs.single import Outcome

UNSOLVED: dict[str, Any] = {"termination_condition": None, "objective_value": None, "solver": {}}


def add_timings(source: Source, timings: dict[str, float], **facts: Any) -> Source:
    """Return the model with `timings` and `facts` added to its record. A timing is a moment, in seconds since 1970."""
    every_timing = source.runtime.get("timings", {}) | timings
    return replace(source, runtime=source.runtime | facts | {"timings": every_timing})


def record_reading(source: Source, started: float, *, has_results: bool) -> Source:
    """Return a model that has just been read, with its record started.

    A restored model keeps the record of its solve, unless its results were left behind.
    """
    facts = UNSOLVED | {"scenario": None, "formulation": source.formulation, "version": __version__}
    facts |= {"timings": {"preprocess_start": started, "init_complete": time.time()}} | source.runtime
    if not has_results and facts["objective_value"] is not None:
        facts |= UNSOLVED
    return replace(source, runtime=facts)


def record_solve(source: Source, outcome: Outcome, started: float) -> Source:
    """Return the model with the outcome of a solve that began at `started` in its record."""
    return add_timings(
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
