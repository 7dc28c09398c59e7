"""Carries the capacities of a solved plan into operate mode: `Model.to_operate`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError
from calliope_like.formulations.calliope.modes.operate import TIME, OperateMode, shares_of_capacity
from calliope_like.formulations.calliope.modes.spores import RUNS
from calliope_like.language.math import Math
from calliope_like.readers.config import with_settings
from calliope_like.readers.load import reconfigure
from calliope_like.readers.source import Source
from calliope_like.runs.joining import input_at
from calliope_like.runs.runtime import UNSOLVED
from calliope_like.tables import Domain, Table, TableSet
from calliope_like.tables.table import scalar


def _position_of_design(results: TableSet, spore: int | None) -> dict[str, int]:
    """Return the position of the run that is meant, if the results have several."""
    runs = list(results.labels.get(RUNS, ()))
    if spore is None and len(runs) < 2:
        return {RUNS: 0}
    if spore not in runs:
        known = f"`spore` must be one of {', '.join(map(str, runs))}" if runs else "they are not of SPORES"
        raise ModelError(f"to_operate: the results have no design `spore={spore}`: {known}.")
    return {RUNS: runs.index(spore)}


def _without_fixed_demands(capacities: Table, inputs: TableSet) -> Table:
    """Leave out the capacities of fixed demands. They only mirror a peak, which another period may well pass."""
    if (demands := inputs.tables.get("sink_use_equals")) is None or "techs" not in demands.dims:
        return capacities
    given = demands.rows().domain.project([dim for dim in demands.dims if dim in ("nodes", "techs")])
    return capacities.filter(~given.contains(capacities.domain.columns)) if given.count else capacities


def _starting_levels(plan: Source, tables: Mapping[str, Table]) -> Table | None:
    """Return the share of its capacity that each cyclic storage carries round to its start."""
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
    return shares_of_capacity(levels, np.broadcast_to(capacities, levels.domain.shape).ravel())


def _planned_inputs(plan: Source, results: TableSet, math: Math, spore: int | None) -> dict[str, Table]:
    """Return the plan's variables that are inputs of `math`, and the level at which each storage starts."""
    design = _position_of_design(results, spore)
    planned = {
        name: results.tables[name].renamed(design)
        for name in plan.math.section("variables")
        if name in results.tables and (name in math.inputs or name.startswith("storage"))
    }
    inputs = {}
    for name, table in planned.items():
        if name in math.inputs:  # a solver's tolerance can leave a capacity just below 0
            inputs[name] = table.rows().map(lambda values: np.maximum(np.asarray(values, float), 0.0))
    if "storage_cap" in planned and (levels := _starting_levels(plan, planned)) is not None:
        inputs["storage_initial"] = levels
    return inputs


def _require_labels(table: Table, results: TableSet, inputs: TableSet) -> None:
    """Refuse a table of the plan's `results` that uses a label which the `inputs` to be operated lack."""
    for dim in table.dims:
        used = results.labels[dim][np.unique(table.domain.codes(dim))]
        unknown = used.difference(inputs.labels.get(dim, []))
        if len(unknown):
            raise ModelError(f"to_operate: the plan has `{unknown[0]}` among its {dim}, and `on` has not.")


def operate_plan(plan: Source, results: TableSet, on: Source, spore: int | None, operate: Mapping[str, Any]) -> Source:
    """Return `on` in operate mode, with the capacities in the `results` of `plan`."""
    if results.is_empty() or plan.config["init"]["mode"] == "operate":
        raise ModelError("to_operate: the model has no planned capacities. Solve it first, in base or SPORES mode.")
    if on.runtime.get("time_cluster") is not None:
        raise ModelError("to_operate: a clustered model cannot be operated. Pass one with real time as `on`.")
    source = reconfigure(on, mode="operate")
    source = replace(source, config=with_settings(source.config, "build", operate=dict(operate)))
    OperateMode().check_config(source.config, {})
    inputs = source.inputs
    variables = plan.math.section("variables")
    for name, table in _planned_inputs(plan, results, source.math, spore).items():
        _require_labels(table, results, inputs)
        table = replace(table, default=None).on_labels(results.labels, inputs.labels)
        if name == "flow_cap":
            table = _without_fixed_demands(table, inputs)
        elif name in variables and variables[name].is_integer:
            table = replace(table, values=table.values.round())
        inputs = inputs.with_tables({name: table.over(inputs.tables.get(name), inputs.sizes)})
    inputs = inputs.with_tables({"cyclic_storage": Table(Domain.unit(), scalar(False))})
    return replace(source, inputs=inputs, runtime=source.runtime | UNSOLVED)
