"""Each variant with data of the other. Unless a test says otherwise, one year is modelled and nothing is discounted.

CHEAP costs 1 and DEAR 10 for each of the 10 units of demand, so the plain optimum is 10.
"""

import pytest
from osemosys_toy import data, solved, yearly

import calliope_like as cl
from calliope_like.formulations.osemosys.mixtures import FEATURES
from calliope_like.language.layering import merge_layers
from calliope_like.readers.math_files import shipped_layer

pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")

FORMATS = {"standard": "osemosys", "muio": "osemosys-muio"}
PLAIN = {
    "TECHNOLOGY": "CHEAP DEAR",
    "YearSplit": "default 0.5 :=",
    "DiscountRate": "R 0",
    "SpecifiedAnnualDemand": "R POWER 2020 10",
    "SpecifiedDemandProfile": "default 0.5 :=",
    "OutputActivityRatio": "R CHEAP POWER 1 2020 1 R DEAR POWER 1 2020 1",
    "VariableCost": "R CHEAP 1 2020 1 R DEAR 1 2020 10",
    "EmissionActivityRatio": "R CHEAP CO2 1 2020 1",
    **dict.fromkeys(["CapacityFactor", "CapacityToActivityUnit", "OperationalLife"]),
    **dict.fromkeys(["ResidualCapacity", "CapitalCost", "FixedCost"]),
}
TWO_YEARS = {
    "years": "2020 2021",
    "SpecifiedAnnualDemand": "R POWER 2020 10 R POWER 2021 20",
    "OutputActivityRatio": yearly("R CHEAP POWER 1 1", "R DEAR POWER 1 1", years="2020 2021"),
    "VariableCost": yearly("R CHEAP 1 1", "R DEAR 1 10", years="2020 2021"),
}
# CHEAP runs only by day. DEAR can also fill a store, in mode 2, and empty it, in mode 3, at no cost.
STORE = {
    "STORAGE": "LAKE",
    "MODE_OF_OPERATION": "1 2 3",
    "SEASON": "1",
    "DAYTYPE": "1",
    "DAILYTIMEBRACKET": "1 2",
    "Conversionls": "default 1 :=",
    "Conversionld": "default 1 :=",
    "Conversionlh": "DAY 1 1 NIGHT 2 1",
    "DaySplit": "default 0.5 :=",
    "DaysInDayType": "default 1 :=",
    "CapacityFactor": "R CHEAP NIGHT 2020 0",
    "OutputActivityRatio": PLAIN["OutputActivityRatio"] + " R DEAR POWER 3 2020 1",
    "InputActivityRatio": "R DEAR POWER 2 2020 1",
    "VariableCost": "default 0 := " + PLAIN["VariableCost"],
    "TechnologyToStorage": "R DEAR LAKE 2 1",
    "TechnologyFromStorage": "R DEAR LAKE 3 1",
    "ResidualStorageCapacity": "default 100 :=",
}
FAST = {"StorageMaxChargeRate": "default 100 :=", "StorageMaxDischargeRate": "default 100 :="}
LIMIT = {"TechnologyActivityByModeUpperLimit": "R CHEAP 1 2020 6"}
TARGET = {"REMinProductionTarget": "R 2020 0.25", "RETagFuel": "R POWER 2020 1", "RETagTechnology": "R DEAR 2020 1"}
UDC = {"UDC": "U", "UDCConstant": "R U 2020 4"}


@pytest.fixture
def read(tmp_path):
    def make(variant, options=None, **changes):
        (tmp_path / "data.txt").write_text(data(variant, **({"years": "2020"} | PLAIN | changes)))
        return cl.read(tmp_path / "data.txt", format=FORMATS[variant], **(options or {}))

    return make


