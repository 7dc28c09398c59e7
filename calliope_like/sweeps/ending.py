"""How a run ended. Passed from the solving process to the worker, and on to where the sweep was started."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from calliope_like.errors import ModelError, ModelWarning

# The statuses of a run that has no file. Any other is the solver's.
PENDING, FAILED, TIMEOUT, LOST = UNFINISHED = ("pending", "failed", "timeout", "lost")


@dataclass(frozen=True, slots=True)
class Ending:
    status: str
    objective: float | None = None
    seconds: float | None = None
    reason: str = ""
    notices: tuple[str, ...] = ()
    netcdf: bytes | None = None


def ending_of(runtime: Mapping[str, Any]) -> Ending:
    """Return what the `runtime` of a solved model says."""
    status, timings = runtime["termination_condition"], runtime["timings"]
    reason = "" if status == "optimal" else f"The solve ended as `{status}`."
    return Ending(status, runtime["objective_value"], timings["solve_complete"] - timings["build_start"], reason)


def reason_of(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return f"The machine ran out of memory. {error}".strip()
    return str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"


@contextmanager
def collected(notices: list[str]) -> Iterator[None]:
    """Add the block's warnings about the model to `notices`, in place of giving them."""
    with warnings.catch_warnings(record=True, action="always", category=ModelWarning) as given:
        try:
            yield
        finally:
            notices += [str(item.message) for item in given if issubclass(item.category, ModelWarning)]
