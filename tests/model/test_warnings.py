"""Warnings have names, can be silenced by them, show the user's line, and are recorded with the model."""

import lzma
import pickle
import warnings
from pathlib import Path

import pytest
from click.testing import CliRunner

import calliope_like as cl
from calliope_like.cli import main

MODEL = """\
config.build.ensure_feasibility: true
techs:
  homes: {base_tech: demand, carrier_in: power}
  diesel:
    base_tech: supply
    carrier_out: power
    flow_cap_max: 5
    lifetme: 20
    cost_flow_in: {data: 1, index: monetary, dims: costs}
nodes.village.techs: {homes: , diesel: }
data_definitions.sink_use_equals:
  data: [8, 8]
  index: [[homes, '2030-01-01 00:00'], [homes, '2030-01-01 01:00']]
  dims: [techs, timesteps]
"""
# One from each step: the misspelt input, the cost that a supply cannot have, and the 3 that diesel cannot cover.
READ, BUILD, SOLVE = "unknown_input", "flow_in_for_supply_tech", "demand_is_unmet"
pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "model.yaml").write_text(MODEL, encoding="utf-8")
    return tmp_path / "model.yaml"


def solved(file, **settings):
    model = cl.read(file, **settings)
    model.build()
    model.solve()
    return model


def names(model):
    return [entry["name"] for entry in model.runtime["warnings"]]


def test_a_warning_shows_its_name_and_the_users_line(file):
    with pytest.warns(cl.ModelWarning) as caught:
        model = solved(file)
    assert [item.message.name for item in caught] == names(model) == [READ, BUILD, SOLVE]
    first, line = str(caught[0].message).split("\n")
    assert first.startswith(f"{file}, line 8: ") and first.endswith(f" [{READ}]")
    assert line == "  8 |     lifetme: 20"
    assert model.runtime["warnings"][0] == {"name": READ, "text": f"{first.removesuffix(f' [{READ}]')}\n{line}"}
    assert str(caught[1].message).endswith("\n  9 |     cost_flow_in: {data: 1, index: monetary, dims: costs}")


def test_a_model_silences_warnings_by_name(file):
    file.write_text(f"config.init.ignore_warnings: [{READ}, {BUILD}, {SOLVE}]\n{MODEL}", encoding="utf-8")
    with warnings.catch_warnings(action="error", category=cl.ModelWarning):
        model = solved(file)
    assert names(model) == model.check().warnings == []
    assert names(solved(file, ignore_warnings=BUILD)) == [READ, SOLVE]


def test_the_flag_adds_to_the_names_in_the_model(file):
    file.write_text(f"config.init.ignore_warnings: {SOLVE}\n{MODEL}", encoding="utf-8")
    output = CliRunner().invoke(main, ["run", str(file), "--quiet", "--ignore_warnings", f"{READ},not_utf8"]).output
    assert output.count("Warning:") == 1 and f"[{BUILD}]" in output


def test_an_unknown_name_gets_a_suggestion(file):
    file.write_text(f"config.init.ignore_warnings: [unknwn_input, flow_at_big_m]\n{MODEL}", encoding="utf-8")
    texts = [entry["text"] for entry in cl.read(file).runtime["warnings"] if entry["name"] == "unknown_warning"]
    assert len(texts) == 1  # the second name is a check of the `milp` math, which a scenario may add
    assert texts[0].startswith(f"{file}, line 1: ") and "Did you mean `unknown_input`?" in texts[0]
    output = CliRunner().invoke(main, ["check", str(file), "--ignore_warnings", "demand_unmet"]).output
    assert "--ignore_warnings: there is no warning named `demand_unmet`. Did you mean `demand_is_unmet`?" in output


def test_the_record_is_saved_and_a_new_solve_replaces_only_its_own_part(file, tmp_path):
    model = solved(file)
    model.to_netcdf(tmp_path / "saved.nc")
    restored = cl.read_netcdf(tmp_path / "saved.nc")
    assert restored.runtime.model_dump()["warnings"] == model.runtime.model_dump()["warnings"]
    assert names(pickle.loads(pickle.dumps(model))) == [READ, BUILD, SOLVE]  # noqa: S301
    restored.inputs["flow_cap_max"] = restored.inputs.flow_cap_max * 2
    restored.build()
    restored.solve(force=True)
    assert names(restored) == [READ, BUILD]


def test_a_file_saved_before_there_was_a_record_has_an_empty_one(tmp_path):
    packed = Path(__file__).parents[1] / "results" / "format_1" / "custom.nc.xz"
    (tmp_path / "old.nc").write_bytes(lzma.decompress(packed.read_bytes()))
    assert cl.read_netcdf(tmp_path / "old.nc").runtime["warnings"] == []


def test_a_line_is_not_shown_once_the_file_or_the_value_has_changed(file):
    model = cl.read(file)
    file.write_text(f"# a new first line\n{MODEL}", encoding="utf-8")
    assert " | " not in model.check().warnings[-1] and "line 9" in model.check().warnings[-1]
    model = cl.read(file)
    model.inputs["cost_flow_in"] = model.inputs.cost_flow_in * 2
    assert "cost_flow_in: {" not in model.check().warnings[-1]


def test_a_file_that_was_not_read_is_never_quoted(tmp_path):
    (tmp_path / "notes.txt").write_text("private", encoding="utf-8")
    assert "private" not in str(cl.ModelError(f"{tmp_path / 'notes.txt'}, line 1: a label can look like a place."))
