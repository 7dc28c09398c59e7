"""Opens NetCDF files, for one thread at a time and under any name. All reading and writing goes through here."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, Literal

import netCDF4


def _find_library_lock() -> AbstractContextManager[Any]:
    """Return the lock under which xarray calls the NetCDF library or, if xarray has moved that, a lock of our own.

    The library crashes when two threads call it at once, even for different files.
    """
    try:
        from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK
    except ImportError:
        return threading.Lock()
    return NETCDF4_PYTHON_LOCK


_LIBRARY_LOCK = _find_library_lock()


def _is_misread(path: Path) -> bool:
    """Return whether the library would take `path` for another. It reads a backslash as a slash, and needs UTF-8."""
    if os.name == "nt":
        return False
    return any(character == "\\" or "\ud800" <= character <= "\udfff" for character in str(path))


@contextmanager
def _usable_path(path: Path) -> Iterator[Path]:
    """Yield an absolute path by which the library finds `path`: that itself, or else a temporary link to it."""
    path = path.resolve()
    if not _is_misread(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder) / "link.nc"
        link.symlink_to(path)
        yield link


@contextmanager
def open_netcdf(path: Path, mode: Literal["r", "w"] = "r") -> Iterator[netCDF4.Dataset]:
    """Yield an open file, and keep other threads out of the library until it is closed.

    The lock is not reentrant, so the block must not open another file, nor read one through xarray.
    """
    with _usable_path(path) as usable, _LIBRARY_LOCK, netCDF4.Dataset(usable, mode) as file:
        yield file
