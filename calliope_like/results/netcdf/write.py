"""Writes a model to NetCDF, one chunk of one array at a time."""

import re
from collections.abc import Collection
from math import prod
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from calliope_like.errors import ModelError
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.files.yaml import dump_yaml
from calliope_like.language.math import Math
from calliope_like.readers.source import Source
from calliope_like.results.arrays import expanded, shape_of
from calliope_like.results.attrs import attrs_of, described
from calliope_like.results.netcdf import FORMAT_VERSION, VERSION_ATTRIBUTE
from calliope_like.results.netcdf.chunks import LARGEST_CHUNK, chunk_shape, filled_chunks
from calliope_like.results.netcdf.seal import seal
from calliope_like.results.netcdf.values import Stored, stored
from calliope_like.tables import Table, TableSet

COMPRESSED: dict[str, Any] = {"compression": "zlib", "complevel": 1}
# NetCDF cannot compress text, so a larger array of it is stored as rows.
MOST_TEXT_CELLS = 2**16


def _free_name(name: str, taken: Collection[str]) -> str:
    """Return `name` if NetCDF allows it and it is free, or else one like it."""
    free = re.sub(r"\W", "_", name)[:60] if re.search(r"\W", name) or len(name.encode()) > 120 else name
    while not free or free in taken:
        free += "_"
    return free


class _Group:
    """Writes one `TableSet`."""

    def __init__(self, group: netCDF4.Group, math: Math, are_inputs: bool) -> None:
        self.group, self.math, self.are_inputs = group, math, are_inputs
        self.dims: dict[str, str] = {}  # from a dimension to its name in the file

    def variable(self, name: str, dims: Collection[str], held: Stored, chunk: Any, fill: bool = True) -> Any:
        options = {} if held.datatype is str or not chunk or 0 in chunk else {**COMPRESSED, "chunksizes": chunk}
        variable = self.group.createVariable(
            name, held.datatype, tuple(dims), fill_value=held.fill if fill else None, shuffle=False, **options
        )
        if options:
            variable.set_var_chunk_cache(size=1)  # chunks are written whole, so none needs to stay in memory
        variable.set_auto_maskandscale(False)
        variable.setncatts(held.attrs)
        return variable

    def column(self, name: str, dim: str, held: Stored, fill: bool = False) -> Any:
        variable = self.variable(name, [dim], held, (min(len(held.values), LARGEST_CHUNK),), fill)
        if len(held.values):
            variable[:] = held.values
        return variable

    def write(self, tables: TableSet) -> None:
        names = list(tables.tables)
        used = {dim for name in names for dim in tables.dims_of(name)}
        for dim, labels in tables.labels.items():
            if self.are_inputs or dim in used:
                self.dims[dim] = free = _free_name(dim, self.group.variables)
                self.group.createDimension(free, len(labels))
                self.describe(self.column(free, free, stored(np.asarray(labels))), dim)
        for name in names:
            table = tables.tables[name]
            variable = self.table(_free_name(name, self.group.variables), table)
            self.describe(variable, name, table if self.are_inputs else None)

    def describe(self, variable: Any, name: str, table: Table | None = None) -> None:
        variable.setncatts(described(name, self.math, table) | ({} if variable.name == name else {"full_name": name}))

    def table(self, name: str, table: Table) -> Any:
        is_text, dims = table.values.dtype == object, [self.dims[dim] for dim in table.dims]
        chunk = None if is_text and prod(shape_of(table)) > MOST_TEXT_CELLS else chunk_shape(table)
        if chunk is None:
            return self.rows(name, table.rows(), dims)
        held = stored(table.values)
        variable, coded = self.variable(name, dims, held, chunk), Table(table.domain, held.values)
        if 0 in chunk:
            return variable
        if is_text or not dims:
            cells = expanded(coded, held.values.dtype, held.fill)
            variable[...] = cells if dims else cells[()]
        else:
            for place, cells in filled_chunks(coded, chunk, held.fill):
                variable[place] = cells
        return variable

    def rows(self, name: str, table: Table, dims: list[str]) -> Any:
        """A dot cannot be in the name of anything else in the group."""
        rows = self.group.createDimension(f"{name}.", table.domain.count).name
        variable = self.column(name, rows, stored(table.flat_values()), fill=True)
        for dim in table.dims:
            self.column(f"{name}.{self.dims[dim]}", rows, Stored(table.domain.codes(dim).astype(np.int32), None, {}))
        variable.setncatts({"sparse_over": " ".join(dims), "coordinates": " ".join(f"{name}.{dim}" for dim in dims)})
        return variable


def _write(source: Source, results: TableSet, path: Path) -> None:
    attrs = attrs_of(source)
    attrs["math"] = {"build": source.math.merged, **attrs["math"]}
    with netCDF4.Dataset(path, "w") as file:
        file.setncattr(VERSION_ATTRIBUTE, FORMAT_VERSION)
        _Group(file.createGroup("inputs"), source.math, are_inputs=True).write(source.inputs)
        _Group(file.createGroup("results"), source.math, are_inputs=False).write(results)
        group = file.createGroup("attrs")
        for name, tree in attrs.items():
            group.setncattr_string(name, dump_yaml(tree))


def write_netcdf(source: Source, results: TableSet, path: PathLike) -> None:
    with written_whole(path) as temporary:
        try:
            _write(source, results, temporary)
        except (RuntimeError, PermissionError) as error:  # how netCDF4 reports a full disk, on writing and on creating
            cause = getattr(error, "strerror", error)
            raise ModelError(f"{path}: cannot be written ({cause}). Is the disk full?") from error
        seal(temporary)
