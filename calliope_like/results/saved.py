"""What `Model` must know of saved files without loading the libraries that read and write them."""

from pathlib import Path
from typing import Literal

from calliope_like.errors import ModelError
from calliope_like.files.text import read_bytes
from calliope_like.files.writing import PathLike, check_writable
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet

MessageFile = Literal["excel", "iamc"]
SUFFIXES = {"excel": (".xlsx",), "iamc": (".csv", ".xlsx")}


def is_netcdf(path: Path) -> bool:
    if path.suffix.lower() in (".nc", ".nc4", ".netcdf"):
        return True
    return path.is_file() and read_bytes(path, 4) in (b"\x89HDF", b"CDF\x01", b"CDF\x02")


def check_message_file(kind: MessageFile, source: Source, path: PathLike) -> None:
    what = "An ixmp workbook" if kind == "excel" else "An IAMC table"
    if source.formulation != "message":
        raise ModelError(f"{path}: {what} is for MESSAGEix models; this one is `{source.formulation}`. Save it as CSV.")
    if Path(path).suffix.lower() not in SUFFIXES[kind]:
        raise ModelError(f"{path}: {what} needs a name that ends in {' or '.join(SUFFIXES[kind])}.")
    check_writable(path)


def write_message_file(kind: MessageFile, source: Source, results: TableSet, path: PathLike) -> None:
    """Both writers write whole or not at all."""
    check_message_file(kind, source, path)
    if results.is_empty():
        raise ModelError(f"{path}: the model has no results to save.")
    if kind == "excel":
        from calliope_like.formulations.message.workbook import write_workbook

        write_workbook(source, results, Path(path))
    else:
        from calliope_like.formulations.message.iamc import write_iamc

        write_iamc(source, results, Path(path))
