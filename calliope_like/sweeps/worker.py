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
from calliope_like.sweeps.outcome import FAILED, LOST, TIMEOUT, RunOutcome

READY = "ready"  # what a process says once it has finished its imports
IDLE_SECONDS = 30  # how long a process waits for another run
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


def send_message(pipe: IO[bytes], message: object) -> None:
    """Write one object to a pipe between a worker and its solving process."""
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def receive_messages(pipe: IO[bytes], deliver: Callable[[Any], None]) -> None:
    """Pass each object that comes through the pipe to `deliver`, until the other end is gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            deliver(pickle.load(pipe))  # noqa: S301, as both ends of the pipe are ours


def kill_descendants(pid: int) -> None:
    """Kill all processes that the process `pid` has started. Some solvers are programs of their own."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


class _SolvingProcess:
    """A running `sweeps.solving` process, as its worker sees it."""

    def __init__(self) -> None:
        python_path = os.pathsep.join(folder for folder in sys.path if folder)
        environment = ONE_THREAD | os.environ | {"PYTHONPATH": python_path}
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
        self.messages = queue.SimpleQueue[Any]()  # what it sends, and then None once it has ended
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.child.stdout
        try:
            receive_messages(self.child.stdout, self.messages.put)
        finally:
            self.messages.put(None)

    def _explain_exit(self) -> str:
        """Return why the process is gone: its exit status, and the last line that it wrote to standard error."""
        try:
            code = self.child.wait(10)
        except subprocess.TimeoutExpired:
            return "The process that solved it stopped answering."
        log_size = self.log.seek(0, os.SEEK_END)
        self.log.seek(max(0, log_size - 500))
        last_line = self.log.read().decode(errors="replace").strip().split("\n")[-1]
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        if code == -9:
            how += ", as happens when memory runs out"
        return f"The process that solved it {how}. {last_line}".strip()

    def _wait_for_message(self, seconds: float | None, is_wanted: Callable[[], bool]) -> Any:
        """Return the next message, or an outcome if the process dies, time is up or the run is no longer wanted."""
        started = time.monotonic()
        while is_wanted():
            try:
                message = self.messages.get(timeout=0.1)
            except queue.Empty:
                waited = time.monotonic() - started
                if seconds is not None and waited > seconds:
                    return RunOutcome(TIMEOUT, seconds=waited, reason=f"It was stopped at the limit of {seconds:g} s.")
                continue
            if message is None:
                return RunOutcome(LOST, reason=self._explain_exit())
            return message
        return RunOutcome(LOST, reason="Its worker was closed.")

    def solve(self, payload: bytes, seconds: float | None, is_wanted: Callable[[], bool]) -> RunOutcome:
        """Have the process solve one run within `seconds`. The time that it needs to start up does not count."""
        assert self.child.stdin
        if not self.is_ready:
            greeting = self._wait_for_message(None, is_wanted)
            if isinstance(greeting, RunOutcome):
                return greeting
            self.is_ready = True
        with suppress(OSError):  # it has died, which the next message says
            send_message(self.child.stdin, payload)
        outcome: RunOutcome = self._wait_for_message(seconds, is_wanted)
        return outcome

    def stop(self) -> None:
        """Kill the process and any solver that it started, and close its files."""
        assert self.child.stdin
        if self.child.poll() is None:
            kill_descendants(self.child.pid)
            self.child.kill()
            self.child.wait()
        with suppress(OSError):
            self.child.stdin.close()
        self.log.close()


# Each process that waits for a run, with the timer that will stop it.
_idle: dict[_SolvingProcess, threading.Timer] = {}
_lock = threading.Lock()


def _take_process() -> _SolvingProcess:
    """Return an idle process that is still alive, or else a new one."""
    with _lock:
        while _idle:
            process, timer = _idle.popitem()
            timer.cancel()
            if process.child.poll() is None:
                return process
            process.stop()
    return _SolvingProcess()


def stop_idle_processes(only: _SolvingProcess | None = None) -> None:
    """Stop all processes that wait for a run, or just `only` if it still does."""
    with _lock:
        for process in list(_idle):
            if only is None or process is only:
                _idle.pop(process).cancel()
                process.stop()


def _keep_for_next_run(process: _SolvingProcess) -> None:
    """Add `process` to the idle ones. It is stopped unless a run takes it soon."""
    with _lock:
        timer = threading.Timer(IDLE_SECONDS, stop_idle_processes, [process])
        timer.daemon = True
        _idle[process] = timer
        timer.start()


def solve_run(payload: bytes, version: str, seconds: float | None) -> RunOutcome:
    """Solve a pickled `Source` within `seconds`. It stays as bytes here, so a worker imports no more than this."""
    from distributed import get_worker

    if version != __version__:
        return RunOutcome(FAILED, reason=f"Its worker has calliope-like {__version__}, and the sweep has {version}.")
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_wanted() -> bool:
        """Return whether to go on. Dask cannot stop a running task, and only marks it as cancelled."""
        return task.state != "cancelled" and worker.status.name not in ("closing", "closed", "failed")

    process = _take_process()
    outcome = None
    try:
        outcome = process.solve(payload, seconds, is_wanted)
        return outcome
    finally:
        if outcome is None or outcome.status in (TIMEOUT, LOST):
            process.stop()
        else:
            _keep_for_next_run(process)
