"""Balances, prices, stocks, resources, renewables, add-ons, shares and storage."""

import pytest
from message_toy import Scenario
from pytest import approx

from calliope_like import ModelError

SEASONS = ["dry", "wet"]


def test_prices_follow_the_supply_chain():
    s = Scenario().add("demand", 10).supply("well", 3, commodity="gas").supply("plant", 1)
    solved = s.add("input", 2, "plant", commodity="gas").solve()
    assert solved.objective == approx(10 * (1 + 2 * 3))
    assert solved.by("PRICE_COMMODITY", "commodity") == approx([3, 7])


def test_a_demand_that_nobody_supplies_is_named():
    solved = Scenario().supply("gas").add("demand", 5, commodity="heat").solve()
    assert solved.status == "infeasible"
    assert "COMMODITY_BALANCE_GT" in solved.warnings
    assert "node=here, commodity=heat, level=final, year=1, time=year" in solved.warnings


def test_a_surplus_that_must_be_disposed_of_has_a_negative_price():
    s = Scenario().add("demand", 2).supply("plant", 1).add("output", 3, "plant", commodity="ash")
    s.add("input", 1, "dump", commodity="ash").add("var_cost", 4, "dump")
    assert s.solve().objective == approx(2)
    solved = s.add("balance_equality", commodity="ash").solve()
    assert solved.objective == approx(2 + 2 * 3 * 4)
    assert solved.total("PRICE_COMMODITY", commodity="ash") == approx(-4)


def test_trade_moves_costs_to_the_buyer_in_the_net_cost():
    s = Scenario().add("demand", 2, node="there").supply("gas", 5).supply("line", 1, node_dest="there")
    solved = s.add("input", 1, "line").solve()
    assert solved.by("COST_NODAL", "node") == approx([0, 12, 0])
    assert solved.total("COST_NODAL_NET", node="here") == approx(12 - 2 * 6)


def test_slices_do_not_add_up_to_their_parent_unless_flows_say_so():
    s = Scenario().seasons(dry=0.25, wet=0.75).add("demand", 3).supply("gas", 1, time="dry")
    assert s.solve().status == "infeasible"
    assert s.add("output", 1, "gas", time="dry", time_dest="year").solve().objective == approx(3)
    assert s.add("time_relative", time="year").solve().objective == approx(3 / 0.25)


def test_activity_can_be_negative_without_capacity():
    s = Scenario().add("demand", 5).supply("gas", 1).supply("market", 4).add("bound_activity_lo", -2, "market")
    assert s.solve().objective == approx(7 * 1 - 2 * 4)
    assert s.plant("market", 0, cost=4).solve().objective == approx(5)


def test_a_flexibility_factor_resets_the_lower_bound_of_activity():
    s = Scenario().supply("gas", 1).add("fixed_activity", 3, "gas")
    assert s.solve().objective == approx(3)
    solved = s.add("flexibility_factor", 1, "gas", rating="unrated").solve()
    assert solved.objective == approx(0)
    assert "fixed_activity_is_fixed" in solved.warnings


def two_modes():
    return Scenario().add("demand", 10).supply("gas", 1, mode="cheap").supply("gas", 3, mode="dear").supply("oil", 8)


@pytest.mark.parametrize(
    ("name", "value", "mode", "cost"),
    [
        ("bound_activity_up", 4, "cheap", 4 + 6 * 3),
        ("bound_activity_up", 4, "all", 4 + 6 * 8),
        ("bound_activity_lo", 12, "all", 12),
        ("share_mode_up", 0.3, "cheap", 3 + 7 * 3),
        ("share_mode_up", 0, "cheap", 10),
        ("share_mode_lo", 0.2, "dear", 8 + 2 * 3),
    ],
)
def test_bounds_and_shares_of_modes(name, value, mode, cost):
    solved = two_modes().add(name, value, "gas", mode=mode).solve()
    assert solved.objective == approx(cost)
    assert ("upper_share_is_not_zero" in solved.warnings) == (value == 0)


def test_a_yearly_bound_does_not_limit_seasons():
    s = Scenario().seasons(dry=0.5, wet=0.5).add("demand", 5, time=SEASONS).supply("gas", 1, time=SEASONS)
    solved = s.add("bound_activity_up", 1, "gas", mode="all").add("bound_activity_lo", 0.5, "gas", mode="all").solve()
    assert solved.objective == approx(10)
    assert "activity_bound_has_activity" in solved.warnings


