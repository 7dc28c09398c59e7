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
from calliope_like.sweeps.ending import FAILED, LOST, Ending, reason_of
from calliope_like.sweeps.worker import solve_run, stop_idle

LOOPBACK = "127.0.0.1"
LOCAL_SETTINGS = {
    # Dask starts its web servers even without a dashboard. These leave them nothing to serve.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.worker-ttl": None,  # a laptop may sleep
}


def require_extra() -> None:
    if find_spec("distributed") is None:
        raise ModelError(
            "Sweeps need Dask. Install the optional extra `sweep`: "
            'in the folder of calliope-like, run pip install ".[sweep]".'
        )


def _local(stack: ExitStack, workers: int) -> Any:
    """The workers only watch over their solving processes, so they can live in this one.

    A script then needs no `if __name__ == "__main__"`, which Dask's own worker processes would.
    """
    import dask.config
    from distributed import LocalCluster

    stack.callback(stop_idle)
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
    """Connects when the first run is sent. On leaving, runs under way are stopped, and what it started is closed."""

    def __init__(self, scheduler: Any, workers: int | None, most_runs: int, timeout: float | None) -> None:
        super().__init__()
        self.scheduler, self.workers, self.most_runs, self.timeout = scheduler, workers, most_runs, timeout
        self.under_way: dict[Any, str] = {}  # from a future to the name of its run
        self._done = queue.SimpleQueue[Any]()

    @cached_property
    def client(self) -> Any:
        from dask.system import CPU_COUNT
        from distributed import Client

        client = self.scheduler
        if not isinstance(client, Client):
            target = self.scheduler or _local(self, min(self.workers or CPU_COUNT, self.most_runs))
            try:
                client = self.enter_context(Client(target, set_as_default=False))  # type: ignore[no-untyped-call]
            except (OSError, ValueError, TypeError) as error:
                raise ModelError(f"The scheduler `{target}` cannot be reached: {error}") from error
        self.callback(self._release)
        return client

    def _release(self) -> None:
        while self.under_way:
            self.under_way.popitem()[0].release()

    def _gone(self) -> ModelError:
        return ModelError(
            "The connection to the scheduler is lost. Start the sweep again to do the runs that are left."
        )

    def threads(self) -> int:
        """Return how many runs can be solved at once just now."""
        if self.client.status != "running":
            raise self._gone()
        try:
            return int(sum(self.client.nthreads().values()))
        except OSError as error:
            raise self._gone() from error

    def send(self, name: str, payload: bytes) -> None:
        """The inputs are part of the task, not scattered, so the scheduler still has them if a worker dies."""
        if self.client.status != "running":
            raise self._gone()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self.client.submit(solve_run, payload, __version__, self.timeout, key=f"run-{uuid.uuid4().hex}")
        self.under_way[future] = name
        future.add_done_callback(self._done.put)

    def receive(self, seconds: float) -> tuple[str, Ending] | None:
        """Return the next run to end, or None if none does in time."""
        from distributed import KilledWorker

        try:
            future = self._done.get(timeout=seconds)
        except queue.Empty:
            return None
        try:
            ending = future.result()
        except KilledWorker as error:
            ending = Ending(LOST, reason=f"Its worker died each time, the last being {error.last_worker.address}.")
        except Exception as error:
            if self.client.status != "running":
                raise self._gone() from error
            ending = Ending(LOST if isinstance(error, CancelledError) else FAILED, reason=reason_of(error))
        future.release()
        return self.under_way.pop(future), ending
