"""The masks of `model.time`, which pick the timesteps that are kept as they are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, nearest, place_of
from calliope_like.readers.config import parse_frequency
from calliope_like.readers.definition import Tree, branch, listed
from calliope_like.tables import Array

OPTIONS = ("var", "how", "length", "n", "groupby_length", "padding", "normalize", "locs", "costs")
TECH_OPTIONS = {"zero": ("tech",), "extreme": ("tech",), "extreme_diff": ("tech0", "tech1")}


@dataclass(frozen=True, slots=True)
class Profile:
    """One value of one plant over the timesteps, in an array of 0.6 that varies in time."""

    array: str  # such as `resource` or `cost_om_prod`
    tech: str
    node: str
    cost_class: str | None
    values: Array


def normalised(profiles: list[Profile]) -> list[Array]:
    """Return the size of each profile's values, as a share of the peak of its technology in that array."""
    peaks: dict[tuple[str, str], float] = {}
    for profile in profiles:
        key = profile.array, profile.tech
        peaks[key] = max(peaks.get(key, 0.0), float(np.abs(profile.values).max()))
    return [np.abs(profile.values) / (peaks[profile.array, profile.tech] or 1.0) for profile in profiles]


def _mean_profile(profiles: list[Profile], options: Tree, key: str, *, normalise: bool) -> Array:
    """Return the mean over its locations of the technology that `options` name under `key`."""
    array, tech = options.get("var", "resource"), options.get(key)
    own = [profile for profile in profiles if (profile.array, profile.tech) == (array, tech)]
    values = normalised(own) if normalise else [profile.values for profile in own]
    nodes, classes = ([str(item) for item in listed(options.get(name))] for name in ("locs", "costs"))
    chosen = [
        row
        for row, profile in zip(values, own, strict=True)
        if (not nodes or profile.node in nodes) and (not classes or profile.cost_class in classes)
    ]
    if not chosen:
        hint = nearest(tech, {profile.tech for profile in profiles} - {tech})
        cause = f"a mask needs a time series, and there is none of `{array}` for `{key}: {tech}`.{hint}"
        raise ModelError(located(place_of(options, key), cause))
    return np.asarray(np.mean(chosen, axis=0))


def _duration(options: Tree, key: str, default: str) -> pd.Timedelta:
    setting = located(place_of(options, key), f"`{key}`")
    rule = str(options.get(key) or default)
    offset = parse_frequency(rule, setting)
    start = pd.Timestamp("2001-01-07")  # a Sunday, so that a week from it is seven days
    return pd.Timedelta(start + offset - start)


def _extreme_steps(series: pd.Series, options: Tree) -> pd.Index:
    """Return the timesteps of the periods with the highest or the lowest mean."""
    length = _duration(options, "length", "1D")
    padding = pd.Timedelta(0)
    if options.get("padding") not in (None, "calendar_week"):
        padding = _duration(options, "padding", "")
    means = series.resample(parse_frequency(str(options.get("length") or "1D"), "`length`")).mean().dropna()
    ranked = means.sort_values(ascending=options.get("how") == "min", kind="stable")
    steps = series.index[:0]
    for start in ranked.index[: options.get("n", 1)]:
        # Calliope 0.6 leaves off the last step to make the end exclusive, also where the data ends sooner.
        period = series.loc[start - padding : start + length + padding].index[:-1]
        steps = steps.union(period)
    return steps


def _with_calendar_weeks(steps: pd.Index, times: pd.Index) -> pd.Index:
    """Widen each day to seven. As in 0.6, a Monday gets six days before it, and a Sunday six days after it."""
    kept = np.zeros(len(times), bool)
    for day in steps.normalize().unique():
        own = steps[steps.normalize() == day]
        first, last = own[0] - pd.Timedelta(days=6 - day.dayofweek), own[-1] + pd.Timedelta(days=day.dayofweek)
        kept |= (times >= first) & (times <= last)
    return times[kept]


def _check_mask(mask: Any, time: Tree) -> None:
    function = mask.get("function") if isinstance(mask, dict) else None
    if not isinstance(function, str) or function not in TECH_OPTIONS:
        cause = f"the `function` of a mask must be one of {', '.join(TECH_OPTIONS)}, but is `{function}`."
        raise ModelError(located(place_of(mask, "function") or place_of(time, "masks"), cause))
    options, known = branch(mask, "options"), (*OPTIONS, *TECH_OPTIONS[function])
    for key in options:
        if key not in known:
            raise ModelError(located(place_of(options, key), f"a mask has no option `{key}`.{nearest(key, known)}"))
    if options.get("how", "max") not in ("max", "min"):
        raise ModelError(located(place_of(options, "how"), "`how` must be max or min."))
    if not isinstance(count := options.get("n", 1), int) or count < 1:
        raise ModelError(located(place_of(options, "n"), "`n` must be a whole number, 1 or more."))


def _masked_steps(mask: Tree, profiles: list[Profile], times: pd.Index) -> pd.Index:
    function, options = mask["function"], branch(mask, "options")
    normalise = function != "zero" and bool(options.get("normalize", True))
    first, *second = (_mean_profile(profiles, options, key, normalise=normalise) for key in TECH_OPTIONS[function])
    if function == "zero":
        return times[first == 0]
    series = pd.Series(first - second[0] if second else first, times)
    parts = [series]
    if rule := options.get("groupby_length"):
        offset = parse_frequency(str(rule), located(place_of(options, "groupby_length"), "`groupby_length`"))
        parts = [part for _, part in series.resample(offset) if len(part)]
    steps = times[:0].append([_extreme_steps(part, options) for part in parts])
    return _with_calendar_weeks(steps, times) if options.get("padding") == "calendar_week" else steps


def find_kept_steps(time: Tree, profiles: list[Profile], times: pd.Index) -> Array:
    """Tell for each timestep whether any mask of `time`, which is `model.time`, picks it."""
    kept = np.zeros(len(times), bool)
    for mask in listed(time.get("masks")):
        _check_mask(mask, time)
        kept |= times.isin(_masked_steps(mask, profiles, times))
    return kept
