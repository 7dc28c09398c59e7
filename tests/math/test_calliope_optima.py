"""Calliope's math on models small enough to solve by hand. `town` describes what they start from."""

import pytest
from town import by, engine, link, plant, sink, solved, store, supply

from calliope_like.readers.math_files import shipped_layer

CASES = {}


def case(name, optimum, binds="", **arguments):
    """`binds` names the constraints without each of which the optimum would be lower."""
    CASES[name] = (optimum, binds.split(), arguments)


def milp(name, optimum, binds="", **arguments):
    case(name, optimum, binds, layers=["milp"], **arguments)


def fixed(name, size):
    return {f"{name}_min": size, f"{name}_max": size}


TWO_TOWNS = ("a", "b")
PLANT_APART = {"a": ["plant"], "b": ["homes", "backup"]}
EARLY_SUN = supply(source_use_max=(30, 0))  # 20 to spare in the first step
GAS = supply(carrier_out="gas", cost_flow_out=2)

# Capacity and area
case("capacity", 25 + 5 * 10, "flow_out_max system_balance balance_demand", plant=plant(flow_cap_max=15))
case("capacity is power, not energy", 20 + 10 * 10, hours=2, plant=plant(flow_cap_max=5))
case(
    "system-wide maximum",  # the first 20 run in both steps, the other 5 in one
    45 + 15 * 10,
    "flow_capacity_systemwide_max",
    nodes=TWO_TOWNS,
    plant=plant(flow_cap_max_systemwide=25),
)
case(
    "system-wide minimum",
    100 + 60,
    "flow_capacity_systemwide_min",
    nodes=TWO_TOWNS,
    plant=plant(cost_flow_cap=1, flow_cap_min_systemwide=100),
)
case(
    "shared area",  # room for a capacity of 10
    20 + 10 * 10,
    "area_use_per_flow_capacity area_use_capacity_per_loc",
    data={"available_area": by("nodes", a=20)},
    plant=plant(area_use_per_flow_cap=2),
)
case(
    "no area without a plant", 300, "force_zero_area_use", plant=plant(flow_cap_max=0, area_use_max=5, cost_area_use=-1)
)

# Supply
case(
    "losses from source to outflow",  # 8 a step get out, and each takes 1 / (0.8 * 0.4 * 0.625) = 5 of the source
    16 * 5 + 14 * 10,
    "balance_supply_no_storage",
    plant=supply(flow_cap_max=10, flow_out_parasitic_eff=0.8, flow_out_eff=0.4, source_eff=0.625, cost_source_use=1),
)
case("source capacity", 10 + 20 * 10, "source_max", plant=plant(source_cap_max=5))
case(
    "intake as large as outlet",
    30 * 2 + 30,
    "source_capacity_equals_flow_capacity",
    plant=plant(flow_cap_min=30, cost_source_cap=2, source_cap_equals_flow_cap=True),
)
case("limited source", 10 + 20 * 10, "source_availability_supply", plant=plant(source_use_max=(4, 6)))
case("forced source", 10 * 12 + 20 * 10, plant=plant(cost_flow_out=12, source_use_equals=(4, 6), source_use_max=1))
case(
    "least use of a source", 6 * 12 + 24 * 10, "balance_supply_min_use", plant=plant(cost_flow_out=12, source_use_min=3)
)
case(
    "source for each unit of capacity",  # a unit saves 0.25 * 9 in the first step, more than its price, up to 40
    40 * 2 + 30,
    plant=plant(source_unit="per_cap", source_use_max=(0.25, 1), cost_flow_cap=2),
)
case("source by area", 15 + 15 * 10, plant=plant(source_unit="per_area", source_use_max=(0.5, 1), area_use_max=10))

# Demand
case("least demand", 300 + 4 * 10, "balance_demand_min_use", pool=sink(sink_use_min=2))
case("demand that pays", 300 + 6 * (10 - 12), pool=sink(sink_use_max=3, cost_flow_in=-12))
case("demand by capacity", 300 + 8 * 10, pool=sink(sink_unit="per_cap", sink_use_equals=0.5, flow_cap_min=8))
case("demand by area", 300 + 6 * 10, pool=sink(sink_unit="per_area", sink_use_equals=0.5, area_use_min=6))

