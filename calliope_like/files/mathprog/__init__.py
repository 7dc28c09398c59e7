"""Splits GNU MathProg (GMPL) text into tokens and records. `readers.mathprog` makes inputs of them."""

import re
from pathlib import Path

from calliope_like.files.mathprog.tokens import without_comments
from calliope_like.files.text import encoding_of

# The name after `set` or `param`, or the several after `param default 0 :`.
HEAD = re.compile(r";\s*(?:(?:set|param)\s+(?!default\b)(\w+)|param\b\s*(?:default\s+[^\s:]+\s*)?:([\w\s,:]*?):=)")
# A file is taken for something else if this many bytes hold no statement.
OPENING = 2**16


def _names(content: bytes) -> list[str]:
    text = content.decode(encoding_of(content), errors="replace").replace("\r", "\n")
    heads = HEAD.findall(";" + without_comments(text)[0])
    return [name for single, several in heads for name in re.findall(r"\w+", single or several)]


def statement_names(path: Path) -> list[str]:
    """Return the sets and parameters that a file names, each once; none if it is no data file or cannot be read."""
    try:
        with path.open("rb") as file:
            opening = file.read(OPENING)
            return list(dict.fromkeys(_names(opening + file.read()))) if _names(opening) else []
    except OSError:
        return []
