"""Each block of equations moves the optimum of a small model to where glpsol 5.0 puts it.

The objectives come from the released model files: `osemosys_short.txt` of v1.0.1, and MUIO's `model.v.5.4.txt` with
the sets and factors of its pre-processing. A case also names the constraints that have a price in it.
"""

import pytest
from osemosys_toy import read, rows, solved, storage, yearly

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")

ISLAND = {
    "REGION": "R ISLE",
    "SpecifiedAnnualDemand": yearly("R POWER 10", "ISLE POWER 3"),
    "SpecifiedDemandProfile": "default 0.5 :=",
}
HEAT = {"OutputActivityRatio": yearly("R COAL POWER 1 1", "R SUN POWER 1 1", "R BACK POWER 1 1", "R COAL HEAT 2 0.8")}
REMOVAL = {"EmissionActivityRatio": yearly("R COAL CO2 1 0.9", "R SUN CO2 1 -0.2"), "EmissionsPenalty": "default 2 :="}
REBATE = {"CapitalCost": yearly("R COAL 20", "R SUN -1"), "TotalAnnualMaxCapacityInvestment": yearly("R SUN 4")}
RATES = {
    "StorageMaxChargeRate": "R LAKE 99",
    "StorageMaxDischargeRate": "R LAKE 99",
    "DiscountRateStorage": "R LAKE 0.08",
}
FILLED = RATES | {"MinStorageCharge": yearly("R LAKE 0.2"), "StorageLevelStart": "R LAKE 0.3"}
SUN = "909109905000"
SUN_SHARE = {"UDC": "U", "UDCMultiplierActivity": yearly("R SUN U 1", "R COAL U -0.1"), "UDCConstant": "default 0.4 :="}
# In the standard model a mode that does nothing can meet a lower limit; in MUIO there is no such mode.
IDLE = {"VariableCost": yearly("R COAL 1 3", "R BACK 1 40", "R BACK 2 7")}
GAP = {"years": "2025 2020 2021"}

