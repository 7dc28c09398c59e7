import pickle

import pytest
from yaml_models import labels, refusal, rows, town

from calliope_like.errors import ModelWarning
from calliope_like.errors.notices import ignoring

BOILER = """
techs.boiler: {base_tech: conversion, carrier_in: power, carrier_out: [heat, steam]}
nodes.b.techs.boiler:
"""
STORES = """
techs.cell: {base_tech: storage, carrier_in: power, carrier_out: power}
techs.tank: {base_tech: storage, carrier_in: power, carrier_out: power}
nodes.a.techs: {cell: , tank: }
"""
SIZES = "data_tables.sizes: {table: sizes.csv, rows: [nodes, techs], columns: inputs}\n"


def test_technologies_stand_where_nodes_and_links_put_them():
    source = town("techs.spare: {base_tech: supply, carrier_out: coal, flow_cap_max: 1}")
    assert list(rows(source, "active")) == ["a gas", "a homes", "a line", "b gas", "b line"]
    assert list(rows(source, "carrier_in")) == ["a homes power", "a line power", "b line power"]
    assert (labels(source, "techs"), labels(source, "carriers")) == (["gas", "homes", "line"], ["power"])
    assert "flow_cap_max" not in source.inputs.tables
    assert len(set(rows(source, "color").values())) == 3
    assert rows(pickle.loads(pickle.dumps(source)), "active") == rows(source, "active")  # noqa: S301


def test_an_input_is_over_nodes_only_if_a_node_sets_it():
    source = town(
        "techs: {gas: {lifetime: 20, flow_cap_max: 5}, line.flow_cap_max: 7}\nnodes.b.techs.gas.flow_cap_max: 6"
    )
    assert rows(source, "lifetime") == {"gas": 20}
    assert rows(source, "flow_cap_max") == {"a gas": 5, "a line": 7, "b gas": 6, "b line": 7}


def test_a_value_spreads_only_over_the_carriers_of_its_technology():
    source = town(
        BOILER + "techs.gas.flow_cap_max: 5\ntechs.boiler.flow_cap_max: {data: 2, index: heat, dims: carriers}"
    )
    assert rows(source, "flow_cap_max") == {"boiler heat": 2, "gas power": 5}


@pytest.mark.parametrize(
    ("at_b", "expected"),
    [
        ("{data: [3, 4]}", {"b gas co2": 4, "b gas money": 3}),
        ("{data: 3, index: money}", {"b gas money": 3}),
        ("8", {"b gas co2": 8, "b gas money": 8}),
        ("null", {}),
    ],
)
@ignoring(["cost_without_class"])
def test_a_node_changes_the_keys_of_an_indexed_block(at_b, expected):
    source = town(
        "techs.gas.cost_flow_out: {data: [1, 2], index: [money, co2], dims: costs}\n"
        f"nodes.b.techs.gas.cost_flow_out: {at_b}"
    )
    assert rows(source, "cost_flow_out") == {"a gas co2": 2, "a gas money": 1} | expected


def test_a_node_can_change_a_carrier():
    assert list(rows(town("nodes.b.techs.gas.carrier_out: heat"), "carrier_out"))[2] == "b gas heat"


