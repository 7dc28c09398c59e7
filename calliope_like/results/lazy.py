"""The base of every array that xarray shows in full, but whose values are worked out only where they are read.

It knows nothing of xarray. `variables` makes an `xarray.Variable` of one.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from calliope_like.results.arrays import require_room_for
from calliope_like.tables import Array

# A selection from an array. For each axis it has an integer, a slice or an array of positions.
Key = tuple[Any, ...]


class LazyArray(ABC):
    """A read-only array that works out only the cells that are selected from it. A subclass implements `read_block`."""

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

    def read_points(self, key: Key) -> Array:
        """Return single cells. `key` has an array of positions for each axis, and these broadcast to the result."""
        positions = self.find_positions(key)
        distinct = [np.unique(along_axis) for along_axis in positions]
        places = [np.searchsorted(kept, along_axis) for kept, along_axis in zip(distinct, positions, strict=True)]
        return np.asarray(self.read(tuple(distinct))[tuple(places)])

    def __deepcopy__(self, memo: Any) -> Self:
        """Return the array itself. It never changes, so copies of a Dataset can share it."""
        return self


class TransposedArray(LazyArray):
    """The part of `source` that `key` selects, with the axes that this leaves put in `order`."""

    def __init__(self, source: LazyArray, key: Key, order: Sequence[int]) -> None:
        kept_axes = [axis for axis, part in enumerate(key) if not np.isscalar(part)]
        self.source = source
        self.order = tuple(order)
        self.source_axes = [kept_axes[place] for place in order]
        self.source_positions = source.find_positions(key)
        self.key = key
        dims = [source.dims[axis] for axis in self.source_axes]
        shape = [len(self.source_positions[axis]) for axis in self.source_axes]
        super().__init__(source.name, dims, shape, source.dtype)

    def read_block(self, positions: Sequence[Array]) -> Array:
        """Read the same cells from the source, and put their axes in order."""
        key = list(self.key)
        for axis, wanted in zip(self.source_axes, positions, strict=True):
            key[axis] = self.source_positions[axis][wanted]
        return self.source.read(tuple(key)).transpose(self.order)
