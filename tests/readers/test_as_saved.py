"""Whole models as people type and save them, from `read` to the optimum."""

import unicodedata
import warnings
from pathlib import Path

import osemosys_toy
import pandas as pd
import pytest
from handmade import rows, solved
from yaml_models import hourly, town, write

import calliope_like as cl

MATH = """
dimensions: {site: {}, hour: {dtype: datetime, ordered: true}}
parameters: {price: {default: 0}, need: {default: 0}}
variables.bought: {foreach: [site], bounds.min: need}
objectives.total: {sense: minimise, equations: [{expression: "sum(price * bought, over=site)"}]}
"""
SHOP = """
config.init.math_paths.base: math.yaml
data_definitions.need: {data: [2, 1], index: [%s, other], dims: site}
data_tables.prices: {table: prices.csv, rows: site, add_dims.inputs: price}
"""
DECOMPOSED = unicodedata.normalize("NFD", "Zürich")


@pytest.fixture(autouse=True)
def strictly_in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="error", category=cl.ModelWarning):
        yield


def shop(in_yaml, in_table, header="site"):
    """2 at a price of 5, and 1 at 3."""
    write("math.yaml", MATH)
    write("prices.csv", f"{header},value\n{in_table},5\nother,3\n")
    return cl.read(write("model.yaml", SHOP % in_yaml))


@pytest.mark.parametrize("label", ["NA", "NO", "None", "nan", "007", "2030_01", "7", "1.5", "Zürich"])
def test_a_label_is_the_same_in_yaml_and_in_a_table(label):
    model = solved(shop(label, label))
    assert rows(model, "bought") == {label: 2, "other": 1}
    assert model.objective_value == 2 * 5 + 3


@pytest.mark.parametrize("spellings", [(DECOMPOSED, "Zürich"), ("Zürich", DECOMPOSED)])
def test_an_accent_may_be_stored_apart_from_its_letter(spellings):
    assert solved(shop(*spellings)).objective_value == 2 * 5 + 3


@pytest.mark.parametrize(("in_yaml", "in_table"), [("7", "007"), ("1.10", "1.10"), ("3", "3.0"), ("Bern", "BERN")])
def test_one_label_spelt_in_two_ways_is_pointed_out(in_yaml, in_table):
    with pytest.warns(cl.ModelWarning, match=f"site: .*`{in_table}`.* are different labels"):
        shop(in_yaml, in_table)


def test_numbers_that_one_column_tells_apart_are_meant():
    assert list(shop("1.1", "1.10,4\n1.1").inputs.site) == ["1.1", "1.10", "other"]


def test_a_number_with_a_leading_zero_or_in_quotes_is_still_data():
    source = town("techs.gas: {flow_cap_max: 010, flow_cap_min: '2.5', lifetime: 1_000}")
    values = [source.inputs.frame(name)[name].item() for name in ("flow_cap_max", "flow_cap_min", "lifetime")]
    assert values == [10, 2.5, 1000]


def test_a_link_can_end_at_a_node_that_looks_like_a_number():
    table = "data_tables.far: {table: far.csv, rows: nodes, add_dims: {techs: gas, inputs: flow_cap_max}}"
    source = town(f"{table}\ntechs.line.link_to: 007", files={"far.csv": "nodes,value\n007,4\n"})
    active = source.inputs.frame("active")
    assert sorted(active[active.techs == "line"].nodes) == ["007", "a"]


def test_the_name_of_a_dimension_may_be_in_another_case():
    assert solved(shop("Bern", "Bern", header="SITE")).objective_value == 2 * 5 + 3


def test_paths_are_found_as_windows_finds_them():
    write("my model (2)/Parts/Math.YAML", MATH)
    write("my model (2)/Parts/prices.CSV", "site,value\nBern,5\nother,3\n")
    write(
        "my model (2)/Parts/shop.yaml",
        (SHOP % "Bern").replace(": math.", r": parts\math.").replace(": prices.", r": .\Parts\prices."),
    )
    write("my model (2)/Model.YAML", r"import: [parts\Shop.yaml]")
    assert solved(cl.read("my model (2)")).objective_value == 2 * 5 + 3


@pytest.mark.parametrize(
    ("text", "cause"), [("a:\n\tb: 1", "line 2: .* has a tab"), ("a:\xa01\nb: 2", "line 1: .* has a no-break")]
)
def test_what_only_looks_like_a_space_is_named(text, cause):
    with pytest.raises(cl.ModelError, match=cause):
        cl.read(write("model.yaml", text))


