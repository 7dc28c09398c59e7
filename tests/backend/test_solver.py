import _thread
import shutil
import threading

import highspy
import pytest
import toy
from seasons import seasons
from solver_problems import hard_knapsacks

from calliope_like.backend import race
from calliope_like.backend.export import write_problem
from calliope_like.backend.solver import Solver
from calliope_like.errors import BackendError, BackendWarning, ModelWarning

SUPPLY = """
dimensions: {plant: {}}
parameters: {price: {}, size: {default: .inf}, need: {}}
variables:
  made: {foreach: [plant], bounds: {min: 0, max: size}}
constraints:
  meet: {equations: [{expression: "sum(made, over=plant) >= need"}]}
objectives:
  spend: {sense: minimise, equations: [{expression: "7 + sum(price * made, over=plant)"}]}
"""
PRICES = ("plant", {"coal": 2, "gas turbine": 5, "gas-turbine": 9})
# Coal makes its 6 at 2 each and gas the other 4 at 5 each, on top of the constant 7.
OPTIMUM = 7 + 6 * 2 + 4 * 5


def supply(*math, need=10, size=None):
    return toy.compiler(SUPPLY, *math, price=PRICES, size=("plant", size or {"coal": 6}), need=need).problem()


def test_objective_includes_its_constant_and_duals_are_marginal_costs():
    solution = Solver(supply()).solve()
    assert solution.objective == OPTIMUM
    assert solution.row_duals.tolist() == [5]
    assert solution.column_duals.tolist() == [2 - 5, 0, 9 - 5]
    assert solution.details["method"] == "simplex"
    assert not solution.details["raced"]


def test_a_solve_prints_nothing(capfd):
    Solver(supply()).solve()
    race.has_hipo.__wrapped__()
    assert capfd.readouterr() == ("", "")


