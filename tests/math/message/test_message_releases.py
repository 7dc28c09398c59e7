"""What changed in MESSAGEix 3.11, under the math of that release and under `release_3_10`."""

import pytest
from message_toy import Scenario
from pytest import approx
from small_models import held

import calliope_like as cl

OLD = ["release_3_10"]


def growing(extra_math, years=(10, 20), first=20):
    s = Scenario(years, first, extra_math).add("demand", 1000).plant("solar", 1, life=100).supply("oil", 100)
    return s.add("initial_new_capacity_up", 0.5, "solar", year_vtg=first)


def test_the_initial_value_used_to_be_added_in_every_year():
    assert growing([]).solve().total("CAP_NEW") == approx(0.5)
    assert growing(OLD).solve().total("CAP_NEW") == approx(10 * 0.5)


def test_growth_and_its_relaxation_used_to_be_scaled_by_the_lengths_of_the_periods():
    s = growing(OLD, years=(10, 20, 22), first=22).add("historical_new_capacity", 3, "solar", year_vtg=20)
    s.add("growth_new_capacity_up", 0.1, "solar", year_vtg=22).add("soft_new_capacity_up", 0.2, "solar", year_vtg=22)
    limit = 10 / 2 * (3 * 1.1**2 + 0.5 * (1 + 1.1) + 3 * (1.2**2 - 1))
    assert s.solve().total("CAP_NEW") == approx(limit)


def inherited(extra_math, own_life, first_life, built_from=20):
    """2 units were built in each of the 10 years up to 10. The technology has flows from `built_from` on."""
    s = Scenario([10, 20, 30, 40], 20, extra_math).add("demand", 20).add("inv_cost", 1000, "dam")
    s.add("output", 1, "dam", year_act=[year for year in s.years if year >= built_from])
    s.add("technical_lifetime", first_life, "dam", year_vtg=[20, 30, 40])
    s.add("technical_lifetime", own_life, "dam", year_vtg=10)
    return s.add("historical_new_capacity", 2, "dam", year_vtg=10)


@pytest.mark.parametrize(
    ("extra_math", "own_life", "first_life", "built_from", "kept"),
    [
        ([], 20, 30, 20, [20]),
        (OLD, 20, 30, 20, [20, 20]),
        ([], 40, 20, 20, [20, 20, 20]),
        (OLD, 40, 20, 20, [20]),
        (OLD, 40, 20, 10, [20, 20, 20]),
        (OLD, 0, 30, 20, [20, 20]),
    ],
)
def test_historical_capacity_used_to_live_as_long_as_the_first_vintage(
    extra_math, own_life, first_life, built_from, kept
):
    solved = inherited(extra_math, own_life, first_life, built_from).solve()
    capacity = solved.results.frame("CAP")
    assert capacity[capacity["year_vtg"] == 10]["CAP"].tolist() == approx(kept)
    assert "historical_capacity_has_lifetime" not in solved.warnings


def test_a_group_that_a_share_names_used_to_have_its_emissions_counted():
    def solve(extra_math):
        s = Scenario(extra_math=extra_math).add("demand", 10).supply("coal", 1).supply("wind", 3)
        s.add("emission_factor", 1, "coal").add("cat_emission").add("map_shares_commodity_total")
        return s.add("bound_emission", 4, type_year="1").solve()

    assert solve([]).objective == approx(10)
    assert "release_3_10" in solve([]).warnings
    assert (solve(OLD).objective, solve(OLD).total("EMISS")) == approx((4 + 6 * 3, 4))
    assert not solve(OLD).warnings


def warnings_of_infeasible(s, **init):
    read = held("message", s.math, {"year": s.years}, s.rows)
    model = cl.Model(read.inputs, read.all_attrs(), **init)
    model.build()
    with pytest.warns(cl.ModelWarning) as caught:
        model.solve()
    assert model.runtime.termination_condition == "infeasible"
    return "\n".join(str(item.message) for item in caught)


def test_an_infeasible_scenario_with_a_growth_limit_is_told_of_the_switch():
    s = growing([]).add("bound_new_capacity_lo", 6, "solar", year_vtg=20)
    assert "add `release_3_10` to `extra_math`" in warnings_of_infeasible(s)
    assert "technology=solar" in warnings_of_infeasible(s)
    assert "release_3_10" not in warnings_of_infeasible(s, extra_math=OLD)


def test_an_infeasible_scenario_is_told_of_the_switch_only_if_a_life_changed():
    def without_building(own_life):
        return inherited([], own_life, first_life=30).add("bound_new_capacity_up", 0, "dam")

    assert "technical_lifetime = 20, first_period_lifetime = 30" in warnings_of_infeasible(without_building(20))
    assert "release_3_10" not in warnings_of_infeasible(without_building(30))