@pytest.mark.parametrize(
    ("name", "share", "groups", "modes", "cost"),
    [
        ("share_commodity_up", 0.6, ["fossil"], ["all"], 6 + 4 * 8),
        ("share_commodity_up", 0.6, ["fossil"], ["cheap"], 6 + 4 * 3),
        ("share_commodity_up", 0.6, ["fossil"], ["cheap", "all"], 6 + 4 * 8),
        ("share_commodity_up", 0.6, ["fossil", "piped"], ["all"], 3 + 7 * 8),
        ("share_commodity_lo", 0.5, ["fossil"], ["dear"], 5 + 5 * 3),
    ],
)
def test_commodity_shares(name, share, groups, modes, cost):
    s = two_modes().add("cat_tec", technology="gas", type_tec=groups).add(name, share)
    s.add("map_shares_commodity_share", type_tec=groups, mode=modes).add("map_shares_commodity_total", mode="all")
    assert s.solve().objective == approx(cost)


def test_a_stock_carries_cheap_supply_forward():
    s = Scenario([2, 4]).add("level_stocks").add("demand", 3).supply("gas", 1, year_act=2).supply("gas", 9, year_act=4)
    solved = s.add("commodity_stock", 2, year=2).solve()
    assert solved.objective == approx(3 * 4 - 2)
    assert solved.total("STOCK", year=4) == approx(6)
    assert s.add("fixed_stock", 2, year=4).solve().objective == approx(6 + 9 * (6 - 2))


def mine():
    s = Scenario([2, 4]).add("demand", 5).supply("plant").supply("import", 50).add("level_resource", level="ground")
    return s.add("input", 1, "plant", level="ground")


@pytest.mark.parametrize(
    ("name", "value", "cheap"),
    [
        ("resource_remaining", 0, 12),
        ("resource_remaining", 0.25, 2 * 3 + 2 * 0.25 * (12 - 6)),
        ("bound_extraction_up", 2, 8),
        ("fixed_extraction", 1, 4),
    ],
)
def test_the_cheap_grade_of_a_resource_runs_out(name, value, cheap):
    s = mine().add("resource_volume", 12).add("resource_cost", 1).add(name, value)
    s.add("resource_volume", 99, grade="b").add("resource_cost", 4, grade="b")
    assert s.solve().objective == approx(cheap + 4 * (20 - cheap))


def test_bad_resource_data_is_refused():
    with pytest.raises(ModelError, match=r"(?s)resource_volume.*technology=plant"):
        mine().solve()
    with pytest.raises(ModelError, match=r"resource_remaining = 1\.5"):
        mine().add("resource_volume", 1).add("resource_remaining", 1.5).solve()


def test_a_resource_from_a_node_without_the_technology_is_free_and_warned_of():
    s = Scenario().add("demand", 5).supply("plant").add("level_resource", level="ground").add("resource_volume", 0)
    solved = s.add("input", 1, "plant", level="ground", node_origin="there").solve()
    assert solved.status == "optimal"
    assert "resource_use_is_counted" in solved.warnings


def wind(years=(1,), first=None):
    s = Scenario(years, first).add("demand", 5).plant("wind", 10).add("level_renewable", level="air")
    s.add("input", 1, "wind", level="air").add("capacity_factor", 0.5, "wind")
    for grade, potential, factor in (("a", 2, 0.5), ("b", 9, 0.25)):
        s.add("renewable_potential", potential, grade=grade, level="air")
        s.add("renewable_capacity_factor", factor, grade=grade, level="air")
    return s


def test_poorer_renewable_grades_need_more_capacity():
    solved = wind().solve()
    assert solved.by("REN", "grade") == approx([2, 3])
    assert solved.objective == approx(10 * (2 / 0.5 + 3 / 0.25) / 0.5)


def test_factors_of_a_dead_vintage_void_the_renewable_requirement():
    solved = wind([0, 1], first=1).add("operation_factor", 1, "wind").solve()
    assert solved.objective == approx(10 * 5 / 0.5)
    assert "capacity_is_alive" in solved.warnings


