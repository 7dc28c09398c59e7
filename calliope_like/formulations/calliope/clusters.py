"""Keeps only representative days, from a mapping in the data or chosen by tsam, and adds the lookups for them."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, nearest, place_of, warn
from calliope_like.files.times import ISO, parse_times
from calliope_like.language.math import Math
from calliope_like.readers.notices import list_some
from calliope_like.tables import Array, Table, TableSet
from calliope_like.tables.table import present

DERIVED = ("timestep_resolution", "timestep_weights")


def series_table(dim: str, values: Array) -> Table:
    """Return a table with one value for each label of `dim`."""
    return Table.from_codes({dim: np.arange(len(values))}, {dim: len(values)}, values)


def _list_dates(days: pd.Index) -> str:
    return list_some(days.strftime("%Y-%m-%d"), 3)


def _given_days(inputs: TableSet, name: str, init: Mapping[str, Any], setting: str) -> pd.Series:
    """Return the representative of each date, as the input `name` has it."""
    if name not in inputs.tables:
        raise ModelError(f"{setting}: the model has no input `{name}`.{nearest(name, inputs.tables)}")
    if inputs.tables[name].dims != ("datesteps",) or inputs.labels["datesteps"].dtype.kind != "M":
        raise ModelError(f"{setting}: `{name}` must be over `datesteps` alone, and give each date's representative.")
    dates, frame = inputs.labels["datesteps"], inputs.frame(name)
    if len(frame) < len(dates):
        raise ModelError(f"{setting}: `{name}` gives no day for {_list_dates(dates.difference(frame['datesteps']))}.")
    key = "date_format" if init["date_format"] != ISO else "datetime_format"
    given = frame[name].to_numpy()
    try:
        days = parse_times(given, init[key], setting, setting=f"config.init.{key}")
    except ModelError:  # Calliope reads these dates as times, with midnight added
        days = parse_times([f"{day} 00:00:00" for day in given], init["datetime_format"], setting)
    return pd.Series(days.normalize(), dates)


def _varying_series(inputs: TableSet, math: Math) -> Array:
    """Return a row for each numeric series that varies over the timesteps."""
    size = inputs.sizes["timesteps"]
    blocks = []
    for name, table in inputs.tables.items():
        if name in math.inputs and name not in DERIVED and "timesteps" in table.dims and table.values.dtype.kind == "f":
            rows = table.filter(np.isfinite(table.values)).rows()
            series = rows.domain.index(tuple(dim for dim in rows.dims if dim != "timesteps"))
            block = np.zeros((len(series), size))
            block[series.group_of_rows(), rows.domain.codes("timesteps")] = rows.flat_values()
            blocks.append(block[np.ptp(block, axis=1) > 0])
    return np.vstack([np.zeros((0, size)), *blocks])


def _chosen_days(inputs: TableSet, math: Math, count: int, setting: str) -> pd.Series:
    """Group the days by Ward's method on all series, and let the medoid of each group stand for it."""
    days, steps = np.unique(inputs.labels["timesteps"].normalize(), return_counts=True)
    dates = pd.DatetimeIndex(days)
    if (uneven := steps != steps.max()).any():
        raise ModelError(
            f"{setting}: only whole days can be chosen from, but steps are missing on {_list_dates(dates[uneven])}."
        )
    if count > len(dates):
        raise ModelError(f"{setting}: cannot choose {count} days from {len(dates)}.")
    if not len(profiles := _varying_series(inputs, math)):
        raise ModelError(f"{setting}: no input varies over time, so there is nothing to choose days by.")
    try:
        import tsam
    except ImportError:
        raise ModelError(
            f'{setting}: choosing days needs tsam (the extra `cluster`). Install it with: pip install "tsam>=4,<5"'
        ) from None
    # Only the order of the steps matters to tsam, so each is passed as an hour, whatever its length.
    hours = pd.date_range("2001-01-01", periods=profiles.shape[1], freq="h")
    with warnings.catch_warnings(action="ignore"):  # they are about tsam's own series, which are not used
        found = tsam.aggregate(
            pd.DataFrame(profiles.T, hours).add_prefix("series_"),
            count,
            period_duration=int(steps[0]),
            temporal_resolution=1.0,
            cluster=tsam.ClusterConfig(method="hierarchical", representation="medoid"),
            preserve_column_means=False,
        ).clustering
    return pd.Series(dates[np.array(found.cluster_centers)[list(found.cluster_assignments)]], dates)


