"""Errors name the cause in the user's terms, at the user's line, and give only advice that applies."""

import pytest
from click.testing import CliRunner
from mistaken_models import DAY, messages, village

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.files.yaml import parse_yaml

TWO_HEADERS = "rows: timesteps, columns: [techs, inputs]"
ONE_HEADER = {TWO_HEADERS: "rows: timesteps, columns: techs, add_dims.inputs: sink_use_equals"}


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("a:\n  b: 1\n  life:25\n  c: 2", 3, "`life: 25`"),
        ("a:\n  life:25\n  c: 2", 2, "`life: 25`"),
        ("a:\n  life:25", 2, "`life: 25`"),
        ("a: {kind:demand, b: 1}", 1, "`kind: demand`"),
        ("a:\n  b: 1\n  c:\n  b: 2", 4, "indent `c` less"),
        ("a: {data:5, index: x}", 1, "`data: 5`"),
        ("a: {data: 1,100, index: x}", 1, "`1,100` has a comma"),
        ("a: {data: 0,95}", 1, "decimal point"),
        ("a:\n  b: 1\n  life 25\n  c: 2", 3, "a colon is missing"),
        ("a:\n  b: 1\n   c: 2", 3, "indentation"),
        ("a:\n    b: 1\n  c: 2", 3, "indentation"),
        ("a: {b: 1\nc: 2\nd: 3", 1, "not closed by a `}`"),
        ("a: 'text\nb: 2", 1, "quote"),
        ("a: Plant: old", 1, "second colon"),
        ('a: "C:\\Users\\me"', 1, "backslash"),
    ],
)
def test_bad_yaml_is_explained_at_the_line_to_blame(text, line, words):
    with pytest.raises(cl.ModelError) as caught:
        parse_yaml(text, "f.yaml")
    assert str(caught.value).startswith(f"f.yaml, line {line}: ") and words in str(caught.value)


def test_keys_that_only_resemble_a_slip_are_read():
    assert parse_yaml("{a: 1, 2030, 'b:1', c:2: }", "f") == {"a": 1, "2030": None, "b:1": None, "c:2": None}


@pytest.mark.parametrize(
    ("changes", "day", "words"),
    [
        ({"eff: 0.9": "eff: 90%"}, DAY, "as a share"),
        ({"900": "1,900"}, DAY, "thousands separator"),
        ({"900": "900 kW"}, DAY, "Leave out the unit"),
        (
            {"\n  diesel:\n    base": "\n  diesel:\n    gas: {base_tech: supply}\n    base"},
            DAY,
            "indented under `diesel`",
        ),
        ({"      battery:": "        battery: {flow_cap_max: 1}"}, DAY, "indented under `solar`"),
        ({"    flow_in_eff": "  flow_in_eff"}, DAY, "If it belongs to `battery`"),
        ({"\n      homes:\n      diesel:\n      solar:\n      battery:": " [homes]"}, DAY, "as in `homes:`"),
        (ONE_HEADER, ",timesteps,homes\n0,2030-06-01 10:00,1\n", "column A has values, but no header"),
        ({"[techs, inputs]": "techs"}, DAY, "2 header rows, so write `columns: [techs, inputs]`"),
        ({"[techs, inputs]": "'techs, inputs'"}, DAY, "square brackets"),
        ({}, "timesteps,homes\n2030-06-01 10:00,1\n2030-06-01 11:00,2\n", "fewer header rows"),
        (ONE_HEADER, "homes,time\n1,2030-06-01 10:00\n", "`rename_dims: {time: timesteps}`"),
        ({"data_definitions:\n": "data_definitions:\n  co2_cap: 5\n"}, DAY, "`config.init.extra_math`"),
    ],
)
def test_the_advice_fits_the_mistake(changes, day, words, tmp_path):
    [text] = messages(village(changes, day)(tmp_path))
    assert words in text and " | " in text and "Did you mean" not in text


@pytest.mark.parametrize(
    ("changes", "day"),
    [
        (ONE_HEADER, "homes,timesteps\n120,2030-06-01 10:00\n150.5,2030-06-01 11:00\n"),
        (ONE_HEADER, "Demand;;\nhomes;Timesteps;diesel\n120;2030-06-01 10:00;\n150,5;2030-06-01 11:00;\n"),
        ({}, "homes,timesteps\nsink_use_equals,\n120,2030-06-01 10:00\n150.5,2030-06-01 11:00\n"),
        ({}, "homes,techs\nsink_use_equals,inputs\n,timesteps\n120,2030-06-01 10:00\n150.5,2030-06-01 11:00\n"),
        (
            {TWO_HEADERS: "rows: [timesteps, techs], rename_dims.t: timesteps, add_dims.inputs: sink_use_equals"},
            "techs,value,t\nhomes,120,2030-06-01 10:00\nhomes,150.5,2030-06-01 11:00\n",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")
def test_the_time_column_may_stand_anywhere(changes, day, tmp_path):
    table = cl.read(village(changes, day)(tmp_path)).table("sink_use_equals")
    assert list(table.timesteps.dt.hour) == [10, 11] and list(table.sink_use_equals) == [120, 150.5]


def test_a_message_speaks_in_flags_on_the_command_line_and_in_arguments_in_python(tmp_path):
    (tmp_path / "notes.md").write_text("# Notes", encoding="utf-8")
    with pytest.raises(cl.ModelError, match="Name it with `format=`:"):
        cl.read(tmp_path / "notes.md")
    assert "Name it with --format:" in CliRunner().invoke(main, ["run", str(tmp_path / "notes.md")]).output


def test_a_result_before_the_solve_says_to_solve(tmp_path):
    results = cl.read(village()(tmp_path)).results
    with pytest.raises(AttributeError, match=r"no `flow_cap`\. Call `build\(\)` and `solve\(\)`"):
        _ = results.flow_cap
    with pytest.raises(KeyError, match="has no results"):
        results["flow_cap"]
