"""Turns the labels of a time dimension into times, and reports gaps in a series. Used by the readers."""

import re
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Origin, located, place_at, warn
from calliope_like.files.grid.cells import cell_text
from calliope_like.tables import Array

ISO = "ISO8601"
MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
# A time zone at the end of a label: `Z`, `UTC`, `+01:00` or `GMT-5`.
ZONE = re.compile(r"(?<=[\dMm])\s*(?:(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?|Z|UTC|GMT)$")
# A time of day at the end of a label: `15:30`, `15h30`, `3:30:00.5 pm`, or a bare hour such as `3 pm`.
CLOCK = re.compile(
    r"(?:,?\s+|T|_)"
    r"(?:(?P<hour>\d\d?)[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?\s*(?P<half>[ap]m)?"
    r"|(?P<bare_hour>\d\d?)\s*(?P<bare_half>[ap]m))$",
    re.IGNORECASE,
)
WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
NUMERIC_DATE = re.compile(r"(\d{1,4})([/.-]) ?(\d\d?)\2 ?(\d{1,4})\.?")
SERIAL = re.compile(r"[2-9]\d{4}(?:[.,]\d+)?")  # days since 1899-12-30, as a spreadsheet counts: 1954 to 2173
SECONDS_A_DAY = 86400

# The ways to read a date are keyed by their strftime pattern, or by this where the spelling leaves no doubt.
UNAMBIGUOUS = ""
Date = tuple[int, int, int]  # year, month and day


class _LabelError(Exception):
    """The label at `position`, among the distinct ones, cannot be read. `cause` continues a sentence about it."""

    def __init__(self, position: int, cause: str) -> None:
        self.position = position
        self.cause = cause


def split_zone(text: str, zoned_format: bool) -> tuple[str, int | None]:
    """Return a time without its zone, and the minutes that the zone is ahead of UTC, or None if it has no zone."""
    zone = ZONE.search(text)
    if not zone:
        return text, None
    before = text[: zone.start()]
    if not (zoned_format or CLOCK.search(before) or re.search(r"\d[T ]\d", before)):
        return text, None  # the end of a date, as in 2030-01-31
    minutes = int(zone["hours"] or 0) * 60 + int(zone["minutes"] or 0)
    return before, -minutes if zone["sign"] == "-" else minutes


def _strip_zones(texts: list[str], zoned_format: bool) -> list[str]:
    """Take off the time zones, which must all be the same. The times stay those on the clock."""
    offsets: set[int | None] = set()
    stripped = []
    for position, text in enumerate(texts):
        clock_time, offset = split_zone(text, zoned_format)
        offsets.add(offset)
        if len(offsets) > 1:
            raise _LabelError(
                position,
                f"is not in the time zone of `{texts[0]}`. Give all times in one zone without summer time, such as UTC",
            )
        stripped.append(clock_time)
    return stripped


def _parse_with_pandas(texts: list[str], format: str) -> Array:
    """Return the time of each text, or NaT where it does not match `format` or does not fit in nanoseconds."""
    options = {} if format == ISO else {"exact": False}
    times = pd.to_datetime(np.array(texts, dtype=object), format=format, errors="coerce", **options).tz_localize(None)
    is_in_range = (times >= pd.Timestamp.min) & (times <= pd.Timestamp.max)
    is_word = np.isin(texts, ["now", "today"])  # pandas would read these as the present time
    return np.array(times.where(is_in_range & ~is_word).as_unit("ns"))


def _full_year(digits: str) -> int:
    """Return the year that four digits or two stand for. As in strptime, 69 is 1969 and 68 is 2068."""
    if len(digits) == 4:
        return int(digits)
    century = 2000 if int(digits) < 69 else 1900
    return century + int(digits)


