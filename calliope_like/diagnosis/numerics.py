"""The sizes of a problem's numbers, and how far a solution can be trusted."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from calliope_like.compiler.problem import Problem
from calliope_like.diagnosis.wording import find_variable, format_name, identify_column, read_index
from calliope_like.errors import BackendWarning, warn
from calliope_like.runs.single import BuildState
from calliope_like.tables import Array, Domain

# Solvers work to about 1e-7, and a double has 16 digits. So a number of 1e10 leaves no digit for that tolerance, and
# nor do coefficients that lie so far apart. HiGHS takes a coefficient of 1e-9 or less for 0.
TOO_WIDE = 1e10
TOO_SMALL = 1e-9
TAKEN_AS_INFINITE = 1e20
# Ten times the loosest of HiGHS's default tolerances, that of a model with whole numbers.
MAX_VIOLATION = 1e-5


@dataclass(frozen=True, slots=True)
class Range:
    """The least and the greatest magnitude among the finite numbers of one kind that are not 0, and their places."""

    kind: str
    least: float
    greatest: float
    least_at: str
    greatest_at: str

    @property
    def is_dangerous(self) -> bool:
        """Whether numbers of these sizes may mislead a solver."""
        if self.kind == "coefficients":
            return self.greatest / self.least > TOO_WIDE or self.least <= TOO_SMALL or self.greatest > TOO_WIDE
        # A huge limit usually stands for none, and does harm only if it binds; a huge cost always counts.
        return self.kind == "costs" and self.greatest > TOO_WIDE

    def __str__(self) -> str:
        return f"{self.kind} from {self.least:.3g} in {self.least_at} to {self.greatest:.3g} in {self.greatest_at}"


class _Numbers(NamedTuple):
    """Some of a problem's numbers, and a function that says where the one at a flat position stands in the model."""

    values: Array
    name_place: Callable[[int], str]


class _Extreme(NamedTuple):
    """The least or the greatest magnitude among `numbers`, and its flat position there."""

    size: float
    numbers: _Numbers
    position: int

    @property
    def place(self) -> str:
        """Where it stands in the model."""
        return self.numbers.name_place(self.position)


def _name_coefficient(problem: Problem, constraint: str, entry: int) -> str:
    """Name the row and the variable of one stored entry of a constraint's matrix."""
    rows = problem.constraints[constraint]
    row = int(np.searchsorted(rows.matrix.indptr, entry, "right")) - 1
    variable, _ = find_variable(problem.variables, rows.matrix.indices[entry])
    return f"{format_name(constraint, read_index(rows.domain, problem.labels, row))} on {variable}"


def _name_cost(problem: Problem, entry: int) -> str:
    """Name the variable of one term of the objective."""
    name, index = identify_column(problem.variables, problem.labels, problem.objective.columns[entry])
    return format_name(name, index)


def _name_limit(problem: Problem, name: str, domain: Domain, limits: Array, entry: int) -> str:
    """Name the first cell that an entry of `limits`, which broadcasts to `domain`, applies to."""
    row, step = divmod(entry, limits.shape[1])
    return format_name(name, read_index(domain, problem.labels, row * domain.shape[1] + step))


def _list_coefficients(problem: Problem) -> Iterator[_Numbers]:
    for name, rows in problem.constraints.items():
        yield _Numbers(rows.matrix.data, partial(_name_coefficient, problem, name))


def _list_costs(problem: Problem) -> Iterator[_Numbers]:
    yield _Numbers(problem.objective.coefficients, partial(_name_cost, problem))


def _list_limits_and_bounds(problem: Problem) -> Iterator[_Numbers]:
    for name, rows in problem.constraints.items():
        yield _Numbers(rows.limit, partial(_name_limit, problem, name, rows.domain, rows.limit))
    for name, block in problem.variables.items():
        for bounds in (block.lower, block.upper):
            yield _Numbers(bounds, partial(_name_limit, problem, name, block.domain, bounds))


def _find_extremes(numbers: _Numbers) -> list[_Extreme]:
    """Return the least and the greatest magnitude that is finite and not 0, or nothing if there is no such number."""
    sizes = np.abs(numbers.values, dtype=float).reshape(-1)
    sizes[(sizes == 0) | np.isinf(sizes)] = np.nan
    least = np.fmin.reduce(sizes, initial=np.nan)
    if np.isnan(least):
        return []
    greatest = np.fmax.reduce(sizes)
    return [_Extreme(float(size), numbers, int((sizes == size).argmax())) for size in (least, greatest)]


def ranges_of(problem: Problem) -> list[Range]:
    """Return the range of the coefficients, of the costs, and of the limits and bounds, as far as there are any."""
    numbers_by_kind = {
        "coefficients": _list_coefficients(problem),
        "costs": _list_costs(problem),
        "limits and bounds": _list_limits_and_bounds(problem),
    }
    ranges = []
    for kind, blocks in numbers_by_kind.items():
        extremes = [extreme for numbers in blocks for extreme in _find_extremes(numbers)]
        if extremes:
            least = min(extremes, key=lambda extreme: extreme.size)
            greatest = max(extremes, key=lambda extreme: extreme.size)
            ranges.append(Range(kind, least.size, greatest.size, least.place, greatest.place))
    return ranges


def range_lines(ranges: list[Range], *, always: bool = False) -> list[str]:
    """Return a title and a line for each range if any is dangerous. With `always`, do so for harmless ones too."""
    if any(item.is_dangerous for item in ranges):
        title = "The sizes of the numbers may mislead the solver. Choose units that bring them nearer to 1:"
    elif ranges and always:
        title = "The sizes of the numbers:"
    else:
        return []
    return [title, *(f"  {item}" for item in ranges)]


def _name_worst_violation(problem: Problem, values: Array) -> str | None:
    """Name the row or the variable that `values` break the most, or return None if all are within the tolerance."""
    name, domain, violations = max(problem.violations(values), key=lambda item: item[2].max())
    if violations.max() > MAX_VIOLATION:
        return format_name(name, read_index(domain, problem.labels, int(violations.argmax())))
    return None


def describe_violation(problem: Problem, details: Mapping[str, Any], values: Array | None) -> list[str]:
    """Return a line on the row or bound that a solution breaks, or no line if it is within the tolerance.

    `details` and `values` are those of a `Solution`. Without `values`, the line cannot name the place.
    """
    violation = details.get("largest_violation") or 0.0
    if violation <= MAX_VIOLATION:
        return []
    place = None if values is None else _name_worst_violation(problem, values)
    return [f"The solution is doubtful: it breaks {place or 'a row or a bound'} by {violation:.3g}."]


def warn_of_doubts(built: BuildState, details: Mapping[str, Any]) -> None:
    """Warn, after a solve, of what may make its solution or its status wrong. `details` are those of the whole run."""
    ranges = ranges_of(built.problem)
    solved = built.solved
    if solved is None or solved.problem is not built.problem:
        # A limit that the solver took for infinite may be why it found no optimum.
        lines = range_lines(ranges, always=any(item.greatest >= TAKEN_AS_INFINITE for item in ranges))
    else:
        # In a run of several solves, the last one's values show the place only if it had the largest violation.
        last_is_worst = solved.solution.details.get("largest_violation") == details.get("largest_violation")
        doubts = describe_violation(built.problem, details, solved.solution.values if last_is_worst else None)
        lines = doubts + range_lines(ranges, always=bool(doubts))
    if lines:
        warn("\n".join(lines), BackendWarning, name="numerical_trouble")
