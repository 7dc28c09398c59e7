"""The process in which a worker has its runs solved: `python -m calliope_like.sweeps.solving`. See `worker`.

It answers each pickled `Source` on standard input with an `Ending` on standard output, and ends with that input.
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
from typing import Any

from calliope_like.sweeps.ending import FAILED, Ending, collected, ending_of, reason_of
from calliope_like.sweeps.worker import READY, kill_descendants, listen, send

# The option that sets the number of threads, for solvers that would otherwise take several.
THREADS = {"highs": "threads", "gurobi": "Threads", "cplex": "threads", "xpress": "THREADS", "copt": "Threads"}


def _on_one_thread(settings: dict[str, Any]) -> dict[str, Any]:
    """Only here is it known which solvers are installed."""
    from calliope_like.backend.solver import available

    solver, options = available(settings["solver"], settings["solver_options"])
    if solver in THREADS and "threads" not in map(str.lower, options):
        options = options | {THREADS[solver]: 1}
    return {"solver": solver, "solver_options": options}


def _solved(payload: bytes) -> Ending:
    from calliope_like.model.model import _model

    source = pickle.loads(payload)  # noqa: S301, as it is what the sweep itself pickled
    model = _model(source, time.time())
    model.build()
    model.solve(**_on_one_thread(source.config["solve"]))
    with tempfile.TemporaryDirectory() as folder:
        model.to_netcdf(file := Path(folder) / "run.nc")
        return replace(ending_of(model.runtime), netcdf=file.read_bytes())


def _answer(payload: bytes) -> Ending:
    started, notices = time.perf_counter(), list[str]()
    try:
        with collected(notices):
            ending = _solved(payload)
    except Exception as error:
        ending = Ending(FAILED, None, time.perf_counter() - started, reason_of(error))
    return replace(ending, notices=tuple(text for text in notices if not text.startswith("The solve ended as")))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the worker decides when this ends
    # Solvers print, so the two pipes move out of their reach.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    payloads = queue.SimpleQueue[bytes]()

    def follow_worker() -> None:
        try:
            listen(requests, payloads.put)
            kill_descendants(os.getpid())
        finally:
            os._exit(0)

    threading.Thread(target=follow_worker, daemon=True).start()
    # Imported now, so that they do not count towards a run's time.
    for module in ("model", "language.grammar", "backend.solver", "backend.handover", "results.netcdf.write"):
        import_module(f"calliope_like.{module}")
    import_module("jsonschema")
    send(answers, READY)
    while True:
        send(answers, _answer(payloads.get()))


if __name__ == "__main__":
    main()