def test_one_value_fills_an_index_only_on_request():
    text = "techs.gas.cost_flow_out: {data: 1, index: [money, co2], dims: costs}"
    assert "line 3: `techs.gas.cost_flow_out` has 1 value(s) in `data` for 2 entries" in refusal(town, text)
    assert rows(town(text, broadcast_input_data=True), "cost_flow_out") == {"gas co2": 1, "gas money": 1}
    assert len(rows(town(text.replace("techs.gas", "data_definitions")), "cost_flow_out")) == 2


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("nodes.a.techs.gass:", "nodes.a.techs.gass: there is no such technology. Did you mean `gas`?"),
        ("nodes.a.techs.line:", "a link is placed by its `link_from` and `link_to`"),
        ("nodes.a.techs.gas.base_tech: demand", "`base_tech` belongs under `techs`"),
        ("techs.gas.lifetime: long", "lifetime: `long` is not a number"),
        ("techs.gas.lifetime: [1, 2]", "is a list without an index"),
        ("techs.gas.lifetime: {index: x, dims: costs}", "needs `data`"),
        ("techs.gas.lifetime: {data: 1, index: x}", "has an `index` but no `dims`"),
        ("techs.gas.lifetime: {data: 1, dims: costs}", "has `dims` but no `index`"),
        ("techs.gas.lifetime: {data: 1, index: a, dims: nodes}", "may not have `nodes` in its `dims`"),
        ("techs.gas.lifetime: {data: 1, index: [x, y], dims: [costs, carriers]}", "[[a, b]]"),
        (
            "techs.gas.lifetime: {data: [1, 2], index: [x, x], dims: costs}",
            "lifetime[techs=gas, costs=x] is given twice",
        ),
        ("techs.homes.sink_unit: perarea", "Did you mean `per_area`?"),
        ("techs.gas.include_storage: maybe", "neither true nor false"),
        ("techs.gas.lifetime: {data: 1, index: x, dims: cost}", "as a dimension. Did you mean `costs`?"),
        ("techs.gas.carriers: power", "one of the math's dimensions"),
        ("{nodes.a.lifetime: 1, techs.gas.lifetime: 2}", "set both for a node and for a technology there"),
    ],
)
def test_faulty_data_is_refused_by_line(text, fault):
    message = refusal(town, text)
    assert fault in message
    assert "model.yaml, line 3" in message


def test_yaml_changes_a_table_quietly_unless_it_is_less_specific():
    files = {"sizes.csv": "nodes,techs,flow_cap_max\na,gas,1\nb,gas,2"}
    assert rows(town(SIZES + "nodes.a.techs.gas.flow_cap_max: 9", files=files), "flow_cap_max") == {
        "a gas": 9,
        "b gas": 2,
    }
    assert rows(town(SIZES + "techs.gas.flow_cap_max: null", files=files), "flow_cap_max") == {"a gas": 1, "b gas": 2}
    with pytest.warns(
        ModelWarning, match=r"techs takes precedence over data_tables.sizes.*from 1.0 to 9.0, and 1 more"
    ):
        source = town(SIZES + "techs.gas.flow_cap_max: 9", files=files)
    assert rows(source, "flow_cap_max") == {"a gas": 9, "b gas": 9}


def test_data_definitions_win_over_everything_and_place_nothing():
    with pytest.warns(ModelWarning, match=r"data_definitions takes precedence over techs.*lifetime\[techs=gas\]"):
        source = town("{techs.gas.lifetime: 20, data_definitions.lifetime: 5}")
    assert rows(source, "lifetime") == {"gas": 5, "homes": 5, "line": 5}
    with pytest.warns(ModelWarning, match="no effect for `homes at b`"):
        source = town("data_definitions.lifetime: {data: 5, index: [[b, homes]], dims: [nodes, techs]}")
    assert "lifetime" not in source.inputs.tables


def test_what_is_inactive_goes_with_its_data_and_labels():
    source = town(BOILER + "techs.boiler.lifetime: 9\ntechs.boiler.active: false\nnodes.a.techs.gas.active: false")
    assert list(rows(source, "active")) == ["a homes", "a line", "b gas", "b line"]
    assert (labels(source, "carriers"), "lifetime" in source.inputs.tables) == (["power"], False)


def test_a_node_revives_an_inactive_technology():
    assert "a gas" not in (active := rows(town("{techs.gas.active: false, nodes.b.techs.gas.active: true}"), "active"))
    assert active["b gas"]


def test_inactive_technologies_can_be_retained():
    source = town("techs.gas: {active: false, lifetime: 9}", retain_inactive=True)
    assert (rows(source, "active")["a gas"], rows(source, "lifetime")) == (False, {"gas": 9})


def test_active_can_come_from_a_table_over_nodes_and_techs():
    source = town(SIZES, files={"sizes.csv": "nodes,techs,active\na,gas,False\nb,homes,True"})
    assert list(rows(source, "active")) == ["a homes", "a line", "b gas", "b homes", "b line"]


def test_a_link_to_an_inactive_node_stays_at_its_other_end_unless_there_is_a_subset():
    with pytest.warns(ModelWarning, match="`line` is active at only one end"):
        assert list(rows(town("nodes.b.active: false"), "active")) == ["a gas", "a homes", "a line"]
    with pytest.warns(ModelWarning, match="`line` is left out: a link needs both its nodes"):
        source = town("nodes.b.active: false", subset={"timesteps": ["2030", "2030"]})
    assert list(rows(source, "active")) == ["a gas", "a homes"]


