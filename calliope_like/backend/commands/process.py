"""Runs a solver's program, passes on its output as it comes, and ends it on Ctrl-C."""

import os
import queue
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from calliope_like.errors import BackendError

Log = Callable[[str], None]


class Ending(NamedTuple):
    """How a program ended, and all that it printed."""

    exit_status: int
    output: str


def _open_channel() -> tuple[int, int]:
    """Return the two ends of a terminal, or of a pipe if there is none. Into a pipe, CBC prints only now and then."""
    if sys.platform != "win32":
        with suppress(OSError):
            return os.openpty()
    return os.pipe()


def _read_lines(descriptor: int, lines: queue.SimpleQueue[str | None]) -> None:
    """Put each line that comes through a channel in `lines`, and None after the last."""
    try:
        # A terminal marks its end with an error.
        with suppress(OSError), os.fdopen(descriptor, "rb") as channel:
            for line in channel:
                lines.put(line.decode(errors="replace").rstrip("\r\n"))
    finally:
        lines.put(None)


def _follow_output(descriptor: int) -> Iterator[str]:
    """Yield each line that comes through a channel. A thread reads it, so that Ctrl-C is heard meanwhile."""
    lines = queue.SimpleQueue[str | None]()
    threading.Thread(target=_read_lines, args=(descriptor, lines), daemon=True).start()
    while True:
        try:
            line = lines.get(timeout=0.1)  # without a timeout, Windows would not deliver Ctrl-C
        except queue.Empty:
            continue
        if line is None:
            return
        yield line


def run_program(program: str, arguments: Sequence[str], folder: Path | None = None, log: Log | None = None) -> Ending:
    """Run a program from the PATH in `folder` until it ends. Any exception, such as Ctrl-C, kills it."""
    path = Path(shutil.which(program) or program).absolute()
    reading_end, writing_end = _open_channel()
    try:
        child = subprocess.Popen(
            [str(path), *arguments], cwd=folder, stdin=subprocess.DEVNULL, stdout=writing_end, stderr=writing_end
        )
    except (OSError, ValueError) as error:
        os.close(reading_end)
        raise BackendError(f"The program `{program}` cannot be started: {error}") from error
    finally:
        os.close(writing_end)
    lines = []
    try:
        for line in _follow_output(reading_end):
            lines.append(line)
            if log:
                log(line)
        return Ending(child.wait(), "\n".join(lines))
    finally:
        child.kill()
        child.wait()


def describe_failure(program: str, ending: Ending) -> str:
    """Say that a program left no solution, with its exit status and the last lines that it printed."""
    status = ending.exit_status
    how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    if status == -9:
        how += ", as happens when memory runs out"
    last_lines = [f"  {line}" for line in ending.output.splitlines() if line.strip()][-5:]
    return "\n".join([f"The program `{program}` left no complete solution file. It {how}.", *last_lines])
