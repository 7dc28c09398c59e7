"""Finds a result, an input or a derived input by name, and gives its rows as a DataFrame: `Model.table`."""

from typing import TYPE_CHECKING

import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.solved import RESULT_SECTIONS, SHADOW_PRICE
from calliope_like.errors import ModelError, nearest
from calliope_like.language.math import Component
from calliope_like.readers.source import Source
from calliope_like.results.arrays import empty_table
from calliope_like.tables import TableSet

if TYPE_CHECKING:
    import xarray as xr


def _require_component_with_values(name: str, source: Source, results: TableSet) -> Component:
    """Return the component of a name that has no table, if it simply has no rows. Else raise an error that says why."""
    component = source.math.components.get(name)
    constraint = name.removeprefix(SHADOW_PRICE)
    if component is None and constraint not in source.math.section("constraints"):
        known = [*results.tables, *source.inputs.tables, *source.math.components]
        raise ModelError(f"There is no input or result `{name}`.{nearest(name, known)}")
    if component is None or not (component.is_input or component.section in RESULT_SECTIONS):
        advice = f"For its duals, solve with `shadow_prices=[{constraint!r}]` and read `{SHADOW_PRICE}{constraint}`."
        raise ModelError(f"`{constraint}` is a constraint. {advice}")
    if not component.is_input and results.is_empty():
        raise ModelError(f"`{name}` is a result, and the model has none. Solve it first.")
    if component.section == "postprocessed" and not source.config["solve"].get("postprocessing_active", True):
        raise ModelError(f"`{name}` was not worked out, since `config.solve.postprocessing_active` is off.")
    return component


def tidy(name: str, source: Source, results: TableSet, view: "xr.Dataset | None" = None) -> pd.DataFrame:
    """Return the result, input or dimension `name` as a DataFrame, with a row for each entry that has a value.

    `view` is the Dataset of the results, if the user has it and so may have added to it.
    """
    if view is not None and name in view.data_vars:
        from calliope_like.results.edits import results_in

        results = results_in(view[[name]])
    if name in results.tables:
        return results.frame(name)

    inputs = source.inputs
    component = source.math.components.get(name)
    if component is not None and component.is_derived:
        compiler = Compiler(source.math, inputs, source.config["build"])
        return compiler.input_table(component).frame(compiler.labels, name)
    if name in inputs.tables:
        return inputs.frame(name)
    if name in inputs.labels:
        return pd.DataFrame({name: inputs.labels[name]})

    component = _require_component_with_values(name, source, results)
    dims = [dim for dim in component.dims or () if dim in inputs.labels]
    return empty_table(dims, inputs.sizes).frame(inputs.labels, name)
