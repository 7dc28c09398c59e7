"""Writes results as the `output` folder that energyRt's GLPK model writes, and that R reads back.

It goes by the model's math and not by a list of variables, so it serves every release of energyRt.
"""

import re
import time
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.compiler.solved import RESULT_SECTIONS, SHADOW_PRICE
from calliope_like.errors import warn
from calliope_like.files.formulas import as_texts
from calliope_like.language.math import Component, Math
from calliope_like.readers.source import Source
from calliope_like.results.arrays import empty_table
from calliope_like.results.csv import csv_name, unused_csv_path, write_plain_layout, write_table
from calliope_like.tables import Table, TableSet

VARIABLE_LIST = "variable_list.csv"
# R also reads the variables in this list, if a model file has left one.
SECOND_VARIABLE_LIST = "variable_list2.csv"
SET_MEMBERS = "raw_data_set.csv"
LOG = "log.csv"
# How energyRt names its variables. Other results get a file too, but R is not told of them.
VARIABLE_NAME = re.compile(r"v[A-Z]\w*")
ROUTE = ("src", "dst")


def write_output(source: Source, results: TableSet, folder: Path, dropna: bool) -> None:
    """Write a file for each result, and the three from which R learns the variables, the sets and the status.

    A model without results is saved in the plain layout, with a log that has no status if its solve failed.
    """
    if results.is_empty():
        write_plain_layout(source, results, folder, dropna)
        if _was_solve_tried(source):
            _write_log(folder / LOG, source, has_results=False)
        return

    variables = _energyrt_variables(source.math)
    listed = []
    for name, variable in variables.items():
        declared = [dim for dim in variable.dims or () if dim in results.labels]
        # R stops at a listed variable that has no file, and its own reports expect them all.
        table = results.tables[name] if name in results.tables else empty_table(declared, results.sizes)
        dims = [dim for dim in dict.fromkeys([*declared, *table.dims]) if dim in table.dims]
        path = unused_csv_path(folder, name)
        _write_result(path, table, results.labels, dropna, _column_names(dims, source.math))
        listed.append((path.stem,))

    _write_rows(folder / VARIABLE_LIST, ["value"], listed)
    _write_rows(folder / SET_MEMBERS, ["set", "value"], _set_members(source.math, results.labels))
    _write_log(folder / LOG, source, has_results=True)

    for name in results.tables:
        if name not in variables:
            _write_result(unused_csv_path(folder, name), results.tables[name], results.labels, dropna)


def files_of_earlier_solve(source: Source, folder: Path) -> set[str]:
    """Return the names under which an earlier solve, by glpsol or by us, may have left files in `folder`."""
    if not _was_solve_tried(source):
        return set()
    math = source.math
    results = [*math.section(*RESULT_SECTIONS), *(SHADOW_PRICE + name for name in math.section("constraints"))]
    for name in (VARIABLE_LIST, SECOND_VARIABLE_LIST):
        results += _listed_variables(folder / name)
    names = {VARIABLE_LIST, SECOND_VARIABLE_LIST, SET_MEMBERS, *map(csv_name, results)}
    if (folder / LOG).is_file() and not (folder / VARIABLE_LIST).is_file():  # that solve failed, and saved its inputs
        names |= {"attrs.yaml", *(csv_name(f"inputs_{name}") for name in {*math.inputs, *source.inputs.tables})}
    return names


def _was_solve_tried(source: Source) -> bool:
    return source.runtime.get("termination_condition") is not None


def _listed_variables(path: Path) -> list[str]:
    """Return the variables in a list that is already there. A file that is not such a list has none."""
    if not path.is_file():
        return []
    try:
        lines = path.read_text(encoding="latin-1").splitlines()
    except OSError as error:
        warn(
            f"{path}: cannot be read, so files that it lists may be left behind: {error.strerror}.",
            name="leftover_files",
        )
        return []
    return [line for line in lines if VARIABLE_NAME.fullmatch(line)]


def _energyrt_variables(math: Math) -> dict[str, Component]:
    """Return the variables that R is to read, even those that are switched off. A total may be an expression.

    A model file of another release may lack a total that the shipped math adds to it. That release does not expect it.
    """
    has_own_math = bool(math.settings.get("standalone"))
    return {
        name: component
        for name, component in {**math.components, **math.inactive}.items()
        if VARIABLE_NAME.fullmatch(name)
        and component.section in ("variables", "global_expressions")
        and not (has_own_math and component.shipped and component.section == "global_expressions")
    }


def _column_names(dims: Sequence[str], math: Math) -> dict[str, str]:
    """Return energyRt's header for each dimension of a variable, whatever the math calls a second use of a set.

    Two regions are `src` and `dst`. Any other set has its own name at first, and then that name with a `p`.
    """
    sets = [math.root(dim) for dim in dims]
    names = {}
    for position, (dim, name) in enumerate(zip(dims, sets, strict=True)):
        earlier_uses = sets[:position].count(name)
        if name != "region" or sets.count(name) != len(ROUTE):
            names[dim] = name + "p" * earlier_uses
        elif set(ROUTE) <= set(dims):
            names[dim] = dim
        else:
            names[dim] = ROUTE[earlier_uses]
    return names


def _write_result(
    path: Path, table: Table, labels: Mapping[str, pd.Index], dropna: bool, columns: Mapping[str, str] | None = None
) -> None:
    """Write one result, without its rows of 0 if `dropna` is on. A single number is written even if it is 0."""
    if dropna and table.dims and np.issubdtype(table.values.dtype, np.number):
        rows = table.rows()
        table = rows.filter(np.asarray(rows.values != 0))
    write_table(path, "value", table, labels, dropna=dropna, columns=columns)


def _set_members(math: Math, labels: Mapping[str, pd.Index]) -> list[tuple[str, str]]:
    """Return each member of each basic set. R turns a label that is not among them into NA."""
    indexed = {dim for item in math.section("parameters", "variables").values() for dim in item.dims or ()}
    sets = [dim for dim in labels if math.root(dim) == dim and dim in indexed]
    return [(name, member) for name in sets for member in as_texts(labels[name].astype(str))]


def _write_log(path: Path, source: Source, *, has_results: bool) -> None:
    """Write the steps of the run. R takes a model as solved if `solution status` is 1 and there is a row `done`.

    The times are those that the model recorded, so saving the same results twice gives the same file.
    """
    timings = source.runtime.get("timings", {})
    ended = timings.get("solve_complete", time.time())
    started = timings.get("preprocess_start", ended)
    steps = [
        ("model language", "calliope-like", started),
        ("model definition", "", started),
        ("solver", "", timings.get("solve_start", ended)),
    ]
    if has_results:
        status = "1" if source.runtime.get("termination_condition") == "optimal" else "0"
        steps += [("solution status", status, ended), ("export results", "", ended), ("done", "", ended)]
    rows = [(step, value, f"{datetime.fromtimestamp(at, UTC):%Y-%m-%d %H:%M:%S} UTC") for step, value, at in steps]
    _write_rows(path, ["parameter", "value", "time"], rows)


def _write_rows(path: Path, header: list[str], rows: Iterable[tuple[str, ...]]) -> None:
    pd.DataFrame(list(rows), columns=header).to_csv(path, index=False)
