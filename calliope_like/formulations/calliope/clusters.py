"""Keeps only representative days, from a mapping in the data or chosen by tsam, and adds the lookups for them."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, nearest, place_of, warn
from calliope_like.files.times import ISO, parse_times
from calliope_like.language.math import Math
from calliope_like.readers.notices import some
from calliope_like.tables import Array, Table, TableSet
from calliope_like.tables.table import present

DERIVED = ("timestep_resolution", "timestep_weights")


def series_table(dim: str, values: Array) -> Table:
    """A table with one value for each label of `dim`."""
    return Table.from_codes({dim: np.arange(len(values))}, {dim: len(values)}, values)


def _dates(days: pd.Index) -> str:
    return some(days.strftime("%Y-%m-%d"), 3)


def _given_days(inputs: TableSet, name: str, init: Mapping[str, Any], setting: str) -> pd.Series:
    """Return the representative of each date, as the input `name` has it."""
    if name not in inputs.tables:
        raise ModelError(f"{setting}: the model has no input `{name}`.{nearest(name, inputs.tables)}")
    if inputs.tables[name].dims != ("datesteps",) or inputs.labels["datesteps"].dtype.kind != "M":
        raise ModelError(f"{setting}: `{name}` must be over `datesteps` alone, and give each date's representative.")
    dates, frame = inputs.labels["datesteps"], inputs.frame(name)
    if len(frame) < len(dates):
        raise ModelError(f"{setting}: `{name}` gives no day for {_dates(dates.difference(frame['datesteps']))}.")
    key = "date_format" if init["date_format"] != ISO else "datetime_format"
    given = frame[name].to_numpy()
    try:
        days = parse_times(given, init[key], setting, setting=f"config.init.{key}")
    except ModelError:  # Calliope reads these dates as times, with midnight added
        days = parse_times([f"{day} 00:00:00" for day in given], init["datetime_format"], setting)
    return pd.Series(days.normalize(), dates)


def _profiles(inputs: TableSet, math: Math) -> Array:
    """Return a row for each numeric series that varies over the timesteps."""
    size, blocks = inputs.sizes["timesteps"], []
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
            f"{setting}: only whole days can be chosen from, but steps are missing on {_dates(dates[uneven])}."
        )
    if count > len(dates):
        raise ModelError(f"{setting}: cannot choose {count} days from {len(dates)}.")
    if not len(profiles := _profiles(inputs, math)):
        raise ModelError(f"{setting}: no input varies over time, so there is nothing to choose days by.")
    try:
        import tsam
    except ImportError:
        raise ModelError(
            f'{setting}: choosing days needs tsam. In the checkout, run: pip install ".[cluster]"'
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


def clustered(inputs: TableSet, math: Math, init: Mapping[str, Any]) -> TableSet:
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
    if len(absent := representatives.difference(days)):
        cause = f"{setting}: there are no timesteps on the representative day(s) {_dates(absent)}"
        if len(absent) == len(representatives):
            raise ModelError(f"{cause}.")
        warn(f"{cause}, so the dates that they stand for are left out.")
    elif len(beyond := mapping.index.difference(days)):
        warn(f"{setting}: {_dates(beyond)} are outside the timesteps, but still count in the weights.")
    if len(unmapped := days.unique().difference(mapping.index).difference(representatives)):
        warn(f"{setting}: {_dates(unmapped)} have timesteps but no representative day, so they are left out.")

    times = inputs.labels["timesteps"][days.isin(representatives)]
    inputs = inputs.relabelled("timesteps", times)
    dates = mapping.index.rename("datesteps")
    inputs = inputs.relabelled("datesteps", dates) if "datesteps" in inputs.labels else inputs
    cluster = representatives.get_indexer(times.normalize())
    is_first = np.diff(cluster, prepend=-1) > 0
    last = np.full(len(representatives), np.datetime64("NaT", "ns"))
    is_last = np.diff(cluster, append=len(representatives)) > 0
    last[cluster[is_last]] = times[is_last]
    over_time = {
        "timestep_weights": np.bincount(cluster_of_date)[cluster].astype(float),
        "timestep_cluster": cluster.astype(float),
        "cluster_first_timestep": is_first,
        "lookup_cluster_last_timestep": np.where(is_first, last[cluster], np.datetime64("NaT", "ns")),
    }
    over_dates = {
        "lookup_datestep_cluster": cluster_of_date.astype(float),
        "lookup_datestep_last_cluster_timestep": last[cluster_of_date],
    }
    tables = {name: series_table("timesteps", values) for name, values in over_time.items()}
    tables |= {name: series_table("datesteps", values) for name, values in over_dates.items()}
    tables = {name: table.filter(present(table.values)) for name, table in tables.items()}
    labels = {"datesteps": dates, "clusters": pd.Index(np.unique(cluster).astype(np.int64), name="clusters")}
    return TableSet({**inputs.labels, **labels}, {**inputs.tables, **tables})
