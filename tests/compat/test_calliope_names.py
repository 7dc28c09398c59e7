import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest
from calliope_like.io import read_rich_yaml, to_yaml
from town import town

import calliope_like as calliope


@pytest.mark.parametrize(
    ("name", "mode", "math", "steps"),
    [
        ("national_scale", "base", None, 10 * 24),
        ("time_resampling", "base", None, 10 * 6),
        ("time_clustering", "base", "storage_inter_cluster", 3 * 24),
        ("milp", "base", "milp", 3 * 24),
        ("operate_milp", "operate", "milp", 3 * 24),
    ],
)
def test_examples_have_calliopes_names(name, mode, math, steps):
    model = getattr(calliope.examples, name)()
    assert (model.config.init.mode, model.inputs.sizes["timesteps"]) == (mode, steps)
    assert math is None or math in model.config.init.extra_math


def test_examples_take_the_arguments_of_read_yaml():
    model = calliope.examples.time_resampling(
        scenario="spores", override_dict=calliope.AttrDict({"config.init.name": "x"})
    )
    assert (model.name, model.config.init.mode, model.inputs.sizes["timesteps"]) == ("x", "spores", 60)


def test_examples_have_the_labels_that_calliopes_notebooks_select():
    national = calliope.examples.national_scale(scenario="operate", subset={"timesteps": ["2005-01-01", "2005-01-10"]})
    given = national.inputs[["flow_cap", "storage_cap", "area_use"]].sel(techs="csp")
    assert all(array.sum() > 0 for array in given.values())
    assert national.inputs.carrier_in.sel(techs="demand_power", carriers="power").any()
    urban = calliope.examples.urban_scale().inputs
    assert len(urban.flow_cap_max.sel(techs="pv").to_series().dropna()) == 2
    assert urban.carrier_in.sel(techs="demand_electricity", carriers="electricity").any()


def test_attrdict_nests_dotted_keys():
    tree = calliope.AttrDict({"a.b": 1, "a": {"c": [{"d": 2}]}, 3: None})
    assert (tree.a.b, tree.a.c[0].d, tree.get_key("a.x.y", 5)) == (1, 2, 5)
    assert tree.as_dict(flat=True) == {"a.b": 1, "a.c": [{"d": 2}], "3": None}
    assert tree.keys_nested("dict") == [{"a": ["b", "c"]}, "3"]
    assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == tree  # noqa: S301
    other = tree.copy()
    other.del_key("a.b")
    other.del_key("a.c")
    assert (other, tree.a.b) == ({"3": None}, 1)
    with pytest.raises(KeyError, match="holds a value"):
        tree.set_key("a.b.c", 1)


def test_attrdict_union_overrides_and_replaces_only_when_allowed():
    tree = calliope.AttrDict({"a.b": 1, "a.c": 2})
    with pytest.raises(KeyError, match=r"a\.b"):
        tree.union({"z": 0, "a.b": 3})
    tree.union({"a.b": 3}, allow_override=True)
    assert tree == {"a": {"b": 3, "c": 2}}
    tree.union({"a._REPLACE_": {"d": 4}}, allow_replacement=True)
    assert tree == {"a": {"d": 4}}


def test_yaml_is_read_from_text_or_a_file(tmp_path):
    to_yaml({"a.b": 1e-3, "c": "1e3"}, tmp_path / "base.yaml")
    (tmp_path / "top.yaml").write_text("import: [base.yaml]\na.b: 2\n")
    assert read_rich_yaml("  a.b: .inf\n  c: no\n") == {"a": {"b": float("inf")}, "c": "no"}
    assert read_rich_yaml(str(tmp_path / "base.yaml")) == {"a": {"b": 0.001}, "c": "1e3"}
    assert read_rich_yaml(tmp_path / "top.yaml", allow_override=True).a.b == 2
    with pytest.raises(calliope.exceptions.ModelError, match=r"missing\.yaml"):
        read_rich_yaml("missing.yaml")


SCRIPT = """
import logging, sys
import calliope_like as calliope

assert calliope.backend.helper_functions.ParsingHelperFunction
calliope.set_log_verbosity("debug")
calliope.set_log_verbosity("info", include_solver_output=False)
logging.getLogger("calliope").addHandler(logging.StreamHandler(sys.stderr))
model = calliope.examples.operate(subset={"timesteps": ["2035-02-06", "2035-02-06"]})
model.build()
model.solve()
print("and now")
calliope.set_log_verbosity("error")
model.solve(force=True)
"""


