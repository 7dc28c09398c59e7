import logging
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner
from town import plant, solved, store, supply, town

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.formulations.calliope.modes.operate import Window, shares_of_capacity, split_into_windows
from calliope_like.tables import Table

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


def rolling(window, horizon, **more):
    return {"init.mode": "operate", "build.operate.window": window, "build.operate.horizon": horizon} | more


def battery(**inputs):
    return store(storage_cap=100, cyclic_storage=False) | inputs


def series(model, name, tech):
    return model.results[name].sel(techs=tech).squeeze().values.tolist()


@pytest.mark.parametrize(
    ("window", "horizon", "count"),
    [("1h", "1h", 5), ("2h", "2h", 3), ("2h", "3h", 3), ("3h", "24h", 2), ("24h", "48h", 1), ("20min", "30min", 5)],
)
def test_any_window_and_horizon_covers_each_timestep_once(window, horizon, count):
    model, _ = solved(demand=(1, 2, 3, 4, 5), config=rolling(window, horizon))
    assert series(model, "flow_out", "backup") == pytest.approx([1, 2, 3, 4, 5])
    assert model.objective_value == pytest.approx(10 * 15)
    assert (model.runtime.termination_condition, model.runtime.solver.windows) == ("optimal", count)


def test_windows_skip_gaps_and_follow_the_calendar():
    steps = pd.DatetimeIndex(["2030-01-30", "2030-01-31", "2030-02-01", "2030-04-02", "2030-04-03"])
    assert split_into_windows(steps, {"window": "1MS", "horizon": "2MS"}) == [
        Window(0, 2, 3),
        Window(2, 3, 3),
        Window(3, 5, 5),
    ]


@pytest.mark.parametrize(("horizon", "cost"), [("1h", 5 * 1 + 5 * 9), ("2h", 10 * 1)])
def test_a_store_is_charged_only_for_what_the_horizon_sees(horizon, cost):
    dear_later = supply(cost_flow_out=(1, 9))
    model, _ = solved(demand=(5, 5), backup=dear_later, battery=battery(), config=rolling("1h", horizon))
    assert model.objective_value == pytest.approx(cost)


def test_the_level_is_carried_across_every_seam():
    model, _ = solved(demand=(10,) * 6, battery=battery(storage_initial=0.45), config=rolling("2h", "2h"))
    level, charge, discharge = (np.array(series(model, name, "battery")) for name in ("storage", "flow_in", "flow_out"))
    assert np.diff([45, *level]) == pytest.approx(charge - discharge)
    assert level[1::2] == pytest.approx([25, 5, 0])
    assert model.objective_value == pytest.approx(10 * (60 - 45))
    assert model.runtime.solver.warm_starts == 2


def test_no_loss_applies_across_a_seam():
    idle = battery(storage_initial=0.64, storage_loss=0.5, flow_cap=0)
    model, _ = solved(demand=(1,) * 6, battery=idle, config=rolling("2h", "2h"))
    assert series(model, "storage", "battery") == pytest.approx([64, 32, 32, 16, 16, 8])


def test_levels_that_are_handed_over_are_clipped():
    levels = Table.from_codes({"techs": np.arange(4)}, {"techs": 4}, np.array([-1e-9, 10 + 1e-9, 4, 0]))
    assert shares_of_capacity(levels, np.array([10.0, 10, 10, 0])).flat_values().tolist() == [0, 1, 0.4, 0]


def test_a_result_without_time_repeats_its_whole_horizon_value():
    model, _ = solved(demand=(1, 2, 4), config=rolling("1h", "2h"))
    assert model.results.cost.dims == ("timesteps", "nodes", "techs", "costs")
    assert series(model, "cost", "backup") == pytest.approx([30, 60, 40])
    assert model.results.min_cost_optimisation.values == pytest.approx([30, 60, 40])
    assert model.objective_value == pytest.approx(70)


def test_a_gap_in_a_series_is_the_default_and_not_the_window_before():
    cheap = plant(source_use_max=(1, None))
    model, _ = solved(demand=(5, 5), plant=cheap, config=rolling("1h", "1h"))
    assert series(model, "flow_out", "plant") == pytest.approx([1, 5])


def test_an_infeasible_window_is_named_and_the_earlier_ones_are_kept(tmp_path):
    model, said = solved(demand=(1, 2, 3, 4, 50, 6, 7), backup=plant(flow_cap=10), config=rolling("2h", "2h"))
    assert "window 3 of 4 (2030-01-01 04:00 to 2030-01-01 05:00) ended as `infeasible`" in said
    assert model.runtime.termination_condition == "infeasible"
    assert series(model, "flow_out", "backup") == pytest.approx([1, 2, 3, 4])
    assert model.objective_value == pytest.approx(10)
    assert model.backend.inputs.timesteps.dt.hour.values.tolist() == [4, 5]
    model.to_netcdf(tmp_path / "part.nc")
    again = cl.read_netcdf(tmp_path / "part.nc")
    xr.testing.assert_equal(again.results, model.results)
    assert again.inputs.sizes["timesteps"] == 7