def _read_numeric_date(match: re.Match[str]) -> dict[str, Date]:
    """Return each way to read a date of three numbers, such as `01/02/30`, by its pattern."""
    first, separator, second, third = match.groups()
    if len(first) == 4:
        return {UNAMBIGUOUS: (int(first), int(second), int(third))}
    if len(third) not in (2, 4):
        return {}
    year = "%Y" if len(third) == 4 else "%y"
    dates = {separator.join(("%d", "%m", year)): (_full_year(third), int(second), int(first))}
    if separator != ".":  # nobody writes the month first with points
        dates[separator.join(("%m", "%d", year))] = (_full_year(third), int(first), int(second))
    if len(third) == len(first) == 2 and separator == "-":
        dates["%y-%m-%d"] = (_full_year(first), int(second), int(third))
    return dates


def _read_date_with_month_name(text: str) -> dict[str, Date]:
    """Return the one way to read a date such as `1st Feb 2030`, or nothing if `text` is not such a date."""
    without_ordinals = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower())
    parts = re.findall(r"\d+|[a-z]+", without_ordinals)
    numbers = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    if len(numbers) != 2 or len(words) != 1 or len(words[0]) < 3:
        return {}
    months = [month for month, name in enumerate(MONTHS, start=1) if name.startswith(words[0])]
    if len(numbers[0]) == 4:
        year, day = numbers
    else:
        day, year = numbers
    if len(months) != 1 or len(year) not in (2, 4):
        return {}
    return {UNAMBIGUOUS: (_full_year(year), months[0], int(day))}


def _seconds_since_midnight(clock: re.Match[str]) -> float | None:
    """Return the time of day that a match of `CLOCK` gives, or None if there is no such time."""
    hour = int(clock["hour"] or clock["bare_hour"])
    minute = int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if half := clock["half"] or clock["bare_half"]:
        if hour > 12:
            return None
        hour %= 12
        if half.lower() == "pm":
            hour += 12
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 60 or seconds > SECONDS_A_DAY:  # 24:00 is the end of the day
        return None
    return seconds


def _possible_times(text: str) -> dict[str, pd.Timestamp]:
    """Return each way to read a spelling other than ISO 8601, by the pattern of its date."""
    if SERIAL.fullmatch(text):
        days = float(text.replace(",", "."))
        return {UNAMBIGUOUS: pd.Timestamp("1899-12-30") + pd.Timedelta(seconds=round(days * SECONDS_A_DAY))}
    seconds: float | None = 0.0
    if clock := CLOCK.search(text):
        seconds = _seconds_since_midnight(clock)
        text = text[: clock.start()]
    if seconds is None:
        return {}
    text = WEEKDAY.sub("", text)
    numeric = NUMERIC_DATE.fullmatch(text)
    dates = _read_numeric_date(numeric) if numeric else _read_date_with_month_name(text)
    times = {}
    for pattern, date in dates.items():
        try:
            times[pattern] = (pd.Timestamp(*date) + pd.Timedelta(seconds=seconds)).as_unit("ns")
        except (ValueError, OverflowError):  # there is no such date, as with a 13th month
            continue
    return times


def _clock_pattern(text: str) -> str:
    """Return the strftime pattern of the time of day that ends `text`, or "" if it has none."""
    clock = CLOCK.search(text)
    if not clock:
        return ""
    hour_field = "%I" if clock["half"] or clock["bare_half"] else "%H"
    fields = iter((hour_field, "%M", "%S", "%f"))
    pattern = re.sub(r"\d+", lambda _: next(fields), clock[0])
    return re.sub(r"(?i)[ap]m", "%p", pattern)


def _parse_other_spellings(texts: dict[int, str], setting: str) -> list[pd.Timestamp]:
    """Read labels that are not ISO 8601, given by position.

    Day and month must be in the same order in all of them, and some label must settle which order that is.
    """
    readings = {position: _possible_times(text) for position, text in texts.items()}
    first_fields = {"%d", "%m", "%y"}  # what may come first in a date, going by the labels so far
    for position, by_pattern in readings.items():
        if not by_pattern:
            raise _LabelError(
                position, f"is not a date or time. Write it as 2030-01-31 12:00, or give its pattern in `{setting}`"
            )
        if UNAMBIGUOUS not in by_pattern:
            first_fields &= {pattern[:2] for pattern in by_pattern}
            if not first_fields:
                raise _LabelError(position, "has its day and month in another order than the dates before it")

    times = []
    for position, by_pattern in readings.items():
        candidates = {
            time: pattern
            for pattern, time in by_pattern.items()
            if pattern == UNAMBIGUOUS or pattern[:2] in first_fields
        }
        if len(candidates) > 1:
            clock = _clock_pattern(texts[position])
            choices = [f'"{pattern}{clock}" for {time.day} {time:%B %Y}' for time, pattern in candidates.items()]
            raise _LabelError(
                position,
                f"does not show which is the day and which the month. Set `{setting}` to {' or '.join(choices)}",
            )
        times.append(next(iter(candidates)))
    return times


