"""Splits GNU MathProg (GMPL) text into tokens and records. `readers.mathprog` makes inputs of them."""

import re
from pathlib import Path

from calliope_like.files.mathprog.tokens import without_comments
from calliope_like.files.text import encoding_of

# The name after `set` or `param`, or the several after `param default 0 :`.
STATEMENT_HEAD = re.compile(
    r";\s*(?:(?:set|param)\s+(?!default\b)(\w+)|param\b\s*(?:default\s+[^\s:]+\s*)?:([\w\s,:]*?):=)"
)
# A file is taken for something else if this many bytes hold no statement.
OPENING_BYTES = 2**16


def names_in_statements(text: str) -> list[str]:
    """Return the names in the heads of all `set` and `param` statements of a text without comments."""
    names = []
    for single, several in STATEMENT_HEAD.findall(";" + text):
        names += re.findall(r"\w+", single or several)
    return names


def _find_names(content: bytes) -> list[str]:
    """Return the names in the heads of all `set` and `param` statements, without reading their data."""
    text = content.decode(encoding_of(content), errors="replace").replace("\r", "\n")
    return names_in_statements(without_comments(text)[0])


def statement_names(path: Path) -> list[str]:
    """Return the sets and parameters that a file names, each once; none if it is no data file or cannot be read."""
    try:
        with path.open("rb") as file:
            opening = file.read(OPENING_BYTES)
            if not _find_names(opening):
                return []
            return list(dict.fromkeys(_find_names(opening + file.read())))
    except OSError:
        return []
