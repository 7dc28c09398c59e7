import shutil

import openpyxl
import pytest
from osemosys_toy import data
from toy import as_dict

from calliope_like.errors import ModelError, ModelWarning
from calliope_like.formulations.osemosys.reader import detect_variant
from calliope_like.readers.load import read_source

pytestmark = pytest.mark.filterwarnings(
    "error::calliope_like.errors.ModelWarning", "ignore:.*no otoole config was found"
)

TABLES = {
    "REGION": "VALUE\nNA\nEU",
    "YEAR": "VALUE\n2020\n2021",
    "TIMESLICE": "VALUE\nALL",
    "TECHNOLOGY": "VALUE\nCOAL",
    "FUEL": "VALUE\nPOWER",
    "MODE_OF_OPERATION": "VALUE\n1\n2",
    "STORAGE": "VALUE",
}
CONFIG = """
REGION: {type: set, dtype: str}
FixedCost: {type: param, indices: [REGION, TECHNOLOGY, YEAR], dtype: float, default: 7, short_name: Fixed}
Extra: {type: param, indices: [REGION], dtype: float, default: 0}
Trade: {type: result, indices: [REGION], dtype: float, default: 0}
"""


@pytest.fixture
def folder(tmp_path):
    def write(**tables):
        (tmp_path / "data").mkdir()
        for name, text in (TABLES | tables).items():
            if text is not None:
                (tmp_path / "data" / f"{name}.csv").write_text(text + "\n")
        return tmp_path / "data"

    return write


@pytest.fixture
def workbook(tmp_path):
    def write(**tables):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, text in (TABLES | tables).items():
            sheet = book.create_sheet(name)
            for line in text.split("\n"):
                sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")])
        book.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return write


def rows(source, name):
    return as_dict(source.inputs.tables[name], source.inputs.labels)


def data_file(tmp_path, text):
    (tmp_path / "data.txt").write_text(text)
    return tmp_path / "data.txt"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (data(), "osemosys"),
        (data("muio"), "osemosys-muio"),
        (data("muio", ReserveMargin="default 1 :=", RETagFuel="default 0 :="), "osemosys"),
        (data(ReserveMargin="", UDC="", UDCTag="", UDCConstant="", UDCMultiplierActivity=""), "osemosys"),
        (data("muio", ReserveMargin="", UDC="", UDCTag=""), "osemosys-muio"),
        ("set region := R; set year := 2020;", None),
        ("techs: {}", None),
    ],
)
def test_the_variant_is_told_by_the_names_in_a_file(tmp_path, text, expected):
    assert detect_variant(data_file(tmp_path, text)) == expected


def test_a_named_format_overrides_the_detected_one(tmp_path):
    source = read_source(data_file(tmp_path, data()), "osemosys-muio")
    assert list(source.inputs.labels["COMMODITY"]) == ["POWER", "HEAT"]


def test_the_sets_of_pre_processing_are_passed_over(tmp_path):
    stale = "set MODExTECHNOLOGYperFUELout[POWER] := (1, GONE); set MODEperTECHNOLOGY[SUN] := 2; set _REGION := R;"
    source = read_source(data_file(tmp_path, data() + stale))
    assert source.formulation == "osemosys"
    assert "MODEperTECHNOLOGY" not in source.inputs.tables
    muio = read_source(data_file(tmp_path, data("muio") + stale))
    assert rows(muio, "MODEperTECHNOLOGY") == {("SUN", 2): True}


def test_modes_may_be_words(tmp_path):
    source = read_source(data_file(tmp_path, data(MODE_OF_OPERATION="1 heat")))
    assert rows(source, "VariableCost")["R", "COAL", "1", 2020] == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [(data() + "param StartYear := 2020;", "no param `StartYear`"), (data(YEAR=None), "needs members in YEAR")],
)
def test_what_glpsol_refuses_is_refused(tmp_path, text, expected):
    with pytest.raises(ModelError, match=expected):
        read_source(data_file(tmp_path, text))


@pytest.mark.parametrize("second", ["_REGION", "REGION", "REGION.1"])
def test_a_route_keeps_its_direction(folder, second):
    source = read_source(folder(TradeRoute=f"REGION,{second},FUEL,YEAR,VALUE\nNA,EU,POWER,2020,1"))
    assert rows(source, "TradeRoute") == {("NA", "EU", "POWER", 2020): 1}


