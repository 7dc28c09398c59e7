"""Reads a NetCDF file back into sparse tables, a slab at a time. The file is closed when this returns."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError
from calliope_like.files.text import read_bytes
from calliope_like.files.yaml import parse_yaml
from calliope_like.readers.registry import all_formulations
from calliope_like.readers.source import Source
from calliope_like.results.attrs import source_with
from calliope_like.results.netcdf import FORMAT_VERSION, VERSION_ATTRIBUTE
from calliope_like.results.netcdf.access import open_netcdf
from calliope_like.results.netcdf.chunks import slabs
from calliope_like.results.netcdf.seal import is_broken
from calliope_like.results.netcdf.values import known, restored
from calliope_like.tables import Array, Domain, Table, TableSet

# A result keeps a last dimension of this many labels implicit, as it was when it came from the solver.
LEAST_TAIL = 64


def attributes_of(item: Any) -> dict[str, Any]:
    """Return the attributes of a file, group or variable."""
    return {name: item.getncattr(name) for name in item.ncattrs()}


def cells_of(variable: Any, place: Any = ...) -> Array:
    """Return the values of a variable, or of the part of it at `place`, as the file holds them."""
    return np.asarray(variable[place], object if variable.dtype is str else None)


def name_of(variable: Any) -> str:
    """Return the name that an array has in the model, which NetCDF may not have allowed."""
    return str(attributes_of(variable).get("full_name", variable.name))


def _table_values(cells: Array, attrs: dict[str, Any]) -> Array:
    """Return stored values as a table holds them, with every number a float."""
    values = restored(cells, attrs)
    return values.astype(float, copy=False) if values.dtype.kind in "iuf" else values


def _can_keep_tail(variable: Any, places: list[tuple[slice, ...]]) -> bool:
    """Return whether a variable is floats along a long last dimension, all of which lies in each slab."""
    if variable.dtype != np.float64 or not np.isnan(attributes_of(variable).get("_FillValue", np.nan)):
        return False
    return len(variable.shape) > 1 and bool(places) and LEAST_TAIL <= variable.shape[-1] <= places[0][-1].stop


def full_table(variable: Any, dims: list[str], sizes: dict[str, int], with_tail: bool) -> Table:
    """Read an array that is stored in full, a slab at a time, keeping only the cells that have a value.

    With `with_tail`, a long last dimension stays implicit, and a row is kept if it has a value anywhere along that.
    """
    attrs, shape = attributes_of(variable), variable.shape
    chunk = variable.chunking()
    if isinstance(chunk, list):
        variable.set_var_chunk_cache(size=1)  # each chunk is read once
    else:
        chunk = [1] * len(shape)
    places = list(slabs(shape, tuple(chunk)))
    with_tail = with_tail and _can_keep_tail(variable, places)
    outer = dims[:-1] if with_tail else dims
    codes: dict[str, list[Array]] = {dim: [np.zeros(0, np.int32)] for dim in outer}
    dtype = object if variable.dtype is str else variable.dtype
    parts = [np.zeros((0, shape[-1]) if with_tail else 0, dtype)]
    for place in places:
        cells = cells_of(variable, place or ...)
        found = known(cells, attrs)
        if with_tail:
            found = np.asarray(found.any(axis=-1))
        parts.append(cells[found])
        if outer:
            for dim, span, positions in zip(outer, place, np.nonzero(found), strict=False):
                codes[dim].append((positions + span.start).astype(np.int32))
    values = _table_values(np.concatenate(parts), attrs)
    domain = Domain.from_codes({dim: np.concatenate(pieces) for dim, pieces in codes.items()}, sizes, len(values))
    if with_tail:
        return Table(domain.cross(dims[-1], shape[-1], as_tail=True), values if len(values) else np.zeros((0, 1)))
    return Table(domain, values[:, None])


def sparse_table(group: Any, variable: Any, sizes: dict[str, int]) -> Table:
    """Read an array that is stored as index columns and values."""
    attrs = attributes_of(variable)
    cells = cells_of(variable)
    found = known(cells, attrs)
    codes = {}
    for stored_name in attrs["sparse_over"].split():
        dim = name_of(group[stored_name])
        column = cells_of(group.variables[f"{variable.name}.{stored_name}"])
        if ((column < 0) | (column >= sizes[dim])).any():
            raise ValueError(f"`{variable.name}` points outside the labels of `{dim}`")
        codes[dim] = column[found]
    return Table.from_codes(codes, sizes, _table_values(cells[found], attrs))


def tables_in(group: Any, *, with_tails: bool = False) -> TableSet:
    """Read the labels and arrays of a group. `with_tails` keeps long series of numbers as blocks."""
    group.set_auto_maskandscale(False)
    labels, tables = {}, {}
    for name, variable in group.variables.items():
        if name in group.dimensions:
            given = restored(cells_of(variable), attributes_of(variable))
            labels[name_of(variable)] = pd.Index(given, given.dtype, name=name_of(variable), tupleize_cols=False)
    sizes = {dim: len(index) for dim, index in labels.items()}
    for name, variable in group.variables.items():
        if "sparse_over" in variable.ncattrs():
            tables[name_of(variable)] = sparse_table(group, variable, sizes)
        elif name not in group.dimensions and not any(dim.endswith(".") for dim in variable.dimensions):
            dims = [name_of(group.variables[dim]) for dim in variable.dimensions]
            tables[name_of(variable)] = full_table(variable, dims, sizes, with_tails)
    return TableSet(labels, tables)


def read_groups(file: Any, path: Path) -> tuple[dict[str, Any], TableSet, TableSet]:
    """Return what the three groups of an open file hold: the parsed YAML of `attrs`, the inputs and the results."""
    for name in ("inputs", "results", "attrs"):
        if name not in file.groups:
            raise ValueError(f"it has no group `{name}`")
    attrs = {
        name: parse_yaml(text, f"{path} (attrs.{name})")
        for name, text in attributes_of(file["attrs"]).items()
        if not name.startswith("serialised_")
    }
    return attrs, tables_in(file["inputs"]), tables_in(file["results"], with_tails=True)


def _read_upstream_file(file: Any, path: Path) -> tuple[Source, TableSet]:
    for formulation in all_formulations():
        if (found := formulation.read_netcdf(file, path)) is not None:
            return found
    raise ModelError(f"{path}: this NetCDF file is not a saved model: it has no group `attrs`.")


@contextmanager
def open_checked(path: Path, failure: str, *, check_seal: bool = True) -> Iterator[Any]:
    """Yield an open `netCDF4.Dataset`. Any sign of damage, in the block too, is a `ModelError` that says `failure`."""
    try:
        if check_seal and is_broken(path):
            raise ValueError("its checksum does not match")
        with open_netcdf(path) as file:
            yield file
    except KeyError as error:
        raise ModelError(f"{path}: {failure}: {error} is missing.") from error
    except (OSError, RuntimeError, LookupError, ValueError, TypeError, AttributeError) as error:
        raise ModelError(f"{path}: {failure}: {getattr(error, 'strerror', None) or error}.") from error


def read_model(path: Path) -> tuple[Source, TableSet]:
    """Return the model and the results in a file of ours, or of an upstream tool that a formulation can read."""
    read_bytes(path, 0)  # says why, if it cannot be opened; and netCDF4 would take some names for web addresses
    with open_checked(path, "the file is damaged, or is not a saved model") as file:
        version = attributes_of(file).get(VERSION_ATTRIBUTE)
        if version is None:
            return _read_upstream_file(file, path)
        if version > FORMAT_VERSION:
            raise ModelError(
                f"{path}: it is in format {version}, from a newer release; this one reads up to format "
                f"{FORMAT_VERSION}. Upgrade calliope-like."
            )
        attrs, inputs, results = read_groups(file, path)
        return source_with(attrs, inputs), results
