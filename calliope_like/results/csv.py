"""Writes a model as a folder of CSV files, in the layout that the users of its formulation know."""

import re
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, warn
from calliope_like.files.formulas import as_text, as_texts
from calliope_like.files.writing import PathLike, check_writable, written_whole
from calliope_like.files.yaml import dump_yaml
from calliope_like.readers.source import Source
from calliope_like.results.arrays import shape_of
from calliope_like.results.attrs import attrs_of
from calliope_like.tables import Table, TableSet
from calliope_like.tables.cells import spread
from calliope_like.tables.table import present

ROWS_AT_A_TIME = 2**19
MOST_ROWS = 2**31


def _every_cell(table: Table, blank: Any) -> Iterator[Table]:
    shape, table = shape_of(table), Table(table.domain, table.values, blank)
    for start in range(0, prod(shape), ROWS_AT_A_TIME):
        cells = np.arange(start, min(start + ROWS_AT_A_TIME, prod(shape)))
        codes = dict(zip(table.dims, np.unravel_index(cells, shape), strict=True))
        values = table.at({dim: column[:, None] for dim, column in codes.items()})
        yield Table.from_codes(codes, table.domain.sizes, spread(values, (len(cells), 1)))


def _write(path: Path, name: str, table: Table, tables: TableSet, *, dropna: bool = True, blank: Any = None) -> None:
    """One column for each dimension, then the values under `name`. With a `blank`, absent cells hold that."""
    if not table.dims:
        values = table.flat_values()[present(table.flat_values())]
        pd.DataFrame({as_text(name): as_texts(values)}).to_csv(path, index=False)
        return
    if dropna and blank is None:
        rows = table.rows()
        order = rows.domain.index(rows.dims).order
        codes = {dim: rows.domain.codes(dim)[order] for dim in rows.dims}
        parts = iter([Table.from_codes(codes, rows.domain.sizes, rows.flat_values()[order])])
    elif (count := prod(shape_of(table))) > MOST_ROWS:
        raise ModelError(f"`{name}` would have {count:,} rows with its missing values. Leave `dropna` on.")
    else:
        is_time = table.values.dtype.kind == "M"
        parts = _every_cell(table, blank if blank is not None else np.datetime64("NaT", "ns") if is_time else np.nan)
    texts = {dim: as_texts(tables.labels[dim].astype(str)) for dim in table.dims}
    with path.open("w", encoding="utf-8", newline="") as file:
        pd.DataFrame(columns=list(map(as_text, (*table.dims, name)))).to_csv(file, index=False)
        for part in parts:
            columns = [*(texts[dim][part.domain.codes(dim)] for dim in table.dims), as_texts(part.flat_values())]
            pd.DataFrame(dict(enumerate(columns))).to_csv(file, index=False, header=False)


def _file(folder: Path, name: str) -> Path:
    """The name of an input that the math does not declare can be any text."""
    path = folder / (re.sub(r"\W", "_", name) + ".csv")
    return _file(folder, name + "_") if path.exists() else path


def _as_calliope(source: Source, results: TableSet, folder: Path, dropna: bool) -> None:
    for group, tables in (("inputs", source.inputs), ("results", results)):
        for name, table in tables.tables.items():
            blank = None
            if source.formulation == "calliope" and table.values.dtype == bool:  # Calliope lists false entries too
                declared = source.math.inputs.get(name)
                blank = bool(declared and declared.default if table.default is None else table.default)
            heading = name if table.dims else "0"
            _write(_file(folder, f"{group}_{name}"), heading, table, tables, dropna=dropna, blank=blank)
    attrs = attrs_of(source) | {"math": {"build": source.math.merged}}
    (folder / "attrs.yaml").write_text(dump_yaml(attrs), encoding="utf-8")


def check_folder(path: PathLike, allow_overwrite: bool) -> None:
    check_writable(path, folder=True)
    folder = Path(path).expanduser()
    if not allow_overwrite and folder.is_dir() and any(folder.iterdir()):
        raise ModelError(f"{path}: the folder is not empty. Name a new one, or write into it with `allow_overwrite`.")


def write_folder(source: Source, results: TableSet, path: PathLike, dropna: bool, allow_overwrite: bool) -> None:
    check_folder(path, allow_overwrite)
    earlier = {file.name for file in Path(path).expanduser().glob("*.csv")}
    with written_whole(path, folder=True) as folder:
        if results.is_empty():
            warn("The model has no results, so only its inputs are saved.")
            _as_calliope(source, results, folder, dropna)
        elif source.formulation.startswith("osemosys"):
            from calliope_like.formulations.osemosys.csv import write_csv

            write_csv(source, results, folder)
        elif source.formulation == "energyrt":
            for name, table in results.tables.items():
                _write(_file(folder, name), "value", table, results, dropna=dropna)
        else:
            _as_calliope(source, results, folder, dropna)
        earlier -= {file.name for file in folder.iterdir()}
    if earlier:
        listed = ", ".join(sorted(earlier)[:5]) + (", ..." if len(earlier) > 5 else "")
        warn(f"{path}: {len(earlier)} CSV files that were there before are not from this model: {listed}")