@pytest.mark.parametrize(("variant", "other"), [("standard", "muio"), ("muio", "standard")])
def test_every_name_of_one_variant_is_a_feature_of_the_other(variant, other):
    ours, theirs = (merge_layers([shipped_layer(f"osemosys/{name}")]) for name in (variant, other))
    lacking = {*theirs.dimensions, *theirs.inputs} - ours.components.keys()
    worked_out = {"FUEL", "COMMODITY", "MODEperTECHNOLOGY", "TIMESLICEofSDB"}
    assert lacking - worked_out == {name for feature in FEATURES[FORMATS[variant]] for name in feature}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (LIMIT, 6 + 4 * 10),
        ({"TechnologyActivityByModeUpperLimit": "default -1 := R CHEAP 1 2020 0"}, 10),
        ({"TechnologyActivityByModeLowerLimit": "R DEAR 1 2020 3"}, 7 + 3 * 10),
        # An idle mode could have met this limit for nothing.
        ({"TechnologyActivityByModeLowerLimit": "", "TotalTechnologyAnnualActivityLowerLimit": "R DEAR 2020 2"}, 28),
        # To make 20 in the second year, CHEAP makes 16 in the first, of which 6 are wasted.
        (TWO_YEARS | {"TechnologyActivityIncreaseByModeLimit": "R CHEAP 1 2020 0.25"}, 16 + 20),
        (TWO_YEARS | LIMIT | {"TechnologyActivityDecreaseByModeLimit": "R DEAR 1 2020 0.5"}, 46 + 18 + 2 * 10),
        (UDC | {"UDCTag": "R U 0", "UDCMultiplierTotalCapacity": "R CHEAP U 2020 1"}, 4 + 6 * 10),
        (UDC | {"UDCTag": "R U 1", "UDCMultiplierActivity": "R DEAR U 2020 2"}, 8 + 2 * 10),
        # Capacity takes a fifth of its output: x = 10 + x / 5.
        ({"InputToNewCapacityRatio": "R CHEAP POWER 2020 0.2", "AccumulatedAnnualDemand": "R POWER 2020 10"}, 12.5),
        # The second year's 10 more emit 1, at a price of 5.
        (
            TWO_YEARS | {"EmissionToActivityChangeRatio": "R CHEAP CO2 1 2021 0.1", "EmissionsPenalty": "R CO2 2021 5"},
            35,
        ),
        # What the store holds at first would meet all demand, but must be there again at the end.
        (STORE | FAST | {"StorageLevelStart": "R LAKE 50", "STORAGEINTRAYEAR": "LAKE"}, 10),
    ],
)
def test_standard_data_takes_the_features_of_muio(read, changes, expected):
    assert solved(read("standard", **changes)).objective_value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        # DEAR alone counts towards the margin: 12 of capacity at 2.
        (
            {
                "ReserveMargin": "R 2020 1.2",
                "ReserveMarginTagFuel": "R POWER 2020 1",
                "ReserveMarginTagTechnology": "R DEAR 2020 1",
                "FixedCost": "R DEAR 2020 2",
            },
            10 + 24,
        ),
        ({"AnnualExogenousEmission": "R CO2 2020 3", "AnnualEmissionLimit": "R CO2 2020 10"}, 7 + 3 * 10),
        (
            {
                "AnnualExogenousEmission": "",
                "ModelPeriodExogenousEmission": "R CO2 2",
                "ModelPeriodEmissionLimit": "R CO2 10",
            },
            8 + 2 * 10,
        ),
        (TARGET | {"DiscountRateIdv": "default 0 :="}, 7.5 + 2.5 * 10),
        # A pace of 4 for half the year stores 2 of the night's 5.
        (STORE | {"StorageMaxChargeRate": "R LAKE 4", "STORAGEINTRADAY": "LAKE"}, 7 + 3 * 10),
        # A store of 5 is built at 1, and a third of it is left after a year, which is worth half at a rate of 100%.
        (
            STORE
            | {"ResidualStorageCapacity": "", "CapitalCostStorage": "default 1 :=", "DiscountRateStorage": "R LAKE 1"}
            | {"OperationalLifeStorage": "R LAKE 1.5", "STORAGEINTRADAY": "LAKE"},
            10 + 5 * (1 - 1 / 3 / 2),
        ),
    ],
)
def test_muio_data_takes_the_features_of_the_standard_model(read, changes, expected):
    assert solved(read("muio", **changes)).objective_value == pytest.approx(expected)


