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
from calliope_like.results.arrays import expand_table, shape_of
from calliope_like.results.attrs import attrs_of, described
from calliope_like.results.netcdf import FORMAT_VERSION, VERSION_ATTRIBUTE
from calliope_like.results.netcdf.access import open_netcdf
from calliope_like.results.netcdf.chunks import LARGEST_CHUNK, Shape, choose_chunk_shape, expand_filled_chunks
from calliope_like.results.netcdf.seal import append_seal
from calliope_like.results.netcdf.values import EncodedValues, encode_values
from calliope_like.tables import Table, TableSet

COMPRESSED: dict[str, Any] = {"compression": "zlib", "complevel": 1}
# NetCDF cannot compress text, so a larger array of it is stored as rows.
MAX_TEXT_CELLS = 2**16


def _choose_variable_name(name: str, taken: Collection[str]) -> str:
    """Return `name` if NetCDF allows it and it is free, or else one like it."""
    if re.search(r"\W", name) or len(name.encode()) > 120:
        name = re.sub(r"\W", "_", name)[:60]
    while not name or name in taken:
        name += "_"
    return name


class _GroupWriter:
    """Writes one `TableSet`, the inputs or the results, to a group of the file."""

    def __init__(self, group: netCDF4.Group, math: Math, are_inputs: bool) -> None:
        self.group = group
        self.math = math
        self.are_inputs = are_inputs
        self.dim_names: dict[str, str] = {}  # from a dimension to its name in the file

    def write(self, tables: TableSet) -> None:
        """Write the labels and then each table. Results have only the dimensions that they use."""
        names = list(tables.tables)
        used_dims = {dim for name in names for dim in tables.dims_of(name)}
        for dim, labels in tables.labels.items():
            if self.are_inputs or dim in used_dims:
                name_in_file = _choose_variable_name(dim, self.group.variables)
                self.dim_names[dim] = name_in_file
                self.group.createDimension(name_in_file, len(labels))
                variable = self._write_column(name_in_file, name_in_file, encode_values(np.asarray(labels)))
                self._describe(variable, dim)
        for name in names:
            table = tables.tables[name]
            variable = self._write_table(_choose_variable_name(name, self.group.variables), table)
            self._describe(variable, name, table if self.are_inputs else None)

    def _describe(self, variable: Any, name: str, table: Table | None = None) -> None:
        """Give `variable` the attributes of the component `name`, and that name itself if the file has another."""
        variable.setncatts(described(name, self.math, table))
        if variable.name != name:
            variable.setncatts({"full_name": name})

    def _create_variable(
        self, name: str, dims: Collection[str], encoded: EncodedValues, chunk: Shape, has_fill: bool = True
    ) -> Any:
        """Create an empty variable for values like `encoded`. It is compressed unless it is text, a scalar or empty."""
        is_compressed = encoded.datatype is not str and len(chunk) > 0 and 0 not in chunk
        options = {**COMPRESSED, "chunksizes": chunk} if is_compressed else {}
        variable = self.group.createVariable(
            name, encoded.datatype, tuple(dims), fill_value=encoded.fill if has_fill else None, shuffle=False, **options
        )
        if is_compressed:
            variable.set_var_chunk_cache(size=1)  # chunks are written whole, so none needs to stay in memory
        variable.set_auto_maskandscale(False)
        variable.setncatts(encoded.attrs)
        return variable

    def _write_column(self, name: str, dim: str, encoded: EncodedValues, has_fill: bool = False) -> Any:
        """Write a variable of one dimension, and return it."""
        chunk = (min(len(encoded.values), LARGEST_CHUNK),)
        variable = self._create_variable(name, [dim], encoded, chunk, has_fill)
        if len(encoded.values):
            variable[:] = encoded.values
        return variable

    def _write_table(self, name: str, table: Table) -> Any:
        """Write a table as a full array or, if it is too sparse for that, as rows. Return its variable."""
        is_text = table.values.dtype == object
        is_large_text = is_text and prod(shape_of(table)) > MAX_TEXT_CELLS
        chunk = None if is_large_text else choose_chunk_shape(table)
        dims = [self.dim_names[dim] for dim in table.dims]
        if chunk is None:
            return self._write_rows(name, table.rows(), dims)

        encoded = encode_values(table.values)
        variable = self._create_variable(name, dims, encoded, chunk)
        if 0 in chunk:  # a dimension has no labels
            return variable
        encoded_table = Table(table.domain, encoded.values)
        if is_text or not dims:
            cells = expand_table(encoded_table, encoded.values.dtype, encoded.fill)
            variable[...] = cells if dims else cells[()]
        else:
            for place, cells in expand_filled_chunks(encoded_table, chunk, encoded.fill):
                variable[place] = cells
        return variable

    def _write_rows(self, name: str, table: Table, dims: list[str]) -> Any:
        """Write a table as a column of values, and a column of codes `<name>.<dimension>` for each dimension.

        The columns lie along the dimension `<name>.`. Nothing else in the group can have a dot in its name.
        """
        row_dim = self.group.createDimension(f"{name}.", table.domain.count).name
        variable = self._write_column(name, row_dim, encode_values(table.flat_values()), has_fill=True)
        for dim in table.dims:
            codes = EncodedValues(table.domain.codes(dim).astype(np.int32), fill=None, attrs={})
            self._write_column(f"{name}.{self.dim_names[dim]}", row_dim, codes)
        variable.setncatts({"sparse_over": " ".join(dims), "coordinates": " ".join(f"{name}.{dim}" for dim in dims)})
        return variable


def write_groups(file: netCDF4.Dataset, inputs: TableSet, results: TableSet, math: Math) -> None:
    """Write the groups `inputs` and `results` to an open file."""
    _GroupWriter(file.createGroup("inputs"), math, are_inputs=True).write(inputs)
    _GroupWriter(file.createGroup("results"), math, are_inputs=False).write(results)


def _write_file(source: Source, results: TableSet, path: Path) -> None:
    """Write the groups `inputs`, `results` and `attrs`. The last holds the math and the settings, as YAML."""
    attrs = attrs_of(source)
    attrs["math"] = {"build": source.math.merged, **attrs["math"]}
    # Lazy results are worked out first: that can take long and run a user's functions, and an open file holds a lock.
    results = TableSet(results.labels, dict(results.tables))
    with open_netcdf(path, "w") as file:
        file.setncattr(VERSION_ATTRIBUTE, FORMAT_VERSION)
        write_groups(file, source.inputs, results, source.math)
        group = file.createGroup("attrs")
        for name, tree in attrs.items():
            group.setncattr_string(name, dump_yaml(tree))


def write_netcdf(source: Source, results: TableSet, path: PathLike) -> None:
    """Save a model and its results at `path`, whole or not at all, with a checksum at the end."""
    with written_whole(path) as temporary:
        try:
            _write_file(source, results, temporary)
        except (RuntimeError, PermissionError) as error:  # how netCDF4 reports a full disk, on writing and on creating
            cause = getattr(error, "strerror", error)
            raise ModelError(f"{path}: cannot be written ({cause}). Is the disk full?") from error
        append_seal(temporary)
