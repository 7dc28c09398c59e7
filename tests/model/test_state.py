"""What a model holds after a solve that fails, and what a copy of it can do."""

import copy
import pickle
import warnings

import handmade
import numpy as np
import pytest
import xarray as xr
from handmade import OBJECTIVE
from town import solved, supply

import calliope_like as cl
from calliope_like.backend.solver import Solver
from calliope_like.resources import shipped

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")

MODES = {
    "base": {},
    "operate": {"init.mode": "operate", "build.operate.window": "1h", "build.operate.horizon": "1h"},
    "spores": {"init.mode": "spores", "solve.spores.number": 1},
}


def town_in(mode):
    """A solved town that needs 4 and then 5, from a supply that can give 8."""
    config = MODES[mode] | {"solve.shadow_prices": ["system_balance"]}
    backup = supply(cost_flow_out=10, source_use_max=8)
    return solved(demand=(4, 5), backup=backup, data={"spores_slack": 0.1}, config=config)[0]


def interrupt_solver(monkeypatch, after=0):
    """Press Ctrl-C in the solve that follows `after` others."""
    real_solve, calls = Solver.solve, []

    def solve(*arguments, **keywords):
        calls.append(1)
        if len(calls) > after:
            raise KeyboardInterrupt
        return real_solve(*arguments, **keywords)

    monkeypatch.setattr(Solver, "solve", solve)


def assert_no_solution(model, status, tmp_path):
    assert (model.runtime.termination_condition, model.objective_value, model.is_solved) == (status, None, False)
    assert not model.results.data_vars
    assert model.backend.get_variable("flow_out", as_backend_objs=False).isnull().all()
    assert not model.backend.shadow_prices.is_active
    with pytest.raises(cl.exceptions.BackendError, match="no shadow prices"):
        model.backend.shadow_prices.get("system_balance")
    with pytest.raises(cl.exceptions.BackendError, match="no value"):
        model.backend.fix_variable("flow_out")
    with pytest.raises(cl.exceptions.ModelError, match="no results"):
        model.to_report(tmp_path / "report.html")
    assert "Dual:" not in model.explain("system_balance")


@pytest.mark.parametrize("mode", MODES)
def test_an_infeasible_solve_leaves_nothing_of_the_one_before(mode, tmp_path):
    model = town_in(mode)
    assert model.results.flow_out.sum() > 0
    assert mode == "spores" or "Dual:" in model.explain("system_balance")
    model.backend.update_input("source_use_max", xr.DataArray([1.0], {"techs": ["backup"]}))
    model.solve(force=True)
    assert_no_solution(model, "infeasible", tmp_path)


@pytest.mark.parametrize("mode", MODES)
def test_a_solve_that_raises_leaves_nothing_of_the_one_before(mode, tmp_path):
    model = town_in(mode)
    with pytest.raises(cl.exceptions.BackendError):
        model.solve(force=True, solver_options={"no_such_option": 1})
    assert_no_solution(model, "error", tmp_path)
    model.solve()  # the faulty option has not stayed
    assert model.objective_value == pytest.approx(90)


@pytest.mark.parametrize(("mode", "after"), [("base", 0), ("operate", 1), ("spores", 1)])
def test_an_interrupted_solve_leaves_nothing_of_the_one_before(mode, after, monkeypatch, tmp_path):
    model = town_in(mode)
    interrupt_solver(monkeypatch, after)
    with pytest.raises(KeyboardInterrupt):
        model.solve(force=True)
    assert_no_solution(model, "user_interrupt", tmp_path)
    monkeypatch.undo()
    model.solve()
    assert model.objective_value == pytest.approx(90)


def test_a_misspelt_setting_is_refused_before_any_result_is_dropped():
    model = handmade.solved(handmade.model())
    with pytest.raises(cl.exceptions.ModelError, match="solvre"):
        model.solve(force=True, solvre="highs")
    assert model.objective_value == OBJECTIVE


def test_spores_keeps_the_runs_that_an_interrupted_solve_was_to_add_to(monkeypatch):
    model = town_in("spores")
    interrupt_solver(monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        model.solve(force=True, spores={"number": 3, "use_latest_results": True})
    assert model.results.spores.values.tolist() == [0, 1]


def test_a_failed_window_has_no_duals_but_the_windows_before_it_keep_theirs():
    model = town_in("operate")
    model.backend.update_input("source_use_max", xr.DataArray([4.5], {"techs": ["backup"]}))
    model.solve(force=True)
    assert np.abs(model.backend.shadow_prices.get("system_balance").values.ravel()) == pytest.approx([10])
    with pytest.raises(cl.exceptions.BackendError, match="no shadow prices"):
        model.backend.shadow_prices.get("balance_demand")


def pickled(model):
    return pickle.loads(pickle.dumps(model))  # noqa: S301


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
def test_a_copy_of_a_solved_model_goes_its_own_way(duplicate):
    model = handmade.solved(handmade.model())
    model.inputs.price.loc["coal"] = 1
    model.backend.update_variable_bounds("output", min=1)
    twin = duplicate(model)
    assert twin.results.share.sel(plant="gas", year=2040) == 8 / 20
    assert twin.backend.shadow_prices.get("supply").values.tolist() == [2, 3]

    twin.solve(force=True)  # in 2030, gas must now give 1 at a price of 3 in place of 2
    assert twin.objective_value == pytest.approx(OBJECTIVE + 1)
    twin.inputs.price.loc["gas"] = 4
    assert handmade.solved(twin).objective_value == pytest.approx(22 * 1 + 8 * 4 + 7)
    assert model.objective_value == OBJECTIVE
    assert handmade.solved(model).objective_value == pytest.approx(22 * 1 + 8 * 3 + 7)


@pytest.mark.slow
@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
@pytest.mark.parametrize(
    ("example", "scenario"),
    [
        ("national_scale", "time_clustering"),
        ("national_scale", "operate,time_resampling"),
        ("national_scale", "spores,time_resampling"),
        ("osemosys", "firm_supply"),
        ("message", "transition"),
        ("energyrt", "carbon_cap"),
    ],
)
def test_a_model_of_any_kind_works_after_it_is_copied(duplicate, example, scenario):
    model = cl.read(shipped("example_models") / example / "model.yaml", scenario=scenario)
    model.build()
    built_twin = duplicate(model)
    model.solve()
    solved_twin = duplicate(model)
    with warnings.catch_warnings():
        warnings.simplefilter("error", cl.ModelWarning)
        xr.testing.assert_identical(solved_twin.results, model.results)
    for twin in (built_twin, solved_twin, duplicate(model)):
        twin.solve(force=True)
        assert twin.objective_value == pytest.approx(model.objective_value)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
def test_a_model_with_a_deeply_nested_expression_can_be_copied(duplicate):
    expression = "max(need, 0)" + " * 1" * 230
    math = f"constraints.deep: {{foreach: [year], equations: [{{expression: 'output[plant=gas] >= {expression}'}}]}}"
    twin = duplicate(handmade.solved(handmade.model(math)))
    assert twin.results.total == 30 * 3 + 7


def test_a_copy_says_that_it_lacks_edits_to_the_linopy_model():
    model = handmade.solved(handmade.model())
    assert model.backend.linopy_model is not None
    with pytest.warns(cl.exceptions.BackendWarning, match="linopy_model"):
        copy.deepcopy(model)
