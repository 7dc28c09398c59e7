"""`Model.statistics` and the summary after a run. Each model is small enough to work its optimum out by hand."""

import lzma
import warnings
from pathlib import Path

import energyrt_toy
import message_toy
import numpy as np
import osemosys_toy
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx
from shops import shops
from village import VILLAGE, village

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.results.statistics import statistics_frame
from calliope_like.results.summary import summarise_results

NAN = np.nan
SAVED = Path(__file__).parent / "format_1"


def rows(frame):
    return {index: approx(list(values), nan_ok=True) for index, values in frame.iterrows()}


@pytest.fixture(scope="module")
def model():
    return village()


def test_calliope_has_a_row_for_each_output_and_none_for_demand(model):
    frame = model.statistics()
    assert list(frame) == ["capacity", "energy", "capacity_factor", "curtailment", "cost_monetary", "emissions_co2"]
    assert rows(frame) == {
        # The cost of the plant as a whole stands once, beside its electricity.
        ("chp", "electricity"): [10, 15, 15 / (10 * 4), NAN, 15 * 2, 15 * 0.5],
        ("chp", "heat"): [40, 15, 15 / (40 * 4), NAN, NAN, NAN],
        ("line", "electricity"): [50, 15, 15 / (50 * 4), NAN, NAN, NAN],
        ("solar", "electricity"): [20, 10 + 10 + 5, 25 / (20 * 4), (20 + 15 + 5 - 25) / 40, NAN, NAN],
    }


def test_rows_can_be_split_further_and_still_add_up(model):
    frame = model.statistics(by="nodes")
    assert frame.capacity["line", "electricity"].to_dict() == {"farm": 25, "village": 25}
    assert frame.energy["line", "electricity"].dropna().to_dict() == {"village": 15}
    assert list(frame.capacity_factor["line", "electricity"]) == approx([15 / (50 * 4)] * 2)
    assert frame.cost_monetary.sum() == approx(model.objective_value) == 30
    with pytest.raises(cl.ModelError, match=r"`node` in `by` is not a dimension. Did you mean `nodes`"):
        model.statistics("node")


