import warnings
from dataclasses import replace

import handmade
import numpy as np
import pytest
import town
from energyrt_toy import Toy, solved

import calliope_like as cl
from calliope_like.backend import conflicts
from calliope_like.backend.solver import Solver
from calliope_like.compiler.problem import Solution

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


def constraint(expression, foreach="[]"):
    return f'constraints.own: {{foreach: {foreach}, equations: [{{expression: "{expression}"}}]}}'


def members(diagnosis):
    return {(row.component, row.index, row.role) for row in diagnosis.members.itertuples(index=False)}


def short():
    """2040 needs 20, and the plants give 12 + 5."""
    return handmade.model(limit=("plant", {"coal": 12, "gas": 5}))


def test_a_shortfall_names_the_row_its_inputs_and_what_limits_it():
    diagnosis = handmade.solved(short()).diagnose()
    assert diagnosis.verdict == "infeasible"
    assert members(diagnosis) == {
        ("supply", "year=2040", "asks"),
        ("output", "plant=coal, year=2040", "limits"),
        ("output", "plant=gas, year=2040", "limits"),
    }
    for part in (
        "Look first at supply[year=2040]",
        "sum(output, over=plant) >= need  (math.yaml, line",
        "here: output[coal] + output[gas] >= 20",
        "from need = 20",
        "at most 17, so it is out by 3.",
        "from limit = 5 to 12",
    ):
        assert part in str(diagnosis)


def test_a_model_can_be_diagnosed_without_a_solve_and_again_once_mended():
    model = short()
    assert model.diagnose().verdict == "infeasible"
    model.solve()
    model.inputs["limit"] = model.inputs["limit"] + 2
    model.build(force=True)
    assert repr(model.diagnose()).startswith("The math and data have a solution")
    assert "ended as" not in str(model.diagnose())


def test_a_row_without_variables_is_found_without_a_solver(monkeypatch):
    monkeypatch.setattr(conflicts, "_solve", None)
    text = str(handmade.model(constraint("0 * sum(output, over=plant) >= need", "[year]")).diagnose())
    assert "Look first at own[year=2030]" in text
    assert "here: 0 >= 10" in text
    assert "The same goes for 1 more row" in text


def test_crossed_bounds_show_both_inputs():
    text = str(handmade.model("variables.output.bounds.min: need").diagnose())
    assert "Look first at the lower bound of output[plant=coal, year=2040]" in text
    assert "from need = 20" in text
    assert "from limit = 12" in text


def test_the_users_own_constraint_comes_before_the_formulations():
    total = "sum(flow_out, over=[nodes, techs, carriers, timesteps])"
    own = {"constraints": {"quota": {"equations": [{"expression": f"{total} <= 25"}]}}}
    text = str(town.solved(math=own)[0].diagnose())
    assert "Look first at quota" in text
    assert "need its left side to be at least 30, so it is out by 5." in text


def test_a_long_conflict_is_summarised_by_component():
    # A store that starts full with 100 cannot serve 200 hours of 1.
    battery = town.store(storage_cap_max=100, storage_initial=1, cyclic_storage=False)
    diagnosis = town.solved(demand=(1,) * 200, backup=None, battery=battery)[0].diagnose()
    assert len(diagnosis.members) > 300
    assert len(str(diagnosis).splitlines()) < 30
    assert "from storage_cap_max = 100" in str(diagnosis)
    assert "balance_storage[" in str(diagnosis)


def test_a_demand_that_is_not_needed_for_the_conflict_is_dropped():
    from scipy.sparse import csr_array

    # x >= 5 and y >= 1 break x + y <= 3, but with y >= 0 the first is enough.
    matrix, infinite = csr_array([[1.0, 0], [0, 1], [1, 1]]), np.full(2, np.inf)
    flat = conflicts.Flat(
        matrix, np.array([5, 1, -np.inf]), np.append(infinite, 3), np.zeros(2), infinite, infinite < 0
    )
    both = conflicts._prove_conflict(flat, np.array([1.0, 1, -1]))
    simplest = conflicts._simplify_conflict(flat, both, float("inf"))
    assert (list(simplest.rows), list(simplest.columns)) == ([0, 2], [1])


def test_an_input_is_traced_through_an_expression_and_a_shift():
    math = """
global_expressions.earlier:
  foreach: [year]
  equations: [{expression: "shift(sum(bill, over=plant), year=1)"}]
""" + constraint("output[plant=coal] >= earlier", "[year]")
    # In 2040 coal must give the bills of 2030, (2 + 3) * 10, and can give 12.
    text = str(handmade.model(math).diagnose())
    assert "here: output[coal] >= 50" in text
    assert "need[2030] = 10" in text
    assert "price = 2 to 3 in 2 places" in text


def test_a_conflict_of_whole_numbers_is_narrowed_to_the_rows_that_make_it():
    # Units run at 40 to 50, so 65 lies between one and two.
    block = town.plant(
        cap_method="integer",
        integer_dispatch=True,
        flow_cap_per_unit=50,
        flow_out_min_relative=0.8,
        purchased_units_max=3,
    )
    diagnosis = town.solved(demand=(45, 65, 90), layers=["milp"], backup=None, block=block)[0].diagnose()
    assert set(diagnosis.members.component) == {
        "balance_demand",
        "system_balance",
        "flow_out_max_milp",
        "flow_out_min_milp",
    }
    assert all("01:00" in index for index in diagnosis.members["index"])
    assert "rests on whole numbers: operating_units" in str(diagnosis)


