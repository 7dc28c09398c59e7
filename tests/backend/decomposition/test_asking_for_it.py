"""Decomposition as a user meets it: its settings, what it records, and each way in which it can end."""

import re
import signal
import warnings

import pytest
from click.testing import CliRunner
from screening import OPTIMUM, built, once, rule, watching, write
from seasons import assert_satisfies_every_row, exact_optimum, seasons

import calliope_like as cl
from calliope_like.backend.decomposition import workers
from calliope_like.backend.decomposition.master import Master
from calliope_like.backend.decomposition.running import Clock
from calliope_like.cli import main, terminal
from calliope_like.resources import shipped
from calliope_like.runs import decomposing, single

pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")


def assert_within(model, optimum, gap=1e-3):
    solver = model.runtime.solver
    assert (model.runtime.termination_condition, solver.method) == ("optimal", "decomposition")
    assert solver.lower_bound - 1e-7 * abs(optimum) <= optimum <= model.objective_value + 1e-7 * abs(optimum)
    assert solver.gap == pytest.approx((model.objective_value - solver.lower_bound) / abs(model.objective_value))
    assert solver.gap <= gap


def press_ctrl_c():
    signal.default_int_handler(signal.SIGINT, None)


def run(*arguments, status=0):
    result = CliRunner().invoke(main, ["run", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return " ".join(result.output.split())


def test_the_answer_is_within_the_gap_and_is_saved_with_its_bound(tmp_path):
    model = built(tmp_path)
    model.solve(decompose=True)
    assert_within(model, OPTIMUM)
    assert model.results["size"].values == pytest.approx([11, 1], abs=0.15)
    assert model.results.output.sum("plant").values == pytest.approx(range(1, 13))
    assert (model.runtime.solver.blocks, model.runtime.solver.dimensions) == (6, ["step"])
    model.to_netcdf(tmp_path / "saved.nc")
    saved = cl.read_netcdf(tmp_path / "saved.nc")
    assert saved.runtime.solver.lower_bound == model.runtime.solver.lower_bound
    assert saved.config.solve.decompose is True


def test_settings_in_the_model_hold_when_it_is_switched_on_and_keywords_add_to_them(tmp_path):
    model = built(tmp_path, changes={"config.solve.decompose": {"gap": 1e-6, "block_length": 6}})
    model.solve(decompose=True)
    assert_within(model, OPTIMUM, gap=1e-6)
    model.solve(force=True, decompose={"workers": 1})
    assert (model.runtime.solver.blocks, model.runtime.solver.workers) == (2, 1)
    model.solve(force=True, decompose=False)
    assert model.runtime.solver.method == "simplex"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gap": 5}, "gap"),
        ({"gapp": 0.1}, "gapp.*Did you mean `gap`"),
        ({"block_length": 0}, "block_length"),
        ({"dimension": "steps"}, "no dimension `steps`. Did you mean `step`"),
        ("yes", "decompose"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, settings, message):
    with pytest.raises(cl.ModelError, match=message):
        built(tmp_path).solve(decompose=settings)


def test_the_number_of_workers_does_not_change_the_answer():
    model, objectives = seasons(1), []
    for count in (1, 3):
        model.solve(force=True, decompose={"workers": count, "gap": 0.01})
        objectives.append(model.objective_value)
    assert objectives[0] == objectives[1]


def test_each_block_is_loaded_once(tmp_path, monkeypatch):
    loaded, load = [], workers.LoadedBlock
    monkeypatch.setattr(workers, "LoadedBlock", lambda block: loaded.append(block) or load(block))
    model = built(tmp_path)
    model.solve(decompose=True)
    assert model.runtime.solver.rounds > 1
    assert len(loaded) == 6


def test_a_limit_over_all_steps_needs_nothing_special(tmp_path):
    # 8 of the 78 have to come from `peak`. With a size of 3.5 it makes 0.5 + 1.5 + 2.5 + 3.5 in the last four steps.
    model = built(tmp_path, rule("sum(output[plant=base], over=step) <= 70"))
    model.solve(decompose=True)
    assert_within(model, 8.5 * 5 + 3.5 * 2 + 70 * 1 + 8 * 3)


def test_whole_units_of_capacity(tmp_path):
    # With whole sizes, 9 and 3 are cheapest, although `peak` then also makes 2 that `base` has room for.
    math = rule("sum(output[plant=base], over=step) <= 70") + "\nvariables: {size: {domain: integer}}"
    model = built(tmp_path, math)
    model.solve(decompose=True)
    assert_within(model, min(8 * 5 + 4 * 2 + 68 + 10 * 3, 9 * 5 + 3 * 2 + 70 + 8 * 3))
    assert model.results["size"].values.tolist() == [9, 3]


def test_a_maximum_gets_an_upper_bound(tmp_path):
    profit = "500 - sum(capital * size, over=plant) - sum(fuel * output, over=[plant, step])"
    model = built(tmp_path, f"objectives: {{cost: {{sense: maximise, equations: [{{expression: '{profit}'}}]}}}}")
    model.solve(decompose=True)
    assert model.objective_value - 1e-6 <= 500 - OPTIMUM <= model.runtime.solver.upper_bound + 1e-6
    assert "lower_bound" not in model.runtime.solver


def test_unmet_demand_at_a_huge_price_is_not_mistaken_for_slack():
    changes = {"config.build.ensure_feasibility": True, "data_definitions.bigM": 1e6}
    changes |= {f"techs.{name}.flow_cap_max": 0.3 for name in ("wind", "battery", "reservoir", "turbine")}
    model = seasons(1, scale=1, changes=changes)
    with warnings.catch_warnings(action="ignore"):
        model.solve(decompose=True)
    assert model.results.unmet_demand.sum() > 10
    assert_within(model, exact_optimum(model._built.problem)[1])


@pytest.mark.parametrize("price", [1e6, 1e12])
def test_a_huge_price_that_is_never_paid_does_no_harm(price):
    model = seasons(1, changes={"config.build.ensure_feasibility": True, "data_definitions.bigM": price})
    with warnings.catch_warnings(action="ignore"):
        model.solve(decompose=True)
    assert_within(model, exact_optimum(seasons(1)._built.problem)[1])


def test_a_second_dimension_is_cut_into_single_labels(tmp_path):
    math = """
    dimensions: {year: {dtype: integer, labels: [2030, 2040]}}
    variables: {output: {foreach: [plant, step, year]}}
    constraints: {within_size: {foreach: [plant, step, year]}, balance: {foreach: [step, year]}}
    objectives:
      cost:
        equations: [{expression: "sum(capital * size, over=plant) + sum(fuel * output, over=[plant, step, year]) / 2"}]
    settings: {decompose_over: [step, year]}
    """
    model = built(tmp_path, math)
    model.solve(decompose={"block_length": 4})
    assert_within(model, OPTIMUM)
    assert model.runtime.solver.blocks == 3 * 2


@pytest.mark.parametrize(
    "math",
    [
        rule("sum(size, over=plant) <= 11.9"),  # only the last step is short
        rule("sum(output, over=[plant, step]) <= 77"),
        rule("output <= 1", "[plant, step]"),
    ],
)
def test_an_infeasible_model_is_reported_and_diagnosed(tmp_path, math):
    model = built(tmp_path, math)
    with pytest.warns(cl.ModelWarning, match="ended as `infeasible`, so there are no results"):
        model.solve(decompose=True)
    assert (model.runtime.solver.method, model.is_solved) == ("decomposition", False)
    assert "rule" in str(model.diagnose())


@pytest.mark.parametrize(
    ("math", "settings", "reason"),
    [
        ("variables: {output: {domain: integer}}", True, r"integer variables that run over `step` \(`output`\)"),
        (None, {"block_length": 12}, "fewer than two blocks"),
        ("dimensions: {year: {labels: [a]}}", {"dimension": "year"}, "none of its variables runs over `year`"),
        ("dimensions: {step: {ordered: false}}", True, "names no dimension"),
    ],
)
def test_a_problem_that_cannot_be_split_is_solved_whole_with_the_reason(tmp_path, math, settings, reason):
    model = built(tmp_path, math)
    with pytest.warns(cl.ModelWarning, match=f"solved whole.*{reason}"):
        model.solve(decompose=settings)
    assert model.objective_value == pytest.approx(OPTIMUM)
    assert re.search(reason, model.runtime.solver.not_decomposed_because)


def test_edits_to_the_linopy_model_are_not_lost(tmp_path):
    model = built(tmp_path)
    linopy_model = model.backend.linopy_model
    linopy_model.add_constraints(linopy_model.variables["size"] >= 12)
    with pytest.warns(cl.ModelWarning, match="solved whole.*linopy_model"):
        model.solve(decompose=True)
    assert model.objective_value == pytest.approx(12 * 5 + 12 * 2 + 78)


def test_an_unbounded_model_is_reported_as_one(tmp_path):
    model = built(tmp_path, changes={"data_definitions.capital.data": [5, -2]})
    with pytest.warns(cl.ModelWarning):
        model.solve(decompose=True)
    assert (model.runtime.termination_condition, model.is_solved) == ("unbounded", False)


def test_shadow_prices_are_absent_with_a_notice(tmp_path):
    model = built(tmp_path)
    with pytest.warns(cl.ModelWarning, match="no shadow prices, as it was solved by decomposition"):
        model.solve(decompose=True, shadow_prices=["balance"])
    assert "shadow_price_balance" not in model.results


def test_a_solver_and_options_that_are_not_used_are_named(tmp_path):
    model = built(tmp_path)
    with pytest.warns(cl.ModelWarning, match="did not use the solver `cbc` or the solver option `ratioGap`\\."):
        model.solve(decompose=True, solver="cbc", solver_options={"ratioGap": 0.1, "time_limit": 500, "threads": 1})
    assert model.runtime.solver.workers == 1


@pytest.mark.parametrize("status", ["time_limit", "user_interrupt"])
def test_an_early_end_keeps_the_best_point_and_says_how_far_off_it_may_be(monkeypatch, status):
    def run_out_of_time():
        monkeypatch.setattr(Clock, "elapsed", lambda clock: 1001.0)

    model = seasons(2)
    react = once(lambda progress: progress.best, run_out_of_time if status == "time_limit" else press_ctrl_c)
    with watching(monkeypatch, react), pytest.warns(cl.ModelWarning, match=r"within [\d.]+ % of the optimum"):
        model.solve(decompose={"time_limit": 1000})
    assert model.runtime.termination_condition == status
    assert model.runtime.solver.gap > 0.01
    assert model.runtime.solver.lower_bound <= exact_optimum(model._built.problem)[1] <= model.objective_value
    assert_satisfies_every_row(model._built.problem, model._built.solved.solution.values)


def test_a_bound_that_a_feasible_point_disproves_is_not_reported(tmp_path, monkeypatch):
    estimate = Master.estimate

    def too_high_once_there_is_a_design(master, near):
        found = estimate(master, near)
        return found if near is None else found._replace(cost=1e6)

    monkeypatch.setattr(Master, "estimate", too_high_once_there_is_a_design)
    model = built(tmp_path)
    with pytest.warns(cl.ModelWarning, match="`suboptimal`.*not known how far from the optimum"):
        model.solve(decompose=True)
    assert model.is_solved and "lower_bound" not in model.runtime.solver


def test_before_there_is_a_point_the_time_limit_leaves_no_results_and_ctrl_c_is_raised(tmp_path, monkeypatch):
    model = built(tmp_path)
    with pytest.warns(cl.ModelWarning, match="`time_limit`, so there are no results"):
        model.solve(decompose={"time_limit": 1e-9})
    with watching(monkeypatch, lambda progress: press_ctrl_c()), pytest.raises(KeyboardInterrupt):
        model.solve(decompose={"time_limit": 1000})
    assert not model.is_solved


def test_a_large_run_says_that_decomposition_exists(tmp_path, monkeypatch):
    monkeypatch.setattr(decomposing, "LARGE_PROBLEM", 72)
    built(tmp_path).solve()
    monkeypatch.setattr(decomposing, "LONG_DIMENSION", 12)
    with pytest.warns(cl.ModelWarning, match=r"72 non-zeros.*solve\(decompose=True\)"):
        built(tmp_path).solve()
    built(tmp_path, "variables: {output: {domain: integer}}").solve()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")
@pytest.mark.parametrize(
    ("path", "dimension"),
    [
        ("district_heating/model.yaml", "timesteps"),
        ("osemosys/data.txt", "YEAR"),
        ("message/scenario.xlsx", "year_act"),
        ("energyrt/energyRt.dat", "year"),
    ],
)
def test_each_formulation_names_its_dimension(path, dimension):
    model = cl.read(shipped("example_models") / path)
    model.build()
    model.solve(decompose={"gap": 0.02})
    assert model.runtime.solver.dimensions == [dimension]
    assert_within(model, exact_optimum(model._built.problem)[1], gap=0.02)


def test_the_command_line_shows_the_bound_and_takes_settings(tmp_path):
    path = write(tmp_path)
    assert re.search(r"Lower bound: 13\d.* decomposition, 6 blocks, \d+ rounds", run(path, "--decompose"))
    assert "2 blocks" in run(path, "--decompose_option", "block_length=6", "--decompose_option", "dimension=step")
    assert "simplex" in run(path, "--override_dict", "{config.solve.decompose: true}", "--no_decompose")
    assert re.search("--decompose_option.*gapp", run(path, "--decompose_option", "gapp=1", status=1))


def test_a_command_without_a_terminal_prints_its_progress_now_and_then(tmp_path, monkeypatch):
    monkeypatch.setattr(single, "SECONDS_BETWEEN_REPORTS", 0)
    assert "round 1" not in run(write(tmp_path), "--decompose")
    monkeypatch.setattr(terminal, "SECONDS_BETWEEN_LINES", 0)
    line = r"Decomposition, round \d+: best cost [\d.]+, bound [\d.]+, gap [\d.]+ %, \d+ s"
    assert re.search(line, run(write(tmp_path), "--decompose"))
    assert "round 1" not in run(write(tmp_path), "--decompose", "--quiet")


def test_a_command_saves_the_best_point_after_ctrl_c(tmp_path, monkeypatch):
    with watching(monkeypatch, once(lambda progress: progress.best, press_ctrl_c)):
        output = run(write(tmp_path), "--decompose", "--save_netcdf", tmp_path / "best.nc", status=130)
    assert "it was interrupted. The results satisfy every constraint" in output
    assert cl.read_netcdf(tmp_path / "best.nc").objective_value >= OPTIMUM - 1e-6
