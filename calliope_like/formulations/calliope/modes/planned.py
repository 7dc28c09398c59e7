"""Carries the capacities of a solved plan into operate mode: `Model.to_operate`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError
from calliope_like.formulations.calliope.modes.operate import TIME, OperateMode, shares
from calliope_like.formulations.calliope.modes.spores import RUNS
from calliope_like.readers.config import with_settings
from calliope_like.readers.load import reconfigure
from calliope_like.readers.source import Source
from calliope_like.runs.joining import input_at, with_inputs
from calliope_like.runs.runtime import UNSOLVED
from calliope_like.tables import Domain, Table, TableSet
from calliope_like.tables.table import scalar


def _design(results: TableSet, spore: int | None) -> dict[str, int]:
    """Return the position of the run that is meant, if the results have several."""
    runs = list(results.labels.get(RUNS, ()))
    if spore is None and len(runs) < 2:
        return {RUNS: 0}
    if spore not in runs:
        known = f"`spore` must be one of {', '.join(map(str, runs))}" if runs else "they are not of SPORES"
        raise ModelError(f"to_operate: the results have no design `spore={spore}`: {known}.")
    return {RUNS: runs.index(spore)}


def _without_fixed_demands(capacities: Table, inputs: TableSet) -> Table:
    """The capacity of a demand that is given only mirrors its peak, which another period may well pass."""
    if (demands := inputs.tables.get("sink_use_equals")) is None or "techs" not in demands.dims:
        return capacities
    given = demands.rows().domain.project([dim for dim in demands.dims if dim in ("nodes", "techs")])
    return capacities.filter(~given.contains(capacities.domain.columns)) if given.count else capacities


def _starting_levels(plan: Source, tables: Mapping[str, Table]) -> Table | None:
    """Return the share of its capacity that each cyclic store carries round to its start."""
    if "storage_inter_cluster" in tables:
        levels = tables["storage_inter_cluster"].renamed({"datesteps": 0})
    elif "storage" in tables and plan.runtime.get("time_cluster") is None:
        levels = tables["storage"].renamed({TIME: tables["storage"].domain.sizes[TIME] - 1})
    else:
        return None
    levels = levels.rows()
    compiler = Compiler(plan.math, plan.inputs, plan.config["build"])
    levels = levels.filter(input_at(compiler, "cyclic_storage", levels.domain)[:, None]).rows()
    capacities = replace(tables["storage_cap"], default=0.0).at(levels.domain.columns)
    return shares(levels, np.broadcast_to(capacities, levels.domain.shape).ravel())


def operate_plan(plan: Source, results: TableSet, on: Source, spore: int | None, operate: Mapping[str, Any]) -> Source:
    """Return `on` in operate mode, with the capacities in the `results` of `plan`."""
    if results.is_empty() or plan.config["init"]["mode"] == "operate":
        raise ModelError("to_operate: the model has no planned capacities. Solve it first, in base or SPORES mode.")
    if on.runtime.get("time_cluster") is not None:
        raise ModelError("to_operate: a clustered model cannot be operated. Pass one with real time as `on`.")
    source = reconfigure(on, mode="operate")
    source = replace(source, config=with_settings(source.config, "build", operate=dict(operate)))
    OperateMode().check_config(source.config, {})
    run, inputs = _design(results, spore), source.inputs
    variables = plan.math.section("variables")
    planned = {
        name: results.tables[name].renamed(run)
        for name in variables
        if name in results.tables and (name in source.math.inputs or name.startswith("storage"))
    }
    given = {
        name: table.rows().map(lambda values: np.maximum(np.asarray(values, float), 0.0))
        for name, table in planned.items()
        if name in source.math.inputs
    }
    if "storage_cap" in planned and (levels := _starting_levels(plan, planned)) is not None:
        given["storage_initial"] = levels
    for name, table in given.items():
        for dim in table.dims:
            used = results.labels[dim][np.unique(table.domain.codes(dim))]
            if len(unknown := used.difference(inputs.labels.get(dim, []))):
                raise ModelError(f"to_operate: the plan has `{unknown[0]}` among its {dim}, and `on` has not.")
        table = replace(table, default=None).on_labels(results.labels, inputs.labels)
        if name == "flow_cap":
            table = _without_fixed_demands(table, inputs)
        elif name in variables and variables[name].is_integer:
            table = replace(table, values=table.values.round())
        inputs = with_inputs(inputs, **{name: table.over(inputs.tables.get(name), inputs.sizes)})
    inputs = with_inputs(inputs, cyclic_storage=Table(Domain.unit(), scalar(False)))
    return replace(source, inputs=inputs, runtime=source.runtime | UNSOLVED)
