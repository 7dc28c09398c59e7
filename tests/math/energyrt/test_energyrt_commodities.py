"""Supply, emissions, balances and taxes. Optima are worked by hand."""

from energyrt_toy import DAY_AND_NIGHT, PLANT, TWO_PERIODS, Toy, aggregated, emitting, with_weather
from pytest import approx


def test_supply_keeps_its_limits_under_weather(optimum):
    toy = Toy().demand("GAS", 10).supply("GAS", 2).supply("GAS", 1, "WELL").supply("GAS", 9, "SHIP")
    with_weather(toy.put("mSupAvaUp pSupAvaUp", 5, sup="WELL", comm="GAS"), "SupWeatherUp", sup="WELL")
    with_weather(toy.put("meqSupAvaLo pSupAvaLo", 2.5, sup="SHIP", comm="GAS"), "SupWeatherLo", sup="SHIP")
    assert optimum(toy, "eqSupAvaUp eqSupAvaLo") == approx(4 * 1 + 2 * 9 + 4 * 2)


def test_reserves_count_weighted_years(optimum):
    toy = Toy(periods=TWO_PERIODS).demand("GAS", 10).put("pSliceWeight", 2)
    toy.supply("GAS", 2).supply("GAS", 1, "WELL").put("mSupReserveUp pSupReserveUp", 30, sup="WELL", comm="GAS")
    toy.supply("GAS", 9, "SHIP").put("meqSupReserveLo pSupReserveLo", 15, sup="SHIP", comm="GAS")
    assert optimum(toy, "eqSupReserveUp eqSupReserveLo") == approx(30 * 1 + 15 * 9 + (7 * 20 - 45) * 2)


def test_emissions_add_up_over_slices_and_into_an_aggregate(optimum):
    # Half of 20 of gas is burnt. The negative factor counts as none.
    toy = emitting({"CO2": 0.5, "CH4": 0.01, "N2O": -1}, slices=DAY_AND_NIGHT)
    toy.put("pTechEmisComm", 0.5, comm="GAS", **PLANT)
    toy = aggregated(toy, {"CO2": 1, "CH4": 25, "N2O": 1}).tax("GHG", 3, slice="Y")
    assert optimum(toy, "eqAggOutTot") == approx(40 + 3 * 10 * (0.5 + 25 * 0.01))


def test_surplus_is_removed_at_a_penalty(optimum):
    toy = emitting({"CO2": 0.5}).demand("CO2", 2).put("mDummyExport pDummyExportCost", 7, comm="CO2")
    toy.limit_types["CO2"] = "Up"
    assert optimum(toy, "eqBalUp", allowed="dummy export") == approx(20 + (5 - 2) * 7)


def test_shortfall_is_bought_off_at_a_weighted_penalty(optimum):
    toy = Toy().demand("ELC", 10).put("mDummyImport pDummyImportCost", 50, comm="ELC").put("pSliceWeight", 3)
    toy.limit_types["ELC"] = "Fx"
    assert optimum(toy, "eqBalFx", allowed="dummy import") == approx(3 * 10 * 50)


def test_taxes_and_subsidies_fall_on_uses_sources_and_surplus(optimum):
    # 14 must be drawn and 10 are used, which leaves 4.
    toy = Toy().supply("GAS", 2).demand("GAS", 10).put("meqSupAvaLo pSupAvaLo", 14, sup="GAS", comm="GAS")
    for side, tax, subsidy in (("Inp", 1, 0.5), ("Out", 3, 0.25), ("Bal", 7, 2)):
        toy.put(f"mTaxCost pTaxCost{side}", tax, comm="GAS").put(f"mSubCost pSubCost{side}", subsidy, comm="GAS")
    toy.put("pDiscountFactorMileStone", 0.9)
    assert optimum(toy) == approx(0.9 * (14 * 2 + 10 * (1 - 0.5) + 14 * (3 - 0.25) + 4 * (7 - 2)))


def test_fine_flows_add_up_to_a_yearly_commodity(optimum):
    toy = Toy(slices=DAY_AND_NIGHT).tech("PLANT", "GAS", "ELC").demand("ELC", 10).supply("GAS", 2, slice="Y")
    toy.drop("mTechInpCommSameSlice", comm="GAS", **PLANT).annual.update(["GAS", "ASH"])
    toy.put("mTechInpCommAgg mTechInpCommAggSlice", comm="GAS", slice="Y", slicep="D N", **PLANT)
    toy.put("mTechAOutCommAgg mTechAOutCommAggSlice", comm="ASH", slice="Y", slicep="D N", **PLANT)
    toy.put("mvTechAOut mTechAct2AOut pTechAct2AOut", 0.5, comm="ASH", **PLANT).tax("ASH", 1, slice="Y")
    assert optimum(toy) == approx(2 * 20 + 20 * 0.5)


def test_yearly_flows_are_spread_freely_over_slices(optimum):
    # The yearly plant buys all its gas at night, when it is cheap.
    toy = Toy(slices=DAY_AND_NIGHT).supply("GAS", 2).supply("GAS", 5, slice="D").demand("ELC", 10)
    toy.tech("PLANT", "GAS", "ELC", slice="Y")
    toy.put("mTechInpTot mInp2Lo mvInp2Lo", comm="GAS", slice="Y", slicep="D N").put("mInpSub", comm="GAS")
    toy.put("mTechOutTot mOut2Lo mvOut2Lo", comm="ELC", slice="Y", slicep="D N").put("mOutSub", comm="ELC")
    assert optimum(toy, "eqOut2Lo eqInp2Lo") == approx(20 * 2)
