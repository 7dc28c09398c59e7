"""Wraps a `LazyArray` in xarray's lazy indexing, as xarray's own file readers do.

Those classes are private to xarray, and only this module uses them. `variables` does without it if they have changed.
"""

import copy
import threading
from typing import Any, Self

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from calliope_like.results.lazy import Key, LazyArray, TransposedArray

_FIRST_TOUCH = threading.Lock()


class _Source(BackendArray):
    """A `LazyArray` as xarray's backends present an array."""

    def __init__(self, lazy: LazyArray) -> None:
        self.lazy = lazy
        self.shape = lazy.shape
        self.dtype = lazy.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        if isinstance(key, indexing.VectorizedIndexer):
            return self.lazy.read_points(key.tuple)
        return self.lazy.read(key.tuple)


def _select_within(outer: Any, inner: Any, size: int) -> Any:
    """Return the one selection from an axis of `size` that equals `outer`, a slice or an array, and then `inner`."""
    if not isinstance(outer, slice):
        return outer[inner]
    positions = range(size)[outer]
    if isinstance(inner, np.ndarray):
        return np.arange(positions.start, positions.stop, positions.step)[inner]
    if not isinstance(inner, slice):
        return positions[inner]
    kept = positions[inner]
    if not kept:
        return slice(0, 0)
    return slice(kept.start, kept.stop if kept.stop >= 0 else None, kept.step)


class _Selection(indexing.LazilyIndexedArray):
    """A part of an array that is not read yet. xarray's own class gets some empty reversed slices wrong."""

    __slots__ = ()

    def _updated_key(self, new_key: indexing.ExplicitIndexer) -> Any:
        inner_parts = iter(new_key.tuple)
        parts: list[Any] = []
        for outer, size in zip(self.key.tuple, self.array.shape, strict=True):
            if np.isscalar(outer):  # that axis is gone already
                parts.append(outer)
            else:
                parts.append(_select_within(outer, next(inner_parts, slice(None)), size))
        if any(isinstance(part, np.ndarray) for part in parts):
            return indexing.OuterIndexer(tuple(parts))
        return indexing.BasicIndexer(tuple(parts))

    def transpose(self, order: Any) -> Any:
        """Return the part with its axes in another order. From xarray's own result, one cell cannot be selected."""
        source: Any = self.array
        return _Selection(_Source(TransposedArray(source.lazy, self.key.tuple, order)))


class _CopiedOnWrite(indexing.CopyOnWriteArray):
    """An array that is read into memory when it is assigned to. In xarray's own class, deep copies then share it."""

    __slots__ = ()

    def __deepcopy__(self, memo: Any) -> Self:
        return type(self)(copy.deepcopy(self.array, memo))

    def transpose(self, order: Any) -> Any:
        """Return the array with its axes in another order, still open to assignment."""
        return type(self)(self.array.transpose(order))


class _ExpandedOnTouch(indexing.MemoryCachedArray):
    """The data of a small variable, which is read whole when anything but its shape or dtype is first asked for.

    xarray takes it for data in memory, so the variable's repr shows values.
    """

    __slots__ = ("_held", "unread")

    def __init__(self, source: Any) -> None:
        self.unread: LazyArray | None = None
        if isinstance(source, LazyArray):
            self.unread = source
        else:  # xarray wraps each selection in the class that it was made from
            super().__init__(source)  # type: ignore[no-untyped-call]

    def __reduce__(self) -> tuple[Any, ...]:
        return _ExpandedOnTouch, (self.unread or self._held,)

    @property
    def array(self) -> Any:
        """The values, which are read now if they have not been yet."""
        if (unread := self.unread) is not None:
            values = unread.read_all()
            with _FIRST_TOUCH:
                if self.unread is not None:  # another thread may have been faster
                    self.array = indexing.NumpyIndexingAdapter(values)  # type: ignore[no-untyped-call]
        return self._held

    @array.setter
    def array(self, value: Any) -> None:
        self._held = value
        self.unread = None

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape, found without reading any value."""
        return tuple((self.unread or self._held).shape)

    @property
    def dtype(self) -> Any:
        """The dtype, found without reading any value."""
        return (self.unread or self._held).dtype


def wrap(lazy: LazyArray) -> Any:
    """Return data for an `xarray.Variable` from which selecting reads nothing yet.

    Values are kept once they have been read, and assigning to them changes a copy in memory.
    """
    return indexing.MemoryCachedArray(_CopiedOnWrite(wrap_uncached(lazy)))  # type: ignore[no-untyped-call]


def wrap_uncached(lazy: LazyArray) -> Any:
    """Return read-only data for an `xarray.Variable`, whose values are worked out anew each time they are read."""
    return _Selection(_Source(lazy))


def expand_on_touch(variable: xr.Variable) -> None:
    """Make a variable that is still as `wrap` made it read all its values as soon as any are asked for."""
    if (unread := find_unread_source(variable)) is not None:
        variable.data = _ExpandedOnTouch(unread[0])


def find_unread_source(variable: xr.Variable) -> tuple[LazyArray, Key] | None:
    """Return the lazy array behind `variable` and the selection made from it, or None once values have been read."""
    data: Any = variable._data
    if isinstance(data, _ExpandedOnTouch) and (unread := data.unread) is not None:
        return unread, (slice(None),) * len(unread.shape)
    while isinstance(data, indexing.MemoryCachedArray | indexing.CopyOnWriteArray):
        data = data.array
    if isinstance(data, _Selection) and isinstance(data.array, _Source):
        return data.array.lazy, data.key.tuple
    return None
