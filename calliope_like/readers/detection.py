"""Tells what a path holds: a model file, a saved model, or the data of some formulation. Used by `load`."""

from collections.abc import Iterable
from pathlib import Path

from calliope_like.errors import ModelError, as_called, nearest, option
from calliope_like.files.grid.workbook import WORKBOOK_SUFFIXES, Book
from calliope_like.files.text import named_path, read_bytes
from calliope_like.files.yaml import YAML_SUFFIXES
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.registry import all_formulations, formulation_names

NETCDF_SUFFIXES = (".nc", ".nc4", ".netcdf")
NETCDF_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


def _begins_as_netcdf(path: Path) -> bool:
    return path.is_file() and read_bytes(path, 4) in NETCDF_MARKS


def is_netcdf(path: Path) -> bool:
    """Return whether a file is NetCDF, going by its suffix or its first bytes."""
    return path.suffix.lower() in NETCDF_SUFFIXES or _begins_as_netcdf(path)


def _require_model_or_data(path: Path) -> None:
    if not path.exists():
        beside = (item.name for item in path.parent.glob("*"))
        raise ModelError(f"{path}: there is no such file or folder.{nearest(path.name, beside)}")
    if _begins_as_netcdf(path):
        opener = as_called(python="`read_netcdf`", command="`calliope-like solve`")
        raise ModelError(f"{path}: this is a saved model. Open it with {opener}.")


def find_model_file(path: Path, *, is_yaml: bool) -> Path | None:
    """Return the YAML model that `path` is or holds, or None if it is data in another format.

    `is_yaml` says that the caller knows it to be one, whatever its suffix.
    """
    _require_model_or_data(path)
    if not path.is_dir():
        return path if is_yaml or path.suffix.lower() in YAML_SUFFIXES else None
    for suffix in YAML_SUFFIXES:
        if (file := named_path(path, f"model{suffix}")).is_file():
            return file
    if is_yaml:
        raise ModelError(f"{path}: this folder holds no model.yaml.")
    return None


def _refuse_wrapped_data(path: Path, formulations: Iterable[Formulation]) -> None:
    """Say where the data is, if `path` only wraps that of one of the formulations."""
    for formulation in formulations:
        if advice := formulation.point_at_data(path):
            raise ModelError(f"{path}: {advice}")


def detect_formulation(path: Path, stated: Formulation | None) -> Formulation:
    """Return the formulation of a data file or folder: the one `stated`, or else the first that recognises it."""
    _require_model_or_data(path)
    if path.is_file() and path.suffix.lower() in YAML_SUFFIXES:
        raise ModelError(f"{path}: a YAML file is joined to a model with `import`.")
    if stated is not None:
        _refuse_wrapped_data(path, [stated])
        return stated
    for formulation in all_formulations():
        if formulation.detect(path):
            return formulation
    _refuse_wrapped_data(path, all_formulations())
    if path.is_file() and not path.stat().st_size:
        raise ModelError(f"{path}: the file is empty.")
    if path.is_file() and path.suffix.lower() in WORKBOOK_SUFFIXES:
        Book(path)  # says why, if it cannot be opened at all
    cause = "it holds no model.yaml, nor data in a known format" if path.is_dir() else "its format is not recognised"
    raise ModelError(f"{path}: {cause}. Name it with {option('format')}: {', '.join(formulation_names())}.")
