"""Periods, discounting, vintages and limits on operation."""

import pytest
from message_toy import Scenario, math
from pytest import approx

from calliope_like import ModelError
from calliope_like.language.schema import validate


def test_the_math_fits_the_schema_and_describes_itself():
    validate(math().merged, "math", "message")
    valued = math().section("parameters", "variables", "global_expressions", "objectives", "postprocessed")
    assert [name for name, item in math().components.items() if not item.raw.get("description")] == []
    assert [name for name, item in valued.items() if "unit" not in item.raw] == []


def test_each_period_is_discounted_at_its_own_rate_from_the_earliest_year():
    s = Scenario([0, 2, 5], first=2).add("demand", 1).supply("gas", 10)
    s.add("interestrate", 0.1, year=2).add("interestrate", 0.2, year=5)
    years = [1.1**-1, 1.1**-2, *(1.1**-2 * 1.2**-n for n in (1, 2, 3))]
    solved = s.solve()
    assert solved.objective == approx(10 * sum(years))
    assert solved.by("PRICE_COMMODITY", "year") == approx([10, 10])


def test_the_first_period_is_as_long_as_the_second_and_a_lone_one_is_a_year():
    assert Scenario([10, 14, 20]).add("demand", 1).supply("gas", 1).solve().objective == approx(4 + 4 + 6)
    assert Scenario([2020]).add("demand", 1).supply("gas", 1).solve().objective == approx(1)


def test_a_given_duration_wins_with_a_warning():
    solved = Scenario([10, 20]).add("demand", 1).supply("gas", 1).add("duration_period", 3, year=20).solve()
    assert solved.objective == approx(10 + 3)
    assert "periods_fit_their_years" in solved.warnings


def test_periods_after_the_last_model_year_are_not_optimised_but_cover_a_life():
    s = Scenario([1, 2, 3]).add("cat_year", type_year="lastmodelyear", year=1).add("demand", 1).plant("coal", 100, 4)
    assert s.solve().objective == approx(100 * 3 / 4)


@pytest.mark.parametrize("life", [30, 22.5])
def test_investment_is_charged_for_the_discounted_share_of_its_life(life):
    s = Scenario([0, 10], first=10).add("interestrate", 0.05).add("demand", 1).plant("coal", 100, life)
    inside = sum(1.05**-n for n in range(1, 11))
    beyond = 1.05**-10 * (1 - 1.05 ** -(life - 10)) / (1 - 1 / 1.05)
    assert s.solve().objective == approx(inside * 100 * 0.1 * inside / (inside + beyond))


def test_construction_time_adds_interest():
    s = Scenario().add("interestrate", 0.1).add("demand", 1).plant("coal", 100).add("construction_time", 2, "coal")
    assert s.solve().objective == approx(121)


def test_a_life_that_ends_inside_a_period_leaves_part_of_the_capacity():
    s = Scenario([10, 20]).add("demand", 4).plant("coal", 1, 15).add("fixed_new_capacity", 0.4, "coal", year_vtg=10)
    assert s.solve().by("CAP_NEW", "year_vtg") == approx([0.4, (4 - 4 * 5 / 10) / 10])


def test_age_counts_the_period_of_construction_when_periods_are_uneven():
    # The vintage of 20 was started in 10, so by the period 20 to 22 its 10 years are over.
    s = Scenario([10, 20, 22], first=20).add("demand", 1).plant("coal", 1, 10)
    assert s.solve().total("CAP", year_vtg=20, year_act=22) == 0


def test_each_historical_vintage_has_its_own_lifetime():
    s = Scenario([0, 10, 20, 30], first=20).add("demand", 9).supply("import", 5).plant("coal", 1e6, 40)
    s.add("historical_new_capacity", 0.2, "coal", year_vtg=[0, 10]).add("technical_lifetime", 20, "coal", year_vtg=10)
    solved = s.solve()
    assert solved.by("installed_capacity", "year_act") == approx([2 + 2, 2])
    assert solved.warnings == ""


