"""The steps from a draft to a model's inputs that any formulation can use. They are `Formulation`'s defaults."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from calliope_like.errors import Faults, ModelError, Origin, located, place_at
from calliope_like.files.times import parse_times, split_zone
from calliope_like.language.math import Component, Math
from calliope_like.readers.casting import CastError, cast_values
from calliope_like.readers.data_tables import add_tables
from calliope_like.readers.draft import TIMES, Draft, TimeReader
from calliope_like.readers.entries import DEFINITIONS, add_definitions, add_labels
from calliope_like.readers.notices import (
    report_blank_columns,
    report_holes,
    report_overwrite,
    report_twins,
    report_unused,
)
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.subsets import resample, subset
from calliope_like.tables import Array, Table, TableSet

if TYPE_CHECKING:
    from calliope_like.readers.formulation import Formulation

# The kind of NumPy array that holds each dtype of the math.
ARRAY_KINDS = {"float": "f", "bool": "b", "string": "O", "datetime": "M", "date": "M"}


def make_time_reader(settings: Mapping[str, Any]) -> TimeReader:
    """Return a function that reads times in the formats that `settings`, which is `config.init`, gives."""
    parsed: dict[tuple[Any, ...], Array] = {}  # the inputs of one table share their labels, which are parsed once
    zones: dict[int, str] = {}

    def require_one_zone(first: str, pattern: str, origin: Origin) -> None:
        # Times are taken as the clock shows them, so series in two zones would be out of step.
        _, zone = split_zone(first, "%z" in pattern.lower())
        if zone is None:
            return
        place = place_at(origin, 0)
        if zones and zone not in zones:
            cause = f"`{first}` is not in the time zone of {next(iter(zones.values()))}."
            raise ModelError(located(place, f"{cause} Give all times in one zone, such as UTC."))
        zones.setdefault(zone, f"`{first}` ({place})")

    def read(labels: Array, dtype: str, origin: Origin) -> Array:
        key = (dtype, *labels)
        if key not in parsed:
            setting = f"{dtype}_format"
            times = parse_times(labels, settings[setting], origin, setting=f"config.init.{setting}")
            require_one_zone(str(labels[0]).strip(), settings[setting], origin)
            parsed[key] = times.to_numpy()
        return parsed[key]

    return read


def finish_draft(draft: Draft, formulation: "Formulation", request: ReadRequest) -> TableSet:
    """Lay a model's data tables and `data_definitions` over what the draft holds, and return the inputs."""
    matrices = request.tables.read()
    definitions = request.definition.get(DEFINITIONS) or {}
    add_labels(draft, definitions, request.origin, closed=True)
    faults = Faults()
    with faults.caught():
        add_tables(draft, matrices)
    with faults.caught():
        add_definitions(draft, definitions, request.origin)
    faults.raise_any()
    inputs = draft.finish(report_overwrite if matrices else None)
    request.places.note(draft, request.definition, request.as_written)
    report_unused(draft, formulation, request)
    report_blank_columns(matrices, inputs, draft.math)
    report_twins(draft, inputs.labels)
    return inputs


def subset_and_resample(inputs: TableSet, math: Math, settings: Mapping[str, Any], *, is_first_time: bool) -> TableSet:
    """Apply the `subset` and `resample` of `config.init`. The first time, also warn of gaps in time series."""
    inputs = subset(inputs, math, settings["subset"])
    if is_first_time:
        for dim, entry in math.dimensions.items():
            if entry.dtype == "datetime" and entry.is_ordered and math.root(dim) == dim:
                report_holes(inputs, math, dim)
    return resample(inputs, math, settings["resample"])


def _cast_dimensions(inputs: TableSet, draft: Draft) -> TableSet:
    """Give each dimension the labels that the draft's math asks for, which may be more or of another type."""
    for dim, index in inputs.labels.items():
        draft.declare(dim, index, dim)
    labels = dict(inputs.labels)
    tables = dict(inputs.tables)
    for dim, wanted in draft.labels().items():
        held = inputs.labels.get(dim)
        if held is not None and len(held) and held.dtype == wanted.dtype and len(held) == len(wanted):
            continue
        labels[dim] = wanted
        codes = np.zeros(0, int) if held is None else draft.positions(dim, held, wanted)
        for name, table in tables.items():
            if dim in table.dims:
                tables[name] = table.recoded(dim, codes, len(wanted))
    return TableSet(labels, tables)


def _cast_table(table: Table, declared: Component, settings: Mapping[str, Any]) -> Table:
    table = table.rows()
    values = table.flat_values()
    try:
        if declared.dtype in TIMES:
            values = make_time_reader(settings)(values, declared.dtype, declared.name)
        return replace(table, values=cast_values(values, declared)[:, None])
    except CastError as error:
        raise ModelError(f"{declared.name}: {error.cause}") from None


def cast_to_math(inputs: TableSet, math: Math, settings: Mapping[str, Any]) -> TableSet:
    """Fit inputs to other math than they were read for, which may declare more of them and of their dimensions."""
    inputs = _cast_dimensions(inputs, Draft(math, make_time_reader(settings)))
    cast = {}
    for name, declared in math.inputs.items():
        table = inputs.tables.get(name)
        if table is not None and table.values.dtype.kind != ARRAY_KINDS[declared.dtype]:
            cast[name] = _cast_table(table, declared, settings)
    return inputs.with_tables(cast)
