"""A study's own model file on OSeMOSYS and energyRt data. The files are small ones, written in those tools' names."""

import warnings
from pathlib import Path

import pandas as pd
import pytest

import calliope_like as cl

MODEL = """
set REGION; set YEAR; set TIMESLICE; set TECHNOLOGY; set FUEL; set MODE_OF_OPERATION;
set MODExTECHNOLOGYperFUELout{FUEL} within MODE_OF_OPERATION cross TECHNOLOGY;
param YearSplit{TIMESLICE, YEAR};
param OutputActivityRatio{REGION, TECHNOLOGY, FUEL, MODE_OF_OPERATION, YEAR};
param VariableCost{REGION, TECHNOLOGY, MODE_OF_OPERATION, YEAR};
param AccumulatedAnnualDemand{REGION, FUEL, YEAR};
param Levy{TECHNOLOGY} default 0;
var RateOfActivity{REGION, TIMESLICE, TECHNOLOGY, MODE_OF_OPERATION, YEAR} >= 0;
minimize cost: sum{when in YEAR, place in REGION, plant in TECHNOLOGY, way in MODE_OF_OPERATION}
    (Levy[plant] + VariableCost[place, plant, way, when])
    * sum{part in TIMESLICE} YearSplit[part, when] * RateOfActivity[place, part, plant, way, when];
s.t. Supply{when in YEAR, place in REGION, good in FUEL}:
    sum{(way, plant) in MODExTECHNOLOGYperFUELout[good]} OutputActivityRatio[place, plant, good, way, when]
        * sum{part in TIMESLICE} YearSplit[part, when] * RateOfActivity[place, part, plant, way, when]
    >= AccumulatedAnnualDemand[place, good, when];
"""
SETS = {
    "REGION": ["R"],
    "YEAR": [2030],
    "TIMESLICE": ["ALL"],
    "TECHNOLOGY": ["COAL", "WIND"],
    "FUEL": ["POWER"],
    "MODE_OF_OPERATION": [1],
}
TABLES = {
    "YearSplit": ("TIMESLICE YEAR", ["ALL 2030 1"]),
    "OutputActivityRatio": (
        "REGION TECHNOLOGY FUEL MODE_OF_OPERATION YEAR",
        ["R COAL POWER 1 2030 1", "R WIND POWER 1 2030 0.5"],
    ),
    "VariableCost": ("REGION TECHNOLOGY MODE_OF_OPERATION YEAR", ["R COAL 1 2030 3", "R WIND 1 2030 2"]),
    "AccumulatedAnnualDemand": ("REGION FUEL YEAR", ["R POWER 2030 10"]),
}
LEVY = {"Levy": ("TECHNOLOGY", ["COAL 5"])}
# A unit of power costs 3 from coal, or 8 with the levy, and 2 / 0.5 from wind.
WITH_COAL, WITH_WIND = 10 * 3, 10 * 4


def data_file(tables, more=""):
    lines = [f"set {name} := {' '.join(map(str, members))};" for name, members in SETS.items()]
    lines += [f"param {name} default 0 := {' '.join(rows)};" for name, (_, rows) in tables.items()]
    Path("data.txt").write_text("\n".join([*lines, more]))
    return "data.txt"


def frames(tables):
    sets = {name: pd.DataFrame({"VALUE": members}) for name, members in SETS.items()}
    return sets | {
        name: pd.DataFrame([row.split() for row in rows], columns=[*dims.split(), "VALUE"])
        for name, (dims, rows) in tables.items()
    }


def folder(tables):
    Path("data").mkdir()
    for name, frame in frames(tables).items():
        frame.to_csv(f"data/{name}.csv", index=False)
    return "data"


def workbook(tables):
    with pd.ExcelWriter("data.xlsx") as book:
        for name, frame in frames(tables).items():
            frame.to_excel(book, sheet_name=name, index=False)
    return "data.xlsx"


def solved(*arguments, **options):
    model = cl.read(*arguments, **options)
    model.build()
    model.solve(force=True)
    return model


@pytest.fixture(autouse=True)
def _model_file(write):
    write("model.txt", MODEL)


@pytest.mark.filterwarnings("ignore:.*otoole config")
@pytest.mark.parametrize("save", [data_file, folder, workbook])
def test_any_kind_of_data_takes_the_model_file_and_its_own_parameter(save):
    model = solved(save(TABLES | LEVY), mathprog_model="model.txt")
    assert model.config.init.formulation == "osemosys"
    assert model.objective_value == pytest.approx(WITH_WIND)


def test_a_set_of_a_front_end_is_used_as_given():
    given = data_file(TABLES, "set MODExTECHNOLOGYperFUELout[POWER] := (1, WIND);")
    assert solved(given, mathprog_model="model.txt").objective_value == pytest.approx(WITH_WIND)
    assert solved(data_file(TABLES), mathprog_model="model.txt").objective_value == pytest.approx(WITH_COAL)