# The changes, the constraints with a price, and the objective in the standard model and in MUIO.
BOTH = {
    "plain": ({}, "CAa4 EBa11", 175.99839533, 172.69791536),
    "gap_in_years": (GAP, "", 227.91768934, 221.74286944),
    "fractional_life": ({"OperationalLife": "R COAL 2.5 R SUN 1.5"}, "", 214.0195153, 211.95189442),
    "own_rate": ({"DiscountRateIdv": "R COAL 0.15 R SUN 0.02"}, "", 181.09610121, 181.09896203),
    "maintenance": ({"AvailabilityFactor": yearly("R COAL 0.6")}, "CAb1", 198.90215261, 194.90349599),
    "whole_units": ({"CapacityOfOneTechnologyUnit": yearly("R COAL 2.2")}, "", 186.96803434, 183.20670515),
    "annual_demand": (
        HEAT | {"AccumulatedAnnualDemand": yearly("R HEAT 4", "R POWER 9")},
        "EBb4",
        208.2584001,
        203.95682693,
    ),
    "max_capacity": ({"TotalAnnualMaxCapacity": yearly("R COAL 3")}, "TCC1", 281.51008432, 278.83513926),
    "min_capacity": ({"TotalAnnualMinCapacity": "R SUN 2021 9"}, "TCC2", 191.03669495, 187.27780157),
    "max_investment": ({"TotalAnnualMaxCapacityInvestment": yearly("R COAL 1.5")}, "NCC1", 261.12289909, 258.3270869),
    "min_investment": ({"TotalAnnualMinCapacityInvestment": "R COAL 2022 3"}, "NCC2", 180.90771282, 177.31060211),
    "max_activity": (
        {"TotalTechnologyAnnualActivityUpperLimit": yearly("R COAL 5")},
        "AAC2",
        201.17292004,
        197.10504348,
    ),
    "min_activity": (
        IDLE | {"TotalTechnologyAnnualActivityLowerLimit": yearly("R BACK 2")},
        "AAC3",
        213.49316384,
        354.24607528,
    ),
    "max_total": ({"TotalTechnologyModelPeriodActivityUpperLimit": "R COAL 14"}, "TAC2", 202.97625095, 198.85340333),
    "min_total": (
        IDLE | {"TotalTechnologyModelPeriodActivityLowerLimit": "R BACK 3"},
        "TAC3",
        193.32286328,
        258.13320768,
    ),
    "annual_cap": ({"AnnualEmissionLimit": yearly("R CO2 4")}, "E8", 204.73790543, 200.56135719),
    "total_cap": ({"ModelPeriodEmissionLimit": "R CO2 11"}, "E9", 207.07501778, 202.82722721),
    "penalty": ({"EmissionsPenalty": "default 2 :="}, "", 219.01455427, 215.71407431),
    "removal": (REMOVAL, "", 250.9104479, 212.52769216),
    "rebate": (REBATE, "", 110.66118703, 189.19424991),
    "trade": (ISLAND | {"TradeRoute": yearly("R ISLE POWER 1", "ISLE R POWER 1")}, "EBa10", 219.92959785, 214.78308472),
    "one_way_trade": (ISLAND | {"TradeRoute": yearly("ISLE R POWER 1")}, "", 168.106287, 164.20237918),
}
STANDARD = {
    "straight_line": ({"DepreciationMethod": "R 2"}, "", 180.10687845),
    "idle_revenue": (
        {
            "VariableCost": yearly("R COAL 1 3", "R BACK 1 40", "R BACK 2 -2"),
            "TotalAnnualMaxCapacity": yearly("R BACK 3"),
        },
        "",
        159.92920882,
    ),
    "exogenous_year": (
        {"AnnualEmissionLimit": "R CO2 2021 5", "AnnualExogenousEmission": "default 1 :="},
        "E8",
        188.79825662,
    ),
    "exogenous_total": (
        {"ModelPeriodEmissionLimit": "R CO2 14", "ModelPeriodExogenousEmission": "R CO2 2"},
        "E9",
        204.51328851,
    ),
    "reserve": (
        {
            "ReserveMargin": yearly("R 1.3"),
            "ReserveMarginTagFuel": yearly("R POWER 1"),
            "ReserveMarginTagTechnology": yearly("R COAL 1", "R SUN 0.1"),
        },
        "RM3",
        224.33622555,
    ),
    "renewables": (
        {
            "REMinProductionTarget": yearly("R 0.65"),
            "RETagFuel": yearly("R POWER 1"),
            "RETagTechnology": yearly("R SUN 1"),
        },
        "RE4",
        206.53673837,
    ),
    "store_1": (storage("059990001911") | FILLED, "SC1_Lo SC3_Lo SC3_Up S5 S7 S9 S11 S13", 314.006325),
    "store_2": (storage("919001091159") | FILLED, "SC2_Lo", 294.73150775),
    "store_3": (storage(SUN) | FILLED, "SC2_Up", 300.88890043),
    "store_4": (storage("009501901905") | FILLED, "SC1_Up", 277.40723792),
    "store_5": (storage("090995159900") | FILLED, "SC4_Up", 215.75145713),
    "store_6": (storage("901009955519") | FILLED, "SC4_Lo", 200.7585939),
    "slow_charge": (storage(SUN) | RATES | {"StorageMaxChargeRate": "R LAKE 4"}, "SC5", 687.16911145),
    "slow_discharge": (storage(SUN) | RATES | {"StorageMaxDischargeRate": "R LAKE 4"}, "SC6", 595.52132238),
    "store_rate": (storage(SUN) | RATES | {"DiscountRateStorage": "R LAKE 0.02"}, "", 226.28941515),
    "store_zero_rate": (storage(SUN) | RATES | {"DiscountRateStorage": "R LAKE 0"}, "", 225.76040672),
}
MUIO = {
    "max_mode": ({"TechnologyActivityByModeUpperLimit": yearly("R COAL 1 5", "R SUN 1 0")}, "LU1", 197.10504348),
    "min_mode": ({"TechnologyActivityByModeLowerLimit": yearly("R BACK 1 2", "R COAL 2 50")}, "LU2", 354.24607528),
    "rise": ({"TechnologyActivityIncreaseByModeLimit": "R COAL 1 2021 0.01"}, "LU3", 175.3547846),
    "no_rise_limit_over_a_gap": (
        GAP | {"TechnologyActivityIncreaseByModeLimit": "R COAL 1 2021 0.01"},
        "",
        221.74286944,
    ),
    "fall": (
        {
            "TechnologyActivityByModeLowerLimit": "R BACK 1 2020 4",
            "TechnologyActivityDecreaseByModeLimit": "R BACK 1 2020 0.3",
        },
        "LU4",
        389.06709037,
    ),
    "clearing": (
        {"EmissionToActivityChangeRatio": yearly("R COAL CO2 1 3"), "EmissionsPenalty": "default 2 :="},
        "E10 E11",
        198.26942837,
    ),
    "building_input": (
        HEAT | {"InputToNewCapacityRatio": yearly("R SUN HEAT 0.9")},
        "EBb4_EnergyBalanceEachYear4_ICR",
        181.58469709,
    ),
    "standing_input": (
        {"InputToTotalCapacityRatio": yearly("R COAL POWER 4")},
        "EBb4_EnergyBalanceEachYear4_ICR",
        257.50294857,
    ),
    "negative_input": (
        {"InputToNewCapacityRatio": yearly("R SUN HEAT -1")},
        "InputToNewCapacityNotNegative",
        189.19424991,
    ),
    "negative_fixed_cost": ({"FixedCost": "R SUN 2021 -0.1"}, "AnnualFixedOperatingCostNotNegative", 174.46515529),
    "user_at_most": (SUN_SHARE | {"UDCTag": "R U 0"}, "UDC1", 181.17879812),
    "user_equal": (
        SUN_SHARE
        | {
            "UDCTag": "R U 1",
            "UDCMultiplierNewCapacity": yearly("R COAL U -0.3"),
            "UDCMultiplierTotalCapacity": yearly("R COAL U -1"),
        },
        "UDC2",
        191.47441435,
    ),
    "user_off": (SUN_SHARE | {"UDCTag": "R U 2"}, "", 172.69791536),
    "store_1": (storage("005009059501"), "SC1_LL", 390.89982421),
    "store_2": (storage("509501095590"), "SC2_UL S9 S11 S30", 247.09125236),
    "store_3": (storage("199995905950"), "SC1_UL", 190.20516496),
    "store_4": (storage("101905505119"), "SC2_LL", 420.29314061),
    "intraday": (storage(SUN) | {"STORAGEINTRADAY": "LAKE"}, "S39_StorageIntraday", 631.44056668),
    "intrayear": (storage(SUN) | {"STORAGEINTRAYEAR": "LAKE"}, "S39_StorageIntrayear", 236.68976648),
}
CASES = {
    **{f"standard-{name}": ("standard", *case[:3]) for name, case in (BOTH | STANDARD).items()},
    **{f"muio-{name}": ("muio", *case[:2], case[-1]) for name, case in (BOTH | MUIO).items()},
}


