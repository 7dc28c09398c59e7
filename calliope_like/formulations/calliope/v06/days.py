"""The `apply_clustering` of Calliope 0.6: puts days into clusters, and makes one day stand for each cluster."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, place_of
from calliope_like.formulations.calliope.v06.masks import Profile, normalised
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Reference, as_reference
from calliope_like.formulations.calliope.v06.series import SeriesReader
from calliope_like.readers.definition import Tree, listed
from calliope_like.tables import Array

STATISTICS: dict[Any, Any] = {"mean": np.mean, "sum": np.sum, "max": np.max, "min": np.min}
KMEANS_STARTS = 10
HARTIGAN_THRESHOLD = 10


@dataclass(frozen=True, slots=True)
class Clusters:
    """Days in clusters. These are numbered from 0, in the order in which Calliope 0.6 lets them follow each other."""

    dates: pd.DatetimeIndex
    of_date: Array  # the cluster of each date
    representatives: Array  # for each cluster, the position among the dates of the one that stands for it
    is_mean: bool  # whether that day gets the mean of the cluster, rather than keeping its own data
    scale_by: str | None  # the statistic of each series that is to stay as it was

    def step_positions(self, count: int) -> Array:
        """Return the positions, among all `count` timesteps, of those on the representative days."""
        return np.asarray(np.arange(count).reshape(len(self.dates), -1)[self.representatives].ravel())

    def reduce(self, values: Array) -> Array:
        """Return a series on the representative days."""
        days = values.reshape(len(self.dates), -1)
        reduced = _means(days, self.of_date) if self.is_mean else days[self.representatives]
        if self.scale_by is not None:
            statistic = STATISTICS[self.scale_by]
            with np.errstate(all="ignore"):
                factor = statistic(values) / statistic(reduced)
            reduced = reduced * (factor if np.isfinite(factor) else 0.0)
        return np.asarray(reduced.ravel())


def _means(days: Array, clusters: Array) -> Array:
    return np.stack([days[clusters == cluster].mean(axis=0) for cluster in range(clusters.max() + 1)])


def _by_day(rows: list[Array], count: int) -> Array:
    """Return a matrix with a row for each of `count` days, which holds that day's part of every series."""
    days = np.hstack([row.reshape(count, -1) for row in rows])
    return np.where(np.isfinite(days), days, 0.0)


def _kmeans(days: Array, count: int, seed: int) -> tuple[Array, float]:
    """Return the best of several runs of k-means: the cluster of each day, and the sum of squared distances."""
    from scipy.cluster.vq import kmeans2

    random = np.random.default_rng(seed)
    count = min(count, len(np.unique(days, axis=0)))
    runs = []
    for _ in range(KMEANS_STARTS):
        with warnings.catch_warnings(action="ignore"):  # of an empty cluster, which only makes this run a poor one
            centres, clusters = kmeans2(days, count, iter=30, minit="++", seed=random)
        runs.append((clusters, float(((days - centres[clusters]) ** 2).sum())))
    return min(runs, key=lambda run: run[1])


def _count_by_hartigan(days: Array, seed: int) -> int:
    """Return the number of clusters beyond which one more gains little, by Hartigan's rule."""
    spread = _kmeans(days, 1, seed)[1]
    for count in range(1, len(days)):
        following = _kmeans(days, count + 1, seed)[1]
        if (spread - following) * (len(days) - count - 1) <= HARTIGAN_THRESHOLD * following:
            return count
        spread = following
    return len(days)