def test_bounds_without_a_whole_number_between_them():
    model = handmade.model("variables.units: {domain: integer, bounds: {min: 0.2, max: 0.8}}")
    assert list(model.diagnose().members.statement) == ["units >= 0.2", "units <= 0.8"]


def test_the_elastic_relaxation_stands_in_where_the_solver_gives_no_ray(monkeypatch):
    expected, solve = members(short().diagnose()), conflicts._solve
    monkeypatch.setattr(conflicts, "_solve", lambda *given, ray=False: solve(*given))
    assert members(short().diagnose()) == expected


@pytest.mark.parametrize("seed", range(30))
def test_a_conflict_is_infeasible_and_needs_every_row(seed):
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    random = np.random.default_rng(seed)
    matrix = random.integers(-3, 4, (14, 6)) * (random.random((14, 6)) < 0.5) * 1.0
    matrix[np.arange(14), np.arange(14) % 6] = 2
    # Every row holds at a point of halves, until some are made to ask for more.
    middle = matrix @ (random.integers(0, 4, 6) + 0.5) + (seed % 2) * random.integers(0, 9, 14)
    floor, ceiling = middle - 0.4, np.where(random.random(14) < 0.7, middle + 0.4, np.inf)
    flat = conflicts.Flat(csr_array(matrix), floor, ceiling, np.zeros(6), np.full(6, 5.0), np.full(6, seed % 2 == 0))
    found = conflicts.find_conflict(flat, float("inf"))
    lower, upper = np.full(6, -np.inf), np.full(6, np.inf)
    lower[found.columns[found.column_weights > 0]], upper[found.columns[found.column_weights < 0]] = 0, 5

    def feasible(rows):
        limits = LinearConstraint(matrix[rows], floor[rows], ceiling[rows])
        return milp(np.zeros(6), constraints=limits, bounds=Bounds(lower, upper), integrality=flat.integer).success

    assert not feasible(found.rows)
    assert all(feasible(np.delete(found.rows, place)) for place in range(len(found.rows)))


def test_running_out_of_time_is_said():
    diagnosis = short().diagnose(time_limit=1e-9)
    assert diagnosis.verdict == "unknown"
    assert "No cause was found within" in str(diagnosis)
    with pytest.raises(cl.ModelError, match="time_limit"):
        short().diagnose(time_limit="long")


@pytest.mark.parametrize("extra", ["{}", "variables.output.domain: integer"])
def test_an_unbounded_model_names_what_runs_away(extra):
    diagnosis = handmade.solved(handmade.model(extra, price=("plant", {"coal": 2, "gas": -3}))).diagnose()
    assert diagnosis.verdict == "unbounded"
    assert list(diagnosis.members.component) == ["output"]
    assert "output[plant=gas, year=20" in str(diagnosis)
    assert "gains 3 a unit; its bound `limit` is infinite here" in str(diagnosis)


def test_the_window_that_fails_is_diagnosed_and_explained():
    config = {"init.mode": "operate", "build.operate.window": "2h", "build.operate.horizon": "2h"}
    backup = town.supply(cost_flow_out=10, flow_cap=30)
    model, _ = town.solved(demand=(10, 10, 10, 10, 10, 50), config=config, backup=backup)
    text = str(model.diagnose())
    assert text.startswith("[window 3 of 3] The model is infeasible")
    assert "timesteps=2030-01-01 05:00" in text
    assert "at most 30, so it is out by 20" in text
    assert "== 50" in model.explain("balance_demand", timesteps="2030-01-01 05:00")
    assert "at the limit" in model.explain("balance_demand", timesteps="2030-01-01 01:00")


def test_numbers_of_dangerous_size_are_named_after_a_solve():
    model = handmade.model(
        constraint("1e-6 * output[plant=coal] <= 1", "[year]"), price=("plant", {"coal": 2, "gas": 1e11})
    )
    with pytest.warns(cl.ModelWarning, match="may mislead the solver") as caught:
        handmade.solved(model)
    assert "from 1e-06 in own[year=2030] on output" in str(caught[0].message)
    assert "to 1e+11 in output[plant=gas, year=2030]" in str(caught[0].message)


def test_ordinary_numbers_give_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "costs from 2 in" in str(handmade.solved(handmade.model()).diagnose())


def test_a_doubtful_solution_names_the_row_that_it_breaks(monkeypatch):
    values = np.array([10, 12, 0, 7.5])  # 2040 gets 19.5 of 20
    sloppy = replace(Solution("optimal", 73.5, values), details={"largest_violation": 0.5})
    monkeypatch.setattr(Solver, "solve", lambda *_, **__: sloppy)
    with pytest.warns(cl.ModelWarning, match=r"doubtful: it breaks supply\[year=2040\] by 0.5"):
        handmade.solved(handmade.model())


def test_unmet_demand_is_a_warning():
    # 20 of the second hour less the 15 that the backup can give.
    backup = town.supply(cost_flow_out=10, flow_cap_max=15)
    _, said = town.solved(backup=backup, config={"build.ensure_feasibility": True})
    assert "Some demand is not met" in said
    assert "over=timesteps) = 5" in said
    assert "mislead" not in said


def test_dummy_import_is_a_warning(tmp_path):
    toy = Toy().demand("ELC", 10).put("mDummyImport pDummyImportCost", 50, comm="ELC")
    with pytest.warns(cl.ModelWarning, match=r"(?s)covered by dummy import.*comm=ELC, region=A, year=2030: .* = 10"):
        solved(toy.write(tmp_path))
