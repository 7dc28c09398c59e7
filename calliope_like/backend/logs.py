"""Where the output of a solve goes: to the caller's functions, and to a log file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from calliope_like.backend.progress import Report
from calliope_like.errors import BackendError

Log = Callable[[str], None]


class Output(NamedTuple):
    """Where a solve tells of itself: the solver's own lines go to `log`, and its progress to `report`."""

    log: Log | None = None
    report: Report | None = None


def combine_logs(*logs: Log | None) -> Log | None:
    """Return a function that passes a text to each of the logs that are given, or None if none is."""
    given = [log for log in logs if log]
    if not given:
        return None

    def write(text: str) -> None:
        for log in given:
            log(text.rstrip("\n"))

    return write


@contextmanager
def logging_to(log: Log | None, log_dir: Path | None, solver: str) -> Iterator[Log | None]:
    """Give a function that passes a text to `log`, and appends it to the solver's file in `log_dir`."""
    if log_dir is None:
        yield combine_logs(log)
        return
    try:
        Path(log_dir).mkdir(parents=True, exist_ok=True)
        file = (Path(log_dir) / f"{solver}.log").open("a", encoding="utf-8")
    except OSError as error:
        raise BackendError(f"{log_dir}: cannot write the solver's log there: {error.strerror}.") from None
    with file:
        yield combine_logs(log, lambda text: print(text, file=file, flush=True))