def _find_unread(times: Array) -> list[int]:
    """Return the positions that have no time yet."""
    return list(np.flatnonzero(np.isnat(times)).tolist())


def _parse_distinct(texts: list[str], format: str, setting: str) -> Array:
    """Return the time of each text: by `format` if it matches, else as ISO 8601, else by its own spelling."""
    zoned_format = "%z" in format.lower()
    stripped = _strip_zones(texts, zoned_format)
    times = np.full(len(texts), np.datetime64("NaT", "ns"))
    if format != ISO:
        try:
            times = _parse_with_pandas(texts if zoned_format else stripped, format)
        except (ValueError, re.error) as error:
            raise _LabelError(0, f'cannot be read with `{setting}: "{format}"`: {error}') from None

    # Date cells and times in YAML arrive as ISO 8601, whatever the pattern of the text files is.
    like_iso = [
        position
        for position in _find_unread(times)
        if re.match(r"\d{4}", stripped[position]) and not SERIAL.fullmatch(stripped[position])
    ]
    try:
        times[like_iso] = _parse_with_pandas([stripped[position] for position in like_iso], ISO)
    except ValueError:
        raise _LabelError(0, "and the times after it mix time zones. Give them all in one, such as UTC") from None

    if unread := _find_unread(times):
        if format != ISO:
            raise _LabelError(unread[0], f'does not match `{setting}: "{format}"`')
        times[unread] = _parse_other_spellings({position: stripped[position] for position in unread}, setting)
    return times


def parse_times(
    labels: Any, format: str = ISO, origin: Origin = "", *, setting: str = "config.init.datetime_format"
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
    """
    if not isinstance(labels, pd.Categorical | np.ndarray | pd.Index | pd.Series):
        labels = np.fromiter(labels, dtype=object)
    codes, distinct = pd.factorize(labels)
    if distinct.dtype.kind == "M":
        distinct = pd.DatetimeIndex(distinct)
    texts = [cell_text(label) for label in distinct]
    is_missing = np.array([not text for text in texts] + [True])[codes]  # None and NaN have the code -1
    if is_missing.any():
        raise ModelError(located(place_at(origin, int(is_missing.argmax())), "the date or time is missing."))
    try:
        return pd.DatetimeIndex(_parse_distinct(texts, format, setting)[codes])
    except _LabelError as error:
        row = int((codes == error.position).argmax())
        raise ModelError(located(place_at(origin, row), f"`{texts[error.position]}` {error.cause}.")) from None


def report_gaps(times: pd.DatetimeIndex, origin: Origin) -> None:
    """Warn, once, if times that are otherwise evenly spaced skip some steps. Steps of many lengths are left alone."""
    distinct, rows = np.unique(times.to_numpy(), return_index=True)
    steps = np.diff(distinct)
    if len(steps) < 3:
        return
    step = steps.min()
    is_gap = steps != step
    if not is_gap.any() or is_gap.mean() > 1 / 3 or (steps % step).any():
        return
    first_gap = int(is_gap.argmax())
    before = pd.Timestamp(distinct[first_gap])
    after = pd.Timestamp(distinct[first_gap + 1])
    missing = int((steps // step - 1).sum())
    cause = (
        f"the times are {step / np.timedelta64(1, 'h'):g} h apart, but jump from {before} to {after}. "
        f"In all {missing} {'is' if missing == 1 else 'are'} missing; nothing is filled in."
    )
    warn(located(place_at(origin, int(rows[first_gap + 1])), cause), name="missing_timesteps")
