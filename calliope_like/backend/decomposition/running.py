"""Runs HiGHS on the LPs that a decomposition makes for itself, within its time limit and open to Ctrl-C."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import highspy
import numpy as np

from calliope_like.backend import highs, race
from calliope_like.backend.decomposition.ends import OutOfTime
from calliope_like.backend.flat import FlatProblem
from calliope_like.tables import Array


@dataclass(frozen=True, slots=True)
class Clock:
    """The time since a solve began, and its `limit` in seconds."""

    limit: float = np.inf
    started: float = field(default_factory=time.perf_counter)

    def elapsed(self) -> float:
        """Return the seconds that have passed."""
        return time.perf_counter() - self.started

    def remaining(self) -> float:
        """Return the seconds that are left, or raise `OutOfTime`."""
        seconds = self.limit - self.elapsed()
        if seconds <= 0:
            raise OutOfTime
        return seconds


class Result(NamedTuple):
    """How a run of HiGHS ended. `bound` is the objective, or with integer columns what it is proven not to be below."""

    status: str
    values: Array
    bound: float


def run_loaded(instance: highspy.Highs, clock: Clock) -> Result:
    """Run a HiGHS that holds its problem and its options."""
    instance.setOptionValue("time_limit", clock.remaining() + instance.getRunTime())  # HiGHS counts from its first run
    race.run_race({"alone": instance})
    status = highs.read_status(instance)
    if status == "time_limit":
        raise OutOfTime
    info = instance.getInfo()
    bound = info.mip_dual_bound if info.mip_node_count >= 0 else info.objective_function_value
    return Result(status, np.array(instance.getSolution().col_value), bound)


def run_once(problem: FlatProblem, options: Mapping[str, Any], clock: Clock) -> Result:
    """Load a problem into a new HiGHS, and solve it."""
    instance = highs.load(problem, {})
    highs.set_options(instance, options)
    result = run_loaded(instance, clock)
    instance.clear()  # not after Ctrl-C, when it may still be running
    return result
