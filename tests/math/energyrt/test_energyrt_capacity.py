"""Lifetimes, limits and early retirement. Optima are worked by hand."""

import pytest
from energyrt_toy import (
    LINE,
    PLANT,
    STORE,
    TWO_PERIODS,
    cheap_nights,
    gas_plant,
    two_regions,
)
from pytest import approx


def two_vintages(life):
    toy = gas_plant(annuity=1, periods=TWO_PERIODS).put("pTechEac", 3, year=2035, **PLANT)
    return toy.put("pTechOlife", life, **PLANT).put("pTechStock", 4, **PLANT).put("pTechFixom", 0.5, **PLANT)


def test_capacity_is_gone_when_its_age_equals_its_life(optimum):
    toy = two_vintages(5)
    assert optimum(toy) == approx(7 * (20 + 5) + 6 * (2 * 1 + 5 * 3))


def test_capacity_keeps_the_annuity_of_its_year_of_building(optimum):
    toy = two_vintages(5.5)
    assert optimum(toy) == approx(7 * (20 + 5) + 6 * 7 * 1)


def test_everlasting_capacity_ignores_its_life(optimum):
    toy = two_vintages(1).put("mTechOlifeInf", **PLANT)
    assert optimum(toy) == approx(7 * (20 + 5) + 6 * 7 * 1)


# Left alone, each builds 10 at an annuity of 1, so 5 in each of 2 years. A unit less means buying power at 9.
@pytest.mark.parametrize(
    ("limit", "value", "built"), [("CapLo", 12, 12), ("NewCapLo", 7, 14), ("CapUp", 7, 7), ("NewCapUp", 3, 6)]
)
@pytest.mark.parametrize(("kind", "price"), [("Tech", 2), ("Storage", 1), ("Trade", 1)])
def test_limits_on_capacity_and_on_yearly_building(optimum, kind, price, limit, value, built):
    toy = {"Tech": gas_plant, "Storage": cheap_nights, "Trade": two_regions}[kind](annuity=1)
    if kind == "Tech":
        toy.supply("ELC", 9)
    toy.put("pPeriodLen pDiscountFactorMileStone", 2).put(
        f"m{kind}{limit} p{kind}{limit}", value, **PLANT | STORE | LINE
    )
    used = min(built, 10)
    assert optimum(toy, f"eq{kind}{limit}") == approx(2 * (built + price * used + 9 * (10 - used)))


def stock_to_retire():
    toy = gas_plant(periods=TWO_PERIODS).drop("mTechNew", **PLANT).put("mvTechRetiredStock pTechStock", 15, **PLANT)
    return toy.put("pTechFixom", 3, **PLANT).put("pTechRetCost", 1, **PLANT)


def test_retired_stock_does_not_come_back(optimum):
    # 2035 needs 12, so only 3 go. They are paid for in both years of the first period.
    toy = stock_to_retire().demand("ELC", 12, year=2035)
    assert optimum(toy, "eqTechRetiredStock") == approx(2 * (20 + 36 + 3) + 5 * (24 + 36))


def test_no_more_stock_retires_than_there_is(optimum):
    # Paid to retire, it would retire more than the stock if new capacity could make up for it.
    toy = gas_plant().put("mvTechRetiredStock pTechStock", 15, **PLANT).put("pTechRetCost", -1, **PLANT)
    assert optimum(toy, "eqTechRetiredStockCum") == approx(20 - 15)


def vintage_to_retire():
    """10 are built, at 5 a year, for 2030. In 2035 only 4 are needed, so 3 a year are retired."""
    toy = gas_plant(annuity=3, periods=TWO_PERIODS).demand("ELC", 4, year=2035).put("pTechOlife", 20, **PLANT)
    toy.put("meqTechRetiredNewCap mvTechRetiredNewCap", year=2030, yearp=2035, **PLANT)
    return toy.put("pTechRetCost", 1, **PLANT)


def test_retiring_new_capacity_ends_its_annuity(optimum):
    toy = vintage_to_retire()
    assert optimum(toy) == approx(2 * (20 + 30) + 5 * (8 + 12 + 3))


def test_retiring_new_capacity_costs_double_beside_stock(optimum):
    toy = vintage_to_retire().put("mvTechRetiredStock", **PLANT)
    toy.put("pTechStock", 1, year=2035, **PLANT)
    assert optimum(toy) == approx(2 * (20 + 30) + 5 * (8 + 3 * 3 + 2 * 3.5))


def test_no_more_of_a_vintage_retires_than_was_built(optimum):
    # All 5 a year of the old vintage go, and 4 are built afresh at an annuity of 0.5.
    toy = vintage_to_retire().put("pTechEac", 0.5, year=2035, **PLANT)
    assert optimum(toy, "eqTechRetiredNewCap") == approx(2 * (20 + 30) + 5 * (8 + 4 * 0.5 + 5))
