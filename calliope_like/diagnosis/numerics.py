"""The sizes of a problem's numbers, and how far a solution can be trusted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from calliope_like.compiler.problem import AT_LEAST, AT_MOST, Problem
from calliope_like.diagnosis.wording import column_at, index_at, named
from calliope_like.errors import BackendWarning, warn
from calliope_like.runs.single import BuildState
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import spread

# Solvers work to about 1e-7, and a double has 16 digits. So a number of 1e10 leaves no digit for that tolerance, and
# nor do coefficients that lie so far apart. HiGHS takes a coefficient of 1e-9 or less for 0.
TOO_WIDE, TOO_SMALL = 1e10, 1e-9
# Ten times the loosest of HiGHS's default tolerances, that of a model with whole numbers.
DOUBTFUL = 1e-5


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
        if self.kind == "coefficients":
            return self.greatest / self.least > TOO_WIDE or self.least <= TOO_SMALL or self.greatest > TOO_WIDE
        # A huge limit usually stands for none, and does harm only if it binds; a huge cost always counts.
        return self.kind == "costs" and self.greatest > TOO_WIDE

    def __str__(self) -> str:
        return f"{self.kind} from {self.least:.3g} in {self.least_at} to {self.greatest:.3g} in {self.greatest_at}"


def _extremes(blocks: Iterable[tuple[Any, Array]]) -> list[tuple[float, Any, int]]:
    """Return the least and the greatest magnitude, each with the key of its block and its position there."""
    found = []
    for key, values in blocks:
        sizes = np.abs(values).reshape(-1)
        sizes[(sizes == 0) | np.isinf(sizes)] = np.nan
        if not np.isnan(least := np.fmin.reduce(sizes, initial=np.nan)):
            found += [(float(size), key, int((sizes == size).argmax())) for size in (least, np.fmax.reduce(sizes))]
    return [pick(found, key=lambda item: item[0]) for pick in (min, max) if found]


def ranges_of(problem: Problem) -> list[Range]:
    variables, constraints, labels = problem.variables, problem.constraints, problem.labels

    def column(number: int) -> str:
        name, position = column_at(variables, number)
        return named(name, index_at(variables[name].domain, labels, position))

    def term(name: str, entry: int) -> str:
        rows = constraints[name]
        row = int(np.searchsorted(rows.matrix.indptr, entry, "right")) - 1
        variable = column_at(variables, rows.matrix.indices[entry])[0]
        return f"{named(name, index_at(rows.domain, labels, row))} on {variable}"

    def cell(key: tuple[str, Domain, Array], position: int) -> str:
        name, domain, array = key
        row, step = divmod(position, array.shape[1])
        return named(name, index_at(domain, labels, row * domain.shape[1] + step))

    limits = [(name, rows.domain, rows.limit) for name, rows in constraints.items()]
    bounds = [(name, block.domain, side) for name, block in variables.items() for side in (block.lower, block.upper)]
    objective = problem.objective
    kinds: dict[str, tuple[Any, Any]] = {
        "coefficients": (((name, rows.matrix.data) for name, rows in constraints.items()), term),
        "costs": ([(None, objective.coefficients)], lambda _, entry: column(objective.columns[entry])),
        "limits and bounds": (((key, key[2].astype(float)) for key in (*limits, *bounds)), cell),
    }
    return [
        Range(kind, ends[0][0], ends[1][0], place(*ends[0][1:]), place(*ends[1][1:]))
        for kind, (blocks, place) in kinds.items()
        if (ends := _extremes(blocks))
    ]


def range_lines(ranges: list[Range], *, always: bool = False) -> list[str]:
    """Say nothing of harmless ranges, unless `always`."""
    dangerous = any(item.is_dangerous for item in ranges)
    if not ranges or not (dangerous or always):
        return []
    title = "The sizes of the numbers may mislead the solver. Choose units that bring them nearer to 1:"
    return [title if dangerous else "The sizes of the numbers:", *(f"  {item}" for item in ranges)]


def _worst(problem: Problem, values: Array) -> str | None:
    excesses = []
    for name, rows in problem.constraints.items():
        matrix, shape = rows.matrix, rows.domain.shape
        owners = np.repeat(np.arange(rows.domain.count), np.diff(matrix.indptr))
        over = np.bincount(owners, matrix.data * values[matrix.indices], rows.domain.count).reshape(shape) - rows.limit
        excess = np.select([rows.sense == AT_MOST, rows.sense == AT_LEAST], [over, -over], np.abs(over))
        excesses.append((name, rows.domain, spread(excess, shape)))
    for name, block in problem.variables.items():
        own = values[block.span].reshape(block.domain.shape)
        excesses.append((name, block.domain, np.maximum(block.lower - own, own - block.upper).reshape(-1)))
    name, domain, excess = max(excesses, key=lambda item: item[2].max())
    return named(name, index_at(domain, problem.labels, int(excess.argmax()))) if excess.max() > DOUBTFUL else None


def violation_lines(problem: Problem, details: Mapping[str, Any], values: Array | None) -> list[str]:
    """`details` and `values` are those of a `Solution`."""
    if (violation := details.get("largest_violation") or 0.0) <= DOUBTFUL:
        return []
    place = None if values is None else _worst(problem, values)
    return [f"The solution is doubtful: it breaks {place or 'a row or a bound'} by {violation:.3g}."]


def warn_of_doubts(built: BuildState, details: Mapping[str, Any]) -> None:
    """Warn, after a solve that found a point, of what may make it wrong. `details` are those of the whole run."""
    solved = built.solved
    if solved is not None and solved.problem is built.problem:
        is_worst = solved.solution.details.get("largest_violation") == details.get("largest_violation")
        doubts = violation_lines(built.problem, details, solved.solution.values if is_worst else None)
        if lines := doubts + range_lines(ranges_of(built.problem), always=bool(doubts)):
            warn("\n".join(lines), BackendWarning)
