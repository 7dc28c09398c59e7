"""Terms outside their variable's domain, doubtful data, and the math as a whole."""

import re

import pytest
from energyrt_toy import (
    A_TO_B,
    LINE,
    PLANT,
    STORE,
    TWO_PERIODS,
    Toy,
    cheap_nights,
    gas_plant,
    math,
    solved,
    two_regions,
)
from pytest import approx

import calliope_like as cl
from calliope_like.language.schema import validate
from calliope_like.readers.math_files import shipped_layer
from calliope_like.readers.warning_names import NAMES

GAS = {"sup": "GAS", "comm": "GAS"}


@pytest.fixture
def warned(tmp_path):
    """Solve a toy. Return the model, and the text of each warning by the name of its check."""

    def solve(toy):
        with pytest.warns(cl.ModelWarning) as caught:
            model = solved(toy.write(tmp_path))
        texts = [str(item.message) for item in caught]
        return model, {
            name: text for text in texts for name in re.findall(r"(?m) \[(\w+)\]$", text) if name not in NAMES
        }

    return solve


def test_region_cannot_draw_on_another_regions_supply(warned):
    toy = Toy("A B").demand("GAS", 10).supply("GAS", 2, "WELL", region="A").supply("GAS", 5, "SHIP", region="B")
    model, found = warned(toy)
    assert model.objective_value == approx(10 * 2 + 10 * 5)  # energyRt pays nothing
    assert list(found) == ["supply_outside_its_domain"]
    assert "sup=WELL, comm=GAS, region=B, year=2030" in found["supply_outside_its_domain"]
    assert "sup=WELL, comm=GAS, region=A" not in found["supply_outside_its_domain"]


def technology_scrap():
    toy = gas_plant(0).put("mvTechAOut mTechAOutCommSameSlice", comm="SCRAP", **PLANT).drop("mTechNew", **PLANT)
    return toy.factors("Tech", {"NCap2AOut": 1}, comm="SCRAP", **PLANT)


def storage_scrap():
    toy = Toy().storage("ELC").put("mvStorageAOut", stg="STORE", comm="SCRAP").drop("mStorageNew", **STORE)
    return toy.factors("Storage", {"NCap2AOut": 1}, stg="STORE", comm="SCRAP")


def trade_scrap():
    toy = (
        Toy("A B").link("ELC").put("mvTradeIrAOut", trade="LINE", comm="SCRAP").drop("mvTradeIr", comm="ELC", **A_TO_B)
    )
    return toy.factors("TradeIr", {"Csrc2Aout": 1}, comm="SCRAP", **A_TO_B)


@pytest.mark.parametrize(
    ("kind", "make"), [("technology", technology_scrap), ("storage", storage_scrap), ("trade", trade_scrap)]
)
def test_variable_that_does_not_exist_yields_no_auxiliary_output(warned, kind, make):
    model, found = warned(make().supply("SCRAP", 7).demand("SCRAP", 3, region="A"))
    assert model.objective_value == approx(3 * 7)  # energyRt pays nothing
    assert list(found) == [f"{kind}_auxiliary_term_outside_its_domain"]


def test_retirement_is_paid_for_after_a_year_without_stock(warned):
    toy = gas_plant(0, periods=TWO_PERIODS).put("mvTechRetiredStock pTechStock", 4, year=2035, **PLANT)
    model, found = warned(toy.put("pTechFixom", 3, **PLANT).put("pTechRetCost", 1, **PLANT))
    assert model.objective_value == approx(5 * 4 * 1)  # energyRt pays nothing
    assert list(found) == ["retirement_after_a_year_without_stock"]


