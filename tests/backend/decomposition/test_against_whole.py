"""The optimum of the whole matrix lies between a decomposition's bounds. For a longer run, set GENERATED_MODELS."""

import os

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from seasons import assert_satisfies_every_row, exact_optimum, seasons

from calliope_like.backend.decomposition.ends import CannotDecompose
from calliope_like.backend.decomposition.settings import Settings
from calliope_like.backend.decomposition.solve import solve_by_decomposition
from calliope_like.compiler.problem import Columns, Objective, Problem, Rows
from calliope_like.tables import Domain

COUNT = int(os.environ.get("GENERATED_MODELS", "20"))
GAP = 1e-3


def assert_brackets(problem, solution, optimum):
    assert solution.status == "optimal"
    assert_satisfies_every_row(problem, solution.values)
    assert solution.objective == pytest.approx(problem.costs() @ solution.values + problem.objective.constant)
    if problem.objective.maximise:
        low, high = solution.objective, solution.details["upper_bound"]
    else:
        low, high = solution.details["lower_bound"], solution.objective
    rounding = 1e-7 * (1 + abs(optimum))
    assert low - rounding <= optimum <= high + rounding
    assert high - low <= GAP * abs(solution.objective) + rounding


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(COUNT))
def test_models_with_storage_ramps_and_a_limit_over_all_hours(seed):
    problem = seasons(seed)._built.problem
    solution = solve_by_decomposition(problem, Settings(["timesteps"], block_length=8 + seed % 9), lambda _: None)
    assert solution.details["blocks"] >= 3
    assert_brackets(problem, solution, exact_optimum(problem)[1])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(COUNT // 5))
def test_models_with_whole_units_of_capacity(seed):
    problem = seasons(seed, whole_units=True)._built.problem
    assert problem.has_integers
    solution = solve_by_decomposition(problem, Settings(["timesteps"], block_length=12), lambda _: None)
    assert_brackets(problem, solution, exact_optimum(problem)[1])


def random_problem(seed):
    """Three columns `size` and four series `flow` over nine steps, in rows of every kind. Most are feasible."""
    random = np.random.default_rng(seed)
    steps, series, sizes = 9, 4, 3
    width = sizes + series * steps
    flow = sizes + np.arange(series * steps).reshape(series, steps)
    is_integer = random.random() < 0.25
    point = random.integers(0, 5, width).astype(float)
    lower = np.where(random.random(width) < 0.15, -random.choice([3, 3, np.inf]), 0.0)
    upper = np.where(random.random(width) < random.choice([0.3, 0.9, 1]), point + random.integers(0, 6, width), np.inf)

    def domain(count, is_dated):
        if not is_dated:
            return Domain.from_codes({"item": np.arange(count)}, {"item": 9}, count)
        codes = dict(zip(("item", "step"), np.divmod(np.arange(count * steps), steps), strict=True))
        return Domain.from_codes(codes, {"item": 9, "step": steps}, count * steps)

    def coefficients(count):
        return random.choice([-2, -1, -1, 0.5, 1, 1, 3], count if random.random() < 0.3 else 1)

    dated, undated = np.zeros((5, steps, width)), np.zeros((2, width))
    for rows in dated:
        for _ in range(random.integers(1, 4)):
            columns = np.roll(flow[random.integers(series)], random.choice([0, 0, 0, 1]))
            rows[np.arange(steps), columns] += coefficients(steps)
        if random.random() < 0.6:
            rows[:, random.integers(sizes)] = coefficients(steps)
    for row in undated:
        row[random.integers(sizes)] = 1
        row[flow[random.integers(series), : random.choice([0, 2, steps])]] = coefficients(1)

    def rows_of(matrix, domain, senses):
        is_loose = random.random(len(matrix)) < 0.7
        limit = matrix @ point - senses * is_loose * random.integers(0, 4, len(matrix))
        if random.random() < 0.15:
            limit += random.integers(-4, 5, len(matrix))
        return Rows(domain, sp.csr_array(matrix), senses[:, None], limit[:, None])

    constraints = {
        "dated": rows_of(dated.reshape(-1, width), domain(5, True), random.choice([-1, -1, 0, 1, 1], 5).repeat(steps)),
        "undated": rows_of(undated, domain(2, False), random.integers(-1, 2, 2)),
    }
    variables = {
        "size": Columns(domain(sizes, False), 0, lower[:sizes, None], upper[:sizes, None], is_integer),
        "flow": Columns(domain(series, True), sizes, lower[sizes:, None], upper[sizes:, None], False),
    }
    maximise = random.random() < 0.3
    costs = random.choice([-1, 0, 1, 2, 5], width) * (-1.0 if maximise else 1.0)
    objective = Objective("cost", maximise, np.arange(width), costs, random.choice([0.0, 500.0]))
    return Problem(variables, constraints, objective, {"item": pd.RangeIndex(9), "step": pd.RangeIndex(steps)})


@pytest.mark.parametrize("batch", range(COUNT // 5))
def test_random_problems_with_rows_and_columns_of_every_kind(batch):
    decomposed = 0
    for seed in range(10 * batch, 10 * batch + 10):
        problem = random_problem(seed)
        status, optimum = exact_optimum(problem)
        try:
            solution = solve_by_decomposition(problem, Settings(["step"], block_length=3), lambda _: None)
        except CannotDecompose as reason:
            assert status != "optimal" or "fewer than two blocks" in str(reason), seed
            continue
        decomposed += 1
        assert solution.status == status, seed
        if status == "optimal":
            assert_brackets(problem, solution, optimum)
    assert decomposed
