"""A solution as MESSAGEix gives it: for each variable and equation, a data frame with `lvl` and `mrg`.

`workbook` saves these frames, and `scripting` stores them in a scenario.
"""

import numpy as np
import pandas as pd

from calliope_like.compiler.solved import SHADOW_PRICE, LazyResults, Solved
from calliope_like.formulations.message.layout import COLUMN_OF
from calliope_like.language.math import Math
from calliope_like.tables import Array, Table, TableSet
from calliope_like.tables.cells import spread

# The equations whose marginal MESSAGEix rescales after the solve, and the result that does the same here.
RESCALED_MARGINALS = {"EMISSION_CONSTRAINT": "emission_bound_marginal"}


def labelled_frame(table: Table, tables: TableSet, **columns: Array) -> pd.DataFrame:
    """Return every cell of a table in order, with its labels from `tables`. Each of `columns` broadcasts to it."""
    domain = table.domain
    order = domain.flat().index(table.dims).order
    labels = {
        COLUMN_OF.get(dim, dim): pd.Categorical.from_codes(domain.codes(dim)[order], tables.labels[dim])
        for dim in table.dims
    }
    return pd.DataFrame(labels | {name: spread(values, domain.shape)[order] for name, values in columns.items()})


def _solved_state(results: TableSet) -> Solved | None:
    """Return the solver's solution, which results that were restored from a file do not have."""
    return results.tables.solved if isinstance(results.tables, LazyResults) else None


def variable_names(results: TableSet) -> list[str]:
    """Return the names of the variables, and of what is worked out from them."""
    return sorted(name for name in results.tables if not name.startswith(SHADOW_PRICE))


def variable_frame(name: str, math: Math, results: TableSet) -> pd.DataFrame:
    """Return the rows of a variable, or of a result that is worked out from variables.

    The latter has a marginal of 0. Without the solver's solution, as after a restore, the former has none.
    """
    component, levels = math.components.get(name), results.tables[name].rows()
    marginals = np.zeros((1, 1))
    if component and component.section == "variables":
        solved = _solved_state(results)
        marginals = solved.duals(component).at(levels.domain.columns) if solved else np.full((1, 1), np.nan)
    return labelled_frame(levels, results, lvl=levels.values, mrg=marginals)


def equation_names(results: TableSet) -> list[str]:
    """Return the names of the constraints whose marginals are known."""
    if solved := _solved_state(results):
        return sorted(solved.problem.constraints)
    return sorted(name.removeprefix(SHADOW_PRICE) for name in results.tables if name.startswith(SHADOW_PRICE))


def equation_frame(name: str, results: TableSet) -> pd.DataFrame:
    """Return the rows of a constraint. A row's level is the value of its terms with variables, taken to the left."""
    rescaled_name = RESCALED_MARGINALS.get(name, "")
    rescaled = None
    if solved := _solved_state(results):
        assert solved.solution.values is not None
        levels = solved.problem.constraints[name].evaluate(solved.solution.values)
        duals = solved.duals(solved.math.components[name])
        if rescaled_name in solved.math.components:
            rescaled = solved.table(solved.math.components[rescaled_name])
    else:
        levels = np.full((1, 1), np.nan)
        duals = results.tables[SHADOW_PRICE + name].rows()
        rescaled = results.tables.get(rescaled_name)
    marginals = duals.values if rescaled is None else rescaled.at(duals.domain.columns)
    return labelled_frame(duals, results, lvl=levels, mrg=marginals)
