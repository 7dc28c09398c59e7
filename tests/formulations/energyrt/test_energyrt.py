"""Telling, reading and refusing energyRt data files, and the example that is built on one."""

import pandas as pd
import pytest
from energyrt_toy import DAY_AND_NIGHT, PLANT, gas_plant, solved
from pytest import approx

import calliope_like as cl
from calliope_like.formulations.energyrt.reader import is_energyrt_data
from calliope_like.resources import shipped

EXAMPLE = shipped("example_models") / "energyrt"
CONSTRAINT = """
set mCnsGAS_CAP_1 := PLANT, ;
set mCnsForEachGAS_CAP := 2030, ;
param pCnsRhsGAS_CAP default 0 := [2030] 4 ;
param pCnsMultGAS_CAP_1 default 1 := ;
"""

pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")


@pytest.fixture
def data(tmp_path):
    """Write a model that needs 10 of power, at 2 from a plant or at 9 from a supply, with further statements."""

    def write(extra="", toy=None):
        text = (toy or gas_plant().supply("ELC", 9)).text()
        (tmp_path / "energyRt.dat").write_text(text.replace("end;", f"{extra}\nend;"))
        return tmp_path / "energyRt.dat"

    return write


def refusal(path, **options):
    with pytest.raises(cl.ModelError) as caught:
        cl.read(path, **options)
    assert path.name in str(caught.value)
    return str(caught.value)


def test_file_is_told_by_its_content(data, tmp_path):
    path = data().rename(tmp_path / "data.txt")
    assert is_energyrt_data(path)
    path.write_text(path.read_text().replace("set FORIF := FORIFSET;", ""))
    assert is_energyrt_data(path)


@pytest.mark.parametrize(
    "text", ["set REGION := A;\nset YEAR := 2030;\n# set FORIF := FORIFSET;\nend;", "techs: {FORIF: 1}", ""]
)
def test_other_files_are_not_claimed(tmp_path, text):
    (tmp_path / "energyRt.dat").write_text(text)
    assert [is_energyrt_data(tmp_path / name) for name in ("energyRt.dat", "absent.dat", ".")] == [False] * 3


@pytest.mark.parametrize(
    ("text", "version"),
    [
        ("set slice := Y; set mTechFixom := ; param pSliceWeight default 0 := [2030,Y] 1;", "0.50.09"),
        ("set timeslice := Y; set mTechFixom := ; param pTimesliceShare default 0 := [Y] 1;", "0.85"),
    ],
)
def test_later_version_is_refused_by_its_number(tmp_path, text, version):
    (tmp_path / "later.dat").write_text(f"set FORIF := FORIFSET; set year := 2030; {text} end;")
    assert version in refusal(tmp_path / "later.dat")


def test_version_with_other_retirement_is_refused_only_if_capacity_can_retire(data):
    path = data()
    path.with_suffix(".mod").write_text("s.t.  eqTechRetUp{(t, r, y) in mTechRetUp}: 0 <= 1;\n")
    assert cl.read(path).runtime.formulation == "energyrt"
    assert "0.50.1" in refusal(data(toy=gas_plant().put("mvTechRetiredStock", **PLANT)))


def test_each_user_constraint_is_refused_once_by_name(data):
    message = refusal(data(CONSTRAINT + "set mCnsOTHER_2 := ;"))
    assert message.count("the user constraint") == 2
    assert all(word in message for word in ("`GAS_CAP`", "`eqCnsGAS_CAP`", "`OTHER`", "--math"))


def test_user_constraint_that_is_only_in_the_model_file_is_refused(data):
    path = data()
    path.with_suffix(".mod").write_text("# s.t. eqCnsOLD: 0 <= 1;\ns.t.  eqCnsTOTAL: 0 <= 1;\n")
    assert "`TOTAL` (in energyRt.mod)" in refusal(path)
    assert "OLD" not in refusal(path)


def test_user_constraint_written_as_math_reads_its_data_from_the_file(data):
    math = {
        "sets.mCnsGAS_CAP_1.dims": ["tech"],
        "parameters.pCnsRhsGAS_CAP.dims": ["year"],
        "constraints.eqCnsGAS_CAP": {
            "foreach": ["year"],
            "equations": [{"expression": "sum(vTechCap, over=[tech, region], where=mCnsGAS_CAP_1) <= pCnsRhsGAS_CAP"}],
        },
    }
    assert solved(data(CONSTRAINT), extra_math=math).objective_value == approx(4 * 2 + 6 * 9)
    del math["constraints.eqCnsGAS_CAP"]
    assert "GAS_CAP" in refusal(data(CONSTRAINT), extra_math=math)


