"""Casts labels and values, as files hold them, to the types that the math declares. Used by `Draft`."""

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
        self.position, self.cause = position, cause


def label_text(label: Any) -> str:
    """A label as text: 700, 700.0 and " 700" are all `700`."""
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return str(int(label))
    return composed(str(label).strip())


def _refuse_first(bad: Array, given: Any, cause: str) -> None:
    if bad.any():
        position = int(bad.argmax())
        raise CastError(position, f"`{given[position]}` {cause}")


def _times(given: Array) -> pd.DatetimeIndex:
    try:
        if given.dtype.kind != "M":
            given = np.array([None if pd.isna(item) else label_text(item) for item in given], dtype=object)
        times = pd.DatetimeIndex(pd.to_datetime(given, format="ISO8601", errors="coerce"))
    except ValueError:
        raise CastError(0, "the times mix time zones") from None
    _refuse_first(times.isna() & ~pd.isna(given), given, "is not a date or time of the form 2030-01-31 12:00")
    return times.tz_localize(None).as_unit("ns")


def _numbers(given: Array) -> Array:
    try:
        return given.astype(float)
    except (TypeError, ValueError, OverflowError):
        numbers: Array = pd.to_numeric(pd.Series(given).map(str), errors="coerce").to_numpy(float)
        _refuse_first(np.isnan(numbers) & ~pd.isna(given), given, "is not a number")
        return numbers


def cast_labels(given: Array, dtype: str) -> pd.Index:
    """Cast the labels of a dimension, one for one. None may be missing."""
    if dtype in ("datetime", "date"):
        return _times(given)
    if dtype in ("string", "auto"):
        return pd.Index([label_text(label) for label in given], dtype=object)
    numbers = _numbers(given)
    _refuse_first(np.isnan(numbers), given, "is not a number")
    if dtype == "integer":
        _refuse_first(~(np.abs(numbers) < 2**53) | (numbers != np.round(numbers)), given, "is not a whole number")
    return pd.Index(numbers.astype(np.int64) if dtype == "integer" else numbers)


def _truth(value: Any) -> bool | None:
    try:
        return float(value) != 0
    except (TypeError, ValueError, OverflowError):
        return TRUTHS.get(str(value).strip().lower())


def cast_values(given: Array, declared: Component | None) -> Array:
    """Cast values, none of them missing. Those of an undeclared input become numbers if they all can."""
    if declared is None:
        if given.dtype.kind in "bM":
            return given
        try:
            return _numbers(given)
        except CastError:
            return np.array(list(map(label_text, given)), dtype=object)
    if declared.dtype == "float":
        return _numbers(given)
    if declared.dtype in ("datetime", "date"):
        return np.asarray(_times(given))
    if declared.dtype == "bool" and given.dtype.kind in "biuf":
        return np.asarray(given, bool)
    codes, distinct = pd.factorize(given)
    if declared.dtype == "bool":
        truths = np.array([_truth(value) for value in distinct], dtype=object)[codes]
        _refuse_first(pd.isna(truths), given, "is neither true nor false")
        return np.asarray(truths, bool)
    texts = [label_text(value) for value in distinct]
    allowed = [label_text(choice) for choice in declared.raw.get("one_of", ())]
    for code, text in enumerate(texts):
        if allowed and text not in allowed:
            _refuse_first(codes == code, given, f"is not one of {', '.join(allowed)}.{nearest(text, allowed)}")
    values: Array = np.array(texts, dtype=object)[codes]
    return values