def test_an_infeasible_first_window_leaves_no_results():
    model, said = solved(demand=(50, 1), backup=plant(flow_cap=10), config=rolling("1h", "1h"))
    assert "window 1 of 2" in said
    assert not model.is_solved


def test_a_fault_in_a_later_window_is_raised_after_the_earlier_ones_are_stored():
    model = cl.read_dict(**town(demand=(1, 2), backup=plant(flow_out_eff=(1, 0)), config=rolling("1h", "1h")))
    model.build()
    with pytest.raises(cl.ModelError, match=r"In window 2 of 2 \(2030-01-01 01:00"):
        model.solve()
    assert series(model, "flow_out", "backup") == pytest.approx(1)


def test_the_solution_is_checked_once_and_on_what_is_kept():
    short = rolling("1h", "2h", **{"build.ensure_feasibility": True})
    _, said = solved(demand=(1, 12, 13), backup=plant(flow_cap=10), config=short)
    assert said.count("demand_is_unmet") == 1
    assert said.rstrip().endswith(" 5")  # 2 + 3, though the windows saw each twice


def test_solving_again_starts_at_the_first_window_with_any_edits():
    model, _ = solved(demand=(4, 4, 4), battery=battery(storage_initial=0.05), config=rolling("1h", "1h"))
    model.backend.update_input("cost_flow_out", xr.DataArray([2.0], {"techs": ["backup"]}))
    last = {"techs": "battery", "timesteps": pd.Timestamp("2030-01-01 02:00")}
    model.backend.update_variable_bounds("storage", min=xr.DataArray(3, last))
    model.solve(force=True, shadow_prices=["system_balance"])
    assert model.objective_value == pytest.approx(2 * (12 - 5 + 3))
    assert model.backend.shadow_prices.get("system_balance").squeeze().values == pytest.approx([0, 2, 2])


def test_progress_names_each_window(caplog):
    with caplog.at_level(logging.INFO, "calliope_like.progress"):
        solved(config=rolling("1h", "1h"))
    assert "[window 2 of 2] 2030-01-01 01:00 to 2030-01-01 01:00" in caplog.messages


def test_the_command_line_totals_the_kept_steps(tmp_path):
    cl.read_dict(**town(demand=(1, 2, 4), config=rolling("1h", "2h"))).to_netcdf(tmp_path / "model.nc")
    words = " ".join(CliRunner().invoke(main, ["run", str(tmp_path / "model.nc")]).output.split())
    for part in ("backup power 7 70", "Objective: 70.00", "Windows: 3 of 3 solved"):
        assert part in words


def planned(**more):
    # A steady 10 from the plant meets 15 and then 5, with the 5 that the battery carries round from the end.
    techs = {"plant": plant(cost_flow_cap=4), "battery": store(cost_storage_cap=1), "backup": supply(cost_flow_out=50)}
    return solved(**{"demand": (15, 5)} | techs | more)[0]


def test_a_plan_is_operated_with_its_capacities_and_its_starting_level():
    plan = planned()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model = plan.to_operate(window="1h", horizon="2h")
        model.build()
        model.solve()
    assert model.inputs.flow_cap.sel(techs="plant").item() == pytest.approx(10)
    assert model.inputs.storage_cap.sel(techs="battery").item() == pytest.approx(5)
    assert model.objective_value == pytest.approx(15)  # the battery need not be refilled
    assert plan.config.init.mode == "base" and "flow_cap" not in plan.inputs


def test_a_plan_can_be_operated_on_other_data_with_a_higher_peak():
    other = town(demand=(8, 17, 1), plant=plant(), battery=store(), backup=supply(cost_flow_out=50))
    model = planned(backup=supply(cost_flow_out=50, flow_cap_min=9, source_cap_min=9)).to_operate(cl.read_dict(**other))
    model.build()
    model.solve()
    assert model.objective_value == pytest.approx(8 + 10 + 1 + 50 * (17 - 10 - 5))


def test_what_cannot_be_operated_is_refused():
    with pytest.raises(cl.ModelError, match="Solve it first"):
        cl.read_dict(**town()).to_operate()
    with pytest.raises(cl.ModelError, match="the plan has `battery` among its techs"):
        planned().to_operate(cl.read_dict(**town(plant=plant())))
    with pytest.raises(cl.ModelError, match="shorter than the window"):
        planned().to_operate(window="2h", horizon="1h")
    with pytest.raises(cl.ModelError, match="clustered"):
        solved(hours=24, days=(1, 1))[0].to_operate()


def test_the_first_window_of_the_example_has_calliopes_optimum():
    model = cl.examples.operate(subset={"timesteps": ["2035-02-05", "2035-02-05"]})
    model.build()
    model.solve()
    assert model.results.min_cost_optimisation[0] == pytest.approx(8246.773520335)  # from Calliope 0.7.0
