"""The base of every array that xarray shows in full, but whose values are worked out only where they are read.

This is the only module that reaches into xarray's private lazy indexing, as xarray's own file readers do.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from calliope_like.results.arrays import require_room_for
from calliope_like.tables import Array

# A selection from an array. For each axis it has an integer, a slice or an array of positions.
Key = tuple[Any, ...]


class LazyArray(BackendArray, ABC):
    """A read-only array that works out only the cells that are selected from it.

    A subclass implements `read_block`. To show the array, pass `as_variable_data()` to `xarray.Variable`.
    """

    def __init__(self, name: str, dims: Sequence[str], shape: Sequence[int], dtype: np.dtype[Any]) -> None:
        self.name = name
        self.dims = tuple(dims)
        self.shape = tuple(shape)
        self.dtype = dtype

    @abstractmethod
    def read_block(self, positions: Sequence[Array]) -> Array:
        """Return the cells at every combination of `positions`, which has one array of integers for each axis.

        Positions may repeat and come in any order. The result keeps every axis, even one of length 1.
        """

    def find_positions(self, key: Key) -> list[Array]:
        """Return the positions that `key` selects along each axis."""
        return [np.atleast_1d(np.arange(size)[part]) for size, part in zip(self.shape, key, strict=True)]

    def read(self, key: Key) -> Array:
        """Return the cells that `key` selects. An axis that it indexes with one integer is dropped."""
        positions = self.find_positions(key)
        shape = [len(along_axis) for along_axis in positions]
        require_room_for(self.name, self.dims, shape)
        kept_shape = [size for size, part in zip(shape, key, strict=True) if not np.isscalar(part)]
        return self.read_block(positions).reshape(kept_shape)

    def read_all(self) -> Array:
        """Return the whole array."""
        return self.read((slice(None),) * len(self.shape))

    def as_variable_data(self, *, cache: bool = True) -> Any:
        """Wrap the array as the data of an `xarray.Variable`, so that selecting from it reads nothing yet.

        With `cache`, values are kept once they have been read, and assigning to them changes a copy in memory.
        """
        data: Any = indexing.LazilyIndexedArray(self)
        if not cache:
            return data
        return indexing.MemoryCachedArray(indexing.CopyOnWriteArray(data))  # type: ignore[no-untyped-call]

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self.read)

    def __deepcopy__(self, memo: Any) -> Self:
        """Return the array itself. It never changes, so copies of a Dataset can share it."""
        return self


class ExpandedOnTouch(indexing.MemoryCachedArray):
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

    @property
    def array(self) -> Any:
        """The values, which are read now if they have not been yet."""
        if self.unread is not None:
            self.array = indexing.NumpyIndexingAdapter(self.unread.read_all())  # type: ignore[no-untyped-call]
        return self._held

    @array.setter
    def array(self, value: Any) -> None:
        self.unread = None
        self._held = value

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape, found without reading any value."""
        return tuple(self._held.shape) if self.unread is None else self.unread.shape

    @property
    def dtype(self) -> Any:
        """The dtype, found without reading any value."""
        return self._held.dtype if self.unread is None else self.unread.dtype


def find_unread_source(variable: xr.Variable) -> tuple[LazyArray, Key] | None:
    """Return the lazy array behind `variable` and the selection made from it, or None once values have been read."""
    data: Any = variable._data
    if isinstance(data, ExpandedOnTouch) and data.unread is not None:
        data = indexing.LazilyIndexedArray(data.unread)
    while isinstance(data, indexing.MemoryCachedArray | indexing.CopyOnWriteArray):
        data = data.array
    if isinstance(data, indexing.LazilyIndexedArray) and isinstance(data.array, LazyArray):
        return data.array, data.key.tuple
    return None
