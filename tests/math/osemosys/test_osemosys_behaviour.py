"""Results, checks, warnings and added math, with figures worked out here or, for the example, by glpsol 5.0."""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from osemosys_toy import read, rows, solved, storage, yearly

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.files.yaml import plain
from calliope_like.language.layering import merge_layers
from calliope_like.readers.math_files import shipped_layer, user_layer

EXAMPLE = Path(__file__).parents[3] / "example_models" / "osemosys"
pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")

# One plant uses heat to meet a flat demand of 10 for two years. It is built once, 5 units that last four years.
PLANT = {
    "years": "2020 2021",
    "TIMESLICE": "DAY NIGHT",
    "TECHNOLOGY": "COAL BACK",
    "DiscountRate": "R 0.1",
    "SpecifiedAnnualDemand": "R POWER 2020 10 R POWER 2021 10",
    "SpecifiedDemandProfile": yearly("R POWER DAY 0.6", "R POWER NIGHT 0.4", years="2020 2021"),
    "OutputActivityRatio": yearly("R COAL POWER 1 1", "R BACK HEAT 1 1", years="2020 2021"),
    "InputActivityRatio": yearly("R COAL HEAT 1 2.5", years="2020 2021"),
    "CapacityFactor": None,
    "CapacityToActivityUnit": "R COAL 2",
    "OperationalLife": "R COAL 4",
    "ResidualCapacity": None,
    "CapitalCost": "R COAL 2020 20 R COAL 2021 20",
    "VariableCost": "default 0 := R COAL 1 2020 3 R COAL 1 2021 3",
    "EmissionsPenalty": "default 2 :=",
}


@pytest.mark.parametrize(
    ("variant", "recovery", "annuity"),
    [
        ("standard", (1 - 1 / 1.2) / (1 - 1.2**-4), (1 - 1.1**-4) * 1.1 / 0.1),
        ("muio", 0.3219, 3.4869),
    ],
)
def test_each_result_has_its_value_and_the_parts_add_up(tmp_path, variant, recovery, annuity):
    model = solved(read(tmp_path, variant, **PLANT, DiscountRateIdv="R COAL 0.2"))
    financed = 5 * 20 * recovery * annuity
    salvage = financed * (1 - (1.1**2 - 1) / (1.1**4 - 1))
    running, penalty = 5 * 0.7 + 10 * 3, 10 * 0.9 * 2
    first = financed - salvage / 1.1**2 + (running + penalty) / 1.1**0.5
    expected = {
        ("NewCapacity", "R COAL"): 5,
        ("AccumulatedNewCapacity", "R COAL"): 5,
        ("TotalCapacityAnnual", "R COAL"): 5,
        ("CapitalInvestment", "R COAL"): financed if variant == "standard" else 100,
        ("DiscountedCapitalInvestment", "R COAL"): financed,
        ("SalvageValue", "R COAL"): salvage,
        ("DiscountedSalvageValue", "R COAL"): salvage / 1.1**2,
        ("AnnualFixedOperatingCost", "R COAL"): 3.5,
        ("AnnualVariableOperatingCost", "R COAL"): 30,
        ("DiscountedOperationalCost", "R COAL"): running / 1.1**0.5,
        ("DiscountedTechnologyEmissionsPenalty", "R COAL"): penalty / 1.1**0.5,
        ("DiscountedCostByTechnology", "R COAL"): first,
        ("TotalDiscountedCost", "R"): first,
        ("TotalTechnologyAnnualActivity", "R COAL"): 10,
        ("TotalAnnualTechnologyActivityByMode", "R COAL 1"): 10,
        ("RateOfActivity", "R NIGHT COAL 1"): 10,
        ("RateOfProductionByTechnologyByMode", "R NIGHT COAL 1 POWER"): 10,
        ("RateOfProductionByTechnology", "R NIGHT COAL POWER"): 10,
        ("ProductionByTechnology", "R NIGHT COAL POWER"): 4,
        ("ProductionByTechnologyAnnual", "R COAL POWER"): 10,
        ("RateOfUseByTechnologyByMode", "R NIGHT COAL 1 HEAT"): 25,
        ("RateOfUseByTechnology", "R NIGHT COAL HEAT"): 25,
        ("UseByTechnology", "R NIGHT COAL HEAT"): 10,
        ("Demand", "R NIGHT POWER"): 4,
        ("AnnualEmissions", "R CO2"): 9,
        ("AnnualTechnologyEmission", "R COAL CO2"): 9,
        ("AnnualTechnologyEmissionByMode", "R COAL CO2 1"): 9,
    }
    found = {
        (name, at): {" ".join(map(str, index)): value for index, value in rows(model, name).items()}[f"{at} 2020"]
        for name, at in expected
    }
    assert found == pytest.approx(expected)
    assert rows(model, "TotalTechnologyModelPeriodActivity")["R", "COAL"] == pytest.approx(20)
    assert model.objective_value == pytest.approx(first + (running + penalty) / 1.1**1.5)
    assert model.results.Demand.dims[2] == ("FUEL" if variant == "standard" else "COMMODITY")


