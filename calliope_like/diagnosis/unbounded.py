"""Words a direction in which the objective improves for ever."""

import numpy as np
import pandas as pd

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.faults import index_text
from calliope_like.compiler.problem import Problem
from calliope_like.diagnosis.wording import cells_of, column_at, counted, fitted, number, one_line, spanned
from calliope_like.language.math import Text, text_at
from calliope_like.tables import Array

MOST_VARIABLES = 10


def _gains(step: Array, problem: Problem) -> Array:
    gains, objective = np.zeros(len(step)), problem.objective
    gains[objective.columns] = objective.coefficients * (1 if objective.maximise else -1)
    gains *= step
    return gains


def runaway_members(step: Array, problem: Problem) -> pd.DataFrame:
    records, gains = [], _gains(step, problem)
    for column in sorted(np.flatnonzero(step), key=lambda column: -gains[column]):
        name, position = column_at(problem.variables, int(column))
        index = index_text(problem.variables[name].domain, problem.labels, position)
        role = "gains" if gains[column] > 0 else "follows"
        records.append((name, "variable", index, role, f"{name} -> {'+' if step[column] > 0 else '-'}inf"))
    return pd.DataFrame(records, columns=["component", "kind", "index", "role", "statement"])


def runaway_lines(step: Array, compiler: Compiler, problem: Problem) -> list[str]:
    objective, gains, entries = problem.objective, _gains(step, problem), []
    for name, block in problem.variables.items():
        for sign, side, verb in ((1, "max", "rises"), (-1, "min", "falls")):
            if not len(positions := np.flatnonzero(step[block.span] * sign > 0)):
                continue
            span = spanned(block.domain.pick(cells_of(block.domain, positions)), problem.labels)
            line = f"  {name}{f'[{span}]' if span else ''} {verb}"
            line += f" in {counted(len(positions), 'place')}" * (len(positions) > 1)
            if gain := gains[block.span][positions].sum():
                each = abs(gain / step[block.span][positions].sum())
                line += f", which {'gains' if gain > 0 else 'costs'} {number(each)} a unit"
            bound = one_line(text_at(compiler.math.components[name].raw, "bounds", side, default=Text("inf")))
            line += "" if bound.strip("+-.") == "inf" else f"; its bound `{bound}` is infinite here"
            entries.append((-gain, name, line))
    entries.sort()
    way = "rise" if objective.maximise else "fall"
    lines = [f"The model is unbounded: `{objective.name}` can {way} for ever, as nothing stops these together:"]
    lines += [line for _, _, line in entries[:MOST_VARIABLES]]
    if rest := [name for _, name, _ in entries[MOST_VARIABLES:]]:
        lines.append(f"  and {fitted(rest)}")
    return [*lines, "Give one of them a limit, or look at the sign of what it gains."]
