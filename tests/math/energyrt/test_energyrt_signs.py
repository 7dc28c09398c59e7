"""Totals that energyRt keeps from being negative. Optima are worked by hand."""

import pytest
from energyrt_toy import (
    A_TO_B,
    LINE,
    PLANT,
    STORE,
    aggregated,
    cheap_nights,
    emitting,
    gas_plant,
    two_regions,
)
from pytest import approx


@pytest.mark.parametrize("side", ["AInp", "AOut"])
def test_technologys_auxiliary_flow_cannot_be_negative(optimum, side):
    # Activity takes away 2 a unit and capacity adds 1, so capacity must be twice the activity.
    toy = gas_plant(annuity=1).put(f"mvTech{side}", comm="ASH", **PLANT)
    toy.factors("Tech", {f"Act2{side}": -2, f"Cap2{side}": 1}, comm="ASH", **PLANT)
    assert optimum(toy, f"vTech{side}_not_negative") == approx(20 + 20)


@pytest.mark.parametrize("side", ["AInp", "AOut"])
def test_storages_auxiliary_flow_cannot_be_negative(optimum, side):
    toy = cheap_nights(annuity=1).supply("ASH", 0).put(f"mvStorage{side}", stg="STORE", comm="ASH")
    toy.factors("Storage", {f"Cout2{side}": -2, f"Cap2{side}": 1}, stg="STORE", comm="ASH")
    assert optimum(toy, f"vStorage{side}_not_negative") == approx(10 + 20)


@pytest.mark.parametrize("side", ["AInp", "AOut"])
def test_line_with_a_negative_auxiliary_flow_is_not_used(optimum, side):
    toy = two_regions().supply("ASH", 0).put(f"mvTradeIr{side}", trade="LINE", comm="ASH")
    toy.factors("TradeIr", {f"Cdst2{side.capitalize()}": -1}, comm="ASH", **A_TO_B)
    assert optimum(toy, f"vTradeIr{side}_not_negative") == approx(10 * 9)


@pytest.mark.parametrize(("cost", "total"), [("Invcost", "Inv"), ("Eac", "Eac")])
@pytest.mark.parametrize(("kind", "make"), [("Storage", cheap_nights), ("Trade", two_regions)])
def test_storage_or_line_with_a_negative_cost_is_not_built(optimum, kind, make, cost, total):
    toy = make().put(f"p{kind}{cost}", -1, region="A", **STORE | LINE)
    assert optimum(toy, f"v{kind}{total}_not_negative") == approx(10 * 9)


def test_technology_annuity_may_be_negative(optimum):
    toy = gas_plant(annuity=-1).put("pTechInvcost", -5, **PLANT).put("mTechCapUp pTechCapUp", 12, **PLANT)
    assert optimum(toy) == approx(20 - 12)


def test_arrivals_cannot_be_negative(optimum):
    # A is paid to make power, and a line of efficiency -1 would get rid of it.
    toy = two_regions().supply("ELC", -20, region="A").put("pTradeIrEff", -1, **A_TO_B)
    toy.limit_types["ELC"] = "Fx"
    assert optimum(toy, "vImportTot_not_negative") == approx(90)


def test_emissions_cannot_be_negative(optimum):
    # The plant would take in CO2, of which there is no other source. No surplus is allowed, but any shortfall is.
    toy = emitting({"CO2": 1}).put("pTechEmisComm", -1, comm="GAS", **PLANT).supply("ELC", 9)
    toy.limit_types["CO2"] = "Up"
    assert optimum(toy, "vOutTot_not_negative") == approx(90)


def test_aggregate_cannot_be_negative(optimum):
    # Credits at 1 offset a tax of 3 on 5 of CO2, but no further than to 0.
    toy = aggregated(emitting({"CO2": 0.5}).supply("CREDIT", 1), {"CO2": 1, "CREDIT": -1}).tax("GHG", 3)
    toy.limit_types["GHG"] = "Up"
    toy.put("mDummyExport", comm="GHG")
    assert optimum(toy, "vOutTot_not_negative") == approx(20 + 5)
