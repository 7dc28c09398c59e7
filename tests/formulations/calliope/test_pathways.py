"""`extra_math: [pathways]`, on towns whose optimum is worked out by hand.

The town needs 10 and then 20 units of power in each step, and a backup sells at 10. Unless a test says otherwise, a
price of capacity is paid in full in each year in which that capacity stands.
"""

from pathlib import Path

import pytest
from town import by, link, plant, sink, solved, store, supply, town

import calliope_like as cl

EXAMPLES = Path(__file__).parents[3] / "example_models"
STEPS = [2030, 2040, 2050]
MODELLED_YEARS = 2 / 8760


def stepwise(*values, steps=STEPS):
    return {"data": list(values), "index": list(steps), "dims": "investsteps"}


def pathway(steps=STEPS, data=None, layers=("pathways",), **arguments):
    return solved(layers=layers, data={"investsteps": steps} | (data or {}), **arguments)


def along(model, name, tech="plant"):
    values = model.results[name].sel(techs=tech)
    return values.sum([dim for dim in values.dims if dim != "investsteps"]).values.tolist()


# The objectives of the plain models are those of Calliope 0.7.0.
@pytest.mark.parametrize(
    ("example", "scenario", "layers", "objective"),
    [
        ("national_scale", "time_resampling", ["pathways"], 120198.66891940303),
        ("national_scale", "time_resampling", ["futures"], 120198.66891940303),
        ("national_scale", "time_clustering", ["pathways", "futures"], 114443.07988971016),
        ("district_heating", "milp", ["pathways", "futures"], 30847.009748338995),
    ],
)
@pytest.mark.slow
def test_one_step_or_one_future_costs_what_the_plain_model_does(example, scenario, layers, objective):
    labels = {"pathways": ("investsteps", [2030]), "futures": ("futures", ["one"])}
    overrides = {"data_definitions": dict(labels[layer] for layer in layers)}
    model = cl.read(EXAMPLES / example / "model.yaml", scenario=scenario, extra_math=layers, override_dict=overrides)
    model.build()
    model.solve(solver_options={"mip_rel_gap": 0})
    assert model.objective_value == pytest.approx(objective, rel=1e-7)


@pytest.mark.parametrize(
    ("steps", "data", "weights"),
    [
        ([2030], {}, [1]),
        ([2030, 2035, 2045], {}, [5, 10, 10]),
        ([2045, 2030, 2035], {}, [5, 10, 10]),
        ([2030, 2032], {"discount_rate": 0.25}, [1 + 0.8, 0.8**2 + 0.8**3]),
        ([2030, 2032], {"investstep_years": stepwise(1, steps=[2032])}, [2, 1]),
        ([2030, 2032], {"discount_rate": 0.25, "investstep_weights": stepwise(7, 3, steps=[2030, 2032])}, [7, 3]),
    ],
)
def test_each_step_counts_by_its_discounted_years(steps, data, weights):
    steps_in_order = sorted(steps)
    prices = [10, 100, 1000][: len(steps)]
    model, said = pathway(steps, data, backup=supply(cost_flow_out=stepwise(*prices, steps=steps_in_order)))
    assert model.objective_value == pytest.approx(30 * sum(map(lambda *pair: pair[0] * pair[1], weights, prices)))
    assert not said


@pytest.mark.parametrize(
    ("lifetime", "built", "paid"),
    [
        (10, [20, 20, 20], [3, 2, 1]),
        (10.5, [20, 0, 20], [3, 3, 1]),
        (20, [20, 0, 20], [3, 3, 1]),
        (21, [20, 0, 0], [3, 3, 3]),
        (stepwise(5, 20, 5), [20, 20, 0], [3, 2, 2]),
    ],
)
def test_a_vintage_stands_for_its_lifetime_and_pays_its_own_price(lifetime, built, paid):
    model, said = pathway(backup=None, plant=plant(lifetime=lifetime, cost_flow_cap=stepwise(3, 2, 1)))
    assert along(model, "flow_cap_new") == pytest.approx(built)
    assert along(model, "flow_cap") == pytest.approx([20, 20, 20])
    assert along(model, "cost_investment_annualised") == pytest.approx([20 * price for price in paid])
    assert model.objective_value == pytest.approx(10 * (3 * 30 + 20 * sum(paid)))
    assert not said


