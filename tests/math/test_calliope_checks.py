"""The errors and warnings of Calliope's math. `town` describes what the models start from."""

import re
from math import inf

import pytest
from town import by, engine, link, plant, sink, solved, store, supply

import calliope_like as cl
from calliope_like.readers.warning_names import NAMES

MILP = {"layers": ["milp"]}
WHOLE = {"cap_method": "integer"}
SLACK = {"config": {"build.ensure_feasibility": True}, "data": {"bigM": 100}}
DAYS = {"demand": (10,) * 6, "hours": 12, "days": (1, 2, 2)}
GAS = supply(carrier_out="gas", cost_flow_out=2)
# A capacity of 100 at 4380 each comes to 100 over 2 of a year's 8760 hours, before the yearly rate.
BUILT = plant(flow_cap_min=100, cost_flow_cap=4380, cost_depreciation_rate=None)

ERRORS = {
    "distance_only_for_transmission": {"odd": plant(distance=3)},
    "unbounded_flow_cap_cost": {"odd": plant(cost_flow_cap=-1)},
    "unbounded_storage_cap_cost": {"odd": store(cost_storage_cap=-1)},
    "unbounded_source_use_cost": {"odd": plant(cost_source_cap=-1)},
    "unbounded_area_use_cost": {"odd": plant(cost_area_use=-1)},
    "finite_source_use": {"odd": sink(sink_use_equals=(1, inf))},
    "export_only_for_outflows": {"gas": GAS, "odd": engine(carrier_export="gas")},
    "storage_initial_max": {"odd": store(storage_initial=40)},
    "cyclic_storage_needs_inter_cluster": DAYS | {"odd": store()},
    "operate_mode_cyclic_storage": {"layers": ["operate"], "odd": store(storage_cap=5)},
    "operate_mode_storage_cap": {"layers": ["operate"], "odd": store(cyclic_storage=False)},
    "conflicting_flow_caps": MILP | {"odd": plant(**WHOLE, flow_cap_per_unit=5, flow_cap_max=20)},
    "conflicting_storage_caps": MILP | {"odd": store(**WHOLE, storage_cap_per_unit=5, storage_cap_min=1)},
    "distance_only_for_transmission_milp": MILP | {"odd": plant(**WHOLE, cost_purchase_per_distance=1)},
    "unit_commitment_only_for_units": MILP | {"odd": plant(integer_dispatch=True)},
}

# The check, the optimum that goes with it (None if there is none), and the model.
WARNINGS = [
    ("flow_in_for_supply_tech", 30, {"odd": plant(cost_flow_in=5)}),
    ("flow_out_for_demand_tech", 300 + 2 * 10, {"odd": sink(sink_use_equals=1, cost_flow_out=5)}),
    ("negative_interest_rate", 30, {"odd": BUILT | {"lifetime": 2, "cost_interest_rate": -0.01}}),
    ("investment_without_lifetime", 30, {"odd": BUILT}),
    ("investment_without_lifetime", 30 + 100 * 0.1, {"odd": BUILT | {"cost_interest_rate": 0.1}}),
    (
        "investment_without_lifetime",
        30,
        MILP | {"odd": plant(**WHOLE, flow_cap_max=50, cost_purchase=9, cost_depreciation_rate=None)},
    ),
    ("minimum_load_without_outflow", 300, {"gas": GAS, "odd": engine(flow_out_min_relative=0.1)}),
    ("flow_cap_limits_clash", None, {"odd": plant(flow_cap_min=9, flow_cap_max=8)}),
    ("storage_cap_limits_clash", None, {"odd": store(storage_cap_min=9, storage_cap_max=8)}),
    (
        "no_storage_discharge_depth_when_clustering",
        600,
        DAYS | {"odd": store(cyclic_storage=False, storage_discharge_depth=0.1)},
    ),
    (
        "initial_level_counts_twice",  # the first day gains half of 8, and the calendar starts with 0.5
        (60 - 4 - 0.5) * 10,
        DAYS
        | {"layers": ["storage_inter_cluster"]}
        | {"odd": store(cyclic_storage=False, storage_initial=0.5, storage_cap_max=8)},
    ),
    (
        "systemwide_units_min_without_max",
        2 * 2 + 30,
        MILP | {"odd": plant(**WHOLE, flow_cap_per_unit=10, cost_purchase=2, purchased_units_min_systemwide=5)},
    ),
    (
        "distance_price_without_purchase_price",
        600,
        MILP
        | {"nodes": ("a", "b")}
        | {"odd": link(**WHOLE, flow_cap_max=9, purchased_units_min=1, cost_purchase_per_distance=5)},
    ),
    ("dispatch_without_unit_size", 30, MILP | {"odd": plant(**WHOLE, integer_dispatch=True, flow_cap_max=5)}),
    ("capacity_at_big_m", 25 + 5 * 10, MILP | {"data": {"bigM": 15}, "odd": plant(**WHOLE, purchased_units_max=1)}),
    (
        "flow_at_big_m",
        (20 - 15) * 10,
        MILP | {"data": {"bigM": 15}, "sun": supply(source_use_max=(30, 0)), "odd": store(force_async_flow=True)},
    ),
    (
        "capacity_without_purchase",  # relaxing the integers stands in for a solver's tolerance
        30 + 20 / 1000 * 50,
        MILP
        | {"math": {"variables": {"purchased_units": {"domain": "real"}}}}
        | {"odd": plant(**WHOLE, flow_cap_max=1000, cost_purchase=50)},
    ),
]