def test_costs_of_technologies_and_stores_add_up_to_the_objective(tmp_path):
    rates = {"StorageMaxChargeRate": "default 99 :=", "StorageMaxDischargeRate": "default 99 :="}
    model = solved(read(tmp_path, **storage("909109905000"), **rates))
    built = rows(model, "NewStorageCapacity")["R", "LAKE", 2020]
    # The file has no DiscountRateStorage, so the region's 8 % applies.
    salvage = 30 * built * (1 - (1.08**3 - 1) / (1.08**4 - 1))
    assert rows(model, "SalvageValueStorage")["R", "LAKE", 2020] == pytest.approx(salvage)
    assert rows(model, "DiscountedCostByStorage")["R", "LAKE", 2020] == pytest.approx(30 * built - salvage / 1.08**3)
    parts = [*rows(model, "DiscountedCostByTechnology").values(), *rows(model, "DiscountedCostByStorage").values()]
    assert sum(parts) == pytest.approx(model.objective_value)


@pytest.mark.parametrize("variant", ["standard", "muio"])
def test_a_zero_rate_leaves_costs_undiscounted_and_salvage_straight(tmp_path, variant):
    model = solved(read(tmp_path, variant, **PLANT | {"DiscountRate": "R 0", "DiscountRateIdv": "default 0 :="}))
    assert model.objective_value == pytest.approx(100 * 2 / 4 + 2 * (3.5 + 30 + 18))


def test_muio_takes_given_factors_and_derives_those_it_wrote_as_none(tmp_path):
    factors = {"CapitalRecoveryFactor": "default 0 := R COAL 0.3", "PvAnnuity": "default 0 := R COAL None"}
    model = read(tmp_path, "muio", **PLANT | {"DiscountRate": "R 0"}, **factors)
    with pytest.warns(cl.ModelWarning, match="are used as given"):
        solved(model)
    assert model.objective_value == pytest.approx(100 * 0.3 * 4 * 2 / 4 + 2 * (3.5 + 30 + 18))


def test_a_constraint_added_on_the_command_line_moves_the_objective(tmp_path):
    read(tmp_path, **PLANT)
    (tmp_path / "spare.yaml").write_text(
        "constraints.Spare:\n  foreach: [REGION]\n  equations:\n"
        "    - expression: TotalCapacityAnnual[TECHNOLOGY=COAL, YEAR=2021] >= 7\n"
    )

    def objective(*options):
        outcome = CliRunner().invoke(main, ["run", str(tmp_path / "data.txt"), "--quiet", *options])
        return float(re.search(r"Objective:\s+(\S+)", outcome.output)[1])

    # Two more units are built in 2021, kept for that year, and written off for one year of four.
    extra = 2 * (20 / 1.1 + 0.7 / 1.1**1.5 - 20 * (1 - 0.1 / (1.1**4 - 1)) / 1.1**2)
    assert objective("--math", str(tmp_path / "spare.yaml")) - objective() == pytest.approx(extra, abs=1e-4)


def test_every_clash_in_the_data_is_listed_with_its_values(tmp_path):
    model = read(
        tmp_path,
        TotalAnnualMaxCapacity="R COAL 2020 0.5 R SUN 2021 2",
        TotalAnnualMinCapacityInvestment="R COAL 2020 4 R SUN 2022 3",
        TotalAnnualMaxCapacityInvestment="R COAL 2020 2 R SUN 2022 1",
        TotalTechnologyAnnualActivityLowerLimit="R SUN 2021 7",
        TotalTechnologyAnnualActivityUpperLimit="R SUN 2021 6",
        TotalTechnologyModelPeriodActivityLowerLimit="R SUN 5",
        YearSplit=yearly("DAY 0.6") + " NIGHT 2020 0.4 NIGHT 2021 0.4 NIGHT 2022 0.3998",
        DepreciationMethod="R 3",
        RETagFuel="R HEAT 2020 2",
        ReserveMarginTagTechnology="R SUN 2020 1.5",
    )
    with pytest.raises(cl.ModelError) as error:
        model.build()
    for line in [
        "COAL, YEAR=2020: TotalAnnualMinCapacityInvestment = 4, TotalAnnualMaxCapacityInvestment = 2",
        "SUN, YEAR=2022: TotalAnnualMinCapacityInvestment = 3, TotalAnnualMaxCapacityInvestment = 1",
        "TotalTechnologyAnnualActivityLowerLimit = 7, TotalTechnologyAnnualActivityUpperLimit = 6",
        "ResidualCapacity = 1, TotalAnnualMaxCapacity = 0.5",
        "ResidualCapacity = 1, TotalAnnualMinCapacityInvestment = 4, TotalAnnualMaxCapacity = 0.5",
        "most_activity() = 1.8",  # 2 of capacity, times 3, at half power for 0.6 of the year
        "YEAR=2022: sum(YearSplit",
        "TotalTechnologyModelPeriodActivityLowerLimit = 5",
        "DepreciationMethod = 3",
        "RETagFuel = 2",
        "ReserveMarginTagTechnology = 1.5",
    ]:
        assert line in str(error.value)


