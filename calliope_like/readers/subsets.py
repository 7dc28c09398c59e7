"""`config.init.subset` and `resample`: keeps some labels of a dimension, or merges its steps into longer ones."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, nearest, place_of, warn
from calliope_like.language.math import Math
from calliope_like.readers.casting import CastError, cast_labels, label_text
from calliope_like.readers.config import parse_frequency
from calliope_like.readers.notices import list_some
from calliope_like.tables import Array, Cells, Domain, Table, TableSet
from calliope_like.tables.table import present

MOST_STEPS = 10**7


def _settings_by_dimension(kind: str, settings: Mapping[str, Any], inputs: TableSet) -> Iterator[tuple[str, Any, str]]:
    """Yield each dimension that has a setting and labels, with the setting and its name for messages."""
    for dim, value in settings.items():
        setting = located(place_of(settings, dim), f"config.init.{kind}.{dim}")
        if value is not None and dim not in inputs.labels:
            warn(
                f"{setting}: there is no such dimension, so nothing is done.{nearest(dim, inputs.labels)}",
                name="setting_unused",
            )
        elif value is not None and len(inputs.labels[dim]):
            yield str(dim), value, setting


def _dims_sharing_labels(dim: str, inputs: TableSet, math: Math) -> list[str]:
    return [other for other in inputs.labels if math.root(other) == math.root(dim)]


def _cast_like(wanted: list[Any], labels: pd.Index, setting: str) -> pd.Index:
    """Return the labels that a setting gives, cast to the type of a dimension's `labels`."""
    dtype = {"M": "datetime", "i": "float", "f": "float"}.get(labels.dtype.kind, "string")
    try:
        return cast_labels(np.array(wanted, dtype=object), dtype)
    except CastError as error:
        raise ModelError(f"{setting}: {error.cause}.") from None


def _reaches_past(labels: pd.Index, wanted: list[Any], first: Any, last: Any) -> bool:
    """Return whether a range asks for more than a step beyond either end of labels that are times or numbers."""
    if labels.dtype == object:
        return False
    if labels.dtype.kind == "M":
        with suppress(ValueError):  # a partial date such as `2030` asks only for something within that period
            first = pd.Period(label_text(wanted[0])).end_time
        step = labels[-1] - labels[-2] if len(labels) > 1 else pd.Timedelta(hours=1)
    else:
        step = labels[-1] - labels[-2] if len(labels) > 1 else 0
    return bool(first < labels[0] - step or last > labels[-1] + step)


def _labels_between(labels: pd.Index, wanted: list[Any], setting: str) -> pd.Index:
    """Return the labels of an ordered dimension from the first that is `wanted` to the last, both included."""
    if len(wanted) != 2:
        raise ModelError(f"{setting}: an ordered dimension takes its first and last label, not {len(wanted)} labels.")
    first, last = _cast_like(wanted, labels, setting)
    if labels.dtype.kind == "M":
        try:  # as text, a partial date stands for its whole period
            kept = labels[labels.slice_indexer(*map(label_text, wanted))]
        except (KeyError, TypeError, ValueError):
            kept = labels[(labels >= first) & (labels <= last)]
    elif labels.dtype == object and first in labels and last in labels:
        kept = labels[labels.get_loc(first) : labels.get_loc(last) + 1]
    else:
        kept = labels[(labels >= first) & (labels <= last)]
    if not len(kept):
        raise ModelError(
            f"{setting}: no label lies from {wanted[0]} to {wanted[1]}. The data runs from {labels[0]} to {labels[-1]}."
        )
    if _reaches_past(labels, wanted, first, last):
        warn(
            f"{setting}: it asks for {wanted[0]} to {wanted[1]}, but the data runs only from {labels[0]} to "
            f"{labels[-1]}. The model covers just {kept[0]} to {kept[-1]}.",
            name="subset_past_data",
        )
    return kept


def subset(inputs: TableSet, math: Math, settings: Mapping[str, Any]) -> TableSet:
    """Keep only the labels that `config.init.subset` gives for each dimension, and the data at them."""
    for dim, wanted, setting in _settings_by_dimension("subset", settings, inputs):
        labels = inputs.labels[dim]
        if dim in math.dimensions and math.dimensions[dim].is_ordered:
            kept = _labels_between(labels, wanted, setting)
        else:
            cast = _cast_like(wanted, labels, setting)
            if unknown := [label for label, found in zip(wanted, cast.isin(labels), strict=True) if not found]:
                raise ModelError(f"{setting}: the model has no {list_some(unknown)}.{nearest(unknown[0], labels)}")
            kept = cast.unique() if labels.dtype == object else labels[labels.isin(cast)]
        for shared in _dims_sharing_labels(dim, inputs, math):
            inputs = inputs.relabelled(shared, kept.rename(shared))
    return inputs


