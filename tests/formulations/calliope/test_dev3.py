"""Models of Calliope 0.7.0.dev3, and models with a key left over from another release."""

import warnings

import pytest
from yaml_models import hourly, refusal, rows, town, write

import calliope_like as cl
from calliope_like.errors import ModelWarning

DEV3 = """
config.init: {calliope_version: 0.7.0, add_math: [rule.yaml]}
data_sources:
  load: {source: load.csv, rows: timesteps, columns: techs, add_dimensions: {parameters: sink_use_equals}}
tech_groups:
  common:
    lifetime: 4
    cost_interest_rate: {data: 0, index: monetary, dims: costs}
    cost_om_annual_investment_fraction: {data: 0.5, index: monetary, dims: costs}
  plant: {inherit: common, base_tech: supply, carrier_out: power}
node_groups:
  common: {techs: {gas: , oil: , homes: }}
techs:
  gas: {inherit: plant, cost_flow_cap: {data: 8760, index: monetary, dims: costs}}
  oil: {base_tech: supply, carrier_out: power, cost_flow_out: {data: 10, index: monetary, dims: costs}}
  homes: {base_tech: demand, carrier_in: power}
nodes:
  town: {inherit: common}
"""
RULE = """
constraints.rule:
  foreach: [nodes, techs, carriers]
  where: inheritance(techs=common)
  equations: [{expression: flow_cap <= 16}]
"""


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve(text):
    write("load.csv", hourly([10, 20]).replace("value", "homes"))
    write("rule.yaml", RULE)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        model = cl.read(write("model.yaml", text))
        model.build()
        model.solve()
    return model, [str(item.message) for item in caught]


def test_a_dev3_model_inherits_from_its_groups_and_has_its_own_upkeep():
    model, (notice,) = solve(DEV3)
    assert "is read as 0.7.0.dev3" in notice
    # A unit of gas costs 8760 / 4 a year and half as much again in upkeep, for 2 of 8760 hours. Oil gives the last 4.
    assert model.objective_value == pytest.approx(16 * 2 / 4 * 1.5 + 4 * 10)  # as Calliope 0.7.0.dev3 has it


def test_a_group_that_is_not_there_is_refused():
    message = refusal(solve, DEV3.replace("inherit: plant", "inherit: plnt"))
    assert "model.yaml, line 13: there is no `plnt` under `tech_groups`. Did you mean `plant`?" in message


def test_an_inherit_that_is_left_in_a_dev4_model_has_no_effect():
    text = DEV3.replace("tech_groups", "templates").replace("inherit", "template").replace("add_dimensions", "add_dims")
    text = text.replace("node_groups:\n  common", "  sited").replace(
        "town: {template: common", "town: {template: sited"
    )
    model, notices = solve(text.replace("oil: {base", "oil: {inherit: plant, base"))
    assert model.config.init.calliope_release == "dev4"
    # From dev4 on, the upkeep is half of the investment itself.
    assert model.objective_value == pytest.approx(16 * 2 * (1 / 4 + 0.5) + 4 * 10)
    assert len(notices) == 2
    assert "line 13: `inherit` has no effect" in notices[1]


def test_one_older_key_in_a_current_model_is_applied_with_a_warning():
    with pytest.warns(ModelWarning, match="`config.init.time_resample` is a spelling .* the rest of the model points"):
        source = town("config.init.time_resample: 2h\ndata_definitions.bigM: 5", load=(10, 20, 30, 40))
    assert source.config["init"]["calliope_release"] is None
    assert list(rows(source, "sink_use_equals").values()) == [30, 70]


def test_one_newer_key_in_an_older_model_is_applied_with_a_warning():
    model, notices = solve(DEV3 + "config.build.operate.use_cap_results: false\n")
    assert model.config.init.calliope_release == "dev3"
    assert "the rest of the model points to 0.7.0.dev3" in notices[1]


def test_a_link_to_a_node_that_is_not_defined_is_left_out():
    # Were `junction` made a node, the two links would bring free power from the dam.
    line = "base_tech: transmission, carrier_in: power, carrier_out: power"
    more = (
        "  hydro: {base_tech: supply, carrier_out: power}\n"
        f"  up: {{{line}, from: dam, to: junction}}\n  down: {{{line}, from: junction, to: town}}\n"
        "nodes:\n  dam: {techs: {hydro: }}\n"
    )
    model, notices = solve(DEV3.replace("nodes:\n", more))
    assert model.objective_value == pytest.approx(16 * 2 / 4 * 1.5 + 4 * 10)
    assert sum("is left out" in notice and "there is no node `junction`" in notice for notice in notices) == 2
