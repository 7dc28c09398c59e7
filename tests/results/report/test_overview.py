"""What makes a report readable: the view that it opens on, colours, units and warnings."""

import re
import warnings

import message_toy
import numpy as np
import osemosys_toy
import pytest
from pytest import approx
from shops import shops
from village import village

import calliope_like as cl
from calliope_like.formulations.calliope.cleaning import COLOURS
from calliope_like.results.report.colours import customary_colour
from calliope_like.results.report.names import guess_kind
from calliope_like.results.report.plot import Plots

SALES = {"result": "sold", "by": ["shop", "good", "year"], "x": "year", "series": "good", "total": "shop"}


def heights(figure):
    return {trace.name: approx(list(trace.y)) for trace in figure.data}


def bars(figure):
    """Return the length of each bar of a ranking."""
    return dict(zip(figure.data[0].y, np.sum([trace.x for trace in figure.data], axis=0), strict=True))


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        ("solar", "pv solar_th_ppl roofPV PWRSOLFJIXX01 PWRCSP001"),
        ("wind", "wind_res3 offshore PWRWONFJIXX01 KEWND"),
        ("coal", "coal_ppl igcc Lignite MINCOAFJI"),
        ("gas", "gas_cc ccgt PWRNGS002 gas_boiler"),
        ("oil", "foil_ppl diesel gasoline PWRHFO"),
        ("hydro", "hydro_lc PWRHYDFJIXX01"),
        ("hydrogen", "hydrogen_storage H2_tank"),
        ("biomass", "bio_istig biogas"),
        (None, "boiler BOILER elec_t_d console window_cleaning LNDFORTOT E01"),
    ],
)
def test_the_kind_of_a_technology_is_read_from_its_name(kind, labels):
    found = {label: getattr(guess_kind(label), "name", None) for label in labels.split()}
    assert found == dict.fromkeys(labels.split(), kind)


@pytest.mark.parametrize("electricity", ["ELC001", "X17"])
def test_a_chart_opens_on_electricity_by_its_name_or_its_plants(electricity):
    plants = ["A", "B"] if electricity == "ELC001" else ["PWRHYD", "PWRSOL"]
    orders = {("EVT", f"LND{count}", 2030): 100 for count in range(6)}
    orders |= {(electricity, plant, 2030): 1 for plant in plants}
    figure = shops({"sales": SALES | {"total": []}}, orders).plot.sales()
    assert heights(figure) == {plant: [1] for plant in plants}


def test_a_menu_of_years_opens_on_the_last():
    orders = {("north", "tea", 2030): 9, ("north", "rice", 2030): 9, ("north", "tea", 2031): 1}
    figure = shops({"sales": SALES | {"x": "shop", "total": []}}, orders).plot.sales()
    assert heights(figure) == {"tea": [1]}


def test_messageix_keeps_mines_and_by_products_apart_from_power_plants():
    # The refinery makes 10 of oil and so 1 of electricity. The plant makes the other 4, from 8 of coal.
    toy = message_toy.Scenario().plant("mine", 1, commodity="coal").plant("plant", 2, commodity="electr")
    toy.plant("refinery", 3, commodity="oil").add("output", 0.1, "refinery", commodity="electr")
    toy.add("input", 2, "plant", commodity="coal")
    toy.add("demand", 5, commodity="electr").add("demand", 10, commodity="oil")
    plot = Plots(toy.source(), toy.solve().results)
    assert heights(plot.capacity()) == {"plant": [4]}
    assert heights(plot.capacity(commodity="coal")) == {"mine": [8]}
    assert heights(plot.generation()) == {"plant": [4], "refinery": [1]}
    assert bars(plot.technology_costs()) == approx({"refinery": 10 * 3, "mine": 8 * 1, "plant": 4 * 2})


def test_a_ranking_sums_its_smallest_bars_and_gives_a_part_without_the_axis_a_bar():
    orders = {("north", f"good{size}", 2030): size for size in range(1, 21)}
    parts = {"Goods": "sold", "Rent": "sum(sold, over=good)"}
    found = bars(shops({"top": {"parts": parts, "by": "good", "x": "good", "chart": "ranking"}}, orders).plot.top())
    assert list(found)[:2] == ["Rent", "good20"]
    assert (found["Rent"], found["8 others"]) == (sum(range(1, 21)), sum(range(1, 9)))


