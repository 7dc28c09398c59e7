"""Writes a file or folder whole or not at all. Used by everything that saves."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from calliope_like.errors import ModelError

PathLike = str | os.PathLike[str]


def _resolve_target(path: PathLike) -> Path:
    """Return the file that `path` stands for. Links are followed, so that they keep pointing at the new file."""
    return Path(path).expanduser().resolve()


def _cannot_write_error(path: PathLike, error: OSError) -> ModelError:
    return ModelError(f"{path}: cannot be written: {error.strerror or error}.")


def _make_scratch_folder(target: Path) -> Path:
    """Make a folder on the same file system as `target`, so that moving out of it is one step."""
    return Path(tempfile.mkdtemp(prefix=".partial-", dir=target if target.is_dir() else target.parent))


def _check_replaceable(path: PathLike, target: Path, folder: bool) -> None:
    """Raise a `ModelError` if the existing `target` is the wrong kind of thing, or is read-only."""
    if target.is_dir():
        found = "folder"
    elif target.is_file():
        found = "file"
    else:
        found = "device"
    wanted = "folder" if folder else "file"
    if found != wanted:
        raise ModelError(f"{path}: cannot be written as a {wanted}, as it is a {found}.")
    if not os.access(target, os.W_OK):
        raise ModelError(f"{path}: cannot be written: it is read-only.")


def check_writable(path: PathLike, *, folder: bool = False) -> None:
    """Raise a `ModelError` unless a file, or a folder, can be saved at `path`. Leaves nothing behind."""
    try:
        target = _resolve_target(path)
        if target.exists():
            _check_replaceable(path, target, folder)
        # Missing parents will be made, so what counts is whether the outermost of them can be.
        while not target.parent.exists() and target != target.parent:
            target = target.parent
        scratch = _make_scratch_folder(target)
        try:
            (scratch / (target.name or "root")).touch()  # the name itself may be too long, or not allowed
        finally:
            shutil.rmtree(scratch)
    except OSError as error:
        raise _cannot_write_error(path, error) from None


def _flush_to_disk(file: Path) -> None:
    """Wait until `file` is on disk. Some file systems report a full disk only then."""
    with file.open("rb+") as stream:
        os.fsync(stream.fileno())


def _move_files(files: list[Path], temporary: Path, target: Path) -> None:
    """Move `files` from under `temporary` to the same places under `target`, skipping any that are moved already.

    A file that replaces another takes on its permissions.
    """
    for file in files:
        if not file.exists():
            continue
        final = target / file.relative_to(temporary)
        final.parent.mkdir(parents=True, exist_ok=True)
        if final.is_file():
            shutil.copymode(final, file)
        file.replace(final)


def _show_real_path(error: ModelError, temporary_stem: str, path: PathLike) -> None:
    """Put `path` in place of the temporary one in `error`. A writer knows only that, perhaps with another suffix."""
    pattern = re.escape(temporary_stem) + r"(\.\w+)?"
    error.args = tuple(re.sub(pattern, lambda _: str(path), str(fault)) for fault in error.args)


@contextmanager
def written_whole(path: PathLike, *, folder: bool = False) -> Iterator[Path]:
    """Yield a temporary path with the name of `path`, and move what the block wrote there into place.

    If the block fails or is interrupted, whatever was at `path` stays as it was. Missing parent folders are made.
    With `folder`, the temporary path is an empty folder; if `path` exists, the new files replace their namesakes
    once all are written, and its other files stay.
    """
    check_writable(path, folder=folder)
    target = _resolve_target(path)
    scratch = None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = _make_scratch_folder(target)
        temporary = scratch / target.name
        if folder:
            temporary.mkdir()
        yield temporary
        files = [file for file in temporary.rglob("*") if file.is_file()] if folder else [temporary]
        for file in files:
            _flush_to_disk(file)
        if not target.exists():
            temporary.rename(target)
            return
        try:
            _move_files(files, temporary, target)
        except KeyboardInterrupt:  # too late to stop: a folder would be left with the files of two runs
            _move_files(files, temporary, target)
            raise
    except OSError as error:
        raise _cannot_write_error(path, error) from error
    except ModelError as error:
        _show_real_path(error, str(scratch / target.stem) if scratch else str(path), path)
        raise
    finally:
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