def test_an_old_folder_loads_with_otooles_defaults(folder):
    source = read_source(
        folder(
            DiscountRate="REGION,TECHNOLOGY,VALUE",
            VariableCost="year,MODE_OF_OPERATION,TECHNOLOGY,REGION,value\n2020,2.0,COAL,NA,3",
            default_values="name,default_value\nCapitalCost,4",
        )
    )
    assert rows(source, "VariableCost") == {("NA", "COAL", 2, 2020): 3}
    assert [source.inputs.tables[name].default for name in ("CapitalCost", "DiscountRateStorage")] == [4, 0.05]


def test_a_config_beside_the_data_is_found_and_wins_over_listed_defaults(folder, tmp_path):
    (tmp_path / "otoole.yaml").write_text(CONFIG)
    (tmp_path / "other.yaml").write_text("solver: highs")
    path = folder(default_values="name,default_value\nFixedCost,5", Extra="REGION,VALUE")
    with pytest.warns(ModelWarning, match=r"default_values.csv, line 2: the default of FixedCost is 5 here, but 7"):
        assert read_source(path).inputs.tables["FixedCost"].default == 7


def test_several_configs_need_one_named(folder, tmp_path):
    (tmp_path / "a.yaml").write_text(CONFIG)
    (tmp_path / "b.yml").write_text(CONFIG.replace("default: 7", "default: 8"))
    path = folder()
    with pytest.raises(ModelError, match=r"several otoole configs \(a.yaml, b.yml\)"):
        read_source(path)
    assert read_source(path, otoole_config=tmp_path / "b.yml").inputs.tables["FixedCost"].default == 8


def test_a_data_file_takes_a_config_only_if_named_and_its_own_default_wins(tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    path = data_file(tmp_path, data())
    assert read_source(path).inputs.tables["FixedCost"].default is None
    assert read_source(path, otoole_config=tmp_path / "config.yaml").inputs.tables["FixedCost"].default == 7
    path = data_file(tmp_path, data(FixedCost="default 1 :="))
    assert read_source(path, otoole_config=tmp_path / "config.yaml").inputs.tables["FixedCost"].default == 1


def test_a_faulty_config_gives_its_line(folder, tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG.replace("default: 7", "default: x").replace("result", "reslt"))
    with pytest.raises(ModelError, match=r"line 5: Trade: .* Did you mean `result`"):
        read_source(folder())


def test_a_workbook_mixes_long_and_wide_sheets_under_short_names(workbook, tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    source = read_source(
        workbook(
            Fixed="REGION,TECHNOLOGY,2020,2021\nNA,COAL,1,\nEU,COAL,0,4",
            TotalAnnualMaxCapacityInvestmen="REGION,TECHNOLOGY,YEAR,value\nNA,COAL,2021,5",
            TotalTechnologyModelPeriodActUp="REGION,TECHNOLOGY,VALUE\nEU,COAL,6",
            VariableCost="REGION,TECHNOLOGY,YEAR,1,2\nNA,COAL,2020,7,8",
        )
    )
    assert rows(source, "FixedCost") == {("NA", "COAL", 2020): 1, ("EU", "COAL", 2020): 0, ("EU", "COAL", 2021): 4}
    assert rows(source, "TotalAnnualMaxCapacityInvestment") == {("NA", "COAL", 2021): 5}
    assert rows(source, "TotalTechnologyModelPeriodActivityUpperLimit") == {("EU", "COAL"): 6}
    assert rows(source, "VariableCost") == {("NA", "COAL", 1, 2020): 7, ("NA", "COAL", 2, 2020): 8}


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"FixedCost": "REGION,TECHNOLOGY,2020\nNA,COAL,x"}, r"FixedCost.*2: `x` in column `2020` is not a number"),
        ({"TotalTechnologyModelPeriodActiv": "REGION,TECHNOLOGY,VALUE\nNA,COAL,1"}, "could be .* or "),
    ],
)
def test_a_fault_in_a_workbook_names_the_sheet(workbook, tables, expected):
    with pytest.raises(ModelError, match=expected):
        read_source(workbook(**tables))


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"TradeRoute": "REGION,FUEL,YEAR,VALUE\nNA,POWER,2020,1"}, "needs the columns REGION, _REGION, FUEL"),
        ({"DiscountRate": "REGION,YEAR,VALUE\nNA,2020,0.1"}, "needs the columns REGION, VALUE, but has"),
        ({"DiscountRate": "REGION,VALU\nNA,0.1"}, "needs the columns REGION, VALUE, but has"),
        ({"DiscountRate": "REGION,VALUE\nNA,0.1\nNA,0.2"}, r"line 3: DiscountRate\[REGION=NA\] is given twice"),
        ({"DiscountRate": "REGION,VALUE\nEUU,0.1"}, "line 2: DiscountRate: `EUU` is not a member of REGION"),
        ({"DiscountRates": "REGION,VALUE\nEU,0.1"}, "no set or parameter `DiscountRates`. Did you mean `DiscountRate`"),
        ({"COMMODITY": "VALUE\nHEAT"}, "both hold FUEL"),
        ({"TIMESLICE": None}, "needs members in TIMESLICE"),
    ],
)
def test_a_fault_in_a_folder_is_named(folder, tables, expected):
    with pytest.raises(ModelError, match=expected):
        read_source(folder(**tables))


