"""Workers keep the blocks loaded and solve them in each round. These are threads of this process."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Protocol

from calliope_like.backend.decomposition.blocks import Answer, LoadedBlock, Prices
from calliope_like.backend.decomposition.running import Clock
from calliope_like.backend.decomposition.split import Block
from calliope_like.tables import Array

# How long to wait at a time. Without a timeout, Windows would not deliver Ctrl-C.
SECONDS_TO_WAIT = 0.1


class Workers(Protocol):
    """Whatever holds the blocks."""

    def count(self) -> int:
        """Return how many blocks can be solved at once."""

    def solve(self, numbers: Sequence[int], design: Array, prices: Prices, clock: Clock) -> dict[int, Answer]:
        """Return the answer of each block with one of the `numbers`, or raise `OutOfTime`."""

    def close(self) -> None:
        """Give up what is under way, and unload the blocks."""


class ThreadWorkers:
    """Threads that take one block after another. HiGHS runs without Python's lock, so they do run side by side."""

    def __init__(self, blocks: Sequence[Block], count: int) -> None:
        self._blocks = blocks
        self._loaded: dict[int, LoadedBlock] = {}
        self._count = min(count, len(blocks))
        self._pool = ThreadPoolExecutor(self._count, thread_name_prefix="block")

    def count(self) -> int:
        """Return the number of threads."""
        return self._count

    def solve(self, numbers: Sequence[int], design: Array, prices: Prices, clock: Clock) -> dict[int, Answer]:
        """Return the answer of each block with one of the `numbers`, or raise `OutOfTime`."""
        futures = [self._pool.submit(self._solve_block, number, design, prices) for number in numbers]
        while wait(futures, timeout=min(SECONDS_TO_WAIT, clock.remaining())).not_done:
            pass
        return {number: future.result() for number, future in zip(numbers, futures, strict=True)}

    def _solve_block(self, number: int, design: Array, prices: Prices) -> Answer:
        block = self._blocks[number]
        loaded = self._loaded[number] = self._loaded.get(number) or LoadedBlock(block)
        return loaded.solve(design[block.shared], prices)

    def close(self) -> None:
        """Give up the blocks that have not been started. One that is being solved is unloaded when it is done."""
        self._pool.shutdown(wait=False, cancel_futures=True)
        self._loaded.clear()