def test_an_input_that_is_given_for_a_technology_counts_at_each_of_its_nodes():
    # Each of two wells offers 8 in each of the 4 hours. Only 4 * 10 are needed, and all else is left out.
    overrides = {
        "config.init.mode": "operate",
        "config.build.operate": {"window": "4h", "horizon": "4h"},
        "techs.well": {"base_tech": "supply", "carrier_out": "electricity", "flow_cap": 9, "source_use_max": 8},
        "techs.line.flow_cap": 50,
        "nodes.farm.techs": {"well": None, "chp.active": False, "barn.active": False},
        "nodes.village.techs": {"well": None, "solar.active": False},
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        frame = village(overrides).statistics()
    assert rows(frame)["well", "electricity"] == [2 * 9, 40, 40 / (2 * 9 * 4), (2 * 8 * 4 - 40) / (2 * 8 * 4)]
    assert frame.capacity["line", "electricity"] == 50


def test_a_saved_model_has_the_same_statistics_and_units(tmp_path):
    model = village({"config.init.units": {"power": "MW", "cost": "EUR"}})
    model.to_netcdf(tmp_path / "a.nc")
    frame = cl.read(tmp_path / "a.nc").statistics()
    pd.testing.assert_frame_equal(frame, model.statistics())
    assert list(frame.attrs["units"].values()) == ["MW", "MWh", "fraction", "fraction", "EUR", "emission"]


def test_the_summary_counts_a_link_once_and_leaves_demand_out(tmp_path):
    (tmp_path / "model.yaml").write_text(VILLAGE)
    output = CliRunner().invoke(main, ["run", str(tmp_path / "model.yaml")]).output
    lines = [line.split() for line in output.splitlines()]
    assert ["line", "electricity", "50", "15", "7.5"] in lines
    assert ["solar", "electricity", "20", "25", "31.2", "37.5"] in lines
    assert "homes" not in output


@pytest.mark.parametrize("variant", ["standard", "muio"])
def test_osemosys(variant, tmp_path):
    # 10 of sun could make 10 * 3 * 0.5 * 0.6 = 9 by day, where 7 are needed. Coal makes the 3 of the night.
    changes = {
        "ResidualCapacity": "R COAL 2020 5 R SUN 2020 10",
        "VariableCost": "R COAL 1 2020 3 R BACK 1 2020 40 R SUN 1 2020 1",
    }
    frame = osemosys_toy.solved(osemosys_toy.read(tmp_path, variant, years="2020", **changes)).statistics()
    assert rows(frame.loc[["COAL", "SUN"]]) == {
        ("COAL", "POWER", 2020): [5, 3, 3 / (5 * 2), NAN, (5 * 0.7 + 3 * 3) / 1.08**0.5],
        ("SUN", "POWER", 2020): [10, 7, 7 / (10 * 3), (9 - 7) / 9, 7 / 1.08**0.5],
    }


def test_messageix():
    # Winter needs 0.5 / (0.5 * 0.25) = 4 of solar, which could make 4 * 0.5 * 0.75 = 1.5 in summer, where 1 is needed.
    toy = message_toy.Scenario().seasons(summer=0.5, winter=0.5).add("inv_cost", 10, "solar")
    toy.add("technical_lifetime", 1, "solar").add("fix_cost", 2, "solar")
    for season, factor, demand in (("summer", 0.75, 1), ("winter", 0.25, 0.5)):
        toy.supply("solar", 1, time=season).add("capacity_factor", factor, "solar", time=season)
        toy.add("demand", demand, time=season)
    frame = statistics_frame(toy.source(), toy.solve().results)
    assert rows(frame) == {("solar", "power", "final", 1): [4, 1.5, 1.5 / 4, 0.5 / 2, 4 * 10 + 4 * 2 + 1.5]}


def test_energyrt(tmp_path):
    # The day, a quarter of the year, needs 10 / (0.25 * 0.8) = 50 of capacity. The night could have 50 * 0.75 * 0.8.
    toy = energyrt_toy.gas_plant(annuity=3, slices=energyrt_toy.DAY_AND_NIGHT)
    energyrt_toy.with_weather(toy, "TechWeatherAfUp", tech="PLANT")
    frame = energyrt_toy.solved(toy.write(tmp_path)).statistics()
    assert rows(frame) == {("PLANT", "ELC", 2030): [50, 20, 20 / 50, (30 - 10) / (10 + 30), 50 * 3]}


@pytest.mark.parametrize(
    ("name", "capacity", "energy"),
    [
        ("calliope", "flow_cap", "flow_out"),
        ("osemosys", "TotalCapacityAnnual", "ProductionByTechnologyAnnual"),
        ("osemosys-muio", "TotalCapacityAnnual", "ProductionByTechnologyAnnual"),
        ("message", "CAP", "ACT"),
        ("energyrt", "vTechCap", "vTechOut"),
    ],
)
def test_a_file_saved_before_there_were_statistics_has_them_and_keeps_its_math(name, capacity, energy, tmp_path):
    (tmp_path / "old.nc").write_bytes(lzma.decompress((SAVED / f"{name}.nc.xz").read_bytes()))
    model = cl.read(tmp_path / "old.nc")
    frame = model.statistics()
    capacities = model.table(capacity)
    is_supplier = capacities.isin(frame.index.levels[0].tolist()).any(axis=1)
    assert frame.capacity.sum() == approx(capacities[capacity][is_supplier].sum())
    assert frame.energy.sum() == approx(model.table(energy)[energy].sum()) != 0
    assert "statistic" not in str(model.math.build.report.model_dump())


def test_own_math_declares_its_own_and_a_ratio_is_of_the_sums():
    sold = {"statistic": "sold", "result": "sold", "by": "good"}
    mean_order = {"statistic": "size", "result": "sold * sold", "per": "sold", "by": "good"}
    assert rows(shops({"a": sold, "b": mean_order}).statistics()) == {
        "tea": [1 + 2 + 8, (1 + 4 + 64) / 11],
        "rice": [4 + 16, (16 + 256) / 20],
    }


def test_what_has_no_statistics_says_why(model):
    with pytest.raises(cl.ModelError, match="declares no statistics"):
        shops().statistics()
    with pytest.raises(cl.ModelError, match="no results"):
        cl.Model(model.inputs, model.all_attrs()).statistics()
    with pytest.raises(cl.ModelError, match=r"report\.a: a statistic needs `by`"):
        shops({"a": {"statistic": "sold", "result": "sold"}}).statistics()


def test_the_summary_of_a_large_model_keeps_to_electricity_and_shows_capacity_by_year():
    orders = {("land", f"farm{count}", 2030): 100 for count in range(20)}
    orders |= {("electricity", "dam", 2030): 1, ("electricity", "dam", 2031): 2}
    size = {"statistic": "size", "title": "Size", "result": "3 * sold", "by": ["good", "year"], "summary": True}
    made = {"statistic": "made", "title": "Made", "result": "sold", "by": ["good", "shop", "year"], "summary": True}
    model = shops({"size": size, "made": made}, orders)
    by_year, last_year = summarise_results(model._source, model._results)
    assert by_year.title == "Size, shop electricity"
    assert by_year.frame.to_numpy().tolist() == [["dam", 2030, 3], ["dam", 2031, 6]]
    assert last_year.title == "Technologies, shop electricity, year 2031"
    assert rows(last_year.frame) == {"dam": [6, 2]}


def test_a_studys_own_model_file_borrows_what_it_can(tmp_path):
    # The file declares the yearly activity but never ties it down, as some published ones do. 6 must be made.
    (tmp_path / "model.txt").write_text("""
        set REGION; set TIMESLICE; set TECHNOLOGY; set FUEL; set MODE_OF_OPERATION; set YEAR;
        param YearSplit{TIMESLICE, YEAR};
        param ResidualCapacity{REGION, TECHNOLOGY, YEAR} default 0;
        param OutputActivityRatio{REGION, TECHNOLOGY, FUEL, MODE_OF_OPERATION, YEAR} default 0;
        var RateOfActivity{REGION, TIMESLICE, TECHNOLOGY, MODE_OF_OPERATION, YEAR} >= 0;
        var NewCapacity{REGION, TECHNOLOGY, YEAR} >= 0;
        var TotalTechnologyAnnualActivity{REGION, TECHNOLOGY, YEAR} >= 0;
        minimize effort: sum{now in YEAR, place in REGION, kind in TECHNOLOGY} (
            NewCapacity[place,kind,now] + TotalTechnologyAnnualActivity[place,kind,now]
            + sum{part in TIMESLICE} RateOfActivity[place,part,kind,1,now]);
        s.t. need{r in REGION, l in TIMESLICE, y in YEAR}:
            sum{t in TECHNOLOGY} RateOfActivity[r,l,t,1,y] * OutputActivityRatio[r,t,"ELC",1,y] >= 6;
        s.t. limit{r in REGION, t in TECHNOLOGY, y in YEAR}:
            sum{l in TIMESLICE} RateOfActivity[r,l,t,1,y] * YearSplit[l,y]
            <= ResidualCapacity[r,t,y] + NewCapacity[r,t,y];
    """)
    (tmp_path / "data.txt").write_text("""
        set REGION := R; set TIMESLICE := ALL; set TECHNOLOGY := DAM; set FUEL := ELC; set MODE_OF_OPERATION := 1;
        set YEAR := 2020; param YearSplit := ALL 2020 1; param ResidualCapacity := R DAM 2020 4;
        param OutputActivityRatio := R DAM ELC 1 2020 2;
    """)
    model = cl.read(tmp_path / "data.txt", format="osemosys", mathprog_model=tmp_path / "model.txt")
    model.build()
    model.solve()
    assert rows(model.statistics()[["capacity", "energy", "capacity_factor"]]) == {("DAM", "ELC", 2020): [4, 6, 3 / 4]}