def test_the_annuity_has_the_interest_and_lifetime_of_its_vintage():
    investment = {
        "cost_depreciation_rate": None,
        "cost_flow_cap": 1 / MODELLED_YEARS,
        "cost_interest_rate": stepwise(0.1, 0, 0.5),
        "lifetime": stepwise(20, 30, 2),
        "cost_om_annual_investment_fraction": 0.01,
        "flow_cap_new_min": stepwise(20, 5, 1),
        "flow_cap_new_max": stepwise(20, 20, 1),
    }
    model, _ = pathway(backup=None, plant=supply(**investment))
    first, second, third = 0.1 / (1 - 1.1**-20), 1 / 30, 0.5 / (1 - 1.5**-2)
    # The 19 that the last step lacks must be built in the second, since the third may build only 1.
    assert along(model, "cost_investment_annualised") == pytest.approx(
        [20 * first, 20 * first + 19 * second, 19 * second + third]
    )
    assert along(model, "cost_operation_fixed") == pytest.approx([0.2, 0.39, 0.2])


def test_initial_capacity_is_free_of_investment_but_not_of_upkeep():
    old = plant(flow_cap_initial=stepwise(15, 5, 0), cost_flow_cap=2, lifetime=50, cost_om_annual=1 / MODELLED_YEARS)
    model, _ = pathway(backup=None, plant=old)
    assert along(model, "flow_cap_new") == pytest.approx([5, 10, 5])
    assert along(model, "cost") == pytest.approx([30 + 20 + 2 * 5, 30 + 20 + 2 * 15, 30 + 20 + 2 * 20])


@pytest.mark.parametrize(
    ("kind", "tech", "needed"),
    [
        ("source_cap", plant(source_eff=0.5), 40),
        ("area_use", plant(area_use_per_flow_cap=3), 60),
        ("storage_cap", plant(include_storage=True, flow_cap_per_storage_cap_max=0.25), 80),
    ],
)
def test_every_kind_of_capacity_has_vintages(kind, tech, needed):
    own = {f"cost_{kind}": stepwise(3, 2, 1), f"{kind}_initial": stepwise(4, 4, 0), "lifetime": 20}
    model, _ = pathway(backup=None, plant=tech | own)
    assert along(model, f"{kind}_new") == pytest.approx([needed - 4, 0, needed])
    assert model.objective_value == pytest.approx(10 * (3 * 30 + 2 * 3 * (needed - 4) + needed))


@pytest.mark.parametrize("layers", [("pathways", "milp"), ("milp", "pathways")])
def test_whole_units_have_vintages_and_initial_units_bring_their_capacity(layers):
    units = {"cap_method": "integer", "flow_cap_per_unit": 8, "purchased_units_initial": stepwise(1, 1, 0)}
    costs = {"cost_purchase": stepwise(30, 20, 10), "cost_flow_cap": 1, "lifetime": 20}
    model, _ = pathway(layers=layers, backup=None, plant=plant(**units, **costs))
    assert along(model, "purchased_units_new") == pytest.approx([2, 0, 3])
    assert along(model, "flow_cap_new") == pytest.approx([16, 0, 24])
    assert along(model, "cost_investment_annualised") == pytest.approx([2 * 38, 2 * 38, 3 * 18])


def test_a_link_pays_once_for_both_ends():
    line = link(cost_flow_cap=stepwise(3, 2, 1), lifetime=20, flow_cap_initial=5)
    model, _ = pathway(nodes={"a": ["plant"], "b": ["homes"]}, backup=None, plant=plant(), line=line)
    assert along(model, "cost", "line") == pytest.approx([15 * 3, 15 * 3, 15 * 1])


def test_storage_cycles_within_each_step():
    # Cheap power in the first hour of one step cannot be carried into the next.
    prices = {"data": [1, 9, 9, 9], "dims": ["investsteps", "timesteps"]}
    prices["index"] = [[year, f"2030-01-01 0{hour}:00"] for year in (2030, 2040) for hour in (0, 1)]
    model, _ = pathway([2030, 2040], backup=supply(cost_flow_out=prices), battery=store())
    assert model.objective_value == pytest.approx(10 * (30 * 1 + 30 * 9))


def test_limits_on_new_capacity():
    cheap = plant(cost_flow_cap=0.5, lifetime=50, flow_cap_new_max=6)
    model, _ = pathway(plant=cheap)
    assert along(model, "flow_cap") == pytest.approx([6, 12, 18])
    model, _ = pathway(nodes=("a", "b"), plant=cheap | {"flow_cap_new_max_systemwide": stepwise(2, 7, 100)})
    assert along(model, "flow_cap_new") == pytest.approx([2, 7, 12])


def test_the_emission_budget_covers_every_year_without_discounting():
    # The budget allows 450 of the 900 units. With discounting, it is best spent early.
    data = {"emission_budget": by("costs", co2=900), "objective_cost_weights": by("costs", money=1, co2=0)}
    coal = supply(cost_flow_out=by("costs", money=1, co2=2))
    model, said = pathway(
        data=data | {"discount_rate": 0.05}, plant=coal, backup=supply(cost_flow_out=by("costs", money=10))
    )
    assert along(model, "flow_out") == pytest.approx([30, 15, 0])
    assert not said