@pytest.mark.parametrize(
    ("tables", "expected"),
    [({"notes": "a,b\n1,2"}, "`notes`, so not read"), ({"DiscountRate": "REGION,VALUE,Source\nNA,1,x"}, "`Source`")],
)
def test_what_is_not_read_is_named(folder, tables, expected):
    with pytest.warns(ModelWarning, match=expected):
        read_source(folder(**tables))


def test_added_math_makes_room_for_more_data(folder):
    math = {"dimensions": {"ZONE": {}}, "parameters": {"Area": {"dims": ["ZONE"]}}}
    source = read_source(folder(ZONE="VALUE\nZ", Area="ZONE,VALUE\nZ,3"), extra_math=math)
    assert rows(source, "Area") == {"Z": 3}


def test_a_folder_can_hold_a_muio_model(folder):
    source = read_source(folder(FUEL=None, COMMODITY="VALUE\nPOWER", STORAGE="VALUE\nS", STORAGEINTRADAY="VALUE\nS"))
    assert (source.formulation, rows(source, "STORAGEINTRADAY")) == ("osemosys-muio", {"S": True})


def test_without_a_config_the_defaults_that_fill_gaps_are_named(folder, workbook):
    tables = {
        "OperationalLife": "REGION,TECHNOLOGY,VALUE\nNA,COAL,9\nEU,COAL,9",
        "DiscountRate": "REGION,VALUE\nNA,0.1",
    }
    tables["default_values"] = "name,default_value\nCapacityFactor,1"
    for path in (folder(**tables), workbook(**tables)):
        with pytest.warns(ModelWarning, match="no otoole config was found.* 0.05 for DiscountRate;") as caught:
            read_source(path)
        (message,) = (str(item.message) for item in caught)
        assert "AvailabilityFactor" in message
        assert not any(name in message for name in ("OperationalLife", "CapacityFactor", "Storage"))


def test_a_config_further_up_is_pointed_at_and_not_used(folder, tmp_path):
    (tmp_path / "module").mkdir()
    path = folder().rename(tmp_path / "module" / "data")
    (tmp_path / "otoole.yaml").write_text(CONFIG)
    with pytest.warns(ModelWarning, match=r"There is one at .*otoole\.yaml"):
        assert "FixedCost" not in read_source(path).inputs.tables


