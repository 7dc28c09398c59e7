"""Finds a result, an input or a derived input by name, and gives its rows as a DataFrame: `Model.table`."""

from typing import TYPE_CHECKING

import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.solved import RESULT_SECTIONS, SHADOW_PRICE
from calliope_like.errors import ModelError, nearest
from calliope_like.readers.source import Source
from calliope_like.results.arrays import empty_table
from calliope_like.tables import TableSet

if TYPE_CHECKING:
    import xarray as xr


def tidy(name: str, source: Source, results: TableSet, view: "xr.Dataset | None" = None) -> pd.DataFrame:
    """`view` is the Dataset of the results, if the user has it and so may have added to it."""
    if view is not None and name in view.data_vars:
        from calliope_like.results.edits import results_in

        results = results_in(view[[name]])
    if name in results.tables:
        return results.frame(name)
    inputs, component = source.inputs, source.math.components.get(name)
    if component is not None and component.is_derived:
        compiler = Compiler(source.math, inputs, source.config["build"])
        return compiler.input_table(component).frame(compiler.labels, name)
    if name in inputs.tables:
        return inputs.frame(name)
    if name in inputs.labels:
        return pd.DataFrame({name: inputs.labels[name]})
    if component is None and name.removeprefix(SHADOW_PRICE) not in source.math.section("constraints"):
        known = [*results.tables, *inputs.tables, *source.math.components]
        raise ModelError(f"There is no input or result `{name}`.{nearest(name, known)}")
    if component is None or not (component.is_input or component.section in RESULT_SECTIONS):
        constraint = name.removeprefix(SHADOW_PRICE)
        advice = f"For its duals, solve with `shadow_prices=[{constraint!r}]` and read `{SHADOW_PRICE}{constraint}`."
        raise ModelError(f"`{constraint}` is a constraint. {advice}")
    if not component.is_input and results.is_empty():
        raise ModelError(f"`{name}` is a result, and the model has none. Solve it first.")
    if component.section == "postprocessed" and not source.config["solve"].get("postprocessing_active", True):
        raise ModelError(f"`{name}` was not worked out, since `config.solve.postprocessing_active` is off.")
    return empty_table([dim for dim in component.dims or () if dim in inputs.labels], inputs.sizes).frame(
        inputs.labels, name
    )