@pytest.mark.parametrize(
    ("make", "mapping", "at", "check"),
    [
        (gas_plant, "mvTechInp", {"comm": "GAS", **PLANT}, "technology_flow_outside_its_domain"),
        (gas_plant, "mTechSpan", PLANT, "technology_flow_outside_its_domain"),
        (cheap_nights, "mStorageSpan", STORE, "storage_level_outside_its_domain"),
        (two_regions, "mTradeSpan", LINE, "trade_capacity_outside_its_domain"),
    ],
)
def test_process_without_its_input_or_capacity_stands_still(warned, make, mapping, at, check):
    toy = make().drop(mapping, **at)
    model, found = warned(toy.supply("ELC", 9) if make is gas_plant else toy)
    assert model.objective_value == approx(10 * 9)
    assert list(found) == [check]


def test_lower_limit_on_what_does_not_exist_is_not_infeasible(warned):
    toy, at = gas_plant(), dict.fromkeys(["tech", "stg", "trade", "sup", "imp", "expp"], "OTHER")
    for limit in ("TechCap", "TechNewCap", "StorageCap", "StorageNewCap", "TradeCap", "TradeNewCap"):
        toy.put(f"m{limit}Lo p{limit}Lo", 5, **at)
    for limit in ("SupAva", "SupReserve", "ImportRow", "ExportRow"):
        toy.put(f"meq{limit}Lo p{limit}Lo", 5, comm="GAS", **at)
    model, found = warned(toy)
    assert model.objective_value == approx(10 * 2)
    assert set(found) == {name for name in math().checks if name.endswith("_without_a_variable")}


def test_every_value_outside_its_mapping_is_named_and_has_no_effect(warned):
    toy = two_regions().supply("GAS", 2).tech("PLANT", "GAS OIL", "HEAT").storage("HEAT")
    toy.drop("mTechOMCost", **PLANT).put("mImportRow mExportRow", imp="IN", expp="OUT", comm="COAL")
    toy.put("pTechCapLo pTechAfLo pTechShareLo pTechVarom", 0.5, comm="GAS", **PLANT)
    toy.put("pStorageCapLo", 3, **STORE).put("pTradeCapUp pTradeIrUp", 0, **A_TO_B)
    toy.put("pSupAvaLo pSupReserveLo", 3, **GAS).put("pImportRowLo pExportRowUp", 3, imp="IN", expp="OUT", comm="COAL")
    model, found = warned(toy.put("pTaxCostOut pSubCostInp", 4, comm="ELC").put("pDemand", 8, dem="LOST", comm="GAS"))
    assert model.objective_value == approx(10 * 1)
    assert set(found) == {name for name in math().checks if name.endswith("_outside_its_mapping")}


def test_every_clash_of_limits_is_named_with_both_values(warned):
    toy = two_regions().supply("GAS", 2).tech("PLANT", "GAS", "HEAT").storage("ELC")
    for kind in ("TechCap", "TechNewCap", "StorageCap", "StorageNewCap", "TradeCap", "TradeNewCap"):
        toy.put(f"m{kind}Lo p{kind}Lo", 12.8, **PLANT | STORE | LINE).put(
            f"m{kind}Up p{kind}Up", 3.8, **PLANT | STORE | LINE
        )
    model, found = warned(
        toy.put("meqSupReserveLo pSupReserveLo", 12.8, **GAS).put("mSupReserveUp pSupReserveUp", 3.8, **GAS)
    )
    assert model.runtime.termination_condition == "infeasible"
    assert set(found) == {name for name in math().checks if name.endswith("_clash")}
    assert all("Lo = 12.8" in text and "Up = 3.8" in text for text in found.values())


def test_stock_above_the_limit_clashes_unless_it_can_retire(warned, optimum):
    toy = gas_plant().put("pTechStock", 15, **PLANT).put("mTechCapUp pTechCapUp", 12, **PLANT)
    assert "pTechStock = 15" in warned(toy)[1]["technology_capacity_limits_clash"]
    assert optimum(toy.put("mvTechRetiredStock pTechRetCost", 1, **PLANT)) == approx(20 + 3)


def test_storage_listed_as_everlasting_outlives_its_life(warned):
    toy = Toy(periods=TWO_PERIODS).storage("ELC", annuity=1).put("mStorageOlifeInf pStorageOlife", 3, **STORE)
    model, found = warned(toy.put("mStorageCapLo pStorageCapLo", 4, year=2030, **STORE))
    assert model.objective_value == approx((2 + 5) * 4)
    assert list(found) == ["storage_outlives_its_life"]


