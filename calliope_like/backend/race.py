"""Runs HiGHS in threads, so that Ctrl-C is heard and two methods can race. Used by `Solver`."""

import queue
import threading
from collections.abc import Mapping
from typing import Any

import highspy

from calliope_like.backend.highs import has_feasible_point, has_hipo, read_status, set_options
from calliope_like.compiler.problem import Problem
from calliope_like.errors import BackendError
from calliope_like.machine import count_cores, machine_memory

# Below this many non-zeros either method takes a moment, and one alone gives repeatable results.
SMALL_PROBLEM = 40_000
# HiPO cannot be stopped while it sets up, which would hold up a quick win of simplex. So below this many non-zeros it
# runs only where it gains most, which is on a time series of at least this many steps.
LARGE_PROBLEM = 500_000
LONG_SERIES = 72
# What one method needs at its peak, roughly; it decides whether a problem can be held twice.
BYTES_PER_NONZERO = 700
# The same for HiPO, which holds a factorisation.
HIPO_BYTES_PER_NONZERO = 1400
# HiPO takes some tens of iterations. After this many it has stalled, and IPX takes over.
HIPO_ITERATIONS = 200
# Simplex tidies up after HiPO in a few iterations. If it needs this many, HiPO has given up and left it the whole LP.
TIDYING_ITERATIONS = 10_000
# Options with which a user picks the method.
METHOD_OPTIONS = ("solver", "simplex_strategy", "run_crossover")
CONCLUSIVE_STATUSES = ("optimal", "infeasible", "unbounded")
UNCLEAR_STATUSES = ("unknown", "internal_solver_error")
FAILED_STATUSES = (*UNCLEAR_STATUSES, "resource_interrupt")
# HiGHS does not listen while it presolves. After Ctrl-C it gets this many seconds to stop before it is left behind.
SECONDS_TO_STOP = 1.0

# Each thread puts its entrant's name here when it ends, with the exception that ended it, if any.
FinishQueue = queue.SimpleQueue[tuple[str, Exception | None]]


def choose_methods(problem: Problem, options: Mapping[str, Any], warm_start: bool) -> list[str]:
    """Return the values of HiGHS's `solver` option to run side by side."""
    if problem.has_integers or any(name in options for name in METHOD_OPTIONS):
        return [str(options.get("solver", "choose"))]
    if warm_start or problem.nonzero_count < SMALL_PROBLEM:
        return ["simplex"]
    room = machine_memory() / problem.nonzero_count  # bytes for each non-zero
    interior, needs = "ipx", BYTES_PER_NONZERO
    if _is_worth_hipo(problem) and has_hipo() and room >= HIPO_BYTES_PER_NONZERO:
        interior, needs = "hipo", HIPO_BYTES_PER_NONZERO
    if count_cores() < 2 or options.get("threads") == 1 or room < needs + BYTES_PER_NONZERO:
        return [interior]  # when it is the slower method it costs seconds more, whereas simplex can cost hours
    return ["simplex", interior]


def _is_worth_hipo(problem: Problem) -> bool:
    """Return whether a problem is large, or has a long time series."""
    has_long_series = any(columns.domain.shape[1] >= LONG_SERIES for columns in problem.variables.values())
    return has_long_series or problem.nonzero_count >= LARGE_PROBLEM


def run_race(entrants: Mapping[str, highspy.Highs], may_leave_hipo: bool = False) -> str:
    """Run every entrant, stop the rest once one has an answer, and return that one's name.

    If none has an answer, as under a time limit, the one with the best feasible point wins. With
    `may_leave_hipo`, an entrant whose HiPO stalls or fails starts again with IPX, and keeps its name.
    """
    for highs in entrants.values():
        _limit_threads(highs)
    errors = _run_in_threads(entrants, may_leave_hipo)
    completed = [name for name, error in errors.items() if error is None]
    if not completed:
        first_error = next(iter(errors.values()))
        cause = "it ran out of memory" if isinstance(first_error, MemoryError) else str(first_error)
        raise BackendError(f"HiGHS failed: {cause}.") from first_error
    return min(completed, key=lambda name: _rank_result(entrants[name]))


def _limit_threads(highs: highspy.Highs) -> None:
    """Give HiGHS half the cores that this process may use, unless it has a number. It would take half the machine's."""
    if highs.getOptionValue("threads")[1] == 0:
        highs.setOptionValue("threads", (count_cores() + 1) // 2)


def _run_in_threads(entrants: Mapping[str, highspy.Highs], may_leave_hipo: bool) -> dict[str, Exception | None]:
    """Run the entrants until all have ended. Return what each raised, or None, in the order in which they ended."""
    stop = threading.Event()
    finished: FinishQueue = queue.SimpleQueue()
    threads = [
        threading.Thread(target=_run_entrant, args=(name, highs, stop, finished, may_leave_hipo), daemon=True)
        for name, highs in entrants.items()
    ]
    errors: dict[str, Exception | None] = {}
    try:
        for thread in threads:
            thread.start()
        while len(errors) < len(threads):
            try:
                name, error = finished.get(timeout=0.1)  # without a timeout, Windows would not deliver Ctrl-C
            except queue.Empty:
                continue
            errors[name] = error
            if error is None and read_status(entrants[name]) in CONCLUSIVE_STATUSES:
                stop.set()
    except BaseException:
        stop.set()
        for thread in threads:
            if thread.is_alive():
                thread.join(SECONDS_TO_STOP / len(threads))
        raise
    return errors


def _run_entrant(
    name: str, highs: highspy.Highs, stop: threading.Event, finished: FinishQueue, may_leave_hipo: bool
) -> None:
    """Run HiGHS until it ends or `stop` is set, and then report to `finished`."""

    def interrupt_if_stopped(event: Any) -> None:
        event.interrupt(stop.is_set())

    callbacks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
    failure = None
    for callback in callbacks:
        callback.subscribe(interrupt_if_stopped)
    try:
        if name == "hipo" and may_leave_hipo:
            _run_hipo_or_else_ipx(highs, stop)
        else:
            highs.run()
    except Exception as error:
        failure = error
    finally:
        for callback in callbacks:
            callback.unsubscribe(interrupt_if_stopped)
        highspy.Highs.resetGlobalScheduler(False)  # its workers belong to this thread
        finished.put((name, failure))


def _run_hipo_or_else_ipx(highs: highspy.Highs, stop: threading.Event) -> None:
    """Run HiPO, and then IPX if it ends without an answer for a reason of its own."""
    ours = {"ipm_iteration_limit": HIPO_ITERATIONS, "simplex_iteration_limit": TIDYING_ITERATIONS}
    users = {name: highs.getOptionValue(name)[1] for name in ours}
    set_options(highs, {name: min(ours[name], users[name]) for name in ours})
    highs.run()
    status = read_status(highs)
    has_stalled = status == "iteration_limit" and all(users[name] > ours[name] for name in ours)
    if (has_stalled or status in FAILED_STATUSES) and not stop.is_set():
        highs.clearSolver()
        set_options(highs, users | {"solver": "ipx"})
        highs.run()


def _rank_result(highs: highspy.Highs) -> tuple[int, float]:
    """Return a key that sorts conclusive runs first, then feasible ones from the best objective on, then the rest."""
    if read_status(highs) in CONCLUSIVE_STATUSES:
        return 0, 0.0
    if has_feasible_point(highs):
        sense = int(highs.getObjectiveSense()[1])  # 1 to minimise, -1 to maximise
        return 1, highs.getInfo().objective_function_value * sense
    return 2, 0.0