def test_a_historical_vintage_without_a_lifetime_is_named():
    s = Scenario([0, 10], first=10).add("demand", 1).supply("coal").add("inv_cost", 5, "coal")
    s.add("technical_lifetime", 10, "coal", year_vtg=10).add("historical_new_capacity", 1, "coal", year_vtg=0)
    solved = s.solve()
    assert solved.objective == approx(5)
    assert "no technical_lifetime of their own" in solved.warnings
    assert "technology=coal, year_vtg=0" in solved.warnings


def test_capacity_without_a_lifetime_is_refused():
    with pytest.raises(ModelError, match=r"(?s)technical_lifetime.*technology=coal, year_vtg=1"):
        Scenario().supply("coal").add("inv_cost", 5, "coal").solve()


def test_retired_capacity_does_not_come_back():
    s = Scenario([1, 2, 3]).add("demand", 1, year=[1, 3]).plant("coal", 90, 3).add("fix_cost", 7, "coal")
    assert s.solve().objective == approx(90 + 3 * 7)
    s.add("fix_cost", 40, "coal")  # now it is cheaper to build again, for a third of the price
    assert s.solve().objective == approx(90 + 40 + 30 + 40)


def test_a_gap_in_a_technology_frees_its_older_vintages():
    s = Scenario([1, 2, 3]).add("demand", 1, year=3).plant("coal", 90, 3, year_act=[1, 3])
    solved = s.solve()
    assert solved.objective == approx(0)
    assert "capacity_is_alive" in solved.warnings


def test_capacity_without_flows_is_buildable_and_warned_of():
    s = Scenario([1, 2]).plant("coal", 8, 1, 100, year_vtg=1, year_act=1)
    s.add("relation_activity", 1, "coal", year_rel=2, year_act=2).add("relation_lower", 3, year_rel=2)
    solved = s.solve()
    assert solved.objective == approx(3 * 8)
    assert "can be built but have no row of input or output" in solved.warnings
    assert "technology=coal, year_vtg=2" in solved.warnings
    assert "activity_has_flows" in solved.warnings


def test_a_fixed_cost_alone_gives_no_capacity():
    solved = Scenario().add("demand", 1).supply("gas", 2).add("fix_cost", 50, "gas").solve()
    assert solved.objective == approx(2)
    assert "fixed_cost_has_capacity" in solved.warnings


def seasonal():
    s = Scenario().seasons(dry=0.25, wet=0.75).add("demand", 1, time=["dry", "wet"])
    return s.plant("hydro", 1, time=["dry", "wet"]).supply("import", 100, time=["dry", "wet"])


@pytest.mark.parametrize(
    ("factors", "cost"),
    [
        ({}, 1 / 0.25),
        ({"dry": 0.5, "wet": 1}, 1 / 0.25 / 0.5),
        ({"wet": 0.5}, 100 + 1 / 0.75 / 0.5),  # beside a factor that is given, a missing one is 0
        ({"dry": 0}, 100 + 1 / 0.75),  # but beside a 0 it is 1
        ({"year": 0.1}, 1 / 0.25),
    ],
)
def test_missing_capacity_factors(factors, cost):
    s = seasonal()
    for time, factor in factors.items():
        s.add("capacity_factor", factor, "hydro", time=time)
    assert s.solve().objective == approx(cost)


def test_the_operation_factor_applies_to_the_mean_capacity_factor():
    s = seasonal().add("operation_factor", 0.2, "hydro")
    assert s.solve().objective == approx(200)
    assert "seasonal_operation_has_factors" in s.solve().warnings
    s.add("capacity_factor", 1, "hydro", time="dry").add("capacity_factor", 0.5, "hydro", time="wet")
    assert s.solve().objective == approx(2 / (0.2 * (0.25 + 0.75 * 0.5)))