def _find_clusters(options: Tree, profiles: list[Profile], is_free: Array, seed: int, notes: Notes) -> Array:
    """Return a cluster for each day. Those that a mask keeps, and so are not `is_free`, each get one of their own."""
    method, count, place = options.get("clustering_func"), options.get("k"), place_of(options, "clustering_func")
    if method not in ("kmeans", "hierarchical"):
        cause = f"`clustering_func` must be kmeans, hierarchical or `file=name.csv:column`, but is `{method}`."
        raise ModelError(located(place, cause))
    if (count or method == "hierarchical") and not (isinstance(count, int) and 0 < count <= is_free.sum()):
        cause = f"`k` must be a number of clusters from 1 to {is_free.sum()}, the number of days."
        raise ModelError(located(place_of(options, "k") or place, cause))
    arrays, techs = listed(options.get("variables")), listed(options.get("tech"))
    rows = normalised(profiles) if options.get("normalize", True) else [profile.values for profile in profiles]
    rows = [
        row
        for row, profile in zip(rows, profiles, strict=True)
        if (not arrays or profile.array in arrays)
        and (not techs or profile.tech in techs or f"{profile.node}::{profile.tech}" in techs)
    ]
    if not rows:
        raise ModelError(located(place, "`variables` and `tech` leave no time series to find clusters by."))
    days = _by_day(rows, len(is_free))[is_free]
    if len(days) < 2:
        found = np.zeros(len(days), int)
    elif method == "kmeans":
        found = _kmeans(days, count or _count_by_hartigan(days, seed), seed)[0]
    else:
        from scipy.cluster.hierarchy import cut_tree, linkage

        found = cut_tree(linkage(days, "ward"), count)[:, 0]
    cause = f"the `{method}` clusters are found here by other code than Calliope 0.6's, so the days may differ."
    notes.surprise(f"{cause} For the same days, give them in a file.", place)
    clusters = len(is_free) + np.arange(len(is_free))
    clusters[is_free] = found
    return clusters


def _read_clusters(reference: Reference, reader: SeriesReader, dates: pd.DatetimeIndex) -> Array:
    given = reader.read_labels(reference).dropna()
    by_date = given.groupby(given.index.normalize())
    counts = by_date.nunique().reindex(dates, fill_value=0)
    if (counts != 1).any():
        date = counts.index[counts != 1][0]
        cause = f"{reference.name} must give one cluster for each day, but has {counts[date]} for {date:%Y-%m-%d}."
        raise ModelError(located(reference.place, cause))
    return np.asarray(by_date.first().reindex(dates))


def _whole_days(times: pd.DatetimeIndex, options: Tree) -> pd.DatetimeIndex:
    dates, counts = np.unique(times.normalize(), return_counts=True)
    if (is_short := counts != counts.max()).any():
        cause = f"only whole days can be clustered, but steps are missing on {str(dates[is_short][0])[:10]}."
        raise ModelError(located(place_of(options, "clustering_func"), cause))
    return pd.DatetimeIndex(dates, name="datesteps")


def cluster_days(
    options: Tree, profiles: list[Profile], kept: Array, reader: SeriesReader, seed: int, notes: Notes
) -> Clusters:
    """Return the clusters that `model.time.function_options` ask for. `kept` tells which timesteps masks pick."""
    assert reader.times is not None
    dates = _whole_days(reader.times, options)
    how, scale_by = options.get("how"), options.get("scale_clusters", "mean") or None
    if how not in ("mean", "closest"):
        place = place_of(options, "how") or place_of(options, "clustering_func")
        raise ModelError(located(place, f"`how` must be mean or closest, but is `{how}`."))
    if scale_by not in (None, *STATISTICS):
        cause = f"`scale_clusters` must be false or one of {', '.join(STATISTICS)}, but is `{scale_by}`."
        raise ModelError(located(place_of(options, "scale_clusters"), cause))
    is_free = np.asarray(~kept.reshape(len(dates), -1).any(axis=1))
    if reference := as_reference(options.get("clustering_func"), place_of(options, "clustering_func")):
        given = _read_clusters(reference, reader, dates)
        labels = np.where(is_free, given, given.max() + 1 + np.arange(len(dates)))
    else:
        labels = _find_clusters(options, profiles, is_free, seed, notes)
    of_date = np.unique(labels, return_inverse=True)[1]
    if how == "mean":
        members = [np.flatnonzero(of_date == cluster) for cluster in range(of_date.max() + 1)]
        chosen = np.array([days[len(days) // 2] for days in members])
    else:
        days = _by_day([profile.values for profile in profiles], len(dates))
        closest = np.array([((days - mean) ** 2).sum(axis=1).argmin() for mean in _means(days, of_date)])
        chosen, of_date = np.unique(closest[of_date], return_inverse=True)  # clusters with the same day become one
    return Clusters(dates, of_date, chosen, how == "mean", scale_by)
