"""Every method tells of its progress in one form, in the objective's own sign and with its constant."""

import pytest
from seasons import exact_optimum, seasons
from solver_problems import small

from calliope_like.backend import highs
from calliope_like.backend.progress import Progress
from calliope_like.backend.solver import Solver
from calliope_like.compiler.problem import Objective, Problem


def with_objective(problem, sign, constant):
    old = problem.objective
    objective = Objective(old.name, sign < 0, old.columns, sign * old.coefficients, constant)
    return Problem(problem.variables, problem.constraints, objective, problem.labels)


def test_a_line_has_what_is_known():
    assert str(Progress("Decomposition", "round", 12, 81.6, 520_000.0, 507_000.0)) == (
        "Decomposition, round 12: best cost 520,000, bound 507,000, gap 2.5 %, 82 s"
    )
    assert str(Progress("Simplex", "iteration", 3659, 2, None, 1030.25, True)) == (
        "Simplex, iteration 3,659: bound about 1,030.25, 2 s"
    )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"solver": "simplex"}, "Simplex"),
        ({"solver": "simplex", "presolve": "off"}, "Simplex"),
        ({"solver": "hipo", "presolve": "off"}, "HiPO"),
        ({"solver": "hipo"}, "HiPO"),
        ({"mip_rel_gap": 0}, "Branch and bound"),
    ],
)
def test_each_method_ends_at_the_optimum(options, name, sign):
    if name == "HiPO" and not highs.has_hipo():
        pytest.skip("HiPO has no wheel for this machine")
    problem = with_objective(seasons(1, hours=24, whole_units="solver" not in options)._built.problem, sign, 1000.0)
    reports = []
    Solver(problem).solve(options=options, report=reports.append)
    own = [report for report in reports if report.method == name]
    optimum = exact_optimum(problem)[1]
    assert own[-1].best == pytest.approx(optimum, rel=1e-6)
    assert name == "Simplex" or own[-1].bound == pytest.approx(optimum, rel=1e-6)
    if name == "HiPO":
        assert sign * (own[-5].best - own[-5].bound) > 0


def test_ipx_gives_its_cost_or_on_the_dual_problem_only_its_distance_from_the_optimum():
    reports = []
    Solver(seasons(1, hours=24)._built.problem).solve(options={"solver": "ipx"}, report=reports.append)
    own = [report for report in reports if report.method == "IPX"]
    assert own[-1].best is None and own[-1].distance < 1e-5 < own[3].distance
    assert "from the optimum" in str(own[3])

    reports = []
    problem = small("7 - x - y", "x + 2 * y <= 4", "3 * x + y <= 7", x="{bounds: {min: 0}}", y="{bounds: {min: 0}}")
    Solver(problem).solve(options={"solver": "ipx", "presolve": "off"}, report=reports.append)
    assert [report for report in reports if report.method == "IPX"][-1].best == pytest.approx(7 - 2 - 1)


def test_the_log_comes_in_whole_lines():
    lines = []
    method = "hipo" if highs.has_hipo() else "ipx"
    Solver(seasons(1, hours=24)._built.problem).solve(options={"solver": method}, log=lines.append)
    assert any(line.split()[:1] == ["3"] and len(line.split()) == 7 for line in lines)
