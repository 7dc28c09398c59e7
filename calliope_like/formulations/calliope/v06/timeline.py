"""Reads the time series of a model's plants, and works out the timesteps that `model.time` makes of theirs."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, place_of
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.days import Clusters, cluster_days
from calliope_like.formulations.calliope.v06.masks import Profile, find_kept_steps
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Plant, Reference
from calliope_like.formulations.calliope.v06.series import SeriesReader
from calliope_like.readers.config import parse_frequency
from calliope_like.readers.definition import Tree
from calliope_like.readers.subsets import resampling_bins
from calliope_like.tables import Array

# Calliope 0.6 reads these from files, but then looks them up without a timestep, and falls back on the default.
LOST_IF_VARYING = {"storage_loss": "no storage has any loss", "force_resource": "no resource or demand is forced"}


def _hours_between(times: pd.Index) -> Array:
    """Return the length of each step: up to the next, and the last like the one before it."""
    hours = np.diff(times.to_numpy()) / np.timedelta64(1, "h")
    return np.append(hours, hours[-1] if len(hours) else 1.0)


@dataclass(slots=True)
class Timeline:
    """The timesteps of a model's data within its subset, and the steps that are made of them.

    Plain resampling is left to `config.init.resample`. Calliope 0.7 has nothing for masks and mean days, so those are
    worked into the series.
    """

    times: pd.DatetimeIndex
    steps: pd.DatetimeIndex
    codes: Array | None = None  # the step that each time goes into, or -1 for none
    rule: str | None = None  # for `config.init.resample`, if that makes the steps
    clusters: Clusters | None = None
    weight: float = 1.0  # of every step, unless there are clusters
    _positions: dict[int, tuple[pd.Index, Array]] = field(default_factory=dict)

    @property
    def is_worked_in(self) -> bool:
        """Whether the series are given on the steps, rather than as they were read."""
        return self.clusters is not None or (self.codes is not None and self.rule is None)

    @property
    def hours(self) -> Array:
        """The length of each step."""
        hours = _hours_between(self.times)
        return hours[self.clusters.step_positions(len(hours))] if self.clusters else self.reduce(hours, summed=True)

    def within(self, value: Any) -> Array:
        """Return a series, or a constant, at each of the times."""
        if not isinstance(value, pd.Series):
            return np.full(len(self.times), value)
        if id(value.index) not in self._positions:
            self._positions[id(value.index)] = value.index, value.index.get_indexer(self.times)
        return np.asarray(value.to_numpy()[self._positions[id(value.index)][1]])

    def reduce(self, values: Array, *, summed: bool) -> Array:
        """Return values at the times as values at the steps."""
        if self.clusters:
            return self.clusters.reduce(values)
        if self.codes is None:
            return values
        codes, values = self.codes[self.codes >= 0], values[self.codes >= 0]
        sums = np.bincount(codes, values)
        return np.asarray(sums if summed else sums / np.bincount(codes))

    def zeros(self, value: Any) -> Any:
        """Tell where a constant or a series is 0 once its timesteps are merged. None if that is nowhere."""
        if not isinstance(value, pd.Series):
            return True if value == 0 else None
        if value.empty or not (is_zero := self.reduce(self.within(value), summed=False) == 0).any():
            return None
        if self.clusters:
            return pd.Series(
                is_zero.reshape(len(self.clusters.representatives), -1)[self.clusters.of_date].ravel(), self.times
            )
        return value == 0 if self.codes is None else pd.Series(is_zero[self.codes], self.times)

    def for_table(self, series: pd.Series, *, summed: bool) -> pd.Series:
        """Return a series as the model's data table is to have it."""
        if not self.is_worked_in:
            return series
        values = self.within(series)
        if self.clusters is None:
            return pd.Series(self.reduce(values, summed=summed), self.steps)
        values[self.clusters.step_positions(len(values))] = self.reduce(values, summed=summed)
        return pd.Series(values, self.times)

    def label_in_table(self, step: int) -> pd.Timestamp:
        """Return the time that stands for a step in the model's data."""
        if self.rule is None or self.codes is None:
            return self.steps[step]
        return self.times[int((self.codes == step).argmax())]

    def own_lengths(self) -> pd.DataFrame | None:
        """Return the length and weight of each timestep of the data, if they do not follow from the labels."""
        if self.clusters or (self.weight == 1 and np.allclose(self.hours, _hours_between(self.steps))):
            return None
        if self.is_worked_in:
            return pd.DataFrame({"timestep_resolution": self.hours, "timestep_weights": self.weight}, self.steps)
        return pd.DataFrame({"timestep_resolution": _hours_between(self.times)}, self.times)


def _resampled(times: pd.DatetimeIndex, options: Tree, kept: Array, time: Tree) -> Timeline:
    setting = located(place_of(options, "resolution") or place_of(time, "function"), "`resolution`")
    rule = parse_frequency(str(options.get("resolution")), setting).freqstr
    if kept.all():
        return Timeline(times, times)
    bins, codes = resampling_bins(times[~kept], rule, setting)
    if not kept.any() and len(np.unique(codes)) == len(bins):
        return Timeline(times, bins.rename("timesteps"), codes, rule)
    # A bin that starts within a kept period is labelled by the first step that is left in it.
    firsts = times[~kept][np.searchsorted(codes, codes)]
    labels = times.to_numpy().copy()
    labels[~kept] = np.where(bins[codes].isin(times[kept]), firsts, bins[codes])
    steps, codes = np.unique(labels, return_inverse=True)
    return Timeline(times, pd.DatetimeIndex(steps, name="timesteps"), codes)


