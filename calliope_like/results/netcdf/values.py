"""How booleans, text and times are held in NetCDF variables, for values and labels alike."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.tables import Array

NO_TIME = np.iinfo(np.int64).min
NO_TEXT = "<NA>"


@dataclass(frozen=True, slots=True)
class EncodedValues:
    """Values as the file holds them, the value that marks a missing one, and the attributes that say how to read."""

    values: Array
    fill: Any
    attrs: dict[str, str]

    @property
    def datatype(self) -> Any:
        """The type of the variable, as netCDF4 takes it."""
        return str if self.values.dtype == object else self.values.dtype


def _is_storable_text(item: object) -> bool:
    """Return whether `item` is text that NetCDF gives back as it is. Its text ends at a zero byte, and is UTF-8."""
    if not isinstance(item, str) or item == NO_TEXT:
        return False
    return not any(character == "\0" or "\ud800" <= character <= "\udfff" for character in item)


def _map_distinct(function: Callable[[Any], Any], items: Array, blank: Any) -> Array:
    """Apply `function` to `items`, once for each distinct one. Missing items become `blank`."""
    codes, distinct = pd.factorize(items.reshape(-1))
    mapped: Array = np.array([*map(function, distinct), blank], object)[codes].reshape(items.shape)
    return mapped


def _encode_times(times: Array) -> EncodedValues:
    """Encode times as whole seconds since 1970 or, if that would lose anything, as nanoseconds."""
    ticks = times.astype("datetime64[ns]").astype(np.int64)
    unit = "nanoseconds"
    if not (ticks[ticks != NO_TIME] % 10**9).any():
        ticks = np.where(ticks == NO_TIME, NO_TIME, ticks // 10**9)
        unit = "seconds"
    return EncodedValues(ticks, NO_TIME, {"units": f"{unit} since 1970-01-01", "calendar": "proleptic_gregorian"})


def _encode_durations(durations: Array) -> EncodedValues:
    """Encode lengths of time as nanoseconds. xarray knows them by the attribute `dtype`."""
    ticks = durations.astype("timedelta64[ns]").astype(np.int64)
    return EncodedValues(ticks, NO_TIME, {"holds": "durations", "units": "nanoseconds", "dtype": "timedelta64[ns]"})


def _encode_objects(items: Array) -> EncodedValues:
    """Encode objects as plain text if NetCDF can hold all of them so, and else each as JSON."""
    _, distinct = pd.factorize(items.reshape(-1))
    if all(_is_storable_text(item) for item in distinct):
        return EncodedValues(_map_distinct(str, items, NO_TEXT), NO_TEXT, {})
    texts = _map_distinct(lambda item: json.dumps(item, default=str), items, NO_TEXT)
    return EncodedValues(texts, NO_TEXT, {"holds": "json"})


def encode_values(values: Array) -> EncodedValues:
    """Return values or labels of any dtype in a form that a NetCDF variable can hold."""
    match values.dtype.kind:
        case "b":
            return EncodedValues(values.astype(np.int8), np.int8(-1), {"holds": "booleans"})
        case "M":
            return _encode_times(values)
        case "m":
            return _encode_durations(values)
        case "O":
            return _encode_objects(values)
        case "i" | "u":
            return EncodedValues(values.astype(np.int64), NO_TIME, {})
    return EncodedValues(values.astype(float, copy=False), np.nan, {})


def known(values: Array, attrs: Mapping[str, Any]) -> Array:
    """Return where the cells of a variable hold a value, and not the mark of a missing one."""
    # xarray writes a missing time as the least integer, without saying so in `_FillValue`.
    has_value: Array = np.asarray(~np.isnan(values) if values.dtype.kind == "f" else values != NO_TIME)
    fill = attrs.get("_FillValue", np.nan)
    if pd.isna(fill):
        return has_value
    return np.asarray(has_value & (values != fill))


def _decode_times(ticks: Array, units: str) -> Array:
    """Return the times that `ticks` count in `units`, such as `hours since 2005-01-01`."""
    unit, _, start = units.partition(" since ")
    nanoseconds_per_tick = pd.Timedelta(1, unit.strip()).value
    if ticks.dtype.kind == "f":
        elapsed = np.round(ticks * nanoseconds_per_tick).astype(np.int64)
    else:
        elapsed = ticks.astype(np.int64) * nanoseconds_per_tick
    return np.asarray(elapsed + pd.Timestamp(start).as_unit("ns").value, "datetime64[ns]")


def restored(values: Array, attrs: Mapping[str, Any]) -> Array:
    """Undo `encode_values`, for values none of which is missing."""
    if attrs.get("holds") == "booleans":
        return values.astype(bool)
    if attrs.get("holds") == "durations":
        return values.astype("timedelta64[ns]")
    if attrs.get("holds") == "json":
        return _map_distinct(json.loads, values, None)
    if " since " in str(attrs.get("units", "")):
        return _decode_times(values, attrs["units"])
    return values.astype(object) if values.dtype.kind in "OU" else values
