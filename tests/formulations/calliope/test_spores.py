"""A town needs 10 in both steps. Capacity costs 1 at `cheap` and 2 at `dear`, so the baseline builds 10 of `cheap`.

With a slack of 50 %, cheap + dear = 10 and cheap + 2 dear <= 15: `dear` can have up to 5.
"""

import numpy as np
import pytest
import xarray as xr
from click.testing import CliRunner
from town import solved, supply, town

import calliope_like as cl
from calliope_like.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


def arguments(data=None, math=None, cheap=None, dear=None, **spores):
    settings = {f"solve.spores.{key}": value for key, value in ({"number": 2} | spores).items()}
    return {
        "demand": (10, 10),
        "backup": None,
        "cheap": supply(cost_flow_cap=1, flow_cap_max=20) | (cheap or {}),
        "dear": supply(cost_flow_cap=2, flow_cap_max=40) | (dear or {}),
        "data": {"spores_slack": 0.5} | (data or {}),
        "math": math,
        "config": {"init.mode": "spores"} | settings,
    }


def spores(**more):
    return solved(**arguments(**more))[0]


def of(model, name, tech):
    return model.results[name].sel(techs=tech).squeeze().values.tolist()


def scores(model, tech):
    return of(model, "spores_score_cumulative", tech)


def test_integer_scores_add_up_and_the_cost_stays_within_the_slack():
    model = spores()
    assert of(model, "flow_cap", "dear") == pytest.approx([0, 5, 5])
    assert (scores(model, "cheap"), scores(model, "dear")) == ([0, 1000, 2000], [0, 0, 1000])
    assert model.results.min_cost_optimisation.values == pytest.approx([10, 15, 15])
    assert model.results.spores_baseline_cost_tracked.values == pytest.approx([np.inf, 10, 10])
    assert model.results.flow_out.dims == ("spores", "nodes", "techs", "carriers", "timesteps")
    assert model.objective_value == pytest.approx(10)
    assert model.runtime.solver.warm_starts == 1  # run 1 has a row more than the baseline


def test_capacity_below_the_threshold_is_not_scored():
    assert scores(spores(score_threshold_factor=0.6), "cheap") == [
        0,
        1000,
        1000,
    ]  # 5 is not above 0.6 * the 10 of homes


def test_relative_deployment_scores_the_share_of_the_limit():
    model = spores(scoring_algorithm="relative_deployment")
    assert scores(model, "cheap") == pytest.approx([0, 10 / 20, 10 / 20 + 5 / 20])
    assert scores(model, "dear") == pytest.approx([0, 0, 5 / 40])


def test_relative_deployment_needs_finite_limits():
    with pytest.raises(cl.BackendError, match=r"infinite at \[nodes=a, techs=dear"):
        spores(scoring_algorithm="relative_deployment", dear={"flow_cap_max": np.inf})


def test_evolving_average_scores_closeness_to_the_mean():
    model = spores(scoring_algorithm="evolving_average")
    assert scores(model, "cheap") == pytest.approx([0, 1000, 7.5 / 2.5])
    assert scores(model, "dear") == pytest.approx([0, 0, 2.5 / 2.5])


def test_random_scores_follow_the_seed_which_is_recorded():
    first = spores(scoring_algorithm="random")
    steps = np.diff(first.results.spores_score_cumulative.values, axis=0)
    assert set(steps.ravel()) <= {0, 1000}
    same = spores(scoring_algorithm="random", seed=first.runtime.solver.seed)
    xr.testing.assert_equal(same.results.spores_score_cumulative, first.results.spores_score_cumulative)
    one, other = (spores(scoring_algorithm="random", seed=seed).results for seed in (1, 2))
    assert not one.spores_score_cumulative.equals(other.spores_score_cumulative)


def test_only_tracked_technologies_are_scored():
    model = spores(tracking_parameter="tracked", cheap={"tracked": 1})
    assert (scores(model, "cheap"), scores(model, "homes")) == ([0, 1000, 2000], [0, 0, 0])
    flag = {"lookups": {"tracked": {"dtype": "bool"}}}
    model = spores(tracking_parameter="tracked", math=flag, cheap={"tracked": True}, dear={"tracked": False})
    assert (scores(model, "cheap"), scores(model, "dear")) == ([0, 1000, 2000], [0, 0, 0])


