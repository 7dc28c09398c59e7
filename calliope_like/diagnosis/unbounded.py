"""Describes why a model is unbounded.

A `step` has a change for each column. It improves the objective, and can be taken any number of times.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.faults import index_text
from calliope_like.compiler.problem import Problem
from calliope_like.diagnosis.wording import (
    MEMBER_COLUMNS,
    counted,
    find_variable,
    fitted,
    format_name_over_cells,
    format_value,
    one_line,
    pick_cells,
)
from calliope_like.language.math import Component
from calliope_like.tables import Array

MAX_VARIABLES = 10


class _Movement(NamedTuple):
    """The entries of one variable that move the same way. The one that gains the most sorts first."""

    cost: float
    name: str
    description: str


def _compute_gains(step: Array, problem: Problem) -> Array:
    """Return how much each column's part of `step` improves the objective."""
    direction = 1 if problem.objective.maximise else -1
    gains: Array = problem.costs() * direction * step
    return gains


def tabulate_runaway(step: Array, problem: Problem) -> pd.DataFrame:
    """Return a row for each column that `step` moves, with the one that gains the most first."""
    gains = _compute_gains(step, problem)
    records = []
    for column in sorted(np.flatnonzero(step), key=lambda column: -gains[column]):
        name, position = find_variable(problem.variables, int(column))
        index = index_text(problem.variables[name].domain, problem.labels, position)
        role = "gains" if gains[column] > 0 else "follows"
        infinity = "+inf" if step[column] > 0 else "-inf"
        records.append((name, "variable", index, role, f"{name} -> {infinity}"))
    return pd.DataFrame(records, columns=MEMBER_COLUMNS)


def _describe_open_bound(variable: Component, side: str) -> str:
    """Point to a bound that is written as an expression, but is infinite here. Return "" for any other."""
    bound = variable.bound(side)
    if bound is None or one_line(bound).strip("+-.") == "inf":
        return ""
    return f"; its bound `{one_line(bound)}` is infinite here"


def _find_movements(variable: Component, step: Array, gains: Array, problem: Problem) -> list[_Movement]:
    """Describe the entries of a variable that rise, and those that fall."""
    block = problem.variables[variable.name]
    own_step = step[block.span]
    own_gains = gains[block.span]
    movements = []
    for verb, side, moves in (("rises", "max", own_step > 0), ("falls", "min", own_step < 0)):
        positions = np.flatnonzero(moves)
        if not len(positions):
            continue
        cells = pick_cells(block.domain, positions)
        text = f"{format_name_over_cells(variable.name, cells, problem.labels)} {verb}"
        if len(positions) > 1:
            text += f" in {counted(len(positions), 'place')}"
        gain = own_gains[positions].sum()
        if gain:
            effect = "gains" if gain > 0 else "costs"
            per_unit = abs(gain / own_step[positions].sum())
            text += f", which {effect} {format_value(per_unit)} a unit"
        text += _describe_open_bound(variable, side)
        movements.append(_Movement(-gain, variable.name, text))
    return movements


def describe_runaway(step: Array, compiler: Compiler, problem: Problem) -> list[str]:
    """Return the lines that say which variables `step` moves, and what each of them gains or costs."""
    gains = _compute_gains(step, problem)
    movements = []
    for name in problem.variables:
        movements += _find_movements(compiler.math.components[name], step, gains, problem)
    movements.sort()

    objective = problem.objective
    verb = "rise" if objective.maximise else "fall"
    lines = [f"The model is unbounded: `{objective.name}` can {verb} for ever, as nothing stops these together:"]
    lines += [f"  {movement.description}" for movement in movements[:MAX_VARIABLES]]
    if len(movements) > MAX_VARIABLES:
        lines.append(f"  and {fitted([movement.name for movement in movements[MAX_VARIABLES:]])}")
    lines.append("Give one of them a limit, or look at the sign of what it gains.")
    return lines
