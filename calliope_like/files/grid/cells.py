"""What a cell means, as a label or as a number. A cell is text, a number, or blank: empty text or NaN."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place
from calliope_like.files.text import composed
from calliope_like.tables import Array

# What stands for "no value" among values, in lower case. Among labels these are ordinary text.
MISSING = frozenset({"", "na", "n/a", "<na>", "nan", "-nan", "null", "none"})
# A spreadsheet's error cell, in any language: #DIV/0!, #NAME?, #WERT!, Err:502, or a column too narrow to show.
ERROR = re.compile(r"#[A-Z¡¿][A-ZÀ-Ý_/0.]+[!?]|#N/A|#NV|Err:\d{3}|#{3,}")
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result
INVISIBLE = "\ufeff\u200b"
GAPS = "[ '\u2019\xa0\u202f\u2009]"  # between groups of three digits
PLAIN = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:\{other}\d{{3}})+|(?:{GAPS}\d{{3}})+))(?:\{mark}\d*)?|\{mark}\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def fold(header: str) -> str:
    """What two spellings of one header share: `Mode of operation` is `MODE_OF_OPERATION`, `_REGION` is not `REGION`."""
    text = text_of(header).casefold()
    return text[:1] + re.sub(r"[\s_]+", "", text[1:])


def text_of(cell: object) -> str:
    """A cell as a label: text without the spaces round it, and a whole number without `.0`."""
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() else composed(cell.strip().strip(INVISIBLE).strip())
    if isinstance(cell, float):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else repr(float(cell))
    return str(cell)


def blank(column: Array) -> Array:
    if column.dtype.kind != "O":
        return np.asarray(column != column)
    codes, distinct = pd.factorize(column)
    return np.asarray(np.array([not text_of(cell) for cell in distinct] + [True])[codes])


def _error_cell(place: Place, text: str) -> ModelError:
    if text == UNCALCULATED:
        return ModelError(f"{place}: a formula has no stored result. Open the workbook in a spreadsheet, and save it.")
    return ModelError(f"{place}: a cell holds the spreadsheet error `{text}`. Mend its formula, or clear it.")


def labels_of(column: Array, origin: Callable[[int], Place]) -> pd.Categorical:
    """Labels in order of first appearance. A blank cell is a missing one."""
    codes, distinct = pd.factorize(column)
    texts = [text_of(cell) or None for cell in distinct]
    for code, text in enumerate(texts):
        if text and text[0] in "#E" and ERROR.fullmatch(text):
            raise _error_cell(origin(int((codes == code).argmax())), text)
    merged, labels = pd.factorize(np.array([*texts, None], dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(labels, dtype=object), validate=False)


def _readings(text: str) -> dict[str, float]:
    """The number that `text` spells if the decimal mark is a point, and if it is a comma, where it spells one."""
    text = text.replace("\u2212", "-")
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    found = {}
    for mark, other in (".,", ",."):
        if SPELLINGS[mark].fullmatch(text):
            digits = re.sub(GAPS, "", text).replace(other, "").replace(mark, ".")
            found[mark] = float(digits + "e-2") if percent and "e" not in digits.lower() else float(digits)
            if percent and "e" in digits.lower():
                found[mark] /= 100
    return found


def _decimal_mark(readings: dict[str, dict[str, float]], doubtful: str, separator: str | None) -> str | None:
    """Settle whether `doubtful`, such as 1,234 or 1.234, has a decimal mark, by the other cells and the separator."""
    settled = {text: next(iter(found)) for text, found in readings.items() if len(found) == 1}
    marks = set(settled.values())
    own = "," if "," in doubtful else "."
    if marks == {own} or (not marks and (own == "." or separator == ";")):
        return own
    if len(marks) == 1 and (any(own in text for text in settled) or (own == "," and separator == ",")):
        return marks.pop()
    return None


def _plain_numbers(cells: Array, separator: str | None) -> Array | None:
    """The quick way, for cells that Python reads as numbers and a person would too."""
    try:
        joined = "\0".join(cells)
    except TypeError:
        joined = "".join(cell for cell in cells if isinstance(cell, str))
    else:
        if separator == ";" and "," in joined and "." not in joined:
            cells = np.array(joined.replace(",", ".").split("\0"), dtype=object)
    if "_" in joined:  # Python takes 1_2 for 12
        return None
    filled, numbers = cells != "", np.full(len(cells), np.nan)
    try:
        numbers[filled] = cells[filled].astype(float)
    except (ValueError, OverflowError):
        return None
    return numbers


def numbers_of(cells: Array, separator: str | None, origin: Callable[[int], Place]) -> tuple[Array, Array | None]:
    """Split cells into numbers, NaN where there is none, and text, None where there is none or if there is none at all.

    One decimal mark is taken to hold for all of `cells`, and only a cell that reads both ways depends on it.
    """
    if cells.dtype.kind != "O":
        return cells.astype(float, copy=False), None
    if (plain := _plain_numbers(cells, separator)) is not None:
        return plain, None
    codes, distinct = pd.factorize(cells)
    numbers = np.full(len(distinct) + 1, np.nan)
    words = np.full(len(distinct) + 1, None, dtype=object)
    texts = {code: text_of(cell) for code, cell in enumerate(distinct) if isinstance(cell, str)}
    given = [code for code in range(len(distinct)) if code not in texts]
    numbers[given] = distinct[given]
    readings = {text: _readings(text) for text in texts.values()}
    marks: dict[bool, str | None] = {}
    for code, text in texts.items():
        found = readings[text]
        if len(set(found.values())) == 2:
            if ("," in text) not in marks:
                marks["," in text] = _decimal_mark(readings, text, separator)
            if (mark := marks["," in text]) is None:
                low, high = sorted(found.values())
                raise ModelError(
                    f"{origin(int((codes == code).argmax()))}: `{text}` could be {low:g} or {high:g}. "
                    "Write the table's numbers with a decimal point and no thousands separator."
                )
            numbers[code] = found[mark]
        elif found:
            numbers[code] = next(iter(found.values()))
        elif PLAIN.fullmatch(text):
            numbers[code] = float(text)
        elif ERROR.fullmatch(text):
            raise _error_cell(origin(int((codes == code).argmax())), text)
        elif text.lower() not in MISSING:
            words[code] = text
    return numbers[codes], None if pd.isna(words).all() else words[codes]


def mixed(numbers: Array, text: Array | None) -> Array:
    """Numbers and text in one array, as `Draft.add` takes values: floats if there is no text."""
    return numbers if text is None else np.where(pd.isna(text), numbers.astype(object), text)
