"""The solved scenario as an ixmp workbook, and as an IAMC table."""

import importlib.util
import warnings
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from message_toy import Scenario, solve
from pytest import approx
from small_models import held

import calliope_like as cl
from calliope_like.files import sheets
from calliope_like.formulations.message.iamc import write_iamc
from calliope_like.formulations.message.workbook import write_workbook
from calliope_like.readers.load import read_source
from calliope_like.resources import shipped
from calliope_like.tables import TableSet

ODD = ["=1+1", "+a", "-b", "@c", "007", "http://d", "<r>e</r>"]
EXAMPLE = shipped("example_models") / "message"


@pytest.fixture(scope="module")
def solved():
    """Two periods of 10 years. Coal, at 3 and 2 for capacity, may emit 4 a year; wind at 9 makes up the rest."""
    s = Scenario([10, 20]).add("demand", 10).plant("coal", 20, 10, 3).supply("wind", 9).supply(ODD, 12)
    s.add("emission_factor", 1, "coal").add("cat_emission").add("bound_emission", 4, type_year=["10", "20"])
    s.add("bound_activity_up", float("inf"), "wind").add("level_storage", level="lake")
    s.add("parameter_unit", "GWa", parameter="demand")
    source = s.source()
    return source, solve(source).results


def rows(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].values]


@pytest.fixture(scope="module")
def book(solved, tmp_path_factory):
    path = tmp_path_factory.mktemp("message") / "solved.xlsx"
    write_workbook(*solved, path)
    return path, pd.read_excel(path, sheet_name=None, engine="openpyxl", dtype=object, keep_default_na=False)


def test_the_workbook_has_levels_and_marginals(book):
    _, tables = book
    types = dict(tables["ix_type_mapping"].to_numpy())
    assert [types[name] for name in ("node", "demand", "DEMAND", "EMISSION_CONSTRAINT")] == ["set", "par", "var", "equ"]
    assert tables["OBJ"].to_dict("records") == [{"lvl": approx(20 * (4 * 5 + 6 * 9)), "mrg": 0}]
    activity = tables["ACT"].set_index(["technology", "year_vtg"])
    assert activity.loc[("wind", "10"), ["lvl", "mrg"]].tolist() == approx([6, 0])
    assert activity.loc[("007", "10"), ["lvl", "mrg"]].tolist() == approx([0, 10 * (12 - 9)])
    assert tables["COMMODITY_BALANCE_GT"].iloc[0].to_dict() == approx(
        {"node": "here", "commodity": "power", "level": "final", "year": "10", "time": "year", "lvl": 10, "mrg": 90}
    )
    assert list(tables["CAPACITY_CONSTRAINT"]) == ["node", "technology", "year_vtg", "year", "time", "lvl", "mrg"]
    assert tables["DEMAND1"]["lvl"].tolist() == [10, 10]
    assert tables["demand"]["unit"].tolist() == ["GWa", "GWa"]
    assert list(tables["level_storage"]) == ["level_storage"]
    assert list(tables["addon"]) == ["technology"]


def test_the_marginal_of_an_emission_bound_is_rescaled_also_after_a_restore(tmp_path):
    """Coal costs 5 and emits 1, wind costs 9. Only the later period, which is the cheaper to clean up, has any wind."""
    s = Scenario([10, 20]).add("interestrate", 0.1).add("demand", 10).supply("coal", 5).supply("wind", 9)
    s.add("emission_factor", 1, "coal").add("cat_emission").add("bound_emission", 8, type_year="cumulative")
    model = held("message", s.math, {"year": s.years}, s.rows)
    model.build()
    model.solve(shadow_prices=["EMISSION_CONSTRAINT"])
    first = (1.1**10 - 1) / 0.1  # df_period, with a df_year of 1
    dual = -(9 - 5) * 2 * first / 1.1**10  # one more unit of the mean is two in the later period
    assert model.results["shadow_price_EMISSION_CONSTRAINT"].sum() == approx(dual)
    model.to_netcdf(tmp_path / "model.nc")
    for saved in (model, cl.read(tmp_path / "model.nc")):
        saved.to_excel(tmp_path / "solved.xlsx")
        assert rows(tmp_path / "solved.xlsx", "EMISSION_CONSTRAINT")[1][-1] == approx(dual / 20 * 10 / first)