@pytest.mark.parametrize(
    ("rows", "heat_cost", "fitted"),
    [
        ({}, 1, 0),
        ({"addon_conversion": 0.5}, 1, 5),
        ({"addon_conversion": 0.5, "addon_up": 0}, 1, 5),
        ({"addon_conversion": 0.5, "addon_up": 0.4}, 1, 2),
        ({"addon_conversion": 0.5, "addon_lo": 0.6}, 9, 3),
    ],
)
def test_an_addon_follows_its_parent(rows, heat_cost, fitted):
    s = Scenario().add("demand", 10).add("demand", 8, commodity="heat").supply("plant", 100)
    s.supply("tap", heat_cost, commodity="heat").supply("boiler", 5, commodity="heat").add("addon", technology="tap")
    s.add("cat_addon", type_addon="chp", technology_addon="tap").add("map_tec_addon", True, "plant", type_addon="chp")
    for name, value in rows.items():
        s.add(name, value, "plant", type_addon="chp")
    assert s.solve().objective == approx(1000 + fitted * heat_cost + (8 - fitted) * 5)


def grid():
    """10 units pass through the grid. Wind is free, and its first 20 % are rated better than the rest."""
    s = Scenario().add("demand", 10).supply("grid").add("input", 1, "grid", level="wire").supply("wind", level="wire")
    s.add("rating_bin", 0.2, "wind", level="wire", rating="first")
    return s.add("rating_bin", 0.8, "wind", level="wire", rating="rest").plant("gas", 7, cost=1000, level="wire")


def test_firm_capacity_covers_the_peak_that_ratings_do_not():
    s = grid().add("peak_load_factor", 1.5, level="wire").add("capacity_factor", 0.8, "gas")
    s.add("reliability_factor", 0.5, "wind", level="wire", rating="first")
    s.add("reliability_factor", 0.9, "gas", level="wire", rating="firm")
    capacity = (15 - 0.5 * 2) / 0.9 / 0.8
    assert s.solve().objective == approx(7 * capacity)
    assert s.supply("gas", 1000, level="wire", mode="other").solve().objective == approx(7 * capacity / 2)


def test_flexible_output_makes_up_for_the_rest():
    s = grid().add("flexibility_factor", -0.1, "grid", level="wire", rating="unrated")
    s.add("flexibility_factor", -0.25, "wind", level="wire", rating="rest")
    s.add("flexibility_factor", 0.5, "gas", level="wire", rating="unrated")
    # 0.5 gas = 0.1 * 10 + 0.25 * (10 - gas - 2)
    assert s.solve().total("ACT", technology="gas") == approx(4)


def test_rating_bins_must_hold_all_output():
    s = grid().add("rating_bin", 0.5, "wind", level="wire", rating="rest")
    with pytest.raises(ModelError, match=r"(?s)rating_bin.*technology=wind.* = 0\.7"):
        s.add("reliability_factor", 0.5, "wind", level="wire", rating="first").solve()


def reservoir():
    """Power costs 1 when wet and 50 when dry. Half of what is stored when wet is lost."""
    s = Scenario().seasons(dry=0.5, wet=0.5).add("demand", 4, time="dry")
    s.supply("river", 1, time="wet").supply("oil", 50, time="dry").add("level_storage", level="lake")
    s.supply("pump", level="lake", time=SEASONS).add("input", 1, "pump", time=SEASONS)
    s.supply("turbine", time=SEASONS).add("input", 1, "turbine", level="lake", time=SEASONS)
    link = {"storage_technology": "dam", "storage_mode": "run", "level": "lake", "lvl_temporal": "season"}
    s.add("map_tec_storage", True, ["pump", "turbine"], **link).add("storage_tec", technology="dam")
    return s.add("storage_self_discharge", 0.5, "dam", level="lake", time="wet")


def test_storage_wraps_round_the_year():
    solved = reservoir().solve()
    assert solved.objective == approx(8)
    assert solved.by("STORAGE_CHARGE", "time") == approx([-4, 8, 0])


def test_an_input_ties_the_content_to_capacity_and_an_initial_share_keeps_some_back():
    s = reservoir().plant("dam", 0.1, commodity="view", time=SEASONS)
    assert s.solve().objective == approx(8)
    assert "reservoir_has_input" in s.solve().warnings
    s.add("input", 1, "dam", commodity="care", time=SEASONS).supply("keeper", commodity="care", time=SEASONS)
    assert s.solve().objective == approx(8 + 0.1 * 8 / 0.5)
    # Entering the wet season takes 0.025 * capacity / 0.5 = a tenth of the peak: 0.5 peak - 4 = 0.1 peak.
    solved = s.add("storage_initial", 0.025, "dam", level="lake", time="wet").solve()
    assert solved.by("STORAGE", "time") == approx([1, 10, 0])
