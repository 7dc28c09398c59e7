"""The Dask side of a sweep: a cluster on this machine or the user's own, and the runs that are under way on it."""

import logging
import queue
import uuid
import warnings
from concurrent.futures import CancelledError
from contextlib import ExitStack
from functools import cached_property
from importlib.util import find_spec
from typing import Any

from calliope_like import __version__
from calliope_like.errors import ModelError
from calliope_like.machine import count_cores, machine_memory
from calliope_like.sweeps.outcome import FAILED, LOST, RunOutcome, describe_failure
from calliope_like.sweeps.worker import solve_run, stop_idle_processes

LOOPBACK = "127.0.0.1"
# The least memory to allow for a worker. Its solving process takes about 200 MB with even the smallest model.
BYTES_PER_WORKER = 2**29
LOCAL_SETTINGS = {
    # Dask starts its web servers even without a dashboard. These leave them nothing to serve.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.worker-ttl": None,  # a laptop may sleep
}


def require_dask() -> None:
    """Raise a `ModelError` unless the optional extra `sweep` is installed."""
    if find_spec("distributed") is None:
        raise ModelError(
            'Sweeps need Dask (the extra `sweep`). Install it with: pip install "dask[distributed]" psutil'
        )


def count_default_workers() -> int:
    """Return the size of a local cluster: a worker for each core that may be used, or fewer if memory is short."""
    return max(min(count_cores(), machine_memory() // BYTES_PER_WORKER), 1)


def _start_local_cluster(stack: ExitStack, workers: int) -> Any:
    """Start a cluster on this machine, which closes with `stack`.

    The workers only watch over their solving processes, so they can live in this process. A script then needs no
    `if __name__ == "__main__"`, which Dask's own worker processes would.
    """
    import dask.config
    from distributed import LocalCluster

    stack.callback(stop_idle_processes)
    stack.enter_context(dask.config.set(LOCAL_SETTINGS))
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host=LOOPBACK,
        dashboard_address=f"{LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
    return stack.enter_context(cluster)


class Cluster(ExitStack):
    """The connection to Dask, and the runs that are under way there.

    It connects when the first run is sent. When its `with` block is left, runs under way are stopped, and whatever it
    started is closed.
    """

    def __init__(self, scheduler: Any, workers: int | None, run_count: int, timeout: float | None) -> None:
        super().__init__()
        self.scheduler = scheduler  # an address, a client, or None for a local cluster
        self.workers = workers
        self.run_count = run_count  # a local cluster gets no more workers than this
        self.timeout = timeout
        self.under_way: dict[Any, str] = {}  # from a future to the name of its run
        self._done = queue.SimpleQueue[Any]()  # futures, as they end

    @cached_property
    def client(self) -> Any:
        """The Dask client: the user's own, or one that connects when this is first read."""
        from distributed import Client

        client = self.scheduler
        if not isinstance(client, Client):
            target = self.scheduler
            if not target:
                target = _start_local_cluster(self, min(self.workers or count_default_workers(), self.run_count))
            try:
                client = self.enter_context(Client(target, set_as_default=False))  # type: ignore[no-untyped-call]
            except (OSError, ValueError, TypeError) as error:
                raise ModelError(f"The scheduler `{target}` cannot be reached: {error}") from error
        self.callback(self._release_runs)
        return client

    def _release_runs(self) -> None:
        """Give up the runs that are under way, so that Dask cancels them."""
        while self.under_way:
            future, _ = self.under_way.popitem()
            future.release()

    def _disconnected_error(self) -> ModelError:
        return ModelError(
            "The connection to the scheduler is lost. Start the sweep again to do the runs that are left."
        )

    def count_threads(self) -> int:
        """Return how many runs can be solved at once just now."""
        if self.client.status != "running":
            raise self._disconnected_error()
        try:
            return int(sum(self.client.nthreads().values()))
        except OSError as error:
            raise self._disconnected_error() from error

    def send(self, name: str, payload: bytes) -> None:
        """Submit the run `name`, whose pickled `Source` is `payload`.

        The payload is part of the task, and is not scattered, so the scheduler still has it if a worker dies.
        """
        if self.client.status != "running":
            raise self._disconnected_error()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self.client.submit(solve_run, payload, __version__, self.timeout, key=f"run-{uuid.uuid4().hex}")
        self.under_way[future] = name
        future.add_done_callback(self._done.put)

    def receive(self, seconds: float) -> tuple[str, RunOutcome] | None:
        """Return the name and outcome of the next run to end, or None if none does within `seconds`."""
        from distributed import KilledWorker

        try:
            future = self._done.get(timeout=seconds)
        except queue.Empty:
            return None
        try:
            outcome = future.result()
        except KilledWorker as error:
            outcome = RunOutcome(LOST, reason=f"Its worker died each time, the last being {error.last_worker.address}.")
        except Exception as error:
            if self.client.status != "running":
                raise self._disconnected_error() from error
            outcome = RunOutcome(LOST if isinstance(error, CancelledError) else FAILED, reason=describe_failure(error))
        future.release()
        return self.under_way.pop(future), outcome
