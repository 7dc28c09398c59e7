"""What the charts hold, read from the figures of `Model.plot`."""

from pathlib import Path

import numpy as np
import pytest
from shops import shops

import calliope_like as cl
from calliope_like.results.summary import summarise_results

EXAMPLES = Path(__file__).parents[3] / "example_models"
SALES = {"result": "sold", "by": ["shop", "good", "year"], "x": "year", "series": "good", "total": "shop"}


def drawn(figure):
    series = {}
    for trace in figure.data:
        for x, y in zip(trace.x, trace.y, strict=True):
            series.setdefault(trace.name, {})[x] = series.get(trace.name, {}).get(x, 0) + y
    return series


def total(figure):
    return sum(np.sum(trace.y) for trace in figure.data)


def solved(name, **options):
    model = cl.read(EXAMPLES / name, **options)
    model.build()
    model.solve()
    return model


def test_a_chart_opens_on_the_total_and_a_keyword_picks_a_label():
    plot = shops({"sales": SALES}).plot
    assert drawn(plot.sales()) == {"tea": {"2030": 1 + 8, "2031": 2}, "rice": {"2030": 0, "2031": 4 + 16}}
    assert drawn(plot.sales(shop="north", year=[2031])) == {"tea": {"2031": 2}, "rice": {"2031": 4}}
    assert plot.sales().layout.yaxis.title.text == "kg"


def test_parts_are_added_and_one_without_the_series_is_named_for_itself():
    parts = {"Sold": "price * sold", "Back": "-sold", "Fee": "-sum(sold, over=good) / 2"}
    figure = shops({"sales": SALES | {"parts": parts, "where": "shop == south"}}).plot.sales()
    assert drawn(figure) == {
        "tea": {"2030": 8, "2031": 0},
        "rice": {"2030": 0, "2031": 16},
        "Fee": {"2030": -4, "2031": -8},
    }


def test_a_line_has_a_gap_where_there_is_no_value_and_reads_duals_that_were_not_asked_for():
    model = shops({"duals": {"result": "dual(deliver)", "chart": "line", "series": "good"}})
    assert "shadow_price_deliver" not in model.results
    lines = drawn(model.plot.duals(shop="north"))
    assert lines["tea"] == {2030: 2, 2031: 2}
    assert np.isnan(lines["rice"][2030])


def test_results_with_other_labels_than_the_inputs_are_matched_by_label():
    model = shops({"sales": SALES | {"result": "sold * order"}})
    model.results = model.results.sel(shop=["south"], year=[2031, 2030])
    assert drawn(model.plot.sales()) == {"tea": {"2030": 8 * 8, "2031": 0}, "rice": {"2030": 0, "2031": 16 * 16}}


def test_math_without_a_report_gets_a_chart_for_each_result():
    assert total(shops().plot.sold()) == 31


def test_small_series_are_gathered_without_changing_the_total():
    orders = {("north", f"good{size}", 2030): size for size in range(1, 21)}
    series = drawn(shops({"sales": SALES}, orders).plot.sales())
    assert len(series) == 14
    assert series["Other"] == {"2030": sum(range(1, 8))}


def test_a_sparse_result_is_never_expanded():
    # 3,000 rows among 2.7e10 combinations.
    orders = {(f"shop{count}", f"good{count}", count): 1 for count in range(3000)}
    figure = shops({"sales": {"result": "price * sold + order", "by": ["year"]}}, orders).plot.sales()
    assert total(figure) == 3 * 3000


def test_a_network_has_its_links_between_the_coordinates_of_their_ends():
    math = {
        "dimensions": {"to": {"labels_of": "shop"}},
        "parameters": {"road": {"dims": ["shop", "to"]}, "east": {}, "north": {}},
    }
    data = {
        "road": {"data": [3, 4], "index": [["north", "south"], ["south", "north"]], "dims": ["shop", "to"]},
        "east": {"data": [10, 12], "index": ["north", "south"], "dims": "shop"},
        "north": {"data": [55, 50], "index": ["north", "south"], "dims": "shop"},
    }
    entry = {"result": "sold", "by": ["shop", "good"], "chart": "network", "links": "road", "ends": ["shop", "to"]}
    figure = shops({"map": entry | {"coordinates": ["east", "north"]}}, math=math, data=data).plot.map()
    link = figure.data[0]
    assert (link.name, list(link.x[:2]), list(link.y[:2])) == ("Links, up to 7", [10, 12], [55, 50])
    assert any("<b>south</b><br>rice: 16 kg<br>tea: 8 kg" in (trace.hovertext or ()) for trace in figure.data)


