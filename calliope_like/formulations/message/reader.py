"""Reads the workbook that ixmp's `Scenario.to_excel()` writes, as it is or after editing. A solution in it is skipped.

The math says which items there are and what their columns are, so custom math can bring sheets of its own.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from calliope_like.errors import Faults, ModelError, Place, warn
from calliope_like.files.grid import Grid, Records, read_workbook
from calliope_like.formulations.message.items import sheets_by_item
from calliope_like.formulations.message.layout import UNIT_SUFFIX, UNITS, UNITS_DIM, possible_headers, scenario_items
from calliope_like.language.math import Component
from calliope_like.readers.draft import Draft
from calliope_like.tables import Array

OLD_SET_HEADER = "0"  # what early releases of ixmp put above an index set
LISTED_REPEATS = 5  # for each item; any more are only counted


def read_scenario_workbook(draft: Draft, path: Path) -> None:
    """Add the sets and parameters of a workbook to the draft, or raise all its faults together."""
    book = read_workbook(path)
    faults = Faults()
    wanted = scenario_items(draft.math)
    units: dict[str, str] = {}
    for name, sheets in sheets_by_item(book, path, wanted).items():
        with faults.caught():
            grids = [book[sheet] for sheet in sheets]
            if wanted[name].section == "dimensions":
                rows = _ItemRows(grids, [name, OLD_SET_HEADER])
                draft.declare(name, rows.labels(name, OLD_SET_HEADER), rows.origin)
                rows.warn_of_unused_columns()
            elif unit := _add_input(draft, wanted[name], grids):
                units[name] = unit
    faults.raise_any()
    if units:
        draft.add(UNITS, {UNITS_DIM: list(units)}, list(units.values()), str(path))


class _ItemRows:
    """The rows of one item, over all its sheets. Each sheet has its own header, in any order."""

    def __init__(self, grids: Sequence[Grid], headers: Sequence[str]) -> None:
        parts = [grid.records(headers) for grid in grids]
        self.known = headers
        self.place = parts[0].place
        self.parts: list[Records] = [part for part in parts if len(part)]
        self.starts = [0, *accumulate(map(len, self.parts))]

    def __len__(self) -> int:
        return self.starts[-1]

    def origin(self, row: int) -> Place:
        """Return the sheet and line of a row."""
        if not self.parts:
            return self.place
        number = bisect_right(self.starts, row) - 1
        return self.parts[number].origin(row - self.starts[number])

    def labels(self, *headers: str, optional: bool = False) -> pd.Categorical:
        """Return the column under the first of `headers` that a sheet has."""
        columns = []
        for part in self.parts:
            header = next((header for header in headers if part.positions(header)), None)
            if header is None and optional:
                columns.append(_blank_labels(len(part)))
            else:
                columns.append(part.labels(header or headers[0]))  # an error names the first, if there is none
        return columns[0] if len(columns) == 1 else union_categoricals([_blank_labels(0), *columns])

    def values(self, as_numbers: bool) -> Array:
        """Return the column `value`, in which no cell may be blank."""
        values = np.concatenate([part.numbers("value") if as_numbers else part.values("value") for part in self.parts])
        if (blank := pd.isna(values)).any():
            raise ModelError(
                f"{self.origin(int(blank.argmax()))}: the row has no value. Fill it in, or delete the row."
            )
        return values

    def warn_of_unused_columns(self) -> None:
        for part in self.parts:
            if unused := [header for header in part.headers if header and header not in self.known]:
                warn(
                    f"{part.place}: these columns are not part of the item, and are left out: {', '.join(unused)}.",
                    name="column_unused",
                )


def _blank_labels(count: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.full(count, -1), pd.Index([], dtype=object))


def _add_input(draft: Draft, component: Component, grids: Sequence[Grid]) -> str | None:
    """Add a set's members or a parameter's rows, and return the commonest unit."""
    name = component.name
    is_set = component.section == "sets"
    headers = possible_headers(component, draft.math)
    rows = _ItemRows(grids, [*(header for names in headers.values() for header in names), "value", "unit"])
    if not len(rows):
        return None
    if component.dims is None:
        headers = {dim: names for dim, names in headers.items() if any(map(rows.parts[0].positions, names))}
    columns = {dim: rows.labels(*names) for dim, names in headers.items()}
    values = np.ones(len(rows), bool) if is_set else rows.values(component.dtype == "float")
    rows.warn_of_unused_columns()
    kept = _without_repeats(name, columns, values, rows)

    def add(name: str, values: Any, at: Array) -> None:
        def origin(row: int) -> Place:
            return rows.origin(int(at[row]))

        draft.add(name, {dim: column[at] for dim, column in columns.items()}, values[at], origin)

    add(name, values, kept)
    units = rows.labels("unit", optional=True)
    if is_set or not len(units.categories):
        return None
    commonest = int(np.bincount(units.codes[units.codes >= 0]).argmax())
    if len(others := kept[(units.codes[kept] != commonest) & (units.codes[kept] >= 0)]):
        add(name + UNIT_SUFFIX, units, others)
    return str(units.categories[commonest])


def _without_repeats(name: str, columns: dict[str, pd.Categorical], values: Array, rows: _ItemRows) -> Array:
    """Return the position of the last row with each index, which ixmp keeps, and warn of the values that are lost."""
    codes = pd.DataFrame({"": np.zeros(len(rows), np.int8)} | {dim: column.codes for dim, column in columns.items()})
    is_replaced = codes.duplicated(keep="last").to_numpy()
    if not is_replaced.any():
        return np.arange(len(rows))
    last = codes.assign(**{"#row": codes.index}).groupby(list(codes))["#row"].transform("max").to_numpy()
    changed = np.flatnonzero(values != values[last])
    for row in changed[:LISTED_REPEATS]:
        at = ", ".join(f"{dim}={column[row]}" for dim, column in columns.items())
        warn(
            f"{rows.origin(int(last[row]))}: {name}[{at}] is given as {values[last[row]]} here, and as {values[row]} "
            f"in {rows.origin(int(row))}. As in ixmp, the later row counts.",
            name="value_overwritten",
        )
    if len(changed) > LISTED_REPEATS:
        warn(
            f"{rows.place}: later rows replace the values of {len(changed) - LISTED_REPEATS:,} more rows of {name}.",
            name="value_overwritten",
        )
    return np.flatnonzero(~is_replaced)
