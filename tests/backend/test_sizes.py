"""Numbers and counts at the edge of what HiGHS takes, and what it reports of a run."""

import warnings

import highspy
import pytest
import yaml
from solver_problems import small, small_math

import calliope_like as cl
from calliope_like.backend import highs, race
from calliope_like.backend.export import write_problem
from calliope_like.backend.solver import Solver
from calliope_like.compiler import problem
from calliope_like.errors import BackendError, BackendWarning, ModelError

UP = "{bounds: {min: 0}}"


def built(folder, *parts, **variables):
    (folder / "math.yaml").write_text(small_math(*parts, **variables))
    config = {"init": {"math_paths": {"base": "math.yaml"}}, "build": {"objective": "goal"}}
    (folder / "model.yaml").write_text(yaml.safe_dump({"config": config}))
    model = cl.read(folder / "model.yaml")
    model.build()
    return model


@pytest.mark.parametrize("method", ["simplex", "ipx"])
@pytest.mark.parametrize(
    ("options", "objective", "row", "optimum"),
    [
        ({"small_matrix_value": 1e-12}, "x", "2e-10 * x >= 1", 1 / 2e-10),
        ({"large_matrix_value": 1e18}, "x", "4e15 * x >= 8e15", 2),
        ({"infinite_bound": 1e30}, "x", "x >= 3e20", 3e20),
        ({"infinite_cost": 1e30}, "2e20 * x", "x >= 3", 6e20),
    ],
)
def test_size_options_act_whichever_copy_wins_the_race(monkeypatch, method, options, objective, row, optimum):
    run_race = race.run_race
    monkeypatch.setattr(race, "choose_methods", lambda *_: ["simplex", "ipx"])
    monkeypatch.setattr(race, "run_race", lambda entrants, **_: run_race({method: entrants[method]}))
    assert Solver(small(objective, row, x=UP)).solve(options=options).objective == pytest.approx(optimum)


def test_each_solve_has_its_own_size_options():
    solver = Solver(small("-1 * x", "2e-10 * x <= 1", x="{bounds: {min: 0, max: 1e11}}"))
    objectives = [solver.solve(options=options).objective for options in ({}, {"small_matrix_value": 1e-11}, {})]
    assert objectives == pytest.approx([-1e11, -1 / 2e-10, -1e11])


@pytest.mark.parametrize(
    ("row", "bounds", "message"),
    [
        ("x >= 1e20", UP, r"`row1` must be at least 1e\+20.*`infinite_bound`"),
        ("x <= -2e20", UP, r"`row1` must be at most -2e\+20.*`infinite_bound`"),
        ("x >= 1", "{bounds: {min: 1e21}}", r"`x` must be at least 1e\+21.*`infinite_bound`"),
        ("3e15 * x >= 1", UP, r"`row1` has a coefficient of 3e\+15 on `x`.*`large_matrix_value`"),
    ],
)
def test_a_refused_number_is_named_with_the_option_that_allows_it(row, bounds, message):
    with pytest.raises(BackendError, match=message):
        Solver(small("x + w", "w >= 1", row, w=UP, x=bounds)).solve()


def test_an_exported_file_has_the_numbers_as_they_are(tmp_path):
    rows = "2e-10 * x + 4e15 * y >= 3e20"
    write_problem(small("5e20 * x", rows, x="{bounds: {min: 0, max: 6e21}}", y=UP), tmp_path / "problem.mps")
    words = (tmp_path / "problem.mps").read_text().split()
    assert {float(word) for word in words if word[0].isdigit()} == {2e-10, 4e15, 3e20, 5e20, 6e21}


@pytest.mark.parametrize(
    ("objective", "row", "message"),
    [
        ("1e20 * x", "x >= 1", r"costs from 1e\+20 in x"),
        ("x", "1e-9 * x >= 1", "coefficients from 1e-09 in row0 on x"),
        ("-1 * x", "x <= 1e20", r"limits and bounds from 1e\+20 in row0"),
    ],
)
def test_a_solve_without_a_solution_warns_of_the_sizes(tmp_path, objective, row, message):
    model = built(tmp_path, objective, row, x=UP)
    with pytest.warns(BackendWarning, match="The solve ended as"), pytest.warns(BackendWarning, match=message):
        model.solve()


@pytest.mark.parametrize(
    ("objective", "rows", "options", "verdict"),
    [
        ("x", ["4e15 * x >= 8e15", "x <= 1"], {"large_matrix_value": 1e18}, "infeasible"),
        ("x", ["2e-10 * x >= 1", "x <= 1"], {"small_matrix_value": 1e-12}, "infeasible"),
        ("x", ["x >= 3e20", "x <= 2e20"], {"infinite_bound": 1e30}, "infeasible"),
        ("-1 * x", ["x <= 2e20"], {}, "unbounded"),
    ],
)
def test_a_diagnosis_sees_what_the_solve_saw(tmp_path, objective, rows, options, verdict):
    model = built(tmp_path, objective, *rows, x=UP)
    with warnings.catch_warnings(action="ignore"):
        model.solve(solver_options=options)
    assert (model.runtime.termination_condition, model.diagnose().verdict) == (verdict, verdict)


def test_a_milp_reports_branch_and_bound_whatever_method_is_asked_for():
    solution = Solver(small("x", "x >= 1.5", x="{domain: integer}")).solve(options={"solver": "ipx"})
    assert (solution.objective, solution.details["method"]) == (2, "branch and bound")


def test_every_status_of_highs_but_its_errors_has_a_name():
    unnamed = set(highspy.HighsModelStatus.__members__) - set(highs.STATUSES)
    assert {name for name in unnamed if not name.endswith("Error")} == {"kNotset"}


@pytest.mark.parametrize(("cores", "options", "threads"), [(1, {}, 1), (6, {}, 3), (6, {"threads": 2}, 2)])
def test_highs_gets_half_the_usable_cores(monkeypatch, cores, options, threads):
    monkeypatch.setattr(race, "count_cores", lambda: cores)
    solver = Solver(small("x", "x >= 1", x=UP))
    solver.solve(options=options)
    assert solver.load().getOptionValue("threads")[1] == threads


def test_totals_beyond_what_a_solver_counts_are_refused(monkeypatch):
    parts, variables = ("x", "x + y + z >= 1", "x - y + z >= 0", "x <= 5"), dict.fromkeys("xyz", UP)
    monkeypatch.setattr(problem, "LARGEST_COUNT", 5)
    with pytest.raises(ModelError, match="it has 6 rows and columns"):
        small(*parts, **variables)
    monkeypatch.setattr(problem, "LARGEST_COUNT", 6)
    with pytest.raises(ModelError, match=r"it has 7 non-zeros.*has the most, 3"):
        small(*parts, **variables)
    monkeypatch.setattr(problem, "LARGEST_COUNT", 7)
    assert small(*parts, **variables).nonzero_count == 7
