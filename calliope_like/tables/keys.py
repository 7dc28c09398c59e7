"""Finds rows by several integer columns at once. Used by `Domain` for every lookup, join and projection."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from calliope_like.tables.cells import Array, spread

LARGEST_KEY = 2**62
# A position array is the fastest lookup; it is used while it stays within this many slots, or 8 a row.
SMALL_SPAN = 2**16
# Below this many queries a binary search beats the cost of setting up a hash lookup.
MANY_QUERIES = 2**12


def _search(known: Array, wanted: Array) -> Array:
    """Return the position of each `wanted` key among the sorted `known` ones, or -1."""
    if not len(known):
        return np.full(wanted.shape, -1)
    found = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where(known[found] == wanted, found, -1)


class KeyIndex:
    """The rows of some columns, grouped by their values, with the groups in ascending order.

    Group g holds the rows `order[starts[g] : starts[g + 1]]`, in their original order.
    """

    def __init__(self, columns: Sequence[Array], sizes: Sequence[int], count: int) -> None:
        self._sizes = sizes
        # Ten columns can overflow 64 bits. The key so far is then replaced by its rank among the known ones.
        self._ranks: dict[int, Array] = {}
        key, span = np.zeros(count, np.int64), 1
        for position, (column, size) in enumerate(zip(columns, sizes, strict=True)):
            if span * size > LARGEST_KEY:
                self._ranks[position], key = np.unique(key, return_inverse=True)
                span = len(self._ranks[position])
            key *= size
            key += spread(column, (count, 1))
            span *= size
        self._span = span
        self.order: Array = np.argsort(key, kind="stable")
        key = key[self.order]
        is_first = np.ones(count, bool)
        is_first[1:] = key[1:] != key[:-1]
        self._keys = key[is_first]
        self.starts: Array = np.append(np.flatnonzero(is_first), count)

    def __len__(self) -> int:
        return len(self._keys)

    @cached_property
    def firsts(self) -> Array:
        """The first row of each group, then -1, which is what group -1 picks."""
        return np.append(self.order[self.starts[:-1]], -1).astype(np.int32)

    @cached_property
    def counts(self) -> Array:
        """The number of rows in each group, then 0, which is what group -1 picks."""
        return np.append(np.diff(self.starts), 0)

    def group_of_rows(self) -> Array:
        """Return the group of each row."""
        groups = np.empty(len(self.order), np.int32)
        groups[self.order] = np.repeat(np.arange(len(self)), self.counts[:-1])
        return groups

    @cached_property
    def _slots(self) -> Array:
        slots = np.full(self._span, -1, np.int32)
        slots[self._keys] = np.arange(len(self._keys))
        return slots

    @cached_property
    def _hashed(self) -> pd.Index:
        return pd.Index(self._keys)

    def groups(self, columns: Sequence[Array]) -> Array:
        """Return the group with the values of `columns`, which broadcast together, or -1."""
        key = np.zeros((1, 1), np.int64)
        for position, (column, size) in enumerate(zip(columns, self._sizes, strict=True)):
            if position in self._ranks:
                key = _search(self._ranks[position], key)  # -1 stays negative below, and matches nothing
            key = key * size + column
        if len(self) and not self._ranks and self._span <= max(SMALL_SPAN, 8 * len(self)):
            return self._slots[key]
        if key.size < MANY_QUERIES:
            return _search(self._keys, key)
        found: Array = self._hashed.get_indexer(key.reshape(-1)).reshape(key.shape)
        return found
