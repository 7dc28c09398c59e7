"""The report as a file, from the command line, and in a browser."""

import base64
import csv
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from shops import ORDERS, shops

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.results.report import figures, page
from calliope_like.results.report.runs import find_saved_runs

EXAMPLES = Path(__file__).parents[3] / "example_models"
SALES = {"result": "sold", "by": ["shop", "good", "year"], "x": "year", "series": "good", "total": "shop"}


def command(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == status, result.output
    return result.output


def views(path, number=0):
    """Return a chart's views by their choices: the note, the axis, and the values of each series."""
    data = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', path.read_text("utf-8"))[1])
    chart, pool, found = data["charts"][number], data["pool"], {}
    for view in chart["views"]:
        choice = tuple(options[index] for (_, options), index in zip(chart["menus"], view["choice"], strict=True))
        series = {
            pool[look]["name"]: list(np.frombuffer(base64.b64decode(pool[y]["bdata"]), pool[y]["dtype"]))
            for _, y, look in view["traces"]
        }
        found[choice] = view["note"], pool[view["traces"][0][0]], series
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "sections"),
    [
        ("district_heating", {"Capacity", "Dispatch", "Storage", "Costs and emissions", "Prices", "Network"}),
        ("osemosys", {"Capacity", "Activity", "Storage", "Costs and emissions", "Prices"}),
        ("message", {"Capacity", "Activity", "Costs and emissions", "Prices", "Network"}),
        ("energyrt", {"Capacity", "Activity", "Storage", "Costs and emissions", "Prices", "Network"}),
    ],
)
def test_the_report_of_an_example_opens_without_errors_or_requests(name, sections, show, tmp_path):
    command("run", EXAMPLES / name, "--quiet", "--save_netcdf", tmp_path / "saved.nc")
    assert "Warning" not in command("report", tmp_path / "saved.nc")
    tab, faults = show(tmp_path / "saved.html")
    assert set(tab.locator("h2").all_inner_texts()) == {"Overview", *sections}
    assert tab.locator("figure:has(.trace path)").count() == tab.locator("figure:has(.plot)").count()
    assert tab.locator("figure.whole tbody tr").count() > 1
    assert faults == []


def test_labels_stay_text_in_the_page_and_in_plotly_and_menus_switch_the_view(show, tmp_path):
    texts = [
        "</script><script>alert(1)</script>",
        "<b>a</b> &amp; <a href='//a.invalid'>b</a>",
        "$x^2$ %{y} <br>é",
        "<!--",
    ]
    orders = {(shop, good, 2030): 1 + count for count, shop in enumerate(texts[:2]) for good in texts[2:]}
    by_good = {"result": "sold", "by": ["good", "shop"], "title": texts[0], "unit": texts[1], "section": texts[1]}
    shops({"sales": SALES, "goods": by_good | {"description": texts[0]}}, orders, texts[0]).to_report(
        tmp_path / "a.html"
    )
    tab, faults = show(tmp_path / "a.html")
    first, second = tab.locator("figure").all()
    assert (
        tab.inner_text("h1") == second.locator("h3").inner_text() == second.locator("p").first.inner_text() == texts[0]
    )
    assert set(first.locator(".legendtext").all_text_contents()) == set(texts[2:])
    assert set(second.locator(".legendtext").all_text_contents()) == set(texts[:2])
    assert set(second.locator(".xtick").all_text_contents()) == set(texts[2:])
    assert second.locator(".ytitle").text_content() == texts[1]
    height = "plot => plot._fullData[0].y[0]"
    assert first.locator(".plot").evaluate(height) == 1 + 2
    first.locator("select").select_option(label=texts[1])
    assert first.locator(".plot").evaluate(height) == 2
    assert faults == []


@pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")
def test_a_folder_gives_a_comparison_that_lists_runs_without_results(tmp_path):
    report = {"sales": SALES, "goods": {"result": "sold", "by": ["shop", "good"]}}
    shops(report).to_netcdf(tmp_path / "run10.nc")
    shops(report, {("west", "tea", 2029): 5}).to_netcdf(tmp_path / "run2.nc")
    shops(report, math={"variables": {"sold.bounds.max": 1}}).to_netcdf(tmp_path / "short.nc")
    (tmp_path / "summary.csv").write_text("not a result")
    command("report", tmp_path)
    path = tmp_path / "comparison.html"
    _, x, series = views(path)["side by side", "all"]
    assert x == [["2029", "2029", "2030", "2030", "2031", "2031"], ["run2", "run10"] * 3]
    assert series == {"tea": [5, 0, 0, 1 + 8, 0, 2], "rice": [0, 0, 0, 0, 0, 4 + 16]}
    assert views(path, 1)["side by side",][1:] == (["run2", "run10"], {"tea": [5, 11], "rice": [0, 20]})
    header = re.sub(r"(<[^>]+>|\s)+", " ", path.read_text("utf-8").partition("</header>")[0])
    assert "run2 optimal 10 custom run10 optimal 62 +520.00% custom short infeasible" in header


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "results.nc").touch()
    assert list(find_saved_runs([tmp_path / "a", tmp_path / "b" / "results.nc"])) == ["a/results", "b/results"]