def test_results_and_the_report_are_those_of_the_formulation(command):
    pytest.importorskip("plotly")
    saves = ("--save_csv", "out", "--save_report", "report.html", "--save_netcdf", "out.nc")
    command("run", data_file(TABLES | LEVY), "-m", "model.txt", *saves)
    production = pd.read_csv("out/ProductionByTechnologyAnnual.csv")
    assert list(production) == ["REGION", "TECHNOLOGY", "FUEL", "YEAR", "VALUE"]
    assert production.to_numpy().tolist() == [["R", "WIND", "POWER", 2030, 10]]
    assert "WIND" in Path("report.html").read_text(encoding="utf-8")
    assert "NewCapacity" not in cl.read("out.nc").results
    assert solved("out.nc", extra_math={"parameters": {"Levy": {"title": "A levy"}}}).objective_value == WITH_WIND


def test_converted_math_gives_the_same_optimum_and_results(command):
    command("convert", "model.txt", "-o", "own.yaml")
    model = solved(data_file(TABLES | LEVY), extra_math="own.yaml")
    assert model.objective_value == pytest.approx(WITH_WIND)
    assert model.results.ProductionByTechnologyAnnual.sum() == pytest.approx(10)


def test_data_for_a_name_that_the_model_file_lacks_is_refused():
    tables = TABLES | {"CapitalCost": ("REGION TECHNOLOGY YEAR", ["R COAL 2030 9"])}
    with pytest.raises(cl.ModelError, match=r"data.txt, line 11.*CapitalCost"):
        cl.read(data_file(tables), mathprog_model="model.txt")


def test_a_model_file_beside_the_data_that_is_not_named_gets_a_warning():
    with pytest.warns(cl.ModelWarning, match="model.txt lies beside the data.*`mathprog_model="):
        cl.read(data_file(TABLES))
    Path("model.txt").write_text("Notes on the variables of this study.")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cl.read("data.txt")


def test_a_parameter_that_only_the_model_file_has_points_at_the_flag():
    Path("model.txt").unlink()
    with pytest.raises(cl.ModelError, match=r"`Levy`.*`mathprog_model=`"):
        cl.read(data_file(TABLES | LEVY))


def test_a_model_file_without_data_is_refused():
    with pytest.raises(cl.ModelError, match="this is a model file, and holds no data"):
        cl.read("model.txt")


ENERGYRT_MODEL = """
set FORIF; set tech; set region; set year;
set mTechSpan dimen 3; set mCnsSUN_1 dimen 1;
param pTechEac{tech, region, year}; param pCnsRhsSUN;
var vTechCap{tech, region, year} >= 0; var vObjective;
s.t. eqCnsSUN: sum{t in mCnsSUN_1, (t, r, y) in mTechSpan} vTechCap[t, r, y] >= pCnsRhsSUN;
s.t. eqObjective: vObjective = sum{(t, r, y) in mTechSpan} pTechEac[t, r, y] * vTechCap[t, r, y];
minimize vObjective2: vObjective;
"""
ENERGYRT_DATA = """
set FORIF := FORIFSET; set tech := SUN GAS; set region := A; set year := 2030;
set mTechSpan := (SUN, A, 2030) (GAS, A, 2030); set mCnsSUN_1 := SUN;
param pTechEac default 0 := [SUN, A, 2030] 7 [GAS, A, 2030] 2; param pCnsRhsSUN := 3;
end;
"""


def test_energyrt_takes_the_changed_model_file_beside_its_data(command, write):
    write("energyRt.mod", ENERGYRT_MODEL)
    output = command("run", write("energyRt.dat", ENERGYRT_DATA), "--save_csv", "output")
    assert "not the stock ones of energyRt 0.50.0" in output
    assert pd.read_csv("output/vObjective.csv").value.tolist() == [3 * 7]
    assert pd.read_csv("output/vTechCap.csv").to_numpy().tolist() == [["SUN", "A", 2030, 3]]
    assert set(pd.read_csv("output/variable_list.csv").value) == {"vTechCap", "vObjective"}


def test_energyrt_gets_its_basic_sets_under_the_names_of_a_later_release(command, write):
    more_model = """
        set timeslice; set mDay dimen 1; set mUnread dimen 2;
        var vTechAct{tech, region, year, timeslice} >= 0;
        s.t. eqRun{(t, r, y) in mTechSpan, s in timeslice: s in mDay}: vTechAct[t, r, y, s] = vTechCap[t, r, y];
    """
    more_data = "set timeslice := D N; set mDay := D; set mUnread := (SUN, A); end;"
    write("energyRt.mod", ENERGYRT_MODEL + more_model)
    command("run", write("energyRt.dat", ENERGYRT_DATA.replace("end;", more_data)), "--save_csv", "output")
    assert Path("output/vTechAct.csv").read_text().splitlines()[0] == "tech,region,year,timeslice,value"
    assert set(pd.read_csv("output/raw_data_set.csv").set) == {"tech", "region", "year", "timeslice"}
