"""Turns the labels of a time dimension into times, and reports what is wrong with a series. Used by the readers."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Origin, Place, located, warn
from calliope_like.files.grid.cells import text_of
from calliope_like.tables import Array

ISO = "ISO8601"
MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
ZONE = re.compile(r"(?<=[\dMm])\s*(?:(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?|Z|UTC|GMT)$")
CLOCK = re.compile(
    r"(?:,?\s+|T|_)(?:(\d\d?)[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*([ap]m)?|(\d\d?)\s*([ap]m))$", re.IGNORECASE
)
WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
NUMERIC_DATE = re.compile(r"(\d{1,4})([/.-]) ?(\d\d?)\2 ?(\d{1,4})\.?")
SERIAL = re.compile(r"[2-9]\d{4}(?:[.,]\d+)?")  # days since 1899-12-30, as a spreadsheet counts: 1954 to 2173


class _Refused(Exception):
    """The label at `position`, among the distinct ones, is at fault."""

    def __init__(self, position: int, cause: str) -> None:
        self.position, self.cause = position, cause


def split_zone(text: str, zoned_format: bool) -> tuple[str, int | None]:
    """Return a time without its zone, and the minutes that the zone is ahead of UTC, if there is one."""
    if not (found := ZONE.search(text)):
        return text, None
    before = text[: found.start()]
    if not (zoned_format or CLOCK.search(before) or re.search(r"\d[T ]\d", before)):
        return text, None  # the end of a date, as in 2030-01-31
    return before, int(f"{found[1] or '+'}1") * (int(found[2] or 0) * 60 + int(found[3] or 0))


def _without_zones(texts: list[str], zoned_format: bool) -> list[str]:
    """Take off the time zones, which must all be the same. The times stay those on the clock."""
    offsets: dict[int | None, int] = {}
    bare = []
    for position, text in enumerate(texts):
        clock, minutes = split_zone(text, zoned_format)
        offsets.setdefault(minutes, position)
        if len(offsets) > 1:
            raise _Refused(
                position,
                f"is not in the time zone of `{texts[0]}`. Give all times in one zone without summer time, such as UTC",
            )
        bare.append(clock)
    return bare


def _convert(texts: list[str], format: str) -> Array:
    loosely = {} if format == ISO else {"exact": False}
    times = pd.to_datetime(np.array(texts, dtype=object), format=format, errors="coerce", **loosely).tz_localize(None)
    inside = (times >= pd.Timestamp.min) & (times <= pd.Timestamp.max)
    words = np.isin(texts, ["now", "today"])
    return np.array(times.where(inside & ~words).as_unit("ns"))


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 69 else 1900)


def _dates(text: str) -> dict[str, tuple[int, int, int]]:
    """Each way to read a date, by its strftime pattern."""
    if found := NUMERIC_DATE.fullmatch(text):
        first, mark, second, third = found.groups()
        if len(first) == 4:
            return {"": (int(first), int(second), int(third))}
        if len(third) not in (2, 4):
            return {}
        year = "%Y" if len(third) == 4 else "%y"
        ways = {mark.join(("%d", "%m", year)): (_year(third), int(second), int(first))}
        if mark != ".":  # nobody writes the month first with points
            ways[mark.join(("%m", "%d", year))] = (_year(third), int(first), int(second))
        if len(third) == len(first) == 2 and mark == "-":
            ways["%y-%m-%d"] = (_year(first), int(second), int(third))
        return ways
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
    digits = [part for part in parts if part.isdigit()]
    months = [number for part in parts for number, name in enumerate(MONTHS, 1) if name.startswith(part) and part[2:]]
    if len(parts) != 3 or len(digits) != 2 or len(months) != 1:
        return {}
    day, year = digits[::-1] if len(digits[0]) == 4 else digits
    return {"": (_year(year), months[0], int(day))} if len(year) in (2, 4) else {}


def _readings(text: str) -> dict[str, pd.Timestamp]:
    """Each way to read a spelling other than ISO 8601, by the pattern of its date; "" if that leaves no doubt."""
    if SERIAL.fullmatch(text):
        return {"": pd.Timestamp("1899-12-30") + pd.Timedelta(seconds=round(float(text.replace(",", ".")) * 86400))}
    seconds = 0.0
    if clock := CLOCK.search(text):
        hour, minute, second = int(clock[1] or clock[5]), int(clock[2] or 0), float((clock[3] or "0").replace(",", "."))
        if half := clock[4] or clock[6]:
            hour = hour % 12 + 12 * (half.lower() == "pm") if hour <= 12 else 99
        seconds, text = hour * 3600 + minute * 60 + second, text[: clock.start()]
        if minute > 59 or second >= 60 or seconds > 86400:  # 24:00 is the end of the day
            return {}
    readings = {}
    for pattern, date in _dates(WEEKDAY.sub("", text)).items():
        try:
            readings[pattern] = (pd.Timestamp(*date) + pd.Timedelta(seconds=seconds)).as_unit("ns")
        except (ValueError, OverflowError):
            continue
    return readings


def _other_spellings(texts: dict[int, str], setting: str) -> list[pd.Timestamp]:
    """Read labels that are not ISO 8601. Day and month are in one order in all, which some label must settle."""
    readings = {position: _readings(text) for position, text in texts.items()}
    orders = {"%d", "%m", "%y"}
    for position, found in readings.items():
        if not found:
            raise _Refused(
                position, f"is not a date or time. Write it as 2030-01-31 12:00, or give its pattern in `{setting}`"
            )
        if "" not in found and not (orders := orders & {pattern[:2] for pattern in found}):
            raise _Refused(position, "has its day and month in another order than the dates before it")
    times = []
    for position, found in readings.items():
        ways = {time: pattern for pattern, time in found.items() if not pattern or pattern[:2] in orders}
        if len(ways) > 1:
            clock = CLOCK.search(texts[position])
            rest = _clock_pattern(clock) if clock else ""
            choices = " or ".join(f'"{pattern}{rest}" for {time.day} {time:%B %Y}' for time, pattern in ways.items())
            raise _Refused(
                position, f"does not show which is the day and which the month. Set `{setting}` to {choices}"
            )
        times.append(next(iter(ways)))
    return times


def _clock_pattern(clock: re.Match[str]) -> str:
    fields = iter(("%I" if clock[4] or clock[6] else "%H", "%M", "%S", "%f"))
    return re.sub(r"(?i)[ap]m", "%p", re.sub(r"\d+", lambda _: next(fields), clock[0]))


def _parse(texts: list[str], format: str, setting: str) -> Array:
    zoned = "%z" in format.lower()
    bare = _without_zones(texts, zoned)
    times = np.full(len(texts), np.datetime64("NaT", "ns"))
    if format != ISO:
        try:
            times = _convert(texts if zoned else bare, format)
        except (ValueError, re.error) as error:
            raise _Refused(0, f'cannot be read with `{setting}: "{format}"`: {error}') from None
    # Date cells and times in YAML arrive as ISO 8601, whatever the pattern of the text files is.
    left = [position for position in np.flatnonzero(np.isnat(times)).tolist() if re.match(r"\d{4}", bare[position])]
    left = [position for position in left if not SERIAL.fullmatch(bare[position])]
    try:
        times[left] = _convert([bare[position] for position in left], ISO)
    except ValueError:
        raise _Refused(0, "and the times after it mix time zones. Give them all in one, such as UTC") from None
    if left := np.flatnonzero(np.isnat(times)).tolist():
        if format != ISO:
            raise _Refused(left[0], f'does not match `{setting}: "{format}"`')
        times[left] = _other_spellings({position: bare[position] for position in left}, setting)
    return times


def _locator(origin: Origin) -> Callable[[int], Place | str]:
    return origin if callable(origin) else lambda _: origin


def parse_times(
    labels: Any,
    format: str = ISO,
    origin: Origin = "",
    *,
    setting: str = "config.init.datetime_format",
    series: bool = False,
) -> pd.DatetimeIndex:
    """Return the time of each label, without a zone and in nanoseconds, as `Draft.add` takes it.

    Parameters
    ----------
    labels
        Text, dates or times: a list, an array or a `pandas.Categorical`. Each distinct one is parsed once.
        One that is blank or unreadable, or in another time zone than the first, is a `ModelError`.
    format
        A strftime pattern, which need only match a part of each label. With `ISO8601`, other spellings are read too,
        unless they leave the order of day and month in doubt.
    origin
        Where the labels are, or a function from the position of one to its place.
    setting
        The setting that messages name as the place of `format`.
    series
        The labels are the whole index of a series, so refuse a repeated time and `report_gaps`. Leave it off where
        labels rightly repeat, as in a long table; there `Draft` refuses an index given twice.
    """
    place = _locator(origin)
    if not isinstance(labels, pd.Categorical | np.ndarray | pd.Index | pd.Series):
        labels = np.fromiter(labels, dtype=object)
    codes, distinct = pd.factorize(labels)
    texts = list(map(text_of, distinct if distinct.dtype.kind != "M" else pd.DatetimeIndex(distinct)))
    if (missing := np.array([not text for text in texts] + [True])[codes]).any():
        raise ModelError(located(place(int(missing.argmax())), "the date or time is missing."))
    try:
        times = pd.DatetimeIndex(_parse(texts, format, setting)[codes])
    except _Refused as fault:
        row = int((codes == fault.position).argmax())
        raise ModelError(located(place(row), f"`{texts[fault.position]}` {fault.cause}.")) from None
    if series:
        if (repeated := times.duplicated()).any():
            row = int(repeated.argmax())
            text, earlier = texts[codes[row]], texts[codes[(times == times[row]).argmax()]]
            cause = (
                "is given twice. If the clocks went back there, give the series in a zone without summer time"
                if text == earlier
                else f"and `{earlier}` are both read as {times[row]}" + f". Check `{setting}`" * (format != ISO)
            )
            raise ModelError(located(place(row), f"`{text}` {cause}."))
        report_gaps(times, origin)
    return times


def report_gaps(times: pd.DatetimeIndex, origin: Origin) -> None:
    """Warn, once, if times that are otherwise evenly spaced skip some steps. Steps of many lengths are left alone."""
    distinct, rows = np.unique(times.to_numpy(), return_index=True)
    steps = np.diff(distinct)
    if len(steps) < 3:
        return
    step = steps.min()
    gaps = steps != step
    if gaps.any() and gaps.mean() <= 1 / 3 and not (steps % step).any():
        first, count = int(gaps.argmax()), int((steps // step - 1).sum())
        before, after = pd.Timestamp(distinct[first]), pd.Timestamp(distinct[first + 1])
        cause = (
            f"the times are {step / np.timedelta64(1, 'h'):g} h apart, but jump from {before} to {after}. "
            f"In all {count} {'is' if count == 1 else 'are'} missing; nothing is filled in."
        )
        warn(located(_locator(origin)(int(rows[first + 1])), cause))
