"""Each warning about a likely mistake fires on that mistake, at the user's line, and not on what only resembles it."""

import re
from functools import partial

import message_toy
import pytest
from mistaken_models import DAY, energyrt, messages, osemosys, village
from osemosys_toy import yearly

import calliope_like as cl
from calliope_like.cli.new import find_model_file, list_templates
from calliope_like.compiler.checks import _finding, finding
from calliope_like.compiler.compiler import Compiler
from calliope_like.resources import shipped

CO2 = {
    "data_definitions:\n": "data_definitions:\n  objective_cost_weights: {data: 1, index: [eur, co2], dims: costs}\n"
}
PLAIN_COST = {"{data: 1200, index: monetary, dims: costs}": "1200"}
STORAGE = "    carrier_in: power\n    carrier_out: power\n"
CAP = (
    "parameters.co2_cap: {}\nconstraints.cap: {where: co2_cap, equations: [expression: 'flow_cap[nodes=village] <= 1']}"
)


def heat_pump(keys, changes=None):
    techs = (
        f"  pump: {{base_tech: conversion, carrier_in: power, carrier_out: heat, lifetime: 20, {keys}}}\n"
        "  rooms: {base_tech: demand, carrier_in: heat, sink_use_equals: 30}\n"
    )
    return village(
        {"nodes:\n": f"{techs}nodes:\n", "      homes:\n": "      homes:\n      pump:\n      rooms:\n"}
        | (changes or {})
    )


def first(line):
    return {"data_tables:\n": f"{line}\ndata_tables:\n"}


