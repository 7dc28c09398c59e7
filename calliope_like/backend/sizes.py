"""The sizes of number that HiGHS takes. It applies them as it loads a problem, so they must be set before that."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from calliope_like.compiler.faults import index_text
from calliope_like.compiler.problem import Columns, Flat, Problem, Rows

# The options that act on loading, with HiGHS's defaults.
DEFAULT_SIZES = {"small_matrix_value": 1e-9, "large_matrix_value": 1e15, "infinite_bound": 1e20, "infinite_cost": 1e20}
# With these, HiGHS leaves every number as it is, except that it has to drop coefficients of 1e-12 or less.
WIDEST_SIZES = dict.fromkeys(DEFAULT_SIZES, np.inf) | {"small_matrix_value": 1e-12}


def pick_size_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of HiGHS's options that have to be set before a problem is loaded."""
    return {name: value for name, value in options.items() if name in DEFAULT_SIZES}


def remove_huge_limits(flat: Flat, details: Mapping[str, Any]) -> Flat:
    """Return `flat` without the limits and bounds that stand for none, in the solve that has these `details`."""
    infinite = details.get("infinite_bound", DEFAULT_SIZES["infinite_bound"])
    return flat._replace(
        floor=np.where(flat.floor <= -infinite, -np.inf, flat.floor),
        ceiling=np.where(flat.ceiling >= infinite, np.inf, flat.ceiling),
        lower=np.where(flat.lower <= -infinite, -np.inf, flat.lower),
        upper=np.where(flat.upper >= infinite, np.inf, flat.upper),
    )


def _name_place(problem: Problem | None, position: int, *, is_row: bool) -> str:
    """Name the row or the column at `position`. One that was added to the linopy model has only its number."""
    if problem is not None:
        blocks: Mapping[str, Columns | Rows] = problem.constraints if is_row else problem.variables
        cell = position
        for name, block in blocks.items():
            if cell < block.domain.count:
                index = index_text(block.domain, problem.labels, cell)
                return f"`{name}[{index}]`" if index else f"`{name}`"
            cell -= block.domain.count
    return f"row {position}" if is_row else f"column {position}"


def explain_refusal(flat: Flat, size_options: Mapping[str, Any], problem: Problem | None) -> str:
    """Return which number made HiGHS refuse `flat`, where it stands in `problem`, and which option would allow it."""
    sizes = DEFAULT_SIZES | {name: float(value) for name, value in size_options.items()}
    largest, infinite = sizes["large_matrix_value"], sizes["infinite_bound"]
    advice = "Choose units that bring it nearer to 1, or raise the solver option"
    matrix = flat.matrix
    too_large = np.flatnonzero(np.abs(matrix.data) >= largest)
    if len(too_large):
        entry = too_large[0]
        row = _name_place(problem, int(np.searchsorted(matrix.indptr, entry, "right")) - 1, is_row=True)
        column = _name_place(problem, int(matrix.indices[entry]), is_row=False)
        return (
            f"HiGHS refused the problem: {row} has a coefficient of {matrix.data[entry]:.3g} on {column}, "
            f"and it takes none of {largest:.3g} or more. {advice} `large_matrix_value`."
        )
    sides = [(flat.floor, 1, True), (flat.ceiling, -1, True), (flat.lower, 1, False), (flat.upper, -1, False)]
    for limits, sign, is_row in sides:
        out_of_reach = np.flatnonzero(sign * limits >= infinite)
        if len(out_of_reach):
            position = int(out_of_reach[0])
            relation = "at least" if sign > 0 else "at most"
            return (
                f"HiGHS refused the problem: {_name_place(problem, position, is_row=is_row)} must be {relation} "
                f"{limits[position]:.3g}, and it counts a size of {infinite:.3g} or more as infinite. "
                f"{advice} `infinite_bound`."
            )
    return "HiGHS refused the problem. Look for a number that is not finite in what was added to the linopy model."
