"""Thirty mistakes that a newcomer makes. For each, one message of reading or building has words that name the cause."""

import re

import pytest
from mistaken_models import DAY, energyrt, message, messages, osemosys, set_cells, village
from osemosys_toy import yearly

FARM = {"      battery:\n": "      battery:\n  farm.techs: {diesel: }\n"}
LINE = "  line: {base_tech: transmission, carrier_in: power, carrier_out: power, start: village, end: farm}\nnodes:"


def rename_column(book):
    book["inv_cost"]["C1"] = "year"


def add_clashing_bounds(book):
    for name, value in (("bound_activity_lo", 5), ("bound_activity_up", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["node_loc", "technology", "year_act", "mode", "time", "value", "unit"])
        sheet.append(["Coast", "gas_plant", 2030, "standard", "year", value, "GWa"])
        book["ix_type_mapping"].append([name, "par"])


def forget_first_year(book):
    sheet = book["cat_year"]
    sheet.delete_rows(next(row[0].row for row in sheet.rows if row[0].value == "firstmodelyear"))


def forget_lifetime(book):
    sheet = book["technical_lifetime"]
    for row in [row[0].row for row in sheet.rows if row[1].value == "wind"][::-1]:
        sheet.delete_rows(row)


MISTAKES = {
    # Calliope
    "name_from_an_old_tutorial": (village({"flow_cap_max": "energy_cap_max"}), "energy_cap_max", "`flow_cap_max`"),
    "demand_given_as_a_source": (village(day=DAY.replace("sink_use", "source_use")), "homes", "sink_use_equals"),
    "lifetime_of_zero": (village({"lifetime: 20": "lifetime: 0"}), "`lifetime`", "model.yaml, line 16"),
    "storage_cost_without_storage": (
        village({"cost_flow_cap": "cost_storage_cap"}),
        "cost_storage_cap",
        "include_storage",
    ),
    "misspelt_cost_class": (village({"1200, index: monetary": "1200, index: monetry"}), "monetry", "spel|mean"),
    "capacity_factor_without_per_cap": (village({"    source_unit: per_cap\n": ""}), "solar", "per_cap"),
    "link_ends_under_other_keys": (village({"nodes:": LINE} | FARM), "line", "link_from"),
    "misspelt_column": (village(day=DAY.replace("solar", "soalr")), "soalr", "Did you mean `solar`"),
    "two_carriers_without_brackets": (
        village({"supply\n    carrier_out: power\n    flow": "supply\n    carrier_out: power, heat\n    flow"}),
        "power, heat",
        r"list|\[power, heat\]",
    ),
    # OSeMOSYS
    "operational_life_forgotten": (osemosys(OperationalLife="R SUN 2"), "COAL", "OperationalLife"),
    "indices_in_the_wrong_order": (osemosys(OperationalLife="COAL R 5 SUN R 2"), "OperationalLife", "order"),
    "semicolon_forgotten": (osemosys({"R 0.08;": "R 0.08"}), "`;` is missing"),
    "year_outside_the_set": (osemosys(ResidualCapacity="R COAL 2202 1"), "2202", "not a member of YEAR"),
    "decimal_comma": (osemosys(DiscountRate="R 0,08"), "DiscountRate", "comma|decimal point"),
    "zero_meant_as_no_limit": (
        osemosys(TotalAnnualMaxCapacityInvestment="default 0 :="),
        "TotalAnnualMaxCapacityInvestment",
        "nothing can be built|no limit",
    ),
    "demand_profile_forgotten": (osemosys(variant="muio", SpecifiedDemandProfile=None), "SpecifiedDemandProfile"),
    "parameter_in_the_wrong_case": (
        osemosys(CapitalCost=None, Capitalcost=yearly("R COAL 20")),
        "Did you mean `CapitalCost`",
    ),
    # MESSAGEix
    "technical_lifetime_forgotten": (message(forget_lifetime), "wind", "technical_lifetime"),
    "technology_not_in_its_set": (
        message(set_cells("inv_cost", "technology", "nuclear", technology="wind")),
        "nuclear",
        "not a member of technology",
    ),
    "value_with_its_unit": (message(set_cells("demand", "value", "12 GWa", node="Coast")), "12 GWa", "not a number"),
    "first_model_year_forgotten": (message(forget_first_year), "firstmodelyear"),
    "lower_bound_above_upper": (message(add_clashing_bounds), "bound_activity_lo", "bound_activity_up"),
    "year_for_year_vtg": (message(rename_column), "inv_cost", "year_vtg"),
    "input_with_a_minus_sign": (
        message(set_cells("input", "value", -1.8, technology="gas_plant")),
        "gas_plant",
        "negative|positive",
    ),
    # energyRt
    "investment_cost_without_annuity": (
        energyrt("pTechInvcost: {data: 300, index: SOLAR, dims: tech}"),
        "pTechInvcost",
        "pTechEac",
    ),
    "discount_rate_changed_alone": (energyrt("pDiscount: 0.1"), "pDiscount", "pDiscountFactorMileStone"),
    "label_in_lower_case": (energyrt("pTechFixom: {data: 9, index: solar, dims: tech}"), "Did you mean `SOLAR`"),
    "index_left_out": (energyrt(changes={"[GAS_PLANT,COAST] 25": "[GAS_PLANT] 25"}), "pTechOlife", "tech, region"),
    "limit_without_its_mapping": (
        energyrt("pTechCapUp: {data: 50, index: SOLAR, dims: tech}"),
        "pTechCapUp",
        "mapping",
    ),
    "slice_shares_in_hours": (
        energyrt(changes={"[DAY] 0.5\n[NIGHT] 0.5": "[DAY] 4380\n[NIGHT] 4380"}),
        "pSliceShare",
        "share|part",
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_message_names_the_cause(mistake, tmp_path):
    make, *patterns = MISTAKES[mistake]
    given = messages(make(tmp_path))
    assert any(all(re.search(pattern, text) for pattern in patterns) for text in given), given
