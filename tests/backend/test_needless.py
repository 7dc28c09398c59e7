"""Leaving out needless rows changes neither the status nor the optimum. For a longer run, set GENERATED_MODELS."""

import os

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog
from solver_problems import small

from calliope_like.backend import race
from calliope_like.backend.flat import FlatProblem, flatten_problem
from calliope_like.backend.needless import find_needless
from calliope_like.backend.solver import Solver
from calliope_like.compiler.problem import Flat

COUNT = int(os.environ.get("GENERATED_MODELS", "120"))
NOT_NEGATIVE = "{bounds: {min: 0}}"
TOLERANCE = 1e-6


@pytest.fixture(autouse=True)
def _every_problem_is_large(monkeypatch):
    monkeypatch.setattr(race, "SMALL_PROBLEM", 0)


def needless_rows(problem):
    return sorted(find_needless(flatten_problem(problem)).rows.tolist())


def plant(size_of_input=NOT_NEGATIVE, objective="3 * size + fuel", *more_rows, need=10):
    """Output is half the fuel. `size` has to cover both, and `size_of_input`, which is free, the fuel."""
    rows = ("output == 0.5 * fuel", "output <= size", "fuel <= size", "fuel <= 4 * size_of_input", f"output >= {need}")
    variables = dict.fromkeys(("fuel", "output", "size"), NOT_NEGATIVE) | {"size_of_input": size_of_input}
    return small(objective, *rows, *more_rows, **variables)


def test_a_looser_row_and_those_of_a_free_capacity_are_left_out():
    lines = []
    solution = Solver(plant()).solve(log=lines.append)
    assert needless_rows(plant()) == [1, 3]
    assert "2 of 5 rows are needless, and are left out." in lines
    assert solution.values == pytest.approx([20, 10, 20, 20 / 4])
    assert solution.objective == pytest.approx(3 * 20 + 20)
    assert solution.row_duals[[1, 3, 4]] == pytest.approx([0, 0, 2 * (3 + 1)])


@pytest.mark.parametrize(
    "changes",
    [
        ("{bounds: {min: 0, max: 99}}",),
        (NOT_NEGATIVE, "3 * size + fuel + size_of_input"),
        (NOT_NEGATIVE, "3 * size + fuel", "size_of_input + size <= 99"),
        (NOT_NEGATIVE, "3 * size + fuel", "size_of_input == size + 1"),
    ],
)
def test_a_capacity_that_anything_holds_back_keeps_its_row(changes):
    assert needless_rows(plant(*changes)) == [1]


def test_a_circle_of_equalities_that_holds_a_capacity_at_zero_keeps_its_row():
    variables = dict.fromkeys("xab", NOT_NEGATIVE)
    assert needless_rows(small("-x", "x <= a", "a == b", "2 * b == 2 * a", **variables)) == [0]
    assert needless_rows(small("-x", "x <= a", "a == b", "b == 2 * a", **variables)) == []


def test_neither_row_is_the_tighter_if_both_columns_may_be_negative():
    assert needless_rows(small("x", "x <= y", "x <= 2 * y", x="{}", y="{}")) == []


def test_a_long_chain_of_losses_does_not_overflow():
    size = 5000
    chain = sp.csr_array(sp.eye_array(size - 1, size) - 0.5 * sp.eye_array(size - 1, size, k=1))
    zeros = np.zeros(size - 1)
    flat = Flat(chain, zeros, zeros, np.zeros(size), np.full(size, np.inf), np.zeros(size, bool))
    found = find_needless(FlatProblem(flat, np.ones(size)))
    assert not len(found.rows)
    assert found.completed(np.ones(size)).tolist() == [1] * size


def test_later_solves_meet_every_row_too():
    solver = Solver(plant())
    for _ in range(2):
        assert solver.solve().values[3] == pytest.approx(20 / 4)
    solver.update(plant(need=30))
    solution = solver.solve()
    assert solution.details["warm_start"]
    assert solution.objective == pytest.approx(3 * 60 + 60)
    assert solution.values[3] >= 60 / 4 - TOLERANCE