@pytest.mark.parametrize("layers", [("pathways", "own"), ("own", "pathways")])
def test_a_modellers_own_constraint_holds_in_each_step(layers):
    share = {
        "parameters": {"most_share": {"default": 1}},
        "constraints": {
            "share": {
                "equations": [
                    {
                        "expression": "sum(flow_out[techs=plant], over=[nodes, carriers, timesteps]) <= "
                        "most_share * sum(flow_in, over=[nodes, techs, carriers, timesteps])"
                    }
                ]
            }
        },
    }
    arguments = town(plant=plant(), math=share, data={"most_share": stepwise(0.9, 0.5, 0.1)})
    model = cl.read_dict(**arguments, extra_math=list(layers))
    model.build()
    model.solve(shadow_prices=["share"])
    assert along(model, "flow_out") == pytest.approx([27, 15, 3])
    assert model.results.shadow_price_share.values == pytest.approx([-90] * 3)


@pytest.mark.parametrize(("capacity", "paid", "is_warned"), [("flow_cap", 1 + 2 + 3, True), ("flow_cap_new", 3, False)])
def test_an_investment_cost_on_standing_capacity_is_warned_of(capacity, paid, is_warned):
    math = {"global_expressions.cost_investment_flow_cap.equations": [{"expression": f"2 * {capacity}"}]}
    model, said = pathway(backup=None, plant=supply(cost_flow_cap=1, lifetime=50), math=math)
    assert model.objective_value == pytest.approx(10 * 2 * 20 * paid)
    assert ("Base it on `flow_cap_new`" in said) == is_warned


def test_a_model_with_its_own_base_math_is_refused(tmp_path):
    (tmp_path / "own.yaml").write_text("dimensions: {techs: {}}")
    with pytest.raises(cl.ModelError, match="builds on the shipped base math"):
        solved(layers=["pathways"], config={"init.math_paths.base": str(tmp_path / "own.yaml")})


def test_math_of_ones_own_that_is_named_pathways_stays_ones_own():
    own = {
        "constraints": {
            "half": {
                "foreach": ["nodes"],
                "equations": [{"expression": "sum(flow_cap[techs=plant], over=carriers) <= 10"}],
            }
        }
    }
    arguments = town(plant=plant(), layers=["pathways", "milp"]) | {"math_dict": {"pathways": own}}
    model = cl.read_dict(**arguments)
    model.build()
    model.solve()
    assert model.objective_value == pytest.approx(20 * 1 + 10 * 10)
    assert "investsteps" not in model.results.dims


@pytest.mark.parametrize(
    ("check", "arguments"),
    [
        ("price_lacks_step", {"plant": plant(lifetime=20, cost_flow_cap=stepwise(1, 1, steps=STEPS[:2]))}),
        ("series_lacks_step", {"shop": sink(sink_use_equals=stepwise(1, steps=STEPS[:1]))}),
        ("unlisted_label", {"steps": STEPS[:2], "plant": plant(flow_cap_new_max=stepwise(1, 1, 1))}),
        ("initial_capacity_above_limit", {"plant": plant(flow_cap_initial=9, flow_cap_max=5)}),
        ("later_limit_holds_back_building", {"plant": plant(flow_cap_max=stepwise(9, 9, 5))}),
        (
            "budget_on_every_cost_class",
            {"data": {"emission_budget": 1e9, "objective_cost_weights": by("costs", money=1, co2=0)}},
        ),
        (
            "negative_interest_rate",
            {"plant": plant(cost_depreciation_rate=None, cost_flow_cap=1, lifetime=9, cost_interest_rate=-0.1)},
        ),
    ],
)
def test_likely_mistakes_are_warned_of(check, arguments):
    assert check in pathway(**arguments)[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"data": {"investsteps": STEPS}}, "belongs to the math `pathways`"),
        ({"layers": ["pathways"]}, "A pathway needs its steps"),
        ({"layers": ["pathways"], "data": {"investsteps": STEPS, "discount_rate": 5}}, "write 0.05 for 5 %"),
        ({"layers": ["pathways"], "data": {"investsteps": STEPS, "investstep_years": 0}}, "must be above 0"),
        ({"layers": ["pathways"], "config": {"init.mode": "operate"}}, "cannot go with the mode `operate`"),
        ({"layers": ["futures"], "config": {"init.mode": "spores"}}, "cannot go with the mode `spores`"),
        ({"layers": ["pathways"], "config": {"init.calliope_release": "dev7"}}, "calliope-like convert"),
    ],
)
def test_what_cannot_work_is_refused(arguments, cause):
    with pytest.raises(cl.ModelError, match=cause):
        solved(**arguments)
