import pytest
from osemosys_toy import read, solved, yearly

WRITTEN_BY_THE_MODEL_FILES = """
NewCapacity AccumulatedNewCapacity TotalCapacityAnnual NumberOfNewTechnologyUnits CapitalInvestment SalvageValue
DiscountedSalvageValue AnnualFixedOperatingCost AnnualVariableOperatingCost DiscountedTechnologyEmissionsPenalty
TotalTechnologyAnnualActivity RateOfActivity TotalAnnualTechnologyActivityByMode TotalTechnologyModelPeriodActivity
RateOfProductionByTechnology RateOfUseByTechnology ProductionByTechnology UseByTechnology Demand Trade
RateOfProductionByTechnologyByMode RateOfUseByTechnologyByMode ProductionByTechnologyAnnual AnnualEmissions
AnnualTechnologyEmission AnnualTechnologyEmissionByMode NewStorageCapacity SalvageValueStorage TotalDiscountedCost
"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("otoole")
    model = read(
        folder,
        REGION="R '=ISLE'",
        SpecifiedAnnualDemand="'=ISLE' POWER 2020 3",
        SpecifiedDemandProfile="'=ISLE' POWER DAY 2020 1",
        TradeRoute=yearly("R '=ISLE' POWER 1", "'=ISLE' R POWER 1"),
    )
    solved(model).to_csv(folder / "out")
    return {file.stem: file.read_text().splitlines() for file in (folder / "out").iterdir()}


def test_every_table_is_there_if_only_as_a_header(saved):
    assert set(WRITTEN_BY_THE_MODEL_FILES.split()) <= saved.keys()
    assert saved["NewStorageCapacity"] == ["REGION,STORAGE,YEAR,VALUE"]


def test_zeros_are_left_out_and_a_label_is_never_a_formula(saved):
    assert saved["Demand"] == ["REGION,TIMESLICE,FUEL,YEAR,VALUE", "'=ISLE,DAY,POWER,2020,3.0"]


def test_trade_keeps_both_regions_and_its_sign(saved):
    header, *lines = saved["Trade"]
    assert header == "REGION,_REGION,TIMESLICE,FUEL,YEAR,VALUE"
    values = {index: float(value) for index, value in (line.rsplit(",", 1) for line in lines)}
    assert values == pytest.approx({"R,'=ISLE,DAY,POWER,2020": 3, "'=ISLE,R,DAY,POWER,2020": -3})
