"""`calliope-like convert` on models of Calliope 0.6 and of dev3 to dev7."""

from pathlib import Path

import older_models
import pytest
from v06_models import convert, optimum, solved, write_model

from calliope_like.files.yaml import load_yaml

VARIANTS = """
techs:
  sun:
    essentials.parent: priced
    constraints: {resource: 'file=series.csv:sun', resource_scale: 20}
  spare: {essentials.parent: priced, exists: false, costs.monetary.om_prod: 4}
locations.town.techs: {sun: , spare: }
overrides:
  dear: {techs.backup.costs.monetary.om_prod: 20}
  dark: {techs.sun.exists: false}
  steady: {techs.sun.constraints.resource: 0.25}
  spare: {techs.spare.exists: true}
  small: {techs.spare.constraints.energy_cap_max: 5}
  doubled: {techs.spare.constraints.energy_cap_scale: 2}
  quota: {group_constraints.quota: {techs: [sun], carrier_prod_max.power: 7}}
  broken: {techs.sun.constraints.resource: file=absent.csv}
scenarios:
  dear_and_dark: [dear, dark]
  backed_up: [spare, small, doubled]
"""
# The sun gives 30 of the 100, or 4 * 5 when it is steady.
OPTIMA = {
    None: 700,
    "dear_and_dark": 2000,
    "steady": 800,
    "spare,small": 4 * 20 + 10 * 50,
    "dear,quota": 20 * 93,
    "backed_up": 4 * 40 + 10 * 30,
}
DEV = """
config.init.calliope_version: 0.7.0
data_sources:
  load: {source: ../load.csv, rows: timesteps, columns: techs, add_dimensions: {parameters: sink_use_equals}}
  links: {source: links.csv, rows: techs, columns: parameters}
tech_groups:
  plant: {base_tech: supply, carrier_out: power}
techs:
  gas: {inherit: plant, flow_out_eff: 0.5, cost_flow_in: {data: 2, index: monetary, dims: costs}}
  homes: {base_tech: demand, carrier_in: power}
  wire: {base_tech: transmission, carrier_in: power, carrier_out: power}
nodes: {a.techs.gas: , b.techs.homes: }
overrides:
  better: {tech_groups.plant.source_eff: 2}
  early: {config.init.time_subset: ['2030-01-01 00:00', '2030-01-01 01:00']}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_templates_overrides_and_scenarios_are_kept():
    printed = convert(write_model(VARIANTS))
    for scenario, expected in OPTIMA.items():
        assert optimum("new", scenario=scenario) == pytest.approx(expected), scenario
    written = load_yaml(Path("new/model.yaml"))
    assert written["templates"]["priced"]["lifetime"] == 1
    assert written["techs"]["backup"] == {
        "template": "priced",
        "cost_flow_out": {"data": 10, "index": "monetary", "dims": "costs"},
    }
    assert written["overrides"]["dear"] == {"techs": {"backup": {"cost_flow_out": {"data": 20}}}}
    assert written["overrides"]["dark"] == {"techs": {"sun": {"active": False}}}
    assert written["scenarios"] == {"dear_and_dark": ["dear", "dark"], "backed_up": ["all_of_backed_up"]}
    assert "`broken` is left out of the overrides" in printed
    assert "`backed_up` into one override each" in printed
    assert list(load_yaml(Path("new/math.yaml"))["constraints"]) == ["group_quota_carrier_prod_max_limit"]


def test_a_model_that_base_math_covers_gets_no_math_file_and_no_warning():
    assert "Calliope 0.7.0 has all that it needs" in convert(write_model())
    files = {path.relative_to("new").as_posix() for path in Path("new").rglob("*.*")}
    assert files == {
        "model.yaml",
        "techs.yaml",
        "nodes.yaml",
        "data_tables.yaml",
        "data_tables/load_sink_use_equals.csv",
    }
    assert solved("new")[1] == []


def test_it_says_what_calliope_cannot_run():
    printed = convert(write_model("overrides.rough.model.time: {function: resample, function_options.resolution: 3H}"))
    assert "except with `rough`: it lacks timesteps whose lengths" in printed


def test_names_are_made_to_fit_and_stay_apart():
    printed = convert(write_model("locations: {a-1.techs.backup: , a_1.techs.backup: , 7.techs.backup: }"))
    assert list(load_yaml(Path("new/nodes.yaml"))["nodes"]) == ["town", "a_1_2", "a_1", "node_7"]
    assert "`a-1` is now `a_1_2`" in printed


def test_nothing_is_overwritten_and_a_fault_leaves_no_folder():
    path = write_model()
    assert "name a new folder with --output" in convert(path, None, status=1)
    assert "this folder is not empty" in convert(path, ".", status=1)
    assert "as it is a file" in convert(path, "series.csv", status=1)
    assert "no column `sunn`" in convert(write_model("techs.load.constraints.resource: file=series.csv:sunn"), status=1)
    assert sorted(path.name for path in Path().iterdir()) == ["model.yaml", "series.csv"]


def test_a_failure_while_writing_leaves_no_folder(monkeypatch):
    path = write_model()

    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fail)
    assert "No space left" in convert(path, status=1)
    assert sorted(path.name for path in Path().iterdir()) == ["model.yaml", "series.csv"]


def test_a_model_of_0_7_0_has_nothing_to_convert():
    convert(write_model())
    assert "nothing to convert" in convert("new", "newer", status=1)


def test_dev3_keeps_its_groups_tables_and_numbers_on_the_math_of_0_7_0():
    Path("old").mkdir()
    Path("load.csv").write_text("timesteps,homes\n2030-01-01 00:00,1\n2030-01-01 01:00,2\n2030-01-01 02:00,7\n")
    Path("old/links.csv").write_text("techs,from,to\nwire,a,b\n")
    Path("old/model.yaml").write_text(DEV)
    convert("old")
    Path("load.csv").unlink()
    model, notices = solved("new")
    assert (model.objective_value, notices) == (10 / 0.5 * 2, [])
    assert optimum("new", scenario="better,early") == 3 / 0.5 / 2 * 2
    written = load_yaml(Path("new/model.yaml"))
    assert "calliope_release" not in written["config"]["init"]
    assert written["techs"]["gas"]["template"] == "plant"


@pytest.mark.parametrize("release", [4, 6, 7])
@pytest.mark.parametrize("resolution", ["1h", "2h"])
def test_a_development_release_with_its_own_math_keeps_its_optimum(release, resolution):
    path = older_models.write_model(release)
    path.write_text(path.read_text().replace("2h", resolution))
    convert(path)
    assert optimum("new") == pytest.approx(optimum(path), rel=1e-9)
    assert load_yaml(Path("new/techs.yaml"))["techs"]["gas"]["template"] == "burner"
    # Up to dev6, the short last step of 2h is as long as its data, which only that release's own reader gives.
    is_pinned = "calliope_release" in load_yaml(Path("new/model.yaml"))["config"]["init"]
    assert is_pinned == (release <= 6 and resolution == "2h")
