"""Writes a model as a folder of CSV files, in its formulation's layout or else the plain one."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, as_called, warn
from calliope_like.files.formulas import as_text, as_texts
from calliope_like.files.writing import PathLike, check_writable, written_whole
from calliope_like.files.yaml import dump_yaml
from calliope_like.language.math import Math
from calliope_like.readers.formulation import CsvLayout
from calliope_like.readers.registry import formulation_of
from calliope_like.readers.source import Source
from calliope_like.results.arrays import BLANKS, shape_of
from calliope_like.results.attrs import attrs_of
from calliope_like.tables import Table, TableSet
from calliope_like.tables.cells import spread
from calliope_like.tables.table import present

ROWS_AT_A_TIME = 2**19
MOST_ROWS = 2**31


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadBackLayout(CsvLayout):
    """A layout that another program reads back, which must not find the results of an earlier solve in it.

    `earlier_files` is given the model and the folder as it is before saving, and returns names of files. Those that
    are there, and are not written again, are deleted.
    """

    earlier_files: Callable[[Source, Path], set[str]]


def _every_cell(table: Table, blank: Any) -> Iterator[Table]:
    """Yield the full array of a table as rows, a part at a time, with `blank` where it has no value."""
    shape = shape_of(table)
    table = replace(table, default=blank)
    for start in range(0, prod(shape), ROWS_AT_A_TIME):
        cells = np.arange(start, min(start + ROWS_AT_A_TIME, prod(shape)))
        codes = dict(zip(table.dims, np.unravel_index(cells, shape), strict=True))
        values = table.at({dim: column[:, None] for dim, column in codes.items()})
        yield Table.from_codes(codes, table.domain.sizes, spread(values, (len(cells), 1)))


def _sorted_rows(table: Table) -> Table:
    rows = table.rows()
    order = rows.domain.index(rows.dims).order
    codes = {dim: rows.domain.codes(dim)[order] for dim in rows.dims}
    return Table.from_codes(codes, rows.domain.sizes, rows.flat_values()[order])


def write_table(
    path: Path,
    heading: str,
    table: Table,
    labels: Mapping[str, pd.Index],
    *,
    dropna: bool = True,
    blank: Any = None,
    columns: Mapping[str, str] | None = None,
) -> None:
    """Write one column for each dimension, then the values under `heading`.

    Cells without a value get a row too if `dropna` is off, or if there is a `blank` for them to hold. `columns` gives
    the header of each dimension, in the order in which to write them, in place of their own names and order.
    """
    if not table.dims:
        values = table.flat_values()[present(table.flat_values())]
        pd.DataFrame({as_text(heading): as_texts(values)}).to_csv(path, index=False)
        return
    parts: Iterable[Table]
    if dropna and blank is None:
        parts = [_sorted_rows(table)]
    else:
        if (count := prod(shape_of(table))) > MOST_ROWS:
            raise ModelError(f"`{heading}` would have {count:,} rows with its missing values. Leave `dropna` on.")
        if blank is None:
            blank = BLANKS.get(table.values.dtype.kind, np.nan)
        parts = _every_cell(table, blank)
    columns = columns or {dim: dim for dim in table.dims}
    texts = {dim: as_texts(labels[dim].astype(str)) for dim in table.dims}
    with path.open("w", encoding="utf-8", newline="") as file:
        pd.DataFrame(columns=list(map(as_text, (*columns.values(), heading)))).to_csv(file, index=False)
        for part in parts:
            cells = [texts[dim][part.domain.codes(dim)] for dim in columns]
            cells.append(as_texts(part.flat_values()))
            pd.DataFrame(dict(enumerate(cells))).to_csv(file, index=False, header=False)


def csv_name(name: str) -> str:
    """Return the name of an array's file. The name of an undeclared input can be any text."""
    return re.sub(r"\W", "_", name) + ".csv"


def unused_csv_path(folder: Path, name: str) -> Path:
    """Return a path in `folder` for an array's file, which no other file has yet."""
    path = folder / csv_name(name)
    while path.exists():
        path = path.with_stem(path.stem + "_")
    return path


def _boolean_default(name: str, table: Table, math: Math) -> bool:
    if table.default is not None:
        return bool(table.default)
    return name in math.inputs and bool(math.inputs[name].default)


def write_plain_layout(
    source: Source, results: TableSet, folder: Path, dropna: bool, *, full_booleans: bool = False
) -> None:
    """Write `inputs_NAME.csv` and `results_NAME.csv` for each array, and the rest of the model as `attrs.yaml`."""
    for group, tables in (("inputs", source.inputs), ("results", results)):
        for name, table in tables.tables.items():
            blank = None
            if full_booleans and table.values.dtype == bool:
                blank = _boolean_default(name, table, source.math)
            heading = name if table.dims else "0"
            path = unused_csv_path(folder, f"{group}_{name}")
            write_table(path, heading, table, tables.labels, dropna=dropna, blank=blank)
    attrs = attrs_of(source) | {"math": {"build": source.math.merged}}
    (folder / "attrs.yaml").write_text(dump_yaml(attrs), encoding="utf-8")


def check_folder(path: PathLike, allow_overwrite: bool) -> None:
    """Raise a `ModelError` unless CSV files can be saved in the folder `path`."""
    check_writable(path, folder=True)
    folder = Path(path).expanduser()
    if not allow_overwrite and folder.is_dir() and any(folder.iterdir()):
        allow = as_called(python="`allow_overwrite=True`", command="--allow_overwrite")
        raise ModelError(f"{path}: the folder is not empty. Name a new one, or write into it with {allow}.")


def _delete_earlier_file(file: Path) -> None:
    """Delete a file of an earlier solve, if it is there."""
    try:
        if file.is_file():
            file.unlink()
    except OSError as error:
        raise ModelError(f"{file}: is from an earlier solve, and cannot be deleted: {error.strerror}.") from error


def write_folder(source: Source, results: TableSet, path: PathLike, dropna: bool, allow_overwrite: bool) -> None:
    """Save a model as CSV files, all or none, and warn of older files that are left among them."""
    check_folder(path, allow_overwrite)
    layout = formulation_of(source).csv_layout
    target = Path(path).expanduser()
    leftovers = {file.name for file in target.glob("*.csv")}
    earlier = set()
    if isinstance(layout, ReadBackLayout):
        earlier = layout.earlier_files(source, target) & {file.name for file in target.glob("*")}
    with written_whole(path, folder=True) as folder:
        if results.is_empty():
            warn("The model has no results, so only its inputs are saved.", name="not_saved")
        if layout is None or (layout.needs_results and results.is_empty()):
            write_plain_layout(source, results, folder, dropna)
        else:
            layout.write(source, results, folder, dropna)
        written = {file.name for file in folder.iterdir()}
    # Some file systems take names that differ only in case for one file, which would be the new one.
    replaced = {name.casefold() for name in written}
    for name in sorted(earlier):
        if name.casefold() not in replaced:
            _delete_earlier_file(target / name)
    leftovers -= written | earlier
    if leftovers:
        names = ", ".join(sorted(leftovers)[:5]) + (", ..." if len(leftovers) > 5 else "")
        warn(
            f"{path}: {len(leftovers)} CSV files that were there before are not from this model: {names}",
            name="leftover_files",
        )
