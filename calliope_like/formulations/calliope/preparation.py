"""Takes a Calliope model's inputs through cleaning, subset, resampling, step lengths and clustering, in that order."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, located, place_of, warn
from calliope_like.errors.context import place_of_label, place_of_value
from calliope_like.formulations.calliope.cleaning import (
    find_loose_links,
    restrict_to,
    where_true,
    with_carriers,
    with_colours,
    with_distances,
    without_loose_links,
)
from calliope_like.formulations.calliope.clusters import cluster_days, series_table
from calliope_like.formulations.calliope.older.releases import CURRENT, DEV6, release_of
from calliope_like.language.math import Math
from calliope_like.readers.notices import list_some, report_holes
from calliope_like.readers.subsets import resample, resampling_bins, subset
from calliope_like.tables import Array, TableSet

# Where one of these has a gap, the math has no row, and so demand or a limit vanishes.
SERIES = ("sink_use_equals", "sink_use_min", "sink_use_max", "source_use_equals", "source_use_min", "source_use_max")
KEPT_LOOSE_LINK = (
    "is active at only one end. As in Calliope it stays there, leading nowhere, and any capacity that it must have is "
    "paid for at that end. To leave it out, set its `active` to false."
)


def _step_hours(times: pd.Index) -> Array:
    """Return the length of each step: up to the next, the last like the one before it, and a lone one an hour."""
    steps = np.diff(times.to_numpy()) / np.timedelta64(1, "h")
    return np.append(steps, steps[-1] if len(steps) else 1.0)


def _report_part_steps(times: pd.Index, settings: Mapping[str, Any]) -> None:
    """Warn of a resampled step that the data covers only in part. Lengths are derived later, so it counts whole."""
    setting = located(place_of(settings, "timesteps"), "config.init.resample.timesteps")
    labels, codes = resampling_bins(times, settings["timesteps"], setting)
    covered, counted = np.bincount(codes, _step_hours(times), len(labels)), _step_hours(labels)
    parts = [
        f"{covered[step]:g} h of the {counted[step]:g} h from {labels[step]}"
        for step in sorted({0, len(labels) - 1})
        if covered[step] < counted[step] - 1e-9
    ]
    if parts:
        warn(
            f"{setting}: the data covers only {' and '.join(parts)}. Such a step still counts in full.",
            name="partial_timestep",
        )


def _is_given(name: str, inputs: TableSet, math: Math) -> bool:
    """Return whether the steps' lengths or weights are data, which the math asks for by declaring their `dims`."""
    return name in inputs.tables and name in math.inputs and math.inputs[name].dims is not None


def _with_step_lengths(inputs: TableSet, math: Math) -> TableSet:
    """Return the inputs with the length and the weight of each timestep."""
    times = inputs.labels["timesteps"]
    derived = {"timestep_resolution": _step_hours(times), "timestep_weights": np.ones(len(times))}
    derived = {name: values for name, values in derived.items() if not _is_given(name, inputs, math)}
    if len(times) == 1 and "timestep_resolution" in derived:
        warn("There is only one timestep; it is taken to last 1 hour.", name="single_timestep")
    for name in derived:
        if name in inputs.tables:
            cause = f"The data for `{name}` is ignored: as in Calliope, it is derived from the timesteps."
            warn(located(place_of_value([name], {}), cause), name="data_left_out")
    tables = {name: series_table("timesteps", values) for name, values in derived.items()}
    return replace(inputs, tables={**inputs.tables, **tables})


def _clean(inputs: TableSet, math: Math, init: Mapping[str, Any], *, again: bool) -> TableSet:
    """Remove what is inactive, and fill in colours and distances."""
    # Calliope 0.7.0 drops a link with one active end only on its way through a subset, be that of time alone.
    drops_loose_links = bool(init["subset"]) or release_of(init) < CURRENT
    loose = inputs.labels["techs"][find_loose_links(inputs)]
    if len(loose) and drops_loose_links:
        cause = f"{list_some(loose)} is left out: a link needs both its nodes to be active."
        warn(located(place_of_label("techs", loose[0]), cause), name="incomplete_link")
        inputs = without_loose_links(inputs)
    elif len(loose) and not again:
        cause = f"{list_some(loose)} {KEPT_LOOSE_LINK}"
        warn(located(place_of_label("techs", loose[0]), cause), name="incomplete_link")
    if not init["retain_inactive"]:
        inputs = restrict_to(inputs, with_carriers(where_true(inputs.tables["active"]), inputs.tables, math))
    return with_distances(with_colours(inputs), init["distance_unit"])


def _subset_and_clean(inputs: TableSet, math: Math, init: Mapping[str, Any]) -> TableSet:
    """Apply `subset`, and remove the links, nodes and technologies that it leaves without a place."""
    sizes = inputs.sizes
    inputs = subset(inputs, math, init["subset"])
    if inputs.sizes == sizes:
        return inputs
    inputs = without_loose_links(inputs)
    return inputs if init["retain_inactive"] else restrict_to(inputs, where_true(inputs.tables["active"]))


def _resample_with_step_lengths(inputs: TableSet, math: Math, init: Mapping[str, Any]) -> TableSet:
    """Apply `resample`, and derive the step lengths: before it up to dev6, which summed them, and since then after."""
    if release_of(init) <= DEV6:
        return resample(_with_step_lengths(inputs, math), math, init["resample"])
    if init["resample"].get("timesteps") and not _is_given("timestep_resolution", inputs, math):
        _report_part_steps(inputs.labels["timesteps"], init["resample"])
    return _with_step_lengths(resample(inputs, math, init["resample"]), math)


def prepare_inputs(inputs: TableSet, math: Math, init: Mapping[str, Any], *, again: bool = False) -> TableSet:
    """Apply the settings in `init`. With `again`, the inputs have been through here, and keep their step lengths."""
    has_time = len(inputs.labels.get("timesteps", ())) > 0 and inputs.labels["timesteps"].dtype.kind == "M"
    if not has_time and any(layer.name == "calliope/base" for layer in math.layers):
        raise ModelError("A Calliope model needs at least one input over `timesteps`, such as `sink_use_equals`.")
    inputs = _clean(inputs, math, init, again=again)
    inputs = _subset_and_clean(inputs, math, init)
    if has_time and not again:
        report_holes(inputs, math, "timesteps", SERIES)
        inputs = _resample_with_step_lengths(inputs, math, init)
    else:
        inputs = resample(inputs, math, init["resample"])
    if init["time_cluster"] is not None:
        inputs = cluster_days(inputs, math, init)
    return inputs


def prepare_again(inputs: TableSet, math: Math, init: Mapping[str, Any], applied: Mapping[str, Any]) -> TableSet:
    """Apply further settings to inputs that have had those in `applied`. Once clustered, their time cannot change."""
    if applied.get("time_cluster") is None:
        return prepare_inputs(inputs, math, init, again=True)
    if applied["time_cluster"] != init["time_cluster"]:
        raise ModelError("time_cluster: this model is already clustered. Read it from its files again to change that.")
    for key in ("subset", "resample"):
        for dim in init[key]:
            if dim in ("timesteps", "datesteps", "clusters"):
                cause = "the model is clustered, so its time cannot change. Read the files again."
                raise ModelError(f"{key}.{dim}: {cause}")
    return prepare_inputs(inputs, math, {**init, "time_cluster": None}, again=True)