def test_a_row_at_the_default_for_a_label_that_is_gone_is_left_out(folder, workbook, tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    table = "REGION,TECHNOLOGY,2019,2020\nNA,OLD,7,7\nNA,COAL,7,1"
    for path in (folder(FixedCost=table), workbook(FixedCost=table)):
        with pytest.warns(ModelWarning, match="rows of `FixedCost` for `OLD`, `2019` are left out"):
            assert rows(read_source(path), "FixedCost") == {("NA", "COAL", 2020): 1}
    with pytest.warns(ModelWarning, match="`OLD` are left out"):
        source = read_source(data_file(tmp_path, data(OperationalLife="default 3 := R OLD 3 R SUN 2")))
    assert rows(source, "OperationalLife") == {("R", "SUN"): 2}


def test_stale_rows_and_years_are_left_out_of_a_long_series(folder):
    years = [str(year) for year in range(2020, 2040)]
    lines = [f"REGION,TECHNOLOGY,{','.join(years)},2040", "NA,OLD" + ",0" * 21, "NA,COAL" + ",2" * 20 + ",0"]
    with pytest.warns(ModelWarning, match="`OLD`, `2040` are left out"):
        source = read_source(folder(YEAR="\n".join(["VALUE", *years]), FixedCost="\n".join(lines)))
    assert rows(source, "FixedCost") == {("NA", "COAL", int(year)): 2 for year in years}


def test_a_row_with_another_value_for_a_label_that_is_gone_is_refused_at_its_line(folder):
    with pytest.warns(ModelWarning), pytest.raises(ModelError, match="line 3: OperationalLife: `OLDER` is not a"):
        read_source(folder(OperationalLife="REGION,TECHNOLOGY,VALUE\nNA,OLD,1\nNA,OLDER,0"))


def test_a_label_that_the_model_file_adds_is_not_gone(tmp_path):
    path = data_file(tmp_path, data(OperationalLife="R WIND 1"))
    source = read_source(path, override_dict={"data_definitions.TECHNOLOGY": ["WIND"]})
    assert rows(source, "OperationalLife") == {("R", "WIND"): 1}


def test_the_unread_names_of_2017_are_passed_over(folder, workbook, tmp_path):
    name = "TechWithCapacityNeededToMeetPeakTS"
    table = "REGION,TECHNOLOGY,VALUE\nNA,COAL,1"
    (tmp_path / "config.yaml").write_text(CONFIG + f"{name}: {{type: param, indices: [REGION], default: 1}}")
    paths = [
        data_file(tmp_path, data(FLEXIBLEDEMANDTYPE="1", **{name: "R COAL 1"})),
        folder(FLEXIBLEDEMANDTYPE="VALUE\n1", **{name: table}),
        workbook(**{name[:31]: table}),
    ]
    for path in paths:
        assert name not in read_source(path).inputs.tables


def test_a_table_of_the_other_variant_is_read_and_an_empty_one_changes_nothing(folder, workbook):
    name = "TechnologyActivityByModeUpperLimit"
    table = "REGION,TECHNOLOGY,MODE_OF_OPERATION,YEAR,VALUE\nNA,COAL,1,2020,4"
    empty = {"UDCTag": "REGION,UDC,VALUE"}
    for path in (folder(**{name: table}, **empty), workbook(**{name[:31]: table}, **empty)):
        source = read_source(path, "osemosys")
        assert rows(source, name) == {("NA", "COAL", 1, 2020): 4}
        assert "UDC" not in source.math.components


def test_a_default_alone_brings_in_a_parameter_of_the_other_variant(folder, tmp_path):
    name = "TechnologyActivityByModeUpperLimit"
    (tmp_path / "config.yaml").write_text(CONFIG + f"{name}: {{type: param, indices: [REGION], default: 50}}")
    source = read_source(folder(default_values="name,default_value\nInputToNewCapacityRatio,2"))
    assert [source.inputs.tables[item].default for item in (name, "InputToNewCapacityRatio")] == [50, 2]


def test_a_misspelt_table_of_the_other_variant_is_refused(folder):
    with pytest.raises(ModelError, match="Did you mean `InputToNewCapacityRatio`"):
        read_source(folder(InputToNewCapacityRation="REGION,TECHNOLOGY,FUEL,YEAR,VALUE\nNA,COAL,POWER,2020,1"))


@pytest.mark.parametrize("table", ["REGION,TECHNOLOGY,VALUE\nNA,COAL,0.1", "REGION,COAL,SUN\nNA,0.1,"])
def test_a_table_can_give_the_discount_rate_by_technology(folder, workbook, table):
    for write in (folder, workbook):
        source = read_source(write(TECHNOLOGY="VALUE\nCOAL\nSUN", DiscountRate=table))
        assert rows(source, "DiscountRate") == {("NA", "COAL"): 0.1}


@pytest.mark.parametrize("format", [None, "osemosys"])
def test_the_tables_inside_a_datapackage_are_pointed_at(folder, tmp_path, format):
    folder()
    (tmp_path / "datapackage.json").write_text("{}")
    for path in (tmp_path, tmp_path / "datapackage.json"):
        with pytest.raises(ModelError, match=r"datapackage is read from its tables.*data`"):
            read_source(path, format)


def test_the_data_file_inside_a_muio_case_or_its_archive_is_pointed_at(tmp_path):
    case = tmp_path / "case"
    (case / "res" / "base").mkdir(parents=True)
    (case / "genData.json").write_text("{}")
    with pytest.raises(ModelError, match="Have MUIO generate the data file"):
        read_source(case)
    data_file(case / "res" / "base", data("muio"))
    for path in (case, case / "genData.json", shutil.make_archive(str(case), "zip", tmp_path, "case")):
        with pytest.raises(ModelError, match=r"MUIO case.*res.base.data\.txt"):
            read_source(path)