def test_limits_at_the_edge_of_a_check_pass(tmp_path):
    model = read(
        tmp_path,
        YearSplit=yearly("DAY 0.6", "NIGHT 0.3999"),
        TotalAnnualMaxCapacity="R COAL 2020 1",
        TotalAnnualMinCapacityInvestment="R SUN 2020 3",
        TotalTechnologyAnnualActivityLowerLimit="R SUN 2020 0.1 R SUN 2021 0.2",
        TotalTechnologyModelPeriodActivityLowerLimit="R SUN 0.3",
    )
    model.build()
    assert model.is_built


def test_a_store_cannot_cross_a_gap_in_the_years(tmp_path):
    with pytest.raises(cl.ModelError, match=r"(?s)calendar year before.*YEAR=2025"):
        read(tmp_path, years="2020 2021 2025", STORAGE="LAKE").build()


@pytest.mark.parametrize(
    ("variant", "changes", "notice"),
    [
        ("standard", {"REGION": "R ISLE", "TradeRoute": "ISLE R POWER 2020 1"}, "one direction only"),
        ("standard", {"OperationalLife": "R COAL 5 R SUN 0"}, "can never be used"),
        ("standard", {"SpecifiedDemandProfile": "default 0.4 :="}, "does not add up to 1"),
        ("standard", {"EmissionsPenalty": "default -1 :="}, "would earn money"),
        ("standard", {"TotalTechnologyAnnualActivityLowerLimit": "R BACK 2020 1"}, "makes, uses and emits nothing"),
        ("muio", {"AnnualEmissionLimit": "R CO2 2020 -1"}, "asks for negative emissions"),
        ("muio", {"TotalAnnualMaxCapacity": "R SUN 2020 -1"}, "a limit like any other"),
        ("muio", {"STORAGE": "LAKE", "MinStorageCharge": "default 0.1 :="}, "forces its capacity to 0"),
        ("muio", {"years": "2020 2025", "EmissionToActivityChangeRatio": "R SUN CO2 1 2020 1"}, "After a gap"),
    ],
)
def test_a_surprise_of_the_formulation_is_named(tmp_path, variant, changes, notice):
    with pytest.warns(cl.ModelWarning) as caught:
        solved(read(tmp_path, variant, **changes))
    assert notice in str(caught[0].message)


def test_only_modes_that_can_matter_get_variables(tmp_path):
    model = solved(read(tmp_path, MODE_OF_OPERATION=" ".join(map(str, range(1, 30)))))
    assert len(model.table("RateOfActivity")) == 3 * 2 * 3  # technologies, slices, years


@pytest.mark.parametrize("variant", ["standard", "muio"])
def test_the_math_is_valid_and_describes_itself(variant):
    math = merge_layers([user_layer(plain(shipped_layer(f"osemosys/{variant}").content))])
    assert [name for name, item in (math.components | math.functions).items() if "description" not in item.raw] == []
    valued = math.section("parameters", "variables", "global_expressions", "objectives")
    assert [name for name, item in valued.items() if "unit" not in item.raw] == []


@pytest.mark.parametrize(
    ("scenario", "objective"),
    [
        (None, 332465.211665557),
        ("carbon_price", 378036.627746),
        ("dear_oil", 354002.68281195),
        ("firm_supply", 333807.141352),
        ("green_and_firm", 378418.200566509),
    ],
)
def test_the_example_reaches_the_optimum_of_glpsol(scenario, objective):
    assert solved(cl.read(EXAMPLE / "model.yaml", scenario=scenario)).objective_value == pytest.approx(objective)
