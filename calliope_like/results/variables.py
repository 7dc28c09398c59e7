"""Shows a `LazyArray` as an `xarray.Variable`: lazily if the installed xarray allows it, and else in full.

Lazy variables need `wrappers`, which builds on private classes of xarray. It is tried out once before it is relied on.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import xarray as xr

from calliope_like.errors import warn
from calliope_like.results.lazy import Key, LazyArray
from calliope_like.tables import Array

_SAMPLE = np.arange(6.0).reshape(2, 3)


class _SampleArray(LazyArray):
    """A few known numbers, on which to try the wrappers."""

    def __init__(self) -> None:
        super().__init__("sample", ("row", "column"), _SAMPLE.shape, _SAMPLE.dtype)

    def read_block(self, positions: Sequence[Array]) -> Array:
        """Return the numbers at `positions`."""
        return _SAMPLE[np.ix_(*positions)]


def _try_wrappers() -> bool:
    """Select from a lazy variable, copy it and assign to it. Return whether all of that gave the right values."""
    from calliope_like.results import wrappers

    sample = _SampleArray()
    large = xr.Variable(sample.dims, wrappers.wrap(sample))
    small = xr.Variable(sample.dims, wrappers.wrap(sample))
    wrappers.expand_on_touch(small)
    for variable in (large, small):
        if wrappers.find_unread_source(variable) is None:
            return False
        found: list[Any] = [
            variable[1, ::-1].values,
            variable[:, [2, 0]].values,
            variable.T.values,
            variable.copy(deep=True),
        ]
        expected = [_SAMPLE[1, ::-1], _SAMPLE[:, [2, 0]], _SAMPLE.T, _SAMPLE]
        if not all(map(np.array_equal, found, expected)):
            return False
        variable[0, 0] = -1
        if wrappers.find_unread_source(variable) is not None or variable.values[0, 0] != -1:
            return False
    return True


@cache
def can_be_lazy() -> bool:
    """Return whether lazy variables work with the installed xarray. If they do not, warn once."""
    try:
        if _try_wrappers():
            return True
        cause = "they give other values than expected"
    except Exception as error:  # a change to private classes can show as any error
        cause = f"{type(error).__name__}: {error}"
    warn(
        f"Lazy arrays do not work with xarray {xr.__version__} ({cause}), so arrays are expanded in full, which takes "
        "more memory. `Model.table` needs no expansion. Upgrade calliope-like, or use an older xarray.",
        name="arrays_not_lazy",
    )
    return False


def make_variable(
    array: LazyArray, dims: Sequence[str], attrs: Mapping[str, Any], *, keep_values: bool = True
) -> xr.Variable:
    """Return `array` as a variable. With `keep_values`, it can be assigned to, and keeps values once they are read."""
    if not can_be_lazy():
        return xr.Variable(dims, array.read_all(), attrs)
    from calliope_like.results import wrappers

    return xr.Variable(dims, wrappers.wrap(array) if keep_values else wrappers.wrap_uncached(array), attrs)


def expand_on_touch(variable: xr.Variable) -> None:
    """Make a small variable, fresh from `make_variable`, read all its values as soon as any are asked for."""
    if can_be_lazy():
        from calliope_like.results import wrappers

        wrappers.expand_on_touch(variable)


def find_unread_source(variable: xr.Variable) -> tuple[LazyArray, Key] | None:
    """Return the lazy array behind `variable` and the selection made from it, or None once values have been read."""
    if not can_be_lazy():
        return None
    from calliope_like.results import wrappers

    return wrappers.find_unread_source(variable)
