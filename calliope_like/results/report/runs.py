"""Finds the saved models that a report is to compare, names them, and reads them one at a time."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from calliope_like.errors import Faults, ModelError, nearest
from calliope_like.files.writing import PathLike
from calliope_like.readers.detection import is_netcdf
from calliope_like.results.netcdf.read import read_model
from calliope_like.results.report.frames import natural_sort_key
from calliope_like.results.report.page import NamedRun


def _list_saved_models(path: Path) -> list[Path]:
    """Return `path` if it is a saved model, or the saved models in it if it is a folder."""
    if path.is_dir():
        files = [
            file for file in path.iterdir() if file.is_file() and not file.name.startswith(".") and is_netcdf(file)
        ]
        if not files:
            raise ModelError(f"{path}: this folder holds no NetCDF file.")
        return sorted(files, key=natural_sort_key)
    if not path.exists():
        neighbours = [item.name for item in path.parent.glob("*")]
        raise ModelError(f"{path}: there is no such file or folder.{nearest(path.name, neighbours)}")
    if not is_netcdf(path):
        raise ModelError(
            f"{path}: this is not a saved model. To solve a model and report on it, use `run --save_report`."
        )
    return [path]


def _name_files(files: Iterable[Path]) -> dict[str, Path]:
    """Name each distinct file by as much of the end of its path as tells all of them apart."""
    by_full_path = {Path(os.path.abspath(file)): file for file in files}  # noqa: PTH100, since a link keeps its own name
    for depth in range(1, max(len(full.parts) for full in by_full_path) + 1):
        named = {"/".join(full.with_suffix("").parts[-depth:]): file for full, file in by_full_path.items()}
        if len(named) == len(by_full_path):
            return named
    return {str(file): file for file in by_full_path.values()}  # some differ only in their suffix


def find_saved_runs(paths: Sequence[PathLike]) -> dict[str, Path]:
    """Return the saved models that `paths` name or hold, by the name that each has in the report."""
    files = []
    faults = Faults()
    for path in paths:
        with faults.caught():
            files += _list_saved_models(Path(path).expanduser())
    faults.raise_any()
    return _name_files(dict.fromkeys(files))


def read_saved_runs(files: dict[str, Path], units: Mapping[str, str]) -> Iterator[NamedRun]:
    """Yield each run as it is needed, so that they are not all in memory at once. `units` win over those saved."""
    for name, file in files.items():
        source, results = read_model(file)
        init = source.config["init"]
        init = init | {"units": {**(init.get("units") or {}), **units}}
        yield name, replace(source, config=source.config | {"init": init}), results