@pytest.mark.parametrize(("text", "cause"), [("", "the file is empty"), ("a,b", "not a workbook, or it is damaged")])
def test_a_failed_export_is_called_that(text, cause):
    with pytest.raises(cl.ModelError, match=cause):
        cl.read(write("data.xlsx", text))


def test_a_table_without_rows_is_named():
    with pytest.warns(cl.ModelWarning, match=r"x\.csv has no rows of data"):
        town(COSTS, files={"x.csv": hourly([])})


COSTS = "data_tables.x: {table: x.csv, rows: timesteps, add_dims: {techs: gas, costs: money, inputs: cost_flow_out}}"


def test_tables_in_two_time_zones_are_refused():
    utc = hourly([1, 2]).replace(":00,", ":00Z,")
    assert len(town(COSTS, load=utc, files={"x.csv": utc.replace("Z", "+00:00")}).inputs.labels["timesteps"]) == 2
    with pytest.raises(cl.ModelError, match=r"x\.csv, line 2: .* not in the time zone of .*load\.csv"):
        town(COSTS, load=utc, files={"x.csv": utc.replace("Z", "+01:00")})


def test_a_missing_hour_in_any_series_is_named_but_a_few_exceptions_are_not():
    with pytest.warns(cl.ModelWarning, match=r"`cost_flow_out` has 1 gap.*03:00:00\. In a gap its default, 0, applies"):
        town(COSTS, load=[1] * 4, files={"x.csv": hourly([5] * 3)})
    town(COSTS, load=[1] * 4, files={"x.csv": hourly([5])})


def test_a_missing_hour_is_named_in_a_model_with_its_own_math():
    write("math.yaml", MATH)
    write("x.csv", "hour,value\n" + "".join(f"2030-01-01 0{hour}:00,1\n" for hour in (0, 1, 2, 4, 5)))
    table = "data_tables.x: {table: x.csv, rows: hour, add_dims.inputs: need}"
    with pytest.warns(cl.ModelWarning, match="jump from 2030-01-01 02:00:00 to 2030-01-01 04:00:00"):
        cl.read(write("model.yaml", f"config.init.math_paths.base: math.yaml\n{table}"))


@pytest.fixture
def otoole(tmp_path):
    model = osemosys_toy.read(tmp_path)
    Path("csv").mkdir()
    for name in osemosys_toy.base("2020").keys() - {"DiscountRate"}:
        model.table(name).rename(columns={name: "VALUE"}).to_csv(f"csv/{name}.CSV", index=False)
    return Path("csv")


def test_an_otoole_config_is_found_whatever_the_case_of_its_suffix(otoole):
    write("config.YAML", "DiscountRate: {indices: [REGION], type: param, default: 0.11}")
    assert cl.read(otoole).inputs.DiscountRate.attrs["default"] == 0.11


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "not even a header"), ("REGION,TECHNOLOGY,YEAR,VALUE\nR,SUN,2020,\n", "line 2: .* no VALUE")],
)
def test_otoole_data_that_falls_back_on_the_default_by_accident_is_named(otoole, text, cause):
    write(otoole / "CapitalCost.CSV", text)
    with pytest.warns(cl.ModelWarning, match="no otoole config"), pytest.warns(cl.ModelWarning, match=cause):
        assert cl.read(otoole).table("CapitalCost").empty


def test_labels_of_a_workbook_meet_those_of_a_table(otoole):
    with Path("data.XLSX").open("wb") as stream, pd.ExcelWriter(stream, engine="xlsxwriter") as book:
        for file in otoole.iterdir():
            sheet = pd.read_csv(file, dtype=str).replace({"R": DECOMPOSED, "SUN": "007", "BACK": "NA"})
            sheet.to_excel(book, sheet_name=file.stem, index=False)
    write("life.csv", "REGION,TECHNOLOGY,value\nZürich,007,9\nZürich,NA,8\n")
    table = "data_tables.x: {table: life.csv, rows: [REGION, TECHNOLOGY], add_dims.inputs: OperationalLife}"
    with pytest.warns(cl.ModelWarning, match="no otoole config"):
        model = cl.read(write("model.yaml", f"config.init.source: data.xlsx\n{table}"))
    assert rows(model, "OperationalLife") == {("Zürich", "COAL"): 5, ("Zürich", "007"): 9, ("Zürich", "NA"): 8}
