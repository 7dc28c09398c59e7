"""Limits on the size of an expression, far above what a person writes. Checked by the parser and on expansion."""

import sys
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


@contextmanager
def deep_stack() -> Iterator[None]:
    """Give the recursive passes room for anything within the limits; Python's own allowance is too small."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, STACK_FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
