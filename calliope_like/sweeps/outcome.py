"""How a run ended. Passed from the solving process to the worker, and on to where the sweep was started."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from calliope_like.errors import ModelError, ModelWarning

# The statuses of a run that has no file. Any other is the solver's.
PENDING = "pending"  # it has not ended yet
FAILED = "failed"  # it ended in an error
TIMEOUT = "timeout"  # it was stopped at the time limit
LOST = "lost"  # its process or its worker died


@dataclass(frozen=True, slots=True)
class RunOutcome:
    """How one run ended, with all that is to be saved of it."""

    status: str
    objective: float | None = None
    seconds: float | None = None
    reason: str = ""  # why it did not end optimal
    notices: tuple[ModelWarning, ...] = ()  # the warnings that it gave
    netcdf: bytes | None = None  # the content of its file


def outcome_from_runtime(runtime: Mapping[str, Any]) -> RunOutcome:
    """Return the outcome that the `runtime` of a solved model records."""
    status = runtime["termination_condition"]
    timings = runtime["timings"]
    return RunOutcome(
        status,
        objective=runtime["objective_value"],
        seconds=timings["solve_complete"] - timings["build_start"],
        reason="" if status == "optimal" else f"The solve ended as `{status}`.",
    )


def describe_failure(error: BaseException) -> str:
    """Return the `reason` of a run that ended in `error`."""
    if isinstance(error, MemoryError):
        return f"The machine ran out of memory. {error}".strip()
    if isinstance(error, ModelError):
        return str(error)
    return f"{type(error).__name__}: {error}"