# Flows
case(
    "conversion",  # 30 of gas give 12, at 2 / 0.4 each
    (10 + 12) * 5 + 8 * 10,
    "balance_conversion flow_in_max",
    gas=GAS,
    engine=engine(flow_in_eff=0.8, flow_out_eff=0.5, flow_cap_max=by("carriers", gas=30)),
)
case(
    "minimum load",
    10 * 12 + 20 * 10,
    "flow_out_min",
    plant=plant(cost_flow_out=12, flow_out_min_relative=0.5, **fixed("flow_cap", 10)),
)
case(
    "export",
    300 + 10 * (1 - 12),
    "export_balance",
    plant=plant(carrier_export="power", cost_export=-12, flow_cap_max=5),
)
case("export limit", 30 + 6 * (1 - 12), plant=plant(carrier_export="power", cost_export=-12, export_max=3))
case("ramp up", 10 + 15 + 5 * 10, "ramping_up", plant=plant(flow_ramping=0.25, flow_cap_max=20))
case("ramp down", 15 + 10 + 5 * 10, "ramping_down", demand=(20, 10), plant=plant(flow_ramping=0.25, flow_cap_max=20))

# Storage
case(
    "storage",  # of the 8 that fit, 4 get out
    16 * 10,
    "balance_storage storage_max",
    sun=EARLY_SUN,
    cell=store(storage_cap_max=8, flow_out_eff=0.5),
)
case("leakage compounds by the hour", (20 - 20 * 0.5**2) * 10, hours=2, sun=EARLY_SUN, cell=store(storage_loss=0.5))
case(
    "reserve in a store",
    (20 - 6) * 10,
    "storage_discharge_depth_limit",
    sun=EARLY_SUN,
    cell=store(storage_cap_max=8, storage_discharge_depth=0.25),
)
case(
    "slow store",
    (20 - 4) * 10,
    "flow_capacity_per_storage_capacity_max",
    sun=EARLY_SUN,
    cell=store(storage_cap_max=8, flow_cap_per_storage_cap_max=0.5),
)
case(
    "fast store",
    3 * 20,
    "flow_capacity_per_storage_capacity_min",
    sun=EARLY_SUN,
    cell=store(cost_flow_cap=1, flow_cap_per_storage_cap_min=3),
)
case(
    "supply with a store",
    (20 - 12) * 10,
    "balance_supply_with_storage",
    sun=EARLY_SUN | {"include_storage": True, "storage_cap_max": 12},
)
case(
    "initial level",  # 4 come round from the sunny second step to the first
    (10 - 4) * 10,
    "set_storage_initial",
    sun=supply(source_use_max=(0, 30)),
    cell=store(storage_initial=0.5, **fixed("storage_cap", 8)),
)

# Links
case(
    "link",  # a quarter arrives, so 120 are sent, over a capacity of 80 at 0.5 + 2 * 0.25
    120 + 80,
    "balance_transmission symmetric_transmission",
    nodes=PLANT_APART,
    plant=plant(),
    line=link(distance=2, flow_out_eff_per_distance=0.5, cost_flow_cap=0.5, cost_flow_cap_per_distance=0.25),
)
case("one-way link, with the flow", 30, nodes=PLANT_APART, plant=plant(), line=link(one_way=True))
case(
    "one-way link, against it",
    300,
    nodes=PLANT_APART,
    plant=plant(),
    line=link(one_way=True, link_from="b", link_to="a"),
)

# Costs. A capacity of 100 at 4380 each comes to 100 over 2 of a year's 8760 hours, before the yearly rate.
BUILT = plant(flow_cap_min=100, cost_flow_cap=4380, cost_depreciation_rate=None, lifetime=2)
case("no interest", 30 + 100 / 2, plant=BUILT)
case("annuity", 30 + 100 * 0.1 * 1.1**2 / (1.1**2 - 1), plant=BUILT | {"cost_interest_rate": 0.1})
case("stated depreciation", 30 + 100 * 0.3, plant=BUILT | {"cost_interest_rate": 0.1, "cost_depreciation_rate": 0.3})
case("upkeep as a share", 30 + 100 * (0.5 + 0.04), plant=BUILT | {"cost_om_annual_investment_fraction": 0.04})
case("upkeep without investment", 30 + 100, plant=plant(flow_cap_min=100, cost_om_annual=4380))
case(
    "weighted cost classes",
    30 * (1 + 3 * 2),
    data={"objective_cost_weights": by("costs", money=1, co2=3)},
    plant=plant(cost_flow_out=by("costs", money=1, co2=2)),
)

