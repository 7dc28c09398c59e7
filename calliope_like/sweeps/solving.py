"""The process in which a worker has its runs solved: `python -m calliope_like.sweeps.solving`. See `worker`.

It answers each pickled `Source` on standard input with a `RunOutcome` on standard output, until that input ends.
"""

import os
import pickle
import queue
import signal
import tempfile
import threading
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from calliope_like.errors.notices import listening
from calliope_like.sweeps.outcome import FAILED, RunOutcome, describe_failure, outcome_from_runtime
from calliope_like.sweeps.worker import READY, kill_descendants, receive_messages, send_message

# The option that sets the number of threads, for solvers that would otherwise take several.
THREAD_OPTIONS = {"highs": "threads", "gurobi": "Threads", "cplex": "threads", "xpress": "THREADS", "copt": "Threads"}


def _limit_to_one_thread(settings: dict[str, Any]) -> dict[str, Any]:
    """Return the keywords for `Model.solve`, with one thread unless the user's options give a number.

    This is done here, since only the solving process knows which solvers are installed where it runs.
    """
    from calliope_like.backend.solver import choose_solver

    solver, options = choose_solver(settings["solver"], settings["solver_options"])
    if solver in THREAD_OPTIONS and "threads" not in map(str.lower, options):
        options = options | {THREAD_OPTIONS[solver]: 1}
    return {"solver": solver, "solver_options": options}


def _solve(payload: bytes) -> RunOutcome:
    """Build and solve a pickled `Source`, and return the outcome with its NetCDF file."""
    from calliope_like.model.model import _model

    source = pickle.loads(payload)  # noqa: S301, as it is what the sweep itself pickled
    model = _model(source, time.time())
    model.build()
    model.solve(**_limit_to_one_thread(source.config["solve"]))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "run.nc"
        model.to_netcdf(file)
        return replace(outcome_from_runtime(model.runtime), netcdf=file.read_bytes())


def _solve_and_report(payload: bytes) -> RunOutcome:
    """Return the outcome of a run with the warnings that it gave. An error becomes an outcome too."""
    started = time.perf_counter()
    try:
        with listening(hold_back=True) as notices:
            outcome = _solve(payload)
    except Exception as error:
        outcome = RunOutcome(FAILED, seconds=time.perf_counter() - started, reason=describe_failure(error))
    # The status already says how the solve ended.
    return replace(outcome, notices=tuple(notice for notice in notices if notice.name != "not_optimal"))


def _take_over_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Return the pipes from and to the worker, moved out of the reach of solvers that print."""
    requests = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, answers


def main() -> None:
    """Solve each run that the worker sends, until it closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the worker decides when this ends
    requests, answers = _take_over_standard_streams()
    payloads = queue.SimpleQueue[bytes]()

    def follow_worker() -> None:
        """Queue each request. Once the worker is gone, end this process, even in the middle of a solve."""
        try:
            receive_messages(requests, payloads.put)
            kill_descendants(os.getpid())
        finally:
            os._exit(0)

    threading.Thread(target=follow_worker, daemon=True).start()
    # Imported now, so that they do not count towards a run's time.
    for module in ("model", "language.grammar", "backend.solver", "backend.handover", "results.netcdf.write"):
        import_module(f"calliope_like.{module}")
    import_module("jsonschema")
    send_message(answers, READY)
    while True:
        send_message(answers, _solve_and_report(payloads.get()))


if __name__ == "__main__":
    main()
