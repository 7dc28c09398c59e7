"""What operate mode and SPORES share as series of solves."""

from collections.abc import Callable, Sequence
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.runs.single import Outcome


def series_details(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """Return `runtime.solver` for several solves: the worst of their figures, and every method that was used."""
    every = [outcome.details for outcome in outcomes]
    details = {key: value for one in every for key, value in one.items()}
    for key in ("largest_violation", "mip_gap", "raced", "warm_start"):
        if key in details:
            details[key] = max(one[key] for one in every if key in one)
    if "method" in details:
        details["method"] = ", ".join(dict.fromkeys(one["method"] for one in every if "method" in one))
    return details | {"warm_starts": sum(bool(one.get("warm_start")) for one in every)}


def raised_later(error: ModelError, stage: str) -> Callable[[], None]:
    """Return a notice that raises a fault of a later solve, once the results of the earlier ones are stored."""
    kind, faults = type(error), [f"In {stage}: {fault}" for fault in error.args]

    def notice() -> None:
        raise kind(*faults)

    return notice
