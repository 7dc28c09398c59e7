"""What operate mode and SPORES share as series of solves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.runs.single import Outcome


@dataclass(slots=True)
class Tally:
    """How a series has gone so far. `ending` tells of the solve that decided `status`, if that is not optimal."""

    status: str = "optimal"
    ending: str | None = None
    notices: list[Callable[[], None]] = field(default_factory=list)
    solves: list[dict[str, Any]] = field(default_factory=list)  # the details of each

    def failure(self, error: ModelError, stage: str) -> Outcome:
        """Raise a fault of the first solve at once, and of a later one after the earlier results are stored."""
        if not self.solves:
            raise error
        kind, faults = type(error), [f"In {stage}: {fault}" for fault in error.args]

        def notice() -> None:
            raise kind(*faults)

        self.notices.append(notice)
        return Outcome("error")

    def record(self, outcome: Outcome, stage: str) -> bool:
        """Note one solve, and tell whether it has results for the series to go on from."""
        self.solves.append(outcome.details)
        has_results = not outcome.results.is_empty()
        if outcome.status != "optimal" and (self.ending is None or not has_results):
            self.status, self.ending = outcome.status, f"{stage} ended as `{outcome.status}`."
        return has_results

    def details(self) -> dict[str, Any]:
        """Return `runtime.solver` for the series: the worst of its figures, and every method that was used."""
        every = self.solves
        details = {key: value for one in every for key, value in one.items()}
        for key in ("largest_violation", "mip_gap", "raced", "warm_start"):
            if key in details:
                details[key] = max(one[key] for one in every if key in one)
        if "method" in details:
            details["method"] = ", ".join(dict.fromkeys(one["method"] for one in every if "method" in one))
        return details | {"warm_starts": sum(bool(one.get("warm_start")) for one in every)}