# Purchases
WHOLE = {"cap_method": "integer"}
milp(
    "whole units",  # a third unit would save only 4 * 9
    2 * 40 + 26 + 4 * 10,
    "flow_capacity_units_milp",
    plant=plant(**WHOLE, flow_cap_per_unit=8, cost_purchase=40),
)
milp(
    "price for building at all",
    100 + 25 + 5 * 10,
    "flow_capacity_max_purchase_milp",
    plant=plant(**WHOLE, flow_cap_max=15, cost_purchase=100),
)
milp(
    "price of a link by length",
    30 + 20 + 3 * 5,
    nodes=PLANT_APART,
    plant=plant(),
    line=link(**WHOLE, flow_cap_max=50, distance=3, cost_purchase=20, cost_purchase_per_distance=5),
)
milp(
    "whole storage units",  # a fourth would save only 2 * 10
    3 * 25 + 2 * 10,
    "storage_capacity_units_milp",
    sun=EARLY_SUN,
    cell=store(**WHOLE, flow_cap_max=50, storage_cap_per_unit=6, cost_purchase=25),
)
milp(
    "no subsidy for a store that is not bought",
    300,
    "storage_capacity_max_purchase_milp",
    cell=store(**WHOLE, storage_cap_max=8, cost_storage_cap=-1, cost_purchase=30),
)
LARGE = {"flow_cap_min": 50, "flow_cap_max": 100}
milp("minimum size, built", 50 + 30, "flow_capacity_minimum", plant=plant(**WHOLE, **LARGE, cost_flow_cap=1))
milp("minimum size, not built", 300, plant=plant(**WHOLE, **LARGE, cost_flow_cap=6))
milp("minimum size without units is forced", 50 * 6 + 30, plant=plant(**LARGE, cost_flow_cap=6))
milp("least store", 30, "storage_capacity_minimum", sun=EARLY_SUN, cell=store(storage_cap_min=30, cost_storage_cap=1))
milp("least intake", 50 + 30, "source_capacity_minimum", plant=plant(source_cap_min=50, cost_source_cap=1))
milp("least area", 50 + 30, "area_use_minimum", plant=plant(area_use_min=50, cost_area_use=1))
milp(
    "system-wide minimum for each unit",
    2 * 30 + 30,
    plant=plant(**WHOLE, flow_cap_max=100, purchased_units_min=2, flow_cap_min_systemwide=30, cost_flow_cap=1),
)
milp(
    "most units",  # two run in both steps, the third in one
    50 + 10 * 10,
    "unit_capacity_max_systemwide_milp",
    nodes=TWO_TOWNS,
    plant=plant(**WHOLE, flow_cap_per_unit=10, purchased_units_max_systemwide=3),
)
milp(
    "fewest units",
    5 * 2 + 60,
    "unit_capacity_min_systemwide_milp",
    nodes=TWO_TOWNS,
    plant=plant(
        **WHOLE,
        flow_cap_per_unit=10,
        cost_purchase=2,
        purchased_units_min_systemwide=5,
        purchased_units_max_systemwide=9,
    ),
)

# Commitment
ONE_UNIT = WHOLE | {"integer_dispatch": True, "purchased_units_max": 1}
milp("one unit", 16 + 14 * 10, "unit_commitment_milp flow_out_max_milp", plant=plant(**ONE_UNIT, flow_cap_per_unit=8))
milp(
    "unit stops below its minimum load",  # it cannot go under 12, so it sits out the first step
    15 + 15 * 10,
    "flow_out_min_milp",
    plant=plant(**ONE_UNIT, flow_cap_per_unit=15, flow_out_min_relative=0.8),
)
milp(
    "inflow of a unit",  # 12 of gas give 6
    12 * 4 + 18 * 10,
    "flow_in_max_milp",
    gas=GAS,
    engine=engine(**ONE_UNIT, flow_cap_per_unit=12, flow_out_eff=0.5),
)
CEILING = {
    "foreach": ["nodes", "techs", "carriers", "timesteps"],
    "where": "available_flow_cap",
    "equations": [{"expression": "flow_out <= timestep_resolution * available_flow_cap"}],
}
milp(
    "unit of continuous size",  # 12.5 is the largest that can turn down to 10; at 20 it would cost 20 + 20 + 100
    12.5 + 22.5 + 7.5 * 10,
    "available_flow_cap_continuous available_flow_cap_binary available_flow_cap_max_binary_continuous_switch",
    math={"constraints": {"ceiling": CEILING}},
    plant=plant(**ONE_UNIT, flow_cap_max=40, flow_out_min_relative=0.8, cost_flow_cap=1),
)
milp(
    "a store may not burn a surplus",
    4 * 100,
    "async_flow_in_milp async_flow_out_milp",
    data={"bigM": 100},
    config={"build.ensure_feasibility": True},
    sun=supply(source_use_equals=(14, 20)),
    cell=store(force_async_flow=True, storage_cap_max=0, flow_out_eff=0.5),
)

