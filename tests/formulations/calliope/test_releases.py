import warnings

import pytest
from yaml_models import hourly, refusal, rows, town, write

from calliope_like.errors import ModelWarning
from calliope_like.readers.load import read_source, reconfigure

OLD = """
techs:
  gas: {base_tech: supply, carrier_out: power}
  homes: {base_tech: demand, carrier_in: power}
nodes.a.techs: {gas: , homes: }
data_tables.load: {data: load.csv, rows: timesteps, add_dims: {techs: homes, parameters: sink_use_equals}}
"""


@pytest.fixture(autouse=True)
def quiet_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="error", category=ModelWarning):
        yield


def old(text="", base=OLD, **options):
    write("load.csv", hourly([10, 20, 30, 40]))
    return read_source(write("model.yaml", base + text), **options)


def old6(text="", base=OLD, **options):
    return old(text, base, calliope_release="dev6", **options)


@pytest.mark.parametrize(
    ("text", "release", "line"),
    [
        ("config.init.calliope_version: 0.7.0", "dev7", 5),
        ("parameters.bigM: 5", "dev6", 6),
        ("config.build.operate_window: 12h", "dev5", 6),
        ("config.init.calliope_version: 0.7.0.dev5", "dev5", 6),
        ("config.solve.spores.skip_baseline_run: false", "dev6", 6),
    ],
)
def test_one_notice_names_the_release_and_its_sign(text, release, line):
    with pytest.warns(ModelWarning, match=rf"model.yaml, line {line}: .* is read as 0\.7\.0\.{release}") as notices:
        assert old(text).config["init"]["calliope_release"] == release
    assert len(notices) == 1


def test_a_stated_release_wins_and_gives_no_notice():
    source = old("parameters.bigM: 5", calliope_release="0.7.0.dev7")
    assert source.config["init"]["calliope_release"] == "dev7"
    assert "purchased_units" not in source.math.components
    assert "`parameters` is not a known key" in refusal(old, "parameters.bigM: 5", calliope_release="0.7.0")
    assert "cannot be changed" in refusal(reconfigure, source, calliope_release="dev6")


@pytest.mark.parametrize(
    "text",
    [
        "config.init.calliope_version: 0.7.0.dev7",
        "techs.line: {from: a, to: b}",
        "techs.gas.inherit: x",
        "templates.unused: {data: x.csv, from: a}",
        "data_definitions.x: {data: 1, index: y, dims: parameters}",
    ],
)
def test_a_valid_current_model_is_never_taken_for_an_older_one(text):
    with warnings.catch_warnings(action="ignore"):
        source = town(text)
    assert source.config["init"]["calliope_release"] is None
    assert source.math.settings["mask"] == "active"


def test_spellings_that_point_to_two_releases_equally_are_refused():
    message = refusal(town, "config.init.time_resample: 2h")
    assert "model.yaml, line 3: `config.init.time_resample` is a spelling" in message
    assert "base.yaml, line 8" in message
    assert "`config.init.resample.timesteps`" in message


def test_old_keys_work_in_scenarios_templates_and_override_dict():
    text = """
templates.link: {base_tech: transmission, carrier_in: power, carrier_out: power, from: a}
techs.line: {template: link, to: a}
nodes.b.techs: {gas: }
overrides.short: {config.init.time_subset: ['2030-01-01 00:00', '2030-01-01 02:00'], techs.line.to: b}
"""
    source = old6(text, scenario="short", override_dict={"parameters.bigM": 7}, time_resample="2h")
    assert list(rows(source, "sink_use_equals").values()) == [30, 30]
    assert list(rows(source, "timestep_resolution").values()) == [2, 1]
    assert rows(source, "link_to") == {"line": "b"}
    assert rows(source, "bigM") == {"": 7}


def test_a_newer_setting_from_the_caller_wins_over_the_files_older_one():
    with pytest.warns(ModelWarning, match="read as 0.7.0.dev6"):
        source = old("config.init.time_resample: 2h", resample={"timesteps": "4h"})
    assert list(rows(source, "sink_use_equals").values()) == [100]


def test_tables_may_hold_old_names():
    write("links.csv", "parameters,base_tech,from,to,note\ntechs,,,,\nline,transmission,a,b,new\n")
    text = """
techs.line: {carrier_in: power, carrier_out: power}
nodes.b.techs: {gas: }
data_tables.links: {data: links.csv, rows: techs, columns: parameters, select.parameters: [base_tech, from, to]}
"""
    assert rows(old6(text), "link_from") == {"line": "a"}


def test_settings_of_the_modes_are_mapped():
    text = """
config.build: {mode: spores, operate_window: 6h, operate_horizon: 12h, operate_use_cap_results: false}
config.solve: {spores_number: 5, spores_skip_cost_op: true}
"""
    source = old6(text)
    assert source.config["init"]["mode"] == "spores"
    assert source.config["build"]["operate"] == {"window": "6h", "horizon": "12h"}
    assert source.config["solve"]["spores"]["number"] == 5
    assert source.config["solve"]["spores"]["use_latest_results"] is True
    assert source.math.components["spores_score_increment"].default == 1
    assert "line 6" in refusal(old6, "config.build: {mode: operate, operate.use_cap_results: true}")


def test_days_are_read_from_a_file_in_the_models_time_format():
    write("days.csv", "date,stands_for\n01/01/2030,02/01/2030\n02/01/2030,02/01/2030\n")
    write("two.csv", "t,v\n01/01/2030 00:00,1\n01/01/2030 12:00,2\n02/01/2030 00:00,3\n02/01/2030 12:00,4\n")
    base = OLD.replace("load.csv,", "two.csv, rename_dims.t: timesteps,")
    source = old6("config.init: {time_cluster: days.csv, time_format: '%d/%m/%Y %H:%M'}", base)
    assert list(rows(source, "sink_use_equals").values()) == [3, 4]
    assert list(rows(source, "timestep_weights").values()) == [2, 2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("config.build.add_math: [none.yaml]", "line 6: add_math: there is no file none.yaml"),
        ("config.build.add_math: [storage]", "line 6: extra_math: there is no math named `storage`"),
        ("config.init.time_cluster: none.csv", "line 6: config.init.time_cluster"),
        ("config.init.time_resample: often", "line 6: config.init.resample.timesteps"),
        ("config.init.time_subset: 5", "line 6: `config.init.subset.timesteps` must be a list"),
        ("parameters.bigM: much", "line 6: bigM"),
        ("parameters: 5", "line 6: `data_definitions` must be a mapping"),
        ("data_tables.more.data: none.csv\ndata_tables.more.rows: parameters", "line 6: data_tables.more: there is no"),
    ],
)
def test_faults_keep_their_file_and_line(text, words):
    assert f"model.yaml, {words}" in refusal(old6, text)


def test_a_misspelt_input_is_still_pointed_out():
    with pytest.warns(ModelWarning, match="line 6: `flow_cap_mx` is not used .* Did you mean `flow_cap_max`"):
        old6("techs.gas.flow_cap_mx: 3")
