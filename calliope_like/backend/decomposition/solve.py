"""Solves a `Problem` by decomposition, from its split to the check of the answer. `runs` calls this."""

from collections.abc import Sequence
from contextlib import closing, suppress
from math import ceil, isfinite, prod
from typing import Any

import numpy as np

from calliope_like.backend import highs
from calliope_like.backend.decomposition.ends import CannotDecompose, Infeasible, MayBeUnbounded, OutOfTime
from calliope_like.backend.decomposition.outline_choice import choose_outlines
from calliope_like.backend.decomposition.places import find_places
from calliope_like.backend.decomposition.reduction import Expansion, reduce_problem
from calliope_like.backend.decomposition.running import Clock
from calliope_like.backend.decomposition.search import Search, Task
from calliope_like.backend.decomposition.settings import Settings
from calliope_like.backend.decomposition.split import Split, split_problem
from calliope_like.backend.decomposition.units import find_units
from calliope_like.backend.decomposition.workers import ThreadWorkers, Workers
from calliope_like.backend.flat import flatten_problem
from calliope_like.backend.progress import Progress, Report, relative_gap
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendError
from calliope_like.machine import count_cores
from calliope_like.tables import Array

METHOD = "decomposition"
# By default a block has about this many non-zeros, within these lengths, unless that would leave too few blocks.
BLOCK_NONZEROS = 70_000
SHORTEST_BLOCK, LONGEST_BLOCK = 72, 168
FEWEST_BLOCKS = 8
# A master of more columns than this, and than the blocks have together, would be no easier than the whole problem.
LARGE_MASTER = 2000
SECONDS_TO_TRIM = 30.0
# By how much the answer may break a row, for each unit of the size of the row's terms.
TOLERANCE = 1e-6


def solve_by_decomposition(problem: Problem, settings: Settings, report: Report) -> Solution:
    """Return a point that satisfies every row, with a bound on the optimum in its details. It has no duals.

    Raises `CannotDecompose` if the problem has to be solved whole. Ctrl-C is raised only if there is no point yet.
    """
    clock = Clock(settings.time_limit or np.inf)
    details: dict[str, Any] = {"solver": "highs", "solver_version": highs.make_highs({}).version(), "method": METHOD}
    try:
        split, expansion = _split(problem, settings.dimensions, settings.block_length)
    except Infeasible:
        return Solution("infeasible", details=details)

    sign = -1.0 if problem.objective.maximise else 1.0

    def objective_of(cost: float) -> float | None:
        return sign * (cost + split.constant) if isfinite(cost) else None

    def report_round() -> None:
        best = objective_of(search.best.cost) if search.best else None
        report(Progress("Decomposition", "round", search.rounds, clock.elapsed(), best, objective_of(search.bound)))

    with closing(_start_workers(split, settings)) as workers:
        details |= {"dimensions": list(settings.dimensions), "blocks": len(split.blocks)}
        units = find_units(split)
        task = Task(split, choose_outlines(split, units, clock), units, workers, settings.gap, clock)
        search = Search(task, report_round)
        status = _run_search(search, details)
        details |= {"rounds": search.rounds, "workers": workers.count()}
    bound_name = "upper_bound" if problem.objective.maximise else "lower_bound"
    if search.best is None:
        if status != "infeasible" and isfinite(search.bound):
            details[bound_name] = objective_of(search.bound)
        return Solution(status, details=details)

    with suppress(OutOfTime, KeyboardInterrupt):  # the point is good without it
        search.trim_best(Clock(SECONDS_TO_TRIM))
    report_round()
    values = expansion.expand(split.join(search.best.design, search.best.feasible_values()))
    details["largest_violation"] = check_point(problem, values)
    objective = float(problem.objective.coefficients @ values[problem.objective.columns]) + problem.objective.constant
    if isfinite(search.bound):
        bound = sign * min(search.bound + split.constant, sign * objective)  # rounding may put it a little beyond
        details |= {bound_name: bound, "gap": relative_gap(objective, bound)}
    return Solution(status, objective, values, details=details)


def _default_block_length(problem: Problem, dimensions: Sequence[str]) -> int:
    """Return a length that balances long blocks, which are slow to solve, against many, which make a large master."""
    sizes = [len(problem.labels[name]) for name in dimensions]
    length = np.clip(BLOCK_NONZEROS * prod(sizes) / max(problem.nonzero_count, 1), SHORTEST_BLOCK, LONGEST_BLOCK)
    return ceil(min(length, sizes[0] / FEWEST_BLOCKS))


def _split(problem: Problem, dimensions: Sequence[str], block_length: int | None) -> tuple[Split, Expansion]:
    """Return the problem in parts, and the way back. Raise `CannotDecompose` if it does not fall into useful ones."""
    along = " and ".join(f"`{name}`" for name in dimensions)
    dated = {name: columns for name, columns in problem.variables.items() if {*dimensions} <= {*columns.domain.dims}}
    if not dated:
        raise CannotDecompose(f"none of its variables runs over {along}")
    block_length = block_length or _default_block_length(problem, dimensions)
    reduced, expansion = reduce_problem(flatten_problem(problem), *find_places(problem, dimensions, block_length))
    split = split_problem(reduced)
    if any(block.own.integer.any() for block in split.blocks):
        names = ", ".join(f"`{name}`" for name, columns in dated.items() if columns.integer)
        raise CannotDecompose(f"it has integer variables that run over {along} ({names})")
    if len(split.blocks) < 2:
        raise CannotDecompose(f"cutting {along} into stretches of {block_length} leaves fewer than two blocks")
    if len(split.costs) > max(LARGE_MASTER, sum(len(block.costs) for block in split.blocks)):
        raise CannotDecompose(f"most of its variables are shared between the blocks of {along}")
    return split, expansion


def _start_workers(split: Split, settings: Settings) -> Workers:
    if settings.scheduler is None:
        return ThreadWorkers(split.blocks, settings.workers or count_cores())
    from calliope_like.backend.decomposition.cluster import ClusterWorkers  # Dask is optional, and slow to import

    return ClusterWorkers(split.blocks, settings.scheduler, settings.workers)


def _run_search(search: Search, details: dict[str, Any]) -> str:
    """Run the search, and return how it ended. Whatever ends it, a feasible point that it has found is kept."""
    try:
        search.run()
    except OutOfTime:
        return "time_limit"
    except KeyboardInterrupt:
        if search.best is None:
            raise
        return "user_interrupt"
    except Infeasible:
        return "infeasible"
    except (CannotDecompose, BackendError, MemoryError) as error:
        if search.best is None or isinstance(error, MayBeUnbounded):
            raise
        details["stopped_because"] = str(error).removesuffix(".") or "the machine ran out of memory"
    else:
        return "optimal"
    return "suboptimal"


def check_point(problem: Problem, values: Array) -> float:
    """Return by how much a point breaks the worst row or bound of the problem as it was built.

    Raises `CannotDecompose` if that is more than rounding.
    """
    largest = 0.0
    sizes = np.abs(values)
    for name, _, excess in problem.violations(values):
        if name in problem.constraints:
            size = abs(problem.constraints[name].widened(len(values))) @ sizes
        else:
            columns = problem.variables[name]
            own, size = values[columns.span], sizes[columns.span]
            excess = np.maximum(excess, np.abs(own - np.round(own)) * columns.integer)
        if not (excess <= TOLERANCE * (1 + size)).all():
            raise CannotDecompose(f"the point that the blocks gave breaks `{name}` by {excess.max():.3g}")
        largest = max(largest, float(excess.max()))
    return largest
