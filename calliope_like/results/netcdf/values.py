"""How booleans, text and times are held in NetCDF variables, for values and labels alike."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.tables import Array

NO_TIME = np.iinfo(np.int64).min
NO_TEXT = "<NA>"


@dataclass(frozen=True, slots=True)
class Stored:
    """Values as the file holds them, the value that marks a missing one, and the attributes that say how to read."""

    values: Array
    fill: Any
    attrs: dict[str, str]

    @property
    def datatype(self) -> Any:
        return str if self.values.dtype == object else self.values.dtype


def _fits(item: object) -> bool:
    """NetCDF text ends at a zero byte, and is UTF-8."""
    return isinstance(item, str) and item != NO_TEXT and not any(c == "\0" or "\ud800" <= c <= "\udfff" for c in item)


def _mapped(function: Any, items: Array, blank: Any) -> Array:
    codes, distinct = pd.factorize(items.reshape(-1))
    mapped: Array = np.array([*map(function, distinct), blank], object)[codes].reshape(items.shape)
    return mapped


def stored(values: Array) -> Stored:
    match values.dtype.kind:
        case "b":
            return Stored(values.astype(np.int8), np.int8(-1), {"holds": "booleans"})
        case "M":
            ticks, unit = values.astype("datetime64[ns]").astype(np.int64), "nanoseconds"
            if not (ticks[ticks != NO_TIME] % 10**9).any():
                ticks, unit = np.where(ticks == NO_TIME, NO_TIME, ticks // 10**9), "seconds"
            return Stored(ticks, NO_TIME, {"units": f"{unit} since 1970-01-01", "calendar": "proleptic_gregorian"})
        case "O" if all(map(_fits, pd.factorize(values.reshape(-1))[1])):
            return Stored(_mapped(str, values, NO_TEXT), NO_TEXT, {})
        case "O":
            texts = _mapped(lambda item: json.dumps(item, default=str), values, NO_TEXT)
            return Stored(texts, NO_TEXT, {"holds": "json"})
        case "i" | "u":
            return Stored(values.astype(np.int64), NO_TIME, {})
    return Stored(values.astype(float, copy=False), np.nan, {})


def known(values: Array, attrs: Mapping[str, Any]) -> Array:
    """True where the file holds a value."""
    # xarray writes a missing time as the least integer, without saying so in `_FillValue`.
    found: Array = np.asarray(~np.isnan(values) if values.dtype.kind == "f" else values != NO_TIME)
    fill = attrs.get("_FillValue", np.nan)
    return found & (values != fill) if fill == fill else found


def _times(ticks: Array, units: str) -> Array:
    unit, _, start = units.partition(" since ")
    step, origin = pd.Timedelta(1, unit.strip()).value, pd.Timestamp(start).as_unit("ns").value
    counted = np.round(ticks * step).astype(np.int64) if ticks.dtype.kind == "f" else ticks.astype(np.int64) * step
    return np.asarray(counted + origin, "datetime64[ns]")


def restored(values: Array, attrs: Mapping[str, Any]) -> Array:
    """Undo `stored`, for values none of which is missing."""
    if attrs.get("holds") == "booleans":
        return values.astype(bool)
    if attrs.get("holds") == "json":
        return _mapped(json.loads, values, None)
    if " since " in str(attrs.get("units", "")):
        return _times(values, attrs["units"])
    return values.astype(object) if values.dtype.kind in "OU" else values
