"""Every command and tool on a translated model file."""

from pathlib import Path

import pandas as pd
import pytest

import calliope_like as cl
from calliope_like.files.yaml import load_yaml

MODEL = """set MILL;

# What a tonne of flour costs to make.
param cost{MILL} >= 0;
param most{MILL} default 100;
param wanted;

var ground{m in MILL} >= 0; # Tonnes from each mill.

minimize spent: sum{m in MILL} ((cost[m]) * (ground[m]));
s.t. enough: sum{m in MILL} ground[m] >= wanted;
s.t. within_size{m in MILL}: ground[m] <= most[m];
"""
DATA = "set MILL := wind steam; param cost := wind 2 steam 5; param most := wind 6; param wanted := 10;\n"
OPTIMUM = 6 * 2 + 4 * 5
STUDY = """
config.init: {source: mills.dat, mathprog_model: mills.mod}
overrides:
  busy: {data_definitions.wanted: 20}
  impossible: {data_definitions.wanted: 500}
"""


@pytest.fixture(autouse=True)
def _files(write):
    write("mills.mod", MODEL)
    write("mills.dat", DATA)
    write("both.mod", MODEL + "data;\n" + DATA + "end;\n")
    write("study.yaml", STUDY)


def objective(model):
    model.build()
    model.solve()
    return model.objective_value


@pytest.mark.parametrize(
    "arguments",
    [
        "mills.dat --mathprog_model mills.mod",
        "--mathprog-model mills.mod mills.dat",
        "-m mills.mod -d mills.dat",
        "-d mills.dat -m mills.mod",
        "-m both.mod",
        "both.mod",
        "study.yaml",
    ],
)
def test_each_way_to_name_the_files_gives_the_optimum(command, arguments):
    command("run", *arguments.split(), "--save_netcdf", "out.nc")
    assert cl.read("out.nc").objective_value == OPTIMUM


def test_a_data_file_takes_the_place_of_the_data_in_the_model_file(write):
    other = write("other.dat", DATA.replace(":= 10", ":= 3"))
    assert objective(cl.read(other, mathprog_model="both.mod")) == 3 * 2


def test_files_are_found_from_the_working_folder_when_they_lie_apart(write):
    Path("data").mkdir()
    assert objective(cl.read(write("data/mills.dat", DATA), mathprog_model="mills.mod")) == OPTIMUM


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("mills.dat", 1, "Name its model file"),
        ("mills.dat -m absent.mod", 1, "absent.mod"),
        ("mills.dat -m mills.dat", 1, "mills.dat"),
        ("-m mills.mod -d mills.dat -d mills.dat", 2, "Give one model or data file"),
        ("", 2, "Missing argument"),
    ],
)
def test_files_that_do_not_make_a_model_are_refused(command, arguments, status, cause):
    assert cause in command("run", *arguments.split(), status=status)


def test_data_with_a_stray_variable_is_not_taken_for_a_model_without_data(write):
    with pytest.raises(cl.ModelError, match=r"stray.dat, line 1"):
        cl.read(write("stray.dat", DATA + "var x >= 0;"), mathprog_model="mills.mod")


def test_a_yaml_file_may_name_only_a_model_file_that_holds_its_data(write):
    assert objective(cl.read(write("only.yaml", "config.init.mathprog_model: both.mod"))) == OPTIMUM


def test_a_calliope_model_takes_no_model_file():
    example = Path(__file__).parents[2] / "example_models/district_heating/model.yaml"
    with pytest.raises(cl.ModelError, match="`mathprog_model` needs MathProg or otoole data"):
        cl.read(example, mathprog_model="mills.mod")


def test_scenarios_and_custom_math_lie_over_it():
    assert objective(cl.read("study.yaml", scenario="busy")) == 6 * 2 + 14 * 5
    assert objective(cl.read("study.yaml", extra_math={"constraints": {"within_size": {"active": False}}})) == 10 * 2
    rule = {"constraints": {"some_steam": {"equations": [{"expression": "ground[MILL=steam] >= 7"}]}}}
    assert objective(cl.read("study.yaml", extra_math=rule)) == 3 * 2 + 7 * 5


