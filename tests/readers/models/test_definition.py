from datetime import date
from pathlib import Path

import numpy as np
import pytest
from yaml_models import refusal, rows, town, write

from calliope_like.errors import ModelWarning
from calliope_like.files.yaml import dump_yaml, load_yaml, parse_yaml, undotted
from calliope_like.readers.config import DEFAULTS, fill_defaults, with_settings
from calliope_like.readers.definition import apply_overrides, apply_templates
from calliope_like.readers.load import read_source, scenario_names


def resolved(text, scenario=None, override_dict=None):
    definition, _ = apply_overrides(load_yaml(write("m.yaml", text)), scenario, override_dict, "m.yaml")
    return apply_templates(definition, "m.yaml")


def test_scalars_are_yaml_1_2():
    found = parse_yaml("[1e6, NO, no, 010, .inf, 2030-01-01, '5', true, ~]", "m")
    assert found == [1e6, "NO", "no", "010", np.inf, "2030-01-01", "5", True, None]
    assert parse_yaml(dump_yaml(["1e6", 1e6, "NO"]), "m") == ["1e6", 1e6, "NO"]


def test_python_values_become_those_of_yaml():
    given = {"a.b": (date(2030, 1, 2), Path("x"), np.float32(2), np.arange(2), range(1))}
    assert undotted(given, "d") == {"a": {"b": ["2030-01-02", "x", 2.0, [0, 1], [0]]}}


def test_imports_are_relative_to_their_own_file_and_come_first():
    write("parts/one.yaml", "import: [two.yaml]\nx.one: 1")
    write("parts/two.yaml", "x.two: 2")
    write("three.yaml", "x: {three: 3}")
    assert list(resolved("x.own: 0\nimport: [parts/one.yaml, three.yaml]")["x"]) == ["three", "two", "one", "own"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("a: 1\na: 2", "m.yaml, line 2: the key `a` is repeated"),
        ("import: [other.yaml]\nx: {y: 1}", "m.yaml, line 2: `x.y` is also set at other.yaml, line 1"),
        ("import: [m.yaml]", "circle: m.yaml -> m.yaml"),
        ("import: [othr.yaml]", "Did you mean `other.yaml`?"),
        ("templates: {a.template: b, b.template: a}", "circle: a -> b -> a"),
        ("templates.plant: {}\nx.template: plnt", "line 2: there is no template `plnt`. Did you mean `plant`?"),
        ("templates.a: {}\nx.template: [a]", "takes one name"),
        ("templates.a: 3", "`templates.a` must be a mapping"),
        ("x.templates.a: {}", "belongs at the top level"),
    ],
)
def test_a_faulty_file_is_refused_by_line(text, fault):
    write("other.yaml", "x.y: 1")
    assert fault in refusal(resolved, text)


def test_templates_cannot_multiply_without_bound():
    levels = (f"templates.t{n}: {{{', '.join(f'k{k}.template: t{n + 1}' for k in range(10))}}}" for n in range(9))
    assert "expands to more than" in refusal(resolved, "\n".join(levels) + "\ntemplates.t9: {x: 1}")


SCENARIOS = """
x: {a: 1, b: [1, 2], c: {d: 1, e: 2}}
overrides:
  two: {x.a: 2}
  three: {x.a: 3}
  list: {x.b: [9]}
  wipe: {x.c._REPLACE_: {f: 5}}
  block: {x.a: {data: 4}}
  nulls: {x.a: null, x.c: null}
  importing: {import: [other.yaml]}
scenarios:
  inner: [list]
  outer: [inner, two, list]
  two: [two]
  loop: [loop]
"""


@pytest.mark.parametrize(
    ("scenario", "changes"),
    [
        ("outer", {"a": 2, "b": [9]}),
        ("inner, three", {"a": 3, "b": [9]}),
        ("two", {"a": 2}),
        ("wipe", {"c": {"f": 5}}),
        ("block", {"a": {"data": 4}}),  # and its siblings stay
        ("nulls", {"a": None}),
    ],
)
def test_a_scenario_changes_only_the_leaves_that_it_names(scenario, changes):
    assert resolved(SCENARIOS, scenario) == {"x": {"a": 1, "b": [1, 2], "c": {"d": 1, "e": 2}} | changes}


@pytest.mark.parametrize(
    ("scenario", "fault"),
    [
        ("two,three", "m.yaml, line 4: `x.a` is also set at m.yaml, line 3"),
        ("outr", "Did you mean `outer`?"),
        ("loop", "circle: loop -> loop"),
        ("importing", "`import` is not allowed inside the override `importing`"),
    ],
)
def test_a_faulty_scenario_is_refused(scenario, fault):
    assert fault in refusal(resolved, SCENARIOS, scenario)