def test_limit_on_retirement_has_no_effect(warned):
    toy = gas_plant().put("mvTechRetiredStock pTechStock", 15, **PLANT).put("pTechFixom", 1, **PLANT)
    model, found = warned(toy.put("mTechRetUp pTechRetUp", 1, **PLANT))
    assert model.objective_value == approx(20 + 10)
    assert list(found) == ["retirement_limits_are_not_enforced"]


def test_slice_without_weight_is_named(warned):
    assert "slice=Y" in warned(gas_plant().drop("pSliceWeight"))[1]["slice_without_weight"]


def test_negative_demand_is_infeasible(tmp_path):
    with pytest.warns(cl.ModelWarning) as caught:
        assert solved(gas_plant(-1).write(tmp_path)).runtime.termination_condition == "infeasible"
    assert "vDemInp_not_negative" in str(caught[0].message)


@pytest.mark.parametrize("weight", ["pSliceWeight", "pPeriodLen"])
def test_negative_weight_is_refused(tmp_path, weight):
    with pytest.raises(cl.ModelError, match=f"{weight} = -1"):
        solved(gas_plant().put(weight, -1).write(tmp_path))


def test_overnight_investment_is_reported_for_each_year_of_the_period(tmp_path):
    toy = two_regions(annuity=1, periods={2030: 2}).put("pTradeInvcost", 30, region="A", **LINE)
    toy.tech("PLANT", "GAS", "HEAT", annuity=1).put("pTechInvcost", 7, **PLANT).storage("HEAT", annuity=1)
    toy.put("mTechCapLo pTechCapLo mStorageCapLo pStorageCapLo", 4, region="A", **PLANT | STORE)
    results = solved(toy.write(tmp_path)).results
    totals = [results[name].sum().item() for name in ("vTradeInv", "vTechInv", "vStorageInv")]
    assert totals == approx([30 * 10 / 2, 7 * 4 / 2, 10 * 4 / 2])


def test_each_of_energyrts_equations_can_be_found_by_its_name():
    stated = [name for name in math().section("constraints", "objectives") if name.startswith("eq")]
    descriptions = " ".join(item.raw["description"] for item in math().section("global_expressions").values())
    names = stated + re.findall(r"\((eq\w+)\)", descriptions)
    assert len(set(names) - {"eqTotalUserCosts"}) == len(names) - 1 == 105


def test_math_is_valid_and_has_descriptions_and_units():
    validate(shipped_layer("energyrt/base").content, "math", "base.yaml")
    assert [name for name, item in math().components.items() if not item.raw.get("description")] == []
    valued = math().section("parameters", "variables", "global_expressions")
    assert [name for name, item in valued.items() if not item.raw.get("unit")] == []


def test_milestones_without_their_order_are_solved_as_written_with_a_warning(warned):
    toy = gas_plant(periods=TWO_PERIODS)
    model, texts = warned(toy.drop("ordYear"))
    assert "year=2035, yearp=2030" in texts["milestones_out_of_order"]
    assert model.runtime.termination_condition == "optimal"
    _, texts = warned(toy.put("ordYear", 6, year=2030).put("ordYear", 1, year=2035))
    assert "milestones_out_of_order" in texts


def test_a_single_milestone_needs_no_order(optimum):
    assert optimum(gas_plant().drop("ordYear")) == optimum(gas_plant())


@pytest.mark.parametrize(
    ("parameter", "check"),
    [("pPeriodLen", "period_without_length"), ("pDiscountFactorMileStone", "milestone_without_discount_factor")],
)
def test_a_period_without_its_length_or_its_discount_factor_is_named(warned, parameter, check):
    _, texts = warned(gas_plant(periods=TWO_PERIODS).drop(parameter, year=2035))
    assert "year=2035" in texts[check]
    assert "year=2030" not in texts[check]