def test_muio_4_has_no_annuity_factors_and_takes_a_depreciation_method(read):
    changes = {"DiscountRate": "R 0.21", "OperationalLife": "R CHEAP 4", "CapitalCost": "R CHEAP 2020 2"}
    with pytest.warns(cl.ModelWarning, match="DepreciationMethod 2 applies"):
        model = solved(read("muio", ReserveMargin="", DepreciationMethod="R 2", **changes))
    assert model.objective_value == pytest.approx(10 / 1.1 + 20 * (1 - 0.75 / 1.21), rel=1e-9)


def test_muio_5_says_that_it_does_not_count_exogenous_emissions(read):
    with pytest.warns(cl.ModelWarning, match="does not count ModelPeriodExogenousEmission"):
        model = solved(read("muio", ModelPeriodExogenousEmission="R CO2 2", ModelPeriodEmissionLimit="R CO2 10"))
    assert model.objective_value == pytest.approx(10)


@pytest.mark.parametrize("variant", FORMATS)
def test_the_renewable_target_of_an_older_mixture_is_on_rates_unless_switched(read, variant):
    changes = TARGET | {"TechnologyActivityByModeLowerLimit": ""}
    with pytest.warns(cl.ModelWarning, match="not weighted by YearSplit") as caught:
        on_rates = solved(read(variant, **changes))
    assert len(caught) == 1
    assert on_rates.objective_value == pytest.approx(5 + 5 * 10)  # a quarter of two rates of 10
    assert solved(read(variant, RETargetOnEnergy="1", **changes)).objective_value == pytest.approx(7.5 + 2.5 * 10)


@pytest.mark.parametrize("variant", FORMATS)
@pytest.mark.parametrize(
    "rates",
    ["R CHEAP 0.21 R DEAR 0.44", "default 0.44 := [R,*] CHEAP 0.21", "default 0 : CHEAP DEAR := R 0.21 0.44"],
)
def test_each_technology_is_discounted_at_its_own_rate(read, variant, rates):
    changes = {"TotalAnnualMaxCapacity": "R CHEAP 2020 6", "CapitalCost": "R CHEAP 2020 2"}
    model = solved(read(variant, DiscountRate=rates, OperationalLife="R CHEAP 2", **changes))
    salvage = 12 * (1 - 0.21 / (1.21**2 - 1)) / 1.21
    assert model.objective_value == pytest.approx(6 / 1.1 + 40 / 1.2 + 12 - salvage, rel=1e-9)
    assert model.table("ShadowPriceOfFuel").empty


def test_one_rate_for_all_technologies_still_gives_prices(read):
    model = solved(read("standard", DiscountRate="R CHEAP 0.21 R DEAR 0.21"))
    assert model.table("ShadowPriceOfFuel").iloc[:, -1].tolist() == pytest.approx([1, 1])


def test_a_model_file_can_add_a_feature_and_changes_no_other_meaning(read):
    index = [["R", "CHEAP", 1, 2020]]
    limit = {"data": 7, "index": index, "dims": ["REGION", "TECHNOLOGY", "MODE_OF_OPERATION", "YEAR"]}
    options = {"override_dict": {"data_definitions.TechnologyActivityByModeUpperLimit": limit}}
    assert solved(read("standard", options, **TARGET)).objective_value == pytest.approx(7 + 3 * 10)


def test_a_parameter_that_the_users_math_declares_is_left_to_that_math(read):
    dims = ["REGION", "TECHNOLOGY", "MODE_OF_OPERATION", "YEAR"]
    options = {"extra_math": {"parameters": {"TechnologyActivityByModeUpperLimit": {"dims": dims}}}}
    assert solved(read("standard", options, **LIMIT)).objective_value == pytest.approx(10)


def test_a_mixture_is_saved_whole(read, tmp_path):
    read("standard", **LIMIT).to_netcdf(tmp_path / "model.nc")
    assert solved(cl.read_netcdf(tmp_path / "model.nc")).objective_value == pytest.approx(46)


def test_an_older_mixture_runs_with_a_year_that_is_not_whole(read):
    with pytest.warns(cl.ModelWarning, match="YearSplit must add up to 1"):
        model = solved(read("standard", YearSplit="default 0.499 :=", **LIMIT))
    assert model.objective_value == pytest.approx(6 + 4 * 10)
