"""Conversion, auxiliary flows and availability. Optima are worked by hand."""

import pytest
from energyrt_toy import (
    DAY_AND_NIGHT,
    PLANT,
    Toy,
    gas_plant,
    with_weather,
)
from pytest import approx


def test_single_input_passes_through_use_and_activity(optimum):
    # 16 of output is 8 of activity, 10 of use and 20 of gas.
    toy = gas_plant(16).put("pTechCinp2use", 0.5, comm="GAS", **PLANT).put("pTechVarom", 3, **PLANT)
    toy.put("pTechUse2cact", 0.8, comm="ELC", **PLANT).put("pTechCact2cout", 2, comm="ELC", **PLANT)
    toy.put("pTechCvarom", 0.1, comm="GAS", **PLANT).put("pTechCvarom", 0.25, comm="ELC", **PLANT)
    assert optimum(toy, "eqTechSng2Sng eqTechActSng eqBalLo") == approx(20 * 2 + 8 * 3 + 20 * 0.1 + 16 * 0.25)


def test_input_group_keeps_its_shares(optimum):
    toy = Toy().supply("GAS", 2).supply("OIL", 5).supply("WOOD", 1).tech("PLANT", "GAS OIL WOOD", "ELC")
    toy.demand("ELC", 10).put("pTechGinp2use", 0.5, group="IN", **PLANT)
    toy.put("meqTechShareInpLo pTechShareLo", 0.2, group="IN", comm="OIL", **PLANT)
    toy.put("meqTechShareInpUp pTechShareUp", 0.3, group="IN", comm="WOOD", **PLANT)
    assert optimum(toy, "eqTechGrp2Sng eqTechShareInpLo eqTechShareInpUp") == approx(20 * (0.2 * 5 + 0.3 * 1 + 0.5 * 2))


def test_output_group_keeps_its_shares(optimum):
    toy = Toy().supply("GAS", 2).tech("PLANT", "GAS", "ELC HEAT COLD").demand("ELC", 10).put("pTechVarom", 1, **PLANT)
    toy.put("meqTechShareOutUp pTechShareUp", 0.25, group="OUT", comm="ELC", **PLANT)
    toy.put("meqTechShareOutLo pTechShareLo pTechCvarom", 0.5, group="OUT", comm="HEAT", **PLANT)
    assert optimum(toy, "eqTechSng2Grp eqTechActGrp eqTechShareOutLo eqTechShareOutUp") == approx(
        40 * (2 + 1) + 20 * 0.5
    )


def test_group_feeds_group(optimum):
    toy = Toy().supply("GAS", 2).supply("OIL", 5).tech("PLANT", "GAS OIL", "ELC HEAT").demand("ELC", 10)
    toy.demand("HEAT", 5).put("pTechCinp2ginp", 4, comm="OIL", **PLANT).put("pTechUse2cact", 0.5, comm="HEAT", **PLANT)
    assert optimum(toy, "eqTechGrp2Grp") == approx((10 + 5 / 0.5) / 4 * 5)


def test_auxiliary_flows_follow_five_drivers(optimum):
    # Activity 10, capacity 5 (divided by pTechCap2act), new capacity 5, input 20, output 10.
    toy = gas_plant(annuity=1).put("pTechCap2act", 2, **PLANT).put("pTechCinp2use", 0.5, comm="GAS", **PLANT)
    water, ash = {"comm": "WATER", **PLANT}, {"comm": "ASH", **PLANT}
    toy.supply("WATER", 1).put("mvTechAInp mTechAInpCommSameSlice pTechAvarom", 0.5, **water)
    toy.factors("Tech", {"Act2AInp": 0.1, "Cap2AInp": 0.8, "NCap2AInp": 0.6, "Cinp2AInp": 0.2}, commp="GAS", **water)
    toy.tax("ASH", 10).put("mvTechAOut mTechAOutCommSameSlice pTechAvarom", 0.25, **ash)
    toy.factors("Tech", {"Act2AOut": 0.2, "Cap2AOut": 0.4, "NCap2AOut": 0.3, "Cinp2AOut": 0.3}, commp="GAS", **ash)
    toy.factors("Tech", {"Cout2AInp": 0.5}, commp="ELC", **water)
    toy.factors("Tech", {"Cout2AOut": 0.7}, commp="ELC", **ash)
    assert optimum(toy) == approx(40 + 5 + (1 + 2 + 3 + 4 + 5) * (1 + 0.5) + (2 + 1 + 1.5 + 6 + 7) * (10 + 0.25))


