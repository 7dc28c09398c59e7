"""From a model's definition and math to its inputs, whatever the formulation. Called by `load`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like.errors import Faults, ModelError, Origin, located, place_at, place_of
from calliope_like.files.text import named_path
from calliope_like.files.times import parse_times, split_zone
from calliope_like.formulations.calliope.assembly import assembled
from calliope_like.formulations.calliope.cleaning import false_elsewhere
from calliope_like.formulations.calliope.older.data import state_defaults, with_definition_matrix
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.formulations.calliope.preparation import prepared
from calliope_like.language.math import Layer, Math
from calliope_like.readers.casting import CastError, cast_values
from calliope_like.readers.config import Config
from calliope_like.readers.data_tables import Matrix, add_tables, read_tables
from calliope_like.readers.definition import Tree
from calliope_like.readers.draft import TIMES, Draft, TimeReader
from calliope_like.readers.entries import DEFINITIONS, add_definitions, add_labels
from calliope_like.readers.formats import FORMATS
from calliope_like.readers.math_files import priority
from calliope_like.readers.notices import report_holes, report_overwrite, report_twins, report_unused
from calliope_like.readers.subsets import resample, subset
from calliope_like.tables import Array, TableSet

# Inputs of Calliope models that are for people, or for the reader itself.
DESCRIPTIVE = ("name", "color", "base_tech", "link_from", "link_to", "latitude", "longitude", "distance")
DTYPE_KINDS = {"float": "f", "bool": "b", "string": "O", "datetime": "M", "date": "M"}


def _time_reader(init: Mapping[str, Any]) -> TimeReader:
    """Read times in the model's formats. The inputs of one table share their labels, which are parsed once."""
    parsed: dict[tuple[Any, ...], Array] = {}
    zones: dict[int, str] = {}

    def read(labels: Array, dtype: str, origin: Origin) -> Array:
        key, setting = (dtype, *labels), f"{dtype}_format"
        if key not in parsed:
            times = parse_times(labels, init[setting], origin, setting=f"config.init.{setting}")
            first, place = str(labels[0]).strip(), place_at(origin, 0)
            # Times are taken as the clock shows them, so series in two zones would be out of step.
            if (zone := split_zone(first, "%z" in init[setting].lower())[1]) is not None:
                if zones and zone not in zones:
                    cause = f"`{first}` is not in the time zone of {next(iter(zones.values()))}."
                    raise ModelError(located(place, f"{cause} Give all times in one zone, such as UTC."))
                zones.setdefault(zone, f"`{first}` ({place})")
            parsed[key] = times.to_numpy()
        return parsed[key]

    return read


def _placed(config: Config, definition: Tree) -> dict[str, Any]:
    """Return `config.init` with the keys as they were written, so that messages can give their lines."""
    written = (definition.get("config") or {}).get("init") or {}
    given = {key: value for key, value in written.items() if value is not None}
    return given | {key: value for key, value in config["init"].items() if key not in given}


def read_inputs(
    formulation: str,
    definition: Tree,
    math: Math,
    config: Config,
    library: Mapping[str, Layer],
    folder: Path,
    frames: Mapping[str, Any],
    origin: str,
    matrices: list[Matrix],
) -> TableSet:
    """`matrices` holds the data tables if they have been read already, and is emptied."""
    init, is_calliope = _placed(config, definition), formulation == "calliope"
    for key in () if is_calliope else ("techs", "nodes"):
        if definition.get(key):
            cause = f"`{key}` is for Calliope models, and this one is {formulation}. Use `{DEFINITIONS}` or a table."
            raise ModelError(located(place_of(definition, key), cause))
    if init["time_cluster"] is not None and not is_calliope:
        raise ModelError(located(place_of(init, "time_cluster"), "`time_cluster` is for Calliope models."))
    draft = Draft(math, _time_reader(init), strict=not is_calliope)
    if init["source"] is not None:
        options = {"otoole_config": named_path(folder, init["otoole_config"])} if init["otoole_config"] else {}
        FORMATS[formulation].reader.fill(draft, named_path(folder, init["source"]), formulation, **options)
    matrices = matrices or read_tables(definition.get("data_tables") or {}, folder, frames, origin)
    if is_calliope:
        state_defaults(draft, init)
        inputs = assembled(draft, definition, matrices, init["broadcast_input_data"], origin)
        if release_of(init) < CURRENT:
            inputs = with_definition_matrix(inputs, math)
    else:
        definitions, faults = definition.get(DEFINITIONS) or {}, Faults()
        add_labels(draft, definitions, origin, closed=True)
        with faults.caught():
            add_tables(draft, matrices)
        with faults.caught():
            add_definitions(draft, definitions, origin)
        faults.raise_any()
        inputs = draft.finish(report_overwrite if matrices else None)
    expected = (*DESCRIPTIVE, init["time_cluster"], config["solve"]["spores"]["tracking_parameter"])
    report_unused(draft, formulation, library, priority(config), expected if is_calliope else ())
    report_twins(draft, inputs.labels, {*(definition.get("techs") or ()), *(definition.get("nodes") or ())})
    matrices.clear()  # the cells as they were read are as large as the inputs
    del draft
    return narrowed(formulation, inputs, math, init)


def narrowed(
    formulation: str, inputs: TableSet, math: Math, init: Mapping[str, Any], *, again: bool = False
) -> TableSet:
    """Apply `subset` and `resample`, and to a Calliope model its cleaning and clustering too."""
    if formulation == "calliope":
        return prepared(inputs, math, init, again=again)
    inputs = subset(inputs, math, init["subset"])
    for dim, entry in () if again else math.dimensions.items():
        if entry.dtype == "datetime" and entry.is_ordered and math.root(dim) == dim:
            report_holes(inputs, math, dim)
    return resample(inputs, math, init["resample"])


def recast(formulation: str, inputs: TableSet, math: Math, init: Mapping[str, Any]) -> TableSet:
    """Fit inputs to other math than they were read for, which may declare more of them and of their dimensions."""
    draft = Draft(math, _time_reader(init))
    for dim, index in inputs.labels.items():
        draft.declare(dim, index, dim)
    labels, tables = dict(inputs.labels), dict(inputs.tables)
    for dim, index in draft.labels().items():
        held = inputs.labels.get(dim)
        if held is None or not len(held) or held.dtype != index.dtype or len(held) != len(index):
            labels[dim] = index
            codes = np.zeros(0, int) if held is None else draft.positions(dim, held, index)
            tables = {
                name: table.recoded(dim, codes, len(index)) if dim in table.dims else table
                for name, table in tables.items()
            }
    for name, entry in math.inputs.items():
        if name in tables and tables[name].values.dtype.kind != DTYPE_KINDS[entry.dtype]:
            table = tables[name].rows()
            values = table.flat_values()
            try:
                if entry.dtype in TIMES:
                    values = _time_reader(init)(values, entry.dtype, name)
                tables[name] = replace(table, values=cast_values(values, entry)[:, None])
            except CastError as error:
                raise ModelError(f"{name}: {error.cause}") from None
    inputs = TableSet(labels, tables)
    return false_elsewhere(inputs, math, {}) if formulation == "calliope" else inputs