# Representative days. Three days of two steps, each needing 10; the second day also stands for the third.
DAYS = {"demand": (10,) * 6, "hours": 12, "days": (1, 2, 2)}
SUNNY_EVENING = supply(source_use_max=(0, 50, 0, 0, 0, 0))
case(
    "a representative day follows on from itself",  # only the first day, which is dark and starts empty, pays
    20 * 10,
    **DAYS,
    sun=supply(source_use_max=(0, 0, 0, 50, 0, 50)),
    cell=store(cyclic_storage=False),
)
case("representative days need no store", 10 * 10 + 2 * 20 * 10, **DAYS, sun=SUNNY_EVENING)
case(
    "storage over the calendar",  # the one sunny step serves itself and fills the store
    (50 - 25) * 10,
    "storage_intra_max storage_intra_min storage_inter_max storage_inter_min balance_storage_inter",
    **DAYS,
    layers=["storage_inter_cluster"],
    sun=SUNNY_EVENING,
    cell=store(storage_cap_max=25),
)
case(
    "full on the last calendar day",  # so the dark days cannot draw on it, and only the first morning does
    (50 - 10) * 10,
    "set_storage_initial",
    **DAYS,
    layers=["storage_inter_cluster"],
    sun=SUNNY_EVENING,
    cell=store(storage_initial=1, **fixed("storage_cap", 25)),
)

# The math of the other modes, in a single solve
case(
    "given capacities cost nothing",
    25 + 5 * 10,
    layers=["operate"],
    plant=plant(flow_cap=15, cost_flow_cap=1000, cost_om_annual=1000),
)
case(
    "least score within the slack",  # a capacity c costs 2c + 10 * (30 - 2c), which may reach 30 * (1 + 3)
    10,
    "total_system_cost_max",
    layers=["spores"],
    config={"build.objective": "min_spores"},
    data={"spores_baseline_cost": 30, "spores_slack": 3},
    plant=plant(spores_score=1),
)

# A modeller's changes to single parts of a built-in component
case(
    "own sub-expression",
    2 * 10 + 10 * 10,
    math={"constraints": {"source_availability_supply": {"sub_expressions": {"source_scaler": [{"expression": "2"}]}}}},
    plant=plant(source_use_max=(4, 6)),
)
FIRST_STEP = {"slices": {"final_step": [{"expression": "get_val_at_index(timesteps=0)"}]}}
case(
    "own slice",  # 6 of the 8 must now be left after the first step
    (10 - 2) * 10,
    math={"constraints": {"set_storage_initial": FIRST_STEP}},
    sun=supply(source_use_max=(0, 30)),
    cell=store(storage_initial=0.75, **fixed("storage_cap", 8)),
)
case(
    "own condition",
    30,
    math={"constraints": {"flow_out_max": {"where": "carrier_out AND NOT [plant] in techs"}}},
    plant=plant(flow_cap_max=15),
)

BINDING = [(name, constraint) for name, (_, binds, _) in CASES.items() for constraint in binds]


@pytest.mark.parametrize("name", CASES)
def test_optimum_is_the_one_worked_out_by_hand(name):
    optimum, _, arguments = CASES[name]
    model, _ = solved(**arguments)
    assert model.objective_value == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize(("name", "constraint"), BINDING)
def test_optimum_falls_without_the_constraint(name, constraint):
    optimum, _, arguments = CASES[name]
    others = arguments.get("math", {}).get("constraints", {})
    model, _ = solved(**arguments | {"math": {"constraints": others | {constraint: {"active": False}}}})
    assert "unbounded" in model.runtime.termination_condition or model.objective_value < optimum - 1


def test_every_shipped_constraint_binds_in_some_case():
    layers = ("base", "milp", "operate", "spores", "storage_inter_cluster")
    shipped = {name for layer in layers for name in shipped_layer(f"calliope/{layer}").content["constraints"]}
    assert shipped == {constraint for _, constraint in BINDING}