def test_user_constraint_can_be_left_out_on_purpose(data):
    model = solved(data(CONSTRAINT), extra_math={"constraints.eqCnsGAS_CAP.active": False})
    assert model.objective_value == approx(10 * 2)


@pytest.mark.parametrize(
    ("extra", "name"),
    [
        ("set mCostsRENT := PLANT, ;", "`RENT`"),
        ("param pCostsRENT default 0 := ;", "`RENT`"),
        ("set mvTotalUserCosts := A 2030, ;", "mvTotalUserCosts"),
    ],
)
def test_user_cost_is_refused_by_name(data, extra, name):
    message = refusal(data(extra))
    assert name in message
    assert "--math" in message


def test_user_cost_written_as_math_enters_the_objective(data):
    path = data("set mvTotalUserCosts := A 2030, ; set mCostsRENT := PLANT, ; param pCostsRENT default 3 := ;")
    math = {
        "parameters.pCostsRENT.dims": ["tech"],
        "global_expressions.vTotalUserCosts.equations": [{"expression": "sum(pCostsRENT * vTechCap, over=tech)"}],
    }
    assert solved(path, extra_math=math).objective_value == approx(10 * (2 + 3))


def test_entries_with_trimmed_indices_are_refused(data):
    # Four entries of three words could be misread as three of four.
    assert "pTechFixom" in refusal(data("param pTechFixom default 0 := " + "[PLANT,A] 1\n" * 4 + ";"))


def test_file_that_breaks_off_between_statements_is_refused(data):
    path = data()
    path.write_text(path.read_text().partition("param pDemand")[0])
    assert "cut short" in refusal(path)


def test_unknown_label_is_refused_only_where_an_equation_reads_it(data):
    model = cl.read(data("set mSupSpan := GAS ELSEWHERE, GAS A, ;"))
    assert model.table("mSupSpan")[["sup", "region"]].values.tolist() == [["GAS", "A"]]
    assert "ELSEWHERE" in refusal(data("set mTechCapUp := PLANT ELSEWHERE 2030, ;"))


def test_default_in_the_file_replaces_the_maths(data):
    path = data("param pTechCinp2use default 0.5 := ;", gas_plant(slices=DAY_AND_NIGHT))
    assert solved(path).objective_value == approx(2 * 10 / 0.5 * 2)


# From glpsol on energyRt v0.50's model file, with the same changes made to the data and the cap added to the model.
@pytest.mark.parametrize(
    ("scenario", "objective"),
    [
        (None, 477241.994503),
        ("carbon_tax", 518730.822041),
        ("dear_gas", 544453.328116),
        ("squeeze", 573850.477916),
        ("carbon_cap", 488750.807814),
    ],
)
def test_example_reaches_energyrts_optimum(scenario, objective):
    assert solved(EXAMPLE / "model.yaml", scenario=scenario).objective_value == approx(objective, rel=1e-9)


def test_the_example_uses_solar_only_once_it_is_built():
    results = solved(EXAMPLE / "energyRt.dat").results.sel(tech="SOLAR", region="HILLS")
    yearly = results.vTechNewCap.values  # built in each year of a period of five
    assert (yearly > 0).all()
    assert results.vTechCap.values == approx(5 * yearly.cumsum())


def test_results_keep_energyrts_names_in_every_format(tmp_path):
    model = solved(EXAMPLE / "energyRt.dat")
    model.to_netcdf(tmp_path / "results.nc")
    model.to_csv(tmp_path / "csv")
    columns = ("trade", "comm", "src", "dst", "year", "slice")
    flows = pd.read_csv(tmp_path / "csv" / "vTradeIr.csv")
    assert tuple(flows.columns) == (*columns, "value")
    for results in (model.results, cl.read(tmp_path / "results.nc").results):
        assert results.vTradeIr.dims == columns
        assert results.vObjective.item() == approx(477241.994503)
        from_hills = results.vTradeIr.sel(src="HILLS").sum().item()
        assert flows.query("src == 'HILLS'").value.sum() == approx(from_hills)
        assert results.vImportTot.sel(region="COAST").sum().item() == approx(0.96 * from_hills)
