"""A problem as one matrix with its objective, which is how HiGHS, CBC and GLPK are given it."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.compiler.problem import Flat, Problem
from calliope_like.errors import BackendError
from calliope_like.tables import Array

if TYPE_CHECKING:
    import linopy


class FlatProblem(NamedTuple):
    """Rows and columns, and the objective `costs @ x + constant`."""

    flat: Flat
    costs: Array
    maximise: bool = False
    constant: float = 0.0


def flatten_problem(problem: Problem) -> FlatProblem:
    """Return a problem as one matrix, without making a linopy model."""
    flat = problem.flatten()
    costs = problem.costs()
    if not problem.variables:  # a solver solves nothing without a column, so it gets one that is fixed at 0
        matrix = sp.csr_array((problem.row_count, 1))
        flat = flat._replace(matrix=matrix, lower=np.zeros(1), upper=np.zeros(1), integer=np.zeros(1, bool))
        costs = np.zeros(1)
    return FlatProblem(flat, costs, problem.objective.maximise, problem.objective.constant)


def is_plain(model: "linopy.Model") -> bool:
    """Return whether a linopy model is an LP or a MILP, and so is fully described by its matrix."""
    return not (
        model.variables.sos or model.is_quadratic or len(model.semi_continuous) or len(model.indicator_constraints)
    )


def flatten_linopy(model: "linopy.Model", constant: float) -> FlatProblem:
    """Return a linopy model as one matrix, with the objective's constant, which linopy does not hold."""
    if not is_plain(model):
        raise BackendError("The linopy model is no longer a plain LP or MILP; solve it with its own `solve` method.")
    matrices = model.matrices
    costs = matrices.c
    flat = Flat(
        matrix=sp.csr_array((0, len(costs))) if matrices.A is None else matrices.A,
        floor=np.where(matrices.sense == "<", -np.inf, matrices.b),
        ceiling=np.where(matrices.sense == ">", np.inf, matrices.b),
        lower=matrices.lb,
        upper=matrices.ub,
        integer=matrices.vtypes != "C",
    )
    return FlatProblem(flat, costs, model.objective.sense == "max", constant)


def row_of_entries(matrix: sp.csr_array) -> Array:
    """Return the row of each stored entry of a matrix."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
