"""Turns `config.solve.decompose` into a decomposition, and tells the user what it could and could not do."""

from collections.abc import Mapping
from types import UnionType
from typing import Any

from calliope_like.backend.decomposition.ends import CannotDecompose
from calliope_like.backend.decomposition.settings import Settings
from calliope_like.backend.logs import Output
from calliope_like.backend.progress import Progress, format_cost, format_gap
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.errors import BackendWarning, ModelError, as_called, nearest, warn
from calliope_like.language.math import Math

# A problem with this many non-zeros, and this many labels of its dimension, takes minutes or hours when solved whole.
LARGE_PROBLEM = 2_000_000
LONG_DIMENSION = 500
# Solver options that also serve a decomposition: the setting that each stands in for, and its type.
SETTING_FOR_OPTION: dict[str, tuple[str, type | UnionType]] = {
    "time_limit": ("time_limit", int | float),
    "threads": ("workers", int),
}


def is_asked_for(settings: Mapping[str, Any]) -> bool:
    """Return whether `settings`, which is `config.solve`, asks for a decomposition."""
    return settings.get("decompose") not in (None, False)


def _default_dimensions(math: Math, problem: Problem) -> list[str]:
    """Return the dimensions that the math names, or else the longest ordered one, and then those that layers add.

    Only dimensions that some variable has count.
    """
    used = {dim for columns in problem.variables.values() for dim in columns.domain.dims}
    chosen = [dim for dim in math.decompose_over if dim in used]
    if not chosen:
        ordered = [name for name, dimension in math.dimensions.items() if dimension.is_ordered and name in used]
        chosen = sorted(ordered, key=lambda name: -len(problem.labels[name]))[:1]
    return chosen + [dim for dim in math.added_dimensions if dim in used and dim not in chosen]


def _choose_dimensions(asked: str | list[str] | None, math: Math, problem: Problem) -> list[str]:
    """Return the dimensions to split along. A name that is no dimension is an error."""
    if not asked:
        return _default_dimensions(math, problem)
    names = [asked] if isinstance(asked, str) else asked
    for name in names:
        if name not in math.dimensions:
            raise ModelError(
                f"config.solve.decompose.dimension: there is no dimension `{name}`.{nearest(name, math.dimensions)}"
            )
    return names


def mention_if_large(math: Math, problem: Problem) -> None:
    """Say that decomposition exists, if the problem is about to be solved whole and could gain by it."""
    if problem.nonzero_count < LARGE_PROBLEM:
        return
    dimensions = _default_dimensions(math, problem)
    if not dimensions or len(problem.labels[dimensions[0]]) < LONG_DIMENSION:
        return
    if not any(columns.integer and dimensions[0] in columns.domain.dims for columns in problem.variables.values()):
        warn(
            f"This problem has {problem.nonzero_count:,} non-zeros, and solving it exactly may take hours. "
            "Decomposition is usually much faster, and comes within 0.1 % of the optimum. "
            + as_called(python="Ask for it with `solve(decompose=True)`.", command="Ask for it with --decompose."),
            BackendWarning,
            name="large_problem",
        )


def _own_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return those settings under `decompose` that are given."""
    if not isinstance(settings["decompose"], Mapping):
        return {}
    given = {name: value for name, value in settings["decompose"].items() if value is not None}
    # The schema takes 24.0 for a whole number.
    return given | {name: int(given[name]) for name in ("block_length", "workers") if name in given}


def decompose(problem: Problem, math: Math, settings: Mapping[str, Any], scheduler: Any, output: Output) -> Solution:
    """Solve by decomposition, as `settings`, which is `config.solve`, says, or raise `CannotDecompose`."""
    from calliope_like.backend.decomposition.solve import solve_by_decomposition  # it imports HiGHS

    given = _own_settings(settings)
    dimensions = _choose_dimensions(given.pop("dimension", None), math, problem)
    if not dimensions:
        raise CannotDecompose("its math names no dimension to split along; set `config.solve.decompose.dimension`")
    options = dict(settings.get("solver_options") or {})
    for option, (setting, kind) in SETTING_FOR_OPTION.items():
        if isinstance(options.get(option), kind) and options[option] > 0:
            given.setdefault(setting, options.pop(option))

    def report(progress: Progress | str) -> None:
        if output.log:
            output.log(str(progress))
        if output.report:
            output.report(progress)

    solution = solve_by_decomposition(problem, Settings(dimensions, scheduler=scheduler, **given), report)
    _warn_of_unused(settings.get("solver") or "highs", options)
    return solution


def with_time_limit(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the solver's options for a problem that is solved whole after all, with the decomposition's time limit."""
    options = dict(settings.get("solver_options") or {})
    if limit := _own_settings(settings).get("time_limit"):
        options.setdefault("time_limit", limit)
    return options


def _warn_of_unused(solver: str, options: Mapping[str, Any]) -> None:
    """Name the solver and the solver options that a decomposition had no use for."""
    unused = [f"the solver option `{name}`" for name in options]
    if "highs" not in solver.lower():
        unused.insert(0, f"the solver `{solver}`")
    if unused:
        warn(
            f"Decomposition runs HiGHS in its own way, so it did not use {' or '.join(unused)}.",
            BackendWarning,
            name="solver_option_unused",
        )


def describe_early_end(solution: Solution) -> str | None:
    """Return how far off the results of a decomposition may be, if it ended before its gap was closed."""
    details = solution.details
    if "blocks" not in details or solution.status == "optimal" or solution.objective is None:
        return None
    reasons = {"time_limit": "it reached its time limit", "user_interrupt": "it was interrupted"}
    reason = reasons.get(solution.status) or details["stopped_because"]
    start = f"The decomposition ended as `{solution.status}`: {reason}. The results satisfy every constraint"
    if "gap" not in details:
        return f"{start}, but it is not known how far from the optimum they are."
    bound = format_cost(details["lower_bound" if "lower_bound" in details else "upper_bound"])
    return (
        f"{start}, and are within {format_gap(details['gap'])} of the optimum, "
        f"which lies between {bound} and {format_cost(solution.objective)}."
    )
