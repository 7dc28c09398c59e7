"""Flows tied to capacity. Steel costs 1 a unit, so the objective shows how much of it the plant takes."""

import pytest
from message_toy import Scenario
from pytest import approx


def works(years=(10, 20, 30), first=None, life=20, demand=10):
    s = Scenario(years, first, ["cap_comm"]).add("demand", demand).plant("plant", 0.001, life)
    return s.supply("mill", 1, commodity="steel")


def steel(solved):
    return solved.by("ACT", "year_act", technology="mill")


def test_building_takes_a_commodity_in_each_year_of_the_period():
    """10 units of capacity are built at 1 a year in the first period, and again when they wear out."""
    solved = works().add("input_cap_new", 3, "plant", commodity="steel").solve()
    assert steel(solved) == approx([3, 0, 3])
    assert not solved.warnings


def test_keeping_capacity_takes_and_delivers():
    s = works().add("input_cap", 0.5, "plant", commodity="steel").add("output_cap", 0.2, "plant", commodity="steel")
    assert steel(s.solve()) == approx([10 * (0.5 - 0.2)] * 3)


def test_the_flows_are_part_of_the_price():
    """A unit of power needs a unit of capacity, and so 0.5 of steel a year."""
    s = works(years=[1], life=1).add("input_cap", 0.5, "plant", commodity="steel")
    assert s.solve().total("PRICE_COMMODITY", commodity="power") == approx(0.5 + 0.001)


def test_retiring_gives_scrap_spread_over_the_period():
    s = works().add("demand", 5, commodity="steel").add("output_cap_ret", 2, "plant", commodity="steel", year_vtg=10)
    s.add("fixed_new_capacity", 1, "plant", year_vtg=10).add("bound_new_capacity_up", 0, "plant", year_vtg=20)
    solved = s.solve()
    assert solved.by("retired_capacity", "year_act", year_vtg=10) == approx([0, 10 / 10])
    assert steel(solved) == approx([5, 5, 5 - 2 * 1])


def test_building_can_deliver_to_another_node():
    s = works(years=[1], life=1).add("demand", 50, node="there", commodity="steel")
    s.add("output_cap_new", 2, "plant", commodity="steel", node_dest="there")
    assert s.solve().total("CAP_NEW") == approx(50 / 2)


@pytest.mark.parametrize(("life", "share"), [(20, 1), (16, 0.6), (23, 0.7), (30, 0), (10, 0)])
def test_historical_capacity_that_ends_around_the_first_period_is_retired_in_it(life, share):
    """Built at 4 a year from 0 to 10. The period before the horizon is from 10 to 20, and the first from 20 to 30."""
    s = works(first=30, life=life).add("historical_new_capacity", 4, "plant", year_vtg=10)
    solved = s.add("input_cap_ret", 2, "plant", commodity="steel").solve()
    assert steel(solved) == approx([2 * 4 * share])


def test_a_flow_of_a_commodity_without_a_balance_is_reported():
    solved = works().add("input_cap_new", 3, "plant", commodity="glass").solve()
    assert "capacity_flows_have_balance" in solved.warnings
    assert "commodity=glass" in solved.warnings


def test_a_vintage_cannot_come_back_after_a_gap():
    """The plant does not exist in period 2. Without this math, its capacity there is free."""

    def capacity_after_gap(extra_math):
        s = Scenario([1, 2, 3], extra_math=extra_math).add("demand", 10, year=3).add("output", 1, "p", year_act=[1, 3])
        s.add("inv_cost", 1, "p").add("technical_lifetime", 5, "p")
        return s.solve().total("CAP", year_vtg=1, year_act=3)

    assert capacity_after_gap([]) == approx(10)
    assert capacity_after_gap(["cap_comm"]) == 0