def resampling_bins(labels: pd.DatetimeIndex, rule: str, setting: str) -> tuple[pd.DatetimeIndex, Array]:
    """Return the labels that a rule gives, and the position among them of each old label."""
    offset = parse_frequency(rule, setting)
    if isinstance(offset, pd.offsets.Tick) and (labels[-1] - labels[0]) / pd.Timedelta(offset) > MOST_STEPS:
        raise ModelError(f"{setting}: `{rule}` would give more than {MOST_STEPS:,} steps.")
    try:
        counts = pd.Series(0, labels).resample(offset).count()
    except (ValueError, OverflowError) as error:
        raise ModelError(f"{setting}: cannot resample to `{rule}`: {error}.") from None
    return counts.index.as_unit("ns"), np.repeat(np.arange(len(counts), dtype=np.int32), counts.to_numpy())


def _reduce_runs(values: Array, starts: Array, method: str) -> tuple[Array, bool]:
    """Reduce the runs of steps that begin at `starts`, skipping what is missing. Also tell if `first` lost values."""
    known = present(values)
    counts = np.add.reduceat(known, starts, axis=1, dtype=np.int32)
    if method != "first":
        sums = np.add.reduceat(np.where(known, values, 0.0), starts, axis=1)
        if method == "mean":
            sums = sums / np.maximum(counts, 1)
        return np.where(counts, sums, np.nan), False
    width = values.shape[1]
    firsts = np.minimum.reduceat(np.where(known, np.arange(width), width), starts, axis=1)
    picked = np.take_along_axis(values, np.where(counts, firsts, starts), axis=1)
    return picked, bool((known & (values != np.repeat(picked, np.diff(starts, append=width), axis=1))).any())


def _resample_table(table: Table, dim: str, codes: Array, size: int, method: str) -> tuple[Table, bool]:
    """Move each step of `dim` to the new step in `codes`, merged by `method`. Also tell if `first` lost values."""
    if table.values.dtype == bool and table.default is not None:  # a bin's first step counts even if it is not given
        table = table.filter((np.diff(codes, prepend=-1) > 0)[table.domain.columns[dim]])
    if not (table.domain.tail == dim and table.domain.has_full_tail()):
        table = table.rows()
    moved = table.recoded(dim, codes, size)
    if not (domain := moved.domain).count:
        return moved, False
    if domain.tail == dim:
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        values, lossy = _reduce_runs(np.broadcast_to(table.values, domain.shape), starts, method)
        columns = {**domain.columns, dim: codes[starts][None, :]}
        return Table(Domain(columns, domain.sizes, values.shape), values, table.default), lossy
    outer = tuple(other for other in table.dims if other != dim)
    order = table.domain.index((*outer, dim)).order
    starts = domain.index((*outer, dim)).starts[:-1]
    values, lossy = _reduce_runs(table.flat_values()[order][None, :], starts, method)
    return Table(domain.pick(Cells(order[starts][:, None], np.zeros((1, 1), int))), values.T, table.default), lossy


def resample(inputs: TableSet, math: Math, settings: Mapping[str, Any]) -> TableSet:
    """Merge steps as `config.init.resample` asks. Each input is reduced by its `resample_method`."""
    for dim, rule, setting in _settings_by_dimension("resample", settings, inputs):
        if inputs.labels[dim].dtype.kind != "M":
            raise ModelError(f"{setting}: only a dimension of dates or times can be resampled.")
        labels, codes = resampling_bins(inputs.labels[dim], rule, setting)
        if empty := len(labels) - len(np.unique(codes)):
            warn(
                f"{setting}: {empty:,} of the {len(labels):,} steps of `{rule}` hold no data; nothing is filled in.",
                name="missing_timesteps",
            )
        tables = dict(inputs.tables)
        thinned = []  # inputs that lose values, and for which the math does not say that this is meant
        shared = _dims_sharing_labels(dim, inputs, math)
        for name, table in inputs.tables.items():
            declared = math.inputs.get(name)
            stated = declared and declared.resample_method
            method = stated if stated and table.values.dtype.kind == "f" else "first"
            for other in [other for other in table.dims if other in shared]:
                tables[name], lossy = _resample_table(tables[name], other, codes, len(labels), str(method))
                if lossy and declared and not stated:
                    thinned.append(name)
        if thinned:
            warn(
                f"{setting}: each new step takes only the first value of {list_some(thinned)}. "
                "To take the mean or the sum, set `resample_method` in the math.",
                name="resampled_by_first",
            )
        relabelled = {other: pd.DatetimeIndex(labels, freq=None, name=other) for other in shared}
        inputs = replace(inputs, labels={**inputs.labels, **relabelled}, tables=tables)
    return inputs
