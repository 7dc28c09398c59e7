"""Limited foresight in each formulation.

In the cases worked out by hand, fuel is cheap at first and expensive later, and a plant that needs none can be built
only at the start. Whoever does not see the later price does not build it.
"""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import osemosys_toy
import pytest
from energyrt_toy import gas_plant
from message_toy import Scenario
from town import by, plant, sink, supply, town

import calliope_like as cl
from calliope_like.model.model import _model
from calliope_like.readers.config import fill_defaults
from calliope_like.runs.foresight.past import Past
from calliope_like.runs.foresight.windows import Window, read_rules, split_into_windows

EXAMPLES = Path(__file__).parents[2] / "example_models"
STEPS = [2030, 2040, 2050]


def solved(model, foresight, **settings):
    """Return the model solved anew, with the text of its warnings as `said`."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if not model.is_built:
            model.build()
        model.solve(force=True, foresight=foresight, **settings)
    return model, [str(item.message) for item in caught if issubclass(item.category, cl.ModelWarning)]


def cost(model, foresight):
    return solved(model, foresight)[0].objective_value


def stepwise(*values, steps=STEPS):
    return {"data": list(values), "index": list(steps), "dims": "investsteps"}


def pathway(layers=("pathways",), data=None, **techs):
    """10 are needed. Fuel costs 1, 1 and 9; the plant costs 3 a year."""
    techs = {
        "backup": supply(cost_flow_out=stepwise(1, 1, 9)),
        "plant": supply(cost_flow_cap=2 * 3, lifetime=30, flow_cap_new_max=stepwise(99, 0, 0)),
    } | techs
    return cl.read_dict(**town(demand=(5, 5), layers=layers, data=data, **techs))


def message_model(scenario):
    return _model(replace(scenario.source(), config=fill_defaults({})), 0.0)


@pytest.mark.parametrize(
    ("steps", "foresight", "windows"),
    [
        (STEPS, 1, [(0, 0, 0), (1, 1, 1), (2, 2, 2)]),
        (STEPS, 10, [(0, 0, 0), (1, 1, 1), (2, 2, 2)]),
        (STEPS, 11, [(0, 0, 1), (1, 2, 2)]),
        (STEPS, 21, [(0, 2, 2)]),
        ([2030, 2035, 2040, 2060], 11, [(0, 2, 2), (3, 3, 3)]),
    ],
)
def test_a_period_sees_those_that_begin_in_less_than_the_foresight(steps, foresight, windows):
    model = cl.read_dict(**town(layers=["pathways"], data={"investsteps": steps}))
    model.build()
    whole = model._built.whole
    assert split_into_windows(whole, read_rules(whole.math), foresight) == [Window(*window) for window in windows]


def test_a_pathway_pays_for_what_it_did_not_see():
    model = pathway()
    perfect, short = 10 * 10 * (3 + 3 + 3), 10 * 10 * (1 + 1 + 9)
    assert [cost(model, years) for years in (1, 0, 20, 21, None)] == pytest.approx(
        [short, perfect, short, perfect, perfect]
    )


def coal_or_backstop(folder, **costs):
    """An OSeMOSYS model that needs 10 in each of three years. Coal lasts all three, and nothing is discounted."""
    return osemosys_toy.read(
        folder,
        DiscountRate="R 0",
        TECHNOLOGY="COAL BACK",
        SpecifiedAnnualDemand=osemosys_toy.yearly("R POWER 10"),
        SpecifiedDemandProfile=osemosys_toy.yearly("R POWER DAY 0.6", "R POWER NIGHT 0.4"),
        OutputActivityRatio=osemosys_toy.yearly("R COAL POWER 1 1", "R BACK POWER 1 1"),
        CapacityFactor=None,
        CapacityToActivityUnit=None,
        ResidualCapacity=None,
        FixedCost=None,
        OperationalLife="R COAL 3",
        **costs,
    )


def test_osemosys_pays_for_what_it_did_not_see(tmp_path):
    model = coal_or_backstop(
        tmp_path,
        CapitalCost="R COAL 2020 9 R COAL 2021 999 R COAL 2022 999",
        VariableCost="R BACK 1 2020 1 R BACK 1 2021 1 R BACK 1 2022 9",
    )
    assert [cost(model, years) for years in (1, 2, 3, 0)] == pytest.approx([110, 110, 90, 90])


def test_an_osemosys_window_credits_what_outlives_it(tmp_path):
    # Seen for one year, coal costs a third of 9 and saves 4. Charged in full, it would not be built.
    model = coal_or_backstop(
        tmp_path,
        CapitalCost=osemosys_toy.yearly("R COAL 9"),
        VariableCost="R BACK 1 2020 4 R BACK 1 2021 1 R BACK 1 2022 1",
    )
    assert [cost(model, years) for years in (1, 0)] == pytest.approx([90, 60])


def test_energyrt_pays_for_what_it_did_not_see(tmp_path):
    toy = gas_plant(annuity=3, periods={2030: 10, 2040: 10, 2050: 10}).supply("GAS", 0)
    toy.supply("ELC", 1).supply("ELC", 9, year=2050).put("pTechOlife", 30, tech="PLANT")
    toy.drop("mTechNew mTechInv", tech="PLANT", year=[2040, 2050])
    model = cl.read(toy.write(tmp_path))
    assert [cost(model, years) for years in (10, 20, 21, 0)] == pytest.approx([1100, 1100, 900, 900])


def fuel_or_plant(investment, prices):
    scenario = Scenario(years=(10, 20, 30)).add("demand", 10).plant("plant", 999, life=30)
    scenario.add("inv_cost", investment, "plant", year_vtg=10)
    for year, price in zip((10, 20, 30), prices, strict=True):
        scenario.supply("fuel", price, year_act=year)
    return scenario


def test_messageix_pays_for_what_it_did_not_see():
    model = message_model(fuel_or_plant(90, (1, 1, 9)))
    assert [cost(model, years) for years in (10, 20, 21, 0)] == pytest.approx([1100, 1100, 900, 900])


def test_a_messageix_window_is_charged_as_the_whole_horizon_is():
    # MESSAGEix works out its end-of-horizon factor once. So the first period weighs all of 90 against the 40 it saves.
    model = message_model(fuel_or_plant(90, (4, 4, 4)))
    assert [cost(model, years) for years in (10, 0)] == pytest.approx([1200, 900])


def test_each_year_has_the_prices_of_the_window_that_decided_it():
    model, _ = solved(message_model(fuel_or_plant(90, (1, 2, 9))), 1)
    assert model.table("PRICE_COMMODITY").PRICE_COMMODITY.tolist() == pytest.approx([1, 2, 9])
    model, _ = solved(pathway(), 1, shadow_prices=["system_balance"])
    prices = model.results.shadow_price_system_balance.mean(["nodes", "carriers", "timesteps"])
    assert prices.values == pytest.approx([10, 10, 90])


@pytest.mark.parametrize("example", ["osemosys", "message", "energyrt", "pathways"])
def test_foresight_over_the_whole_horizon_is_perfect_and_less_costs_no_less(example):
    model = cl.read(EXAMPLES / example / "model.yaml")
    perfect = cost(model, 0)
    assert cost(model, 100) == pytest.approx(perfect, rel=1e-9)
    assert model.runtime.solver.windows == 1
    _, said = solved(model, 5)
    assert model.runtime.solver.windows_solved == model.runtime.solver.windows > 1
    assert model.objective_value >= perfect * (1 - 1e-9)
    assert not said


def test_a_window_counts_its_steps_with_their_true_length():
    # Of a budget of 150, the ten years of the first step use 100, and leave 50.
    data = {"emission_budget": by("costs", co2=150), "objective_cost_weights": by("costs", money=1, co2=0)}
    coal = supply(cost_flow_out=by("costs", money=1, co2=1))
    backup = supply(cost_flow_out=by("costs", money=10))
    model, _ = solved(pathway(data=data | {"investsteps": STEPS}, plant=coal, backup=backup), 1)
    burnt = model.results.flow_out.sel(techs="plant").sum(["nodes", "carriers", "timesteps"])
    assert burnt.values == pytest.approx([10, 5, 0])


def test_futures_whole_units_and_decomposition_work_in_each_window():
    units = supply(cap_method="integer", flow_cap_per_unit=3, cost_purchase=1, lifetime=20)
    model = pathway(("pathways", "futures", "milp"), {"futures": ["a", "b"]}, plant=units)
    assert cost(model, 1) == pytest.approx(30 * 2)
    solved(model, 1, decompose={"block_length": 1})
    assert model.objective_value == pytest.approx(30 * 2, rel=1e-3)
    assert "decomposition" in model.runtime.solver.method


def test_an_infeasible_window_is_named_and_diagnosed_and_earlier_ones_are_kept(tmp_path):
    fuel = supply(cost_flow_out=1, source_use_max=stepwise(9, 9, 0))
    model, said = solved(pathway(backup=fuel), 1)
    assert model.runtime.termination_condition == "infeasible"
    assert "window 3 of 3 (2050) ended as `infeasible`" in said[0]
    assert "kept: 2030 to 2040." in said[0]
    assert model.results.investsteps.values.tolist() == [2030, 2040]
    assert model.objective_value == pytest.approx(2 * 10 * 10)
    diagnosis = str(model.diagnose())
    for words in ("window 3 of 3", "flow_cap", "as an earlier window decided"):
        assert words in diagnosis
    model.to_netcdf(tmp_path / "kept.nc")
    assert cl.read_netcdf(tmp_path / "kept.nc").results.cost.sum().item() == pytest.approx(20)
    assert cost(model, 0) == pytest.approx(900)


def test_an_infeasible_first_window_leaves_no_results():
    model, said = solved(pathway(plant=None, backup=plant(source_use_max=stepwise(0, 9, 9))), 11)
    assert "window 1 of 2 (2030, looking ahead to 2040) ended as `infeasible`. There are no results." in said[0]
    assert not model.is_solved


def test_a_warning_is_not_repeated_in_each_window():
    _, said = solved(pathway(), 1, solver="no_such_solver", shadow_prices=["nothing"])
    assert len(said) == 2


def test_a_past_that_met_a_row_only_within_tolerance_does_not_break_the_next_window():
    model, _ = solved(pathway(homes=sink(sink_use_equals=(1e6, 1e6)), plant=None), 0)
    built = model._built
    solution = built.solved.solution
    noise = 1 + 1e-8 * np.sin(np.arange(len(solution.values)))
    past = Past(built.problem, replace(solution, values=solution.values * noise), 1, read_rules(built.whole.math))
    built.switch_problem(built.whole, adjust=past.fix_in)
    assert built.solver.solve().objective == pytest.approx(solution.objective, rel=1e-6)


def test_a_studys_own_model_file_is_stepped_through_too(tmp_path):
    (tmp_path / "own.txt").write_text(
        """
        set REGION; set TECHNOLOGY; set YEAR; set TIMESLICE; set FUEL; set MODE_OF_OPERATION;
        param CapitalCost{REGION, TECHNOLOGY, YEAR}; param SpecifiedAnnualDemand{REGION, FUEL, YEAR};
        var NewCapacity{REGION, TECHNOLOGY, YEAR} >= 0;
        minimize spending: sum{built in YEAR, place in REGION, kind in TECHNOLOGY}
            CapitalCost[place, kind, built] * NewCapacity[place, kind, built];
        s.t. enough{r in REGION, f in FUEL, y in YEAR}:
            sum{t in TECHNOLOGY, v in YEAR: v <= y} NewCapacity[r, t, v] >= SpecifiedAnnualDemand[r, f, y];
        """
    )
    (tmp_path / "data.txt").write_text(
        """
        set REGION := R; set TECHNOLOGY := T; set YEAR := 2020 2021; set TIMESLICE := S; set FUEL := F;
        set MODE_OF_OPERATION := 1;
        param CapitalCost := R T 2020 1 R T 2021 5; param SpecifiedAnnualDemand := R F 2020 10 R F 2021 30;
        """
    )
    model = cl.read(tmp_path / "data.txt", format="osemosys", mathprog_model=tmp_path / "own.txt")
    assert [cost(model, years) for years in (1, 2)] == pytest.approx([10 + 20 * 5, 30])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "has no years to step through"),
        ({"config": {"init.mode": "spores"}}, "cannot go with the mode `spores`"),
        ({"math": {"settings": {"foresight": {"dimension": "techs"}}}}, "not rising numbers"),
        (
            {"math": {"settings": {"foresight": {"dimension": "techs", "fixed": ["flow_cp"]}}}},
            "Did you mean `flow_cap`",
        ),
    ],
)
def test_what_cannot_be_stepped_through_is_refused(arguments, cause):
    with pytest.raises(cl.ModelError, match=cause):
        solved(cl.read_dict(**town(**arguments)), 5)