def test_a_link_without_an_end_is_left_out():
    with pytest.warns(ModelWarning, match="the link `line` is left out"):
        assert labels(town("techs.line.link_to: null"), "techs") == ["gas", "homes"]


def test_link_ends_are_nodes_and_one_named_once_is_flagged():
    spur = "techs.spur: {base_tech: transmission, carrier_in: power, carrier_out: power, link_from: b, link_to: hub}\n"
    assert labels(town(spur + "techs.line.link_to: hub"), "nodes") == ["a", "b", "hub"]
    with pytest.warns(ModelWarning, match="ends at `hub`, which nothing else mentions"):
        town(spur)


def test_a_technology_without_carriers_is_named():
    with pytest.warns(ModelWarning, match="`gas` is left out: a technology needs `carrier_in` or `carrier_out`"):
        assert labels(town("techs.gas.carrier_out: null"), "techs") == ["homes", "line"]


def test_an_export_carrier_that_the_technology_lacks_is_named():
    with pytest.warns(ModelWarning, match="`carrier_export` of `gas` is ignored"):
        town("techs.gas.carrier_export: heat")


@pytest.mark.parametrize(("unit", "metres"), [("km", 1000), ("m", 1)])
def test_a_missing_distance_is_the_geodesic(unit, metres):
    places = "nodes: {a: {latitude: 0, longitude: 0}, b: {latitude: 0, longitude: 1.0}}\n"
    degree = 6378137 * 3.141592653589793 / 180  # of the WGS84 equator
    assert rows(town(places, distance_unit=unit), "distance") == {"line": pytest.approx(degree / metres)}
    assert rows(town(places + "techs.line.distance: 3"), "distance") == {"line": 3}


def test_a_node_needs_both_coordinates():
    assert "both `latitude` and `longitude`, or neither: `a`" in refusal(town, "nodes.a.latitude: 50")


def test_setting_cyclic_storage_once_flips_the_other_stores():
    with pytest.warns(ModelWarning, match=r"line 6: `cyclic_storage`.* false for `tank`,"):
        source = town(STORES + "techs.cell.cyclic_storage: true")
    assert source.inputs.tables["cyclic_storage"].default is False
    assert "cyclic_storage" not in town(STORES).inputs.tables
    town(STORES + "techs: {cell.cyclic_storage: true, tank.cyclic_storage: false}")
    town(STORES + "data_definitions.cyclic_storage: false")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("techs.gas.flow_cap_mx: 1", "line 3: `flow_cap_mx` is not an input .* Did you mean `flow_cap_max`"),
        (
            "techs.gas: {cap_method: integer, flow_cap_per_unit: 2}",
            "without the math `milp`, the data for `cap_method`, ",
        ),
        ("techs.gas.flow_cap: 3", "set `config.init.mode: operate`"),
        ("techs.gas.flow_out: 3", "`flow_out` is one of the math's variables"),
        ("techs.gas.lifetime: {data: 1, index: x, dims: kosts}", "over `kosts`, .* Did you mean `costs`"),
    ],
)
def test_data_that_the_math_never_reads_gets_one_notice(text, notice):
    with pytest.warns(ModelWarning, match=notice) as caught:
        town(text)
    assert len(caught) == 1


def test_labels_that_are_numbers_are_sorted_as_numbers():
    math = {"dimensions.points": {}, "parameters.curve": {}}
    source = town("techs.gas.curve: {data: [1, 2, 3], index: [10, 9, 0.5], dims: points}", extra_math=math)
    assert labels(source, "points") == ["0.5", "9", "10"]


def test_ordered_text_is_sorted_with_a_notice_unless_the_math_lists_it():
    text = "data_definitions.curve: {data: 1, index: [spring, autumn], dims: seasons}"
    math = {"dimensions.seasons.ordered": True, "parameters.curve": {}}
    with pytest.warns(ModelWarning, match="its labels are sorted"):
        assert labels(town(text, extra_math=math), "seasons") == ["autumn", "spring"]
    math["dimensions.seasons.labels"] = ["spring", "autumn"]
    assert labels(town(text, extra_math=math), "seasons") == ["spring", "autumn"]
