"""Limits on the size of an expression, far above what a person writes. Checked by the parser and on expansion."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from calliope_like.language.tree import Node, children

MAX_CHARACTERS = 100_000
MAX_BRACKETS = 50  # nested in one another
MAX_DEPTH = 250  # of the tree, once sub-expressions and functions are written out
MAX_NODES = 100_000
MAX_VARIANTS = 4096  # choices of equation, sub-expressions and slices in one component
STACK_FRAMES = 6000


def excess(tree: Node) -> str | None:
    """Say which limit `tree` is over, if any."""
    level = [tree]
    count = 0
    for _ in range(MAX_DEPTH):
        count += len(level)
        if count > MAX_NODES:
            return f"it has more than {MAX_NODES:,} parts"
        level = [child for node in level for child in children(node)]
        if not level:
            return None
    return f"its operations are nested more than {MAX_DEPTH} deep"


class _RecursionLimit:
    """Raises Python's recursion limit for as long as any thread needs it.

    The limit belongs to the whole process, so only the last thread to leave may put it back.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._users = 0
        self._original: int | None = None  # the limit to go back to, if it was raised here

    def enter(self) -> None:
        """Count one more user, and raise the limit if it is too low."""
        with self._lock:
            if (limit := sys.getrecursionlimit()) < STACK_FRAMES:
                self._original = limit
                sys.setrecursionlimit(STACK_FRAMES)
            self._users += 1

    def leave(self) -> None:
        """Count one user less. After the last, restore the limit, unless the program has set another meanwhile."""
        with self._lock:
            self._users -= 1
            if self._users == 0 and self._original is not None:
                if sys.getrecursionlimit() == STACK_FRAMES:
                    sys.setrecursionlimit(self._original)
                self._original = None


_RECURSION_LIMIT = _RecursionLimit()


@contextmanager
def deep_stack() -> Iterator[None]:
    """Give the recursive passes room for anything within the limits; Python's own allowance is too small."""
    _RECURSION_LIMIT.enter()
    try:
        yield
    finally:
        _RECURSION_LIMIT.leave()