def test_race_gives_the_optimum_and_duals_and_names_the_winner(monkeypatch):
    monkeypatch.setattr(race, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(race, "count_cores", lambda: 2)
    lines = []
    solution = Solver(supply()).solve(options={"presolve": False}, log=lines.append)
    assert solution.details["raced"]
    assert solution.objective == pytest.approx(OPTIMUM)
    assert solution.row_duals == pytest.approx([5])
    assert lines[-1].startswith(f"Method: {solution.details['method']}, which won")


@pytest.mark.parametrize(
    ("options", "warm", "cores", "memory", "expected"),
    [
        ({}, False, 2, 2**40, ["simplex", "ipx"]),
        ({"solver": "ipm"}, False, 2, 2**40, ["ipm"]),
        ({}, True, 2, 2**40, ["simplex"]),
        ({}, False, 1, 2**40, ["ipx"]),
        ({"threads": 1}, False, 2, 2**40, ["ipx"]),
        ({}, False, 2, 100, ["ipx"]),
    ],
)
def test_when_methods_race(monkeypatch, options, warm, cores, memory, expected):
    monkeypatch.setattr(race, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(race, "count_cores", lambda: cores)
    monkeypatch.setattr(race, "machine_memory", lambda: memory)
    monkeypatch.setattr(race, "has_hipo", lambda: False)
    assert race.choose_methods(supply(), options, warm) == expected
    assert race.choose_methods(supply("variables.made.domain: integer"), {}, warm) == ["choose"]


@pytest.mark.parametrize(
    ("bytes_per_nonzero", "expected"), [(2100, ["simplex", "hipo"]), (2000, ["hipo"]), (1300, ["ipx"])]
)
def test_hipo_is_the_interior_method_where_it_is_installed_and_fits(monkeypatch, bytes_per_nonzero, expected):
    monkeypatch.setattr(race, "LARGE_PROBLEM", 0)
    monkeypatch.setattr(race, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(race, "count_cores", lambda: 2)
    monkeypatch.setattr(race, "machine_memory", lambda: 3 * bytes_per_nonzero)
    monkeypatch.setattr(race, "has_hipo", lambda: True)
    assert race.choose_methods(supply(), {}, False) == expected


@pytest.mark.skipif(not race.has_hipo(), reason="needs highspy-extras")
@pytest.mark.parametrize(
    ("patience", "options", "method", "status"),
    [
        (200, {}, "hipo", "optimal"),
        (1, {}, "ipx", "optimal"),
        (1, {"solver": "hipo"}, "hipo", "optimal"),
        (200, {"ipm_iteration_limit": 1}, "hipo", "iteration_limit"),
    ],
)
def test_ipx_takes_over_where_hipo_stalls_unless_the_user_chose_it(monkeypatch, patience, options, method, status):
    monkeypatch.setattr(race, "LARGE_PROBLEM", 0)
    monkeypatch.setattr(race, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(race, "count_cores", lambda: 1)
    monkeypatch.setattr(race, "HIPO_ITERATIONS", patience)
    solution = Solver(supply()).solve(options={"presolve": False, **options})
    assert (solution.details["method"], solution.status) == (method, status)
    if status == "optimal":
        assert solution.objective == pytest.approx(OPTIMUM)
        assert solution.row_duals == pytest.approx([5])


def test_ipx_takes_over_where_hipo_leaves_the_whole_problem_to_simplex(monkeypatch):
    monkeypatch.setattr(race, "TIDYING_ITERATIONS", 0)
    solver = Solver(supply())
    highs = solver.load()
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")  # which is what HiGHS turns to when HiPO makes no progress
    race.run_race({"hipo": highs}, may_leave_hipo=True)
    assert highs.getOptionValue("solver")[1] == "ipx"
    assert highs.getObjectiveValue() == pytest.approx(OPTIMUM)


def test_changed_numbers_are_solved_from_the_last_basis():
    solver = Solver(supply())
    assert not solver.solve().details["warm_start"]
    solver.update(supply(need=12))
    solution = solver.solve()
    assert solution.details["warm_start"]
    assert solution.objective == OPTIMUM + 2 * 5


def test_what_is_added_to_the_linopy_model_takes_part():
    solver = Solver(supply())
    model = solver.linopy_model
    assert list(model.variables) == ["made"]
    assert list(model.constraints) == ["meet"]
    model.add_constraints(model.variables["made"].isel(made_index=0) <= 5, name="less_coal")
    assert solver.solve().objective == OPTIMUM + (5 - 2)


def test_infeasible_and_unbounded_are_told_apart():
    sizes = {"coal": 1, "gas turbine": 1, "gas-turbine": 1}
    assert Solver(supply(size=sizes)).solve().status == "infeasible"
    for domain in ("real", "integer"):
        runaway = supply("objectives.spend.sense: maximise", f"variables.made.domain: {domain}")
        assert Solver(runaway).solve().status == "unbounded"


def test_a_false_row_without_variables_makes_the_model_infeasible():
    with pytest.warns(ModelWarning, match=r"constraints.odd.*reads 0 >= 1"):
        problem = supply("constraints.odd: {foreach: [plant], equations: [{expression: 0 * made >= 1}]}")
    solver = Solver(problem)
    assert solver.solve().status == "infeasible"
    solver.update(problem)
    assert solver.solve().status == "infeasible"


def test_time_limit_keeps_the_best_solution_each_time():
    solver = Solver(hard_knapsacks())
    for _ in range(2):
        solution = solver.solve(options={"time_limit": 0.5})
        assert solution.status == "time_limit"
        assert solution.objective == pytest.approx(solution.values[50:].sum())


def test_ctrl_c_stops_the_solve_and_the_solver_works_afterwards():
    solver, pressed = Solver(hard_knapsacks()), threading.Event()

    def press_once(line):
        if "Solving MIP" in line and not pressed.is_set():
            pressed.set()
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        solver.solve(options={"time_limit": 120}, log=press_once)
    assert solver.solve(options={"time_limit": 0.1}).status == "time_limit"


def test_unknown_option_names_the_nearest():
    with pytest.raises(BackendError, match=r"`time_limt`\. Did you mean `time_limit`"):
        Solver(supply()).solve(options={"time_limt": 1})


def test_absent_solver_falls_back_to_highs_without_its_options():
    with pytest.warns(BackendWarning, match="`nosuch` is not installed"):
        assert Solver(supply()).solve("nosuch", {"BarConvTol": 1}).objective == OPTIMUM


@pytest.mark.parametrize(("solver", "program"), [("cbc", "cbc"), ("glpk", "glpsol")])
def test_other_solvers_give_the_same_optimum_and_duals(solver, program, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    solution = Solver(supply("variables.idle.bounds: {min: 3}")).solve(solver, log_dir=tmp_path)
    assert solution.details["solver"] == solver
    assert solution.objective == pytest.approx(OPTIMUM)
    assert solution.values == pytest.approx([6, 4, 0, 3])
    assert solution.row_duals == pytest.approx([5])
    assert solution.column_duals == pytest.approx([-3, 0, 4, 0])
    assert (tmp_path / f"{solver}.log").stat().st_size > 0
    assert Solver(supply(size={"coal": 1, "gas turbine": 1, "gas-turbine": 1})).solve(solver).values is None


@pytest.mark.parametrize("name", ["problem.lp", "problem.mps"])
def test_exported_file_has_readable_distinct_names_and_the_same_optimum(name, tmp_path):
    write_problem(supply(), tmp_path / name)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getObjectiveValue() == OPTIMUM
    assert sorted(highs.getLp().col_names_) == ["made(coal)", "made(gas_turbine#1)", "made(gas_turbine#2)"]


def test_a_problem_of_modest_size_gets_hipo_only_if_it_has_a_long_time_series(monkeypatch):
    monkeypatch.setattr(race, "SMALL_PROBLEM", 0)
    monkeypatch.setattr(race, "has_hipo", lambda: True)
    methods = [race.choose_methods(seasons(1, hours=hours)._built.problem, {}, False)[-1] for hours in (71, 72)]
    assert methods == ["ipx", "hipo"]
