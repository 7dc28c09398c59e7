"""What a cell means, as a label or as a number. A cell is text, a number, or blank: empty text or NaN.

Columns are worked on through `pandas.factorize`, so that each distinct cell is looked at once. That gives NaN the code
-1, which is why the arrays that the codes index have one more entry at their end.
"""

import re
from collections.abc import Callable
from math import isnan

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
DIGIT_GAPS = "[ '\u2019\xa0\u202f\u2009]"  # between groups of three digits
# A number as programs write it: with a decimal point, and no thousands separator.
PLAIN = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
# For each decimal mark, the thousands separator that goes with it, and the numbers that people write with the two.
THOUSANDS_SEPARATORS = {".": ",", ",": "."}
NUMBER_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:\{thousands}\d{{3}})+|(?:{DIGIT_GAPS}\d{{3}})+))(?:\{mark}\d*)?"
        rf"|\{mark}\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, thousands in THOUSANDS_SEPARATORS.items()
}

# The number that a text spells with each decimal mark. A mark with which it spells none is left out.
Readings = dict[str, float]


def fold(header: str) -> str:
    """Reduce a header to what its spellings share, for comparing.

    `Mode of operation` then equals `MODE_OF_OPERATION`. The first character stays, so `_REGION` is not `REGION`.
    """
    text = cell_text(header).casefold()
    return text[:1] + re.sub(r"[\s_]+", "", text[1:])


def cell_text(cell: object) -> str:
    """Return a cell as a label: text without the spaces round it, a whole number without `.0`, and NaN as ""."""
    if isinstance(cell, str):
        if cell.isascii():
            return cell.strip()
        return composed(cell.strip().strip(INVISIBLE).strip())
    if isinstance(cell, float):
        if isnan(cell):
            return ""
        return str(int(cell)) if cell.is_integer() else repr(float(cell))
    return str(cell)


def is_blank(column: Array) -> Array:
    """Return, for each cell, whether it is NaN or has nothing but spaces."""
    if column.dtype.kind != "O":
        return np.asarray(np.isnan(column))
    codes, distinct = pd.factorize(column)
    return np.asarray(np.array([not cell_text(cell) for cell in distinct] + [True])[codes])


def _first_row_with(code: int, codes: Array) -> int:
    return int((codes == code).argmax())


def _spreadsheet_error(place: Place, text: str) -> ModelError:
    """Return the error for a cell whose text matches `ERROR`."""
    if text == UNCALCULATED:
        return ModelError(f"{place}: a formula has no stored result. Open the workbook in a spreadsheet, and save it.")
    return ModelError(f"{place}: a cell holds the spreadsheet error `{text}`. Mend its formula, or clear it.")


def parse_labels(column: Array, origin: Callable[[int], Place]) -> pd.Categorical:
    """Return a column as labels, with the categories in order of first appearance. A blank cell is a missing label."""
    codes, distinct = pd.factorize(column)
    texts = [cell_text(cell) or None for cell in distinct]
    for code, text in enumerate(texts):
        if text and text[0] in "#E" and ERROR.fullmatch(text):
            raise _spreadsheet_error(origin(_first_row_with(code, codes)), text)
    # Distinct cells may have the same text, such as `a` and ` a`.
    label_codes, labels = pd.factorize(np.array([*texts, None], dtype=object))
    return pd.Categorical.from_codes(label_codes[codes], pd.Index(labels, dtype=object), validate=False)


def _read_with_each_mark(text: str) -> Readings:
    """Return the number that `text` spells if the decimal mark is a point, and if it is a comma."""
    text = text.replace("\N{MINUS SIGN}", "-")
    is_percentage = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    readings = {}
    for mark, thousands in THOUSANDS_SEPARATORS.items():
        if not NUMBER_SPELLINGS[mark].fullmatch(text):
            continue
        digits = re.sub(DIGIT_GAPS, "", text).replace(thousands, "").replace(mark, ".")
        if not is_percentage:
            readings[mark] = float(digits)
        elif "e" in digits.lower():
            readings[mark] = float(digits) / 100
        else:
            readings[mark] = float(digits + "e-2")  # unlike a division, this adds no rounding error
    return readings


