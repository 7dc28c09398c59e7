import openpyxl
import pytest
from osemosys_toy import data
from toy import as_dict

from calliope_like.errors import ModelError, ModelWarning
from calliope_like.formulations.osemosys.reader import detect_variant
from calliope_like.readers.load import read_source

pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")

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
        ({"DiscountRate": "REGION,TECHNOLOGY,VALUE\nNA,COAL,0.1"}, "needs the columns REGION, VALUE, but has"),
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
