"""CBC and GLPK, which run as programs of their own."""

import _thread
import os
import shutil
import sys
import tempfile

import numpy as np
import psutil
import pytest
from solver_problems import hard_knapsacks, small

from calliope_like.backend.commands import cbc, mps
from calliope_like.backend.solver import Solver
from calliope_like.errors import BackendError, BackendWarning

PROGRAMS = {"cbc": "cbc", "glpk": "glpsol"}
FREE, UP = "{}", "{bounds: {min: 0}}"
WHOLE = "{domain: integer, bounds: {min: 0}}"


def require(solver):
    if not shutil.which(PROGRAMS[solver]):
        pytest.skip(f"{PROGRAMS[solver]} is not installed")
    return solver


@pytest.fixture(params=PROGRAMS)
def solver(request):
    return require(request.param)


def third():
    return Solver(small("x", "3 * x >= 1", x=UP))


def stand_in(solver, folder, monkeypatch, code):
    """Put a Python script in front of the solver's program."""
    if sys.platform == "win32":
        pytest.skip("a script cannot stand in for a program")
    path = folder / PROGRAMS[solver]
    path.write_text(f"#!{sys.executable}\nimport os, sys\nreal = {shutil.which(PROGRAMS[solver])!r}\n{code}\n")
    path.chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize(("sense", "sign"), [("minimise", 1), ("maximise", -1)])
def test_values_duals_and_the_objective_keep_their_digits(solver, sense, sign):
    rows = "7 * x >= 98765432.123456", "y <= 14109347"
    solution = Solver(small(f"{sign} * (x - y + z / 3 + 2)", *rows, sense=sense, x=UP, y=UP, z=UP)).solve(solver)
    assert solution.values == pytest.approx([98765432.123456 / 7, 14109347, 0], rel=1e-14)
    assert solution.objective == pytest.approx(sign * (98765432.123456 / 7 - 14109347 + 2), abs=1e-7)
    assert solution.row_duals == pytest.approx([sign / 7, -sign], rel=1e-14)
    assert solution.column_duals == pytest.approx([0, 0, sign / 3], abs=1e-14)
    assert solution.details["largest_violation"] < 1e-9


@pytest.mark.parametrize(
    ("objective", "rows", "variables", "status", "optimum"),
    [
        ("x", [], {"x": "{bounds: {min: -4, max: -2}}"}, "optimal", -4),
        ("-1 * x", [], {"x": "{bounds: {max: -2}}"}, "optimal", 2),
        ("-1 * x", [], {"x": "{domain: integer, bounds: {min: 0.5, max: 7.5}}"}, "optimal", -7),
        ("x + y + z", ["x >= 2.5", "y >= -0.5", "z >= 4.5"], {"x": WHOLE, "y": FREE, "z": WHOLE}, "optimal", 7.5),
        ("8", ["x >= 1"], {"x": UP}, "optimal", 8),
        ("8", [], {}, "optimal", 8),
        ("x", [], {"x": FREE}, "unbounded", None),
        ("-1 * y", ["y - x >= 3"], {"x": UP, "y": UP}, "unbounded", None),
        ("-1 * y", ["y - x >= 3"], {"x": WHOLE, "y": WHOLE}, "unbounded", None),
        ("x - y", ["3 * x >= 2", "x + z >= 1"], {"x": FREE, "y": UP, "z": FREE}, "unbounded", None),
        ("x", ["x + y <= -1"], {"x": UP, "y": UP}, "infeasible", None),
        ("x + y", ["x + y <= -1"], {"x": WHOLE, "y": WHOLE}, "infeasible", None),
        ("-1 * z", ["x - y >= 1", "y - x >= 1"], {"x": UP, "y": UP, "z": UP}, "infeasible", None),
        ("x + 1", ["4 * x + 6 * y == 9"], {"x": WHOLE, "y": WHOLE}, "infeasible", None),
        ("x", [], {"x": "{domain: integer, bounds: {min: 0.2, max: 0.8}}"}, "infeasible", None),
    ],
)
def test_the_status_is_true_and_only_an_optimum_has_values(solver, objective, rows, variables, status, optimum):
    solution = Solver(small(objective, *rows, **variables)).solve(solver)
    assert (solution.status, solution.objective) == (status, optimum)
    assert (solution.values is None) == (optimum is None)


def test_a_matrix_is_written_whole_across_batches(solver, monkeypatch):
    monkeypatch.setattr(mps, "LINES_AT_ONCE", 2)
    problem = small("x + y + z", "x + y == 3", "y + z == 5", "x + z == 4", x=UP, y=UP, z=WHOLE)
    assert Solver(problem).solve(solver).values == pytest.approx([1, 2, 3])


def test_a_time_limit_keeps_the_best_solution(solver):
    problem = hard_knapsacks()
    solution = Solver(problem).solve(solver, {"time_limit": 0.5})
    assert solution.status == "time_limit"
    assert solution.objective == pytest.approx(solution.values[50:].sum())
    assert solution.values == pytest.approx(np.round(solution.values))
    rows = problem.constraints["half"]
    assert rows.evaluate(solution.values) == pytest.approx(rows.limit)


def test_a_time_limit_without_a_whole_solution_gives_no_values(solver):
    solution = Solver(hard_knapsacks("variables.short.bounds.max: 0")).solve(solver, {"time_limit": 0.2})
    assert (solution.status, solution.values) == ("time_limit", None)