def fired(text):
    return set(re.findall(r"(?m)(?:\(checks\.| \[)(\w+)[)\]]$", text)) - set(NAMES)


@pytest.mark.parametrize("check", ERRORS)
def test_bad_input_is_refused_by_technology(check):
    with pytest.raises(cl.ModelError, match="odd") as caught:
        solved(**ERRORS[check])
    assert fired(str(caught.value)) == {check}


@pytest.mark.parametrize(("check", "optimum", "arguments"), WARNINGS, ids=[row[0] for row in WARNINGS])
def test_surprise_keeps_its_number_and_names_the_technology(check, optimum, arguments):
    model, warned = solved(**arguments)
    assert fired(warned) == {check}
    assert "odd" in warned
    if optimum is None:
        assert model.runtime.termination_condition == "infeasible"
    else:
        assert model.objective_value == pytest.approx(optimum)


def test_added_warnings_do_not_stand_in_the_way_of_switching_an_input_off():
    off = {"active": False}
    own_rate = {"sub_expressions": {"depreciation_rate": [{"expression": "0.3"}]}}
    math = {
        "parameters": {"lifetime": off, "cost_interest_rate": off},
        "global_expressions": {"cost_investment_annualised": own_rate},
    }
    model, warned = solved(math=math, plant=BUILT)
    assert model.objective_value == pytest.approx(30 + 100 * 0.3)
    assert not warned


def test_technology_without_a_kind_is_refused():
    with pytest.raises(cl.ModelError, match="base_tech") as caught:
        solved(odd={"carrier_out": "power"})
    assert "odd" in str(caught.value)


def test_coordinates_on_some_nodes_only_are_refused():
    with pytest.raises(cl.ModelError, match="latitude") as caught:
        solved(nodes=("here", "nowhere"), data={"latitude": by("nodes", here=40), "longitude": by("nodes", here=2)})
    assert "nowhere" in str(caught.value)


def test_cost_class_without_a_weight_counts_in_full_and_every_weight_is_listed():
    emitter = plant(cost_flow_out=by("costs", money=1, co2=2))
    model, warned = solved(data={"objective_cost_weights": by("costs", money=3)}, plant=emitter)
    assert model.objective_value == pytest.approx(30 * (3 * 1 + 1 * 2))
    assert re.search(r"co2.*objective_cost_weights = 1\b", warned)
    assert re.search(r"money.*objective_cost_weights = 3\b", warned)


@pytest.mark.parametrize(
    ("series", "check", "amount"), [((10, 13), "demand_is_unmet", "7"), ((14, 20), "supply_is_unused", "-4")]
)
def test_use_of_slack_is_reported_with_its_amount(series, check, amount):
    _, warned = solved(**SLACK, backup=None, sun=supply(source_use_equals=series))
    assert fired(warned) == {check}
    assert re.search(rf"power.* = {amount}\b", warned)


@pytest.mark.parametrize(
    "arguments",
    [
        SLACK,
        {"data": {"objective_cost_weights": None}, "backup": supply(cost_flow_out=by("costs", money=10))},
        {"data": {"objective_cost_weights": None}, "backup": supply()},
        {"plant": plant(cost_flow_cap=0, cost_depreciation_rate=None)},
        {"gas": GAS, "engine": engine(flow_out_min_relative=by("carriers", power=0.1))},
        MILP
        | {
            "gas": GAS,
            "engine": engine(**WHOLE, integer_dispatch=True, flow_cap_per_unit=9, flow_out_min_relative=0.1),
        },
        {"math": {"variables": {"unused_supply": {"where": "False"}}}} | SLACK,
        {"layers": ["operate", "milp"], "plant": plant(**WHOLE, flow_cap=15, purchased_units=1)},
    ],
    ids=[
        "unused slack",
        "one cost class",
        "no costs",
        "free capacity",
        "minimum load by carrier",
        "minimum load of units",
        "variable removed",
        "given units",
    ],
)
def test_sound_model_gets_no_warning(arguments):
    model, warned = solved(**arguments)
    assert model.runtime.termination_condition == "optimal"
    assert not warned