def test_surprises_of_the_tracking_parameter_keep_the_number_and_warn():
    model, said = solved(**arguments(tracking_parameter="tracked", cheap={"tracked": 0}))
    assert scores(model, "cheap") == [0, 1000, 2000] and "still given" in said
    model, said = solved(**arguments(tracking_parameter="flow_cap_mx"))
    assert scores(model, "homes") == [0, 1000, 2000] and "Did you mean `flow_cap_max`" in said


def test_the_math_can_set_the_increment_and_what_the_baseline_measures():
    math = {
        "parameters": {"spores_score_increment": {"default": 1}},
        "postprocessed": {"spores_baseline_measure": {"equations": [{"expression": "8"}]}},
    }
    model = spores(math=math, number=1)
    assert (scores(model, "cheap"), of(model, "flow_cap", "dear")) == ([0, 1], pytest.approx([0, 12 - 10]))


def test_a_given_baseline_is_kept():
    assert of(spores(data={"spores_baseline_cost": 12}, number=1), "flow_cap", "dear") == pytest.approx([0, 18 - 10])


def test_an_infeasible_run_stops_the_series_and_keeps_the_baseline():
    model, said = solved(**arguments(data={"spores_slack": -0.5}))
    assert "SPORES run 1 of 2 ended as `infeasible`" in said
    assert (model.results.spores.values.tolist(), model.runtime.termination_condition) == ([0], "infeasible")


def test_solving_again_starts_afresh():
    model = spores()
    before = model.results
    model.solve(force=True)
    xr.testing.assert_allclose(model.results, before)


@pytest.mark.parametrize("algorithm", ["integer", "evolving_average", "random"])
def test_a_series_resumed_from_a_file_scores_as_an_unbroken_one(algorithm, tmp_path):
    whole = spores(scoring_algorithm=algorithm, number=3, seed=4)
    spores(scoring_algorithm=algorithm, number=1, seed=4).to_netcdf(tmp_path / "part.nc")
    model = cl.read_netcdf(tmp_path / "part.nc")
    model.build()
    model.solve(force=True, spores={"use_latest_results": True, "number": 3})
    names = ["spores_score_cumulative", "spores_baseline_cost_tracked"]
    xr.testing.assert_allclose(model.results[names], whole.results[names])
    assert model.objective_value == pytest.approx(10)


def test_saved_runs_are_taken_up_but_not_those_of_an_earlier_series(tmp_path):
    spores(number=3, save_per_spore_path=tmp_path, data={"spores_slack": 0.1})
    spores(number=1, save_per_spore_path=tmp_path)
    assert cl.read_netcdf(tmp_path / "spore_1.nc").results.spores.values.tolist() == [1]
    model = spores(number=2, save_per_spore_path=tmp_path, use_latest_results=True, data={"spores_slack": 0.2})
    assert of(model, "flow_cap", "dear") == pytest.approx([0, 5, 2])


def test_a_base_solve_serves_as_the_baseline():
    base = solved(**arguments() | {"config": {}})[0]
    model = cl.Model(base.inputs, base.all_attrs(), base.results, mode="spores")
    model.build()
    model.solve(force=True, spores={"use_latest_results": True, "number": 1})
    assert of(model, "flow_cap", "dear") == pytest.approx([0, 5])


def test_what_cannot_be_resumed_or_saved_is_refused_before_solving(tmp_path):
    with pytest.raises(cl.ModelError, match="has no results"):
        spores(use_latest_results=True)
    with pytest.raises(cl.ModelError, match="run 2 is there already"):
        spores().solve(force=True, spores={"use_latest_results": True})
    (tmp_path / "file").touch()
    with pytest.raises(cl.ModelError, match="cannot be written as a folder"):
        spores(save_per_spore_path=tmp_path / "file")


def test_results_round_trip_and_one_design_can_be_operated(tmp_path):
    model = spores()
    model.to_netcdf(tmp_path / "all.nc")
    model.results.to_netcdf(tmp_path / "plain.nc")
    again = cl.read_netcdf(tmp_path / "all.nc")
    xr.testing.assert_identical(again.results, model.results)
    assert again.to_operate(spore=1).inputs.flow_cap.sel(techs="dear").item() == pytest.approx(5)
    with pytest.raises(cl.ModelError, match="one of 0, 1, 2"):
        again.to_operate()


def test_the_command_line_shows_the_runs_side_by_side(tmp_path):
    cl.read_dict(**town(**arguments())).to_netcdf(tmp_path / "model.nc")
    words = " ".join(CliRunner().invoke(main, ["run", str(tmp_path / "model.nc")]).output.split())
    for part in ("cheap power 10 5 5", "0 10 1 15 2 15", "Runs: 3 of 3 solved"):
        assert part in words
