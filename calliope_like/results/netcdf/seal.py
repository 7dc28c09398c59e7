"""A checksum after the end of a NetCDF file's own content.

HDF5 does not check text or small arrays, and can hang on a damaged file, so this is checked before it opens one. It
ignores the extra bytes, and cuts them off when a file is edited in place; such a file is then read unchecked.
"""

import os
import zlib
from pathlib import Path
from typing import BinaryIO

MARK = b"calliope-like crc32 "
LENGTH = len(MARK) + 8


def _seal_of(file: BinaryIO, count: int) -> bytes:
    checksum = file.seek(0)
    while count and (block := file.read(min(count, 2**22))):
        checksum, count = zlib.crc32(block, checksum), count - len(block)
    return MARK + b"%08x" % checksum


def seal(path: Path) -> None:
    with path.open("rb+") as file:
        file.write(_seal_of(file, file.seek(0, os.SEEK_END)))


def is_broken(path: Path) -> bool:
    with path.open("rb") as file:
        content = file.seek(max(file.seek(0, os.SEEK_END) - LENGTH, 0))
        return (found := file.read()).startswith(MARK) and found != _seal_of(file, content)