# The name of the warning, the model, and a part of the line that it must show.
SUSPECT = [
    ("efficiency_in_per_cent", village({"eff: 0.9": "eff: 0.9\n    flow_out_eff: 90"}), "flow_out_eff: 90"),
    ("efficiency_above_one", village({"eff: 0.9": "eff: 1.1"}), "flow_in_eff: 1.1"),
    ("rate_in_per_cent", village({"0.06": "6"}), "cost_interest_rate"),
    ("share_in_per_cent", village({"flow_in_eff: 0.9": "storage_loss: 2"}), "storage_loss: 2"),
    ("capacity_factor_in_per_cent", village(day=DAY.replace("0.8", "80")), "11:00,150,80"),
    ("cost_on_both_sides", heat_pump("cost_flow_cap: {data: 8, index: monetary, dims: costs}"), "pump:"),
    ("cost_without_class", village(CO2 | PLAIN_COST), "cost_flow_cap: 1200"),
    ("missing_carrier_out", village({STORAGE: "    carrier_in: power\n"}), "base_tech: storage"),
    ("missing_carrier_in", village({STORAGE: "    carrier_out: power\n"}), "base_tech: storage"),
    ("demand_without_supply", village({"demand, carrier_in: power": "demand, carrier_in: heat"}), "homes:"),
    (
        "input_without_supply",
        heat_pump("flow_out_eff: 3", {"conversion, carrier_in: power": "conversion, carrier_in: oil"}),
        "pump:",
    ),
    ("output_without_use", heat_pump("flow_out_eff: 3", {"carrier_out: heat": "carrier_out: [heat, cold]"}), "pump:"),
    ("negative_demand", village(day=DAY.replace("150", "-150")), "11:00,-150"),
    ("misspelt_carrier", village({"power\n    source": "pwoer\n    source"}), "carrier_out: pwoer"),
    ("empty_column", village(day=re.sub(r",0(\.\d)?\n", ",\n", DAY)), "10:00,120,"),
    ("tech_at_no_node", village({"      battery:\n": ""}), "  battery:"),
    ("wrong_indentation", village({"      battery:\n": "        battery:\n"}), "        battery:"),
    ("wrong_indentation", village({"      battery:\n": "    battery:\n"}), "|     battery:"),
    ("subset_past_data", village(first("config.init.subset.timesteps: ['2030-05-01', '2030-06']")), "subset"),
    ("limit_without_data", village(first("config.init.extra_math: [cap.yaml]"), cap=CAP), "constraints.cap"),
    ("rate_in_per_cent", osemosys(DiscountRate="default 5 :="), "DiscountRate default 5"),
    ("capacity_factor_in_per_cent", osemosys({"DAY 2021 0.5": "DAY 2021 50"}, "muio"), "R SUN DAY 2021 50"),
    ("share_in_per_cent", osemosys(AvailabilityFactor="R COAL 2021 90"), "AvailabilityFactor"),
    ("target_in_per_cent", osemosys(REMinProductionTarget="R 2022 30"), "REMinProductionTarget"),
    ("reserve_margin_is_no_factor", osemosys(ReserveMargin="R 2022 15", ReserveMarginTagFuel="R POWER 2022 1"), "15"),
    ("demand_without_supply", osemosys(variant="muio", AccumulatedAnnualDemand="R HEAT 2021 3"), "R HEAT 2021 3"),
    ("input_without_supply", osemosys(InputActivityRatio=yearly("R COAL HEAT 1 2")), "R COAL HEAT"),
    ("technology_without_flows", osemosys(OutputActivityRatio=yearly("R COAL POWER 1 1")), "R SUN 2020 9"),
    ("one_sided_storage", osemosys(STORAGE="LAKE", TechnologyToStorage="R SUN LAKE 1 1"), "TechnologyToStorage"),
    ("storage_never_charged", osemosys(STORAGE="LAKE", TechnologyFromStorage="R SUN LAKE 1 1"), "FromStorage"),
    ("emission_never_emitted", osemosys(EMISSION="CO2 NOX", EmissionsPenalty="R NOX 2020 4"), "R NOX 2020 4"),
    ("upper_limit_of_zero", osemosys(TotalTechnologyAnnualActivityUpperLimit="default 0 :="), "default 0"),
    ("year_split_is_not_whole", osemosys(variant="muio", YearSplit=yearly("DAY 12", "NIGHT 12")), "YearSplit"),
    (
        "efficiency_in_per_cent",
        osemosys({"COAL POWER 1 2020 1": "COAL POWER 1 2020 40"}, InputActivityRatio=yearly("R COAL HEAT 1 1")),
        "2020 40",
    ),
]
SOUND = {
    "calliope": village(),
    "heat_pump": heat_pump(
        "flow_out_eff: 4, cost_flow_cap: {data: 8, index: [[monetary, heat]], dims: [costs, carriers]}"
    ),
    "plain_cost_with_one_class": village(PLAIN_COST),
    "tech_that_a_scenario_places": village({"      battery:\n": "overrides.more.nodes.village.techs.battery:\n"}),
    "limit_that_a_scenario_gives": village(
        first("config.init.extra_math: [cap.yaml]\noverrides.green.data_definitions.co2_cap: 5"), cap=CAP
    ),
    "value_for_every_tech": village({"data_definitions:\n": "data_definitions:\n  storage_cap_max: 50\n"}),
    "subset_of_a_whole_month": village(first("config.init.subset.timesteps: ['2030-06', '2030-06']")),
    "osemosys": osemosys(),
    "muio": osemosys(variant="muio"),
}


@pytest.mark.parametrize(("name", "make", "line"), SUSPECT, ids=[case[0] for case in SUSPECT])
def test_a_likely_mistake_is_named_at_its_line(name, make, line, tmp_path):
    given = messages(make(tmp_path))
    [warning] = [text for text in given if f"[{name}]" in text]
    assert re.fullmatch(r"  \d+ \| .*", warning.split("\n")[-1]) and line in warning.split("\n")[-1]


@pytest.mark.parametrize("case", SOUND)
def test_a_sound_model_has_no_warning(case, tmp_path):
    assert messages(SOUND[case](tmp_path)) == []


def fired(source):
    """Return the names of the checks in `mistakes.yaml` that find something."""
    compiler = Compiler(source.math, source.inputs, source.config["build"])
    checks = [check for check in source.math.checks.values() if check.place.file.endswith("mistakes.yaml")]
    return {check.name for check in checks if finding(check, compiler)}


