"""Workers on a Dask cluster. Each block has a home, where it stays loaded; if that is lost, it is sent to another."""

import queue
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from math import ceil
from typing import Any

from calliope_like import __version__
from calliope_like.backend.decomposition.blocks import Answer, LoadedBlock, Prices
from calliope_like.backend.decomposition.running import Clock
from calliope_like.backend.decomposition.split import Block
from calliope_like.backend.decomposition.workers import SECONDS_TO_WAIT
from calliope_like.errors import BackendError, BackendWarning, warn
from calliope_like.tables import Array

# How often to ask the scheduler whether the homes are still there, while no answer comes.
SECONDS_BETWEEN_CHECKS = 1.0
SECONDS_BEFORE_NOTICE = 30.0
# A block that has outlived this many homes in one round is probably what kills them.
MOST_LOSSES = 3

# In a worker's process: its blocks, by the name of their solve and their number.
_LOADED: dict[str, dict[int, LoadedBlock]] = {}


def solve_block(
    version: str, solve_name: str, number: int, block: Block | None, design: Array, prices: Prices
) -> Answer | None:
    """Solve a block on this worker, and load it first if it is given. Return None if it is not here."""
    if version != __version__:
        raise BackendError(f"it has calliope-like {__version__}, and this machine has {version}")
    loaded = _LOADED.setdefault(solve_name, {})
    if block is not None:
        loaded[number] = LoadedBlock(block)
    if number not in loaded:
        return None
    return loaded[number].solve(design, prices)


def unload_blocks(solve_name: str) -> None:
    """Unload the blocks of a solve from this worker."""
    _LOADED.pop(solve_name, None)


def _connect(scheduler: Any) -> tuple[Any, bool]:
    """Return a Dask client, and whether it is a new one."""
    try:
        from distributed import Client
    except ImportError:
        raise BackendError(
            'A scheduler needs Dask (the extra `sweep`). Install it with: pip install "dask[distributed]" psutil'
        ) from None
    if isinstance(scheduler, Client):
        return scheduler, False
    try:
        return Client(scheduler, set_as_default=False), True  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise BackendError(f"The scheduler `{scheduler}` cannot be reached: {error}") from error


class ClusterWorkers:
    """The workers of a scheduler, which is an address or a client. With a `limit`, only so many are used."""

    def __init__(self, blocks: Sequence[Block], scheduler: Any, limit: int | None) -> None:
        self._blocks = blocks
        self._limit = limit
        self._client, self._owns_client = _connect(scheduler)
        self._name = f"blocks-{uuid.uuid4().hex}"
        self._threads: dict[str, int] = {}  # of each worker in use, by its address
        self._homes: dict[int, str] = {}  # the address of the worker that has each block
        self._under_way: dict[Any, int] = {}  # from a future to the number of its block
        self._done = queue.SimpleQueue[Any]()

    def count(self) -> int:
        """Return how many blocks could be solved at once in the last round."""
        return min(sum(self._threads.values()), len(self._blocks))

    def solve(self, numbers: Sequence[int], design: Array, prices: Prices, clock: Clock) -> dict[int, Answer]:
        """Return the answer of each block with one of the `numbers`, or raise `OutOfTime`."""
        answers: dict[int, Answer] = {}
        losses = Counter[int]()
        self._find_workers(clock)
        self._even_out()
        while len(answers) < len(numbers):
            for number in sorted(set(numbers) - answers.keys() - set(self._under_way.values())):
                if losses[number] >= MOST_LOSSES:
                    raise BackendError(f"{MOST_LOSSES} workers in a row were lost, perhaps for lack of memory.")
                self._submit(number, design, prices)
            future = self._wait_for_future(clock)
            if future is None:
                losses.update(self._find_workers(clock))
            elif future in self._under_way:
                number = self._under_way.pop(future)
                answer = self._read_answer(future)
                if answer is None:
                    losses[number] += 1
                    self._homes.pop(number, None)
                else:
                    answers[number] = answer
        return {number: answers[number] for number in numbers}

    def close(self) -> None:
        """Give up what is under way, and unload the blocks."""
        for future in self._under_way:
            future.release()
        if self._client.status == "running":
            # Unlike a task, this does not wait for a free thread. A worker that is gone has nothing to unload.
            with suppress(OSError):
                self._client.run(unload_blocks, self._name, on_error="ignore")
        if self._owns_client:
            self._client.close()

    def _find_workers(self, clock: Clock) -> list[int]:
        """Wait until the cluster has a worker. Forget lost homes, and return the blocks that were under way there."""
        started = time.perf_counter()
        while not (threads := self._ask_for_threads()):
            time.sleep(min(SECONDS_BETWEEN_CHECKS, clock.remaining()))
            if time.perf_counter() - started > SECONDS_BEFORE_NOTICE:
                warn(
                    "The scheduler has no workers. The solve goes on when one joins.", BackendWarning, name="no_workers"
                )
                started = float("inf")
        in_use_first = sorted(threads, key=lambda address: address not in self._threads)
        self._threads = {address: threads[address] for address in in_use_first[: self._limit]}
        self._homes = {number: home for number, home in self._homes.items() if home in self._threads}
        lost = {future: number for future, number in self._under_way.items() if number not in self._homes}
        for future in lost:
            del self._under_way[future]
            future.release()
        return list(lost.values())

    def _ask_for_threads(self) -> dict[str, int]:
        """Return the number of threads of each worker."""
        if self._client.status == "running":
            with suppress(OSError):
                return dict(self._client.nthreads())
        raise BackendError("The connection to the scheduler is lost.")

    def _even_out(self) -> None:
        """Take blocks from the workers that have more than their share, as after another has joined."""
        for address, threads in self._threads.items():
            share = ceil(len(self._blocks) * threads / sum(self._threads.values()))
            surplus = [number for number, home in self._homes.items() if home == address][share:]
            for number in surplus:
                del self._homes[number]

    def _submit(self, number: int, design: Array, prices: Prices) -> None:
        """Have a block solved at its home. One without a home is sent to the worker with the fewest for each thread."""
        block = self._blocks[number]
        to_load = None
        if number not in self._homes:
            loads = Counter(self._homes.values())
            self._homes[number] = min(self._threads, key=lambda address: loads[address] / self._threads[address])
            to_load = block
        # In a `partial`, the arguments are safe from Dask, which would take them apart in search of futures.
        task = partial(solve_block, __version__, self._name, number, to_load, design[block.shared], prices)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(task, key=f"block-{uuid.uuid4().hex}", workers=[self._homes[number]])
        self._under_way[future] = number
        future.add_done_callback(self._done.put)

    def _wait_for_future(self, clock: Clock) -> Any:
        """Return the next future to end, or None if it is time to check the workers."""
        for _ in range(round(SECONDS_BETWEEN_CHECKS / SECONDS_TO_WAIT)):
            with suppress(queue.Empty):
                return self._done.get(timeout=min(SECONDS_TO_WAIT, clock.remaining()))
        return None

    def _read_answer(self, future: Any) -> Answer | None:
        """Return the answer of a future that has ended, or None if it was lost with its worker."""
        from distributed import KilledWorker

        try:
            answer: Answer | None = future.result(timeout=SECONDS_BEFORE_NOTICE)
        except (KilledWorker, CancelledError, TimeoutError):
            return None
        except Exception as error:
            self._ask_for_threads()
            raise BackendError(f"A worker could not solve its block: {error or type(error).__name__}.") from error
        finally:
            future.release()
        return answer
