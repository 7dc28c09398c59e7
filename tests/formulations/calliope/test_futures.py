"""`extra_math: [futures]`, on a town that needs 10 in each of two hours, and may build a plant before it knows more."""

import pytest
from town import by, sink, solved, supply

import calliope_like as cl

ODDS = {"future_probability": by("futures", usual=0.8, crisis=0.2)}
# A unit of the plant costs 10, and saves two units from the backup: 2 * 2 usually, and 2 * 12 in a crisis.
TECHS = {"plant": supply(cost_flow_cap=10), "backup": supply(cost_flow_out=by("futures", usual=2, crisis=12))}


def uncertain(data=ODDS, layers=("futures",), **techs):
    return solved(demand=(10, 10), layers=layers, data=data, **TECHS | techs)


def built(model):
    return model.results.flow_cap.sel(techs="plant").sum().item()


@pytest.mark.parametrize(
    ("data", "capacity", "objective"),
    [
        (ODDS, 0, 20 * (0.8 * 2 + 0.2 * 12)),  # a unit would save 8
        ({}, 10, 100),  # equally likely, a unit saves 14
        # The worst fifth is the crisis. A unit saves 0.9 * 8 + 0.1 * 24 = 9.6, and then 0.8 * 8 + 0.2 * 24 = 11.2.
        (ODDS | {"risk_aversion": 0.1, "risk_level": 0.8}, 0, 0.9 * 80 + 0.1 * 240),
        (ODDS | {"risk_aversion": 0.2, "risk_level": 0.8}, 10, 100),
        # The worst half is the crisis and 0.3 of the usual.
        (ODDS | {"risk_aversion": 0.2, "risk_level": 0.5}, 0, 0.8 * 80 + 0.2 * (0.2 * 240 + 0.3 * 40) / 0.5),
        (ODDS | {"risk_aversion": 1, "risk_level": 0}, 0, 80),
    ],
)
def test_one_capacity_serves_the_expected_or_the_feared_cost(data, capacity, objective):
    model, said = uncertain(data)
    assert "futures" not in model.results.flow_cap.dims
    assert (built(model), model.objective_value) == pytest.approx((capacity, objective))
    assert not said


def test_each_future_has_its_own_operation_and_cost():
    # A unit yields 2 in the wind, worth 0.5 * 2 * 10, and 1 in a calm, worth half of that. Beyond 10, only the latter.
    wind = supply(cost_flow_cap=6, source_unit="per_cap", source_use_max=by("futures", windy=1, calm=0.5))
    model, _ = uncertain({}, plant=wind, backup=supply(cost_flow_out=10))
    output = model.results.flow_out.sel(techs="plant").sum(["nodes", "carriers", "timesteps"])
    assert output.to_series().to_dict() == pytest.approx({"windy": 20, "calm": 10})
    assert model.results.future_cost.to_series().to_dict() == pytest.approx({"windy": 60, "calm": 60 + 100})
    assert model.objective_value == pytest.approx(110)


def test_weather_years_can_be_futures():
    years = {"data": [2, 12], "index": [1985, 2010], "dims": "futures"}
    model, _ = uncertain({}, plant=None, backup=supply(cost_flow_out=years))
    assert model.results.future_cost.sel(futures=2010).item() == pytest.approx(240)


def test_with_pathways_the_risk_is_that_of_a_whole_pathway():
    # Each future is expensive in one step, and they differ by only 20 * 1 a year of the second.
    prices = {"data": [9, 1, 1, 10], "dims": ["futures", "investsteps"]}
    prices["index"] = [[future, year] for future in ("early", "late") for year in (2030, 2035)]
    data = {"risk_aversion": 1, "risk_level": 0.5}
    model, _ = uncertain(data, ("pathways", "futures"), plant=None, backup=supply(cost_flow_out=prices))
    assert model.objective_value == pytest.approx(5 * 20 * (1 + 10))
    assert set(model.results.flow_cap_new.dims) == {"nodes", "techs", "carriers", "investsteps"}


@pytest.mark.parametrize(
    ("check", "arguments"),
    [
        ("future_is_impossible", {"data": {"future_probability": by("futures", usual=1)}}),
        ("input_lacks_future", {"shop": sink(sink_use_equals=by("futures", usual=1))}),
    ],
)
def test_likely_mistakes_are_warned_of(check, arguments):
    assert check in uncertain(**arguments)[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"data": {}, "backup": supply(cost_flow_out=1)}, "has no `futures`"),
        ({"data": {"future_probability": by("futures", usual=80, crisis=20)}}, "must add up to 1"),
        ({"data": ODDS | {"risk_level": 1}}, "from 0 to below 1"),
        (
            {"plant": supply(flow_cap_max=by("futures", usual=1, crisis=2))},
            "the same for all `futures`.*`flow_cap_max`",
        ),
    ],
)
def test_what_cannot_work_is_refused(arguments, cause):
    with pytest.raises(cl.ModelError, match=cause):
        uncertain(**arguments)


@pytest.mark.parametrize("layers", [["pathways"], ["futures"], ["pathways", "futures"], ["futures", "pathways"]])
def test_the_chart_of_prices_is_without_the_weights_of_steps_and_futures(layers):
    labels = {"pathways": {"investsteps": [2030, 2040], "discount_rate": 0.1}, "futures": ODDS}
    data = {name: value for layer in layers for name, value in labels[layer].items()}
    model, _ = solved(layers=layers, data=data, config={"solve.shadow_prices": ["system_balance"]})
    assert list(model.plot.prices().data[0].y) == pytest.approx([10] * len(model.plot.prices().data[0].y))
