"""Runs HiGHS in threads, so that Ctrl-C is heard and two methods can race. Used by `Solver`."""

import os
import queue
import threading
from collections.abc import Mapping
from typing import Any

import highspy

from calliope_like.backend.highs import status_of
from calliope_like.compiler.problem import Problem
from calliope_like.errors import BackendError
from calliope_like.tables.memory import machine_memory

# Below this many non-zeros either method takes a moment, and one alone gives repeatable results.
SMALL_PROBLEM = 40_000
# What one method needs at its peak, roughly; it decides whether a problem can be held twice.
BYTES_A_NONZERO = 700
# Options with which a user picks the method.
METHOD_OPTIONS = ("solver", "simplex_strategy", "run_crossover")
CONCLUSIVE = ("optimal", "infeasible", "unbounded")
# HiGHS does not listen while it presolves. After Ctrl-C it gets this many seconds to stop before it is left behind.
PATIENCE = 1.0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def methods_for(problem: Problem, options: Mapping[str, Any], warm: bool) -> list[str]:
    """Return the values of HiGHS's `solver` option to run side by side."""
    if problem.has_integers or any(name in options for name in METHOD_OPTIONS):
        return [str(options.get("solver", "choose"))]
    if warm or problem.nonzero_count < SMALL_PROBLEM:
        return ["simplex"]
    if cores() < 2 or options.get("threads") == 1 or 2 * BYTES_A_NONZERO * problem.nonzero_count > machine_memory():
        return ["ipx"]  # where it loses it loses seconds; where simplex loses it can lose hours
    return ["simplex", "ipx"]


def first_to_finish(entrants: Mapping[str, highspy.Highs]) -> str:
    """Run every entrant; stop the rest once one has an answer, and return its name.

    If none has, as under a time limit, the one with the best feasible point is returned.
    """
    stop, finished = threading.Event(), queue.SimpleQueue[tuple[str, BaseException | None]]()

    def listen(event: Any) -> None:
        event.interrupt(stop.is_set())

    def run(name: str, highs: highspy.Highs) -> None:
        callbacks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
        failure = None
        for callback in callbacks:
            callback.subscribe(listen)
        try:
            highs.run()
        except Exception as error:
            failure = error
        finally:
            for callback in callbacks:
                callback.unsubscribe(listen)
            highspy.Highs.resetGlobalScheduler(False)  # its workers belong to this thread
            finished.put((name, failure))

    threads = [threading.Thread(target=run, args=item, daemon=True) for item in entrants.items()]
    ended: dict[str, BaseException | None] = {}
    try:
        for thread in threads:
            thread.start()
        while len(ended) < len(threads):
            try:
                name, failure = finished.get(timeout=0.1)  # without a timeout, Windows would not deliver Ctrl-C
            except queue.Empty:
                continue
            ended[name] = failure
            if failure is None and status_of(entrants[name]) in CONCLUSIVE:
                stop.set()
    except BaseException:
        stop.set()
        for thread in threads:
            if thread.is_alive():
                thread.join(PATIENCE / len(threads))
        raise
    if not (sound := [name for name, failure in ended.items() if failure is None]):
        failure = next(iter(ended.values()))
        cause = "it ran out of memory" if isinstance(failure, MemoryError) else str(failure)
        raise BackendError(f"HiGHS failed: {cause}.") from failure
    return min(sound, key=lambda name: _rank(entrants[name]))


def _rank(highs: highspy.Highs) -> tuple[int, float]:
    info = highs.getInfo()
    if status_of(highs) in CONCLUSIVE:
        return 0, 0.0
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        return 1, info.objective_function_value * int(highs.getObjectiveSense()[1])
    return 2, 0.0
