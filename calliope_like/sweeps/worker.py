"""The Dask task of one run. It hands the run to a process of its own (`solving`), and watches over that.

A thread cannot be stopped and a crash would take the worker along, whereas a process can be killed at any moment.
It also makes workers with several threads safe, which netCDF is not. A process serves run after run, to save imports.
"""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from calliope_like import __version__
from calliope_like.sweeps.ending import FAILED, LOST, TIMEOUT, Ending

READY = "ready"
IDLE_SECONDS = 30
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def listen(pipe: IO[bytes], deliver: Callable[[Any], None]) -> None:
    """Deliver each message until the other end is gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            deliver(pickle.load(pipe))  # noqa: S301, as both ends of the pipe are ours


def kill_descendants(pid: int) -> None:
    """Some solvers are programs of their own."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


class _Process:
    def __init__(self) -> None:
        environment = ONE_THREAD | os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        environment.pop("MALLOC_TRIM_THRESHOLD_", None)  # Dask sets it for its workers, and it slows allocation
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-m", "calliope_like.sweeps.solving"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            env=environment,
        )
        self.is_ready = False
        self.messages = queue.SimpleQueue[Any]()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.child.stdout
        try:
            listen(self.child.stdout, self.messages.put)
        finally:
            self.messages.put(None)

    def _last_words(self) -> str:
        try:
            code = self.child.wait(10)
        except subprocess.TimeoutExpired:
            return "The process that solved it stopped answering."
        self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - 500))
        said = self.log.read().decode(errors="replace").strip().rpartition("\n")[2]
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return f"The process that solved it {how}{', as happens when memory runs out' * (code == -9)}. {said}".strip()

    def _next(self, seconds: float | None, is_wanted: Callable[[], bool]) -> Any:
        started = time.monotonic()
        while is_wanted():
            try:
                return self.messages.get(timeout=0.1) or Ending(LOST, reason=self._last_words())
            except queue.Empty:
                if seconds is not None and (taken := time.monotonic() - started) > seconds:
                    return Ending(TIMEOUT, None, taken, f"It was stopped at the limit of {seconds:g} s.")
        return Ending(LOST, reason="Its worker was closed.")

    def solve(self, payload: bytes, seconds: float | None, is_wanted: Callable[[], bool]) -> Ending:
        assert self.child.stdin
        if not self.is_ready and isinstance(early := self._next(None, is_wanted), Ending):
            return early
        self.is_ready = True
        with suppress(OSError):  # it has died, which the next message says
            send(self.child.stdin, payload)
        ending: Ending = self._next(seconds, is_wanted)
        return ending

    def stop(self) -> None:
        assert self.child.stdin
        if self.child.poll() is None:
            kill_descendants(self.child.pid)
            self.child.kill()
            self.child.wait()
        with suppress(OSError):
            self.child.stdin.close()
        self.log.close()


# Each process that waits for a run, with the timer that will stop it.
_idle: dict[_Process, threading.Timer] = {}
_lock = threading.Lock()


def _taken() -> _Process:
    with _lock:
        while _idle:
            process, timer = _idle.popitem()
            timer.cancel()
            if process.child.poll() is None:
                return process
            process.stop()
    return _Process()


def stop_idle(only: _Process | None = None) -> None:
    with _lock:
        for process in [process for process in _idle if only in (None, process)]:
            _idle.pop(process).cancel()
            process.stop()


def _put_back(process: _Process) -> None:
    with _lock:
        _idle[process] = timer = threading.Timer(IDLE_SECONDS, stop_idle, [process])
        timer.daemon = True
        timer.start()


def solve_run(payload: bytes, version: str, seconds: float | None) -> Ending:
    """Solve a pickled `Source` within `seconds`. It stays as bytes here, so a worker imports no more than this."""
    from distributed import get_worker

    if version != __version__:
        return Ending(FAILED, reason=f"Its worker has calliope-like {__version__}, and the sweep has {version}.")
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_wanted() -> bool:
        """Dask only marks a running task as cancelled, as when its sweep is stopped."""
        return task.state != "cancelled" and worker.status.name not in ("closing", "closed", "failed")

    process, ending = _taken(), None
    try:
        ending = process.solve(payload, seconds, is_wanted)
        return ending
    finally:
        if ending is None or ending.status in (TIMEOUT, LOST):
            process.stop()
        else:
            _put_back(process)
