"""Keeps the tally for a mode that solves a series of problems, one after another."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer, Math
from calliope_like.runs.single import Outcome


def without_checks(math: Math, *, keep_later: bool = False) -> Math:
    """Return the math for one problem of a series, without the checks, which are run once on the whole model.

    With `keep_later`, those that run after a solve stay.
    """
    off = {name: {"active": False} for name, check in math.checks.items() if check.runs_at_build or not keep_later}
    return merge_layers((*math.layers, Layer("series", {"checks": off}, shipped=True)), validated=True)


@dataclass(slots=True)
class Tally:
    """How a series has gone so far. `ending` tells of the solve that decided `status`, if that is not optimal."""

    status: str = "optimal"
    ending: str | None = None
    notices: list[Callable[[], None]] = field(default_factory=list)
    solves: list[dict[str, Any]] = field(default_factory=list)  # the details of each

    def failure(self, error: ModelError, stage: str) -> Outcome:
        """Return the outcome of a solve that raised `error`, and arrange for that to be raised at the end.

        The results of the solves before it are then stored first. If there are none, it is raised at once.
        """
        if not self.solves:
            raise error
        error_type = type(error)
        faults = [f"In {stage}: {fault}" for fault in error.args]

        def raise_error() -> None:
            raise error_type(*faults)

        self.notices.append(raise_error)
        return Outcome("error")

    def record(self, outcome: Outcome, stage: str) -> bool:
        """Note one solve, and tell whether it has results for the series to go on from."""
        self.solves.append(outcome.details)
        has_results = not outcome.results.is_empty()
        if outcome.status != "optimal" and (self.ending is None or not has_results):
            self.status = outcome.status
            self.ending = f"{stage} ended as `{outcome.status}`."
        if outcome.status == "user_interrupt":  # a decomposition keeps its best point, but Ctrl-C means the series too
            return False
        return has_results

    def details(self) -> dict[str, Any]:
        """Return `runtime.solver` for the series: the worst of its figures, and every method that was used."""
        every = self.solves
        details = {key: value for one in every for key, value in one.items()}
        for key in ("largest_violation", "mip_gap", "gap", "raced", "warm_start"):
            if key in details:
                details[key] = max(one[key] for one in every if key in one)
        if len(every) > 1:  # the bound of one solve says nothing of the objective of the series
            details = {key: value for key, value in details.items() if key not in ("lower_bound", "upper_bound")}
        if "method" in details:
            details["method"] = ", ".join(dict.fromkeys(one["method"] for one in every if "method" in one))
        return details | {"warm_starts": sum(bool(one.get("warm_start")) for one in every)}
