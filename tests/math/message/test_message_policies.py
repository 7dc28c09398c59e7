"""Dynamic limits, emissions, land use and relations."""

from math import log

import pytest
from message_toy import Scenario
from pytest import approx

from calliope_like import ModelError


def newcomer():
    """Periods of two years, in which wind is built as fast as it may be."""
    s = Scenario([0, 2, 4], first=2).add("demand", 1000).supply("import", 100).plant("wind", 1, 2)
    return s.add("historical_new_capacity", 3, "wind", year_vtg=0).add("historical_activity", 3, "wind", year_act=0)


def incumbent():
    """Periods of two years, in which coal is run down as fast as it may be."""
    s = Scenario([0, 2, 4], first=2).plant("coal", 1, 2, cost=100)
    return s.add("historical_new_capacity", 80, "coal", year_vtg=0).add("historical_activity", 80, "coal", year_act=0)


def test_activity_grows_at_its_rate():
    s = newcomer().add("growth_activity_up", 0.1, "wind").add("initial_activity_up", 1, "wind")
    first = 3 * 1.21 + (1 + 1.1)
    assert s.solve().by("ACT", "year_act", technology="wind") == approx([first, first * 1.21 + 2.1])


def test_an_initial_value_alone_allows_linear_growth():
    solved = newcomer().add("initial_activity_up", 1, "wind").solve()
    assert solved.by("ACT", "year_act", technology="wind") == approx([5, 7])


def test_activity_declines_at_its_rate():
    s = incumbent().add("growth_activity_lo", -0.5, "coal").add("initial_activity_lo", 2, "coal")
    assert s.solve().by("ACT", "year_act") == approx([80 / 4 - 2 * 1.5, 17 / 4 - 2 * 1.5])


def test_further_growth_of_activity_can_be_bought():
    s = newcomer().add("growth_activity_up", 0, "wind").add("soft_activity_up", 1, "wind").add("fix_cost", 2, "wind")
    s.add("abs_cost_activity_soft_up", 5, "wind").add("level_cost_activity_soft_up", 0.4, "wind")
    solved = s.solve()
    assert solved.by("ACT", "year_act", technology="wind") == approx([3 * 4, 12 * 4])
    assert solved.by("cost_relaxation", "year") == approx([(5 + 0.4 * (1 / 2 + 2)) * base for base in (3, 12)])


def test_further_decline_of_activity_can_be_bought():
    s = incumbent().add("growth_activity_lo", 0, "coal").add("soft_activity_lo", 0.1, "coal")
    assert s.solve().by("ACT", "year_act") == approx([80 * 0.79, 80 * 0.79**2])


def test_a_technology_that_earns_money_gets_no_relaxation():
    s = newcomer().add("growth_activity_up", 0, "wind").add("soft_activity_up", 1, "wind").add("var_cost", -9, "wind")
    assert s.solve().by("ACT", "year_act", technology="wind") == approx([3, 3])


def test_a_slice_that_is_new_to_a_technology_has_no_dynamic_limit():
    s = Scenario([1, 2]).seasons(dry=0.5, wet=0.5).add("demand", 5, year=2, time="wet").supply("gas", 1, time="dry")
    solved = s.supply("gas", 1, time="wet", year_act=2).add("growth_activity_up", 0, "gas", time="wet").solve()
    assert solved.objective == approx(5)
    assert "dynamic_activity_has_base" in solved.warnings


def test_construction_grows_by_the_ratio_of_period_means():
    s = newcomer().add("growth_new_capacity_up", 0.1, "wind", year_vtg=[2, 4]).add("initial_new_capacity_up", 1, "wind")
    first = (3 + 1) * 0.21 / (2 * log(1.1))
    assert s.solve().by("CAP_NEW", "year_vtg") == approx([first, (first + 1) * 1.21])


def test_construction_declines_at_its_rate_scaled_by_period_lengths():
    s = Scenario([0, 2, 3], first=2).plant("coal", 1).add("historical_new_capacity", 80, "coal", year_vtg=0)
    s.add("growth_new_capacity_lo", -0.5, "coal").add("initial_new_capacity_lo", 2, "coal")
    assert s.solve().by("CAP_NEW", "year_vtg") == approx([80 / 4 - 2 * 1.5, (17 / 2 - 2) * 2 / 1])


def test_further_construction_is_paid_for_once_in_each_mode():
    s = newcomer().supply("wind", mode="other").add("growth_new_capacity_up", 0, "wind")
    s.add("soft_new_capacity_up", 1, "wind").add("abs_cost_new_capacity_soft_up", 5, "wind")
    solved = s.add("level_cost_new_capacity_soft_up", 0.5, "wind").solve()
    assert solved.by("CAP_NEW", "year_vtg") == approx([12, 48])
    assert solved.by("cost_relaxation", "year") == approx([2 * 5.5 * 3, 2 * 5.5 * 12])


