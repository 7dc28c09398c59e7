"""Saves results in a kind of file that the model's formulation provides: `Model.save_as`."""

from pathlib import Path

from calliope_like.errors import ModelError, nearest
from calliope_like.files.writing import PathLike, check_writable, written_whole
from calliope_like.readers.formulation import Writer
from calliope_like.readers.registry import all_formulations, formulation_of
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def _find_writer(format: str, source: Source, path: PathLike) -> Writer:
    writers = formulation_of(source).writers
    if format in writers:
        return writers[format]
    for other in all_formulations():
        if format in other.writers:
            cause = f"{other.writers[format].title} is for {other.title} models; this one is `{source.formulation}`."
            raise ModelError(f"{path}: {cause} Save it as CSV.")
    hint = nearest(format, writers) or f" It has: {', '.join(writers) or 'none'}."
    raise ModelError(f"{path}: the formulation `{source.formulation}` has no format `{format}` to save in.{hint}")


def check_can_save(format: str, source: Source, path: PathLike) -> Writer:
    """Return the writer of `format`, or raise a `ModelError` if this model cannot be saved with it at `path`."""
    writer = _find_writer(format, source, path)
    if Path(path).suffix.lower() not in writer.suffixes:
        raise ModelError(f"{path}: {writer.title} needs a name that ends in {' or '.join(writer.suffixes)}.")
    check_writable(path)
    return writer


def save_in_format(format: str, source: Source, results: TableSet, path: PathLike) -> None:
    """Write the file whole, or not at all."""
    writer = check_can_save(format, source, path)
    if results.is_empty():
        raise ModelError(f"{path}: the model has no results to save.")
    with written_whole(path) as temporary:
        writer.write(source, results, temporary)
