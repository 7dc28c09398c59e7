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


def _target(path: PathLike) -> Path:
    return Path(path).expanduser().resolve()  # a link keeps pointing at the new file


def _refusal(path: PathLike, error: OSError) -> ModelError:
    return ModelError(f"{path}: cannot be written: {error.strerror or error}.")


def _scratch(target: Path) -> Path:
    """Make a folder on the same file system as `target`, so that moving out of it is one step."""
    return Path(tempfile.mkdtemp(prefix=".partial-", dir=target if target.is_dir() else target.parent))


def check_writable(path: PathLike, *, folder: bool = False) -> None:
    """Raise a `ModelError` unless a file, or a folder, can be saved at `path`. Leaves nothing behind."""
    try:
        target = _target(path)
        if target.exists():
            if not (target.is_dir() if folder else target.is_file()):
                found = "a folder" if target.is_dir() else "a file" if target.is_file() else "a device"
                raise ModelError(f"{path}: cannot be written as a {'folder' if folder else 'file'}, as it is {found}.")
            if not os.access(target, os.W_OK):
                raise ModelError(f"{path}: cannot be written: it is read-only.")
        while not target.parent.exists() and target != target.parent:
            target = target.parent
        scratch = _scratch(target)
        try:
            (scratch / (target.name or "root")).touch()  # the name itself may be too long, or not allowed
        finally:
            shutil.rmtree(scratch)
    except OSError as error:
        raise _refusal(path, error) from None


def _flush(file: Path) -> None:
    """Some file systems tell of a full disk only now."""
    with file.open("rb+") as stream:
        os.fsync(stream.fileno())


def _move_in(files: list[Path], temporary: Path, target: Path) -> None:
    for file in filter(Path.exists, files):
        final = target / file.relative_to(temporary)
        final.parent.mkdir(parents=True, exist_ok=True)
        if final.is_file():
            shutil.copymode(final, file)
        file.replace(final)


@contextmanager
def written_whole(path: PathLike, *, folder: bool = False) -> Iterator[Path]:
    """Yield a temporary path with the name of `path`, and move what the block wrote there into place.

    If the block fails or is interrupted, whatever was at `path` stays as it was. Missing parent folders are made.
    With `folder`, the temporary path is an empty folder; if `path` exists, the new files replace their namesakes
    once all are written, and its other files stay.
    """
    check_writable(path, folder=folder)
    target, scratch = _target(path), None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = _scratch(target)
        temporary = scratch / target.name
        if folder:
            temporary.mkdir()
        yield temporary
        files = [file for file in temporary.rglob("*") if file.is_file()] if folder else [temporary]
        for file in files:
            _flush(file)
        if not target.exists():
            temporary.rename(target)
            return
        try:
            _move_in(files, temporary, target)
        except KeyboardInterrupt:  # too late to stop: a folder would be left with the files of two runs
            _move_in(files, temporary, target)
            raise
    except OSError as error:
        raise _refusal(path, error) from error
    except ModelError as error:  # a writer knows only the temporary path, perhaps with another suffix
        hidden = re.escape(str(scratch / target.stem) if scratch else str(path)) + r"(\.\w+)?"
        error.args = tuple(re.sub(hidden, lambda _: str(path), str(fault)) for fault in error.args)
        raise
    finally:
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