def test_further_decline_of_construction_can_be_bought():
    s = incumbent().add("growth_new_capacity_lo", 0, "coal").add("soft_new_capacity_lo", 0.1, "coal")
    assert s.solve().by("CAP_NEW", "year_vtg") == approx([80 * 0.79, 80 * 0.79**2])


def test_the_relaxation_of_a_late_technology_has_no_cap():
    s = Scenario([1, 2]).add("demand", 5, year=2).plant("wind", 1, year_act=2).add("growth_new_capacity_up", 0, "wind")
    solved = s.add("soft_new_capacity_up", 0.1, "wind").add("abs_cost_new_capacity_soft_up", 2, "wind").solve()
    assert solved.objective == approx(5 + 2 * 5 / 0.1)
    assert "capacity_relaxation_has_cap" in solved.warnings


def emitter(years=(1,), first=None):
    s = Scenario(years, first).add("demand", 10).supply("coal", 1).supply("wind", 7)
    return s.add("emission_factor", 2, "coal").add("cat_emission")


def test_a_bound_on_the_world_covers_its_nodes_and_is_priced_there():
    s = emitter().add("map_node", node_parent="World").add("emission_scaling", 3)
    solved = s.add("bound_emission", 24, node="World", type_year="1").solve()
    assert solved.objective == approx(4 + 6 * 7)
    assert solved.results.frame("PRICE_EMISSION").to_numpy().tolist() == [["World", "GHG", "all", 1, approx(1)]]
    assert solved.by("EMISS", "node") == approx([8, 8])


def test_a_node_that_is_missing_from_map_node_is_warned_of():
    s = emitter().add("map_spatial_hierarchy", lvl_spatial="land", node_parent="World")
    solved = s.add("bound_emission", 0, node="World", type_year="1").solve()
    assert solved.objective == approx(10)
    assert "hierarchy_is_in_map_node" in solved.warnings


def test_a_bound_is_a_mean_that_includes_history():
    s = emitter([0, 2, 5], first=2).add("cat_year", type_year="ever", year=[0, 2, 5])
    s.add("historical_emission", 11, type_emission="CO2", type_year="0").add("bound_emission", 6, type_year="ever")
    coal = (6 * 7 - 11 * 2) / 2
    solved = s.add("historical_emission", 99, type_emission="GHG", type_year="0").solve()
    assert solved.objective == approx(coal + 7 * (50 - coal))
    assert solved.warnings.endswith("]\n  type_emission=GHG, type_year=0")


def test_a_tax_applies_to_its_group_of_technologies():
    s = emitter().add("emission_factor", 1, "wind").add("cat_tec", technology="coal", type_tec="dirty")
    solved = s.add("tax_emission", 2, type_tec="dirty", type_year="1").solve()
    assert solved.objective == approx(10 * (1 + 2 * 2))
    assert solved.total("PRICE_EMISSION", type_tec="dirty") == approx(2)
    assert solved.total("COST_NODAL_NET") == approx(10)


def abatement():
    """Uneven periods, and 10 steps that each avoid one unit of emission, at costs of 1 to 10."""
    s = Scenario([0, 5, 15, 18], first=5).add("interestrate", 0.05).add("demand", 10).add("cat_emission")
    s.supply("coal").add("emission_factor", 1, "coal")
    for cost in range(1, 11):
        s.supply(f"step{cost}", cost).add("bound_activity_up", 1, f"step{cost}")
    return s


def test_the_price_of_a_budget_fed_back_as_a_tax_gives_the_same_emissions():
    capped = abatement().add("bound_emission", 5.05, type_year="cumulative").solve()
    prices, emissions = capped.by("PRICE_EMISSION", "year"), capped.by("EMISS", "year")
    periods = [range(1, 6), range(6, 16), range(16, 19)]
    discounted = [
        price * sum(1.05**-n for n in years) / len(years) for price, years in zip(prices, periods, strict=True)
    ]
    assert discounted == approx([discounted[0]] * 3)
    # One step is marginal at that price, so a hair more and a hair less must bracket the capped emissions.
    taxed = []
    for nudge in (1.0001, 0.9999):
        s = abatement()
        for year, price in zip(s.horizon, prices, strict=True):
            s.add("tax_emission", price * nudge, type_year=str(year))
        taxed.append(s.solve().by("EMISS", "year"))
    assert all(
        low - 1e-6 <= value <= high + 1e-6 for low, value, high in zip(taxed[0], emissions, taxed[1], strict=True)
    )
    assert sum(taxed[1]) - sum(taxed[0]) == approx(1)