def test_a_long_series_is_averaged_to_fit_while_its_total_keeps_every_step(show, tmp_path, monkeypatch):
    times = pd.date_range("2030-01-01", periods=8760, freq="h")
    load = pd.DataFrame({shop: np.arange(8760.0) % 2 + 1 for shop in "abc"}, times.astype(str))
    math = {
        "dimensions": {"shop": {}, "time": {"dtype": "datetime", "ordered": True}},
        "parameters": {"load": {}},
        "variables": {"used": {"foreach": ["shop", "time"], "bounds": {"min": "load"}}},
        "objectives": {"all": {"sense": "minimise", "equations": [{"expression": "sum(used, over=[shop, time])"}]}},
        "report": {"used": {"x": "time", "total": "shop"}},
    }
    table = {"table": "load", "rows": "time", "columns": "shop", "add_dims": {"inputs": "load"}}
    model = cl.read_dict(
        {"config.init.formulation": "custom", "data_tables": {"load": table}},
        math_dict={"base": math},
        data_table_dfs={"load": load},
    )
    model.build()
    model.solve()
    monkeypatch.setattr(page, "POINTS", 15_000)
    model.to_report(tmp_path / "year.html")
    found = views(tmp_path / "year.html")
    assert found["all",] == ("", list(times.strftime("%Y-%m-%d %H:%M")), {"used": [3, 6] * 4380})
    assert found["a",][::2] == ("Each point is the mean of 2 steps.", {"used": [1.5] * 4380})

    # The page draws the whole year as daily means, and a week of it in full.
    tab, faults = show(tmp_path / "year.html")
    start = "plot => Array.from(plot._fullData[0].y.slice(0, 2))"
    assert tab.locator(".plot").evaluate(start) == [4.5, 4.5]
    tab.locator(".rangeselector .button").first.click()
    tab.wait_for_function("() => !document.querySelector('.note').textContent")
    assert tab.locator(".plot").evaluate(start) == [3, 6]
    assert faults == []


def test_a_faulty_entry_and_missing_duals_cost_only_their_own_charts(tmp_path):
    shops({"wrong": {"result": "sold +"}, "duals": {"result": "dual(deliver)"}, "sales": SALES}).to_netcdf(
        tmp_path / "a.nc"
    )
    output = command("report", tmp_path / "a.nc")
    assert output.count("Warning") == 1 and "report.wrong: cannot read this" in output
    assert "no shadow prices of <code>deliver</code>" in (tmp_path / "a.html").read_text("utf-8")
    assert sum(map(sum, views(tmp_path / "a.html")["all",][2].values())) == sum(ORDERS.values())


def test_the_command_names_the_units_of_a_saved_model(tmp_path):
    shops({"sales": SALES | {"unit": "mass / year"}}).to_netcdf(tmp_path / "a.nc")
    command("report", tmp_path / "a.nc", "--unit", "mass=t")
    assert '"tea (t/year)"' in (tmp_path / "a.html").read_text("utf-8")
    assert "as in `--unit power=MW`" in command("report", tmp_path / "a.nc", "--unit", "t", status=1)


def test_run_saves_a_report(tmp_path):
    command("run", EXAMPLES / "transport", "--save_report", tmp_path / "a.html")
    assert sum(map(sum, views(tmp_path / "a.html")[()][2].values())) == 300 + 250 + 400 + 150


def test_what_cannot_be_reported_is_refused_and_nothing_is_written(tmp_path):
    cl.read(EXAMPLES / "transport").to_netcdf(unsolved := tmp_path / "unsolved.nc")
    before = unsolved.read_bytes()
    assert "unsolved has no results" in command("report", unsolved, status=1)
    assert "use `run --save_report`" in command("report", EXAMPLES / "transport" / "model.yaml", status=1)
    assert "holds no NetCDF file" in command("report", EXAMPLES / "transport", status=1)
    assert "Did you mean `unsolved.nc`" in command("report", tmp_path / "unsolve.nc", status=1)
    assert "place of a NetCDF file" in command("report", unsolved, "-o", unsolved, status=1)
    assert (list(tmp_path.iterdir()), unsolved.read_bytes()) == ([unsolved], before)


def test_without_the_extra_run_says_so_before_it_solves(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "find_spec", lambda name: None)
    output = command("run", EXAMPLES / "transport", "--save_report", tmp_path / "a.html", status=1)
    assert "(the extra `report`)" in output and "Status" not in output


def test_a_chart_gives_its_numbers_as_a_table_and_as_csv_with_text_kept_text(show, tmp_path):
    goods = ["=1+1", '<i>a</i>, "b"']
    orders = {("north", goods[0], 2030): 1 / 3, ("north", goods[1], 2030): 2, ("south", goods[1], 2030): 4}
    report = {"sales": SALES, "goods": {"result": "sold", "by": ["shop", "good"], "x": "good", "total": "shop"}}
    shops(report, orders).to_report(tmp_path / "a.html")
    tab, faults = show(tmp_path / "a.html")
    first, second = tab.locator("figure").all()
    first.get_by_text("Table").click()
    assert dict(zip(*(first.locator(tag).all_inner_texts() for tag in ("th", "td")), strict=True)) == {
        "year": "2030",
        f"{goods[0]} (kg)": "0.333",
        f"{goods[1]} (kg)": "6.00",
    }

    first.locator("select").select_option("north")  # the other chart follows
    with tab.expect_download() as download:
        second.get_by_text("CSV").click()
    assert download.value.suggested_filename == "goods-north.csv"
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["good", "sold (kg)"], [goods[1], "2"], ["'=1+1", "0.333333333333"]]
    assert faults == []
