"""Arithmetic on the cells of a block of `rows x steps`. Used by domains, tables and the compiler.

Every array here has two axes and broadcasts to its block. What does not vary along the steps has shape
(rows, 1), so a value that is the same in every hour is never repeated for each hour.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[Any]
Shape: TypeAlias = tuple[int, int]


def is_count(steps: Array, width: int) -> bool:
    """Tell whether `steps` is the single row 0, 1, ..., width - 1."""
    return steps.shape == (1, width) and bool((steps[0] == np.arange(width)).all())


def take(array: Array, rows: Array, steps: Array) -> Array:
    """Return `array[rows, steps]`, staying narrow along each axis on which `array` is."""
    tall, wide = array.shape[0] != 1, array.shape[1] != 1
    picked: Array
    if not wide:
        picked = array[:, 0][rows] if tall else array
    elif not tall:
        picked = array[0][steps]
    elif rows.shape[1] == 1 and is_count(steps, array.shape[1]):
        picked = array[rows[:, 0]]
    else:
        picked = array[rows, steps]
    return picked


def spread(array: Array, shape: tuple[int, ...]) -> Array:
    """Return one entry for each cell, row by row."""
    return (array if array.shape == shape else np.broadcast_to(array, shape)).reshape(-1)


def collapse_constant_axes(array: Array) -> Array:
    """Drop the axes along which an array does not vary."""
    if array.shape[1] > 1 and (array == array[:, :1]).all():
        array = array[:, :1].copy()
    if array.shape[0] > 1 and (array == array[:1]).all():
        array = array[:1].copy()
    return array


def runs(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Lay the ranges `starts[i] : starts[i] + counts[i]` end to end; return each entry's i and its value."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(counts) - counts))[owners]


class Cells(NamedTuple):
    """Positions in a block: a row and a step for each entry. The entries themselves form a block."""

    rows: Array
    steps: Array

    @classmethod
    def of(cls, shape: Shape) -> "Cells":
        """Return every cell of a block, in place."""
        return cls(np.arange(shape[0], dtype=np.int32)[:, None], np.arange(shape[1], dtype=np.int32)[None, :])

    @property
    def shape(self) -> Shape:
        """The shape of the block of entries."""
        (height, width), (other_height, other_width) = self.rows.shape, self.steps.shape
        return (other_height if height == 1 else height, other_width if width == 1 else width)

    def found(self) -> Array:
        """Return where an entry points at a cell; -1 in either array stands for none."""
        in_rows: Array = self.rows >= 0
        return in_rows if (self.steps >= 0).all() else in_rows & (self.steps >= 0)

    def whole_rows(self, width: int) -> bool:
        """Tell whether each row of entries is one whole row of a block that is `width` steps wide."""
        return self.rows.shape[1] == 1 and (width == 1 == self.steps.shape[1] or is_count(self.steps, width))

    def through(self, link: "Cells") -> "Cells":
        """Follow `link`, which gives for each cell of our block a cell of another."""
        return Cells(take(link.rows, *self), take(link.steps, *self)).covering(self.shape)

    def covering(self, shape: Shape) -> "Cells":
        """Return the same entries, broadcast so that the two arrays together have `shape`."""
        if self.shape == shape:
            return self
        rows = np.broadcast_to(self.rows, (shape[0], self.rows.shape[1]))
        return Cells(rows, np.broadcast_to(self.steps, (self.steps.shape[0], shape[1])))

    def numbers(self, shape: Shape) -> Array:
        """Return each entry's position in a block of `shape` read row by row, as a flat array."""
        kind: Any = np.int32 if shape[0] * shape[1] < 2**31 else np.int64
        rows = self.rows.astype(kind, copy=False)
        return spread(rows if shape[1] == 1 else rows * kind(shape[1]) + self.steps.astype(kind), self.shape)

    def combine(self, operation: np.ufunc, start: Any, values: Array, shape: Shape) -> Array:
        """Fold the value of each entry into the cells of a block of `shape`, each cell beginning at `start`."""
        cells = self
        kind = np.result_type(values, start)
        if values.shape[1] == 1 and self.whole_rows(shape[1]):  # every step would get the same, so one will do
            cells = self._first_steps()
            shape = (shape[0], 1)
        elif shape[1] == 1 and self.rows.shape[1] == 1 and self.shape[1] > 1:  # a row of entries goes to one cell
            values = operation.reduce(np.broadcast_to(values, self.shape), axis=1, keepdims=True)
            cells = self._first_steps()
        result = np.full(shape[0] * shape[1], start, dtype=kind)
        operation.at(result, cells.numbers(shape), spread(values, cells.shape))
        return result.reshape(shape)

    def _first_steps(self) -> "Cells":
        return Cells(self.rows, np.zeros((1, 1), np.int32)).covering((self.shape[0], 1))

    def marks(self, shape: Shape, chosen: Array | None = None) -> Array:
        """Return which cells of a block of `shape` some entry, or some `chosen` entry, points at."""
        if chosen is not None and not chosen.all():
            return self.combine(np.maximum, np.int8(0), chosen.view(np.int8), shape).view(bool)
        whole = self.whole_rows(shape[1]) or shape[1] == 1
        marked = np.zeros((shape[0], 1) if whole else shape, bool)
        if 0 not in self.shape:
            marked[self.rows, 0 if whole else self.steps] = True
        return marked
