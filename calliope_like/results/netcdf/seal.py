"""A checksum after the end of a NetCDF file's own content.

HDF5 does not check text or small arrays, and can hang on a damaged file, so this is checked before it opens one. It
ignores the extra bytes, and cuts them off when a file is edited in place; such a file is then read unchecked.
"""

import os
import zlib
from pathlib import Path
from typing import BinaryIO

MARK = b"calliope-like crc32 "
SEAL_LENGTH = len(MARK) + 8


def _compute_seal(file: BinaryIO, content_length: int) -> bytes:
    """Return the seal for the first `content_length` bytes of `file`, and leave the file at their end."""
    file.seek(0)
    checksum = 0
    remaining = content_length
    while remaining and (block := file.read(min(remaining, 2**22))):
        checksum = zlib.crc32(block, checksum)
        remaining -= len(block)
    return MARK + b"%08x" % checksum


def append_seal(path: Path) -> None:
    """Append the checksum of the whole file to it."""
    with path.open("rb+") as file:
        size = file.seek(0, os.SEEK_END)
        file.write(_compute_seal(file, size))


def is_broken(path: Path) -> bool:
    """Return whether the file has a seal that does not match its content. A file without one is not broken."""
    with path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)
        content_length = max(size - SEAL_LENGTH, 0)
        file.seek(content_length)
        ending = file.read()
        return ending.startswith(MARK) and ending != _compute_seal(file, content_length)