def test_the_summary_takes_expressions_and_conditions():
    model = shops({"tea": {"result": "price * sold", "where": "good == tea", "by": "shop", "summary": True}})
    (figure,) = summarise_results(model._source, model._results)
    assert figure.frame.to_numpy().tolist() == [["north", 6], ["south", 16]]


@pytest.mark.parametrize(
    ("entry", "labels", "message"),
    [
        ({"result": "sould"}, {}, r"report.sales: `sould` is not declared. Did you mean `sold`"),
        ({"by": ["shops"]}, {}, r"`shops` in `by` is not a dimension. Did you mean `shop`"),
        ({"by": ["good", "shop"]}, {}, r"`year` in `x` is not among the dimensions in `by`"),
        ({"parts": {"a": "sold", "b": "sum(sold, over=year)"}}, {}, r"its part `b` has no dimension `year`"),
        ({"result": "dual(delivery)"}, {}, r"`delivery` is not a constraint. Did you mean `deliver`"),
        ({}, {"shop": "nort"}, r"`nort` is not a label of shop. Did you mean `north`"),
        ({}, {"town": "north"}, r"drawn by shop, good, year, not by `town`"),
        ({}, {"good": "rice", "year": 2030}, r"nothing to show at these labels"),
    ],
)
def test_a_fault_is_named(entry, labels, message):
    with pytest.raises(cl.ModelError, match=message):
        shops({"sales": SALES | entry}).plot.sales(**labels)


def test_plots_need_results_and_a_known_name():
    plot = cl.read(EXAMPLES / "transport").plot
    with pytest.raises(cl.ModelError, match="Solve it first"):
        plot.bills()
    with pytest.raises(AttributeError, match="Did you mean `bills`"):
        plot.bill()


@pytest.mark.parametrize("name", ["district_heating", "osemosys", "message", "energyrt"])
def test_what_an_example_supplies_is_what_it_uses(name):
    plot = solved(name).plot
    assert {"capacity", "dispatch", "storage", "costs", "emissions", "prices", "network"} <= set(dir(plot))
    values = np.array(
        [trace.y for trace in (plot.dispatch() if name == "district_heating" else plot.production()).data]
    )
    assert np.abs(values.sum(axis=0)).max() < 1e-6 * values.max()


def test_the_costs_of_osemosys_add_up_to_its_objective():
    model = solved("osemosys")
    assert total(model.plot.costs()) == pytest.approx(model.objective_value)


@pytest.mark.parametrize(
    ("name", "demand", "price", "discount"),
    [
        (
            "osemosys",
            "AccumulatedAnnualDemand",
            "ShadowPriceOfFuel",
            lambda m: 1 / m.table("DiscountFactorMid").iloc[-1, -1],
        ),
        ("energyrt", "pDemand", "commodity_shadow_price", lambda m: m.table("pDiscountFactorMileStone").iloc[-1, -1]),
    ],
)
def test_a_price_is_the_undiscounted_cost_of_a_little_more_demand(name, demand, price, discount):
    model = solved(name)
    at = model.table(demand).iloc[-1, :-1].to_dict()
    before, prices = model.objective_value, model.results[price]
    expected = float(prices.sel({dim: label for dim, label in at.items() if dim in prices.dims}).min())
    model.inputs[demand].loc[at] += 1e-3
    model.build(force=True)
    model.solve(force=True)
    assert expected > 0
    assert (model.objective_value - before) / 1e-3 / discount(model) == pytest.approx(expected, rel=1e-3)


@pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")
def test_the_alternatives_of_spores_stand_side_by_side():
    model = solved("power_system", scenario="resampled,spores")
    wind = model.results.flow_cap.sel(techs="wind").sum(["nodes", "carriers"]).to_series()
    assert drawn(model.plot.capacity())["wind"] == pytest.approx(
        {f"spores {name}": size for name, size in wind.items()}
    )
    assert "spores 2" in model.plot.dispatch(spores=2).layout.title.text


@pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")
def test_operate_mode_draws_the_capacity_that_it_was_given():
    model = solved("power_system", scenario="resampled,operate")
    assert drawn(model.plot.capacity())["hydro"]["highlands"] == 700
    assert total(model.plot.costs()) == pytest.approx(model.objective_value)
    assert total(model.plot.emissions()) == pytest.approx(0.36 * float(model.results.flow_out.sel(techs="gas").sum()))
