"""Makes a model of what Calliope 0.7.0 saved: its arrays, and the YAML in its group `attrs`."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.files.yaml import plain, undotted
from calliope_like.formulations.calliope.calligraph import EXPORT_ATTRIBUTE
from calliope_like.formulations.calliope.cleaning import default_flags_to_false
from calliope_like.formulations.calliope.names import OBJECTIVE
from calliope_like.formulations.calliope.spellings import readapt_older_math
from calliope_like.language.math import Layer, Math
from calliope_like.readers.config import Config, fill_defaults
from calliope_like.readers.definition import merged
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.inputs import cast_to_math
from calliope_like.readers.math_files import merge_model_math, priority
from calliope_like.readers.source import Source
from calliope_like.results.netcdf.read import attributes_of, read_groups
from calliope_like.tables import Table, TableSet

# Digests of Calliope's own math as it saves it. Where a file has that, ours of the same name stands in.
STOCK_MATH = {
    "base": "f155d5ee201b0ec8",
    "milp": "347e0ee2649cfc91",
    "operate": "a0b09ecdf0ad6b0b",
    "spores": "bb1ab23bfdf6429c",
    "storage_inter_cluster": "6c32dd5da3ac8370",
}
ADDED = "added_to_backend"
# Arrays that Calliope makes for its own use, and saves among the inputs.
WORKING_ARRAYS = ("__active", "windowsteps", "horizonsteps")


def digest(math: Any) -> str:
    """Return a short fingerprint of a math file's content."""
    return hashlib.sha256(json.dumps(math, sort_keys=True).encode()).hexdigest()[:16]


def _added_later(math: dict[str, Any], names: list[str]) -> dict[str, Any]:
    """Return what `math.build` has that its files do not: the components added through `Model.backend`."""
    read: dict[str, Any] = {}
    for name in names:
        read = merged(read, math["init"].get(name) or {}, quiet=True)
    added = {
        section: {name: entry for name, entry in entries.items() if name not in (read.get(section) or {})}
        for section, entries in (math.get("build") or {}).items()
    }
    return {section: entries for section, entries in added.items() if entries}


def _without_false(table: Table) -> Table:
    """Drop the false entries of a boolean array, which Calliope saves in full. False is its default by now."""
    return table.filter(table.values) if table.values.dtype == bool and table.default is not None else table


def _fit_inputs(inputs: TableSet, math: Math, config: Config) -> TableSet:
    """Return saved inputs as the reader would have made them: sparse, and of the types that the math declares."""
    labels = {dim: index for dim, index in inputs.labels.items() if dim not in WORKING_ARRAYS}
    flags = {name for name, lookup in math.inputs.items() if lookup.dtype == "bool"}
    tables = {}
    for name, table in inputs.tables.items():
        if name not in WORKING_ARRAYS:
            tables[name] = replace(table, default=False) if name in flags else table
    inputs = cast_to_math(TableSet(labels, tables), math, config["init"])
    inputs = default_flags_to_false(inputs, math, {})
    return replace(inputs, tables={name: _without_false(table) for name, table in inputs.tables.items()})


def _make_source(
    calliope: Formulation, attrs: dict[str, Any], inputs: TableSet, results: TableSet, origin: str
) -> Source:
    """Return the model that a file's three groups describe. `origin` names the file in messages."""
    attrs = plain(attrs)
    config, runtime = fill_defaults(attrs["config"]), attrs["runtime"]
    config["init"]["formulation"] = calliope.name
    objective = config["build"]["objective"] or OBJECTIVE
    config["build"]["objective"] = objective
    files = {name: math for name, math in attrs["math"]["init"].items() if digest(math) != STOCK_MATH.get(name)}
    if added := _added_later(attrs["math"], priority(config)):
        files[ADDED] = added
        config["init"]["extra_math"].append(ADDED)
    library = {name: Layer(name, undotted(math or {}, f"{origin} (math.{name})")) for name, math in files.items()}
    if runtime.get("calliope_version_initialised") == "0.7.0.dev7":  # the same layout, but its math has another mask
        config["init"]["calliope_release"] = "dev7"
        library = readapt_older_math(calliope, inputs, config, library, {})
    math = merge_model_math(calliope, config, library)

    inputs = _fit_inputs(inputs, math, config)
    total = results.tables.get(objective)
    if total is not None and not total.dims and total.domain.count:
        runtime["objective_value"] = float(total.values[0, 0])
    runtime |= {"math_priority": priority(config), "version": "Calliope 0.7.0"}
    return Source(calliope.name, inputs, math, config, attrs.get("definition") or {}, library, runtime)


def read_calliope_file(calliope: Formulation, file: Any, path: Path) -> tuple[Source, TableSet] | None:
    """Return the model and the results in an open file, or None if Calliope did not save it."""
    if EXPORT_ATTRIBUTE in file.ncattrs():
        raise ModelError(f"{path}: this is an export for Calligraph, which lacks the model's math. Open a saved model.")
    if "attrs" in file.groups:
        attrs, inputs, results = read_groups(file, path)
        return _make_source(calliope, attrs, inputs, results, str(path)), results
    stated = attributes_of(file)
    if release := stated.get("calliope_version_initialised") or stated.get("calliope_version"):
        raise ModelError(f"{path}: it was saved by Calliope {release}, before 0.7.0. Run the model from its YAML.")
    return None