def _make_timeline(model: Tree, profiles: list[Profile], reader: SeriesReader, notes: Notes) -> Timeline:
    times, time = reader.times, notes.mapping(model, "time")
    assert times is not None
    function, options = time.get("function"), notes.mapping(time, "function_options")
    if function is None:
        return Timeline(times, times)
    kept = find_kept_steps(time, profiles, times)
    if function == "resample":
        return _resampled(times, options, kept, time)
    if function == "apply_clustering":
        seed = abs(int(notes.number(model, "random_seed") or 0))
        clusters = cluster_days(options, profiles, kept, reader, seed, notes)
        return Timeline(times, times[clusters.step_positions(len(times))], clusters=clusters)
    if function == "drop" and kept.any():
        return Timeline(times, times[kept], np.where(kept, np.cumsum(kept) - 1, -1), weight=len(kept) / kept.sum())
    cause = f"`model.time.function` must be resample, apply_clustering, or drop with masks, but is `{function}`."
    raise ModelError(located(place_of(time, "function"), cause))


def is_finite_resource(value: Any) -> bool:
    """Return whether a `resource` sets a limit in Calliope 0.6, which a constant 0 does not."""
    return isinstance(value, pd.Series) or (value is not None and value != 0 and bool(np.isfinite(value)))


def _read_series(plant: Plant, reader: SeriesReader, notes: Notes) -> None:
    """Put the series in the place of each reference of a plant, with gaps filled as in Calliope 0.6."""
    for array, owner, key in plant.values():
        if not isinstance(reference := owner[key], Reference):
            continue
        with notes.caught():
            series = reader.read(reference)
            default = words.SERIES_DEFAULTS[array]
            if series.hasnans and not np.isnan(default):
                if series[reader.times].hasnans:
                    cause = f"`{reference.name}` has gaps, in which `{array}` is {default:g}, as in Calliope 0.6."
                    notes.surprise(cause, reference.place)
                series = series.fillna(default)
            owner[key] = series


def _values_in(plant: Plant, arrays: set[str]) -> list[tuple[str, Tree, str]]:
    """Return those of a plant's values that are in some arrays of 0.6, in the form of `Plant.values`."""
    return [
        (array, owner, key)
        for array, owner, key in plant.values()
        if array in arrays
        and (array != "resource" or is_finite_resource(owner[key]))
        and (array != "carrier_ratios" or plant.parent == "conversion_plus")
    ]


def _profiles(plants: list[Plant], varying: set[str], plain: Timeline) -> list[Profile]:
    profiles = []
    for plant in plants:
        classes = {id(costs): name for name, costs in plant.costs.items()}
        for array, owner, key in _values_in(plant, varying):
            cost_class = classes.get(id(owner))
            name = array if cost_class is None else f"cost_{array}"
            profiles += [Profile(name, plant.tech, node, cost_class, plain.within(owner[key])) for node in plant.nodes]
    return profiles


def _spread_constants(plants: list[Plant], varying: set[str], timeline: Timeline, notes: Notes) -> None:
    """Turn into series the constants that change with the timesteps, because they share an array with a series."""
    if timeline.clusters and timeline.clusters.scale_by == "sum":
        arrays = varying - {*words.FLAGS}
    elif timeline.codes is not None and len(timeline.steps) < (timeline.codes >= 0).sum():
        arrays = varying & {"resource"}
    else:
        return
    longest = max(
        (owner[key].index for plant in plants for _, owner, key in plant.values() if isinstance(owner[key], pd.Series)),
        key=len,
    )
    for plant in plants:
        for array, owner, key in _values_in(plant, arrays):
            if not isinstance(owner[key], pd.Series):
                owner[key] = pd.Series(owner[key], longest, float)
                cause = f"this constant `{array}` is summed over the timesteps that are merged, as another is a series."
                notes.surprise(cause, plant.place_of(array))


def _drop_lost_series(plants: list[Plant], notes: Notes) -> None:
    for key, effect in LOST_IF_VARYING.items():
        varying = [plant for plant in plants if isinstance(plant.constraints.get(key), pd.Series)]
        active = [plant for plant in varying if plant.is_active]
        if active:
            cause = f"Calliope 0.6 cannot use a time series of `{key}`. Since there is one, {effect}."
            notes.surprise(cause, active[0].place_of(key))
        for plant in plants if active else varying:
            if plant.parent in words.CONSTRAINTS[key]:
                plant.constraints[key] = False if key in words.FLAGS else 0.0


def read_timeline(model: Tree, plants: list[Plant], reader: SeriesReader, origin: str, notes: Notes) -> Timeline:
    """Read the series of `plants` into them, and return the timeline. Inactive plants with faults leave the list."""
    active = [plant for plant in plants if plant.is_active]
    for plant in active:
        _read_series(plant, reader, notes)
    notes.raise_any()
    if reader.times is None:
        raise ModelError(f"{origin}: the model has no timesteps. Give at least one value as `file=name.csv`.")
    for plant in [plant for plant in plants if not plant.is_active]:
        _read_series(plant, reader, own_notes := Notes())
        if own_notes.messages:
            plants[:] = [other for other in plants if other is not plant]

    varying = {array for plant in active for array, owner, key in plant.values() if isinstance(owner[key], pd.Series)}
    time = notes.mapping(model, "time")
    needs_profiles = time.get("masks") or time.get("function") == "apply_clustering"
    profiles = _profiles(active, varying, Timeline(reader.times, reader.times)) if needs_profiles else []
    timeline = _make_timeline(model, profiles, reader, notes)
    _drop_lost_series(plants, notes)
    _spread_constants(plants, varying - LOST_IF_VARYING.keys(), timeline, notes)
    return timeline