def test_an_operation_factor_of_zero_is_no_limit():
    assert Scenario().add("demand", 2).plant("coal", 3).add("operation_factor", 0, "coal").solve().objective == approx(
        6
    )


def test_kept_capacity_must_be_used():
    s = Scenario().plant("coal", 0, cost=3).add("fixed_capacity", 10, "coal").add("min_utilization_factor", 0.4, "coal")
    assert s.solve().objective == approx(10 * 0.4 * 3)


@pytest.mark.parametrize(
    ("name", "value", "cost"),
    [
        ("bound_new_capacity_up", 1, 1 * 2 + 3 * 10),
        ("bound_new_capacity_up", 0, 4 * 10),
        ("bound_new_capacity_up", float("inf"), 4 * 2),
        ("bound_new_capacity_lo", 6, 6 * 2),
        ("bound_total_capacity_up", 3, 3 * 2 + 1 * 10),
        ("bound_total_capacity_lo", 7, 7 * 2),
        ("bound_activity_up", 2, 2 * 2 + 2 * 10),
        ("bound_activity_lo", 5, 5 * 2),
        ("fixed_new_capacity", 0, 4 * 10),
        ("fixed_capacity", 9, 9 * 2),
        ("fixed_activity", 1, 1 * 2 + 3 * 10),
    ],
)
def test_bounds_and_fixed_values(name, value, cost):
    s = Scenario().add("demand", 4).plant("coal", 2).supply("import", 10).add(name, value, "coal")
    assert s.solve().objective == approx(cost)


def test_a_capacity_bound_anywhere_gives_a_technology_capacity_everywhere():
    s = Scenario().add("demand", 1).supply("gas").add("technical_lifetime", 1, "gas").add("fix_cost", 6, "gas")
    assert s.add("bound_total_capacity_up", 5, "gas", node_loc="there").solve().objective == approx(6)


def test_capacity_that_is_asked_of_an_absent_technology_is_free():
    s = Scenario([1, 2]).plant("coal", 5, year_act=2).add("bound_new_capacity_lo", 1, "coal")
    solved = s.solve()
    assert solved.objective == approx(5)
    assert "new_capacity_bound_has_technology" in solved.warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ({"firstmodelyear": [1, 2]}, "more than one `firstmodelyear`"),
        ({"lastmodelyear": [1, 2]}, "more than one `lastmodelyear`"),
        ({"firstmodelyear": 2, "lastmodelyear": 1}, "comes before"),
    ],
)
def test_a_horizon_that_makes_no_sense_is_refused(rows, message):
    s = Scenario([1, 2]).supply("gas")
    for name, years in rows.items():
        s.add("cat_year", type_year=name, year=years)
    with pytest.raises(ModelError, match=message):
        s.solve()


def test_a_scenario_needs_technologies():
    with pytest.raises(ModelError, match="`technology` is empty"):
        Scenario().add("demand", 1).solve()


def test_slices_must_fill_their_parent():
    with pytest.raises(ModelError, match=r"(?s)duration_time.*lvl_temporal=season, time_parent=year.* = 0\.9"):
        Scenario().seasons(dry=0.5, wet=0.4).supply("gas").solve()


def test_wrong_lengths_under_an_earlier_parent_only_warn():
    s = Scenario().seasons(dry=0.5, wet=0.4).supply("gas").add("duration_time", 0.4, time="storm")
    s.add("map_temporal_hierarchy", lvl_temporal="weather", time="storm", time_parent="wet")
    assert "other_slices_fill_their_parent" in s.solve().warnings


def test_a_fixed_activity_of_a_dead_vintage_is_reported():
    s = Scenario([1, 2]).add("demand", 1).plant("gas", 1, life=1)
    assert "fixed_activity_exists" not in s.add("fixed_activity", 1, "gas", year_vtg=1, year_act=1).solve().warnings
    assert "fixed_activity_exists" in s.add("fixed_activity", 1, "gas", year_vtg=1, year_act=2).solve().warnings
