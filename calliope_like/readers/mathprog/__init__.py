"""Reads the data section of GNU MathProg (GMPL), for any math. Used by the OSeMOSYS and energyRt readers."""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from calliope_like.readers.draft import Draft
from calliope_like.readers.mathprog.statements import StatementReader
from calliope_like.readers.mathprog.tokens import Tokens, without_comments
from calliope_like.readers.text import encoding_of

__all__ = ["fill_from_mathprog", "statement_names"]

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


def fill_from_mathprog(
    draft: Draft,
    path: Path,
    skip: Collection[str] | Callable[[str], bool] = (),
    rename: Mapping[str, str] | None = None,
    blanks: Mapping[str, str] | None = None,
) -> None:
    """Add the sets and parameters of a data file to `draft`, or raise all its faults together.

    A `set` that names a dimension declares its labels. Any other set or parameter has the `dims` that `draft.math`
    declares for it; of an indexed set, `S[x] := (a,b)`, the subscripts come first. Data of a component that the math
    has switched off is passed over.

    Parameters
    ----------
    skip
        Names whose data is passed over, or a test for them.
    rename
        The math's name for a name in the file.
    blanks
        For a parameter, a word that stands for no value.
    """
    is_skipped = skip if callable(skip) else skip.__contains__
    StatementReader(draft, Tokens(path), is_skipped, rename or {}, blanks or {}).read()