def test_override_dict_edits_overrides_and_then_wins_over_them():
    extra = {"overrides.list.x.b": [7], "x.a": 8, "overrides.new.x.c._REPLACE_": 0, "scenarios.all": ["outer", "new"]}
    assert resolved(SCENARIOS, "all", extra) == {"x": {"a": 8, "b": [7], "c": 0}}
    assert "must be a mapping" in refusal(resolved, SCENARIOS, None, "x.a: 1")


def test_null_over_an_indexed_block_says_that_it_does_nothing():
    with pytest.warns(ModelWarning, match="null leaves the mapping `x`") as caught:
        assert resolved("x.data: 1", None, {"x": None}) == {"x": {"data": 1}}
    assert len(caught) == 1


def test_replace_says_what_it_discards_beside_it():
    with pytest.warns(ModelWarning, match="also discards `e`"):
        assert resolved(SCENARIOS, None, {"x.c._REPLACE_": 0, "x.c.e": 1})["x"]["c"] == 0


def test_templates_chain_nest_and_follow_overrides():
    text = """
    templates:
      money: {index: monetary, dims: costs}
      plant: {life: 20, size: 1, cost.template: money}
      big: {template: plant, size: 9}
    x: {template: big, cost.data: 3, life: {data: 5}}
    y: {template: plant, size: null}
    """
    money = {"index": "monetary", "dims": "costs"}
    assert resolved(text, None, {"templates.plant.life": 30}) == {
        "x": {"life": {"data": 5}, "size": 9, "cost": money | {"data": 3}},
        "y": {"life": 30, "size": None, "cost": money},
    }


def test_all_schema_faults_come_together_with_their_lines():
    fault = refusal(
        town,
        """
        config.build.ensure_feasability: true
        techs.gas.base_tech: suply
        nodes.1x: {}
        nodes.a.latitude: 91
        tech: {}
        """,
    )
    assert "line 3: `config.build.ensure_feasability` is not a known key. Did you mean `ensure_feasibility`?" in fault
    assert "line 4: `techs.gas.base_tech` must be one of" in fault
    assert "line 5: `nodes.1x` is not allowed" in fault
    assert "line 6: `nodes.a.latitude`" in fault
    assert "line 7: `tech` is not a known key. Did you mean `techs`?" in fault


def test_locations_is_read_as_nodes():
    with pytest.warns(ModelWarning, match="old name of `nodes`"):
        assert rows(town("locations.a.available_area: 4"), "available_area") == {"a": 4}


def test_another_release_is_noticed():
    assert town("config.init.calliope_version: 0.7.0").config["init"]["calliope_version"] == "0.7.0"
    with pytest.warns(ModelWarning, match=r"written for Calliope 0\.8\.1"):
        town("config.init.calliope_version: 0.8.1")


def test_config_has_every_default_and_keywords_win():
    source = town("config: {init.name: file, build.backend: pyomo, solve.solver: cbc}", name="keyword")
    assert source.config["init"]["name"] == "keyword"
    assert source.config["build"]["objective"] == "min_cost_optimisation"
    assert source.config["solve"] == DEFAULTS["solve"] | {"solver": "cbc"}
    assert (source.runtime["scenario"], source.runtime["applied_overrides"]) == ("change", "change")
    assert "Did you mean `subset`?" in refusal(town, subsets={})


def test_settings_are_merged_into_a_copy():
    config = fill_defaults({"solve": {"solver": "cbc", "solver_options": {"sec": 1}}})
    changed = with_settings(config, "solve", spores={"number": 5}, save_logs=Path("logs"))["solve"]
    assert (changed["spores"]["number"], changed["spores"]["scoring_algorithm"]) == (5, "integer")
    assert (changed["save_logs"], changed["solver_options"]) == ("logs", {"sec": 1})
    assert config["solve"]["spores"]["number"] == 3
    assert with_settings(config, "solve", solver="highs")["solve"]["solver_options"] == {}
    assert with_settings(config, "solve", solver_options={"a.b": 2})["solve"]["solver_options"] == {"a.b": 2}
    assert "Did you mean `objective`?" in refusal(with_settings, config, "build", objectve="x")


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ("build.operate: {window: 24h, horizon: 12h}", "the horizon, 12h, is shorter than the window, 24h"),
        ("build.operate.window: soon", "`soon` is not a length of time"),
        ("init.time_cluster: days", "cannot be clustered"),
    ],
)
def test_impossible_operate_settings_are_refused_on_reading(settings, fault):
    assert fault in refusal(town, f"config.init.mode: operate\nconfig.{settings}")


def test_scenario_names_fall_back_on_overrides():
    assert scenario_names(write("m.yaml", SCENARIOS)) == ["inner", "outer", "two", "loop"]
    assert scenario_names(write("n.yaml", "overrides: {a: {}, b: {}}")) == ["a", "b"]


def test_an_empty_file_says_what_a_model_needs():
    assert "no node has any technology" in refusal(read_source, write("model.yaml", ""))