def _settle_decimal_mark(written_mark: str, readings: dict[str, Readings], separator: str | None) -> str | None:
    """Return the decimal mark for cells such as `1,234` or `1.234`, or None if it stays in doubt.

    `written_mark` is the comma or point in those cells. The evidence is the file's separator, and the cells among
    `readings` that can be read in only one way.
    """
    certain = {text: next(iter(by_mark)) for text, by_mark in readings.items() if len(by_mark) == 1}
    marks_in_use = set(certain.values())
    if not marks_in_use:
        return written_mark if written_mark == "." or separator == ";" else None
    if len(marks_in_use) > 1:
        return None
    (mark,) = marks_in_use
    if mark == written_mark:
        return mark
    # Other cells have the other decimal mark. Something must also show that this one separates thousands.
    if any(written_mark in text for text in certain) or written_mark == separator == ",":
        return mark
    return None


def _parse_plain_numbers(cells: Array, separator: str | None) -> Array | None:
    """Convert all cells at once if Python reads each as the number that a person would. Otherwise return None."""
    try:
        joined = "\0".join(cells)
    except TypeError:  # some cells are numbers already
        joined = "".join(cell for cell in cells if isinstance(cell, str))
    else:
        has_decimal_commas = separator == ";" and "," in joined and "." not in joined
        if has_decimal_commas:
            cells = np.array(joined.replace(",", ".").split("\0"), dtype=object)
    if "_" in joined:  # Python takes 1_2 for 12
        return None
    is_filled = cells != ""
    numbers = np.full(len(cells), np.nan)
    try:
        numbers[is_filled] = cells[is_filled].astype(float)
    except (ValueError, OverflowError):
        return None
    return numbers


def _parse_cell_by_cell(
    cells: Array, separator: str | None, origin: Callable[[int], Place]
) -> tuple[Array, Array | None]:
    """Do the work of `parse_numbers` for cells among which are words, or numbers in other spellings."""
    codes, distinct = pd.factorize(cells)
    numbers = np.full(len(distinct) + 1, np.nan)
    words = np.full(len(distinct) + 1, None, dtype=object)
    texts = {code: cell_text(cell) for code, cell in enumerate(distinct) if isinstance(cell, str)}
    numeric_codes = [code for code in range(len(distinct)) if code not in texts]
    numbers[numeric_codes] = distinct[numeric_codes]

    readings = {text: _read_with_each_mark(text) for text in texts.values()}
    decimal_marks: dict[str, str | None] = {}  # what was settled for doubtful cells with a comma, and with a point
    for code, text in texts.items():
        by_mark = readings[text]
        if len(set(by_mark.values())) == 2:
            written_mark = "," if "," in text else "."
            if written_mark not in decimal_marks:
                decimal_marks[written_mark] = _settle_decimal_mark(written_mark, readings, separator)
            mark = decimal_marks[written_mark]
            if mark is None:
                low, high = sorted(by_mark.values())
                raise ModelError(
                    f"{origin(_first_row_with(code, codes))}: `{text}` could be {low:g} or {high:g}. "
                    "Write the table's numbers with a decimal point and no thousands separator."
                )
            numbers[code] = by_mark[mark]
        elif by_mark:
            numbers[code] = next(iter(by_mark.values()))
        elif PLAIN.fullmatch(text):
            numbers[code] = float(text)
        elif ERROR.fullmatch(text):
            raise _spreadsheet_error(origin(_first_row_with(code, codes)), text)
        elif text.lower() not in MISSING:
            words[code] = text
    if pd.isna(words).all():
        return numbers[codes], None
    return numbers[codes], words[codes]


def parse_numbers(cells: Array, separator: str | None, origin: Callable[[int], Place]) -> tuple[Array, Array | None]:
    """Split cells into an array of numbers and an array of text.

    The numbers are NaN where a cell is blank or text. The text is None where a cell is not text, and None stands in
    place of the whole array if no cell is. One decimal mark is taken to hold for all of `cells`, and only a cell that
    reads both ways depends on it.
    """
    if cells.dtype.kind != "O":
        return cells.astype(float, copy=False), None
    numbers = _parse_plain_numbers(cells, separator)
    if numbers is not None:
        return numbers, None
    return _parse_cell_by_cell(cells, separator, origin)


def merge_numbers_and_text(numbers: Array, text: Array | None) -> Array:
    """Put the two results of `parse_numbers` in one array, as `Draft.add` takes values: floats if there is no text."""
    if text is None:
        return numbers
    return np.where(pd.isna(text), numbers.astype(object), text)