def _report_uncovered(mapping: pd.Series, representatives: pd.Index, days: pd.Index, setting: str) -> None:
    """Warn where the dates that are mapped, their representatives and the `days` of the timesteps do not match."""
    absent = representatives.difference(days)
    if len(absent):
        cause = f"{setting}: there are no timesteps on the representative day(s) {_list_dates(absent)}"
        if len(absent) == len(representatives):
            raise ModelError(f"{cause}.")
        warn(f"{cause}, so the dates that they represent are left out.", name="days_not_covered")
    elif len(beyond := mapping.index.difference(days)):
        warn(
            f"{setting}: {_list_dates(beyond)} are outside the timesteps, but still count in the weights.",
            name="days_not_covered",
        )
    unmapped = days.unique().difference(mapping.index).difference(representatives)
    if len(unmapped):
        warn(
            f"{setting}: {_list_dates(unmapped)} have timesteps but no representative day, so they are left out.",
            name="days_not_covered",
        )


def _cluster_lookups(times: pd.Index, cluster: Array, cluster_of_date: Array, count: int) -> dict[str, Table]:
    """Return the weights and lookups that the math needs. `cluster` has the cluster of each of the kept `times`."""
    no_time = np.datetime64("NaT", "ns")
    is_first = np.diff(cluster, prepend=-1) > 0
    is_last = np.diff(cluster, append=count) > 0
    last_time = np.full(count, no_time)
    last_time[cluster[is_last]] = times[is_last]
    over_time = {
        "timestep_weights": np.bincount(cluster_of_date)[cluster].astype(float),
        "timestep_cluster": cluster.astype(float),
        "cluster_first_timestep": is_first,
        "lookup_cluster_last_timestep": np.where(is_first, last_time[cluster], no_time),
    }
    over_dates = {
        "lookup_datestep_cluster": cluster_of_date.astype(float),
        "lookup_datestep_last_cluster_timestep": last_time[cluster_of_date],
    }
    tables = {name: series_table("timesteps", values) for name, values in over_time.items()}
    tables |= {name: series_table("datesteps", values) for name, values in over_dates.items()}
    return {name: table.filter(present(table.values)) for name, table in tables.items()}


def cluster_days(inputs: TableSet, math: Math, init: Mapping[str, Any]) -> TableSet:
    """Keep the timesteps of the days that `time_cluster` gives or counts, each weighted by the dates it stands for."""
    setting = located(place_of(init, "time_cluster"), "config.init.time_cluster")
    if "timestep_weights" not in inputs.tables:
        raise ModelError(f"{setting}: the model has no timesteps to cluster.")
    choice = init["time_cluster"]
    if isinstance(choice, str):
        mapping = _given_days(inputs, choice, init, setting)
    else:
        mapping = _chosen_days(inputs, math, int(choice), setting)
    cluster_of_date, representatives = pd.factorize(pd.DatetimeIndex(mapping), sort=True)
    days = inputs.labels["timesteps"].normalize()
    _report_uncovered(mapping, representatives, days, setting)

    times = inputs.labels["timesteps"][days.isin(representatives)]
    inputs = inputs.relabelled("timesteps", times)
    dates = mapping.index.rename("datesteps")
    if "datesteps" in inputs.labels:
        inputs = inputs.relabelled("datesteps", dates)
    cluster = representatives.get_indexer(times.normalize())
    tables = _cluster_lookups(times, cluster, cluster_of_date, len(representatives))
    labels = {"datesteps": dates, "clusters": pd.Index(np.unique(cluster).astype(np.int64), name="clusters")}
    return TableSet({**inputs.labels, **labels}, {**inputs.tables, **tables})
