"""Shows the line of a user's file under the message that points at it. `files.text` notes each file that is read."""

import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

WIDEST = 110
LINE_NUMBER = re.compile(r", line ([1-9][0-9]{0,11})\b")
# A message about an expression has its own picture of the place, with a caret under it.
CARET = re.compile(r"^ +\^$", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class _TextFile:
    """A file that has been read. `stamp` tells whether it has changed since."""

    path: Path
    encoding: str
    stamp: tuple[int, int] | None


# By the name that messages give them. No other file is ever quoted, whatever a message says.
_FILES: dict[str, _TextFile] = {}


def _stamp(path: Path) -> tuple[int, int] | None:
    """Return when a file was changed and its size, or None if it is gone or is a pipe, which cannot be read twice."""
    try:
        status = path.stat()
        return (status.st_mtime_ns, status.st_size) if path.is_file() else None
    except OSError:
        return None


def note_text_file(path: Path, encoding: str) -> None:
    """Let messages quote the lines of a file that has just been read."""
    _FILES[str(path)] = _TextFile(path.absolute(), encoding, _stamp(path))


def _read_line(file: _TextFile, number: int) -> str:
    """Return a line of a file, or nothing if the file is no longer as it was read."""
    if file.stamp is None or file.stamp != _stamp(file.path):
        return ""
    try:
        with file.path.open(encoding=file.encoding, errors="replace") as lines:
            return next(islice(lines, number - 1, None), "").lstrip("\ufeff").rstrip()
    except OSError:
        return ""


def _first_place(text: str) -> tuple[_TextFile, int] | None:
    """Return the first `file, line N` in `text` whose file has been read."""
    for match in LINE_NUMBER.finditer(text):
        before = text[: match.start()]
        starts = [0, *(mark.end() for mark in re.finditer(r"[ (]", before))]  # a file's name may hold spaces
        for start in starts:
            if before[start:] in _FILES:
                return _FILES[before[start:]], int(match[1])
    return None


def with_quoted_line(message: str) -> str:
    """Return a message with the line that it points at under it, if that line can be shown and is not there yet."""
    place = _first_place(message.partition("\n")[0])
    if place is None or CARET.search(message):
        return message
    file, number = place
    margin = f"  {number} | "
    if margin in message or not (line := _read_line(file, number)):
        return message
    if len(line) > WIDEST:
        line = line[:WIDEST] + " ..."
    return f"{message}\n{margin}{line}"
