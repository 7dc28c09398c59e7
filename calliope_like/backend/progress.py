"""How far a solve has come, in words for a modeller. Every method reports in this one form."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isfinite


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a solve after `count` of its steps, which are rounds, iterations or subproblems as `unit` says.

    `best` is the objective of the best feasible point, and `bound` what no point can beat. An interior-point method
    has neither until its end, but `is_estimate` of both.
    """

    method: str
    unit: str
    count: int
    seconds: float
    best: float | None = None
    bound: float | None = None
    is_estimate: bool = False
    distance: float | None = None  # between the two, where only that is known

    def __str__(self) -> str:
        about = "about " if self.is_estimate else ""
        parts = []
        if self.best is not None:
            parts.append(f"best cost {about}{format_cost(self.best)}")
        if self.bound is not None:
            parts.append(f"bound {about}{format_cost(self.bound)}")
        if self.best is not None and self.bound is not None:
            parts.append(f"gap {format_gap(relative_gap(self.best, self.bound))}")
        if self.distance is not None:
            parts.append(f"{about}{self.distance:,.3g} from the optimum")
        parts.append(f"{self.seconds:.0f} s")
        return f"{self.method}, {self.unit} {self.count:,}: {', '.join(parts)}"


# A solver whose progress cannot be read reports the lines of its log.
Report = Callable[[Progress | str], None]


def relative_gap(best: float, bound: float) -> float:
    """Return the distance between an objective and its bound as a share of the objective, as HiGHS does for a MILP."""
    if best == bound:
        return 0.0
    return abs(best - bound) / abs(best) if best else inf


def format_cost(cost: float) -> str:
    """Write an objective with seven significant digits."""
    return f"{cost:,.7g}"


def format_gap(gap: float) -> str:
    """Write a gap in per cent."""
    if not isfinite(gap) or gap >= 10:
        return "over 1,000 %"
    return f"{100 * gap:.3g} %"
