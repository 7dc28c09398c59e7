"""Casts labels and values, as files hold them, to the types that the math declares. Used by `Draft`."""

import re
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import nearest
from calliope_like.files.text import composed
from calliope_like.language.math import Component
from calliope_like.tables import Array

TRUTHS = {"true": True, "false": False, "yes": True, "no": False}


class CastError(Exception):
    """The entry at `position` cannot be cast. The caller knows the file and the line."""

    def __init__(self, position: int, cause: str) -> None:
        self.position = position
        self.cause = cause


def label_text(label: Any) -> str:
    """Return a label as text: 700, 700.0 and " 700" are all `700`."""
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return str(int(label))
    return composed(str(label).strip())


def _refuse_first(bad: Array, given: Any, cause: str) -> None:
    """Raise a `CastError` for the first entry that is `bad`, if there is one."""
    if bad.any():
        position = int(bad.argmax())
        raise CastError(position, f"`{given[position]}` {cause}")


def _cast_times(given: Array) -> pd.DatetimeIndex:
    try:
        if given.dtype.kind != "M":
            given = np.array([None if pd.isna(item) else label_text(item) for item in given], dtype=object)
        times = pd.DatetimeIndex(pd.to_datetime(given, format="ISO8601", errors="coerce"))
    except ValueError:
        raise CastError(0, "the times mix time zones") from None
    _refuse_first(times.isna() & ~pd.isna(given), given, "is not a date or time of the form 2030-01-31 12:00")
    return times.tz_localize(None).as_unit("ns")


def _advice_on_number(text: str) -> str:
    """Return a sentence, with a full stop before it, on how to write what `text` probably means. It may be empty."""
    if re.fullmatch(r"[-+]?[\d.,]+ ?%", text):
        return ". Write a percentage as a share, such as 0.95 for 95 %"
    if re.fullmatch(r"[-+]?\d+([.,' ]\d+)+", text):
        return ". Write it with a decimal point, and without a comma or other thousands separator"
    if re.fullmatch(r"[-+]?[\d.]+ ?[^\d\s.,+*/:-][^*+]*|[$€£] ?[\d.]+", text):
        return ". Leave out the unit"
    return ""


def _cast_numbers(given: Array) -> Array:
    try:
        return given.astype(float)
    except (TypeError, ValueError, OverflowError):
        numbers: Array = pd.to_numeric(pd.Series(given).map(str), errors="coerce").to_numpy(float)
        if (bad := np.isnan(numbers) & ~pd.isna(given)).any():
            _refuse_first(bad, given, f"is not a number{_advice_on_number(str(given[bad.argmax()]))}")
        return numbers


def cast_labels(given: Array, dtype: str) -> pd.Index:
    """Cast the labels of a dimension, one for one. None may be missing."""
    if dtype in ("datetime", "date"):
        return _cast_times(given)
    if dtype in ("string", "auto"):
        return pd.Index([label_text(label) for label in given], dtype=object)
    numbers = _cast_numbers(given)
    _refuse_first(np.isnan(numbers), given, "is not a number")
    if dtype == "integer":
        _refuse_first(~(np.abs(numbers) < 2**53) | (numbers != np.round(numbers)), given, "is not a whole number")
    return pd.Index(numbers.astype(np.int64) if dtype == "integer" else numbers)


def _parse_truth(value: Any) -> bool | None:
    """Return what a number or a word such as `yes` means, or None if it is neither true nor false."""
    try:
        return float(value) != 0
    except (TypeError, ValueError, OverflowError):
        return TRUTHS.get(str(value).strip().lower())


def _cast_undeclared(given: Array) -> Array:
    """Cast the values of an input that the math does not declare: to numbers if they all can be, or else to text."""
    if given.dtype.kind in "bM":
        return given
    try:
        return _cast_numbers(given)
    except CastError:
        return np.array(list(map(label_text, given)), dtype=object)


def _cast_booleans(given: Array) -> Array:
    if given.dtype.kind in "biuf":
        return np.asarray(given, bool)
    codes, distinct = pd.factorize(given)
    truths = np.array([_parse_truth(value) for value in distinct], dtype=object)[codes]
    _refuse_first(pd.isna(truths), given, "is neither true nor false")
    return np.asarray(truths, bool)


def _cast_texts(given: Array, declared: Component) -> Array:
    codes, distinct = pd.factorize(given)
    texts = [label_text(value) for value in distinct]
    allowed = [label_text(choice) for choice in declared.allowed_values or ()]
    for code, text in enumerate(texts):
        if allowed and text not in allowed:
            _refuse_first(codes == code, given, f"is not one of {', '.join(allowed)}.{nearest(text, allowed)}")
    values: Array = np.array(texts, dtype=object)[codes]
    return values


def cast_values(given: Array, declared: Component | None) -> Array:
    """Cast values, none of them missing, to the type that the math declares for their input."""
    if declared is None:
        return _cast_undeclared(given)
    match declared.dtype:
        case "float":
            return _cast_numbers(given)
        case "datetime" | "date":
            return np.asarray(_cast_times(given))
        case "bool":
            return _cast_booleans(given)
    return _cast_texts(given, declared)