def test_other_limits_of_cbc_keep_the_solution_too():
    solution = Solver(hard_knapsacks()).solve(require("cbc"), {"maxNodes": 5.0})
    assert solution.status == "terminated_by_limit"
    assert solution.objective == pytest.approx(solution.values[50:].sum())


def test_reaching_the_gap_counts_as_optimal(solver):
    options = {"allowableGap": 10_000} if solver == "cbc" else {"mipgap": 1.0}
    solution = Solver(hard_knapsacks()).solve(solver, options)
    assert solution.status == "optimal"
    assert solution.details["mip_gap"] == 1  # the bound is 0


def test_cbc_is_not_believed_if_its_preprocessing_ran_out_of_time():
    said = "Integer infeasible - objective value 0.00000000", "Pre-processing says infeasible or unbounded"
    assert cbc._read_status(*said, is_out_of_time=True) == "time_limit"
    assert cbc._read_status(*said, is_out_of_time=False) == "infeasible"


def test_the_log_comes_during_the_solve_and_ctrl_c_ends_the_program(solver):
    running = []

    def press_once(line):
        if not running and ("Cbc0012I" in line or "mip =" in line):
            running.extend(child for child in psutil.Process().children() if child.name().startswith(PROGRAMS[solver]))
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        Solver(hard_knapsacks()).solve(solver, {"time_limit": 60}, log=press_once)
    assert [child.is_running() for child in running] == [False]


def test_a_long_log_is_read_whole(solver, tmp_path, monkeypatch):
    stand_in(solver, tmp_path, monkeypatch, "print('working\\n' * 30000, flush=True); os.execv(real, sys.argv)")
    lines = []
    assert third().solve(solver, log=lines.append).status == "optimal"
    assert lines.count("working") == 30000


def test_a_crash_is_an_error_with_the_last_output(solver, tmp_path, monkeypatch):
    stand_in(solver, tmp_path, monkeypatch, "sys.exit('no memory left')")
    with pytest.raises(BackendError, match=r"no complete solution file. It ended with status 1.\n  no memory left"):
        third().solve(solver)


def test_any_temporary_folder_will_do_and_is_left_empty(solver, tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's files = many"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert third().solve(solver).objective == pytest.approx(1 / 3)
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("cbc", {"secnds": 5}, r"CBC has no option `secnds`\. Did you mean `seconds`"),
        ("cbc", {"s": 5}, "CBC has no option `s`"),
        ("cbc", {"sec": "long"}, "`sec` cannot be 'long'"),
        ("cbc", {"maxNodes": -5}, "`maxNodes` cannot be -5"),
        ("cbc", {"presolve": "maybe"}, "`presolve` cannot be 'maybe'.*on off"),
        ("glpk", {"tmlimit": 5}, r"GLPK has no option `tmlimit`\. Did you mean `tmlim`"),
        ("glpk", {"tmlim": "long"}, "`tmlim` cannot be 'long'"),
        ("glpk", {"cuts": "all"}, "`cuts` cannot be 'all': it is a switch"),
    ],
)
def test_a_bad_option_is_refused_by_name(name, options, message):
    with pytest.raises(BackendError, match=message):
        third().solve(require(name), options)


@pytest.mark.parametrize(
    ("name", "options", "seen"),
    [
        ("cbc", {"sec": 1e3, "io_api": "lp"}, "-sec 1000 -solve"),
        ("cbc", {"presolve": False, "barrier": True, "primalSimplex": False}, "-presolve off -barrier -solve"),
        ("glpk", {"nopresol": "", "exact": True, "cuts": False, "tmlim": 2.5}, "--nopresol --exact --tmlim 3"),
    ],
)
def test_options_reach_the_program(name, options, seen):
    lines = []
    assert third().solve(require(name), options, log=lines.append).objective == pytest.approx(1 / 3)
    assert seen in " ".join(" ".join(lines).split())


def test_the_gap_option_of_calliopes_example_only_warns_with_cbc():
    with pytest.warns(BackendWarning, match="`mipgap`, so it has no effect. Use `ratioGap`"):
        assert third().solve(require("cbc"), {"mipgap": 0.05}).status == "optimal"


def test_files_that_options_name_are_in_the_users_folder(solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"basis_fn": "my basis.txt", "solution_fn": "report.txt", "problem_fn": "kept.lp"}
    third().solve(solver, files | {"keep_files": True})
    assert sorted(path.name for path in tmp_path.iterdir() if path.stat().st_size) == sorted(files.values())
    assert third().solve(solver, {"warmstart_fn": "my basis.txt"}).status == "optimal"


@pytest.mark.parametrize("name", ["highs", *PROGRAMS])
def test_edits_to_the_linopy_model_take_part_and_it_gets_the_solution(name):
    solver = Solver(small("2 * x + 5 * y + 1", "x <= 1", "x + y >= 10", x=UP, y=UP))
    model = solver.linopy_model
    model.remove_constraints("row0")
    extra = model.add_variables(0, 4, name="extra")
    model.add_constraints(model.variables["x"].sum() <= extra, name="mine")
    solution = solver.solve(name if name == "highs" else require(name))
    assert solution.objective == pytest.approx(2 * 4 + 5 * 6 + 1)
    assert solution.row_duals[:2] == pytest.approx([0, 5])
    assert extra.solution.item() == pytest.approx(4)
    assert model.constraints["mine"].dual.item() == pytest.approx(2 - 5)
