"""Writes a MESSAGEix scenario and its solution as the workbook that ixmp writes. `reader` reads it again."""

from collections.abc import Iterator
from itertools import chain, count

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, warn
from calliope_like.files import sheets
from calliope_like.files.writing import PathLike
from calliope_like.formulations.message import solution
from calliope_like.formulations.message.layout import (
    COLUMN_OF,
    INDEX_SHEET,
    LONGEST_SHEET_NAME,
    SELF_HEADED,
    UNIT_SUFFIX,
    UNITS,
    UNITS_DIM,
    sheet_name,
)
from calliope_like.readers.source import Source
from calliope_like.tables import Array, Table, TableSet

NO_UNIT = "-"
# Equations have the plain names where no two of their columns would then be alike.
PLAIN_COLUMNS = {"node_loc": "node", "node_rel": "node", "year_act": "year", "year_rel": "year", "year_vtg": "year"}

Item = tuple[str, str, pd.DataFrame]  # name, ix_type, rows


def write_workbook(source: Source, results: TableSet, path: PathLike) -> None:
    """Write sets and parameters and, if there are results, variables and equations with `lvl` and `mrg`."""
    taken = {INDEX_SHEET}
    listed = []
    with sheets.new_workbook(path) as book:
        for name, kind, rows in chain(_input_items(source), _solution_items(source, results)):
            if rows.empty and kind != "set":
                continue
            listed.append((name, kind))
            for number, start in enumerate(range(0, max(len(rows), 1), sheets.MOST_ROWS), 1):
                title = _free_name(name, number, taken)
                if kind in ("set", "par") and title != sheet_name(name, number):
                    raise ModelError(f"{path}: `{name}` and another input would share the sheet name. Rename one.")
                sheets.add_sheet(book, title, rows.iloc[start : start + sheets.MOST_ROWS])
        sheets.add_sheet(book, INDEX_SHEET, pd.DataFrame(listed, columns=["item", "ix_type"]))


def _free_name(item: str, number: int, taken: set[str]) -> str:
    """Return a sheet name that is not `taken`, and add it there.

    Sheet names ignore case, so beside `demand`, DEMAND becomes DEMAND1. It does in ixmp's workbooks too.
    """
    usual = sheet_name(item, number)
    others = (f"{usual[: LONGEST_SHEET_NAME - len(str(mark))]}{mark}" for mark in count(1))
    name = next(name for name in chain([usual], others) if name.casefold() not in taken)
    taken.add(name.casefold())
    return name


def _unit_column(name: str, table: Table, inputs: TableSet, usual: dict[str, str]) -> Array:
    """Return the unit of each row of a parameter: its `usual` one, unless the row was read with another."""
    unit = usual.get(name, NO_UNIT)
    others = inputs.tables.get(name + UNIT_SUFFIX)
    if others is None or not set(others.dims) <= set(table.dims):
        return np.full((1, 1), unit, dtype=object)
    return Table(others.domain, others.values.astype(object), unit).at(table.domain.columns)


def _input_items(source: Source) -> Iterator[Item]:
    """Yield the index sets, and then every set and parameter."""
    math, inputs = source.math, source.inputs
    for dim in sorted(math.dimensions):
        if math.root(dim) == dim and dim != UNITS_DIM:
            yield dim, "set", pd.DataFrame({dim: inputs.labels[dim].astype(str)})
    usual = dict(inputs.frame(UNITS).to_numpy()) if UNITS in inputs.tables else {}
    for name, component in sorted(math.inputs.items()):
        given = inputs.tables.get(name)
        if component.section == "sets" and (given is not None or not component.is_derived):
            members = pd.DataFrame(columns=[COLUMN_OF.get(dim, dim) for dim in component.dims or ()])
            if given is not None:
                members = solution.labelled_frame(given.filter(given.values.astype(bool)), inputs)
            yield name, "set", members.set_axis([name], axis=1) if name in SELF_HEADED else members
        elif given is not None and name != UNITS:
            if given.default is not None:
                warn(f"A workbook has no place for a default, so that of `{name}` is not saved.", name="not_saved")
            rows = given.rows()
            units = _unit_column(name, rows, inputs, usual)
            yield name, "par", solution.labelled_frame(rows, inputs, value=rows.values, unit=units)


def _solution_items(source: Source, results: TableSet) -> Iterator[Item]:
    """Yield the variables and what is worked out from them, and then the constraints."""
    for name in solution.variable_names(results):
        yield name, "var", solution.variable_frame(name, source.math, results)
    for name in solution.equation_names(results):
        yield name, "equ", _with_plain_columns(solution.equation_frame(name, results))


def _with_plain_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """Rename columns such as `node_loc` to `node`, unless that name is there already."""
    for column, plain in PLAIN_COLUMNS.items():
        if plain not in rows.columns:
            rows = rows.rename(columns={column: plain})
    return rows
