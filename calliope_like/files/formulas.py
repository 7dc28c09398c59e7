"""Keeps text in a CSV file from being run by the spreadsheet that opens it. Every writer of CSV goes through here."""

import re
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.tables import Array

# Text that starts with a tab, a carriage return, `=` or `@`, or with a sign that is not that of a plain number.
FORMULA = re.compile(r"[\t\r]|\s*[=@]|\s*[+-](?!(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$)")


def as_text(cell: Any) -> Any:
    """Put `'` before text that begins like a formula. Signed numbers, and cells that are not text, are unchanged."""
    if isinstance(cell, str) and FORMULA.match(cell):
        return "'" + cell
    return cell


def as_texts(cells: Any) -> Array:
    """Apply `as_text` to a column, once for each distinct cell."""
    cells = np.asarray(cells)
    if cells.dtype != object:
        return np.asarray(cells)
    codes, distinct = pd.factorize(cells)
    escaped = np.array([*map(as_text, distinct), None], dtype=object)  # a missing cell has the code -1
    return np.asarray(escaped[codes])