def test_a_saved_model_solves_again_without_its_files(command):
    command("build", "-m", "mills.mod", "-d", "mills.dat", "--save_netcdf", "built.nc")
    Path("mills.mod").unlink()
    Path("mills.dat").unlink()
    command("solve", "built.nc", "--save_netcdf", "solved.nc", "--save_csv", "tables")
    assert cl.read("solved.nc").results.ground.to_series().to_dict() == {"wind": 6, "steam": 4}
    assert pd.read_csv("tables/results_ground.csv").ground.sum() == 10


def test_explain_check_and_typesetting_speak_of_the_model_file(command):
    files = ("-m", "mills.mod", "-d", "mills.dat")
    assert "mills.mod, line 12" in command("explain", "mills.dat", "within_size", "MILL=wind", "-m", "mills.mod")
    assert "mills.mod, line 12" in command("explain", *files, "within_size", "MILL=wind")
    command("check", *files, "--strict")
    command("math", *files, "-o", "mills.md")
    assert "What a tonne of flour costs to make." in Path("mills.md").read_text(encoding="utf-8")


def test_an_infeasible_model_is_diagnosed_in_its_own_names(command):
    output = command("run", "study.yaml", "--scenario", "impossible", status=1)
    assert "enough" in output
    assert "within_size" in output


def test_the_report_is_written(command):
    pytest.importorskip("plotly")
    command("run", "both.mod", "--save_report", "report.html")
    assert "ground" in Path("report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_sweep_follows_a_change_of_the_model_file(write):
    pytest.importorskip("distributed")

    def objectives():
        settings = {"vary": {"data_definitions.wanted": [3, 10]}, "workers": 1, "progress": False}
        return cl.sweep("mills.dat", "runs", mathprog_model="mills.mod", **settings).objective.tolist()

    assert objectives() == [3 * 2, OPTIMUM]
    write("mills.mod", MODEL.replace("spent:", "spent: 100 +"))
    assert objectives() == [106, 100 + OPTIMUM]


def test_converted_math_keeps_names_and_comments_and_drops_needless_brackets(command):
    command("convert", "mills.mod", "-o", "mills.yaml")
    math = load_yaml(Path("mills.yaml"))
    assert math["parameters"]["cost"]["description"] == "What a tonne of flour costs to make."
    assert math["variables"]["ground"]["description"] == "Tonnes from each mill."
    assert math["objectives"]["spent"]["equations"] == [{"expression": "sum(cost * ground, over=MILL)"}]
    assert list(math["constraints"]) == ["enough", "within_size"]
    assert command("convert", "mills.mod") == " ".join(Path("mills.yaml").read_text().split())


def test_converted_math_gives_the_same_optimum(command):
    command("convert", "mills.mod", "-o", "mills.yaml")
    command("run", "mills.dat", "--math", "mills.yaml", "--save_netcdf", "out.nc")
    assert cl.read("out.nc").objective_value == OPTIMUM
    assert objective(cl.read("both.mod", extra_math="mills.yaml")) == OPTIMUM
    command("check", "mills.yaml", "--strict")
    assert "two whole sets" in command("run", "mills.dat", "--math", "mills.yaml", "-m", "mills.mod", status=1)


def test_convert_loses_nothing(command, write):
    assert "overwrite the model file" in command("convert", "mills.mod", "-o", "mills.mod", status=1)
    write("kept.yaml", "mine")
    assert "line 13" in command("convert", write("bad.mod", MODEL + "s.t. c: ;"), "-o", "kept.yaml", status=1)
    assert Path("mills.mod").read_text() == MODEL
    assert Path("kept.yaml").read_text() == "mine"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
@pytest.mark.filterwarnings("ignore:.*1252")
def test_a_model_file_is_read_as_editors_save_it(encoding, ending):
    Path("saved.mod").write_bytes(("# Müller's mills\n" + MODEL).replace("\n", ending).encode(encoding))
    assert objective(cl.read("mills.dat", mathprog_model="saved.mod")) == OPTIMUM