def test_each_mistake_in_a_messageix_scenario_is_named():
    scenario = message_toy.Scenario().add("demand", 5).plant("coal", 10).add("input", 1, "coal", commodity="fuel")
    scenario.supply("mine", commodity="fuel")
    assert fired(scenario.source()) == set()
    scenario.add("interestrate", 5).add("growth_activity_up", 5, "coal").add("growth_new_capacity_up", 5, "coal")
    scenario.add("capacity_factor", 80, "coal").add("operation_factor", 90, "coal").add("share_commodity_lo", 30)
    scenario.add("output", 40, "coal").add("demand", 1, level="useful").add("inv_cost", 9, "ghost")
    scenario.plant("gas", 5).add("input", 2, "gas", commodity="gas")
    scenario.add("map_tec_storage", True, "coal", storage_technology="dam", level="lake", lvl_temporal="season")
    scenario.add("level_storage", level="lake").add("storage_tec", True, "dam")
    in_per_cent = ("rate", "growth", "capacity_growth", "capacity_factor", "share", "target", "efficiency")
    others = {"demand_without_supply", "input_without_supply", "technology_without_flows", "one_sided_storage"}
    assert fired(scenario.source()) == {f"{kind}_in_per_cent" for kind in in_per_cent} | others


@pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")
def test_each_mistake_in_an_energyrt_model_is_named(tmp_path):
    values = ("pDiscount: 5", "pTechCinp2use: 50", "pStorageInpEff: 88", "pTradeIrEff: 96", "pTechAfUp: 90")
    make = energyrt(
        *values,
        "pTechShareUp: 30",
        "tech: [WIND]",
        "pTechEac: {data: 70, index: WIND, dims: tech}",
        "comm: [HEAT]",
        "pDemand: {data: 5, index: HEAT, dims: comm}",
        "mvDemInp: [[HEAT, COAST, 2030, DAY]]",
        "mvStorageStore: [[BATTERY, HEAT, COAST, 2030, DAY]]",
    )
    assert fired(cl.read(make(tmp_path))._source) == {
        *(f"{kind}_in_per_cent" for kind in ("rate", "efficiency", "capacity_factor", "share")),
        *("efficiency_above_one", "trade_efficiency_above_one"),
        *("demand_without_supply", "technology_without_flows", "one_sided_storage"),
    }


def test_a_check_covers_a_dimension_that_a_layer_adds(tmp_path):
    rates = {"{data: 0.06, index: monetary, dims: costs}": "{data: [0.06, 7], index: [calm, wild], dims: futures}"}
    given = messages(village(rates | first("config.init.extra_math: [futures]"))(tmp_path))
    [warning] = [text for text in given if "[rate_in_per_cent]" in text]
    assert warning.split("\n")[1:-1] == ["  futures=wild: cost_interest_rate = 7"]


@pytest.mark.slow
@pytest.mark.parametrize("example", list_templates())
def test_a_shipped_example_has_no_warning(example):
    model = cl.read(find_model_file(shipped("example_models") / example))
    model.build()
    assert model.runtime["warnings"] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "options"),
    [
        ("district_heating", {"scenario": "milp"}),
        ("osemosys", {}),
        ("message", {}),
        ("energyrt", {}),
        ("pathways", {"extra_math": ["futures", "milp"], "override_dict": {"data_definitions.futures": ["a", "b"]}}),
    ],
)
def test_every_shipped_check_can_be_evaluated(example, options):
    # A build passes over a shipped warning that has a fault, so only this would show one.
    source = cl.read(shipped("example_models") / example / "model.yaml", **options)._source
    compiler = Compiler(source.math, source.inputs, source.config["build"])
    checks = [check for check in source.math.checks.values() if not check.checks_solution]
    assert len(checks) > 10
    for check in checks:
        compiler.facet(check, "finding", partial(_finding, check, compiler))
