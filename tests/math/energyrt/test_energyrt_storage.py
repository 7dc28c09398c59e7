"""Storage. Optima are worked by hand."""

import pytest
from energyrt_toy import (
    STORE,
    Toy,
    cheap_nights,
    with_weather,
)
from pytest import approx


def test_storage_loses_on_the_way_in_and_out(optimum):
    # Delivering 10 takes 20 out of the store. That takes a charge of 25. Capacity is 20 / (2 * 0.5 * 0.8).
    toy = cheap_nights(annuity=0.2).put("pStorageInpEff", 0.8, **STORE).put("pStorageOutEff", 0.5, **STORE)
    for name, value in {"Cap2stg": 2, "AfUp": 0.5, "Fixom": 0.1, "CostInp": 0.04, "CostOut": 0.3}.items():
        toy.put(f"pStorage{name}", value, **STORE)
    with_weather(toy.put("pStorageCostStore", 0.05, **STORE), "StorageWeatherAfUp", **STORE)
    assert optimum(toy, "eqStorageStore eqStorageAfUp eqStorageCap") == approx(
        25 + 25 * (0.2 + 0.1) + 25 * 0.04 + 10 * 0.3 + 20 * 0.05
    )


def test_storage_decays_by_the_slice_that_begins(optimum):
    # Of the level at dawn, 0.0625 ** 0.75 = 1/8 reaches the night, and 10 are taken from that: the level must be 80.
    toy = cheap_nights().put("pStorageStgEff", 0.0625, **STORE).put("pStorageCharge", 3, slice="D", **STORE)
    assert optimum(toy) == approx(80 - 3)


def test_storage_gives_only_what_it_held(optimum):
    # A surplus of 10 is wasted by charging 20 and discharging 10 at once, which takes a level of 10.
    toy = Toy().supply("ELC", 0).put("meqSupAvaLo pSupAvaLo", 10, sup="ELC", comm="ELC").storage("ELC", annuity=1)
    toy.limit_types["ELC"] = "Fx"
    toy.put("pStorageInpEff", 0.5, **STORE)
    assert optimum(toy, "eqStorageClear") == approx(10)


def test_new_storage_comes_charged(optimum):
    # Capacity is 10, and brings 0.25 a unit with it.
    toy = cheap_nights(annuity=1).put("pStorageNCap2Stg", 0.25, slice="D", **STORE)
    assert optimum(toy) == approx(10 + 10 - 2.5)


def test_storage_keeps_a_least_level(optimum):
    toy = cheap_nights(annuity=1).put("meqStorageAfLo pStorageAfLo", 0.5, **STORE)
    with_weather(toy, "StorageWeatherAfLo", **STORE)
    assert optimum(toy, "eqStorageAfLo") == approx(10 + 10 / (1 - 0.5 * 0.8))


@pytest.mark.parametrize("flow", ["Inp", "Out"])
def test_upper_limit_on_a_storage_flow_sets_capacity(optimum, flow):
    toy = cheap_nights(annuity=1).put(f"meqStorage{flow}Up pStorageC{flow.lower()}Up", 0.5, **STORE)
    with_weather(toy, f"StorageWeatherC{flow.lower()}Up", **STORE)
    assert optimum(toy, f"eqStorage{flow}Up") == approx(10 + 10 / (0.5 * 0.8))


@pytest.mark.parametrize("flow", ["Inp", "Out"])
def test_lower_limit_on_a_storage_flow_forces_cycling(optimum, flow):
    # A stock of 50 must move 0.5 * 0.8 * 50 = 20 in each slice, at 3 each.
    toy = cheap_nights().put("pStorageStock", 50, **STORE).put(f"pStorageCost{flow}", 3, **STORE)
    toy.put(f"meqStorage{flow}Lo pStorageC{flow.lower()}Lo", 0.5, **STORE)
    with_weather(toy, f"StorageWeatherC{flow.lower()}Lo", **STORE)
    assert optimum(toy, f"eqStorage{flow}Lo") == approx(10 + 40 * 3)


def test_storage_without_an_overnight_cost_pays_no_annuity(optimum):
    toy = cheap_nights(annuity=1).put("pStorageInvcost", 0, **STORE)
    assert optimum(toy) == approx(10)


def test_storage_has_auxiliary_flows(optimum):
    # The level, charge and discharge are 10 in one slice each; capacity and new capacity count 10 in both.
    toy = cheap_nights(annuity=1).supply("WATER", 1).tax("HEAT", 2)
    for side, comm, values in (("AInp", "WATER", (1, 2, 3, 4, 5)), ("AOut", "HEAT", (5, 7, 1, 2, 3))):
        drivers = zip(("Stg", "Cinp", "Cout", "Cap", "NCap"), values, strict=True)
        toy.factors("Storage", {f"{driver}2{side}": value / 100 for driver, value in drivers}, stg="STORE", comm=comm)
        toy.put(f"mvStorage{side}", stg="STORE", comm=comm)
    assert optimum(toy) == approx(
        20 + 10 * (0.01 + 0.02 + 0.03 + 2 * 0.04 + 2 * 0.05) + 2 * 10 * (0.05 + 0.07 + 0.01 + 2 * 0.02 + 2 * 0.03)
    )