def test_calliope_ranks_its_costs_and_counts_a_link_once():
    plot = village().plot
    assert bars(plot.technology_costs()) == approx({"chp": 15 * 2})
    assert bars(plot.link_capacity()) == approx({"line": 50})


def test_a_colour_of_the_model_wins_over_the_customary_one_but_a_stand_in_does_not():
    model = village({"techs.chp.color": "#123456"})
    assert model.math.build.settings.stand_in_colors == list(COLOURS)
    colours = {trace.name: trace.marker.color for trace in model.plot.capacity().data}
    assert colours == {"chp": "#123456", "solar": customary_colour("solar")}


def test_technologies_of_one_kind_get_shades_and_the_largest_the_customary_one():
    orders = {("north", "coal_new", 2030): 1, ("north", "coal_old", 2030): 5, ("north", "wind", 2030): 9}
    colours = {trace.name: trace.marker.color for trace in shops({"sales": SALES}, orders).plot.sales().data}
    assert colours["coal_old"] == customary_colour("coal") != colours["coal_new"]
    assert colours["coal_new"] in guess_kind("coal").shades


def test_units_come_from_one_setting_and_may_differ_by_label(tmp_path):
    units = {"power": "GW", "cost": "M$", "fuel": {"POWER": "PJ", "default": "km3"}, "emision": "Mt"}
    path = tmp_path / "data.txt"
    path.write_text(osemosys_toy.data())
    model = osemosys_toy.solved(cl.read(path, units=units))
    titles = [getattr(model.plot, name)().layout.yaxis.title.text for name in ("capacity", "dispatch", "prices")]
    assert titles == ["GW", "PJ/year", "M&#36;/PJ"]
    assert sum(bars(model.plot.technology_costs()).values()) == approx(model.objective_value)
    with pytest.warns(cl.ModelWarning, match="unit of `emision` has no effect.*Did you mean `emission`"):
        model.to_report(tmp_path / "a.html")


def test_the_warnings_of_a_run_stand_in_its_report_as_text(tmp_path):
    check = {"where": "sold > 8", "message": "Too <b>much</b>.", "when": "solved", "errors": "warn"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        shops({"sales": SALES}, math={"checks": {"much": check}}).to_netcdf(tmp_path / "a.nc")
        cl.read(tmp_path / "a.nc").to_report(tmp_path / "a.html")
    shops({"sales": SALES}).to_report(tmp_path / "b.html")
    warned, quiet = ((tmp_path / name).read_text("utf-8").partition("<script")[0] for name in ("a.html", "b.html"))
    assert "optimal, with 1 warning" in warned and "Too &lt;b&gt;much&lt;/b&gt;." in warned and "shop=south" in warned
    assert not re.search(r"\d warning", quiet)


@pytest.mark.parametrize(
    ("layer", "dim", "labels"), [("pathways", "investsteps", [2030, 2040]), ("futures", "futures", ["dry", "wet"])]
)
def test_steps_and_futures_stand_side_by_side_and_are_never_summed(layer, dim, labels):
    # In the second, the plant's electricity costs 3 in place of 2. It makes 15 in each.
    prices = {
        "data": [2, 3],
        "index": [["monetary", "electricity", label] for label in labels],
        "dims": ["costs", "carriers", dim],
    }
    overrides = {f"data_definitions.{dim}": labels, "techs.chp.cost_flow_out": {"_REPLACE_": prices}}
    model = village(overrides, extra_math=[layer])
    chp = model.statistics().loc["chp", "electricity"]
    assert chp[["capacity", "energy", "cost_monetary"]].T.to_dict("list") == {
        labels[0]: approx([10, 15, 15 * 2]),
        labels[1]: approx([10, 15, 15 * 3]),
    }
    chart = model.plot.cost_by_step if layer == "pathways" else model.plot.cost_by_future
    assert heights(chart()) == {"chp": [30, 45]}
    assert list(chart().data[0].x) == list(map(str, labels))