@pytest.mark.parametrize(("variant", "changes", "priced", "objective"), CASES.values(), ids=CASES)
def test_optimum_is_that_of_the_released_model(tmp_path, variant, changes, priced, objective):
    model = read(tmp_path, variant, **changes)
    constraints = model._source.math.section("constraints")
    names = [min(name for name in constraints if name.startswith(start)) for start in priced.split()]
    solved(model, shadow_prices=names)
    assert model.objective_value == pytest.approx(objective, rel=1e-9)
    assert [name for name in names if not rows(model, f"shadow_price_{name}")] == []


def test_cutting_the_night_into_many_equal_slices_changes_nothing(tmp_path):
    nights = [f"N{number}" for number in range(20)]
    model = read(
        tmp_path,
        TIMESLICE=" ".join(["DAY", *nights]),
        YearSplit="default 0.02 := " + yearly("DAY 0.6"),
        SpecifiedDemandProfile="default 0.015 := " + yearly("R POWER DAY 0.7"),
        CapacityFactor=yearly("R SUN DAY 0.5", *(f"R SUN {night} 0" for night in nights)),
    )
    assert solved(model).objective_value == pytest.approx(CASES["standard-plain"][-1], rel=1e-9)
    assert rows(model, "CapacityForTimeSlices") == pytest.approx(rows(model, "TotalCapacityAnnual"))
