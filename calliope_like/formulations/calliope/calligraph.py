"""Exports results as a NetCDF file that Calligraph, the viewer for Calliope's results, can open.

Calligraph reads a file through Calliope, which refuses settings and math that it does not know. So the export has the
arrays, but of the rest only what Calligraph shows, and the types that Calliope needs to read the arrays.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like.errors import ModelError
from calliope_like.files.yaml import dump_yaml
from calliope_like.language.math import Text
from calliope_like.readers.source import Source
from calliope_like.results.netcdf.access import open_netcdf
from calliope_like.results.netcdf.write import write_groups
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.tables import Table, TableSet

EXPORT_ATTRIBUTE = "calliope_like_export"
PLACE_DIMS = ("nodes", "techs", "carriers")
# Calliope tells from these where a technology stands, so each must lie over all of `PLACE_DIMS`.
PLACE_CONDITIONS = {
    "carrier_in": "active AND carrier_in",
    "carrier_out": "active AND carrier_out",
    "definition_matrix": "active AND (carrier_in OR carrier_out)",
}
# The settings that Calligraph lists, as far as every release of Calliope 0.7 has them.
SHOWN_SETTINGS = {"init": ("name",), "build": ("ensure_feasibility", "objective"), "solve": ("solver",)}
SHOWN_RUNTIME = ("scenario", "applied_overrides", "termination_condition")


def _prepare_inputs(source: Source, results: TableSet) -> TableSet:
    """Return the inputs that have values, with the arrays by which Calliope places technologies."""
    evaluator = ReportEvaluator(source, TableSet())
    owner = source.math.components["carrier_in"]
    tables = {name: table for name, table in source.inputs.tables.items() if table.domain.count}
    for name, condition in PLACE_CONDITIONS.items():
        places = evaluator.evaluate(Text("1"), replace(owner, name=name), PLACE_DIMS, Text(condition))
        tables[name] = Table(places.domain, np.ones(places.domain.shape, bool))
    labels = {**source.inputs.labels, **results.labels}  # the map selects from the inputs by the results' dimensions
    return TableSet({dim: index for dim, index in labels.items() if len(index)}, tables)


def _describe_model(source: Source, inputs: TableSet) -> dict[str, Any]:
    """Return the trees of the group `attrs`."""
    config = {}
    for section, names in SHOWN_SETTINGS.items():
        stated = source.config[section]
        config[section] = {name: stated[name] for name in names if stated.get(name) is not None}
    flags = {name: {"dtype": "bool"} for name, table in inputs.tables.items() if table.values.dtype == bool}
    return {
        "config": config,
        "math": {"init": {"base": {"lookups": flags}}},
        "runtime": {name: str(source.runtime[name]) for name in SHOWN_RUNTIME if source.runtime.get(name)},
    }


def write_for_calligraph(source: Source, results: TableSet, path: Path) -> None:
    """Write the export to `path`."""
    if missing := [name for name in ("carrier_in", "carrier_out", "base_tech") if name not in source.inputs.tables]:
        raise ModelError(f"Calligraph needs the input `{missing[0]}`, which this model does not have.")
    inputs = _prepare_inputs(source, results)
    # Lazy results are worked out before the file is opened, since an open file holds a lock.
    results = TableSet(results.labels, {name: table for name, table in results.tables.items() if table.domain.count})
    trees = _describe_model(source, inputs)
    with open_netcdf(path, "w") as file:
        file.setncattr(EXPORT_ATTRIBUTE, "Calligraph")
        write_groups(file, inputs, results, source.math)
        group = file.createGroup("attrs")
        group.setncattr_string("serialised_dicts", list(trees))
        for name, tree in trees.items():
            group.setncattr_string(name, dump_yaml(tree))