def test_a_share_cuts_the_emissions_of_its_group_off_from_a_bound():
    s = emitter().add("map_shares_commodity_total")
    assert s.solve().results.frame("EMISS").empty
    solved = s.add("bound_emission", 0, type_year="1").solve()
    assert solved.objective == approx(10)
    assert "regulated_emissions_are_counted" in solved.warnings


def test_a_bound_over_no_years_is_refused():
    with pytest.raises(ModelError, match=r"(?s)bound_emission.*type_year=never"):
        emitter().add("bound_emission", 1, type_year="never").solve()


def land():
    """In a period of two years, `farm` is cheaper than `wild`, and has 10 of forest against 30."""
    s = Scenario([0, 2], first=2).supply("import", 100)
    for name, cost, forest, before in (("farm", 1, 10, 0.2), ("wild", 5, 30, 0.8)):
        s.add("land_cost", cost, land_scenario=name).add("historical_land", before, land_scenario=name, year=0)
        s.add("land_use", forest, land_scenario=name, land_type="forest", year=[0, 2])
        s.add("land_use", 30 - forest, land_scenario=name, land_type="field", year=[0, 2])
    return s


FARM, WILD = {"land_scenario": "farm"}, {"land_scenario": "wild"}
FOREST, FIELD = {"land_type": "forest"}, {"land_type": "field"}


@pytest.mark.parametrize(
    ("rows", "farm"),
    [
        ([], 1),
        ([("fixed_land", 0.3, WILD)], 0.7),
        ([("growth_land_scen_up", 0.5, FARM), ("initial_land_scen_up", 0.1, FARM)], 0.2 * 2.25 + 0.1 * 2.5),
        ([("growth_land_scen_lo", -0.5, WILD), ("initial_land_scen_lo", 0.1, WILD)], 1 - (0.8 / 4 - 0.1 * 1.5)),
        ([("growth_land_up", 0.5, FIELD), ("initial_land_up", 1, FIELD)], (4 * 2.25 + 2.5) / 20),
        ([("initial_land_up", 0, FIELD), ("dynamic_land_up", 5, FIELD | WILD | {"year": 0})], (4 + 5 * 0.8) / 20),
        ([("initial_land_lo", 2, FOREST)], (30 - (26 - 4)) / 20),
        (  # the initial term takes the upper rate: 1 * 0.21 / -0.2
            [("growth_land_lo", -0.2, FOREST), ("initial_land_lo", 1, FOREST), ("growth_land_up", 0.1, FOREST)],
            (30 - (26 * 0.64 + 1.05)) / 20,
        ),
        ([("land_output", 2, WILD), ("land_input", 2, FARM), ("demand", 1, {})], 0.25),
        ([("land_emission", 8, FARM), ("cat_emission", True, {}), ("bound_emission", 3, {"type_year": "2"})], 3 / 8),
    ],
)
def test_limits_on_the_mix_of_land_pathways(rows, farm):
    s = land()
    for name, value, at in rows:
        s.add(name, value, **at)
    assert s.solve().objective == approx(2 * (farm + 5 * (1 - farm)))


@pytest.mark.parametrize(
    ("term", "limit", "value", "cost"),
    [
        ("relation_activity", "relation_upper", 6, 3 * 2 + 1 * 10),
        ("relation_new_capacity", "relation_lower", 12, 6 * 2),
        ("relation_total_capacity", "relation_upper", 0, 4 * 10),
        ("relation_total_capacity", "relation_cost", 1.5, 4 * (2 + 3)),
    ],
)
def test_relations_bound_and_price_their_terms(term, limit, value, cost):
    s = Scenario().add("demand", 4).plant("coal", 2).supply("import", 10).add(term, 2, "coal").add(limit, value)
    assert s.solve().objective == approx(cost)


def test_a_relation_reads_history_and_a_free_activity_outside_the_horizon():
    s = Scenario([0, 1], first=1).supply("gas", 5).add("historical_activity", 3, "gas", year_act=0)
    s.add("relation_activity", 1, "gas", year_act=[0, 1]).add("relation_lower", 10)
    assert s.solve().objective == approx(0)
    assert "related_activity_is_in_horizon" in s.solve().warnings
    solved = s.add("fixed_activity", 0, "gas", year_act=0).solve()
    assert solved.objective == approx(7 * 5)
    assert solved.total("REL") == approx(10)
    assert "related_activity_is_in_horizon" not in solved.warnings