def test_labels_stay_text(book):
    cells = [row[0] for row in openpyxl.load_workbook(book[0])["technology"].iter_rows(min_row=2)]
    assert {cell.value for cell in cells} == {*ODD, "coal", "wind"}
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_long_items_are_split_and_read_back_whole(solved, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 8)
    write_workbook(*solved, tmp_path / "split.xlsx")
    assert {"output(3)", "technology(2)", "ACT(2)"} <= set(openpyxl.load_workbook(tmp_path / "split.xlsx").sheetnames)
    with warnings.catch_warnings():
        warnings.simplefilter("error", cl.ModelWarning)
        before, after = solved[0].inputs, read_source(tmp_path / "split.xlsx").inputs
    for name in set(before.tables) - {"parameter_unit"}:
        assert after.frame(name).equals(before.frame(name)), name


def test_units_that_differ_by_row_survive(tmp_path):
    edited = openpyxl.load_workbook(EXAMPLE / "scenario.xlsx")
    edited["demand"]["G3"] = "TWh"
    edited.save(tmp_path / "edited.xlsx")
    with warnings.catch_warnings():
        warnings.simplefilter("error", cl.ModelWarning)
        write_workbook(read_source(tmp_path / "edited.xlsx"), TableSet(), tmp_path / "again.xlsx")
    assert rows(tmp_path / "again.xlsx", "demand") == rows(tmp_path / "edited.xlsx", "demand")


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_the_iamc_table_has_a_row_for_each_series(solved, tmp_path, name):
    write_iamc(*solved, tmp_path / name)
    table = (
        pd.read_csv(tmp_path / name)
        if name.endswith("csv")
        else pd.read_excel(tmp_path / name, "data", engine="calamine")
    )
    assert list(map(str, table)) == ["Model", "Scenario", "Region", "Variable", "Unit", "10", "20"]
    values = table[table.Region == "here"].set_index("Variable").iloc[:, -1]
    assert values[~values.index.str.startswith("Activity")].to_dict() == approx(
        {
            "Capacity|coal": 4,
            "Capacity Additions|coal": 0.4,
            "Emissions|CO2": 4,
            "Price|Commodity|final|power": 9,
            "Price|Emission|GHG": 9 - 5,
            "System Cost": 4 * 5 + 6 * 9,
        }
    )
    assert values["Activity|wind|run"] == approx(6)


def test_series_that_would_share_a_name_are_refused(tmp_path):
    source = Scenario().supply("a|b", mode="c").supply("a", mode="b|c").source()
    with pytest.raises(cl.ModelError, match=r"`Activity\|a\|b\|c`"):
        write_iamc(source, solve(source).results, tmp_path / "table.csv")
    assert not list(tmp_path.iterdir())


def test_the_example_meets_its_policies_and_a_restored_model_still_saves(tmp_path):
    model = cl.read(EXAMPLE / "model.yaml", scenario="transition")
    model.build()
    model.solve()
    assert float(model.results["EMISS"].sel(node="World", type_tec="all").mean()) == approx(50)
    activity = model.results["ACT"].sel(year_act=2040)
    renewable, fed_in = (float(activity.sel(technology=names).sum()) for names in (["wind", "solar"], "grid"))
    assert renewable == approx(0.75 * fed_in)

    model.to_netcdf(tmp_path / "saved.nc")
    restored = cl.read_netcdf(tmp_path / "saved.nc")
    restored.to_excel(tmp_path / "saved.xlsx")
    assert rows(tmp_path / "saved.xlsx", "OBJ")[1] == [approx(model.objective_value), 0]
    assert rows(tmp_path / "saved.xlsx", "CAP")[1][-1] is None  # marginals are not in the NetCDF file
    again = read_source(tmp_path / "saved.xlsx", extra_math=EXAMPLE / "renewable_target.yaml")
    assert solve(again).objective == approx(model.objective_value)


def test_the_benchmark_scenario_solves_with_several_vintages_alive():
    path = Path(__file__).parents[3] / "benchmarks" / "message_scenario.py"
    spec = importlib.util.spec_from_file_location("message_scenario", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    outcome = solve(module.scenario(30, regions=2, periods=3))
    assert outcome.status == "optimal"
    assert outcome.warnings == ""
    assert outcome.results.frame("CAP").query("year_act == 2035 and CAP > 0").year_vtg.nunique() > 3


def test_an_iamc_csv_holds_no_formula(solved, tmp_path):
    source, results = solved
    write_iamc(replace(source, runtime={"scenario": "=1+1"}), results, tmp_path / "out.csv")
    assert set(pd.read_csv(tmp_path / "out.csv").Scenario) == {"'=1+1"}