def day_peak():
    """10 by day and 6 at night. A capacity of 20, at 3 each, is just enough."""
    return gas_plant(annuity=3, slices=DAY_AND_NIGHT).demand("ELC", 6, slice="N").put("pTechCap2act", 2, **PLANT)


def test_availability_and_weather_set_capacity(optimum):
    toy = with_weather(day_peak().put("pTechAfUp", 0.5, **PLANT), "TechWeatherAfUp", **PLANT)
    assert optimum(toy, "eqTechAfUp eqTechCap") == approx(16 * 2 + 3 * 20 / (0.5 * 0.8))


def test_least_availability_forces_running(optimum):
    toy = with_weather(day_peak().put("meqTechAfLo pTechAfLo", 0.5, **PLANT), "TechWeatherAfLo", **PLANT)
    assert optimum(toy, "eqTechAfLo") == approx(60 + 2 * (10 + 0.5 * 0.8 * 2 * 20 * 0.75))


def test_yearly_availability_sets_capacity(optimum):
    toy = day_peak().put("meqTechAfsUp pTechAfsUp", 0.25, slice="Y", **PLANT)
    with_weather(toy, "TechWeatherAfsUp", **PLANT)
    assert optimum(toy, "eqTechAfsUp") == approx(32 + 3 * 16 / (0.25 * 0.8 * 2))


def test_least_yearly_availability_forces_running(optimum):
    toy = day_peak().put("meqTechAfsLo pTechAfsLo", 0.75, slice="Y", **PLANT)
    with_weather(toy, "TechWeatherAfsLo", **PLANT)
    assert optimum(toy, "eqTechAfsLo") == approx(60 + 2 * 0.75 * 0.8 * 2 * 20)


@pytest.mark.parametrize(("side", "comm", "share"), [("Inp", "GAS", 0.25), ("Out", "ELC", 1)])
def test_upper_limit_on_a_commodity_scales_with_the_slice_only_for_inputs(optimum, side, comm, share):
    toy = day_peak().put(f"meqTechAfc{side}Up pTechAfcUp", 0.125, comm=comm, **PLANT)
    with_weather(toy, "TechWeatherAfcUp", comm=comm, **PLANT)
    assert optimum(toy, f"eqTechAfc{side}Up") == approx(32 + 3 * 10 / (0.125 * 0.8 * 2 * share))


@pytest.mark.parametrize(("side", "comm"), [("Inp", "GAS"), ("Out", "ELC")])
def test_lower_limit_on_a_commodity_forces_running(optimum, side, comm):
    toy = day_peak().put(f"meqTechAfc{side}Lo pTechAfcLo", 0.5, comm=comm, **PLANT)
    with_weather(toy, "TechWeatherAfcLo", comm=comm, **PLANT)
    assert optimum(toy, f"eqTechAfc{side}Lo") == approx(60 + 2 * (10 + 0.5 * 0.8 * 2 * 20 * 0.75))


def test_ramp_up_limits_the_fall(optimum):
    # The rate is 40 by day, and may fall by 2 * 2 * 20 * 0.25 / 4 = 5.
    toy = day_peak().put("mTechRampUp pTechRampUp", 4, slice="D", slicep="N", **PLANT)
    assert optimum(toy, "eqTechRampUp") == approx(60 + 2 * (10 + 35 * 0.75))


def test_ramp_down_limits_the_rise(optimum):
    # It may rise by 2 * 2 * 20 * 0.75 / 4 = 15.
    toy = day_peak().put("mTechRampDown pTechRampDown", 4, slice="N", slicep="D", **PLANT)
    assert optimum(toy, "eqTechRampDown") == approx(60 + 2 * (10 + 25 * 0.75))


def test_levelised_cost_run_forces_activity(optimum):
    toy = gas_plant().put("meqLECActivity pLECLoACT", 25, **PLANT)
    assert optimum(toy, "eqLECActivity") == approx(25 * 2)