def test_a_row_that_is_added_to_the_linopy_model_brings_the_others_back():
    solver = Solver(plant())
    solver.solve()
    model = solver.linopy_model
    assert len(list(model.constraints)) == 5
    model.add_constraints(1 * model.variables["size_of_input"] <= 1, name="small")
    assert solver.solve().status == "infeasible"


def random_problem(seed):
    """An LP with many rows of two terms, and with columns of every kind of bound, with and without a cost."""
    chance = np.random.default_rng(seed)
    names = [f"x{number}" for number in range(chance.integers(3, 9))]
    bounds = ["{min: 0}"] * 6 + ["{min: 1}", "{min: -2}", "{min: 0, max: 9}", "{max: 9}", "{min: -3, max: 0}"]
    variables = {name: f"{{bounds: {chance.choice(bounds)}}}" for name in names}

    def terms(count, signs):
        chosen = chance.choice(names, count, replace=False)
        return " + ".join(
            f"{sign * chance.choice([0.5, 1, 1, 2, 3])} * {name}" for sign, name in zip(signs, chosen, strict=False)
        )

    rows = [f"{terms(2, [1, chance.choice([-1] * 9 + [1])])} == 0" for _ in range(chance.integers(0, 4))]
    for _ in range(chance.integers(2, 8)):
        rows.append(f"{terms(2, [1, chance.choice([-1] * 9 + [1])])} {chance.choice(['<=', '>='])} 0")
    for _ in range(chance.integers(1, 3)):
        rows.append(f"{terms(3, chance.choice([1, 1, 1, -1], 3))} >= {chance.integers(1, 6)}")
    sense = chance.choice(["minimise", "maximise"])
    objective = terms(chance.integers(1, 4), [1 if sense == "minimise" else -1] * 3)
    return small(objective, *rows, sense=str(sense), **variables)


def solved_whole(problem):
    """Return the status and the least cost by SciPy, with every row, where a maximum is the least of its negative."""
    flat, costs, maximise, _ = flatten_problem(problem)
    matrix, limits = sp.vstack([flat.matrix, -flat.matrix]).tocsr(), np.concatenate([flat.ceiling, -flat.floor])
    rows = {"A_ub": matrix[np.isfinite(limits)], "b_ub": limits[np.isfinite(limits)]}
    bounds = np.column_stack([flat.lower, flat.upper])
    if linprog(0 * costs, bounds=bounds, **rows).status == 2:
        return "infeasible", None
    result = linprog(-costs if maximise else costs, bounds=bounds, **rows)
    return ("optimal", result.fun) if result.status == 0 else ("unbounded", None)


def assert_meets_limits(levels, low, high, duals):
    """Each level lies within its limits, and has a dual only at the limit that the dual's sign points to."""
    assert (levels >= low - TOLERANCE).all()
    assert (levels <= high + TOLERANCE).all()
    assert levels[duals > TOLERANCE] == pytest.approx(low[duals > TOLERANCE], abs=TOLERANCE)
    assert levels[duals < -TOLERANCE] == pytest.approx(high[duals < -TOLERANCE], abs=TOLERANCE)


@pytest.mark.slow
def test_values_and_duals_are_optimal_for_the_whole_of_a_random_lp():
    reduced = 0
    for seed in range(COUNT):
        problem = random_problem(seed)
        status, least = solved_whole(problem)
        solution = Solver(problem).solve(options={"solver": "simplex"})
        assert solution.status == status, seed
        if status == "optimal":
            flat, costs, maximise, _ = flatten_problem(problem)
            sign = -1 if maximise else 1
            assert sign * solution.objective == pytest.approx(least, abs=TOLERANCE), seed
            assert costs @ solution.values == pytest.approx(solution.objective, abs=TOLERANCE), seed
            assert flat.matrix.T @ solution.row_duals + solution.column_duals == pytest.approx(costs, abs=TOLERANCE)
            assert_meets_limits(flat.matrix @ solution.values, flat.floor, flat.ceiling, sign * solution.row_duals)
            assert_meets_limits(solution.values, flat.lower, flat.upper, sign * solution.column_duals)
            reduced += bool(needless_rows(problem))
    assert reduced > COUNT / 4
