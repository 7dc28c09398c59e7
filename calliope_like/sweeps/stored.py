"""Reads a part of a run's NetCDF file: its record, the shape of its results, or one result."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from calliope_like.files.yaml import parse_yaml
from calliope_like.results.netcdf.read import attributes_of, cells_of, full_table, name_of, open_checked, sparse_table
from calliope_like.results.netcdf.values import restored
from calliope_like.tables import Table

DESCRIBING = ("title", "description", "unit")


@dataclass(frozen=True, slots=True)
class Entry:
    """A result in a file."""

    variable: str
    dims: tuple[str, ...]
    attrs: tuple[tuple[str, Any], ...]


@contextmanager
def _opened(path: Path, *, check: bool) -> Iterator[Any]:
    with open_checked(path, "it cannot be read", check_seal=check) as file:
        file["results"].set_auto_maskandscale(False)
        yield file


def runtime_in(path: Path) -> dict[str, Any]:
    """Return the record of how a run ended."""
    with _opened(path, check=True) as file:
        return dict(parse_yaml(file["attrs"].getncattr("runtime"), str(path)))


def contents_of(path: Path) -> tuple[dict[str, pd.Index], dict[str, Entry]]:
    """Return the labels and the names of the results, without reading any of their values."""
    labels, entries = {}, {}
    with _opened(path, check=True) as file:
        group = file["results"]
        for stored, variable in group.variables.items():
            attrs = attributes_of(variable)
            if stored in group.dimensions:
                given = restored(cells_of(variable), attrs)
                labels[name_of(variable)] = pd.Index(given, given.dtype, tupleize_cols=False)
            elif "sparse_over" in attrs or not any(dim.endswith(".") for dim in variable.dimensions):
                dims = attrs["sparse_over"].split() if "sparse_over" in attrs else variable.dimensions
                described = tuple((key, attrs[key]) for key in DESCRIBING if key in attrs)
                entries[name_of(variable)] = Entry(stored, tuple(name_of(group[dim]) for dim in dims), described)
    return labels, entries


def table_in(path: Path, entry: Entry, sizes: dict[str, int]) -> Table:
    """Read one result. The file's checksum is not checked again."""
    with _opened(path, check=False) as file:
        group = file["results"]
        variable = group.variables[entry.variable]
        if "sparse_over" in variable.ncattrs():
            return sparse_table(group, variable, sizes)
        return full_table(variable, list(entry.dims), sizes, with_tail=True)