def test_log_verbosity_shows_progress_and_solver_output_apart():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True)
    first, second = run.stdout.split("and now")
    assert first.count("INFO     [window 2 of 2] 2035-02-06 12:00") == 1 and "HiGHS" not in first
    assert "HiGHS" in second and "The solve ended" not in second
    assert "[window 2 of 2]" in run.stderr


@pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")
def test_the_calls_of_older_releases_read_and_build(tmp_path):
    definition = town(demand=(10, 20, 40))["model_definition"] | {"overrides": {"half": {"techs.homes.flow_cap": 99}}}
    to_yaml(definition, tmp_path / "model.yaml")
    dearer = {"techs.backup.cost_flow_out": 20}
    assert calliope.Model(model_definition=definition, override_dict=dearer).inputs.cost_flow_out.max() == 20
    model = calliope.Model(
        tmp_path / "model.yaml", "half", subset={"timesteps": ["2030-01-01 00:00", "2030-01-01 01:00"]}
    )
    assert (model.runtime.scenario, model.inputs.sizes["timesteps"]) == ("half", 2)
    fee = {"expression": "sum(cost, over=[nodes, techs, costs]) + 7"}
    model.build(mode="operate", add_math_dict={"objectives": {"min_cost_optimisation": {"equations": [fee]}}})
    model.backend.update_parameter("cost_flow_out", 1)
    model.solve()
    assert (model.runtime.solver.windows, model.objective_value) == (1, pytest.approx(37))


def test_root_gives_the_entries_of_math_and_definition():
    model = calliope.examples.national_scale(override_dict={"nodes.root": {"active": False, "techs": None}})
    constraints = model.math.build.constraints.root
    assert type(constraints) is dict and list(constraints) == list(model.math.build.constraints)
    balance = constraints["system_balance"]
    assert balance.foreach == ["nodes", "carriers", "timesteps"]
    assert "flow_out" in balance.equations.root[0].expression
    assert balance.slices.root == model.math.build.piecewise_constraints.root == {}
    assert model.definition.techs.root["battery"].base_tech == "storage"
    assert model.definition.nodes.root.active is False  # a node of that name stays within reach


def test_attrdict_reads_yaml_with_or_without_its_imports(tmp_path, monkeypatch):
    (tmp_path / "more.yaml").write_text("a.c: 2")
    (tmp_path / "main.yaml").write_text("import: [more.yaml]\na.b: 1\nsub: {import: [more.yaml], d: 3}")
    own = {"import": ["more.yaml"], "a": {"b": 1}, "sub": {"import": ["more.yaml"], "d": 3}}
    read = calliope.AttrDict.from_yaml
    assert read(tmp_path / "main.yaml") == {"a": {"b": 1, "c": 2}, "sub": own["sub"]}
    assert read(tmp_path / "main.yaml", resolve_imports=False) == own
    assert read(tmp_path / "main.yaml", resolve_imports="sub") == own | {"sub": {"a": {"c": 2}, "d": 3}}
    monkeypatch.chdir(tmp_path)
    assert calliope.AttrDict.from_yaml_string("import: [more.yaml]\na.b: 1").a == {"b": 1, "c": 2}
    assert calliope.AttrDict.from_yaml_string("") == {}
    with pytest.raises(calliope.ModelError, match="expected a mapping"):
        calliope.AttrDict.from_yaml_string("main.yaml")
    with pytest.raises(calliope.ModelError, match=r"absent\.yaml"):
        read("absent.yaml")


def test_attrdict_writes_yaml_that_reads_back_the_same(tmp_path):
    data = calliope.AttrDict({"a.b": np.float64(1.5), "a.c": ["1e3", None]})
    assert data.to_yaml(tmp_path / "data.yaml") is None
    assert (tmp_path / "data.yaml").read_text() == data.to_yaml()
    assert calliope.AttrDict.from_yaml(tmp_path / "data.yaml") == {"a": {"b": 1.5, "c": ["1e3", None]}}
